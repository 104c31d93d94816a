"""Workbooks, through openpyxl: a sheet's cells as the text that a CSV file would hold."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from itertools import product
from typing import Any

from ....base.errors import ArgumentError, Error
from ....base.extras import optional
from ....base.files import normalised
from ....base.limits import exceeded, limit
from ....base.wording import meant_or_all
from ..csv import Record, trimmed
from .package import Package
from .report import REPORT

Address = tuple[int, int]  # a row and a column of the file, both from 1

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")  # of a character that XML cannot hold
_UNCALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_CELL_COST = 10  # openpyxl makes an object of each cell, so one counts as this many values


def read_records(
    data: bytes, path: str, name: str | None
) -> tuple[str, list[Record], set[Address]]:
    """The sheet's name, its rows that are not empty, all of one width, and where it has floats.

    Every cell of a merged range has its text. A formula has its stored value, or else its text.
    """
    sheet = _choose(load(data, path, data_only=True), path, name)
    texts = {address: text_of(cell.value) for address, cell in cells_of(sheet).items()}
    package = Package(data)
    # Programs that cannot calculate store 0 with each formula, and ask Excel to do it.
    missing = ("", "0", "00:00") if _UNCALCULATED.search(package.parts[package.book]) else ("",)
    if any(text in missing for text in texts.values()):
        for address, cell in cells_of(load(data, path)[sheet.title]).items():
            is_number = sheet.cell(*address).data_type in ("n", "d")
            if cell.data_type == "f" and is_number and texts[address] in missing:
                texts[address] = cell.value if isinstance(cell.value, str) else "={...}"
    texts = {address: text for address, text in texts.items() if text}
    spans = {}
    for merged in sheet.merged_cells.ranges:
        if text := texts.get((merged.min_row, merged.min_col)):
            texts |= dict.fromkeys(addresses_of(merged), text)
            spans |= dict.fromkeys(
                range(merged.min_row, merged.max_row + 1), merged.size["columns"]
            )
    numbers = sorted({row for row, _ in texts})
    width = max((column for _, column in texts), default=0)
    if len(numbers) * width > limit("values"):
        raise exceeded("values", f"the number of cells in {path}")
    records = []
    for number in numbers:
        cells = [texts.get((number, column), "") for column in range(1, width + 1)]
        banner = spans[number] if 1 < sum(map(bool, cells)) == spans.get(number) else 0
        records.append(Record(number, cells, number, banner))
    floats = {address for address, cell in cells_of(sheet).items() if type(cell.value) is float}
    return sheet.title, records, floats


def openpyxl_for(path: str) -> Any:
    return optional("openpyxl", "xlsx", f"the workbook {path}")


def load(data: bytes, path: str, **settings: bool) -> Any:
    openpyxl = openpyxl_for(path)
    try:
        _check_readable(data, path)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it lacks
            return openpyxl.load_workbook(io.BytesIO(data), **settings)
    except (Error, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever zip and XML readers raise
        cause = str(error).partition("\n")[0][:200]
        raise ArgumentError(
            f"{path} cannot be read as a workbook ({cause}). Save it again as .xlsx or CSV"
        ) from None


def _check_readable(data: bytes, path: str) -> None:
    """A small file can unpack to a huge one, or merge a billion cells.

    In a strict workbook, openpyxl would find no sheet.
    """
    bounds = openpyxl_for(path).utils.range_boundaries
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limit("file_size"):
            raise exceeded("file_size", f"the unpacked size of {path}")
    package = Package(data)
    if _STRICT in package.parts[package.book]:
        raise ArgumentError(
            f"{path} is a Strict Open XML workbook, which cannot be read. In Excel, save it as an "
            "Excel Workbook"
        )
    ranges = [cells for part in package.parts.values() for cells in _MERGED.findall(part)]
    corners = (bounds(cells.decode()) for cells in ranges)
    merged = sum(abs((right - left + 1) * (low - top + 1)) for left, top, right, low in corners)
    if merged * _CELL_COST > limit("values"):
        raise exceeded("values", f"the size of the merged cells in {path}")


def _choose(book: Any, path: str, name: str | None) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if name is not None:
        known = {str(number): sheet for number, sheet in enumerate(sheets.values(), 1)}
        known |= {title.strip().casefold(): sheet for title, sheet in sheets.items()}
        if name.strip().casefold() not in known:
            raise ArgumentError(f"{path} has no sheet {name!r}. {meant_or_all(name, sheets)}")
        return known[name.strip().casefold()]
    filled = [sheet for sheet in sheets.values() if _width(sheet) and sheet.title != REPORT]
    filled = [sheet for sheet in filled if sheet.sheet_state == "visible"] or filled
    filled = [sheet for sheet in filled if _width(sheet) > 1] or filled  # one column is notes
    if not filled:
        raise ArgumentError(f"{path} has no row of values")
    if len(filled) > 1:
        titles = ", ".join(repr(sheet.title) for sheet in filled)
        raise ArgumentError(
            f"{path} has several sheets: {titles}. Name one, as in "
            f"{f'{path}:{filled[0].title}'!r}, or for --data with --sheet"
        )
    return filled[0]


def _width(sheet: Any) -> int:
    return len({column for (_, column), cell in cells_of(sheet).items() if cell.value is not None})


def cells_of(sheet: Any) -> dict[Address, Any]:
    """Those that the file holds. `iter_rows` would make all up to the furthest formatted one."""
    return sheet._cells


def addresses_of(merged: Any) -> Iterable[Address]:
    rows = range(merged.min_row, merged.max_row + 1)
    return product(rows, range(merged.min_col, merged.max_col + 1))


def text_of(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case float():
            return format(value, ".15g")  # the digits that a spreadsheet keeps
        case datetime.datetime():
            return value.isoformat(" ", "minutes").removesuffix(" 00:00")
        case datetime.time():
            return value.isoformat("minutes")
    text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), str(value))
    return trimmed(normalised(text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")))
