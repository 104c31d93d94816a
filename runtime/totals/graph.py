"""The multicost-regular problem (Menana and Demassey, 2009): a layered graph with totals."""

from __future__ import annotations

from collections.abc import Sequence

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import i64
    from ..graph.layered import LayeredGraph

OPEN = 2**61  # a bound of -OPEN or OPEN is no bound; no sum along a path comes near it


class TotalsGraph:
    """A solution is an accepting path on which every total ends within its bounds.

    Arc k adds `gains[effects[k] * totals + t]` to total t, which starts at 0 and must end in
    `lows[t]..highs[t]`. The graph may have dead ends, and may be nondeterministic.
    """

    graph: LayeredGraph
    totals: i64
    effects: Ints
    gains: Ints
    lows: Ints
    highs: Ints

    def __init__(
        self,
        graph: LayeredGraph,
        effects: Ints,
        gains: Sequence[Sequence[int]],
        bounds: Sequence[tuple[int, int]],
    ) -> None:
        self.graph, self.effects, self.totals = graph, effects, len(bounds)
        self.lows = Ints([min(max(low, -OPEN), OPEN) for low, _ in bounds])
        self.highs = Ints([min(max(high, -OPEN), OPEN) for _, high in bounds])
        self.gains = zeros(0)
        for row in gains:
            if len(row) != self.totals:
                raise ValueError(f"a row has {len(row)} gains for {self.totals} totals")
            for gain in row:
                self.gains.push(gain)
        if effects.size != graph.arcs.size:
            raise ValueError(f"there are {effects.size} effects for {graph.arcs.size} arcs")
        rows: i64 = len(gains)
        for arc in range(effects.size if self.totals else 0):
            if not 0 <= effects.data[arc] < rows:
                raise IndexError(effects.data[arc])

    @property
    def bounds(self) -> list[tuple[int, int]]:
        return [(self.lows.data[t], self.highs.data[t]) for t in range(self.totals)]

    def gains_of(self, effect: i64) -> tuple[int, ...]:
        """What the arcs with this effect add to each total."""
        return tuple([self.gains[effect * self.totals + t] for t in range(self.totals)])
