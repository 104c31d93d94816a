"""The form in which a generated file holds a call: where its totals go, and what is refused."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple

from ...base import shares
from ...base.errors import LimitError, Overflow
from ...base.limits import exceeded
from ...runtime.core.domain import Domain
from ...runtime.graph.minimise import minimised
from ..graph.diagram import flattened
from ..interfaces import Formula
from ..ir.outline import Outline, without_totals
from ..strategy import best_outline
from .seq_bin import kernel_layers
from .tables import Layers, capped, check_stored, layers_of

# The search packs a path's totals, tolls and noise into words, which these keep from overflowing.
_MOST_SEARCHED_SUM = 2**26
_MOST_SEARCHED_LAYERS = 2**18


class Form(NamedTuple):
    """Unless it `decides`, the layers have more paths than the call has solutions."""

    method: Literal["nodes", "sums", "witnesses"]
    layers: Layers
    exact: bool = True
    decides: bool = True


def form_of(formula: Formula, domains: Sequence[Domain], exact: bool) -> Form:
    """The first that fits: the kernel, one total as bit sets, the totals in the nodes, a search."""
    if kernel := shares.first_that_fits(partial(_kernel, formula, domains), last=lambda: None):
        return kernel
    outline, reason = best_outline(formula, domains)
    try:
        form = _of_outline(outline, None if reason else formula, exact)
    except Overflow:
        raise
    except LimitError as error:
        reason = reason or error
        form = None if exact else _relaxed(outline, domains)
    if form is None or (reason and exact):
        assert reason is not None
        advice = "exact=False, or --inexact, asks for a propagator that is only sound"
        raise LimitError(f"this call is too large to generate: {reason}. {advice}", reason.limit)
    return form._replace(exact=False, decides=False) if reason else form


def _kernel(formula: Formula, domains: Sequence[Domain]) -> Form | None:
    layers = kernel_layers(formula, domains)
    return layers and _of_sums(layers)


def _of_outline(outline: Outline, formula: Formula | None, exact: bool) -> Form:
    layers = layers_of(outline)
    if not layers.bounds:
        return Form("nodes", layers)
    domains = outline.legend.domains

    def unrolled() -> Form | None:
        return formula and _plain(Outline.of(flattened(formula, domains), domains))

    return shares.first_that_fits(
        partial(_of_sums, layers),
        partial(_quickly_folded, outline),
        lambda: _searched(layers) if outline.filtered()[1] else None,
        unrolled,
        last=lambda: _unsettled(layers, exact),
    )


def _quickly_folded(outline: Outline) -> Form | None:
    graph = minimised(shares.within(shares.STORED_ARCS, lambda: outline.exact)())
    if graph.arc_count > shares.QUICKLY_FOLDED.room():
        return None
    return _plain(Outline(without_totals(graph), outline.legend, False))


def _plain(outline: Outline) -> Form:
    return Form("nodes", layers_of(outline))


def _of_sums(layers: Layers) -> Form | None:
    if len(layers.bounds) != 1:
        return None
    check_stored(layers.size)
    if layers.nodes * (layers.bounds[0][1] // 64 + 1) > shares.SUM_WORDS.room():
        raise exceeded("graph_size", "the size of the sets of sums")
    return Form("sums", layers)


def _searched(layers: Layers) -> Form:
    layers = capped(layers)
    ranges = layers.gain_ranges()
    most = sum(high for k in layers.order for _, high in ranges[k])
    if most >= _MOST_SEARCHED_SUM or len(layers.order) >= _MOST_SEARCHED_LAYERS:
        raise LimitError(
            f"its totals pass {_MOST_SEARCHED_SUM:,} together, or its variables "
            f"{_MOST_SEARCHED_LAYERS:,}, which no setting raises",
            "graph_size",
        )
    return Form("witnesses" if layers.bounds else "nodes", layers)


def _unsettled(layers: Layers, exact: bool) -> Form:
    form = _searched(layers)
    if exact:
        raise exceeded("graph_size", "the search among its totals")
    return form._replace(exact=False)


def _relaxed(outline: Outline, domains: Sequence[Domain]) -> Form:
    """The graph without its totals, or else the domains alone."""
    relaxed = Outline(without_totals(outline.relaxed), outline.legend, False)
    free = Outline.of_no_rule(domains)
    return shares.first_that_fits(partial(_plain, relaxed), last=partial(_plain, free))
