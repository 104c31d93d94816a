"""Why a call fails or a value is removed, and the nearest solution."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ..runtime.domain import Domain
from .answers import plain


@dataclass(frozen=True)
class Restriction:
    """The domain that was given to `name[position]`, which is variable `variable` of the call."""

    name: str
    position: int | None
    variable: int
    domain: Domain


@dataclass(frozen=True)
class Explanation:
    """An answer to "why?". It prints as a few lines of text.

    `kind` is "rejected" for a failed check, "infeasible" for a call without a solution, "removed"
    for a value without one, and "feasible", "supported" or "absent" where there is nothing to
    explain: there is a solution, there is one with the value, or the value was never given.

    `restrictions` cause the failure whatever the other variables are, and are `minimal` if none
    can be left out. `asked` is the value in question, as a restriction. `step` counts from 0 the
    step at which a rejected run died; it is None if the run reached the end. `solution` shows
    that there is nothing to explain.
    """

    kind: Literal["rejected", "infeasible", "removed", "feasible", "supported", "absent"]
    text: str
    restrictions: tuple[Restriction, ...] = ()
    minimal: bool = True
    asked: Restriction | None = None
    step: int | None = None
    solution: Mapping[str, Any] | None = None

    def __str__(self) -> str:
        return self.text

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "text": self.text}


@dataclass(frozen=True)
class Change:
    """`name[position]`, variable `variable` of the call, leaves the domain `old` for `new`."""

    name: str
    position: int | None
    variable: int
    old: Domain
    new: int


@dataclass(frozen=True)
class Repair:
    """A solution, by argument name, and the fewest changes that lead to one."""

    solution: Mapping[str, Any]
    changes: tuple[Change, ...]
    text: str

    @property
    def cost(self) -> int:
        return len(self.changes)

    def __str__(self) -> str:
        return self.text

    def to_json(self) -> dict[str, Any]:
        return {"cost": self.cost, "solution": plain(self.solution)}
