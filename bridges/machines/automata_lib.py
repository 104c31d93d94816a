"""The DFA and NFA objects of automata-lib, which is never imported here."""

from __future__ import annotations

from collections.abc import Set
from typing import Any

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...modeling.constraint import Constraint
from .machine import Machine, Move, State


def kinds_of(thing: object) -> list[str]:
    """The names of its classes that are automata-lib's, the most specific first."""
    return [
        kind.__name__ for kind in type(thing).__mro__ if kind.__module__.startswith("automata.")
    ]


def read_automaton(automaton: Any, enum: Enum | None) -> Constraint:
    kinds = kinds_of(automaton)
    if "DFA" not in kinds and "NFA" not in kinds:
        hint = ". Convert it with NFA.from_regex(gnfa.to_regex())" if "GNFA" in kinds else ""
        raise ArgumentError(f"regular takes automata-lib's DFA and NFA, but not a {kinds[0]}{hint}")
    moves = []
    for source, leaving in automaton.transitions.items():
        for symbol, targets in leaving.items():
            for target in [targets] if "DFA" in kinds else targets:
                read = None if symbol == "" else symbol
                moves.append(Move(_state(source), read, _state(target), f"state {_name(source)}"))
    # Its sets have another order in each process, and a constraint must not.
    moves.sort(key=lambda move: (move.source.name, str(move.symbol), move.target.name))
    accepting = map(_state, automaton.final_states)
    alphabet = [symbol for symbol in automaton.input_symbols if symbol != ""]
    return Machine(moves, _state(automaton.initial_state), accepting, alphabet).constraint(enum)


def _state(state: Any) -> State:
    return State(state, _name(state))


def _name(state: Any) -> str:
    if isinstance(state, Set):
        return "{" + ", ".join(sorted(map(_name, state))) + "}"
    return f"({', '.join(map(_name, state))})" if isinstance(state, tuple) else str(state)
