"""A wide table: days go one way and values the other, with a number in each cell."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ....base.errors import ArgumentError
from ....base.wording import plural, quoted
from ....modeling.labels.days import read_days
from ....runtime.core.domain import Domain
from ..cells import is_formula
from ..csv import Record
from ..grid import Grid
from ..layout import Survey
from ..layout.words import NAME, counts_up, days_among, is_word
from .axes import Axes
from .entries import Entry, Field, days_notes
from .headings import day_label, role_of
from .numbers import is_count
from .staff import Group

_DEEPEST = 3  # lines at the edge of a table among which the values may be named


class _Table(NamedTuple):
    """Turned so that each of `rows` has days. `values` has the value of each column of numbers.

    Groups may be named in a column, `who`, or above the columns of numbers in the line `groups`.
    """

    grid: Grid
    rows: list[Record]
    values: dict[int, Domain]
    labels: list[str]
    label_column: int = 0
    who: int | None = None
    groups: Record | None = None


def wide_entries(survey: Survey, lines: Sequence[Record], axes: Axes) -> list[Entry]:
    """Without a column of groups, it must have every day once. An empty cell says nothing."""
    table = _find_table(survey, lines, axes)
    grid, rows = table.grid, table.rows

    def where(k: int) -> str:
        return grid.cell_place(rows[k], table.label_column)

    if table.who is None:
        match = axes.days.align(table.labels, where, grid.path)
    else:
        match = axes.days.find(table.labels, where)
    shown = ", ".join(dict.fromkeys(map(axes.show, table.values.values())))
    size = f"{plural(len(rows), 'position')} {'across' if grid.turned else 'down'}"
    survey.notes.insert(0, f"{size}, for {shown if len(shown) < 80 else 'many values'}")
    survey.notes += days_notes(match, table.labels, grid.path)
    above = {k: _group(axes, table.groups and Field(grid, table.groups, k)) for k in table.values}
    entries = []
    for row, positions in zip(rows, match.positions, strict=True):
        who = None if table.who is None else _group(axes, Field(grid, row, table.who))
        for column, values in table.values.items():
            if row.cells[column]:
                field = Field(grid, row, column)
                group = who or above[column]
                entries.append(Entry(positions, values, group, {"number": field}, field))
    return entries


def _group(axes: Axes, field: Field | None) -> Group:
    if not field:
        return Group()
    with field.blamed():
        return axes.staff.group(field.text)


def _find_table(survey: Survey, lines: Sequence[Record], axes: Axes) -> _Table:
    turned = survey.grid.turn(lines)
    ways = [(survey.grid, list(lines)), (turned, [row for row in turned.rows if any(row.cells)])]
    # Names settle which way the table runs, whereas numbers may head it or be part of it.
    for depth in range(_DEEPEST):
        shares = [_share_of_names(axes, rows[depth]) if rows[depth:] else 0 for _, rows in ways]
        if any(shares):
            return _headed(survey, axes, *ways[shares.index(max(shares))], depth)
    for grid, rows in ways:
        if _numbers_head(axes, rows):
            return _headed(survey, axes, grid, rows, 0)
    return _bare(survey, axes, list(lines))


def _share_of_names(axes: Axes, line: Record) -> float:
    """Day in the corner is no shift, and nor are the M and S of a line of weekdays."""
    cells = [cell for cell in line.cells if cell]
    named = [cell for cell in cells if axes.legend.is_name(cell)]
    if len(days_among(cells)) > len(named):
        return 0
    is_corner = len(cells) > 1 and named == line.cells[:1] and role_of(named[0]) == "day"
    return 0 if is_corner else len(named) / len(cells)


def _numbers_head(axes: Axes, lines: Sequence[Record]) -> bool:
    corner, *rest = lines[0].cells
    rest = [cell for cell in rest if role_of(cell) != "aside"]
    if any(map(axes.legend.fault, rest)) or not all(rest):
        return False
    first = [row.cells[0] for row in lines[1:] if role_of(row.cells[0]) != "aside"]
    fits = len(first) == len(axes.days)
    if corner and not axes.legend.fault(corner):
        return fits and counts_up(lines[0].cells, 2)
    titled = not corner or role_of(corner) == "day"
    fits = fits and not read_days([corner])[0].facts or titled and len(days_among(first)) > 1
    return fits and len(set(rest)) == len(rest) > 0


def _headed(survey: Survey, axes: Axes, grid: Grid, lines: list[Record], depth: int) -> _Table:
    """The line at `depth` names the values, except above the columns that label the rows."""
    header = lines[depth]
    rows = _without_asides(survey, grid, lines[:depth] + lines[depth + 1 :])
    groups = next((row for row in rows[:_DEEPEST] if role_of(_first(row)) == "who"), None)
    for row in lines[:depth]:
        if row in rows and row is not groups:
            raise ArgumentError(
                f"{grid.place(row)}: this stands before the shifts, but names no groups. Head it "
                "Who if it does, or Notes to leave it out"
            )
    rows = [row for row in rows if row is not groups]
    roles: dict[str, list[int]] = defaultdict(list)
    for column, heading in enumerate(header.cells):
        role = _column_role(axes, Field(grid, header, column), rows, bool(roles["day"]))
        roles[role].append(column)
        if role == "aside":
            survey.notes.append(f"{grid.column_name(column)} ({heading}) is left out")
    if not roles["values"]:
        raise ArgumentError(f"{grid.path} has no numbers under its headings")
    if len(roles["who"]) + bool(groups) > 1:
        place = grid.cell_place(header, roles["who"][-1])
        raise ArgumentError(f"{place}: a table can name its groups in only one row or column")
    values = _headed_values(axes, grid, header, roles["values"], groups)
    labels = [day_label(header, row, roles["day"]) for row in rows]
    who = min(roles["who"], default=None)
    return _Table(grid, rows, values, labels, min(roles["day"], default=0), who, groups)


def _first(row: Record) -> str:
    return next(filter(None, row.cells), "")


def _without_asides(survey: Survey, grid: Grid, rows: Sequence[Record]) -> list[Record]:
    kept = []
    for row in rows:
        if role_of(_first(row)) == "aside" and not _first(row).lower().startswith("hour "):
            survey.notes.append(f"{grid.row_name(row)} ({_first(row)}) is left out")
        else:
            kept.append(row)
    return kept


def _column_role(axes: Axes, heading: Field, rows: Sequence[Record], days_met: bool) -> str:
    """One of "values", "day", "who" and "aside", or "" for an empty column."""
    cells = [row.cells[heading.column] for row in rows if row.cells[heading.column]]
    role = role_of(heading.text)
    if heading.text and not axes.legend.fault(heading.text):
        is_days = role == "day" and _lists_days(axes, heading, cells, days_met)
        return "day" if is_days else "values"
    if not cells and not heading.text:
        return ""
    if role == "aside" or role == "who" and not (days_among(cells) or counts_up(cells, 2)):
        return role
    leads = not any(heading.row.cells[: heading.column]) and not days_met
    words = not any(is_count(cell) or is_formula(cell) for cell in cells)
    titled = not heading.text or role in ("shift", "who") or NAME.fullmatch(heading.text)
    if role == "day" or leads and (titled or words or counts_up(cells, 1)):
        return "day"
    if _are_days(axes, cells) and (words or not days_met):
        return "day"
    if words and heading.text and not axes.legend.is_near_miss(heading.text):
        return "aside"
    return "values"


def _are_days(axes: Axes, cells: Sequence[str]) -> bool:
    headings = set(axes.days.headings)
    return bool(cells) and (headings >= {*cells} or 2 * len(days_among(cells)) > len(cells))


def _lists_days(axes: Axes, heading: Field, cells: Sequence[str], days_met: bool) -> bool:
    """For a column headed Day, where day is also a shift."""
    if not any(map(is_count, cells)):
        # Beside other days, a column of dates has ranges that a spreadsheet has changed.
        dated = any(char.isdigit() for cell in cells for char in cell)
        return _are_days(axes, cells) and not (dated and days_met)
    later = [cell.casefold() for cell in heading.row.cells[heading.column + 1 :]]
    if heading.text.casefold() in later:
        return counts_up(cells, 1) and not days_met
    if heading.column or len(cells) < 2:
        return False
    if list(cells) != axes.days.headings and counts_up(cells, 3):
        raise ArgumentError(
            f"{heading.place}: {quoted(heading.text)} is ambiguous, as it may be a shift or number "
            "the days. Head it Date if it numbers them, or else put a column of days before it"
        )
    return list(cells) == axes.days.headings


def _headed_values(
    axes: Axes, grid: Grid, header: Record, columns: Sequence[int], groups: Record | None
) -> dict[int, Domain]:
    values: dict[int, Domain] = {}
    seen = set()
    for column in columns:
        with Field(grid, header, column).blamed():
            values[column] = axes.read_values(header.cells[column])
            key = values[column], groups and groups.cells[column]
            if key in seen:
                raise ArgumentError("each heading must name a value, and no two the same")
        seen.add(key)
    return values


def _bare(survey: Survey, axes: Axes, lines: list[Record]) -> _Table:
    """No heading names a value, so column j is value j. The first may label the days."""
    grid, enum = survey.grid, axes.legend.enum
    rows = _without_asides(survey, grid, lines) or lines
    needed = ", ".join(enum.members) if enum else "the values"
    for column, cell in enumerate(rows[0].cells[1:], 1):
        if is_word(cell) and not is_count(cell):
            place = grid.cell_place(rows[0], column)
            raise ArgumentError(
                f"{place}: no row or column names {needed}. {axes.legend.fault(cell)}"
            )
    side = [row.cells[0] for row in rows]
    first = 0 if any(map(is_count, side)) and not _are_days(axes, side) else 1
    count = len(rows[0].cells) - first
    shifted = 0 not in axes.values and axes.values and axes.values.max >= count
    numbered = not first and counts_up(side, 3) and not enum
    misfit = count != len(enum.members) if enum else count < min(2, axes.values.size)
    if misfit or shifted or numbered:
        raise ArgumentError(
            f"{grid.path} has {plural(count, 'column')} of numbers, and no heading says whose they "
            f"are. Put the values above them, or give one for each of {needed}"
            + ("" if enum else " from 0, after a column of weekdays or dates")
        )
    values = {first + value: Domain([value]) for value in range(count)}
    return _Table(grid, rows, values, side if first else [""] * len(rows))
