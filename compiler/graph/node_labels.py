"""What a picture writes in each node of an unrolled graph."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..ir.moves import STATE
from ..ir.unrolled import NodeLabel
from .plan import LayerPlan


class Column(NamedTuple):
    """The nodes after a layer: `rows` holds the `saved` registers of each, one after another.

    `move` is the last one to have run, if any has, and `carried` has each variable's register.
    """

    saved: list[int]
    rows: list[int]
    move: int | None
    carried: dict[int, int]


def describer(plan: LayerPlan, columns: list[Column]) -> Callable[[int, int], NodeLabel]:
    """The label of a (column, node). Column 0 is the root alone, and `columns` has the others.

    Most columns of a long graph repeat the same nodes, so each label is worked out once.
    """
    alike: dict[object, dict[tuple[int, ...], NodeLabel]] = {}
    known = [alike.setdefault((c.move, *c.saved, *c.carried.items()), {}) for c in columns]

    def describe(column: int, node: int) -> NodeLabel:
        if column == 0:
            return _root_label(plan)
        nodes, labels = columns[column - 1], known[column - 1]
        width = len(nodes.saved)
        row = tuple(nodes.rows[node * width : (node + 1) * width])
        if row not in labels:
            labels[row] = _label(plan, nodes, dict(zip(nodes.saved, row, strict=True)))
        return labels[row]

    return describe


def _label(plan: LayerPlan, nodes: Column, frame: dict[int, int]) -> NodeLabel:
    lowered = plan.lowered
    if nodes.move is None:
        state, dead = lowered.automaton.start, []
    else:
        state, dead = lowered.automaton.states[frame[STATE]], lowered.dead[nodes.move][frame[STATE]]
    names = lowered.memory | {register: str(slot) for slot, register in lowered.scalars.items()}
    untouched = {
        array.register + k: lowered.code.value(array.first)
        for array in lowered.arrays.values()
        for k in range(len(array.keys or ()))
    }
    counters = [
        (names[register], value)
        for register, value in frame.items()
        if register in names and register not in dead and untouched.get(register) != value
    ]
    values = [
        (variable, next(one for one in plan.options(variable).classes if frame[slot] in one))
        for variable, slot in nodes.carried.items()
    ]
    return NodeLabel(state, tuple(counters), tuple(values))


def _root_label(plan: LayerPlan) -> NodeLabel:
    """The start state, with the counters whose first value is a constant."""
    lowered = plan.lowered
    counters = [
        (name, value)
        for update in lowered.moves[0].updates
        if (value := lowered.code.value(update.value)) is not None
        for name, register in lowered.counters.items()
        if register == update.register
    ]
    return NodeLabel(lowered.automaton.start, tuple(counters))
