"""The last resort of every inexact method: run the checker once all the variables are fixed."""

from __future__ import annotations

from collections.abc import Sequence

from ...runtime.core.domain import Domain
from ...runtime.engine.engine import Engine, PythonPropagator
from ..interfaces import Formula


class _Decider(PythonPropagator):
    def __init__(self, formula: Formula, variables: Sequence[int]) -> None:
        super().__init__(variables)
        self._formula = formula

    def filter(self, domains: list[Domain]) -> Sequence[Domain] | None:
        if self.is_subsumed(domains) and not self._formula.holds([d.low for d in domains]):
            return None
        return domains

    def is_subsumed(self, domains: list[Domain]) -> bool:
        return all(domain.low == domain.high for domain in domains)


def post_decider(formula: Formula, engine: Engine, variables: Sequence[int]) -> None:
    engine.post(_Decider(formula, variables))
