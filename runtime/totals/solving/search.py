"""The search for a cheapest solution: which pass to make next.

Multipliers come first, and often settle the matter. Sweeps of growing width then look for better
paths, until one is wide enough to be a proof. Between sweeps, as in Ibaraki's successive
sublimation, arcs that have become too dear are dropped, and a table tracks one more total if that
is less work than the next sweep. The cost itself is never part of a node.
"""

from __future__ import annotations

from random import Random

import cython

from ....base import shares
from .residues import has_many_ties, raise_bound_by_residues

if not cython.compiled:
    from ...core.ints import Ints, zeros
    from ...core.native import flag, i64
    from ..boxes import Boxes
    from ..compact import Compact
    from ..inline import INFINITY, as_reals, f64, fabs, truncated
    from ..windows import restricted
    from .ascent import Ascent
    from .costs_to_go import CostsToGo
    from .incumbent import Incumbent
    from .sweep import Sweep, select

# These only steer the effort. No answer's cost depends on them.
_NARROWEST = 4  # the width of the first sweep
_GROWTH = 4  # of the width, from one sweep to the next
_KERNELS = (0.1, 0.3)  # the shares of the arcs that are tried first
_TRIES = 3  # the sweeps in a kernel
_STUBBORN = 100  # passes' worth of work in one sweep, after which ties are looked for
_NOISE = 0.1  # that breaks ties, as a share of the margin between prices
_PRECISION = 0.004  # of a first bound, as a share of the margin between prices


class CheapestSearch:
    """Works on an incumbent until it is finished. In a kernel, it starts from an `outer` search."""

    graph: Compact
    best: Incumbent
    plain: CostsToGo  # the table that tracks nothing
    table: CostsToGo
    ascent: Ascent
    guide: Ascent  # the last ascent that settled
    blame: Ints
    watched: list  # the totals that have misled a sweep
    hint: list  # the totals that the last kernel came to track
    room: i64
    width: i64  # of the next sweep
    spent: f64  # on the last sweep
    cleared: flag  # of the arcs with forbidden labels
    gap: f64  # between the plain bound and the threshold, when arcs were last weighed

    def __init__(self, best: Incumbent, graph: Compact, outer: CheapestSearch | None) -> None:
        self.graph, self.best = graph, best
        self.room, self.width, self.gap = shares.COSTS_TO_GO.room(), _NARROWEST, INFINITY
        self.blame, self.watched = zeros(graph.totals), []
        self._adopt(Boxes(graph, [], 0), None if outer is None else outer.plain, 0)
        self.guide = self.ascent if outer is None else outer.guide
        self.hint = [] if outer is None else outer.hint

    def ascend(self) -> flag:
        """Find the first multipliers. Where they are slow to settle, `run` goes on with them."""
        work: f64 = 20 * self.ascent.master.size * self.ascent.step_work()
        self.ascent.climb(work, _PRECISION * self.best.margin)
        return True

    def _adopt(self, boxes: Boxes, model: CostsToGo | None, work: f64) -> flag:
        """Go on with a new table, and spend some work on bettering the model's multipliers."""
        self.table = CostsToGo(self.best, boxes, model, self.room)
        if not self.table.tracked:
            self.plain = self.table
        self.ascent = Ascent(self.table, model is not None)
        self.ascent.climb(work, _PRECISION * self.best.margin)
        return True

    def probe(self, sweeps: i64) -> flag:
        """Try kernels: the graphs of the arcs with the least bounds. False if none has a path.

        A kernel's windows are narrow, so its sweeps see early what they cannot mend cheaply. One
        that proves to hold all that is still wanted gets `sweeps` more.
        """
        best: Incumbent = self.best
        if best.finished() or not self.ascent.settled:
            return False
        bounds: Ints = self.plain.arc_bounds()
        last: i64 = bounds.size
        tried: flag = False
        for share in _KERNELS:
            cap: f64 = min(_quantile(bounds, share) + 1e-6 * best.margin, best.threshold)
            dropped: Ints = _above(bounds, cap)
            if best.finished() or not 0 < dropped.size < last:
                continue
            last = dropped.size
            known: f64 = best.bound
            kernel: Compact = self._without(dropped)
            if not kernel.empty:
                inner: CheapestSearch = CheapestSearch(best, kernel, self)
                inner.run(_TRIES)
                inner.run(sweeps if best.threshold <= cap else 0)
                self.hint, tried = inner.table.boxes.tracked.tolist(), True
            if best.threshold <= cap:
                break
            # The bound is now the kernel's, and a path that leaves it costs more than the cap.
            best.bound = max(known, min(best.bound, cap))
        return tried

    def _without(self, dropped: Ints) -> Compact:
        """The graph less some arcs. If no solution is left, the bound says so."""
        graph: Compact = restricted(self.graph, dropped)
        self.best.spend(3 * self.graph.arcs.size + graph.arcs.size * (10 + 4 * graph.totals))
        if graph.empty:
            self.best.bound = INFINITY
        return graph

    def run(self, sweeps: i64) -> flag:
        """Go on for at most so many sweeps."""
        best: Incumbent = self.best
        for _ in range(sweeps):
            if not best.finished():
                self._restrict()
            if not self.guide.settled:
                self.ascent.climb(_GROWTH * self.spent, _PRECISION * best.margin)
            if self.guide.settled and not best.finished() and not self._refine():
                self.ascent.climb(1.5 * self.spent, 0)
            if best.finished():
                break
            before: f64 = best.work
            self._sweep()
            self.spent = best.work - before + 1
            self.width = min(_GROWTH * self.width, 1 << 40)
            stubborn: flag = self.spent > _STUBBORN * self.graph.arcs.size + 1e5
            if stubborn and self.guide.settled and not (best.finished() or best.any_will_do):
                _face_ties(self)
        return True

    def _sweep(self) -> flag:
        """Sweep until no total misleads. Where the width does not fit in memory, the sweep is a
        narrower one that leaves out nothing."""
        graph: Compact = self.graph
        if self.ascent.settled:
            self.guide = self.ascent
        drift: Ints = self.ascent.drift(self.guide)
        while not self.best.finished():
            sweep: Sweep = Sweep(self.table, self._to_watch(), self.blame, drift)
            words: i64 = graph.fan * sweep.size
            if self.width <= max(_NARROWEST, self.room // (2 * graph.layers + 4 * words)):
                sweep.run(self.width, False)
            else:
                sweep.run(max(1, self.room // (graph.layers * words)), True)
            if not sweep.misled:
                break
            self.watched += [total for total in range(graph.totals) if self.best.breaks(total)]
        return True

    def _to_watch(self) -> list[int]:
        """The first sweep is there to find a solution, so it watches every total."""
        watched: list = self.table.boxes.tracked.tolist()
        for total in range(self.graph.totals):
            needed: flag = not self.spent or self.table.multipliers[total] != 0
            if (needed or total in self.watched) and total not in watched:
                watched.append(total)
        return watched

    def _restrict(self) -> flag:
        """Once the gap has shrunk, go on without the arcs that are too dear, if they are many.

        Where a sweep has found nothing, a few will do: the windows know of no forbidden label.
        """
        best: Incumbent = self.best
        gap: f64 = best.threshold - self.plain.values[0] - self.plain.offset
        lost: flag = self.spent > 0 and best.cost == INFINITY and not self.cleared
        enough: f64 = min(0.7 * self.gap, best.spread * (self.graph.layers // 4 + 2))
        if not lost and (gap > enough or not self.guide.settled):
            return False
        self.gap = gap
        dear: Ints = _above(self.plain.arc_bounds(), best.threshold)
        self.cleared |= lost
        if dear.size <= (0 if lost else 0.3 * self.graph.arcs.size):
            return False
        graph: Compact = self._without(dear)
        if graph.empty:
            return True
        self.graph = graph
        if self.table.tracked:
            self.plain = CostsToGo(best, Boxes(graph, [], 0), self.plain, self.room)
            self.plain.fill()
        boxes: Boxes = Boxes(graph, self.table.boxes.tracked.tolist(), 0)
        return self._adopt(boxes, self.table, 1.5 * self.spent)

    def _refine(self) -> flag:
        """Track the likeliest suspect that fits, if a pass takes well under the next sweep.
        Before the first sweep, take the hint instead."""
        if not self.spent and self.hint:
            boxes: Boxes = Boxes(self.graph, self.hint, 0)
            fits: flag = boxes.size <= self.room and 2 * boxes.work <= self.best.work
            return fits and self._adopt(boxes, self.table, 0)
        for total in self.suspects() if self.spent else ():
            boxes = Boxes(self.graph, [*self.table.boxes.tracked.tolist(), total], 0)
            if boxes.size > self.room:
                continue
            if 2 * boxes.work > _GROWTH * self.spent:
                return False
            self.width = max(_NARROWEST, self.width // (_GROWTH * _GROWTH))
            return self._adopt(boxes, self.table, 1.5 * self.spent)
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


@cython.cfunc
def _face_ties(search: CheapestSearch) -> flag:
    """Among tied labels a sweep chooses blindly, and cannot try them all. So look for a better
    path under prices that a little noise sets apart, and for a bound that ignores their order."""
    best: Incumbent = search.best
    graph: Compact = search.graph
    if not has_many_ties(search.plain):
        return False
    raise_bound_by_residues(search.plain, search.spent)
    if best.finished():
        return True
    chance = Random(search.width)
    prices: Ints = zeros(graph.first_label.data[graph.layers])
    for layer in range(graph.layers):
        row = as_reals(prices.data) + graph.first_label.data[layer]
        for label in range(graph.labels_in(layer)):
            row[label] = best.prices_of(layer)[label] + _NOISE * best.margin * chance.random()
    work: f64 = min(_GROWTH * search.spent, best.budget - best.work)
    noisy: Incumbent = Incumbent(graph, best.deadline, work)
    noisy.start(as_reals(prices.data), graph.first_label, INFINITY)
    inner: CheapestSearch = CheapestSearch(noisy, graph, None)
    inner.ascend()
    inner.probe(_TRIES)
    inner.run(_TRIES)
    best.spend(noisy.work)
    return noisy.cost < INFINITY and best.offer(noisy.path.data)


def _above(bounds: Ints, cap: f64) -> Ints:
    """The places of the reals that exceed a cap."""
    places: Ints = zeros(bounds.size + 1)
    count: i64 = 0
    for k in range(bounds.size):
        places.data[count] = k
        count += as_reals(bounds.data)[k] > cap
    places.size = count
    return places


def _quantile(bounds: Ints, share: f64) -> f64:
    """The real under which that share of a sample lies."""
    sample: Ints = zeros(min(bounds.size, 256))
    for k in range(sample.size):
        sample.data[k] = bounds.data[k * 1_000_003 % bounds.size]
    return select(as_reals(sample.data), sample.size, truncated(share * sample.size))
