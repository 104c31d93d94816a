"""Column generation: the linear relaxation at one node of the search."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..problem.incidence import Incidence, Reals, along
from ..problem.problem import Problem, Rows, Team
from .effort import Effort, PricedRow
from .incumbent import Incumbent
from .master import Master, Mix

_SMOOTHING = 0.7
_STIFFENING = 8  # of the cap on prices
_LARGE = 1e7  # grains, from which the margin for rounding would keep a bound from a proof


@dataclass
class Node:
    """No plan of these teams costs less than `bound`. `tolls` gave the best bound so far, under
    prices of at most `cap`."""

    teams: Sequence[Team]
    bound: float
    tolls: Reals
    cap: float
    cell: tuple[int, int] | None = None  # the position and value last branched on


class Relaxation:
    """One master problem, which follows the search from node to node.

    Rows are priced at a point between the master's duals and the best tolls so far, since the
    duals alone swing from one extreme to another (Wentges, 1997). For the same reason a hard
    demand starts at a modest price, which rises only where the optimum pays it.
    """

    def __init__(self, problem: Problem, best: Incumbent, effort: Effort) -> None:
        self.problem, self.best, self.effort = problem, best, effort
        self.master = Master(problem, effort)
        self.converged = False
        self._decided: dict[Team, Rows] = {}  # the one row of each such team, at its least cost
        self._reached = -math.inf  # the bound that the node's tolls gave at this very node

    def enter(self, node: Node, columns: Sequence[tuple[Team, Rows]] = ()) -> None:
        """Move to a node, and give each team a column. If one has none, the bound becomes inf."""
        self._reached = -math.inf
        self.master.cap_at(node.cap)
        self._decided = {team: self._decided[team] for team in node.teams if team in self._decided}
        lacking = self.master.restrict(node.teams)
        self.master.add(columns)
        for team in lacking:
            row = self.effort.price(team, team.incidence.on_cells(node.tolls)).row
            if row is None:
                node.bound = math.inf
                return
            self.master.add([(team, row)])

    def solve(self, node: Node, rounds: float = math.inf) -> list[Mix] | None:
        """Raise the bound of the node entered, and return the mix of each team.

        It stops once it has `converged`, or after so many `rounds` of pricing. None means that the
        node is ruled out, or that HiGHS failed.
        """
        master = self.master
        while not self.best.rules_out(node.bound) and master.solve():
            self.converged = self._is_tight(node) or (rounds > 0 and not self._generate(node))
            if self.converged and master.gains_by_cap() and not self.best.rules_out(node.bound):
                node.cap *= _STIFFENING
                master.cap_at(node.cap)
            elif self.converged or rounds <= 0:
                return None if self.best.rules_out(node.bound) else master.mixes()
            rounds -= 1
        return None

    def _is_tight(self, node: Node) -> bool:
        """Whether no more columns could make the node's bound any more useful."""
        scale, value = self.problem.scale, self.master.value
        reached = scale.rounded(node.bound) >= value - 2e-7 * scale.unit - 1e-14 * abs(value)
        return reached or self.best.rules_out(node.bound)

    def _generate(self, node: Node) -> bool:
        """Add columns that improve the master. False if there are none."""
        for smoothing, quick in ((_SMOOTHING, True), (0, True), (0, False)):
            tolls = smoothing * node.tolls + (1 - smoothing) * self.master.tolls
            if self._price(node, tolls, quick):
                return True
            if self._is_tight(node):
                break
        return False

    def _price(self, node: Node, tolls: Reals, quick: bool) -> int:
        master, scale = self.master, self.problem.scale
        if scale.grain and abs(master.value) > _LARGE * scale.grain:
            tolls = tolls.round()
        tables: dict[Incidence, tuple[Reals, Reals]] = {}
        columns, least = [], []
        for team in node.teams:
            if (incidence := team.incidence) not in tables:
                tables[incidence] = incidence.on_cells(tolls), incidence.on_cells(master.tolls)
            paid, owed = tables[incidence]
            row, bound = self._cheapest(team, paid, quick)
            least.append(team.size * bound)
            due = master.dues[team.leader] - 2e-7 * scale.unit
            if row is not None and row["cost"] + along(owed, row["values"]).sum() < due:
                columns.append((team, row))
        bound = self.problem.lagrangian(tolls, least)
        if bound > self._reached:
            self._reached, node.tolls, node.bound = bound, tolls, max(node.bound, bound)
        if node.teams is self.best.problem.teams:
            self.best.raise_bound(bound)
        return 0 if self._is_tight(node) else master.add(columns)

    def _cheapest(self, team: Team, tolls: Reals, quick: bool) -> PricedRow:
        if not team.is_decided:
            return self.effort.price(team, tolls, quick)
        row = self.only_row(team)
        return PricedRow(row, float(row["cost"] + along(tolls, row["values"]).sum()))

    def only_row(self, team: Team) -> Rows:
        """That of a decided team of the node entered. The team has a column, so it has a row."""
        if team not in self._decided:
            row = self.effort.price(team, np.zeros(team.costs.shape), quick=False).row
            assert row is not None
            self._decided[team] = row
        return self._decided[team]
