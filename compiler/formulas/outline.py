"""The smallest graph of a formula on which costs can be put: its totals stay out of the nodes."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from ...base.errors import LimitError, Overflow
from ...runtime.core.domain import EVERYTHING, Domain
from ...runtime.core.ints import Ints
from ...runtime.graph.layered import LayeredGraph
from ...runtime.totals.fold import folded
from ...runtime.totals.graph import TotalsGraph
from ..costs.reading import Reading
from ..graph.tables.unrolled import NO_VARIABLE
from ..interfaces import Formula
from .conjunction import as_one_automaton, conjuncts
from .instance import Instance

_ANY = (EVERYTHING,)


class Restriction(Formula):
    """A formula whose first `size` variables are, in every solution, a solution of `inner`."""

    inner: Formula
    size: int


class Outline:
    """The `reading` has the layers of `problem`, and then one of a single label for each variable
    that none of those reads. Unless `unambiguous`, a solution may have several paths."""

    def __init__(self, problem: TotalsGraph, reading: Reading, unambiguous: bool) -> None:
        variables, letters, domains = reading
        unread = sorted(set(range(len(domains))).difference(variables))
        self.problem, self.unambiguous = problem, unambiguous
        self.reading = Reading([*variables, *unread], [*letters, *[_ANY] * len(unread)], domains)

    @cached_property
    def relaxed(self) -> LayeredGraph:
        """The graph of all the layers, in which the totals are ignored."""
        return self._with_all_layers(self.problem.graph)

    @cached_property
    def exact(self) -> LayeredGraph:
        """The graph of all the layers whose paths are the solutions, or a LimitError."""
        return self._with_all_layers(folded(self.problem)) if self.problem.totals else self.relaxed

    def _with_all_layers(self, graph: LayeredGraph) -> LayeredGraph:
        graph = graph.trimmed()
        for _ in range(graph.layers, len(self.reading.variables)):
            ends = graph.accepted()
            graph.add_layer([(node, 0, 0) for node in ends], min(1, len(ends)))
            graph.accept([0] if ends else [])
        return graph


def outline(formula: Formula, domains: Sequence[Domain]) -> Outline:
    """From the table where there is one, and else the unrolled graph; or a LimitError."""
    if found := _tabled(formula, domains):
        return found
    try:
        unrolled = formula.unroll(domains)
    except Overflow:
        raise
    except LimitError:
        product = as_one_automaton(formula)
        if found := product is not formula and _tabled(product, domains):
            return found
        raise
    reading = Reading(unrolled.variables, unrolled.classes, domains)
    return Outline(_without_totals(unrolled.graph), reading, unrolled.deterministic)


def rough_outline(formula: Formula, domains: Sequence[Domain]) -> Outline:
    """One that has every solution, and may have more: that of the largest part, or of no rule."""
    graph = LayeredGraph()
    graph.accept([0])
    found = [Outline(_without_totals(graph), Reading([], [], domains), True)]
    parts = [(part, own) for _, part, own in conjuncts(formula)]
    if isinstance(formula, Restriction):
        parts = [(formula.inner, range(formula.size))]
    for part, own in parts:
        within = [domains[variable] for variable in own]
        try:
            inner = outline(part, within)
        except LimitError:
            inner = rough_outline(part, within)
        variables, letters, _ = inner.reading
        moved = [v if v == NO_VARIABLE else own[v] for v in variables]
        found.append(Outline(inner.problem, Reading(moved, letters, domains), False))
    return max(found, key=lambda one: one.problem.graph.node_count * (1 + one.problem.totals))


def _tabled(formula: Formula, domains: Sequence[Domain]) -> Outline | None:
    if isinstance(formula, Instance):
        with suppress(LimitError):
            if found := formula.compiled.tables.unroll(formula, domains):
                reading = Reading(found.variables, found.letters, found.domains)
                return Outline(found.problem, reading, found.deterministic)
    return None


def _without_totals(graph: LayeredGraph) -> TotalsGraph:
    return TotalsGraph(graph, Ints(bytes(graph.arc_count)), [], [])
