"""What SLIDE encodes, after Bessiere, Hebrard, Hnich, Kiziltan and Walsh (ECAI 2008).

    python examples/slide_uses.py

Each function returns a call, which filters exactly. Sequences other than x and y are the
encoding's own variables, and a result shows them by name.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import treille
from treille import Call, slide


def among_seq(low: int, up: int, width: int, x: Sequence[Any], values: Collection[int]) -> Call:
    """Of any `width` neighbours, from `low` to `up` are in `values`."""
    return slide(lambda *window: low <= sum(v in values for v in window) <= up, width)(x)


def regular(
    transitions: Collection[tuple[int, int, int]], start: int, accept: set[int], x: Sequence[Any]
) -> Call:
    """x spells a path of (from, value, to) triples. "state" has the states on the way."""
    rows = {(source, target, value) for source, value, target in transitions}
    states = [{start}, *[{target for _, _, target in transitions}] * len(x)]
    states[-1] = states[-1] & accept
    return slide(rows, (2, 1), sequences=("state", "x"))(states, x)


def stretch(
    lengths: Mapping[int, range], follows: Collection[tuple[int, int]], x: Sequence[Any]
) -> Call:
    """Each run of a value has one of its `lengths`, and the next run's value `follows` it.

    "run" has the length of the run so far. An extra position at the end closes the last run.
    """
    end = max(lengths) + 1

    def step(value: int, following: int, run: int, longer: int) -> bool:
        if value == following:
            return longer == run + 1
        allowed = following == end or (value, following) in follows
        return allowed and run in lengths.get(value, ()) and longer == 1

    runs = [1, *[range(1, max(span.stop for span in lengths.values()))] * (len(x) - 1), 1]
    return slide(step, 2, sequences=("x", "run"))([*x, end], runs[: len(x) + 1])


def lex_less(x: Sequence[Any], y: Sequence[Any]) -> Call:
    """x comes strictly before y. "ordered" turns from 0 to 1 after the first difference."""

    def step(before: int, after: int, a: int, b: int) -> bool:
        return after == 1 if before else a <= b and after == (a < b)

    ordered = [{0}, *[{0, 1}] * len(x)]
    ordered[-1] = ordered[-1] & {1}
    return slide(step, (2, 1, 1), sequences=("ordered", "x", "y"))(ordered, x, y)


def contiguity(x: Sequence[Any]) -> Call:
    """x holds 0s and 1s, and the 1s are adjacent. "phase" is 0 before them, 1 on them, 2 after."""
    rows = {(0, 0, 0), (0, 1, 1), (1, 1, 1), (1, 2, 0), (2, 2, 0)}
    return slide(rows, (2, 1), sequences=("phase", "x"))([0, *[range(3)] * len(x)], x)


def main() -> None:
    bit = {0, 1}
    two_of_three = among_seq(2, 2, 3, [1, bit, bit, bit, bit], {1})
    print("Two of every three are 1, and so is the first.")
    print("  SLIDE:                    ", two_of_three.propagate()["x"])
    print("  one constraint per window:", two_of_three.propagate("network")["x"])
    no_three_ones = {(0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 1), (1, 1, 2)}
    calls = {
        "regular": regular(no_three_ones, 0, {0, 1, 2}, [1, 1, bit, bit]),
        "stretch": stretch({0: range(2, 4), 1: range(2, 3)}, {(0, 1)}, [bit] * 5),
        "lex_less": lex_less([bit, 1, 1], [bit, bit, bit]),
        "contiguity": contiguity([bit, 1, bit, 1, 0, bit]),
    }
    for name, call in calls.items():
        result: treille.Result = call.propagate()
        print(name, *(f"{key} = {result[key]}" for key in result), sep="\n  ")


if __name__ == "__main__":
    main()
