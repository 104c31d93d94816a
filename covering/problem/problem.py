"""The problem in arrays: totals with penalties, and teams of rows that nothing tells apart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...compiler.costs.cells import EXACT_FLOATS
from .incidence import Flags, Incidence, Reals, Whole, along, tally
from .penalties import Penalties
from .rules import Rule
from .scale import Scale

Rows = NDArray[Any]  # of `row_type`


@cache
def row_type(positions: int) -> np.dtype[Any]:
    """A row has its "values" and its own "cost", which its team's costs alone may not tell."""
    return np.dtype([("values", np.int64, (positions,)), ("cost", np.float64)])


@dataclass(frozen=True, eq=False)
class Team:
    """The rows numbered `members` have one call, one table of `costs`, in which inf forbids, and
    count alike. The search decides how many of them do something, and never which."""

    rule: Rule
    costs: Reals
    incidence: Incidence
    members: tuple[int, ...]

    @property
    def size(self) -> int:
        return len(self.members)

    @property
    def leader(self) -> int:
        return self.members[0]

    @cached_property
    def allowed(self) -> Flags:
        return self.costs < math.inf

    @cached_property
    def forced(self) -> Flags:
        return self.allowed & (self.allowed.sum(axis=1, keepdims=True) == 1)

    @cached_property
    def is_decided(self) -> bool:
        """Whether one row is left. It may not be a solution."""
        return bool(self.forced.any(axis=1).all())

    def allows(self, rows: Rows) -> Flags:
        return np.asarray(along(self.allowed, rows["values"]).all(axis=1))

    def reach(self) -> Reals:
        """Bounds on what one member adds to each total: the least, and the most."""
        return self.incidence.reach(self.allowed)

    def split(self, size: int, banned: Flags) -> list[Team]:
        """The teams that result from banning some cells to `size` of the members."""
        stay, leave = self.members[: self.size - size], self.members[self.size - size :]
        bound = replace(self, costs=np.where(banned, math.inf, self.costs), members=leave)
        return [replace(self, members=stay), bound] if stay else [bound]

    def following(self, size: int, values: Whole, positions: Any = slice(None)) -> list[Team]:
        """The teams that result from making `size` members follow a row at some positions."""
        banned = np.zeros_like(self.allowed)
        banned[positions] = np.arange(banned.shape[1]) != values[positions, None]
        return self.split(size, banned)


@dataclass(frozen=True)
class Problem:
    """Least `offset` + the rows' own costs + the penalties, whose prices are all finite.

    `shape` is positions by values. `strides` are the greatest weights of the totals, and `spans`
    their numbers of positions.
    """

    teams: Sequence[Team]
    penalties: Penalties
    scale: Scale
    shape: tuple[int, int]
    strides: Reals
    spans: Reals
    offset: float = 0

    @cached_property
    def team_of(self) -> dict[int, Team]:
        return {member: team for team in self.teams for member in team.members}

    @cached_property
    def members(self) -> list[int]:
        return sorted(self.team_of)

    @cached_property
    def reach(self) -> Reals:
        """Bounds on each total: the least, and the most."""
        none = np.zeros((2, self.penalties.size))
        return sum((team.size * team.reach() for team in self.teams), none)

    def tempered(self, cap: float) -> Penalties:
        """The penalties in which no cell costs more than `cap`. They relax the problem."""
        return self.penalties.capped(cap / self.strides)

    def totals(self, rows: Rows, members: Sequence[int] | None = None) -> Reals:
        """What all the members, or some, add up to."""
        alike = self._alike if members is None else self._by_incidence(members)
        found = np.zeros(self.penalties.size)
        for incidence, some in alike.items():
            found += incidence.of_table(tally(rows["values"][some], self.shape[1]))
        return found

    @cached_property
    def _alike(self) -> dict[Incidence, list[int]]:
        return self._by_incidence(self.members)

    def _by_incidence(self, members: Sequence[int]) -> dict[Incidence, list[int]]:
        alike: dict[Incidence, list[int]] = {}
        for member in members:
            alike.setdefault(self.team_of[member].incidence, []).append(member)
        return alike

    def cost(self, rows: Rows) -> float:
        penalties = float(self.penalties.of(self.totals(rows)).sum())
        return self.offset + math.fsum(rows["cost"][self.members].tolist()) + penalties

    def lagrangian(self, tolls: Reals, least: Sequence[float]) -> float:
        """A lower bound, from what each team costs at least once it pays `tolls` on the totals.

        It holds for any tolls between the slopes of the penalties, and so relies on no tolerance
        of the linear program. A margin covers its rounding, unless all is whole and has none.
        """
        amounts, penalties = self._corners
        rest = (penalties - tolls * amounts).min(axis=0)
        size = abs(self.offset) + sum(map(abs, least)) + float(np.abs(rest).sum())
        gross = size + float(np.abs(tolls) @ np.abs(self.reach).max(axis=0))
        exact = self.scale.grain and gross < EXACT_FLOATS and (tolls == tolls.round()).all()
        margin = 0 if exact else 2e-10 * size + 1e-14 * gross
        return self.offset + sum(least) + float(rest.sum()) - margin

    @cached_property
    def _corners(self) -> tuple[Reals, Reals]:
        """The amounts at which a penalty less a toll can be least, and the penalties there."""
        amounts = self.penalties.wanted.clip(*self.reach)
        return amounts, np.array([self.penalties.of(kink) for kink in amounts])

    def movers(self, rows: Rows, most: int) -> list[int]:
        """The members, but of those that have one team and one row only so many."""
        alike = self._by_row(rows, self.members, slice(None))
        return sorted(member for same in alike.values() for member in same[:most])

    def around(self, rows: Rows, members: Sequence[int], positions: Any) -> Problem:
        """The problem in which only these members may leave their rows, at these positions."""
        kept = np.ones(self.shape[0], bool)
        kept[positions] = False
        values = rows["values"]
        teams = [
            replace(team, members=tuple(same)).following(len(same), values[same[0]], kept)[0]
            for (team, _), same in self._by_row(rows, members, kept).items()
        ]
        others = sorted(set(self.team_of).difference(members))
        penalties = self.penalties.beside(self.totals(rows, others))
        offset = self.offset + math.fsum(rows["cost"][others].tolist())
        return replace(self, teams=teams, penalties=penalties, offset=offset)

    def _by_row(
        self, rows: Rows, members: Sequence[int], positions: Any
    ) -> dict[tuple[Team, bytes], list[int]]:
        values, alike = rows["values"][:, positions], {}
        for member in members:
            alike.setdefault((self.team_of[member], values[member].tobytes()), []).append(member)
        return alike


def posed(teams: Sequence[Team], penalties: Penalties, shape: tuple[int, int]) -> Problem:
    """The problem in which each hard demand, whose price is inf, has a finite one."""
    extents = [incidence.extent for incidence in {team.incidence for team in teams}]
    strides, spans = np.max([np.ones((2, penalties.size)), *extents], axis=0)
    reach = sum((team.size * team.reach() for team in teams), np.zeros((2, penalties.size)))
    own = [(team.size, team.costs, team.rule.surcharges) for team in teams]
    scale = Scale.of(own, penalties, reach, strides)
    under, over = (np.where(a < math.inf, a, scale.hard) for a in (penalties.under, penalties.over))
    return Problem(teams, Penalties(penalties.wanted, under, over), scale, shape, strides, spans)
