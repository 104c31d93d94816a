"""What a name or an expression stands for in MiniZinc: an integer or a collection."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .helpers import Helpers
from .text import ATOM, PRODUCT, SUM, TRUE, Code, all_of, compared


class Integer(NamedTuple):
    """`fixed` says that MiniZinc knows the value while it flattens the model."""

    code: Code
    fixed: bool

    @property
    def kind(self) -> str:
        return "int" if self.fixed else "var int"


class Loop(NamedTuple):
    """A generator over fixed candidates, of which those count that are `there`."""

    generator: str
    item: Value
    there: Code = TRUE
    fixed: bool = True  # whether `there` is


class Array(NamedTuple):
    """`whole` is a MiniZinc array, where there is one. Otherwise the length may be a variable."""

    item: Callable[[Integer], Value]
    length: Integer
    capacity: Code
    whole: Integer | None = None

    def loop(self, name: str) -> Loop:
        if self.whole:
            return Loop(f"{name} in {self.whole.code}", Integer(Code(name), self.whole.fixed))
        item = self.item(Integer(Code(name), True))
        if self.length.fixed:
            return Loop(f"{name} in 0..{self.length.code.at(SUM)} - 1", item)
        there = compared(Code(name), "<", self.length.code)
        return Loop(f"{name} in 0..{self.capacity.at(SUM)} - 1", item, there, False)


class Set(NamedTuple):
    """`candidates` gives a fixed set or sorted array that has all the members."""

    has: Callable[[Code], Code]
    candidates: Callable[[], Code]
    fixed: bool

    def loop(self, name: str) -> Loop:
        there = TRUE if self.fixed else self.has(Code(name))
        item = Integer(Code(name), True)
        return Loop(f"{name} in {self.candidates()}", item, there, self.fixed)


class Cells(NamedTuple):
    """An array of counters: the names of its keys, and of its cells at some moment."""

    keys: str
    cells: str
    first: Code

    def loop(self, name: str) -> Loop:
        there = compared(Code(f"{self.cells}[{name}]"), "!=", self.first)
        item = Integer(Code(f"{self.keys}[{name}]"), True)
        return Loop(f"{name} in index_set({self.keys})", item, there, False)


Value = Integer | Array | Set | Cells


def fixed_set(code: Code) -> Set:
    return Set(lambda item: compared(item, "in", code), lambda: code, True)


def _at(helpers: Helpers, array: Code | str, index: Code | str, fixed: bool) -> Integer:
    return Integer(helpers("at", array, index, fixed=fixed), fixed)


def whole_array(helpers: Helpers, code: Code, fixed: bool) -> Array:
    def item(index: Integer) -> Integer:
        return _at(helpers, code, index.code, fixed and index.fixed)

    length = Code(f"length({code})")
    return Array(item, Integer(length, True), length, Integer(code, fixed))


def table_argument(helpers: Helpers, name: str, entries: str, lengths: str) -> Array:
    width = Code(f"card(index_set_2of2({name}))")

    def row(at: Integer) -> Array:
        def item(index: Integer) -> Integer:
            place = f"{at.code.at(PRODUCT)} * {width.at(ATOM)} + {index.code.at(PRODUCT)}"
            return _at(helpers, entries, place, at.fixed and index.fixed)

        return Array(item, _at(helpers, lengths, at.code, at.fixed), width)

    count = Code(f"length({lengths})")
    return Array(row, Integer(count, True), count)


def table_literal(helpers: Helpers, rows: list[Array]) -> Array:
    def picked(options: list[Value], at: Integer) -> Integer:
        integers = [option for option in options if isinstance(option, Integer)]
        listed = f"[{', '.join(option.code.text for option in integers)}]"
        fixed = at.fixed and all(option.fixed for option in integers)
        return _at(helpers, listed, at.code, fixed)

    def row(at: Integer) -> Array:
        return Array(
            lambda index: picked([row.item(index) for row in rows], at),
            picked([row.length for row in rows], at),
            Code(f"max([{', '.join(row.capacity.text for row in rows)}])"),
        )

    count = Code(str(len(rows)))
    return Array(row, Integer(count, True), count)


def between(low: Code, item: Code, high: Code) -> Code:
    return all_of([compared(low, "<=", item), compared(item, "<=", high)])
