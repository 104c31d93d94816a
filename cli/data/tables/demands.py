"""How many people are wanted, read from `--wanted`, `--under` and `--over`."""

from __future__ import annotations

import math
import os
from argparse import Namespace
from collections.abc import Sequence
from typing import NamedTuple

from ....base.errors import ArgumentError
from ....runtime.core.domain import Domain
from ...output import at, note
from ..grid import file_and_sheet
from .axes import Axes
from .entries import Entry, Field
from .long import COUNTS
from .numbers import Count, is_number, read_count, read_price
from .reading import read_entries
from .staff import Group


class Need(NamedTuple):
    """From `least` to `most` of `who` should have one of `values` at one position.

    `under` and `over` are the prices of each one too few and too many.
    """

    position: int
    values: Domain
    who: Group
    least: int
    most: float
    under: float
    over: float
    source: Field

    @property
    def amount(self) -> str:
        if self.least == self.most or self.most == math.inf:
            return str(self.least)
        return f"{self.least}-{self.most}"


class _Prices:
    """What one option says. A later number or table wins over an earlier one."""

    def __init__(self, option: str, texts: Sequence[str], axes: Axes) -> None:
        self._everywhere: float | None = None
        self._cells: dict[tuple[int, Domain, tuple[int, ...] | None], float] = {}
        for text in texts:
            if os.path.exists(file_and_sheet(text)[0]) and not is_number(text) or text == "-":
                self._add(read_entries(text, axes, ["price"]))
            elif is_number(text):
                with at(option):
                    self._everywhere = read_price(text)
            else:
                raise ArgumentError(f"{option} takes a number, inf or a file, and {text!r} is none")

    def _add(self, entries: Sequence[Entry]) -> None:
        for entry in entries:
            if field := entry.fields.get("number") or entry.fields.get("price"):
                for position in entry.positions:
                    self._cells[position, entry.values, entry.who.rows] = price_in(field)

    def of(self, entry: Entry, position: int, role: str) -> float | None:
        if role in entry.fields:
            return price_in(entry.fields[role])
        shared = self._cells.get((position, entry.values, None), self._everywhere)
        return self._cells.get((position, entry.values, entry.who.rows), shared)


def price_in(field: Field) -> float:
    with field.blamed():
        return read_price(field.text, field.decimal_point)


def read_needs(options: Namespace, axes: Axes) -> list[Need]:
    """Without a price, too few is forbidden, and so is too many where a range says how many."""
    under = _Prices("--under", options.under or (), axes)
    over = _Prices("--over", options.over or (), axes)
    needs = []
    for path in options.wanted:
        entries = read_entries(path, axes, [*COUNTS, "under", "over"])
        counts = [_count(entry) for entry in entries]
        _tell_of_dates(entries, counts)
        for entry, (least, most, _) in zip(entries, counts, strict=True):
            for position in entry.positions:
                low, high = under.of(entry, position, "under"), over.of(entry, position, "over")
                if most is None:  # a plain number
                    is_target = high or "shift" not in entry.fields and entry.who.rows is None
                    top, high = least if is_target else math.inf, high or 0
                else:
                    top, high = most, math.inf if high is None else high
                prices = math.inf if low is None else low, high
                needs.append(
                    Need(position, entry.values, entry.who, least, top, *prices, entry.source)
                )
    return needs


def _count(entry: Entry) -> Count:
    counts = {}
    for role in filter(entry.fields.__contains__, COUNTS):
        with entry.fields[role].blamed():
            counts[role] = read_count(entry.fields[role].text, entry.fields[role].decimal_point)
            if role != "number" and counts[role].most is not None:
                raise ArgumentError("Min and Max each take one number")
    with at(entry.source.grid.place(entry.source.row)):
        if not counts:
            raise ArgumentError("this row does not say how many are wanted")
        if "number" in counts and len(counts) > 1:
            raise ArgumentError("give either a number or Min and Max, and the other in its own row")
        least = counts.get("least", Count(0)).least
        most = counts["most"].least if "most" in counts else math.inf
        if least > most:
            raise ArgumentError(f"Min is {least}, which is more than Max")
    return counts.get("number", Count(least, most))


def _tell_of_dates(entries: Sequence[Entry], counts: Sequence[Count]) -> None:
    pairs = zip(entries, counts, strict=True)
    dates = {e.fields["number"].text: count for e, count in pairs if count.was_date}
    if dates:
        read = ", ".join(f"{text} as {one.least}-{one.most}" for text, one in dates.items())
        note(f"{entries[0].source.grid.path}: dates are read as the ranges that were typed: {read}")
