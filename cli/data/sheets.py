"""A CSV file as a spreadsheet writes it: telling the title, the header and the names from data."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...base.wording import did_you_mean, plural
from .cells import read_cell
from .csv import Record

_NAME_WORDS = re.compile(
    r"#|(.*\W)?(names?|id|no|nr|number|index|row|nurses?|staff|employee|person|worker|who|sequence)\.?",
    re.IGNORECASE,
)
_ASIDES = re.compile(r"(total|sum|count|hour|remark|note|comment)s?(\W.*)?", re.IGNORECASE)
_HEADER = ("--header 1", "--header 0")
_TOTALS = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)


@dataclass(frozen=True)
class Hints:
    """What the user has said of a file's layout. None leaves it to be worked out."""

    skip: int | None = None
    header: int | None = None
    names: int | None = None
    ignore: Sequence[str] = ()


class Sheet(NamedTuple):
    """`names` and `columns` are where the names and the values are. `notes` says what is neither.

    Every row is as wide as `labels`.
    """

    labels: list[str]
    names: list[int]
    columns: list[int]
    rows: list[Record]
    notes: list[str]


def column_name(column: int) -> str:
    """A, B, ..., Z, AA, as a spreadsheet has them."""
    return (column_name(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _is_word(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def _counts_up(cells: Sequence[str], least: int) -> bool:
    """Whether the cells number something: from 0 or 1, or for longer from anywhere."""
    if len(cells) < least or not all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in cells):
        return False
    numbers = list(map(int, cells))
    return all(b == a + 1 for a, b in pairwise(numbers)) and (numbers[0] <= 1 or len(cells) > 4)


class SheetReader:
    """`enum` names the values of the cells. A column may be headed by one of `scalars`."""

    def __init__(
        self, path: str, enum: Enum | None, scalars: Collection[str], hints: Hints
    ) -> None:
        self.path, self.enum, self.hints = path, enum, hints
        self.scalars = {name.casefold() for name in scalars}
        self.notes: list[str] = []
        self.ignored: set[str] = set()

    def read(self, records: Sequence[Record]) -> Sheet:
        rows = [row for row in records if row.line > (self.hints.skip or 0)]
        rows = [row for row in rows if any(row.cells)] or rows[:1]
        headers = self._take_headers(rows)
        self._drop_asides(rows)
        if not rows:
            raise self._no_values(headers)
        width = self._width(headers, rows)
        rows = [Record(line, (cells + [""] * width)[:width]) for line, cells in rows]
        labels = [
            " ".join(row.cells[k] for row in headers if k < len(row.cells)).strip()
            for k in range(width)
        ]
        names, columns = self._names_and_values(labels, rows)
        for name in self.hints.ignore:
            if name.casefold() not in self.ignored:
                raise ArgumentError(f"{self.path} has no column of values or row named {name!r}")
        self._refuse_totals(labels, columns, rows)
        self.notes += [f"column {column_name(column)} has names" for column in names]
        return Sheet(labels, names, columns, rows, self.notes)

    def _take_headers(self, rows: list[Record]) -> list[Record]:
        """Remove the titles and the headers from the top of `rows`, and return the headers."""
        if self.hints.skip is None:
            self._take(rows, self._is_title, "a title")
        if self.hints.header is not None:
            return self._take(rows, lambda _: True, "a header", most=self.hints.header)
        first = self._take(rows, self._is_header, "a header", most=1)
        return first + self._take(rows, self._is_subheader, "a header") if first else []

    def _drop_asides(self, rows: list[Record]) -> None:
        """Remove the rows that the user ignores, and a last row of totals."""
        for row in [row for row in rows if self._ignores(row.cells[0])]:
            rows.remove(row)
            self.notes.append(f"line {row.line} is left out")
        if len(rows) > 1 and _TOTALS.fullmatch(last := rows[-1].cells[0]) and self._fault(last):
            self.notes.append(f"line {rows.pop().line} holds totals")

    def _no_values(self, headers: list[Record]) -> ArgumentError:
        read = f" ({', '.join(self.notes)})" if self.notes else ""
        doubtful = headers and not _NAME_WORDS.fullmatch(headers[-1].cells[0])
        hint = self._first_fault(headers[-1]) if doubtful else ""
        return ArgumentError(f"{self.path} has no row of values{read}. {hint}".strip(". "))

    def _names_and_values(
        self, labels: list[str], rows: list[Record]
    ) -> tuple[list[int], list[int]]:
        """The columns of names, and those of values."""
        first = self._name_columns(labels, rows) if self.hints.names is None else self.hints.names
        names = [k for k in range(min(first, len(labels))) if any(row.cells[k] for row in rows)]
        columns = []
        for column in self._columns(labels, first, rows):
            label = "" if labels[column].casefold() in self.scalars else labels[column]
            ignored = self._ignores(labels[column], column_name(column))
            if self.hints.names is None and _NAME_WORDS.fullmatch(label) and not ignored:
                names.append(column)
            elif ignored or _ASIDES.fullmatch(label):
                heading = labels[column] and f" ({labels[column]})"
                self.notes.append(f"column {column_name(column)}{heading} is left out")
            else:
                columns.append(column)
        return names, columns

    def _ignores(self, *names: str) -> bool:
        met = {*map(str.casefold, names)} & {*map(str.casefold, self.hints.ignore)}
        self.ignored |= met
        return bool(met)

    def _refuse_totals(self, labels: list[str], columns: list[int], rows: list[Record]) -> None:
        """Beside an enum's names, a row or a column of nothing but numbers is seldom shifts."""
        positions = [k for k in columns if labels[k].casefold() not in self.scalars]
        cells = [(row, k) for row in rows for k in positions if row.cells[k]]
        spelt = [(row.line, k) for row, k in cells if not row.cells[k].isdigit()]
        if not self.enum or not spelt:
            return
        spelt_lines, spelt_columns = map(set, zip(*spelt, strict=True))
        for row, column in cells:
            if row.line not in spelt_lines:
                what, name = f"line {row.line}", row.cells[0]
            elif column not in spelt_columns and labels[column]:
                what, name = f"column {column_name(column)}", labels[column]
            else:
                continue
            raise ArgumentError(
                f"{self.path}: {what} has only numbers, beside names, which is ambiguous. Pass "
                f"--ignore {shlex.quote(name)} if they are totals or the like, or write names"
            )

    def _take(
        self, rows: list[Record], test: Callable[[list[Record]], bool], what: str, most: int = 20
    ) -> list[Record]:
        taken = []
        while rows and len(taken) < most and test(rows):
            taken.append(rows.pop(0))
            self.notes.append(f"line {taken[-1].line} is {what}")
        return taken

    def _fault(self, cell: str) -> str:
        try:
            read_cell(cell, self.enum)
        except ArgumentError as error:
            return str(error)
        return ""

    def _first_fault(self, row: Record) -> str:
        return next(filter(None, map(self._fault, row.cells[1:] or row.cells)), "")

    def _ambiguous(self, row: Record, doubt: str, yes: str, no: str) -> ArgumentError:
        return ArgumentError(
            f"{self.path}:{row.line}: {doubt}, which is ambiguous. Pass {yes} if so, or {no} if not"
        )

    def _is_title(self, rows: list[Record]) -> bool:
        """One cell of text above a wider table, or a line of text narrower than the table."""
        filled = [cell for cell in rows[0].cells if cell]
        if len(rows) < 2 or not all(map(self._fault, filled)) or not _is_word(filled[0]):
            return False
        if len(filled) == 1:
            return any(len(row.cells) > 1 for row in rows[1:]) and not self._near_miss(filled[0])
        width = len(rows[-1].cells)
        used = max(k for k, cell in enumerate(rows[0].cells) if cell) + 1
        return filled[0].startswith("#") or used < width - 1 and self._is_header(rows[1:], False)

    def _near_miss(self, cell: str) -> bool:
        return self.enum is not None and bool(did_you_mean(cell, self.enum.members))

    def _is_header(self, rows: list[Record], ask: bool = True) -> bool:
        first, *others = rows
        corner, *rest = first.cells
        labels = [cell for cell in rest if cell]
        if any(cell.casefold() in self.scalars for cell in first.cells):
            return True
        if _NAME_WORDS.fullmatch(corner) and self._fault(corner):
            # "Name" heads a column, but "Head nurse" may be a person.
            unknown = sum(map(bool, map(self._fault, labels)))
            if 2 * unknown >= len(labels) or _counts_up(labels, 1):
                return True
            if ask and not any(map(_is_word, labels)):
                raise self._ambiguous(first, "this row may be a header", *_HEADER)
            return False
        if not rest:
            return bool(others and self._fault(corner)) and not self._near_miss(corner)
        if labels and all(map(self._fault, labels)):
            # A row of one unknown shift throughout is a mistake in the data.
            return len(set(labels)) > 1 or bool(self._fault(corner)) and len(labels) == 1
        numbers = labels if self._fault(corner) or not corner else [corner, *labels]
        if not others or not _counts_up(numbers, 2):
            return False
        named = all(self._fault(row.cells[0]) for row in others)
        spelt = all(_is_word(cell) for row in others for cell in row.cells if cell)
        if spelt or any(map(self._fault, numbers)) or not corner and named:
            return True
        if ask and len(numbers) > 2:
            raise self._ambiguous(first, "this row may number the columns", *_HEADER)
        return False

    def _is_subheader(self, rows: list[Record]) -> bool:
        """Dates under weekdays, say. Unlike a person's row, it has no name of its own."""
        corner, *rest = rows[0].cells
        if len(rows) < 2 or corner and not _NAME_WORDS.fullmatch(corner):
            return False
        labels = [cell for cell in rest if cell]
        return len(set(labels)) > 1 and (all(map(self._fault, labels)) or _counts_up(labels, 3))

    def _width(self, headers: Sequence[Record], rows: Sequence[Record]) -> int:
        """The width of the table. Only empty cells may stick out, and no row may fall short."""
        model = headers[-1] if headers else rows[0]
        width = len(model.cells)
        if headers:
            width = max(k for row in headers for k, cell in enumerate(row.cells) if cell) + 1
        for row in rows:
            if len(row.cells) < width or any(row.cells[width:]):
                raise ArgumentError(
                    f"{self.path}:{row.line}: this row has {plural(len(row.cells), 'cell')}, but "
                    f"line {model.line} has {width}. Give every row a cell per column, empty or not"
                )
        return width

    def _name_columns(self, labels: Sequence[str], rows: Sequence[Record]) -> int:
        """How many columns come before the values: any blank margin, and one of names."""
        used = (k for k in range(len(labels)) if labels[k] or any(row.cells[k] for row in rows))
        first = next(used, len(labels))
        if first >= len(labels) - 1 or labels[first].casefold() in self.scalars:
            return 0
        label, later = labels[first], labels[first + 1 :]
        cells = [row.cells[first] for row in rows]
        filled = [cell for cell in cells if cell]
        options = f"--names {first + 1}", "--names 0"
        doubt = f"column {column_name(first)} may hold names"
        if _NAME_WORDS.fullmatch(label) or not label and all(later):
            return first + 1
        if any(map(_NAME_WORDS.fullmatch, later[1:])):
            return 0
        if filled and all(_is_word(cell) and self._fault(cell) for cell in filled):
            if all(map(self._near_miss, filled)) or len(set(filled)) == 1 < len(filled):
                raise self._ambiguous(rows[0], f"{doubt}, such as {filled[0]!r}", *options)
            return first + 1
        if _counts_up(cells, 3) or _is_odd_one(label, later) and len(set(cells)) == len(cells):
            raise self._ambiguous(rows[0], f"{doubt} or row numbers", *options)
        return 0

    def _columns(self, labels: Sequence[str], names: int, rows: Sequence[Record]) -> list[int]:
        columns = list(range(names, len(labels)))
        blank = {k for k in columns if not labels[k] and not any(row.cells[k] for row in rows)}
        if any(labels):
            return [column for column in columns if column not in blank]
        full = all(row.cells[k] for row in rows for k in columns if k not in blank)
        edges = blank & {names, len(labels) - 1}
        if edges and full and len(rows) > 1 and self.hints.header is None:
            raise ArgumentError(
                f"{self.path}: column {column_name(min(edges))} is empty in every row, which is "
                "ambiguous. Remove it if it is a stray separator, or pass --header 0 if it is a "
                "position that may take any value"
            )
        return columns


def _is_odd_one(label: str, later: Sequence[str]) -> bool:
    """Whether a first column's label stands apart from a series of numbered or dated ones."""
    numbered = [any(map(str.isdigit, text)) for text in (label, *later)]
    return bool(label) and not numbered[0] and all(numbered[1:])
