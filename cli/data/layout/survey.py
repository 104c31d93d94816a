"""What the steps that work out a layout share: the grid, the user's hints, and the notes so far."""

from __future__ import annotations

import re
import shlex
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ....base.errors import ArgumentError
from ....modeling.labels.names import folded
from ..cells import Legend
from ..csv import Record
from ..grid import Grid


class Hints(NamedTuple):
    """What the user has said of a layout, by the options' names. None leaves it to be found."""

    skip: int | None = None
    header: int | None = None
    names: int | None = None
    ignore: Sequence[str] | None = None
    transpose: bool | None = None
    join: bool | None = None


@dataclass
class Survey:
    """A column may be headed by one of `scalars`. Those in `given` have a value from elsewhere.

    `doubts` are about rows that may be no sequence, which matters only where they are filled in.
    """

    grid: Grid
    legend: Legend
    hints: Hints
    scalars: Collection[str] = ()
    given: Collection[str] = ()
    notes: list[str] = field(default_factory=list)
    doubts: list[ArgumentError] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    ignored: set[str] = field(default_factory=set)

    def is_text(self, cell: str) -> bool:
        """Whether the cell holds something that is not a value."""
        return bool(self.legend.fault(cell))

    def scalar(self, label: str) -> str | None:
        """The argument that is named like the label."""
        alike = (name for name in self.scalars if folded(name) == folded(label))
        return label if label in self.scalars else next(alike, None)

    def ignores(self, *names: str) -> bool:
        met = {*map(str.casefold, names)} & {*map(str.casefold, self.hints.ignore or ())}
        self.ignored |= met
        return bool(met)

    def ignores_range(self, key: str) -> bool:
        """Whether a column's letter or a line's number is within a range such as E:G or 5:7."""
        met = {
            name
            for name, first, last in self._ranges
            if first.isdigit() == key.isdigit()
            and (len(first), first) <= (len(key), key.casefold()) <= (len(last), last)
        }
        self.ignored |= met
        return bool(met)

    @cached_property
    def _ranges(self) -> list[tuple[str, ...]]:
        """8:30 is no range where a cell is so spelt."""
        names = {name.casefold() for name in self.hints.ignore or ()}
        ranges = filter(re.compile("[a-z]{1,3}:[a-z]{1,3}|[0-9]+:[0-9]+").fullmatch, names)
        rows = self.grid.records
        return [(r, *r.split(":")) for r in ranges if not any(r in row.cells for row in rows)]

    def note(self, row: Record, what: str) -> None:
        self.notes.append(f"{self.grid.row_name(row)} {what}")

    def ambiguous(self, row: Record, doubt: str, yes: str, no: str) -> ArgumentError:
        return ArgumentError(
            f"{self.grid.place(row)}: {doubt}, which is ambiguous. Pass {yes} if so, or {no} if not"
        )


def ignore_option(grid: Grid, labels: Sequence[str], column: int) -> str:
    """The option that leaves out this column and no other."""
    known = [label.casefold() for label in labels]
    if labels[column] and known.count(known[column]) == 1 and labels[column][0] != "-":
        return f"--ignore {shlex.quote(labels[column])}"
    key = grid.column_key(column)
    taken = {*known, *(row.cells[0].casefold() for row in grid.rows)}
    return f"--ignore {key}:{key}" if key.casefold() in taken else f"--ignore {key}"
