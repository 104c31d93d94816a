"""One propagation of each listed time-series constraint, with its result free."""

from __future__ import annotations

import random
import time

import treille
from catalogue import Outcome, summary
from measuring import Table
from regular import random_domains
from treille.checkers.series.names import listed_names

POSITIONS, VALUES = 500, 10


def measure(name: str) -> Outcome:
    call = treille.series(name)(x=random_domains(random.Random(1), POSITIONS, VALUES))
    start = time.process_time()
    exact = call.propagate().exact
    return Outcome(name, time.process_time() - start, "exact" if exact else "inexact")


def survey() -> list[Table]:
    return [summary("time series", {(POSITIONS, VALUES): list(map(measure, listed_names()))})]
