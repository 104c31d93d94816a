"""Whether a spec reads its sequences once and in order, as every fast path needs."""

from __future__ import annotations

from ..automaton import Automaton, Reading
from ..expressions import Name, Number


def sequences_in_order(automaton: Automaton) -> list[str]:
    """The var[] of each reading, if there is one scan and it moves along each by one position a
    step, without wrapping round. Otherwise none."""
    if len(automaton.scans) != 1:
        return []
    sequences = {argument.name for argument in automaton.arguments if argument.kind == "var[]"}
    names = []
    for reading in automaton.scans[0].readings:
        match reading:
            case Reading(_, Name(name), "items" | "window" | "padded", step=Number(1)) if (
                name in sequences
            ):
                names.append(name)
            case _:
                return []
    return names


def only_returns_others(automaton: Automaton, sequences: list[str]) -> bool:
    """Whether the variables are just these sequences and the results, each named once."""
    variables = [argument.name for argument in automaton.arguments if argument.is_variable]
    return sorted(variables) == sorted([*sequences, *(r.argument for r in automaton.returns)])
