"""Any scan in layers: one for each variable, with the values that later steps need."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from .arithmetic import _UNDEFINED, _at
from .inputs import _Variable
from .runs import _Move, _Runs, _Store, _Symbol
from .unrolled import _Ending, _Named, _Unrolled

# The values that later steps will read again.
_Carried = tuple[int, ...]

# A move, the node that it leads to, and the nodes that it leaves.
_Link = tuple[_Move | None, _Carried, list[_Carried]]


class _Step(NamedTuple):
    """`symbol` reads the `value` of each variable in `reads`."""

    symbol: Callable[[], _Symbol] | None
    reads: Sequence[_Variable]


class _Layers(_Unrolled):
    """A column has the runs for each choice of the values that will be read again.

    A variable has its layer where it is first read, and a step is taken in the layer of
    its last new variable. A step that has none gets a layer with one value.
    """

    def __init__(self, given: _Named, steps: list[_Step], ending: _Ending) -> None:
        """The last step takes no symbol: it reads what the ending needs."""
        placed = {*ending.results, *ending.tried}.union(*(s.reads for s in steps))
        groups = [v if isinstance(v, list) else [v] for v in given.values()]
        unread = [v for group in groups for v in group if v not in placed]
        steps = [_Step(None, [variable]) for variable in unread] + steps
        last = {v: number for number, step in enumerate(steps) for v in step.reads}
        self.variables: list[_Variable] = []
        self.symbols: list[Callable[[], _Symbol] | None] = []
        self.carried: list[list[_Variable]] = [[]]
        budget = _Store()
        for number, (symbol, reads) in enumerate(steps):
            known = set(self.carried[-1])
            new = [v for v in dict.fromkeys(reads) if v not in known]
            for variable in new or [_Variable("", [0])]:
                self.variables.append(variable)
                self.symbols.append(None)
                self.carried.append([*self.carried[-1], variable])
                budget.spend(len(self.carried[-1]))
            self.symbols[-1] = symbol
            until = min(number + 1, len(steps) - 1)
            self.carried[-1] = [v for v in self.carried[-1] if last.get(v, -1) >= until]
        super().__init__(self.variables, ending)
        self.steps = sum(step.symbol is not None for step in steps)
        self.links: list[dict[int, list[_Link]]] = []

    def begin(self, runs: _Runs) -> dict[_Carried, _Runs]:
        self.kind = type(runs)
        self.links = []
        return {(): runs} if runs else {}

    def recall(self, layer: int, carried: _Carried) -> None:
        for variable, value in zip(self.carried[layer], carried, strict=True):
            variable.value = value

    def link(self, layer: int) -> None:
        variable, symbol = self.variables[layer], self.symbols[layer]
        column, kept = self.columns[layer], self.carried[layer + 1]
        values = self.domains[layer]
        self.store.spend(len(column) * len(values) * (12 + len(kept)))
        links = {value: {} for value in values}
        for carried in column:
            self.recall(layer, carried)
            for value in values:
                variable.value = value
                key = symbol and symbol(), tuple([v.value for v in kept])
                links[value].setdefault(key, []).append(carried)
        self.links.append({})
        for value, found in links.items():
            self.links[layer][value] = [
                (None if read is None else self.store[read], target, sources)
                for (read, target), sources in found.items()
            ]

    def forward(self, layer: int) -> dict[_Carried, _Runs]:
        if layer == len(self.links):
            self.link(layer)
        column, after = self.columns[layer], {}
        for value in self.domains[layer]:
            for move, target, sources in self.links[layer][value]:
                runs = self.kind()
                for source in sources:
                    if source in column:
                        runs |= column[source]
                if runs := runs if move is None else move.forward(runs):
                    size = self.store.words(after[target]) if target in after else 0
                    after.setdefault(target, self.kind())
                    after[target] |= runs
                    self.store.spend(self.store.words(after[target]) - size)
        return after

    def backward(self, layer: int) -> tuple[dict[_Carried, _Runs], Sequence[int]]:
        column, after = self.columns[layer], self.columns[layer + 1]
        before, values = {}, {}
        for value in self.domains[layer]:
            for move, target, sources in self.links[layer][value]:
                for source in sources if target in after else ():
                    if source not in column:
                        continue
                    back = operator.and_ if move is None else move.backward
                    if runs := back(column[source], after[target]):
                        before.setdefault(source, self.kind())
                        before[source] |= runs
                        values[value] = None
        return before, tuple(values)

    def finish(self, keep: Callable[[_Runs], _Runs]) -> dict[_Carried, _Runs]:
        column = {}
        for carried, runs in self.columns[-1].items():
            self.recall(self.depth, carried)
            if kept := keep(runs):
                column[carried] = kept
        return column


def _values(variables: Iterable[_Variable]) -> tuple[int, ...]:
    return tuple([variable.value for variable in variables])


def _element(x: Sequence[_Variable], index: Callable[[], int]) -> list[_Variable]:
    try:
        return [_at(x, index())]
    except _UNDEFINED:
        return []
