"""The cost-regular constraint: a formula holds, and its values' costs add up to a total."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import cache, partial
from itertools import chain, count
from math import gcd
from typing import TYPE_CHECKING

from ...base.shares import RESULT_VALUES, first_that_fits
from ...runtime.core.domain import EVERYTHING, Domain, single, union
from ...runtime.costs.offers import Offers, charged
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import minimised
from ...runtime.propagators.cost_regular import CostRegular
from ...runtime.totals.graph import OPEN
from ..graph.algebra import extended, with_last_in_place
from ..interfaces import Formula, PostedNetwork, Rejection
from ..ir import outline as outlines
from ..ir.outline import NO_VARIABLE, Charges, Legend, Outline
from ..ir.unrolled import Unrolled
from ..strategy import best_outline, post

if TYPE_CHECKING:
    from ...runtime.engine.engine import Engine

# Disjoint sets of values, each with its cost. A value in none of them is forbidden.
Tariff = tuple[tuple[Domain, int], ...]

_FREE: Tariff = ((EVERYTHING, 0),)


class CostSum(Formula):
    """`inner` has the first `size` variables, some of which have `tariffs`. Their costs add up to
    variable `result`, which is the next one or one of those."""

    def __init__(
        self, inner: Formula, tariffs: Mapping[int, Tariff], size: int, result: int
    ) -> None:
        self.inner, self.tariffs, self.size, self.result = inner, tariffs, size, result

    @property
    def meaning(self) -> Hashable:
        return CostSum, self.inner.meaning, tuple(self.tariffs.items()), self.size, self.result

    def implied(self) -> Sequence[tuple[Formula, Sequence[int]]]:
        return [(self.inner, range(self.size))]

    def total(self, values: Sequence[int]) -> int | None:
        """The sum of the costs, or None if a value is forbidden."""
        paid = [
            cost
            for variable, tariff in self.tariffs.items()
            for some, cost in tariff
            if values[variable] in some
        ]
        return sum(paid) if len(paid) == len(self.tariffs) else None

    def holds(self, values: Sequence[int]) -> bool:
        return self.total(values) == values[self.result] and self.inner.holds(values[: self.size])

    def why_rejected(self, values: Sequence[int]) -> Rejection | None:
        if not self.inner.holds(values[: self.size]):
            return self.inner.why_rejected(values[: self.size])
        if (paid := self.total(values)) is None:
            return Rejection("a value has the cost inf, which forbids it")
        return Rejection(f"the costs add up to {paid}, but total = {values[self.result]}")

    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        own, totals = self._allowed(domains), domains[self.result]
        inner = self.inner.unroll(
            own, None if order is None else [v for v in order if v < self.size]
        )
        layers = self._offers(Legend(inner.variables, inner.classes, own))
        graph, ends = charged(Offers(minimised(inner.graph), layers), totals.low, totals.high)
        classes = list(map(cache(_values_offered), layers))
        sums = sorted({paid for _, paid in ends if paid in totals})
        labels = {paid: label for label, paid in enumerate(sums)}
        arcs = [(node, labels[paid]) for node, paid in ends if paid in labels]
        body = Unrolled(graph, inner.variables, classes, inner.deterministic)
        return with_last_in_place(extended(body, self.result, list(map(single, sums)), arcs), order)

    def outline(self, domains: Sequence[Domain]) -> Outline:
        unrolled = partial(Formula.outline, self, domains)
        return first_that_fits(partial(self._with_a_total, domains), last=unrolled)

    def _with_a_total(self, domains: Sequence[Domain]) -> Outline | None:
        """The costs are one more total. A last layer takes the result off it, which must leave 0.

        None where the inner formula reads the result, or the sums are too many to list.
        """
        if self.result < self.size:
            return None
        own = self._allowed(domains)
        inner = self.inner.outline(own)
        layers = self._offers(inner.legend)
        sums = _sums_within(layers, domains[self.result])
        if sums is None:
            return None
        charges = [*map(cache(_charges), layers), (tuple((k, -s) for k, s in enumerate(sums)),)]
        problem = outlines.charged(outlines.lengthened(inner.problem, 1), charges, (0, 0))
        letters = [*map(cache(_values_offered), layers), list(map(single, sums))]
        within = [*inner.legend.domains, domains[self.result]]
        legend = Legend([*inner.legend.variables, self.result], letters, within)
        return Outline(problem, legend, inner.unambiguous)

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        own = self._allowed(engine.domains(variables))
        graph, legend, is_exact = self._graph_without_sums(own)
        layers = self._offers(legend)
        read = [NO_VARIABLE if v == NO_VARIABLE else variables[v] for v in legend.variables]
        for variable, layer in zip(read, layers, strict=True):
            if variable != NO_VARIABLE and not engine.restrict(
                variable, union(_values_offered(layer))
            ):
                return PostedNetwork()
        if not is_exact:
            post(self.inner, engine, variables[: self.size], "auto")
        engine.post(CostRegular(Offers(graph, layers), read, variables[self.result]))
        return PostedNetwork()

    def _graph_without_sums(self, domains: Sequence[Domain]) -> tuple[LayeredGraph, Legend, bool]:
        """The inner formula's graph and True, or else that of a relaxation and False."""
        found, too_large = best_outline(self.inner, domains)
        return first_that_fits(
            lambda: None if too_large else (minimised(found.exact), found.legend, True),
            last=lambda: (found.relaxed, found.legend, False),
        )

    def _allowed(self, domains: Sequence[Domain]) -> list[Domain]:
        """The domains of the inner formula, without the forbidden values."""
        kept = list(domains[: self.size])
        for variable, tariff in self.tariffs.items():
            kept[variable] &= union([some for some, _ in tariff])
        return kept

    def _offers(self, legend: Legend) -> list[tuple[Tariff, ...]]:
        """For each layer and label, its values by cost."""

        @cache
        def split(
            letters: tuple[Domain, ...], domain: Domain, tariff: Tariff
        ) -> tuple[Tariff, ...]:
            return tuple(
                tuple((common, cost) for some, cost in tariff if (common := some & letter & domain))
                for letter in letters
            )

        return [
            (_FREE,)
            if variable == NO_VARIABLE
            else split(tuple(letters), legend.domains[variable], self.tariffs.get(variable, _FREE))
            for variable, letters in zip(legend.variables, legend.letters, strict=True)
        ]


def _values_offered(layer: tuple[Tariff, ...]) -> list[Domain]:
    return [values for offers in layer for values, _ in offers]


def _charges(layer: tuple[Tariff, ...]) -> Charges:
    """The labels are those of `_values_offered`."""
    labels = count()
    return tuple(tuple((next(labels), cost) for _, cost in offers) for offers in layer)


def _sums_within(layers: Sequence[tuple[Tariff, ...]], allowed: Domain) -> list[int] | None:
    """Every allowed sum that a cost from each layer might make. None if they are too many."""
    low = high = unit = size = 0
    for layer, times in Counter(layers).items():
        costs = [cost for offers in layer for _, cost in offers] or [0]
        low, high = low + times * min(costs), high + times * max(costs)
        unit = gcd(unit, *(cost - costs[0] for cost in costs))
        size += times * max(map(abs, costs))
    if 4 * size >= OPEN:
        return None
    unit = unit or 1
    runs = (allowed & Domain.between(low, high)).intervals
    sums = [range(first + (low - first) % unit, last + 1, unit) for first, last in runs]
    return list(chain(*sums)) if sum(map(len, sums)) <= RESULT_VALUES.room() else None
