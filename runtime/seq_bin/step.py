"""One step of the SEQ_BIN kernel: from the counts of one position's values to its neighbour's."""

from __future__ import annotations

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import check_signals, distance, flag, i64, i64s, u8, u8s, u64
    from .input import PositionValues, Weights
    from .sets import (
        BARRED,
        COUNTED,
        FREE,
        NO_COUNTS,
        NO_GAPS,
        UNKNOWN,
        ZIPPER_WORDS,
        Zipper,
        Zippers,
        any_gap,
        as_zippers,
        clear,
        excess,
        has_counts,
        is_empty,
        join,
        plus_one,
        united,
    )


class Step:
    """A target in the `far` layer gets the counts of each source in the `near` one, plus the
    weight of the pair. `gap` notes a union that was no zipper, and `barred` a barred pair.

    A weight is asked only going `forward`, and only for a source that has counts. So one that is
    still unknown on the way back belongs to no run.
    """

    weights: Weights
    near: PositionValues
    far: PositionValues
    words: i64
    stride: i64
    work: i64
    forward: flag
    by_pairs: flag
    gap: flag
    barred: flag
    ranks: Ints
    own: Ints
    unions: Ints
    windows: Ints
    starts: Ints
    ends: Ints

    def __init__(self, weights: Weights) -> None:
        self.weights = weights
        self.near = PositionValues()
        self.far = PositionValues()
        self.ranks = zeros(0)
        self.own = zeros(0)
        self.unions = zeros(0)
        self.windows = zeros(0)
        self.starts = zeros(0)
        self.ends = zeros(0)

    def prepare(self, words: i64, widest: i64) -> i64:
        """Make room for layers of `widest` values. Returns the unions that a value will cost."""
        self.words = words
        self.stride = words if words else ZIPPER_WORDS
        self.gap = False
        self.barred = False
        layer: PositionValues
        for layer in (self.near, self.far):
            layer.values.reserve(widest)
            layer.kinds.reserve(widest)
            layer.sets.reserve(widest * self.stride)
        self.own.reserve((widest + 1) * ZIPPER_WORDS)
        self.unions.reserve(max((widest + 1) * ZIPPER_WORDS, 2 * self.stride))
        self.windows.reserve(widest * ZIPPER_WORDS)
        self.starts.reserve(widest)
        self.ends.reserve(widest)
        by_zones: i64 = self.weights.kinds * self.weights.zones
        self.by_pairs = words > 0 or widest <= by_zones
        return widest * max(words, 1) if self.by_pairs else by_zones

    def take(self, sources: i64s, targets: i64s) -> flag:
        self.work += self.far.values.size * self.stride * self.weights.kinds
        if self.work > 100_000:
            self.work = 0
            check_signals()
        if self.by_pairs:
            return self.join_pairs(sources, targets)
        for target in range(self.far.values.size):
            as_zippers(targets)[target] = NO_COUNTS
        self.rank_sources()
        for kind in range(self.weights.kinds):
            self.join_zones(as_zippers(sources), as_zippers(targets), kind)
        return True

    def join_pairs(self, sources: i64s, targets: i64s) -> flag:
        """Pair by pair, for sets of either form."""
        weights: Weights = self.weights
        words: i64 = self.words
        stride: i64 = self.stride
        zone_ends: i64s = weights.zone_ends.data
        values: i64s = self.near.values.data
        kinds: i64s = self.near.kinds.data
        unions: i64s = self.unions.data
        per_source: i64 = weights.kinds if self.forward else 1
        per_target: i64 = 1 if self.forward else weights.kinds
        gap: flag = False
        for target in range(self.far.values.size):
            value: i64 = self.far.values.data[target]
            clear(unions, words)
            clear(unions + stride, words)
            for source in range(self.near.values.size):
                a: i64 = values[source] if self.forward else value
                b: i64 = value if self.forward else values[source]
                cell: i64 = kinds[source] * per_source + self.far.kinds.data[target] * per_target
                for zone in range(weights.zones - 1):
                    cell += excess(b, a, zone_ends[zone], 1) * weights.kinds * weights.kinds
                weight: u8 = weights.cells[cell]
                counts: i64s = sources + source * stride
                if weight == UNKNOWN and self.forward and not is_empty(counts, words):
                    weight = weights.learn(cell, a, b)
                if weight == BARRED:
                    self.barred = True
                elif weight != UNKNOWN:
                    gap |= join(unions + (weight - FREE) * stride, counts, 0, words)
            shift: i64 = -1 if words and not self.forward else 1
            clear(targets + target * stride, words)
            gap |= join(targets + target * stride, unions, 0, words)
            gap |= join(targets + target * stride, unions + stride, shift, words)
        self.gap |= gap
        return True

    def join_zones(self, sources: Zippers, targets: Zippers, kind: i64) -> flag:
        """For the sources of one kind, in time linear in the two layers for each zone.

        The sources in one zone of a target are a window, `starts` to `ends`, that only moves up.
        """
        own: Zippers = as_zippers(self.own.data)
        for source in range(self.near.values.size):
            own[source] = sources[source] if self.near.kinds.data[source] == kind else NO_COUNTS
        own[self.near.values.size] = NO_COUNTS
        for target in range(self.far.values.size):
            self.ends.data[target] = 0
        last: i64 = self.weights.zones - 1
        for turn in range(last + 1):
            # Going forward, the lowest sources are those with the greatest b - a.
            zone: i64 = last - turn if self.forward else turn
            self.starts, self.ends = self.ends, self.starts
            self.find_ends(zone)
            if self.weights.kinds == 1 and self.weights.cells[zone] == BARRED:
                self.barred = True
                continue
            if turn == 0 or turn == last:
                self.outer_windows(turn == 0)
            else:
                self.inner_windows()
            self.add_windows(targets, kind, zone)
        return True

    def rank_sources(self) -> flag:
        """Where the sources are dense, ranks[k] is how many lie under the least plus k."""
        values: i64s = self.near.values.data
        size: i64 = self.near.values.size
        self.ranks.size = 0
        span: u64 = distance(values[0], values[size - 1])
        if self.weights.zones > 1 and span < cython.cast(u64, 4 * size + 16):
            self.ranks.resize(span + 2)
            ranks: i64s = self.ranks.data
            for source in range(size):
                ranks[values[source] - values[0] + 1] = 1
            below: i64 = 0
            for k in range(self.ranks.size):
                below += ranks[k]
                ranks[k] = below
        return True

    def find_ends(self, zone: i64) -> None:
        """By rank, or by a merge of the layers. No branch depends on values, as none could be
        predicted."""
        sources: i64s = self.near.values.data
        targets: i64s = self.far.values.data
        source_count: i64 = self.near.values.size
        target_count: i64 = self.far.values.size
        ends: i64s = self.ends.data
        source: i64 = 0
        target: i64 = 0
        if zone != (0 if self.forward else self.weights.zones - 1):
            zone_ends: i64s = self.weights.zone_ends.data
            bound: i64 = zone_ends[zone - 1] if self.forward else -zone_ends[zone] - 1
            if self.ranks.size:
                ranks: i64s = self.ranks.data
                lowest: i64 = sources[0]
                last: i64 = self.ranks.size - 1
                for k in range(target_count):
                    ends[k] = ranks[excess(targets[k], lowest, bound, last)]
                return
            while source < source_count and target < target_count:
                ends[target] = source
                inside: i64 = excess(targets[target], sources[source], bound, 1)
                source += inside
                target += 1 - inside
        for rest in range(target, target_count):
            ends[rest] = source_count

    def outer_windows(self, lowest: flag) -> None:
        """Windows that all start at the first source, or all end at the last."""
        own: Zippers = as_zippers(self.own.data)
        unions: Zippers = as_zippers(self.unions.data)
        windows: Zippers = as_zippers(self.windows.data)
        size: i64 = self.near.values.size
        running: Zipper = NO_COUNTS
        gaps: Zipper = NO_GAPS
        unions[0 if lowest else size] = running
        for k in range(size):
            running = united(running, own[k if lowest else size - 1 - k], cython.address(gaps))
            unions[k + 1 if lowest else size - 1 - k] = running
        edges: i64s = self.ends.data if lowest else self.starts.data
        for target in range(self.far.values.size):
            windows[target] = unions[edges[target]]
        self.gap |= any_gap(gaps)

    def inner_windows(self) -> None:
        """`back` is the union from `middle` to `right`, and front[k] that from k to `middle`.

        A source enters each of them at most once.
        """
        own: Zippers = as_zippers(self.own.data)
        front: Zippers = as_zippers(self.unions.data)
        windows: Zippers = as_zippers(self.windows.data)
        starts: i64s = self.starts.data
        ends: i64s = self.ends.data
        size: i64 = self.near.values.size
        widest: i64 = 0
        for target in range(self.far.values.size):
            widest = max(widest, ends[target] - starts[target])
            windows[target] = own[size + (starts[target] - size) * (ends[target] > starts[target])]
        if widest <= 1:
            return
        back: Zipper = NO_COUNTS
        gaps: Zipper = NO_GAPS
        middle: i64 = 0
        right: i64 = 0
        front[0] = NO_COUNTS
        for target in range(self.far.values.size):
            if starts[target] > middle:
                middle = right = ends[target]
                front[middle] = back = NO_COUNTS
                for k in range(middle - 1, starts[target] - 1, -1):
                    front[k] = united(front[k + 1], own[k], cython.address(gaps))
            while right < ends[target]:
                back = united(back, own[right], cython.address(gaps))
                right += 1
            windows[target] = united(front[starts[target]], back, cython.address(gaps))
        self.gap |= any_gap(gaps)

    def add_windows(self, targets: Zippers, kind: i64, zone: i64) -> flag:
        weights: Weights = self.weights
        windows: Zippers = as_zippers(self.windows.data)
        kinds: i64s = self.far.kinds.data
        per_target: i64 = 1 if self.forward else weights.kinds
        first: i64 = zone * weights.kinds * weights.kinds + kind * weights.kinds // per_target
        cells: u8s = weights.cells + first
        gaps: Zipper = NO_GAPS
        size: i64 = self.far.values.size
        if weights.kinds == 1 and cells[0] != UNKNOWN:
            counted: flag = cells[0] == COUNTED
            for target in range(size):
                moved: Zipper = plus_one(windows[target]) if counted else windows[target]
                targets[target] = united(targets[target], moved, cython.address(gaps))
            self.gap |= any_gap(gaps)
            return True
        for target in range(size):
            window: Zipper = windows[target]
            weight: u8 = cells[kinds[target] * per_target]
            if weight == UNKNOWN and self.forward and has_counts(window):
                source: i64 = self.starts.data[target]
                while self.near.kinds.data[source] != kind:
                    source += 1
                a: i64 = self.near.values.data[source]
                weight = weights.learn(first + kinds[target], a, self.far.values.data[target])
            if weight == FREE:
                targets[target] = united(targets[target], window, cython.address(gaps))
            elif weight == COUNTED:
                targets[target] = united(targets[target], plus_one(window), cython.address(gaps))
            elif weight == BARRED:
                self.barred = True
        self.gap |= any_gap(gaps)
        return True
