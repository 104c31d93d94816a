"""The graph that a module for any length unrolls, and what it keeps for the next call."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import compress, product
from typing import Any, NamedTuple

from .errors import LIMITS, LimitError, _exceeded
from .graph import _Column, _Graph
from .inputs import _Variable
from .runs import _Runs, _Store
from .search import _Argument

_Named = Mapping[str, _Variable | list[_Variable]]


class _Ending(NamedTuple):
    """`finish` gives a run's `results`, or None. Nothing else reads `tried`."""

    finish: Callable[[Any], tuple[int, ...] | None]
    results: Sequence[_Variable] = ()
    tried: Sequence[_Variable] = ()


class _Unrolled(_Graph):
    """The unrolled automaton: a layer for each variable, then the ending."""

    def __init__(self, layers: Sequence[_Variable], ending: _Ending) -> None:
        too_many = slice(LIMITS["values"], None)
        for variable in (*layers, *ending.tried):
            if variable.values[too_many]:
                raise _exceeded("values", f"a domain of {variable.name}")
        variables = [*layers, *ending.results, *ending.tried]
        for number, variable in enumerate(variables):
            variable.number = number
        super().__init__([variable.values for variable in variables], len(layers))
        self.ending = ending
        self.steps = len(layers)
        self.store = _Store()

    def begin(self, runs: _Runs) -> _Column:
        raise NotImplementedError

    def finish(self, keep: Callable[[_Runs], _Runs]) -> _Column:
        """The last column, with `keep` applied to its runs."""
        raise NotImplementedError

    def meet(self, first: _Column, second: _Column) -> _Column:
        common = {key: first[key] & second[key] for key in first if key in second}
        return {key: runs for key, runs in common.items() if runs}

    def explore(self, store: _Store, start: Any) -> bool:
        """Filter from scratch. What the store has kept counts as if it were new."""
        self.store = store
        store.budget = LIMITS["graph_size"] - store.kept
        try:
            store.spend(sum(map(len, self.domains[: self.depth])))
            return self.passes(self.begin(store.pack([] if start is None else [start])))
        finally:
            store.budget = math.inf  # From here on the graph only shrinks.

    def accept(self) -> _Column:
        finish, results, tried = self.ending
        late = self.domains[self.depth :]
        allowed = [d if isinstance(d, range) else set(d) for d in late[: len(results)]]
        choices = late[len(results) :]
        rows: set[tuple[int, ...]] = set()

        def keep(runs: _Runs) -> _Runs:
            listed, accepted = self.store.unpack(runs), []
            self.store.spend(4 * len(listed) * math.prod(map(len, choices)))
            for choice in product(*choices):
                for k, value in enumerate(choice):
                    tried[k].value = value
                ends = list(map(finish, listed))
                good = {row for row in set(ends) if row is not None}
                for k, values in enumerate(allowed):
                    good = {row for row in good if row[k] in values}
                rows.update([row + choice for row in good])
                accepted += compress(listed, map(good.__contains__, ends))
            whole = len(accepted) == len(listed) and not tried
            return runs if whole else self.store.pack(accepted)

        column = self.finish(keep)
        for k in range(len(late)):
            values = tuple(sorted({row[k] for row in rows}))
            self.change(self.domains, self.depth + k, values)
        return column


class _Memory:
    """Tries each form for sets of runs in turn, and keeps what it learns, while small.

    Only a fresh store may meet a limit for good, so no answer depends on earlier calls.
    """

    def __init__(self, *forms: Callable[[], Any]) -> None:
        self.forms = forms
        self.stores: dict[int, Any] = {}

    def explore(self, graph: _Unrolled, start: Any) -> bool:
        last = len(self.forms) - 1
        for form in range(last + 1):
            # A store is taken out while it grows, so that no other thread has it.
            if (store := self.stores.pop(form, None)) is not None:
                with suppress(LimitError):
                    return self.using(form, store, graph, start)
            if form < last:
                with suppress(LimitError):
                    return self.using(form, self.forms[form](), graph, start)
        return self.using(last, self.forms[last](), graph, start)

    def using(self, form: int, store: Any, graph: _Unrolled, start: Any) -> bool:
        feasible = store.explore(graph, start)
        if graph.store.kept < 1_000_000:
            self.stores[form] = store
        return feasible


def _arguments(named: _Named, enums: Mapping[str, Any]) -> dict[str, _Argument]:
    def numbers(one: _Variable | list[_Variable]) -> int | list[int]:
        return one.number if isinstance(one, _Variable) else [v.number for v in one]

    return {n: _Argument(numbers(one), enums.get(n, ())) for n, one in named.items()}
