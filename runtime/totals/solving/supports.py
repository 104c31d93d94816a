"""The labels that lie on a solution of a graph with totals.

Where bit sets over all the totals are cheap, they give the answer. Otherwise each label in doubt
is forced in turn, and a search finds a solution or shows that there is none. That solution is a
witness for many labels, and so are its detours. A search that fails leaves multipliers and blames
totals, and passes with those remove labels wholesale.
"""

from __future__ import annotations

import cython

from ....base import shares
from ....base.limits import limit

if not cython.compiled:
    from ...core.ints import Ints, zeros
    from ...core.native import HIGHEST, flag, i64, label_of, u64
    from ..boxes import Boxes
    from ..compact import Compact
    from ..graph import TotalsGraph
    from ..inline import ABSENT, DOUBTED, INFINITY, PROVED, as_reals, f64
    from ..sums import Sums
    from ..windows import reduced
    from .costs_to_go import CostsToGo
    from .detours import Detours
    from .incumbent import Incumbent
    from .search import CheapestSearch

_CHEAP = 150  # bit sets are used at once if they take no more work than this for each arc
_MANY = 24  # with more totals multipliers are slow to find, so sweeps without them come first


def supports(problem: TotalsGraph) -> tuple[list[tuple[int, ...]] | None, bool]:
    """For each layer the labels kept, or None if there is no solution; and whether that is exact.

    No label of a solution is ever dropped. If the answer is exact, each that is kept has one.
    """
    if not problem.totals or 4 * problem.graph.node_count * problem.totals > limit("graph_size"):
        labels = problem.graph.supported()
        return labels, labels is None or not problem.totals
    graph: Compact = reduced(problem)
    if graph.empty:
        return None, True
    settling: Settling = Settling(graph)
    exact: flag = settling.run()
    labels = graph.listed(settling.verdicts)
    return (labels, bool(exact)) if all(labels) else (None, True)


class Settling:
    """`verdicts` has ABSENT, DOUBTED or PROVED for each label, numbered across layers."""

    graph: Compact
    verdicts: Ints
    prices: Ints
    tracked: list  # the totals of the last bit sets
    blame: Ints
    room: i64
    budget: f64  # what is left for searches
    allowance: f64  # and for bit sets
    wasted: f64  # the work of the searches that have failed since the last bit sets
    seed: u64

    def __init__(self, graph: Compact) -> None:
        self.graph, self.room = graph, limit("graph_size")
        self.budget = self.allowance = shares.SEARCH_WORK.room()
        self.verdicts, self.prices = graph.marked_labels(None), zeros(0)  # all in doubt
        self.tracked, self.blame = [], zeros(graph.totals)

    def run(self) -> flag:
        """Settle as many labels as the budget allows. True if that is all of them."""
        graph: Compact = self.graph
        if not graph.totals:
            return True
        whole: Boxes = self._boxes(list(range(graph.totals)))
        if not self._affords(whole):
            return self._search_all() or self._filter_most()
        # Searches get as much work as the bit sets would take, which at worst doubles it.
        self.budget = whole.work
        if whole.work > _CHEAP * graph.arcs.size and self._search_all():
            return True
        return self._filter(whole)

    def _search_all(self) -> flag:
        """False if the budget runs out. A layer that loses all its labels settles everything."""
        graph: Compact = self.graph
        for layer in range(graph.layers):
            row = self.verdicts.data + graph.first_label.data[layer]
            kept: i64 = 0
            for label in range(graph.labels_in(layer)):
                if row[label] == DOUBTED and not self._settle(layer, label):
                    return False
                kept += row[label] != ABSENT
            if not kept:
                break
        return True

    def _note(self, useful: Ints, verdict: i64) -> flag:
        """Give a verdict on the labels in doubt that a useful arc has. The others are absent."""
        marks: Ints = self.graph.marked_labels(useful)
        for place in range(marks.size):
            if self.verdicts.data[place] == DOUBTED:
                self.verdicts.data[place] = verdict if marks.data[place] else ABSENT
        return True

    def _boxes(self, totals: list) -> Boxes:
        """Boxes of bits, in which the widest total runs along the words."""
        sizes = sorted([(-Boxes(self.graph, [total], 0).size, total) for total in totals])
        return Boxes(self.graph, [total for _, total in sizes], 6)

    def _affords(self, boxes: Boxes) -> flag:
        return boxes.size <= self.room and boxes.work <= self.allowance

    def _filter(self, boxes: Boxes) -> flag:
        self.tracked = boxes.tracked.tolist()
        self.allowance -= boxes.work
        self.wasted = 0
        sums: Sums = Sums(boxes)
        exact: flag = boxes.tracked.size == self.graph.totals
        sums.spread()
        return self._note(sums.useful_arcs(), PROVED if exact else DOUBTED)

    def _by_blame(self) -> list[int]:
        ranked = sorted([(-self.blame.data[total], total) for total in range(self.graph.totals)])
        return [total for _, total in ranked]

    def _filter_most(self) -> flag:
        """The last resort: bit sets over as many totals as fit. True if no doubt is left."""
        chosen: list = []
        for total in self._by_blame()[:32]:
            if self._affords(self._boxes([*chosen, total])):
                chosen.append(total)
        if chosen:
            self._filter(self._boxes(chosen))
        for place in range(self.verdicts.size):
            if self.verdicts.data[place] == DOUBTED:
                return False
        return True

    def _refine(self) -> flag:
        """Once failed searches have cost as much, filter with the most blamed total added."""
        for total in self._by_blame():
            if self.blame.data[total] and total not in self.tracked:
                boxes: Boxes = self._boxes([*self.tracked, total])
                if self._affords(boxes):
                    return boxes.work <= self.wasted and self._filter(boxes)
        return False

    def _settle(self, layer: i64, label: i64) -> flag:
        """Search for a solution with this label. False if the budget ran out first."""
        graph: Compact = self.graph
        self._set_prices(1)
        first = graph.first_label.data
        for other in range(graph.labels_in(layer)):
            as_reals(self.prices.data)[first[layer] + other] = 0 if other == label else INFINITY
        best: Incumbent = self._incumbent()
        search: CheapestSearch = CheapestSearch(best, graph, None)
        if graph.totals > _MANY:
            search.run(2)
        search.ascend()
        search.run(HIGHEST)
        self.budget -= best.work
        if best.cost < INFINITY:
            for k in range(graph.layers):
                self.verdicts.data[first[k] + label_of(best.path.data[k])] = PROVED
            self._take_detours(best.path)
            return True
        for total in search.suspects() + search.table.boxes.tracked.tolist():
            self.blame.data[total] += 1
        if not best.proved():
            return False
        self.verdicts.data[first[layer] + label] = ABSENT
        self.wasted += best.work
        self._generalise(search.plain)
        self._refine()
        return self.budget >= 0

    def _take_detours(self, witness: Ints) -> flag:
        """Prove the labels in doubt for which a small change to a solution will do."""
        graph: Compact = self.graph
        detours: Detours = Detours(graph, witness)
        for layer in range(graph.layers):
            row = self.verdicts.data + graph.first_label.data[layer]
            after: i64 = graph.first_node.data[layer + 1]
            for node in range(graph.first_node.data[layer], after):
                for k in range(graph.first_out.data[node], graph.first_out.data[node + 1]):
                    arc: i64 = graph.arcs.data[k]
                    if row[label_of(arc)] == DOUBTED and detours.solves(node, arc, after):
                        row[label_of(arc)] = PROVED
        self.budget -= 3 * graph.arcs.size + graph.nodes * graph.totals
        return True

    def _set_prices(self, weight: f64) -> flag:
        """Forbid absent labels and favour those in doubt. Noise keeps a search clear of ties."""
        self.prices.resize(self.verdicts.size)
        prices, verdicts = as_reals(self.prices.data), self.verdicts.data
        for place in range(self.verdicts.size):
            self.seed = (self.seed * 1664525 + 1013904223) & 0x7FFFFFFF
            price: f64 = self.seed / 2147483648.0 + (verdicts[place] == PROVED)
            prices[place] = INFINITY if verdicts[place] == ABSENT else weight * price
        return True

    def _incumbent(self) -> Incumbent:
        best: Incumbent = Incumbent(self.graph, INFINITY, self.budget)
        best.any_will_do = True
        best.start(as_reals(self.prices.data), self.graph.first_label, INFINITY)
        best.spend(4 * self.prices.size)
        return best

    def _generalise(self, refuting: CostsToGo) -> flag:
        """The multipliers that refuted a label weigh the totals into one that all solutions keep.
        Remove every label that breaks it: without prices, its arcs have bounds above 0."""
        self._set_prices(0)
        best: Incumbent = self._incumbent()
        table: CostsToGo = CostsToGo(best, Boxes(self.graph, [], 0), refuting, self.room)
        table.fill()
        useful: Ints = table.arc_bounds()
        for k in range(useful.size):
            useful.data[k] = as_reals(useful.data)[k] <= best.threshold
        self.budget -= best.work
        return self._note(useful, DOUBTED)
