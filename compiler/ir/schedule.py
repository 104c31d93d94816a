"""The moves of one call in order, each with the variables and constants that it reads."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...automata.scans import cursors
from ...runtime.core.domain import Domain, union
from .binding import Binding
from .lower import Lowered, has_rows
from .ranges import Ranges


class Action(NamedTuple):
    """One run of `lowered.moves[move]`, once (register, variable) and (register, constant) pairs
    are loaded. `left` more steps of the same scan follow."""

    move: int
    variables: Sequence[tuple[int, int]]
    constants: Sequence[tuple[int, int]] = ()
    left: int = 0


def prepare(binding: Binding, domains: Sequence[Domain]) -> Ranges:
    """The ranges of the call's registers, and with them its lowered spec."""
    values = {
        argument.name: union([domains[v] for v in binding.variables_of(argument.name)])
        for argument in binding.automaton.arguments
        if argument.is_variable
    }
    return binding.compiled.ranges(binding.arguments, values)


def scalar_variables(binding: Binding, lowered: Lowered) -> dict[int, int]:
    """The variable behind each scalar register."""
    return {
        register: binding.variables_of(slot.argument)[slot.position or 0]
        for slot, register in lowered.scalars.items()
    }


def actions(binding: Binding, lowered: Lowered) -> Iterator[Action]:
    """The start loads the scalars that steps read, and the final move loads the others."""
    scalars = scalar_variables(binding, lowered).items()
    yield Action(0, [pair for pair in scalars if lowered.early_reads >> pair[0] & 1])
    sequences = {a.name for a in binding.automaton.arguments if a.kind == "var[]"}
    for number, scan in enumerate(binding.automaton.scans, 1):
        move = lowered.moves[number]
        reads = move.reads(lowered.code)
        found = cursors(scan, binding.arguments)
        items = [range(len(c.items)) if has_rows(c) else c.items for c in found]
        variable = [False] * len(scan.position)
        for cursor in found if len(found[0]) else ():
            variable += [getattr(cursor.reading.of, "name", None) in sequences] * cursor.width
        used = [(k, r) for k, r in enumerate(move.inputs[: len(variable)]) if reads >> r & 1]
        of_variables = [(k, register) for k, register in used if variable[k]]
        of_constants = [(k, register) for k, register in used if not variable[k]]
        left = len(found[0])
        for spans in zip(*(cursor.indices() for cursor in found), strict=True):
            row = list(found[0].position(spans[0])[: len(scan.position)])
            for sequence, indices in zip(items, spans, strict=True):
                row += [sequence[index] for index in indices]
            left -= 1
            yield Action(
                number,
                [(register, row[k]) for k, register in of_variables],
                [(register, row[k]) for k, register in of_constants],
                left,
            )
    late = [pair for pair in scalars if not lowered.early_reads >> pair[0] & 1]
    yield Action(len(lowered.moves) - 1, late)
