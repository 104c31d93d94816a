"""The SEQ_BIN kernel, beside the graph method and Gecode on the unfolded automaton."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial
from statistics import median
from timeit import timeit

import gecode
import numpy as np
import treille
from counters import as_word, unfold
from measuring import Table, best_time, duration, speedup
from regular import peer_time

SIZES = [(500, 10), (2000, 50), (20000, 50), (2000, 500), (10**6, 10)]
TENFOLD = [((2000, 50), (20000, 50)), ((2000, 50), (2000, 500)), ((10**5, 10), (10**6, 10))]
MOST_SLOWDOWN, LEAST_SPEEDUP = 15, 300
ROUNDS = 5

# Gecode's layered graph has about n * n * d * d / 4 arcs.
MOST_GECODE_ARCS = 5 * 10**7

Size = tuple[int, int]
Maker = Callable[[range, np.ndarray], treille.Call]

# How to call each, and when a pair of neighbours counts.
CONSTRAINTS: dict[str, tuple[Maker, Callable[[int, int], bool]]] = {
    "change !=": (partial(treille.catalog["change"], rel="!="), lambda a, b: a != b),
    "change <": (partial(treille.catalog["change"], rel="<"), lambda a, b: a < b),
    "smooth 2": (
        lambda count, x: treille.catalog["smooth"](count, 2, x),
        lambda a, b: abs(a - b) > 2,
    ),
}


def draw(size: Size) -> tuple[range, np.ndarray]:
    """A count near n / 2, and domains that keep each value with probability 0.8."""
    positions, values = size
    rng = np.random.default_rng(1)
    mask = rng.random(size, np.float32) < 0.8
    mask[~mask.any(axis=1), values // 2] = True
    return range(positions // 2, positions // 2 + 3), mask


def work(make: Maker, size: Size, method: str, one_count: bool) -> Callable[[], object]:
    counts, mask = draw(size)
    counts = counts[:1] if one_count else counts
    return lambda: make(counts, mask).propagate(method).mask("x")


def time_of(make: Maker, size: Size, method: str, one_count: bool = False) -> float:
    return best_time(work(make, size, method, one_count))


def slowdown(make: Maker, sizes: tuple[Size, Size], one_count: bool) -> float:
    """Ten small runs and one large take turns, so that both meet the same noise."""
    small, large = (work(make, size, "kernel", one_count) for size in sizes)
    return median(10 * timeit(large, number=1) / timeit(small, number=10) for _ in range(ROUNDS))


def graph_time(make: Maker, size: Size, expected: treille.Result) -> float | None:
    if size[0] ** 2 * size[1] > 10**9:  # a bit for each value and count would not fit
        return None
    try:
        found = make(*draw(size)).propagate("graph")
    except treille.LimitError:
        return None
    if (found["count"], found["x"]) != (expected["count"], expected["x"]):
        raise AssertionError("the kernel and the graph leave different values")
    return time_of(make, size, "graph")


def gecode_time(
    counted: Callable[[int, int], bool], size: Size, expected: treille.Result
) -> float | None:
    if (size[0] * size[1]) ** 2 > 4 * MOST_GECODE_ARCS:
        return None

    def step(previous: Hashable, value: int) -> tuple[Hashable, int]:
        return value, isinstance(previous, int) and counted(previous, value)

    counts, mask = draw(size)
    lists = [np.flatnonzero(row).tolist() for row in mask]
    return peer_time(unfold(step, None, lists, counts), as_word(expected, lists))


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def run() -> list[Table]:
    columns = ["constraint", "n, d", "kernel", "one count", "graph", "speed", "Gecode", "speed"]
    speeds = Table("SEQ_BIN", columns)
    columns = ["constraint", *(f"{small} to {large}" for small, large in TENFOLD)]
    scaling = Table("SEQ_BIN: the cost of ten times the size", columns)
    against_gecode, slowdowns = [], []
    for name, (make, counted) in CONSTRAINTS.items():
        times, with_one = (
            {size: time_of(make, size, "kernel", one_count) for size in SIZES}
            for one_count in (False, True)
        )
        for size in SIZES:
            result = make(*draw(size)).propagate("kernel")
            others = [graph_time(make, size, result), gecode_time(counted, size, result)]
            cells = [duration(times[size]), duration(with_one[size])]
            cells += [c for time in others for c in (duration(time), speedup(time, times[size]))]
            speeds.rows.append([name, f"{size[0]}, {size[1]}", *cells])
            if others[1] and name.startswith("change"):
                against_gecode.append(others[1] / times[size])
        for label, one_count in [(name, False), (f"{name}, one count", True)]:
            ratios = [slowdown(make, sizes, one_count) for sizes in TENFOLD]
            scaling.rows.append([label, *(f"{ratio:.1f}×" for ratio in ratios)])
            slowdowns += ratios
    verdict_on_gecode = gecode.MISSING
    if against_gecode:
        verdict_on_gecode = (
            f"The target, CHANGE at {LEAST_SPEEDUP} times Gecode's speed, is "
            f"{verdict(min(against_gecode) >= LEAST_SPEEDUP)}."
        )
    speeds.note = (
        "From a NumPy mask to a mask, with `count` in n/2..n/2 + 2, where the kernel needs no "
        'backward pass. "one count" is the kernel with `count` = n/2, where it does. All methods '
        f"left the same values; - does not fit. {verdict_on_gecode}"
    )
    met = max(slowdowns) <= MOST_SLOWDOWN
    scaling.note = (
        f"The median of {ROUNDS} rounds, each of one large run and ten small ones. "
        f"The target, at most {MOST_SLOWDOWN} times the time, is {verdict(met)}."
    )
    return [speeds, scaling]
