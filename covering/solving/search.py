"""The order of the work."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..problem.incidence import Reals
from ..problem.problem import Rows
from .blend import Blend
from .effort import Effort
from .incumbent import Incumbent
from .master import pivoting_work
from .neighbourhoods import Neighbourhoods
from .relaxation import Node, Relaxation
from .tree import Tree, dive
from .turns import descend

_FIRST_SWEEPS = 40
_BOUNDING_STAGE = 0.3  # a blend's tolls give their best bound before it has set much
_SET = 0.02  # the share of its sweeps without a change, after which a blend has set
_PACE, _TRIES = 0.2, 4  # of a dive from the root
_NODES = 30  # of the tree, between two dives
_EASY_TOTALS = 300  # with a demand, up to which the master problem is quick
_MANY_TOTALS = 1000  # past which a part mends too little of a plan, for the time that it takes


class Campaign:
    """Three lines of work take turns, each a generator that yields between its steps.

    `branching` is the weight of that line, which only one of several workers follows.
    """

    def __init__(
        self, best: Incumbent, effort: Effort, rng: np.random.Generator, branching: float = 1
    ) -> None:
        self.problem, self.best, self.effort, self.rng = best.problem, best, effort, rng
        self.answers: list[Rows] = []  # a fluid blend's last rows, as the master's first columns
        self.blended = best.cost  # what the last blend reached
        self.sweep_seconds = 0.0
        # A large master problem is slow to solve even once, so it gets less, and starts later.
        wanted, least = self.problem.penalties.wanted, self.problem.reach[0]
        self.size = 1 + int(np.count_nonzero((wanted > least).any(axis=0)))
        branching *= min(1, (_EASY_TOTALS / self.size) ** 2)
        parts = min(1.0, (_MANY_TOTALS / self.size) ** 2)
        self.shares = {"blending": 1.0, "branching": branching, "parts": parts}

    def run(self, work: float = math.inf, between: Callable[[], object] = lambda: None) -> None:
        """Work until the incumbent is proved, or until the count of work passes `work`."""
        best, effort, shares = self.best, self.effort, self.shares
        if not best.proved:
            descend(best, effort, best.rows, self.rng, 1)
        for _ in self._blend(_FIRST_SWEEPS):
            between()
            if best.proved:
                return
        lines = {
            "blending": self._blending(),
            "branching": self._branching(),
            "parts": self._parts(),
        }
        spent = {line: 0.0 for line in lines if shares[line]}
        spent["parts"] = effort.work * (1 / shares["parts"] - 1)
        if shares["branching"]:
            spent["branching"] = pivoting_work(self.size, self.size) / shares["branching"]
        while not best.proved and effort.work < work:
            turn, before = min(spent, key=spent.__getitem__), effort.work
            next(lines[turn])
            effort.work += 100  # for the turn itself
            spent[turn] += (effort.work - before) / shares[turn]
            between()

    def _blend(self, sweeps: int) -> Iterator[None]:
        """One blend. It hurries, if it must, to have set before the time is up."""
        best, effort = self.best, self.effort
        end = effort.elapsed + 0.8 * effort.left()
        expected = min(sweeps, self._sweeps_until(end))
        blend = Blend(self.problem, effort, self.rng, best.rows, best.tolls, expected)
        stage, sweep, mean = 0.0, 0, best.tolls
        still = 0  # sweeps since a row last changed, or broke a hard demand
        while stage < 1 and (stage <= _BOUNDING_STAGE or still < 3 + sweeps * _SET):
            yield
            fluid, sweep = stage <= _BOUNDING_STAGE, sweep + 1
            stage = min(1.0, max(sweep / sweeps, stage + (1 - stage) / self._sweeps_until(end)))
            before, start = blend.rows.copy(), effort.elapsed
            blend.sweep(stage)
            self.sweep_seconds += (effort.elapsed - start - self.sweep_seconds) / min(sweep, 4)
            is_legal = best.offer(blend.rows) <= self.problem.scale.ceiling
            still = still + 1 if is_legal and (blend.rows == before).all() else 0
            if fluid:
                mean = mean + (blend.tolls - mean) * min(1, 4 / sweep)
                self.answers = [*self.answers[-7:], blend.rows.copy()]
                if stage > _BOUNDING_STAGE:
                    self._try_tolls(mean)
        self.blended = descend(best, effort, blend.rows, self.rng, 5)

    def _sweeps_until(self, end: float) -> float:
        """At the pace of the last few. A long turn of another line leaves a blend fewer sweeps,
        but skips none of its stages."""
        share = self.shares["blending"] / sum(self.shares.values())
        return max(1.0, share * (end - self.effort.elapsed) / max(self.sweep_seconds, 1e-9))

    def _try_tolls(self, tolls: Reals) -> None:
        least = [
            team.size * self.effort.price(team, team.incidence.on_cells(tolls)).bound
            for team in self.problem.teams
        ]
        bound = self.problem.lagrangian(tolls, least)
        if bound > self.best.bound or not self.best.tolls.any():
            self.best.tolls = tolls
            self.best.raise_bound(bound)

    def _blending(self) -> Iterator[None]:
        """Ever slower blends. They get less once another such gain would not beat the incumbent."""
        sweeps = _FIRST_SWEEPS
        while True:
            sweeps, before = 3 * sweeps, self.blended
            yield from self._blend(sweeps)
            if self.blended - (before - self.blended) > self.best.cost:
                self.shares["blending"] = max(self.shares["blending"] / 4, 0.1)

    def _branching(self) -> Iterator[None]:
        """The root, and then dives and the tree in turn."""
        problem, best = self.problem, self.best
        relaxation = Relaxation(problem, best, self.effort)
        root = Node(problem.teams, best.bound, best.tolls, problem.scale.cap)
        known, teams = [*self.answers, best.rows], problem.team_of.items()
        relaxation.enter(root, [(team, rows[member]) for rows in known for member, team in teams])
        while relaxation.solve(root, 1) is not None and not relaxation.converged:
            yield
        best.tolls = root.tolls
        tree = Tree(relaxation, root)
        while True:
            yield from dive(relaxation, root, self.rng, _PACE, _TRIES)
            for _ in range(_NODES):
                yield
                tree.step()
                best.raise_bound(tree.bound)

    def _parts(self) -> Iterator[None]:
        parts = Neighbourhoods(self.best, self.effort, self.rng)
        while True:
            parts.step(self.best.tolls)
            yield
