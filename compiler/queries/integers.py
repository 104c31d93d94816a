"""The cheapest path under integer prices that floats would round.

The native search does the work, once the prices are small: each layer's least price is taken off,
a big M is replaced by one that is just big enough, and labels that are far too dear are forbidden.
Only what is left after all that takes a pass in Python's own integers.
"""

from __future__ import annotations

from itertools import pairwise
from math import inf
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from ...base.errors import LimitError
from ...runtime.graph.layered import LayeredGraph
from ...runtime.totals.fold import folded
from ...runtime.totals.graph import TotalsGraph
from ...runtime.totals.solving.cheapest import Cheapest
from ..costs.cells import EXACT_FLOATS, Array
from ..ir.outline import items_of, with_items

_DOUBT = 1e-9  # is more than the share of a cost by which the search errs in floats


class Path(NamedTuple):
    """The best labels found, a bound on all solutions, and whether no solution is cheaper."""

    labels: list[int] | None
    bound: Any
    optimal: bool


class IntegerSearch(NamedTuple):
    problem: TotalsGraph
    native: Cheapest
    deadline: float

    def solve(self, prices: Array) -> Path:
        """`prices` is an array of Python's integers and inf, layers by labels."""
        floors = prices.min(axis=1, keepdims=True, initial=inf)
        if (floors == inf).any():
            return Path(None, inf, True)
        found = self._from_zero(prices - floors)
        return found._replace(bound=found.bound + sum(floors.ravel()))

    def _from_zero(self, prices: Array) -> Path:
        is_exact = _spread(prices) <= EXACT_FLOATS
        if not is_exact and (found := self._with_a_smaller_unit(prices)):
            return found
        floats = prices.astype(np.float64)
        labels, cost, bound, optimal = self.native.solve(floats, self.deadline)
        bound = max(bound, 0) * (1 if is_exact else 1 - _DOUBT)
        near = Path(labels, int(bound) if bound < inf else inf, optimal)
        if is_exact or not optimal or labels is None or not cost:
            return near
        hopeful = np.zeros(prices.shape, bool)
        layers = self.native.hopeful(floats, cost * (1 + _DOUBT), self.deadline)
        for row, kept in zip(hopeful, layers, strict=True):
            row[list(kept)] = True
        left = np.where(hopeful, prices, inf)
        exact = self.solve(left) if (left != prices).any() else self._in_python(prices)
        return exact if exact.optimal else near._replace(optimal=False)

    def _with_a_smaller_unit(self, prices: Array) -> Path | None:
        """Where each price is some large units and a small rest, any unit that outweighs all the
        rests puts the paths in the same order."""
        allowed = prices < inf
        finite = np.where(allowed, prices, 0)
        steps = pairwise(sorted(set(finite.ravel())))
        for unit in reversed([high for low, high in steps if high > 4 * low]):
            units = (finite + unit // 2) // unit
            rests = np.where(allowed, finite - unit * units, inf)
            if 2 * (enough := _spread(rests) + 1) < unit:
                found = self.solve(rests + enough * units)
                if found.bound == inf:
                    return found
                most = sum(rests.max(axis=1, where=allowed, initial=0))
                paid = max(0, -((most - found.bound) // enough))  # units that every path has
                return found._replace(bound=found.bound + (unit - enough) * paid)
        return None

    def _in_python(self, prices: Array) -> Path:
        try:
            graph = self._graph_of(prices < inf)
        except LimitError as error:
            if self.deadline < inf:  # the caller will take the best so far
                return Path(None, 0, False)
            hint = "Only integer costs this large need that graph: use floats, or a time_limit"
            raise LimitError(f"{error}. {hint}", error.limit) from None
        ways: list[dict[int, tuple[Any, int, int]]] = [dict.fromkeys(graph.accepted(), (0, 0, 0))]
        for layer in reversed(range(graph.layers)):
            if monotonic() >= self.deadline:
                return Path(None, 0, False)
            row, after, before = prices[layer].tolist(), ways[-1], {}
            for source, label, target in graph.layer(layer):
                way = row[label] + after[target][0], label, target
                before[source] = min(way, before.get(source, way))
            ways.append(before)
        labels, node = [], 0
        for column in reversed(ways[1:]):
            _, label, node = column[node]
            labels.append(label)
        return Path(labels, ways[-1][0][0], True)

    def _graph_of(self, allowed: Array) -> LayeredGraph:
        """The paths are the solutions that have only these labels."""
        graph, layers = items_of(self.problem)
        pairs = zip(layers, allowed.tolist(), strict=True)
        kept = [tuple((item,) * row[item[0]] for item in items) for items, row in pairs]
        return folded(with_items(graph, kept, self.problem.bounds))


def _spread(prices: Array) -> int:
    """No two paths differ by more. Every layer has a price of 0."""
    return sum(prices.max(axis=1, where=prices < inf, initial=0) - prices.min(axis=1, initial=0))
