"""Where the conditions on two neighbours a and b can change their verdict.

Comparisons of sums, with abs, min and max, change it only where b - a passes some constant, or
where a or b enters some set. Those few places make the kernel linear.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise, product
from typing import Any, NamedTuple

from ....automata import expressions as e
from ....automata.evaluation import Undefined, evaluate
from ....base.errors import LimitError
from ....runtime.core.domain import EVERYTHING, Domain
from ....runtime.core.partition import Owners, segments

LOWEST, HIGHEST = EVERYTHING.min, EVERYTHING.max
MOST_PIECES = 64


class Irregular(Exception):
    """The conditions are of another sort, so each pair of values must be asked on its own."""


class Line(NamedTuple):
    """of_a * a + of_b * b + constant."""

    of_a: int
    of_b: int
    constant: int

    def plus(self, other: Line, factor: int = 1) -> Line:
        return Line(*(mine + factor * its for mine, its in zip(self, other, strict=True)))


ZERO = Line(0, 0, 0)
TRUTHS = {ZERO, Line(0, 0, 1)}


class Cuts:
    """Two pairs get the same verdicts when their a's are in the same `sets`, so are their b's,
    and their b - a are at least the same `differences`.

    No arithmetic overflows while abs(a) and abs(b) are at most `safe`.
    """

    def __init__(self, scanned: Sequence[str], constants: Mapping[str, Any]) -> None:
        self.differences: set[int] = set()
        self.sets: set[Domain] = set()
        self.safe = -LOWEST
        self._scanned = dict(zip(reversed(scanned), (Line(0, 1, 0), Line(1, 0, 0)), strict=False))
        self._constants = constants

    def add_condition(self, condition: e.Expression) -> None:
        self._compare(self._pieces(condition), {ZERO})

    def segments(self) -> list[tuple[int, int]]:
        """(least value, kind) in order. Values of one kind are in the same sets."""
        kinds: dict[Owners, int] = {}
        return [(low, kinds.setdefault(sets, len(kinds))) for low, _, sets in segments(self.sets)]

    def _pieces(self, expression: e.Expression) -> set[Line]:
        """Lines, such that between the cuts the expression is one of them."""
        if not e.free_names(expression) & self._scanned.keys():
            return {Line(0, 0, self._constant(expression))}
        match expression:
            case e.Name(name):
                return {self._scanned[name]}
            case e.Unary("not", operand):
                self.add_condition(operand)
                return TRUTHS
            case e.Unary(_, operand):
                return self._computed(ZERO.plus(line, -1) for line in self._pieces(operand))
            case e.Binary("+" | "-" | "*" as op, left, right):
                pairs = product(self._pieces(left), self._pieces(right))
                return self._computed(_combine(op, *pair) for pair in pairs)
            case e.Logic(_, operands):
                lines = set().union(*map(self._pieces, operands))
                self._compare(lines, {ZERO})
                return lines
            case e.Conditional(condition, then, otherwise):
                self.add_condition(condition)
                return self._pieces(then) | self._pieces(otherwise)
            case e.Compare() | e.Relate():
                sides = list(map(self._pieces, e.children(expression)))
                self._compare_pairs(pairwise(sides))
                return TRUTHS
            case e.Member(item, collection):
                self._member(self._pieces(item), collection)
                return TRUTHS
            case e.Apply("abs", (operand,)):
                lines = self._pieces(operand)
                self._compare(lines, {ZERO})
                return self._computed([*lines, *(ZERO.plus(line, -1) for line in lines)])
            case e.Apply("min" | "max", (_, _, *_) as operands):
                choices = list(map(self._pieces, operands))
                self._compare_pairs(combinations(choices, 2))
                return set().union(*choices)
        raise Irregular

    def _compare_pairs(self, pairs: Iterable[tuple[set[Line], set[Line]]]) -> None:
        for left, right in pairs:
            self._compare(left, right)

    def _constant(self, expression: e.Expression) -> Any:
        try:
            return evaluate(expression, self._constants)
        except (Undefined, LimitError):
            raise Irregular from None

    def _computed(self, lines: Iterable[Line]) -> set[Line]:
        found = set(lines)
        if len(found) > MOST_PIECES:
            raise Irregular
        for of_a, of_b, constant in found:
            room = (HIGHEST - abs(constant)) // max(1, abs(of_a) + abs(of_b))
            self.safe = min(self.safe, room)
        return found

    def _member(self, lines: set[Line], collection: e.Expression) -> None:
        if e.free_names(collection) & self._scanned.keys():
            raise Irregular
        values = Domain(self._constant(collection))
        for line in lines:
            if line in self._scanned.values():
                self.sets.add(values)
            elif len(values.intervals) > MOST_PIECES:
                raise Irregular
            else:
                ends = {Line(0, 0, end) for interval in values.intervals for end in interval}
                self._compare({line}, ends)

    def _compare(self, lefts: set[Line], rights: set[Line]) -> None:
        """Cut on both sides of where a left equals a right."""
        for left, right in product(lefts, rights):
            of_a, of_b, constant = left.plus(right, -1)
            if of_a and of_b and of_a != -of_b:
                raise Irregular
            slope = of_b or of_a
            for cut in (-(constant // slope), -constant // slope + 1) if slope else ():
                if not of_a or not of_b:
                    if LOWEST < cut <= HIGHEST:
                        self.sets.add(Domain.between(cut, HIGHEST))
                elif abs(cut) < HIGHEST - 1 and len(self.differences) < MOST_PIECES:
                    self.differences.add(cut)
                else:
                    raise Irregular


def _combine(op: str, left: Line, right: Line) -> Line:
    if op != "*":
        return left.plus(right, 1 if op == "+" else -1)
    if left.of_a or left.of_b:
        left, right = right, left
    if left.of_a or left.of_b:
        raise Irregular
    return ZERO.plus(right, left.constant)
