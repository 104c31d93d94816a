"""The least deterministic graph of a call: the one source of generated tables and of clauses."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from ...base.shares import first_that_fits
from ...runtime.core.domain import Domain
from ...runtime.graph.minimise import determinised, minimised
from ...runtime.graph.product import projected
from ...runtime.totals.itemise import replaced
from ..interfaces import Formula
from ..ir.outline import NO_VARIABLE, Outline
from ..ir.unrolled import Unrolled


def least_graph(formula: Formula, domains: Sequence[Domain]) -> Unrolled:
    """Trimmed, deterministic and minimal, or a LimitError. Each solution is one path to node 0 of
    the last column, and without a solution there is no arc."""
    return smallest(flattened(formula, domains))


def flattened(formula: Formula, domains: Sequence[Domain]) -> Unrolled:
    """The outline with its totals in its nodes. Where that is too large, the unrolled graph may
    still fit, as it minimises each part before it joins them."""
    outline = formula.outline(domains)
    if not outline.problem.totals:
        return _plain(outline)
    return first_that_fits(partial(_plain, outline), last=partial(formula.unroll, domains))


def _plain(outline: Outline) -> Unrolled:
    variables, classes = outline.legend.variables, outline.legend.classes()
    graph = minimised(outline.exact)
    if silent := {layer for layer, v in enumerate(variables) if v == NO_VARIABLE}:
        graph = projected(graph, silent)
    layers = [(v, own) for v, own in zip(variables, classes, strict=True) if v != NO_VARIABLE]
    # The labels that have no value go, as an unrolled graph has none.
    renamed = {own: _without_empty(own) for own in {own for _, own in layers}}
    graph, _ = replaced(graph, [renamed[own][0] for _, own in layers])
    kept = [renamed[own][1] for _, own in layers]
    return Unrolled(graph, [v for v, _ in layers], kept, outline.unambiguous and not silent)


def _without_empty(classes: Sequence[Domain]) -> tuple[list[list[tuple[int, int]]], list[Domain]]:
    kept = sorted(filter(None, classes), key=lambda some: some.low)
    labels = {some: label for label, some in enumerate(kept)}
    return [[(labels[some], 0)] if some else [] for some in classes], kept


def smallest(unrolled: Unrolled) -> Unrolled:
    """The least deterministic graph with the same solutions, or a LimitError."""
    graph = unrolled.graph if unrolled.deterministic else determinised(unrolled.graph)
    return Unrolled(minimised(graph), unrolled.variables, unrolled.classes, True)


def hiding(unrolled: Unrolled, hidden: Collection[int]) -> Unrolled:
    """The merged graph in which the `hidden` variables read 0, wherever they read anything."""
    graph = minimised(unrolled.graph)
    if not hidden:
        return replace(unrolled, graph=graph)
    layers = [
        (v in hidden, own) for v, own in zip(unrolled.variables, unrolled.classes, strict=True)
    ]
    labels = [[[(0 if hides else k, 0)] for k in range(len(own))] for hides, own in layers]
    classes = [[Domain(0)] if hides else own for hides, own in layers]
    merged = any(hides and len(own) > 1 for hides, own in layers)
    graph = minimised(replaced(graph, labels)[0])
    return Unrolled(graph, unrolled.variables, classes, unrolled.deterministic and not merged)
