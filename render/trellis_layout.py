"""The picture of an unrolled graph. It is laid out here, on a grid; Graphviz only paints it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..automata.automaton import Automaton, Enum
from ..runtime.core.domain import EMPTY, Domain
from . import style
from .style import BLUE, FAINT, GREEN, GREY, INK, MUTED, ORANGE, Text
from .trellis import Arc, Layer, Node, Trellis, Variable, carried_values, counter_values

if TYPE_CHECKING:
    from graphviz import Digraph

_LEAST_LAYER = 84  # points between two columns
_GAP = 50  # points that stand for layers left out
_MOST_PIECES = 18  # values, or runs of them, in a layer's heading
_ALONG = (0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78, 0.15, 0.85)  # where on its arc a label may stand


@dataclass(frozen=True)
class Wording:
    """What names the parts of a trellis.

    By variable, `marks` has the values to highlight in a heading, and `asked` those on arcs.
    """

    title: Sequence[Text]
    variables: Sequence[Variable]
    automaton: Automaton | None = None
    marks: Mapping[int, Domain] = field(default_factory=dict)
    asked: Mapping[int, Domain] = field(default_factory=dict)

    def node_lines(self, node: Node) -> list[Text]:
        """The state, then each counter, then each value carried for a later step."""
        if not node.labels:
            return []
        state = node.labels[0].state
        counters = counter_values(node)
        parameters = self.automaton.parameters.get(state, ()) if self.automaton else ()
        if parameters:
            values = [style.listed(counters.pop(name, EMPTY), most=3) for name in parameters]
            state += f"({', '.join(value or '_' for value in values)})"
        lit = node.alive or node.marked
        lines = Text(state, INK if lit else GREY).wrapped(24) if state else []
        facts = [Text(_fact(name, values), GREEN, 10) for name, values in counters.items()]
        for variable, values in carried_values(node).items():
            name, _, enum, _ = self.variables[variable]
            facts.append(Text(_fact(name, values, enum), MUTED, 10))
        if len(facts) > 8:
            facts[7:] = [Text("…", MUTED, 10)]
        return lines + [fact if lit else fact._replace(colour=GREY) for fact in facts]


def _fact(name: str, values: Domain, enum: Enum | None = None) -> str:
    words = style.listed(values, enum, most=4)
    if values.size == 1:
        return f"{name} = {words}"
    if words[0] in "≤≥":
        return f"{name} {words}"
    return f"{name} ∈ {{{words}}}" if "," in words else f"{name} ∈ {words}"


def trellis_dot(trellis: Trellis, wording: Wording, folded: bool) -> str:
    picture = style.sheet("nop2", wording.title, outputorder="edgesfirst")
    picture.node_attr.update(shape="box", style="rounded,filled", fixedsize="shape")
    lines = {
        (column, node.number): wording.node_lines(node)
        for column, nodes in trellis.columns.items()
        for node in nodes.values()
    }
    sizes = {key: style.extent(text) for key, text in lines.items()}
    pitch = max([20, *(height + 8 for _, height in sizes.values())]) + 16
    y = {key: row * pitch for key, row in _rows(trellis, wording.automaton, folded).items()}
    bottom = max(y.values(), default=0)
    left = 0.0
    for column, nodes in trellis.columns.items():
        if column and column - 1 not in trellis.layers:
            _draw_gap(picture, column, left, bottom / 2)
            left += _GAP
        width = max([20, *(sizes[column, number][0] + 12 for number in nodes)])
        for number, node in nodes.items():
            key = (column, number)
            box = (left + width / 2, y[key], width, max(20, sizes[key][1] + 8))
            _draw_node(picture, column, node, lines[key], box)
        left += width
        if column in trellis.layers:
            left += _draw_layer(picture, trellis, column, wording, left, y, pitch)
    if trellis.columns and max(trellis.columns) < trellis.last_column:
        _draw_gap(picture, trellis.last_column, left, bottom / 2)
    return picture.source


def _rows(
    trellis: Trellis, automaton: Automaton | None, folded: bool
) -> dict[tuple[int, int], float]:
    """Equal nodes share a row where that wastes little room. Otherwise columns are centred."""
    ranks = {state: rank for rank, state in enumerate(automaton.states)} if automaton else {}

    def key(node: Node) -> tuple[Any, ...]:
        if not node.labels:
            return (0, "", [(node.number, "")], [])
        state, counters, carried = node.labels[0]
        if folded:
            return (ranks.get(state, 0), state, [], [])
        classes = [values.intervals for _, values in carried]
        return (ranks.get(state, 0), state, [(value, name) for name, value in counters], classes)

    columns = trellis.columns
    ordered = {column: sorted(nodes.values(), key=key) for column, nodes in columns.items()}
    keys = {repr(key(node)): key(node) for nodes in ordered.values() for node in nodes}
    tallest = max(map(len, ordered.values()), default=0)
    distinct = all(len({repr(key(n)) for n in nodes}) == len(nodes) for nodes in ordered.values())
    if distinct and len(keys) <= tallest * 1.25 + 2:
        row = {text: k for k, text in enumerate(sorted(keys, key=keys.__getitem__))}
        return {(c, n.number): row[repr(key(n))] for c, nodes in ordered.items() for n in nodes}
    return {
        (column, node.number): k + (tallest - len(nodes)) / 2
        for column, nodes in ordered.items()
        for k, node in enumerate(nodes)
    }


def _draw_gap(picture: Digraph, column: int, left: float, middle: float) -> None:
    dots = style.label([Text("⋯", MUTED, 20)])
    picture.node(f"gap{column}", dots, pos=style.point(left + _GAP / 2, middle), **_BARE)


_BARE = {"shape": "plain", "style": "solid", "fixedsize": "false"}


def _draw_node(
    picture: Digraph, column: int, node: Node, lines: list[Text], box: tuple[float, ...]
) -> None:
    x, y, width, height = box
    colours = (BLUE, style.PALE_BLUE) if node.alive else (FAINT, style.PALE_GREY)
    outline, fill = (ORANGE, style.PALE_ORANGE) if node.marked else colours
    picture.node(
        f"n{column}_{node.number}",
        style.label(lines),
        pos=style.point(x, y),
        width=style.inches(width),
        height=style.inches(height),
        color=outline,
        fillcolor=fill,
        peripheries="2" if node.accepting else "1",
    )


def _draw_layer(
    picture: Digraph,
    trellis: Trellis,
    column: int,
    wording: Wording,
    left: float,
    y: Mapping[tuple[int, int], float],
    pitch: float,
) -> float:
    """Draw the heading and the arcs that start at `left`, and return their width."""
    layer = trellis.layers[column]
    variable, marked = wording.variables[layer.variable], wording.marks.get(layer.variable)
    reached = any(node.marked for node in trellis.columns[column].values())
    if marked is None and reached and not any(arc.marked for arc in layer.arcs):
        marked = variable.given  # the highlighted run dies here
    asked = wording.asked.get(layer.variable, EMPTY)
    arcs = [arc._replace(marked=True) if arc.values & asked else arc for arc in layer.arcs]
    arcs.sort(key=lambda arc: (arc.marked, bool(arc.kept)), reverse=True)
    texts = [_arc_text(arc, variable) for arc in arcs]
    ends = [(y[column, arc.source], y[column + 1, arc.target]) for arc in arcs]
    heading, (heading_width, height) = _heading(variable, layer, marked)
    steepest = max((abs(start - end) for start, end in ends), default=0)
    widest = max((text.width for text in texts), default=0)
    width = max(_LEAST_LAYER, heading_width - 10, widest * 1.7 + 30, min(steepest * 0.55, 340))
    top = style.point(left + width / 2, -pitch / 2 - 6 - height / 2)
    picture.node(f"layer{column}", heading, pos=top, **_BARE)
    for arc, text, (start, end), along in zip(
        arcs, texts, ends, _label_places(ends, texts, width), strict=True
    ):
        steps = [style.point(left + width * k / 3, start + (end - start) * k / 3) for k in range(4)]
        name = f"n{column}_{arc.source}", f"n{column + 1}_{arc.target}"
        picture.edge(
            *name,
            pos=" ".join(steps),
            dir="none",
            color=ORANGE if arc.marked else BLUE if arc.kept else GREY + "70",
            penwidth="2.8" if arc.marked else "1.4" if arc.kept else "1",
        )
        # A node, unlike an edge's label, is painted over every line.
        middle = style.point(left + width * along, start + (end - start) * along)
        pill = style.label([text], bgcolor="#ffffffe0", cellpadding=1)
        picture.node("_".join(name), pill, pos=middle, **_BARE)
    return width


def _arc_text(arc: Arc, variable: Variable) -> Text:
    colour = ORANGE if arc.marked else INK if arc.kept else GREY
    values = arc.values if arc.marked else arc.kept or arc.values
    return Text(style.listed(values, variable.enum, most=4), colour, 11)


def _label_places(
    ends: Sequence[tuple[float, float]], texts: Sequence[Text], width: float
) -> list[float]:
    """For each arc in turn, the place along it that is clearest of other arcs and labels."""
    placed: list[tuple[float, float, float]] = []
    chosen = []
    crowded = len(ends) > 300  # the search is quadratic, and nothing is clear in such a layer

    def clutter(arc: int, along: float) -> float:
        start, end = ends[arc]
        x, y, half = width * along, start + (end - start) * along, texts[arc].width / 2 + 2
        cost = 100.0 * (x < half or x + half > width)
        cost += 20 * sum(abs(x - a) < half + h and abs(y - b) < 15 for a, b, h in placed)
        for other, (a, b) in enumerate(ends):
            reach = 9 + abs(b - a) / width * half
            cost += other != arc and abs(a + (b - a) * along - y) < reach
        return cost

    for arc, (start, end) in enumerate(ends):
        costs = [
            arc % len(_ALONG) != k if crowded else clutter(arc, along)
            for k, along in enumerate(_ALONG)
        ]
        along = _ALONG[costs.index(min(costs))]
        placed.append((width * along, start + (end - start) * along, texts[arc].width / 2 + 2))
        chosen.append(along)
    return chosen


def _heading(
    variable: Variable, layer: Layer, marked: Domain | None
) -> tuple[str, tuple[float, float]]:
    """The variable over its values, with those that were removed struck out."""
    given, enum, marked_values = variable.given, variable.enum, marked or EMPTY
    parts = [
        (layer.kept - marked_values, BLUE, "b"),
        (given - layer.kept - marked_values, GREY, "s"),
        (layer.kept & marked_values, ORANGE, "b"),
        (marked_values - layer.kept, ORANGE, "s"),
    ]
    found = sorted(
        (low, Text(words, colour, 12, mark))
        for values, colour, mark in parts
        for low, words in style.pieces(values, enum)
    )
    chips = [chip for _, chip in found] or [Text("no value", GREY)]
    if len(chips) > _MOST_PIECES:
        chips[_MOST_PIECES - 2 : -1] = [Text("…", MUTED)]
    rows = [[Text(variable.label, INK if marked is None else ORANGE, 14, "b")], []]
    for chip in chips:
        if rows[-1] and sum(text.width + 8 for text in [*rows[-1], chip]) > 130:
            rows.append([])
        rows[-1].append(chip)
    width = max(sum(text.width + 8 for text in row) for row in rows)
    markup = style.table([[style.cell(style.phrase(row))] for row in rows], cellpadding=3)
    return f"<{markup}>", (width, sum(row[0].height + 6 for row in rows))
