"""The questions that put costs on a call. The call keeps its graph between them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from time import monotonic
from typing import Any

from ...base.memo import memoised_method
from ...compiler.queries.cheapest import Priceable
from ...runtime.core.domain import Domain
from ..answers import named_solution
from ..costs import CostReader
from ..scope import Handle, Scope
from ..solver.search import seconds_allowed
from ..solver.solution import TimeLimitError
from .reports import Best


class _Present(CostReader):
    """A call, while its model variables have certain domains."""

    @cached_property
    def priceable(self) -> Priceable:
        return Priceable(self.scope.formula, self.domains)


class CostQuestions:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._handles = [source for source in scope.sources if isinstance(source, Handle)]

    def __reduce__(self) -> tuple[Any, ...]:
        return CostQuestions, (self._scope,)

    def _present(self) -> _Present:
        return self._within(tuple([handle.domain for handle in self._handles]))

    @memoised_method(1)
    def _within(self, changing: Sequence[Domain]) -> _Present:
        own = iter(changing)
        sources = self._scope.sources
        return _Present(self._scope, [s if isinstance(s, Domain) else next(own) for s in sources])

    @cached_property
    def _named(self) -> Callable[[Sequence[int]], dict[str, Any]]:
        return named_solution(self._scope)

    def cheapest(self, given: Any, time_limit: float | None) -> Best | None:
        deadline = monotonic() + seconds_allowed(time_limit)
        present = self._present()
        costs = present.read(given)
        values, cost, bound, optimal = present.priceable.cheapest(costs, deadline)
        if values is not None:
            return Best(self._named(values.tolist()), cost, costs.number(bound), optimal)
        if optimal:
            return None
        raise TimeLimitError(
            f"cheapest reached its time_limit of {time_limit:g} s before it found a solution, and "
            "there may be one. Raise time_limit, or --time-limit on the command line",
            "time_limit",
        )
