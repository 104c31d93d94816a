"""The values that label transitions, as expressions with their enum's names."""

from __future__ import annotations

from ...runtime.core.domain import EVERYTHING, Domain
from .. import expressions as e
from ..automaton import Automaton, Enum, Reading, Scan


def enum_of(automaton: Automaton, reading: Reading) -> Enum | None:
    return next((a.enum for a in automaton.arguments if e.Name(a.name) == reading.of), None)


def named(value: int, enum: Enum | None) -> e.Number:
    return e.Number(
        value, enum.spelling(value) if enum and 0 <= value < len(enum.members) else None
    )


def label_test(automaton: Automaton, scan: Scan, labels: Domain) -> e.Expression:
    """The condition that `on labels` stands for, in a scan without letters."""
    name, enum = e.Name(scan.names[0]), enum_of(automaton, scan.readings[0])
    if labels == EVERYTHING:
        return e.Number(1)
    negated = EVERYTHING.min in labels and EVERYTHING.max in labels
    items: list[e.Expression] = []
    for low, high in (EVERYTHING - labels if negated else labels).intervals:
        if high - low < 2 or (enum and 0 <= low <= high < len(enum.members)):
            items += [named(value, enum) for value in range(low, high + 1)]
        else:
            items.append(e.Span(named(low, enum), named(high, enum)))
    return e.Member(name, e.SetOf(tuple(items)), negated)
