"""The clock, the count of work done, and pricing under both."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic
from typing import NamedTuple

import numpy as np

from .problem import Reals, Team, Whole


class OutOfTime(Exception):
    """Unwinds the search. The incumbent keeps what was found."""


class PricedRow(NamedTuple):
    """A legal row, if one was found, and a bound under all rows: inf if there is none."""

    row: Whole | None
    bound: float


class Effort:
    """`work` is counted rather than timed, so that it shares out the search alike on every run.

    Its unit is about a microsecond. `tick` is called between any two steps.
    """

    def __init__(self, seconds: float, spent: float = 0) -> None:
        self.seconds = seconds
        self.work = 0.0
        self.tick: Callable[[], object] = lambda: None
        self._start = self.now() - spent

    now = staticmethod(monotonic)

    @property
    def elapsed(self) -> float:
        return self.now() - self._start

    def left(self) -> float:
        """The seconds that remain, or OutOfTime."""
        self.tick()
        left = self.seconds - self.elapsed
        if left <= 0:
            raise OutOfTime
        return left

    def price(self, team: Team, tolls: Reals, quick: bool = True) -> PricedRow:
        """The team's cheapest row, or with `quick` a good one, once `tolls` add to its costs."""
        deadline = monotonic() + self.left()
        found = team.rule.pricer.solve(team.costs + tolls, deadline, quick=quick)
        self.work += 150 + team.costs.size
        if found.values is not None:
            return PricedRow(np.array(found.values, np.int64), found.bound)
        if not found.optimal:
            raise OutOfTime
        return PricedRow(None, found.bound)
