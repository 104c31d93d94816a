"""What `cover` and `explain_cover` give back."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

from ..base.errors import ArgumentError
from .demand import Demand


@dataclass(frozen=True)
class Gap:
    """Demand number `index` has `got` too few or too many, and that has this `cost`."""

    demand: Demand
    got: int
    cost: int | float
    index: int
    label: str = field(default="", repr=False)  # the demand's name, or what it counts

    def __str__(self) -> str:
        return f"{self.label}: {self.got} for {self.demand.wanted} wanted, costs {self.cost:,.10g}"


@dataclass(frozen=True)
class Plan:
    """`rows` has a list of values for each call, and no plan costs less than `bound`.

    `counts[i][v]` rows have value v at position i. `totals` has what each demand got, and `gaps`
    those for which that has a price. `seconds` have passed since the start, and `interrupted` says
    that Ctrl-C ended the search.
    """

    rows: list[list[int]] = field(repr=False)
    counts: list[list[int]] = field(repr=False)
    cost: int | float
    bound: int | float
    optimal: bool
    seconds: float = field(compare=False)
    interrupted: bool = False
    totals: list[int] = field(default_factory=list, repr=False, compare=False)
    gaps: list[Gap] = field(default_factory=list, repr=False, compare=False)

    def __str__(self) -> str:
        verdict = "optimal" if self.optimal else f"at least {self.bound:,.10g}"
        return f"{self.seconds:.2f} s: cost {self.cost:,.10g}, {verdict}"

    def __getstate__(self) -> list[Any]:
        return [getattr(self, one.name) for one in fields(self)]

    def __setstate__(self, state: list[Any]) -> None:
        """An older pickle lacks the last fields."""
        self.__init__(*state)


@dataclass(frozen=True)
class Conflict:
    """Hard `demands` that cannot hold together with the rules of these `rows`, even if every other
    row may take any value that its domains and costs allow. It prints as a few sentences.

    `indices` are the places of the demands, and `able` has for each the rows that can count towards
    it. `minimal` says that no demand and no row can be left out.
    """

    demands: list[Demand]
    indices: list[int]
    rows: list[int]
    able: list[list[int]]
    minimal: bool
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


class ImpossibleCall(ArgumentError):
    """One call has no solution, whatever the demand. `index` is its place among the calls."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index
