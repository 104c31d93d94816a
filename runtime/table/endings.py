"""The endings of a table in one call: which the results' domains allow, and what they support."""

from __future__ import annotations

import cython

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.ints import Ints
    from ..core.native import (
        COUNTER,
        FACTOR,
        FAR,
        FROM,
        OUTPUT,
        UPTO,
        flag,
        floor_divide,
        i64,
        i64s,
        saturated_difference,
    )
    from .table import LayerTable


class Endings:
    """`allowed` has the domain of each output, and `found` its supported intervals so far.
    Passes that may have kept a value without a solution clear `proved`."""

    table: LayerTable
    allowed: list
    found: list
    low: i64
    high: i64
    proved: flag

    def __init__(self, table: LayerTable, allowed: list[Domain]) -> None:
        self.table = table
        self.allowed = allowed
        self.found = [Ints() for _ in allowed]
        self.proved = True

    def narrow(self, ending: i64, counter: i64) -> flag:
        """Leave in `low..high` the values of a total that an ending may take. False if none."""
        row: i64s = self.table.ending(ending)
        self.low, self.high = row[2 * counter], row[2 * counter + 1]
        for k in range(self.table.outputs):
            output: i64s = row + 2 * self.table.counters + OUTPUT * k
            if output[COUNTER] == counter:
                domain: Domain = self.allowed[k]
                least: i64 = min(max(saturated_difference(domain.low, output[FROM]), -FAR), FAR)
                most: i64 = min(max(saturated_difference(domain.high, output[FROM]), -FAR), FAR)
                if output[FACTOR] < 0:
                    least, most = most, least
                self.low = max(self.low, -floor_divide(-least, output[FACTOR]))
                self.high = min(self.high, floor_divide(most, output[FACTOR]))
        return self.low <= self.high

    def admits(self, ending: i64, value: i64) -> flag:
        """Whether an ending's outputs are allowed, if the one counter that matters has a value."""
        output: i64s = self.table.ending(ending) + 2 * self.table.counters
        domain: Domain
        for domain in self.allowed:
            # An interval of several values was held against its domain as it narrowed.
            if output[FROM] == output[UPTO] and not domain.has(
                output[FACTOR] * value + output[FROM]
            ):
                return False
            output += OUTPUT
        return True

    def take(self, ending: i64, value: i64) -> flag:
        """As `admits`, for a run that is known to exist: its outputs are then supported."""
        if not self.admits(ending, value):
            return False
        output: i64s = self.table.ending(ending) + 2 * self.table.counters
        for k in range(self.table.outputs):
            self.note(
                k, output[FACTOR] * value + output[FROM], output[FACTOR] * value + output[UPTO]
            )
            output += OUTPUT
        return True

    def note(self, output: i64, low: i64, high: i64) -> flag:
        found: Ints = self.found[output]
        if low > high:
            return True
        if found.size and found.data[found.size - 1] < low == found.data[found.size - 1] + 1:
            found.data[found.size - 1] = high
            return True
        found.push(low)
        return found.push(high)

    def supported(self) -> list[Domain]:
        domains = []
        for allowed, found in zip(self.allowed, self.found, strict=True):
            ends = found.tolist()
            domains.append(allowed & Domain.from_intervals(zip(ends[::2], ends[1::2], strict=True)))
        return domains
