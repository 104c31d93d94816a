"""Constraints derived from Python checkers, beside the same rules written by hand as specs."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable
from typing import Any

import treille
from measuring import Table, best_time, duration, speedup

OFF = 0
SHIFTS = range(4)
MINUTES = [0, 480, 480, 600]


def longest_run(x: list[int]) -> int:
    best = run = 0
    for shift in x:
        run = run + 1 if shift != OFF else 0
        if run > best:
            best = run
    return best


def by_count(x: list[int], most: list[int]) -> bool:
    return all(x.count(v) <= most[v] for v in range(len(most)))


def by_counter(x: list[int], most: list[int]) -> bool:
    return all(times <= most[shift] for shift, times in Counter(x).items())


def by_tallies(x: list[int], most: list[int]) -> bool:
    used = [0] * len(most)
    for shift in x:
        used[shift] += 1
        if used[shift] > most[shift]:
            return False
    return True


def weekends(x: list[int], worked: int) -> bool:
    return sum(x[7 * w + 5] != OFF or x[7 * w + 6] != OFF for w in range(len(x) // 7)) <= worked


def by_while(x: list[int]) -> int:
    i = best = 0
    while i < len(x):
        run = 0
        while i < len(x) and x[i] != OFF:
            run, i = run + 1, i + 1
        best, i = max(best, run), i + 1
    return best


def backwards(x: list[int]) -> int:
    best = run = 0
    for shift in reversed(x):
        run = run + 1 if shift != OFF else 0
        best = max(best, run)
    return best


def running_window(x: list[int]) -> bool:
    total = sum(x[:4])
    for i in range(4, len(x)):
        if total > 8:
            return False
        total += x[i] - x[i - 4]
    return total <= 8


def contract(x: list[int], most: list[int], worked: int, minutes: list[int], least: int) -> bool:
    run = 0
    for shift in x:
        run = run + 1 if shift != OFF else 0
        if run > 5:
            return False
    enough = sum(minutes[shift] for shift in x) >= least
    return enough and by_count(x, most) and weekends(x, worked)


BY_HAND = """
constraint longest_run(x: var[], result: var) {
  scan a in x
  counter best = 0
  counter run = 0
  on 0 { run = 0 }
  on any { run += 1; best = max(best, run) }
  return result = best
}
constraint running_window(x: var[]) {
  scan w in window(x, 4)
  on any if sum(w) <= 8
}
constraint quotas(x: var[], most: int[]) {
  scan a in x
  counter times[] = 0
  on any if times[a] < most[a] { times[a] += 1 }
}
constraint weekends(x: var[], worked: int) {
  scan before, a in padded(x, 2) at i
  counter total = 0
  on any if i % 7 == 6 and (before != 0 or a != 0) { total += 1 }
  on any
  accept if total <= worked
}
constraint short_runs(x: var[]) {
  scan a in x
  counter run = 0
  on 0 { run = 0 }
  on any if run < 5 { run += 1 }
}
constraint workload(x: var[], minutes: int[], least: int) {
  scan a in x
  counter total = 0
  on any { total += minutes[a] }
  accept if total >= least
}
constraint contract(x: var[], most: int[], worked: int, minutes: int[], least: int) =
  short_runs(x) and workload(x, minutes, least) and quotas(x, most) and weekends(x, worked)
"""


def arguments(days: int) -> dict[str, Any]:
    """The last shift's quota is used up by the days that are fixed, so there is work to prune."""
    return {
        "x": [[3] if day % 7 == 2 else SHIFTS for day in range(days)],
        "most": [days, days // 3, days // 3, days // 7],
        "worked": days // 14,
        "minutes": MINUTES,
        "least": 280 * days,
        "result": range(3, 6),
    }


def measure(checker: Callable[..., Any], spec: treille.Constraint) -> list[list[str]]:
    start = time.perf_counter()
    derived = treille.derive(checker)
    deriving, rows = duration(time.perf_counter() - start), []
    for days in (28, 364):
        given = {name: value for name, value in arguments(days).items() if name in spec.arguments}
        calls = spec(**given), derived(**given)
        theirs, ours = (call.propagate() for call in calls)
        assert theirs.exact and ours.exact and theirs["x"] == ours["x"], checker.__name__
        peer, own = (best_time(call.propagate, 0.05) for call in calls)
        paths = ours.path if ours.path == theirs.path else f"{ours.path}, by hand {theirs.path}"
        times = [duration(peer), duration(own), speedup(peer, own)]
        rows.append([f"{checker.__name__} {days}", deriving, paths, *times])
    return rows


def run() -> list[Table]:
    specs = treille.parse_all(BY_HAND)
    checkers = [longest_run, by_while, backwards, running_window]
    checkers += [by_count, by_counter, by_tallies, weekends, contract]
    peers = {by_while: "longest_run", backwards: "longest_run"}
    peers |= dict.fromkeys([by_count, by_counter, by_tallies], "quotas")
    rows = [row for one in checkers for row in measure(one, specs[peers.get(one, one.__name__)])]
    columns = ["rule, days", "deriving", "path", "by hand", "derived", "speed"]
    note = "A repeated propagation over four shifts. Both were exact, and left the same values."
    return [Table("derived", columns, rows, note)]
