"""Where a filled sheet goes: checked before the work, and changed if that fails afterwards."""

from __future__ import annotations

import os
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from ...base.errors import ArgumentError
from ..specs import split
from . import xlsx
from .grid import Grid, file_and_sheet


def check_destination(options: Namespace, grid: Grid, tables: Iterable[str]) -> None:
    """The sheet itself may be replaced, but no other input. `tables` are the other files read."""
    path = options.output
    if path is None or path == "-":
        return
    if file_and_sheet(path)[1] is not None:
        raise ArgumentError(
            f"-o takes a file, without the name of a sheet: {file_and_sheet(path)[0]}"
        )
    grid.check_output(path)
    own = file_and_sheet(grid.path)[0]
    keeps_sheets = _is_same(path, own) and grid.source.text is None and xlsx.is_named_workbook(path)
    data = [name for name in options.data if not _is_same(file_and_sheet(name)[0], own)]
    for source in filter(None, [split(options.spec)[0], *data, *tables]):
        if _is_same(path, file_and_sheet(source)[0]) and not keeps_sheets:
            raise ArgumentError(f"-o {path} would overwrite this command's own input")
    _try_writing(path)


def _is_same(path: str, other: str) -> bool:
    return os.path.isfile(path) and os.path.isfile(other) and os.path.samefile(path, other)


def _try_writing(path: str) -> None:
    """Nothing changes. Windows refuses to open a file that a spreadsheet has open."""
    if os.path.isdir(path):
        raise ArgumentError(f"cannot write {path}: it is a folder")
    if os.path.exists(path) and not os.path.isfile(path):
        return  # a pipe or a terminal
    try:
        tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()
        with suppress(FileNotFoundError):
            open(path, "r+b").close()
    except FileNotFoundError:
        raise ArgumentError(f"cannot write {path}: its folder does not exist") from None
    except (OSError, ValueError) as error:
        hint = ". If a spreadsheet has it open, close it" if os.path.isfile(path) else ""
        cause = getattr(error, "strerror", error)
        raise ArgumentError(f"cannot write {path}: {cause}{hint}") from None


def save(write: Callable[[str | None], object], path: str | None) -> None:
    """Where `path` fails, the sheet goes beside it, to the temporary folder, or else to standard
    output, and the error says so."""
    try:
        write(path)
    except ArgumentError as error:
        if path is None or path == "-":
            raise
        raise ArgumentError(f"{error}. The sheet {_saved_elsewhere(write, Path(path))}") from None


def _saved_elsewhere(write: Callable[[str | None], object], path: Path) -> str:
    for folder in (lambda: path.parent, tempfile.gettempdir):
        with suppress(ArgumentError, OSError):
            names = (os.path.join(folder(), f"{path.stem}-{k}{path.suffix}") for k in count(2))
            other = next(name for name in names if not os.path.lexists(name))
            write(other)
            return f"is saved as {other}"
    write(None)
    return "went to standard output"
