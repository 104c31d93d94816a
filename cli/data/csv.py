"""The cells of a CSV file, whichever separator it uses, and the text that holds them again."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit

_DELIMITERS = "\t;,"
_SAMPLE = 200  # rows that decide on the separator
_FORMULA = re.compile(r"[=@]|[-+](?![0-9]*([.,][0-9]+)?\Z)")  # a number or a lone sign is none


class Record(NamedTuple):
    """`number` is the row's in a spreadsheet, from 1. It is `line` unless a cell has a line break.

    Where all that is filled is one merged cell, `banner` is the number of its columns.
    """

    line: int
    cells: list[str]
    number: int
    banner: int = 0


class Dialect(NamedTuple):
    """How a file was saved. `declared` is whether it begins with a line such as `sep=;`."""

    delimiter: str = ","
    declared: bool = False
    newline: str = "\n"
    encoding: str = "utf-8"


def read_records(
    text: str, path: str, delimiter: str | None = None
) -> tuple[list[Record], Dialect]:
    """The rows that are not blank lines, with their cells trimmed. `text` is from `decode`."""
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    delimiter = delimiter or _guess_delimiter(text, path)
    if text.count(delimiter) + text.count("\n") > limit("values"):
        raise exceeded("values", f"the number of cells in {path}")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    records, line = [], 1
    try:
        for number, cells in enumerate(reader, 0 if declared else 1):
            if len(cells) > 1 or "".join(cells).strip():
                records.append(Record(line, [trimmed(cell) for cell in cells], number))
            if reader.line_num > line and any(map(_swallowed_rows(delimiter).search, cells)):
                raise ArgumentError(f"{path}:{line}: a quotation mark here is never closed")
            line = reader.line_num + 1
    except csv.Error as error:
        raise ArgumentError(f"{path}:{line}: this is not CSV: {error}") from None
    return records, Dialect(delimiter, bool(declared))


def csv_text(rows: Iterable[Sequence[str]], dialect: Dialect) -> str:
    """No cell of it is a formula to a spreadsheet."""
    text = io.StringIO(newline="")
    if dialect.declared:
        text.write(f"sep={dialect.delimiter}{dialect.newline}")
    writer = csv.writer(text, delimiter=dialect.delimiter, lineterminator=dialect.newline)
    writer.writerows([f"'{c}" if _FORMULA.match(c) else c for c in row] for row in rows)
    return text.getvalue()


def _swallowed_rows(delimiter: str) -> re.Pattern[str]:
    """A cell may hold a line break, but hardly one with separators before and after it."""
    mark = re.escape(delimiter)
    return re.compile(rf"{mark}[^\r\n{mark}]*[\r\n]+[^\r\n{mark}]*{mark}")


def trimmed(cell: str) -> str:
    """Without spaces, or the marks that make a spreadsheet keep a cell as text."""
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    return cell[1:] if re.fullmatch(r"'([0-9]+|[-+=@].*)", cell, re.DOTALL) else cell


def _guess_delimiter(text: str, path: str) -> str:
    """The separator that cuts the most rows into the same number of cells.

    Commas lose a tie: inside cells they need no quotes, while semicolons there would be unusual.
    """
    scores = {}
    for delimiter in _DELIMITERS:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        try:
            widths = Counter(len(row) for row in islice(rows, _SAMPLE) if len(row) > 1)
        except csv.Error:
            continue
        if widths:
            scores[delimiter] = max((count, width) for width, count in widths.items())
    best = max(scores, key=lambda delimiter: scores[delimiter][0], default=",")
    for rival, (count, width) in scores.items():
        if count == scores[best][0] and width > scores[best][1] and best != "\t":
            raise ArgumentError(
                f"{path} is ambiguous, as both '{best}' and '{rival}' cut it into equal rows. "
                f"Say which separates the cells with --delimiter '{best}' or --delimiter '{rival}'"
            )
    return best
