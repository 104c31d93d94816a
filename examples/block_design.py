"""Find a balanced incomplete block design (CSPLib problem 28).

    python examples/block_design.py [V B R K LAMBDA] [--cpsat] [--time-limit SECONDS]

There are V objects and B blocks. Each object is in R blocks, each block has K objects, and each two
objects share LAMBDA blocks. Any order of the rows or the columns would do as well, so the
catalogue's lex_lesseq keeps both in descending order.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import treille
from puzzle_solving import Grid, Puzzle, by_cpsat, by_search, command_line, show

overlap = treille.load(Path(__file__).with_suffix(".aut"))
exactly = treille.catalog["exactly"]
lex_lesseq = treille.catalog["lex_lesseq"]


class Design(NamedTuple):
    objects: int
    blocks: int
    per_object: int
    per_block: int
    per_pair: int

    @property
    def adds_up(self) -> bool:
        """Two ways to count the memberships, and an object's partners, must agree."""
        v, b, r, k, shared = self
        return v * r == b * k and shared * (v - 1) == r * (k - 1) and r <= b


def puzzle(design: Design) -> Puzzle:
    def calls(rows: list[list[Any]]) -> Iterator[treille.Call]:
        columns = [list(column) for column in zip(*rows, strict=True)]
        yield from (exactly(design.per_object, row, 1) for row in rows)
        yield from (exactly(design.per_block, column, 1) for column in columns)
        yield from (overlap(x, y, design.per_pair) for x, y in combinations(rows, 2))
        for lines in (rows, columns):
            yield from (lex_lesseq(after, before) for before, after in pairwise(lines))

    return Puzzle([[range(2)] * design.blocks] * design.objects, calls)


def is_valid(design: Design, grid: Grid) -> bool:
    """The rules again, without treille."""
    blocks = [{k for k, cell in enumerate(row) if cell} for row in grid]
    return (
        [len(own) for own in blocks] == [design.per_object] * design.objects
        and list(map(sum, zip(*grid, strict=True))) == [design.per_block] * design.blocks
        and all(len(x & y) == design.per_pair for x, y in combinations(blocks, 2))
    )


def table(grid: Grid) -> str:
    rows = ("".join(".#"[cell] for cell in row) for row in grid)
    return "\n".join(f"object {number:2}  {row}" for number, row in enumerate(rows, 1))


def main(arguments: list[str] | None = None) -> int:
    parser = command_line(__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[8, 14, 7, 4, 3], metavar="N")
    parser.add_argument("--cpsat", action="store_true", help="solve with CP-SAT")
    options = parser.parse_args(arguments)
    if len(options.sizes) != 5 or not all(0 < size <= 1000 for size in options.sizes):
        parser.error("give five numbers from 1 to 1000: V B R K LAMBDA")
    design = Design(*options.sizes)

    def answer() -> str | None:
        if not design.adds_up:
            return None
        if options.cpsat:
            grid = by_cpsat(puzzle(design), options.time_limit)
        else:
            grid = by_search(puzzle(design), options.time_limit, values="max")
        if grid is None:
            return None
        assert is_valid(design, grid)
        return table(grid)

    return show(answer)


if __name__ == "__main__":
    sys.exit(main())
