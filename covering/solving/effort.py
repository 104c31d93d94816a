"""The clock, the count of work done, and pricing under both."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from ..problem.incidence import Reals, along
from ..problem.problem import Rows, Team, row_type
from ..problem.rules import Rule


class OutOfTime(Exception):
    """Unwinds the search. The incumbent keeps what was found."""


class PricedRow(NamedTuple):
    """A legal row, if one was found, and a bound under all rows: inf if there is none."""

    row: Rows | None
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
        self._last: tuple[Any, ...] = None, None, None, None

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

    def prepare(self, rule: Rule) -> None:
        """Build a rule's graph, if there is time left."""
        self.left()
        _ = rule.pricer

    def price(self, team: Team, tolls: Reals, quick: bool = True) -> PricedRow:
        """The team's cheapest row, or with `quick` a good one, once the `tolls` on its cells add
        to its costs. Equal rows under equal tolls ask in turn, and are priced once."""
        prices, (rule, last_prices, was_quick, answer) = team.costs + tolls, self._last
        left = self.left()
        if rule is team.rule and was_quick == quick and np.array_equal(prices, last_prices):
            self.work += 20
        else:
            answer = team.rule.cheapest(prices, monotonic() + left, quick)
            while (
                answer.values is None and not answer.optimal
            ):  # only our own clock ends the search
                answer = team.rule.cheapest(prices, monotonic() + self.left(), quick)
            self.work += 150 + prices.size
            self._last = team.rule, prices, quick, answer
        if answer.values is None:
            return PricedRow(None, answer.bound)
        row = np.zeros((), row_type(len(prices)))
        row["values"] = answer.values
        row["cost"] = along(team.costs, row["values"]).sum() + answer.surcharge
        return PricedRow(row, answer.bound)
