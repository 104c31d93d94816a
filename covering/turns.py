"""Re-solving the rows in turn, which needs no linear program and so suits any size."""

from __future__ import annotations

import numpy as np

from .effort import Effort
from .incumbent import Incumbent
from .plan import ImpossibleCall
from .problem import Problem, Whole, along


def first_rows(problem: Problem, effort: Effort) -> Whole:
    """Each row in turn takes what is most lacking, for the share of the rows that it completes."""
    members = problem.members
    rows = np.zeros((len(members), len(problem.wanted)), np.int64)
    counts = np.zeros(problem.wanted.shape)
    positions = np.arange(len(counts))
    for member in members:
        need = ((problem.wanted - counts) / (len(members) - member)).clip(0, 1)
        tolls = np.where(need > 0, -problem.under * need, problem.over)
        row = effort.price(problem.team_of[member], tolls).row
        if row is None:
            raise ImpossibleCall(
                f"calls[{member}] has no solution, or none that its costs allow, so there is no "
                "plan. Its explain() says why",
                member,
            )
        rows[member] = row
        counts[positions, row] += 1
    return rows


def descend(
    best: Incumbent, effort: Effort, rows: Whole, rng: np.random.Generator, sweeps: int
) -> float:
    """Give each row its best answer to all the others, for so many sweeps or until none gains."""
    problem, rows = best.problem, rows.copy()
    counts = problem.counts(rows)
    positions = np.arange(len(counts))
    for _ in range(sweeps):
        gained = False
        for member in rng.permutation(len(rows)).tolist():
            team = problem.team_of[member]
            counts[positions, rows[member]] -= 1
            tolls = problem.marginal(counts)
            row = effort.price(team, tolls).row
            assert row is not None
            before, after = along(team.costs + tolls, np.array([rows[member], row])).sum(axis=1)
            if after <= before:
                rows[member] = row
            if after < before - 1e-6 * problem.unit:
                gained = True
                best.offer(rows)
            counts[positions, rows[member]] += 1
        if not gained:
            break
    return problem.cost(rows)
