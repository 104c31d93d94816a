"""Improving a plan by solving a part of it again: some rows, over some positions."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..problem.incidence import Reals
from ..problem.problem import Problem
from .effort import Effort
from .incumbent import Incumbent
from .relaxation import Node, Relaxation
from .tree import dive

_FIRST_SIZE = 250  # rows times positions
_NARROWEST = 7  # positions
_EQUAL_ROWS = 4  # of which a part may get so many
_GROWTH = 1.25
_PACE = 0.3
_TRIES = 2


@dataclass
class _Shape:
    """A kind of part. `aspect` says how much of its size goes to rows rather than positions."""

    aspect: float
    size: float
    work: float = 0


class Neighbourhoods:
    """The shapes share the work evenly. One grows while its parts hold nothing better, and
    shrinks where a dive leaves that open."""

    def __init__(self, best: Incumbent, effort: Effort, rng: np.random.Generator) -> None:
        self._best, self._effort, self._rng = best, effort, rng
        self._shapes = [_Shape(aspect, _FIRST_SIZE) for aspect in (0, 0.5, 1)]

    def step(self, tolls: Reals) -> None:
        """Dive into one part, whose pricing starts from these tolls."""
        best, effort = self._best, self._effort
        shape = min(self._shapes, key=lambda shape: shape.work)
        part = self._part(shape)
        cost, work = best.cost, effort.work
        root = Node(part.teams, -math.inf, tolls, part.scale.cap)
        relaxation = Relaxation(part, best, effort)
        relaxation.enter(root, [(team, best.rows[team.leader]) for team in part.teams])
        for _ in dive(relaxation, root, self._rng, _PACE, _TRIES):
            pass
        shape.work += effort.work - work
        if best.cost == cost:
            growth = _GROWTH if best.rules_out(root.bound) else 0.95
            shape.size = min(shape.size * growth, best.rows["values"].size)

    def _part(self, shape: _Shape) -> Problem:
        rows, rng = self._best.rows, self._rng
        movers = self._best.problem.movers(rows, _EQUAL_ROWS)
        count, length = len(movers), rows["values"].shape[1]
        share = min(1.0, shape.size / (count * length))
        width = min(length, max(_NARROWEST, round(length * share ** (1 - shape.aspect))))
        height = min(count, max(2, round(shape.size / width)))
        start = int(np.clip(rng.integers(-width // 2, length - width // 2 + 1), 0, length - width))
        members = sorted(rng.choice(movers, height, replace=False).tolist())
        return self._best.problem.around(rows, members, slice(start, start + width))
