"""The picture of an unrolled graph. It is laid out here, on a grid; Graphviz only paints it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from ...runtime.core.domain import EMPTY
from .. import style
from ..style import BLUE, FAINT, GREY, MUTED, ORANGE, Text
from .arcs import LayerRoom, courses, plan
from .rows import Rows, fitted, levels, wrapped
from .shown import Arc, Trellis
from .wording import Wording, arc_text, layer_heading

_GAP = 50  # points that stand for layers left out, or for those in another row
_BETWEEN_ROWS = 26
_BARE = {"shape": "plain", "style": "solid", "fixedsize": "false"}


def trellis_dot(
    trellis: Trellis, wording: Wording, folded: bool, wrap: int | None, period: int
) -> str:
    """A row has `wrap` positions, or by default what suits a page and the headings' `period`."""
    drawing = _Drawing(trellis, wording, folded)
    if wrap is None:
        return drawing.dot(fitted(trellis, wording.variables, period, drawing.size))
    return drawing.dot(wrapped(trellis, wording.variables, wrap))


class _Layer(NamedTuple):
    """A layer, measured. `ends` are the levels of each arc's nodes."""

    arcs: list[Arc]
    texts: list[Text]
    ends: list[tuple[float, float]]
    plan: LayerRoom
    heading: str
    heading_height: float
    width: float


class _Piece(NamedTuple):
    """One of the things that stand side by side in a row."""

    kind: str  # "nodes", "arcs" or "gap"
    column: int
    width: float


class _Band(NamedTuple):
    """The heights in a row, in points: that of its headings, and `pitch` for each level."""

    headings: float
    pitch: float
    first_level: float
    levels: float

    @property
    def height(self) -> float:
        return self.headings + self.levels * self.pitch

    def y(self, level: float) -> float:
        return self.headings + (level - self.first_level + 0.5) * self.pitch


class _Drawing:
    """Everything is measured once, so that the size of any rows is quick to tell."""

    def __init__(self, trellis: Trellis, wording: Wording, folded: bool) -> None:
        self.trellis, self.wording = trellis, wording
        self.lines = {
            (column, node.number): wording.node_lines(node)
            for column, nodes in trellis.columns.items()
            for node in nodes.values()
        }
        self.sizes = {key: style.extent(text) for key, text in self.lines.items()}
        self.pitch = max([20, *(height + 8 for _, height in self.sizes.values())]) + 16
        self.level = levels(trellis, wording.automaton, folded)
        self.widths = {
            column: max([20, *(self.sizes[column, number][0] + 12 for number in nodes)])
            for column, nodes in trellis.columns.items()
        }
        self.plan = cache(plan)  # the layers of a long graph are much alike
        self.layers = {column: self._measured(column) for column in trellis.layers}
        self.picture = style.sheet("nop2", wording.title, outputorder="edgesfirst")
        self.picture.node_attr.update(shape="box", style="rounded,filled", fixedsize="shape")

    def _measured(self, column: int) -> _Layer:
        layer, wording = self.trellis.layers[column], self.wording
        variable, marked = wording.variables[layer.variable], wording.marks.get(layer.variable)
        reached = any(node.marked for node in self.trellis.columns[column].values())
        if marked is None and reached and not any(arc.marked for arc in layer.arcs):
            marked = variable.given  # the highlighted run dies here
        asked = wording.asked.get(layer.variable, EMPTY)
        arcs = [arc._replace(marked=True) if arc.values & asked else arc for arc in layer.arcs]
        arcs.sort(key=lambda arc: (arc.marked, bool(arc.kept)))  # the last are painted on top
        texts = [arc_text(arc, variable) for arc in arcs]
        ends = [(self.level[column, a.source], self.level[column + 1, a.target]) for a in arcs]
        heights = tuple((start * self.pitch, end * self.pitch) for start, end in ends)
        planned = self.plan(heights, tuple(texts))
        heading, (width, height) = layer_heading(variable, layer, marked)
        return _Layer(arcs, texts, ends, planned, heading, height, max(planned.width, width - 10))

    def _pieces(self, row: Sequence[int]) -> list[_Piece]:
        """The column at which a row breaks stands at its end, and again at the next one's start."""
        pieces, own = [], set(row)
        columns = sorted(own | {layer + 1 for layer in row}) or list(self.trellis.columns)
        for column in columns:
            if column and column - 1 not in own:
                pieces.append(_Piece("gap", column, _GAP))
            pieces.append(_Piece("nodes", column, self.widths[column]))
            if column in own:
                pieces.append(_Piece("arcs", column, self.layers[column].width))
        if columns and columns[-1] < self.trellis.last_column:
            pieces.append(_Piece("gap", self.trellis.last_column + 1, _GAP))
        return pieces

    def _aligned(self, rows: Rows) -> list[list[_Piece]]:
        """The pieces of each row, widened so that its columns stand under those of the others."""
        table = [self._pieces(row) for row in rows]
        if len(table) > 1 and table[0][0].kind != "gap":
            table[0].insert(0, _Piece("gap", 0, _GAP))  # an indent: nothing is drawn before 0
        widths = [max(piece.width for piece in stack if piece) for stack in zip_longest(*table)]
        return [
            [p if p.kind == "gap" else p._replace(width=widths[k]) for k, p in enumerate(pieces)]
            for pieces in table
        ]

    def _band(self, pieces: Sequence[_Piece]) -> _Band:
        columns = [piece.column for piece in pieces if piece.kind == "nodes"]
        layers = [self.layers[piece.column] for piece in pieces if piece.kind == "arcs"]
        used = [self.level[c, number] for c in columns for number in self.trellis.columns[c]] or [0]
        count = max(used) - min(used) + 1
        pitch = max([self.pitch, *(layer.plan.height / count for layer in layers)])
        headings = max((layer.heading_height + 6 for layer in layers), default=0)
        return _Band(headings, pitch, min(used), count)

    def size(self, rows: Rows) -> tuple[float, float]:
        table = self._aligned(rows)
        width = max(sum(piece.width for piece in pieces) for pieces in table)
        return width, sum(self._band(pieces).height + _BETWEEN_ROWS for pieces in table)

    def dot(self, rows: Rows) -> str:
        top = 0.0
        for row, pieces in enumerate(self._aligned(rows)):
            band, left = self._band(pieces), 0.0
            for piece in pieces:
                if piece.kind == "nodes":
                    self._draw_nodes(row, piece, band, left, top)
                elif piece.kind == "arcs":
                    self._draw_arcs(row, piece, band, left, top)
                elif piece.column:
                    at = style.point(left + _GAP / 2, top + (band.headings + band.height) / 2)
                    dots = style.label([Text("⋯", MUTED, 20)])
                    self.picture.node(f"r{row}gap{piece.column}", dots, pos=at, **_BARE)
                left += piece.width
            top += band.height + _BETWEEN_ROWS
        return self.picture.source

    def _draw_nodes(self, row: int, piece: _Piece, band: _Band, left: float, top: float) -> None:
        for number, node in self.trellis.columns[piece.column].items():
            key = (piece.column, number)
            colours = (BLUE, style.PALE_BLUE) if node.alive else (FAINT, style.PALE_GREY)
            outline, fill = (ORANGE, style.PALE_ORANGE) if node.marked else colours
            self.picture.node(
                _name(row, *key),
                style.label(self.lines[key]),
                pos=style.point(left + piece.width / 2, top + band.y(self.level[key])),
                width=style.inches(piece.width),
                height=style.inches(max(20, self.sizes[key][1] + 8)),
                color=outline,
                fillcolor=fill,
                peripheries="2" if node.accepting else "1",
            )

    def _draw_arcs(self, row: int, piece: _Piece, band: _Band, left: float, top: float) -> None:
        _, column, width = piece
        layer = self.layers[column]
        at = style.point(left + width / 2, top + layer.heading_height / 2)
        self.picture.node(f"layer{column}", layer.heading, pos=at, **_BARE)
        ends = [(band.y(start), band.y(end)) for start, end in layer.ends]
        found = courses(ends, layer.texts, layer.plan, width, band.headings, band.height)
        for arc, text, (spline, middle) in zip(layer.arcs, layer.texts, found, strict=True):
            names = _name(row, column, arc.source), _name(row, column + 1, arc.target)
            self.picture.edge(
                *names,
                pos=" ".join(style.point(left + x, top + y) for x, y in spline),
                dir="none",
                color=ORANGE if arc.marked else BLUE if arc.kept else GREY + "70",
                penwidth="2.8" if arc.marked else "1.4" if arc.kept else "1",
            )
            # A node, unlike an edge's label, is painted over its line.
            pill = style.label([text], bgcolor="white", cellpadding=1)
            at = style.point(left + middle[0], top + middle[1])
            self.picture.node("_".join(names), pill, pos=at, **_BARE)


def _name(row: int, column: int, number: int) -> str:
    return f"r{row}n{column}_{number}"
