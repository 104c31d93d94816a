"""What a picture writes in each node of an unrolled graph."""

from __future__ import annotations

from typing import NamedTuple

from ..ir.moves import STATE
from ..ir.unrolled import NodeLabel
from .plan import Plan


class Column(NamedTuple):
    """The nodes after a layer: `rows` holds the `saved` registers of each, one after another.

    `move` is the last one to have run, if any has, and `carried` has each variable's register.
    """

    saved: list[int]
    rows: list[int]
    move: int | None
    carried: dict[int, int]

    def frame(self, node: int) -> dict[int, int]:
        width = len(self.saved)
        return dict(zip(self.saved, self.rows[node * width : (node + 1) * width], strict=True))


def node_label(plan: Plan, columns: list[Column], column: int, node: int) -> NodeLabel:
    """Column 0 is the root alone, and `columns` has the others."""
    if column == 0:
        return _root_label(plan)
    lowered, nodes = plan.lowered, columns[column - 1]
    frame = nodes.frame(node)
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


def _root_label(plan: Plan) -> NodeLabel:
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
