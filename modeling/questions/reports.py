"""The answers of `explain`, `repair` and `cheapest`. Each prints as a few lines of text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite
from typing import Any, Literal

from ...automata.automaton import Enum
from ...automata.printing import show_domain, show_literal
from ...base.errors import ArgumentError
from ...base.wording import meant_or_all
from ...runtime.core.domain import Domain
from ..answers import namer, plain, show_solution
from ..scope import Scope

_MOST_LISTED = 1000


@dataclass(frozen=True)
class Restriction:
    """The domain that was given to `name[position]`, which is variable `variable` of the call."""

    name: str
    position: int | None
    variable: int
    domain: Domain
    enum: Enum | None = None

    @property
    def label(self) -> str:
        return self.name if self.position is None else f"{self.name}[{self.position}]"

    def __str__(self) -> str:
        if self.domain.size == 1:
            return f"{self.label} = {show_literal(self.domain.min, self.enum)}"
        return f"{self.label} in {show_domain(self.domain, self.enum)}"

    def to_json(self) -> dict[str, Any]:
        listed = self.domain.size <= _MOST_LISTED
        domain = plain(list(map(namer(self.enum), self.domain))) if listed else str(self.domain)
        return {"name": self.name, "position": self.position, "domain": domain}


@dataclass(frozen=True, repr=False)
class Explanation:
    """An answer to "why?".

    `kind` is "rejected" for a failed check, "infeasible" for a call without a solution, "removed"
    for a value without one, and "feasible", "supported" or "absent" where there is nothing to
    explain: there is a solution, there is one with the value, or the value was never given.

    `restrictions` cause the failure even if all other variables are relaxed to their domains in
    `within`, and are `minimal` if none can be left out.

    `asked` is the value in question, as a restriction. `step` counts from 0
    the step at which a rejected run died; it is None if the run reached the end. In a conjunction,
    the run is that of the part which `text` names. `solution` shows that there is nothing to
    explain.
    """

    kind: Literal["rejected", "infeasible", "removed", "feasible", "supported", "absent"]
    text: str
    restrictions: tuple[Restriction, ...] = ()
    minimal: bool = True
    asked: Restriction | None = None
    step: int | None = None
    solution: Mapping[str, Any] | None = None
    within: Mapping[str, Any] | None = None

    def __repr__(self) -> str:
        return self.text

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "text": self.text,
            "restrictions": [restriction.to_json() for restriction in self.restrictions],
            "minimal": self.minimal,
            "asked": self.asked and self.asked.to_json(),
            "step": self.step,
            "solution": plain(self.solution),
            "within": self.within and {name: _texts(own) for name, own in self.within.items()},
        }


def _texts(domains: Domain | list[Domain]) -> str | list[str]:
    return str(domains) if isinstance(domains, Domain) else list(map(str, domains))


@dataclass(frozen=True, kw_only=True)
class Change(Restriction):
    """A variable leaves the domain that it was given, for the value `new`."""

    new: int

    def __str__(self) -> str:
        fixed = self.domain.size == 1
        old = (
            show_literal(self.domain.min, self.enum)
            if fixed
            else show_domain(self.domain, self.enum)
        )
        return f"{self.label}: {old} -> {self.new!r}"

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "new": plain(self.new)}


@dataclass(frozen=True, repr=False)
class Repair:
    """A solution, by argument name, and the fewest changes that lead to one.

    Unless `minimal`, a longer search, or values farther off than were tried, might need fewer.
    """

    solution: Mapping[str, Any]
    changes: tuple[Change, ...]
    minimal: bool
    text: str

    @property
    def cost(self) -> int:
        return len(self.changes)

    def __getitem__(self, name: str) -> Any:
        return self.solution[name]

    def __repr__(self) -> str:
        return self.text

    def to_json(self) -> dict[str, Any]:
        changes = [change.to_json() for change in self.changes]
        solution = plain(self.solution)
        return {
            "cost": self.cost,
            "minimal": self.minimal,
            "changes": changes,
            "solution": solution,
        }


@dataclass(frozen=True, repr=False)
class Best:
    """A solution, by argument name, and its cost. No solution costs less than `bound`.

    It is `optimal`, and the two are equal, unless a time limit stopped the search.
    """

    solution: Mapping[str, Any]
    cost: int | float
    bound: int | float
    optimal: bool

    def __getitem__(self, name: str) -> Any:
        if not isinstance(name, str) or name not in self.solution:
            hint = meant_or_all(name, self.solution)
            raise ArgumentError(f"this call has no variable named {name!r}. {hint}")
        return self.solution[name]

    def __repr__(self) -> str:
        proof = "optimal" if self.optimal else f"and none is below {self.bound}"
        return f"<cost {self.cost}, {proof}: {show_solution(self.solution)}>"

    def to_json(self) -> dict[str, Any]:
        bound = self.bound if isfinite(self.bound) else None
        solution = plain(self.solution)
        return {"cost": self.cost, "bound": bound, "optimal": self.optimal, "solution": solution}


def restrictions_of(
    scope: Scope, given: Sequence[Domain], variables: Iterable[int]
) -> tuple[Restriction, ...]:
    places, enums = scope.places(), scope.variable_enums()
    return tuple(Restriction(*places[v], v, given[v], enums[v]) for v in variables)
