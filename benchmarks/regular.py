"""Random automata without counters, beside Gecode's `extensional`."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import gecode
import numpy as np
import treille
from measuring import Table, best_time, duration, speedup

# (positions, states, values, the probability of each arc)
WORKLOADS = [
    (28, 8, 4, 0.7),
    (1000, 8, 4, 0.7),
    (1000, 50, 10, 0.7),
    (1000, 64, 40, 0.7),
    (1000, 300, 10, 0.7),
    (10000, 50, 10, 0.7),
    (1000, 50, 10, 0.15),
]
Lists = list[list[int]]


@dataclass
class Workload:
    """The start state is 0."""

    transitions: list[tuple[int, int, int]]
    accepting: list[int]
    domains: Lists

    def constraint(self) -> treille.Constraint:
        return treille.regular(self.transitions, 0, self.accepting)


def random_domains(rng: random.Random, positions: int, values: int) -> Lists:
    return [
        [value for value in range(values) if rng.random() < 0.8] or [rng.randrange(values)]
        for _ in range(positions)
    ]


def as_mask(domains: Lists, values: int) -> np.ndarray:
    return np.array([[value in domain for value in range(values)] for domain in domains])


def draw(positions: int, states: int, values: int, density: float) -> Workload:
    """The first feasible instance from a fixed seed."""
    rng = random.Random(1)
    while True:
        pairs = [(state, value) for state in range(states) for value in range(values)]
        transitions = [(*pair, rng.randrange(states)) for pair in pairs if rng.random() < density]
        used = {state for source, _, target in transitions for state in (source, target)}
        accepting = [state for state in rng.sample(range(states), states // 2) if state in used]
        workload = Workload(transitions, accepting, random_domains(rng, positions, values))
        if 0 in used and workload.constraint()(workload.domains).propagate():
            return workload


def run_gecode(workload: Workload) -> tuple[float, Lists | None]:
    """Gecode's time, and the domains that it leaves."""

    def counted(items: Sequence[object], words: Iterable[object]) -> str:
        return " ".join(map(str, [len(items), *words]))

    arcs = (word for transition in workload.transitions for word in transition)
    lines = ["0", counted(workload.accepting, workload.accepting)]
    lines += [counted(workload.transitions, arcs), str(len(workload.domains))]
    lines += [counted(domain, domain) for domain in workload.domains]
    seconds, *rows = gecode.run_driver("regular", "\n".join(lines)).splitlines()
    return float(seconds), None if rows == ["failed"] else [[*map(int, r.split())] for r in rows]


def peer_time(workload: Workload, ours: Lists | None) -> float | None:
    """Gecode's time, once it is seen to leave the same values. None where it is missing."""
    if not gecode.available():
        return None
    seconds, theirs = run_gecode(workload)
    if theirs != ours:
        raise AssertionError("treille and Gecode leave different values")
    return seconds


def measure(positions: int, states: int, values: int, density: float) -> list[str]:
    workload = draw(positions, states, values, density)
    constraint, lists = workload.constraint(), workload.domains
    mask = as_mask(lists, values)
    left = [list(domain) for domain in constraint(lists).propagate()["x"]]
    if not np.array_equal(constraint(mask).propagate().mask("x"), as_mask(left, values)):
        raise AssertionError("masks and lists leave different values")
    peer = peer_time(workload, left)
    from_masks = best_time(lambda: constraint(mask).propagate().mask("x"))
    from_lists = best_time(lambda: constraint(lists).propagate()["x"])
    return [
        f"{positions}, {states}, {values}" + ("" if density == 0.7 else f", arcs at {density}"),
        duration(peer),
        duration(from_masks),
        speedup(peer, from_masks),
        duration(from_lists),
        speedup(peer, from_lists),
    ]


def run() -> list[Table]:
    columns = ["n, states, values", "Gecode", "from masks", "speed", "from lists", "speed"]
    note = "Both left the same values." if gecode.available() else gecode.MISSING
    return [Table("regular", columns, [measure(*row) for row in WORKLOADS], note)]
