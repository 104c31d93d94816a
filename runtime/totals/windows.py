"""Each node's window on each total, and the reductions that the windows allow.

A window is four words. No solution passes the node with a sum so far outside words 0 to 1.
The sums from word 2 to word 3 are safe: no way on breaks the bounds, so one may stand for all.
Cost: O(arcs · totals) for each of a few rounds.
"""

from __future__ import annotations

import cython

from .graph import OPEN

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import check_signals, flag, floor_divide, i64, i64s, target_of
    from .compact import Compact
    from .graph import TotalsGraph
    from .inline import effect_of, window_of

_ROUNDS = 4
_WORTH_A_ROUND = 32  # another round is made if it drops one arc in so many


def reduced(problem: TotalsGraph) -> Compact:
    """The same solutions on a smaller graph, whose totals can all bind and have an upper bound."""
    graph: Compact = Compact(problem)
    for rounds_left in range(_ROUNDS - 1, -1, -1):
        if not _merge(graph) or (_restate(graph) and not _merge(graph)) or graph.empty:
            return graph
        hopeless: Ints = _find_windows(graph)
        if not rounds_left or hopeless.size * _WORTH_A_ROUND <= graph.arcs.size:
            break
        graph = graph.without(hopeless)
    _find_steps(graph)
    _finish(graph)
    return graph


def restricted(graph: Compact, dropped: Ints) -> Compact:
    """A reduced graph without some of its arcs. The totals and the effects keep their numbers."""
    graph = graph.without(dropped)
    if _merge(graph):
        _find_windows(graph)
        _finish(graph)
    return graph


def _merge(graph: Compact) -> flag:
    """Merge the nodes and find their rests. False if there is no solution."""
    graph.merge()
    return not graph.empty and _find_rests(graph)


def _find_rests(graph: Compact) -> flag:
    """Put the least and the greatest gain from each node on into words 2 and 3, for now."""
    totals: i64 = graph.totals
    far: i64 = OPEN
    graph.windows = zeros(4 * graph.nodes * totals)
    arcs, first_out = graph.arcs.data, graph.first_out.data
    for layer in range(graph.layers - 1, -1, -1):
        check_signals()
        after: i64 = graph.first_node.data[layer + 1]
        for node in range(graph.first_node.data[layer], after):
            for total in range(totals):
                gains, targets = graph.gains.data + total, window_of(graph, after, total)
                least: i64 = far
                most: i64 = -far
                for k in range(first_out[node], first_out[node + 1]):
                    gain: i64 = gains[effect_of(arcs[k]) * totals]
                    rest = targets + 4 * totals * target_of(arcs[k])
                    least, most = min(least, gain + rest[2]), max(most, gain + rest[3])
                own = window_of(graph, node, total)
                own[0], own[1], own[2], own[3] = far, -far, least, most
    for total in range(totals):
        own = window_of(graph, graph.nodes - 1, total)
        own[0], own[1] = far, -far
    return True


def _restate(graph: Compact) -> flag:
    """Drop the totals that cannot bind, and divide the others by their units. True if any gain
    changed."""
    far: i64 = OPEN
    used: Ints = graph.used_effects()
    kept: Ints = zeros(0)  # pairs of a total and its unit
    changed: flag = False
    for total in range(graph.totals):
        least, most = window_of(graph, 0, total)[2], window_of(graph, 0, total)[3]
        low, high = graph.lows.data[total], graph.highs.data[total]
        if max(low, least) > min(high, most):
            graph.empty = True
            return False
        if low <= least and most <= high:
            changed = True
            continue
        unit: i64 = _unit(graph, total, used)
        low = -far if low <= least else -floor_divide(-low, unit)
        if high >= most:
            low, high, unit = -far, -low, -unit
        else:
            high = floor_divide(high, unit)
        place: i64 = kept.size // 2
        graph.lows.data[place], graph.highs.data[place] = low, high
        graph.origins.data[place] = graph.origins.data[total]
        graph.empty = graph.empty or low > high
        changed = changed or unit != 1
        kept.push(total)
        kept.push(unit)
    if changed:
        gains: Ints = zeros(0)
        for row in range(graph.rows):
            for k in range(0, kept.size, 2):
                gain: i64 = graph.gains.data[row * graph.totals + kept.data[k]]
                gains.push(used.data[row] * gain // kept.data[k + 1])
        graph.set_gains(gains, kept.size // 2)
    return changed


def _unit(graph: Compact, total: i64, used: Ints) -> i64:
    unit: i64 = 0
    for row in range(graph.rows):
        if used.data[row]:
            unit = common_divisor(graph.gains.data[row * graph.totals + total], unit)
    return unit


def common_divisor(a: i64, b: i64) -> i64:
    while b:
        a, b = b, a % b
    return max(a, -a)


def _find_windows(graph: Compact) -> Ints:
    """The forward pass, which fills words 0 and 1. Returns the arcs that no solution takes."""
    hopeless: Ints = zeros(0)
    arcs, first_out = graph.arcs.data, graph.first_out.data
    for total in range(graph.totals):
        root = window_of(graph, 0, total)
        root[0] = root[1] = 0
    for layer in range(graph.layers):
        check_signals()
        after: i64 = graph.first_node.data[layer + 1]
        for node in range(graph.first_node.data[layer], after):
            for k in range(first_out[node], first_out[node + 1]):
                gains = graph.gains.data + effect_of(arcs[k]) * graph.totals
                target = window_of(graph, after + target_of(arcs[k]), 0)
                if not _carry(graph, window_of(graph, node, 0), gains, target):
                    hopeless.push(k)
    return hopeless


def _carry(graph: Compact, before: i64s, gains: i64s, after: i64s) -> flag:
    """Widen the windows after an arc by the sums that cross it. False if a total has none."""
    totals: i64 = graph.totals
    lows, highs = graph.lows.data, graph.highs.data
    for total in range(totals):
        own, other = before + 4 * total, after + 4 * total
        low: i64 = max(own[0] + gains[total], lows[total] - other[3])
        if low > min(own[1] + gains[total], highs[total] - other[2]):
            return False
    for total in range(totals):
        own, other = before + 4 * total, after + 4 * total
        other[0] = min(other[0], max(own[0] + gains[total], lows[total] - other[3]))
        other[1] = max(other[1], min(own[1] + gains[total], highs[total] - other[2]))
    return True


def _finish(graph: Compact) -> flag:
    """Turn the rests into safe sums. False if there is no solution."""
    for node in range(graph.nodes):
        for total in range(graph.totals):
            own = window_of(graph, node, total)
            if own[0] > own[1]:
                own[0], own[1] = 1, 0
                graph.empty = graph.empty or node == graph.nodes - 1
            own[2] = max(own[0], graph.lows.data[total] - own[2])
            own[3] = min(own[1], graph.highs.data[total] - own[3])
    return not graph.empty


def _find_steps(graph: Compact) -> flag:
    used: Ints = graph.used_effects()
    graph.steps = zeros(graph.totals)
    for row in range(graph.rows):
        for total in range(graph.totals):
            gain: i64 = used.data[row] * graph.gains.data[row * graph.totals + total]
            graph.steps.data[total] = max(graph.steps.data[total], gain, -gain)
    return True
