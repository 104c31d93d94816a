"""What a search gives back."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...base.errors import ArgumentError, LimitError
from .variable import Variable


@dataclass(frozen=True, slots=True)
class Statistics:
    """The work of one search so far. `objective` is the best value found, when optimising.

    `nodes` counts the points at which it propagated, and `depth` the most open choices at once.
    """

    nodes: int = 0
    failures: int = 0
    solutions: int = 0
    restarts: int = 0
    propagations: int = 0
    depth: int = 0
    seconds: float = 0.0
    objective: int | None = None

    def __str__(self) -> str:
        best = "" if self.objective is None else f", best {self.objective}"
        return (
            f"{self.seconds:.2f} s: {self.nodes:,} nodes, {self.failures:,} failures, "
            f"{self.solutions:,} solution{'s' * (self.solutions != 1)}{best}"
        )


class TimeLimitError(LimitError):
    """A search ran out of time or nodes before it had an answer. There may be a solution."""

    def __init__(
        self, message: str, limit: str | None = None, statistics: Statistics | None = None
    ) -> None:
        super().__init__(message, limit)
        self.statistics = statistics


class Solution:
    """A value for each variable: `solution[x]` is an int, or lists and dicts in the shape of `x`.

    After `minimize` or `maximize`, `objective` is the value reached, and either `optimal` or
    `limit_hit` is true.
    """

    def __init__(
        self, variables: Mapping[int, Variable], values: Sequence[int], statistics: Statistics
    ) -> None:
        self._variables = variables
        self._values = values
        self.statistics = statistics
        self.objective = statistics.objective
        self.optimal = False
        self.limit_hit = False

    def __getitem__(self, key: Any) -> Any:
        if type(key) is Variable:
            if self._variables.get(key._number) is not key:
                raise ArgumentError(
                    f"{key.name} is a variable of another model, or was made after this search"
                )
            return self._values[key._number]
        if isinstance(key, Mapping):
            return {name: self[item] for name, item in key.items()}
        if isinstance(key, Iterable) and not isinstance(key, str | bytes):
            return [self[item] for item in key]
        raise ArgumentError(f"a solution is indexed by model variables, not {reprlib.repr(key)}")

    def __contains__(self, key: object) -> bool:
        return type(key) is Variable and self._variables.get(key._number) is key

    def keys(self) -> list[Variable]:
        """The variables, so that `dict(solution)` works."""
        return list(self._variables.values())

    def __iter__(self) -> Any:
        return iter(self._variables.values())

    def __repr__(self) -> str:
        shown = [f"{variable.name}={self[variable]}" for variable in self.keys()[:30]]
        kind = "optimal solution" if self.optimal else "solution"
        note = ", limit hit" if self.limit_hit else ""
        return f"<{kind}{note}: {', '.join(shown + ['...'] * (len(self._variables) > 30))}>"
