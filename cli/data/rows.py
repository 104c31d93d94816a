"""The calls that a command is about: one, or one for each row of a data file."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Callable, Container, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from ...base.errors import ArgumentError
from ...modeling.call import Call
from ...modeling.constraint import Constraint
from ..output import at, note
from .grid import Source, read_grid, read_source
from .json import is_json, read_json
from .layout import Hints, Track
from .sheets import Sheet
from .values import Signature

_SHEET_OPTIONS = "row sheet skip header names ignore transpose join code blank delimiter"


class Row(NamedTuple):
    """A call. If it is a row of a sheet, `track` is where `sheet` has it.

    `columns` has the sheet's heading of each position, even if all its rows make this one call.
    `number` counts the tracks of the sheet, and `arguments` are those that made the call.
    """

    call: Call
    sheet: Sheet | None = None
    track: Track | None = None
    columns: Sequence[str] = ()
    number: int = 0
    arguments: Mapping[str, Any] = {}

    @property
    def line(self) -> int | None:
        """In a transposed sheet, it is the number of the column."""
        return self.track and self.track.row.line

    @property
    def name(self) -> str | None:
        return self.track and self.track.name

    @property
    def title(self) -> str:
        assert self.sheet and self.track
        place = self.sheet.grid.row_name(self.track.row)
        return f"{self.name} ({place})" if self.name else place

    @property
    def label(self) -> str:
        return self.name or self.title

    @property
    def headings(self) -> Mapping[str, str]:
        return self.sheet.headings if self.sheet else {}

    def with_headings(self, text: str) -> str:
        """The text, with the heading of its column after each position such as x[3]."""
        return re.sub(r"\w+\[[0-9]+\]", lambda cell: self.headings.get(cell[0], cell[0]), text)


def read_rows(constraint: Constraint, options: Namespace) -> list[Row]:
    """The command line wins over the files, and a later file over an earlier one."""
    signature = Signature(constraint, options.spec)
    typed = signature.assignments(options.arguments)
    shared, source = _read_files(signature, options, typed)
    if source is None:
        for option in _SHEET_OPTIONS.split():
            if getattr(options, option) is not None:
                raise ArgumentError(f"--{option} needs a CSV file or a workbook, given with --data")
        return [Row(constraint(**shared | typed))]
    grid = read_grid(source, options.delimiter, options.sheet)
    hints = Hints(*(getattr(options, name) for name in Hints._fields))
    sheet = Sheet(grid, signature, shared | typed, hints, options.code or (), options.blank or "")
    given = {track.row.line: sheet.arguments(track) for track in sheet.layout.tracks}
    note(sheet.summary())
    columns = sheet.layout.headings
    if len(sheet.sequences) > 1:
        if options.row is not None:
            raise ArgumentError(f"the rows of {grid.path} make one call, so --row cannot choose")
        together = {name: value for row in given.values() for name, value in row.items()}
        with at(grid.path):
            return [Row(constraint(**shared | together | typed), columns=columns)]
    rows = []
    numbers = {line: number for number, line in enumerate(given)}
    for track in sheet.chosen(options.row):
        arguments = shared | given[track.row.line] | typed
        with at(sheet.grid.place(track.row)):
            call = constraint(**arguments)
        rows.append(Row(call, sheet, track, columns, numbers[track.row.line], arguments))
    return rows


def read_call(constraint: Constraint, options: Namespace) -> Call:
    return read_row(constraint, options).call


def read_row(constraint: Constraint, options: Namespace) -> Row:
    first, *others = read_rows(constraint, options)
    if others:
        example = repr(first.name) if first.name else first.line
        raise ArgumentError(f"this command takes one row: choose it, as in --row {example}")
    return first


def sheet_to_fill(rows: Sequence[Row], what: str) -> Sheet:
    """The sheet that `rows` came from. None of them may be a note that would be given shifts."""
    sheet = rows[0].sheet
    if sheet is None:
        raise ArgumentError(f"{what}, so it needs one, given with --data")
    if sheet.survey.doubts and len(rows) > 1:
        raise sheet.survey.doubts[0]
    return sheet


def _read_files(
    signature: Signature, options: Namespace, typed: Container[str]
) -> tuple[dict[str, Any], Source | None]:
    """The arguments that all rows share, and the file that holds the rows.

    An item of a .dzn file is read only if it wins, so one that is computed can be overridden.
    """
    shared: dict[str, Any] = {}
    sheets = []
    for path in options.data:
        if path.lower().endswith(".dzn"):
            shared |= _from_dzn(path, signature)
            continue
        source = read_source(path, options.encoding)
        if source.text is not None and is_json(source.path, source.text):
            shared |= read_json(source.path, source.text, signature)
        else:
            sheets.append(source)
    if len(sheets) > 1:
        raise ArgumentError("--data takes one CSV file or workbook at a time")
    winning = {name: value for name, value in shared.items() if name not in typed}
    values = {name: value() if callable(value) else value for name, value in winning.items()}
    return values, sheets[0] if sheets else None


def _from_dzn(path: str, signature: Signature) -> dict[str, Callable[[], Any]]:
    """Such a file holds a whole model's data, so only the constraint's arguments are taken."""
    from ...bridges import dzn

    items = dzn.items(path, [enum.members for enum in signature.enums])
    if others := [name for name in items if name not in signature.arguments]:
        note(f"{path}: left out {', '.join(others)}, which {signature.name} does not take")

    def read(name: str) -> Any:
        item = items[name]
        with at(path):
            return signature.value(name, item)

    return {name: partial(read, name) for name in items if name in signature.arguments}
