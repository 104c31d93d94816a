"""What a search for the cheapest path knows so far, and what it may still spend."""

from __future__ import annotations

from time import monotonic

import cython

if not cython.compiled:
    from ...core.ints import Ints, zeros
    from ...core.native import check_signals, flag, i64, i64s, label_of, memset
    from ..compact import Compact
    from ..inline import INFINITY, as_reals, ceil, effect_of, f64, f64s, fabs, real, truncated
    from ..windows import common_divisor

_OUTLYING = 1000  # times the usual gap between prices


class Incumbent:
    """The best `path` (an arc for each layer) with its `cost`, and a `bound` under all better.

    Only paths that cost less than `ceiling` are wanted, so whatever has a bound above `threshold`
    is dropped. Whole prices are multiples of `grain`, and the threshold then allows for all
    rounding. Other prices have a grain of 0. A path is then no better unless it saves one part in
    10**10 of the best one's prices, taken without their signs. A bound on a path rounds only that
    path's prices, so a price that neither has changes nothing.
    """

    graph: Compact
    prices: f64s
    starts: Ints  # where each layer's prices start
    grain: f64
    rebates: f64  # no path's negative prices add up to more
    spread: f64  # between a layer's least and greatest price, on average
    margin: f64  # between a layer's least price and the next, on average
    rounding: f64  # the relative error of a sum along a path, at most
    path: Ints
    cost: f64
    bound: f64
    ceiling: f64
    threshold: f64
    sums: Ints  # the totals of the path last offered
    offered: f64  # and its cost
    any_will_do: flag
    deadline: f64
    budget: f64
    work: f64  # in visits of an arc; it is counted, so that it is the same on every run
    next_look: f64
    stopped: flag

    def __init__(self, graph: Compact, deadline: f64, budget: f64) -> None:
        self.graph, self.deadline, self.budget = graph, deadline, budget
        self.path, self.sums = zeros(0), zeros(graph.totals)
        self.cost, self.bound = INFINITY, -INFINITY
        self.rounding = 2.3e-16 * (graph.layers + graph.totals + 4)

    def start(self, prices: f64s, starts: Ints, cutoff: f64) -> flag:
        """Take the prices, which must outlive the search."""
        self.prices, self.starts = prices, starts
        dearest: f64 = self._survey()
        self.grain = self._find_grain()
        if not -1e290 < self.rebates + fabs(dearest) < 1e290:
            raise ValueError("the prices are too large to add up")
        self._lower_ceiling(min(cutoff, dearest + 1e-6 * (fabs(dearest) + self.rebates) + 1))
        return True

    def prices_of(self, layer: i64) -> f64s:
        return self.prices + self.starts.data[layer]

    def _survey(self) -> f64:
        """Measure the prices. Returns a cost that no path exceeds."""
        dearest: f64 = 0
        for layer in range(self.graph.layers):
            row = self.prices_of(layer)
            least, most = INFINITY, -INFINITY
            for label in range(self.graph.labels_in(layer)):
                if not row[label] > -INFINITY:
                    raise ValueError(f"the price of label {label} in layer {layer} is {row[label]}")
                least = min(least, row[label])
                most = max(most, row[label] if row[label] < INFINITY else -INFINITY)
            if least < INFINITY:
                dearest += most
                self.rebates += max(0.0, -least)
        _find_scale(self)
        return dearest

    def _find_grain(self) -> f64:
        grain: i64 = 0
        for layer in range(self.graph.layers):
            for label in range(self.graph.labels_in(layer)):
                price: f64 = self.prices_of(layer)[label]
                if price == INFINITY:
                    continue
                if fabs(price) > 9.1e15 or real(truncated(price)) != price:
                    return 0
                if grain != 1:
                    grain = common_divisor(truncated(price), grain)
        return max(grain, 1)

    def _lower_ceiling(self, ceiling: f64) -> None:
        self.ceiling = ceiling
        size: f64 = fabs(ceiling) + 2 * self.rebates
        if ceiling == -INFINITY:
            self.threshold, self.bound = -1e300, 0
        elif self.grain and size < 1.9e16:
            self.threshold = (ceil(ceiling / self.grain) - 1) * self.grain + self.rounding * size
        else:
            size = 0 if self.path.size else fabs(ceiling)
            for layer in range(self.path.size):
                size += fabs(self.prices_of(layer)[label_of(self.path.data[layer])])
            self.threshold = ceiling - max(1e-10 * size, 1e-300)

    def offer(self, path: i64s) -> flag:
        """Keep a path if it is a solution, and the best so far. True if it is a solution."""
        graph: Compact = self.graph
        totals: i64 = graph.totals
        sums = self.sums.data
        memset(sums, 0, 8 * totals)
        cost: f64 = 0
        for layer in range(graph.layers):
            cost += self.prices_of(layer)[label_of(path[layer])]
            gains = graph.gains.data + effect_of(path[layer]) * totals
            for total in range(totals):
                sums[total] += gains[total]
        self.offered = cost
        self.spend(graph.layers * (totals + 10))
        for total in range(totals):
            if self.breaks(total):
                return False
        if cost < self.ceiling:
            self.cost = cost
            self.path.resize(0)
            self.path.extend(path, graph.layers)
            self._lower_ceiling(cost)
        return True

    def breaks(self, total: i64) -> flag:
        """Whether the path last offered breaks a bound of this total."""
        graph: Compact = self.graph
        return not graph.lows.data[total] <= self.sums.data[total] <= graph.highs.data[total]

    def proved(self) -> flag:
        """Whether no solution costs less than the ceiling."""
        return self.bound > self.threshold

    def finished(self) -> flag:
        return self.stopped or self.proved() or (self.any_will_do and self.cost < INFINITY)

    def lower_bound(self) -> f64:
        """The bound less its rounding error, and then raised to the grain."""
        bound: f64 = self.bound - self.rounding * (fabs(self.bound) + 2 * self.rebates)
        return min(self.ceiling, ceil(bound / self.grain) * self.grain if self.grain else bound)

    def spend(self, work: f64) -> flag:
        """Count work, and now and then look at the clock. True if the search may go on."""
        self.work += work
        if self.work >= self.next_look:
            self.next_look = min(self.work + 50_000, self.budget)
            check_signals()
            late: flag = self.deadline < INFINITY and monotonic() >= self.deadline
            self.stopped = self.stopped or late or self.work > self.budget
        return not self.stopped


@cython.cfunc
def _find_scale(best: Incumbent) -> flag:
    """Set the spread and the margin, which steer the search. A big M or a huge bonus would swamp
    them, so where prices differ by that much, those far from their layer's middle are left out."""
    rows: Ints = zeros(0)
    least_gap: f64 = _measure(best, rows, INFINITY)
    if best.spread < 100 * _OUTLYING * least_gap:
        return False
    gaps = []
    for layer in range(best.graph.layers):
        row = best.prices_of(layer)
        prices = sorted({row[label] for label in range(best.graph.labels_in(layer))} - {INFINITY})
        gaps += [prices[k] - prices[k - 1] for k in range(1, len(prices))]
        rows.push(0)
        as_reals(rows.data)[layer] = prices[(len(prices) - 1) // 2] if prices else 0
    _measure(best, rows, _OUTLYING * best.graph.labels * sorted(gaps)[len(gaps) // 4])
    return True


@cython.cfunc
def _measure(best: Incumbent, middles: Ints, reach: f64) -> f64:
    """Take the prices within `reach` of their layer's middle, if any. Returns a small gap."""
    choices: i64 = 0
    spreads: f64 = 0
    margins: f64 = 0
    least_gap: f64 = INFINITY
    for layer in range(best.graph.layers):
        row = best.prices_of(layer)
        middle: f64 = as_reals(middles.data)[layer] if middles.size else 0
        least, second, most = INFINITY, INFINITY, -INFINITY
        for label in range(best.graph.labels_in(layer)):
            price: f64 = row[label]
            if fabs(price - middle) < reach:
                second = second if price == least else min(second, max(price, least))
                least, most = min(least, price), max(most, price)
        if second < INFINITY:
            spreads += most - least
            margins += second - least
            least_gap = min(
                least_gap, second - least, most - second if most > second else most - least
            )
            choices += 1
    best.spread = spreads / choices if choices else 1
    best.margin = margins / choices if choices else 1
    return least_gap
