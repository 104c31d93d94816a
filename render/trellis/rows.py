"""Where nodes stand in their columns, and where a long graph breaks into rows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ...automata.automaton import Automaton
from .shown import Node, Trellis, Variable

_PAGE = 1400  # points each way. At the width of a sheet of paper, the type is still legible
_LONGEST_ROW = 60  # positions, unless the user asks for more

Rows = list[list[int]]  # the layers of each row


def wrapped(trellis: Trellis, variables: Sequence[Variable], wrap: int) -> Rows:
    """Rows of `wrap` positions, or one row if that is 0. A scalar stays with its neighbour."""
    rows: Rows = [[]]
    count, last = 0, None
    for column, layer in trellis.layers.items():
        position = variables[layer.variable].position
        if position is not None and position != last:
            if wrap and count == wrap:
                rows.append([])
                count = 0
            count, last = count + 1, position
        rows[-1].append(column)
    return rows


def fitted(
    trellis: Trellis,
    variables: Sequence[Variable],
    period: int,
    size: Callable[[Rows], tuple[float, float]],
) -> Rows:
    """The rows that shrink least to fit a page; of those the fewest, and then the most even.

    Where headings repeat after `period` positions, equal ones stay under each other.
    """
    repeats = any((variable.position or 0) >= period for variable in variables)
    step = period if repeats and 0 < period <= _LONGEST_ROW // 4 else 1
    wraps = [*range(step, min(len(trellis.layers), _LONGEST_ROW), step), 0]
    shapes = [wrapped(trellis, variables, wrap) for wrap in wraps]
    return min(shapes, key=lambda rows: (max(_PAGE, *size(rows)), len(rows)))


def levels(
    trellis: Trellis, automaton: Automaton | None, folded: bool
) -> dict[tuple[int, int], float]:
    """Equal nodes share a level where that wastes little room. Otherwise columns are centred."""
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
        level = {text: k for k, text in enumerate(sorted(keys, key=keys.__getitem__))}
        return {(c, n.number): level[repr(key(n))] for c, nodes in ordered.items() for n in nodes}
    return {
        (column, node.number): k + (tallest - len(nodes)) / 2
        for column, nodes in ordered.items()
        for k, node in enumerate(nodes)
    }
