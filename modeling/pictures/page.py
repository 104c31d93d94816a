"""The page of a call: its graph within the page's limit, and all else that the page is told."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ...automata.printing import show_domain, show_literal
from ...base.errors import LimitError
from ...base.limits import exceeded, limit, limits
from ...compiler.formulas.instance import Instance
from ...compiler.ir.unrolled import Unrolled
from ...render import style
from ...render.page.data import check_buttons, fingerprint, graph_data, layers_data, nodes_data
from ...render.page.document import automaton_data, page_html
from ...render.trellis.shown import Variable
from ...runtime.core.domain import EVERYTHING
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import determinised
from ..answers import is_unbounded, refuse_unbounded
from ..questions.explain import explain
from ..scope import Scope
from .captions import called, declared_call
from .command import command_of, source_of

_SMALLER = (
    "Or make the call shorter or its domains narrower, or draw a still picture: a part with "
    "positions=range(0, 10) (--positions 0..9), or a map with map=True (--view map)"
)


def call_page(
    scope: Scope, title: str | None, variables: Sequence[Variable], opening: Mapping[str, Any]
) -> str:
    """`opening` says how the graph is shown at first."""
    try:
        check_buttons(len(variables))
        unrolled, counted = _graphs(scope)
        layers = layers_data(unrolled, variables)
    except LimitError as error:
        raise style.advised(error, _SMALLER) if error.limit else error from None
    for layer, variable in zip(layers, unrolled.variables, strict=True):
        layer["given"] = _literal(variables[variable])
    formula = scope.formula
    automaton = formula.automaton if isinstance(formula, Instance) else None
    layer_of = {variable: layer for layer, variable in enumerate(unrolled.variables)}
    data = {
        "layers": layers,
        "arguments": list(scope.by_name([layer_of[v] for v in range(len(variables))]).items()),
        "graph": graph_data(unrolled.graph),
        "counted": None if counted is None else graph_data(counted),
        "nodes": nodes_data(unrolled, variables, automaton.states if automaton else ()),
        "automaton": automaton_data(automaton) if automaton else None,
        "command": command_of(scope),
        "reason": None if unrolled.graph.accepted() else _reason(scope, variables),
        "opening": opening,
    }
    data["fingerprint"] = fingerprint([title, layers, data["graph"]])
    declared = declared_call(formula)
    doc = declared.automaton.doc if declared else ""
    return page_html(title, called(scope), doc, source_of(formula), data)


def _reason(scope: Scope, variables: Sequence[Variable]) -> str:
    """Why the call has no solution before any choice, with each position's heading."""
    try:
        text = explain(scope).text
    except LimitError:
        return ""
    headed = {one.label: f"{one.label} ({one.heading})" for one in variables if one.heading}
    return re.sub(r"[\w.]+\[[0-9]+\]", lambda label: headed.get(label[0], label[0]), text)


def _graphs(scope: Scope) -> tuple[Unrolled, LayeredGraph | None]:
    """The graph to draw and, if a solution may have several paths in it, another to count on."""
    domains = scope.domains()
    is_tighter = limit("page_size") < limit("graph_size")
    try:
        with limits(graph_size=min(limit("page_size"), limit("graph_size"))):
            unrolled = scope.formula.unroll(domains, labelled=True)
            counted = None if unrolled.deterministic else determinised(unrolled.graph)
    except LimitError as error:
        if error.limit == "graph_size" and is_tighter:
            raise exceeded("page_size", "the graph of this page") from None
        raise
    if any(map(is_unbounded, domains)):
        for variable, domain in enumerate(unrolled.filtered() or ()):
            refuse_unbounded(scope, variable, domain, "a page")
    return unrolled, counted


def _literal(variable: Variable) -> str:
    given = variable.given
    if given.size == 1:
        return show_literal(given.min, variable.enum)
    is_any = given == EVERYTHING and not variable.enum  # a member may have that name
    return "any" if is_any else show_domain(given, variable.enum)
