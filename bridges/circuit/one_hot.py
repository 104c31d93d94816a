"""A variable that is given as one of a solver's literals for each value."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Set
from numbers import Integral
from typing import Any

from ...automata.automaton import Argument, Enum
from ...base.errors import ArgumentError
from ...modeling.arguments import read_variable
from ...modeling.scope import Foreign
from ...runtime.core.domain import Domain
from .terms import LARGEST


class OneHot(Foreign):
    """Made by `one_hot`: the variable that is `values[k]` where `literals[k]` holds."""

    def __init__(self, literals: Any, values: Any, package: str) -> None:
        super().__init__(self)
        self._package = package
        if isinstance(literals, Mapping):
            if values is not None:
                raise ArgumentError("one_hot takes its values from the dict, so leave out values=")
            literals, values = list(literals.values()), list(literals)
        self.literals = _in_order(literals, "literals")
        self.values = range(len(self.literals)) if values is None else _in_order(values, "values")
        if not self.literals:
            raise ArgumentError("one_hot needs at least one literal")
        if len(self.values) != len(self.literals):
            raise ArgumentError(
                f"one_hot has {len(self.literals)} literals for {len(self.values)} values"
            )

    @property
    def package(self) -> str:
        return self._package

    def known_values(self) -> Domain:
        """An enum's names have no number until the call is added."""
        return Domain([value for value in self.values if isinstance(value, Integral)])

    def by_value(self, label: str, enum: Enum | None) -> dict[int, Any]:
        """The literal of each value, for the variable that messages call `label`."""
        found = {}
        for given, literal in zip(self.values, self.literals, strict=True):
            value = given if type(given) is int else _value(given, label, enum)
            if value in found:
                raise ArgumentError(f"{label}: one_hot has the value {given!r} twice")
            if abs(value) > LARGEST:
                raise ArgumentError(f"{label}: {value} is past 2**62, which the solver cannot hold")
            found[value] = literal
        return found

    def __repr__(self) -> str:
        return f"one_hot({self.literals}, {list(self.values)})"


def _in_order(items: Any, name: str) -> list[Any]:
    if isinstance(items, str | Set) or not is_iterable(items):
        raise ArgumentError(f"one_hot takes its {name} as a list, not {reprlib.repr(items)}")
    return list(items)


def is_iterable(item: Any) -> bool:
    return isinstance(item, Iterable) and getattr(item, "ndim", 1) > 0


def _value(given: Any, label: str, enum: Enum | None) -> int:
    values = None if given is None else read_variable(given, Argument(label, "var", enum))
    if not isinstance(values, Domain) or values.size != 1:
        raise ArgumentError(f"{label}: a value of one_hot is a constant, not {reprlib.repr(given)}")
    return values.min
