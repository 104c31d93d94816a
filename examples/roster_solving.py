"""What the two roster examples share: a plain model's two solvers, and the command line."""

from __future__ import annotations

import argparse
import sys
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import treille
from treille.bridges import cpsat
from treille.bridges.extras import optional

Problem = TypeVar("Problem")
Roster = list[list[int]]


class PlainModel(NamedTuple):
    """A grid of variables over 0..values - 1, and the calls on it, in any solver's variables."""

    rows: int
    columns: int
    values: int
    rules: Callable[[list[list[Any]]], list[treille.Call]]
    cover: Callable[[list[list[Any]]], list[treille.Call]]


def by_search(plain: PlainModel, seconds: float) -> Roster | None:
    model = treille.Model()
    grid = [model.vars([range(plain.values)] * plain.columns) for _ in range(plain.rows)]
    for call in plain.rules(grid) + plain.cover(grid):
        model.add(call)
    found = model.solve(
        variables=grid, restarts=True, values="random", time_limit=seconds, progress=report
    )
    return None if found is None else found[grid]


def by_cpsat(plain: PlainModel, seconds: float) -> Roster | None:
    model = new_cp_model()
    grid = [
        [model.new_int_var(0, plain.values - 1, "") for _ in range(plain.columns)]
        for _ in range(plain.rows)
    ]
    for call in plain.rules(grid):
        cpsat.add(model, call)
    for call in plain.cover(grid):
        cpsat.add(model, call, method="network")  # a count then stays one linear sum
    solver = run_cpsat(model, seconds)
    return solver and [[solver.value(cell) for cell in row] for row in grid]


def new_cp_model() -> Any:
    return optional("ortools.sat.python.cp_model", "cpsat").CpModel()


def run_cpsat(model: Any, seconds: float) -> Any:
    """The solver with its solution, or None if there is none."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = seconds
    done = threading.Event()

    def tick() -> None:
        waited = 0
        while not done.wait(1):
            waited += 1
            report(f"{waited} s: CP-SAT is searching")

    threading.Thread(target=tick).start()
    try:
        status = solver.solve(model)
    finally:
        done.set()
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise treille.TimeLimitError(f"CP-SAT stopped with {solver.status_name(status)}")
    return solver if status == cp_model.OPTIMAL else None


def report(progress: object) -> None:
    print(progress, file=sys.stderr)


def run(
    description: str,
    default: Path,
    read: Callable[[Path], Problem],
    solvers: Mapping[str, Callable[[Problem, float], Roster | None]],
    is_valid: Callable[[Problem, Roster], bool],
    table: Callable[[Problem, Roster], str],
) -> int:
    """The exit status is 0 with a roster, 1 where there is none, and 2 without an answer."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", nargs="?", type=Path, default=default)
    parser.add_argument("--solver", choices=solvers, default="treille")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    options = parser.parse_args()
    try:
        problem = read(options.file)
        roster = solvers[options.solver](problem, options.time_limit)
    except treille.TimeLimitError:
        report("No answer in time. Give a longer --time-limit; --solver flow is the strongest.")
        return 2
    except treille.Error as error:
        report(error)
        return 2
    if roster is None:
        print("No roster meets this demand.")
        return 1
    assert is_valid(problem, roster)
    print(table(problem, roster), "Checked against the rules.", sep="\n")
    return 0
