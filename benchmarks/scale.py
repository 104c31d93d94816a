"""Time and memory at a usual size and at ten times it, each in a process of its own."""

from __future__ import annotations

import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import treille
from measuring import Table, duration

TOTAL = """constraint total(result: var, x: var[]) {
  scan a in x
  counter so_far = 0
  on any { so_far += a }
  return result = so_far
}"""
NIGHTS = "(0 | 1 | 2{2,3} 0)*"


def cycle(states: int) -> treille.Constraint:
    return treille.regular(
        [(q, v, (q + v) % states) for q in range(states) for v in range(3)], 0, [0]
    )


def search(positions: int) -> object:
    model = treille.Model()
    model.add(treille.regex(NIGHTS)(model.vars([range(3)] * positions)))
    return model.solve()


def catalog(name: str, *arguments: object) -> treille.Call:
    return treille.catalog[name](*arguments)


# What grows, its usual size, and the work.
WORK: dict[str, tuple[int, Callable[[int], object]]] = {
    "8 states, from a mask: positions": (
        100_000,
        lambda n: cycle(8)(np.ones((n, 4), bool)).propagate().mask("x"),
    ),
    "1,000 positions: states": (200, lambda n: cycle(n)([range(3)] * 1000).propagate()),
    "`inflexion`, 10 values: positions": (
        500,
        lambda n: catalog("inflexion", n // 2, [range(10)] * n).propagate(),
    ),
    "`lex_less`, 10 values: positions": (
        1000,
        lambda n: catalog("lex_less", [range(10)] * n, [range(10)] * n).propagate(),
    ),
    "a sum by the network: positions": (
        200,
        lambda n: treille.parse(TOTAL)(n * 10**6 - 10, [range(10**6 + 1)] * n).propagate(),
    ),
    "counting: positions": (365, lambda n: treille.regex(NIGHTS)([range(3)] * n).count()),
    "repair: positions": (365, lambda n: treille.regex(NIGHTS)([2] * n).repair()),
    "a model's first solution: positions": (1000, search),
}


def measure(name: str, size: int) -> list[str]:
    """From a cold start, so parsing and compiling count too."""
    start = time.perf_counter()
    WORK[name][1](size)
    seconds = time.perf_counter() - start
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return [f"{size:,}", duration(seconds), f"{int(status['VmHWM'].split()[0]) / 1024:.0f} MB"]


def run() -> list[Table]:
    table = Table("Ten times the size", ["work", *["size", "time", "memory"] * 2])
    table.note = "A first call, parsing and compiling included. Memory is the process's peak."
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        for name, (usual, _) in WORK.items():
            halves = pool.map(measure, [name, name], [usual, 10 * usual])
            table.rows.append([name, *(cell for half in halves for cell in half)])
    return [table]
