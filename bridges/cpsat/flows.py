"""Interchangeable sequences as one integer flow through the unrolled graph.

A unit of flow along a path is one sequence, and every integer flow splits into paths. So the
model has a variable per arc however many sequences there are, and no symmetry between them.
"""

from __future__ import annotations

import reprlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import Any

from ...automata.automaton import Argument
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...compiler.graph.diagram import least_graph
from ...modeling.answers import named_solution
from ...modeling.arguments import read_variable
from ...modeling.scope import Foreign, Scope
from ...runtime.core.domain import Domain
from .cycles import FlowLayer, closed_layers

Node = tuple[int, int]  # a column, and a number within it
Leaving = dict[Node, list[tuple[int, Node]]]  # a (label, head) for each unit of flow


class Flow:
    """Made by `add_flow`. Constrain its `count`s, solve, and read the `sequences`."""

    def __init__(
        self, cp: Any, model: Any, scope: Scope, size: Any, most: int, cyclic: bool
    ) -> None:
        if any(isinstance(source, Foreign) for source in scope.sources):
            raise ArgumentError(
                "a flow makes its own variables: give the call domains, such as [range(4)] * 28"
            )
        self._sum = cp.LinearExpr.sum
        self._scope, self._cyclic = scope, cyclic
        self._layers, possible = (closed_layers(scope), True) if cyclic else _open_layers(scope)
        _check_size(self._layers, scope, most)
        self._size = model.new_int_var(0, most, "")
        model.add(self._size == size)
        self._arcs = [[model.new_int_var(0, most, "") for _ in lay.arcs] for lay in self._layers]
        self._counts: list[dict[int, Any]] = [{} for _ in scope.sources]
        if self._layers or not possible:
            model.add(self._sum(self._arcs[0] if self._arcs else []) == self._size)
        self._conserve(model)
        self._tally(model, most)
        if cyclic:
            self._connect(model, most)

    def count(self, name: str, *place: Any) -> Any:
        """How many sequences have a value, as an expression: ("x", 3, 1), or ("count", 1).

        The value may be an enum's name, or several values.
        """
        where = self._scope.lookup(name)
        if len(place) != (1 if isinstance(where, int) else 2):
            form = "value" if isinstance(where, int) else "position, value"
            raise ArgumentError(f"ask for a count of {name} as count({name!r}, {form})")
        if not isinstance(where, int):
            if not isinstance(place[0], Integral) or not 0 <= int(place[0]) < len(where):
                raise ArgumentError(f"{name} has {len(where)} positions from 0, not {place[0]!r}")
            where = where[int(place[0])]
        values = read_variable(place[-1], Argument(name, "var", self._scope.enums.get(name)))
        if not isinstance(values, Domain):
            raise ArgumentError(f"a count is of a constant value, not {reprlib.repr(place[-1])}")
        return self._sum([count for value, count in self._counts[where].items() if value in values])

    def sequences(self, solver: Any) -> list[dict[str, Any]]:
        """The sequences of a solver's or a callback's solution, each a dict by argument name.

        A cyclic flow's come in the order in which they follow one another.
        """
        try:
            solved = bool(solver.response_proto.solution)
        except (AttributeError, RuntimeError):
            solved = False
        if not solved:
            raise ArgumentError("sequences needs a CpSolver that has found a solution")
        size = solver.value(self._size)
        if size * len(self._layers) > limit("values"):
            raise exceeded("values", "the number of values in the sequences")
        leaving: Leaving = defaultdict(list)
        for tail, label, head, variable in self._each_arc():
            leaving[tail] += [(label, head)] * solver.value(variable)
        if self._cyclic:
            labels = _euler_tour(leaving)
        else:
            labels = [label for _ in range(size) for label in _path(leaving)]
        rows = [[0] * len(self._layers) for _ in range(size)]
        for number, layer in enumerate(self._layers):
            counts = self._counts[layer.variable]
            unused = {
                label: [value for value in values for _ in range(solver.value(counts[value]))]
                for label, values in layer.classes.items()
            }
            for row, label in zip(rows, labels[number :: len(self._layers)], strict=True):
                row[layer.variable] = unused[label].pop()
        return list(map(named_solution(self._scope), rows))

    def _each_arc(self) -> Iterator[tuple[Node, int, Node, Any]]:
        for column, (layer, variables) in enumerate(zip(self._layers, self._arcs, strict=True)):
            following = (column + 1) % len(self._layers) if self._cyclic else column + 1
            for (tail, label, head), variable in zip(layer.arcs, variables, strict=True):
                yield (column, tail), label, (following, head), variable

    def _conserve(self, model: Any) -> None:
        entering, leaving = defaultdict(list), defaultdict(list)
        for tail, _, head, variable in self._each_arc():
            leaving[tail].append(variable)
            entering[head].append(variable)
        for node, variables in entering.items():
            if node in leaving:
                model.add(self._sum(variables) == self._sum(leaving[node]))

    def _tally(self, model: Any, most: int) -> None:
        """The flow on a label is shared out among the values of its class."""
        for layer, variables in zip(self._layers, self._arcs, strict=True):
            by_label = defaultdict(list)
            for (_, label, _), variable in zip(layer.arcs, variables, strict=True):
                by_label[label].append(variable)
            for label, values in layer.classes.items():
                counts = {value: model.new_int_var(0, most, "") for value in values}
                model.add(self._sum(list(counts.values())) == self._sum(by_label[label]))
                self._counts[layer.variable].update(counts)

    def _connect(self, model: Any, most: int) -> None:
        """Rule out separate cycles: a second flow, along used arcs only, leaves one node of
        column 0 and brings a unit to every used node there. Each cycle crosses that column."""
        balance, through = defaultdict(list), defaultdict(list)
        starts = {tail for tail, _, _ in self._layers[0].arcs}
        reach = min(most, len(starts))
        for tail, _, head, variable in self._each_arc():
            carried = model.new_int_var(0, reach, "")
            model.add(carried <= reach * variable)
            balance[head].append(carried)
            balance[tail].append(-carried)
            through[tail].append(variable)
        roots = []
        for node, terms in balance.items():
            if node[0]:
                model.add(self._sum(terms) == 0)
                continue
            used, root = model.new_bool_var(""), model.new_bool_var("")
            model.add(self._sum(through[node]) <= most * used)
            model.add(self._sum(terms) >= used - reach * root)
            roots.append(root)
        model.add_at_most_one(roots)


def _open_layers(scope: Scope) -> tuple[list[FlowLayer], bool]:
    """The layers of the least deterministic graph, and whether it has a path."""
    diagram = least_graph(scope.formula, scope.domains())
    layers = []
    for number, (variable, classes) in enumerate(
        zip(diagram.variables, diagram.classes, strict=True)
    ):
        arcs = diagram.graph.layer(number)
        layers.append(FlowLayer(variable, {label: classes[label] for _, label, _ in arcs}, arcs))
    return layers, bool(diagram.graph.accepted())


def _check_size(layers: Sequence[FlowLayer], scope: Scope, most: int) -> None:
    variables = 0
    for layer in layers:
        variables += len(layer.arcs) + sum(values.size for values in layer.classes.values())
        if variables > limit("network_size"):
            where = scope.labels()[layer.variable]
            raise exceeded(
                "network_size", f"the number of arcs and values in the flow, at {where},"
            )
    if variables * variables * most >= 2**61:
        raise ArgumentError(f"size can be {most:,}, which CP-SAT cannot add up over this graph")


def _path(leaving: Leaving) -> Iterator[int]:
    """Use up the arcs of one path from the root, and give their labels."""
    node = (0, 0)
    while leaving[node]:
        label, node = leaving[node].pop()
        yield label


def _euler_tour(leaving: Leaving) -> list[int]:
    """The labels of all the arcs, in one tour from column 0 (Hierholzer)."""
    trail = [(-1, node) for node, arcs in leaving.items() if arcs and node[0] == 0][:1]
    tour = []
    while trail:
        if arcs := leaving[trail[-1][1]]:
            trail.append(arcs.pop())
        else:
            tour.append(trail.pop()[0])
    return tour[-2::-1]
