"""A solution that leaves the given domains at the fewest variables: a shortest path."""

from __future__ import annotations

from collections.abc import Sequence, Set
from functools import cache

from ..runtime.domain import Domain, union
from ..runtime.weighing import cheapest_path
from .formula import Formula
from .priced import free_endings

_FAR = 64


def nearest_solution(
    formula: Formula, domains: Sequence[Domain], changeable: Set[int], values: Domain
) -> list[int] | None:
    """Only `changeable` variables change, and to `values`. Between equally few changes, it prefers
    values that some changeable variable was given, and then those near the old value."""
    familiar = union([domains[variable] for variable in changeable]) & values
    change = 2 * _FAR * len(changeable) + 1  # dearer than all the preferences together

    @cache
    def choice(some: Domain, domain: Domain) -> tuple[int, int]:
        """The price of a class of values, and the one to take from it."""
        old = _nearest(domain, 0)
        if kept := some & domain:
            return 0, _nearest(kept, 0)
        new = _nearest(some & familiar or some, old)
        return change + _FAR * (new not in familiar) + min(abs(new - old), _FAR), new

    widened = cache(values.__or__)
    unrolled = formula.unroll([widened(d) if v in changeable else d for v, d in enumerate(domains)])
    layers = list(zip(unrolled.variables, unrolled.classes, strict=True))
    prices = [[choice(some, domains[v])[0] for some in classes] for v, classes in layers]
    path = cheapest_path(unrolled.graph, prices, free_endings(unrolled.graph))
    if path is None:
        return None
    solution = [0] * len(domains)
    for (variable, classes), label in zip(layers, path, strict=True):
        _, solution[variable] = choice(classes[label], domains[variable])
    return solution


def _nearest(values: Domain, target: int) -> int:
    ends = (min(max(target, low), high) for low, high in values.intervals)
    return min(ends, key=lambda value: abs(value - target), default=target)
