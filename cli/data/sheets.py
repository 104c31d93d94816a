"""A layout applied: a sheet's cells read as a constraint's arguments, and values written back."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

from ...automata.automaton import Argument
from ...automata.printing import show_value
from ...base.errors import ArgumentError
from ...base.wording import did_you_mean, plural, quoted
from ...runtime.core.domain import Domain
from ..output import at, note
from .cells import Legend, is_absence, read_cell
from .csv import trimmed
from .grid import Grid
from .layout import Cell, Hints, Survey, Track, find_layout
from .layout.advice import refuse_ranks, unreadable
from .values import Signature
from .xlsx import Section


class Sheet:
    """Its rows fill `sequences`, which are those of the signature that are not `given`."""

    def __init__(
        self,
        grid: Grid,
        signature: Signature,
        given: Collection[str],
        hints: Hints,
        codes: Sequence[str],
        blank: str,
    ) -> None:
        self._signature = signature
        arguments = signature.arguments.values()
        self.sequences = [a for a in arguments if a.kind == "var[]" and a.name not in given]
        if not self.sequences:
            raise ArgumentError(
                f"{grid.path} holds sequences, but {signature.name} has none left to fill"
            )
        self._legends = {a.name: Legend(a.enum, codes, blank) for a in self.sequences}
        self.legend = self._legends[self.sequences[0].name]
        if len(self.sequences) > 1 and hints.names is None:
            hints = hints._replace(names=1)
        scalars = [a.name for a in arguments if a.kind in ("var", "int", "set")]
        self.survey = Survey(grid, self.legend, hints, scalars, given)
        self.layout = find_layout(self.survey)
        self.grid = self.layout.grid
        if len(self.sequences) > 1:
            self._check_names()
        for sequence in self.sequences:
            own = [track for track in self.layout.tracks if self._sequence(track) is sequence]
            refuse_ranks(self.layout._replace(tracks=own), self._legends[sequence.name])

    def _check_names(self) -> None:
        names = [argument.name for argument in self.sequences]
        if sorted(track.name or "" for track in self.layout.tracks) != sorted(names):
            raise ArgumentError(
                f"{self.grid.path} must fill {' and '.join(names)}, so it needs one row for each, "
                "with that name in its first cell. Or give all but one of them as name=value"
            )

    def _sequence(self, track: Track) -> Argument:
        several = len(self.sequences) > 1
        return self._signature.argument(track.name or "") if several else self.sequences[0]

    def arguments(self, track: Track) -> dict[str, Any]:
        found = {name: self._scalar(name, cell) for name, cell in track.scalars.items()}
        name = self._sequence(track).name
        legend = self._legends[name]
        for cell in track.cells:
            if legend.fault(cell.text):
                raise unreadable(self.layout, legend, track, cell)
        return found | {name: [legend.read(cell.text) for cell in track.cells]}

    def _scalar(self, name: str, cell: Cell) -> Domain | int:
        argument = self._signature.argument(name)
        with at(self.grid.cell_place(cell.row, cell.column, self.layout.labels[cell.column])):
            if not argument.is_variable and not cell.text:
                raise ArgumentError(f"{name} is a constant, so it needs a value")
            values = read_cell(cell.text, argument.enum)
        return values.min if argument.kind == "int" and values.size == 1 else values

    def chosen(self, wanted: str | None) -> list[Track]:
        """The tracks with this name, or else on this line or in this column. None is all."""
        tracks = self.layout.tracks
        if wanted is None:
            return tracks
        key = wanted.casefold()
        found = [track for track in tracks if (track.name or "").casefold() == key]
        found = found or [
            track
            for track in tracks
            if key in (str(track.row.line), self.grid.row_key(track.row).casefold())
        ]
        if not found:
            hint = did_you_mean(wanted, [track.name for track in tracks if track.name])
            raise ArgumentError(
                f"{self.grid.path} has no row with the name or line {wanted!r}. {hint}".strip()
            )
        return found

    @cached_property
    def headings(self) -> dict[str, str]:
        """How messages call each position that has a heading: x[3] (Thursday)."""
        name = self.sequences[0].name
        labelled = ((f"{name}[{k}]", label) for k, label in enumerate(self.layout.headings))
        return {cell: f"{cell} ({label})" for cell, label in labelled if label}

    @cached_property
    def _texts(self) -> list[str]:
        """The distinct texts of the positions, in the order met."""
        return list(dict.fromkeys(c.text for track in self.layout.tracks for c in track.cells))

    def summary(self) -> str:
        """How the file was read, for the user to check."""
        rows = plural(len(self.layout.tracks), "column" if self.grid.turned else "row")
        size = f"{self.grid.path}: {rows} of {plural(len(self.layout.headings), 'position')}"
        title = self.grid.source.sheet
        sheet = [f"the sheet is {title!r}"] if title and not self.grid.path.endswith(title) else []
        choices = [
            f"{text} is a choice"
            for text in self._texts
            if re.fullmatch(r"[^\W\d]/[^\W\d]", text) and self.legend.code(text) is None
        ]
        return "; ".join([size, *sheet, *self.layout.notes, *choices])

    def write(
        self,
        filled: Sequence[tuple[Track, Sequence[int]]],
        path: str | None,
        report: Sequence[Section] = (),
        earlier: Mapping[tuple[int, int], str] = {},
    ) -> None:
        """A cell that already says its value keeps its text.

        So does one whose text is in `earlier`, by the number of its track and its position.
        """
        spellings = {value: self.spelling(value) for _, row in filled for value in set(row)}
        texts, spelt = {}, set()
        for number, (track, row) in enumerate(filled):
            for position, (cell, value) in enumerate(zip(track.cells, row, strict=True)):
                own = [cell.text, earlier.get((number, position), cell.text)]
                text = next((text for text in own if self._says(text, value)), None)
                texts[self.grid.address(*cell)] = spellings[value] if text is None else text
                spelt |= {value} if text is None else set()
        for value in sorted(spelt):
            name = show_value(value, self.legend.enum)
            if self.legend.code(spellings[value]) and not _abbreviates(spellings[value], name):
                note(f"{name} is written as {spellings[value]}")
        self.grid.write(texts, path, report)

    def _says(self, text: str, value: int) -> bool:
        if self.legend.fault(text):
            return False
        values = self.legend.read(text)
        return values.size == 1 and values.min == value

    def spelling(self, value: int) -> str:
        """As the sheet or a code has it, and always so that it is read back the same.

        A code may say more than its value, as SICK does. Among several, the plainest is taken.
        """
        by_rank = any(map(self.legend.is_rank, self._texts))
        plain = str(value) if by_rank else show_value(value, self.legend.enum)
        codes = [code for code in self.legend.codes if not (by_rank and self.legend.is_name(code))]
        known = [text for text in (*self._texts, *codes) if text and self._says(text, value)]
        known = [text for text in known if not is_absence(text) or self.legend.code(text) is None]
        if len({text.casefold() for text in known}) > 1:
            known = [text for text in known if _abbreviates(text, plain)]
        for text in (*known, plain, f"{{{plain}}}"):
            if text == trimmed(text) != "" and self._says(text, value):
                return text
        raise ArgumentError(f"no cell can say {quoted(plain)}: give it a code, with --code")


def _abbreviates(text: str, name: str) -> bool:
    return name.casefold().startswith(text.casefold())
