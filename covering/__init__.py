"""Many sequences that together meet a demand: branch and price, with HiGHS for the master."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from time import monotonic
from typing import Any

from ..modeling.call import Call
from .plan import Plan


def cover(
    calls: Iterable[Call],
    wanted: Any,
    under: Any = math.inf,
    over: Any = 0,
    costs: Any = None,
    time_limit: float | None = 60,
    seed: int = 0,
    progress: Callable[[Plan], object] | None = None,
) -> Plan | None:
    """The cheapest plan: one solution of each call, such that together they meet a demand.

    `wanted[i][v]` rows should have value v at position i. Each one too few costs `under`, and each
    one too many `over`. These are numbers or arrays like `wanted`, and inf makes them hard.
    `costs` has an array of positions by values for each call.

    The answer is None only where no plan exists. At the time limit or on Ctrl-C it is the best
    plan so far; with none, TimeLimitError or KeyboardInterrupt is raised. `progress` is given each
    better plan, and the present one about once a second.
    """
    start = monotonic()
    from .search import solve

    return solve(calls, wanted, under, over, costs, time_limit, seed, progress, start)
