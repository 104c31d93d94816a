"""The fallback where no incremental propagator fits: filter afresh as the domains shrink."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...runtime.core.domain import Domain
from ...runtime.engine.engine import PythonPropagator

Filter = Callable[[Sequence[Domain]], Sequence[Domain] | None]


class Refiltering(PythonPropagator):
    """Runs `narrow` at every change. Unless that is `exact`, `holds` judges once all is fixed."""

    def __init__(
        self,
        holds: Callable[[Sequence[int]], bool],
        variables: Sequence[int],
        narrow: Filter = lambda domains: domains,
        exact: bool = False,
    ) -> None:
        super().__init__(variables)
        self.idempotent = self._exact = exact
        self._holds, self._narrow = holds, narrow

    def filter(self, domains: list[Domain]) -> Sequence[Domain] | None:
        if self._exact:
            return self._narrow(domains)
        kept = domains if _are_fixed(domains) else self._narrow(domains)
        if kept is not None and _are_fixed(kept) and not self._holds([d.low for d in kept]):
            return None
        return kept

    def is_subsumed(self, domains: list[Domain]) -> bool:
        if self._exact:
            return sum(domain.low < domain.high for domain in domains) <= 1
        return _are_fixed(domains)


def _are_fixed(domains: Sequence[Domain]) -> bool:
    return all(domain.low == domain.high for domain in domains)
