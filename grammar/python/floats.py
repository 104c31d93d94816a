"""Ratios, as tests on integers that agree with Python's floats at the boundary too.

Rounding is monotone, so a test of a ratio against a constant holds on one side of a threshold.
Python's own arithmetic finds that threshold, and the spec has the nearest simple fraction.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from ...automata import expressions as e
from ...automata.expressions import Expression
from . import algebra as a
from .paths import Path
from .values import Real, Refusal, Value, described

LARGEST = 2**26  # the tests are exact for terms up to this, which keeps products within 53 bits
_FAR = 2**62
_FINEST = 16  # floats add sixteenths without rounding, as in hours of 7.5
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_OPERATORS |= {"round": round}
_IN_INTEGERS = "Compare one ratio with a constant, or multiply it out: 5 * gc <= 3 * len(s)."


@dataclass(frozen=True)
class Step:
    """An operation with a constant, which may stand first."""

    op: str
    constant: float
    stands_first: bool = False

    def __call__(self, value: float) -> float:
        operands = (self.constant, value) if self.stands_first else (value, self.constant)
        return _OPERATORS[self.op](*operands)


def as_real(value: Value) -> Real | None:
    """A value that Python computes with exactly, or a ratio."""
    if isinstance(value, float) and abs(value) < 2**53 and (value * _FINEST).is_integer():
        top, bottom = value.as_integer_ratio()
        return Real(e.Number(top), e.Number(bottom))
    return Real(value) if isinstance(value, Expression) else value if type(value) is Real else None


def is_whole(real: Real | None) -> bool:
    return real is not None and real.bottom == a.ONE and not real.steps


def _is_exact(real: Real) -> bool:
    return not real.steps and a.literal(real.bottom) in (1, 2, 4, 8, _FINEST)


def _exactly(path: Path, op: str, p: Real, q: Real) -> Real:
    if op == "*":
        return Real(a.arithmetic(op, p.top, q.top), a.arithmetic(op, p.bottom, q.bottom))
    bottom = a.extreme("max", p.bottom, q.bottom)
    left, right = (a.arithmetic("*", a.arithmetic("//", bottom, r.bottom), r.top) for r in (p, q))
    if op != "/":
        return Real(a.arithmetic(op, left, right), bottom)
    path.ensure(a.truthy(right), ZeroDivisionError)
    if path.decide(a.compare(">", right, a.ZERO)):
        return Real(left, right)
    return Real(a.subtract(a.ZERO, left), a.subtract(a.ZERO, right))


def _constant(value: Value) -> float | None:
    return value if isinstance(value, float) and math.isfinite(value) else a.literal(value)


def arithmetic(path: Path, op: str, left: Value, right: Value) -> Real:
    p, q = as_real(left), as_real(right)
    if p and q and _is_exact(p) and _is_exact(q) and op in _OPERATORS:
        return _exactly(path, op, p, q)
    for real, other, stands_first in ((p, right, False), (q, left, True)):
        constant = _constant(other)
        if real and constant is not None and op in _OPERATORS and (op, stands_first) != ("/", True):
            path.ensure(a.Truth(int(op != "/" or constant != 0)), ZeroDivisionError)
            return replace(real, steps=(*real.steps, Step(op, constant, stands_first)))
    raise Refusal(
        f"`{op}` of {described(left)} and {described(right)} rounds in a way that integers "
        "cannot follow",
        _IN_INTEGERS,
    )


def compare(op: str, left: Value, right: Value) -> Expression:
    if op in ("==", "!="):
        equal = a.both(compare("<=", left, right), compare(">=", left, right))
        return equal if op == "==" else a.negate(equal)
    test = e.COMPARISONS[op]
    p, q = as_real(left), as_real(right)
    if p and (constant := _constant(right)) is not None:
        return _by_threshold(p, lambda value: test(value, constant))
    if q and (constant := _constant(left)) is not None:
        return _by_threshold(q, lambda value: test(constant, value))
    if p and q and (is_whole(p) or is_whole(q)):
        p, q = _as_ratio(p), _as_ratio(q)
    if not p or not q or p.steps or q.steps:
        raise Refusal(
            "how this float is rounded decides the test, and integers cannot follow that",
            _IN_INTEGERS,
        )
    return a.compare(op, a.arithmetic("*", p.top, q.bottom), a.arithmetic("*", q.top, p.bottom))


def _as_ratio(real: Real) -> Real:
    """`0.6 * n` as 3 * n / 5, where it is certain to round to that whenever that is whole."""
    match real:
        case Real(top, a.ONE, (Step("*", constant),)) if constant:
            near = _nearest(Fraction(constant))
            if abs(Fraction(constant) - near) <= abs(near) / 2**54:
                top = a.arithmetic("*", e.Number(near.numerator), top)
                return Real(top, e.Number(near.denominator))
    return real


@lru_cache(maxsize=256)
def _nearest(value: Fraction) -> Fraction:
    return value.limit_denominator(LARGEST)


def _by_threshold(real: Real, test: Callable[[float], bool]) -> Expression:
    def holds(ratio: Fraction | float) -> bool:
        value = float(ratio)
        for step in real.steps:
            value = step(value)
        return test(value)

    low, high = -float(_FAR), float(_FAR)
    below = holds(low)
    if below == holds(high):
        return a.Truth(int(below))
    while high - low > 2**-70 and low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if holds(middle) == below else (low, middle)
    # No fraction with a denominator up to LARGEST lies between this one and the threshold.
    near = _nearest(Fraction(low))
    op = ("<" if below else ">") + "=" * holds(near)
    return a.compare(
        op,
        a.arithmetic("*", e.Number(near.denominator), real.top),
        a.arithmetic("*", e.Number(near.numerator), real.bottom),
    )


def rounded(path: Path, how: str, real: Real) -> Expression:
    """`floor`, `ceil` or `int` of a ratio."""
    real = _as_ratio(real)
    if real.steps:
        raise Refusal(f"`{how}` of this float depends on how it was rounded", "Write it with //.")
    if how == "int":
        how = "floor" if path.decide(a.compare(">=", real.top, a.ZERO)) else "ceil"
    top = real.top if how == "floor" else a.add(a.add(real.top, real.bottom), -1)
    return path.guarded(a.truthy(real.bottom), a.arithmetic("//", top, real.bottom))
