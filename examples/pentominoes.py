"""Cover a board with tiles, from a drawing or a .dzn file of the MiniZinc benchmarks.

    python examples/pentominoes.py [FILE] [--cpsat] [--time-limit SECONDS]

The board is read as one sequence, with a marker after each row. Each tile is then a regular
expression over it, as Lagerkvist and Pesant proposed. A drawing has the board and then each tile,
in # and ., with blank lines between them. A .dzn file gives each tile's automaton as a table.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from itertools import chain, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import treille
from puzzle_solving import Grid, Puzzle, by_cpsat, by_search, command_line, show
from treille.bridges import dzn

HERE = Path(__file__).parent
Shape = frozenset[tuple[int, int]]


class Tile(NamedTuple):
    """`fits` is the rule again, without treille."""

    rule: treille.Constraint
    fits: Callable[[list[int]], bool]


class Board(NamedTuple):
    """Tiles are numbered from 1, and the next number marks the end of a row or a hole."""

    domains: list[list[range]]
    tiles: list[Tile]


def read(path: Path) -> Board:
    return read_dzn(path) if path.suffix.lower() == ".dzn" else read_drawing(path)


def read_drawing(path: Path) -> Board:
    drawings = [block.split() for block in re.split(r"\n\s*\n", treille.read_text(path).strip())]
    if len(drawings) < 2 or not all({"#"} <= set("".join(d)) <= {"#", "."} for d in drawings):
        raise treille.ArgumentError(f"{path}: expected a board and its tiles, drawn in # and .")
    board, *tiles = drawings
    width, marker = max(map(len, board)) + 1, len(tiles) + 1
    domains = [
        [range(1, marker) if cell == "#" else range(marker, marker + 1) for cell in row]
        for row in (row.ljust(width, ".") for row in board)
    ]
    return Board(domains, [drawn_tile(k, tile, width) for k, tile in enumerate(tiles, 1)])


def orientations(shape: Shape) -> Iterator[Shape]:
    for _ in range(4):
        shape = frozenset((column, -row) for row, column in shape)
        yield in_corner(shape)
        yield in_corner(frozenset((column, row) for row, column in shape))


def in_corner(shape: Shape) -> Shape:
    top, left = map(min, zip(*shape, strict=True))
    return frozenset((row - top, column - left) for row, column in shape)


def drawn_tile(number: int, drawing: list[str], width: int) -> Tile:
    cells = ((r, c) for r, row in enumerate(drawing) for c, cell in enumerate(row) if cell == "#")
    shapes = set(orientations(frozenset(cells)))
    other = f"[^{number}]"

    def pattern(shape: Shape) -> str:
        places = sorted(row * width + column for row, column in shape)
        gaps = (f" {other}{{{after - before - 1}}} {number}" for before, after in pairwise(places))
        return f"{number}{''.join(gaps)}"

    def fits(sequence: list[int]) -> bool:
        covered = frozenset(divmod(k, width) for k, cell in enumerate(sequence) if cell == number)
        return bool(covered) and in_corner(covered) in shapes

    narrow = [shape for shape in shapes if all(column < width for _, column in shape)]
    options = " | ".join(sorted(map(pattern, narrow))) or "0"  # no cell is 0
    return Tile(treille.regex(f"{other}* ({options}) {other}*"), fits)


class Table(NamedTuple):
    """An automaton that starts in state 1."""

    moves: dict[tuple[int, int], int]
    accepting: range

    def constraint(self) -> treille.Constraint:
        return treille.regular([(*move, to) for move, to in self.moves.items()], 1, self.accepting)

    def accepts(self, sequence: list[int]) -> bool:
        state = 1
        for symbol in sequence:
            state = self.moves.get((state, symbol), 0)
        return state in self.accepting


def tables(data: dict[str, Any]) -> Iterator[Table]:
    for states, symbols, first, last, offset in data["tiles"]:
        moves = {
            (k // symbols + 1, k % symbols + 1): data["dfa"][offset + k]
            for k in range(states * symbols)
        }
        yield Table({move: to for move, to in moves.items() if to}, range(first, last + 1))


def read_dzn(path: Path) -> Board:
    data = dzn.read(path)
    try:
        marker = data["ntiles"] + 1
        row = [range(data["filled"], marker)] * (data["width"] - 1) + [range(marker, marker + 1)]
        tiles = [Tile(table.constraint(), table.accepts) for table in tables(data)]
        return Board([row] * data["height"], tiles)
    except (LookupError, TypeError, ValueError):
        raise treille.ArgumentError(
            f"{path}: expected width, height, filled, ntiles, and tiles that point into dfa"
        ) from None


def puzzle(board: Board) -> Puzzle:
    return Puzzle(board.domains, lambda grid: [tile.rule([*chain(*grid)]) for tile in board.tiles])


def is_valid(board: Board, grid: Grid) -> bool:
    cells = list(chain(*grid))
    allowed = all(cell in d for cell, d in zip(cells, chain(*board.domains), strict=True))
    return allowed and all(tile.fits(cells) for tile in board.tiles)


def picture(board: Board, grid: Grid) -> str:
    """Each tile's number, with a wall wherever two tiles meet."""
    cells = {(r, c): tile for r, row in enumerate(grid) for c, tile in enumerate(row)}
    tile = {place: k for place, k in cells.items() if k <= len(board.tiles)}.get
    lines = []
    for r in range(len(grid) + 1):
        above, beside = "", ""
        for c in range(len(grid[0])):
            corner = {tile((r, c)), tile((r - 1, c)), tile((r, c - 1)), tile((r - 1, c - 1))}
            above += " +"[len(corner) > 1] + " -"[tile((r, c)) != tile((r - 1, c))] * 3
            beside += " |"[tile((r, c)) != tile((r, c - 1))] + f"{tile((r, c), ''):^3}"
        lines += [above.rstrip(), beside.rstrip()]
    return "\n".join(lines).rstrip()


def main(arguments: list[str] | None = None) -> int:
    parser = command_line(__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=HERE / "data" / "tiles.txt")
    parser.add_argument("--cpsat", action="store_true", help="solve with CP-SAT")
    options = parser.parse_args(arguments)

    def answer() -> str | None:
        board = read(options.file)
        grid = (by_cpsat if options.cpsat else by_search)(puzzle(board), options.time_limit)
        if grid is None:
            return None
        assert is_valid(board, grid)
        return picture(board, grid)

    return show(answer)


if __name__ == "__main__":
    sys.exit(main())
