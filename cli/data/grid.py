"""The cells of a CSV file or of a workbook's sheet, as text: read, turned, and written back."""

from __future__ import annotations

import codecs
import os
import re
import sys
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...base.errors import ArgumentError
from ...base.files import decode, read_bytes, write_atomically
from ...base.limits import exceeded, limit
from ..output import note, print_document
from . import xlsx
from .csv import Dialect, Record, csv_text, read_records
from .xlsx.reading import Address


class Source(NamedTuple):
    """A data file. `path` is how messages call it. A workbook has no `text`."""

    path: str
    data: bytes
    text: str | None
    encoding: str = "utf-8"
    sheet: str | None = None


@dataclass(frozen=True)
class Grid:
    """`rows` are the file's `records`, unless the grid is turned.

    Then each of `rows` is a column of the file, with a cell from each record in `turned`.
    `fractions` are the cells that a workbook holds as numbers with decimals, and not as text.
    """

    source: Source
    dialect: Dialect
    records: Sequence[Record]
    rows: Sequence[Record]
    turned: Sequence[Record] = ()
    fractions: Container[Address] = ()

    @property
    def path(self) -> str:
        """With the name of the sheet, where that was given."""
        return self.source.path

    def has_decimal_point(self, row: Record, column: int) -> bool:
        """Whether a point in this cell is surely a decimal point, and never marks thousands."""
        if self.source.text is None:
            return self.address(row, column) in self.fractions
        return self.dialect.delimiter == ","

    def turn(self, records: Sequence[Record]) -> Grid:
        width = max(len(record.cells) for record in records)
        if width * len(records) > limit("values"):
            raise exceeded("values", f"the number of cells in {self.path}")
        columns = zip(*((r.cells + [""] * width)[:width] for r in records), strict=True)
        rows = [Record(k, list(cells), k) for k, cells in enumerate(columns, 1)]
        return replace(self, rows=rows, turned=records)

    # Messages speak of the file as the user sees it, whether or not the grid is turned.

    def row_name(self, row: Record) -> str:
        return f"column {letters(row.line - 1)}" if self.turned else f"line {row.line}"

    def column_name(self, column: int) -> str:
        return f"line {self.turned[column].line}" if self.turned else f"column {letters(column)}"

    def row_key(self, row: Record) -> str:
        """The number of its line, or its letter."""
        return self.row_name(row).split()[1]

    def column_key(self, column: int) -> str:
        """Its letter, or the number of its line."""
        return self.column_name(column).split()[1]

    def place(self, row: Record) -> str:
        return f"{self.path}: {self.row_name(row)}" if self.turned else f"{self.path}:{row.line}"

    def cell_place(self, row: Record, column: int, label: str = "") -> str:
        label = label and f" ({label})"
        if self.turned:
            return f"{self.path}:{self.turned[column].line}{label}: {self.row_name(row)}"
        return f"{self.path}:{row.line}: {self.column_name(column)}{label}"

    def address(self, row: Record, column: int) -> Address:
        return (self.turned[column].number, row.number) if self.turned else (row.number, column + 1)

    def check_output(self, path: str) -> None:
        """Raises ArgumentError where `write` would, so that no work is done in vain."""
        if path.lower().endswith((".xls", ".xlsb", ".xltx", ".xltm", ".ods", ".numbers")):
            raise ArgumentError(f"cannot write {path}: a sheet is written as .csv or .xlsx")
        if xlsx.is_named_workbook(path):
            width = max(len(record.cells) for record in self.records)
            xlsx.check_fits(self.source.data, self.records[-1].number, width, path)

    def write(
        self, texts: Mapping[Address, str], path: str | None, report: Sequence[xlsx.Section] = ()
    ) -> None:
        """The file with these cells changed: a workbook if `path` ends so, and otherwise CSV.

        Only a workbook has room for the report.
        """
        if path is None or path == "-":
            print_document(csv_text(self._cells(texts), self.dialect._replace(newline="\n")))
            return
        self.check_output(path)
        if not xlsx.is_named_workbook(path):
            content = self._csv(texts, path)
        elif self.source.text is None:
            content = xlsx.changed(self.source.data, self.source.sheet or "", texts, path, report)
        else:
            content = xlsx.created(self._cells(texts), path, report)
        write_atomically(path, content)

    def _cells(self, texts: Mapping[Address, str]) -> list[list[str]]:
        by_number = {record.number: list(record.cells) for record in self.records}
        for (number, column), text in texts.items():
            cells = by_number[number]
            cells += [""] * (column - len(cells))
            cells[column - 1] = text
        return [by_number.get(number, []) for number in range(1, max(by_number) + 1)]

    def _csv(self, texts: Mapping[Address, str], path: str) -> bytes:
        dialect = self.dialect
        if path.lower().endswith(".tsv"):
            dialect = dialect._replace(delimiter="\t")
        text = csv_text(self._cells(texts), dialect)
        try:
            return text.encode(dialect.encoding)
        except UnicodeError:
            return text.encode("utf-8-sig")


def letters(column: int) -> str:
    """A, B, ..., Z, AA, as a spreadsheet has them."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def file_and_sheet(path: str) -> tuple[str, str | None]:
    """The two parts of ward.xlsx:March. Any other colon, as in C:\\ward.csv, is the file's."""
    named = None if os.path.exists(path) else re.fullmatch(r"(?i)(.+\.xl[st][xm]):(.+)", path)
    return (named[1], named[2]) if named else (path, None)


def read_source(path: str, encoding: str | None = None) -> Source:
    """`path` may be - for standard input, or name a sheet, as in ward.xlsx:March."""
    path, sheet = file_and_sheet(path)
    path, data = ("<stdin>", _standard_input()) if path == "-" else (path, read_bytes(path))
    if xlsx.is_workbook(data):
        return Source(path, data, None, sheet=sheet)
    if encoding:
        try:
            return Source(path, data, decode(data.decode(encoding).encode(), path), encoding, sheet)
        except LookupError:
            raise ArgumentError(f"there is no encoding {encoding!r}. Try cp1251, say") from None
        except UnicodeError as error:
            raise ArgumentError(f"{path} is not in the encoding {encoding}: {error}") from None
    text, encoding = decode(data, path), _encoding_of(data)
    if encoding == "cp1252":
        note(f"{path} is not UTF-8, so it is read as Windows-1252. --encoding names another")
    return Source(path, data, text, encoding, sheet)


def read_grid(source: Source, delimiter: str | None = None, sheet: str | None = None) -> Grid:
    sheet = source.sheet or sheet
    if source.text is None:
        if delimiter is not None:
            raise ArgumentError(f"--delimiter is for CSV, but {source.path} is a workbook")
        sheet, records, fractions = xlsx.read_records(source.data, source.path, sheet)
        plain = all(cell.isascii() for record in records for cell in record.cells)
        dialect = Dialect(encoding="utf-8" if plain else "utf-8-sig")  # Excel needs the mark
        path = f"{source.path}:{sheet}" if source.sheet else source.path
        return Grid(
            source._replace(path=path, sheet=sheet), dialect, records, records, (), fractions
        )
    if sheet is not None:
        raise ArgumentError(f"{source.path} is not a workbook, so it has no sheet {sheet!r}")
    records, dialect = read_records(source.text, source.path, _delimiter(delimiter))
    newline = "\r\n" if b"\r" in source.data else "\n"
    dialect = dialect._replace(newline=newline, encoding=source.encoding)
    return Grid(source, dialect, records, records)


def _encoding_of(data: bytes) -> str:
    """The encoding to write in, so that the program that saved `data` opens the result."""
    if b"\0" in data:
        return "utf-16"
    if data.decode(errors="ignore").encode() != data:
        return "cp1252"
    return "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-8"


def _standard_input() -> bytes:
    data = bytearray()
    while len(data) <= limit("file_size") and (chunk := sys.stdin.buffer.read(1 << 20)):
        data += chunk
    return bytes(data)


def _delimiter(typed: str | None) -> str | None:
    delimiter = "\t" if typed in ("tab", "\\t") else typed
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ArgumentError(f"--delimiter takes one character, or the word tab, not {delimiter!r}")
    return delimiter
