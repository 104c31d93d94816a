"""The fallback of a combination whose graph passes the budget: try again as the domains shrink."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...base.errors import LimitError, Overflow
from ...base.limits import limit, limits
from ...runtime.core.domain import Domain
from ...runtime.engine.engine import PythonPropagator
from ..interfaces import Formula

Filter = Callable[[Sequence[Domain]], Sequence[Domain] | None]

_MODEST_GRAPH = 200_000  # what is worth building at every node of a search


def modestly(narrow: Filter, domains: Sequence[Domain]) -> Sequence[Domain] | None:
    """What `narrow` leaves within a small budget; past it, everything."""
    try:
        with limits(graph_size=min(limit("graph_size"), _MODEST_GRAPH)):
            return narrow(domains)
    except Overflow:
        raise
    except LimitError:
        return domains


class Refiltering(PythonPropagator):
    """Filters by `narrow` afresh at every change, and by the checker once all is fixed."""

    def __init__(self, formula: Formula, variables: Sequence[int], narrow: Filter) -> None:
        super().__init__(variables)
        self._formula = formula
        self._narrow = narrow

    def filter(self, domains: list[Domain]) -> Sequence[Domain] | None:
        if all(domain.low == domain.high for domain in domains):
            return domains if self._formula.holds([domain.low for domain in domains]) else None
        return self._narrow(domains)
