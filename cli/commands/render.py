"""The command that draws a picture."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from typing import Any

from ...base.errors import ArgumentError
from ...modeling.constraint import Constraint
from ...render.graphviz import check_format
from ..data.rows import Row, read_call, read_row
from ..data.values import Signature
from ..specs import find
from .ask import asked_value
from .delivery import deliver

_VIEWS = {
    "positions": ("graph", "map", "network"),
    "fold": ("graph",),
    "hide_pruned": ("graph",),
    "wrap": ("graph",),
    "headings": ("graph", "map"),
    "highlight": ("automaton", "graph", "map"),
    "explain": ("graph", "map"),
    "why": ("graph", "map"),
}


def run_render(options: Namespace) -> bool:
    constraint = find(options.spec, options.variables)
    has_call = bool(options.arguments or options.data)
    view = options.view or ("graph" if has_call else "automaton")
    for name, views in _VIEWS.items():
        if getattr(options, name) and view not in views:
            raise ArgumentError(
                f"--{name.replace('_', '-')} is for --view {' or '.join(views)}, with the call's "
                f"arguments, but this draws the {view}"
            )
    if options.highlight and (options.explain or options.why):
        raise ArgumentError("a picture highlights a word or an explanation, not both")
    format = _format(options)
    chosen: dict[str, Any] = {}
    if options.positions:
        chosen["positions"] = _positions(options.positions)
    if options.highlight:
        chosen["highlight"] = Signature(constraint, options.spec).assignments(options.highlight)
    if view == "automaton":
        picture = constraint.automaton.view(**_with_word(constraint, options, chosen))
    elif view == "network":
        picture = read_call(constraint, options).network().view(**chosen)
    else:
        row = read_row(constraint, options)
        chosen |= {"wrap": options.wrap, "headings": _headings(row, options.headings)}
        chosen["title"] = row.name
        if options.explain or options.why:
            chosen["highlight"] = row.call.explain(*asked_value(constraint, options))
        shape = {"fold": options.fold, "pruned": not options.hide_pruned, "map": view == "map"}
        picture = row.call.graph().view(**shape, **chosen)
    return deliver(options, picture.to_bytes(format), format)


def _headings(row: Row, typed: str | None) -> list[str] | None:
    """Those that were typed, or else the sheet's own."""
    names = list(row.columns) if typed is None else [name.strip() for name in typed.split(",")]
    return names if any(names) else None


def _with_word(
    constraint: Constraint, options: Namespace, chosen: dict[str, Any]
) -> dict[str, Any]:
    """On the automaton, fixed arguments are a word to highlight, and constants serve that word."""
    if options.highlight:
        words = [*options.arguments, *options.highlight]
        return {
            "highlight": read_call(constraint, Namespace(**vars(options) | {"arguments": words}))
        }
    if options.arguments or options.data:
        call = read_call(constraint, options)
        given = call.scope.domains()
        cells = [v for _, position, v in call.scope.occurrences() if position is not None]
        if all(given[variable].size == 1 for variable in cells):
            return {"highlight": call}
    return {}


def _format(options: Namespace) -> str:
    if options.format or options.output in (None, "-"):
        return options.format or "dot"
    return check_format(os.path.splitext(options.output)[1][1:].lower(), options.output)


def _positions(text: str) -> range:
    ends = re.fullmatch(r"\s*([0-9]{1,18})\s*(?:\.\.\s*([0-9]{1,18})\s*)?", text)
    if not ends:
        raise ArgumentError(f"--positions takes a span such as 0..9, not {text!r}")
    return range(int(ends[1]), int(ends[2] or ends[1]) + 1)
