"""A scan's transitions as the rows of a table, which solvers propagate far better than tests."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ....automata import expressions as e
from ....automata.analysis.counters import gains
from ....automata.analysis.expressions import folded
from ....automata.automaton import Automaton, Scan, Transition
from ....runtime.core.domain import Domain

# A transition on more values than this is written as a test.
_MOST_VALUES = 64

Symbol = str | int | None


class Move(NamedTuple):
    source: str
    symbol: Symbol
    target: str
    gains: tuple[int, ...]


class Moves(NamedTuple):
    """Every step makes one of these moves. If they are `exact`, it needs nothing more.

    `counters` are those that only gain numbers. `reads` says whether the moves have symbols.
    """

    rows: list[Move]
    counters: list[str]
    reads: bool
    exact: bool


def moves_of(automaton: Automaton, scan: Scan) -> Moves:
    transitions = scan.transitions
    gains = {
        c.name: [_added(t, c.name) for t in transitions] for c in automaton.counters if not c.array
    }
    counters = [name for name, found in gains.items() if None not in found]
    symbols = [_symbols(scan, transition) for transition in transitions]
    reads = all(None not in found for found in symbols)
    sees_labels = reads or len(scan.letters) == 1 or all(t.on is None for t in transitions)
    rows: dict[Move, None] = {}
    settled: set[tuple[str, Symbol]] = set()
    for k, transition in enumerate(transitions):
        added = tuple(gains[name][k] or 0 for name in counters)
        for symbol in symbols[k] if reads else [None]:
            if (transition.source, symbol) not in settled:
                rows[Move(transition.source, symbol, transition.target, added)] = None
            if sees_labels and transition.guard is None and not automaton.nondeterministic:
                settled.add((transition.source, symbol))
    whole = len(counters) == len(automaton.counters) and all(t.guard is None for t in transitions)
    return Moves(list(rows), counters, reads, exact=bool(rows) and sees_labels and whole)


def _symbols(scan: Scan, transition: Transition) -> Sequence[Symbol]:
    """Just None where they cannot be listed, or where a single letter leaves no choice."""
    if isinstance(transition.on, Domain):
        return list(transition.on) if transition.on.size <= _MOST_VALUES else [None]
    if len(scan.letters) < 2:
        return [None]
    return [letter.name for letter in scan.letters] if transition.on is None else transition.on


def _added(transition: Transition, counter: str) -> int | None:
    """What the transition adds to the counter, if it only adds numbers."""
    total = 0
    for update in (update for update in transition.updates if update.counter == counter):
        added = gains(replace(update, value=folded(update.value))) or []
        if len(added) != 1 or not isinstance(amount := added[0].amount, e.Number):
            return None
        total += added[0].sign * amount.value
    return total
