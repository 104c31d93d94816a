"""The best plan so far, and the best bound."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..problem.problem import Problem, Rows
from .effort import Effort

_PROGRESS_SECONDS = 1.0


class Incumbent:
    """`rows` may break a hard demand, and are a plan only once they are `legal`."""

    def __init__(
        self,
        problem: Problem,
        effort: Effort,
        rows: Rows,
        progress: Callable[[Incumbent], object] | None,
    ) -> None:
        self.problem, self._effort, self._progress = problem, effort, progress
        self._best = rows.copy(), problem.cost(rows)  # one assignment, so Ctrl-C cannot part them
        least = [t.size * (t.costs.min(axis=1).sum() + t.rule.surcharges[0]) for t in problem.teams]
        self.tolls = np.zeros(problem.penalties.size)  # those of the best bound that tolls gave
        self.bound = float(problem.lagrangian(self.tolls, least))
        self._report_at = 0.0

    @property
    def rows(self) -> Rows:
        return self._best[0]

    @property
    def cost(self) -> float:
        return self._best[1]

    @property
    def legal(self) -> bool:
        return self.cost <= self.problem.scale.ceiling

    @property
    def proved(self) -> bool:
        """Whether the rows are optimal or, if they are not legal, that no plan exists."""
        return self.rules_out(self.bound)

    def rules_out(self, bound: float) -> bool:
        """Whether no plan from this bound up is both legal and better."""
        scale = self.problem.scale
        # Without a grain, costs this close to each other count as equal.
        margin = 0 if scale.grain else 1e-9 * abs(self.cost) + 1e-6 * scale.unit
        bound = scale.rounded(bound)
        return bound > scale.ceiling or (self.legal and bound >= self.cost - margin)

    def offer(self, rows: Rows) -> float:
        """Their cost. Unless it is higher they are kept, which lets the search drift."""
        cost, before = self.problem.cost(rows), self.cost
        if cost <= before:
            self._best = rows.copy(), cost
        if cost < before:
            self._report_at = 0.0
            self.report()
        return cost

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, float(bound))

    def report(self) -> None:
        if self._progress and self._effort.elapsed >= self._report_at and self.legal:
            self._report_at = self._effort.elapsed + _PROGRESS_SECONDS
            self._progress(self)
