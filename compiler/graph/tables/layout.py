"""The layers of a call whose scans go along their sequences, described without listing them.

The variables that the steps read come first, then each scan's elements as its steps need them,
then the variables that only the end reads. A window's older elements wait in its registers.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ....automata.analysis.shape import variable_read_by
from ....automata.automaton import Scan
from ....automata.scans import Cursor, cursors
from ....runtime.core.domain import Domain
from ....runtime.machine.move import Block
from ....runtime.table.explore import Clock
from ....runtime.table.outcomes import Tape
from ....runtime.table.wiring import Route
from ...ir.lower import Slot, has_rows
from ...ir.moves import NONE, STATE, Move
from ...ir.ranges import Ranges, value_classes
from .symbols import probes

_FEW_CLASSES = 32  # a variable with more is narrowed by the run, rather than tried before it


class Stage(NamedTuple):
    """A layer for each tape, for each step from `first` to before `end`."""

    tapes: list[Tape]
    first: int = 0
    end: int = 1
    clock: Clock = Clock()


class _Read(NamedTuple):
    """At step t, element `element + t * stride` of an argument goes to some registers."""

    argument: str
    registers: list[int]
    element: int = 0
    stride: int = 0


@dataclass
class _Window:
    """What one scan reads once before its steps, at its first step, and at each later one."""

    ahead: list[_Read] = field(default_factory=list)
    first: list[_Read] = field(default_factory=list)
    later: list[_Read] = field(default_factory=list)
    shifts: list[tuple[int, int]] = field(default_factory=list)


def wide_scalars(ranges: Ranges) -> list[str]:
    """The `var` arguments that the spec tells into many classes, as it does a position."""
    lowered = ranges.lowered
    return [
        slot.argument
        for slot, register in lowered.scalars.items()
        if slot.position is None
        and (values := ranges.inputs[register]).size > _FEW_CLASSES
        and value_classes(lowered, ranges.bounds, [register], values, _FEW_CLASSES) is None
    ]


class Layout:
    """`sources` has the classes of each variable argument that is neither a result nor `unread`.

    An unread variable has no layer of its own: the steps narrow it, and a layer after each one
    settles it. `inputs` are the registers in which nodes keep what earlier layers read.
    """

    def __init__(
        self,
        ranges: Ranges,
        arguments: Mapping[str, Any],
        values: Mapping[str, Domain],
        unread: Sequence[str],
    ) -> None:
        self.ranges, self.lowered = ranges, ranges.lowered
        self.unread = {self.lowered.scalars[Slot(name)]: values[name] for name in unread}
        self.stages: list[Stage] = []
        self.routes: list[Route] = []
        self.inputs: list[int] = []
        self.layers = 0
        outputs = {*unread, *(name for name, _ in self.lowered.results)}
        self.sources = {
            name: [domain] if domain else []
            for name, domain in values.items()
            if name not in outputs
        }
        self._values, self._arguments = values, arguments
        self._start: Block | None = self.lowered.blocks[0]
        self._heads = {s: r for s, r in self.lowered.scalars.items() if s.position is not None}
        self._waiting: list[tuple[int, int]] = []  # the shifts that would clear the last window
        self._add_scalars(early=True)
        for number, scan in enumerate(self.lowered.automaton.scans, 1):
            self._add_scan(scan, self.lowered.moves[number], self.lowered.blocks[number])
        self._add_scalars(early=False)
        self.ending = Tape(start=self._start, step=self.lowered.blocks[-1])

    @property
    def is_complete(self) -> bool:
        """False where an expression indexes a sequence, other than at the first element read."""
        return not self._heads

    def control(self, symbols: Sequence[int]) -> list[int]:
        """The registers of a node, where those counters are left out."""
        left_out = set(symbols)
        return [STATE, *self.inputs, *(r for r in self.lowered.memory if r not in left_out)]

    def _add_scalars(self, early: bool) -> None:
        for slot, register in self.lowered.scalars.items():
            is_due = bool(self.lowered.early_reads >> register & 1) == early
            if is_due and slot.position is None and register not in self.unread:
                self._clear_window()
                self._classify(slot.argument, [register])
                self._add_stage([_Read(slot.argument, [register])])

    def _add_scan(self, scan: Scan, move: Move, step: Block) -> None:
        found = cursors(scan, self._arguments)
        steps = len(found[0])
        if not steps:
            return
        self._clear_window()
        window, fed = _Window(), {}
        reads, inputs = move.reads(self.lowered.code), move.inputs[len(scan.position) :]
        for cursor in found:
            registers, inputs = inputs[: cursor.width], inputs[cursor.width :]
            used = [k for k, register in enumerate(registers) if reads >> register & 1]
            name = variable_read_by(self.lowered.automaton, cursor.reading)
            if name and used:
                self._add_reading(window, name, cursor, registers, used[0])
            else:
                fed |= {registers[k]: _column(cursor, k) for k in used}
        position = move.inputs[0] if scan.position and reads >> move.inputs[0] & 1 else NONE
        feed = [value for row in zip(*fed.values(), strict=True) for value in row]
        watched = probes(self.lowered.code, move, position, list(fed))
        clock = Clock(position, found[0].step, list(fed), feed, watched)
        if window.ahead:
            self._add_stage(window.ahead, starts=True)
        apart = int(self._start is not None or window.first != window.later)
        if apart:
            self._add_stage(window.first, True, step, window.shifts, Stage([], 0, 1, clock))
        if steps > apart:
            self._add_stage(window.later, True, step, window.shifts, Stage([], apart, steps, clock))
        if any(source != NONE for _, source in window.shifts):
            self._waiting = [(register, NONE) for register, _ in window.shifts]

    def _add_reading(
        self, window: _Window, name: str, cursor: Cursor, registers: Sequence[int], unused: int
    ) -> None:
        """Of a window, the elements before the first that the step looks at are never kept."""
        elements = next(cursor.indices())[unused:]
        kept, stride = list(registers[unused:]), cursor.step
        old = max(0, len(kept) - stride)
        reads = [
            _Read(name, [register], elements[-1] - (len(kept) - 1 - k), stride)
            for k, register in enumerate(kept)
        ]
        window.later += reads[old:]
        window.shifts += [(r, kept[k + stride] if k < old else NONE) for k, r in enumerate(kept)]
        if elements[0] == elements[-1]:  # a padded window begins with one element in every place
            window.first.append(_Read(name, kept, elements[0], stride))
        else:
            window.ahead += reads[:old]
            window.first += reads[old:]
        head = [r for slot, r in self._heads.items() if slot == Slot(name, 0)]
        self._classify(name, kept + head)

    def _classify(self, name: str, registers: list[int]) -> None:
        self.sources[name] = self.ranges.classes(registers, self._values[name])
        self.inputs += registers

    def _clear_window(self) -> None:
        if self._waiting:
            self.stages.append(Stage([Tape(shifts=self._waiting)]))
            self.layers, self._waiting = self.layers + 1, []

    def _add_stage(
        self,
        reads: Sequence[_Read],
        starts: bool = False,
        step: Block | None = None,
        shifts: Sequence[tuple[int, int]] = (),
        steps: Stage = Stage([]),  # noqa: B008
    ) -> None:
        """The step runs after the last read, and the start, if it is due, after the first."""
        early = [k for k, r in enumerate(self.unread) if self.lowered.early_reads >> r & 1]
        settling = [Tape(settles=k) for k in early] if step else []
        period, count = max(1, len(reads)) + len(settling), steps.end - steps.first
        start = self._start if starts else None
        tapes = [] if reads else [Tape(start=start, step=step)]
        for k, read in enumerate(reads):
            registers, element = read.registers, read.element + steps.first * read.stride
            if k == 0 and start and Slot(read.argument, element) in self._heads and element == 0:
                registers = [*registers, self._heads.pop(Slot(read.argument, 0))]
            values = [one.low for one in self.sources[read.argument]]
            moves = (step, shifts) if k == len(reads) - 1 else (None, ())
            tapes.append(Tape(values, registers, None if k else start, *moves))
            source = list(self.sources).index(read.argument)
            self.routes.append(Route(source, element, read.stride, self.layers + k, period, count))
        self.stages.append(steps._replace(tapes=tapes + settling))
        self.layers += period * count
        if starts:
            self._start = None


def _column(cursor: Cursor, k: int) -> list[int]:
    """For each step, the kth value that a reading of constants takes."""
    items = range(len(cursor.items)) if has_rows(cursor) else cursor.items
    return [items[indices[k]] for indices in cursor.indices()]
