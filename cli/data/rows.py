"""The calls that a command is about: one, or one for each row of a data file."""

from __future__ import annotations

import re
import sys
from argparse import Namespace
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...automata.automaton import Argument
from ...base.errors import ArgumentError
from ...base.files import decode, read_bytes
from ...base.limits import limit
from ...base.wording import did_you_mean, plural
from ...modeling.call import Call
from ...modeling.constraint import Constraint
from ...runtime.core.domain import Domain
from ..output import at, note
from .cells import read_cell
from .csv import Record, read_records
from .json import is_json, read_json
from .sheets import Hints, Sheet, SheetReader, column_name
from .values import Signature

_DATE = re.compile(r"[0-9]+([-./])[0-9]+\1[0-9]+")


class Row(NamedTuple):
    """`line` is where a CSV file has it. A call that is not a row of one has neither."""

    call: Call
    line: int | None = None
    name: str | None = None
    headings: Mapping[str, str] = {}

    def with_headings(self, text: str) -> str:
        """The text, with the heading of its column after each position such as x[3]."""
        return re.sub(r"\w+\[[0-9]+\]", lambda cell: self.headings.get(cell[0], cell[0]), text)

    @property
    def title(self) -> str:
        return f"{self.name} (line {self.line})" if self.name else f"line {self.line}"


class _Given(NamedTuple):
    arguments: dict[str, Any]
    line: int | None = None
    name: str | None = None
    headings: Mapping[str, str] = {}


def read_rows(constraint: Constraint, options: Namespace) -> list[Row]:
    """The command line wins over the files, and a later file over an earlier one."""
    signature = Signature(constraint, options.spec)
    typed = signature.assignments(options.arguments)
    shared: dict[str, Any] = {}
    sheets = []
    for path in options.data:
        if path.lower().endswith(".dzn"):
            shared |= _from_dzn(path, signature)
            continue
        path, text = _read(path, options.encoding)
        if is_json(path, text):
            shared |= read_json(path, text, signature)
        else:
            sheets.append((path, text))
    if len(sheets) > 1:
        raise ArgumentError("--data takes one CSV file at a time")
    if not sheets:
        for option in ("row", "skip", "header", "names", "ignore", "blank", "delimiter"):
            if getattr(options, option) is not None:
                raise ArgumentError(f"--{option} needs a CSV file, given with --data")
        return [Row(constraint(**shared | typed))]
    path, text = sheets[0]
    rows = []
    for arguments, line, name, headings in _chosen(
        _from_csv(path, text, signature, shared | typed, options), options.row, path
    ):
        with at(path, line):
            rows.append(Row(constraint(**shared | arguments | typed), line, name, headings))
    return rows


def read_call(constraint: Constraint, options: Namespace) -> Call:
    first, *others = read_rows(constraint, options)
    if others:
        example = repr(first.name) if first.name else first.line
        raise ArgumentError(f"this command takes one row: choose it, as in --row {example}")
    return first.call


def _read(path: str, encoding: str | None) -> tuple[str, str]:
    """How messages call the file, and its text."""
    path, data = ("<stdin>", _standard_input()) if path == "-" else (path, read_bytes(path))
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except LookupError:
            raise ArgumentError(f"there is no encoding {encoding!r}. Try cp1251, say") from None
        except ValueError as error:
            raise ArgumentError(f"{path} is not in the encoding {encoding}: {error}") from None
    text = decode(data, path)
    if b"\0" not in data and data.decode(errors="ignore").encode() != data:
        note(f"{path} is not UTF-8, so it is read as Windows-1252. --encoding names another")
    return path, text


def _standard_input() -> bytes:
    data = bytearray()
    while len(data) <= limit("file_size") and (chunk := sys.stdin.buffer.read(1 << 20)):
        data += chunk
    return bytes(data)


def _from_dzn(path: str, signature: Signature) -> dict[str, Any]:
    """Such a file holds a whole model's data, so only the constraint's arguments are taken."""
    from ...bridges import dzn

    items = dzn.read(path)
    if others := [name for name in items if name not in signature.arguments]:
        note(f"{path}: left out {', '.join(others)}, which {signature.name} does not take")
    with at(path):
        return {name: signature.value(name, items[name]) for name in items if name not in others}


def _from_csv(
    path: str, text: str, signature: Signature, known: dict[str, Any], options: Namespace
) -> list[_Given]:
    """One call for each row, or one in all where each row fills a sequence of its own."""
    delimiter = _delimiter(options.delimiter)
    arguments = signature.arguments.values()
    sequences = [a for a in arguments if a.kind == "var[]" and a.name not in known]
    if not sequences:
        raise ArgumentError(f"{path} holds sequences, but {signature.name} has none left to fill")
    scalars = [argument for argument in arguments if argument.kind in ("var", "int", "set")]
    names = 1 if len(sequences) > 1 and options.names is None else options.names
    hints = Hints(options.skip, options.header, names, options.ignore or ())
    reader = SheetReader(path, sequences[0].enum, [a.name for a in scalars], hints)
    sheet = reader.read(read_records(text, path, delimiter))
    own = _scalar_columns(path, sheet, scalars)
    positions = [column for column in sheet.columns if column not in own]
    cells = _Cells(path, sheet, signature, options.blank or "")
    headings = _headings(sequences[0], [sheet.labels[column] for column in positions])
    given = [
        _Given(
            {a.name: cells.scalar(row, k, a) for k, a in own.items()},
            row.line,
            _row_name(sheet, row),
            headings,
        )
        for row in sheet.rows
    ]
    if len(sequences) > 1:
        _check_names(path, given, sequences)
    for row, one in zip(sheet.rows, given, strict=True):
        sequence = sequences[0] if len(sequences) == 1 else signature.argument(one.name or "")
        one.arguments[sequence.name] = [cells.read(row, column, sequence) for column in positions]
    note(_summary(path, sheet, own))
    if len(sequences) > 1:
        return [_Given({name: v for row in given for name, v in row.arguments.items()})]
    return given


def _delimiter(typed: str | None) -> str | None:
    delimiter = "\t" if typed in ("tab", "\\t") else typed
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ArgumentError(f"--delimiter takes one character, or the word tab, not {delimiter!r}")
    return delimiter


def _scalar_columns(path: str, sheet: Sheet, scalars: list[Argument]) -> dict[int, Argument]:
    """The columns that are headed by the name of an argument."""
    by_label = {argument.name.casefold(): argument for argument in scalars}
    own = {
        k: by_label[label]
        for k in sheet.columns
        if (label := sheet.labels[k].casefold()) in by_label
    }
    if len(set(own.values())) < len(own):
        raise ArgumentError(f"{path}: two columns are headed by the name of the same argument")
    return own


def _headings(sequence: Argument, labels: list[str]) -> dict[str, str]:
    """How messages call each position that has a label: x[3] (Thursday)."""
    cells = {f"{sequence.name}[{k}]": label for k, label in enumerate(labels) if label}
    return {cell: f"{cell} ({label})" for cell, label in cells.items()}


def _row_name(sheet: Sheet, row: Record) -> str | None:
    return " ".join(" ".join(row.cells[k] for k in sheet.names).split()) or None


def _summary(path: str, sheet: Sheet, own: dict[int, Argument]) -> str:
    """How the file was read, for the user to check."""
    positions = len(sheet.columns) - len(own)
    size = f"{plural(len(sheet.rows), 'row')} of {plural(positions, 'position')}"
    scalars = [f"column {column_name(k)} is {argument.name}" for k, argument in own.items()]
    return "; ".join([f"{path}: {size}", *sheet.notes, *scalars])


def _check_names(path: str, given: list[_Given], sequences: list[Argument]) -> None:
    names = [argument.name for argument in sequences]
    if sorted(row.name or "" for row in given) != sorted(names):
        raise ArgumentError(
            f"{path} must fill {' and '.join(names)}, so it needs one row for each, with that name "
            "in its first cell. Or give all but one of them as name=value"
        )


class _Cells:
    """Reads a sheet's cells, each distinct text once, with errors that name the cell."""

    def __init__(self, path: str, sheet: Sheet, signature: Signature, blank: str) -> None:
        self.path, self.sheet, self.signature, self.blank = path, sheet, signature, blank
        self.known: dict[tuple[str, str], Domain] = {}

    def read(self, row: Record, column: int, argument: Argument) -> Domain:
        text = row.cells[column] or (self.blank if argument.kind == "var[]" else "")
        key = (text, argument.name)
        if key not in self.known:
            try:
                self.known[key] = read_cell(text, argument.enum)
            except ArgumentError as error:
                if not row.cells[column]:
                    raise ArgumentError(f"--blank: {error}") from None
                raise self._fault(row, column, str(error)) from None
        return self.known[key]

    def scalar(self, row: Record, column: int, argument: Argument) -> Any:
        if not argument.is_variable and not row.cells[column]:
            raise self._fault(row, column, f"{argument.name} is a constant, so it needs a value")
        values = self.read(row, column, argument)
        return values.min if argument.kind == "int" and values.size == 1 else values

    def _fault(self, row: Record, column: int, cause: str) -> ArgumentError:
        label = self.sheet.labels[column]
        place = f"{self.path}:{row.line}: column {column_name(column)}{label and f' ({label})'}"
        if row is self.sheet.rows[0] and not any(self.sheet.labels):
            cause += "\nIf this row is a header, pass --header 1"
        may_name = column == self.sheet.columns[0] and label not in self.signature.arguments
        if may_name and _DATE.fullmatch(row.cells[column]):
            cause += "\nEach row is one sequence: if days go down the rows, transpose the table"
        elif may_name and len(row.cells[column]) > 1 and any(map(str.isalpha, row.cells[column])):
            cause += f"\nIf this column holds names, pass --names {column + 1}"
        return ArgumentError(f"{place}: {cause}")


def _chosen(given: list[_Given], wanted: str | None, path: str) -> list[_Given]:
    if wanted is None:
        return given
    found = [row for row in given if (row.name or "").casefold() == wanted.casefold()]
    found = found or [row for row in given if str(row.line) == wanted]
    if not found:
        hint = did_you_mean(wanted, [row.name for row in given if row.name])
        raise ArgumentError(f"{path} has no row with the name or line {wanted!r}. {hint}".strip())
    return found
