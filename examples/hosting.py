"""What the host examples share: a small problem, and the reason for a removal or a failure.

Two nurses each obey a rule, which treille propagates. They never do the same thing on the same
day, which is left to the host.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import treille

Domains = Sequence[Sequence[int]]
Rule = Callable[[Domains], treille.Call]
Cell = tuple[int, int]  # a day and a value
Roster = list[list[int]]

month = treille.load(Path(__file__).parent / "month.aut")
WEEK = [range(3)] * 7


def two_nights(x: Domains) -> treille.Call:
    return month(2, x)


def removals(rule: Rule, domains: Domains) -> list[Cell] | None:
    """The values that are in no solution; or None if there is no solution at all."""
    result = rule(domains).propagate()
    if not result:
        return None
    return [(day, v) for day, kept in enumerate(result["x"]) for v in domains[day] if v not in kept]


def reason(rule: Rule, start: Domains, domains: Domains, removed: Cell | None = None) -> list[Cell]:
    """Values that are gone, and of which one must come back to undo the removal or the failure.

    The host keeps what it learns, so the reason must hold `within` the domains at its start.
    """
    asked = ("x", *removed) if removed else ()
    why = rule(domains).explain(*asked, within=rule(start))
    return [
        (blamed.position, value)
        for blamed in why.restrictions
        for value in start[blamed.position]
        if value not in blamed.domain
    ]


def show(rosters: Iterable[Roster]) -> None:
    found = sorted(rosters)
    print(f"{len(found)} rosters. The first:")
    for row in found[0]:
        print(*(".DN"[value] for value in row))
