"""The formulas that have native propagators of their own: linear, element, channel, distinct."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from ...automata.automaton import Automaton
from ...automata.expressions import COMPARISONS, OPPOSITES
from ...base.errors import overflow
from ...base.limits import DEFAULTS, limits
from ...grammar.parser import parse_specs
from ...runtime.core.domain import EMPTY, EVERYTHING, Domain
from ...runtime.engine.engine import Engine
from ...runtime.propagators import distinct, linear
from ...runtime.propagators import element as indexing
from ..interfaces import Formula, PostedNetwork
from ..ir.unrolled import Unrolled
from ..shortcut import Shortcut, Site
from .instance import Compiled, Instance


class ExactlyPosted(PostedNetwork):
    def is_exact(self) -> bool:
        return True


class _OwnPropagators(Shortcut):
    def post(self, site: Site) -> bool:
        site.formula.attach(site.engine, site.variables)
        return True


class Primitive(Formula):
    """Its propagators are its kernel where they are exact, and its network in any case."""

    @property
    @abstractmethod
    def is_exact(self) -> bool:
        """Whether what `attach` posts is domain consistent."""

    @property
    def wants_graph(self) -> bool:
        """Whether the consistency that was asked for takes the unrolled graph."""
        return False

    @property
    def has_wide_sums(self) -> bool:
        return True

    def shortcuts(self) -> Sequence[Shortcut]:
        return [_OwnPropagators()] if self.is_exact else []

    @abstractmethod
    def attach(self, engine: Engine, variables: Sequence[int]) -> None:
        """Post the native propagators."""

    @abstractmethod
    def instance(self) -> Instance:
        """The same relation, as a spec of primitives.aut."""

    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        # Propagating first bounds what was left unrestricted, and keeps the graph small.
        engine = Engine()
        variables = [engine.new_variable(domain) for domain in domains]
        self.attach(engine, variables)
        if not engine.propagate():
            domains = [EMPTY] * len(variables)
        elif not labelled:
            domains = engine.domains(variables)
        return self.instance().unroll(domains, order, labelled)

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        self.attach(engine, variables)
        return ExactlyPosted() if self.is_exact else PostedNetwork()


@dataclass(frozen=True)
class Linear(Primitive):
    """Variable v has `coefficients[v]`, which may be 0."""

    coefficients: tuple[int, ...]
    relation: str
    constant: int
    consistency: str

    def __post_init__(self) -> None:
        if sum(map(abs, self.coefficients)) > EVERYTHING.max:
            raise overflow("the sum of the sizes of the coefficients")

    def holds(self, values: Sequence[int]) -> bool:
        total = sum(c * value for c, value in zip(self.coefficients, values, strict=True))
        return COMPARISONS[self.relation](total, self.constant)

    @property
    def is_exact(self) -> bool:
        terms = len(self.coefficients) - self.coefficients.count(0)
        return self.relation != "==" or terms <= 1 or self._is_offset()

    @property
    def wants_graph(self) -> bool:
        return self.consistency == "domain"

    @property
    def wants_reified_graph(self) -> bool:
        return self.wants_graph

    def _is_offset(self) -> bool:
        if self.consistency != "domain" or self.relation != "==":
            return False
        sizes = [abs(c) for c in self.coefficients if c]
        return len(sizes) == 2 and sizes[0] == sizes[1]

    def negated(self) -> Linear:
        return replace(self, relation=OPPOSITES[self.relation])

    def attach(self, engine: Engine, variables: Sequence[int], control: int = -1) -> None:
        coefficients, constant = self.coefficients, self.constant
        if 0 in coefficients:
            variables = [v for v, c in zip(variables, coefficients, strict=True) if c]
            coefficients = [c for c in coefficients if c]
        if self.relation in ("==", "!=") and (divisor := math.gcd(*coefficients)) > 1:
            if constant % divisor:
                # No integers make the sum equal, which bounds alone would be slow to find.
                coefficients, variables, constant = (), (), 1
            else:
                coefficients, constant = [c // divisor for c in coefficients], constant // divisor
        if variables and control < 0 and self._is_offset():
            (sign, first), (other_sign, second) = sorted(
                zip(coefficients, variables, strict=True), reverse=True
            )
            engine.post(linear.Offset(first, second, sign == other_sign, sign * constant))
        else:
            engine.post(linear.Linear(coefficients, variables, self.relation, constant, control))

    def post_reified(self, engine: Engine, variables: Sequence[int], holds: int) -> bool:
        if holds in variables:
            # The propagator needs its variables to differ.
            copy = engine.new_variable(Domain([0, 1]), auxiliary=True)
            engine.post(linear.Offset(copy, holds, False, 0))
            holds = copy
        self.attach(engine, variables, holds)
        return True

    def instance(self) -> Instance:
        size = len(self.coefficients)
        arguments = {"coefficients": self.coefficients, "x": range(size)}
        return _instance(
            "linear", size, relation=self.relation, constant=self.constant, **arguments
        )


@dataclass(frozen=True)
class Element(Primitive):
    """The index is variable 0, and the value is variable `value`: 1, or 0 as well."""

    table: tuple[int, ...]
    value: int

    def holds(self, values: Sequence[int]) -> bool:
        return 0 <= values[0] < len(self.table) and self.table[values[0]] == values[self.value]

    @property
    def is_exact(self) -> bool:
        return True

    def attach(self, engine: Engine, variables: Sequence[int]) -> None:
        if self.value:
            engine.post(indexing.Element(variables[0], self.table, variables[1]))
        else:
            engine.restrict(variables[0], Domain([k for k, v in enumerate(self.table) if k == v]))

    def instance(self) -> Instance:
        return _instance("element", self.value + 1, index=0, table=self.table, value=self.value)


@dataclass(frozen=True)
class Distinct(Primitive):
    x: Sequence[int]
    size: int
    consistency: str

    def holds(self, values: Sequence[int]) -> bool:
        return len({values[v] for v in self.x}) == len(self.x)

    @property
    def is_exact(self) -> bool:
        return self.consistency == "domain" or len(self.x) <= 2 or self.size < len(self.x)

    def verdict(self, domains: Sequence[Domain]) -> bool | None:
        """True if the domains are disjoint, False if there is no solution, and otherwise None."""
        engine = Engine()
        variables = [engine.new_variable(domain) for domain in domains]
        replace(self, consistency="domain").attach(engine, variables)
        if not engine.propagate():
            return False
        return _disjoint(domains) or None

    def attach(self, engine: Engine, variables: Sequence[int]) -> None:
        _attach_distinct(engine, [variables[v] for v in self.x], self.consistency)

    def instance(self) -> Instance:
        return _instance("distinct_values", self.size, x=self.x)


@dataclass(frozen=True)
class Channel(Primitive):
    x: Sequence[int]
    y: Sequence[int]
    size: int
    consistency: str

    def holds(self, values: Sequence[int]) -> bool:
        x, y = [values[v] for v in self.x], [values[v] for v in self.y]
        return all(0 <= j < len(y) and y[j] == i for i, j in enumerate(x))

    @property
    def is_exact(self) -> bool:
        return self.consistency == "domain" and self.size == 2 * len(self.x)

    def attach(self, engine: Engine, variables: Sequence[int]) -> None:
        x = [variables[v] for v in self.x]
        engine.post(indexing.Channel(x, [variables[v] for v in self.y]))
        if self.consistency == "domain":
            _attach_distinct(engine, x, "domain")

    def instance(self) -> Instance:
        return _instance("channel", self.size, x=self.x, y=self.y)


def _attach_distinct(engine: Engine, variables: Sequence[int], consistency: str) -> None:
    if len(set(variables)) < len(variables):
        engine.fail()
        return
    engine.post(distinct.DistinctValues(variables))
    if consistency == "bounds":
        engine.post(distinct.DistinctBounds(variables))
    elif consistency == "domain":
        engine.post(distinct.DistinctDomains(variables))


def _disjoint(domains: Sequence[Domain]) -> bool:
    runs = sorted(run for domain in domains for run in domain.intervals)
    return all(before[1] < after[0] for before, after in zip(runs, runs[1:], strict=False))


def _instance(name: str, size: int, **arguments: Any) -> Instance:
    return Instance(_specs()[name], arguments, size)


@cache
def _specs() -> dict[str, Compiled]:
    path = Path(__file__).with_suffix(".aut")
    with limits(**DEFAULTS):  # whichever call comes first, the specs are the same
        specs = parse_specs(path.read_text(encoding="utf-8"), path.name)
    return {name: Compiled(spec) for name, spec in specs.items() if isinstance(spec, Automaton)}
