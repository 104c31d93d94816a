"""Filtering with one counter kept out of the nodes, for calls that have no table.

A counter that is only added to, and only returned, is a sum along the arcs. The graph without
it is smaller by the number of its values, which then travel as bit sets.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...runtime.core.domain import Domain, single
from ...runtime.machine.opcodes import Op
from ...runtime.totals.returned import returned_sums
from ..ir.binding import Binding
from ..ir.facts import is_sum
from ..ir.lower import Lowered
from ..ir.moves import NONE
from ..ir.schedule import prepare
from .unroll import Unrolling

_WIDEST_STEP = 512  # on average; sums of larger steps would leave the bit sets mostly empty


class Summing:
    """The graph of a call whose variable `result` returns a sum within `allowed`."""

    def __init__(self, unrolling: Unrolling, result: int, allowed: Domain) -> None:
        self._unrolled, self._weights = unrolling.run(), unrolling.weights
        self._result, self._allowed = result, allowed

    def filtered(self) -> list[Domain] | None:
        found = returned_sums(self._unrolled.graph, self._weights, self._allowed)
        if found is None:
            return None
        domains = self._unrolled.domains_of(found[0])
        domains[self._result] = found[1]
        return domains


def summing(instance: Binding, domains: Sequence[Domain]) -> Summing | None:
    """None where the call has no such counter, or its values lie too far apart for bit sets."""
    if not instance.automaton.returns:
        return None
    ranges = prepare(instance, domains)
    lowered = ranges.lowered
    if not lowered.complete or not lowered.moves[-1].rules:
        return None
    for (name, _), closing in zip(lowered.results, lowered.moves[-1].updates, strict=False):
        op, register, _, _ = lowered.code.nodes[closing.value]
        if (
            op != Op.REGISTER
            or not is_sum(lowered, register)
            or _end_readers(lowered, register) != 1
        ):
            continue
        low, high = ranges.bounds[register]
        if high - low > _WIDEST_STEP * len(domains) or max(-low, high) > 2**60:
            continue
        (result,) = instance.variables_of(name)
        # The counter starts each layer at 0, so that is what the last move returns.
        emptied = [*domains[:result], single(0), *domains[result + 1 :]]
        unrolling = Unrolling(instance, emptied, ranges, None, False, register)
        if unrolling.only_returns(result):
            return Summing(unrolling, result, domains[result])
    return None


def _end_readers(lowered: Lowered, register: int) -> int:
    """How many `accept` and `return` expressions read a register."""
    final = lowered.moves[-1]
    readers = [rule.guard for rule in final.rules if rule.guard != NONE]
    readers += [update.value for update in final.updates]
    return sum(lowered.code.reads[node] >> register & 1 for node in readers)
