"""Finding the multipliers that give the best bound: Kelley's cutting planes in a trust region."""

from __future__ import annotations

import cython

from ..graph import OPEN

if not cython.compiled:
    from ...core.ints import Ints, zeros
    from ...core.native import flag, i64, i64s, memcmp, memcpy, memset
    from ..compact import Compact
    from ..inline import INFINITY, as_reals, effect_of, f64, f64s, fabs
    from .costs_to_go import CostsToGo
    from .incumbent import Incumbent
    from .master import Master

_MOST_SIDES = 256  # the master is dense; further bounds get no multiplier


class Ascent:
    """Raises a table's bound, from the multipliers that it has, and offers the paths it meets.

    A side is 2t for the upper bound of total t, and 2t + 1 for its lower bound. `centre` has the
    best multipliers so far, and `value` their bound.
    """

    graph: Compact
    best: Incumbent
    table: CostsToGo
    master: Master
    sides: Ints
    path: Ints
    paths: Ints  # those of the master's columns
    origin: Ints
    storage: Ints
    centre: f64s
    filled: f64s  # the multipliers for which the table was last filled
    excesses: f64s
    value: f64
    radius: f64  # how far from the centre the master may go, in price for each step
    settled: flag  # the master's mix has been as good as was asked for
    converged: flag

    def __init__(self, table: CostsToGo, warm: flag) -> None:
        graph: Compact = table.graph
        self.graph, self.best, self.table = graph, table.best, table
        self.sides = zeros(0)
        tracked: list = table.boxes.tracked.tolist()
        for total in range(graph.totals):
            if total in tracked or self.sides.size >= _MOST_SIDES:
                table.multipliers[total] = 0
                continue
            self.sides.push(2 * total)
            if graph.lows.data[total] > -OPEN:
                self.sides.push(2 * total + 1)
        self.master = Master(self.sides.size)
        self.path, self.origin = zeros(graph.layers), zeros(table.tracked)
        self.paths = zeros(0)
        self.storage = zeros(2 * graph.totals + self.sides.size)
        self.centre = as_reals(self.storage.data)
        self.filled = self.centre + graph.totals
        self.excesses = self.filled + graph.totals
        memcpy(self.centre, table.multipliers, 8 * graph.totals)
        self.radius = min(self.best.spread / 4, 4 * self.best.margin) / (8 if warm else 1)
        self.value = self._evaluate()

    def climb(self, work: f64, precision: f64) -> flag:
        """Go on for about so much work, or until less than `precision` is to be gained.

        Unless the search is finished, the table is left filled for the best multipliers.
        """
        best: Incumbent = self.best
        until: f64 = best.work + work
        if self.master.count == 1 and work < 1.5 * self.master.size * self.step_work():
            return False  # a master gives no good advice before it has a path for each row
        cancelled: f64 = min(best.rebates, 1e3 * best.spread * self.graph.layers)  # no lone bonus
        while not (self.converged or best.finished()) and best.work < until:
            noise: f64 = 1e-12 * (fabs(self.value) + cancelled + best.margin)
            promised: f64 = self._propose(noise / 4) - self.value
            if noise < promised < precision and self.master.confined() and self._widen(4):
                continue
            self.converged = not promised > noise or self.master.count > 60 * self.master.size
            if self.converged or promised < precision:
                self.settled = True
                break
            self._judge(self._evaluate(), promised)
        memcpy(self.table.multipliers, self.centre, 8 * self.graph.totals)
        if not best.finished() and memcmp(self.filled, self.centre, 8 * self.graph.totals):
            memcpy(self.filled, self.centre, 8 * self.graph.totals)
            self.table.fill()
        return True

    def step_work(self) -> f64:
        """The work of a step, but for the master's part."""
        return self.table.boxes.work + self.graph.layers * (self.graph.totals + 40)

    def drift(self, guide: Ascent) -> Ints:
        """A real for each column and total: what the guide's mix gains from there on, less what
        the table's best path does. Among ties that path is an extreme one, and the mix is not."""
        graph: Compact = self.graph
        found: Ints = zeros((graph.layers + 1) * graph.totals)
        drift = as_reals(found.data)
        self.table.follow(0, 0, self.origin.data, self.path.data)
        self._add_gains(drift, self.path.data, -1)
        for path in range(guide.master.count):
            self._add_gains(drift, guide.paths.data + path * graph.layers, guide.master.share(path))
        for place in range(graph.layers * graph.totals - 1, -1, -1):
            drift[place] += drift[place + graph.totals]
        return found

    def _add_gains(self, rows: f64s, path: i64s, share: f64) -> None:
        totals: i64 = self.graph.totals
        for layer in range(self.graph.layers if share else 0):
            gains = self.graph.gains.data + effect_of(path[layer]) * totals
            for total in range(totals):
                rows[layer * totals + total] += share * gains[total]

    def _unit(self, side: i64) -> f64:
        """The master counts a side's excess in steps of its total, to keep its numbers alike."""
        step: f64 = self.graph.steps.data[self.sides.data[side] >> 1]
        return -step if self.sides.data[side] & 1 else step

    def _evaluate(self) -> f64:
        """The bound under the table's multipliers. Its best path becomes a column."""
        graph: Compact = self.graph
        best: Incumbent = self.best
        memcpy(self.filled, self.table.multipliers, 8 * graph.totals)
        if not self.table.fill():
            return -INFINITY
        value: f64 = self.table.values[0] + self.table.offset
        best.bound = max(best.bound, value)
        if value == INFINITY:
            return value
        self.table.follow(0, 0, self.origin.data, self.path.data)
        if best.offer(self.path.data) and not self.sides.size:
            best.bound = INFINITY  # nothing was relaxed, so no path is better
        for side in range(self.sides.size):
            total: i64 = self.sides.data[side] >> 1
            bounds = graph.lows.data if self.sides.data[side] & 1 else graph.highs.data
            self.excesses[side] = (best.sums.data[total] - bounds[total]) / self._unit(side)
        self.master.add(self.excesses, best.offered)
        self.paths.extend(self.path.data, graph.layers)
        # The master knows nothing of the allowance for rounding, so its steps are judged without.
        return value + self.table.allowance

    def _propose(self, tolerance: f64) -> f64:
        """Give the table the multipliers near the centre that promise most, and return that."""
        master: Master = self.master
        for side in range(self.sides.size):
            middle: f64 = max(0.0, self.centre[self.sides.data[side] >> 1] * self._unit(side))
            master.lower[side] = max(0.0, middle - self.radius)
            master.upper[side] = middle + self.radius
        promise: f64 = master.solve(tolerance)
        self.best.spend((master.pivots + 1) * master.size * (master.count + 2 * master.size))
        memset(self.table.multipliers, 0, 8 * self.graph.totals)
        for side in range(self.sides.size):
            if -master.duals[side] > tolerance:
                multiplier: f64 = min(-master.duals[side], master.upper[side])
                self.table.multipliers[self.sides.data[side] >> 1] += multiplier / self._unit(side)
        return promise

    def _judge(self, value: f64, promised: f64) -> None:
        """Move the centre if the step gained, and trust the master as far as it was right."""
        gained: f64 = value - self.value
        if gained > 0:
            self.value = value
            memcpy(self.centre, self.table.multipliers, 8 * self.graph.totals)
        if gained > 0.5 * promised:
            self._widen(2)
        elif gained < -2 * promised:
            self.radius *= 0.5

    def _widen(self, factor: f64) -> flag:
        if self.radius > max(1e9 * self.best.spread, fabs(self.best.ceiling) + self.best.rebates):
            return False
        self.radius *= factor
        return True
