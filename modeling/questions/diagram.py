"""A call's solutions as data: its least deterministic graph, with an arc for each value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...base.limits import exceeded, limit
from ...compiler.graph.diagram import least_graph
from ...runtime.core.domain import Domain
from ..answers import refuse_unbounded
from ..scope import Scope


@dataclass(frozen=True, eq=False, repr=False)
class Diagram:
    """Each solution is one path, from node 0 of the first layer to node 0 after the last.

    Layer i reads `variables[i]`, which is (name, position), or (name, None) for a `var`.
    `layers[i]` is a NumPy array with a row (from, value, to) for each arc, in that order, and its
    nodes count from 0. Without a solution the layers are empty, and there are no nodes.
    """

    variables: list[tuple[str, int | None]]
    layers: list[Any]
    nodes: int
    arcs: int

    def __repr__(self) -> str:
        return f"<diagram: {len(self.layers):,} layers, {self.nodes:,} nodes, {self.arcs:,} arcs>"


def diagram_of(scope: Scope) -> Diagram:
    least = least_graph(scope.formula, scope.domains())
    for variable, values in enumerate(least.filtered() or ()):
        refuse_unbounded(scope, variable, values, "a diagram")
    layers, room = [], limit("graph_size")
    for layer, classes in enumerate(least.classes):
        layers.append(_by_value(least.graph.layer(layer), classes, room))
        room -= len(layers[-1])
    places = scope.places()
    nodes = least.graph.node_count if least.graph.accepted() else 0
    return Diagram([places[v] for v in least.variables], layers, nodes, sum(map(len, layers)))


def _by_value(arcs: Sequence[tuple[int, int, int]], classes: Sequence[Domain], room: int) -> Any:
    """An arc for each value of each arc's class."""
    import numpy as np

    table = np.array(arcs, np.int64).reshape(-1, 3)
    labels, counts = np.unique(table[:, 1], return_counts=True)
    if (
        sum(classes[k].size * n for k, n in zip(labels.tolist(), counts.tolist(), strict=True))
        > room
    ):
        raise exceeded("graph_size", "the diagram, which has an arc for each value,")
    values = [np.fromiter(classes[label], np.int64) for label in labels.tolist()]
    sizes = np.array(list(map(len, values)), np.int64)
    which = np.searchsorted(labels, table[:, 1])
    repeats = sizes[which]
    rows = table.repeat(repeats, axis=0)
    starts = (sizes.cumsum() - sizes)[which] - (repeats.cumsum() - repeats)
    rows[:, 1] = np.concatenate([sizes[:0], *values])[starts.repeat(repeats) + np.arange(len(rows))]
    return rows[np.lexsort((rows[:, 1], rows[:, 0]))]
