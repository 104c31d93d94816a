"""What people would like: in a sheet laid out like the roster, or in a long table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....base.errors import ArgumentError
from ....base.wording import plural
from ....runtime.core.domain import Domain
from ..cells import Legend
from ..csv import Record
from ..grid import Grid
from ..layout import Hints, Survey, find_layout
from ..layout.advice import refuse_ranks
from ..layout.top import below_titles
from ..layout.words import days_among
from .axes import Axes
from .demands import price_in
from .entries import Field
from .long import is_long, long_entries
from .numbers import read_price
from .people import cells_by_day, match_days
from .reading import table_lines, tell
from .staff import Group

_PRICED = re.compile(r"(.+?)\s*\((.+)\)")


class Wish(NamedTuple):
    """Each of `who` would like one of `values` at each of `positions`. A refusal costs `price`."""

    who: Group
    positions: Sequence[int]
    values: Domain
    price: float


class _WishLegend(Legend):
    """A cell may also say `not night`, and end in a price: `off (20)`."""

    def __init__(self, axes: Axes) -> None:
        super().__init__(axes.legend.enum, axes.codes)
        self._axes = axes

    def read(self, text: str) -> Domain:
        return self._axes.read_values(self.split(text)[0]) if text else super().read(text)

    def split(self, text: str) -> tuple[str, str]:
        priced = None if self.code(text) else _PRICED.fullmatch(text)
        return (priced[1], priced[2]) if priced else (text, "")

    def is_rank(self, text: str) -> bool:
        return super().is_rank(self.split(text)[0])


def read_wishes(paths: Sequence[str], axes: Axes, price: float) -> list[Wish]:
    """`price` is that of a wish which names none."""
    wishes: list[Wish] = []
    for path in paths:
        grid = axes.open(path)
        rows = below_titles(Survey(grid, axes.legend, Hints()))
        if not rows:
            raise ArgumentError(f"{grid.path} is empty")
        if is_long(rows[0], ["who", "day"]):
            wishes += _from_rows(grid, axes, price)
        else:
            wishes += _from_grid(grid, rows, axes, price)
    return wishes


def _from_rows(grid: Grid, axes: Axes, price: float) -> Iterator[Wish]:
    survey, lines = table_lines(grid, axes)
    for entry in long_entries(survey, lines, axes, ["price"]):
        if "who" not in entry.fields:
            place = grid.place(entry.source.row)
            raise ArgumentError(f"{place}: say whose wish this is, under Name, or write all")
        own = price_in(entry.fields["price"]) if "price" in entry.fields else price
        yield Wish(entry.who, entry.positions, entry.values, own)
    tell(survey)


def _from_grid(grid: Grid, rows: Sequence[Record], axes: Axes, price: float) -> Iterator[Wish]:
    legend = _WishLegend(axes)
    days_down = len(days_among([row.cells[0] for row in rows])) > len(days_among(rows[0].cells))
    survey = Survey(grid, legend, Hints(transpose=days_down, join=axes.joined))
    layout = find_layout(survey)
    refuse_ranks(layout, legend)
    days, count = match_days(survey, layout, axes), 0
    for track in layout.tracks:
        cells = [pair for pair in cells_by_day(layout, track, days) if pair[0].text]
        with Field(layout.grid, track.row, 0).blamed():
            if cells and not track.name:
                raise ArgumentError("say whose wishes these are, in a first column of names")
            who = axes.staff.group(track.name or "") if cells else Group()
        for field, positions in cells:
            with field.blamed():
                own = legend.split(field.text)[1]
                own = read_price(own, field.decimal_point) if own else price
                yield Wish(who, positions, legend.read(field.text), own)
        count += len(cells)
    survey.notes.insert(0, f"{plural(count, 'cell')} with a wish")
    tell(survey)
