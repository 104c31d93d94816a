"""What each column of a table holds: names, an argument, a position, or nothing of interest."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ....base.errors import ArgumentError
from ....base.wording import did_you_mean, plural
from ..csv import Record
from .survey import Survey, ignore_option
from .words import (
    ASIDE,
    DAY,
    GROUP,
    NAME,
    NO,
    TIME,
    WEEK,
    YES,
    counts_up,
    days_among,
    is_word,
    positions_among,
    series_among,
)


class Columns(NamedTuple):
    names: list[int]
    scalars: dict[str, int]
    positions: list[int]


def table_width(survey: Survey, headers: Sequence[Record], rows: Sequence[Record]) -> int:
    """Up to the last heading or value. No row may fall short, or stick out on its own."""
    model = max(headers, key=lambda row: len(row.cells)) if headers else rows[0]
    least = max(map(_used, headers)) if headers else len(model.cells)
    most = max(len(model.cells), min(len(row.cells) for row in rows))
    for row in rows:
        if len(row.cells) < least or _used(row) > most:
            raise ArgumentError(
                f"{survey.grid.place(row)}: this row has {plural(len(row.cells), 'cell')}, but "
                f"line {model.line} has {len(model.cells)}. Give every row a cell per column, "
                "empty or not"
            )
    width = max(least, *map(_used, rows))
    if width > len(model.cells) and 0 in days_among(model.cells):
        raise ArgumentError(
            f"{survey.grid.place(model)}: this row has {plural(len(model.cells), 'heading')} for "
            f"{width} columns. Give every column one, also a first column of names"
        )
    return width


def _used(row: Record) -> int:
    return max((k + 1 for k, cell in enumerate(row.cells) if cell), default=0)


def refuse_days_down(survey: Survey, labels: Sequence[str], rows: Sequence[Record]) -> None:
    """With days down the side, the sequences are likely the columns, unless time runs across."""
    across = len(days_among(labels)) + sum(bool(TIME.fullmatch(label)) for label in labels)
    if survey.hints.transpose is not None or across > 1:
        return
    for column, label in enumerate(labels[:3]):
        cells = [row.cells[column] for row in rows if row.cells[column]]
        days = [cells[k] for k in days_among(cells)]
        listed = len(days) > 1 and 2 * len(days) > len(cells) and any(map(survey.is_text, days))
        headed = DAY.fullmatch(label) and (counts_up(cells, 2) or any(map(survey.is_text, cells)))
        if listed or headed and not survey.scalar(label):
            raise ArgumentError(
                f"{survey.grid.path}: days go down {survey.grid.column_name(column)}, but each "
                "row would be read as a sequence. Pass --transpose if each column is a sequence, "
                "or --no-transpose if each row is"
            )


def find_columns(survey: Survey, labels: Sequence[str], rows: Sequence[Record]) -> Columns:
    series = series_among(labels)
    scalars = _scalars(survey, labels, series)
    first = survey.hints.names
    if first is None:
        first = _before_values(survey, labels, rows, series | {*scalars})
    names = [k for k in range(min(first, len(labels))) if any(row.cells[k] for row in rows)]
    found = Columns(names, {}, [])
    known = positions_among(labels) - {*range(first)}
    days = range(min(known), max(known) + 1) if len(known) > 1 else range(len(labels))
    for column in _filled(survey, labels, first, rows):
        label = "" if column in scalars else labels[column]
        ignored = _is_ignored(survey, labels, column)
        if survey.hints.names is None and NAME.fullmatch(label) and not ignored:
            names.append(column)
        elif ignored or ASIDE.fullmatch(label) or WEEK.fullmatch(label):
            heading = labels[column] and f" ({labels[column]})"
            survey.notes.append(f"{survey.grid.column_name(column)}{heading} is left out")
        elif column not in days and _describes(survey, label, [row.cells[column] for row in rows]):
            survey.notes.append(f"{survey.grid.column_name(column)} ({label}) describes the rows")
        elif column not in scalars:
            found.positions.append(column)
        elif found.scalars.setdefault(scalars[column], column) != column:
            raise ArgumentError(
                f"{survey.grid.path}: two columns are headed by the name of the same argument"
            )
    _refuse_unheaded(survey, labels, found.positions)
    return found


def _describes(survey: Survey, label: str, cells: Sequence[str]) -> bool:
    """Whether a column beside the days holds a skill, a team or the like."""
    if not label or did_you_mean(label, survey.scalars):
        return False
    texts = {cell for cell in cells if survey.is_text(cell)}
    if GROUP.fullmatch(label):
        return bool(texts) or not any(map(survey.legend.is_name, cells))
    marks = all(YES.fullmatch(cell) or NO.fullmatch(cell) for cell in cells)
    return bool(texts) and (marks or texts >= {*filter(None, cells)})


def _is_ignored(survey: Survey, labels: Sequence[str], column: int) -> bool:
    """F is a heading or a row's name if there is one so spelt, and F:H are always letters."""
    key = survey.grid.column_key(column)
    if survey.ignores(labels[column]) | survey.ignores_range(key):
        return True
    if not survey.hints.ignore or key.casefold() in survey.ignored:
        return False
    return key.casefold() not in map(str.casefold, labels) and survey.ignores(key)


def _scalars(survey: Survey, labels: Sequence[str], series: set[int]) -> dict[int, str]:
    """The columns that are headed by an argument's name. M before T and W is Monday, though."""
    found = {}
    for column, label in enumerate(labels):
        name = survey.scalar(label)
        if name is None or column in series:
            continue
        beside = [labels[k] for k in {column - 1, column + 1} - series if 0 <= k < len(labels)]
        alike = [
            other for other in beside if len(other) == 1 and other.isupper() == label.isupper()
        ]
        if name == label or len(label) > 1 or all(map(survey.scalar, filter(is_word, alike))):
            found[column] = name
        elif name not in survey.given:
            raise ArgumentError(
                f"{survey.grid.path}: {survey.grid.column_name(column)} ({label}) may be the "
                f"argument {name} or a position, which is ambiguous. Head it {name} if it is the "
                f"argument, or pass {name}=VALUE if it is a position"
            )
    return found


def _before_values(
    survey: Survey, labels: Sequence[str], rows: Sequence[Record], not_names: set[int]
) -> int:
    """How many columns come before the values: any blank margin, and one of names."""
    used = (k for k in range(len(labels)) if labels[k] or any(row.cells[k] for row in rows))
    first = next(used, len(labels))
    if first >= len(labels) - 1 or first in not_names:
        return 0
    label, later = labels[first], labels[first + 1 :]
    cells = [row.cells[first] for row in rows]
    filled = [cell for cell in cells if cell]
    options = f"--names {first + 1}", "--names 0"
    doubt = f"{survey.grid.column_name(first)} may hold names"
    if NAME.fullmatch(label) or not label and all(later):
        return first + 1
    if any(map(NAME.fullmatch, later if WEEK.fullmatch(label) else later[1:])):
        return 0
    if filled and all(survey.is_text(cell) for cell in filled) and _are_labels(filled):
        if all(map(survey.legend.is_near_miss, filled)):
            raise survey.ambiguous(rows[0], f"{doubt}, and not a misspelt {filled[0]!r}", *options)
        if len(set(filled)) == 1 < len(filled) and not survey.hints.join:
            raise survey.ambiguous(rows[0], f"{doubt}, such as {filled[0]!r}", *options)
        return first + 1
    if counts_up(cells, 3) or _is_odd_one(label, later) and len(set(cells)) == len(cells):
        error = survey.ambiguous(rows[0], f"{doubt} or row numbers", *options)
        if survey.hints.transpose is None and not days_among(later):
            raise ArgumentError(f"{error}. If it numbers the positions, pass --transpose instead")
        raise error
    return 0


def _are_labels(cells: Sequence[str]) -> bool:
    return all(map(is_word, cells)) or len(days_among(cells)) == len(cells)


def _is_odd_one(label: str, later: Sequence[str]) -> bool:
    """Whether a first column's label stands apart from a series of numbered or dated ones."""
    numbered = [any(map(str.isdigit, text)) for text in (label, *later)]
    return bool(label) and not numbered[0] and all(numbered[1:])


def _filled(survey: Survey, labels: Sequence[str], first: int, rows: Sequence[Record]) -> list[int]:
    """The columns from `first` on, less the empty ones that have no heading beside others."""
    columns = list(range(first, len(labels)))
    blank = {k for k in columns if not labels[k] and not any(row.cells[k] for row in rows)}
    if any(labels):
        return [column for column in columns if column not in blank]
    full = all(row.cells[k] for row in rows for k in columns if k not in blank)
    edges = blank & {first, len(labels) - 1}
    if edges and full and len(rows) > 1 and survey.hints.header is None:
        raise ArgumentError(
            f"{survey.grid.path}: {survey.grid.column_name(min(edges))} is empty in every row, "
            "which is ambiguous. Remove it if it is a stray separator, or pass --header 0 if it "
            "is a position that may take any value"
        )
    return columns


def _refuse_unheaded(survey: Survey, labels: Sequence[str], positions: Sequence[int]) -> None:
    """Past the last heading, a column may hold remarks or totals as well as a position."""
    last = max((k for k, label in enumerate(labels) if label), default=len(labels))
    for column in positions:
        if column > last:
            raise ArgumentError(
                f"{survey.grid.path}: {survey.grid.column_name(column)} has no heading. Give it "
                f"one if it is a position, or pass {ignore_option(survey.grid, labels, column)} "
                "if it holds remarks or totals"
            )
