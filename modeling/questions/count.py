"""Counting, listing and sampling the solutions of a call, on its unrolled graph."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from itertools import repeat
from math import isqrt
from operator import index
from time import perf_counter
from typing import Any

from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...base.scalars import plain
from ...base.shares import first_that_fits
from ...base.wording import plural
from ...compiler.ir.unrolled import Unrolled, nth_value
from ...compiler.strategy import post
from ...runtime.core.domain import Domain
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import determinised
from ...runtime.graph.paths import count_backward, count_forward
from ..answers import is_unbounded, named_solution, named_tables, refuse_unbounded
from ..scope import Scope
from ..solver.search import Run, seconds_allowed
from ..solver.solution import Statistics, TimeLimitError
from ..solver.workspace import Workspace


def count(scope: Scope) -> int:
    unrolled = _bounded(scope, "count")
    graph = _one_path_each(unrolled)
    sizes = _sizes(unrolled)
    ways = _endings(graph)
    for layer in reversed(range(graph.layers)):
        ways = count_backward(graph, layer, sizes[layer], ways)
    return ways[0]


def shares(scope: Scope) -> dict[str, Any]:
    unrolled = _bounded(scope, "shares")
    graph = _one_path_each(unrolled)
    sizes = _sizes(unrolled)
    tables: list[list[tuple[Domain, int]]] = [[] for _ in scope.sources]
    columns = _ways_on(graph, sizes)
    next(columns)
    reached = [1]
    for layer, after in enumerate(columns):
        reached, through = count_forward(graph, layer, sizes[layer], reached, after)
        pairs = zip(unrolled.classes[layer], through, strict=True)
        tables[unrolled.variables[layer]] = [(values, ways) for values, ways in pairs if ways]
    return named_tables(scope, tables, "shares")


def sample_options(scope: Scope, size: int, seed: int | None) -> tuple[int, random.Random]:
    size = _whole_number(size, "the size of a sample")
    if size < 0:
        raise ArgumentError(f"the size of a sample cannot be negative, but it is {size}")
    if size * max(1, len(scope.sources)) > limit("values"):
        raise exceeded("values", "the number of values in the sample")
    return size, random.Random(None if seed is None else _whole_number(seed, "the seed"))


def sample(scope: Scope, size: int, seed: int | None) -> list[dict[str, Any]]:
    """Each draw is a number below the count, which the layers decode one value at a time."""
    size, chance = sample_options(scope, size, seed)
    unrolled = _bounded(scope, "sample")
    graph = _one_path_each(unrolled)
    sizes = _sizes(unrolled)
    columns = _ways_on(graph, sizes)
    (total,) = next(columns)
    if not total:
        return []
    ranks = [chance.randrange(total) for _ in range(size)]
    nodes = [0] * size
    drawn = [[0] * graph.layers for _ in range(size)]
    for layer, after in enumerate(columns):
        leaving = _leaving(graph, layer)
        for draw, values in enumerate(drawn):
            rank = ranks[draw]
            for label, target in leaving[nodes[draw]]:
                ways = sizes[layer][label] * after[target]
                if rank < ways:
                    nth, ranks[draw] = divmod(rank, after[target])
                    some = unrolled.classes[layer][label]
                    values[unrolled.variables[layer]] = nth_value(some, nth)
                    nodes[draw] = target
                    break
                rank -= ways
    return list(map(named_solution(scope), drawn))


def solutions(scope: Scope, time_limit: float | None) -> Iterator[dict[str, Any]]:
    seconds = seconds_allowed(time_limit)
    rows = first_that_fits(
        lambda: _paths(_bounded(scope, "solutions")), last=lambda: _searched(scope, seconds)
    )
    found = map(named_solution(scope), rows)
    return found if time_limit is None else Timed(found, seconds)


class Timed(Iterator[dict[str, Any]]):
    """Solutions until the time is spent. The clock stands still while the caller has one.

    It is no generator, which after raising once would seem to have listed them all.
    """

    def __init__(self, found: Iterator[dict[str, Any]], seconds: float) -> None:
        self._found = found
        self._allowed = seconds
        self._spent = 0.0
        self._listed = 0
        self._finished = False

    def __next__(self) -> dict[str, Any]:
        if self._finished:
            raise StopIteration
        if self._spent > self._allowed:
            raise self._stop(Statistics(solutions=self._listed, seconds=self._spent))
        began = perf_counter()
        try:
            solution = next(self._found, None)
        except TimeLimitError as error:
            self._spent += perf_counter() - began
            if self._spent < self._allowed:  # from a search inside the user's own relation
                raise
            raise self._stop(error.statistics) from None
        self._spent += perf_counter() - began
        if solution is None:
            self._finished = True
            raise StopIteration
        self._listed += 1
        return solution

    def _stop(self, statistics: Statistics | None) -> TimeLimitError:
        return TimeLimitError(
            f"listing reached its time_limit of {self._allowed:g} s after "
            f"{plural(self._listed, 'solution')}, and there may be more. "
            "Raise time_limit, or --time-limit on the command line",
            "time_limit",
            statistics,
        )


def _searched(scope: Scope, seconds: float) -> Iterator[list[int]]:
    """Past the budget, solutions can still be found one by one, by search on the network."""
    workspace = Workspace()
    variables = workspace.new_variables(scope.domains(), repeat(None))
    post(scope.formula, workspace.engine, list(map(workspace.number_of, variables)), "network")
    if not workspace.engine.propagate():
        return iter(())
    for number, variable in enumerate(variables):
        refuse_unbounded(scope, number, variable.domain, "solutions")
    return (solution[variables] for solution in Run(workspace, {"time_limit": seconds}).every())


def _paths(unrolled: Unrolled) -> Iterator[list[int]]:
    """Each solution once, in the order of the layers' values. The one list is reused.

    The walk follows sets of nodes, so a nondeterministic graph needs no determinising first.
    """
    graph = unrolled.graph.trimmed()
    if not graph.accepted():
        return
    leaving: dict[int, list[list[tuple[int, int]]]] = {}

    def choices(layer: int, nodes: Sequence[int]) -> Iterator[tuple[int, Sequence[int]]]:
        if layer not in leaving:
            leaving[layer] = _leaving(graph, layer)
        targets: dict[int, set[int]] = {}
        for node in nodes:
            for label, target in leaving[layer][node]:
                targets.setdefault(label, set()).add(target)
        classes = unrolled.classes[layer]
        runs = sorted((run, label) for label in targets for run in classes[label].intervals)
        for (low, high), label in runs:
            reached = list(targets[label])
            for value in range(low, high + 1):
                yield value, reached

    values = [0] * graph.layers
    if not values:
        yield values
        return
    open_layers = [choices(0, [0])]
    while open_layers:
        choice = next(open_layers[-1], None)
        if choice is None:
            open_layers.pop()
            continue
        values[unrolled.variables[len(open_layers) - 1]], nodes = choice
        if len(open_layers) == graph.layers:
            yield values
        else:
            open_layers.append(choices(len(open_layers), nodes))


def _bounded(scope: Scope, question: str) -> Unrolled:
    """The call's graph, unless a variable's supported values reach an end of the integers."""
    domains = scope.domains()
    unrolled = scope.formula.unroll(domains)
    if any(map(is_unbounded, domains)):
        for variable, domain in enumerate(unrolled.filtered() or ()):
            refuse_unbounded(scope, variable, domain, question)
    return unrolled


def _one_path_each(unrolled: Unrolled) -> LayeredGraph:
    return unrolled.graph.trimmed() if unrolled.deterministic else determinised(unrolled.graph)


def _sizes(unrolled: Unrolled) -> list[list[int]]:
    return [[values.size for values in classes] for classes in unrolled.classes]


def _endings(graph: LayeredGraph) -> list[int]:
    ways = [0] * graph.width(graph.layers)
    for node in graph.accepted():
        ways[node] = 1
    return ways


def _ways_on(graph: LayeredGraph, sizes: list[list[int]]) -> Iterator[list[int]]:
    """For each column from the root on, the number of ways to finish from each of its nodes.

    The numbers are as long as the sequence, so only one column in √n is kept from the backward
    pass, and those between are computed again when their turn comes.
    """
    stride = isqrt(graph.layers) + 1
    ways = _endings(graph)
    kept = []
    for layer in reversed(range(graph.layers)):
        if layer == graph.layers - 1 or (layer + 1) % stride == 0:
            kept.append((layer, ways))
        ways = count_backward(graph, layer, sizes[layer], ways)
    yield ways
    for last, ways in reversed(kept):
        block = [ways]
        for layer in range(last, last - last % stride, -1):
            block.append(count_backward(graph, layer, sizes[layer], block[-1]))
        yield from reversed(block)


def _leaving(graph: LayeredGraph, layer: int) -> list[list[tuple[int, int]]]:
    arcs: list[list[tuple[int, int]]] = [[] for _ in range(graph.width(layer))]
    for source, label, target in graph.layer(layer):
        arcs[source].append((label, target))
    return arcs


def _whole_number(value: Any, what: str) -> int:
    try:
        return index(plain(value))
    except TypeError:
        raise ArgumentError(f"{what} must be a whole number, not {value!r}") from None
