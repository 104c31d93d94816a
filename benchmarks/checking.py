"""`check()` on fixed values, beside the plain Python loop that each spec replaces."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import treille
from measuring import Table, best_time, duration, speedup

LENGTH = 100_000
STATES, SYMBOLS = 50, 10

WEEKENDS = treille.parse("""
constraint weekends(x: var[], worked: var) {
  scan a in x at i
  counter c = 0
  on any if i % 7 >= 5 and a != 0 { c += 1 }
  on any
  return worked = c
}""")
MARKED = treille.parse("""
constraint marked(x: var[]) {
  "The third value from the end is 1."
  nondeterministic
  scan a in x
  start waiting
  waiting -> waiting on any
  waiting -> first on 1
  first -> second on any
  second -> third on any
  accept third
}""")


class Workload(NamedTuple):
    """`loop` gives the result from the lists, and `call` takes that result and the sequences."""

    name: str
    loop: Callable[..., Any]
    call: Callable[..., treille.Call]
    sequences: list[list[int]]


def count_ones(x: list[int]) -> int:
    count = 0
    for value in x:
        if value == 1:
            count += 1
    return count


def count_inflexions(x: list[int]) -> int:
    count = direction = 0
    for a, b in pairwise(x):
        if a < b:
            count += direction < 0
            direction = 1
        elif a > b:
            count += direction > 0
            direction = -1
    return count


def count_weekend_days(x: list[int]) -> int:
    count = 0
    for day, shift in enumerate(x):
        if day % 7 >= 5 and shift != 0:
            count += 1
    return count


def is_lex_lesseq(x: list[int], y: list[int]) -> bool:
    for a, b in zip(x, y, strict=True):
        if a != b:
            return a < b
    return True


def follow(table: list[list[int]], x: list[int]) -> bool:
    state = 0
    for value in x:
        state = table[state][value]
    return state < STATES


def follow_all(x: list[int]) -> bool:
    moves = [[{0}, {0, 1}], [{2}, {2}], [{3}, {3}], [set(), set()]]
    states = {0}
    for value in x:
        states = {target for state in states for target in moves[state][value]}
    return 3 in states


def workloads() -> Iterator[Workload]:
    rng, catalog = random.Random(0), treille.catalog

    def values(count: int, length: int = LENGTH) -> list[int]:
        return [rng.randrange(count) for _ in range(length)]

    table = [values(STATES, SYMBOLS) for _ in range(STATES)]
    arcs = [(q, v, target) for q, row in enumerate(table) for v, target in enumerate(row)]
    regular = treille.regular(arcs, 0, range(STATES))
    exactly, inflexion = catalog["exactly"], catalog["inflexion"]
    yield Workload("exactly", count_ones, lambda n, x: exactly(n, x, 1), [values(4)])
    yield Workload("regular", partial(follow, table), lambda _, x: regular(x), [values(SYMBOLS)])
    yield Workload("inflexion, wide values", count_inflexions, inflexion, [values(10**12)])
    yield Workload("weekends", count_weekend_days, lambda n, x: WEEKENDS(x, n), [values(4)])
    same = values(1000)
    lex = catalog["lex_lesseq"]
    yield Workload("lex_lesseq", is_lex_lesseq, lambda _, x, y: lex(x, y), [same, list(same)])
    yield Workload("nondeterministic", follow_all, lambda _, x: MARKED(x), [[*values(2), 1, 0, 0]])
    yield Workload(
        "exactly & inflexion",
        lambda x: (count_ones(x), count_inflexions(x)),
        lambda counts, x: exactly(counts[0], x, 1) & inflexion(counts[1], x),
        [values(4)],
    )
    yield Workload("inflexion, short", count_inflexions, inflexion, [values(4, 28)])


def row(workload: Workload) -> list[str]:
    name, loop, call, lists = workload
    result = loop(*lists)
    peer = best_time(lambda: loop(*lists), 0.1)
    cells = [name, f"{len(lists[0]):,}", duration(peer)]
    for given in (lists, list(map(np.array, lists))):
        if not call(result, *given).check():
            raise AssertionError(f"{name}: the spec and the loop disagree")
        ours = best_time(lambda given=given: call(result, *given).check(), 0.1)
        cells += [duration(ours), speedup(peer, ours)]
    return cells


def run() -> list[Table]:
    columns = ["", "n", "Python loop", "from lists", "speed", "from arrays", "speed"]
    note = "Random values. treille's time includes making the call. The loop always reads lists."
    return [Table("checking", columns, list(map(row, workloads())), note)]
