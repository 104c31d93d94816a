"""The soft rules that one row of a plan breaks: its priced results, and where they grew."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ....automata.scans import cursors
from ....compiler.formulas.instance import Instance
from ....modeling.scope import Scope
from ...data.rows import Row
from .ward import Ward


class Penalty(NamedTuple):
    """`positions` are empty where the spec does not add the result up as it goes."""

    name: str
    units: int
    cost: float
    positions: list[int]


def penalties_of(ward: Ward, row: Row, values: Sequence[int]) -> list[Penalty]:
    prices = ward.bill.prices
    if not prices:
        return []
    call = ward.with_cells(row, values).call
    best = call.cheapest(prices)
    assert best
    rises = _rises(call.scope, best.solution)
    units = {name: int(best[name]) for name in prices if isinstance(best[name], int)}
    return [Penalty(n, k, k * prices[n], rises.get(n, [])) for n, k in units.items() if k]


def _rises(scope: Scope, solution: Mapping[str, Any]) -> dict[str, list[int]]:
    """For each result, the last position read by each step after which it would be greater."""
    formula = scope.formula
    if not isinstance(formula, Instance):
        return {}
    automaton, checker = formula.automaton, formula.compiled.checker
    if automaton.nondeterministic or len(automaton.scans) != 1:
        return {}
    items = {v: solution[n] if k is None else solution[n][k] for n, k, v in scope.occurrences()}
    arguments = formula.with_items([int(items[v]) for v in range(len(items))])
    cursor = cursors(automaton.scans[0], arguments)[0]
    if len(cursor.items) not in [len(v) for v in solution.values() if isinstance(v, list)]:
        return {}
    rises: dict[str, list[int]] = {}
    falls = set()
    for step, read in zip(checker.run(arguments), cursor.indices(), strict=True):
        before, after = (
            dict(checker.results(runs[0], arguments) or ()) for runs in (step.before, step.after)
        )
        for name in before.keys() & after.keys():
            rises.setdefault(name, []).extend([max(read)] * (after[name] > before[name]))
            falls |= {name} if after[name] < before[name] else set()
    return {name: positions for name, positions in rises.items() if name not in falls}
