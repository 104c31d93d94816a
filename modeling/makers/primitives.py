"""The constraints that models need beside automata. Each maker returns a call."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Sequence
from typing import Any

from ...automata.automaton import Argument
from ...base.errors import ArgumentError
from ...compiler.formulas.primitives import Channel, Distinct, Element, Linear, Primitive
from ...runtime.core.domain import Domain
from ...runtime.core.sequence import Domains
from ..arguments import READERS, read_sequence, read_variable
from ..call import Call
from ..result import Result
from ..scope import Handle, Scope

_X, _Y = Argument("x", "var[]"), Argument("y", "var[]")
_INDEX, _VALUE = Argument("index", "var"), Argument("value", "var")
_COEFFICIENTS, _TABLE = Argument("coefficients", "int[]"), Argument("table", "int[]")
_RELATION, _CONSTANT = Argument("relation", "op"), Argument("constant", "int")


def linear(
    coefficients: Iterable[int],
    x: Any,
    relation: str,
    constant: int,
    *,
    consistency: str | None = None,
) -> Call:
    """The sum of `coefficients[i] * x[i]` stands in `relation` to `constant`.

    In a model an equality is kept to "bounds" consistency, or on request to "domain" consistency.
    """
    factors = _constant(coefficients, _COEFFICIENTS)
    numbers = _Numbers()
    places = numbers.sequence(x, _X)
    if len(factors) != len(places):
        raise ArgumentError(f"there are {len(factors)} coefficients, but x has {len(places)} items")
    if len(numbers.sources) < len(places):
        merged = [0] * len(numbers.sources)
        for factor, variable in zip(factors, places, strict=True):
            merged[variable] += factor
        factors = tuple(merged)
    level = _level(consistency, ("bounds", "domain"))
    formula = Linear(factors, _constant(relation, _RELATION), _constant(constant, _CONSTANT), level)
    return numbers.call(formula, consistency)


def element(index: Any, table: Iterable[int], value: Any = None) -> Call:
    """`value` is `table[index]`, for a constant table indexed from 0. Domain consistent."""
    numbers = _Numbers()
    numbers.variable(index, _INDEX)
    formula = Element(_constant(table, _TABLE), numbers.variable(value, _VALUE))
    return numbers.call(formula, None)


def distinct(x: Any, *, consistency: str | None = None) -> Call:
    """No two of `x` are equal, to "domain" consistency unless "bounds" or "value" is asked for."""
    numbers = _Numbers()
    places = numbers.sequence(x, _X)
    level = _level(consistency, ("domain", "bounds", "value"))
    return numbers.call(Distinct(places, len(numbers.sources), level), consistency)


def channel(x: Any, y: Any, *, consistency: str | None = None) -> Call:
    """`x[i] == j` exactly when `y[j] == i`, from 0. To "domain" consistency, or else "value"."""
    numbers = _Numbers()
    first, second = numbers.sequence(x, _X), numbers.sequence(y, _Y)
    if len(first) != len(second):
        raise ArgumentError(f"x has {len(first)} items, but y has {len(second)}")
    level = _level(consistency, ("domain", "value"))
    return numbers.call(Channel(first, second, len(numbers.sources), level), consistency)


class _PrimitiveCall(Call):
    """Alone it is filtered exactly, as any call is, unless a consistency was named."""

    def __init__(self, scope: Scope, formula: Primitive, named_consistency: bool) -> None:
        super().__init__(scope)
        self._formula = formula
        self._named_consistency = named_consistency

    def propagate(self, method: str = "auto") -> Result:
        formula = self._formula
        if method == "auto" and formula.is_exact:
            method = "kernel"
        elif method == "auto" and self._named_consistency and not formula.wants_graph:
            method = "network"
        return super().propagate(method)


class _Numbers:
    """Numbers a call's variables as its arguments are read."""

    def __init__(self) -> None:
        self.sources: list[Domain | Handle] = []
        self._known: dict[Handle, int] = {}
        self._names: dict[str, int | Sequence[int]] = {}
        self._columns: dict[str, int] = {}

    def _number(self, source: Domain | Handle) -> int:
        number = len(self.sources)
        if not isinstance(source, Domain):
            number = self._known.setdefault(source, number)
        if number == len(self.sources):
            self.sources.append(source)
        return number

    def variable(self, value: Any, argument: Argument) -> int:
        number = self._names[argument.name] = self._number(read_variable(value, argument))
        return number

    def sequence(self, value: Any, argument: Argument) -> Sequence[int]:
        items = read_sequence(value, argument)
        if isinstance(items, Domains):
            if items.columns >= 0:
                self._columns[argument.name] = items.columns
            items = items.tolist()
        numbers = self._names[argument.name] = tuple(map(self._number, items))
        return numbers

    def call(self, formula: Primitive, consistency: str | None) -> Call:
        scope = Scope(formula, self.sources, self._names, {}, self._columns)
        return _PrimitiveCall(scope, formula, consistency is not None)


def _constant(value: Any, argument: Argument) -> Any:
    return READERS[argument.kind](value, argument)


def _level(consistency: str | None, levels: Sequence[str]) -> str:
    """The consistency asked for; by default the first of `levels`."""
    if consistency is None:
        return levels[0]
    if not isinstance(consistency, str) or consistency not in levels:
        options = ", ".join(f'"{level}"' for level in levels)
        raise ArgumentError(f"consistency: {reprlib.repr(consistency)} is not one of {options}")
    return consistency
