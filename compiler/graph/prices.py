"""A graph of all the ways to mend a sequence, each at its price (slides 35 and 36)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from ...runtime.core.domain import EMPTY, Domain, union
from ...runtime.core.partition import classes_within, partition
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import minimised
from ...runtime.graph.paths import NEVER, budgeted, cheapest_around
from ...runtime.graph.product import projected
from ..ir.unrolled import Unrolled
from .algebra import extended

HIDDEN = -1  # in place of a variable, for a layer that only charges a price

# Values of a layer's variable, none of them empty, each with the price of a label for them.
Offers = tuple[tuple[Domain, int], ...]

# Disjoint values of a variable, each with the least price of a path that gives it one of them.
LeastPrices = list[tuple[Domain, int]]


@dataclass(frozen=True)
class MendingGraph:
    """Layer i reads `variables[i]`, and its label k can be taken on any of `offers[i][k]`.

    `endings` has the price of stopping at each node of the last column, or NEVER.
    """

    graph: LayeredGraph
    variables: Sequence[int]
    offers: Sequence[tuple[Offers, ...]]
    endings: list[int]

    def prices(self) -> list[list[int]]:
        @cache
        def cheapest(layer: tuple[Offers, ...]) -> list[int]:
            return [min((price for _, price in offers), default=NEVER) for offers in layer]

        return list(map(cheapest, self.offers))

    def least(self) -> tuple[int, list[LeastPrices]]:
        """The least price of all, and a table for each variable."""
        least, around = cheapest_around(self.graph, self.prices(), self.endings)
        table = cache(_table)
        layers = zip(self.variables, self.offers, around, strict=True)
        tables = {v: table(offers, tuple(rest)) for v, offers, rest in layers if v != HIDDEN}
        return least, [tables[variable] for variable in range(len(tables))]

    def unrolled(self, variable: int, costs: Domain) -> Unrolled:
        """The graph with a last layer for `variable`: any of `costs` that covers the price."""
        layers = list(map(cache(_relabelled), self.offers))
        most = min(costs.high, NEVER - 1) if costs else -1
        graph, totals = budgeted(self.graph, [offers for _, offers in layers], self.endings, most)
        steps = sorted({total for total in totals if total <= most})
        ends = zip(steps, [*(step - 1 for step in steps[1:]), costs.high], strict=False)
        classes = [some for low, high in ends if (some := costs & Domain.between(low, high))]
        arcs = [
            (node, label)
            for node, total in enumerate(totals)
            for label, some in enumerate(classes)
            if total <= min(some.low, most)
        ]
        body = Unrolled(graph, self.variables, [classes for classes, _ in layers], False)
        whole = extended(body, variable, classes, arcs)
        hidden = {layer for layer, v in enumerate(whole.variables) if v == HIDDEN}
        graph = projected(whole.graph, hidden) if hidden else whole.graph
        shown = [some for layer, some in enumerate(whole.classes) if layer not in hidden]
        return Unrolled(minimised(graph), [v for v in whole.variables if v != HIDDEN], shown, False)


def free_endings(graph: LayeredGraph) -> list[int]:
    endings = [NEVER] * graph.width(graph.layers)
    for node in graph.accepted():
        endings[node] = 0
    return endings


def _table(layer: tuple[Offers, ...], around: tuple[int, ...]) -> LeastPrices:
    by_total: dict[int, list[Domain]] = {}
    for offers, rest in zip(layer, around, strict=True):
        for values, price in offers if rest < NEVER else ():
            by_total.setdefault(rest + price, []).append(values)
    table, covered = [], EMPTY
    for total in sorted(by_total):
        if values := union(by_total[total]) - covered:
            table.append((values, total))
            covered |= values
    return table


def _relabelled(layer: tuple[Offers, ...]) -> tuple[list[Domain], list[list[tuple[int, int]]]]:
    """Disjoint classes, and for each old label the (class, least price) pairs that it offers."""
    sets = list(dict.fromkeys(values for offers in layer for values, _ in offers))
    classes = partition(sets)
    within = classes_within(sets, classes)
    relabelled = []
    for offers in layer:
        dearest_first = sorted(offers, key=lambda offer: -offer[1])
        prices = {label: price for values, price in dearest_first for label in within[values]}
        relabelled.append(list(prices.items()))
    return list(classes.values()), relabelled
