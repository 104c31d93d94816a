"""Branching: dives that look for a plan, and the search that proves one optimal."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from ..problem.incidence import Reals, along, tally
from ..problem.problem import Rows, Team
from .master import Mix
from .relaxation import Node, Relaxation

_ROUNDS = 4  # of pricing, after each step of a dive
_LOSS = 0.25
_WHOLE = 1e-6


def _usage(team: Team, mix: Mix) -> Reals:
    return tally(mix.rows["values"], team.costs.shape[1], mix.weights)


def _is_whole(mix: Mix) -> bool:
    return bool((np.abs(mix.weights - mix.weights.round()) < _WHOLE).all())


def _offer(relaxation: Relaxation, rows: Rows, node: Node, mixes: Sequence[Mix]) -> None:
    """Round each mix to its heaviest columns. Rows outside the node stay as in `rows`."""
    rows = rows.copy()
    for team, mix in zip(node.teams, mixes, strict=True):
        copies = np.floor(mix.weights + _WHOLE).astype(np.int64)
        copies[np.argsort(copies - mix.weights, kind="stable")[: team.size - copies.sum()]] += 1
        rows[list(team.members)] = np.resize(mix.rows.repeat(copies), team.size)
    relaxation.best.offer(rows)


def dive(
    relaxation: Relaxation, root: Node, rng: np.random.Generator, pace: float, tries: int
) -> Iterator[None]:
    """Settle what the relaxation nearly does, and solve it again, until it is whole.

    Each step settles the share `pace` of what is fractional, and then yields. One that loses much
    of what there is to gain is taken back for a shorter one, but for the last of `tries`.
    """
    best, master = relaxation.best, relaxation.master
    rows, node = best.rows, root
    relaxation.enter(node)
    mixes = relaxation.solve(node)
    while mixes is not None:
        _offer(relaxation, rows, node, mixes)
        if all(map(_is_whole, mixes)):
            return
        parent, mixed = node, mixes
        bearable = master.value + _LOSS * (best.cost - master.value)
        for attempt in range(tries):
            teams = _settled(parent.teams, mixed, rng, pace / 3**attempt)
            node = Node(teams, parent.bound, parent.tolls, parent.cap)
            relaxation.enter(node)
            mixes = relaxation.solve(node, _ROUNDS)
            if mixes is not None and (master.value > bearable or all(map(_is_whole, mixes))):
                _offer(relaxation, rows, node, mixes)
                mixes = relaxation.solve(node, 2 * _ROUNDS)
            lost = mixes is None or master.value > bearable
            yield
            if not lost:
                break


def _settled(
    teams: Sequence[Team], mixes: Sequence[Mix], rng: np.random.Generator, pace: float
) -> list[Team]:
    """Teams that follow their heaviest column where most of their mix does, so that it stays."""
    scores = np.zeros((len(teams), len(teams[0].costs)))
    sure = np.zeros(scores.shape, bool)
    for k, (team, mix) in enumerate(zip(teams, mixes, strict=True)):
        if team.size == 1:
            scores[k] = along(_usage(team, mix), mix.rows["values"][0])
            sure[k] = scores[k] > 1 - _WHOLE
        elif not _is_whole(mix):
            scores[k] = min(mix.weights[0], 1 - 2 * _WHOLE)
    scores[sure] = 0
    doubtful = scores > 0
    scores[doubtful] += 0.05 * rng.random(doubtful.sum())
    chosen = scores >= np.quantile(scores[doubtful], 1 - pace) if doubtful.any() else sure
    settled = []
    for k, (team, mix) in enumerate(zip(teams, mixes, strict=True)):
        if not chosen[k].any():
            settled.append(team)
        elif team.size == 1:
            settled += team.following(1, mix.rows["values"][0], chosen[k])
        else:
            settled += team.following(max(1, int(mix.weights[0])), mix.rows["values"][0])
    return settled


class Tree:
    """Branch and price. It plunges from the open node of least bound, and can be resumed.

    A branch says that at least k members of a team have a value at a position, or that fewer do.
    Either side splits the team and bans cells to one part. So pricing stays a cheapest path, no
    branch permutes equal rows, and the tree is finite.
    """

    def __init__(self, relaxation: Relaxation, root: Node) -> None:
        self._relaxation = relaxation
        self._open: list[tuple[float, int, Node]] = []
        self._next: Node | None = root
        self._numbers = count()
        # For each cell, how often branching on it was tried, and how far it raised the bound.
        self._tries, self._gains = np.zeros((2, *relaxation.problem.shape))

    @property
    def bound(self) -> float:
        """No plan that beats the incumbent costs less."""
        waiting = self._open[0][0] if self._open else math.inf
        return min(waiting, self._next.bound if self._next else math.inf)

    def step(self) -> None:
        """Solve one node. There must be one, as there is while the bound is finite."""
        relaxation, best = self._relaxation, self._relaxation.best
        node = self._next = self._next or heapq.heappop(self._open)[2]
        mixes = None
        if not best.rules_out(before := node.bound):
            relaxation.enter(node)
            mixes = relaxation.solve(node)
            if node.cell:
                self._tries[node.cell] += 1
                self._gains[node.cell] += min(node.bound, best.cost) - before
        if mixes is not None:
            _offer(relaxation, best.rows, node, mixes)
        children = [] if best.rules_out(node.bound) else self._children(node, mixes)
        for child in children[1:]:
            heapq.heappush(self._open, (child.bound, -next(self._numbers), child))
        self._next = children[0] if children else None

    def _children(self, node: Node, mixes: Sequence[Mix] | None) -> list[Node]:
        choices = []
        mean = (self._gains.sum() + self._relaxation.problem.scale.unit) / (self._tries.sum() + 1)
        promise = (self._gains + mean) / (self._tries + 1)
        for k, team in enumerate(node.teams):
            if not team.is_decided:
                usage = _usage(team, mixes[k]) if mixes else np.zeros(team.costs.shape)
                # A fractional count is best, and next one that sets the members apart.
                doubt = np.abs(usage - usage.round()) + 1e-3 * np.minimum(usage, team.size - usage)
                doubt *= promise
                doubt[team.forced | ~team.allowed] = -1
                cell = np.unravel_index(doubt.argmax(), doubt.shape)
                choices.append((doubt[cell], k, cell, usage[cell]))
        if not choices:
            rows = map(self._relaxation.only_row, node.teams)
            only = [
                Mix(row[None], np.full(1, t.size)) for t, row in zip(node.teams, rows, strict=True)
            ]
            _offer(self._relaxation, self._relaxation.best.rows, node, only)
            return []
        _, k, (position, value), used = max(choices, key=lambda choice: choice[0])
        team = node.teams[k]
        least = min(max(1, math.ceil(used - _WHOLE)), team.size)
        cell = np.zeros(team.costs.shape, bool)
        cell[position, value] = True
        sides = [
            team.following(least, cell.argmax(axis=1), [position]),
            team.split(team.size - least + 1, cell),
        ]
        return [
            Node(
                [*node.teams[:k], *side, *node.teams[k + 1 :]],
                node.bound,
                node.tolls,
                node.cap,
                (position, value),
            )
            for side in sides
        ]
