"""The words on an unrolled graph: in its nodes, on its arcs and over its layers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...automata.automaton import Automaton, Enum
from ...runtime.core.domain import EMPTY, Domain
from .. import style
from ..style import BLUE, GREEN, GREY, INK, MUTED, ORANGE, Text
from .shown import Arc, Node, ShownLayer, Variable, carried_values, counter_values

_MOST_PIECES = 18  # values, or runs of them, in a layer's heading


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
            read = self.variables[variable]
            facts.append(Text(_fact(read.label, values, read.enum), MUTED, 10))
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


def arc_text(arc: Arc, variable: Variable) -> Text:
    colour = ORANGE if arc.marked else INK if arc.kept else GREY
    values = arc.values if arc.marked else arc.kept or arc.values
    return Text(style.listed(values, variable.enum, most=4), colour, 11)


def layer_heading(
    variable: Variable, layer: ShownLayer, marked: Domain | None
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
    name = Text(variable.heading or variable.label, INK if marked is None else ORANGE, 14, "b")
    rows = [[line] for line in name.wrapped(18)] if variable.heading else [[name]]
    rows += [[Text(variable.label, MUTED, 10)], []] if variable.heading else [[]]
    for chip in chips:
        if rows[-1] and sum(text.width + 8 for text in [*rows[-1], chip]) > 130:
            rows.append([])
        rows[-1].append(chip)
    width = max(sum(text.width + 8 for text in row) for row in rows)
    markup = style.table([[style.cell(style.phrase(row))] for row in rows], cellpadding=3)
    return f"<{markup}>", (width, sum(row[0].height + 6 for row in rows))
