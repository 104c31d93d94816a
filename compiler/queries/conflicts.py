"""Minimal sets of domains that leave a formula without a solution."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from math import inf
from typing import NamedTuple

from ...base import shares
from ...base.errors import LimitError
from ...base.memo import memoised
from ...runtime.core.domain import EVERYTHING, Domain
from ...runtime.graph.paths import NEVER, blocking_layers
from ...runtime.totals.solving.cheapest import Cheapest
from ..interfaces import Formula
from ..ir.outline import NO_VARIABLE, Outline
from ..strategy import filter_formula

_MOST_PROPAGATIONS = 200
_MOST_UNSETTLED = 8  # trials that run out of work, before the set is left as it is

# Whether the domains have no solution; None where that could not be settled.
Trial = Callable[[Sequence[Domain]], bool | None]


class Blame(NamedTuple):
    """With the given domains of `variables` there is no solution, though all others are relaxed.
    It is `minimal` if none of them can be spared."""

    variables: list[int]
    minimal: bool


def conflict(
    formula: Formula,
    given: Sequence[Domain],
    relaxed: Sequence[Domain],
    supposed: Mapping[int, Domain],
) -> Blame:
    """On the outline within `relaxed`, or a LimitError. `supposed` domains are never relaxed."""
    found = _prepared(_Meant(formula.meaning, formula), tuple(relaxed))
    if isinstance(found, LimitError):
        raise copy(found)
    given, relaxed = _supposing(given, supposed), _supposing(relaxed, supposed)
    blocking = found.blocking(given, relaxed)
    if not found.outline.problem.totals:
        assert blocking is not None, "the given domains have a solution"
        return Blame(blocking, True)
    if blocking is not None:  # the totals may yet make some of these needless
        kept = set(blocking)
        given = [given[v] if v in kept else wide for v, wide in enumerate(relaxed)]

    def fails(domains: Sequence[Domain]) -> bool | None:
        searched = found.fails(domains)
        return _fails_to_propagate(formula, domains) if searched is None else searched

    return _by_halves(fails, given, relaxed, inf)


def conflict_by_trial(
    formula: Formula,
    given: Sequence[Domain],
    relaxed: Sequence[Domain],
    supposed: Mapping[int, Domain],
) -> Blame:
    """The same by propagation, where no outline fits."""
    given, relaxed = _supposing(given, supposed), _supposing(relaxed, supposed)
    fails = partial(_fails_to_propagate, formula)
    return _by_halves(fails, given, relaxed, _MOST_PROPAGATIONS, _MOST_PROPAGATIONS)


def _fails_to_propagate(formula: Formula, domains: Sequence[Domain]) -> bool | None:
    with shares.EACH_TRIAL.held():
        filtered = filter_formula(formula, domains, "auto")
    return filtered.domains is None if filtered.exact else None


def _supposing(domains: Sequence[Domain], supposed: Mapping[int, Domain]) -> list[Domain]:
    return [supposed.get(variable, domain) for variable, domain in enumerate(domains)]


def _by_halves(
    fails: Trial,
    given: Sequence[Domain],
    relaxed: Sequence[Domain],
    trials: float,
    patience: int = _MOST_UNSETTLED,
) -> Blame:
    """Relax half the variables, then a quarter and so on, wherever there is still no solution."""
    domains, minimal = list(given), True
    blocks = [[v for v, domain in enumerate(given) if domain != relaxed[v]]]
    for number, block in enumerate(blocks):  # breadth first, as it grows
        if number >= trials or not patience:
            minimal = False
            break
        trial = _supposing(domains, {variable: relaxed[variable] for variable in block})
        failed = fails(trial)
        patience -= failed is None
        if failed:
            domains = trial
        elif len(block) > 1:
            blocks += [block[: len(block) // 2], block[len(block) // 2 :]]
        elif block and failed is None:
            minimal = False
    return Blame([v for v, domain in enumerate(domains) if domain != relaxed[v]], minimal)


@dataclass(frozen=True)
class _Meant:
    """A formula as the key of a memo, under which all that mean the same are one."""

    meaning: Hashable
    formula: Formula = field(compare=False)


@memoised(16)  # a solver asks again and again, within the same domains
def _prepared(key: _Meant, relaxed: tuple[Domain, ...]) -> _Relaxed | LimitError:
    try:
        return _Relaxed(key.formula.outline(relaxed).folded_within(shares.CONFLICT_GRAPH))
    except LimitError as error:
        return copy(error)  # without the traceback, and all that it holds


class _Relaxed:
    """A formula's outline within the relaxed domains, to be asked about narrower ones."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self._layers = list(zip(outline.legend.variables, outline.legend.classes(), strict=True))

    def blocking(self, given: Sequence[Domain], relaxed: Sequence[Domain]) -> list[int] | None:
        """A minimal set of variables whose given domains leave no path, whatever its totals."""

        @cache
        def prices(classes: tuple[Domain, ...], narrow: Domain, wide: Domain) -> list[int]:
            return [NEVER if k.isdisjoint(wide) else int(k.isdisjoint(narrow)) for k in classes]

        rows = [prices(own, _of(given, v), _of(relaxed, v)) for v, own in self._layers]
        layers = blocking_layers(self.outline.problem.graph, rows)
        return None if layers is None else sorted(self._layers[layer][0] for layer in layers)

    @cached_property
    def _search(self) -> Cheapest:
        return Cheapest(self.outline.problem)

    def fails(self, domains: Sequence[Domain]) -> bool | None:
        stride = self.outline.legend.stride

        @cache
        def row(classes: tuple[Domain, ...], domain: Domain) -> array[float]:
            prices = [inf if some.isdisjoint(domain) else 0.0 for some in classes]
            return array("d", prices + [inf] * (stride - len(prices)))

        prices = array("d")
        for variable, classes in self._layers:
            prices += row(classes, _of(domains, variable))
        work = shares.TRIAL_WORK.room()
        labels, _, _, proved = self._search.solve(prices, quick=True, work=work)
        return False if labels is not None else proved or None


def _of(domains: Sequence[Domain], variable: int) -> Domain:
    return EVERYTHING if variable == NO_VARIABLE else domains[variable]
