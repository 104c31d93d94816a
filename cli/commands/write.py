"""The commands that write a file: a picture, a module, or a model for another solver."""

from __future__ import annotations

import os
import re
import sys
from argparse import Namespace
from typing import Any

from ...base.errors import ArgumentError
from ...base.files import write_atomically
from ...modeling.constraint import Constraint
from ...render.graphviz import check_format
from ..data.rows import Row, read_call, read_row
from ..data.values import Signature
from ..output import print_json
from ..specs import find, split
from .ask import asked_value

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
    return _deliver(options, picture.to_bytes(format), format)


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


def run_generate(options: Namespace) -> bool:
    return _deliver(options, find(options.spec, options.variables).generate().encode(), "python")


def run_export(options: Namespace) -> bool:
    constraint = find(options.spec, options.variables)
    if options.to == "xcsp3":
        from ...bridges.xcsp3 import to_xcsp3

        text = to_xcsp3(read_call(constraint, options))
    else:
        from ...bridges.minizinc import to_minizinc, to_minizinc_model

        if options.arguments or options.data:
            text = to_minizinc_model(read_call(constraint, options))
        else:
            text = to_minizinc(constraint)
    return _deliver(options, text.encode(), options.to)


def _deliver(options: Namespace, content: bytes, format: str) -> bool:
    path = None if options.output == "-" else options.output
    if path is not None:
        for source in filter(None, [split(options.spec)[0], *getattr(options, "data", ())]):
            if os.path.isfile(path) and os.path.isfile(source) and os.path.samefile(path, source):
                raise ArgumentError(f"-o {path} would overwrite this command's own input")
        write_atomically(path, content)
    elif format in ("png", "pdf") and (options.json or sys.stdout.isatty()):
        raise ArgumentError(f"a {format.upper()} is not text: name a file for it with -o")
    if options.json:
        print_json({"format": format, "file": path, "text": None if path else content.decode()})
    elif path is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
    return True
