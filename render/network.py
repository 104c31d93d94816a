"""The picture of a signature/transition network: a column per step, as in the paper."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..automata.automaton import Enum
from ..runtime.core.domain import Domain
from . import style
from .style import BLUE, GREEN, INK, MUTED, Text

_ROW = 66  # points
_MOST_ROUTED = 200  # arrows that Graphviz leads round the nodes; more are drawn straight
_COLOURS = {
    "argument": (BLUE, style.PALE_BLUE),
    "signature": (MUTED, "white"),
    "state": (MUTED, "white"),
    "counter": (GREEN, style.PALE_GREEN),
}


@dataclass(frozen=True)
class NetworkVariable:
    """`role` is "argument", "signature", "state" or "counter". `enum` names its values."""

    role: str
    domain: Domain
    step: int | None
    enum: Enum | None = None


@dataclass(frozen=True)
class NetworkConstraint:
    """`role` is "start", "signature", "transition" or "final". Variables are by name."""

    role: str
    step: int | None
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]


Variables = Mapping[str, NetworkVariable]
Constraints = Mapping[str, NetworkConstraint]


def network_dot(variables: Variables, constraints: Constraints, title: Sequence[Text]) -> str:
    variables, constraints = _without_idle_signatures(variables, constraints)
    arrows = sum(len(c.inputs) + len(c.outputs) for c in constraints.values())
    lines = {name: _lines(name, variable) for name, variable in variables.items()}
    widths = {name: max(40, style.extent(text)[0] + 22) for name, text in lines.items()}
    pitch = max([60, *widths.values()]) + max([0, *map(_width, constraints)]) + 56
    boxes, places = _places(variables, constraints, (max(widths.values(), default=0) + 8) / pitch)
    picture = style.sheet("nop", title, outputorder="edgesfirst")
    picture.graph_attr.update(splines="true" if arrows <= _MOST_ROUTED else "line", esep="+5")
    picture.node_attr.update(shape="box", fixedsize="true", margin="0")
    ids = {name: f"v{number}" for number, name in enumerate(variables)}
    for name, (column, row) in places.items():
        outline, fill = _COLOURS[variables[name].role]
        picture.node(
            ids[name],
            style.label(lines[name]),
            pos=style.point(column * pitch, row * _ROW),
            width=style.inches(widths[name]),
            height=style.inches(38),
            style="rounded,filled",
            color=outline,
            fillcolor=fill,
        )
    for number, (name, constraint) in enumerate(constraints.items()):
        column, row = boxes[name]
        picture.node(
            f"c{number}",
            style.label([Text(name, "white", 12, "b")]),
            pos=style.point(column * pitch, row * _ROW),
            width=style.inches(_width(name)),
            height=style.inches(28),
            style="filled",
            color=INK,
            fillcolor=INK,
        )
        for source in dict.fromkeys(constraint.inputs):
            picture.edge(ids[source], f"c{number}", color=_COLOURS[variables[source].role][0])
        for target in dict.fromkeys(constraint.outputs):
            picture.edge(f"c{number}", ids[target], color=_COLOURS[variables[target].role][0])
    return picture.source


def _without_idle_signatures(
    variables: Variables, constraints: Constraints
) -> tuple[Variables, Constraints]:
    """A signature that reads nothing and has one letter would only stand in the arrows' way."""
    idle = {
        name: c.outputs[0]
        for name, c in constraints.items()
        if c.role == "signature" and not c.inputs and variables[c.outputs[0]].domain.size == 1
    }
    letters = set(idle.values())
    return {name: v for name, v in variables.items() if name not in letters}, {
        name: replace(c, inputs=tuple(v for v in c.inputs if v not in letters))
        for name, c in constraints.items()
        if name not in idle
    }


def _lines(name: str, variable: NetworkVariable) -> list[Text]:
    values = style.listed(variable.domain, variable.enum, most=4) if variable.domain else "none"
    values = values if len(values) < 30 else values[:28] + "…"
    return [Text(name), Text(values, MUTED, 9)] if values else [Text(name)]


def _width(name: str) -> float:
    return Text(name, mark="b").width + 16


Places = dict[str, tuple[float, float]]  # (column, row) by name


def _places(variables: Variables, constraints: Constraints, room: float) -> tuple[Places, Places]:
    """The transitions stand along row 0, with what they pass on between them."""
    steps = {c.step for c in constraints.values() if c.role in ("signature", "transition")}
    columns = {step: rank for rank, step in enumerate(sorted(steps, key=lambda step: step or 0))}
    ends = {"start": -1, "final": len(columns)}
    boxes: Places = {}
    places: Places = {}
    readers: dict[str, list[int]] = {name: [] for name in variables}
    for name, constraint in constraints.items():
        column = ends[constraint.role] if constraint.role in ends else columns[constraint.step]
        boxes[name] = (column, -2 if constraint.role == "signature" else 0)
        for variable in (*constraint.inputs, *constraint.outputs):
            readers[variable].append(column)
    made = {name for constraint in constraints.values() for name in constraint.outputs}
    stacked: dict[float, int] = {}
    rows: dict[str, list[tuple[float, str]]] = {}
    for name, variable in variables.items():
        seen = readers[name] or [len(columns)]
        middle = sum(seen) / len(seen)
        if variable.role == "signature":
            places[name] = (seen[0], -1)
        elif variable.role == "argument" and ("[" in name or min(seen) < len(columns)):
            rows.setdefault(name.partition("[")[0], []).append((middle, name))
        else:
            column = min(seen) + (0.5 if name in made or variable.role == "argument" else -0.5)
            places[name] = (column, 0.8 * stacked.setdefault(column, 0))
            stacked[column] += 1
    top = -3.1 if any(c.role == "signature" for c in constraints.values()) else -1.3
    for row, members in enumerate(sorted(rows.values(), key=len, reverse=True)):
        free = float("-inf")
        for middle, name in sorted(members, key=lambda member: member[0]):
            column = max(free, middle + (0.3 * row if len(members) > 1 else 0))
            places[name], free = (column, top - 0.9 * row), column + room
    return boxes, places
