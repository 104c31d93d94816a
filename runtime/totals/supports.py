"""The labels that lie on a solution of a graph with totals.

Where bit sets over all the totals are cheap, they give the answer. Otherwise each label in doubt
is forced in turn, and a search finds a solution or shows that there is none. That solution is a
witness for many labels. Searches that fail blame totals, and bit sets over those then remove
labels wholesale.
"""

from __future__ import annotations

import cython

from ...base.limits import limit

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import HIGHEST, flag, i64, label_of, u64
    from .boxes import Boxes
    from .cheapest import Search
    from .compact import Compact
    from .graph import TotalsGraph
    from .incumbent import Incumbent
    from .inline import ABSENT, DOUBTED, INFINITY, PROVED, as_reals, f64
    from .sums import Sums
    from .windows import reduced

_PATIENCE = 200  # the work allowed for each unit of the limit graph_size
_CHEAP = 150  # bit sets are used at once if they take no more work than this for each arc
STATS = {}


def supports(problem: TotalsGraph) -> tuple[list[tuple[int, ...]] | None, bool]:
    """For each layer the labels kept, or None if there is no solution; and whether that is exact.

    No label of a solution is ever dropped. If the answer is exact, each that is kept has one.
    """
    if not problem.totals or problem.graph.node_count * problem.totals > limit("graph_size"):
        labels = problem.graph.supported()
        return labels, labels is None or not problem.totals
    graph: Compact = reduced(problem)
    if graph.empty:
        return None, True
    settling: Settling = Settling(graph)
    exact: flag = settling.run()
    labels = settling.labels()
    return (labels, bool(exact)) if all(labels) else (None, True)


class Settling:
    """`verdicts` has a row for each layer, in which each label is ABSENT, DOUBTED or PROVED."""

    graph: Compact
    verdicts: Ints
    prices: Ints
    tracked: list  # the totals of the last bit sets
    blame: Ints
    room: i64
    budget: f64
    wasted: f64  # the work of the searches that have failed since the last bit sets
    seed: u64

    def __init__(self, graph: Compact) -> None:
        self.graph, self.room = graph, limit("graph_size")
        self.budget = _PATIENCE * limit("graph_size")
        self.verdicts, self.prices = zeros(graph.layers * graph.labels), zeros(0)
        self.tracked, self.blame = [], zeros(graph.totals)

    def run(self) -> flag:
        """Settle as many labels as the budget allows. True if that is all of them."""
        graph: Compact = self.graph
        self._note(None, DOUBTED if graph.totals else PROVED)
        if not graph.totals:
            return True
        boxes: Boxes = self._boxes(list(range(graph.totals)))
        if boxes.size <= self.room and boxes.work <= _CHEAP * graph.arcs.size:
            return self._filter(boxes)
        for place in range(self.verdicts.size):
            if self.verdicts.data[place] == DOUBTED:
                if not self._settle(place // graph.labels, place % graph.labels):
                    return False
                self._refine()
        return True

    def labels(self) -> list[tuple[int, ...]]:
        found = []
        for layer in range(self.graph.layers):
            row = self.verdicts.data + layer * self.graph.labels
            found.append(tuple([label for label in range(self.graph.labels) if row[label]]))
        return found

    def _note(self, useful: Ints | None, verdict: i64) -> flag:
        """Give a verdict on the labels of the useful arcs. Others that are in doubt are absent."""
        graph: Compact = self.graph
        met: Ints = zeros(self.verdicts.size)
        for layer in range(graph.layers):
            first: i64 = graph.first_out.data[graph.first_node.data[layer]]
            for k in range(first, graph.first_out.data[graph.first_node.data[layer + 1]]):
                if useful is None or useful.data[k]:
                    met.data[layer * graph.labels + label_of(graph.arcs.data[k])] = verdict
        for place in range(met.size):
            if useful is None or self.verdicts.data[place] == DOUBTED:
                self.verdicts.data[place] = met.data[place]
        return True

    def _boxes(self, totals: list) -> Boxes:
        """Boxes of bits, in which the widest total runs along the words."""
        sizes = sorted([(-Boxes(self.graph, [total], 0).size, total) for total in totals])
        return Boxes(self.graph, [total for _, total in sizes], 6)

    def _filter(self, boxes: Boxes) -> flag:
        self.tracked = boxes.tracked.tolist()
        self.budget -= 2 * boxes.work
        self.wasted = 0
        STATS["filters"] = STATS.get("filters", 0) + 1
        sums: Sums = Sums(boxes)
        exact: flag = boxes.tracked.size == self.graph.totals
        return self._note(sums.useful_arcs(), PROVED if exact else DOUBTED)

    def _settle(self, layer: i64, label: i64) -> flag:
        """Search for a solution with this label. False if the budget ran out first."""
        graph: Compact = self.graph
        self._set_prices(layer, label)
        best: Incumbent = Incumbent(graph, INFINITY, self.budget)
        best.any_will_do = True
        best.start(as_reals(self.prices.data), graph.labels, INFINITY)
        search: Search = Search(best)
        search.run(HIGHEST)
        self.budget -= best.work
        STATS["searches"] = STATS.get("searches", 0) + 1
        if best.cost < INFINITY:
            for k in range(graph.layers):
                self.verdicts.data[k * graph.labels + label_of(best.path.data[k])] = PROVED
            return True
        if not best.proved():
            return False
        STATS["failures"] = STATS.get("failures", 0) + 1
        self.verdicts.data[layer * graph.labels + label] = ABSENT
        self.wasted += best.work
        for total in search.suspects() + search.table.boxes.tracked.tolist():
            self.blame.data[total] += 1
        return True

    def _set_prices(self, layer: i64, label: i64) -> flag:
        """Force a label, and favour the others in doubt. Noise keeps the search clear of ties."""
        self.prices.resize(self.verdicts.size)
        prices, verdicts = as_reals(self.prices.data), self.verdicts.data
        for place in range(self.verdicts.size):
            self.seed = (self.seed * 1664525 + 1013904223) & 0x7FFFFFFF
            prices[place] = self.seed / 2147483648.0 + (verdicts[place] == PROVED)
            if verdicts[place] == ABSENT:
                prices[place] = INFINITY
        for other in range(self.graph.labels):
            prices[layer * self.graph.labels + other] = 0 if other == label else INFINITY
        return True

    def _refine(self) -> flag:
        """Once failed searches have cost as much, filter with the most blamed total added."""
        if not self.wasted:
            return False
        blamed = [(-self.blame.data[t], t) for t in range(self.graph.totals) if self.blame.data[t]]
        for _, total in sorted(blamed):
            if total not in self.tracked:
                boxes: Boxes = self._boxes([*self.tracked, total])
                if boxes.size <= self.room:
                    return 2 * boxes.work <= min(self.wasted, self.budget) and self._filter(boxes)
        return False
