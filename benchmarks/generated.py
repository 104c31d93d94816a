"""Generated modules, which are plain Python, beside Gecode's `extensional`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import counters
import gecode
import regular
import treille
from measuring import Table, best_time, duration, speedup


def generated(constraint: treille.Constraint) -> Callable[..., Any]:
    """The `propagate` of the constraint's module."""
    module: dict[str, Any] = {"__name__": constraint.name}
    exec(constraint.generate(), module)
    return module["propagate"]


def row(name: str, peer: float | None, ours: float) -> list[str]:
    return [name, duration(peer), duration(ours), speedup(peer, ours)]


def measure_regular(positions: int, states: int, values: int) -> list[str]:
    workload = regular.draw(positions, states, values, 0.7)
    propagate, x = generated(workload.constraint()), workload.domains
    peer = regular.peer_time(workload, propagate(x=x)["x"])
    return row(f"regular {positions}, {states}, {values}", peer, best_time(lambda: propagate(x=x)))


def measure_counters(positions: int, values: int) -> list[str]:
    propagate = generated(treille.catalog["inflexion"])
    x, counts = counters.draw(positions, values)
    unfolded = counters.unfold(counters.inflexion_step, None, x, counts)
    peer = regular.peer_time(unfolded, counters.as_word(propagate(count=counts, x=x), x))
    ours = best_time(lambda: propagate(count=counts, x=x))
    return row(f"counters {positions}, {values}", peer, ours)


def run() -> list[Table]:
    rows = [measure_regular(*shape) for shape in [(1000, 8, 4), (1000, 50, 10), (1000, 300, 10)]]
    rows += [measure_counters(*shape) for shape in [(50, 5), (200, 10)]]
    note = "Both left the same values. Each call starts from lists, and keeps nothing for the next."
    columns = ["workload", "Gecode", "generated", "speed"]
    return [Table("generated", columns, rows, note if gecode.available() else gecode.MISSING)]
