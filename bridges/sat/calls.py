"""One call as clauses: on a user's own literals, or as a DIMACS file."""

from __future__ import annotations

import json
import reprlib
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count
from numbers import Integral
from typing import Any

from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...compiler.strategy import filter_formula
from ...modeling.answers import is_unbounded, refuse_unbounded
from ...modeling.scope import Foreign, Scope
from ...runtime.core.domain import EMPTY, Domain
from ..circuit.encode import check_method, foreign_variables
from ..circuit.one_hot import OneHot
from .clauses import Cnf
from .integers import Integer, Spelled
from .translation import METHODS, require

_MOST_VARIABLES = 2**31 - 1  # solvers keep a literal in a C int


class Clauses(list[list[int]]):
    """`exact` says that they are the call's whole graph, so that unit propagation is exact."""

    exact = False


class SatOneHot(OneHot):
    """Two with the same literals for the same values are one variable."""

    def __init__(self, literals: Any, values: Any) -> None:
        super().__init__(literals, values, "pysat")
        self.literals = [_literal(literal, "one_hot") for literal in self.literals]
        seen: dict[int, Any] = {}
        for literal, value in zip(self.literals, self.values, strict=True):
            if literal in seen:
                raise ArgumentError(
                    f"one_hot has the literal {literal} for two values, "
                    f"{seen[literal]!r} and {value!r}"
                )
            seen[literal] = value
        self._meaning = frozenset((literal, repr(value)) for literal, value in seen.items())

    def __hash__(self) -> int:
        return hash(self._meaning)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SatOneHot) and other._meaning == self._meaning


def _literal(given: Any, where: str) -> int:
    if not isinstance(given, Integral) or isinstance(given, bool):
        raise ArgumentError(f"{where}: a literal is an int, not {reprlib.repr(given)}")
    if not 0 < abs(int(given)) <= _MOST_VARIABLES:
        raise ArgumentError(
            f"{where}: {given} is no literal. Variables count from 1 to {_MOST_VARIABLES:,}"
        )
    return int(given)


def clauses_of(scope: Scope, vpool: Any, method: str) -> Clauses:
    """The pool is asked for numbers only once the clauses are known to fit."""
    check_method(method, METHODS)
    if vpool is not None and not callable(getattr(vpool, "id", None)):
        raise ArgumentError(f"vpool: expected an IDPool, not {reprlib.repr(vpool)}")
    labels, enums = scope.labels(), scope.variable_enums()
    spellings = {
        variable: item.by_value(labels[variable], enums[variable])
        for variable, item in foreign_variables(scope, "pysat", "sat.one_hot").items()
    }
    domains = scope.domains()
    for variable, spelling in spellings.items():
        domains[variable] = Domain(list(spelling))
    return _encoded(scope, _bounded(scope, domains), spellings, vpool, method)


def _bounded(scope: Scope, domains: list[Domain]) -> list[Domain]:
    """With what propagation leaves of each unbounded domain."""
    if not any(map(is_unbounded, domains)):
        return domains
    left = filter_formula(scope.formula, domains, "auto").domains or [EMPTY] * len(domains)
    for variable, values in enumerate(left):
        refuse_unbounded(scope, variable, values, "SAT")
    return [new if is_unbounded(old) else old for old, new in zip(domains, left, strict=True)]


def _encoded(
    scope: Scope,
    domains: Sequence[Domain],
    spellings: dict[int, dict[int, int]],
    vpool: Any,
    method: str,
) -> Clauses:
    cnf, clauses = Cnf(), Clauses()
    theirs = dict.fromkeys(abs(one) for own in spellings.values() for one in own.values())
    ours = {variable: cnf.variable() for variable in theirs}
    ours |= {-variable: -own for variable, own in ours.items()}
    items: list[Integer | Domain] = list(domains)
    for variable, spelling in spellings.items():
        if spelling:
            items[variable] = Spelled(cnf, {value: ours[one] for value, one in spelling.items()})
    if all(domains):
        clauses.exact = require(cnf, scope.formula, items, method)
    else:
        clauses.exact = True
        cnf.add()
    numbers = {own: literal for literal, own in ours.items()}
    draw = count(max(theirs, default=0) + 1).__next__ if vpool is None else vpool.id
    fresh = _fresh(draw, set(theirs))
    for variable in sorted(set(map(abs, chain.from_iterable(cnf.clauses))).difference(numbers)):
        numbers[variable] = number = next(fresh)
        numbers[-variable] = -number
    clauses += [[numbers[literal] for literal in clause] for clause in cnf.clauses]
    return clauses


def _fresh(draw: Callable[[], Any], taken: set[int]) -> Iterator[int]:
    while True:
        number = abs(_literal(draw(), "vpool.id()"))
        if number in taken:
            raise ArgumentError(
                f"vpool gave {number} for a new variable, but that number is in use. Take the "
                "literals from the same pool, or start it above them: IDPool(start_from=...)"
            )
        taken.add(number)
        yield number


def dimacs_of(scope: Scope) -> str:
    if any(isinstance(source, Foreign) for source in scope.sources):
        raise ArgumentError("an export needs domains or treille's variables, not another solver's")
    domains = _bounded(scope, scope.domains())
    values = sum(domain.size for domain in domains)
    if values > limit("network_size"):
        raise exceeded("network_size", "the number of values, each of which needs a literal,")
    numbers = count(1)
    spellings = {v: {value: next(numbers) for value in own} for v, own in enumerate(domains)}
    clauses = _encoded(scope, domains, spellings, None, "auto")
    lines = [
        "c Unit propagation removes every value that is in no solution."
        if clauses.exact
        else "c The whole graph is too large, so these are its parts. Unit propagation is weaker."
    ]
    enums = scope.variable_enums()
    for name, position, variable in scope.occurrences():
        label = name if position is None else f"{name}[{position}]"
        names = dict(enumerate(enum.members)) if (enum := enums[variable]) else {}
        lines += [
            f"c {literal} {_in_ascii(label)} = {value}"
            + (f" {json.dumps(names[value])}" if value in names else "")
            for value, literal in spellings[variable].items()
        ]
    top = max(values, max(map(abs, chain.from_iterable(clauses)), default=0))
    lines.append(f"p cnf {top} {len(clauses)}")
    lines += [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([*lines, ""])


def _in_ascii(label: str) -> str:
    return json.dumps(label)[1:-1]
