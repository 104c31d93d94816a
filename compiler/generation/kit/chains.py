"""Fast layouts for one scan of one sequence, by items or by neighbours."""

from __future__ import annotations

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from .inputs import _Variable
from .runs import _Move, _Runs, _Store, _Symbol
from .unrolled import _Ending, _Unrolled

_Read = Callable[..., _Symbol]


class _Chain(_Unrolled):
    """Each step reads one variable, so a column is one set of runs.

    Values between two `cuts` are alike, so a long range is tried piece by piece.
    """

    def __init__(
        self,
        x: Sequence[_Variable],
        read: _Read,
        ending: _Ending,
        cuts: Sequence[int] | None = None,
    ) -> None:
        self.read = read
        self.moves: dict[int, _Move] = {}
        self.pieces: dict[int, dict[int, range]] = {}
        for layer, variable in enumerate(x):
            span = variable.values
            if cuts is None or not isinstance(span, range):
                continue
            if span.step == 1 and span[len(cuts) + 64 :]:
                ends = [span.start, *(c for c in cuts if c in span[1:]), span.stop]
                self.pieces[layer] = {a: range(a, b) for a, b in pairwise(ends)}
                variable.values = ends[:-1]
        super().__init__(x, ending)

    def begin(self, runs: _Runs) -> _Runs:
        self.moves = {}
        return runs

    def forward(self, layer: int) -> _Runs:
        runs, moves = self.columns[layer], self.moves
        after = type(runs)()
        for value in self.domains[layer] if runs else ():
            if value not in moves:
                self.store.spend(8)
                moves[value] = self.store[self.read(value)]
            after |= moves[value].forward(runs)
        self.store.spend(self.store.words(after))
        return after

    def backward(self, layer: int) -> tuple[_Runs, Sequence[int]]:
        runs, after, moves = self.columns[layer], self.columns[layer + 1], self.moves
        before, values = type(runs)(), []
        for value in self.domains[layer]:
            if sources := moves[value].backward(runs, after):
                before |= sources
                values.append(value)
        return before, tuple(values)

    def finish(self, keep: Callable[[_Runs], _Runs]) -> _Runs:
        return keep(self.columns[-1])

    def meet(self, first: _Runs, second: _Runs) -> _Runs:
        return first & second

    def passes(self, root: _Runs) -> bool:
        """The pieces that the passes leave are worth listing."""
        feasible, listing = super().passes(root), _Store()
        for layer, pieces in self.pieces.items() if feasible else ():
            kept = [pieces[start] for start in self.domains[layer]]
            listing.spend(4 * sum(piece.stop - piece.start for piece in kept))
            for piece in kept:
                self.moves |= dict.fromkeys(piece, self.moves[piece.start])
            self.domains[layer] = tuple([value for piece in kept for value in piece])
        return feasible


class _Neighbours(_Unrolled):
    """Each step compares two neighbours, and a column has the runs for each last value.

    Unions over all smaller and all greater values make a layer linear in the domains.
    """

    def __init__(self, x: Sequence[_Variable], read: _Read, ending: _Ending) -> None:
        super().__init__(x, ending)
        self.symbols = read(0, 1), read(0, 0), read(1, 0)

    def begin(self, runs: _Runs) -> dict[int, _Runs]:
        self.none = type(runs)()
        self.rise, self.stay, self.fall = (self.store[s] for s in self.symbols)
        return {0: runs} if runs else {}

    def sides(self, layer: int, values: Iterable[int]) -> Iterator[tuple[_Runs, ...]]:
        """Each value, with a column's runs below it, at it and above it."""
        column, none = self.columns[layer], self.none
        keys, sets = list(column), list(column.values())
        below = list(accumulate(sets, operator.or_, initial=none))
        above = list(accumulate(reversed(sets), operator.or_, initial=none))[::-1]
        for value in values:
            low, high = bisect_left(keys, value), bisect_right(keys, value)
            yield value, below[low], sets[low] if low < high else none, above[high]

    def forward(self, layer: int) -> dict[int, _Runs]:
        values, store = self.domains[layer], self.store
        store.spend(12 * len(values))
        if not self.columns[layer]:
            return {}
        if layer == 0:
            return dict.fromkeys(values, self.columns[0][0])
        rise, stay, fall = self.rise.forward, self.stay.forward, self.fall.forward
        after = {}
        for value, below, equal, above in self.sides(layer, values):
            if runs := rise(below) | stay(equal) | fall(above):
                store.spend(store.words(runs))
                after[value] = runs
        return after

    def backward(self, layer: int) -> tuple[dict[int, _Runs], Sequence[int]]:
        column = self.columns[layer]
        rise, stay, fall = self.rise.backward, self.stay.backward, self.fall.backward
        if layer == 0:
            return column, tuple(self.columns[1])
        before = {}
        for value, below, equal, above in self.sides(layer + 1, column):
            runs = column[value]
            if sources := rise(runs, above) | stay(runs, equal) | fall(runs, below):
                before[value] = sources
        return before, tuple(self.columns[layer + 1])

    def finish(self, keep: Callable[[_Runs], _Runs]) -> dict[int, _Runs]:
        column, ends = self.columns[-1], type(self.none)()
        for runs in column.values():
            ends |= runs
        return self.meet(column, dict.fromkeys(column, keep(ends)))
