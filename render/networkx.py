"""The pictures' content as networkx graphs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..automata.automaton import Automaton
from .automaton import transitions_of
from .network import Constraints, Variables
from .trellis.shown import Trellis, Variable, carried_values, counter_values


def automaton_graph(automaton: Automaton) -> Any:
    """A MultiDiGraph with a node per state and an edge per transition."""
    import networkx

    graph = networkx.MultiDiGraph(name=automaton.name)
    accepting = {state for line in automaton.accepts for state in line.states}
    for state in automaton.states:
        graph.add_node(state, start=state == automaton.start, accepting=state in accepting)
    for source, target, on, guard, updates, scan in transitions_of(automaton):
        graph.add_edge(source, target, on=on, guard=guard, updates=updates, scan=scan)
    return graph


def trellis_graph(trellis: Trellis, variables: Sequence[Variable], folded: bool) -> Any:
    """A DiGraph whose nodes are (column, number). A folded node has a Domain per counter."""
    import networkx

    graph = networkx.DiGraph()
    for column, nodes in trellis.columns.items():
        for number, node in nodes.items():
            counters = counter_values(node)
            graph.add_node(
                (column, number),
                column=column,
                state=node.labels[0].state if node.labels else None,
                counters=counters if folded else {name: v.min for name, v in counters.items()},
                carried={variables[v].label: values for v, values in carried_values(node).items()},
                alive=node.alive,
                accepting=node.accepting,
                highlighted=node.marked,
            )
    for column, layer in trellis.layers.items():
        for arc in layer.arcs:
            graph.add_edge(
                (column, arc.source),
                (column + 1, arc.target),
                variable=variables[layer.variable].label,
                values=arc.values,
                kept=arc.kept,
                alive=bool(arc.kept),
                highlighted=arc.marked,
            )
    return graph


def network_graph(variables: Variables, constraints: Constraints) -> Any:
    """A bipartite DiGraph: from each input to its constraint, and on to the outputs."""
    import networkx

    graph = networkx.DiGraph()
    for name, item in variables.items():
        graph.add_node(name, kind="variable", role=item.role, step=item.step, domain=item.domain)
    for name, constraint in constraints.items():
        while name in graph:  # an argument may be called `start`
            name += "'"
        graph.add_node(name, kind="constraint", role=constraint.role, step=constraint.step)
        graph.add_edges_from((source, name) for source in constraint.inputs)
        graph.add_edges_from((name, target) for target in constraint.outputs)
    return graph
