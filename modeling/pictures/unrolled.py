"""The picture of a call's unrolled graph: still, as a map, or as a page."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import islice
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self

from ...base.errors import ArgumentError, LimitError
from ...base.limits import exceeded, limit
from ...base.scalars import plain
from ...compiler.formulas.instance import Instance
from ...compiler.strategy import filter_formula
from ...render import style
from ...render.networkx import trellis_graph
from ...render.picture import Picture
from ...render.trellis.drawing import trellis_dot
from ...render.trellis.shown import Trellis, Variable, build_trellis, follow, shown_layers
from ...render.trellis.wording import Wording
from ...render.value_map import map_dot
from ..scope import Scope
from .captions import ADVICE_RANGE, title_of, verdict
from .highlights import Highlight, graph_highlight
from .results import strips_of

if TYPE_CHECKING:
    from ...render.page.document import Page

_FOLD = "one node per state with fold=True (--fold)"
_MAP = "a positions × values map with map=True (--view map)"
_SMALLER = f"Or draw less: {ADVICE_RANGE}, {_FOLD}, or {_MAP}"


class GraphPicture(Picture):
    """A call's unrolled graph, within the domains that its variables had when it was asked for.

    Options: `positions`, a range; `fold`, for one node per state; `map`, for a positions × values
    map in place of the graph; `pruned=False`, to leave out what is grey; `wrap`, the positions
    in a row; `headings`, names for the positions; `title`, such as whose roster it is; and
    `highlight`, a word, a dict of values by name, a repair, a cheapest solution or an explanation.
    """

    OPTIONS = {
        "positions": None,
        "fold": False,
        "map": False,
        "pruned": True,
        "highlight": None,
        "wrap": None,
        "headings": None,
        "title": None,
    }

    def __init__(self, scope: Scope) -> None:
        self._domains = scope.domains()
        self._scope = replace(scope, sources=self._domains)

    def view(self, **options: Any) -> Self:
        wrap = options.get("wrap")
        if wrap is not None and (not isinstance(wrap, Integral) or wrap is True or int(wrap) < 0):
            raise ArgumentError(
                f"wrap must be the number of positions in a row, or 0 for one row, not {wrap!r}"
            )
        if options.get("headings") is not None:
            options["headings"] = _read_headings(options["headings"], self._length())
        if not isinstance(options.get("title"), str | None):
            raise ArgumentError(f"title must be a string, not {reprlib.repr(options['title'])}")
        return super().view(**options)

    def _length(self) -> int:
        sequences = [where for where in self._scope.names.values() if not isinstance(where, int)]
        return max(map(len, sequences), default=0)

    def _variables(self) -> list[Variable]:
        return _variables(self._scope, self._option("headings") or [""])

    def _dot(self) -> str:
        highlight = graph_highlight(self._scope, self._option("highlight"))
        if self._option("map"):
            return self._map(highlight)
        trellis, variables, feasible = self._trellis(highlight, drawn=True)
        notes = [] if feasible else ["no solution"]
        title = title_of(self._scope, notes, highlight.notes, self._option("title"))
        formula = self._scope.formula
        automaton = formula.automaton if isinstance(formula, Instance) else None
        wording = Wording(title, variables, automaton, highlight.marks, highlight.asked)
        period = len(self._option("headings") or ())
        return trellis_dot(trellis, wording, self._option("fold"), self._option("wrap"), period)

    def _networkx(self) -> Any:
        if self._option("map"):
            raise ArgumentError("a map is not a graph: its data is call.propagate()")
        highlight = graph_highlight(self._scope, self._option("highlight"))
        trellis, variables, _ = self._trellis(highlight, drawn=False)
        return trellis_graph(trellis, variables, self._option("fold"))

    def page(self, height: int = 900, **options: Any) -> Page:
        """The page to click through, to show in a notebook in a frame `height` pixels high."""
        from ...render.page.document import Page

        height = plain(height)
        if type(height) is not int or height <= 0:
            raise ArgumentError(f"height must be a number of pixels, not {height!r}")
        return Page(self.view(**options)._html(), height)

    def _html(self) -> str:
        from .page import call_page

        for name, default in self.OPTIONS.items():
            is_shown = name in ("positions", "fold", "pruned", "headings", "title")
            if not is_shown and self._option(name) is not default:
                raise ArgumentError(f"'{name}' is for still pictures, and a page cannot show it")
        opening = {name: bool(self._option(name)) for name in ("fold", "pruned")}
        first = {"position": (self._positions() or [0])[0]}
        return call_page(self._scope, self._option("title"), self._variables(), opening | first)

    def _positions(self) -> range | None:
        positions, longest = self._option("positions"), self._length()
        if positions is not None and not 0 <= positions.start < min(positions.stop, longest):
            raise ArgumentError(
                f"positions {positions.start}..{positions.stop - 1} are not a range within the "
                f"{longest:,} positions of this call, which count from 0"
            )
        return positions

    def _trellis(self, highlight: Highlight, drawn: bool) -> tuple[Trellis, list[Variable], bool]:
        def check_size(size: int) -> None:
            if drawn:
                style.check_size(size, "this graph", _SMALLER)
            check_work(size)

        def check_work(size: int) -> None:
            if 10 * size > limit("values"):
                error = exceeded("values", "ten times the number of nodes and arcs to list")
                raise style.advised(error, _SMALLER)

        positions, fold = self._positions(), self._option("fold")
        check_size(len(self._domains) if positions is None else 0)
        try:
            unrolled = self._scope.formula.unroll(self._domains, labelled=True)
        except LimitError as error:
            raise style.advised(error, f"Or draw {_MAP}") if error.limit else error from None
        variables = self._variables()
        layers = shown_layers(unrolled.variables, variables, positions)
        pruned = self._option("pruned")
        if pruned:
            (check_work if fold else check_size)(sum(map(unrolled.graph.width, layers)))
        path = None if highlight.word is None else follow(unrolled, highlight.word)
        trellis = build_trellis(unrolled, layers, fold, pruned, path, check_size)
        return trellis, variables, bool(unrolled.graph.accepted())

    def _map(self, highlight: Highlight) -> str:
        if self._option("wrap"):
            raise ArgumentError("'wrap' is for the graph, and a map has one row")
        positions = self._positions()
        filtered = filter_formula(self._scope.formula, self._domains, "auto")
        strips = strips_of(self._scope, filtered.domains, positions, highlight.marks)
        notes = [verdict(filtered.domains is not None, filtered.exact, filtered.method)]
        title = title_of(self._scope, notes, highlight.notes, self._option("title"))
        return map_dot(strips, title, self._option("headings") or ())

    def __repr__(self) -> str:
        return f"<unrolled graph over {', '.join(self._scope.names)}>"


def _read_headings(given: Any, length: int) -> tuple[str, ...]:
    """Those past the last position are not read, so that they may go on for ever."""
    if isinstance(given, str | bytes | Mapping | Set) or not isinstance(given, Iterable):
        raise ArgumentError(
            f'headings must be a list such as ["Mon", "Tue"], not {reprlib.repr(given)}'
        )
    return tuple("" if item is None else str(item) for item in islice(given, length))


def _variables(scope: Scope, headings: Sequence[str]) -> list[Variable]:
    def heading(position: int | None) -> str:
        return "" if position is None else headings[position % len(headings)]

    positions: dict[int, int | None] = {}
    for _, position, variable in scope.occurrences():
        if positions.get(variable) is None:
            positions[variable] = position
    facts = zip(scope.labels(), scope.variable_enums(), scope.domains(), strict=True)
    return [
        Variable(name, positions[v], enum, given, heading(positions[v]))
        for v, (name, enum, given) in enumerate(facts)
    ]
