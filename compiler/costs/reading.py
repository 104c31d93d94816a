"""What the layers and labels of a graph stand for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...runtime.core.domain import Domain


class Reading(NamedTuple):
    """Layer i reads `variables[i]`, or NO_VARIABLE. Its label k stands for those of
    `letters[i][k]` that are in the variable's domain. Every variable has one layer."""

    variables: Sequence[int]
    letters: Sequence[Sequence[Domain]]
    domains: Sequence[Domain]

    @property
    def stride(self) -> int:
        """The slots that each layer has in a flat array of costs: one for each label."""
        return max(map(len, self.letters), default=1) or 1
