"""The lowered forms of one spec, kept between calls.

Each memo is handed only the part of the call that it needs, so calls that agree on that part
share its value.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from functools import cached_property
from operator import itemgetter
from typing import Any

from ...automata import expressions as e
from ...automata.automaton import Automaton
from ...automata.checker import Checker
from ...base.errors import LimitError
from ...base.memo import memoised_method
from ...runtime.core.domain import Domain
from .lower import Lowered, lower
from .ranges import Ranges

Constants = tuple[Any, ...]  # the value of each constant argument, in the order of declaration
Lengths = tuple[int, ...]  # the length of each `var[]`, in the same order
Values = tuple[tuple[str, Domain], ...]  # by name, all that each variable argument can take

REMEMBERED = 256


def _picker(names: Sequence[str]) -> Callable[[Mapping[str, Any]], tuple[Any, ...]]:
    """What gives the values of those names in a tuple. Every call goes through it."""
    if len(names) > 1:
        return itemgetter(*names)
    return (lambda arguments: (arguments[names[0]],)) if names else (lambda _: ())


class Lowerings:
    """A *draft* is the spec lowered with the constants and lengths of a call. Its *ranges* add
    what takes the domains too: the bounds of the registers, and the cells of arrays."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.variable_names = [a.name for a in automaton.arguments if a.is_variable]
        self._constant_names = [a.name for a in automaton.arguments if not a.is_variable]
        self._sequence_names = [a.name for a in automaton.arguments if a.kind == "var[]"]
        self.constants_in = _picker(self._constant_names)
        self._sequences_in = _picker(self._sequence_names)

    @cached_property
    def checker(self) -> Checker:
        return Checker(self.automaton)

    def lengths_in(self, arguments: Mapping[str, Any]) -> Lengths:
        return tuple(map(len, self._sequences_in(arguments)))

    def stand_ins(self, constants: Constants, lengths: Lengths) -> dict[str, Any]:
        """The arguments by name, with a range that stands for each sequence."""
        names = self._constant_names + self._sequence_names
        return dict(zip(names, (*constants, *map(range, lengths)), strict=True))

    def draft(self, arguments: Mapping[str, Any]) -> Lowered:
        return self.draft_of(self.constants_in(arguments), self.lengths_in(arguments))

    def draft_of(self, constants: Constants, lengths: Lengths) -> Lowered:
        """A length that lowering never reads is taken for 0, so that one draft serves all."""
        named = zip(self._sequence_names, lengths, strict=True)
        read = [length if name in self._read_by_lowering else 0 for name, length in named]
        found = self._lowered(constants, tuple(read))
        if isinstance(found, LimitError):
            raise copy(found)
        return found

    @memoised_method(REMEMBERED)
    def _lowered(self, constants: Constants, lengths: Lengths) -> Lowered | LimitError:
        """A failure is kept too, since each method that is tried in turn asks again."""
        try:
            return lower(self.automaton, self.stand_ins(constants, lengths))
        except LimitError as error:
            return copy(error)  # without the traceback, and all that it holds

    @cached_property
    def _read_by_lowering(self) -> set[str]:
        """All the names in the spec, but for a sequence that is only scanned, and alone."""
        read = set().union(*map(e.free_names, self.automaton.expressions()))
        for scan in self.automaton.scans:
            for reading in scan.readings:
                read |= e.free_names(reading.width) | e.free_names(reading.step)
                if reading.whole or len(scan.readings) > 1 or not isinstance(reading.of, e.Name):
                    read |= e.free_names(reading.of)
        return read

    def ranges(self, arguments: Mapping[str, Any], values: Mapping[str, Domain]) -> Ranges:
        """The ranges of one call, on the spec lowered as fully as its limits allow."""
        constants, lengths = self.constants_in(arguments), self.lengths_in(arguments)
        return self.ranges_of(constants, lengths, tuple(values.items()))

    @memoised_method(REMEMBERED)
    def ranges_of(self, constants: Constants, lengths: Lengths, values: Values) -> Ranges:
        draft = self.draft_of(constants, lengths)
        return Ranges(draft, self.stand_ins(constants, lengths), dict(values)).completed()
