"""Many sequences that together meet demands: branch and price, with HiGHS for the master."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from time import monotonic
from typing import Any

from ..modeling.call import Call
from .plan import Conflict, Plan


def cover(
    calls: Iterable[Call] | Mapping[Any, Call],
    wanted: Any,
    under: Any = math.inf,
    over: Any = 0,
    costs: Any = None,
    time_limit: float | None = 60,
    seed: int = 0,
    progress: Callable[[Plan], object] | None = None,
    positions: Sequence[Any] | None = None,
    workers: int = 1,
) -> Plan | None:
    """The cheapest plan: one solution of each call, such that together they meet the demands.

    `wanted` is a list of `Demand`, or a table that is short for one a cell: `wanted[i][v]` rows
    should have value v at position i. Each one too few then costs `under`, and each one too many
    `over`. These are numbers or arrays like `wanted`, and inf makes them hard.

    `costs` has the costs of each call, as `cheapest` takes them. The keys of `calls`, if it is a
    dict, are the names of the rows, and `positions` are those of the positions.

    The answer is None only where no plan exists, and `explain_cover` then says why. At the time
    limit or on Ctrl-C it is the best plan so far; with none, TimeLimitError or KeyboardInterrupt is
    raised. `progress` is given each better plan, and the present one about once a second.
    `workers` is the number of processes that search.
    """
    start = monotonic()
    from .planning import plan

    given = calls, wanted, under, over, costs, positions
    return plan(given, time_limit, seed, progress, workers, start)


def explain_cover(
    calls: Iterable[Call] | Mapping[Any, Call],
    demands: Any,
    under: Any = math.inf,
    over: Any = 0,
    costs: Any = None,
    time_limit: float | None = 60,
    seed: int = 0,
    positions: Sequence[Any] | None = None,
) -> Conflict | None:
    """Why `cover` has no plan: a few hard demands and rows that cannot hold together.

    The answer is None where a plan exists. If that is still open at the time limit, TimeLimitError
    is raised. Once it is not, the limit and Ctrl-C only leave a conflict that may not be minimal.
    """
    start = monotonic()
    from .explaining import explain

    return explain((calls, demands, under, over, costs, positions), time_limit, seed, start)
