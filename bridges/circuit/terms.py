"""Linear terms over a circuit's variables, and the three kinds of constraint on them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...runtime.core.domain import Domain

LARGEST = 2**62 - 1  # the widest value that CP-SAT takes
WIDE = 2**31  # from here on CP-SAT 9.15 loses rows of a table


class Term(NamedTuple):
    """`offset` plus a sum of (variable, coefficient), with a value in `low..high`.

    A literal is a term that is 0, 1, a Boolean variable, or 1 minus one.
    """

    parts: tuple[tuple[int, int], ...]
    offset: int
    low: int
    high: int

    @property
    def value(self) -> int | None:
        return None if self.parts else self.offset

    @property
    def variable(self) -> int | None:
        """The variable that the term is, if it is just one."""
        plain = len(self.parts) == 1 and self.parts[0][1] == 1 and not self.offset
        return self.parts[0][0] if plain else None

    def __add__(self, other: Term | int) -> Term:  # pyright: ignore[reportIncompatibleMethodOverride]
        return total([self, other if isinstance(other, Term) else constant(other)])

    def __sub__(self, other: Term | int) -> Term:
        return self + other * -1

    def __mul__(self, factor: int) -> Term:  # pyright: ignore[reportIncompatibleMethodOverride]
        if factor == 1:
            return self
        low, high = sorted((self.low * factor, self.high * factor))
        parts = tuple([(variable, c * factor) for variable, c in self.parts if factor])
        return Term(parts, self.offset * factor, low, high)

    def __invert__(self) -> Term:
        parts = tuple([(variable, -coefficient) for variable, coefficient in self.parts])
        return Term(parts, 1 - self.offset, 1 - self.high, 1 - self.low)


def constant(value: int) -> Term:
    return Term((), value, value, value)


FALSE, TRUE = constant(0), constant(1)


def total(terms: Iterable[Term]) -> Term:
    parts: list[tuple[int, int]] = []
    offset = low = high = 0
    for own, shift, least, most in terms:
        parts += own
        offset, low, high = offset + shift, low + least, high + most
    if len(dict(parts)) < len(parts):
        coefficients: dict[int, int] = {}
        for variable, coefficient in parts:
            coefficients[variable] = coefficients.get(variable, 0) + coefficient
        parts = [part for part in coefficients.items() if part[1]]
    parts.sort()
    return Term(tuple(parts), offset, low, high) if parts else constant(offset)


class Linear(NamedTuple):
    """Where all the literals of `when` hold, `term` lies in `values`."""

    term: Term
    values: Domain
    when: tuple[Term, ...]


class AllowedRows(NamedTuple):
    variables: tuple[int, ...]
    rows: Sequence[tuple[int, ...]]


class Product(NamedTuple):
    result: int
    left: int
    right: int
