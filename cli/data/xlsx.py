"""Workbooks, through openpyxl: a sheet's cells as the text that a CSV file would hold."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from ...base.errors import ArgumentError, Error
from ...base.extras import optional
from ...base.files import normalised
from ...base.limits import exceeded, limit
from ...base.wording import meant_or_all
from .csv import Record, trimmed

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")  # XML cannot hold them
_CELL_COST = 10  # openpyxl makes an object of each cell, so one counts as this many values


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/" in data


def is_named_workbook(path: str) -> bool:
    return path.lower().endswith((".xlsx", ".xlsm"))


def read_records(data: bytes, path: str, name: str | None) -> tuple[str, list[Record]]:
    """The sheet's name, and its rows that are not empty, all of one width.

    Every cell of a merged range has its text. A formula has its stored value, or else its text.
    """
    sheet = _choose(_load(data, path, data_only=True), path, name)
    texts = {address: _text(cell.value) for address, cell in _cells(sheet).items()}
    if not all(texts.values()):
        for address, cell in _cells(_load(data, path)[sheet.title]).items():
            stored = sheet.cell(*address)
            if cell.data_type == "f" and stored.value is None and stored.data_type == "n":
                texts[address] = cell.value if isinstance(cell.value, str) else "={...}"
    texts = {address: text for address, text in texts.items() if text}
    spans = {}
    for merged in sheet.merged_cells.ranges:
        if text := texts.get((merged.min_row, merged.min_col)):
            texts |= dict.fromkeys(_addresses(merged), text)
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
        banner = 1 < sum(map(bool, cells)) == spans.get(number)
        records.append(Record(number, cells, number, banner))
    return sheet.title, records


def changed(
    data: bytes, name: str | None, texts: Mapping[tuple[int, int], str], path: str
) -> bytes:
    """The workbook with these texts in one sheet. A merged range is split if they differ in it."""
    book = _load(data, path, rich_text=True, keep_vba=_has_macros(data, path))
    sheet = book[name]
    inner = set()
    for merged in list(sheet.merged_cells.ranges):
        first, *others = _addresses(merged)
        if len({texts.get(address) for address in (first, *others)}) == 1:
            inner.update(others)
            continue
        sheet.unmerge_cells(merged.coord)
        for address in others:
            _put(sheet.cell(*address), _text(sheet.cell(*first).value))
    for address, text in texts.items():
        if address not in inner and _text((cell := sheet.cell(*address)).value) != text:
            _put(cell, text)
    return _saved(book)


def created(rows: Iterable[Sequence[str]], path: str) -> bytes:
    _has_macros(b"", path)
    book = _openpyxl(path).Workbook()
    for number, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            if text:
                _put(book.active.cell(number, column), text)
    return _saved(book)


def _has_macros(data: bytes, path: str) -> bool:
    """Whether `path` is to keep the macros in `data`. Excel refuses a file that is misnamed."""
    wanted = path.lower().endswith(".xlsm")
    if wanted and b"vbaProject" not in data:
        raise ArgumentError(f"cannot write {path}: there are no macros to keep, so name it .xlsx")
    return wanted


def _put(cell: Any, text: str) -> None:
    if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", text):  # a spreadsheet rounds longer numbers
        cell.value = int(text)
        if cell.is_date:
            cell.number_format = "General"
    else:
        cell.value = _CONTROLS.sub(" ", text) or None
        if text:
            cell.data_type = "s"  # openpyxl takes text that begins with = for a formula


def _saved(book: Any) -> bytes:
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _openpyxl(path: str) -> Any:
    return optional("openpyxl", "xlsx", f"the workbook {path}")


def _load(data: bytes, path: str, **settings: bool) -> Any:
    openpyxl = _openpyxl(path)
    try:
        _check_size(data, path)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it lacks
            return openpyxl.load_workbook(io.BytesIO(data), **settings)
    except (Error, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever zip and XML readers raise
        cause = str(error).partition("\n")[0][:200]
        raise ArgumentError(
            f"{path} cannot be read as a workbook ({cause}). Save it again as .xlsx or CSV"
        ) from None


def _check_size(data: bytes, path: str) -> None:
    """A small file can unpack to a huge one, or merge a billion cells."""
    bounds = _openpyxl(path).utils.range_boundaries
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limit("file_size"):
            raise exceeded("file_size", f"the unpacked size of {path}")
        ranges = [r for name in archive.namelist() for r in _MERGED.findall(archive.read(name))]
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
    filled = [sheet for sheet in sheets.values() if _width(sheet)]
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
    return len({column for (_, column), cell in _cells(sheet).items() if cell.value is not None})


def _cells(sheet: Any) -> dict[tuple[int, int], Any]:
    """Those that the file holds. `iter_rows` would make all up to the furthest formatted one."""
    return sheet._cells


def _addresses(merged: Any) -> Iterable[tuple[int, int]]:
    rows = range(merged.min_row, merged.max_row + 1)
    return product(rows, range(merged.min_col, merged.max_col + 1))


def _text(value: object) -> str:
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
    return trimmed(normalised(str(value)))
