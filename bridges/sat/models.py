"""A whole model, solved as clauses. What has no clauses is checked on each model of the rest."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial
from time import perf_counter
from typing import NamedTuple

from ...base.errors import ArgumentError, LimitError, Overflow
from ...compiler.formulas.primitives import Element, Primitive
from ...compiler.interfaces import Formula
from ...compiler.strategy import narrowed
from ...modeling.answers import is_unbounded
from ...modeling.scope import Scoped
from ...modeling.solver.model import Model
from ...modeling.solver.solution import Solution, Statistics, TimeLimitError
from ...runtime.core.domain import Domain
from ...runtime.engine.engine import PythonPropagator
from .clauses import Cnf
from .integers import Integer, new_integer
from .solver import SlicedSolver
from .translation import require


class _Check(NamedTuple):
    """`refutes` is true only of domains without a solution, and of all fixed ones that fail."""

    integers: Sequence[Integer]
    refutes: Callable[[list[Domain]], bool]


class SatRun:
    def __init__(self, model: Model, seconds: float) -> None:
        self._model, self._seconds, self._start = model, seconds, perf_counter()
        self._cnf = Cnf(self._watch)
        self._solver = SlicedSolver(self._cnf, self._watch)

    def solution(self) -> Solution | None:
        with closing(self._solver):
            variables = dict(self._model._workspace.variables)
            domains = self._propagated()
            if domains is None:
                return None
            integers = {number: new_integer(self._cnf, own) for number, own in domains.items()}
            checks = self._encode(integers)
            while (true := self._solver.model()) is not None:
                holds = partial(_holds, true)
                verdicts = [self._passes(check, holds) for check in checks]
                if all(verdicts):
                    values = [0] * (max(integers, default=0) + 1)
                    for number, integer in integers.items():
                        values[number] = integer.value(holds)
                    return Solution(variables, values, self._statistics(1))
            return None

    def _propagated(self) -> dict[int, Domain] | None:
        """What propagation leaves of each variable, which bounds the results."""
        model, engine = self._model, self._model._workspace.engine
        with model.branch():
            try:
                engine.watch = self._watch
                if not model.propagate():
                    return None
            finally:
                engine.watch = None
            domains = {variable._number: variable.domain for variable in model.variables}
        for variable in model.variables:
            if is_unbounded(domains[variable._number]):
                raise ArgumentError(
                    f"SAT needs bounded variables, but {variable.name} stays unbounded. "
                    "Give it a domain"
                )
        return domains

    def _encode(self, integers: dict[int, Integer]) -> list[_Check]:
        checks = []
        for rule, numbers in self._model._workspace.rules:
            self._watch()
            own = [integers[number] for number in numbers]
            if not isinstance(rule, Scoped):
                checks.append(_Check(own, partial(_propagator_refutes, rule)))
                continue
            formula = rule.scope.formula
            try:
                require(self._cnf, formula, own, _method_for(formula))
            except LimitError:
                self._cnf.check()
                checks.append(_Check(own, partial(_formula_refutes, formula)))
        return checks

    def _passes(self, check: _Check, holds: Callable[[int], bool]) -> bool:
        """Where the values fail, add a clause against the widest domains found to fail too."""
        domains = [Domain(integer.value(holds)) for integer in check.integers]
        if not check.refutes(domains):
            return True
        for k, integer in enumerate(check.integers):
            self._watch()
            whole, value = integer.values, domains[k].min
            sides = Domain.between(whole.min, value), Domain.between(value, whole.max)
            for wider in dict.fromkeys([whole, *(whole & side for side in sides)]):
                if wider != domains[k] and check.refutes([*domains[:k], wider, *domains[k + 1 :]]):
                    domains[k] = wider
                    break
        self._cnf.add(*(-literal for literal in map(Integer.within, check.integers, domains)))
        return False

    def _statistics(self, solutions: int) -> Statistics:
        work = self._solver.work
        return Statistics(
            nodes=work["decisions"],
            failures=work["conflicts"],
            solutions=solutions,
            restarts=work["restarts"],
            propagations=work["propagations"],
            seconds=perf_counter() - self._start,
        )

    def _watch(self) -> None:
        if perf_counter() - self._start >= self._seconds:
            statistics = self._statistics(0)
            raise TimeLimitError(
                f"the SAT solver reached its time_limit of {self._seconds:g} s before it had "
                f"finished ({statistics}). Raise time_limit",
                "time_limit",
                statistics,
            )


def _method_for(formula: Formula) -> str:
    """A sum or a set of distinct values is smaller spelt out than as a graph, and learns better."""
    spelt_out = isinstance(formula, Primitive) and not isinstance(formula, Element)
    return "network" if spelt_out else "auto"


def _holds(true: set[int], literal: int) -> bool:
    return (abs(literal) in true) == (literal > 0)


def _propagator_refutes(propagator: PythonPropagator, domains: list[Domain]) -> bool:
    kept = propagator.filter(domains)
    return kept is None or any(map(Domain.isdisjoint, kept, domains))


def _formula_refutes(formula: Formula, domains: list[Domain]) -> bool:
    if all(domain.size == 1 for domain in domains):
        return not formula.holds([domain.min for domain in domains])
    with suppress(Overflow):  # wider domains only make the clause shorter
        return narrowed(formula, domains) is None
    return False
