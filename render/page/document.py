"""Joining the HTML, the style, the scripts and a call's data into one file."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any

from pygments import highlight
from pygments.formatters.html import HtmlFormatter

from ...automata.automaton import Automaton, Scan
from ...base.errors import Error
from .. import style
from ..automaton import Run, automaton_dot, labels_of, transitions_of
from ..labels import draw_clear
from ..lexer import SpecLexer

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)
_STYLES = ("page.css", "grid.css", "panels.css")
_MOST_TRANSITIONS = 300  # listed in place of a drawing
_MOST_DETAIL = 1000  # characters of guards and updates that a drawing in a panel can carry
_LONGEST_TITLE = 48  # characters of a call. A longer one goes below its name

# The variable of page.css that stands for each colour of a drawing, so that it can turn dark.
_COLOURS = {
    style.INK: "ink",
    style.MUTED: "muted",
    style.BLUE: "blue",
    style.PALE_BLUE: "pale-blue",
    style.GREEN: "green",
    style.FAINT: "faint",
    style.PALE_GREY: "ground",
    "white": "paper",
}


@dataclass(frozen=True, repr=False)
class Page:
    """It shows itself in a notebook. `html` is the text of the file."""

    html: str
    height: int = 900

    def _repr_html_(self) -> str:
        # The frame keeps the page's style and scripts apart from the notebook's.
        return (
            f'<iframe title="treille" sandbox="allow-scripts" allow="clipboard-write" '
            f'style="width: 100%; height: {self.height}px; border: 0" '
            f'srcdoc="{html.escape(self.html)}"></iframe>'
        )

    def __repr__(self) -> str:
        return f"<page of {len(self.html):,} characters>"


def page_html(title: str | None, call: str, doc: str, source: str, data: Mapping[str, Any]) -> str:
    """Each `<!-- name -->` of page.html is filled in one pass, so users' text is never searched."""
    # Without a `<`, nothing in the data can end its element or open a comment.
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    title = title or (call if len(call) <= _LONGEST_TITLE else call.partition("(")[0])
    below = "" if title == call else f"<p><code>{html.escape(call)}</code></p>"
    parts = {
        "title": f"<title>{html.escape(title)}</title>",
        "heading": f"<h1>{html.escape(title)}</h1>{below}<p>{html.escape(doc)}</p>",
        "spec": highlight(source, SpecLexer(), HtmlFormatter(nowrap=True)) if source else "",
        "style": f"<style>\n{''.join(map(_read, _STYLES))}</style>",
        "data": f'<script type="application/json" id="data">{text}</script>',
        "script": f'<script type="module">\n{_bundled("main.js", set())}</script>',
    }
    return re.sub(r"<!-- (\w+) -->", lambda found: parts[found[1]], _read("page.html"))


def _read(name: str) -> str:
    return files(str(__package__)).joinpath(name).read_text(encoding="utf-8")


def _bundled(name: str, done: set[str]) -> str:
    """A module after those that it imports. They share one scope, so their names must differ."""
    if name in done:
        return ""
    done.add(name)
    text = _read(name)
    imported = "".join(_bundled(other, done) for other in _IMPORT.findall(text))
    return imported + re.sub(r"(?m)^export ", "", _IMPORT.sub("", text))


def automaton_data(automaton: Automaton) -> dict[str, Any]:
    """Its drawing, or else its transitions in words and why there is no drawing."""
    details = (text for t in transitions_of(automaton) for text in (t.guard or "", *t.updates))
    is_outline = sum(map(len, details)) > _MOST_DETAIL
    try:
        drawn = _outline(automaton) if is_outline else automaton
        svg = draw_clear(automaton_dot(drawn, Run()), "svg").decode()
    except Error as error:
        rows = [
            [t.source, t.target, labels_of(automaton, scan, t.on) + (" if …" if t.guard else "")]
            for scan in automaton.scans
            for t in scan.transitions
        ]
        cut = f"Its first {_MOST_TRANSITIONS}" if len(rows) > _MOST_TRANSITIONS else "Its"
        reason = str(error).partition(". ")[0]
        return {
            "lacks": f"The automaton is not drawn: {reason}. {cut} transitions are listed here.",
            "transitions": rows[:_MOST_TRANSITIONS],
        }
    return {
        "lacks": "Its guards and updates are left out here. The spec has them." * is_outline,
        "svg": svg[svg.index("<svg") :],
        "states": automaton.states,
        "start": automaton.start,
        "colours": _COLOURS,
    }


def _outline(automaton: Automaton) -> Automaton:
    """The states and the letters alone. Called nondeterministic, its arrows get no ranks."""

    def bare(scan: Scan) -> Scan:
        moves = (replace(t, guard=None, updates=()) for t in scan.transitions)
        return replace(scan, transitions=tuple(moves))

    return replace(automaton, scans=tuple(map(bare, automaton.scans)), nondeterministic=True)
