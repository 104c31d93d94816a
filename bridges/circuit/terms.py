"""Integer arithmetic written as constraints that any solver has: linear, table and product.

Every operation is total and fixes its new variables, so a circuit removes no solution and
repeats none until `require` or `guess` is used. Nothing here touches a solver's model: a bridge
copies the finished circuit, so an error leaves no half-written model.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...base.errors import LimitError
from ...base.limits import exceeded, limit
from ...runtime.core.domain import EVERYTHING, Domain

LARGEST = 2**62 - 1  # the widest value that CP-SAT takes
_LONGEST_SUM = 8  # a counter that only adds would otherwise make each step's sum longer


@dataclass(frozen=True, slots=True)
class Term:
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

    def __add__(self, other: Term | int) -> Term:
        return total([self, other if isinstance(other, Term) else constant(other)])

    def __sub__(self, other: Term | int) -> Term:
        return self + other * -1

    def __mul__(self, factor: int) -> Term:
        low, high = sorted((self.low * factor, self.high * factor))
        parts = tuple((variable, c * factor) for variable, c in self.parts if factor)
        return Term(parts, self.offset * factor, low, high)

    def __invert__(self) -> Term:
        parts = tuple([(variable, -coefficient) for variable, coefficient in self.parts])
        return Term(parts, 1 - self.offset, 1 - self.high, 1 - self.low)


def constant(value: int) -> Term:
    return Term((), value, value, value)


FALSE, TRUE = constant(0), constant(1)


def total(terms: Iterable[Term]) -> Term:
    coefficients: dict[int, int] = {}
    offset = low = high = 0
    for term in terms:
        offset, low, high = offset + term.offset, low + term.low, high + term.high
        for variable, coefficient in term.parts:
            coefficients[variable] = coefficients.get(variable, 0) + coefficient
    parts = tuple(sorted(part for part in coefficients.items() if part[1]))
    return Term(parts, offset, low, high) if parts else constant(offset)


class Linear(NamedTuple):
    """Where all the literals of `when` hold, `term` lies in `values`."""

    term: Term
    values: Domain
    when: tuple[Term, ...]


class Table(NamedTuple):
    variables: tuple[int, ...]
    rows: Sequence[tuple[int, ...]]


class Product(NamedTuple):
    result: int
    left: int
    right: int


class Circuit:
    """Variables are numbered. `inputs` maps those that a solver already has to its own."""

    def __init__(self) -> None:
        self.domains: list[Domain] = []
        self.inputs: dict[int, object] = {}
        self.booleans: set[int] = set()
        self.constraints: list[Linear | Table | Product] = []
        self.guesses = 0
        self._known: dict[object, Term] = {}
        self._width = 0

    def input(self, variable: object, domain: Domain) -> Term:
        if domain.size == 1:
            return constant(domain.min)
        self.inputs[len(self.domains)] = variable
        return self._declare(domain)

    def integer(self, values: Domain) -> Term:
        """A new variable, for the caller to define."""
        if values.size == 1:
            return constant(values.min)
        # CP-SAT wants the widths of all its variables to add up within 64 bits.
        self._width += max(values.max, 0) - min(values.min, 0)
        _check_size(self._width)
        if len(self.domains) >= limit("network_size"):
            raise exceeded("network_size", "the number of variables given to the solver")
        return self._declare(values)

    def between(self, low: int, high: int) -> Term:
        _check_size(max(-low, high))
        return self.integer(Domain.between(low, high))

    def boolean(self) -> Term:
        self.booleans.add(len(self.domains))
        return self.between(0, 1)

    def guess(self, values: Domain) -> Term:
        """A new variable that the solver chooses. What depends on it cannot be negated."""
        self.guesses += values.size > 1
        return self.integer(values)

    def _declare(self, domain: Domain) -> Term:
        self.domains.append(domain)
        return Term(((len(self.domains) - 1, 1),), 0, domain.min, domain.max)

    def variable(self, term: Term) -> int:
        """The number of a variable equal to a term that is not constant."""
        if term.variable is not None:
            return term.variable
        if term not in self._known:
            self._known[term] = self.between(term.low, term.high)
            self.equate(self._known[term], term)
        return self._known[term].parts[0][0]

    def short(self, term: Term) -> Term:
        """The same value, fit to be used again."""
        if term.low < EVERYTHING.min or term.high > EVERYTHING.max:
            raise _too_large()
        if len(term.parts) <= _LONGEST_SUM:
            return term
        return Term(((self.variable(term), 1),), 0, term.low, term.high)

    def require(self, term: Term, values: Domain, *when: Term) -> None:
        span = self._span(term)
        if FALSE not in when and not span <= values:
            conditions = tuple(literal for literal in when if literal != TRUE)
            self.constraints.append(Linear(term, values & span, conditions))

    def equate(self, left: Term, right: Term, *when: Term) -> None:
        self.require(left - right, Domain(0), *when)

    def table(self, terms: Sequence[Term], rows: Iterable[tuple[int, ...]]) -> None:
        fixed = [(k, term.value) for k, term in enumerate(terms) if term.value is not None]
        free = [k for k, term in enumerate(terms) if term.value is None]
        kept = [tuple(row[k] for k in free) for row in rows if all(row[k] == v for k, v in fixed)]
        if not kept:
            self.equate(FALSE, TRUE)
        elif free:
            variables = tuple(self.variable(terms[k]) for k in free)
            self.constraints.append(Table(variables, kept))

    def values(self, term: Term) -> Domain:
        """A set that holds every value of the term."""
        return self._span(term) if term.variable is None else self.domains[term.variable]

    def _span(self, term: Term) -> Domain:
        ends = ((c, self.domains[variable]) for variable, c in term.parts)
        _check_size(abs(term.offset) + sum(abs(c) * max(-d.min, d.max) for c, d in ends))
        return Domain.between(term.low, term.high)

    def member(self, term: Term, values: Domain) -> Term:
        """The literal for whether the term lies in `values`."""
        if term.value is not None:
            return TRUE if term.value in values else FALSE
        possible = self.values(term)
        inside, outside = possible & values, possible - values
        if not inside or not outside:
            return TRUE if inside else FALSE
        if self._is_literal(term):
            return term if 1 in inside else ~term
        if (term, inside) not in self._known:
            literal = self._known[term, inside] = self.boolean()
            self._known[term, outside] = ~literal
            self.require(term, inside, literal)
            self.require(term, outside, ~literal)
        return self._known[term, inside]

    def _is_literal(self, term: Term) -> bool:
        (variable, coefficient), *others = term.parts
        shape = (coefficient, term.offset)
        return not others and variable in self.booleans and shape in ((1, 0), (-1, 1))

    def equal(self, left: Term, right: Term | int) -> Term:
        if isinstance(right, int) or right.value is not None:
            return self.member(left, Domain(right if isinstance(right, int) else right.value))
        return self.member(left - right, Domain(0))

    def less(self, left: Term, right: Term) -> Term:
        if left.high < right.low or left.low >= right.high:
            return TRUE if left.high < right.low else FALSE
        return self.member(left - right, Domain.between(-LARGEST, -1))

    def all(self, literals: Iterable[Term]) -> Term:
        open_ones = dict.fromkeys(literal for literal in literals if literal != TRUE)
        if len(open_ones) <= 1:
            return next(iter(open_ones), TRUE)
        if FALSE in open_ones or any(~literal in open_ones for literal in open_ones):
            return FALSE
        key = frozenset(open_ones)
        if key not in self._known:
            result = self._known[key] = self.boolean()
            self.equate(result, TRUE, *open_ones)
            for literal in open_ones:
                self.equate(literal, TRUE, result)
        return self._known[key]

    def any(self, literals: Iterable[Term]) -> Term:
        return ~self.all(~literal for literal in literals)

    def pick(self, options: Iterable[tuple[Term, Term]]) -> Term:
        """From (literal, value) pairs of which exactly one holds, that one's value."""
        by_value: dict[Term, list[Term]] = {}
        for literal, value in options:
            if literal != FALSE:
                by_value.setdefault(value, []).append(literal)
        if len(by_value) == 1:
            return next(iter(by_value))
        if len(by_value) == 2:
            # A choice between k and k + c is linear, which solvers relax far better.
            (first, literals), (second, _) = by_value.items()
            if (difference := (first - second).value) is not None:
                return self.short(second + self.any(literals) * difference)
        low, high = min(v.low for v in by_value), max(v.high for v in by_value)
        result = self.between(low, high)
        for value, literals in by_value.items():
            for literal in literals:
                self.equate(result, value, literal)
        return result

    def choose(self, literal: Term, then: Term, otherwise: Term) -> Term:
        return self.pick([(literal, then), (~literal, otherwise)])

    def minimum(self, left: Term, right: Term) -> Term:
        smaller = self.less(left, right)
        if smaller.value is not None:
            return left if smaller.value else right
        result = self.between(min(left.low, right.low), min(left.high, right.high))
        self.equate(result, left, smaller)
        self.equate(result, right, ~smaller)
        return result

    def maximum(self, left: Term, right: Term) -> Term:
        return self.minimum(left * -1, right * -1) * -1

    def multiply(self, left: Term, right: Term) -> Term:
        if left.value is not None:
            return right * left.value
        if right.value is not None:
            return left * right.value
        corners = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
        result = self.between(min(corners), max(corners))
        if result.value is None:
            self.constraints.append(Product(*map(self.variable, (result, left, right))))
        return result

    def divide(self, left: Term, right: Term) -> tuple[Term, Term]:
        """Python's divmod. Where `right` is 0 it divides by 1."""
        right = self.choose(self.equal(right, 0), TRUE, right)
        if left.value is not None and right.value is not None:
            return constant(left.value // right.value), constant(left.value % right.value)
        divisors = [d for d in (right.low, -1, 1, right.high) if d and right.low <= d <= right.high]
        corners = [a // d for a in (left.low, left.high) for d in divisors]
        quotient = self.between(min(corners), max(corners))
        remainder = self.between(min(right.low + 1, 0), max(right.high - 1, 0))
        self.equate(left, self.multiply(quotient, right) + remainder)
        positive = self.less(FALSE, right)
        for sign, when in ((1, positive), (-1, ~positive)):
            self.require(remainder * sign, Domain.between(0, LARGEST), when)
            self.require((right - remainder) * sign, Domain.between(1, LARGEST), when)
        return quotient, remainder


def _check_size(magnitude: int) -> None:
    if magnitude > LARGEST:
        raise _too_large()


def _too_large() -> LimitError:
    return LimitError(
        "this call can reach values past 2**62, which the solver cannot hold. "
        "Narrow the domains of its variables"
    )
