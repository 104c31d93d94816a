"""The page of a call: its graph within the page's limit, and the command that asks the same."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...automata.automaton import Automaton
from ...automata.printing import show_domain, show_value
from ...base.errors import LimitError
from ...base.limits import exceeded, limit, limits
from ...checkers.index import entries
from ...compiler.formulas.conjunction import Conjoined
from ...compiler.formulas.instance import Instance
from ...compiler.interfaces import Formula
from ...compiler.ir.unrolled import Unrolled
from ...render import style
from ...render.page.data import check_buttons, graph_data, layers_data, nodes_data
from ...render.page.document import automaton_data, page_html
from ...render.trellis.shown import Variable
from ...runtime.core.domain import EVERYTHING, Domain
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import determinised
from ..answers import is_unbounded, refuse_unbounded
from ..scope import Scope

_SMALLER = (
    "Or make the call shorter or its domains narrower, or draw a still picture: a part with "
    "positions=range(0, 10) (--positions 0..9), or a map with map=True (--view map)"
)


def call_page(
    scope: Scope, title: str, variables: Sequence[Variable], opening: Mapping[str, Any]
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
        "command": _command(scope),
        "opening": opening,
    }
    return page_html(title, automaton.doc if automaton else "", _source(formula), data)


def _source(formula: Formula) -> str:
    """Each spec once. A spec's text begins with the enums that it uses, which others may share."""
    pieces = []
    for text in _texts(formula):
        pieces += re.split(r"(?m)^(?=(?:enum|constraint) )", text)
    return "\n\n".join(dict.fromkeys(piece.strip() for piece in pieces if piece.strip()))


def _texts(formula: Formula) -> Iterator[str]:
    """The text of each spec that the call is made of, a conjunction's before its parts'."""
    if isinstance(formula, Instance):
        yield formula.automaton.source
    if isinstance(formula, Conjoined):
        yield from formula.texts
        for part in formula.parts:
            yield from _texts(part.formula)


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
        return show_value(given.min, variable.enum)
    return "any" if given == EVERYTHING else show_domain(given, variable.enum)


def _command(scope: Scope) -> list[str] | None:
    """The words before the variables. None where a command line cannot make this call."""
    formula = scope.formula
    if not isinstance(formula, Instance) or not formula.automaton.source:
        return None
    is_nameless = isinstance(formula, Conjoined) and not formula.name
    if is_nameless or len(list(scope.occurrences())) > len(scope.sources):
        return None
    words = ["treille", "propagate", _spec_word(formula.automaton)]
    for argument in formula.automaton.arguments:
        if not argument.is_variable:
            value = formula.arguments[argument.name]
            if not isinstance(value, int | str | tuple | Domain):
                return None
            words.append(f"{argument.name}={_constant(value)}")
    return words


def _constant(value: Any) -> str:
    return f"[{', '.join(map(_constant, value))}]" if isinstance(value, tuple) else str(value)


def _spec_word(automaton: Automaton) -> str:
    """A page gets passed on, so it names no folder outside the working one."""
    name = automaton.name
    if name in entries() and entries()[name].text == automaton.source.strip():
        return name
    file = automaton.place.file if automaton.place else ""
    if not os.path.isfile(file):
        return f"{name}.aut"
    path = os.path.relpath(file)
    return f"{os.path.basename(path) if path.startswith(os.pardir) else path}:{name}"
