"""Minimal sets of domains that leave a formula without a solution."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from ...base.limits import limit, limits
from ...runtime.core.domain import Domain
from ...runtime.graph.paths import blocking_layers
from ..interfaces import Formula
from ..strategy import filter_formula

_MOST_TRIALS = 200


def conflict(formula: Formula, given: Sequence[Domain], relaxed: Sequence[Domain]) -> list[int]:
    """Variables whose `given` domains leave no solution while the others are `relaxed`, and of
    which none can be spared. It takes two passes over the relaxed graph."""

    @cache
    def prices(classes: tuple[Domain, ...], domain: Domain) -> list[int]:
        return [int(values.isdisjoint(domain)) for values in classes]

    unrolled = formula.unroll(relaxed)
    layers = zip(unrolled.classes, unrolled.variables, strict=True)
    blocking = blocking_layers(unrolled.graph, [prices(tuple(c), given[v]) for c, v in layers])
    assert blocking is not None, "the given domains have a solution"
    return sorted(unrolled.variables[layer] for layer in blocking)


def conflict_by_trial(
    formula: Formula, given: Sequence[Domain], relaxed: Sequence[Domain]
) -> tuple[list[int], bool]:
    """The same where that graph is too large, and whether the set is known to be minimal.

    It relaxes half the variables, then a quarter and so on, wherever propagation still fails.
    """
    domains = list(given)
    blocks = [[v for v, domain in enumerate(given) if domain != relaxed[v]]]
    minimal = True
    for trials, block in enumerate(blocks):  # breadth first, as it grows
        if trials == _MOST_TRIALS:
            minimal = False
            break
        trial = list(domains)
        for variable in block:
            trial[variable] = relaxed[variable]
        with limits(graph_size=limit("graph_size") // 20):
            filtered = filter_formula(formula, trial, "auto")
        if filtered.domains is None:
            domains = trial
        elif len(block) > 1:
            blocks += [block[: len(block) // 2], block[len(block) // 2 :]]
        else:
            minimal = minimal and filtered.exact
    return [v for v, domain in enumerate(domains) if domain != relaxed[v]], minimal
