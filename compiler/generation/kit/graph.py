"""The unrolled graph of a generated module, and its upkeep during search."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any, NamedTuple

from .errors import LIMITS, ArgumentError, _exceeded
from .inputs import _integer, _refusal, _Variable
from .runs import _Runs, _Store

# The nodes between two layers, in the form that a _Graph gives them.
_Column = Any

_Named = Mapping[str, _Variable | list[_Variable]]


class _Ending(NamedTuple):
    """`finish` gives a run's `results`, or None. Nothing else reads `tried`."""

    finish: Callable[[Any], tuple[int, ...] | None]
    results: Sequence[_Variable] = ()
    tried: Sequence[_Variable] = ()


class _Graph:
    """The unrolled automaton: a layer for each variable, then the ending.

    Between calls, `columns` holds just the nodes on accepting paths, and `domains` just
    the values on their arcs. A change spreads only as far as the columns change.
    """

    def __init__(self, layers: Sequence[_Variable], ending: _Ending) -> None:
        self.ending = ending
        self.depth = self.steps = len(layers)
        too_many = slice(LIMITS["values"], None)
        for variable in (*layers, *ending.tried):
            if variable.values[too_many]:
                raise _exceeded("values", f"the domain of {variable.name}")
        variables = [*layers, *ending.results, *ending.tried]
        for number, variable in enumerate(variables):
            variable.number = number
        self.domains = [variable.values for variable in variables]
        self.columns: list[_Column] = []
        self.trail: list[tuple[list[Any], int, Any]] = []
        self.store = _Store()

    def begin(self, runs: _Runs) -> _Column:
        raise NotImplementedError

    def forward(self, layer: int) -> _Column:
        """The nodes that the layer's arcs reach."""
        raise NotImplementedError

    def backward(self, layer: int) -> tuple[_Column, list[int]]:
        """The nodes and the values whose arcs reach the next column."""
        raise NotImplementedError

    def finish(self, keep: Callable[[_Runs], _Runs]) -> _Column:
        """The last column, with `keep` applied to its runs."""
        raise NotImplementedError

    def meet(self, first: _Column, second: _Column) -> _Column:
        common = {key: first[key] & second[key] for key in first if key in second}
        return {key: runs for key, runs in common.items() if runs}

    def explore(self, store: _Store, start: Any) -> None:
        self.store = store
        self.columns = [self.begin(store.pack([] if start is None else [start]))]
        store.spend(sum(map(len, self.domains[: self.depth])))
        for layer in range(self.depth):
            self.columns.append(self.forward(layer))

    def change(self, items: list[Any], index: int, new: Any) -> bool:
        if items[index] == new:
            return False
        self.trail.append((items, index, items[index]))
        items[index] = new
        return True

    def accept(self) -> _Column:
        finish, results, tried = self.ending
        late = self.domains[self.depth :]
        allowed = [d if isinstance(d, range) else set(d) for d in late[: len(results)]]
        choices = late[len(results) :]
        cost = 4 * math.prod(map(len, choices))
        rows: set[tuple[int, ...]] = set()

        def accepts(run: Any) -> bool:
            self.store.spend(cost)
            accepted = False
            for choice in product(*choices):
                for k, value in enumerate(choice):
                    tried[k].value = value
                row = finish(run)
                if row is not None and all(v in allowed[k] for k, v in enumerate(row)):
                    rows.add(row + choice)
                    accepted = True
            return accepted

        def keep(runs: _Runs) -> _Runs:
            return self.store.pack(filter(accepts, self.store.unpack(runs)))

        column = self.finish(keep)
        for k in range(len(late)):
            self.change(self.domains, self.depth + k, sorted({row[k] for row in rows}))
        return column

    def retreat(self, last: int, first: int) -> bool:
        """Filter backwards from layer `last`, at least as far as layer `first`."""
        for layer in range(last, -1, -1):
            if layer == self.depth:
                column = self.accept()
            else:
                column, values = self.backward(layer)
                self.change(self.domains, layer, values)
            if not column:
                return False
            if not self.change(self.columns, layer, column) and layer <= first:
                break
        return True

    def narrow(self, number: int, values: list[int]) -> bool:
        if not self.change(self.domains, number, values):
            return True
        first = last = min(number, self.depth)
        while last < self.depth:
            column = self.meet(self.forward(last), self.columns[last + 1])
            if not column:
                return False
            if not self.change(self.columns, last + 1, column):
                break
            last += 1
        return self.retreat(last, first)


class _Search:
    def __init__(self, graph: _Graph, names: _Named) -> None:
        self._graph = graph
        self._names = names
        self._history: list[tuple[int, bool]] = []
        self.feasible = graph.retreat(graph.depth, 0)
        graph.trail.clear()
        graph.store.budget = math.inf  # From here on the graph only shrinks.

    def domains(self) -> dict[str, Any] | None:
        """What `propagate` would return now."""
        if not self.feasible:
            return None
        domains = self._graph.domains

        def values(named: Any) -> list[Any]:
            if isinstance(named, _Variable):
                return list(domains[named.number])
            return [list(domains[variable.number]) for variable in named]

        return {name: values(named) for name, named in self._names.items()}

    def domain(self, name: str, position: int | None = None) -> list[int]:
        """The values that one variable has left."""
        number = self._variable(name, position).number
        return list(self._graph.domains[number]) if self.feasible else []

    def remove(self, name: str, *where: int | str) -> bool:
        """remove("x", 2, 3) takes 3 from x[2]; a lone variable has no position.

        False when no solution is left.
        """
        return self._narrow(name, where, keep=False)

    def fix(self, name: str, *where: int | str) -> bool:
        """As `remove`, but it takes every other value away."""
        return self._narrow(name, where, keep=True)

    def undo(self) -> None:
        """Take back the latest `remove` or `fix`, whatever came of it."""
        if not self._history:
            raise ArgumentError("there is nothing to undo")
        length, self.feasible = self._history.pop()
        while len(self._graph.trail) > length:
            items, index, old = self._graph.trail.pop()
            items[index] = old

    @contextmanager
    def branch(self) -> Iterator[None]:
        """A `with` block whose removals are undone on leaving."""
        depth = len(self._history)
        try:
            yield
        finally:
            while len(self._history) > depth:
                self.undo()

    def _variable(self, name: str, position: Any) -> _Variable:
        if not isinstance(name, str) or name not in self._names:
            raise _refusal("the variable", name, " or ".join(self._names))
        named = self._names[name]
        if isinstance(named, _Variable):
            if position is not None:
                raise ArgumentError(f"{name} is one variable, and has no positions")
            return named
        if position is None or _integer(name, position) not in range(len(named)):
            raise _refusal(name, position, f"a position below {len(named)}")
        return named[position]

    def _narrow(self, name: str, where: Sequence[int | str], keep: bool) -> bool:
        if len(where) not in (1, 2):
            raise _refusal(name, where, "a value, or a position and a value")
        variable = self._variable(name, where[0] if len(where) == 2 else None)
        number = variable.number
        value = _integer(variable.name, where[-1], variable.enum)
        self._history.append((len(self._graph.trail), self.feasible))
        if self.feasible:
            left = [v for v in self._graph.domains[number] if (v == value) == keep]
            self.feasible = self._graph.narrow(number, left)
        return self.feasible
