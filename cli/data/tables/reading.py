"""From a file to the entries of its table, with a line that says how it was read."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from ....base.errors import ArgumentError
from ...output import note
from ..csv import Record
from ..grid import Grid
from ..layout import Hints, Survey
from ..layout.columns import table_width
from ..layout.top import below_titles
from ..layout.words import TOTALS, is_note, is_word
from .axes import Axes
from .entries import Entry
from .long import is_long, long_entries
from .numbers import is_number
from .wide import wide_entries


def read_entries(path: str, axes: Axes, roles: Sequence[str]) -> list[Entry]:
    """`roles` are the columns of numbers that the table may have in long form."""
    survey, lines = table_lines(axes.open(path), axes)
    if is_long(lines[0], roles):
        if not lines[1:]:
            raise ArgumentError(f"{survey.grid.path} has headings, but no row under them")
        entries = long_entries(survey, lines, axes, roles)
    else:
        entries = wide_entries(survey, lines, axes)
    _refuse_weeks_in_disguise(entries)
    tell(survey)
    return entries


def _refuse_weeks_in_disguise(entries: Sequence[Entry]) -> None:
    """A second Monday is likely next week's, but both rows would hold on every Monday."""
    first: dict[Hashable, Entry] = {}
    for entry in entries:
        number = entry.fields.get("number")
        if len(entry.positions) > 1 and number and is_number(number.text):
            prices = [entry.fields[role].text for role in ("under", "over") if role in entry.fields]
            key = tuple(entry.positions), entry.values, entry.who, tuple(prices)
            if (other := first.setdefault(key, entry)) is not entry:
                raise ArgumentError(
                    f"{number.place}: {other.source.place} has a number for the same days, shift "
                    "and people. If they are for different weeks, write dates, or Week 2 Mon"
                )


def table_lines(grid: Grid, axes: Axes) -> tuple[Survey, list[Record]]:
    """The rows of the table itself, all of one width."""
    survey = Survey(grid, axes.legend, Hints())
    rows = []
    for row in below_titles(survey):
        first, *rest = [cell for cell in row.cells if cell] or [""]
        if rows and (is_note(first) and not rest or TOTALS.fullmatch(first)):
            survey.note(row, "is left out")
        elif rows and row.cells == rows[0].cells and all(map(is_word, rest)) and rest:
            survey.note(row, "is a header")
        else:
            rows.append(row)
    if not rows or not any(rows[0].cells):
        raise ArgumentError(f"{grid.path} has no row of numbers")
    width = table_width(survey, rows[:1], rows[1:] or rows)
    return survey, [row._replace(cells=(row.cells + [""] * width)[:width]) for row in rows]


def tell(survey: Survey) -> None:
    note(f"{survey.grid.path}: {'; '.join(survey.notes)}")
