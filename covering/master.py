"""The master problem: a linear program that mixes the rows found so far, which are its columns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .effort import Effort
from .highs import Highs
from .problem import Problem, Reals, Team, Whole, along

_PRIMAL, _DUAL = 4, 1  # HiGHS's names for its simplex methods
_PIVOTS = 500  # between two looks at the clock and at Ctrl-C


def pivoting_work(constraints: int, pivots: int) -> float:
    return 300 + (pivots + 10) * (constraints / 4 + constraints**2 / 2000)


class Mix(NamedTuple):
    """The columns that a team uses, heaviest first. The weights add up to its size."""

    rows: Whole
    weights: Reals


class Master:
    """Its constraints are the open cells, and then one for each row, of which leaders use theirs.

    A cell is open if the teams may end up on either side of its demand. The penalty of any other
    is linear, so it has a fixed toll. The first columns are each open cell's lack and excess.
    After `solve`, `value`, `tolls` and `dues` hold the optimum and its duals.
    """

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem, self._effort = problem, effort
        least = sum(team.size * team.forced for team in problem.teams)
        most = sum(team.size * team.allowed for team in problem.teams)
        self._open = (least < problem.wanted) & (problem.wanted < most)
        self._open &= problem.under + problem.over > 0
        self._cells = cells = int(self._open.sum())
        self._constraint = np.full(self._open.shape, -1, np.int32)
        self._constraint[self._open] = np.arange(cells)
        self._place = {member: cells + k for k, member in enumerate(problem.members)}
        self._fixed = np.where(self._open, 0, problem.marginal(np.asarray(least)))
        self._offset = problem.offset - float((self._fixed * problem.wanted).sum())
        self._teams: dict[int, Team] = {}
        self._rows = np.zeros((0, len(problem.wanted)), np.int64)
        self._owners = np.zeros(0, np.int64)
        self._usable = np.zeros(0, bool)
        self._weights = np.zeros(0)
        self._known: set[tuple[int, bytes]] = set()
        self._method = _DUAL
        self.value, self.tolls, self.dues = math.inf, self._fixed, {}
        self._start_highs()

    def _start_highs(self) -> None:
        self._solver = Highs()
        self._highs = highs = self._solver.model
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_scale_strategy", 0)
        highs.setOptionValue("simplex_iteration_limit", _PIVOTS)
        problem, cells = self._problem, self._cells
        sides = np.concatenate([problem.wanted[self._open], np.zeros(len(self._place))])
        highs.addRows(len(sides), sides, sides, 0, [], [], [])
        each = np.arange(cells, dtype=np.int32)
        for penalty, sign in ((problem.under, 1.0), (problem.over, -1.0)):
            self._add_columns(penalty[self._open], each, each, np.full(cells, sign))

    def _add_columns(self, costs: Reals, starts: Any, places: Any, entries: Reals) -> None:
        count = len(costs)
        bounds = np.zeros(count), np.full(count, math.inf)
        scaled = costs / self._problem.unit
        self._highs.addCols(count, scaled, *bounds, len(places), starts, places, entries)

    def restrict(self, teams: Sequence[Team]) -> list[Team]:
        """Go to another node of the search. Returns the teams that have no column there."""
        before, self._teams = self._teams, {team.leader: team for team in teams}
        changed = [m for m in self._place if before.get(m) is not self._teams.get(m)]
        usable = self._usable.copy()
        inherited = []
        for member in changed:
            team, own = self._teams.get(member), self._owners == member
            size = team.size if team else 0
            self._highs.changeRowBounds(self._place[member], size, size)
            usable[own] = along(team.allowed, self._rows[own]).all(axis=1) if team else False
            if team and self._problem.team_of[member].size > 1:
                kin = np.isin(self._owners, self._problem.team_of[member].members)
                rows = self._rows[kin & (self._weights > 0)]
                inherited += [(team, row) for row in rows[along(team.allowed, rows).all(axis=1)]]
        flipped = np.flatnonzero(usable != self._usable)
        highest = np.where(usable[flipped], math.inf, 0)
        columns = (flipped + 2 * self._cells).astype(np.int32)
        self._highs.changeColsBounds(len(columns), columns, np.zeros(len(columns)), highest)
        self._usable = usable
        self.add(inherited)
        self._method = _DUAL
        served = set(self._owners[self._usable].tolist())
        return [team for team in teams if team.leader not in served]

    def add(self, columns: Sequence[tuple[Team, Whole]]) -> int:
        """Add rows that their teams allow. Returns how many of them were new."""
        fresh = {(team.leader, row.tobytes()): (team, row) for team, row in columns}
        new = [column for key, column in fresh.items() if key not in self._known]
        if not new:
            return 0
        self._known.update(fresh)
        rows = np.array([row for _, row in new])
        owners = [team.leader for team, _ in new]
        costs = np.array([along(team.costs, row).sum() for team, row in new])
        places = np.column_stack([along(self._constraint, rows), [self._place[m] for m in owners]])
        lengths = (places >= 0).sum(axis=1)
        self._add_columns(
            costs + along(self._fixed, rows).sum(axis=1),
            np.cumsum(lengths) - lengths,
            places[places >= 0],
            np.ones(lengths.sum()),
        )
        self._rows = np.concatenate([self._rows, rows])
        self._owners = np.concatenate([self._owners, owners])
        self._usable = np.concatenate([self._usable, np.ones(len(new), bool)])
        self._weights = np.concatenate([self._weights, np.zeros(len(new))])
        return len(new)

    def solve(self) -> bool:
        """False if HiGHS gave up, even from scratch. The search then branches without it."""
        if not self._run():
            self._highs.clearSolver()
            if not self._run():
                return False
        self._method = _PRIMAL  # new columns leave the basis feasible
        problem, solution = self._problem, self._highs.getSolution()
        duals = np.array(solution.row_dual) * problem.unit
        self.value = self._highs.getObjectiveValue() * problem.unit + self._offset
        self.tolls = self._fixed.copy()
        self.tolls[self._open] = -duals[: self._cells]
        self.tolls = self.tolls.clip(-problem.under, problem.over)
        self.dues = {leader: float(duals[self._place[leader]]) for leader in self._teams}
        self._weights = np.array(solution.col_value)[2 * self._cells :]
        if len(self._rows) > 3 * (self._cells + len(self._place)) + 100:
            self._forget(np.array(solution.col_dual)[2 * self._cells :])
        return True

    def _run(self) -> bool:
        highs, statuses = self._highs, self._solver.statuses
        highs.setOptionValue("simplex_strategy", self._method)
        size = self._cells + len(self._place)
        for _ in range(100 + size):  # only a method that cycles needs more
            highs.setOptionValue("time_limit", highs.getRunTime() + self._effort.left())
            self._solver.run()
            pivots = highs.getInfoValue("simplex_iteration_count")[1]
            self._effort.work += pivoting_work(size, pivots)
            if highs.getModelStatus() not in (statuses.kIterationLimit, statuses.kTimeLimit):
                break
        return highs.getModelStatus() == statuses.kOptimal

    def _forget(self, reduced_costs: Reals) -> None:
        """Drop the least promising third of the columns, but none of the basis."""
        basic = self._highs.getBasicVariables()[1] - 2 * self._cells
        promise = np.where(self._usable, reduced_costs, math.inf)
        promise[basic[basic >= 0]] = -math.inf
        gone = np.sort(np.argsort(promise, kind="stable")[-(len(promise) // 3) :])
        self._highs.deleteCols(len(gone), (gone + 2 * self._cells).astype(np.int32))
        self._known -= {(int(self._owners[k]), self._rows[k].tobytes()) for k in gone}
        self._rows, self._owners = np.delete(self._rows, gone, 0), np.delete(self._owners, gone)
        self._usable, self._weights = np.delete(self._usable, gone), np.delete(self._weights, gone)

    def mixes(self) -> list[Mix]:
        """For each team, its part of the last optimum."""
        used = np.flatnonzero((self._weights > 1e-7) & self._usable)
        used = used[np.argsort(-self._weights[used], kind="stable")]
        own = (used[self._owners[used] == leader] for leader in self._teams)
        return [Mix(self._rows[columns], self._weights[columns]) for columns in own]
