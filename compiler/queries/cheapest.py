"""The cheapest solution of a formula, prepared once for any number of costs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ...base.errors import LimitError
from ...base.memo import memoised_method
from ...runtime.core.domain import Domain
from ...runtime.costs.viterbi import Viterbi
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import determinised
from ...runtime.totals.solving.cheapest import Cheapest
from ..costs.cells import Array, Block, Costs, Layout
from ..costs.choices import Choices
from ..interfaces import Formula
from ..strategy import best_outline
from .branching import Found, branch_and_bound


class Priceable:
    """A formula within some domains. Where no graph of it fits, `too_large` says why, the
    `outline` is a rough one, and the cheapest solution takes a search."""

    def __init__(self, formula: Formula, domains: Sequence[Domain]) -> None:
        self.formula, self.domains = formula, domains
        self.outline, self.too_large = best_outline(formula, domains)

    @memoised_method(4)
    def choices(self, layout: Layout) -> Choices:
        return Choices(self.outline.legend, layout)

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
        choices = self.choices(costs.layout)
        paid = costs.cells[choices.cells]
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
        return Found(choices.by_variable(choices.values[chosen]), cost, bound, optimal)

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


class PricedSequence(NamedTuple):
    """`values` are those of the sequence, or None, and `cost` is then inf. No solution costs less
    than `bound`. `optimal` says that none is cheaper, or under a cutoff that there is none."""

    values: list[int] | None
    cost: float
    bound: float
    optimal: bool


class Pricer:
    """The pricing problem of one sequence. It keeps nothing from one `solve` to the next."""

    def __init__(
        self, formula: Formula, domains: Sequence[Domain], sequence_variables: Sequence[int]
    ) -> None:
        self._priceable = Priceable(formula, domains)
        self._variables = tuple(sequence_variables)
        self._places = np.array(self._variables, np.int64)
        self._repeats = len(set(self._variables)) < len(self._variables)

    def solve(
        self, costs: Any, deadline: float = inf, cutoff: float = inf, quick: bool = False
    ) -> PricedSequence:
        """`costs` is a float64 array of positions by values. inf forbids a value, and one that has
        no column costs 0. Solutions that cost `cutoff` or more are ignored. After `deadline`, a
        value of time.monotonic(), the answer is the best so far. `quick` stops at a good one."""
        layout = (Block(self._variables, range(costs.shape[1])),)
        table = (Costs.added if self._repeats else Costs.of)(layout, [costs], False)
        values, cost, bound, optimal = self._priceable.cheapest(table, deadline, cutoff, quick)
        return PricedSequence(
            None if values is None else values[self._places].tolist(), cost, bound, optimal
        )
