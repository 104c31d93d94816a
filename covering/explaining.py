"""Why there is no plan: hard demands and rules are left out for as long as that stays proved."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from .arguments import read
from .axes import listed
from .ledger import Ledger
from .plan import Conflict
from .planning import started, undecided
from .problem.problem import Team, posed
from .problem.rules import NO_RULE
from .solving.effort import Effort, OutOfTime
from .solving.incumbent import Incumbent
from .solving.search import Campaign
from .solving.turns import NoRow, first_rows

_PATIENCE = 5  # the work of one trial, as a multiple of that of the first proof
_LEAST_WORK = 2e6


def explain(
    given: Sequence[Any], time_limit: float | None, seed: int, start: float
) -> Conflict | None:
    effort, rng = started(time_limit, seed, start)
    teams, ledger = read(*given)
    trials = _Trials(teams, ledger, effort, rng)
    try:
        if not trials.fails(trials.demands, trials.rows):
            return None
    except NoRow as error:
        text = f"There is no plan: the rules of {ledger.axes.rows.name(error.member)} cannot hold."
        return Conflict([], [], [error.member], [], True, text)
    except OutOfTime:
        raise undecided("explain_cover", effort) from None
    minimal = False
    with suppress(OutOfTime, KeyboardInterrupt):
        minimal = trials.shrink()
    return _conflict(teams, ledger, trials.demands, trials.rows, minimal)


class _Trials:
    """`demands` and `rows` are the last that were proved to leave no plan, or at first all."""

    def __init__(
        self, teams: Sequence[Team], ledger: Ledger, effort: Effort, rng: np.random.Generator
    ) -> None:
        self._teams = [replace(team, costs=np.where(team.allowed, 0, math.inf)) for team in teams]
        under, over = (np.where(a < math.inf, 0, math.inf) for a in (ledger.under, ledger.over))
        self._ledger = replace(ledger, under=under, over=over)
        self._effort, self._rng, self._budget, self._sure = effort, rng, math.inf, True
        self.demands: list[int] = np.flatnonzero(under + over).tolist()
        self.rows = list(range(ledger.axes.rows.size))
        self._suspects: list[list[int]] = []

    def fails(self, demands: list[int], rows: list[int]) -> bool:
        """Whether these demands and the rules of these rows are proved to leave no plan."""
        ledger, effort, ruled = self._ledger, self._effort, set(rows)
        kept = np.isin(np.arange(len(ledger.totals)), demands)
        under, over = np.where(kept, ledger.under, 0), np.where(kept, ledger.over, 0)
        teams = [
            replace(team, rule=rule, members=members)
            for team in self._teams
            for rule, is_ruled in ((team.rule.unpriced, True), (NO_RULE, False))
            if (members := tuple(m for m in team.members if (m in ruled) == is_ruled))
        ]
        penalties = replace(ledger, under=under, over=over).penalties()
        problem = posed(teams, penalties, ledger.axes.shape)
        best = Incumbent(problem, effort, first_rows(problem, effort), None)
        Campaign(best, effort, self._rng).run(effort.work + self._budget)
        self._sure &= best.proved
        if best.legal or not best.proved:
            return False
        self.demands, self.rows = demands, rows
        tolls = np.abs(best.tolls * problem.strides)[ledger.totals]
        beyond = problem.penalties.least_within(*problem.reach)[ledger.totals] > 0
        self._suspects = [
            [k for k in demands if beyond[k]],
            [k for k in demands if tolls[k] > 0.01 * tolls.max()],
        ]
        return True

    def shrink(self) -> bool:
        """True if every trial was decided, so that what is left is minimal."""
        self._budget = max(_LEAST_WORK, _PATIENCE * self._effort.work)
        for suspects in self._suspects:
            if 0 < len(suspects) < len(self.demands) and self.fails(suspects, self.rows):
                break
        _leave_out(self.demands, lambda demands: self.fails(demands, self.rows))
        _leave_out(self.rows, lambda rows: self.fails(self.demands, rows))
        return self._sure


def _leave_out(items: list[int], fails: Callable[[list[int]], bool]) -> None:
    """Try without all the items, then without each half, and so on down to each single one."""
    blocks = [items]
    while blocks:
        block = blocks.pop()
        gone = set(block)
        if block and fails(rest := [item for item in items if item not in gone]):
            items = rest
        elif len(block) > 1:
            blocks += [block[: len(block) // 2], block[len(block) // 2 :]]


def _conflict(
    teams: Sequence[Team], ledger: Ledger, demands: list[int], rows: list[int], minimal: bool
) -> Conflict:
    name = ledger.axes.rows.name
    counting = [(team.members, np.abs(team.reach()).sum(axis=0)[ledger.totals]) for team in teams]
    able = [sorted(m for members, can in counting if can[k] for m in members) for k in demands]
    opening = "this demand cannot be met" if len(demands) == 1 else "these cannot all be met"
    rules = f" under the rules of {listed([name(row) for row in rows])}" if rows else ""
    lines = [f"There is no plan, as {opening}{rules}:"]
    for k, some in zip(demands, able, strict=True):
        sides = ledger.under[k] == math.inf, ledger.over[k] == math.inf
        amount = "exactly" if all(sides) else "at least" if sides[0] else "at most"
        line = f"  {ledger.described(k)[1]}: {amount} {ledger.wanted[k]:.0f}"
        if not some:
            line += ", and no row can count towards it"
        elif len(some) < ledger.axes.rows.size:
            line += f", and only {listed([name(row) for row in some])} can count towards it"
        lines.append(line)
    if not minimal:
        lines.append("The search for a shorter reason was cut short.")
    found = [ledger.described(k)[0] for k in demands]
    return Conflict(found, demands, rows, able, minimal, "\n".join(lines))
