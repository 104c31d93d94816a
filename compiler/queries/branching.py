"""The cheapest solution where no graph fits: branch and bound over the formula's propagators.

The bound of a node is the cheapest path of a relaxation within the node's domains. Where that
path is a solution the node is done, and otherwise the search branches on one of its values.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from ...runtime.core.domain import Domain, single
from ...runtime.engine.engine import Engine
from ..costs.cells import Array, Costs
from ..costs.choices import nearest_to_zero
from ..interfaces import Formula
from ..strategy import post


class Found(NamedTuple):
    """`values` has one for each variable, or is None, and `cost` is then inf. No solution costs
    less than `bound`. `optimal` says that none is cheaper than `cost` and the cutoff."""

    values: Array | None
    cost: Any
    bound: Any
    optimal: bool


Relaxation = Callable[[Costs, float, float, bool], Found]


class _Branch(NamedTuple):
    """An open node: at `depth` levels of the engine, `variable` is kept to `values`."""

    depth: int
    variable: int
    values: Domain
    bound: Any


def branch_and_bound(
    formula: Formula,
    domains: Sequence[Domain],
    costs: Costs,
    relaxation: Relaxation,
    deadline: float,
    cutoff: float,
    quick: bool,
) -> Found:
    best = Found(None, inf, cutoff, True)
    if not all(domains):
        return best
    engine = Engine()
    variables = [engine.new_variable(domain) for domain in domains]
    post(formula, engine, variables, "network")
    waiting: list[_Branch] = []
    bound = -inf
    while True:
        if engine.propagate():
            left, ceiling = engine.domains(variables), min(cutoff, best.cost)
            if all(domain.low == domain.high for domain in left):
                found = _as_found(left, costs)
            else:
                found = relaxation(_within(costs, left), deadline, ceiling, False)
            if not found.optimal:
                return _stopped(best, [max(bound, found.bound), *(b.bound for b in waiting)])
            if found.values is not None and found.cost < ceiling:
                if formula.holds(found.values.tolist()):
                    best = found
                    waiting = [branch for branch in waiting if branch.bound < best.cost]
                else:
                    variable, first = _split(left, found.values, costs)
                    halves = left[variable] - first, first
                    waiting += [_Branch(engine.depth, variable, one, found.cost) for one in halves]
        if not waiting:
            return best
        if monotonic() >= deadline or (quick and best.values is not None):
            return _stopped(best, [branch.bound for branch in waiting])
        bound = _enter(engine, variables, waiting.pop())


def halving(
    relaxation: Callable[[dict[int, Domain], Costs, float], Found],
    domains: dict[int, Domain],
    costs: Costs,
    deadline: float,
    cutoff: float,
) -> Found:
    """Where the relaxation gives a true solution, but charges some variables as if they had the
    cheapest of their `domains`. Those are halved until that saves nothing, least bound first."""
    best, order = Found(None, inf, cutoff, True), count()
    waiting = [(-inf, next(order), domains)]
    while waiting and waiting[0][0] < min(cutoff, best.cost):
        bound, _, some = heappop(waiting)
        found = relaxation(some, costs, deadline)
        if found.values is not None:
            paid = _as_found(list(map(single, found.values.tolist())), costs)
            best = paid if paid.cost < min(cutoff, best.cost) else best
            variable = max(some, key=lambda v: some[v].size)
            low, high = some[variable].min, some[variable].max
            lower = some[variable] & Domain.between(low, (low + high) // 2)
            if low < high and paid.cost > found.cost:
                for half in (lower, some[variable] - lower):
                    heappush(waiting, (found.cost, next(order), some | {variable: half}))
        if not found.optimal or (waiting and monotonic() >= deadline):
            return _stopped(best, [max(bound, found.bound), *(one[0] for one in waiting)])
    return best


def _enter(engine: Engine, variables: Sequence[int], branch: _Branch) -> Any:
    while engine.depth > branch.depth:
        engine.pop()
    engine.push()
    engine.restrict(variables[branch.variable], branch.values)
    return branch.bound


def _stopped(best: Found, bounds: Sequence[Any]) -> Found:
    return best._replace(bound=min(best.cost, *bounds), optimal=False)


def _within(costs: Costs, domains: Sequence[Domain]) -> Costs:
    """The costs in which the values that have left the domains are forbidden."""
    cells = costs.cells.copy()
    for variable, (values, start) in costs.rows.items():
        domain = domains[variable]
        cells[[cell for cell, value in enumerate(values, start) if value not in domain]] = inf
    return costs.with_cells(cells)


def _split(domains: Sequence[Domain], path: Array, costs: Costs) -> tuple[int, Domain]:
    """An open variable, a priced one if any is, and the value to try first."""
    unfixed = [v for v, domain in enumerate(domains) if domain.low < domain.high]
    variable = min(unfixed, key=lambda v: (v not in costs.rows, domains[v].size))
    value, domain = int(path[variable]), domains[variable]
    return variable, single(value if value in domain else nearest_to_zero(domain))


def _as_found(domains: Sequence[Domain], costs: Costs) -> Found:
    """The solution that is left once every variable is fixed."""
    values = [domain.low for domain in domains]
    cost = costs.number(sum(costs.row(v).get(values[v], 0) for v in costs.rows))
    return Found(np.array(values, np.int64), cost, cost, True)
