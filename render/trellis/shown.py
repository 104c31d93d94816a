"""The part of an unrolled graph that a picture shows: named, folded, and with arcs merged."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...automata.automaton import Enum
from ...compiler.ir.unrolled import NodeLabel, Unrolled
from ...runtime.core.domain import EMPTY, Domain, union


class Variable(NamedTuple):
    """How a picture calls a variable. `position` is None outside a sequence."""

    label: str
    position: int | None
    enum: Enum | None
    given: Domain
    heading: str = ""  # the name of its position, such as a weekday


@dataclass
class Node:
    """`labels` has one entry per node of the graph that was folded into this one.

    Where some of those are alive, the others are left out. It is empty where nodes have no meaning.
    """

    number: int
    labels: list[NodeLabel] = field(default_factory=list)
    alive: bool = False
    accepting: bool = False
    marked: bool = False


class Arc(NamedTuple):
    """All arcs between two nodes. `kept` are the values on those that lie on an accepting path."""

    source: int
    target: int
    values: Domain
    kept: Domain
    marked: bool


class ShownLayer(NamedTuple):
    variable: int
    kept: Domain
    arcs: list[Arc]


class Trellis(NamedTuple):
    """Layer i joins columns i and i + 1. Both may have gaps. Nodes are by number."""

    columns: dict[int, dict[int, Node]]
    layers: dict[int, ShownLayer]
    last_column: int


def counter_values(node: Node) -> dict[str, Domain]:
    values: dict[str, set[int]] = {}
    for label in node.labels:
        for name, value in label.counters:
            values.setdefault(name, set()).add(value)
    # The cells of an array come and go, so a folded node has nothing true to say of one.
    folded = len(node.labels) > 1
    return {name: Domain(found) for name, found in values.items() if not (folded and "[" in name)}


def carried_values(node: Node) -> dict[int, Domain]:
    classes: dict[int, list[Domain]] = {}
    for label in node.labels:
        for variable, values in label.carried:
            classes.setdefault(variable, []).append(values)
    return {variable: union(found) for variable, found in classes.items()}


def shown_layers(
    order: Sequence[int], variables: Sequence[Variable], positions: range | None
) -> list[int]:
    """The layers of these positions, and those of scalar variables next to them."""
    if positions is None:
        return list(range(len(order)))
    at = [variables[variable].position for variable in order]
    shown = {k for k, position in enumerate(at) if position is not None and position in positions}
    for step in (1, -1):
        for layer in range(len(order))[::step]:
            if at[layer] is None and layer - step in shown:
                shown.add(layer)
    return sorted(shown)


def follow(unrolled: Unrolled, word: Mapping[int, int]) -> list[tuple[int, int, int]]:
    """The arcs of a path that agrees with `word`: an accepting one, or else a longest one."""
    graph = unrolled.graph
    arrivals: list[dict[int, tuple[int, int, int]]] = []
    reached: Sequence[int] | dict[int, tuple[int, int, int]] = (0,)
    for layer, variable in enumerate(unrolled.variables):
        classes, value = unrolled.classes[layer], word.get(variable)
        labels = {k for k, values in enumerate(classes) if value is None or value in values}
        arcs = {arc[2]: arc for arc in graph.layer(layer) if arc[0] in reached and arc[1] in labels}
        if not arcs:
            break
        arrivals.append(arcs)
        reached = arcs
    ends = graph.accepted() if len(arrivals) == graph.layers else []
    node = next((end for end in ends if end in reached), min(reached))
    path = []
    for arcs in reversed(arrivals):
        path.append(arcs[node])
        node = arcs[node][0]
    return path[::-1]


def build_trellis(
    unrolled: Unrolled,
    layers: Sequence[int],
    fold: bool,
    pruned: bool,
    path: Sequence[tuple[int, int, int]] | None,
    check_size: Callable[[int], None],
) -> Trellis:
    """`check_size` hears the number of nodes and arrows so far, and raises to stop the work."""
    graph, describe = unrolled.graph, unrolled.describe
    living, accepted = graph.living(), set(graph.accepted())
    visited = [] if path is None else [0, *(target for _, _, target in path)]
    trellis, size = Trellis({}, {}, graph.layers), 0
    homes: dict[int, dict[int, int]] = {}  # by column: the drawn node of each node of the graph

    def add_column(column: int) -> int:
        alive, marked = set(living[column]), visited[column : column + 1]
        dead = range(graph.width(column)) if pruned else marked
        members = [*living[column], *(node for node in dead if node not in alive)]
        if not fold:
            check_size(size + len(members))
        nodes = trellis.columns[column] = {}
        home, by_key = homes.setdefault(column, {}), {}
        for number in members:
            label = describe(column, number) if describe else None
            key = (label.state if label else "") if fold else number
            home[number] = by_key.setdefault(key, number)
            if home[number] == number:
                nodes[number] = Node(number, alive=number in alive)
            node = nodes[home[number]]
            if label and node.alive == (number in alive):
                node.labels.append(label)
            node.accepting |= column == graph.layers and number in accepted
            node.marked |= number in marked
        return len(nodes)

    if not graph.layers:
        add_column(0)
    for layer in layers:
        for column in (layer, layer + 1):
            size += 0 if column in homes else add_column(column)
        taken = path[layer] if path and layer < len(path) else None
        arcs = _merged(unrolled, layer, homes, set(living[layer + 1]), taken, pruned)
        kept = union([arc.kept for arc in arcs])
        trellis.layers[layer] = ShownLayer(unrolled.variables[layer], kept, arcs)
        size += len(arcs)
        check_size(size)
        del homes[layer]
    return trellis


def _merged(
    unrolled: Unrolled,
    layer: int,
    homes: dict[int, dict[int, int]],
    alive: set[int],
    taken: tuple[int, int, int] | None,
    pruned: bool,
) -> list[Arc]:
    sources, targets, classes = homes[layer], homes[layer + 1], unrolled.classes[layer]
    labels: dict[tuple[int, int], dict[int, bool]] = {}
    for arc in unrolled.graph.layer(layer):
        source, label, target = arc
        if pruned or target in alive or arc == taken:
            kept = labels.setdefault((sources[source], targets[target]), {})
            kept[label] = target in alive or kept.get(label, False)
    marked = taken and (sources[taken[0]], targets[taken[2]])
    return [
        Arc(
            *pair,
            union([classes[label] for label in kept]),
            union([classes[label] for label in kept if kept[label]]) if alive else EMPTY,
            pair == marked,
        )
        for pair, kept in labels.items()
    ]
