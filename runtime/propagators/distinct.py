"""All different, to value, bounds and domain consistency. No variable may occur twice."""

from __future__ import annotations

from collections.abc import Iterable

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import HIGHEST, LOWEST, distance, flag, i32, i64, i64s, memset, u64
    from ..engine.engine import Engine, Propagator
    from ..engine.records import (
        COSTLY,
        FAILED,
        LINEAR,
        ON_BOUNDS,
        ON_DOMAIN,
        ON_FIXED,
        STABLE,
        SUBSUMED,
        scrambled,
    )
    from ..engine.store import find_run


class DistinctValues(Propagator):
    """Removes the value of each fixed variable from the others. The open ones lead `order`."""

    variables: Ints
    order: Ints
    places: Ints
    open_cell: i64

    def __init__(self, variables: Iterable[int]) -> None:
        self.variables = Ints(variables)
        self.order = Ints(range(self.variables.size))
        self.places = Ints(range(self.variables.size))

    def attach(self, engine: Engine) -> flag:
        self.open_cell = engine.new_cells(1, self.variables.size)
        for position in range(self.variables.size):
            engine.subscribe(self, self.variables.data[position], position, ON_FIXED)
        return True

    def propagate(self, engine: Engine) -> i32:
        order: i64s = self.order.data
        places: i64s = self.places.data
        count: i64 = engine.cell(self.open_cell)
        position: i64 = self.next_changed()
        while position >= 0:
            if places[position] < count and engine.is_fixed(self.variables.data[position]):
                engine.spend(count)
                count -= 1
                engine.store(self.open_cell, count)
                order[places[position]] = order[count]
                places[order[count]] = places[position]
                order[count] = position
                places[position] = count
                value: i64 = engine.low(self.variables.data[position])
                for k in range(count):
                    if not engine.remove(self.variables.data[order[k]], value):
                        return FAILED
            position = self.next_changed()
        return SUBSUMED if count <= 1 else STABLE


class DistinctBounds(Propagator):
    """Moves each bound out of the Hall intervals that its variable is no part of.

    The intervals are found by a greedy matching over union-find, after López-Ortiz, Quimper,
    Tromp and van Beek (IJCAI 2003). Upper bounds are the lower bounds of the mirror image.
    """

    variables: Ints
    lows: Ints
    highs: Ints
    by_low: Ints
    by_high: Ints
    work: Ints

    def __init__(self, variables: Iterable[int]) -> None:
        self.variables = Ints(variables)
        count: i64 = self.variables.size
        self.lows = zeros(count)
        self.highs = zeros(count)
        # One order for each direction, kept between runs because it seldom changes much.
        self.by_low = Ints([*range(count), *range(count)])
        self.by_high = Ints([*range(count), *range(count)])
        self.work = zeros(7 * count)
        self.cost = LINEAR

    def attach(self, engine: Engine) -> flag:
        for position in range(self.variables.size):
            engine.subscribe(self, self.variables.data[position], position, ON_BOUNDS)
        return True

    def propagate(self, engine: Engine) -> i32:
        decided: flag = True
        for k in range(self.variables.size):
            decided &= engine.variables[self.variables.data[k]].bits == 1
        if not (self.raise_lows(engine, False) and self.raise_lows(engine, True)):
            return FAILED
        return SUBSUMED if decided else STABLE

    def raise_lows(self, engine: Engine, mirrored: flag) -> flag:
        count: i64 = self.variables.size
        lows: i64s = self.lows.data
        highs: i64s = self.highs.data
        for k in range(count):
            record = engine.variables + self.variables.data[k]
            lows[k] = ~record.high if mirrored else record.low
            highs[k] = ~record.low if mirrored else record.high
        by_low: i64s = self.by_low.data + (count if mirrored else 0)
        by_high: i64s = self.by_high.data + (count if mirrored else 0)
        sort_by(by_low, lows, count)
        sort_by(by_high, highs, count)
        # A bucket runs from one lower bound to the next, and its values are taken in order.
        # A full one points onward, and `block` is where the taken values before a bucket begin.
        starts: i64s = self.work.data
        taken: i64s = starts + count
        onward: i64s = taken + count
        block: i64s = onward + count
        bucket_of: i64s = block + count
        halls: i64s = bucket_of + count
        last: i64 = -1
        for k in range(count):
            if last < 0 or starts[last] != lows[by_low[k]]:
                last += 1
                starts[last] = block[last] = lows[by_low[k]]
                taken[last] = 0
                onward[last] = last
            bucket_of[by_low[k]] = last
        found: i64 = 0
        for k in range(count):
            position: i64 = by_high[k]
            high: i64 = highs[position]
            bucket: i64 = first_with_room(onward, bucket_of[position])
            used: u64 = taken[bucket]
            if starts[bucket] > high or distance(starts[bucket], high) < used:
                return False
            hall: i64 = find_run(halls, found, lows[position])
            if hall < found and halls[2 * hall] <= lows[position]:
                low: i64 = halls[2 * hall + 1] + 1
                if not engine.set_bounds(
                    self.variables.data[position],
                    LOWEST if mirrored else low,
                    ~low if mirrored else HIGHEST,
                ):
                    return False
            taken[bucket] += 1
            end: i64 = starts[bucket] + (taken[bucket] - 1)
            if bucket < last and end + 1 == starts[bucket + 1]:
                onward[bucket] = bucket + 1
                begin: i64 = block[bucket]
                bucket = first_with_room(onward, bucket)
                block[bucket] = begin
                end = starts[bucket] + (taken[bucket] - 1)
            if end == high:
                while found and halls[2 * found - 2] >= block[bucket]:
                    found -= 1
                halls[2 * found] = block[bucket]
                halls[2 * found + 1] = high
                found += 1
        return True


class DistinctDomains(Propagator):
    """Régin's domain consistency (AAAI 1994), for use beside DistinctValues.

    It looks at open variables only. One with as many values as there are open variables can
    always be placed last, so only the `small` ones are matched, and wide domains cost nothing.
    `slots` is a hash table from each matched value to its owner's place in `small`, plus one.
    `hints` has the last matching, most of which usually survives.
    """

    variables: Ints
    hints: Ints
    small: Ints
    large: Ints
    first_value: Ints
    values: Ints
    pairs: Ints
    slots: Ints
    work: Ints
    matched: i64s
    mask: u64

    def __init__(self, variables: Iterable[int]) -> None:
        self.variables = Ints(variables)
        self.hints = zeros(self.variables.size)
        self.small = zeros(0)
        self.large = zeros(0)
        self.first_value = zeros(0)
        self.values = zeros(0)
        self.pairs = zeros(0)
        self.slots = zeros(0)
        self.work = zeros(6 * (self.variables.size + 1))
        self.matched = self.work.data + 5 * (self.variables.size + 1)
        self.cost = COSTLY

    def attach(self, engine: Engine) -> flag:
        for position in range(self.variables.size):
            engine.subscribe(self, self.variables.data[position], position, ON_DOMAIN)
        return True

    def propagate(self, engine: Engine) -> i32:
        self.list_values(engine)
        count: i64 = self.small.size
        if count + self.large.size <= 1:
            return SUBSUMED
        if count <= 1:
            return STABLE
        engine.spend(self.values.size)
        if not self.match():
            return FAILED
        values: i64s = self.values.data
        component: i64s = self.components()
        for node in range(count):
            variable: i64 = self.variables.data[self.small.data[node]]
            self.hints.data[self.small.data[node]] = self.matched[node]
            for k in range(self.first_value.data[node], self.first_value.data[node + 1]):
                owner: i64 = self.slot_of(values[k])[1] - 1
                if owner >= 0 and component[owner] != component[node]:
                    engine.remove(variable, values[k])
            if component[node] != component[count]:
                # No free value can be reached from here, so every matching uses this one.
                for k in range(self.large.size):
                    engine.remove(self.large.data[k], self.matched[node])
        return STABLE

    def list_values(self, engine: Engine) -> flag:
        open_count: u64 = 0
        for position in range(self.variables.size):
            open_count += engine.variables[self.variables.data[position]].bits != 1
        self.small.size = self.large.size = self.values.size = self.first_value.size = 0
        for position in range(self.variables.size):
            variable: i64 = self.variables.data[position]
            size: u64 = engine.size(variable)
            if size > 1 and size >= open_count:
                self.large.push(variable)
            elif size > 1:
                self.small.push(position)
                self.first_value.push(self.values.size)
                self.values.reserve(self.values.size + size)
                for run in range(engine.intervals(variable, self.pairs)):
                    low: i64 = self.pairs.data[2 * run]
                    for step in range(self.pairs.data[2 * run + 1] - low + 1):
                        self.values.data[self.values.size] = low + step
                        self.values.size += 1
        return self.first_value.push(self.values.size)

    def slot_of(self, value: i64) -> i64s:
        slot: u64 = scrambled(value)
        while True:
            found: i64s = self.slots.data + 2 * (slot & self.mask)
            if found[1] == 0 or found[0] == value:
                found[0] = value
                return found
            slot += 1

    def match(self) -> flag:
        """Give each small variable a value of its own, or answer False."""
        count: i64 = self.small.size
        self.mask = 15
        while self.mask < cython.cast(u64, 4 * count):
            self.mask = 2 * self.mask + 1
        self.slots.resize(0)
        self.slots.resize(2 * (self.mask + 1))
        self.pairs.size = 0
        for node in range(count):
            hint: i64 = self.hints.data[self.small.data[node]]
            k: i64 = self.first_value.data[node]
            while k < self.first_value.data[node + 1] and self.values.data[k] != hint:
                k += 1
            slot: i64s = self.slot_of(hint)
            if k < self.first_value.data[node + 1] and not slot[1]:
                slot[1] = node + 1
                self.matched[node] = hint
            else:
                self.pairs.push(node)
        for k in range(self.pairs.size):
            if not self.augment(self.pairs.data[k]):
                return False
        return True

    def augment(self, start: i64) -> flag:
        """Search breadth first for a free value, and shift the matching along the way to it."""
        queue: i64s = self.work.data
        came_from: i64s = queue + self.small.size
        memset(came_from, 255, self.small.size * 8)
        queue[0] = came_from[start] = start
        head: i64 = 0
        tail: i64 = 1
        while head < tail:
            node: i64 = queue[head]
            head += 1
            for k in range(self.first_value.data[node], self.first_value.data[node + 1]):
                value: i64 = self.values.data[k]
                owner: i64 = self.slot_of(value)[1] - 1
                while owner < 0:
                    self.slot_of(value)[1] = node + 1
                    value, self.matched[node] = self.matched[node], value
                    if node == start:
                        return True
                    node = came_from[node]
                if came_from[owner] < 0:
                    came_from[owner] = node
                    queue[tail] = owner
                    tail += 1
        return False

    def components(self) -> i64s:
        """Tarjan's strongly connected components, as the visit number of each node's root.

        A variable points to the owners of its values. One last node owns the free values and
        points to every variable.
        """
        free: i64 = self.small.size
        visit: i64s = self.work.data
        lowest: i64s = visit + free + 1
        cursor: i64s = lowest + free + 1
        path: i64s = cursor + free + 1
        stack: i64s = path + free + 1
        memset(visit, 0, (free + 1) * 8)
        path[0] = stack[0] = free
        cursor[free] = 0
        visit[free] = lowest[free] = 1
        visited: i64 = 1
        depth: i64 = 1
        height: i64 = 1
        while depth:
            node: i64 = path[depth - 1]
            other: i64 = cursor[node]
            if other < (free if node == free else self.first_value.data[node + 1]):
                cursor[node] += 1
                if node != free:
                    other = self.slot_of(self.values.data[other])[1] - 1
                    other = free if other < 0 else other
                if visit[other]:
                    lowest[node] = min(lowest[node], visit[other])
                else:
                    visited += 1
                    visit[other] = lowest[other] = visited
                    cursor[other] = self.first_value.data[other]
                    path[depth] = stack[height] = other
                    depth += 1
                    height += 1
                continue
            depth -= 1
            if lowest[node] == visit[node]:
                while visit[node] != HIGHEST:
                    height -= 1
                    lowest[stack[height]] = lowest[node]
                    visit[stack[height]] = HIGHEST
            elif depth:
                lowest[path[depth - 1]] = min(lowest[path[depth - 1]], lowest[node])
        return lowest


def first_with_room(onward: i64s, bucket: i64) -> i64:
    while onward[bucket] != bucket:
        onward[bucket] = onward[onward[bucket]]
        bucket = onward[bucket]
    return bucket


def sort_by(order: i64s, keys: i64s, count: i64) -> None:
    """Shell's sort, which is quick on an order that is nearly right."""
    gap: i64 = 1
    while gap < count // 64:
        gap = 3 * gap + 1
    while gap:
        for k in range(gap, count):
            item: i64 = order[k]
            place: i64 = k
            while place >= gap and keys[order[place - gap]] > keys[item]:
                order[place] = order[place - gap]
                place -= gap
            order[place] = item
        gap //= 3
