"""A plan from pricing alone: blend each row from many answers, then let the blends set.

It is an augmented Lagrangian method with Frank-Wolfe steps, one row at a time (Gidel, Pedregosa
and Lacoste-Julien, 2018). Left alone it would solve the linear relaxation. But each row is drawn
ever more to what it mostly does, until it does nothing else, while the others still make room.
"""

from __future__ import annotations

import math

import numpy as np

from ..problem.incidence import Reals
from ..problem.problem import Problem, Rows
from .effort import Effort

# These were tuned on the shift scheduling instances. Results change little within a factor of 1.5.
_STEP = 0.1  # how much of a blend each answer replaces, until the last stages
_QUICK = 120  # sweeps. A slower blend takes shorter steps, and so has less noise
_DUAL_STEP = 0.5
_FLUID = 0.2  # the stage at which the blends begin to set
_PULL = 0.85  # towards a row's own blend, at the end
_EQUAL_ROWS = 20  # that take part. Any more are spare, and stay as they are
_MOSTLY = 0.75  # the share of modest penalties from which they set the stiffness
_NEAR_TOLLS = 0.8  # of their root mean square
_STIFFEST, _SOFTEST = 3.0, 0.45  # at the start and at the end


class Blend:
    """`rows` are each member's last answer, and `tolls` the multipliers of the totals."""

    def __init__(
        self,
        problem: Problem,
        effort: Effort,
        rng: np.random.Generator,
        rows: Rows,
        tolls: Reals,
        sweeps: float,
    ) -> None:
        self._problem, self._effort, self._rng = problem, effort, rng
        self.rows, self.tolls = rows.copy(), tolls
        values, self._movers = np.arange(problem.shape[1]), problem.movers(rows, _EQUAL_ROWS)
        self._blends = {m: (rows["values"][m, :, None] == values) * 1.0 for m in self._movers}
        self._totals = problem.totals(rows)
        self._stiffness = _stiffness(problem, tolls)
        self._is_first = not tolls.any()  # and so has yet to learn how large the tolls are
        self._step = _STEP * min(1.0, _QUICK / sweeps) ** 0.75

    def sweep(self, stage: float) -> None:
        """Price every row once. As `stage` goes from 0 to 1, the blends set."""
        problem, totals, penalties = self._problem, self._totals, self._problem.penalties
        if self._is_first and stage <= _FLUID:
            self._stiffness = _stiffness(problem, self.tolls)
        stiffness = self._stiffness * _STIFFEST * (_SOFTEST / _STIFFEST) ** stage
        by_total = stiffness / (problem.strides**2 * problem.spans)
        positions = np.arange(problem.shape[0])
        setting = max(0.0, (stage - _FLUID) / (1 - _FLUID))
        step = self._step + (1 - self._step) * setting**8
        for member in self._rng.permutation(self._movers).tolist():
            team, blend = problem.team_of[member], self._blends[member]
            tolls = team.incidence.on_cells(penalties.tolls_near(self.tolls, by_total, totals))
            tolls -= _PULL * stiffness * setting * blend
            row = self._effort.price(team, tolls).row
            assert row is not None
            # A quick answer may be worse than the last one, and would undo a blend that has set.
            last = self.rows[member].copy()
            old, new = (one["cost"] + tolls[positions, one["values"]].sum() for one in (last, row))
            row = last if old < new - 1e-6 * problem.scale.unit else row
            self.rows[member] = row
            change = -step * blend
            change[positions, row["values"]] += step
            blend += change
            totals += team.incidence.of_table(change)
        self.tolls = penalties.tolls_near(self.tolls, _DUAL_STEP * by_total, totals)


def _stiffness(problem: Problem, tolls: Reals) -> float:
    """How far a toll moves for each row too many: well below a penalty, and above a wish.

    Penalties above the cap say nothing of that, and the tolls tell instead, once there are any.
    """
    penalties, unit, cap = problem.penalties, problem.scale.unit, problem.scale.cap
    asks = penalties.wanted > problem.reach[0]
    kinks = ((penalties.under + penalties.over) * problem.strides)[asks]
    kinks = kinks[kinks > 0] if kinks.any() else np.array([unit])
    if np.quantile(kinks, _MOSTLY) <= 2 * cap:  # the cap is on each of a kink's two sides
        penalty = float(np.median(kinks))
        return min(penalty / 8, math.sqrt(penalty * unit))
    level = math.sqrt(np.square(tolls * problem.strides)[asks.any(axis=0)].mean()) or math.inf
    return min(math.sqrt(cap * unit), max(unit, _NEAR_TOLLS * level))
