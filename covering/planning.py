"""`cover` from its arguments to its plan, and how it ends."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Sequence
from numbers import Integral
from time import monotonic
from typing import Any

import numpy as np

from ..base.errors import ArgumentError
from ..base.extras import optional
from ..modeling.solver.search import seconds_allowed
from ..modeling.solver.solution import TimeLimitError
from ..runtime.core.domain import as_integer
from .arguments import read
from .ledger import Ledger
from .plan import ImpossibleCall, Plan
from .problem.incidence import tally
from .problem.problem import posed
from .solving.effort import Effort, OutOfTime
from .solving.incumbent import Incumbent
from .solving.partners import Exchange, partners
from .solving.search import Campaign
from .solving.turns import NoRow, first_rows

_MOST_WORKERS = 64


def started(
    time_limit: float | None, seed: int, start: float
) -> tuple[Effort, np.random.Generator]:
    effort = Effort(seconds_allowed(time_limit), monotonic() - start)
    optional("highspy", "cover", "treille.cover")
    try:
        return effort, np.random.default_rng(as_integer(seed) % 2**64)
    except ArgumentError as error:
        raise ArgumentError(f"seed: {error}") from None


def undecided(function: str, effort: Effort) -> TimeLimitError:
    return TimeLimitError(
        f"{function} reached its time_limit of {effort.seconds:g} s before it found a plan, and "
        "there may be one. Raise time_limit, or --time-limit on the command line",
        "time_limit",
    )


def plan(
    given: Sequence[Any],
    time_limit: float | None,
    seed: int,
    progress: Callable[[Plan], object] | None,
    workers: int,
    start: float,
) -> Plan | None:
    effort, rng = started(time_limit, seed, start)
    if progress is not None and not callable(progress):
        raise ArgumentError("progress: expected a function that takes a plan")
    if not isinstance(workers, Integral) or not 1 <= (count := int(workers)) <= _MOST_WORKERS:
        raise ArgumentError(
            f"workers: expected a number from 1 to {_MOST_WORKERS}, not {reprlib.repr(workers)}"
        )
    teams, ledger = read(*given)
    report = progress and (lambda best: progress(_plan_of(best, ledger, effort)))
    best = None
    try:
        stated = teams, ledger.penalties(), ledger.axes.shape
        with partners(count - 1, stated, effort, as_integer(seed) % 2**64) as links:
            for team in teams:
                effort.prepare(team.rule)
            problem = posed(*stated)
            best = Incumbent(problem, effort, first_rows(problem, effort), report)
            effort.tick = best.report
            best.report()
            Campaign(best, effort, rng, 2 * count - 1).run(between=Exchange(links, best, effort))
    except NoRow as error:
        names = ledger.axes.rows.names
        raise ImpossibleCall(
            f"calls[{names[error.member] if names else error.member!r}] has no solution, or none "
            "that its costs allow, so there is no plan. Its explain() says why",
            error.member,
        ) from None
    except OutOfTime:
        if best is None or not (best.legal or best.proved):
            raise undecided("cover", effort) from None
    except KeyboardInterrupt:
        if best is None or not best.legal:
            raise
        return _plan_of(best, ledger, effort, interrupted=True)
    return _plan_of(best, ledger, effort) if best.legal else None


def _plan_of(best: Incumbent, ledger: Ledger, effort: Effort, interrupted: bool = False) -> Plan:
    problem, values, cost = best.problem, best.rows["values"], best.cost
    bound = cost if best.proved else problem.scale.rounded(best.bound)
    if problem.scale.grain:
        cost, bound = round(cost), round(bound)
    counts = tally(values, problem.shape[1]).astype(int).tolist()
    got = problem.totals(best.rows)[ledger.totals]
    outcome = cost, bound, best.proved, effort.elapsed, interrupted
    gaps = ledger.gaps(got, bool(problem.scale.grain))
    return Plan(values.tolist(), counts, *outcome, got.astype(int).tolist(), gaps)
