"""A solution that leaves the given domains at the fewest variables: a shortest path."""

from __future__ import annotations

from array import array
from collections.abc import Sequence, Set
from contextlib import suppress
from functools import cache
from math import inf

from ...base.errors import LimitError
from ...base.limits import limit
from ...runtime.core.domain import Domain, single, union
from ...runtime.graph.nearest import NearestSearch
from ...runtime.graph.paths import cheapest_path
from ...runtime.totals.solving.cheapest import Cheapest
from ..formulas.conjunction import Placed
from ..interfaces import Formula
from ..ir.outline import NO_VARIABLE, Outline
from ..ir.unrolled import Unrolled
from .walkers import Classes, parts_of, walk

_FAR = 64
_SHARE_FOR_FEW = 20  # the first search gets 1/20 of graph_size


def nearest_solution(
    formula: Formula, domains: Sequence[Domain], changeable: Set[int], values: Domain
) -> list[int] | None:
    """Only `changeable` variables change, and to `values`. Between equally few changes, it prefers
    values that some changeable variable was given, and then those near the old value."""
    if all(domain.size == 1 for domain in domains):
        solution = [domain.low for domain in domains]
        if formula.holds(solution):
            return solution
    prices = _Prices(domains, changeable, values)
    widened = cache(values.__or__)
    reach = [widened(d) if v in changeable else d for v, d in enumerate(domains)]
    # A few changes are soon found. Many need the outline, or where none fits, a patient search.
    with suppress(LimitError):
        return _by_search(formula, reach, prices, limit("graph_size") // _SHARE_FOR_FEW)
    with suppress(LimitError):
        return _by_outline(formula.outline(reach), prices)
    return _by_search(formula, reach, prices, limit("graph_size"))


def _by_search(
    formula: Formula, reach: Sequence[Domain], prices: _Prices, room: int
) -> list[int] | None:
    explored, returned = _explored(parts_of(formula, len(reach)), reach, prices, room)
    chosen = prices.cheapest(explored)
    if chosen is not None and returned:
        fixed = [
            some if v in returned else single(prices.value(v, some))
            for v, some in enumerate(chosen)
        ]
        chosen = prices.cheapest(formula.unroll(fixed))
    return None if chosen is None else [prices.value(v, some) for v, some in enumerate(chosen)]


def _by_outline(found: Outline, prices: _Prices) -> list[int] | None:
    """Its totals stay out of the nodes, so the work does not grow with the changes."""
    variables, letters, reach = found.legend
    layers, stride = found.problem.graph.layers, found.legend.stride
    read = {v: layer for layer, v in enumerate(variables[:layers]) if v != NO_VARIABLE}
    costs = array("d", [0]) * (layers * stride)
    for variable, layer in read.items():
        for label, letter in enumerate(letters[layer]):
            some = letter & reach[variable]
            price = prices.choice(some, prices.domains[variable])[0] if some else inf
            costs[layer * stride + label] = price
    labels = Cheapest(found.problem).solve(costs)[0]
    if labels is None or not all(reach):
        return None
    chosen = {variable: letters[layer][labels[layer]] for variable, layer in read.items()}
    return [prices.value(v, chosen.get(v, some) & some) for v, some in enumerate(reach)]


def _explored(
    parts: Sequence[Placed], reach: Sequence[Domain], prices: _Prices, room: int
) -> tuple[Unrolled, set[int]]:
    """As much of the graph as shows a nearest solution, and the variables that it leaves open."""
    found = walk(parts, reach, prices.domains)

    @cache
    def labels(classes: Classes, domain: Domain) -> tuple[list[int], list[int]]:
        """Those that keep to the domain, and those that leave it, the cheapest first."""
        priced = sorted((prices.choice(some, domain)[0], k) for k, some in enumerate(classes))
        return [k for price, k in priced if not price], [k for price, k in priced if price]

    layers = zip(found.variables, found.classes, strict=True)
    split = [labels(classes, prices.domains[variable]) for variable, classes in layers]
    kept, changed = [pair[0] for pair in split], [pair[1] for pair in split]
    graph = NearestSearch(found.walkers, found.readers, kept, changed, room).run()
    return Unrolled(graph, found.variables, found.classes, False), found.returned


class _Prices:
    """What it costs to give a variable one of a class of values, and which value that is."""

    def __init__(self, domains: Sequence[Domain], changeable: Set[int], values: Domain) -> None:
        self.domains = domains
        self.familiar = union([domains[variable] for variable in changeable]) & values
        self.change = 2 * _FAR * len(changeable) + 1  # dearer than all the preferences together
        self.choice = cache(self._choice)

    def _choice(self, some: Domain, domain: Domain) -> tuple[int, int]:
        if kept := some & domain:
            return 0, _nearest(kept, 0)
        old = _nearest(domain, 0)
        new = _nearest(some & self.familiar or some, old)
        return self.change + _FAR * (new not in self.familiar) + min(abs(new - old), _FAR), new

    def value(self, variable: int, some: Domain) -> int:
        return self.choice(some, self.domains[variable])[1]

    def cheapest(self, unrolled: Unrolled) -> list[Domain] | None:
        """Each variable's class on a cheapest path."""
        layers = list(zip(unrolled.variables, unrolled.classes, strict=True))
        prices = [[self.choice(some, self.domains[v])[0] for some in row] for v, row in layers]
        path = cheapest_path(unrolled.graph, prices)
        if path is None:
            return None
        chosen = {v: classes[label] for (v, classes), label in zip(layers, path, strict=True)}
        return [chosen[variable] for variable in range(len(chosen))]


def _nearest(values: Domain, target: int) -> int:
    ends = (min(max(target, low), high) for low, high in values.intervals)
    return min(ends, key=lambda value: abs(value - target), default=target)
