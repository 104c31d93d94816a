"""Filtering with one counter kept out of the nodes, for calls that have no table.

A counter that steps only add to is a sum along the arcs. The graph without it is smaller by the
number of its values, which travel as bit sets. One more layer after the steps guesses the sum and
takes it off again, so the right guesses are the paths that add up to 0. The `accept` and `return`
lines then read the guess, and may do anything with it.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...base.errors import LimitError
from ...runtime.core.domain import Domain, single
from ...runtime.totals.returned import returned_sums
from ..ir.binding import Binding
from ..ir.ranges import Ranges
from ..ir.schedule import prepare
from .plan import Guess
from .unroll import Unrolling

_WIDEST_STEP = 512  # on average; sums of larger steps would leave the bit sets mostly empty


class Summing:
    """The graph of a call and one more variable, the guess, with what each arc adds to the sum."""

    def __init__(self, unrolling: Unrolling) -> None:
        self._unrolled, self._weights = unrolling.run(), unrolling.weights

    def filtered(self) -> list[Domain] | None:
        found = returned_sums(self._unrolled.graph, self._weights, single(0))
        return None if found is None else self._unrolled.domains_of(found[0])[:-1]


def summing(instance: Binding, domains: Sequence[Domain]) -> Summing | None:
    """None where the call has no such counter, or its values lie too far apart for bit sets."""
    ranges = prepare(instance, domains)
    spans = _spans(ranges, _WIDEST_STEP * len(domains))
    if not spans:
        return None
    register = max(spans, key=lambda register: spans[register].size)
    guess = Guess(register, len(domains))
    unrolling = Unrolling(instance, [*domains, spans[register]], ranges, None, False, guess)
    if not unrolling.plan.needs[-2]:  # no layer comes before the guess, to carry the steps' sum
        return None
    try:
        return Summing(unrolling)
    except LimitError:
        if unrolling.has_guessed:  # wrong guesses, which no run makes, may be the cause
            return None
        raise


def _spans(ranges: Ranges, widest: int) -> dict[int, Domain]:
    """The values of each sum that the end reads. Some relation of the user's may not expect all."""
    lowered = ranges.lowered
    read = lowered.moves[-1].reads(lowered.code) & ~lowered.code.asked() if lowered.complete else 0
    bounds = {r: ranges.bounds[r] for r in sorted(lowered.sums) if read >> r & 1}
    return {
        register: Domain.between(low, high) | single(0)  # a counter that is dead stays 0
        for register, (low, high) in bounds.items()
        if high - low <= widest and max(-low, high) <= 2**60
    }
