"""What `cover` gives back."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..base.errors import ArgumentError


@dataclass(frozen=True, slots=True)
class Plan:
    """`rows` has a list of values for each call, and no plan costs less than `bound`.

    `counts[i][v]` rows have value v at position i. `seconds` have passed since the start, and
    `interrupted` says that Ctrl-C ended the search.
    """

    rows: list[list[int]] = field(repr=False)
    counts: list[list[int]] = field(repr=False)
    cost: int | float
    bound: int | float
    optimal: bool
    seconds: float = field(compare=False)
    interrupted: bool = False

    def __str__(self) -> str:
        verdict = "optimal" if self.optimal else f"at least {self.bound:,.10g}"
        return f"{self.seconds:.2f} s: cost {self.cost:,.10g}, {verdict}"


class ImpossibleCall(ArgumentError):
    """One call has no solution, whatever the demand. `index` is its place among the calls."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index
