"""What the totals cost. Each has a convex penalty, with a kink for each demand on it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .incidence import Reals, Whole


@dataclass(frozen=True, eq=False)
class Penalties:
    """Arrays of kinks by totals, in which `wanted` never falls from one kink to the next.

    A total with fewer demands than the others has kinks without a price. So a minimum and a
    preferred number are one total, and take one constraint of the linear program.
    """

    wanted: Reals
    under: Reals
    over: Reals

    @staticmethod
    def gathered(totals: Whole, size: int, wanted: Reals, under: Reals, over: Reals) -> Penalties:
        """From a list of demands, each of which is on one of `size` totals."""
        order = np.lexsort((wanted, totals))
        columns = totals[order]
        kinks = np.arange(len(order)) - np.searchsorted(columns, columns)
        arrays = np.zeros((3, kinks.max(initial=0) + 1, size))
        arrays[0] = -np.inf
        arrays[:, kinks, columns] = wanted[order], under[order], over[order]
        return Penalties(np.maximum.accumulate(arrays[0]), arrays[1], arrays[2])

    @property
    def size(self) -> int:
        return self.wanted.shape[1]

    def of(self, amounts: Reals, which: Whole | None = None) -> Reals:
        """The penalty of each total at these amounts, or of the totals that `which` lists."""
        arrays: Any = self.wanted, self.under, self.over
        wanted, under, over = arrays if which is None else (a.take(which, 1) for a in arrays)
        excess = amounts - wanted
        return np.maximum(-excess * under, excess * over).sum(axis=0)

    @cached_property
    def slopes(self) -> Reals:
        """Before the first kink, and after each. A toll lies between the first and the last."""
        none = np.zeros((1, self.size))
        ahead = np.concatenate([self.under[::-1].cumsum(axis=0)[::-1], none])
        return np.concatenate([none, self.over.cumsum(axis=0)]) - ahead

    def slope(self, amounts: Reals) -> Reals:
        """What one more unit costs."""
        return np.where(amounts < self.wanted, -self.under, self.over).sum(axis=0)

    def tolls_near(self, tolls: Reals, stiffness: Reals, amounts: Reals) -> Reals:
        """The step of an augmented Lagrangian: tolls move with the excess, between the slopes."""
        moved, slopes = tolls + stiffness * (amounts - self.wanted), self.slopes
        found = slopes[0]
        for kink, toll in enumerate(moved):
            found = np.maximum(found, np.minimum(toll, slopes[kink + 1]))
        return found

    def least_within(self, least: Reals, most: Reals) -> Reals:
        """The least penalty of each total, where it lies between these."""
        return np.min([self.of(kink) for kink in self.wanted.clip(least, most)], axis=0)

    def capped(self, caps: Reals) -> Penalties:
        return Penalties(self.wanted, np.minimum(self.under, caps), np.minimum(self.over, caps))

    def beside(self, amounts: Reals) -> Penalties:
        """The penalties of what is added to these amounts."""
        return replace(self, wanted=self.wanted - amounts)
