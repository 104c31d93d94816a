"""`inflexion`, beside Gecode on the automaton with its counter unfolded into the states."""

from __future__ import annotations

import random
from collections.abc import Callable, Hashable

import gecode
import treille
from measuring import Table, best_time, duration, speedup
from regular import Lists, Workload, as_mask, peer_time, random_domains

WORKLOADS = [(50, 5), (200, 10), (500, 10)]

# From a state and a value: the next state, and what the counter gains.
Step = Callable[[Hashable, int], tuple[Hashable, int]]


def unfold(step: Step, start: Hashable, domains: Lists, counts: range) -> Workload:
    """A plain automaton whose last symbol is the count, shifted past the values."""
    values = 1 + max(map(max, domains))
    nodes: list[tuple[Hashable, int] | None] = [(start, 0), None]
    numbers = {node: number for number, node in enumerate(nodes)}
    transitions = []
    for source, node in enumerate(nodes):
        if node is None:
            continue
        state, count = node
        if count in counts:
            transitions.append((source, values + count, 1))
        for value in range(values):
            target, gain = step(state, value)
            if count + gain <= counts[-1]:
                if numbers.setdefault((target, count + gain), len(nodes)) == len(nodes):
                    nodes.append((target, count + gain))
                transitions.append((source, value, numbers[target, count + gain]))
    return Workload(transitions, [1], [*domains, [values + count for count in counts]])


def as_word(result: treille.Result, domains: Lists) -> Lists | None:
    """What Gecode should leave of the unfolded workload."""
    values = 1 + max(map(max, domains))
    return [*map(list, result["x"]), [values + c for c in result["count"]]] if result else None


def inflexion_step(state: Hashable, value: int) -> tuple[Hashable, int]:
    previous, direction = state if isinstance(state, tuple) else (value, 0)
    slope = (value > previous) - (value < previous)
    return (value, slope or direction), int(slope * direction < 0)


def draw(positions: int, values: int) -> tuple[Lists, range]:
    domains = random_domains(random.Random(1), positions, values)
    return domains, range(positions // 2, positions // 2 + 3)


def measure(positions: int, values: int) -> list[str]:
    inflexion = treille.catalog["inflexion"]
    lists, counts = draw(positions, values)
    mask = as_mask(lists, values)
    left = as_word(inflexion(counts, lists).propagate(), lists)
    peer = peer_time(unfold(inflexion_step, None, lists, counts), left)

    def read_mask() -> object:
        result = inflexion(counts, mask).propagate()
        return result.mask("x"), result["count"]

    def read_lists() -> object:
        result = inflexion(counts, lists).propagate()
        return result["x"], result["count"]

    times = [best_time(read_mask), best_time(read_lists)]
    cells = [cell for time in times for cell in (duration(time), speedup(peer, time))]
    return [f"{positions}, {values}", duration(peer), *cells]


def run() -> list[Table]:
    columns = ["n, values", "Gecode", "from masks", "speed", "from lists", "speed"]
    note = "Both left the same values." if gecode.available() else gecode.MISSING
    return [Table("counters", columns, [measure(*row) for row in WORKLOADS], note)]
