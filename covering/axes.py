"""The rows, the positions and the values of a problem, under the user's own names."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

from ..automata.automaton import Argument, Enum
from ..base.errors import ArgumentError
from ..base.scalars import plain
from ..base.wording import choices
from ..compiler.costs.cells import EXACT_FLOATS
from ..modeling.arguments import read_variable
from ..modeling.labels.frames import is_frame
from ..modeling.labels.names import find_name
from ..runtime.core.domain import Domain, as_integer

Weights = tuple[tuple[int, int], ...]  # (item, weight), in order of item, and none of weight 0

_MOST_SHOWN = 8


def _is_real(number: Any) -> bool:
    return isinstance(number, Real)


def whole(number: Any, what: str) -> int:
    number = plain(number)
    if not _is_real(number) or not abs(number) < math.inf or number % 1:
        raise ArgumentError(f"{what} is {reprlib.repr(number)}, and must be a whole number")
    if abs(number) > EXACT_FLOATS:
        raise ArgumentError(f"{what} is too large to add up exactly")
    return int(number)


def price(number: Any, what: str) -> float:
    number = plain(number)
    if not _is_real(number) or not number >= 0:
        raise ArgumentError(
            f"{what} is {reprlib.repr(number)}, and must be a number from 0, or inf"
        )
    return math.inf if number == math.inf else float(min(number, 1e100))  # which is refused later


def listed(words: Sequence[str], last: str = "and") -> str:
    if len(words) > _MOST_SHOWN:
        words = [*words[: _MOST_SHOWN - 1], f"{len(words) - _MOST_SHOWN + 1} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


@dataclass(frozen=True)
class Axis:
    """Items numbered from 0, which may have `names`. Those of values are their `enum`'s."""

    noun: str
    size: int
    names: Sequence[Any] = ()
    enum: Enum | None = None

    def weights(self, given: Any) -> Weights:
        """From None for all items, one item, several, or a mapping from item to weight."""
        if given is None:
            return self._all
        if not isinstance(given, Mapping):
            if is_frame(given):
                raise ArgumentError(
                    f"a Series may list {self.noun}s or weigh them: use .tolist() or .to_dict()"
                )
            several = isinstance(given, Iterable) and getattr(given, "ndim", 1)
            items = given if several and not self._is_name(given) else [given]
            return tuple((item, 1) for item in sorted({self._number(one) for one in items}))
        found: dict[int, int] = {}
        for key, weight in given.items():
            if (item := self._number(key)) in found:
                raise ArgumentError(f"it has two weights for {self.name(item)}")
            found[item] = whole(weight, f"the weight of {self.name(item)}")
        return tuple(sorted((item, weight) for item, weight in found.items() if weight))

    @cached_property
    def _all(self) -> Weights:
        return tuple((item, 1) for item in range(self.size))

    def _is_name(self, given: Any) -> bool:
        return isinstance(given, str | bytes) or (isinstance(given, tuple) and given in self.names)

    def _number(self, item: Any) -> int:
        """Where the names are themselves numbers, an item is a name."""
        if isinstance(item := plain(item), bool) and self.noun != "value":
            raise ArgumentError(f"{item} is no {self.noun}. List the {self.noun}s, and not a mask")
        if self.enum:
            found = read_variable([item], Argument("values", "var", self.enum))
            assert isinstance(found, Domain)
            item = found.min
        elif item in self.names:
            return self.names.index(item)
        elif not hasattr(item, "__index__") or any(type(name) is int for name in self.names):
            return self._by_spelling(item)
        if not 0 <= (number := as_integer(item)) < self.size:
            known = f"They go from 0 to {self.size - 1}" if self.size else "There are none"
            raise ArgumentError(f"there is no {self.noun} {number}. {known}")
        return number

    def _by_spelling(self, item: Any) -> int:
        names = list(map(str, self.names))
        if isinstance(item, str) and (found := find_name(item, names)) is not None:
            return found
        hint = choices(str(item), names, f"{self.noun}s")
        hint = hint or f"The {self.noun}s have no names, and are whole numbers from 0"
        raise ArgumentError(f"there is no {self.noun} {reprlib.repr(item)}. {hint}")

    def name(self, item: int) -> str:
        names = self.enum.members if self.enum else self.names
        return str(names[item]) if item < len(names) else f"{self.noun} {item}"

    def words(self, weights: Weights, last: str = "and") -> str:
        return listed([self.name(k) + f" (× {w})" * (w != 1) for k, w in weights], last)


class Axes(NamedTuple):
    rows: Axis
    positions: Axis
    values: Axis

    @property
    def shape(self) -> tuple[int, int]:
        return self.positions.size, self.values.size

    def words(self, values: Weights, at: Weights, rows: Weights) -> str:
        """What a total counts: "night on Sat, among Ada and Bo"."""
        text = self.values.words(values, "or") or "no value"
        if len(at) == 1 or at != self.positions.weights(None):
            preposition = "on" if self.positions.names else "at"
            text += f" {preposition} {self.positions.words(at) or 'no position'}"
        if rows != self.rows.weights(None):
            text += f", among {self.rows.words(rows) or 'no rows'}"
        return text


def position_names(given: Any, length: int | None) -> list[Any]:
    """The argument `positions`. Without any call, the length is not known."""
    if given is None:
        return []
    if isinstance(given, str | bytes | Mapping | set) or not isinstance(given, Iterable):
        raise ArgumentError(f"positions: expected a list of names, not {reprlib.repr(given)}")
    names = list(map(plain, given))
    if length not in (None, len(names)):
        raise ArgumentError(f"positions has {len(names)} names, but the rows have {length}")
    seen = set()
    for name in map(str, names):
        if name in seen:
            raise ArgumentError(f"positions has the name {name!r} twice")
        seen.add(name)
    return names
