"""The cost-regular constraint: a formula holds, and its values' costs add up to a total."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING

from ...base.errors import LimitError, Overflow
from ...runtime.core.domain import EVERYTHING, Domain, single, union
from ...runtime.costs.offers import Offers, charged
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import minimised
from ...runtime.propagators.cost_regular import CostRegular
from ..costs.reading import Reading
from ..graph.algebra import extended, with_last_in_place
from ..graph.tables.unrolled import NO_VARIABLE
from ..interfaces import Formula, PostedNetwork
from ..ir.unrolled import Unrolled
from ..strategy import post
from .outline import Restriction, outline, rough_outline

if TYPE_CHECKING:
    from ...runtime.engine.engine import Engine

# Disjoint sets of values, each with its cost. A value in none of them is forbidden.
Tariff = tuple[tuple[Domain, int], ...]

_FREE: Tariff = ((EVERYTHING, 0),)


class CostSum(Restriction):
    """`inner` has the first `size` variables, some of which have `tariffs`. Their costs add up to
    variable `result`, which is the next one or one of those."""

    def __init__(
        self, inner: Formula, tariffs: Mapping[int, Tariff], size: int, result: int
    ) -> None:
        self.inner, self.tariffs, self.size, self.result = inner, tariffs, size, result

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
        layers = self._offers(Reading(inner.variables, inner.classes, own))
        graph, ends = charged(Offers(minimised(inner.graph), layers), totals.low, totals.high)
        classes = list(map(cache(_values_offered), layers))
        sums = sorted({paid for _, paid in ends if paid in totals})
        labels = {paid: label for label, paid in enumerate(sums)}
        arcs = [(node, labels[paid]) for node, paid in ends if paid in labels]
        body = Unrolled(graph, inner.variables, classes, inner.deterministic)
        return with_last_in_place(extended(body, self.result, list(map(single, sums)), arcs), order)

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        own = self._allowed(engine.domains(variables))
        graph, reading, is_exact = self._graph_without_sums(own)
        layers = self._offers(reading)
        read = [NO_VARIABLE if v == NO_VARIABLE else variables[v] for v in reading.variables]
        for variable, layer in zip(read, layers, strict=True):
            if variable != NO_VARIABLE and not engine.restrict(
                variable, union(_values_offered(layer))
            ):
                return PostedNetwork()
        if not is_exact:
            post(self.inner, engine, variables[: self.size], "auto")
        engine.post(CostRegular(Offers(graph, layers), read, variables[self.result]))
        return PostedNetwork()

    def _graph_without_sums(self, domains: Sequence[Domain]) -> tuple[LayeredGraph, Reading, bool]:
        """The inner formula's graph and True, or else that of a relaxation and False."""
        found = None
        try:
            found = outline(self.inner, domains)
            return minimised(found.exact), found.reading, True
        except Overflow:
            raise
        except LimitError:
            found = found or rough_outline(self.inner, domains)
            return found.relaxed, found.reading, False

    def _allowed(self, domains: Sequence[Domain]) -> list[Domain]:
        """The domains of the inner formula, without the forbidden values."""
        kept = list(domains[: self.size])
        for variable, tariff in self.tariffs.items():
            kept[variable] &= union([some for some, _ in tariff])
        return kept

    def _offers(self, reading: Reading) -> list[tuple[Tariff, ...]]:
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
            else split(tuple(letters), reading.domains[variable], self.tariffs.get(variable, _FREE))
            for variable, letters in zip(reading.variables, reading.letters, strict=True)
        ]


def _values_offered(layer: tuple[Tariff, ...]) -> list[Domain]:
    return [values for offers in layer for values, _ in offers]
