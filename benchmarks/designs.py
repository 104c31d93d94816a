"""The nine block designs on which Beldiceanu, Carlsson and Petit (CP 2004) timed a lexicographic
order derived from its automaton, beside Gecode's hand-written one."""

from __future__ import annotations

from itertools import combinations, pairwise

from measuring import Table
from racing import Race, Rule, compare, numbered

# isort: split
import block_design

DESIGNS = [
    (6, 50, 25, 3, 10),
    (6, 60, 30, 3, 12),
    (8, 14, 7, 4, 3),
    (9, 120, 40, 4, 10),
    (10, 90, 27, 3, 6),
    (10, 120, 36, 3, 8),
    (12, 88, 22, 3, 4),
    (13, 104, 24, 3, 4),
    (15, 70, 14, 3, 2),
]
NODES = 100_000


def race(sizes: tuple[int, ...]) -> Race:
    design = block_design.Design(*sizes)
    puzzle = block_design.puzzle(design)
    rows, columns = numbered(puzzle)
    rules = [Rule("sum", [design.per_object], row) for row in rows]
    rules += [Rule("sum", [design.per_block], column) for column in columns]
    rules += [Rule("overlap", [design.per_pair], [*x, *y]) for x, y in combinations(rows, 2)]
    for lines in (rows, columns):
        rules += [Rule("lex_lesseq", [], [*after, *before]) for before, after in pairwise(lines)]
    return Race(", ".join(map(str, sizes)), puzzle, rules, values="max", nodes=NODES)


def run() -> list[Table]:
    note = (
        "Rows are v, b, r, k and λ. treille runs examples/block_design.py, where every rule is a "
        "spec. Gecode has its built-in lexicographic order, Boolean sums and conjunctions."
    )
    return [compare("designs", map(race, DESIGNS), note)]
