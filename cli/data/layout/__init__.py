"""Working out a table's layout: which cells make each sequence. No other place decides that."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ....base.errors import ArgumentError
from ..csv import Record
from ..grid import Grid
from .blocks import Block, aligned, name_of, refuse_stacked, split_blocks
from .columns import Columns, find_columns, refuse_days_down, table_width
from .strays import without_strays
from .survey import Hints, Survey
from .top import below_titles, labels_of, take_headers
from .words import ASIDE, NAME, is_word

__all__ = ["Cell", "Hints", "Layout", "Survey", "Track", "find_layout"]


class Cell(NamedTuple):
    row: Record
    column: int

    @property
    def text(self) -> str:
        return self.row.cells[self.column]


class Track(NamedTuple):
    """The cells of one sequence, which begins in `row`, and those of its own arguments."""

    row: Record
    name: str | None
    cells: list[Cell]
    scalars: dict[str, Cell]


class Layout(NamedTuple):
    """`labels` head the columns of `grid`, and `headings` the positions of every track.

    `traits` are the columns that hold no position, and so may tell which groups a row is in.
    `notes` say what the other rows and columns were taken for.
    """

    grid: Grid
    labels: list[str]
    headings: list[str]
    tracks: list[Track]
    traits: list[int]
    notes: list[str]


def find_layout(survey: Survey) -> Layout:
    """Raises ArgumentError where the table can be read in two ways, with the option for each."""
    rows = below_titles(survey)
    if survey.hints.transpose and rows:
        table_width(survey, rows[:1], rows[1:] or rows)
        survey.grid = survey.grid.turn(rows)
        rows = [row for row in survey.grid.rows if any(row.cells)]
    headers = take_headers(survey, rows)
    blocks = split_blocks(survey, headers, _without_ignored(survey, rows)) if rows else []
    blocks = [
        block._replace(rows=without_strays(survey, block.headers or headers, block.rows))
        for block in blocks
    ]
    blocks = [block for block in blocks if block.rows]
    if not blocks:
        raise _no_values(survey, headers)
    width = max(table_width(survey, block.headers or headers, block.rows) for block in blocks)
    for block in blocks:
        block.rows[:] = [r._replace(cells=(r.cells + [""] * width)[:width]) for r in block.rows]
    rows = [row for block in blocks for row in block.rows]
    # A later month may be longer than the first.
    own = [labels_of(block.headers or headers, width) for block in blocks]
    labels = [next(filter(None, column), "") for column in zip(*own, strict=True)]
    refuse_days_down(survey, labels, rows)
    columns = find_columns(survey, labels, rows)
    for name in survey.hints.ignore or ():
        if name.casefold() not in survey.ignored:
            raise ArgumentError(f"{survey.grid.path} has no column of values or row named {name!r}")
    if survey.hints.join is None:
        refuse_stacked(survey, blocks, columns.names)
    blocks = aligned(survey, blocks, columns.names) if survey.hints.join else [Block("", [], rows)]
    survey.notes += [f"{survey.grid.column_name(k)} has names" for k in columns.names]
    survey.notes += [f"{survey.grid.column_name(k)} is {a}" for a, k in columns.scalars.items()]
    return _assemble(survey, labels, blocks, columns)


def _assemble(survey: Survey, labels: list[str], blocks: list[Block], columns: Columns) -> Layout:
    """The k-th track runs through the k-th row of every block."""
    tracks = []
    for row in blocks[0].rows:
        scalars = {name: Cell(row, column) for name, column in columns.scalars.items()}
        tracks.append(Track(row, name_of(row, columns.names) or None, [], scalars))
    headings = []
    for number, block in enumerate(blocks, 1):
        own = labels_of(block.headers, len(labels)) if block.headers else labels
        # A short week has neither headings nor values in some columns.
        used = [
            k
            for k in columns.positions
            if own[k] or not labels[k] or any(row.cells[k] for row in block.rows)
        ]
        part = (block.label or f"block {number}") if len(blocks) > 1 else ""
        headings += [f"{part} {own[k]}".strip() for k in used]
        for track, row in zip(tracks, block.rows, strict=True):
            track.cells.extend(Cell(row, k) for k in used)
            _refuse_second_value(survey, track, row)
    traits = sorted({*range(len(labels))} - {*columns.positions})
    return Layout(survey.grid, labels, headings, tracks, traits, survey.notes)


def _refuse_second_value(survey: Survey, track: Track, row: Record) -> None:
    for name, cell in track.scalars.items():
        if row.cells[cell.column] not in ("", cell.text):
            raise ArgumentError(
                f"{survey.grid.cell_place(row, cell.column)}: {name} differs from that in "
                f"{survey.grid.row_name(track.row)}, but the joined rows are one call"
            )


def _without_ignored(survey: Survey, rows: Sequence[Record]) -> list[Record]:
    """A row is known by its first cell, past any blank margin, unless that names a shift."""
    margin = min(next((k for k, cell in enumerate(row.cells) if cell), 0) for row in rows)
    spelt = {row.cells[margin].casefold() for row in rows}
    kept = []
    for row in rows:
        name = row.cells[margin]
        is_name = survey.hints.names or survey.is_text(name) or not is_word(name)
        letter = survey.grid.row_key(row)
        by_letter = survey.grid.turned and letter.casefold() not in spelt
        ignored = is_name and survey.ignores(name) or by_letter and survey.ignores(letter)
        if ignored or survey.ignores_range(letter) or survey.grid.turned and ASIDE.fullmatch(name):
            survey.note(row, "is left out")
        else:
            kept.append(row)
    return kept


def _no_values(survey: Survey, headers: Sequence[Record]) -> ArgumentError:
    read = f" ({', '.join(survey.notes)})" if survey.notes else ""
    cells = headers[-1].cells if headers and not NAME.fullmatch(headers[-1].cells[0]) else []
    hint = next(filter(None, map(survey.legend.fault, cells[1:] or cells)), "")
    return ArgumentError(f"{survey.grid.path} has no row of values{read}. {hint}".strip(". "))
