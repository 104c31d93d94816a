"""The master problem: a linear program that mixes the rows found so far, which are its columns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..problem.incidence import Incidence, Reals, along
from ..problem.problem import Problem, Rows, Team, row_type
from .effort import Effort
from .highs import Highs

_PRIMAL, _DUAL = 4, 1  # HiGHS's names for its simplex methods
_PIVOTS = 500  # between two looks at the clock and at Ctrl-C


def pivoting_work(constraints: int, pivots: int) -> float:
    return 300 + (pivots + 10) * (constraints / 4 + constraints**2 / 2000)


class Mix(NamedTuple):
    """The columns that a team uses, heaviest first. The weights add up to its size."""

    rows: Rows
    weights: Reals


class Master:
    """Its constraints are the open totals, and then one for each team that has had a column.

    A total is open unless its penalty is linear and modest as far as the teams can take it. Any
    other has a fixed toll. The first columns are the straight pieces of the open totals' penalties.
    After `solve`, `value`, `tolls` and `dues` hold the optimum and its duals.
    """

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem, self._effort = problem, effort
        self._cap = problem.scale.cap
        (least, most), penalties = problem.reach, problem.penalties
        first, last = penalties.slope(least), penalties.slope(most - 1)
        is_steep = np.abs(first) * problem.strides > self._cap
        self._open = (least < most) & ((first < last) | is_steep)
        self._fixed = np.where(self._open | (least == most), 0, first)
        self._closed = float((penalties.of(least) - self._fixed * least)[~self._open].sum())
        self._tables: dict[Incidence, tuple[Incidence, Reals]] = {}
        self._place: dict[int, int] = {}  # of each leader's constraint
        self._teams: dict[int, Team] = {}
        self._rows = np.zeros(0, row_type(problem.shape[0]))
        self._owners = np.zeros(0, np.int64)
        self._usable = np.zeros(0, bool)
        self._weights = np.zeros(0)
        self._known: set[tuple[int, bytes]] = set()
        self._method = _DUAL
        self.value, self.tolls, self.dues = math.inf, self._fixed, {}
        self._start_highs()

    def _start_highs(self) -> None:
        """An open total is its first kink, less the piece below it, plus the pieces above."""
        self._solver = Highs()
        self._highs = highs = self._solver.model
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_scale_strategy", 0)
        highs.setOptionValue("simplex_iteration_limit", _PIVOTS)
        self._kinks = self._problem.penalties.wanted.clip(*self._problem.reach)
        kinks = self._kinks[:, self._open]
        self._totals = kinks.shape[1]
        highs.addRows(self._totals, kinks[0], kinks[0], 0, [], [], [])
        endless = np.full((1, self._totals), math.inf)
        lengths = np.concatenate([endless, np.diff(kinks, axis=0), endless])
        self._has_piece = lengths > 0
        pieces, places = np.nonzero(self._has_piece)
        self._signs, self._pieces = np.where(pieces == 0, 1.0, -1.0), len(pieces)
        entries = np.arange(len(pieces)), places, self._signs
        self._add_columns(np.zeros(len(pieces)), lengths[self._has_piece], *entries)
        self._price_pieces()

    def cap_at(self, cap: float) -> None:
        if cap != self._cap:
            self._cap = cap
            self._price_pieces()

    def _price_pieces(self) -> None:
        problem, (least, most) = self._problem, self._problem.reach
        self._tempered = tempered = problem.tempered(self._cap)
        self._slopes = tempered.slopes.clip(tempered.slope(least), tempered.slope(most - 1))
        costs = -self._signs * self._slopes[:, self._open][self._has_piece] / problem.scale.unit
        self._highs.changeColsCost(self._pieces, np.arange(self._pieces, dtype=np.int32), costs)
        at_kinks = float(tempered.of(self._kinks[0])[self._open].sum())
        self._offset = problem.offset + self._closed + at_kinks

    def gains_by_cap(self) -> bool:
        """Whether the last optimum would cost more at the true prices."""
        amounts = self._kinks[0].copy()
        places = np.flatnonzero(self._open)[np.nonzero(self._has_piece)[1]]
        np.subtract.at(amounts, places, self._signs * self._piece_lengths.round(6))
        saved = self._problem.penalties.of(amounts) > self._tempered.of(amounts)
        return bool(saved[self._open].any())

    def _add_columns(
        self, costs: Reals, most: Reals, starts: Any, places: Any, entries: Any
    ) -> None:
        count, scaled = len(costs), costs / self._problem.scale.unit
        self._highs.addCols(
            count, scaled, np.zeros(count), most, len(places), starts, places, entries
        )

    def restrict(self, teams: Sequence[Team]) -> list[Team]:
        """Go to another node of the search. Returns the teams that have no column there."""
        before, self._teams = self._teams, {team.leader: team for team in teams}
        for leader in self._teams:
            if leader not in self._place:
                self._place[leader] = self._totals + len(self._place)
                self._highs.addRow(0, 0, 0, [], [])
        changed = [m for m in self._place if before.get(m) is not self._teams.get(m)]
        usable = self._usable.copy()
        inherited = []
        for member in changed:
            team, own = self._teams.get(member), self._owners == member
            size = team.size if team else 0
            self._highs.changeRowBounds(self._place[member], size, size)
            usable[own] = team.allows(self._rows[own]) if team else False
            if team and self._problem.team_of[member].size > 1:
                kin = np.isin(self._owners, self._problem.team_of[member].members)
                rows = self._rows[kin & (self._weights > 0)]
                inherited += [(team, row) for row in rows[team.allows(rows)]]
        flipped = np.flatnonzero(usable != self._usable)
        highest = np.where(usable[flipped], math.inf, 0)
        columns = (flipped + self._pieces).astype(np.int32)
        self._highs.changeColsBounds(len(columns), columns, np.zeros(len(columns)), highest)
        self._usable = usable
        self.add(inherited)
        self._method = _DUAL
        served = set(self._owners[self._usable].tolist())
        return [team for team in teams if team.leader not in served]

    def add(self, columns: Sequence[tuple[Team, Rows]]) -> int:
        """Add rows that their teams allow. Returns how many of them were new."""
        fresh = {(team.leader, row.tobytes()): (team, row) for team, row in columns}
        new = [column for key, column in fresh.items() if key not in self._known]
        if not new:
            return 0
        self._known.update(fresh)
        rows = np.array([row for _, row in new])
        owners = [team.leader for team, _ in new]
        entries = np.zeros((len(new), self._totals + len(self._place)))
        entries[np.arange(len(new)), [self._place[owner] for owner in owners]] = 1
        costs = rows["cost"].copy()
        for k, ((team, _), values) in enumerate(zip(new, rows["values"], strict=True)):
            incidence, fixed = self._table(team.incidence)
            entries[k, : self._totals] = incidence.of_row(values)[self._open]
            costs[k] += along(fixed, values).sum()
        added, places = np.nonzero(entries)
        starts, endless = np.searchsorted(added, np.arange(len(new))), np.full(len(new), math.inf)
        self._add_columns(costs, endless, starts, places, entries[added, places])
        self._rows = np.concatenate([self._rows, rows])
        self._owners = np.concatenate([self._owners, owners])
        self._usable = np.concatenate([self._usable, np.ones(len(new), bool)])
        self._weights = np.concatenate([self._weights, np.zeros(len(new))])
        return len(new)

    def _table(self, incidence: Incidence) -> tuple[Incidence, Reals]:
        """The entries in the open totals, and what each cell pays to the others."""
        if incidence not in self._tables:
            is_open = self._open.astype(np.float64)
            self._tables[incidence] = incidence.scaled(is_open), incidence.on_cells(self._fixed)
        return self._tables[incidence]

    def solve(self) -> bool:
        """False if HiGHS gave up, even from scratch. The search then branches without it."""
        if not self._run():
            self._highs.clearSolver()
            if not self._run():
                return False
        self._method = _PRIMAL  # new columns leave the basis feasible
        problem, solution = self._problem, self._highs.getSolution()
        duals = np.array(solution.row_dual) * problem.scale.unit
        self.value = self._highs.getObjectiveValue() * problem.scale.unit + self._offset
        self.tolls = self._fixed.copy()
        self.tolls[self._open] = np.clip(
            -duals[: self._totals], *self._slopes[[0, -1]][:, self._open]
        )
        self.dues = {leader: float(duals[self._place[leader]]) for leader in self._teams}
        self._piece_lengths, self._weights = np.split(solution.col_value, [self._pieces])
        if len(self._rows) > 3 * (self._totals + len(self._place)) + 100:
            self._forget(np.array(solution.col_dual)[self._pieces :])
        return True

    def _run(self) -> bool:
        highs, statuses = self._highs, self._solver.statuses
        highs.setOptionValue("simplex_strategy", self._method)
        size = self._totals + len(self._place)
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
        basic = self._highs.getBasicVariables()[1] - self._pieces
        promise = np.where(self._usable, reduced_costs, math.inf)
        promise[basic[basic >= 0]] = -math.inf
        gone = np.sort(np.argsort(promise, kind="stable")[-(len(promise) // 3) :])
        self._highs.deleteCols(len(gone), (gone + self._pieces).astype(np.int32))
        self._known -= {(int(self._owners[k]), self._rows[k].tobytes()) for k in gone}
        self._rows, self._owners = np.delete(self._rows, gone, 0), np.delete(self._owners, gone)
        self._usable, self._weights = np.delete(self._usable, gone), np.delete(self._weights, gone)

    def mixes(self) -> list[Mix]:
        """For each team, its part of the last optimum."""
        used = np.flatnonzero((self._weights > 1e-7) & self._usable)
        used = used[np.argsort(-self._weights[used], kind="stable")]
        own = (used[self._owners[used] == leader] for leader in self._teams)
        return [Mix(self._rows[columns], self._weights[columns]) for columns in own]
