"""Integer arithmetic written as constraints that any solver has: linear, table and product.

Every operation is total and fixes its new variables, so a circuit removes no solution and
repeats none until `require` or `guess` is used. Nothing here touches a solver's model: a bridge
copies the finished circuit, so an error leaves no half-written model.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ...base.errors import LimitError
from ...base.limits import exceeded, limit
from ...runtime.core.domain import EVERYTHING, Domain
from .terms import FALSE, LARGEST, TRUE, WIDE, AllowedRows, Linear, Product, Term, constant, total

_LONGEST_SUM = 8  # a counter that only adds would otherwise make each step's sum longer
_MOST_SPELLED = 64  # a term with more values has literals only for the sets that are asked about
_BOOLEAN = Domain.between(0, 1)


class Circuit:
    """Variables are numbered. `inputs` maps those that a solver already has to its own."""

    def __init__(self) -> None:
        self.domains: list[Domain] = []
        self.inputs: dict[int, object] = {}
        self.booleans: set[int] = set()
        self.constraints: list[Linear | AllowedRows | Product] = []
        self.guesses = 0
        self._known: dict[object, Term] = {}
        self._spellings: dict[Term, dict[int, Term]] = {}
        self._untied: set[int] = set()
        self._width = 0
        self._largest = 0  # of any variable's values, whatever its sign
        self._most_variables = limit("network_size")

    def input(self, variable: object, domain: Domain) -> Term:
        if domain.size == 1:
            return constant(domain.min)
        self.inputs[len(self.domains)] = variable
        return self._declare(domain)

    def literal(self, literal: object, domain: Domain) -> Term:
        """An input that the solver can negate."""
        if domain.size > 1:
            self.booleans.add(len(self.domains))
        return self.input(literal, domain)

    def one_hot(self, literals: Mapping[int, Term]) -> Term:
        """The value whose literal holds, as exactly one must.

        It stays `unused` unless a constraint needs it as a number.
        """
        self.require(total(literals.values()), Domain(1))
        possible = {value: literal for value, literal in literals.items() if literal != FALSE}
        if len(possible) <= 1:
            return constant(next(iter(possible), 0))
        term = self._declare(Domain(list(possible)))
        self._spellings[term] = possible
        self._untied.add(term.parts[0][0])
        return term

    @property
    def unused(self) -> set[int]:
        """The variables that no constraint has, and that a solver must not be given."""
        return self._untied

    def _tie(self, variables: Iterable[int]) -> None:
        """Give the variables of `one_hot` their values, once they are needed."""
        for variable in sorted(self._untied.intersection(variables)):
            self._untied.remove(variable)
            values = self.domains[variable]
            term = Term(((variable, 1),), 0, values.min, values.max)
            self._tie_literals(term, self._spellings[term])

    def _tie_literals(self, term: Term, literals: Mapping[int, Term]) -> None:
        for value, literal in literals.items():
            self.require(term, Domain(value), literal)
            self.require(term, self.values(term) - Domain(value), ~literal)

    def integer(self, values: Domain) -> Term:
        """A new variable, for the caller to define."""
        if values.size == 1:
            return constant(values.min)
        # CP-SAT wants the widths of all its variables to add up within 64 bits.
        self._width += max(values.max, 0) - min(values.min, 0)
        _check_size(self._width)
        if len(self.domains) >= self._most_variables:
            raise exceeded("network_size", "the number of variables given to the solver")
        return self._declare(values)

    def between(self, low: int, high: int) -> Term:
        _check_size(max(-low, high))
        return self.integer(Domain.between(low, high))

    def boolean(self) -> Term:
        self.booleans.add(len(self.domains))
        return self.integer(_BOOLEAN)

    def guess(self, values: Domain) -> Term:
        """A new variable that the solver chooses. What depends on it cannot be negated."""
        self.guesses += values.size > 1
        return self.integer(values)

    def _declare(self, domain: Domain) -> Term:
        low, high = domain.min, domain.max
        self._largest = max(self._largest, -low, high)
        self.domains.append(domain)
        return Term(((len(self.domains) - 1, 1),), 0, low, high)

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
            conditions = when and tuple([literal for literal in when if literal != TRUE])
            if self._untied and not self._untied.isdisjoint(dict(term.parts)):
                self._tie([variable for variable, _ in term.parts])
            self.constraints.append(Linear(term, values & span, conditions))

    def equate(self, left: Term, right: Term, *when: Term) -> None:
        self.require(left - right, Domain(0), *when)

    def table(self, terms: Sequence[Term], rows: Iterable[tuple[int, ...]]) -> None:
        fixed = [(k, term.value) for k, term in enumerate(terms) if term.value is not None]
        free = [k for k, term in enumerate(terms) if term.value is None]
        kept = [tuple(row[k] for k in free) for row in rows if all(row[k] == v for k, v in fixed)]
        if not kept:
            self.equate(FALSE, TRUE)
        elif any(abs(value) >= WIDE for row in kept for value in row):
            columns = [sorted(set(column)) for column in zip(*kept, strict=True)]
            ranks = [{value: rank for rank, value in enumerate(column)} for column in columns]
            ranked = [self._rank(terms[k], own) for k, own in zip(free, columns, strict=True)]
            self.table(ranked, [tuple(map(dict.__getitem__, ranks, row)) for row in kept])
        elif free:
            variables = tuple(self.variable(terms[k]) for k in free)
            self._tie(variables)
            self.constraints.append(AllowedRows(variables, kept))

    def _rank(self, term: Term, values: Sequence[int]) -> Term:
        """The place of the term among the values, of which it must be one."""
        rank = self.between(0, len(values) - 1)
        for place, value in enumerate(values):
            self.require(term, Domain(value), self.equal(rank, place))
        return rank

    def values(self, term: Term) -> Domain:
        """A set that holds every value of the term."""
        parts = term.parts
        if len(parts) == 1 and parts[0][1] == 1 and not term.offset:
            return self.domains[parts[0][0]]
        return self._span(term)

    def _span(self, term: Term) -> Domain:
        # The cheap bound nearly always settles that no partial sum overflows.
        if abs(term.offset) + sum([abs(c) for _, c in term.parts]) * self._largest > LARGEST:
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
            if term in self._spellings:
                spelling, fewer = self._spellings[term], inside.size <= outside.size
                literal = self.one_of([spelling[value] for value in (inside if fewer else outside)])
                literal = literal if fewer else ~literal
            else:
                literal = self.boolean()
                self.require(term, inside, literal)
                self.require(term, outside, ~literal)
            self._known[term, inside], self._known[term, outside] = literal, ~literal
        return self._known[term, inside]

    def indicator(self, term: Term, values: Domain) -> Term:
        """1 where the term lies in `values`, and else 0: for few values, a sum of their literals.

        All the constraints on a variable then meet in the same literals, in the relaxation too.
        """
        if values.size == 1 and term in self._spellings:
            return self._spellings[term].get(values.min, FALSE)
        possible = self.values(term)
        inside = possible & values
        if possible.size > _MOST_SPELLED and not self.is_spelled(term):
            return self.member(term, values)
        if min(inside.size, possible.size - inside.size) <= 1:  # one value's literal says it
            return self.member(term, values)
        if term not in self._spellings:
            self._spellings[term] = {value: self.equal(term, value) for value in possible}
            self.require(total(self._spellings[term].values()), Domain(1))
        return total(map(self._spellings[term].__getitem__, inside))

    def is_spelled(self, term: Term) -> bool:
        """Whether the term has a literal for each of its values."""
        return term in self._spellings

    def one_of(self, terms: Sequence[Term]) -> Term:
        """The sum of indicators that exclude one another, as a literal unless there is only one."""
        if len(terms) == 1:
            return terms[0]
        literal = self.boolean()
        self.require(total([*terms, literal * -1]), Domain(0))
        return literal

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
            variables = list(map(self.variable, (result, left, right)))
            self._tie(variables)
            self.constraints.append(Product(*variables))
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
