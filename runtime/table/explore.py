"""Finding the kinds of layer of a call, and the arcs of each.

Two layers are of one kind if they run the same tape and their positions make no difference to
it. A node is expanded once for each kind, so a layer costs O(1) once its kind is complete.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import cython

from ...base.limits import exceeded
from ..machine.symbolic import Entangled

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ADDS,
        AMOUNT,
        BEGINS,
        CHANGE,
        EFFECT,
        FAR,
        HIGHEST,
        LEAST,
        LOWERS,
        LOWEST,
        MOST,
        MOST_LABELS,
        MOST_NODES,
        OUTPUT,
        RAISES,
        RESETS,
        check_signals,
        flag,
        i64,
        i64s,
        make_arc,
        saturated_difference,
        saturated_product,
        saturated_sum,
    )
    from ..machine.symbolic import Symbolic
    from .outcomes import Outcomes, Tape


class Clock(NamedTuple):
    """What the steps of a scan read besides variables.

    Register `position` (or -1) has `stride` times the step's number, and the registers `fed` take
    one row of `feed` for each step. `probes` are the largest expressions of those alone.
    """

    position: int = -1
    stride: int = 1
    fed: Sequence[int] = ()
    feed: Sequence[int] = ()
    probes: Sequence[int] = ()


class Kind:
    """The arcs of one kind of layer, with the number of each one's effect, between nodes that are
    numbered across kinds. It serves the positions up to `same_until`."""

    tape: Tape
    arcs: Ints
    effects: Ints
    targets: Ints
    intervals: Interner  # what each label settles
    number: i64
    uses: i64
    same_until: i64

    def __init__(self, number: i64, tape: Tape) -> None:
        self.number = number
        self.tape = tape
        self.arcs = Ints()
        self.effects = Ints()
        self.targets = Ints()
        self.same_until = HIGHEST
        if tape.settles >= 0:
            self.intervals = Interner(2)


class Explorer:
    """Kind 0 has no layer, and leads to the root. A kind is given all the targets of each kind
    that comes before it, so it may have arcs from nodes that a given layer does not reach.

    `links` are the pairs of kinds that follow one another, and `cursors` says how many of the
    first one's targets the second has seen. `changes` has, for each counter, how arcs change it.
    """

    outcomes: Outcomes
    kinds: list
    last: Kind
    kind_of: Ints
    latest: Ints  # the newest kind for each key
    cursors: Ints
    changes: Ints
    ranges: Ints
    pair: Ints
    accepted: Ints  # (ending, node) pairs
    keys: Interner
    sources: Interner
    targets: Interner
    links: Interner
    effects: Interner
    endings: Interner
    layers: i64
    trial: i64
    budget: i64
    tapes: i64

    def __init__(self, outcomes: Outcomes, layers: i64, trial: i64, budget: i64) -> None:
        """Past the `trial` work, it goes on only while the present rate fits the `budget`."""
        counters: i64 = outcomes.counters.size
        self.outcomes = outcomes
        self.layers, self.trial, self.budget = layers, trial, budget
        self.last = Kind(0, Tape())
        self.last.targets.push(0)
        self.kinds = [self.last]
        self.kind_of, self.latest, self.cursors, self.accepted = Ints(), Ints(), Ints(), Ints()
        self.changes = Ints([BEGINS] * counters)
        self.ranges = zeros(2 * counters)
        self.pair = zeros(2)
        self.keys, self.links = Interner(2), Interner(2)
        self.sources, self.targets = Interner(2), Interner(2)
        self.effects = Interner(EFFECT * counters)
        self.endings = Interner(
            2 * counters + OUTPUT * (outcomes.results.size + outcomes.unread.size)
        )

    def repeat(self, tapes: list[Tape], first: i64, end: i64, clock: Clock) -> None:
        """Add a layer for each tape, once for each step from `first` to before `end`."""
        machine: Symbolic = self.outcomes.machine
        fed: Ints = Ints(clock.fed)
        feed: Ints = Ints(clock.feed)
        probes: Ints = Ints(clock.probes)
        row: Ints = zeros(2 * probes.size)
        variants: Interner = Interner(row.size)
        stride: i64 = clock.stride
        self.outcomes.position = clock.position
        self.kind_of.reserve(self.kind_of.size + (end - first) * len(tapes))
        step: i64
        for step in range(first, end):
            if step & 0xFFFF == 0:
                check_signals()
            machine.position = step * stride
            if self.outcomes.position >= 0:
                machine.frame.data[self.outcomes.position] = machine.position
            for k in range(fed.size):
                machine.frame.data[fed.data[k]] = feed.data[step * fed.size + k]
            variant: i64 = self._variant(probes, variants, row) if probes.size else 0
            for k in range(len(tapes)):
                tape: Tape = tapes[k]
                # Keyed by the kind before it, a layer between steps mixes no two positions' nodes.
                detail: i64 = variant if tape.steps else self.last.number
                self._add_layer(tape, self._number(self.keys, self.tapes + k, detail))
        self.tapes += len(tapes)

    def finish(self, tape: Tape) -> None:
        """Find the ways in which the nodes after the last layer accept."""
        outcomes: Outcomes = self.outcomes
        reaches = [self._measure(counter) for counter in range(self.changes.size)]
        outcomes.position = -1
        for k in range(self.last.targets.size):
            node: i64 = self.last.targets.data[k]
            for way in range(outcomes.of_ending(tape, node, self.ranges.data, self.budget)):
                ending: i64s = outcomes.found.data + way * self.endings.width
                self.accepted.push(self.endings.number(ending))
                self.accepted.push(node)
        for counter, reach in enumerate(reaches):
            if saturated_product(reach, outcomes.machine.scales.data[counter]) >= FAR:
                raise Entangled(counter)

    def _number(self, pairs: Interner, first: i64, second: i64) -> i64:
        self.pair.data[0], self.pair.data[1] = first, second
        return pairs.number(self.pair.data)

    def _variant(self, probes: Ints, variants: Interner, row: Ints) -> i64:
        """One number for all the steps at which the probes come out alike."""
        machine: Symbolic = self.outcomes.machine
        for k in range(probes.size):
            row.data[2 * k] = machine.evaluator.value(probes.data[k], machine.frame.data)
            row.data[2 * k + 1] = machine.evaluator.defined()
        return variants.number(row.data)

    def _add_layer(self, tape: Tape, key: i64) -> flag:
        machine: Symbolic = self.outcomes.machine
        if key == self.latest.size:
            self.latest.push(0)
        kind: Kind = self.kinds[self.latest.data[key]]
        if kind.number == 0 or machine.position > kind.same_until:
            kind = Kind(len(self.kinds), tape)
            self.kinds.append(kind)
            self.latest.data[key] = kind.number
            self.outcomes.work += 16
        link: i64 = self._number(self.links, self.last.number, kind.number)
        if link == self.cursors.size:
            self.cursors.push(0)
        machine.same_until = kind.same_until
        end: i64 = self.last.targets.size
        if self.cursors.data[link] < end:
            _expand_unseen(self, kind, self.cursors.data[link])
        self.cursors.data[link] = end
        kind.same_until = machine.same_until
        kind.uses += 1
        self.last = kind
        return self.kind_of.push(kind.number)

    def _expand(self, kind: Kind, node: i64) -> flag:
        outcomes: Outcomes = self.outcomes
        width: i64 = 1 + self.effects.width
        check_signals()
        if kind.tape.settles >= 0:
            outcomes.found.resize(width)
            found: i64s = outcomes.found.data
            found[0] = outcomes.settle(kind.tape.settles, node, self.pair.data)
            for at in range(1, width, EFFECT):
                found[at + LEAST], found[at + MOST] = LOWEST, HIGHEST
                found[at + CHANGE], found[at + AMOUNT] = ADDS, 0
            return self._add_arc(kind, node, kind.intervals.number(self.pair.data), found)
        for letter in range(kind.tape.values.size):
            for way in range(outcomes.of_step(kind.tape, node, letter)):
                self._add_arc(kind, node, letter, outcomes.found.data + way * width)
            if outcomes.work > self.budget:
                raise exceeded("graph_size", "the table of the layers")
        return True

    def _add_arc(self, kind: Kind, node: i64, label: i64, outcome: i64s) -> flag:
        if outcome[0] >= MOST_NODES or label >= MOST_LABELS:
            raise exceeded("graph_size", "the table of the layers")
        kind.arcs.push(make_arc(node, label, outcome[0]))
        kind.effects.push(self._effect(outcome + 1))
        known: i64 = self.targets.count
        if self._number(self.targets, kind.number, outcome[0]) == known:
            kind.targets.push(outcome[0])
        return True

    def _effect(self, words: i64s) -> i64:
        """An effect's number. A counter must always be changed in one way, and never be reset."""
        known: i64 = self.effects.count
        number: i64 = self.effects.number(words)
        for counter in range(self.changes.size if number == known else 0):
            own: i64s = words + EFFECT * counter
            if own[CHANGE] == BEGINS or (own[CHANGE] == ADDS and own[AMOUNT] == 0):
                continue
            if own[CHANGE] == RESETS or self.changes.data[counter] not in (BEGINS, own[CHANGE]):
                raise Entangled(counter)
            self.changes.data[counter] = own[CHANGE]
        return number

    def _measure(self, counter: i64) -> i64:
        """Note the range of a counter's last value. Returns how far from 0 it may ever get."""
        adds: flag = self.changes.data[counter] not in (RAISES, LOWERS)
        low: i64 = 0 if adds else HIGHEST
        high: i64 = 0 if adds else LOWEST
        reach: i64 = 0
        kind: Kind
        for kind in self.kinds:
            least: i64 = HIGHEST
            most: i64 = LOWEST
            for k in range(kind.effects.size):
                own: i64s = self.effects.rows.data + kind.effects.data[k] * self.effects.width
                own += EFFECT * counter
                if adds or own[CHANGE] != ADDS:
                    least, most = min(least, own[AMOUNT]), max(most, own[AMOUNT])
            if least > most:
                continue
            farthest: i64 = max(most, saturated_difference(0, least))
            if adds:
                low = saturated_sum(low, saturated_product(kind.uses, least))
                high = saturated_sum(high, saturated_product(kind.uses, most))
                reach = saturated_sum(reach, saturated_product(kind.uses, farthest))
            else:
                low, high, reach = min(low, least), max(high, most), max(reach, farthest)
        if adds and reach >= FAR:
            raise Entangled(counter)
        self.ranges.data[2 * counter], self.ranges.data[2 * counter + 1] = low, high
        return reach


@cython.cfunc
def _expand_unseen(explorer: Explorer, kind: Kind, first: i64) -> flag:
    """Give a kind the last one's targets from `first` on, unless the table is past saving."""
    targets: Ints = explorer.last.targets
    unseen: Ints = zeros(0)
    for k in range(first, targets.size):
        known: i64 = explorer.sources.count
        if explorer._number(explorer.sources, kind.number, targets.data[k]) == known:
            unseen.push(targets.data[k])
    # The layers to come are taken to cost as much as this one where it shows a rate: where a kind
    # that follows itself still meets new nodes, or a tape that has run before needs a new kind.
    fresh: i64 = unseen.size * kind.tape.values.size
    has_rate: flag = kind is explorer.last or (kind.uses == 0 and _has_run(explorer, kind))
    to_come: i64 = saturated_product(fresh, explorer.layers - explorer.kind_of.size)
    work: i64 = explorer.outcomes.work
    if work + fresh > explorer.trial and (to_come if has_rate else fresh) > explorer.budget - work:
        raise exceeded("graph_size", "the table of the layers")
    for k in range(unseen.size):
        explorer._expand(kind, unseen.data[k])
    return True


@cython.cfunc
def _has_run(explorer: Explorer, kind: Kind) -> flag:
    """Whether an earlier kind has the same tape."""
    for number in range(kind.number - 1, 0, -1):
        earlier: Kind = explorer.kinds[number]
        if earlier.tape is kind.tape:
            return True
    return False
