"""What each reader gives: an automaton in its own states and symbols."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...modeling.constraint import Constraint
from ...modeling.makers.regular import from_transitions
from ...modeling.names import enum_for, number_of


@dataclass(frozen=True)
class State:
    """Two states may show the same name."""

    key: Hashable
    name: str = field(compare=False)

    def __str__(self) -> str:
        return self.name


class Move(NamedTuple):
    """The symbol of an empty move is None. `where` is its place, for messages."""

    source: State
    symbol: Any
    target: State
    where: str


class Machine(NamedTuple):
    """`alphabet` has the symbols that are declared, whether or not a move reads them."""

    moves: Sequence[Move]
    start: State
    accepting: Iterable[State]
    alphabet: Sequence[Any] = ()

    def constraint(self, enum: Enum | None) -> Constraint:
        """With the names of `enum`, or else its own symbols in order."""
        symbols = [*self.alphabet, *(move.symbol for move in self.moves)]
        enum = enum or enum_for(symbols)
        rows = []
        for source, symbol, target, where in self.moves:
            try:
                rows.append((source, number_of(symbol, enum) if enum else symbol, target))
            except ArgumentError as error:
                raise ArgumentError(f"{where}: {error}") from None
        # A drawing may have states that no move touches, which a table cannot.
        touched = {state for source, _, target in rows for state in (source, target)}
        if self.start not in touched:
            rows, touched = [], {self.start}
        accepting = [state for state in self.accepting if state in touched]
        return from_transitions(rows, self.start, accepting, enum)
