"""What the registers of a lowered spec can hold in one call: ranges, array cells, value classes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import product
from math import prod
from operator import attrgetter
from typing import Any

from ...automata.scans import Cursor, cursors
from ...base import shares
from ...base.errors import LimitError
from ...base.limits import exceeded
from ...base.memo import memoised_method
from ...runtime.core.domain import Domain, union
from ...runtime.machine.bounds import Bounder
from ...runtime.machine.opcodes import Op
from .code import Node
from .expressions import WIDEST
from .lower import Lowered, fits, has_rows, lower
from .moves import NONE, Assignment

Range = tuple[int, int]

_MOST_INDICES = 20_000  # combinations tried to find the cells that an index reaches
_MOST_BOXES = 1_000
_FEW_VALUES = 256  # classes of a domain this small are found without the counters' ranges
_MOST_LOWERINGS = 4
_ROUNDS = 12  # of growth, before a counter's range is given up


class Ranges:
    """`values` has a Domain for each `var`, and one that covers all positions for each `var[]`."""

    def __init__(
        self, lowered: Lowered, arguments: Mapping[str, Any], values: Mapping[str, Domain]
    ) -> None:
        self.lowered = lowered
        self._call = (arguments, values)
        self.steps: list[int] = [1]  # how often each move is made
        self.inputs = {register: values[s.argument] for s, register in lowered.scalars.items()}
        for scan, move in zip(lowered.automaton.scans, lowered.moves[1:], strict=False):
            found = cursors(scan, arguments)
            self.steps.append(len(found[0]))
            domains = [Domain(range(len(found[0].items)))] * len(scan.position)
            for cursor in filter(fits, found):
                domains += [_elements(cursor, values)] * cursor.width
            self.inputs.update(zip(move.inputs, domains, strict=True))
        self.steps.append(1)

    def of(self, lowered: Lowered) -> Ranges:
        """The same call's ranges, for another lowering of the spec."""
        return Ranges(lowered, *self._call)

    def completed(self) -> Ranges:
        """The same call's ranges, on a draft's spec with its arrays and loops written out.

        A loop up to a cell, or up to a counter that another loop sets, has a range only once
        those are written out. So each lowering lends its ranges to the next.
        """
        if not self.lowered.arrays and not self.lowered.used_ranges:
            return self
        found, arguments = self, self._call[0]
        with suppress(LimitError):
            keys = self.keys()
            for _ in range(_MOST_LOWERINGS):
                bounds = found.bounds
                lowered = lower(self.lowered.automaton, arguments, keys, dict(enumerate(bounds)))
                found = self.of(lowered)
                if lowered.complete or not lowered.used_ranges or found.bounds == bounds:
                    break
        return found

    @cached_property
    def given(self) -> list[Range]:
        """The range of each input register, and the widest one for the others."""
        ranges = [WIDEST] * self.lowered.registers
        for register, domain in self.inputs.items():
            ranges[register] = (domain.min, domain.max) if domain else (0, 0)
        return ranges

    @cached_property
    def bounds(self) -> list[Range]:
        """For each register, a range that holds all it can be at any time."""
        ranges = list(self.given)
        updates = [
            (update, steps * max(rule.updates.count(update) for rule in move.rules))
            for move, steps in zip(self.lowered.moves, self.steps, strict=True)
            for update in move.updates
        ]
        written = {register for update, _ in updates for register in update.targets}
        for register in written:
            ranges[register] = (0, -1)
        rounds, growing = 0, True
        while growing:
            rounds, growing = rounds + 1, False
            for register, grown in self._reach(updates, ranges).items():
                old, new = ranges[register], _hull([ranges[register], grown])
                if new != old:
                    if rounds > _ROUNDS and old[0] <= old[1]:
                        low = WIDEST[0] if new[0] < old[0] else old[0]
                        new = (low, WIDEST[1] if new[1] > old[1] else old[1])
                    ranges[register], growing = new, True
        return [(low, high) if low <= high else (0, 0) for low, high in ranges]

    def _reach(
        self, updates: Sequence[tuple[Assignment, int]], ranges: Sequence[Range]
    ) -> dict[int, Range]:
        """A register is something assigned to it, plus all that may be added over the whole run."""
        bounder = Bounder(self.lowered.program, ranges)
        assigned: dict[int, Range] = {}
        added: dict[int, Range] = {}
        for update, times in updates:
            low, high = bounder.range_of(update.value)
            if low > high:
                continue
            change = sorted((update.sign * low * times, update.sign * high * times))
            for register in update.targets:
                if update.sign:
                    down, up = added.get(register, (0, 0))
                    added[register] = (down + min(0, change[0]), up + max(0, change[1]))
                else:
                    assigned[register] = _hull([assigned.get(register, (0, -1)), (low, high)])
        reach = {}
        for register, (low, high) in assigned.items():
            down, up = added.get(register, (0, 0))
            reach[register] = (max(low + down, WIDEST[0]), min(high + up, WIDEST[1]))
        return reach

    def drift(self, register: int, move: int) -> tuple[float, float]:
        """The least and the most that one step of a move can add to a counter."""
        code, infinity = self.lowered.code, float("inf")
        bounder = Bounder(self.lowered.program, self.bounds)
        own = code.register(register)
        changes = []
        for rule in self.lowered.moves[move].rules:
            down = up = 0
            for update in (update for update in rule.updates if update.register == register):
                op, a, b, _ = code.nodes[update.value]
                if update.sign:
                    ends = [update.sign * end for end in bounder.range_of(update.value)]
                    down, up = down + min(ends), up + max(ends)
                    continue
                if op != Op.MAXIMUM or own not in (a, b):
                    down = -infinity
                if op != Op.MINIMUM or own not in (a, b):
                    up = infinity
            changes.append((down, up))
        return min((c[0] for c in changes), default=0), max((c[1] for c in changes), default=0)

    def keys(self) -> dict[str, Sequence[int] | None]:
        """The cells of each array that an update can reach; None where they are too many."""
        keys = {}
        for name in self.lowered.arrays:
            indices = {index for array, index in self.lowered.writes if array == name}
            cells = union(map(self._image, indices))
            keys[name] = tuple(cells) if cells.size <= shares.COUNTER_KEYS.room() else None
        return keys

    def _image(self, node: Node) -> Domain:
        """A set that holds all the node's values."""
        reads = self.lowered.code.reads[node]
        registers = [r for r in range(reads.bit_length()) if reads >> r & 1]
        if self.lowered.code.nodes[node][0] == Op.REGISTER and registers[0] in self.inputs:
            return self.inputs[registers[0]]
        ranges = list(self.bounds)
        hull = Domain.between(*Bounder(self.lowered.program, ranges).range_of(node))
        options = [self.inputs.get(r) or Domain.between(*ranges[r]) for r in registers]
        if hull.size <= 16 or prod(option.size for option in options) > _MOST_INDICES:
            return hull
        found = []
        for values in product(*options):
            for register, value in zip(registers, values, strict=True):
                ranges[register] = (value, value)
            found.append(Bounder(self.lowered.program, ranges).range_of(node))
        return Domain.from_intervals(found)

    def classes(self, registers: Iterable[int], domain: Domain) -> list[Domain]:
        """Split a domain into classes whose values all those registers' readers treat alike."""
        families = dict.fromkeys(self._classes_of(register, domain) for register in registers)
        return _common_classes(families, domain)

    @memoised_method(4096)
    def _classes_of(self, register: int, domain: Domain) -> tuple[Domain, ...]:
        """Kept, since each element of a window passes through all the window's registers."""
        boxes = [self.given] if domain.size <= _FEW_VALUES else self._boxes(register)
        most = shares.INPUT_VALUES.room()
        families = (value_classes(self.lowered, box, [register], domain, most) for box in boxes)
        return tuple(_common_classes(families, domain))

    def _boxes(self, register: int) -> Iterator[list[Range]]:
        """Boxes that cover the other inputs, and leave out the wide gaps in their domains."""
        clusters, boxes = {}, 1
        for other, domain in self.inputs.items():
            runs = [list(run) for run in domain.intervals[:1]]
            for low, high in domain.intervals[1:]:
                if low - runs[-1][1] > _FEW_VALUES:
                    runs.append([low, high])
                runs[-1][1] = high
            if other != register and 1 < len(runs) <= _MOST_BOXES // boxes:
                clusters[other], boxes = runs, boxes * len(runs)
        for runs in product(*clusters.values()):
            box = list(self.bounds)
            for other, (low, high) in zip(clusters, runs, strict=True):
                box[other] = (low, high)
            yield box


def _common_classes(families: Iterable[Sequence[Domain] | None], domain: Domain) -> list[Domain]:
    """The coarsest classes that refine each family. None stands for one with too many."""
    classes = [domain] if domain else []
    for family in families:
        if family is None or len(classes) > shares.INPUT_VALUES.room():
            raise exceeded("graph_size", "the graph that tells so many values apart")
        classes = refined(classes, family)
    return classes


def value_classes(
    lowered: Lowered, ranges: Sequence[Range], registers: Iterable[int], domain: Domain, most: int
) -> list[Domain] | None:
    bounder = Bounder(lowered.program, ranges)
    roots = sorted({root for move in lowered.moves for root in move.roots} - {NONE})
    classes = [domain] if domain else []
    for register in registers:
        if domain.size > most and any(
            lowered.code.nodes[n][:2] == (Op.REGISTER, register) for n in roots
        ):
            return None  # the value itself is kept, so each is its own class
        groups = bounder.classes(roots, register, domain, most)
        if groups is None:
            return None
        classes = refined(classes, list(map(Domain.from_intervals, groups.values())))
    return classes


def refined(first: Sequence[Domain], second: Sequence[Domain]) -> list[Domain]:
    """The non-empty intersections of two families of disjoint domains, by least value."""
    for whole, parts in ((first, second), (second, first)):
        if len(whole) == 1 and len(whole[0].intervals) == 1:
            low, high = whole[0].low, whole[0].high
            if all(low <= part.low <= part.high <= high for part in parts):
                return sorted(parts, key=attrgetter("low"))
    left, right = (
        sorted((*run, number) for number, one in enumerate(family) for run in one.intervals)
        for family in (first, second)
    )
    groups: dict[tuple[int, int], list[Range]] = {}
    i = j = 0
    while i < len(left) and j < len(right):
        low, high = max(left[i][0], right[j][0]), min(left[i][1], right[j][1])
        if low <= high:
            groups.setdefault((left[i][2], right[j][2]), []).append((low, high))
        i, j = (i + 1, j) if left[i][1] < right[j][1] else (i, j + 1)
    return list(map(Domain.from_intervals, groups.values()))


def _elements(cursor: Cursor, values: Mapping[str, Domain]) -> Domain:
    name = getattr(cursor.reading.of, "name", "")
    if name in values:
        return values[name]
    return Domain(range(len(cursor.items)) if has_rows(cursor) else cursor.items)


def _hull(ranges: Iterable[Range]) -> Range:
    proper = [(low, high) for low, high in ranges if low <= high] or [(0, -1)]
    return min(low for low, _ in proper), max(high for _, high in proper)
