"""Find the shortest Golomb ruler: no two pairs of marks are equally far apart (CSPLib problem 6).

    python examples/golomb.py [MARKS] [--consistency value|bounds|domain] [--time-limit SECONDS]

A stronger consistency for `distinct` makes the tree smaller and each node dearer. The time grows
about tenfold with each mark.
"""

from __future__ import annotations

import sys
from itertools import combinations

import treille
from puzzle_solving import command_line, show
from solving import report

strictly_increasing = treille.catalog["strictly_increasing"]


def greedy(count: int) -> list[int]:
    """A ruler with each mark as early as it can be. Its length bounds the domains."""
    marks = [0]
    while len(marks) < count:
        marks.append(marks[-1] + 1)
        while not is_valid(marks):
            marks[-1] += 1
    return marks


def build(count: int, consistency: str) -> tuple[treille.Model, list[treille.Variable]]:
    model = treille.Model()
    longest = greedy(count)[-1]
    marks = model.vars([0] + [range(longest + 1)] * (count - 1), name="mark")
    model.add(strictly_increasing(marks))
    distances = {}
    for i, j in combinations(range(count), 2):
        # The gaps between two marks differ, so they add up to at least 1 + 2 + ...
        distances[i, j] = model.var(range((j - i) * (j - i + 1) // 2, longest + 1))
        model.add(treille.linear([1, -1, -1], [marks[j], marks[i], distances[i, j]], "==", 0))
    model.add(treille.distinct(list(distances.values()), consistency=consistency))
    if count > 2:
        # Of a ruler and its mirror image, keep one.
        ends = [distances[0, 1], distances[count - 2, count - 1]]
        model.add(treille.linear([1, -1], ends, "<", 0))
    return model, marks


def is_valid(marks: list[int]) -> bool:
    """The rule again, without treille."""
    distances = [after - before for before, after in combinations(marks, 2)]
    return all(d > 0 for d in distances) and len(set(distances)) == len(distances)


def picture(marks: list[int]) -> str:
    return "".join("-|"[place in marks] for place in range(marks[-1] + 1))


def main(arguments: list[str] | None = None) -> int:
    parser = command_line(__doc__)
    parser.add_argument("marks", nargs="?", type=int, default=8)
    parser.add_argument("--consistency", choices=["value", "bounds", "domain"], default="bounds")
    options = parser.parse_args(arguments)
    if not 1 <= options.marks <= 20:
        parser.error("give from 1 to 20 marks")

    def answer() -> str:
        model, marks = build(options.marks, options.consistency)
        best = model.minimize(
            marks[-1], variables=marks, time_limit=options.time_limit, progress=report
        )
        assert best is not None and is_valid(best[marks])
        verdict = "the shortest" if best.optimal else "the best found in time"
        return f"{picture(best[marks])}\n{best[marks]}: length {best.objective}, {verdict}."

    return show(answer)


if __name__ == "__main__":
    sys.exit(main())
