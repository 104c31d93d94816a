"""A workbook with some cells changed, or a new one."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from ....base.errors import ArgumentError
from ...output import note
from .formulas import stale_formulas
from .package import CONTENT, Package, add, children, descendants, put, set_text
from .reading import Address, addresses_of, cells_of, load, openpyxl_for, text_of
from .report import Section, add_report

_ROWS, _COLUMNS = 1_048_576, 16_384
_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}")  # a spreadsheet rounds longer ones
_WITH_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


def is_named_workbook(path: str) -> bool:
    return path.lower().endswith((".xlsx", ".xlsm"))


def check_fits(data: bytes, rows: int, columns: int, path: str) -> None:
    """Refuse a workbook that Excel would not open. `data` is the file that it is made from."""
    openpyxl_for(path)
    if path.lower().endswith(".xlsm") and b"vbaProject" not in data:
        raise ArgumentError(f"cannot write {path}: there are no macros to keep, so name it .xlsx")
    if rows > _ROWS or columns > _COLUMNS:
        raise ArgumentError(
            f"cannot write {path}: a workbook holds {_ROWS:,} rows of {_COLUMNS:,} columns, and "
            f"this table has {rows:,} of {columns:,}. Name it .csv"
        )


def created(rows: Sequence[Sequence[str]], path: str, report: Sequence[Section]) -> bytes:
    book, stream = openpyxl_for(path).Workbook(), io.BytesIO()
    book.save(stream)
    texts = {
        (number, column): text
        for number, row in enumerate(rows, 1)
        for column, text in enumerate(row, 1)
        if text
    }
    return changed(stream.getvalue(), book.active.title, texts, path, report)


def changed(
    data: bytes, title: str, texts: Mapping[Address, str], path: str, report: Sequence[Section]
) -> bytes:
    """The workbook with these texts in one sheet. A merged range is split if they differ in it."""
    book, package = load(data, path), Package(data)
    sheet = _SheetPart(package.root(package.sheets()[title]), book[title], path)
    written = sheet.write(texts)
    _forget_results(package, book, stale_formulas(book, title, written), path)
    package.drop("calcChain")  # it may list a formula that is gone, and Excel makes it anew
    macros = path.lower().endswith(".xlsm")
    if not macros and package.drop("vbaProject"):
        note(f"{path} is written without the macros. To keep them, name it .xlsm")
    package.declare(package.book, _WITH_MACROS if macros else f"{CONTENT}.sheet.main+xml")
    if report:
        add_report(package, report)
    return package.saved()


class _SheetPart:
    """The XML of a sheet, beside the sheet as openpyxl has read it."""

    def __init__(self, root: Any, sheet: Any, path: str) -> None:
        self._root, self._sheet, self._path = root, sheet, path
        self._data = children(root, "sheetData")[0]
        self._rows: dict[int, Any] = {}
        self.cells: dict[Address, Any] = {}
        self._utils = openpyxl_for(path).utils
        number = 0
        for row in children(self._data, "row"):
            # A row or a cell without an address follows the one before.
            number, column = int(float(row.getAttribute("r") or number + 1)), 0
            row.setAttribute("r", str(number))
            self._rows[number] = row
            for cell in children(row, "c"):
                name = cell.getAttribute("r")
                column = self._utils.coordinate_to_tuple(name)[1] if name else column + 1
                cell.setAttribute("r", self._name((number, column)))
                self.cells[number, column] = cell

    def _name(self, address: Address) -> str:
        return f"{self._utils.get_column_letter(address[1])}{address[0]}"

    def write(self, texts: Mapping[Address, str]) -> list[Address]:
        """Gives the cells that changed. The others keep their rich text."""
        texts, old = self._unmerged(texts), cells_of(self._sheet)
        new = [
            a for a, text in texts.items() if text != (text_of(old[a].value) if a in old else "")
        ]
        self._free_formulas(new)
        is_date_format = openpyxl_for(self._path).styles.is_date_format
        for address in new:
            text = texts[address]
            cell = self.cells.get(address) or self._new_cell(address)
            shows_dates = address in old and is_date_format(old[address].number_format)
            put(cell, int(text) if _NUMBER.fullmatch(text) and not shows_dates else text)
        self._put_in_order()
        return new

    def _unmerged(self, texts: Mapping[Address, str]) -> dict[Address, str]:
        """The texts of single cells, once the ranges in which they differ are split."""
        single, split = dict(texts), set()
        for merged in self._sheet.merged_cells.ranges:
            first, *others = addresses_of(merged)
            if len({texts.get(address) for address in (first, *others)}) == 1:
                for address in others:
                    single.pop(address, None)
            else:
                split.add(merged.coord)
                single = dict.fromkeys(others, text_of(self._sheet.cell(*first).value)) | single
        for listing in children(self._root, "mergeCells"):
            for merged in children(listing, "mergeCell"):
                if merged.getAttribute("ref") in split:
                    listing.removeChild(merged)
            listing.setAttribute("count", str(len(children(listing, "mergeCell"))))
            if not children(listing, "mergeCell"):
                self._root.removeChild(listing)
        return single

    def _free_formulas(self, overwritten: Sequence[Address]) -> None:
        """A formula may be stored once for a range, in a cell that is about to be overwritten."""
        formulas = {a: f for a, cell in self.cells.items() for f in children(cell, "f")}
        lost = {formulas[a].getAttribute("si") for a in overwritten if a in formulas} - {""}
        for address, formula in formulas.items():
            if formula.getAttribute("si") in lost:
                set_text(formula, self._sheet.cell(*address).value[1:])
                for name in filter(formula.hasAttribute, ("t", "si", "ref")):
                    formula.removeAttribute(name)
            elif formula.getAttribute("t") == "array":
                area = formula.getAttribute("ref")
                left, top, right, low = self._utils.range_boundaries(area)
                inside = [top <= r <= low and left <= c <= right for r, c in overwritten]
                if 0 < sum(inside) < (low - top + 1) * (right - left + 1):
                    raise ArgumentError(
                        f"cannot write {self._path}: {area} is one array formula, of which a "
                        "part cannot be changed. Replace it by its values"
                    )

    def _new_cell(self, address: Address) -> Any:
        """It has the format that its row or its column showed there."""
        number, column = address
        if number not in self._rows:
            self._rows[number] = add(self._data, "row", r=number)
        row = self._rows[number]
        styles = [row.getAttribute("s")] + [
            one.getAttribute("style")
            for listing in children(self._root, "cols")
            for one in children(listing, "col")
            if int(one.getAttribute("min")) <= column <= int(one.getAttribute("max"))
        ]
        self.cells[address] = add(row, "c", r=self._name(address), s=next(filter(None, styles), 0))
        return self.cells[address]

    def _put_in_order(self) -> None:
        """Excel needs that. The sizes that the sheet states are optional, and may be too small."""
        for (number, _), cell in sorted(self.cells.items()):
            self._rows[number].appendChild(cell)
        for _, row in sorted(self._rows.items()):
            self._data.appendChild(row)
            if row.hasAttribute("spans"):
                row.removeAttribute("spans")
        for size in children(self._root, "dimension") if self.cells else ():
            rows, columns = zip(*self.cells, strict=True)
            size.setAttribute("ref", f"A1:{self._name((max(rows), max(columns)))}")


def _forget_results(
    package: Package, book: Any, stale: Mapping[str, set[Address]], path: str
) -> None:
    """Excel calculates anew where the workbook asks for it, and LibreOffice what has no result."""
    for title, addresses in stale.items():
        cells = _SheetPart(package.root(package.sheets()[title]), book[title], path).cells
        for cell in (cells[address] for address in addresses if children(cells[address], "f")):
            for result in children(cell, "v"):
                cell.removeChild(result)
            if cell.hasAttribute("t"):
                cell.removeAttribute("t")
    if stale:
        root = package.root(package.book)
        following = children(root, *_BEFORE_CALCULATION)[-1].nextSibling
        settings = descendants(root, "calcPr") or [add(root, "calcPr", following)]
        settings[0].setAttribute("fullCalcOnLoad", "1")
