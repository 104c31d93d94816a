"""Roster nurses so that every shift is covered, from a file in NSPLib's format.

    python examples/nurse_rostering.py [FILE.nsp] [--solver treille|cpsat|flow]

The rules of one nurse are in nurse_rostering.aut. Nurses are interchangeable, which defeats any
plain search on a tight instance: `--solver flow` sends them all through one graph instead.
"""

from __future__ import annotations

import sys
from itertools import groupby, pairwise
from json import detect_encoding
from pathlib import Path
from typing import NamedTuple

import treille
from roster_solving import Roster, Staffing, run

HERE = Path(__file__).parent
LETTERS = "DEN-"  # day, evening, night, off

nurse = treille.load(HERE / "nurse_rostering.aut", "nurse")


class Ward(NamedTuple):
    nurses: int
    demand: list[list[int]]  # the least number of nurses, by day and shift


def read(path: Path) -> Ward:
    """Nurses, days and shifts, then each day's demand. The preferences that follow are not used."""
    data, numbers = path.read_bytes(), []
    for line, text in enumerate(data.decode(detect_encoding(data), "replace").splitlines(), 1):
        for word in text.split():
            if not (word.isdecimal() and len(word) < 6):
                raise treille.ArgumentError(f"{path}:{line}: expected a count, not {word[:20]!r}")
            numbers.append(int(word))
    if len(numbers) < 3 or 0 in numbers[:2] or numbers[2] != len(LETTERS):
        raise treille.ArgumentError(f"{path} must begin with the nurses, the days and 4 shifts")
    nurses, days, shifts, *rest = numbers
    if len(rest) not in (days * shifts, days * shifts * (nurses + 1)):
        raise treille.ArgumentError(
            f"{path}: expected {days * shifts} demands, then as many preferences for each nurse "
            f"or none, but found {len(rest)} numbers"
        )
    return Ward(nurses, [rest[day * shifts : (day + 1) * shifts] for day in range(days)])


def plain(ward: Ward) -> Staffing:
    demand = [[range(least, ward.nurses + 1) for least in day] for day in ward.demand]
    return Staffing(ward.nurses, demand, nurse)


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
    sys.exit(run(__doc__, HERE / "data" / "ward.nsp", read, plain, is_valid, table))
