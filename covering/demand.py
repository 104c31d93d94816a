"""What the rows of a plan should add up to."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False)
class Demand:
    """One total: the number of cells, among the `rows` and the positions `at`, that hold one of
    `values`. It should be `wanted`, each unit too few costs `under`, and each too many `over`.

    `values`, `at` and `rows` are each one item, several, or a mapping from item to whole weight,
    and the weights multiply. An item is a number or a name. None means all.
    """

    wanted: int
    values: Any
    at: Any = None
    rows: Any = None
    under: float = math.inf
    over: float = 0
    name: str | None = None

    def __post_init__(self) -> None:
        for field in ("values", "at", "rows"):
            if isinstance(items := getattr(self, field), Iterator):  # it is read more than once
                object.__setattr__(self, field, tuple(items))
