"""The questions that put costs on a call. The call keeps its graph between them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from math import inf
from time import monotonic
from typing import Any

from ...base.memo import memoised_method
from ...compiler.costs.cells import Block, Costs
from ...compiler.formulas.priced import Tariff
from ...compiler.queries.cheapest import Priceable
from ...compiler.queries.ranking import ranked
from ...compiler.queries.weights import draws, least_costs, probabilities
from ...runtime.core.domain import Domain, union
from ..answers import named_solution, refuse_unbounded
from ..costs import WIDE, CostReader, Given
from ..scope import Handle, Scope
from ..solver.search import seconds_allowed
from ..solver.solution import TimeLimitError
from .count import Timed, sample_options
from .reports import Best


class _Present(CostReader):
    """A call, while its model variables have certain domains."""

    @cached_property
    def priceable(self) -> Priceable:
        return Priceable(self.scope.formula, self.domains)

    @memoised_method(4)
    def bounded(self, question: str) -> list[Domain]:
        """The possible values of each variable, which must not be unbounded."""
        for variable, values in enumerate(self.possible()):
            refuse_unbounded(self.scope, variable, values, question)
        return self.possible()

    def tables(self, given: Sequence[Given], figures: Costs, default: float) -> dict[str, Any]:
        """By name, an array whose column j is value j, or else a dict for each row."""
        widths = {one.name: max(one.widths, default=-1) for one in given}
        found = {}
        for name, where in self.scope.names.items():
            variables = self.variables(name)
            domains = list(map(self.possible().__getitem__, variables))
            values = union(set(domains))
            width = max(widths.get(name, -1), self.scope.columns.get(name, -1), 0)
            if not values or (values.min >= 0 and values.max < max(width, WIDE)):
                columns = range(max(width, values.max + 1 if values else 0))
                rows = figures.table(Block(variables, columns), default)
            else:
                pairs = zip(domains, map(figures.row, variables), strict=True)
                rows = [{value: row[value] for value in domain} for domain, row in pairs]
            found[name] = rows[0] if isinstance(where, int) else rows
        return found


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

    def solutions(self, given: Any, time_limit: float | None) -> Iterator[dict[str, Any]]:
        seconds, present = seconds_allowed(time_limit), self._present()
        costs, possible = present.read(given), present.bounded("solutions")
        found = map(self._named, _in_time(ranked(present.priceable, costs, possible, seconds)))
        return found if time_limit is None else Timed(found, seconds)

    def sample(self, given: Any, size: int, seed: int | None) -> list[dict[str, Any]]:
        size, chance = sample_options(self._scope, size, seed)
        present = self._present()
        costs = present.read(given)
        present.bounded("sample")
        return list(map(self._named, draws(present.priceable, costs, size, chance)))

    def least_costs(self, given: Any) -> dict[str, Any]:
        return self._by_value(given, "least_costs", least_costs, inf)

    def probabilities(self, given: Any) -> dict[str, Any]:
        return self._by_value(given, "probabilities", probabilities, 0)

    def _by_value(
        self, given: Any, question: str, ask: Callable[[Priceable, Costs], Costs], default: float
    ) -> dict[str, Any]:
        present = self._present()
        parts = present.given(given)
        costs = present.joined(parts).completed(present.bounded(question))
        return present.tables(parts, ask(present.priceable, costs), default)

    def tariffs(self, given: Any) -> dict[int, Tariff]:
        return self._present().tariffs(given)


def _in_time(solutions: Iterator[list[int] | None]) -> Iterator[list[int]]:
    for values in solutions:
        if values is None:
            raise TimeLimitError("listing reached its time_limit", "time_limit")
        yield values
