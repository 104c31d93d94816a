"""A plan from pricing alone: blend each row from many answers, then let the blends set.

It is an augmented Lagrangian method with Frank-Wolfe steps, one row at a time (Gidel, Pedregosa
and Lacoste-Julien, 2018). Left alone it would solve the linear relaxation. But each row is drawn
ever more to what it mostly does, until it does nothing else, while the others still make room.
"""

from __future__ import annotations

import math

import numpy as np

from .effort import Effort
from .problem import Problem, Reals, Whole

# These were tuned on the shift scheduling instances. Results change little within a factor of 1.5.
_STEP = 0.1  # how much of a blend each answer replaces, until the last stages
_DUAL_STEP = 0.5
_FLUID = 0.2  # the stage at which the blends begin to set
_PULL = 0.85  # towards a row's own blend, at the end
_STIFFEST, _SOFTEST = 3.0, 0.45  # at the start and at the end


class Blend:
    """`rows` are each member's last answer, and `tolls` the multipliers of the demand."""

    def __init__(
        self, problem: Problem, effort: Effort, rng: np.random.Generator, rows: Whole, tolls: Reals
    ) -> None:
        self._problem, self._effort, self._rng = problem, effort, rng
        self.rows, self.tolls = rows.copy(), tolls
        values = np.arange(problem.wanted.shape[1])
        self._blends = {m: (rows[m, :, None] == values).astype(float) for m in problem.members}
        self._excess = problem.counts(rows) - problem.wanted
        self._stiffness = _stiffness(problem)

    def sweep(self, stage: float) -> None:
        """Price every row once. As `stage` goes from 0 to 1, the blends set."""
        problem, excess = self._problem, self._excess
        stiffness = self._stiffness * _STIFFEST * (_SOFTEST / _STIFFEST) ** stage
        positions, lowest = np.arange(len(excess)), -problem.under
        setting = max(0.0, (stage - _FLUID) / (1 - _FLUID))
        step = _STEP + (1 - _STEP) * setting**8
        for member in self._rng.permutation(problem.members).tolist():
            blend = self._blends[member]
            tolls = np.minimum(np.maximum(self.tolls + stiffness * excess, lowest), problem.over)
            tolls -= _PULL * stiffness * setting * blend
            row = self._effort.price(problem.team_of[member], tolls).row
            assert row is not None
            self.rows[member] = row
            change = -step * blend
            change[positions, row] += step
            blend += change
            excess += change
        self.tolls = (self.tolls + _DUAL_STEP * stiffness * excess).clip(lowest, problem.over)


def _stiffness(problem: Problem) -> float:
    """How far a toll moves for each row too many: well below a penalty, and above a wish."""
    spans = (problem.under + problem.over)[problem.wanted > 0]
    spans = spans[spans > 0]
    penalty = float(np.median(spans)) if spans.size else problem.unit
    return min(penalty / 8, math.sqrt(penalty * problem.unit))
