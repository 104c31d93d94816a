"""Sets of runs, as any automaton can keep them, and as one without counters does."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import chain, compress
from typing import Any, Protocol

from .errors import LIMITS, LimitError, _exceeded

# A step function, and what it reads besides the run.
_Symbol = tuple[Any, ...]

# A set of runs, in the form that a _Store gives it. It has |, & and a truth value.
_Runs = Any


class _Move(Protocol):
    """What one symbol does to a set of runs."""

    def forward(self, runs: _Runs, /) -> _Runs: ...

    def backward(self, runs: _Runs, after: _Runs, /) -> _Runs:
        """Those of `runs` that lead into `after`."""


class _Store(dict[_Symbol, _Move]):
    """A form for sets of runs. It makes a symbol's move when that is first used."""

    def __init__(self) -> None:
        self.budget: float = LIMITS["graph_size"]
        self.kept = 0

    def explore(self, graph: Any, start: Any) -> bool:
        return graph.explore(self, start)

    def keep(self, words: int) -> None:
        """Pay for something that later calls will find ready."""
        self.kept += words
        self.spend(words)

    def spend(self, words: int) -> None:
        self.budget -= words
        if self.budget < 0:
            raise _exceeded("graph_size", "the unrolled graph")

    def pack(self, runs: Iterable[Any]) -> _Runs:
        raise NotImplementedError

    def unpack(self, runs: _Runs) -> list[Any]:
        raise NotImplementedError

    def words(self, runs: _Runs) -> int:
        return runs.bit_length() // 64


def _successors(found: Any) -> Iterable[Any]:
    """What a step function gave: None, one run, or an iterator if it has a choice."""
    if found is None:
        return ()
    return (found,) if isinstance(found, (str, tuple)) else found


def _bits(number: int) -> Iterator[int]:
    flags = f"{number:b}".encode().replace(b"0", b"\0")[::-1]
    return compress(range(len(flags)), flags)


@lru_cache(maxsize=1024)
def _flags(word: int) -> bytes:
    """A byte for each bit, the lowest first."""
    return f"{word:b}".encode().replace(b"0", b"\0")[::-1]


class _Images(dict[int, int]):
    """The image of each set of states, put together a word at a time and remembered."""

    def __init__(self, size: int) -> None:
        self.targets = [0] * size
        self.overflows: dict[int, LimitError] = {}

    def __missing__(self, states: int) -> int:
        if len(self) > 4096:
            self.clear()
        start = max((states & -states).bit_length() - 1, 0) & ~63
        if states >> start + 64:
            words = range(start, states.bit_length(), 64)
            parts = [self[word] for k in words if (word := states & 2**64 - 1 << k)]
        else:
            for state, error in self.overflows.items():
                if states >> state & 1:
                    raise error
            parts = compress(self.targets[start : start + 64], _flags(states >> start))
        self[states] = image = reduce(operator.or_, parts, 0)
        return image


class _StateMove:
    def __init__(self, numbers: dict[str, int], symbol: _Symbol) -> None:
        step, *read = symbol
        images, self.sources = _Images(len(numbers)), _Images(len(numbers))
        self.forward = images.__getitem__
        for state, source in numbers.items():
            try:
                for target in _successors(step(state, *read)):
                    images.targets[source] |= 1 << numbers[target]
                    self.sources.targets[numbers[target]] |= 1 << source
            except LimitError as error:  # It only counts if a run gets there.
                images.overflows[source] = error

    def backward(self, runs: int, after: int) -> int:
        return runs & self.sources[after]


class _StateBits(_Store):
    """Without counters a run is a state, and a set of runs has a bit for each."""

    def __init__(self, states: Sequence[str]) -> None:
        super().__init__()
        self.states = states
        self.numbers = {state: number for number, state in enumerate(states)}

    def __missing__(self, symbol: _Symbol) -> _Move:
        self.keep(100 + 20 * len(self.states))
        self[symbol] = move = _StateMove(self.numbers, symbol)
        self.keep(2 * sum(map(int.bit_length, move.sources.targets)) // 64)
        return move

    def pack(self, runs: Iterable[str]) -> int:
        return sum({1 << self.numbers[state] for state in runs})

    def unpack(self, runs: int) -> list[str]:
        return [self.states[bit] for bit in _bits(runs)]


class _RunMove(dict[int, list[int]]):
    """The arcs that leave each run under one symbol, found when first needed."""

    def __init__(self, store: _RunSets, symbol: _Symbol) -> None:
        self.store = store
        self.step, *self.read = symbol

    def __missing__(self, number: int) -> list[int]:
        self.store.keep(12)
        found = self.step(*self.store.runs[number], *self.read)
        self[number] = [self.store.number(run) for run in _successors(found)]
        return self[number]

    def forward(self, runs: set[int]) -> set[int]:
        self.store.spend(len(runs))
        return set(chain.from_iterable(map(self.__getitem__, runs)))

    def backward(self, runs: set[int], after: set[int]) -> set[int]:
        if not after:
            return set()
        return {run for run in runs if not after.isdisjoint(self[run])}


class _RunSets(_Store):
    """Runs are numbered as they are met, and a set of runs is a set of numbers."""

    def __init__(self) -> None:
        super().__init__()
        self.runs: list[tuple[Any, ...]] = []
        self.numbers: dict[tuple[Any, ...], int] = {}

    def __missing__(self, symbol: _Symbol) -> _Move:
        self.keep(40)
        self[symbol] = _RunMove(self, symbol)
        return self[symbol]

    def number(self, run: tuple[Any, ...]) -> int:
        number = self.numbers.setdefault(run, len(self.runs))
        if number == len(self.runs):
            arrays = [part for part in run if not isinstance(part, int | str)]
            self.keep(12 + len(run) + sum(30 + 4 * len(cells) for cells in arrays))
            self.runs.append(run)
        return number

    def pack(self, runs: Iterable[tuple[Any, ...]]) -> set[int]:
        return set(map(self.number, runs))

    def unpack(self, runs: set[int]) -> list[tuple[Any, ...]]:
        return [self.runs[number] for number in runs]

    def words(self, runs: set[int]) -> int:
        return 4 * len(runs)


def _alive(found: Iterable[Iterable[Any]]) -> list[Any]:
    """The runs after a step of a check, each once."""
    runs = list(dict.fromkeys(chain.from_iterable(found)))
    if len(runs) > LIMITS["states"]:
        raise _exceeded("states", "the number of runs alive in this check")
    return runs
