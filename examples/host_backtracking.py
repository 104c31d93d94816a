"""A plain backtracking search over a generated module, which needs no treille once it is written.

python examples/host_backtracking.py
"""

from __future__ import annotations

import runpy
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hosting import WEEK, Domains, Roster, Rule, show, two_nights


def search(rows: list[Any], days: int) -> Iterator[Roster]:
    """Each row is the module's Propagator for one nurse."""
    cells = ((row, day) for day in range(days) for row in rows)
    choice = next(((row, day) for row, day in cells if len(row.domain("x", day)) > 1), None)
    if choice is None:
        yield [[value for (value,) in row.domains()["x"]] for row in rows]
        return
    row, day = choice
    for value in row.domain("x", day):
        with rows[0].branch(), rows[1].branch():
            if row.fix("x", day, value) and keep_apart(rows, []):
                yield from search(rows, days)


def keep_apart(rows: list[Any], days: list[int]) -> bool:
    """The host's own constraint, on these days and those that change. False where it fails."""
    while days := days + [day for row in rows for name, day in row.changed() if name == "x"]:
        day = days.pop()
        for row, other in (rows, rows[::-1]):
            value, *more = row.domain("x", day)
            if not more and not other.remove("x", day, value):
                return False
    return True


def rosters(rule: Rule, start: Domains) -> Iterator[Roster]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "ward.py")
        path.write_text(rule(start).generate(), encoding="utf-8")
        ward = runpy.run_path(str(path))
    rows = [ward["Propagator"]() for _ in range(2)]
    if rows[0].feasible and keep_apart(rows, list(range(len(start)))):
        yield from search(rows, len(start))


if __name__ == "__main__":
    show(rosters(two_nights, WEEK))
