"""The cheapest solution of a formula, prepared once for any number of costs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from copy import copy
from functools import cached_property
from math import inf
from typing import Any

from ...base.errors import LimitError
from ...base.memo import memoised_method
from ...runtime.core.domain import Domain, single, union
from ...runtime.costs.viterbi import Viterbi
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import determinised
from ...runtime.totals.solving.cheapest import Cheapest
from ..costs.cells import WIDE, Array, Costs, Layout, narrowed_to
from ..costs.choices import Choices
from ..costs.meters import Meters, metered
from ..formulas.summed import summed
from ..interfaces import Formula
from ..strategy import best_outline, filter_formula
from .branching import Found, branch_and_bound, halving
from .integers import IntegerSearch


class Priceable:
    """A formula within some domains. Where no graph of it fits, `too_large` says why, the
    `outline` is a rough one, and the cheapest solution takes a search.

    Those of the `rated` variables that are sums are no part of the graph: `meters` has their
    amounts. The costs of a question have a rate for just these, as `rates.settled` leaves them.
    The `idle` variables have no costs. If any is left `vague`, only `cheapest` may be asked.
    """

    def __init__(
        self,
        formula: Formula,
        domains: Sequence[Domain],
        rated: Collection[int] = (),
        idle: Collection[int] = (),
    ) -> None:
        self.formula, self.domains = formula, domains
        self.meters: Meters | None = None
        self.too_large: LimitError | None = None
        found = summed(formula, domains, rated, idle) if rated or idle else None
        self.vague = found.vague if found else ()
        if found is None:
            self.outline, self.too_large = best_outline(formula, domains)
        else:
            self.outline, self.meters = metered(found) if found.totals else (found.outline, None)

    def choices(self, costs: Costs) -> Choices:
        return self._choices(costs.layout, costs.closed)

    @memoised_method(4)
    def _choices(self, layout: Layout, closed: tuple[int, ...]) -> Choices:
        return Choices(self.outline.legend, layout, closed, self.meters)

    @cached_property
    def possible(self) -> list[Domain]:
        """The domains, of which the wide ones are filtered. A summed variable has 0 alone."""
        domains = self.outline.legend.domains
        if all(domain.size <= WIDE for domain in domains):
            return list(domains)
        if self.too_large:
            return narrowed_to(domains, filter_formula(self.formula, domains, "auto").domains)
        return narrowed_to(domains, self.outline.filtered()[0])

    @property
    def has_graph(self) -> bool:
        return not isinstance(self._exact, LimitError)

    def exact_graph(self) -> LayeredGraph:
        """The graph of the outline's layers whose paths are the solutions, or a LimitError."""
        return _unless_error(self._exact)

    def one_path_each(self) -> LayeredGraph:
        """As `exact_graph`, with one path for each solution."""
        return _unless_error(self._unambiguous)

    @cached_property
    def _exact(self) -> LayeredGraph | LimitError:
        return self.too_large or _or_error(lambda: self.outline.exact)

    @cached_property
    def _unambiguous(self) -> LayeredGraph | LimitError:
        if self.outline.unambiguous:
            return self._exact
        return _or_error(lambda: determinised(self.exact_graph()))

    @cached_property
    def _viterbi(self) -> Viterbi | None:
        problem = self.outline.problem
        dense = None if problem.totals else Viterbi(problem.graph)
        return dense if dense and dense.is_dense else None

    @cached_property
    def _search(self) -> Cheapest:
        return Cheapest(self.outline.problem)

    def cheapest(
        self, costs: Costs, deadline: float = inf, cutoff: float = inf, quick: bool = False
    ) -> Found:
        """`values` has one for each variable. The options are those of `Pricer.solve`."""
        if self.too_large is None:
            return self._on_outline(costs, deadline, cutoff, quick)
        if banded := self._banded:
            return halving(banded._within, banded._vague_values, costs, deadline, cutoff)
        limits = deadline, cutoff, quick
        return branch_and_bound(self.formula, self.domains, costs, self._on_outline, *limits)

    @cached_property
    def _banded(self) -> Priceable | None:
        """The same with its records left vague, if that fits."""
        every = range(len(self.domains))
        fits = summed(self.formula, self.domains, (), every)
        return Priceable(self.formula, self.domains, (), every) if fits else None

    @cached_property
    def _vague_values(self) -> dict[int, Domain]:
        legend = self.outline.legend
        layers = zip(legend.variables, legend.classes(), strict=True)
        return {variable: union(classes) for variable, classes in layers if variable in self.vague}

    def _within(self, some: dict[int, Domain], costs: Costs, deadline: float) -> Found:
        """Within narrower domains of the vague variables. The `cost` is then only a bound."""
        domains = [some.get(variable, domain) for variable, domain in enumerate(self.domains)]
        return Priceable(self.formula, domains, (), some).cheapest(costs, deadline)

    def _on_outline(self, costs: Costs, deadline: float, cutoff: float, quick: bool) -> Found:
        choices = self.choices(costs)
        paid = choices.paid(costs)
        prices = choices.prices(paid)
        bound, optimal = inf, True
        if costs.is_huge:
            search = IntegerSearch(self.outline.problem, self._search, deadline)
            labels, bound, optimal = search.solve(prices)
        elif self._viterbi:
            labels = self._viterbi.solve(prices)
        else:
            labels, _, bound, optimal = self._search.solve(prices, deadline, cutoff, quick)
        if labels is None:
            return Found(None, inf, cutoff if optimal else bound, optimal)
        chosen = choices.cheapest(labels, paid)
        cost = costs.number(paid[chosen].sum())
        if cost >= cutoff:
            return Found(None, inf, cutoff, optimal) if optimal else Found(None, inf, -inf, False)
        bound = cost if optimal else min(cost, bound)
        return Found(self._made_exact(choices.solution(chosen)), cost, bound, optimal)

    def _made_exact(self, values: Array) -> Array:
        """The vague variables follow from the others, one after another."""
        if self.vague:
            left: Any = list(map(single, values.tolist()))
            for variable in self.vague:
                left[variable] = self.domains[variable]
            for variable in self.vague:
                left = filter_formula(self.formula, left, "graph").domains
                values[variable] = left[variable].min
                left[variable] = single(left[variable].min)
        return values


def _or_error(make: Callable[[], LayeredGraph]) -> LayeredGraph | LimitError:
    try:
        return make()
    except LimitError as error:
        return copy(error)


def _unless_error(found: LayeredGraph | LimitError) -> LayeredGraph:
    if isinstance(found, LimitError):
        raise copy(found)
    return found
