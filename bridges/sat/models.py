"""A whole model, solved as clauses. What has no clauses is checked on each candidate.

The model itself has the last word on a candidate. It also gives values to the variables that are
no constraint's arguments, such as the states of a network.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial
from time import perf_counter
from typing import NamedTuple

from ...base.errors import ArgumentError, LimitError, Overflow
from ...compiler.formulas.instance import Instance
from ...compiler.formulas.primitives import Element, Primitive
from ...compiler.interfaces import Formula
from ...compiler.kernel.tally import counted_sequences
from ...compiler.strategy import narrowed
from ...modeling.answers import is_unbounded
from ...modeling.scope import Scoped
from ...modeling.solver.model import Model
from ...modeling.solver.search import Run
from ...modeling.solver.solution import Solution, Statistics, TimeLimitError
from ...runtime.core.domain import Domain
from ...runtime.engine.engine import PythonPropagator
from .clauses import Cnf
from .integers import Integer, new_integer
from .solver import SlicedSolver
from .translation import require


class _Check(NamedTuple):
    """`refutes` is true only where these domains of the variables `numbers` have no solution."""

    numbers: Sequence[int]
    refutes: Callable[[list[Domain]], bool]


class SatRun:
    def __init__(self, model: Model, seconds: float) -> None:
        self._model, self._workspace = model, model._workspace
        self._seconds, self._start = seconds, perf_counter()
        self._cnf = Cnf(self._watch)
        self._solver = SlicedSolver(self._cnf, self._watch)
        self._integers: dict[int, Integer] = {}  # by the engine's number

    def solution(self) -> Solution | None:
        with closing(self._solver), self._model.branch():
            if not self._propagate():  # which also bounds the results
                return None
            checks = self._encode()
            whole = _Check(list(self._integers), self._model_refutes)
            while (true := self._solver.model()) is not None:
                holds = partial(_holds, true)
                fixed = {n: Domain(integer.value(holds)) for n, integer in self._integers.items()}
                failed = [one for one in checks if one.refutes([fixed[n] for n in one.numbers])]
                if not failed and (found := self._completed(list(fixed.values()))) is not None:
                    found.statistics = self._statistics(1)
                    return found
                for check in failed or [whole]:
                    self._exclude(check, [fixed[number] for number in check.numbers])
            return None

    def _encode(self) -> list[_Check]:
        checks = []
        for rule, numbers in self._workspace.rules:
            self._watch()
            integers = list(map(self._integer, numbers))
            if not isinstance(rule, Scoped):
                checks.append(_Check(numbers, partial(_propagator_refutes, rule)))
                continue
            formula = rule.scope.formula
            try:
                require(self._cnf, formula, integers, _method_for(formula))
            except LimitError:
                self._cnf.check()
                checks.append(_Check(numbers, partial(_formula_refutes, formula)))
        return checks

    def _integer(self, number: int) -> Integer:
        if number not in self._integers:
            variable = self._workspace.variables[number]
            if is_unbounded(variable.domain):
                raise ArgumentError(
                    f"SAT needs bounded variables, but {variable.name} stays unbounded. "
                    "Give it a domain"
                )
            self._integers[number] = new_integer(self._cnf, variable.domain)
        return self._integers[number]

    def _exclude(self, check: _Check, domains: list[Domain]) -> None:
        """Add a clause against failed values, and against what else is found to fail with them."""
        integers = [self._integers[number] for number in check.numbers]
        for k, integer in enumerate(integers):
            self._watch()
            whole, value = integer.values, domains[k].min
            sides = Domain.between(whole.min, value), Domain.between(value, whole.max)
            for wider in dict.fromkeys([whole, *(whole & side for side in sides)]):
                if wider != domains[k] and check.refutes([*domains[:k], wider, *domains[k + 1 :]]):
                    domains[k] = wider
                    break
        self._cnf.add(*(-literal for literal in map(Integer.within, integers, domains)))

    def _completed(self, domains: list[Domain]) -> Solution | None:
        with self._model.branch():
            if not self._restrict(domains):
                return None
            left = max(0, self._start + self._seconds - perf_counter())
            return Run(self._workspace, {"time_limit": left}).first()

    def _model_refutes(self, domains: list[Domain]) -> bool:
        with self._model.branch():
            return not self._restrict(domains)

    def _restrict(self, domains: list[Domain]) -> bool:
        engine = self._workspace.engine
        return all(map(engine.restrict, self._integers, domains)) and self._propagate()

    def _propagate(self) -> bool:
        engine = self._workspace.engine
        try:
            engine.watch = self._watch
            return self._model.propagate()
        finally:
            engine.watch = None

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
    """Sums, counts and distinct values are smaller spelt out than as graphs, and learn better."""
    if isinstance(formula, Primitive) and not isinstance(formula, Element):
        return "network"
    only_counts = isinstance(formula, Instance) and counted_sequences(formula.automaton)
    return "parts" if only_counts else "auto"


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
