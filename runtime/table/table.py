"""The tables of a call's kinds of layer, without the nodes that cannot accept."""

from __future__ import annotations

from math import gcd
from typing import NamedTuple

import cython

from ...base.limits import exceeded

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ADDS,
        AMOUNT,
        BEGINS,
        CHANGE,
        COUNTER,
        EFFECT,
        HIGHEST,
        LEAST,
        LOWERS,
        LOWEST,
        MOST,
        OUTPUT,
        RAISES,
        flag,
        i64,
        i64s,
        label_of,
        make_arc,
        source_of,
        target_of,
    )
    from .explore import Explorer, Kind


class Effect(NamedTuple):
    """What an arc asks of one counter, with None for no bound, and its amount: the counter's
    first value if the arc `begins` it, and otherwise what is added or competes for the record."""

    least: int | None
    most: int | None
    begins: bool
    amount: int | None  # None where the counter stays as it is


class Output(NamedTuple):
    """A variable's value in an ending: `factor * counter + low`, or with no counter (-1) any of
    `low..high`. That is empty for a variable that was settled before."""

    counter: int
    factor: int
    low: int
    high: int


class Ending(NamedTuple):
    """Some nodes after the last layer accept, if each counter lies in its interval."""

    nodes: list[int]
    intervals: list[tuple[int, int]]
    outputs: list[Output]


class LayerTable:
    """Layer i is of kind `kind_of[i]`. A kind has arcs from `sources` nodes to `targets` nodes,
    numbered from 0 on each side, and `letters` labels. The root is node 0.

    The nodes leave out `counters` counters, and `effect_of` has the number of what each arc does
    to them. The nodes of ending k are `members[first_member[k]:first_member[k + 1]]`.
    """

    layers: i64
    kinds: i64
    counters: i64
    outputs: i64
    widest: i64
    most_letters: i64
    letter_words: i64  # that a set of one layer's letters takes
    ends: i64  # nodes after the last layer
    kind_of: Ints
    uses: Ints
    sources: Ints
    targets: Ints
    letters: Ints
    first_node: Ints
    first_arc: Ints
    arcs: Ints
    effect_of: Ints
    changes: Ints
    ranges: Ints
    first_member: Ints
    members: Ints
    effects: Interner
    endings: Interner
    nodes: Interner
    source_nodes: list  # for each kind, the rows of `nodes` that are its sources
    settled: list  # for each kind, None, or the output that it settles and each label's interval

    def __init__(self, explorer: Explorer) -> None:
        self.kind_of, self.layers = explorer.kind_of, explorer.kind_of.size
        self.kinds, self.counters = len(explorer.kinds), explorer.changes.size
        self.changes, self.ranges = explorer.changes, explorer.ranges
        self.effects, self.endings = explorer.effects, explorer.endings
        self.nodes = explorer.outcomes.nodes
        self.outputs = (self.endings.width - 2 * self.counters) // OUTPUT
        self.uses, self.sources, self.targets, self.letters = Ints(), Ints(), Ints(), Ints()
        self.first_node, self.first_arc, self.arcs, self.effect_of = Ints(), Ints(), Ints(), Ints()
        self.source_nodes, self.settled = [], []
        places: Places = Places(explorer)
        kind: Kind
        for kind in explorer.kinds:
            self._add_kind(kind, places)
            if self.first_arc.size > 4 * explorer.budget + 64:
                raise exceeded("graph_size", "the table of the layers")
            if kind.intervals is None:
                self.settled.append(None)
            else:
                ends = kind.intervals.rows.tolist()
                output = explorer.outcomes.results.size + kind.tape.settles
                self.settled.append((output, list(zip(ends[::2], ends[1::2], strict=True))))
        self.letter_words = max(1, (self.most_letters + 63) // 64)
        self.ends = self.targets.data[explorer.last.number]
        column: i64 = places.column(explorer.last.number, True)
        accepted: Ints = explorer.accepted
        for at in range(1, accepted.size, 2):
            accepted.data[at] = places.local.data[places.of(column, accepted.data[at])]
        self.first_member = Ints()
        self.members = grouped(accepted, self.endings.count, self.first_member)

    def _add_kind(self, kind: Kind, places: Places) -> flag:
        before: i64 = places.column(kind.number, False)
        after: i64 = places.column(kind.number, True)
        sources: Ints = places.columns.get(before) or Ints()
        self.source_nodes.append(sources)
        self.uses.push(kind.uses)
        self.sources.push(sources.size)
        self.targets.push(len(places.columns.get(after, ())))
        self.letters.push(kind.intervals.count if kind.intervals else kind.tape.values.size)
        self.widest = max(self.widest, self.targets.data[kind.number])
        self.most_letters = max(self.most_letters, self.letters.data[kind.number])
        kept: Ints = Ints()
        for k in range(kind.arcs.size):
            arc: i64 = kind.arcs.data[k]
            target: i64 = places.local.data[places.of(after, target_of(arc))]
            if target >= 0:
                source: i64 = places.local.data[places.of(before, source_of(arc))]
                kind.arcs.data[k] = make_arc(source, label_of(arc), target)
                kept.push(source)
                kept.push(k)
        starts: Ints = Ints()
        order: Ints = grouped(kept, sources.size, starts)
        self.first_node.push(self.first_arc.size)
        for k in range(starts.size):
            self.first_arc.push(self.arcs.size + starts.data[k])
        for k in range(order.size):
            self.arcs.push(kind.arcs.data[order.data[k]])
            self.effect_of.push(kind.effects.data[order.data[k]])
        return True

    def starts(self, kind: i64) -> i64s:
        """The arcs from node v of a kind are `arcs[starts[v]:starts[v + 1]]`."""
        return self.first_arc.data + self.first_node.data[kind]

    def effect(self, arc: i64, counter: i64) -> i64s:
        row: i64s = self.effects.rows.data + self.effect_of.data[arc] * self.effects.width
        return row + EFFECT * counter

    def ending(self, number: i64) -> i64s:
        return self.endings.rows.data + number * self.endings.width

    @property
    def ending_count(self) -> int:
        return self.endings.count

    def use_count(self, kind: i64) -> int:
        return self.uses.data[kind]

    def keeps_record(self, counter: i64) -> bool:
        """Whether a counter keeps a maximum or a minimum. The others are totals."""
        return self.changes.data[counter] in (RAISES, LOWERS)

    def keeps_least(self, counter: i64) -> bool:
        return self.changes.data[counter] == LOWERS

    def record_amounts(self, counter: i64) -> list[int | None]:
        """For each effect, the amount that competes for a record, if any."""
        words = self.effects.rows.tolist()
        places = range(EFFECT * counter, len(words), self.effects.width)
        return [None if words[at + CHANGE] == ADDS else words[at + AMOUNT] for at in places]

    def effects_on(self, counter: i64) -> list[Effect]:
        """What the arcs do to a counter."""
        seen: Ints = zeros(self.effects.count)
        found = set()
        for arc in range(self.arcs.size):
            if not seen.data[self.effect_of.data[arc]]:
                seen.data[self.effect_of.data[arc]] = 1
                own: i64s = self.effect(arc, counter)
                least = own[LEAST] if own[LEAST] > LOWEST else None
                most = own[MOST] if own[MOST] < HIGHEST else None
                amount = own[AMOUNT] if own[CHANGE] != ADDS or own[AMOUNT] else None
                found.add((least, most, own[CHANGE] == BEGINS, amount))
        return [Effect(*fields) for fields in found]

    def gains(self, counters: list[int]) -> list[list[int]]:
        """For each effect, what it adds to some totals."""
        words = self.effects.rows.tolist()
        return [
            [words[effect * self.effects.width + EFFECT * k + AMOUNT] for k in counters]
            for effect in range(self.effects.count)
        ]

    def lattice(self, counter: i64) -> tuple[int, int, list[int]]:
        """A total's last value is a base plus some units. Last comes each kind's least gain."""
        leasts, steps = [], set()
        for kind in range(self.kinds):
            starts: i64s = self.starts(kind)
            amounts = set()
            for arc in range(starts[0], starts[self.sources.data[kind]]):
                amounts.add(self.effect(arc, counter)[AMOUNT])
            leasts.append(min(amounts, default=0))
            steps.update([amount - leasts[kind] for amount in amounts])
        base = sum([self.uses.data[kind] * leasts[kind] for kind in range(self.kinds)])
        return base, gcd(*steps) or 1, leasts

    def weighed_arcs(self, kind: i64, counter: i64) -> list[tuple[int, int, int, int]]:
        """Each (source, letter, target, amount)."""
        arcs: i64s = self.arcs.data
        starts: i64s = self.starts(kind)
        end: i64 = starts[self.sources.data[kind]]
        amounts = [self.effect(k, counter)[AMOUNT] for k in range(starts[0], end)]
        return [
            (source_of(arcs[k]), label_of(arcs[k]), target_of(arcs[k]), amounts[k - starts[0]])
            for k in range(starts[0], end)
        ]

    def source_rows(self, kind: i64) -> list[tuple[int, ...]]:
        """What each of a kind's sources remembers."""
        rows: i64s = self.nodes.rows.data
        width: i64 = self.nodes.width
        sources: Ints = self.source_nodes[kind]
        return [
            tuple([rows[sources.data[node] * width + k] for k in range(width)])
            for node in range(sources.size)
        ]

    def last_values(self, counter: i64) -> tuple[int, int]:
        """The least and the most that some ending allows a counter."""
        lows = [self.ending(k)[2 * counter] for k in range(self.endings.count)]
        highs = [self.ending(k)[2 * counter + 1] for k in range(self.endings.count)]
        return min(lows, default=0), max(highs, default=0)

    def clip(self, counter: i64, low: i64, high: i64) -> None:
        """Bound a counter in every ending. This is for the table's maker, before any use."""
        for k in range(self.endings.count):
            interval: i64s = self.ending(k) + 2 * counter
            interval[0], interval[1] = max(interval[0], low), min(interval[1], high)

    def matters(self, counter: i64) -> bool:
        """Whether some ending bounds a counter or returns it."""
        whole: i64s = self.ranges.data + 2 * counter
        for k in range(self.endings.count):
            row: i64s = self.ending(k)
            if row[2 * counter] > whole[0] or row[2 * counter + 1] < whole[1]:
                return True
            for output in range(self.outputs):
                if row[2 * self.counters + OUTPUT * output + COUNTER] == counter:
                    return True
        return False

    def all_endings(self) -> list[Ending]:
        found = []
        members, first = self.members.tolist(), self.first_member.data
        for k in range(self.endings.count):
            row = [self.ending(k)[word] for word in range(self.endings.width)]
            box = 2 * self.counters
            intervals = list(zip(row[:box:2], row[1:box:2], strict=True))
            outputs = [Output(*row[at : at + OUTPUT]) for at in range(box, len(row), OUTPUT)]
            found.append(Ending(members[first[k] : first[k + 1]], intervals, outputs))
        return found


class Places:
    """Numbers for the nodes that can accept, afresh in each sort of column.

    Where one kind can follow another, the targets of one are the sources of the other, so those
    two sides are one sort of column. A place is a (column, node) pair, and `local` has its number
    in the column, or -1. `columns` has the nodes behind those numbers.
    """

    numbers: Interner
    leaders: Ints
    pair: Ints
    local: Ints
    columns: dict

    def __init__(self, explorer: Explorer) -> None:
        self.numbers = Interner(2)
        self.pair = zeros(2)
        self.leaders = Ints(range(2 * len(explorer.kinds)))
        links: i64s = explorer.links.rows.data
        for at in range(0, explorer.links.rows.size, 2):
            self.leaders.data[self.column(links[at + 1], False)] = self.column(links[at], True)
        self._mark_hopeful(explorer)
        self.columns = {}
        for place in range(self.numbers.count):
            self.local.data[place] -= 1
            if self.local.data[place] == 0:
                column, node = (
                    self.numbers.rows.data[2 * place],
                    self.numbers.rows.data[2 * place + 1],
                )
                nodes: Ints = self.columns.get(column)  # pyright: ignore
                if nodes is None:
                    nodes = self.columns[column] = Ints()
                self.local.data[place] = nodes.size
                nodes.push(node)

    def column(self, kind: i64, after: flag) -> i64:
        leaders: i64s = self.leaders.data
        side: i64 = 2 * kind + after
        while leaders[side] != side:
            leaders[side] = leaders[leaders[side]]
            side = leaders[side]
        return side

    def of(self, column: i64, node: i64) -> i64:
        self.pair.data[0], self.pair.data[1] = column, node
        return self.numbers.number(self.pair.data)

    def _mark_hopeful(self, explorer: Explorer) -> flag:
        """Put 1 in `local` for the root, and for each place from which arcs lead to an ending."""
        waiting: Ints = Ints([self.of(self.column(0, True), 0)])
        backwards: Ints = Ints()
        kind: Kind
        for kind in explorer.kinds:
            before: i64 = self.column(kind.number, False)
            after: i64 = self.column(kind.number, True)
            for k in range(kind.arcs.size):
                source: i64 = self.of(before, source_of(kind.arcs.data[k]))
                backwards.push(self.of(after, target_of(kind.arcs.data[k])))
                backwards.push(source)
        last: i64 = self.column(explorer.last.number, True)
        for at in range(1, explorer.accepted.size, 2):
            waiting.push(self.of(last, explorer.accepted.data[at]))
        starts: Ints = Ints()
        sources: Ints = grouped(backwards, self.numbers.count, starts)
        self.local = zeros(self.numbers.count)
        while waiting.size:
            waiting.size -= 1
            place: i64 = waiting.data[waiting.size]
            if not self.local.data[place]:
                self.local.data[place] = 1
                first: i64 = starts.data[place]
                waiting.extend(sources.data + first, starts.data[place + 1] - first)
        return True


def grouped(pairs: Ints, groups: i64, starts: Ints) -> Ints:
    """The items of (group, item) pairs, group by group. `starts` gets where each group begins."""
    starts.resize(groups + 2)
    for at in range(0, pairs.size, 2):
        starts.data[pairs.data[at] + 2] += 1
    for group in range(groups):
        starts.data[group + 2] += starts.data[group + 1]
    items: Ints = zeros(pairs.size // 2)
    for at in range(0, pairs.size, 2):
        items.data[starts.data[pairs.data[at] + 1]] = pairs.data[at + 1]
        starts.data[pairs.data[at] + 1] += 1
    starts.size -= 1
    return items
