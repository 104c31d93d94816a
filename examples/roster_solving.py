"""What the two roster examples share: one model, three ways to solve it, and the command line."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import treille
from solving import new_cp_model, report, run_cpsat
from treille.bridges import cpsat

Problem = TypeVar("Problem")
Roster = list[list[int]]

among = treille.catalog["among"]


class Staffing(NamedTuple):
    """A grid whose rows obey `rule`. `demand[day][value]` says how many of them have that value.

    With a `reach`, the rows end to end form one cycle, and the rule sees at most so many days.
    """

    rows: int
    demand: list[list[range]]
    rule: Callable[[list[Any]], treille.Call]
    reach: int | None = None

    @property
    def domains(self) -> list[range]:
        return [range(len(day)) for day in self.demand]

    def sequences(self, grid: list[list[Any]]) -> list[list[Any]]:
        """What must obey the rule. A cycle is read once along its days and once across the join."""
        if self.reach is None:
            return grid
        days = [day for week in grid for day in week]
        return [days, [days[k % len(days)] for k in range(-self.reach, self.reach)]]

    def cover(self, grid: list[list[Any]]) -> list[treille.Call]:
        return [
            among(allowed, [row[day] for row in grid], {value})
            for day, needs in enumerate(self.demand)
            for value, allowed in enumerate(needs)
            if allowed != range(self.rows + 1)
        ]


def build(staffing: Staffing) -> tuple[treille.Model, list[list[treille.Variable]]]:
    model = treille.Model()
    grid = [model.vars(staffing.domains) for _ in range(staffing.rows)]
    for call in [*map(staffing.rule, staffing.sequences(grid)), *staffing.cover(grid)]:
        model.add(call)
    return model, grid


def by_search(staffing: Staffing, seconds: float) -> Roster | None:
    model, grid = build(staffing)
    found = model.solve(
        variables=grid, restarts=True, values="random", time_limit=seconds, progress=report
    )
    return None if found is None else found[grid]


def by_cpsat(staffing: Staffing, seconds: float) -> Roster | None:
    model = new_cp_model()
    grid = [
        [model.new_int_var(0, values[-1], "") for values in staffing.domains]
        for _ in range(staffing.rows)
    ]
    for sequence in staffing.sequences(grid):
        cpsat.add(model, staffing.rule(sequence))
    for call in staffing.cover(grid):
        cpsat.add(model, call, method="network")  # a count then stays one linear sum
    # With a graph for each row, a full presolve takes longer than the search that it would spare.
    solver = run_cpsat(
        model, seconds, cp_model_probing_level=0, symmetry_level=0, max_presolve_iterations=1
    )
    return solver and [[solver.value(cell) for cell in row] for row in grid]


def by_flow(staffing: Staffing, seconds: float) -> Roster | None:
    """No variable for any row: only how many of them take each arc of the rule's graph."""
    model = new_cp_model()
    row = staffing.rule(staffing.domains)
    flow = cpsat.add_flow(model, row, staffing.rows, cyclic=staffing.reach is not None)
    for day, needs in enumerate(staffing.demand):
        for value, allowed in enumerate(needs):
            model.add(flow.count("x", day, value) >= allowed.start)
            model.add(flow.count("x", day, value) < allowed.stop)
    solver = run_cpsat(model, seconds)
    return solver and [found["x"] for found in flow.sequences(solver)]


SOLVERS = {"treille": by_search, "cpsat": by_cpsat, "flow": by_flow}


def run(
    description: str | None,
    default: Path,
    read: Callable[[Path], Problem],
    plain: Callable[[Problem], Staffing],
    is_valid: Callable[[Problem, Roster], bool],
    table: Callable[[Problem, Roster], str],
) -> int:
    """The exit status is 0 with a roster, 1 where there is none, and 2 without an answer."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", nargs="?", type=Path, default=default)
    parser.add_argument("--solver", choices=SOLVERS, default="treille")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    options = parser.parse_args()
    try:
        problem = read(options.file)
        roster = SOLVERS[options.solver](plain(problem), options.time_limit)
    except treille.TimeLimitError:
        other = "" if options.solver == "flow" else ", or try --solver flow"
        report(f"No answer in time. Give a longer --time-limit{other}.")
        return 2
    except (treille.Error, OSError) as error:
        report(error)
        return 2
    if roster is None:
        print("No roster meets this demand.")
        return 1
    if not is_valid(problem, roster):
        raise AssertionError(f"the solver's roster breaks a rule:\n{table(problem, roster)}")
    print(table(problem, roster), "Checked against the rules.", sep="\n")
    return 0
