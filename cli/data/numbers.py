"""A table of numbers by position and value, such as costs or a demand, from CSV or a workbook."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import normalize

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...base.wording import plural, quoted
from ..output import at, note
from .cells import Legend
from .csv import Record
from .grid import Grid, read_grid, read_source
from .layout import Hints, Survey
from .layout.columns import table_width
from .layout.top import below_titles
from .layout.words import ASIDE, DAY, NAME, TOTALS, WEEK, counts_up, is_word

_NUMBER = re.compile(r"[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|inf|infinity)")
_THOUSANDS = re.compile(
    r"[+-]?[0-9]{1,3}([ '’]|[.,](?=.*[.,]))[0-9]{3}(\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?"
)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


class _Table(NamedTuple):
    """Each of `rows` is a position, and `values` gives the value of each column that has one."""

    grid: Grid
    rows: list[Record]
    values: dict[int, int]


def read_numbers(
    path: str,
    length: int,
    enum: Enum | None = None,
    *,
    missing: float = 0,
    codes: Sequence[str] = (),
    encoding: str | None = None,
) -> list[list[float]]:
    """A list for each of `length` positions, whose item j is the number for value j.

    Headings name the values, across the top or down the side. Without any, a row is a position
    and column j is value j. An empty cell and a value that has no heading get `missing`. Whole
    numbers are ints. `path` may name a sheet, as in ward.xlsx:Demand.
    """
    grid = read_grid(read_source(path, encoding))
    survey = Survey(grid, Legend(enum, codes), Hints())
    table = _find_table(survey, length)
    width = len(enum.members) if enum else max(table.values.values()) + 1
    if min(table.values.values()) < 0:
        raise ArgumentError(f"{grid.path}: the values that head a table of numbers begin at 0")
    if length * width > limit("values"):
        raise exceeded("values", f"the size of the table in {grid.path}")
    numbers = [[missing] * width for _ in table.rows]
    for row, found in zip(table.rows, numbers, strict=True):
        for column, value in table.values.items():
            if row.cells[column]:
                with at(table.grid.cell_place(row, column)):
                    found[value] = _number(row.cells[column], grid.dialect.delimiter)
    way = "across" if table.grid.turned else "down"
    size = f"{plural(length, 'position')} {way}, for {plural(len(table.values), 'value')}"
    note("; ".join([f"{grid.path}: {size}", *survey.notes]))
    return numbers


def _find_table(survey: Survey, length: int) -> _Table:
    grid, rows = survey.grid, below_titles(survey)
    if not rows:
        raise ArgumentError(f"{grid.path} has no row of numbers")
    width = table_width(survey, rows[:1], rows[1:] or rows)
    rows = [row._replace(cells=(row.cells + [""] * width)[:width]) for row in rows]
    turned = grid.turn(rows)
    ways = [(grid, rows), (turned, [row for row in turned.rows if any(row.cells)])]
    ways = [(way, [row for row in lines if not _is_aside(row)]) for way, lines in ways]
    # Names settle which way the table runs, whereas numbers may head it or be part of it.
    for way, lines in ways:
        if lines and any(map(survey.legend.is_name, lines[0].cells[1:] or lines[0].cells)):
            return _sized(_headed(survey.legend, way, lines), length)
    for way, lines in ways:
        if len(lines) == length + 1 and _numbers_head(survey.legend, lines[0]):
            return _headed(survey.legend, way, lines)
    return _sized(_bare(survey.legend, *ways[0]), length)


def _is_aside(row: Record) -> bool:
    first = next(filter(None, row.cells), "")
    return bool(TOTALS.fullmatch(first) or ASIDE.fullmatch(first) and "hour" not in first.lower())


def _numbers_head(legend: Legend, row: Record) -> bool:
    corner, *rest = row.cells
    if any(map(legend.fault, rest)) or not all(rest):
        return False
    if not corner or legend.fault(corner):
        return bool(rest) and len(set(rest)) == len(rest)
    return counts_up(row.cells, 2)


def _headed(legend: Legend, grid: Grid, lines: list[Record]) -> _Table:
    """The first row names values, except in columns that label the positions."""
    header, *rows = lines
    values: dict[int, int] = {}
    for column, heading in enumerate(header.cells):
        cells = [row.cells[column] for row in rows if row.cells[column]]
        if ASIDE.fullmatch(heading) or _labels_positions(legend, header, column, cells):
            continue
        with at(grid.cell_place(header, column)):
            meant = legend.read(heading)
            if not heading or meant.size != 1 or meant.min in values.values():
                raise ArgumentError("each heading must name one value, and no two the same")
        values[column] = meant.min
    if not values:
        raise ArgumentError(f"{grid.path} has no numbers under its headings")
    return _Table(grid, rows, values)


def _labels_positions(legend: Legend, header: Record, column: int, cells: list[str]) -> bool:
    """Whether a column has days or the like, or nothing, rather than one value's numbers."""
    heading = header.cells[column]
    no_numbers = not any(map(_is_number, cells))
    if heading and not legend.fault(heading):
        # "Day" may be a shift, or stand above Monday. If it comes twice, it may number the days.
        twice = heading.casefold() in map(str.casefold, header.cells[column + 1 :])
        days = no_numbers and cells or twice and counts_up(cells, 1)
        return bool(DAY.fullmatch(heading) and days)
    titled = not heading or any(words.fullmatch(heading) for words in (NAME, DAY, WEEK))
    return no_numbers or column == 0 and (titled or counts_up(cells, 1))


def _bare(legend: Legend, grid: Grid, rows: list[Record]) -> _Table:
    """No heading names a value, but the first column may label the positions."""
    if not rows:
        raise ArgumentError(f"{grid.path} has no row of numbers")
    for column, cell in enumerate(rows[0].cells[1:], 1):
        if is_word(cell) and not _is_number(cell):
            raise ArgumentError(f"{grid.cell_place(rows[0], column)}: {legend.fault(cell)}")
    first = 0 if any(_is_number(row.cells[0]) for row in rows) else 1
    count = len(rows[0].cells) - first
    if not count or legend.enum and count != len(legend.enum.members):
        needed = f"each of {', '.join(legend.enum.members)}" if legend.enum else "each value"
        raise ArgumentError(
            f"{grid.path} has {plural(count, 'column')} of numbers. It needs one for {needed}, "
            "or headings that name the values"
        )
    return _Table(grid, rows, {first + value: value for value in range(count)})


def _sized(table: _Table, length: int) -> _Table:
    if len(table.rows) != length:
        found = plural(len(table.rows), "column" if table.grid.turned else "row")
        raise ArgumentError(
            f"{table.grid.path} has {found} of numbers, but needs one for each of "
            f"{plural(length, 'position')}"
        )
    return table


def _plain(text: str) -> str:
    """With a decimal point, and without the marks of thousands that can be nothing else."""
    text = normalize("NFKC", text).lower().replace("\u2212", "-").replace("∞", "inf")
    if len(text) < 40 and (grouped := _THOUSANDS.fullmatch(text)):
        text = text.replace(grouped[1], "")
    return text.replace(",", ".")


def _is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(_plain(text)))


def _number(text: str, delimiter: str) -> float:
    """Where commas separate the cells, a point is a decimal point. Elsewhere it may not be."""
    if (grouped := _GROUPED.fullmatch(text)) and (grouped[1] == "," or delimiter == ";"):
        raise ArgumentError(
            f"{text} is ambiguous, as it may have thousands or decimals. Write "
            f"{text.replace(grouped[1], '')} or {text}0"
        )
    if not _is_number(text) or len(text) > 40:
        raise ArgumentError(f"{quoted(text)} is not a number")
    number = float(plain := _plain(text))
    if plain.lstrip("+-").isdigit():
        return int(plain)
    return int(number) if math.isfinite(number) and number.is_integer() else number
