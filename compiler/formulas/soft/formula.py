"""Soft constraints (slides 34 to 36): the distance to a solution is at most a cost."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence, Set
from functools import cache
from typing import TYPE_CHECKING

from ....base.errors import LimitError
from ....base.memo import memoised_method
from ....base.shares import SMALL_GRAPH
from ....runtime.core.domain import EVERYTHING, Domain, single, union
from ....runtime.graph.paths import NEVER
from ...graph.algebra import with_last_in_place
from ...interfaces import Formula, PostedNetwork, Rejection
from ...ir.outline import NO_VARIABLE, Outline
from ...ir.unrolled import Unrolled
from ...network.fallback import Refiltering
from ...strategy import modestly, narrowed
from .mendings import LeastPrices, Mendings, Offers

if TYPE_CHECKING:
    from ....runtime.engine.engine import Engine

COSTS = Domain.between(0, EVERYTHING.high)


class Distance(ABC):
    """How far an assignment of `formula`'s variables is from a solution."""

    formula: Formula

    @property
    def meaning(self) -> Hashable:
        return self

    @abstractmethod
    def mendings(
        self, domains: Sequence[Domain], most: int, order: Sequence[int] | None
    ) -> Mendings:
        """The ways to mend what lies within `domains`. Those dearer than `most` may be missing."""

    def least(self, domains: Sequence[Domain], prices: range) -> tuple[int, list[LeastPrices]]:
        """The least distance of all, and under each value, as `Mendings.least` tells them."""
        return self.mendings(domains, prices.stop - 1, None).least(prices)


def solutions_within(
    formula: Formula, domains: Sequence[Domain], order: Sequence[int] | None
) -> Outline:
    """The formula's outline; or its graph, where another formula dictates the `order`."""
    if order is None:
        return formula.outline(domains).folded_within(SMALL_GRAPH)
    return Outline.of(formula.unroll(domains, order), domains).folded_within(SMALL_GRAPH)


class Hamming(Distance):
    """The number of `changeable` variables that must change, each to one of `values`."""

    def __init__(self, formula: Formula, changeable: Set[int], values: Domain) -> None:
        self.formula = formula
        self.changeable = changeable
        self.values = values

    @property
    def meaning(self) -> Hashable:
        return Hamming, self.formula.meaning, frozenset(self.changeable), self.values

    def _solutions(self, domains: Sequence[Domain], order: Sequence[int] | None) -> Outline:
        """The outline of the solutions within reach."""
        widened = cache(self.values.__or__)
        reach = [widened(d) if v in self.changeable else d for v, d in enumerate(domains)]
        return self._within(tuple(reach), None if order is None else tuple(order))

    @memoised_method(1)  # a search mostly asks for the same one again
    def _within(self, reach: tuple[Domain, ...], order: tuple[int, ...] | None) -> Outline:
        try:
            return solutions_within(self.formula, reach, order)
        except LimitError as error:
            if self.values != EVERYTHING:
                raise
            hint = "Here a variable may change to any integer: values= narrows that"
            raise type(error)(f"{error}. {hint}", error.limit) from None

    def mendings(
        self, domains: Sequence[Domain], most: int, order: Sequence[int] | None
    ) -> Mendings:
        @cache
        def offers(classes: tuple[Domain, ...], domain: Domain, free: bool) -> tuple[Offers, ...]:
            return tuple(
                ((some & domain, 0),) * bool(some & domain)
                + ((domain, 1),) * bool(free and domain and some & self.values)
                for some in classes
            )

        found = self._solutions(domains, order)
        variables = found.legend.variables
        layers = [
            offers(classes, EVERYTHING if v == NO_VARIABLE else domains[v], v in self.changeable)
            for v, classes in zip(variables, found.legend.classes(), strict=True)
        ]
        return Mendings(found.problem, variables, layers)


class Soft(Formula):
    """The distance reads the first `size` variables, and is at most variable `result`, which is
    the next one or one of those."""

    refilters = True  # `filtered` needs a much smaller graph than `unroll` makes

    def __init__(self, distance: Distance, size: int, result: int) -> None:
        self.distance = distance
        self.size = size
        self.result = result

    @property
    def meaning(self) -> Hashable:
        return Soft, self.distance.meaning, self.size, self.result

    def holds(self, values: Sequence[int]) -> bool:
        cost, own = values[self.result], values[: self.size]
        if cost < 0:
            return False
        if self.distance.formula.holds(own):
            return True
        most = min(cost, NEVER - 1)
        return cost > 0 and self.distance.least(list(map(single, own)), _only(most))[0] <= most

    def why_rejected(self, values: Sequence[int]) -> Rejection:
        return Rejection(f"no solution is within cost = {values[self.result]}")

    def filtered(self, domains: Sequence[Domain]) -> list[Domain] | None:
        """A value stays if its least distance is within the greatest cost."""
        if self.result < self.size:
            return self.unroll(domains).filtered()
        costs = domains[self.result] & COSTS
        if not costs or not all(domains):
            return None
        most = min(costs.high, NEVER - 1)
        least, tables = self.distance.least(domains[: self.size], _only(most))
        if least > most:
            return None
        kept = [union([values for values, price in table if price <= most]) for table in tables]
        return [*kept, costs & Domain.between(least, costs.high)]

    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        costs = domains[self.result] & COSTS
        inner_order = None if order is None else [v for v in order if v < self.size]
        most = min(max(costs.high, 0), NEVER - 1)
        mendings = self.distance.mendings(domains[: self.size], most, inner_order)
        return with_last_in_place(mendings.unrolled(self.result, costs), order)

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        if engine.restrict(variables[self.result], COSTS):
            engine.post(Refiltering(self.holds, variables, self._roughly))
        return PostedNetwork()

    def _roughly(self, domains: Sequence[Domain]) -> Sequence[Domain] | None:
        """A cost of 0 asks for the constraint itself, and is ruled out where that fails."""
        kept = list(domains)
        if 0 in domains[self.result]:
            hard = narrowed(self.distance.formula, domains[: self.size])
            if hard is None:
                kept[self.result] -= single(0)
            elif domains[self.result].high == 0:
                kept[: self.size] = hard
        return modestly(self.filtered, kept) if all(kept) else None


def _only(most: int) -> range:
    """The prices to tell apart, where all that matters is whether one is above `most`."""
    return range(most, most + 1)
