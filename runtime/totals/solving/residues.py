"""A bound where many paths tie: Gomory's group relaxation.

Multipliers let a mix of tied paths meet each bound exactly, which no one path may do. A sweep would
have to try every order of the tied arcs to see that. But the totals of tied paths differ by the
points of a lattice, so a pass that keeps only their class modulo that lattice sees it at once.
Any multipliers and any lattice give a true bound. Cost: O(arcs · classes).
"""

from __future__ import annotations

from typing import Any

import cython

from .lattice import Residues

if not cython.compiled:
    from ...core.interner import Interner
    from ...core.ints import Ints, zeros
    from ...core.native import i64, label_of, memcpy, target_of
    from ..boxes import Boxes
    from ..compact import Compact
    from ..inline import INFINITY, as_reals, effect_of, f64, fabs, truncated
    from .ascent import Ascent
    from .costs_to_go import CostsToGo
    from .incumbent import Incumbent

_MOST_CLASSES = 512


def has_many_ties(plain: CostsToGo) -> bool:
    """Whether the table, which tracks nothing, has best paths enough to differ in every layer."""
    return sum(_tied_arcs(plain, 0.01 * plain.best.margin).tolist()) >= 3 * plain.graph.layers


def raise_bound_by_residues(plain: CostsToGo, work: f64) -> None:
    """Spend about so much work, starting from the multipliers of a table that tracks nothing."""
    best: Incumbent = plain.best
    graph: Compact = plain.graph
    table: CostsToGo = CostsToGo(best, Boxes(graph, [], 0), plain, plain.room)
    ascent: Ascent = Ascent(table, True)
    ascent.climb(work, 0)
    if best.finished():
        return
    totals = [
        total
        for total in range(graph.totals)
        if fabs(table.multipliers[total]) * graph.steps.data[total] > 1e-6 * best.margin
        or graph.lows.data[total] == graph.highs.data[total]
    ]
    if not totals:
        return
    exchanges = _exchanges(graph, _tied_arcs(table, 1e-5 * best.margin), Ints(totals))
    most: i64 = truncated(min(work / graph.arcs.size + 1, _MOST_CLASSES))
    group = Residues(exchanges, len(totals), most)
    if len(group) > 1:
        gains, moves = graph.gains.tolist(), []
        for row in range(graph.rows):
            moves += group.shifted([gains[row * graph.totals + total] for total in totals])
        cost: f64 = _least_cost(table, Ints(moves), _endings(table, totals, group))
        best.bound = max(best.bound, cost + table.offset)


def _tied_arcs(table: CostsToGo, within: f64) -> Ints:
    """1 for each arc of a path whose bound is within so much of the least."""
    marks: Ints = table.arc_bounds()
    cap: f64 = table.values[0] + table.offset + within
    for k in range(marks.size):
        marks.data[k] = as_reals(marks.data)[k] <= cap
    return marks


def _exchanges(graph: Compact, tied: Ints, totals: Ints) -> list:
    """Vectors that span the differences in those totals between tied paths. Each node has the sums
    of the first tied path to it, and each further arc into it gives a difference."""
    count: i64 = totals.size
    sums: Ints = zeros(graph.nodes * count)
    reached: Ints = zeros(graph.nodes)
    vector: Ints = zeros(count)
    found: Interner = Interner(count)
    reached.data[0] = 1
    for layer in range(graph.layers):
        after: i64 = graph.first_node.data[layer + 1]
        for node in range(graph.first_node.data[layer], after):
            for k in range(graph.first_out.data[node], graph.first_out.data[node + 1]):
                if not (tied.data[k] and reached.data[node]):
                    continue
                target: i64 = after + target_of(graph.arcs.data[k])
                gains = graph.gains.data + effect_of(graph.arcs.data[k]) * graph.totals
                for t in range(count):
                    arriving: i64 = sums.data[node * count + t] + gains[totals.data[t]]
                    vector.data[t] = arriving - sums.data[target * count + t]
                if reached.data[target]:
                    found.number(vector.data)
                else:
                    memcpy(sums.data + target * count, vector.data, 8 * count)
                reached.data[target] = 1
    words = found.rows.tolist()
    return [words[k * count : (k + 1) * count] for k in range(min(found.count, 2000))]


def _endings(table: CostsToGo, totals: list, group: Any) -> list:
    """For each class, the least that the multipliers leave unpaid where the totals end in it: a
    total's distance from its bound, times its multiplier."""
    graph: Compact = table.graph
    lows, highs = graph.lows.tolist(), graph.highs.tolist()
    multipliers = [table.multipliers[total] for total in range(graph.totals)]
    least = [INFINITY] * len(group)
    least[group.number([lows[t] if multipliers[t] < 0 else highs[t] for t in totals])] = 0
    for total in totals:
        inward = 1 if multipliers[total] < 0 else -1
        step = group.shifted([inward * (t == total) for t in totals])
        for end, paid in enumerate(list(least)):
            for slack in range(1, min(highs[total] - lows[total] + 1, len(group))):
                end = step[end]
                least[end] = min(least[end], paid + slack * abs(multipliers[total]))
    return least


def _least_cost(table: CostsToGo, moves: Ints, endings: list) -> f64:
    """The backward pass with tolls. Effect e leads from class c to `moves[e * classes + c]`."""
    graph: Compact = table.graph
    classes: i64 = len(endings)
    later: Ints = zeros(classes)
    for end in range(classes):
        as_reals(later.data)[end] = endings[end]
    for layer in range(graph.layers - 1, -1, -1):
        first: i64 = graph.first_node.data[layer]
        column: Ints = zeros((graph.first_node.data[layer + 1] - first) * classes)
        prices = table.best.prices_of(layer)
        for node in range(first, graph.first_node.data[layer + 1]):
            own = as_reals(column.data) + (node - first) * classes
            for c in range(classes):
                own[c] = INFINITY
            for k in range(graph.first_out.data[node], graph.first_out.data[node + 1]):
                arc: i64 = graph.arcs.data[k]
                cost: f64 = prices[label_of(arc)] + table.tolls[effect_of(arc)]
                after = as_reals(later.data) + target_of(arc) * classes
                move = moves.data + effect_of(arc) * classes
                for c in range(classes):
                    own[c] = min(own[c], cost + after[move[c]])
        later = column
        if not table.best.spend(graph.arcs.size * classes / graph.layers + 1):
            return -INFINITY
    return as_reals(later.data)[0]
