"""Negation and reification, by completing the deterministic graph of the call at hand.

A missing transition, a failed guard and a wrong result are all missing arcs there, so completing
the graph is right where swapping the accepting states of the automaton is not.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import partial

from ...runtime.core.domain import Domain, single
from ...runtime.engine.engine import Engine
from ...runtime.graph.minimise import completed, determinised, minimised
from ..graph.algebra import covering, extended, shortened, with_last_in_place
from ..interfaces import Formula, PostedNetwork, Rejection
from ..ir.unrolled import Unrolled
from ..network.fallback import Refiltering
from ..strategy import narrowed

TRUTHS = Domain([0, 1])


def negated(formula: Formula) -> Formula:
    return formula.negated() or Negation(formula)


def _with_verdict(
    formula: Formula,
    domains: Sequence[Domain],
    order: Sequence[int] | None,
    variable: int,
    truths: Domain,
) -> Unrolled:
    """The formula's graph with a last layer for `variable`, which is its verdict in `truths`."""
    inner = formula.unroll(domains, order)
    graph, classes, deterministic = inner.graph, inner.classes, inner.deterministic
    if 0 in truths:
        classes = covering(inner, domains)
        graph = minimised(graph if deterministic else determinised(graph))
        graph, deterministic = completed(graph, list(map(len, classes))), True
    else:
        graph = minimised(graph)
    accepting = set(graph.accepted())
    labels = {truth: label for label, truth in enumerate(truths)}
    verdicts = ((node, int(node in accepting)) for node in range(graph.width(graph.layers)))
    arcs = [(node, labels[truth]) for node, truth in verdicts if truth in labels]
    whole = Unrolled(graph, inner.variables, classes, deterministic)
    return extended(whole, variable, list(map(single, truths)), arcs)


class Negation(Formula):
    has_network = False

    def __init__(self, inner: Formula) -> None:
        self.inner = inner

    @property
    def meaning(self) -> Hashable:
        return Negation, self.inner.meaning

    def holds(self, values: Sequence[int]) -> bool:
        return not self.inner.holds(values)

    def why_rejected(self, values: Sequence[int]) -> Rejection:
        return Rejection("the constraint holds, so its negation does not")

    def negated(self) -> Formula:
        return self.inner

    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        return shortened(_with_verdict(self.inner, domains, order, len(domains), single(0)))

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        engine.post(Refiltering(self.holds, variables, partial(narrowed, self)))
        return PostedNetwork()


class Reified(Formula):
    """`inner` has the first `size` variables. Variable `result`, which is the next one or one of
    those, is 1 where it holds and 0 where it does not."""

    def __init__(self, inner: Formula, size: int, result: int) -> None:
        self.inner = inner
        self.size = size
        self.result = result
        self._cases = (negated(inner), inner)

    @property
    def meaning(self) -> Hashable:
        return Reified, self.inner.meaning, self.size, self.result

    @property
    def wants_graph(self) -> bool:
        return self.inner.wants_reified_graph

    def holds(self, values: Sequence[int]) -> bool:
        truth = values[self.result]
        return truth in TRUTHS and self.inner.holds(values[: self.size]) == truth

    def why_rejected(self, values: Sequence[int]) -> Rejection | None:
        if values[self.result] == 0:
            return Rejection("holds = 0, but the constraint holds")
        found = values[self.result] == 1 and self.inner.why_rejected(values[: self.size])
        return Rejection(f"holds = 1, but {found.text}") if found else None

    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        domains = list(domains)
        domains[self.result] = truths = domains[self.result] & TRUTHS
        inner_order = None if order is None else [v for v in order if v < self.size]
        whole = _with_verdict(self.inner, domains[: self.size], inner_order, self.result, truths)
        return with_last_in_place(whole, order)

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        if not self.inner.post_reified(engine, variables[: self.size], variables[self.result]):
            engine.post(Refiltering(self.holds, variables, self._four_rules))
        return PostedNetwork()

    def _four_rules(self, domains: Sequence[Domain]) -> list[Domain] | None:
        """Flener's rules: a known result propagates its case, and a case that fails gives the
        result. While both cases stand, a value stays if either keeps it."""
        kept: list[Domain] | None = None
        for truth in domains[self.result] & TRUTHS:
            supposed = list(domains)
            supposed[self.result] = single(truth)
            left = narrowed(self._cases[truth], supposed[: self.size])
            if left is not None:
                supposed[: self.size] = left
                kept = supposed if kept is None else list(map(Domain.__or__, kept, supposed))
        return kept
