"""Timing and tables, shared by all the benchmarks."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
import published  # pyright: ignore[reportMissingImports]

DATA, MISSING = published.DATA, published.MISSING


@dataclass
class Table:
    """One block of the report. Cells are text, and `note` gives the method or the verdict."""

    title: str
    columns: list[str]
    rows: list[list[str]] = field(default_factory=list)
    note: str = ""

    def __str__(self) -> str:
        lines = [self.columns, *self.rows]
        widths = [max(len(line[k]) for line in lines) for k in range(len(self.columns))]
        lines.insert(1, ["-" * width for width in widths])
        body = "\n".join(
            "| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines if self.rows
        )
        return "\n\n".join(filter(None, [f"### {self.title}", body, self.note]))


def best_time(work: Callable[[], object], seconds: float = 0.3) -> float:
    """The least time of one run, over at least three runs and about `seconds` in all."""
    best, runs, end = math.inf, 0, time.perf_counter() + seconds
    while runs < 3 or time.perf_counter() < end:
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
        runs += 1
    return best


def duration(seconds: float | None) -> str:
    if seconds is None:
        return "-"
    for unit, scale in (("µs", 1e6), ("ms", 1e3)):
        if seconds * scale < 999.5:
            return f"{seconds * scale:.3g} {unit}"
    return f"{seconds:.3g} s"


def speedup(peer: float | None, ours: float | None) -> str:
    """How many times as fast as the peer."""
    if peer is None or ours is None:
        return "-"
    return f"{peer / ours:,.0f}×" if peer >= 100 * ours else f"{peer / ours:.3g}×"


def geometric_mean(values: Iterable[float]) -> float:
    logs = [math.log(value) for value in values]
    return math.exp(sum(logs) / len(logs))
