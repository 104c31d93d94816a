"""Column generation: the linear relaxation at one node of the search."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .effort import Effort
from .incumbent import Incumbent
from .master import Master, Mix
from .problem import Problem, Reals, Team, Whole, along

_SMOOTHING = 0.7


@dataclass
class Node:
    """No plan of these teams costs less than `bound`. `tolls` gave the best bound so far."""

    teams: Sequence[Team]
    bound: float
    tolls: Reals
    cell: tuple[int, int] | None = None  # the position and value last branched on


class Relaxation:
    """One master problem, which follows the search from node to node.

    Rows are priced at a point between the master's duals and the best tolls so far, since the
    duals alone swing from one extreme to another (Wentges, 1997).
    """

    def __init__(self, problem: Problem, best: Incumbent, effort: Effort) -> None:
        self.problem, self.best, self.effort = problem, best, effort
        self.master = Master(problem, effort)
        self.converged = False
        self._reached = -math.inf  # the bound that the node's tolls gave at this very node

    def enter(self, node: Node, columns: Sequence[tuple[Team, Whole]] = ()) -> None:
        """Move to a node, and give each team a column. If one has none, the bound becomes inf."""
        self._reached = -math.inf
        lacking = self.master.restrict(node.teams)
        self.master.add(columns)
        for team in lacking:
            row = self.effort.price(team, node.tolls).row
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
            if self.converged or rounds <= 0:
                return None if self.best.rules_out(node.bound) else master.mixes()
            rounds -= 1
        return None

    def _is_tight(self, node: Node) -> bool:
        """Whether no more columns could make the node's bound any more useful."""
        reached = self.problem.rounded(node.bound) >= self.master.value - 2e-7 * self.problem.unit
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
        master = self.master
        columns, least = [], []
        for team in node.teams:
            if team.only_row is not None:  # it has a column, so it is a solution
                least.append(team.size * along(team.costs + tolls, team.only_row).sum())
                continue
            row, bound = self.effort.price(team, tolls, quick)
            least.append(team.size * bound)
            due = master.dues[team.leader] - 2e-7 * self.problem.unit
            if row is not None and along(team.costs + master.tolls, row).sum() < due:
                columns.append((team, row))
        bound = self.problem.lagrangian(tolls, least)
        if bound > self._reached:
            self._reached, node.tolls, node.bound = bound, tolls, max(node.bound, bound)
        if node.teams is self.best.problem.teams:
            self.best.raise_bound(bound)
        return 0 if self._is_tight(node) else master.add(columns)
