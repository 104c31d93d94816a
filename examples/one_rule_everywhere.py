"""One roster rule, month.aut, used in a generated module, in CP-SAT and in MiniZinc.

    python examples/one_rule_everywhere.py [FOLDER]

Each lists the rosters that fit the same requests. FOLDER keeps the module and the predicate.
"""

from __future__ import annotations

import json
import runpy
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import treille

month = treille.load(Path(__file__).with_name("month.aut"))

OFF, DAY, NIGHT = range(3)
ANY = [OFF, DAY, NIGHT]
REQUESTS = [[DAY], ANY, ANY, [DAY, NIGHT], ANY, [OFF], ANY, ANY, ANY, [OFF, NIGHT]]
NIGHTS = 5

Roster = list[int]


def with_a_module(folder: Path) -> list[Roster]:
    """A search of one's own. The module needs no treille, and its domains leave no dead end."""
    path = folder / "month_propagator.py"
    path.write_text(month.generate(), encoding="utf-8")
    search = runpy.run_path(str(path))["Propagator"](nights=NIGHTS, x=REQUESTS)

    def completions(roster: Roster) -> Iterator[Roster]:
        if len(roster) == len(REQUESTS):
            yield roster
            return
        for shift in search.domain("x", len(roster)):
            with search.branch():
                search.fix("x", len(roster), shift)
                yield from completions([*roster, shift])

    return list(completions([]))


def with_cpsat() -> list[Roster]:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x = [model.new_int_var_from_domain(cp_model.Domain.from_values(r), "") for r in REQUESTS]
    treille.bridges.cpsat.add(model, month(NIGHTS, x))
    rosters = []

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            rosters.append([self.value(day) for day in x])

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    solver.solve(model, Collector())
    return rosters


def with_minizinc(folder: Path) -> list[Roster]:
    (folder / "month.mzn").write_text(treille.bridges.minizinc.to_minizinc(month), encoding="utf-8")
    (folder / "roster.mzn").write_text(
        'include "month.mzn";\n'
        f"array[int] of set of int: requests = {list(map(set, REQUESTS))};\n"
        "array[index_set(requests)] of var 0..2: x;\n"
        "constraint forall(d in index_set(x))(x[d] in requests[d]);\n"
        f"constraint month({NIGHTS}, x);\n"
        "solve satisfy;\n",
        encoding="utf-8",
    )
    command = ["minizinc", "--solver", "gecode", "-a", "--output-mode", "json", "roster.mzn"]
    printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    return [json.loads(solution)["x"] for solution in printed.split("----------")[:-1]]


def main(folder: Path) -> None:
    found = {"generated module": with_a_module(folder)}
    if find_spec("ortools"):
        found["CP-SAT"] = with_cpsat()
    else:
        print("CP-SAT is left out. It needs: pip install ortools")
    if shutil.which("minizinc"):
        found["MiniZinc"] = with_minizinc(folder)
    else:
        print("MiniZinc is left out. It needs: apt-get install minizinc")
    for tool, rosters in found.items():
        spelled = ("".join("-DN"[shift] for shift in roster) for roster in sorted(rosters))
        print(f"{tool:<16}", *spelled)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        target = Path(sys.argv[1] if sys.argv[1:] else scratch)
        target.mkdir(parents=True, exist_ok=True)
        main(target)
