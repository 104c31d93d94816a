"""Colours, type and labels. Every word in a picture passes through `Text`, and so stays text."""

from __future__ import annotations

import html
import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple
from unicodedata import east_asian_width

from ..automata.automaton import Enum
from ..automata.printing import show_literal
from ..base.errors import LimitError
from ..base.limits import exceeded, limit
from ..runtime.core.domain import EVERYTHING, Domain

if TYPE_CHECKING:
    from graphviz import Digraph

# Blue and orange stay apart under every common colour blindness.
INK, MUTED = "#1f2933", "#5f6b7a"
BLUE, PALE_BLUE = "#1d5fa7", "#e4effb"
ORANGE, PALE_ORANGE = "#d1550a", "#ffe6d1"
GREEN, PALE_GREEN = "#22745a", "#e1f3ea"
GREY, FAINT, PALE_GREY = "#9aa3ad", "#cdd2d8", "#f5f6f8"

FONT = "DejaVu Sans,Verdana,sans-serif"  # the two have nearly the same widths
_LONGEST_TEXT = 400
_CLAUSE = re.compile(r" (?=(?:and|or|if|else|for|→|&) )|(?<=,) ")  # where a line breaks best


class Text(NamedTuple):
    """One line in one style. `mark` is "b", "i" or "s", as in HTML."""

    words: str
    colour: str = INK
    size: int = 12
    mark: str = ""

    @property
    def width(self) -> float:
        """In points, a little on the wide side."""
        ems = sum(map(_ems, _printable(self.words)))
        return ems * self.size * (1.15 if self.mark == "b" else 1)

    @property
    def height(self) -> float:
        return self.size * 1.25

    def markup(self) -> str:
        # Graphviz reads \N and its like even inside markup, and refuses an empty element.
        words = html.escape(_printable(self.words), quote=False).replace("\\", "\\\\") or " "
        words = words.replace("]", "&#93;")
        if self.mark:
            words = f"<{self.mark}>{words}</{self.mark}>"
        return f'<font color="{self.colour}" point-size="{self.size}">{words}</font>'

    def wrapped(self, columns: int) -> list[Text]:
        if len(self.words) <= columns:
            return [self]
        lines = [""]
        for clause in _CLAUSE.split(_printable(self.words)):
            if len(lines[-1]) + len(clause) >= columns:
                lines += textwrap.wrap(clause, max(columns, 40), break_on_hyphens=False)
            else:
                lines[-1] += f" {clause}" if lines[-1] else clause
        return [self._replace(words=line) for line in lines if line] or [self]


def _printable(words: str) -> str:
    if len(words) > _LONGEST_TEXT:
        words = words[:_LONGEST_TEXT] + "…"
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in words)


def _ems(character: str) -> float:
    if character in " .,:;ijlfrt[]()|'":
        return 0.38
    if character in "mwMW%@…" or east_asian_width(character) == "W":
        return 1.0
    return 0.64 if character.islower() or character.isdigit() else 0.82


def cell(content: Text | str, **attributes: object) -> str:
    """A cell of text, or of markup made here."""
    inside = content.markup() if isinstance(content, Text) else content
    return f"<td{_attributes(attributes)}>{inside}</td>"


def phrase(texts: Iterable[Text]) -> str:
    """Markup for texts side by side on one line."""
    return Text("  ").markup().join(text.markup() for text in texts)


def table(rows: Iterable[Iterable[str]], **attributes: object) -> str:
    attributes = {"border": 0, "cellspacing": 0, "cellpadding": 0, **attributes}
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows) or "<tr><td></td></tr>"
    return f"<table{_attributes(attributes)}>{body}</table>"


def _attributes(attributes: dict[str, object]) -> str:
    return "".join(f' {name}="{value}"' for name, value in attributes.items())


def label(lines: Iterable[Text], **attributes: object) -> str:
    """Centred lines, as the value of a `label` attribute."""
    return f"<{table(([cell(line)] for line in lines), **attributes)}>"


def extent(lines: Sequence[Text]) -> tuple[float, float]:
    return max((line.width for line in lines), default=0), sum(line.height for line in lines)


def heading(title: str, notes: Iterable[Text] = ()) -> list[Text]:
    lines = Text(title, INK, 16, "b").wrapped(70)
    return lines + [line for note in notes for line in note.wrapped(100)]


def sheet(layout: str, title: Sequence[Text], **attributes: str) -> Digraph:
    """An empty picture under its heading. Positions are in points."""
    from graphviz import Digraph

    top = label([*title, Text("", size=8)], cellpadding=1)
    return Digraph(
        "picture",
        graph_attr={"layout": layout, "label": top, "labelloc": "t", "fontname": FONT}
        | {"bgcolor": "white", "pad": "0.2", **attributes},
        node_attr={"fontname": FONT, "fontsize": "12", "penwidth": "1.3"},
        edge_attr={"fontname": FONT, "fontsize": "12", "color": MUTED, "arrowsize": "0.75"},
    )


def point(x: float, y: float) -> str:
    """A position, where y runs down the page."""
    return f"{x:.1f},{0 - y:.1f}"


def inches(points: float) -> str:
    return f"{points / 72:.3f}"


def pieces(values: Domain, enum: Enum | None = None) -> list[tuple[int, str]]:
    """Each value, or each run of four or more, as (least value, text)."""
    found = []
    for low, high in values.intervals:
        if high - low < 3 or (enum and low >= 0 and high < len(enum.members)):
            found += [(value, show_literal(value, enum)) for value in range(low, high + 1)]
        else:
            found.append((low, span(low, high)))
    return found


def span(low: int, high: int) -> str:
    if low == EVERYTHING.min:
        return "any" if high == EVERYTHING.max else f"≤ {high}"
    return f"≥ {low}" if high == EVERYTHING.max else f"{low}..{high}"


def listed(values: Domain, enum: Enum | None = None, most: int = 8) -> str:
    """`1, 3, 5..9`, `day, night` or `not 2`, with the middle left out past `most` pieces."""
    if enum is None and EVERYTHING.min in values and EVERYTHING.max in values:
        missing = EVERYTHING - values
        return f"not {listed(missing, most=most)}" if missing else "any"
    words = [text for _, text in pieces(values, enum)]
    return ", ".join(words if len(words) <= most else [*words[: most - 2], "…", words[-1]])


def check_size(size: int, what: str, advice: str) -> None:
    """Refuse a picture of `size` nodes and arrows if it is too big to lay out."""
    if size > limit("picture_size"):
        raise advised(exceeded("picture_size", f"the picture of {what}"), advice)


def advised(error: LimitError, advice: str) -> LimitError:
    return LimitError(f"{error}. {advice}", error.limit)
