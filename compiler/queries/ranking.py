"""The solutions in order of cost, lazily, by Lawler's partition of what is left."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf
from time import monotonic
from typing import Any

import numpy as np

from ...base.errors import LimitError
from ...runtime.core.domain import Domain
from ...runtime.costs.paths import Detour, Paths
from ..costs.cells import Array, Costs
from ..costs.choices import Choices
from .priceable import Priceable


def ranked(
    priceable: Priceable, costs: Costs, possible: Sequence[Domain], seconds: float
) -> Iterator[list[int] | None]:
    """Each solution once, as a value for each variable. None says that the seconds are spent."""
    try:
        graph = None if costs.is_huge else priceable.one_path_each()
    except LimitError:
        graph = None
    if graph is None:
        return _by_solving(priceable, costs.completed(possible), seconds)
    choices = priceable.choices(costs)
    paths = choices.paths(graph, choices.paid(costs), False)
    found = _by_detours(paths, graph.layers)
    return (values for by_layer in found for values in _solutions_of(choices, by_layer))


def _by_detours(paths: Paths, layers: int) -> Iterator[Array]:
    """A path is the cheapest but for some detours. It has two successors: itself with one more
    detour, and itself with the next alternative to its last. Each takes one native walk."""
    chosen, order = np.empty(layers, np.int64), count()
    # The extra cost, an order for ties, the extra cost without the last detour, and the detours.
    waiting: list[tuple[float, int, float, list[Detour]]] = [(0, next(order), 0, [])]

    def offer(extra: float, detours: list[Detour], last: Detour | None) -> None:
        if found := paths.next_detour(detours[-1][1] + 1 if detours else 0, last):
            heappush(waiting, (extra + found[0], next(order), extra, [*detours, found]))

    while waiting and paths.exist:
        extra, _, earlier, detours = heappop(waiting)
        paths.follow(detours, chosen)
        yield chosen
        offer(extra, detours, None)
        if detours:
            paths.follow(detours[:-1], chosen)
            offer(earlier, detours[:-1], detours[-1])


def _solutions_of(choices: Choices, by_layer: Array) -> Iterator[list[int]]:
    """A choice may stand for many values, too many to list. The one list is reused."""
    chosen, values = choices.by_variable(by_layer), choices.solution(by_layer).tolist()
    wide = np.flatnonzero(choices.sizes[chosen] > 1).tolist()
    domains = [choices.values_of(chosen[variable]) for variable in wide]
    wheels: list[Iterator[int]] = []
    while True:
        for k in range(len(wheels), len(wide)):
            wheels.append(iter(domains[k]))
            values[wide[k]] = next(wheels[k])
        yield values
        while wheels and (value := next(wheels[-1], None)) is None:
            wheels.pop()
        if not wheels:
            return
        values[wide[len(wheels) - 1]] = value  # pyright: ignore


def _by_solving(priceable: Priceable, costs: Costs, seconds: float) -> Iterator[list[int] | None]:
    """A part of the solutions is the cells that its first variables must take, and those that the
    next must not. It waits under its parent's cost until it has been solved itself."""
    order = count()
    waiting: list[tuple[Any, bool, int, _Part, Array | None]] = [(-inf, True, 0, ([], 0, ()), None)]
    while waiting:
        cost, _, _, part, values = heappop(waiting)
        if values is None:
            began = monotonic()
            found = priceable.cheapest(_within(costs, part), began + seconds)
            seconds -= monotonic() - began
            if not found.optimal or seconds < 0:
                yield None
            if found.values is not None:
                heappush(waiting, (found.cost, False, next(order), part, found.values))
            continue
        yield values.tolist()
        cells, (_, fixed, banned) = costs.cells_of(values), part
        for variable in range(fixed, len(cells)):
            if variable in costs.rows and priceable.domains[variable].size > 1:
                others = (*(banned if variable == fixed else ()), cells[variable])
                heappush(waiting, (cost, True, next(order), (cells, variable, others), None))


_Part = tuple[list[int], int, tuple[int, ...]]  # a solution's cells, how many hold, and the banned


def _within(costs: Costs, part: _Part) -> Costs:
    taken, fixed, banned = part
    cells = costs.cells.copy()
    for variable in range(fixed):
        values, start = costs.rows.get(variable, ((), 0))
        cells[start : start + len(values)] = inf
    cells[taken[:fixed]] = costs.cells[taken[:fixed]]
    cells[list(banned)] = inf
    return costs.with_cells(cells)
