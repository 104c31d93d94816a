"""The paths that stay closest to a solution. They differ little in their totals, so that many of
them are solutions too. Cost: O(arcs + nodes · totals), and O(totals) for each arc asked about."""

from __future__ import annotations

import cython

if not cython.compiled:
    from ...core.ints import Ints, zeros
    from ...core.native import HIGHEST, flag, i64, i64s, target_of
    from ..compact import Compact
    from ..inline import differs, effect_of


class Detours:
    """For each node, the sums of one path to it (`before`) and of one path on from it (`after`).

    Each is a path with the fewest arcs that differ from the witness's in label or effect.
    """

    graph: Compact
    witness: Ints
    before: Ints
    after: Ints

    def __init__(self, graph: Compact, witness: Ints) -> None:
        self.graph, self.witness = graph, witness
        self.before = zeros(graph.nodes * graph.totals)
        self.after = zeros(graph.nodes * graph.totals)
        self._find_prefixes()
        self._find_suffixes()

    def _find_prefixes(self) -> flag:
        graph: Compact = self.graph
        arcs, first_out, sums = graph.arcs.data, graph.first_out.data, self.before.data
        storage: Ints = zeros(3 * graph.nodes)  # for each node: changes, source and arc
        ways = storage.data
        for node in range(1, graph.nodes):
            ways[3 * node] = HIGHEST
        for layer in range(graph.layers):
            after: i64 = graph.first_node.data[layer + 1]
            for node in range(graph.first_node.data[layer], after):
                for k in range(first_out[node], first_out[node + 1]):
                    changes: i64 = ways[3 * node] + differs(arcs[k], self.witness.data[layer])
                    way = ways + 3 * (after + target_of(arcs[k]))
                    if changes < way[0]:
                        way[0], way[1], way[2] = changes, node, arcs[k]
        for node in range(1, graph.nodes):
            way = ways + 3 * node
            self._add(sums + node * graph.totals, sums + way[1] * graph.totals, way[2])
        return True

    def _find_suffixes(self) -> flag:
        graph: Compact = self.graph
        arcs, first_out, sums = graph.arcs.data, graph.first_out.data, self.after.data
        fewest: Ints = zeros(graph.nodes)
        for layer in range(graph.layers - 1, -1, -1):
            after: i64 = graph.first_node.data[layer + 1]
            for node in range(graph.first_node.data[layer], after):
                least: i64 = HIGHEST
                chosen: i64 = 0
                for k in range(first_out[node], first_out[node + 1]):
                    changes: i64 = fewest.data[after + target_of(arcs[k])]
                    changes += differs(arcs[k], self.witness.data[layer])
                    if changes < least:
                        least, chosen = changes, arcs[k]
                fewest.data[node] = least
                target: i64 = after + target_of(chosen)
                self._add(sums + node * graph.totals, sums + target * graph.totals, chosen)
        return True

    def _add(self, sums: i64s, known: i64s, arc: i64) -> None:
        totals: i64 = self.graph.totals
        gains = self.graph.gains.data + effect_of(arc) * totals
        for total in range(totals):
            sums[total] = known[total] + gains[total]

    def solves(self, source: i64, arc: i64, column_start: i64) -> flag:
        """Whether the detour through an arc is a solution. Its target counts from a start."""
        totals: i64 = self.graph.totals
        before = self.before.data + source * totals
        after = self.after.data + (column_start + target_of(arc)) * totals
        gains = self.graph.gains.data + effect_of(arc) * totals
        for total in range(totals):
            final: i64 = before[total] + gains[total] + after[total]
            if not self.graph.lows.data[total] <= final <= self.graph.highs.data[total]:
                return False
        return True
