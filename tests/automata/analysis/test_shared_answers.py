"""Every back end gets the same answer about a counter or a scan, however it is spelled."""

from itertools import product

import pytest
import treille
from standalone import imported
from treille.automata.analysis.shape import sequences_in_order
from treille.bridges.minizinc.writer.moves import moves_of
from treille.compiler.ir.lower import lower

GAINS = {"c += 2": 2, "c = c + 2": 2, "c = 2 + c": 2, "c -= 2": -2, "c = c - 2": -2, "c = c": 0}
LONGER = ["c = c + a + 1", "c = 1 + (c - a)", "c = c + 2 if a else c - 1", "c = max(c, c - a)"]
LONGER += ["c = min(c - 1, c - 2 * a)", "c = 1 * c + a"]
OTHERS = ["c = c + 1 if c < 2 else c", "c = max(c, 2)", "c = c + a + c", "c = c if a else 0"]
OTHERS += ["c = 2 - c", "c = c + c", "c += c", "c = 2", "c = 2 * c"]


def counting(update="c += 1", scan="a in x"):
    return treille.parse(f"""constraint p(n: var, x: var[], y: var[], w: int[]) {{
      scan {scan}
      counter c = 1
      on any if a == 1 {{ {update} }}
      on any {{ c += 1 }}
      return n = c
    }}""")


@pytest.mark.parametrize("update", [*GAINS, *LONGER, *OTHERS])
def test_back_ends_agree_on_what_is_a_sum(update):
    constraint = counting(update)
    automaton, text = constraint.definition, constraint.generate()
    lowered = lower(automaton, {"n": 0, "x": (1, 2), "y": (), "w": ()})
    assert (lowered.counters["c"] in lowered.sums) == (update not in OTHERS)
    assert ("_Additive(" in text) == (update not in OTHERS)
    first = moves_of(automaton, automaton.scans[0]).rows[0]
    assert first.gains == ((GAINS[update],) if update in GAINS else ())

    totals = range(-8, 12)
    words = list(product([0, 1], repeat=3))
    expected = {n for n in totals for x in words if constraint(n, x, [], []).check()}
    arguments = {"n": totals, "x": [{0, 1}] * 3, "y": [], "w": []}
    assert constraint(**arguments).propagate()["n"] == expected
    assert set(imported(text).propagate(**arguments)["n"]) == expected


@pytest.mark.parametrize(
    ("scan", "expected"),
    [
        ("a in x", ["x"]),
        ("a, b in window(x, 2)", ["x"]),
        ("a, b in zip(y, x)", ["y", "x"]),
        ("a, b in window(x, 2, step=2)", []),
        ("a, b in circular(x, 2)", []),
        ("a, b in pairs(x)", []),
        ("a, b in zip(x, w)", []),
    ],
)
def test_which_scans_read_in_order(scan, expected):
    assert sequences_in_order(counting(scan=scan).definition) == expected
