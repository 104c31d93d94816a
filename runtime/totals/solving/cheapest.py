"""The cheapest solution of a graph with totals, under prices on the labels."""

from __future__ import annotations

from math import inf
from typing import Any

import cython

if not cython.compiled:
    from ...core.ints import Ints, zeros
    from ...core.native import HIGHEST, i64, label_of
    from ..compact import Compact
    from ..graph import TotalsGraph
    from ..inline import INFINITY, as_reals, f64, reals_in
    from ..windows import reduced
    from .incumbent import Incumbent
    from .search import CheapestSearch


class Cheapest:
    """A problem made ready for many prices. It keeps nothing from one call to the next."""

    graph: Compact
    present: Ints  # 1 for each label that is on an arc

    def __init__(self, problem: TotalsGraph) -> None:
        self.graph = reduced(problem)
        self.present = zeros(0) if self.graph.empty else self.graph.marked_labels(None)

    def solve(
        self,
        prices: Any,
        deadline: float = inf,
        cutoff: float = inf,
        quick: bool = False,
        work: float = inf,
    ) -> tuple[list[int] | None, float, float, bool]:
        """The labels of the cheapest solution, its cost, a lower bound, and whether it is proved.

        `prices` is a C-contiguous buffer of float64, layers by labels, in which inf forbids.
        Solutions that cost `cutoff` or more are ignored: if there is no other, the answer is
        (None, inf, cutoff, True). After `deadline`, a value of time.monotonic(), or so much
        `work`, it is the best so far. `quick` stops at the first good solution, or under a cutoff
        after a short try.
        """
        graph: Compact = self.graph
        if cutoff != cutoff:
            raise ValueError("the cutoff is nan")
        own: Ints = self._own_prices(prices)
        if graph.empty or cutoff == -inf:
            return None, inf, cutoff, True
        best: Incumbent = Incumbent(graph, deadline, work)
        best.start(as_reals(own.data), graph.first_label, cutoff)
        search: CheapestSearch = CheapestSearch(best, graph, None)
        search.ascend()
        if not search.probe(0 if quick else HIGHEST) and quick:
            search.run(2)
        best.any_will_do = quick
        search.run(2 if quick and cutoff < inf else HIGHEST)
        path = [label_of(best.path.data[layer]) for layer in range(best.path.size)]
        bound = min(best.cost, cutoff) if best.proved() else best.lower_bound()
        return path if best.cost < INFINITY else None, best.cost, bound, bool(best.proved())

    def hopeful(self, prices: Any, most: f64, deadline: float = inf) -> list[tuple[int, ...]]:
        """For each layer, the labels that the multipliers allow a solution which costs at `most`.
        There must be one."""
        graph: Compact = self.graph
        own: Ints = self._own_prices(prices)
        best: Incumbent = Incumbent(graph, deadline, inf)
        best.start(as_reals(own.data), graph.first_label, inf)
        search: CheapestSearch = CheapestSearch(best, graph, None)
        search.ascend()
        useful: Ints = search.plain.arc_bounds()
        for k in range(useful.size):
            useful.data[k] = as_reals(useful.data)[k] <= most
        return graph.listed(graph.marked_labels(useful))

    def _own_prices(self, prices: Any) -> Ints:
        """A real for each label. One that is on no arc is forbidden, so that it steers nothing."""
        graph: Compact = self.graph
        view = memoryview(prices)
        cells: i64 = view.nbytes // 8
        stride: i64 = cells // max(graph.layers, 1)
        if view.format != "d" or not view.c_contiguous:
            raise ValueError("the prices must be a C-contiguous buffer of float64")
        rows: i64 = len(view) if view.ndim == 2 else graph.layers
        if rows != graph.layers or cells != stride * rows or stride < graph.labels:
            raise ValueError(f"the prices must have {graph.layers} rows of {graph.labels} or more")
        own: Ints = zeros(self.present.size)
        for layer in range(0 if graph.empty else graph.layers):
            first: i64 = graph.first_label.data[layer]
            for label in range(graph.labels_in(layer)):
                price: f64 = reals_in(view)[layer * stride + label]
                present: i64 = self.present.data[first + label]
                as_reals(own.data)[first + label] = price if present else INFINITY
        return own
