"""A result as an HTML table for a notebook: kept values, and removed ones struck out."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from ..automata.automaton import Enum
from ..runtime.core.domain import Domain
from . import style
from .value_map import Strip

_PER_ROW = 14
_MOST_POSITIONS = 140
_MOST_PIECES = 12

# Colours that can be read on a light page and on a dark one.
_KEPT = f"color:{style.INK};background:{style.PALE_BLUE};border-radius:3px;padding:0 4px"
_REMOVED = f"color:{style.GREY};padding:0 4px"
_CELL = "text-align:center;vertical-align:top;line-height:1.6"


def result_table(strips: Sequence[Strip], verdict: str) -> str:
    rows = []
    for strip in strips:
        pairs = zip(strip.given[:_MOST_POSITIONS], strip.kept[:_MOST_POSITIONS], strict=True)
        cells = [_chips(given, kept, strip.enum) for given, kept in pairs]
        name = f"<th>{escape(strip.name)}</th>"
        if strip.positions is None:
            wide = f'<td colspan="{_PER_ROW}" style="text-align:left">{" ".join(cells[0])}</td>'
            rows.append(name + wide)
            continue
        for start in range(0, len(cells), _PER_ROW):
            part = list(enumerate(cells[start : start + _PER_ROW], start))
            rows.append(name + "".join(f'<th style="{_CELL}">{k}</th>' for k, _ in part))
            values = (f'<td style="{_CELL}">{"<br>".join(chips)}</td>' for _, chips in part)
            rows.append("<td></td>" + "".join(values))
        if (more := len(strip.given) - len(cells)) > 0:
            note = f"and {more:,} more positions: call.graph().view(map=True) shows them all"
            rows.append(f'<td></td><td colspan="{_PER_ROW}" style="text-align:left">{note}</td>')
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table>\n<caption>{escape(verdict)}</caption>\n{body}\n</table>"


def _chips(given: Domain, kept: Domain, enum: Enum | None) -> list[str]:
    parts = [(kept, "span", _KEPT), (given - kept, "s", _REMOVED)]
    found = sorted(
        (low, f'<{tag} style="{look}">{escape(words)}</{tag}>')
        for values, tag, look in parts
        for low, words in style.pieces(values, enum)
    )
    chips = [chip for _, chip in found]
    if len(chips) > _MOST_PIECES:
        chips[_MOST_PIECES - 2 : -1] = ["…"]
    return chips
