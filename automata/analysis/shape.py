"""Whether a spec reads its sequences once and in order, as every fast path needs."""

from __future__ import annotations

from ..automaton import Automaton, Reading
from ..expressions import Name, Number
from ..scans import SCANS


def sequences_in_order(automaton: Automaton) -> list[str]:
    """The var[] of each reading, if there is one scan and it moves along each by one position a
    step, without wrapping round. Otherwise none."""
    if len(automaton.scans) != 1:
        return []
    sequences = [argument.name for argument in automaton.arguments if argument.kind == "var[]"]
    readings = automaton.scans[0].readings
    names = [name for reading in readings for name in sequences if reading.of == Name(name)]
    return names if len(names) == len(readings) and all(map(_is_in_order, readings)) else []


def _is_in_order(reading: Reading) -> bool:
    step = reading.step
    return SCANS[reading.shape].in_order and isinstance(step, Number) and step.value == 1


def only_returns_others(automaton: Automaton, sequences: list[str]) -> bool:
    """Whether the variables are just these sequences and the results, each named once."""
    variables = [argument.name for argument in automaton.arguments if argument.is_variable]
    return sorted(variables) == sorted([*sequences, *(r.argument for r in automaton.returns)])
