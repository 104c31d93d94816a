"""Draw the pictures of the README and the manual again: python docs/images/remake.py [FOLDER]"""

import sys
from pathlib import Path

import speed
import treille

NIGHTS = """
enum shift { off, day, night }

constraint nights_in_blocks(x: shift[]) {
  scan a in x
  match "(off | day | night{2,3} off)*"
}
"""


def remake(folder: Path) -> None:
    inflexion = treille.catalog["inflexion"]
    call = inflexion(2, [range(1, 3), 2, {1, 3}, [2, 5]])
    inflexion.automaton.render(folder / "inflexion.svg")
    inflexion.automaton.render(folder / "run.svg", highlight=[1, 2, 2, 1])
    call.graph().render(folder / "unrolled.svg")
    call.graph().render(folder / "explanation.svg", highlight=call.explain("x", 2, 3))
    call.network().render(folder / "network.svg")

    long = inflexion(9, [range(1, 4)] * 200)
    long.graph().render(folder / "folded.svg", fold=True, positions=range(5, 8))

    wishes = {2: "day", 3: "night", 6: "day", 11: "night", 13: "night", 17: "day", 19: "day"}
    three_weeks = treille.parse(NIGHTS)([wishes.get(day, range(3)) for day in range(21)])
    three_weeks.graph().render(folder / "map.svg", map=True)

    wishes = {2: "day", 3: "night", 6: "day", 10: "night"}
    roster = treille.parse(NIGHTS)([wishes.get(day, range(3)) for day in range(14)])
    best = roster.cheapest(([[2, 1, 3]] * 5 + [[0, 4, 4]] * 2) * 2)
    weekdays = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    roster.graph().render(folder / "weeks.svg", wrap=7, headings=weekdays, highlight=best)

    speed.plot(folder / "speed.svg")


if __name__ == "__main__":
    remake(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
