"""The CP-SAT bridge beside a model written by hand, on the first shift scheduling instances.

python benchmarks/bridge.py                    instances 1 to 12, for 30 s each
python benchmarks/bridge.py 1 5-8 --seconds 10 --side bridge --linearization 1
python benchmarks/bridge.py 9 --seeds 9        the geometric mean over nine of CP-SAT's seeds
"""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import shifts
import treille
from measuring import Table, duration, geometric_mean
from ortools.sat.python import cp_model
from treille.bridges import cpsat

INSTANCES, SECONDS = range(1, 13), 30
SIDES = ("bridge", "hand")

MONTH = """constraint month(x: var[]) {
  scan p, a in padded(x, 2) at i
  counter run = 0
  counter shifts = 0
  counter nights = 0
  counter weekends = 0
  on any if a == 0 and run != 1 { run = 0 }
  on any if a > 0 and a >= p and run < 5 {
    run += 1; shifts += 1; nights += a == 2
    weekends += i % 7 == 5 or (i % 7 == 6 and p == 0)
  }
  accept if shifts in 16..18 and nights <= 4 and weekends <= 2
}"""


def by_bridge(contract: Any, model: Any, instance: Any, employee: Any) -> list[list[Any]]:
    x = [[model.new_bool_var("") for _ in instance.shifts] for _ in range(instance.days)]
    cpsat.add(model, shifts.call_of(contract, list(map(cpsat.one_hot, x)), instance, employee))
    return x


def attempt(side: str, instance: Any, seconds: float, level: int, seeds: int) -> tuple[float, Any]:
    """The time to build the whole model, from the spec's file on, and the mean outcome.

    On a large instance CP-SAT finds only a few rosters, far apart in cost. One seed then compares
    little but the moments at which they come.
    """
    start, add = time.perf_counter(), shifts.add_employee
    if side == "bridge":
        add = partial(by_bridge, treille.load(shifts.FOLDER / "contract.aut", "employee"))
    model, grid = shifts.cpsat_model(instance, add)
    build = time.perf_counter() - start
    runs = [shifts.solved(model, grid, instance, seconds, level, seed=k + 1) for k in range(seeds)]
    if None in runs:
        return build, None
    cost = round(geometric_mean(run.cost for run in runs))
    return build, runs[0]._replace(cost=cost, bound=max(run.bound for run in runs))


def contracts(
    numbers: Iterable[int], seconds: float, sides: Iterable[str], level: int, seeds: int
) -> Table:
    """Each row is also printed to standard error as soon as it is done."""
    title = "A contract through the CP-SAT bridge"
    if not shifts.FOLDER.is_dir():
        return Table(title, [], note=f"Skipped: the instances are not in {shifts.FOLDER}.")
    columns = [name for side in sides for name in (f"Build, {side}", "Objective", "Bound")]
    table, ratios = Table(title, ["Instance", *columns, "Bridge / hand"]), []
    for number in numbers:
        instance = shifts.read(shifts.FOLDER / f"Instance{number}.txt")
        row, costs = [str(number)], []
        for side in sides:
            build, outcome = attempt(side, instance, seconds, level, seeds)
            if outcome is None:
                row += [duration(build), "none", "-"]
                continue
            if outcome.bound > shifts.BEST_KNOWN[number]:
                raise AssertionError(f"{side} has lost the best roster of instance {number}")
            proved = "*" * (outcome.bound >= outcome.cost)
            row += [duration(build), f"{outcome.cost}{proved}", str(outcome.bound)]
            costs.append(outcome.cost)
        if len(costs) == len(SIDES):
            ratios.append(costs[0] / costs[1])
        row.append(f"{ratios[-1]:.2f}" if len(costs) == len(SIDES) else "-")
        print("|", " | ".join(row), "|", file=sys.stderr, flush=True)
        table.rows.append(row)
    table.note = (
        f"One worker for {seconds:g} s, at linearization level {level}, with the same objective "
        "and cover on both sides. A star marks a proof. Every roster was checked without treille."
    )
    if seeds > 1:
        table.note += f" An objective is the geometric mean over {seeds} seeds."
    if ratios:
        table.note += (
            f" On the {len(ratios)} instances where both have a roster, the ratio's geometric mean "
            f"is {geometric_mean(ratios):.2f}, and its worst {max(ratios):.2f}."
        )
    return table


def methods(seconds: float) -> Table:
    """One spec with three totals, which is slow to solve with the totals in the graph's nodes."""
    table = Table("One month's contract by each method", ["Method", "Build", "First solution"])
    for method in ("auto", "network", "graph"):
        model, solver, start = cp_model.CpModel(), cp_model.CpSolver(), time.perf_counter()
        x = [model.new_int_var(0, 2, "") for _ in range(28)]
        cpsat.add(model, treille.parse(MONTH)(x), method=method)
        build = time.perf_counter() - start
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
        found = solver.solve(model) == cp_model.OPTIMAL
        table.rows.append([method, duration(build), duration(solver.wall_time if found else None)])
    return table


def survey(
    numbers: Iterable[int] = INSTANCES,
    seconds: float = SECONDS,
    sides: Iterable[str] = SIDES,
    level: int = 2,
    seeds: int = 1,
) -> Iterator[Table]:
    yield methods(seconds)
    yield contracts(numbers, seconds, sides, level, seeds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("instances", nargs="*", type=shifts.span, default=[INSTANCES])
    parser.add_argument("--seconds", type=float, default=SECONDS)
    parser.add_argument("--side", choices=SIDES)
    parser.add_argument("--linearization", type=int, choices=range(3), default=2)
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    numbers = [number for some in options.instances for number in some]
    sides = [side for side in SIDES if options.side in (None, side)]
    for table in survey(numbers, options.seconds, sides, options.linearization, options.seeds):
        print(table, end="\n\n", flush=True)
