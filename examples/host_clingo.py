"""A rule as a propagator of clingo.

python examples/host_clingo.py
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import clingo
from hosting import WEEK, Domains, Roster, Rule, reason, removals, show, two_nights

PROGRAM = """
nurse(0..1).
{ does(N, D, V) : value(D, V) } = 1 :- nurse(N), value(D, _).
:- does(0, D, V), does(1, D, V).
#show does/3.
"""


class Row(clingo.Propagator):
    """It reads the domains from the assignment, so it has nothing to undo."""

    def __init__(self, rule: Rule, start: Domains, nurse: int) -> None:
        self.rule, self.start, self.nurse = rule, start, nurse

    def init(self, init: clingo.PropagateInit) -> None:
        self.literals: list[dict[int, int]] = [{} for _ in self.start]
        for atom in init.symbolic_atoms.by_signature("does", 3):
            nurse, day, value = (argument.number for argument in atom.symbol.arguments)
            if nurse == self.nurse:
                self.literals[day][value] = literal = init.solver_literal(atom.literal)
                init.add_watch(-literal)

    def propagate(self, control: clingo.PropagateControl, changes: Sequence[int]) -> None:
        gone = control.assignment.is_false
        domains = [[value for value in day if not gone(day[value])] for day in self.literals]
        removed = removals(self.rule, domains)
        for cell in [None] if removed is None else removed:
            clause = [self.literals[d][v] for d, v in reason(self.rule, self.start, domains, cell)]
            if cell:
                clause.append(-self.literals[cell[0]][cell[1]])
            if not control.add_clause(clause) or not control.propagate():
                return

    def check(self, control: clingo.PropagateControl) -> None:
        """Where the program alone fixes a row, no watch ever fires."""
        self.propagate(control, [])


def rosters(rule: Rule, start: Domains) -> Iterator[Roster]:
    facts = "".join(f"value({day}, {v})." for day, values in enumerate(start) for v in values)
    control = clingo.Control(["--models=0"])
    control.add(facts + PROGRAM)
    control.ground()
    for nurse in range(2):
        control.register_propagator(Row(rule, start, nurse))
    with control.solve(yield_=True) as models:
        for model in models:
            done = sorted([a.number for a in atom.arguments] for atom in model.symbols(shown=True))
            yield [[value for who, _, value in done if who == nurse] for nurse in range(2)]


if __name__ == "__main__":
    show(rosters(two_nights, WEEK))
