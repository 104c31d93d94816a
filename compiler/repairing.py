"""A solution that leaves the given domains at the fewest variables: a shortest path."""

from __future__ import annotations

from collections.abc import Sequence, Set
from functools import cache

from ..runtime.domain import Domain, union
from ..runtime.weighing import cheapest_path
from .formula import Formula
from .priced import free_endings


def nearest_solution(
    formula: Formula, domains: Sequence[Domain], changeable: Set[int], values: Domain
) -> list[int] | None:
    """Only `changeable` variables change, and to `values`. Between equally few changes, it prefers
    values that some changeable variable was given, and then those near the old value."""
    familiar = union([domains[variable] for variable in changeable]) & values
    change = len(changeable) + 1

    @cache
    def choice(some: Domain, domain: Domain) -> tuple[int, Domain]:
        options = (0, some & domain), (change, some & familiar), (change + 1, some)
        return next((price, found) for price, found in options if found)

    widened = cache(values.__or__)
    unrolled = formula.unroll([widened(d) if v in changeable else d for v, d in enumerate(domains)])
    layers = list(zip(unrolled.variables, unrolled.classes, strict=True))
    prices = [[choice(some, domains[v])[0] for some in classes] for v, classes in layers]
    path = cheapest_path(unrolled.graph, prices, free_endings(unrolled.graph))
    if path is None:
        return None
    solution = [0] * len(domains)
    for (variable, classes), label in zip(layers, path, strict=True):
        domain = domains[variable]
        solution[variable] = _nearest(choice(classes[label], domain)[1], _nearest(domain, 0))
    return solution


def _nearest(values: Domain, target: int) -> int:
    ends = (min(max(target, low), high) for low, high in values.intervals)
    return min(ends, key=lambda value: abs(value - target), default=target)
