"""A rule as an external propagator of CaDiCaL, through PySAT.

python examples/host_pysat.py
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from hosting import WEEK, Cell, Domains, Roster, Rule, reason, removals, show, two_nights
from pysat.engines import Propagator
from pysat.formula import IDPool
from pysat.solvers import Cadical195

Row = list[dict[int, int]]  # for each day, the literal of each value


class Rows(Propagator):
    """The solver takes one propagator, so this one serves every row."""

    def __init__(self, rule: Rule, start: Domains, rows: list[Row]) -> None:
        super().__init__()
        self.rule, self.start, self.rows = rule, start, rows
        self.levels: list[set[int]] = [set()]  # the literals that each decision made true
        self.causes: dict[int, tuple[Row, Domains, Cell]] = {}
        self.conflicts: list[list[int]] = []

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        self.levels[0 if fixed else -1].add(lit)

    def on_new_level(self) -> None:
        self.levels.append(set())

    def on_backtrack(self, to: int) -> None:
        del self.levels[to + 1 :]

    def propagate(self) -> list[int]:
        return self.deduce(set().union(*self.levels))

    def check_model(self, model: list[int]) -> bool:
        self.deduce(set(model))
        return not self.conflicts

    def deduce(self, true: set[int]) -> list[int]:
        for row in self.rows:
            domains = [[value for value in day if -day[value] not in true] for day in row]
            removed = removals(self.rule, domains)
            if removed is None:
                self.conflicts = [self.clause(row, domains)]
                break
            if removed:
                # Most reasons are never asked for, so only what they need is kept.
                causes = {-row[day][value]: (row, domains, (day, value)) for day, value in removed}
                self.causes |= causes
                return list(causes)
        return []

    def provide_reason(self, lit: int) -> list[int]:
        return [lit, *self.clause(*self.causes[lit])]

    def has_clause(self) -> bool:
        return bool(self.conflicts)

    def add_clause(self) -> list[int]:
        return self.conflicts.pop() if self.conflicts else []

    def clause(self, row: Row, domains: Domains, removed: Cell | None = None) -> list[int]:
        return [row[day][value] for day, value in reason(self.rule, self.start, domains, removed)]


def rosters(rule: Rule, start: Domains) -> Iterator[Roster]:
    if removals(rule, start) is None:  # its reason is the empty clause, which older PySATs ignore
        return
    pool = IDPool()
    rows = [[{value: pool.id() for value in day} for day in start] for _ in range(2)]
    with Cadical195() as solver:
        solver.connect_propagator(Rows(rule, start, rows))
        for literal in range(1, pool.top + 1):
            solver.observe(literal)
        for day in rows[0] + rows[1]:
            solver.add_clause(list(day.values()))
            solver.append_formula([[-a, -b] for a, b in combinations(day.values(), 2)])
        for first, second in zip(*rows, strict=True):
            solver.append_formula([[-first[value], -second[value]] for value in first])
        while solver.solve():
            true = set(solver.get_model())
            yield [[value for day in row for value in day if day[value] in true] for row in rows]
            solver.add_clause([-literal for literal in true if literal > 0])


if __name__ == "__main__":
    show(rosters(two_nights, WEEK))
