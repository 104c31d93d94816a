"""A long table: each row names its days, its shift and its people."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from ....base.errors import ArgumentError
from ....base.wording import plural, quoted
from ....modeling.labels.names import folded
from ..csv import Record
from ..layout import Survey
from ..layout.words import days_among
from .axes import Axes
from .entries import Entry, Field, days_notes
from .headings import day_label, role_of
from .staff import Group

COUNTS = ("number", "least", "most")
_FILLER = re.compile("required|needed|wanted")
_HEADINGS = {"number": "Wanted", "least": "Min", "most": "Max"}


def is_long(header: Record, roles: Collection[str]) -> bool:
    """Whether it heads a column of shifts, and one of days or with any of these roles."""
    found = set(map(role_of, header.cells))
    has_days = days_among(header.cells) or "weekend" in " ".join(header.cells).casefold()
    return "shift" in found and not found.isdisjoint(["day", *roles]) and not has_days


def long_entries(
    survey: Survey, lines: Sequence[Record], axes: Axes, roles: Sequence[str]
) -> list[Entry]:
    """`roles` are those of the columns that it may have beside the days, the shift and who.

    A demand may also have a column of numbers for each group.
    """
    grid, (header, *rows) = survey.grid, lines
    groups = _group_columns(header, axes) if "number" in roles else {}
    days, columns = _columns(survey, header, rows, roles, groups)
    labels = [day_label(header, row, days) for row in rows]
    for row, label in zip(rows, labels, strict=True):
        if days and not label:  # it may mean every day, or the day above
            place = grid.cell_place(row, days[0])
            raise ArgumentError(f"{place}: this cell is empty. Write the day, or all")
    positions: Sequence[Sequence[int]] = [range(len(axes.days))] * len(rows)
    survey.notes.insert(0, f"{plural(len(rows), 'row')} in long form")
    if days:
        match = axes.days.find(labels, lambda k: grid.cell_place(rows[k], days[0]))
        positions = match.positions
        survey.notes += days_notes(match, labels, grid.path)
    entries = []
    for row, found in zip(rows, positions, strict=True):
        fields = {role: Field(grid, row, k) for role, k in columns.items() if row.cells[k]}
        shift, who = Field(grid, row, columns["shift"]), Group()
        with shift.blamed():
            values = axes.read_values(shift.text)
        if "who" in fields:
            with fields["who"].blamed():
                who = axes.staff.group(fields["who"].text)
        if not groups or fields.keys() & COUNTS:
            entries.append(Entry(found, values, who, fields, shift))
        shared = {role: field for role, field in fields.items() if role not in COUNTS}
        for column, group in groups.items():
            if row.cells[column]:
                number = {"number": Field(grid, row, column)}
                entries.append(Entry(found, values, group, shared | number, shift))
    return entries


def _group_columns(header: Record, axes: Axes) -> dict[int, Group]:
    """Those headed like Senior or "required seniors", in a table without a column for who."""
    groups = {}
    for column, heading in enumerate(header.cells):
        name = " ".join(word for word in folded(heading).split() if not _FILLER.fullmatch(word))
        known = [label for label in (name, name.removesuffix("s")) if axes.staff.has(label)]
        if known and role_of(heading) in ("", "who"):
            groups[column] = axes.staff.group(known[0])._replace(label=heading)
    others = (cell for column, cell in enumerate(header.cells) if column not in groups)
    return {} if "who" in map(role_of, others) else groups


def _columns(
    survey: Survey,
    header: Record,
    rows: Sequence[Record],
    roles: Sequence[str],
    groups: Collection[int],
) -> tuple[list[int], dict[str, int]]:
    days, columns = [], {}
    for column, heading in enumerate(header.cells):
        role, place = role_of(heading), survey.grid.cell_place(header, column)
        if column in groups:
            continue
        if role == "day":
            days.append(column)
        elif role == "aside":
            survey.notes.append(f"{survey.grid.column_name(column)} ({heading}) is left out")
        elif role in ("shift", "who", *roles):
            if columns.setdefault(role, column) != column:
                other = quoted(header.cells[columns[role]])
                raise ArgumentError(
                    f"{place}: {quoted(heading)} and {other} head the same thing. Head one of them "
                    "Notes to leave it out"
                )
        elif heading or any(row.cells[column] for row in rows):
            known = (_HEADINGS.get(role, role.title()) for role in ("day", "shift", "who", *roles))
            raise ArgumentError(
                f"{place}: {quoted(heading)} is no heading of this table. It may have "
                f"{', '.join(known)}, and Notes for what is to be left out"
            )
    return days, columns
