"""The cheapest solution of a formula, prepared once for any number of costs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from copy import copy
from functools import cached_property
from math import inf
from typing import Any

from ...base.errors import LimitError
from ...base.memo import memoised_method
from ...runtime.core.domain import Domain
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
from .branching import Found, branch_and_bound


class Priceable:
    """A formula within some domains. Where no graph of it fits, `too_large` says why, the
    `outline` is a rough one, and the cheapest solution takes a search.

    Those of the `rated` variables that are sums are no part of the graph: `meters` has their
    amounts. The costs of a question have a rate for just these, as `rates.settled` leaves them.
    """

    def __init__(
        self, formula: Formula, domains: Sequence[Domain], rated: Collection[int] = ()
    ) -> None:
        self.formula, self.domains = formula, domains
        self.meters: Meters | None = None
        self.too_large: LimitError | None = None
        if rated and (found := summed(formula, domains, rated)):
            self.outline, self.meters = metered(found)
        else:
            self.outline, self.too_large = best_outline(formula, domains)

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
    def _native(self) -> Viterbi | Cheapest:
        problem = self.outline.problem
        dense = None if problem.totals else Viterbi(problem.graph)
        return dense if dense and dense.is_dense else Cheapest(problem)

    def cheapest(
        self, costs: Costs, deadline: float = inf, cutoff: float = inf, quick: bool = False
    ) -> Found:
        """`values` has one for each variable. The options are those of `Pricer.solve`."""
        if self.too_large is None:
            return self._on_outline(costs, deadline, cutoff, quick)
        limits = deadline, cutoff, quick
        return branch_and_bound(self.formula, self.domains, costs, self._on_outline, *limits)

    def _on_outline(self, costs: Costs, deadline: float, cutoff: float, quick: bool) -> Found:
        choices = self.choices(costs)
        paid = choices.paid(costs)
        prices = choices.prices(paid)
        bound, optimal = inf, True
        if costs.is_huge:
            labels = self._by_integers(prices)
        elif isinstance(self._native, Viterbi):
            labels = self._native.solve(prices)
        else:
            found = self._native.solve(prices, deadline, cutoff, quick)
            labels, _, bound, optimal = found
        if labels is None:
            return Found(None, inf, cutoff if optimal else float(bound), optimal)
        chosen = choices.cheapest(labels, paid)
        cost = costs.number(paid[chosen].sum())
        if cost >= cutoff:
            return Found(None, inf, cutoff, optimal) if optimal else Found(None, inf, -inf, False)
        bound = cost if optimal else min(cost, float(bound))
        return Found(choices.solution(chosen), cost, bound, optimal)

    def _by_integers(self, prices: Array) -> list[int] | None:
        """The labels of a cheapest path in Python's own integers, where floats would round."""
        try:
            graph = self.outline.relaxed if self.too_large else self.exact_graph()
        except LimitError as error:
            hint = "Only integer costs this large need that graph: use floats, or inf to forbid"
            raise LimitError(f"{error}. {hint}", error.limit) from None
        ways: list[dict[int, tuple[Any, int, int]]] = [dict.fromkeys(graph.accepted(), (0, 0, 0))]
        for layer in reversed(range(graph.layers)):
            row, after, before = prices[layer].tolist(), ways[-1], {}
            for source, label, target in graph.layer(layer):
                if target in after and row[label] < inf:
                    way = row[label] + after[target][0], label, target
                    before[source] = min(way, before.get(source, way))
            ways.append(before)
        if not ways[-1]:
            return None
        labels, node = [], 0
        for column in reversed(ways[1:]):
            _, label, node = column[node]
            labels.append(label)
        return labels


def _or_error(make: Callable[[], LayeredGraph]) -> LayeredGraph | LimitError:
    try:
        return make()
    except LimitError as error:
        return copy(error)


def _unless_error(found: LayeredGraph | LimitError) -> LayeredGraph:
    if isinstance(found, LimitError):
        raise copy(found)
    return found
