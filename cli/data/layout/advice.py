"""What to say of a cell that cannot be read, with the options that the table bears out.

One stray cell never earns advice that would drop its whole row or column.
"""

from __future__ import annotations

import shlex

from ....base.errors import ArgumentError
from ..cells import NO_RESULT, Legend, code_advice, is_formula
from . import Cell, Layout, Track
from .survey import ignore_option
from .words import is_word, positions_among


def unreadable(layout: Layout, legend: Legend, track: Track, cell: Cell) -> ArgumentError:
    place = layout.grid.cell_place(cell.row, cell.column, layout.labels[cell.column])
    if is_formula(cell.text):
        return ArgumentError(f"{place}: {NO_RESULT}")
    lines = [f"{place}: {legend.fault(cell.text)}"]
    texts = [other.text for other in track.cells if legend.fault(other.text)]
    is_first = track is layout.tracks[0] and len(layout.tracks) > 1
    if is_first and not any(layout.labels) and 2 * len(set(texts)) > max(2, len(track.cells)):
        lines.append(f"If {layout.grid.row_name(track.row)} is a header, pass --header 1")
    if option := _column_option(layout, legend, cell.column):
        lines.append(option)
    if len(cell.text) < 40 and cell.text.isprintable():
        lines.append(f"If it is a code, {code_advice(cell.text)}, where VALUE may be any")
    return ArgumentError("\n".join(lines))


def _column_option(layout: Layout, legend: Legend, column: int) -> str:
    filled = [text for text in _column(layout, column) if text]
    texts = {text for text in filled if legend.fault(text)}
    name = layout.grid.column_name(column)
    if column in positions_among(layout.labels):
        return ""
    leads = column == layout.tracks[0].cells[0].column
    if leads and 2 * len(texts) > max(2, len(filled)) and any(map(is_word, texts)):
        return f"If {name} holds names, pass --names {column + 1}"
    if layout.labels[column] and all(map(legend.fault, filled)):
        return f"If {name} is no position, pass {ignore_option(layout.grid, layout.labels, column)}"
    return ""


def refuse_ranks(layout: Layout, legend: Legend) -> None:
    """Among an enum's names, a number is a filler, a total or hours more often than a rank."""
    texts = {cell.text for track in layout.tracks for cell in track.cells}
    ranks = set(filter(legend.is_rank, texts))
    if not ranks or not any(map(legend.is_name, texts)):
        return
    track, cell = next((t, c) for t in layout.tracks for c in t.cells if c.text in ranks)
    place = layout.grid.cell_place(cell.row, cell.column, layout.labels[cell.column])
    lines = [
        f"{place}: {cell.text!r} is a number among names, which is ambiguous. Write a name, or "
        f"{code_advice(cell.text)}, where VALUE may be any"
    ]
    if track.name and not any(legend.is_name(other.text) for other in track.cells):
        name = shlex.quote(next(filter(None, track.row.cells)))
        lines.append(f"If {track.name!r} is a row of totals or the like, pass --ignore {name}")
    numbers = not any(map(legend.is_name, _column(layout, cell.column)))
    if numbers and layout.labels[cell.column] and cell.column not in positions_among(layout.labels):
        option = ignore_option(layout.grid, layout.labels, cell.column)
        lines.append(f"If {layout.grid.column_name(cell.column)} is no position, pass {option}")
    raise ArgumentError("\n".join(lines))


def _column(layout: Layout, column: int) -> list[str]:
    return [cell.text for track in layout.tracks for cell in track.cells if cell.column == column]
