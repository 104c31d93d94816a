"""What a page's scripts are told of a call: its buttons, its graph and its nodes' labels."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any

from ...automata.automaton import Enum
from ...automata.printing import show_literal
from ...base.limits import exceeded, limit
from ...compiler.ir.unrolled import NodeLabel, Unrolled
from ...runtime.core.domain import EVERYTHING, Domain, union
from ...runtime.graph.layered import LayeredGraph
from .. import style
from ..trellis.shown import Variable

BUTTON_SIZE = 200  # what one button counts towards the limit `page_size`
_MOST_LISTED, _FEW_LISTED = 1000, 12  # values of a domain that get a button each
_MOST_UNCOMPRESSED = 100_000  # bytes. Up to here, a page is ready as soon as it has loaded


def check_buttons(buttons: int) -> None:
    if buttons * BUTTON_SIZE > limit("page_size"):
        raise exceeded("page_size", f"the number of buttons, times {BUTTON_SIZE},")


def layers_data(unrolled: Unrolled, variables: Sequence[Variable]) -> list[dict[str, Any]]:
    """Each layer's variable, and its cells: a value, or a span of them that no step tells apart."""
    room = limit("page_size") // BUTTON_SIZE
    sizes = (variable.given.size for variable in variables)
    most = _MOST_LISTED if sum(n for n in sizes if n <= _MOST_LISTED) <= room else _FEW_LISTED
    layers, buttons = [], 0
    for number, classes in zip(unrolled.variables, unrolled.classes, strict=True):
        variable = variables[number]
        cells = _cells(variable, classes, most)
        buttons += len(cells)
        check_buttons(buttons)
        layers.append(
            {
                "name": variable.label,
                "position": variable.position,
                "heading": variable.heading,
                "labels": len(classes),
                "cells": cells,
            }
        )
    return layers


def _cells(variable: Variable, classes: Sequence[Domain], most: int) -> list[dict[str, Any]]:
    """The label -1 is on no arc. Values beyond all arcs, without end, get no cell."""
    spans = []
    for label, values in enumerate([variable.given - union(classes), *classes], -1):
        for low, high in values.intervals:
            if variable.given.size <= most or high - low < 3:
                spans += [(value, value, label) for value in range(low, high + 1)]
            elif label >= 0 or (low != EVERYTHING.min and high != EVERYTHING.max):
                spans.append((low, high, label))
    return [_cell(low, high, label, variable.enum) for low, high, label in sorted(spans)]


def _cell(low: int, high: int, label: int, enum: Enum | None) -> dict[str, Any]:
    """Numbers go as strings, since JavaScript's end at 53 bits.

    A member of an enum also has its `name`, and a `literal` where the language quotes that.
    """
    cell: dict[str, Any] = {"least": str(low), "size": str(high - low + 1), "label": label}
    if enum and low == high and 0 <= low < len(enum.members):
        cell["name"] = enum.members[low]
        if show_literal(low, enum) != cell["name"]:
            cell["literal"] = show_literal(low, enum)
    return cell


def fingerprint(data: Any) -> str:
    """A link to a page ends with this, so that the page of another call can tell."""
    return f"{zlib.crc32(json.dumps(data).encode()):08x}"


def graph_data(graph: LayeredGraph) -> dict[str, Any]:
    """Nodes are numbered across the columns, and arcs across the layers."""
    import numpy as np

    first_node = [0, *accumulate(map(graph.width, range(graph.layers + 1)))]
    layers = [np.fromiter(chain(*graph.layer(layer)), np.int32) for layer in range(graph.layers)]
    arcs = [len(layer) // 3 for layer in layers]
    sources, labels, targets = np.concatenate([[], *layers]).reshape(-1, 3).T
    return {
        "firstNode": first_node,
        "firstArc": [0, *accumulate(arcs)],
        "source": _packed(sources + np.repeat(first_node[:-2], arcs)),
        "label": _packed(labels),
        "target": _packed(targets + np.repeat(first_node[1:-1], arcs)),
        "accepting": [first_node[-2] + node for node in graph.accepted()],
    }


def nodes_data(
    unrolled: Unrolled, variables: Sequence[Variable], states: Sequence[str]
) -> dict[str, Any]:
    """`meanings` are in the order of drawing, and `meaning` has each node's place among them."""
    graph, describe = unrolled.graph, unrolled.describe or (lambda column, node: NodeLabel(""))
    found: dict[NodeLabel, int] = {}
    numbers = [
        found.setdefault(describe(column, node), len(found))
        for column in range(graph.layers + 1)
        for node in range(graph.width(column))
    ]
    used = dict.fromkeys(label.state for label in found)
    in_order = dict.fromkeys([*(state for state in states if state in used), *used])
    rank = {state: number for number, state in enumerate(in_order)}

    def order(label: NodeLabel) -> tuple[Any, ...]:
        return rank[label.state], label.counters, [values.min for _, values in label.carried]

    def meaning(label: NodeLabel) -> list[Any]:
        carried = [
            [variables[v].label, style.listed(values, variables[v].enum)]
            for v, values in label.carried
        ]
        return [rank[label.state], *([name, str(n)] for name, n in label.counters), *carried]

    labels = sorted(found, key=order)
    place = {found[label]: number for number, label in enumerate(labels)}
    return {
        "states": list(rank),
        "meanings": list(map(meaning, labels)),
        "meaning": _packed([place[number] for number in numbers]),
    }


def _packed(numbers: Any) -> dict[str, Any]:
    """The differences between neighbours, which repeat and so compress, as 32-bit integers."""
    import numpy as np

    content = np.diff(numbers, prepend=0).astype("<i4").tobytes()
    deflated = len(content) > _MOST_UNCOMPRESSED
    content = zlib.compress(content) if deflated else content
    return {"deflated": deflated, "base64": base64.b64encode(content).decode()}
