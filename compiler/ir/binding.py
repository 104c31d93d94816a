"""A spec with its constants, and with a number for each variable: all that a back end sees."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...automata.automaton import Automaton
from ...runtime.core.domain import Domain
from .cache import Lowerings


class Binding:
    """`arguments` has each constant, a number for each `var`, and numbers for each `var[]`.

    The numbers are 0..size - 1. One may occur any number of times.
    """

    def __init__(self, spec: Lowerings, arguments: Mapping[str, Any], size: int) -> None:
        self.compiled = spec
        self.automaton: Automaton = spec.automaton
        self.arguments = arguments
        self.size = size

    def with_items(self, items: Sequence[Any]) -> dict[str, Any]:
        """The arguments, with `items[v]` in the place of each variable v."""
        arguments = dict(self.arguments)
        for argument in self.automaton.arguments:
            if argument.kind == "var":
                arguments[argument.name] = items[arguments[argument.name]]
            elif argument.kind == "var[]":
                arguments[argument.name] = [items[v] for v in arguments[argument.name]]
        return arguments

    def variables_of(self, name: str) -> Sequence[int]:
        where = self.arguments[name]
        return (where,) if isinstance(where, int) else where

    @property
    def has_repeats(self) -> bool:
        names = self.compiled.variable_names
        return sum(len(self.variables_of(name)) for name in names) > self.size

    def restricted(self, domains: Sequence[Domain]) -> list[Domain]:
        """The domains, less the values that an argument's enum does not have."""
        kept = list(domains)
        for argument in self.automaton.arguments:
            if argument.enum:
                values = Domain(range(len(argument.enum.members)))
                for variable in self.variables_of(argument.name):
                    kept[variable] &= values
        return kept
