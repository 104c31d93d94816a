"""The sizes of a problem's costs, which give its tolerances and the price of a hard demand."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.errors import Overflow
from ...compiler.costs.cells import EXACT_FLOATS
from .incidence import Reals
from .penalties import Penalties

_CAP = 100  # units
_HARD = 1024  # so that a relaxation is ruled out even if it breaks a demand by a small fraction


class Scale(NamedTuple):
    """A hard demand has the price `hard`, so high that a plan which breaks it costs more than
    `ceiling`, which no other plan does. Every cost is a multiple of `grain`, unless that is 0.
    `unit` is the least difference in cost that is likely to matter."""

    ceiling: float
    hard: float
    grain: float
    unit: float

    @staticmethod
    def of(
        teams: Sequence[tuple[int, Reals, tuple[float, float, float]]],
        penalties: Penalties,
        reach: Reals,
        strides: Reals,
    ) -> Scale:
        """Each team has its size, its costs, and the least, most and grain of its surcharge."""
        under, over = (np.where(a < math.inf, a, 0) for a in (penalties.under, penalties.over))
        soft = Penalties(penalties.wanted, under, over)
        ceiling = float(np.maximum(soft.of(reach[0]), soft.of(reach[1])).sum())
        floor, size = 0.0, ceiling
        numbers, steps, grains = [under.ravel(), over.ravel()], [np.zeros(0)], []
        for members, costs, (low, high, grain) in teams:
            live = costs[(costs < math.inf).any(axis=1)]
            allowed = live < math.inf
            least, most = live.min(axis=1), live.max(axis=1, where=allowed, initial=-math.inf)
            floor += members * (float(least.sum()) + low)
            ceiling += members * (float(most.sum()) + high)
            size += members * (float(np.maximum(-least, most).sum()) + max(-low, high))
            numbers.append(live[allowed])
            steps.append((live - least[:, None])[allowed])
            grains += [grain or 0.5] if low or high else []  # any fraction will do for no grain
        if not size < EXACT_FLOATS:
            raise Overflow(
                "costs, under and over are too large to add up exactly. Scale them down, and use "
                "inf for what must not happen"
            )
        grain = _grain(np.concatenate([*numbers, grains]))
        kinds = np.concatenate(steps), under * strides, over * strides, np.floor(grains) * 2
        unit = min((float(np.median(k[k > 0])) for k in kinds if k.any()), default=grain or 1)
        margin = 0 if grain else 1e-9 * size  # for the rounding of these sums
        hard = _HARD * (ceiling - floor + 2 * margin + (grain or unit))
        return Scale(ceiling + margin, hard, grain, unit)

    @property
    def cap(self) -> float:
        """The search starts as if no cell cost more, since huge prices drown all the others."""
        return _CAP * self.unit

    def rounded(self, bound: float) -> float:
        """The least cost from `bound` up that a plan can have."""
        if self.grain and math.isfinite(bound):
            return math.ceil(bound / self.grain) * self.grain
        return bound


def _grain(numbers: Reals) -> int:
    if (numbers != numbers.round()).any():
        return 0
    return max(1, int(np.gcd.reduce(numbers.clip(-(2**62), 2**62).astype(np.int64))))
