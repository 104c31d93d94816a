"""Sheets that are laid out like the roster, with a row for each person: matched cell by cell."""

from __future__ import annotations

from collections.abc import Iterator

from ....modeling.labels.calendar import Match
from ..layout import Layout, Survey, Track
from .axes import Axes
from .entries import Field, days_notes


def match_days(survey: Survey, layout: Layout, axes: Axes) -> Match:
    """Such a sheet may have only some of the days, if their labels tell them apart."""
    labels, cells = layout.headings, layout.tracks[0].cells

    def where(k: int) -> str:
        return f"{layout.grid.path}: {layout.grid.column_name(cells[k].column)}"

    distinct = all(labels) and len(set(labels)) == len(labels)
    if distinct and labels != axes.days.headings:
        match = axes.days.find(labels, where)
    else:
        match = axes.days.align(labels, where, layout.grid.path)
    survey.notes += days_notes(match, labels, layout.grid.path)
    return match


def cells_by_day(layout: Layout, track: Track, days: Match) -> Iterator[tuple[Field, list[int]]]:
    for cell, positions in zip(track.cells, days.positions, strict=True):
        if positions:
            yield Field(layout.grid, cell.row, cell.column), positions
