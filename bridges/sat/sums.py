"""Whether a sum lies in a set: by a sequential counter where that is small, and else by adders.

The counter has a literal for "the first i addends reach k", defined in both directions. For a
count of literals that must lie between two bounds, unit propagation on it is exact.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...runtime.core.domain import Domain
from .clauses import NO, YES, Cnf
from .integers import Unary, Weighted, bits_of_sum, bits_reach, lies_in

# Each pair of a partial sum and an amount costs two clauses, where an adder has tens in all.
_MOST_PAIRS, _MOST_PAIRS_AN_ADDEND = 200_000, 1_000

Addend = Mapping[int, int]  # the literal of each amount, of which exactly one holds


def sum_lies_in(cnf: Cnf, addends: Sequence[Addend], values: Domain, rest: Weighted) -> int:
    """The literal for whether the addends and the `rest` add up to one of the values."""
    columns = None if rest else _partial_sums(addends, values)
    if columns is None:
        pairs = [pair for addend in addends for pair in addend.items()]
        offset, bits = bits_of_sum(cnf, pairs + rest)
        return lies_in(cnf, values, lambda least: bits_reach(cnf, bits, least - offset))
    total = Unary([0], [YES])
    for addend, steps in zip(addends, columns, strict=True):
        total = _added(cnf, total, _in_unary(cnf, addend), steps)
    return lies_in(cnf, values, total.at_least)


def _partial_sums(addends: Sequence[Addend], values: Domain) -> list[list[int]] | None:
    """After each addend, the sums that are worth telling apart; or None if they are too many.

    One sum stands for all that are too low to reach any bound, and one for all that pass them all.
    """
    least, most = sum(map(min, addends)), sum(map(max, addends))
    bounds = [b for low, high in values.intervals for b in (low, high + 1) if least < b <= most]
    first, last = min(bounds, default=most + 1), max(bounds, default=most + 1)
    columns, sums, pairs = [], [0], 0
    for addend in addends:
        least, most = least - min(addend), most - max(addend)
        pairs += len(sums) * len(addend)
        if pairs > min(_MOST_PAIRS, _MOST_PAIRS_AN_ADDEND * len(addends)):
            return None
        every = sorted({before + amount for before in sums for amount in addend})
        low = [one for one in every if one + most < first]
        high = [one for one in every if one + least >= last]
        between = [one for one in every if one + most >= first and one + least < last]
        sums = sorted({*low[-1:], *between, *high[:1]})
        columns.append(sums)
    return columns


def _in_unary(cnf: Cnf, addend: Addend) -> Unary:
    steps = sorted(addend)
    reached = [NO]
    for amount in reversed(steps[1:]):
        cnf.imply(addend[amount], [-reached[-1]])
        reached.append(cnf.any([reached[-1], addend[amount]]))
    cnf.imply(addend[steps[0]], [-reached[-1]])
    cnf.imply(-addend[steps[0]], [reached[-1]])
    return Unary(steps, [YES, *reached[:0:-1]])


def _added(cnf: Cnf, first: Unary, second: Unary, steps: Sequence[int]) -> Unary:
    """Their sum, moved up to the least of the `steps` or down to the greatest."""
    total = Unary(steps, [YES, *(cnf.variable() for _ in steps[1:])])
    for _, reached, passed in total.bounds():
        cnf.add(-passed, reached)
    for a, a_reached, a_passed in first.bounds():
        for b, b_reached, b_passed in second.bounds():
            both = max(steps[0], min(a + b, steps[-1]))
            cnf.add(-a_reached, -b_reached, total.at_least(both))
            cnf.add(a_passed, b_passed, -total.at_least(both + 1))
    return total
