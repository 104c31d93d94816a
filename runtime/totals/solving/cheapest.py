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
    from ..inline import INFINITY, reals_in
    from ..windows import reduced
    from .incumbent import Incumbent
    from .search import CheapestSearch


class Cheapest:
    """A problem made ready for many prices. It keeps nothing from one call to the next."""

    graph: Compact

    def __init__(self, problem: TotalsGraph) -> None:
        self.graph = reduced(problem)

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
        view = memoryview(prices)
        cells: i64 = view.nbytes // 8
        stride: i64 = cells // max(graph.layers, 1)
        if view.format != "d" or not view.c_contiguous:
            raise ValueError("the prices must be a C-contiguous buffer of float64")
        rows: i64 = len(view) if view.ndim == 2 else graph.layers
        if rows != graph.layers or cells != stride * rows or stride < graph.labels:
            raise ValueError(f"the prices must have {graph.layers} rows of {graph.labels} or more")
        if cutoff != cutoff:
            raise ValueError("the cutoff is nan")
        if graph.empty or cutoff == -inf:
            return None, inf, cutoff, True
        best: Incumbent = Incumbent(graph, deadline, work)
        starts: Ints = zeros(graph.layers)
        for layer in range(graph.layers):
            starts.data[layer] = layer * stride
        best.start(reals_in(view), starts, cutoff)
        search: CheapestSearch = CheapestSearch(best, graph, None)
        search.ascend()
        if not search.probe(0 if quick else HIGHEST) and quick:
            search.run(2)
        best.any_will_do = quick
        search.run(2 if quick and cutoff < inf else HIGHEST)
        path = [label_of(best.path.data[layer]) for layer in range(best.path.size)]
        bound = min(best.cost, cutoff) if best.proved() else best.lower_bound()
        return path if best.cost < INFINITY else None, best.cost, bound, bool(best.proved())
