"""The formulas of a workbook whose stored results a change of cells makes wrong."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from .reading import Address, cells_of, openpyxl_for

_Area = tuple[str, range, range]  # a sheet's title in lower case, rows and columns
_ALL = range(1, 1 << 21)
_UNTRACEABLE = re.compile(r"(INDIRECT|OFFSET)\(", re.IGNORECASE)


def stale_formulas(book: Any, title: str, changed: Iterable[Address]) -> dict[str, set[Address]]:
    """By sheet, those that may read a changed cell, themselves or through other formulas.

    The others keep their results, so that dates such as =B2+1 can still be read.
    """
    names = {name.casefold(): one.attr_text for name, one in book.defined_names.items()}
    waiting = {}
    for sheet in book.worksheets:
        own = {name.casefold(): one.attr_text for name, one in sheet.defined_names.items()}
        for address, cell in cells_of(sheet).items():
            if cell.data_type == "f":
                waiting[sheet.title, address] = _areas(cell.value, sheet.title, names | own)
    stale: dict[str, set[Address]] = defaultdict(set)
    latest = [(title, address) for address in changed]
    while latest:
        moved: dict[str, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for sheet, (row, column) in latest:
            moved[sheet.casefold()][row].add(column)
        latest = [key for key, areas in waiting.items() if areas is None or _meet(areas, moved)]
        for sheet, address in latest:
            stale[sheet].add(address)
            del waiting[sheet, address]
    return stale


def _meet(areas: Iterable[_Area], cells: Mapping[str, Mapping[int, set[int]]]) -> bool:
    return any(
        row in rows and any(column in columns for column in found)
        for sheet, rows, columns in areas
        for row, found in cells.get(sheet, {}).items()
    )


def _areas(formula: Any, title: str, names: Mapping[str, str]) -> list[_Area] | None:
    """What a formula reads, or None where that cannot be told."""
    openpyxl = openpyxl_for(title)
    if not isinstance(formula, str) or _UNTRACEABLE.search(formula):
        return None
    areas: list[_Area] = []
    try:
        for token in openpyxl.formula.Tokenizer(formula).items:
            if token.subtype != "RANGE":
                continue
            sheet, _, cells = names.get(token.value.casefold(), token.value).rpartition("!")
            if ":" in sheet or "(" in sheet or "," in sheet or cells.isalpha():
                return None
            left, top, right, low = openpyxl.utils.range_boundaries(cells)
            rows = range(top, low + 1) if top else _ALL
            columns = range(left, right + 1) if left else _ALL
            areas.append(((sheet.strip("'").replace("''", "'") or title).casefold(), rows, columns))
    except (ValueError, IndexError, openpyxl.formula.tokenizer.TokenizerError):
        return None
    return areas
