"""A pandas DataFrame or Series of numbers, put in the order that its labels mean."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...base.wording import meant_or_all
from .calendar import Calendar
from .names import find_name


def is_frame(table: Any) -> bool:
    """pandas is not imported for it."""
    return hasattr(table, "axes") and hasattr(table, "to_numpy")


def position_labels(table: Any, place: str, enum: Enum | None, length: int) -> list[str]:
    """What a table calls its positions, so that other tables can be matched with it."""
    if is_frame(table) and table.ndim == 2 and len(index := _upright(table, enum).index) == length:
        labels = _labels(index)
        found = Calendar([""] * length).align(labels, lambda _: place, place).positions
        return [label for _, label in sorted(zip(found, labels, strict=True))]
    return [""] * length


def by_labels(
    table: Any, place: str, enum: Enum | None, headings: Sequence[str], missing: float = 0
) -> Any:
    """A DataFrame as an array of positions × values, a Series as one row, and all else as it is.

    `headings` are the labels of the positions, or empty. A value without a label gets `missing`.
    """
    if not is_frame(table):
        return table
    table = _upright(table, enum)
    numbers = table.to_numpy()
    if table.ndim == 2:
        index = _labels(table.index)
        match = Calendar(headings).align(index, lambda k: f"{place}.index[{k}]", place)
        rows = {position: k for k, found in enumerate(match.positions) for position in found}
        numbers = numbers[[rows[position] for position in range(len(headings))]]
    values = _values(list(table.axes[-1]), place, enum)
    if values is None:
        return numbers
    shape = *numbers.shape[:-1], len(enum.members) if enum else max(values, default=-1) + 1
    if np.prod(shape, dtype=float) > limit("values"):
        raise exceeded("values", f"the size of {place}")
    ordered = np.full(shape, missing, np.result_type(numbers.dtype, missing))
    ordered[..., values] = numbers
    return ordered


def _upright(table: Any, enum: Enum | None) -> Any:
    """With the values across, whichever way it came."""
    named = [any(_member(label, enum) is not None for label in axis) for axis in table.axes]
    return table.T if named == [True, False] else table


def _labels(index: Any) -> list[str]:
    """The numbers that pandas gives unlabelled rows say nothing."""
    labels = [" ".join(map(str, one)) if isinstance(one, tuple) else str(one) for one in index]
    return [""] * len(labels) if labels == list(map(str, range(len(labels)))) else labels


def _member(label: Any, enum: Enum | None) -> int | None:
    return find_name(label, enum.members) if enum and isinstance(label, str) else None


def _values(labels: Sequence[Any], place: str, enum: Enum | None) -> list[int] | None:
    """The value of each label, or None where no label names one."""
    found = [
        int(label)
        if isinstance(label, Integral) or str(label).isdecimal()
        else _member(label, enum)
        for label in labels
    ]
    if labels and all(value is None for value in found):
        if enum:
            warnings.warn(
                f"{place}: no label is a {enum.name}, so they are taken in order, for "
                f"{', '.join(enum.members)}",
                stacklevel=2,
            )
        return None
    values: dict[int, Any] = {}
    for label, value in zip(labels, found, strict=True):
        if value is None or value < 0 or enum and value >= len(enum.members):
            hint = meant_or_all(label, enum.members) if enum else "Values are integers from 0."
            raise ArgumentError(f"{place}: the label {label!r} is no value. {hint}")
        if value in values:
            raise ArgumentError(f"{place}: {values[value]!r} and {label!r} are the same value")
        values[value] = label
    return list(values)
