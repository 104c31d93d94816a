"""A graph of all the ways to mend a sequence, each at its price (slides 35 and 36)."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from math import inf

from ....base.limits import exceeded
from ....base.shares import SEARCH_WORK, first_that_fits
from ....runtime.core.domain import EMPTY, Domain, union
from ....runtime.core.partition import classes_within, partition
from ....runtime.graph.layered import LayeredGraph
from ....runtime.graph.minimise import minimised
from ....runtime.graph.paths import NEVER, budgeted, cheapest_around
from ....runtime.graph.product import projected
from ....runtime.totals.fold import folded
from ....runtime.totals.graph import TotalsGraph
from ....runtime.totals.solving.cheapest import Cheapest
from ....runtime.totals.solving.supports import supports
from ...graph.algebra import extended
from ...ir.outline import NO_VARIABLE, Charges, charged
from ...ir.unrolled import Unrolled

# Values of a layer's variable, none of them empty, each with the price of a label for them.
Offers = tuple[tuple[Domain, int], ...]

# Disjoint values of a variable, each with the least price of a path that gives it one of them.
LeastPrices = list[tuple[Domain, int]]


@dataclass(frozen=True)
class Mendings:
    """Layer i of `problem` reads `variables[i]`, and its label k can be taken on any of
    `offers[i][k]`. A layer that reads NO_VARIABLE only charges a price."""

    problem: TotalsGraph
    variables: Sequence[int]
    offers: Sequence[tuple[Offers, ...]]

    def least(self, prices: range) -> tuple[int, list[LeastPrices]]:
        """The least price of all, and a table for each variable.

        Only the `prices` are told apart: a table may have any lower one for a lower one, up to the
        first of them, and a higher one or none for a higher one.
        """
        search = partial(self._by_search, prices)
        least, tables = first_that_fits(*[search] * bool(self.problem.totals), last=self._by_passes)
        by_variable = dict(zip(self.variables, tables, strict=True))
        by_variable.pop(NO_VARIABLE, None)
        return least, [by_variable[variable] for variable in range(len(by_variable))]

    def _graph(self) -> LayeredGraph:
        return minimised(folded(self.problem)) if self.problem.totals else self.problem.graph

    def _prices(self) -> list[list[int]]:
        @cache
        def cheapest(layer: tuple[Offers, ...]) -> list[int]:
            return [min((price for _, price in offers), default=NEVER) for offers in layer]

        return list(map(cheapest, self.offers))

    def _by_passes(self) -> tuple[int, list[LeastPrices]]:
        """Shortest paths from both ends, with any totals in the nodes."""
        least, around = cheapest_around(self._graph(), self._prices())
        return least, list(map(cache(_table), self.offers, map(tuple, around)))

    def _by_search(self, prices: range) -> tuple[int, list[LeastPrices]]:
        """A cheapest solution prices the values that it offers. For the others the price is one
        more total, and each bound on it in turn supports some more of them."""
        least, found = self._around_a_cheapest(prices.stop)
        wanted = list(map(cache(_all_offered), self.offers)) if least < NEVER else []
        dearest = sum(map(cache(_dearest), self.offers))
        first = min(max(least, prices.start), dearest)
        for bound in range(first, min(prices.stop, dearest + 1)) if wanted else ():
            doubted = [
                some - _priced_up_to(own, bound) for some, own in zip(wanted, found, strict=True)
            ]
            if bound == first + 2:  # what no price buys would else be sought under every bound
                wanted = doubted = self._supported(doubted, dearest)
            if not any(doubted):
                break
            for own, values in zip(found, self._supported(doubted, bound), strict=True):
                own.append((values, bound))
        return least, [_table((tuple(own),), (0,)) for own in found]

    def _around_a_cheapest(self, cutoff: int) -> tuple[int, list[list[tuple[Domain, int]]]]:
        """The least price, or NEVER from `cutoff` on; and what each layer of that path offers."""
        prices = self._prices()
        stride = max(map(len, prices), default=0) or 1
        slots = array("d", [inf]) * (len(prices) * stride)
        for layer, own in enumerate(prices):
            for label, price in enumerate(own):
                slots[layer * stride + label] = price if price < NEVER else inf
        search = Cheapest(self.problem)
        labels, cost, _, proved = search.solve(slots, cutoff=cutoff, work=SEARCH_WORK.room())
        if not proved:
            raise exceeded("graph_size", "the search for the fewest changes")
        if labels is None:
            return NEVER, [[] for _ in prices]
        return round(cost), [
            [(values, round(cost) - own[label] + price) for values, price in offers[label]]
            for label, own, offers in zip(labels, prices, self.offers, strict=True)
        ]

    def _supported(self, doubted: Sequence[Domain], bound: int) -> list[Domain]:
        """The doubted values of each layer that lie on a path whose price is `bound` at most."""
        if not any(doubted):
            return list(doubted)
        layers = list(map(cache(partial(_by_doubt, bound)), self.offers, doubted))
        labels, exact = supports(charged(self.problem, [one for _, one in layers], (0, bound)))
        if not exact:
            raise exceeded("graph_size", "the search for the values of the soft constraint")
        if labels is None:
            return [EMPTY] * len(layers)
        return [
            union([sets[k] for k in own]) for (sets, _), own in zip(layers, labels, strict=True)
        ]

    def unrolled(self, variable: int, costs: Domain) -> Unrolled:
        """The graph with a last layer for `variable`: any of `costs` that covers the price."""
        layers = list(map(cache(_relabelled), self.offers))
        most = min(costs.high, NEVER - 1) if costs else -1
        graph, totals = budgeted(self._graph(), [offers for _, offers in layers], most)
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
        hidden = {layer for layer, v in enumerate(whole.variables) if v == NO_VARIABLE}
        graph = projected(whole.graph, hidden) if hidden else whole.graph
        shown = [some for layer, some in enumerate(whole.classes) if layer not in hidden]
        variables = [v for v in whole.variables if v != NO_VARIABLE]
        return Unrolled(minimised(graph), variables, shown, False)


def _all_offered(layer: tuple[Offers, ...]) -> Domain:
    return union([values for offers in layer for values, _ in offers])


def _dearest(layer: tuple[Offers, ...]) -> int:
    return max((price for offers in layer for _, price in offers), default=0)


def _priced_up_to(offers: Sequence[tuple[Domain, int]], bound: int) -> Domain:
    return union([values for values, price in offers if price <= bound])


def _by_doubt(
    bound: int, layer: tuple[Offers, ...], doubted: Domain
) -> tuple[list[Domain], Charges]:
    """A label for each set of doubted values that is offered, and the charges under those labels.

    The offers that have none share one label, so that no search is spent on telling them apart.
    """
    labels: dict[Domain, int] = {}
    charges = []
    for offers in layer:
        least: dict[int, int] = {}
        for values, price in offers:
            if price <= bound:
                label = labels.setdefault(values & doubted, len(labels))
                least[label] = min(price, least.get(label, price))
        charges.append(tuple(least.items()))
    return list(labels), tuple(charges)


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
