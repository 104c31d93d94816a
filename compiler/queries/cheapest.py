"""The pricing problem of column generation: the cheapest sequence, under ever new costs."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial
from math import gcd, inf
from typing import NamedTuple

import numpy as np

from ...base.errors import LimitError
from ...base.memo import memoised_method
from ...base.shares import SMALL_GRAPH, within
from ...runtime.core.domain import Domain
from ...runtime.costs.weighted import WeightedGraph
from ...runtime.totals.fold import folded
from ..costs.cells import Array, Block, Costs, Rates
from ..interfaces import Formula
from .priceable import Priceable
from .rates import extent, settled

_PASSES_OF_A_SEARCH = 45  # over the graph with its totals beside it, as measured on rosters


class PricedSequence(NamedTuple):
    """`values` are those of the sequence, or None, and `cost` is then inf. No solution costs less
    than `bound`. `optimal` says that none is cheaper, or under a cutoff that there is none.
    `surcharge` is the part of the cost that comes from the rates."""

    values: list[int] | None
    cost: float
    bound: float
    optimal: bool
    surcharge: float = 0.0


class Pricer:
    """The pricing problem of one sequence. It keeps nothing from one `solve` to the next."""

    def __init__(
        self,
        formula: Formula,
        domains: Sequence[Domain],
        sequence_variables: Sequence[int],
        rates: Rates = (),
    ) -> None:
        self._variables = tuple(sequence_variables)
        self._places = np.array(self._variables, np.int64)
        self._repeats = len(set(self._variables)) < len(self._variables)
        self._rates = rates
        rated = [rate.variable for rate in rates if rate.variable not in self._variables]
        idle = set(range(len(domains))).difference(self._variables, rated)
        self._priceable = Priceable(formula, domains, rated, idle)

    def solve(
        self, costs: Array, deadline: float = inf, cutoff: float = inf, quick: bool = False
    ) -> PricedSequence:
        """`costs` is a float64 array of positions by values. inf forbids a value, and one that has
        no column costs 0. Solutions that cost `cutoff` or more are ignored. After `deadline`, a
        value of time.monotonic(), the answer is the best so far. `quick` stops at a good one."""
        if weighted := self._weighted(costs.shape[1]):
            row, cost, surcharge = weighted.solve(np.ascontiguousarray(costs, np.float64))
            if (cost := cost + surcharge) < cutoff:
                return PricedSequence(row, cost, cost, True, surcharge)
            return PricedSequence(None, inf, cutoff, True)
        table = self._with_rates(costs)
        values, cost, bound, optimal = self._priceable.cheapest(table, deadline, cutoff, quick)
        if values is None:
            return PricedSequence(None, cost, bound, optimal)
        surcharge = float(sum(price * int(values[v]) for v, price, _ in self._rates))
        return PricedSequence(values[self._places].tolist(), cost, bound, optimal, surcharge)

    def surcharge(self, row: Sequence[int]) -> float:
        """The least surcharge of a solution that has this sequence, or inf."""
        width = max((self._priceable.possible[v].high for v in self._variables), default=0) + 1
        found = self.solve(np.where(np.arange(width) == np.c_[row], 0.0, inf))
        return inf if found.values is None else found.surcharge

    @cached_property
    def surcharges(self) -> tuple[float, float, int]:
        """Bounds on every solution's surcharge, and a whole number that divides it, or else 0."""
        least, most, units = 0.0, 0.0, []
        for rate in self._rates:
            low, high, unit = extent(self._priceable, rate)
            least += min(rate.price * low, rate.price * high)
            most += max(rate.price * low, rate.price * high)
            units.append(rate.price * unit)
        whole = self._rates and all(unit == int(unit) for unit in units)
        return least, most, (gcd(*map(int, units)) or 1) if whole else 0

    def _with_rates(self, costs: Array) -> Costs:
        layout = (Block(self._variables, range(costs.shape[1])),)
        table = (Costs.added if self._repeats else Costs.of)(layout, [costs], False)
        return settled(self._priceable, table, self._rates, True)

    @memoised_method(2)
    def _weighted(self, width: int) -> WeightedGraph | None:
        """The whole graph, where one pass over it beats a search with the totals beside it."""
        outline, columns = self._priceable.outline, Domain(range(width))
        positions = {variable: k for k, variable in enumerate(self._variables)}
        plain = not self._repeats and all(rate.variable not in positions for rate in self._rates)
        if self._priceable.too_large or not plain:
            return None
        if any(self._priceable.possible[variable] - columns for variable in positions):
            return None
        share = SMALL_GRAPH._replace(
            most=_PASSES_OF_A_SEARCH * (outline.problem.graph.arc_count + 1000)
        )
        try:
            graph = within(share, partial(folded, outline.problem))()
        except LimitError:
            return None
        free = self._with_rates(np.zeros((len(positions), width)))
        choices = self._priceable.choices(free)
        weights = choices.prices(choices.paid(free)).tolist()
        labels = []
        layers = zip(outline.legend.variables, outline.legend.classes(), weights, strict=True)
        for variable, classes, row in layers:
            cells = [()] * len(row)
            if variable in positions:
                start = positions[variable] * width
                cells = [tuple([start + value for value in one & columns]) for one in classes]
            labels.append(list(zip(row, cells, strict=False)))
        with suppress(LimitError), share.held():
            return WeightedGraph(graph, labels, (len(positions), width))
        return None
