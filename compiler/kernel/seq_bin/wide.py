"""Wide domains for the SEQ_BIN kernel: one value stands for the middle of each long interval.

Take an interval that no domain and no kind splits, and let differences of `reach` or more all
weigh alike. In a solution of n positions any gap wider than `reach` can grow or shrink without
changing a weight. So all values at least n * reach from both ends share one fate, and a value
nearer to an end has a support within twice that distance of the ends.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise

from ....base.limits import exceeded, limit
from ....runtime.core.domain import Domain
from ....runtime.core.sequence import Domains

# A shorter middle is cheaper to list than to cut out.
SHORTEST_MIDDLE = 1024


def for_each(x: Domains, change: Callable[[Domain], Domain]) -> Domains:
    """`change` applied at each position, once per distinct domain."""
    items = x.tolist()
    distinct = {domain.intervals: domain for domain in items}
    changed = {intervals: change(domain) for intervals, domain in distinct.items()}
    return Domains([changed[domain.intervals] for domain in items], x.columns)


class Middles:
    """The long intervals of a sequence, given where kinds start and where b - a is cut."""

    def __init__(self, x: Domains, starts: Iterable[int], differences: Iterable[int]) -> None:
        reach = max((max(cut, 1 - cut) for cut in differences), default=0)
        self._margin = len(x) * reach
        longest = 4 * self._margin + reach + SHORTEST_MIDDLE
        items = x.tolist()
        self._spans: list[tuple[int, int]] = []
        if any(domain.high - domain.low > longest for domain in items):
            intervals = {interval for domain in items for interval in domain.intervals}
            edges = {*starts, *(edge for low, high in intervals for edge in (low, high + 1))}
            self._spans = [(a, b - 1) for a, b in pairwise(sorted(edges)) if b - a > longest]
        if len(x) * len(self._spans) > limit("values"):
            raise exceeded("values", "the number of intervals in these domains")

    def __bool__(self) -> bool:
        return bool(self._spans)

    def without(self, x: Domains) -> Domains:
        """x with only the values near the ends of each long interval."""
        dropped = self._inside(2 * self._margin)
        return for_each(x, lambda domain: domain - dropped)

    def restored(self, x: Domains) -> Domains:
        """Filtered domains, with each middle back wherever the value before it is left."""
        middles = self._inside(self._margin)

        def restore(domain: Domain) -> Domain:
            back = [middle for middle in middles.intervals if middle[0] - 1 in domain]
            return (domain - middles) | Domain.from_intervals(back)

        return for_each(x, restore)

    def _inside(self, margin: int) -> Domain:
        return Domain.from_intervals((a + margin + 1, b - margin - 1) for a, b in self._spans)
