"""What a table says, whatever its shape: something for some days, values and people."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple

from ....base.errors import ArgumentError
from ....base.wording import plural, quoted
from ....modeling.labels.calendar import Match
from ....runtime.core.domain import Domain
from ...output import at
from ..csv import Record
from ..grid import Grid
from .staff import Group


class Field(NamedTuple):
    """A cell that knows its place."""

    grid: Grid
    row: Record
    column: int

    @property
    def text(self) -> str:
        return self.row.cells[self.column]

    @property
    def place(self) -> str:
        return self.grid.cell_place(self.row, self.column)

    @property
    def decimal_point(self) -> bool:
        return self.grid.has_decimal_point(self.row, self.column)

    def blamed(self) -> AbstractContextManager[None]:
        return at(self.place)


class Entry(NamedTuple):
    """It holds for each of `positions` on its own. `fields` are its filled cells, by their role.

    A wide table has only the role "number". `source` is the cell to point at.
    """

    positions: Sequence[int]
    values: Domain
    who: Group
    fields: Mapping[str, Field]
    source: Field


def days_notes(match: Match, labels: Sequence[str], path: str) -> list[str]:
    """How the days were matched, and which are left out as the roster does not have them."""
    pairs = zip(labels, match.positions, strict=True)
    outside = list(dict.fromkeys(label for label, positions in pairs if not positions))
    if outside and not any(match.positions):
        raise ArgumentError(f"{path} has no day of the roster: it begins with {quoted(outside[0])}")
    notes = [f"days are taken {match.how}"]
    if outside:
        more = f" and {plural(len(outside) - 3, 'other')}" if outside[3:] else ""
        notes.append(f"left out as not in the roster: {', '.join(outside[:3])}{more}")
    return notes
