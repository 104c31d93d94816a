"""Sets of runs whose counters only add: every state and count in one integer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from .arithmetic import _int64
from .errors import LimitError
from .graph import _Graph
from .runs import _bits, _Move, _RunSets, _Store, _successors, _Symbol

# A source state, a target state, and how far the counts move.
_Arc = tuple[int, int, int]


class _TooNarrow(Exception):
    """A step adds more than the bit sets have room for."""


class _CountBits(_Store):
    """A set of runs is one integer: a field for each state, a bit for each count.

    No step adds less than `lows` or more than `highs`, so a shift stays in its field.
    Several counters are the digits of one count.
    """

    def __init__(self, shape: _Additive, steps: int) -> None:
        super().__init__()
        self.shape = shape
        self.numbers = {state: number for number, state in enumerate(shape.states)}
        self.named = len(shape.states[0])
        self.digits: list[tuple[int, int, int]] = []
        self.width = 1
        for k, first in enumerate(shape.start[self.named :]):
            least = _int64(first + shape.lows[k] * steps)
            size = _int64(first + shape.highs[k] * steps) - least + 1
            self.digits.append((least, size, self.width))
            self.width *= size
        self.width += -self.width % 8
        self.bytes = self.width // 8 * len(shape.states)
        self.spend(self.bytes // 16 * steps)

    def __missing__(self, symbol: _Symbol) -> _Move:
        self.spend((20 + self.width // 64) * len(self.numbers))
        self[symbol] = self.shape.move(self, list(self.arcs(*symbol)))
        return self[symbol]

    def arcs(self, step: Callable[..., Any], *read: Any) -> Iterator[_Arc]:
        zeros = [0] * len(self.digits)
        for state, source in self.numbers.items():
            for run in _successors(step(*state, *zeros, *read)):
                shift = 0
                for k, added in enumerate(run[self.named :]):
                    self.shape.admit(k, added)
                    shift += added * self.digits[k][2]
                yield source, self.numbers[run[: self.named]], shift

    def pack(self, runs: Iterable[tuple[Any, ...]]) -> int:
        packed = bytearray(self.bytes)
        for run in runs:
            bit = self.numbers[run[: self.named]] * self.width
            for k, (least, _, unit) in enumerate(self.digits, self.named):
                bit += (run[k] - least) * unit
            packed[bit // 8] |= 1 << bit % 8
        return int.from_bytes(packed, "little")

    def unpack(self, runs: int) -> Iterator[tuple[Any, ...]]:
        for bit in _bits(runs):
            state, count = divmod(bit, self.width)
            counts = [least + count // unit % size for least, size, unit in self.digits]
            yield (*self.shape.states[state], *counts)


class _ShiftMove:
    """Arcs that move bits equally far share one mask and one shift."""

    def __init__(self, store: _CountBits, arcs: list[_Arc]) -> None:
        self.store = store
        masks: dict[int, int] = {}
        for source, target, added in arcs:
            shift = (target - source) * store.width + added
            field = (1 << store.width) - 1 << source * store.width
            masks[shift] = masks.get(shift, 0) | field
        self.shifts = list(masks.items())
        self.cost = len(masks) * store.bytes // 256

    def forward(self, runs: int) -> int:
        if self.cost:
            self.store.spend(self.cost)
        after = 0
        for shift, mask in self.shifts:
            after |= (runs & mask) << shift if shift >= 0 else (runs & mask) >> -shift
        return after

    def backward(self, runs: int, after: int) -> int:
        before = 0
        for shift, mask in self.shifts:
            before |= mask & (after >> shift if shift >= 0 else after << -shift)
        return runs & before


class _FieldMove:
    """With many states it pays to take the fields apart and shift each on its own."""

    def __init__(self, store: _CountBits, arcs: list[_Arc]) -> None:
        self.store = store
        self.arcs = arcs
        self.reversed = [(target, source, -added) for source, target, added in arcs]

    def image(self, runs: int, arcs: list[_Arc]) -> int:
        size, full = self.store.width // 8, (1 << self.store.width) - 1
        packed = runs.to_bytes(self.store.bytes, "little")
        fields = [0] * len(self.store.numbers)
        for source, target, added in arcs:
            start = source * size
            counts = int.from_bytes(packed[start : start + size], "little")
            fields[target] |= counts << added & full if added >= 0 else counts >> -added
        joined = b"".join([field.to_bytes(size, "little") for field in fields])
        return int.from_bytes(joined, "little")

    def forward(self, runs: int) -> int:
        self.store.spend(len(self.arcs) + self.store.bytes // 128)
        return self.image(runs, self.arcs)

    def backward(self, runs: int, after: int) -> int:
        return runs & self.image(after, self.reversed)


class _Additive:
    """Finds out how much room the counts need, by starting again when it runs out."""

    def __init__(self, states: Sequence[str], move: Callable[..., _Move]) -> None:
        self.states = [(state,) for state in states] or [()]
        self.move = move
        self.start: tuple[Any, ...] = ()
        self.lows: list[int] = []
        self.highs: list[int] = []

    def admit(self, counter: int, added: int) -> None:
        if added < self.lows[counter]:
            self.lows[counter] = min(added, 2 * self.lows[counter])
        elif added > self.highs[counter]:
            self.highs[counter] = max(added, 2 * self.highs[counter])
        else:
            return
        raise _TooNarrow

    def explore(self, graph: _Graph, start: tuple[Any, ...] | None) -> None:
        self.start = start or ()
        self.lows, self.highs = [0] * len(self.start), [0] * len(self.start)
        while start is not None:
            try:
                graph.explore(_CountBits(self, graph.steps), start)
                return
            except _TooNarrow:
                continue
            except LimitError:
                break
        # The counts lie too far apart for bit sets, or may overflow.
        graph.explore(_RunSets(), start)
