"""Whether a spec reads its sequences once and in order, as every fast path needs."""

from __future__ import annotations

from ..automaton import Automaton, Reading
from ..expressions import Name, Number, free_names
from ..scans import SCANS


def sequences_in_order(automaton: Automaton) -> list[str]:
    """The var[] of each reading, if there is one scan and it moves along each by one position a
    step, without wrapping round. Otherwise none."""
    if len(automaton.scans) != 1:
        return []
    readings = automaton.scans[0].readings
    names = [name for reading in readings if (name := variable_read_by(automaton, reading))]
    return names if len(names) == len(readings) and all(map(_is_in_order, readings)) else []


def reads_each_once(automaton: Automaton) -> bool:
    """Whether every scan moves along its sequences, at any stride, no two readings take the same
    var[], and each result is returned once and never read."""
    readings = [reading for scan in automaton.scans for reading in scan.readings]
    read = [name for reading in readings if (name := variable_read_by(automaton, reading))]
    results = [result.argument for result in automaton.returns]
    named = set().union(*map(free_names, automaton.expressions())) if results else set()
    in_order = all(SCANS[reading.shape].in_order for reading in readings)
    return in_order and len({*read, *results}) == len(read + results) and named.isdisjoint(results)


def variable_read_by(automaton: Automaton, reading: Reading) -> str | None:
    """The var[] that a reading takes, or None where it takes constants."""
    sequences = (argument.name for argument in automaton.arguments if argument.kind == "var[]")
    return next((name for name in sequences if reading.of == Name(name)), None)


def _is_in_order(reading: Reading) -> bool:
    step = reading.step
    return SCANS[reading.shape].in_order and isinstance(step, Number) and step.value == 1


def only_returns_others(automaton: Automaton, sequences: list[str]) -> bool:
    """Whether the variables are just these sequences and the results, each named once."""
    variables = [argument.name for argument in automaton.arguments if argument.is_variable]
    return sorted(variables) == sorted([*sequences, *(r.argument for r in automaton.returns)])
