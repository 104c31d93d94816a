"""Propagate a four-week roster, draw it, and write a page to click through.

python examples/demo.py [FOLDER]
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import treille

OFF, DAY, NIGHT = range(3)
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]

# What is known already, by day from 0. Every other day is open.
WISHES = {
    0: {NIGHT},
    2: {OFF},
    4: {DAY, NIGHT},
    6: {OFF},
    9: {NIGHT},
    11: {NIGHT},
    15: {DAY, NIGHT},
    19: {OFF},
    20: {DAY, NIGHT},
    22: {OFF},
    27: {NIGHT},
}


def show(title: str, nights: Iterable[int], days: Sequence[Iterable[int]]) -> None:
    print(f"{title}: nights in {treille.Domain(nights)}")
    print(" " * 10 + "  ".join(WEEKDAYS))
    cells = ["".join("-DN"[s] if s in day else " " for s in (OFF, DAY, NIGHT)) for day in days]
    for week in range(4):
        print(f"  week {week + 1}  " + "  ".join(cells[7 * week : 7 * week + 7]))
    print()


def main(folder: Path) -> None:
    month = treille.load(Path(__file__).with_name("month.aut"))
    nights, days = range(7), [WISHES.get(day, {OFF, DAY, NIGHT}) for day in range(28)]
    call = month(nights, days)
    result = call.propagate()

    print(month.doc, "(- off, D day, N night)", sep="\n", end="\n\n")
    show("Before", nights, days)
    show("After", result["nights"], result["x"])
    print(f"Every shift left belongs to one of {call.count():,} rosters.")

    folder.mkdir(parents=True, exist_ok=True)
    month.automaton.render(folder / "automaton.svg")
    graph = call.graph().view(headings=WEEKDAYS)
    graph.render(folder / "first-week.svg", positions=range(7))
    graph.render(folder / "unrolled.svg", fold=True, pruned=False, wrap=7)
    print(f"Pictures: automaton.svg, first-week.svg and unrolled.svg in {folder}")
    graph.render(folder / "page.html")
    print(f"Open this page, and click on a shift: {folder / 'page.html'}")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
