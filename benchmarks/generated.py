"""Generated propagators, in Python and in C, beside Gecode's `extensional` and the library.

python benchmarks/generated.py           all the tables
python benchmarks/generated.py 1 5 12    the contracts of these shift instances alone
"""

from __future__ import annotations

import importlib.util
import random
import subprocess
import sys
import sysconfig
import tempfile
import time
import types
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path
from typing import Any

import counters
import gecode
import numpy as np
import regular
import shifts
import treille
from measuring import MISSING, Table, best_time, duration, speedup

WARD = """
enum shift { off, day, night }
constraint ward(nights: var, x: shift[]) {
  scan a in x
  counter run = 0
  counter total = 0
  on night if run < 3 { run += 1; total += 1 }
  on day if run == 0
  on off { run = 0 }
  return nights = total
}
"""
INSTANCES = (1, 5, 8, 12, 13, 15, 18, 19, 20, 22, 24)
SHAPES = [(28, 8, 4), (1000, 8, 4), (1000, 50, 10), (1000, 64, 40), (1000, 300, 10)]
MASKS = 8  # partly fixed ones for each contract

_numbers = count()


def imported(text: str) -> Any:
    module = types.ModuleType("generated")
    exec(text, module.__dict__)
    return module


def built(call: treille.Call) -> Any:
    """The extension module, compiled as the file's first comment says."""
    name = f"generated{next(_numbers)}"
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(folder, f"{name}.c"), Path(folder, f"{name}.so")
        source.write_text(call.generate("c", name=name), encoding="utf-8")
        flags = ["-O3", "-shared", "-fPIC", "-DTREILLE_PYTHON", "-I", sysconfig.get_path("include")]
        subprocess.run(["cc", *flags, source, "-o", library], check=True)
        spec = importlib.util.spec_from_file_location(name, library)
        assert spec is not None
        return importlib.util.module_from_spec(spec)


def filter_time(module: Any, masks: list[Any], expected: list[Any]) -> float:
    """The mean time to filter a fresh copy of a mask, once the answers are seen to be right."""
    best, end = float("inf"), time.perf_counter() + 0.3
    while best == float("inf") or time.perf_counter() < end:
        copies, run = [mask.copy() for mask in masks], module.filter
        start = time.perf_counter()
        for copy in copies:
            run(copy)
        best = min(best, (time.perf_counter() - start) / len(masks))
        if not all(map(np.array_equal, copies, expected)):
            raise AssertionError("the generated propagator and the library leave different values")
    return best


def measure_regular(positions: int, states: int, values: int) -> list[str]:
    workload = regular.draw(positions, states, values, 0.7)
    rule, mask = workload.constraint(), regular.as_mask(workload.domains, values)
    result, call = rule(mask).propagate(), rule([range(values)] * positions)
    peer = regular.peer_time(workload, list(map(list, result["x"])))
    repeats = 1 + 1000 // positions
    in_c = filter_time(built(call), [mask] * repeats, [result.mask("x")] * repeats)
    propagate = imported(rule.generate()).propagate
    any_length = best_time(lambda: propagate(x=workload.domains))
    cells = [duration(in_c), speedup(peer, in_c), duration(any_length), speedup(peer, any_length)]
    return [f"{positions}, {states}, {values}", duration(peer), *cells]


def measure_contract(number: int) -> list[list[str]]:
    """For the employee with the most quotas that can bind, and then the most kinds of shift."""
    instance = shifts.read(shifts.FOLDER / f"Instance{number}.txt")
    days, values = instance.days, len(instance.shifts)
    employee = max(
        instance.staff,
        key=lambda one: (sum(0 < q < days for q in one.quotas), sum(map(bool, one.quotas))),
    )
    contract = treille.load(shifts.FOLDER / "contract.aut", "employee")

    def call_on(x: Any) -> treille.Call:
        return shifts.call_of(contract, x, instance, employee)

    call, start = call_on([range(values)] * days), time.perf_counter()
    modules = [imported(call.generate()), built(call)]
    making = time.perf_counter() - start
    rng, fixed = np.random.default_rng(number), []
    for _ in range(MASKS):
        best = call.cheapest(rng.integers(0, 10, (days, values)), time_limit=1)
        assert best is not None
        fixed.append(np.eye(values, dtype=bool)[best["x"]] | (rng.random((days, 1)) < 0.7))
    rows = []
    for name, masks in (("open", [np.ones((days, values), bool)]), ("30% fixed", fixed)):
        calls = list(map(call_on, masks))

        def by_library(calls: list[treille.Call] = calls) -> list[Any]:
            return [one.propagate().mask("x") for one in calls]

        library = best_time(by_library) / len(masks)
        times = [filter_time(module, masks, by_library()) for module in modules]
        cells = [cell for own in times for cell in (duration(own), speedup(library, own))]
        rows.append([f"{number}, {name}", duration(library), *cells, duration(making)])
    return rows


def measure_any_length(name: str, rule: treille.Constraint, **arguments: Any) -> list[str]:
    propagate: Callable[..., Any] = imported(rule.generate()).propagate
    if propagate(**arguments)["x"] != list(map(list, rule(**arguments).propagate()["x"])):
        raise AssertionError("the generated module and the library leave different values")
    library = best_time(lambda: rule(**arguments).propagate()["x"])
    ours = best_time(lambda: propagate(**arguments))
    return [name, duration(library), duration(ours), f"{ours / library:.3g}×"]


def contracts(numbers: Iterable[int]) -> Table:
    title = "generated contracts"
    if not shifts.FOLDER.exists():
        return Table(title, [], [], MISSING)
    columns = ["instance", "library", "Python", "speed", "C", "speed", "making both"]
    rows = [row for number in numbers for row in measure_contract(number)]
    return Table(title, columns, rows, "All left the same values. Speeds are over the library's.")


def any_length() -> Table:
    ward, (x, counts) = treille.parse(WARD), counters.draw(200, 10)
    some = regular.random_domains(random.Random(1), 365, 3)
    some = [sorted({0, *domain}) for domain in some]
    rows = [
        measure_any_length("ward, 365 open", ward, nights=None, x=[range(3)] * 365),
        measure_any_length("ward, 365 with holes", ward, nights=range(80, 91), x=some),
        measure_any_length("inflexion 200, 10", treille.catalog["inflexion"], count=counts, x=x),
    ]
    return Table("generated for any length", ["workload", "library", "module", "slower"], rows)


def automata() -> Table:
    columns = ["n, states, values", "Gecode", "C", "speed", "Python, any length", "speed"]
    note = "All left the same values. C filters a NumPy mask, called from Python."
    rows = [measure_regular(*shape) for shape in SHAPES]
    return Table("generated", columns, rows, note if gecode.available() else gecode.MISSING)


def run() -> list[Table]:
    return [automata(), contracts(INSTANCES), any_length()]


if __name__ == "__main__":
    print(*[contracts(map(int, sys.argv[1:]))] if sys.argv[1:] else run(), sep="\n\n")
