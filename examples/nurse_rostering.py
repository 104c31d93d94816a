"""Roster nurses so that every shift is covered, from a file in NSPLib's format.

    python examples/nurse_rostering.py [FILE.nsp] [--solver treille|cpsat|flow]

The rules of one nurse are in nurse_rostering.aut. Nurses are interchangeable, which defeats any
plain search on a tight instance: `--solver flow` sends them all through one graph instead.
"""

from __future__ import annotations

import sys
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import treille
from roster_solving import PlainModel, Roster, by_cpsat, by_search, new_cp_model, run, run_cpsat
from treille.bridges import cpsat
from treille.grammar.decoding import read_text

HERE = Path(__file__).parent
LETTERS = "DEN-"  # day, evening, night, off

nurse = treille.load(HERE / "nurse_rostering.aut", "nurse")
among = treille.catalog["among"]


class Ward(NamedTuple):
    nurses: int
    demand: list[list[int]]  # the least number of nurses, by day and shift


def read(path: Path) -> Ward:
    """Nurses, days and shifts, then each day's demand. The preferences that follow are not used."""
    words = read_text(path).split()
    if len(words) < 3 or not all(word.isdecimal() and len(word) < 6 for word in words):
        raise treille.ArgumentError(
            f"{path}: expected nurses, days, shifts and demands, as integers"
        )
    nurses, days, shifts, *numbers = map(int, words)
    if shifts != len(LETTERS) or len(numbers) not in (days * shifts, days * shifts * (nurses + 1)):
        raise treille.ArgumentError(f"{path}: expected 4 shifts, and rows for {days} days")
    return Ward(nurses, [numbers[day * shifts : (day + 1) * shifts] for day in range(days)])


def plain(ward: Ward) -> PlainModel:
    def cover(rows: list[list[Any]]) -> list[treille.Call]:
        return [
            among(range(least, ward.nurses + 1), [row[day] for row in rows], {shift})
            for day, needs in enumerate(ward.demand)
            for shift, least in enumerate(needs)
            if least
        ]

    return PlainModel(ward.nurses, len(ward.demand), 4, lambda rows: list(map(nurse, rows)), cover)


def by_flow(ward: Ward, seconds: float) -> Roster | None:
    model = new_cp_model()
    flow = cpsat.add_flow(model, nurse([range(4)] * len(ward.demand)), ward.nurses)
    for day, needs in enumerate(ward.demand):
        for shift, least in enumerate(needs):
            model.add(flow.count("x", day, shift) >= least)
    solver = run_cpsat(model, seconds)
    return solver and [row["x"] for row in flow.sequences(solver)]


SOLVERS = {
    "treille": lambda ward, seconds: by_search(plain(ward), seconds),
    "cpsat": lambda ward, seconds: by_cpsat(plain(ward), seconds),
    "flow": by_flow,
}


def is_valid(ward: Ward, roster: Roster) -> bool:
    """The rules again, without treille."""
    words = ["".join(LETTERS[shift] for shift in row) for row in roster]
    weeks = [word[k : k + 7] for word in words for k in range(0, len(word), 7)]
    return (
        [len(word) for word in words] == [len(ward.demand)] * ward.nurses
        and all(
            sum(row[day] == shift for row in roster) >= least
            for day, needs in enumerate(ward.demand)
            for shift, least in enumerate(needs)
        )
        and all(
            w.count("E") <= 4 and w.count("N") <= 2 and len(w) - w.count("-") <= 5 for w in weeks
        )
        and all(len(days) <= 5 for word in words for days in word.split("-"))
        and not any(a + b in ("ED", "ND", "NE") for word in words for a, b in pairwise(word))
        and all(len(days) >= 2 for w in words for days in [list(g) for _, g in groupby(w)][1:-1])
    )


def table(ward: Ward, roster: Roster) -> str:
    lines = []
    for number, row in enumerate(roster, 1):
        word = "".join(LETTERS[shift] for shift in row)
        weeks = [word[day : day + 7] for day in range(0, len(ward.demand), 7)]
        lines.append(f"nurse {number:2}  {' '.join(weeks)}")
    return "\n".join(lines)


if __name__ == "__main__":
    sys.exit(run(__doc__ or "", HERE / "data" / "ward.nsp", read, SOLVERS, is_valid, table))
