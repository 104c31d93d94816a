"""Reading costs that are given row by row, as lists or mappings."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping, Sequence, Set
from decimal import Decimal
from math import inf
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..automata.automaton import Argument, Enum
from ..automata.printing import show_literal
from ..base.errors import ArgumentError, Overflow
from ..base.wording import plural
from ..compiler.costs.cells import (
    Array,
    checked_shape,
)
from ..runtime.core.domain import Domain
from .arguments import read_variable
from .labels.frames import by_labels


def refusal(place: str, cost: Any) -> Exception:
    if cost != cost or cost == -inf:
        return ArgumentError(f"{place} is {cost}. A cost is a number, or inf to forbid the value")
    return Overflow(f"{place} is too large to add up. Use inf to forbid the value")


def items_in(value: Any, place: str, wanted: str) -> list[Any]:
    if isinstance(value, np.ndarray) and value.ndim:
        return value.tolist()
    if isinstance(value, str | bytes | Set | Mapping | np.ndarray) or not hasattr(value, "__len__"):
        raise ArgumentError(f"{place}: expected {wanted}, not {reprlib.repr(value)}")
    return list(value)


def read_rows(
    rows: Sequence[Any], place: str, enum: Enum | None
) -> tuple[Sequence[int], Array, bool, tuple[int, ...]]:
    """The values of the columns, the matrix, whether it is whole, and the widths."""
    if set(map(type, rows)) <= {list, tuple} and len(set(map(len, rows))) == 1:
        kinds = set().union(*(map(type, row) for row in rows))
        if kinds in ({int}, {float}):  # as most are; the rest is read cell by cell
            matrix = np.array(rows, None if kinds == {float} else object)
            return range(matrix.shape[1]), matrix, kinds == {int}, (matrix.shape[1],)
    rows = [by_labels(row, place.format(k), enum, ()) for k, row in enumerate(rows)]
    read = [_read_row(row, place.format(k), enum) for k, row in enumerate(rows)]
    widths = [-1 if isinstance(row, Mapping) else len(row) for row in rows]
    for k, width in enumerate(widths):
        if 0 <= width != (first := next(one for one in widths if one >= 0)):
            raise ArgumentError(
                f"{place.format(k)} has {plural(width, 'column')}, but an earlier row has {first}"
            )
    values = sorted(set().union(*read))
    columns = {value: column for column, value in enumerate(values)}
    matrix = np.zeros(checked_shape(range(len(rows)), values), object)
    for k, row in enumerate(read):
        matrix[k, [columns[value] for value in row]] = list(row.values())
    whole = all(type(cost) is int or cost == inf for row in read for cost in row.values())
    dense = values == list(range(len(values)))
    return range(len(values)) if dense else tuple(values), matrix, whole, tuple(widths)


def _read_row(row: Any, place: str, enum: Enum | None) -> dict[int, int | float]:
    if not isinstance(row, Mapping):
        costs = items_in(row, place, "a row of costs, or a mapping from value to cost")
        return {value: _cost(cost, place, value) for value, cost in enumerate(costs)}
    found = {}
    for key, cost in row.items():
        if not isinstance(key, Integral) and not (enum and isinstance(key, str)):
            raise ArgumentError(f"{place}: expected a value as a key, not {reprlib.repr(key)}")
        value = read_variable(key, Argument(place, "var", enum))
        assert isinstance(value, Domain)
        if value.min in found:
            raise ArgumentError(f"{place} has two costs for {show_literal(value.min, enum)}")
        found[value.min] = _cost(cost, place, key)
    return found


def _cost(cost: Any, place: str, value: Any) -> int | float:
    if isinstance(cost, Integral | np.bool_):
        return int(cost)
    if not isinstance(cost, Real | Decimal):
        raise ArgumentError(f"{place}[{value!r}]: expected a number, not {reprlib.repr(cost)}")
    if not float(cost) > -inf:
        raise refusal(f"{place}[{value!r}]", float(cost))
    return float(cost)
