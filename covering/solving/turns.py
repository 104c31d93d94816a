"""Re-solving the rows in turn, which needs no linear program and so suits any size."""

from __future__ import annotations

import numpy as np

from ..problem.problem import Problem, Rows, row_type
from .effort import Effort
from .incumbent import Incumbent

_LEAST_NEED = 0.01  # so that thousands of spare rows see the same tolls


class NoRow(Exception):
    """The rule and the costs of `member` leave it nothing to do."""

    def __init__(self, member: int) -> None:
        self.member = member


def first_rows(problem: Problem, effort: Effort) -> Rows:
    """Each row in turn takes what is most lacking, for its share of what the rest could add."""
    rows = np.zeros(len(problem.members), row_type(problem.shape[0]))
    penalties = problem.tempered(problem.scale.cap)
    totals, room = problem.reach[0].copy(), problem.reach[1] - problem.reach[0]
    for team in problem.teams:
        least, most = team.reach()
        for member in team.members:
            lack = penalties.wanted - totals
            need = (lack / np.maximum(room, 1)).clip(_LEAST_NEED, 1)
            tolls = np.where(lack > 0, -penalties.under * need, penalties.over).sum(axis=0)
            row = effort.price(team, team.incidence.on_cells(tolls)).row
            if row is None:
                raise NoRow(member)
            rows[member] = row
            totals += team.incidence.of_row(row["values"]) - least
            room -= most - least
    return rows


def descend(
    best: Incumbent, effort: Effort, rows: Rows, rng: np.random.Generator, sweeps: int
) -> float:
    """Give each row its best answer to all the others, for so many sweeps or until none gains.

    The answer is only a guess where a total has several positions, so its gain is checked.
    """
    problem, rows = best.problem, rows.copy()
    penalty, totals = problem.penalties.of, problem.totals(rows)
    for _ in range(sweeps):
        gained, content = False, set()
        for member in rng.permutation(len(rows)).tolist():
            team, old = problem.team_of[member], rows[member]
            if (key := (team, old.tobytes())) in content:
                continue
            incidence = team.incidence
            row = effort.price(team, incidence.changes(old["values"], totals, penalty)).row
            assert row is not None
            after = totals - incidence.of_row(old["values"]) + incidence.of_row(row["values"])
            gain = old["cost"] - row["cost"] + (penalty(totals) - penalty(after)).sum()
            if gain >= 0:
                rows[member], totals = row, after
            if gain > 1e-6 * problem.scale.unit:
                gained = True
                best.offer(rows)
            else:
                content.add(key)
        if not gained:
            break
    return problem.cost(rows)
