"""The questions that put costs on a call. The call keeps its graph between them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from functools import cache, cached_property
from math import inf
from time import monotonic
from typing import Any, NamedTuple

from ...base.errors import ArgumentError
from ...base.memo import memoised_method
from ...compiler.costs.cells import WIDE, Block, Costs
from ...compiler.formulas.priced import Tariff
from ...compiler.formulas.summed import summed
from ...compiler.queries.priceable import Priceable
from ...compiler.queries.ranking import ranked
from ...compiler.queries.rates import settled, values_to_price
from ...compiler.queries.weights import draws, least_costs, probabilities
from ...runtime.core.domain import Domain, union
from ..answers import named_solution, refuse_unbounded
from ..costs import CostReader, Given
from ..scope import Handle, Scope
from ..solver.search import seconds_allowed
from ..solver.solution import TimeLimitError
from .count import Timed, sample_options
from .reports import Best

_COUNTING = ("solutions", "sample", "probabilities")  # each solution must have one path
_BY_VALUE = {"least_costs": (least_costs, inf), "probabilities": (probabilities, 0)}


class _Posed(NamedTuple):
    """`possible` has the values of each variable, for the questions that list them."""

    priceable: Priceable
    costs: Costs
    tables: list[Given]
    possible: list[Domain]


class _Figures(dict[str, Any]):
    """The row of a summed result needs the graph that holds its sum, so it waits to be asked."""

    def __init__(self, found: Any, waiting: list[str], whole: Callable[[], Any]) -> None:
        super().__init__(found)
        self._waiting, self._whole = waiting, cache(whole)

    def __missing__(self, name: str) -> Any:
        if name not in self._waiting:
            raise KeyError(name)
        return self._whole()[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class _Present(CostReader):
    """A call, while its model variables have certain domains."""

    @memoised_method(4)
    def priceable(self, rated: tuple[int, ...], idle: tuple[int, ...]) -> Priceable:
        """Unless a variable is left vague, `cheapest` shares its graph with the other questions."""
        formula, domains = self.scope.formula, self.domains
        if idle and not summed(formula, domains, (), idle):
            return self.priceable(rated, ())
        return Priceable(formula, domains, rated, idle)

    @cached_property
    def _lone_variables(self) -> list[int]:
        return sorted({where for where in self.scope.names.values() if isinstance(where, int)})

    def posed(self, given: Any, question: str, may_sum: bool = True) -> _Posed:
        tables, rates = self.given(given), self.rates(given)
        costs = self.joined(tables)
        rated = [rate.variable for rate in rates if may_sum and rate.variable not in costs.rows]
        if question == "cheapest":
            priced = [*(block.variables for block in costs.layout), [one.variable for one in rates]]
            idle = [v for v in self._lone_variables if not any(v in some for some in priced)]
            priceable = self.priceable(tuple(rated), tuple(idle))
            return _Posed(priceable, settled(priceable, costs, rates, True), tables, [])
        priceable = self.priceable(tuple(rated), ())
        if priceable.meters and question in _COUNTING and not priceable.outline.unambiguous:
            priceable = self.priceable((), ())  # two runs may reach one sum by different amounts
        possible = self._bounded(question, priceable if rates else None)
        return _Posed(priceable, settled(priceable, costs, rates, False), tables, possible)

    @memoised_method(4)
    def _bounded(self, question: str, rated: Priceable | None) -> list[Domain]:
        """The possible values of each variable, which must not be unbounded."""
        possible = rated.possible if rated else self.possible()
        for variable, values in enumerate(possible):
            refuse_unbounded(self.scope, variable, values, question)
        return possible

    def figures(self, posed: _Posed, question: str) -> dict[str, Any]:
        """By name, an array whose column j is value j, or else a dict for each row."""
        ask, default = _BY_VALUE[question]
        figures = ask(posed.priceable, posed.costs.completed(posed.possible))
        widths = {one.name: max(one.widths, default=-1) for one in posed.tables}
        sums, found = {rate.variable for rate in posed.costs.rates}, {}
        for name, where in self.scope.names.items():
            if isinstance(where, int) and where in sums:
                continue
            variables = self.variables(name)
            domains = list(map(posed.possible.__getitem__, variables))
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
        priceable, costs, _, _ = self._present().posed(given, "cheapest")
        values, cost, bound, optimal = priceable.cheapest(costs, deadline)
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
        seconds = seconds_allowed(time_limit)
        priceable, costs, _, possible = self._present().posed(given, "solutions")
        found = map(self._named, _in_time(ranked(priceable, costs, possible, seconds)))
        return found if time_limit is None else Timed(found, seconds)

    def sample(self, given: Any, size: int, seed: int | None) -> list[dict[str, Any]]:
        size, chance = sample_options(self._scope, size, seed)
        priceable, costs, _, _ = self._present().posed(given, "sample")
        return list(map(self._named, draws(priceable, costs, size, chance)))

    def least_costs(self, given: Any) -> dict[str, Any]:
        return self._by_value(given, "least_costs")

    def probabilities(self, given: Any) -> dict[str, Any]:
        return self._by_value(given, "probabilities")

    def _by_value(self, given: Any, question: str) -> dict[str, Any]:
        present = self._present()
        found = present.figures(present.posed(given, question), question)
        if not (waiting := [name for name in self._scope.names if name not in found]):
            return found
        kept = deepcopy(dict(given))  # the caller may change the costs in the meantime
        return _Figures(
            found, waiting, lambda: present.figures(present.posed(kept, question, False), question)
        )

    def tariffs(self, given: Any) -> dict[int, Tariff]:
        present = self._present()
        tables, rates = present.given(given), present.rates(given)
        for rate in rates:
            if rate.price != int(rate.price):
                raise ArgumentError(
                    f"priced needs integer costs, but costs[{rate.name!r}] is {rate.price}. "
                    "Scale the costs, and round them"
                )
            values = values_to_price(present.priceable((rate.variable,), ()), rate)
            tables += present.given(
                {rate.name: {value: int(rate.price) * value for value in values}}
            )
        return present.tariffs(tables)


def _in_time(solutions: Iterator[list[int] | None]) -> Iterator[list[int]]:
    for values in solutions:
        if values is None:
            raise TimeLimitError("listing reached its time_limit", "time_limit")
        yield values
