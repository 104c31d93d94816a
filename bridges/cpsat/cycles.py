"""An automaton that reads one period after another for ever, as a closed layered graph.

A node is all that a run remembers at one position of the period: its state, its counters, and
the values that a window still needs. A cyclic sequence is a closed walk, so each period ends in
the node where the next starts. Only nodes that the start leads to, and that can still lead to
acceptance, count. What a spec allows or demands at the ends of a sequence plays no part.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple, NoReturn

from ...automata.analysis.shape import sequences_in_order
from ...automata.automaton import Automaton
from ...automata.checker import Configuration
from ...automata.expressions import free_names
from ...automata.scans import SCANS, cursors
from ...automata.transform.minimise import equivalent_states
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...compiler.formulas.conjunction import as_one_automaton
from ...compiler.formulas.instance import Instance
from ...modeling.scope import Scope
from ...runtime.core.domain import Domain

Arc = tuple[int, int, int]  # tail, value or label, head
Memory = tuple[Configuration, tuple[int, ...]]


class FlowLayer(NamedTuple):
    variable: int
    classes: dict[int, Domain]
    arcs: Sequence[Arc]


class Unfolded(NamedTuple):
    """A plain automaton that starts in node 0. Node n reads position `positions[n]`."""

    arcs: list[Arc]
    accepting: list[int]
    positions: list[int]


def closed_layers(scope: Scope) -> list[FlowLayer]:
    """The arcs that lie on a closed walk. The heads of the last layer are tails of the first."""
    import networkx as nx

    arcs, accepting, positions = unfold(scope)
    graph = nx.DiGraph([(tail, head) for tail, _, head in arcs] + [(n, -1) for n in accepting])
    hopeful = nx.ancestors(graph, -1) if accepting else set()
    parts = nx.strongly_connected_components(graph.subgraph(hopeful))
    part = {node: number for number, nodes in enumerate(parts) for node in nodes}
    arcs = [arc for arc in arcs if arc[0] in part and part[arc[0]] == part.get(arc[2])]
    merged = _merged(arcs, positions)
    by_position: list[set[Arc]] = [set() for _ in scope.sources]
    for tail, value, head in arcs:
        by_position[positions[tail]].add((merged[tail], value, merged[head]))
    return [
        FlowLayer(position, {value: Domain(value) for _, value, _ in sorted(found)}, sorted(found))
        for position, found in enumerate(by_position)
    ]


def unfold(scope: Scope) -> Unfolded:
    """Every node that a run reaches while it reads the call's domains round and round."""
    reader = _Reader(scope)
    domains = reader.instance.restricted(scope.domains())
    nodes = [(0, memory) for memory in reader.start()]
    numbers = {node: number for number, node in enumerate(nodes)}
    arcs, steps = [], 0
    for tail, (position, memory) in enumerate(nodes):  # which grows as nodes are met
        steps += domains[position].size
        if max(len(nodes), steps // 5) > limit("states"):
            raise exceeded(
                "states", "the cyclic form of this spec (a counter may be growing for ever)"
            )
        for value in domains[position]:
            for following in reader.step(memory, value):
                node = ((position + 1) % len(domains), following)
                if numbers.setdefault(node, len(nodes)) == len(nodes):
                    nodes.append(node)
                arcs.append((tail, value, numbers[node]))
    accepting = [number for number, (_, memory) in enumerate(nodes) if reader.accepts(memory)]
    return Unfolded(arcs, accepting, [position for position, _ in nodes])


def _merged(arcs: Sequence[Arc], positions: Sequence[int]) -> list[int]:
    """A number for each node, shared by those that no future tells apart."""
    leaving: list[list[tuple[int, int]]] = [[] for _ in positions]
    for tail, value, head in arcs:
        leaving[tail].append((value, head))

    def future(node: int, blocks: list[int]) -> Hashable:
        return positions[node], frozenset((value, blocks[head]) for value, head in leaving[node])

    blocks = equivalent_states([{head for _, head in exits} for exits in leaving], future)
    numbers = {block: k for k, block in enumerate(dict.fromkeys(blocks[a[0]] for a in arcs))}
    return [numbers.get(block, -1) for block in blocks]


class _Reader:
    """The ground checker, fed one value at a time."""

    def __init__(self, scope: Scope) -> None:
        formula = as_one_automaton(scope.formula)
        if not isinstance(formula, Instance):
            _refuse("the call of one spec. Join rules as `constraint r(x: var[]) = p(x) and q(x)`")
        self.instance = formula
        self.checker = self.instance.compiled.checker
        self.arguments = self.instance.arguments
        _check_shape(self.instance.automaton)
        if self.instance.has_repeats or not self.instance.size:
            _refuse("a period of one or more distinct variables")
        self.cursors = cursors(self.instance.automaton.scans[0], self.arguments)
        self.width = max(cursor.width for cursor in self.cursors)

    def start(self) -> list[Memory]:
        return [(configuration, ()) for configuration in self.checker.start(self.arguments)]

    def accepts(self, memory: Memory) -> bool:
        return self.checker.accepts(memory[0], self.arguments)

    def step(self, memory: Memory, value: int) -> Iterator[Memory]:
        configuration, recent = memory[0], (*memory[1], value)
        kept = recent[1:] if len(recent) == self.width else recent
        read: dict[str, Any] = {}
        for cursor in self.cursors:
            reading = cursor.reading
            if SCANS[reading.shape].waits and len(recent) < cursor.width:
                yield configuration, kept
                return
            window = ((recent[0],) * cursor.width + recent)[-cursor.width :]
            read.update(zip(reading.names, [window] if reading.whole else window, strict=True))
        for after in self.checker.step(0, (configuration,), read, self.arguments).after:
            yield after, kept


def _check_shape(automaton: Automaton) -> None:
    variables = [argument for argument in automaton.arguments if argument.is_variable]
    if [argument.kind for argument in variables] != ["var[]"]:
        _refuse("a spec with one var[] and no other variable")
    name = variables[0].name
    if not sequences_in_order(automaton):
        _refuse(f"a spec with one scan, of the values or the windows of {name}, one step at a time")
    read = set().union(*map(free_names, automaton.expressions()))
    if name in read:
        _refuse(f"a spec that reads {name} only through its scan: a cycle has no length or index")
    if read.intersection(automaton.scans[0].position):
        _refuse("a spec that reads no position. Keep a counter instead: day = (day + 1) % 7")


def _refuse(wanted: str) -> NoReturn:
    raise ArgumentError(f"a cyclic flow needs {wanted}")
