"""One propagation of every constraint of the catalogue at three sizes, so that no cliff hides.

Every `var` is left free, each sequence keeps a value with probability 0.8, and the constants are
those that the tests draw. A time is that of the first call, with the spec already parsed.
"""

from __future__ import annotations

import random
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

import treille
from measuring import Table, duration
from regular import random_domains

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from catalog_oracles import well_formed_arguments

SIZES = [(28, 4), (100, 10), (1000, 10)]
SLOWEST = 5


class Outcome(NamedTuple):
    name: str
    seconds: float
    verdict: str  # "exact", "inexact" or "refused"


def measure(name: str, positions: int, values: int) -> Outcome:
    rule, rng = treille.catalog[name], random.Random(1)
    arguments: dict[str, Any] = well_formed_arguments(name, rng, list(range(values)), positions)
    for argument, kind in rule.arguments.items():
        if kind == "var":
            arguments[argument] = None
        elif kind == "var[]":
            arguments[argument] = random_domains(rng, len(arguments[argument]), values)
    start = time.process_time()
    try:
        verdict = "exact" if rule(**arguments).propagate().exact else "inexact"
    except treille.LimitError:
        verdict = "refused"
    return Outcome(name, time.process_time() - start, verdict)


def run() -> list[Table]:
    outcomes = {size: [measure(name, *size) for name in treille.catalog] for size in SIZES}
    return [summary("catalogue", outcomes)]


def summary(title: str, outcomes: dict[tuple[int, int], list[Outcome]]) -> Table:
    rows = []
    for (positions, values), found in outcomes.items():
        times = sorted(found, key=lambda outcome: -outcome.seconds)
        slowest = [f"{one.name} {duration(one.seconds)}" for one in times[:SLOWEST]]
        others = [
            one.name + " (LimitError)" * (one.verdict == "refused")
            for one in found
            if one.verdict != "exact"
        ]
        exact = f"{len(found) - len(others)} of {len(found)}"
        median = duration(times[len(times) // 2].seconds)
        rows.append(
            [f"{positions}, {values}", exact, median, ", ".join(slowest), ", ".join(others)]
        )
    return Table(title, ["n, values", "exact", "median", "slowest", "not exact"], rows)
