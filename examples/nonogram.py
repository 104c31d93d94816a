"""Solve a nonogram, from a .non file or a .dzn file of the MiniZinc benchmarks.

    python examples/nonogram.py [FILE] [--cpsat] [--time-limit SECONDS]

The rule of a row or column is in nonogram.aut. Propagation alone solves most puzzles made for
people. Where search stalls, --cpsat gives the same calls to CP-SAT, which learns from its failures.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import treille
from puzzle_solving import Grid, Puzzle, by_cpsat, by_search, command_line, show
from treille.bridges import dzn

HERE = Path(__file__).parent
SEARCH = {"order": "dom/wdeg", "values": "max"}

line = treille.load(HERE / "nonogram.aut")


class Clues(NamedTuple):
    rows: list[list[int]]
    columns: list[list[int]]


def runs(cells: Iterable[int]) -> list[int]:
    return [len(list(run)) for cell, run in groupby(cells) if cell == 1]


def read(path: Path) -> Clues:
    return read_dzn(path) if path.suffix.lower() == ".dzn" else read_non(path)


def read_non(path: Path) -> Clues:
    """Lines of `key value`. After `rows` and `columns` come the clues, one to a line."""
    lines = [text.strip() for text in treille.read_text(path).splitlines()]

    def clues(heading: str, key: str) -> Iterator[list[int]]:
        sizes = [found for text in lines if (found := re.fullmatch(key + r"\s+(\d{1,4})", text))]
        if len(sizes) != 1 or heading not in lines:
            raise treille.ArgumentError(f"{path}: expected a line `{key} N` and a line `{heading}`")
        first = lines.index(heading) + 1
        for number in range(first, first + int(sizes[0][1])):
            if number >= len(lines) or not re.fullmatch(r"(\d{1,4}\b[,\s]*)*", lines[number]):
                raise treille.ArgumentError(f"{path}:{number + 1}: expected a clue such as 3,1")
            yield [run for run in map(int, re.findall(r"\d+", lines[number])) if run]

    return Clues(list(clues("rows", "height")), list(clues("columns", "width")))


def read_dzn(path: Path) -> Clues:
    """A clue is in unary: ones for a run, a 0 between runs, and -1 for padding."""
    data = dzn.read(path)
    for name, size in (("rows", "Y"), ("cols", "X")):
        clues = data.get(name)
        if not (
            isinstance(clues, list)
            and len(clues) == data.get(size)
            and all(isinstance(c, list) and all(v in (-1, 0, 1) for v in c) for c in clues)
        ):
            raise treille.ArgumentError(f"{path}: expected {name} to be {size} rows of 1, 0 and -1")
    return Clues(list(map(runs, data["rows"])), list(map(runs, data["cols"])))


def puzzle(clues: Clues) -> Puzzle:
    def calls(grid: list[list[Any]]) -> Iterator[treille.Call]:
        yield from map(line, grid, clues.rows)
        for k, clue in enumerate(clues.columns):
            yield line([row[k] for row in grid], clue)

    return Puzzle([[range(2)] * len(clues.columns)] * len(clues.rows), calls)


def is_valid(clues: Clues, grid: Grid) -> bool:
    """The rules again, without treille."""
    columns = [runs(row[k] for row in grid) for k in range(len(clues.columns))]
    return list(map(runs, grid)) == clues.rows and columns == clues.columns


def picture(grid: Grid) -> str:
    return "\n".join("".join("##" if cell else " ." for cell in row) for row in grid)


def main(arguments: list[str] | None = None) -> int:
    parser = command_line(__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=HERE / "data" / "grapes.non")
    parser.add_argument("--cpsat", action="store_true", help="solve with CP-SAT")
    options = parser.parse_args(arguments)

    def answer() -> str | None:
        clues = read(options.file)
        if options.cpsat:
            grid = by_cpsat(puzzle(clues), options.time_limit)
        else:
            grid = by_search(puzzle(clues), options.time_limit, **SEARCH)
        if grid is None:
            return None
        assert is_valid(clues, grid)
        return picture(grid)

    return show(answer)


if __name__ == "__main__":
    sys.exit(main())
