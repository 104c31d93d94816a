"""What is known at a point of the function, and what follows from it.

The prover is sound and incomplete: it splits cases, and eliminates variables in the manner of
Fourier and Motzkin. What it fails to prove only stays in the spec as a test.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import gcd
from typing import NamedTuple

from ...automata import expressions as e
from ...automata.expressions import Expression
from . import algebra as a

Row = tuple[tuple[tuple[int, int], ...], int]  # (unknown, weight) pairs + constant >= 0
_MOST_CASES, _MOST_ROWS = 300, 200


class Formula(NamedTuple):
    """All of the rows hold, and one formula of each choice."""

    rows: tuple[Row, ...] = ()
    choices: tuple[tuple[Formula, ...], ...] = ()
    unknowns: frozenset[int] = frozenset()


class Prover:
    """`sizes` has the number of values of each argument that an enum limits."""

    def __init__(self, sizes: dict[str, int]) -> None:
        self._sizes = sizes
        self.naturals: set[str] = set()  # counters that are never negative; add before any use
        self._unknowns: dict[Expression, int] = {}
        self._axioms: dict[int, Formula] = {}
        self._formulas: dict[Expression, Formula] = {}
        self._refuted: dict[frozenset[Formula], bool] = {}

    def formula(self, condition: Expression) -> Formula:
        if condition not in self._formulas:
            self._formulas[condition] = self._formula(condition)
        return self._formulas[condition]

    def _formula(self, condition: Expression) -> Formula:
        match condition:
            case e.Logic(op, operands):
                return (_all if op == "and" else _any)(*map(self.formula, operands))
            case e.Compare((op,), (left, right)):
                return self._comparison(op, left, right)
            case e.Member(item, e.SetOf(items), negated) if len(items) <= 8:
                found = a.either(*(a.compare("==", item, one) for one in items))
                return self.formula(a.negate(found) if negated else found)
            case e.Member(item, e.SetOf(items), negated) if found := _in_runs(item, items):
                return self.formula(a.negate(found) if negated else found)
            case e.Member(item, collection, True):
                return self._comparison("<=", e.Member(item, collection), a.ZERO)
            case e.Unary("not", operand):
                return self._comparison("==", operand, a.ZERO)
        return self._comparison(">" if a.is_boolean(condition) else "!=", condition, a.ZERO)

    def _comparison(self, op: str, left: Expression, right: Expression) -> Formula:
        if op == "==":
            return _all(self._comparison("<=", left, right), self._comparison(">=", left, right))
        if op == "!=":
            return _any(self._comparison("<", left, right), self._comparison(">", left, right))
        terms, constant = a.linear(e.Binary("-", *((left, right) if ">" in op else (right, left))))
        weights = {self._unknown(term): weight for term, weight in terms.items()}
        return Formula((_row(weights, constant - ("=" not in op)),), (), frozenset(weights))

    def _unknown(self, term: Expression) -> int:
        if term not in self._unknowns:
            number = self._unknowns[term] = len(self._unknowns)
            self._axioms[number] = _all(*map(self.formula, self._about(term)))
        return self._unknowns[term]

    def _about(self, term: Expression) -> list[Expression]:
        """What holds of a term by its form."""

        def related(op: str, other: Expression) -> Expression:
            return e.Compare((op,), (term, other))

        match term:
            case e.Apply("min" | "max" as function, operands) if len(operands) > 1:
                op = ">=" if function == "max" else "<="
                attained = e.Logic("or", tuple(related("==", one) for one in operands))
                return [*(related(op, one) for one in operands), attained]
            case e.Apply("len" | "abs") | e.Name() if self._is_natural(term):
                return [related(">=", a.ZERO)]
            case e.Conditional(test, then, otherwise):
                return [a.choose(test, related("==", then), related("==", otherwise))]
            case e.Binary("%", _, divisor):
                return [a.either(a.compare("<=", divisor, a.ZERO), a.within(a.ZERO, term, divisor))]
            case e.Binary("//", number, e.Number(k) as divisor) if k > 0:
                return [a.within(a.ZERO, a.subtract(number, e.Binary("*", divisor, term)), divisor)]
            case e.Name(name) | e.Index(e.Name(name)) if name in self._sizes:
                return [a.within(a.ZERO, term, e.Number(self._sizes[name]))]
        return [related(">=", a.ZERO), related("<=", a.ONE)] if a.is_boolean(term) else []

    def _is_natural(self, term: Expression) -> bool:
        return not isinstance(term, e.Name) or term.name in self.naturals

    def refutes(self, known: tuple[Formula, ...], claim: Formula) -> bool:
        """Whether the claim contradicts what is known of its unknowns, and of theirs."""
        relevant, reached, waiting = {claim: None}, set[int](), set(claim.unknowns)
        while waiting:
            reached |= waiting
            found = [self._axioms[unknown] for unknown in sorted(waiting)]
            found += [formula for formula in known if formula.unknowns & waiting]
            relevant |= dict.fromkeys(found)
            waiting = {unknown for formula in found for unknown in formula.unknowns} - reached
        key = frozenset(relevant)
        if key not in self._refuted:
            whole = _all(*relevant)
            self._refuted[key] = _impossible(whole.rows, whole.choices, iter(range(_MOST_CASES)))
        return self._refuted[key]


def _in_runs(item: Expression, items: tuple[Expression, ...]) -> Expression | None:
    """That the item is among them, if they are a few runs of numbers, as the letters are."""
    numbers = [one.value for one in items if isinstance(one, e.Number)]
    if len(numbers) < len(items) or len(runs := a.runs_of(numbers)) > 8:
        return None
    return a.either(*(a.within(e.Number(low), item, e.Number(high + 1)) for low, high in runs))


def _all(*parts: Formula) -> Formula:
    return Formula(
        tuple(row for part in parts for row in part.rows),
        tuple(choice for part in parts for choice in part.choices),
        frozenset(unknown for part in parts for unknown in part.unknowns),
    )


def _any(*parts: Formula) -> Formula:
    return Formula((), (parts,), _all(*parts).unknowns)


def _row(weights: dict[int, int], constant: int) -> Row:
    divisor = gcd(*weights.values()) or 1
    pairs = sorted((unknown, weight // divisor) for unknown, weight in weights.items() if weight)
    return tuple(pairs), constant // divisor


def _impossible(
    rows: tuple[Row, ...], choices: tuple[tuple[Formula, ...], ...], budget: Iterator[int]
) -> bool:
    if next(budget, None) is None:
        return False
    if _contradictory(rows):
        return True
    return bool(choices) and all(
        _impossible(rows + case.rows, case.choices + choices[1:], budget) for case in choices[0]
    )


def _contradictory(rows: tuple[Row, ...]) -> bool:
    tightest: dict[tuple[tuple[int, int], ...], int] = {}
    for pairs, constant in rows:
        tightest[pairs] = min(constant, tightest.get(pairs, constant))
    if tightest.pop((), 0) < 0:
        return True
    if not tightest or len(tightest) > _MOST_ROWS:
        return False
    last = max(pairs[-1][0] for pairs in tightest)
    rest = [row for row in tightest.items() if row[0][-1][0] != last]
    lows = [row for row in tightest.items() if row[0][-1][0] == last and row[0][-1][1] > 0]
    highs = [row for row in tightest.items() if row[0][-1][0] == last and row[0][-1][1] < 0]
    for low, above in lows:
        for high, below in highs:
            p, q = -high[-1][1], low[-1][1]
            weights = {unknown: p * weight for unknown, weight in low}
            for unknown, weight in high:
                weights[unknown] = weights.get(unknown, 0) + q * weight
            rest.append(_row(weights, p * above + q * below))
    return _contradictory(tuple(rest))


class Facts(NamedTuple):
    prover: Prover
    known: tuple[Formula, ...] = ()

    def given(self, *conditions: Expression) -> Facts:
        parts = (part for one in conditions for part in a.operands_of("and", one))
        return Facts(self.prover, (*self.known, *map(self.prover.formula, parts)))

    def prove(self, condition: Expression) -> bool:
        if isinstance(condition, e.Number):
            return bool(condition.value)
        return self.prover.refutes(self.known, self.prover.formula(a.negate(condition)))

    def verdict(self, condition: Expression) -> bool | None:
        return True if self.prove(condition) else False if self.prove(a.negate(condition)) else None

    def simplify(self, value: Expression) -> Expression:
        """An expression that has the same value wherever these facts hold."""
        if a.is_boolean(value) and (verdict := self.verdict(value)) is not None:
            return a.Truth(int(verdict))
        match value := self.mapped(value, Facts.simplify):
            case e.Apply("min" | "max" as function, (left, right)):
                op = ">=" if function == "max" else "<="
                for one, other in ((left, right), (right, left)):
                    if self.prove(a.compare(op, one, other)):
                        return one
            case e.Binary("%", number, divisor) if self.prove(a.within(a.ZERO, number, divisor)):
                return number
        return value

    def mapped(
        self, value: Expression, change: Callable[[Facts, Expression], Expression]
    ) -> Expression:
        """The value with each child changed, given what is known where that child is computed."""
        match value:
            case e.Conditional(test, then, otherwise):
                test = a.truthy(change(self, test))
                if isinstance(test, e.Number):
                    return change(self, then if test.value else otherwise)
                yes, no = self.given(value.condition), self.given(a.negate(value.condition))
                return a.choose(test, change(yes, then), change(no, otherwise))
            case e.Logic(op, operands):
                parts, facts = [], self
                for operand in operands:
                    parts.append(change(facts, operand))
                    facts = facts.given(operand if op == "and" else a.negate(operand))
                return (a.both if op == "and" else a.either)(*parts)
            case e.Each(element, name, collection, test):
                facts = self.given(_among(e.Name(name), collection))
                element = change(facts.given(test) if test else facts, element)
                test = test and change(facts, test)
                test = None if test == a.TRUE else test
                collection = change(self, collection)
                return replace(value, element=element, collection=collection, condition=test)
        return a.rebuilt(value, lambda child: change(self, child))


def _among(name: Expression, collection: Expression) -> Expression:
    if isinstance(collection, e.Span):
        return a.within(collection.low, name, a.add(collection.high, 1))
    return e.Member(name, collection)
