"""The sheet that is added to a workbook to say how good the roster in it is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from .package import Package, add, children, put

REPORT = "treille report"
_WIDEST = 60  # characters of a column


class Section(NamedTuple):
    title: str
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str | float]] = ()


def add_report(package: Package, sections: Sequence[Section]) -> None:
    """It replaces an earlier one."""
    plain, bold = _styles(package)
    lines: list[tuple[Sequence[str | float], int]] = []
    for title, headings, rows in sections:
        lines += [([title], bold), *[(headings, bold)] * bool(headings)]
        lines += [*((row, plain) for row in rows), ([], plain)]
    sheet = package.blank_sheet(REPORT)
    add(add(sheet, "sheetPr"), "pageSetUpPr", fitToPage=1)
    tables = [cells for cells, _ in lines if len(cells) > 1]
    columns = tables and add(sheet, "cols")
    for k in range(max(map(len, tables), default=0)):
        width = min(_WIDEST, 3 + max(len(str(cells[k])) for cells in tables if k < len(cells)))
        add(columns, "col", min=k + 1, max=k + 1, width=width, customWidth=1)
    data = add(sheet, "sheetData")
    for number, (cells, style) in enumerate(lines, 1):
        row = add(data, "row", r=number)
        for k, value in enumerate(cells):
            put(add(row, "c", r=f"{chr(65 + k)}{number}", s=style), value)
    add(sheet, "pageSetup", fitToHeight=0)


def _styles(package: Package) -> tuple[int, int]:
    """The numbers of a plain and a bold format, in which numbers too stand at the left."""
    parts = package.related(package.book, "styles")
    lists = children(package.root(parts[0]), "fonts", "cellXfs") if parts else []
    if len(lists) < 2 or not children(lists[0], "font"):
        return 0, 0
    fonts, formats = lists
    bold = fonts.appendChild(children(fonts, "font")[0].cloneNode(True))
    if not children(bold, "b"):
        add(bold, "b", bold.firstChild)
    numbers = []
    for font in (0, _number_of(bold)):
        new = add(formats, "xf", numFmtId=0, fontId=font, applyFont=1, applyAlignment=1)
        add(new, "alignment", horizontal="left")
        numbers.append(_number_of(new))
    return numbers[0], numbers[1]


def _number_of(last: Any) -> int:
    """Of the item just added to a list, which states its length."""
    count = len(children(last.parentNode, last.localName))
    last.parentNode.setAttribute("count", str(count))
    return count - 1
