"""What a row must obey, as the search sees it: something that finds a cheapest row."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...compiler.costs.cells import Rates
from ...compiler.interfaces import Formula
from ...compiler.queries.cheapest import PricedSequence, Pricer
from ...runtime.core.domain import Domain
from .incidence import Reals


@dataclass(frozen=True, eq=False)
class Rule:
    """What equal calls share. Its graph is built when it is first needed, and so on the clock.

    `rates` are the prices on its results, and what they add to a row's cost is its surcharge.
    """

    formula: Formula | None
    domains: Sequence[Domain]
    sequence: Sequence[int]
    rates: Rates = ()

    @cached_property
    def pricer(self) -> Pricer:
        assert self.formula is not None
        return Pricer(self.formula, self.domains, self.sequence, self.rates)

    @property
    def surcharges(self) -> tuple[float, float, float]:
        """Bounds on the surcharge, and a whole number that divides it, or 0."""
        return self.pricer.surcharges if any(rate.price for rate in self.rates) else (0, 0, 0)

    @cached_property
    def unpriced(self) -> Rule:
        """The same rows, with no surcharge."""
        free = tuple(rate._replace(price=0) for rate in self.rates)
        return self if free == self.rates else replace(self, rates=free)

    def cheapest(self, prices: Reals, deadline: float, quick: bool) -> PricedSequence:
        if self.formula is not None:
            return self.pricer.solve(prices, deadline, quick=quick)
        cost = float(prices.min(axis=1).sum())
        values = prices.argmin(axis=1).tolist() if cost < math.inf else None
        return PricedSequence(values, cost, cost, True, 0.0)


NO_RULE = Rule(None, (), ())
