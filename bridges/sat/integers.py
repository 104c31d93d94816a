"""Integers as literals: one for each value, one for each bound, or one for each bit."""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from ...runtime.core.domain import Domain
from .clauses import NO, YES, Cnf

_MOST_SPELLED = 256  # a variable with more values is written in binary

Weighted = list[tuple[int, int]]  # (weight, literal) pairs, which stand for their sum


class Integer(ABC):
    """An integer that is one of `values`."""

    def __init__(self, cnf: Cnf, values: Domain) -> None:
        self.cnf, self.values = cnf, values
        self._within: dict[Domain, int] = {}

    def within(self, values: Domain) -> int:
        """The literal for whether it lies in `values`."""
        if values not in self._within:
            inside, outside = self.values & values, self.values - values
            if not inside or not outside:
                self._within[values] = YES if inside else NO
            elif inside not in self._within:
                literal = self._split(inside, outside)
                self._within[inside], self._within[outside] = literal, -literal
            if values not in self._within:
                self._within[values] = self._within[inside]
        return self._within[values]

    @abstractmethod
    def _split(self, inside: Domain, outside: Domain) -> int:
        """A literal that is true for the values `inside`, and false for all the others."""

    @abstractmethod
    def value(self, holds: Callable[[int], bool]) -> int:
        """Its value in a model."""

    @property
    @abstractmethod
    def bits(self) -> Sequence[int]:
        """Those of its distance from the least value, lowest first."""

    def weighted(self) -> Weighted:
        return [
            (self.values.min, YES),
            *((1 << place, bit) for place, bit in enumerate(self.bits)),
        ]


class Spelled(Integer):
    """A literal for each value, of which the clauses require exactly one."""

    def __init__(self, cnf: Cnf, literals: Mapping[int, int]) -> None:
        super().__init__(cnf, Domain(list(literals)))
        self.literals = literals
        options = list(literals.values())
        if len(options) != 2 or options[0] != -options[1]:
            cnf.add(*options)
            cnf.at_most_one(options)

    def _split(self, inside: Domain, outside: Domain) -> int:
        yes, no = ([self.literals[value] for value in side] for side in (inside, outside))
        if len(yes) == 1 or len(no) == 1:
            return yes[0] if len(yes) == 1 else -no[0]
        literal = self.cnf.any(yes)
        # These follow from the rest, but unit propagation would not see them.
        self.cnf.add(literal, *no)
        for other in no:
            self.cnf.add(-literal, -other)
        return literal

    def value(self, holds: Callable[[int], bool]) -> int:
        return next(value for value, literal in self.literals.items() if holds(literal))

    @cached_property
    def bits(self) -> Sequence[int]:  # pyright: ignore[reportIncompatibleMethodOverride]
        low, high = self.values.min, self.values.max
        return [
            self.within(Domain([value for value in self.values if value - low >> place & 1]))
            for place in range((high - low).bit_length())
        ]


class Binary(Integer):
    def __init__(self, cnf: Cnf, values: Domain) -> None:
        super().__init__(cnf, values)
        self._bits = [cnf.variable() for _ in range((values.max - values.min).bit_length())]
        cnf.add(self._lies_in(values))

    @property
    def bits(self) -> Sequence[int]:
        return self._bits

    def _split(self, inside: Domain, outside: Domain) -> int:
        return self._lies_in(inside)

    def _lies_in(self, values: Domain) -> int:
        low = self.values.min
        return lies_in(self.cnf, values, lambda least: bits_reach(self.cnf, self.bits, least - low))

    def value(self, holds: Callable[[int], bool]) -> int:
        return sum(weight for weight, literal in self.weighted() if holds(literal))


class Unary:
    """`reached[k]` is the literal for whether it is at least `steps[k]`, which are its values."""

    def __init__(self, steps: Sequence[int], reached: Sequence[int]) -> None:
        self.steps, self.reached = steps, [*reached, NO]

    def at_least(self, least: int) -> int:
        return self.reached[bisect_left(self.steps, least)]

    def bounds(self) -> Iterator[tuple[int, int, int]]:
        """Each value, with the literals for whether it is reached and whether it is passed."""
        return zip(self.steps, self.reached, self.reached[1:], strict=False)


def new_integer(cnf: Cnf, values: Domain) -> Integer:
    if values.size > _MOST_SPELLED:
        return Binary(cnf, values)
    if values.size <= 2:
        literal = cnf.variable() if values.size == 2 else YES
        return Spelled(cnf, {values.min: -literal, values.max: literal})
    return Spelled(cnf, {value: cnf.variable() for value in values})


def lies_in(cnf: Cnf, values: Domain, at_least: Callable[[int], int]) -> int:
    return cnf.any(cnf.all([at_least(low), -at_least(high + 1)]) for low, high in values.intervals)


def bits_reach(cnf: Cnf, bits: Sequence[int], least: int) -> int:
    """The literal for whether the number with these bits is at least `least`."""
    if least <= 0 or least >> len(bits):
        return YES if least <= 0 else NO
    reached = YES
    for place, bit in enumerate(bits):
        reached = (cnf.all if least >> place & 1 else cnf.any)([bit, reached])
    return reached


def bits_of_sum(cnf: Cnf, terms: Iterable[tuple[int, int]]) -> tuple[int, list[int]]:
    """A constant, and the bits of what the weighted literals add to it. By full adders."""
    offset, columns = 0, dict[int, deque[int]]()
    for weight, literal in terms:
        if weight < 0:
            offset, weight, literal = offset + weight, -weight, -literal
        if literal == YES:
            offset += weight
        elif literal != NO:
            for place in range(weight.bit_length()):
                if weight >> place & 1:
                    columns.setdefault(place, deque()).append(literal)
    bits = []
    while columns:
        column = columns.pop(len(bits), deque([NO]))
        while len(column) > 1:
            a, b, c = column.popleft(), column.popleft(), column.popleft() if column else NO
            odd = cnf.differ(a, b)
            column.append(cnf.differ(odd, c))
            carry = cnf.any([cnf.all([a, b]), cnf.all([odd, c])])
            columns.setdefault(len(bits) + 1, deque()).append(carry)
        bits.append(column[0])
    return offset, bits
