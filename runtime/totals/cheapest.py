"""The cheapest solution of a graph with totals, under prices on the labels.

Multipliers come first, and often settle the matter. Sweeps of growing width then look for better
paths, until one is wide enough to be a proof. Whenever a sweep would cost more than a table that
tracks one more total, that table is made instead. The cost itself is never part of a node.
"""

from __future__ import annotations

from math import inf
from typing import Any

import cython

from ...base.limits import limit

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import HIGHEST, flag, i64, label_of, memcpy
    from .ascent import Ascent
    from .boxes import Boxes
    from .compact import Compact
    from .graph import TotalsGraph
    from .incumbent import Incumbent
    from .inline import INFINITY, f64, fabs, reals_in
    from .sweep import Sweep
    from .table import Table
    from .windows import reduced

TUNE = {"width": 6, "caution": 4.0, "precision": 0.02, "refine": 3.0, "log": 0, "grow": 4}


class Cheapest:
    """A problem made ready for many prices. It keeps nothing from one call to the next."""

    graph: Compact

    def __init__(self, problem: TotalsGraph) -> None:
        self.graph = reduced(problem)

    def solve(
        self, prices: Any, deadline: float = inf, cutoff: float = inf, quick: bool = False
    ) -> tuple[list[int] | None, float, float, bool]:
        """The labels of the cheapest solution, its cost, a lower bound, and whether it is proved.

        `prices` is a C-contiguous buffer of float64, layers by labels, in which inf forbids.
        Solutions that cost `cutoff` or more are ignored: if there is no other, the answer is
        (None, inf, cutoff, True). After `deadline`, a value of time.monotonic(), it is the best so
        far. `quick` stops at the first good solution, or under a cutoff after a short try.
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
        best: Incumbent = Incumbent(graph, deadline, INFINITY)
        best.start(reals_in(view), stride, cutoff)
        search: Search = Search(best)
        if quick:
            search.run(2)
            best.any_will_do = True
        if not quick or cutoff == inf:
            search.run(HIGHEST)
        path = [label_of(best.path.data[layer]) for layer in range(best.path.size)]
        bound = min(best.cost, cutoff) if best.proved() else best.lower_bound()
        return path if best.cost < INFINITY else None, best.cost, bound, bool(best.proved())


class Search:
    """Works on an incumbent until it is finished. `watched` has the totals that misled a sweep."""

    graph: Compact
    best: Incumbent
    table: Table
    ascent: Ascent
    blame: Ints
    watched: list
    room: i64
    width: i64

    def __init__(self, best: Incumbent) -> None:
        self.graph, self.best = best.graph, best
        self.room = limit("graph_size") // 2
        self.blame, self.watched = zeros(self.graph.totals), []
        self.table = Table(best, Boxes(self.graph, [], 0), self.room)
        self.ascent = Ascent(self.table)

    def run(self, sweeps: i64) -> flag:
        """Go on for at most so many sweeps."""
        best: Incumbent = self.best
        if not self.width:
            self.width = TUNE["width"]
            self.ascent.climb(INFINITY, TUNE["precision"] * best.margin)
        if TUNE["log"]:
            print("climbed", self.ascent.master.count, best.work, best.bound, best.cost)
        while sweeps and not best.finished():
            sweeps -= 1
            before: f64 = best.work
            self._sweep(self.width, best.cost == INFINITY and self.width == TUNE["width"])
            spent: f64 = best.work - before
            if TUNE["log"]:
                print("swept", self.width, len(self.watched), spent, best.bound, best.cost)
            self.width = min(TUNE["grow"] * self.width, 1 << 40)
            if sweeps and not best.finished():
                self._refine(TUNE["grow"] * spent)
                self.ascent.climb(spent, 0)
        return True

    def _sweep(self, width: i64, wary: flag) -> flag:
        """Sweep until no total misleads. A `wary` sweep watches them all from the start.

        Where the width does not fit in memory, the sweep is a narrower one that leaves out nothing.
        """
        graph: Compact = self.graph
        while not self.best.finished():
            watched: list = self.table.boxes.tracked.tolist()
            for total in range(graph.totals):
                needed: flag = wary or self.table.multipliers[total] != 0 or total in self.watched
                if needed and total not in watched:
                    watched.append(total)
            sweep: Sweep = Sweep(
                self.table, watched, self.blame, TUNE["caution"] * self.best.spread
            )
            words: i64 = graph.fan * sweep.size
            if width <= self.room // (2 * graph.layers + 4 * words):
                sweep.run(width, False)
            else:
                sweep.run(max(1, self.room // (graph.layers * words)), True)
            if not sweep.misled:
                break
            self.watched += [total for total in range(graph.totals) if self.best.breaks(total)]
        return True

    def _refine(self, work: f64) -> flag:
        """Track the likeliest suspect that fits, if a few passes then take less than `work`."""
        if work < TUNE["refine"] * 12 * self.table.boxes.work and not self.table.tracked:
            return False
        for total in self.suspects():
            boxes: Boxes = Boxes(self.graph, [*self.table.boxes.tracked.tolist(), total], 0)
            if boxes.size > self.room:
                continue
            if TUNE["refine"] * boxes.work > work:
                return False
            table: Table = Table(self.best, boxes, self.room)
            memcpy(table.multipliers, self.table.multipliers, 8 * self.graph.totals)
            self.table, self.ascent = table, Ascent(table)
            self.ascent.climb(work, TUNE["precision"] * self.best.margin)
            self.width = max(TUNE["width"], self.width // 16)
            if TUNE["log"]:
                print("refined", total, boxes.work, self.ascent.master.count, self.best.bound)
            return True
        return False

    def suspects(self) -> list[int]:
        """The untracked totals that have mattered: by the toll of a step, and then by blame."""
        tracked: list = self.table.boxes.tracked.tolist()
        found = []
        for total in range(self.graph.totals):
            toll: f64 = fabs(self.table.multipliers[total]) * self.graph.steps.data[total]
            if total not in tracked and (toll or self.blame.data[total]):
                found.append((-toll, -self.blame.data[total], total))
        return [total for _, _, total in sorted(found)]
