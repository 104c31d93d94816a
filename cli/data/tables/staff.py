"""The people of a sheet, and the groups that its other columns put them in."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import NamedTuple

from ....base.errors import ArgumentError
from ....base.wording import choices, quoted
from ....modeling.labels.names import find_name, folded
from ..layout import Layout
from ..layout.words import ASIDE, NO, YES

_EVERYONE = re.compile(r"|\*|all( staff)?|any(one|body)?|every(one|body)")
_LIST = re.compile(r"\s*(?:[,;/|\n]|\bor\b)\s*")


class Group(NamedTuple):
    """`rows` count the tracks of the sheet. Everyone has no label, and None for rows."""

    label: str = ""
    rows: tuple[int, ...] | None = None


class Staff:
    """Without a sheet there is one row, which has no name."""

    def __init__(self, layout: Layout | None) -> None:
        self.names = [track.name or "" for track in layout.tracks] if layout else [""]
        self._path = layout.grid.path if layout else "the command line"
        self._groups: dict[str, dict[str, set[int]]] = defaultdict(dict)  # by label, then column
        self._shown: dict[str, None] = {}
        if layout:
            for column in layout.traits:
                if not ASIDE.fullmatch(layout.labels[column]):
                    self._add_column(layout, column)

    def _add_column(self, layout: Layout, column: int) -> None:
        """A group is named in the cells, as under Skills, or in the heading, with marks below."""
        heading, where = layout.labels[column], layout.grid.column_name(column)
        cells = [track.row.cells[column] for track in layout.tracks]
        if heading and all(YES.fullmatch(cell) or NO.fullmatch(cell) for cell in cells):
            marked = {row for row, cell in enumerate(cells) if YES.fullmatch(cell)}
            self._groups[folded(heading)][where] = marked
            self._shown[heading] = None
        for row, cell in enumerate(cells):
            for item in filter(None, [*_LIST.split(cell), cell, cell.partition(" (")[0]]):
                for label in (item, f"{heading} {item}"):
                    self._groups[folded(label)].setdefault(where, set()).add(row)
            words = (
                item
                for item in _LIST.split(cell.partition(" (")[0])
                if len(item) > 1 and not item.isdigit()
            )
            self._shown |= dict.fromkeys(word for word in words if word not in self.names)

    def group(self, label: str) -> Group:
        """A person, a group, a list of those, or with `not` in front all the others."""
        if (rows := self._named(label)) is None:
            if _EVERYONE.fullmatch(folded(label)):
                return Group()
            listed = re.sub(r"(?i)^not\s+", "", label)
            rows = set().union(*map(self._required, _LIST.split(listed)))
            rows = rows if listed == label else {*range(len(self.names))} - rows
        return Group(label, tuple(sorted(rows)))

    def has(self, label: str) -> bool:
        return folded(label) in self._groups

    def person(self, label: str) -> int | None:
        rows = self._named(label) if label else None
        return min(rows) if rows and len(rows) == 1 else None

    def _required(self, label: str) -> set[int]:
        if (rows := self._named(label)) is None:
            hint = choices(label, filter(None, [*self._shown, *self.names]), "groups and people")
            raise ArgumentError(f"{quoted(label)} is no person or group of {self._path}. {hint}")
        return rows

    def _named(self, label: str) -> set[int] | None:
        if label and (row := find_name(label, self.names)) is not None:
            if self.names.count(self.names[row]) > 1:
                raise ArgumentError(f"{self._path} has several people called {quoted(label)}")
            return {row}
        found = self._groups.get(folded(label), {})
        if len({frozenset(rows) for rows in found.values()}) > 1:
            raise ArgumentError(
                f"{quoted(label)} is ambiguous, as it stands in {' and '.join(found)} of "
                f"{self._path}. Put the column's heading before it"
            )
        return next(iter(found.values()), None)
