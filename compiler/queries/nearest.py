"""A solution that leaves the given domains at the fewest variables: a shortest path."""

from __future__ import annotations

from array import array
from collections.abc import Sequence, Set
from functools import cache, partial
from math import inf
from time import monotonic
from typing import NamedTuple

from ...base.errors import LimitError
from ...base.limits import exceeded, limit
from ...base.shares import FEW_CHANGES, PREFERENCE_WORK, SEARCH_WORK
from ...runtime.core.domain import Domain, single, union
from ...runtime.graph.nearest import NearestSearch
from ...runtime.graph.paths import cheapest_path
from ...runtime.totals.solving.cheapest import Cheapest
from ..formulas.conjunction import Placed
from ..interfaces import Formula
from ..ir.outline import NO_VARIABLE
from ..ir.unrolled import Unrolled
from .walkers import Classes, parts_of, walk

_FAR = 64


class Nearest(NamedTuple):
    """`values` has one for each variable, or is None. Unless `proved`, the search was cut short,
    and there may be a solution with fewer changes."""

    values: list[int] | None
    proved: bool


def nearest_solution(
    formula: Formula,
    domains: Sequence[Domain],
    changeable: Set[int],
    values: Domain,
    deadline: float = inf,
) -> Nearest:
    """Only `changeable` variables change, and to `values`. Between equally few changes, it prefers
    values that some changeable variable was given, and then those near the old value.

    Only at the `deadline`, a value of time.monotonic(), is there neither a solution nor a proof.
    """
    if all(domain.size == 1 for domain in domains):
        solution = [domain.low for domain in domains]
        if formula.holds(solution):
            return Nearest(solution, True)
    prices = _Prices(domains, changeable, values)
    widened = cache(values.__or__)
    reach = [widened(d) if v in changeable else d for v, d in enumerate(domains)]
    # A few changes are soon found. Many need the outline, or where none fits, a patient search.
    attempts = [
        partial(_by_search, formula, reach, prices, FEW_CHANGES.room(), deadline),
        partial(_by_outline, formula, reach, prices, deadline),
        partial(_by_search, formula, reach, prices, limit("graph_size"), deadline),
    ]
    for attempt in attempts:
        try:
            return attempt()
        except LimitError:  # even an overflow, which the other way may never reach
            if monotonic() >= deadline:
                break
            if attempt is attempts[-1]:
                raise
    return Nearest(None, False)


def _by_search(
    formula: Formula, reach: Sequence[Domain], prices: _Prices, room: int, deadline: float
) -> Nearest:
    explored, returned = _explored(parts_of(formula, len(reach)), reach, prices, room, deadline)
    chosen = prices.cheapest(explored)
    if chosen is not None and returned:
        fixed = [
            some if v in returned else single(prices.value(v, some))
            for v, some in enumerate(chosen)
        ]
        chosen = prices.cheapest(formula.unroll(fixed))
    values = None if chosen is None else [prices.value(v, some) for v, some in enumerate(chosen)]
    return Nearest(values, True)


def _by_outline(
    formula: Formula, reach: Sequence[Domain], prices: _Prices, deadline: float
) -> Nearest:
    """Its totals stay out of the nodes, so the work does not grow with the changes.

    The fewest changes are proved first, since the preferences are far harder to prove.
    """
    outline = formula.outline(reach)
    variables, classes = outline.legend.variables, outline.legend.classes()
    stride, search = outline.legend.stride, Cheapest(outline.problem)
    preferences = array("d", [0]) * (len(variables) * stride)
    for layer, variable in enumerate(variables):
        for label, some in enumerate(classes[layer] if variable != NO_VARIABLE else ()):
            price = prices.choice(some, prices.domains[variable])[0] if some else inf
            preferences[layer * stride + label] = price
    changes = array("d", [price if price == inf else price > 0 for price in preferences])
    labels, fewest, _, proved = search.solve(changes, deadline, work=SEARCH_WORK.room())
    if labels is None and not proved:
        raise exceeded("graph_size", "the search for the nearest repair")
    if labels is None or not all(reach):
        return Nearest(None, True)
    if fewest:
        paid = sum(preferences[layer * stride + label] for layer, label in enumerate(labels))
        labels = search.solve(preferences, deadline, paid, work=PREFERENCE_WORK.room())[0] or labels
    chosen = {v: own[label] for v, own, label in zip(variables, classes, labels, strict=True)}
    return Nearest([prices.value(v, chosen[v]) for v in range(len(reach))], proved)


def _explored(
    parts: Sequence[Placed], reach: Sequence[Domain], prices: _Prices, room: int, deadline: float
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
    graph = NearestSearch(found.walkers, found.readers, kept, changed, room, deadline).run()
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
