"""The problem in arrays: a demand, and teams of rows that nothing tells apart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..compiler.interfaces import Formula
from ..compiler.queries.cheapest import Pricer
from ..runtime.core.domain import Domain

Reals = NDArray[np.float64]
Whole = NDArray[np.int64]


def along(table: NDArray[Any], rows: Whole) -> NDArray[Any]:
    """The entries of a table of positions by values that a row, or each of several, picks."""
    return table[np.arange(len(table)), rows]


def tally(rows: Whole, values: int, weights: Reals | None = None) -> Reals:
    """Positions by values: how many rows, or how much of their weight, have that value there."""
    positions = rows.shape[1]
    cells = (rows + values * np.arange(positions)).ravel()
    each = None if weights is None else np.repeat(weights, positions)
    counts = np.bincount(cells, each, positions * values)
    return counts.reshape(positions, values).astype(np.float64)


@dataclass(frozen=True, eq=False)
class Rule:
    """What equal calls share. Its graph is built when it is first priced, and so on the clock."""

    formula: Formula
    domains: Sequence[Domain]
    sequence: Sequence[int]

    @cached_property
    def pricer(self) -> Pricer:
        return Pricer(self.formula, self.domains, self.sequence)


@dataclass(frozen=True, eq=False)
class Team:
    """The rows numbered `members` have one call and one table of `costs`, in which inf forbids.

    The search decides how many of them do something, and never which.
    """

    rule: Rule
    costs: Reals
    members: tuple[int, ...]

    @property
    def size(self) -> int:
        return len(self.members)

    @property
    def leader(self) -> int:
        return self.members[0]

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        return self.costs < math.inf

    @cached_property
    def forced(self) -> NDArray[np.bool_]:
        return self.allowed & (self.allowed.sum(axis=1, keepdims=True) == 1)

    @cached_property
    def only_row(self) -> Whole | None:
        """The row that is left once every position is decided. It may not be a solution."""
        return self.forced.argmax(axis=1) if self.forced.any(axis=1).all() else None

    def split(self, size: int, banned: NDArray[np.bool_]) -> list[Team]:
        """The teams that result from banning some cells to `size` of the members."""
        stay, leave = self.members[: self.size - size], self.members[self.size - size :]
        bound = Team(self.rule, np.where(banned, math.inf, self.costs), leave)
        return [Team(self.rule, self.costs, stay), bound] if stay else [bound]

    def following(self, size: int, row: Whole, positions: Any = slice(None)) -> list[Team]:
        """The teams that result from making `size` members follow a row at some positions."""
        banned = np.zeros_like(self.allowed)
        banned[positions] = np.arange(banned.shape[1]) != row[positions, None]
        return self.split(size, banned)


@dataclass(frozen=True)
class Problem:
    """Least `offset` + the rows' costs + the penalties. `under` and `over` are finite.

    A hard demand has a penalty so high that a plan which breaks it costs more than `ceiling`,
    which no other plan does. Every cost is a multiple of `grain`, unless that is 0. `unit` is the
    least difference in cost that is likely to matter.
    """

    teams: Sequence[Team]
    wanted: Reals
    under: Reals
    over: Reals
    ceiling: float
    grain: float
    unit: float
    offset: float = 0

    @cached_property
    def team_of(self) -> dict[int, Team]:
        return {member: team for team in self.teams for member in team.members}

    @property
    def members(self) -> list[int]:
        return sorted(self.team_of)

    def counts(self, rows: Whole) -> Reals:
        return tally(rows[self.members], self.wanted.shape[1])

    def penalties(self, counts: Reals) -> Reals:
        excess = counts - self.wanted
        return np.where(excess < 0, -excess * self.under, excess * self.over)

    def marginal(self, counts: Reals) -> Reals:
        """What one more row in each cell adds to the penalties."""
        return np.where(counts < self.wanted, -self.under, self.over)

    def own_cost(self, rows: Whole, members: Sequence[int]) -> float:
        return math.fsum(along(self.team_of[m].costs, rows[m]).sum() for m in members)

    def cost(self, rows: Whole) -> float:
        penalties = float(self.penalties(self.counts(rows)).sum())
        return self.offset + self.own_cost(rows, self.members) + penalties

    def lagrangian(self, tolls: Reals, least: Sequence[float]) -> float:
        """A lower bound, from what each team costs at least once `tolls` are added to its costs.

        It holds for any tolls from -under to over, since toll * excess is then at most the penalty.
        So it relies on no tolerance of the linear program. A margin covers its own rounding.
        """
        paid = tolls * self.wanted
        size = abs(self.offset) + sum(map(abs, least)) + float(np.abs(paid).sum())
        return self.offset + sum(least) - float(paid.sum()) - 2e-10 * size

    def rounded(self, bound: float) -> float:
        """The least cost from `bound` up that a plan can have."""
        if self.grain and math.isfinite(bound):
            return math.ceil(bound / self.grain) * self.grain
        return bound

    def around(self, rows: Whole, members: Sequence[int], positions: Any) -> Problem:
        """The problem in which only these members may leave their rows, at these positions."""
        kept = np.ones(len(self.wanted), bool)
        kept[positions] = False
        alike: dict[tuple[Team, bytes], list[int]] = {}
        for member in members:
            key = self.team_of[member], rows[member, kept].tobytes()
            alike.setdefault(key, []).append(member)
        teams = [
            Team(team.rule, team.costs, tuple(same)).following(len(same), rows[same[0]], kept)[0]
            for (team, _), same in alike.items()
        ]
        others = sorted(set(self.team_of).difference(members))
        wanted = self.wanted - tally(rows[others], self.wanted.shape[1])
        offset = self.offset + self.own_cost(rows, others)
        return Problem(
            teams, wanted, self.under, self.over, self.ceiling, self.grain, self.unit, offset
        )
