"""Sets of runs with counters that only add: every state and sum in one integer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from .arithmetic import _int64
from .errors import LimitError
from .runs import _bits, _Move, _Store, _successors, _Symbol
from .unrolled import _Unrolled

# A source state, a target state, and how far the counts move.
_Arc = tuple[int, int, int]


class _TooNarrow(Exception):
    """A step adds more, or leads to more states, than the bit sets have room for."""


class _CountBits(_Store):
    """A set of runs is one integer: a field for each state, a bit for each count.

    No step adds less than `lows` or more than `highs`, so a shift stays in its field.
    Several sums are the digits of one count.
    """

    def __init__(self, shape: _Additive, start: Sequence[Any], steps: int) -> None:
        super().__init__()
        self.shape = shape
        self.states, self.numbers = list(shape.states), shape.numbers
        self.digits: list[tuple[int, int, int, int]] = []
        self.width = 1
        for k in shape.sums:
            least = _int64(start[k] + shape.lows[k] * steps)
            size = _int64(start[k] + shape.highs[k] * steps) - least + 1
            self.digits.append((k, least, size, self.width))
            self.width *= size
        self.width += -self.width % 8
        self.bytes = self.width // 8 * len(self.states)
        self.runs: dict[int, tuple[Any, ...]] = {}
        self.bits: dict[tuple[Any, ...], int] = {}
        self.keep(self.bytes // 16)
        self.spend(self.bytes // 16 * steps)

    def __missing__(self, symbol: _Symbol) -> _Move:
        self.keep((20 + self.width // 64) * len(self.states))
        arcs = [
            (source, target, sum(run[k] * unit for k, _, _, unit in self.digits))
            for source, leaving in enumerate(self.shape.learn(symbol))
            for target, run in leaving
        ]
        self[symbol] = (_FieldMove if len(self.states) > 6 else _ShiftMove)(self, arcs)
        return self[symbol]

    def bit_of(self, run: tuple[Any, ...]) -> int:
        count = sum((run[k] - least) * unit for k, least, _, unit in self.digits)
        return self.numbers[self.shape.state_of(run)] * self.width + count

    def run_at(self, bit: int) -> tuple[Any, ...]:
        self.keep(20)
        state, count = divmod(bit, self.width)
        parts = list(self.states[state])
        for k, least, size, unit in self.digits:
            parts[k] = least + count // unit % size
        self.runs[bit] = run = tuple(parts)
        self.bits[run] = bit
        return run

    def pack(self, runs: Iterable[tuple[Any, ...]]) -> int:
        packed = bytearray(self.bytes)
        for run in runs:
            bit = self.bits.get(run) or self.bit_of(run)
            packed[bit >> 3] |= 1 << (bit & 7)
        return int.from_bytes(packed, "little")

    def unpack(self, runs: int) -> list[tuple[Any, ...]]:
        return [self.runs.get(bit) or self.run_at(bit) for bit in _bits(runs)]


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
        fields = [0] * len(self.store.states)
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
    """Finds out how much room the bit sets need, by starting again when it runs out.

    `sums` has the places in a run of the counters that only add. The rest is its state.
    """

    def __init__(self, sums: Sequence[int], named: Sequence[str] = ()) -> None:
        self.sums, self.named = sums, named
        self.call: tuple[Any, int] | None = None

    def reset(self, start: tuple[Any, ...]) -> None:
        starts = [(name, *start[1:]) for name in self.named] or [start]
        self.states = list(map(self.state_of, starts))
        self.numbers = {state: number for number, state in enumerate(self.states)}
        self.lows, self.highs = [0] * len(start), [0] * len(start)
        self.arcs: dict[_Symbol, list[list[tuple[int, Any]]]] = {}
        self.store: _CountBits | None = None

    def state_of(self, run: Sequence[Any]) -> tuple[Any, ...]:
        return tuple([0 if k in self.sums else part for k, part in enumerate(run)])

    def room(self) -> list[int]:
        return [len(self.states), *self.lows, *self.highs]

    def learn(self, symbol: _Symbol) -> list[list[tuple[int, Any]]]:
        """For each state, its targets under a symbol, and the runs with the gains."""
        room = self.room()
        self.follow(symbol)
        if self.room() == room:
            return self.arcs[symbol]
        while room != self.room():
            room = self.room()
            for known in self.arcs:
                self.follow(known)
        raise _TooNarrow

    def follow(self, symbol: _Symbol) -> None:
        (step, *read), arcs = symbol, self.arcs.setdefault(symbol, [])
        while len(arcs) < len(self.states):
            runs = _successors(step(*self.states[len(arcs)], *read))
            arcs.append([(self.admit(run), run) for run in runs])

    def admit(self, run: tuple[Any, ...]) -> int:
        for k in self.sums:
            reach = run[k] and 1 << (abs(run[k]) - 1).bit_length()
            if run[k] < 0:
                self.lows[k] = min(self.lows[k], -reach)
            else:
                self.highs[k] = max(self.highs[k], reach)
        state = self.state_of(run)
        if state not in self.numbers:
            if len(self.states) > 64 + 4 * len(self.named):
                raise LimitError("there are too many states for bit sets")
            self.numbers[state] = len(self.states)
            self.states.append(state)
        return self.numbers[state]

    def explore(self, graph: _Unrolled, start: tuple[Any, ...] | None) -> bool:
        if start is None:
            return False
        if self.call != (start, graph.steps):
            self.call = start, graph.steps
            self.reset(start)
        while True:
            if self.store is None:
                self.store = _CountBits(self, start, graph.steps)
            try:
                return graph.explore(self.store, start)
            except _TooNarrow:
                self.store = None
