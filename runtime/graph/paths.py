"""Passes over a layered graph whose labels have weights: counting paths, and pricing them.

The weights come as one list per layer, with an entry for each label.
"""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import check_signals, flag, i64, label_of, make_arc, source_of, target_of
    from .layered import LayeredGraph
    from .minimise import arc_starts

NEVER = 2**60  # the price of what cannot be had; sums are cut to it, so they never overflow


def count_backward(graph: LayeredGraph, layer: i64, sizes: list, after: list) -> list:
    """From the weighted number of ways on from each node after `layer`, those from before it."""
    check_signals()
    before: list = [0] * graph.width(layer)
    arcs = graph.arcs.data
    for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
        ways = after[target_of(arcs[k])]
        size = sizes[label_of(arcs[k])]
        before[source_of(arcs[k])] += ways if size == 1 else ways * size
    return before


def count_forward(
    graph: LayeredGraph, layer: i64, sizes: list, before: list, after: list
) -> tuple[list, list]:
    """The ways to reach each node after `layer`, and the paths through one value of each label.

    `before` has the ways to reach each node before the layer, `after` the ways on after it.
    """
    check_signals()
    reached: list = [0] * graph.width(layer + 1)
    through: list = [0] * len(sizes)
    arcs = graph.arcs.data
    for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
        ways = before[source_of(arcs[k])]
        size = sizes[label_of(arcs[k])]
        reached[target_of(arcs[k])] += ways if size == 1 else ways * size
        through[label_of(arcs[k])] += ways * after[target_of(arcs[k])]
    return reached, through


def _cheapest_ends(graph: LayeredGraph, prices: list) -> Ints:
    """The slides' `after`: for each node, numbered across columns, the least price of a way on."""
    never: i64 = NEVER
    first = graph.first_node.data
    least: Ints = zeros(first[graph.layers + 1])
    for node in range(first[graph.layers]):
        least.data[node] = never
    for node in range(graph.accepting.size):
        least.data[first[graph.layers] + node] = 0 if graph.accepting.data[node] else never
    arcs = graph.arcs.data
    for layer in range(graph.layers - 1, -1, -1):
        price: Ints = Ints(prices[layer])
        sources = least.data + first[layer]
        targets = least.data + first[layer + 1]
        for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
            total: i64 = price.data[label_of(arcs[k])] + targets[target_of(arcs[k])]
            if total < sources[source_of(arcs[k])]:
                sources[source_of(arcs[k])] = total
    return least


def cheapest_path(graph: LayeredGraph, prices: list) -> list[int] | None:
    """The labels of a path of least price."""
    least: Ints = _cheapest_ends(graph, prices)
    if least.data[0] >= NEVER:
        return None
    labels = []
    node: i64 = 0
    arcs = graph.arcs.data
    for layer in range(graph.layers):
        price: Ints = Ints(prices[layer])
        wanted: i64 = least.data[graph.first_node.data[layer] + node]
        targets = least.data + graph.first_node.data[layer + 1]
        best: i64 = -1  # the arc with the least label, in whatever order they come
        for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
            total: i64 = price.data[label_of(arcs[k])] + targets[target_of(arcs[k])]
            fits: flag = source_of(arcs[k]) == node and total == wanted
            if fits and (best < 0 or label_of(arcs[k]) < label_of(arcs[best])):
                best = k
        labels.append(label_of(arcs[best]))
        node = target_of(arcs[best])
    return labels


def cheapest_around(graph: LayeredGraph, prices: list) -> tuple[int, list]:
    """The least price of a path, and for each layer and label that of a path through the label,
    less the label's own price: before[a] + after[b], at its least over the arcs a -> b."""
    never: i64 = NEVER
    after: Ints = _cheapest_ends(graph, prices)
    before: Ints = zeros(1)
    arcs = graph.arcs.data
    found = []
    for layer in range(graph.layers):
        price: Ints = Ints(prices[layer])
        around: Ints = zeros(price.size)
        reached: Ints = zeros(graph.width(layer + 1))
        for label in range(around.size):
            around.data[label] = never
        for node in range(reached.size):
            reached.data[node] = never
        targets = after.data + graph.first_node.data[layer + 1]
        for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
            spent: i64 = before.data[source_of(arcs[k])]
            label = label_of(arcs[k])
            node = target_of(arcs[k])
            around.data[label] = min(around.data[label], spent + targets[node])
            reached.data[node] = min(reached.data[node], spent + price.data[label])
        found.append(around.tolist())
        before = reached
    return after.data[0], found


def _greatest(prices: Ints) -> i64:
    greatest: i64 = 0
    for k in range(prices.size):
        greatest = max(greatest, prices.data[k])
    return greatest


def budgeted(graph: LayeredGraph, offers: list, most: i64) -> tuple[LayeredGraph, list[int]]:
    """The graph whose nodes also carry the price paid so far, up to `most` in the end.

    `offers[layer][label]` lists the (new label, price) pairs that stand for a label. The second
    result is the whole price of stopping at each node of the last column.
    """
    prices = [
        [min([price for _, price in pairs], default=NEVER) for pairs in layer] for layer in offers
    ]
    after: Ints = _cheapest_ends(graph, prices)
    result: LayeredGraph = LayeredGraph()
    nodes: Ints = zeros(1)
    spent: Ints = zeros(1)
    arcs = graph.arcs.data
    room: i64 = limit("graph_size")
    for layer in range(graph.layers):
        check_signals()
        first_offer: Ints = zeros(1)
        new_labels: Ints = zeros(0)
        costs: Ints = zeros(0)
        for pairs in offers[layer]:
            for new_label, price in pairs:
                new_labels.push(new_label)
                costs.push(price)
            first_offer.push(costs.size)
        starts: Ints = arc_starts(graph, layer)
        targets = after.data + graph.first_node.data[layer + 1]
        # numbers[target * span + paid] is the new node's number plus one.
        span: i64 = max(0, min(most, _greatest(spent) + _greatest(costs))) + 1
        if graph.width(layer + 1) * span > room:
            raise exceeded("graph_size", "the graph of the soft constraint")
        numbers: Ints = zeros(graph.width(layer + 1) * span)
        next_nodes: Ints = zeros(0)
        next_spent: Ints = zeros(0)
        for source in range(nodes.size):
            for k in range(starts.data[nodes.data[source]], starts.data[nodes.data[source] + 1]):
                label: i64 = label_of(arcs[k])
                target: i64 = target_of(arcs[k])
                for offer in range(first_offer.data[label], first_offer.data[label + 1]):
                    paid: i64 = spent.data[source] + costs.data[offer]
                    if paid + targets[target] > most:
                        continue
                    slot: i64 = target * span + paid
                    if not numbers.data[slot]:
                        next_nodes.push(target)
                        next_spent.push(paid)
                        numbers.data[slot] = next_nodes.size
                    reached: i64 = numbers.data[slot] - 1
                    result.arcs.push(make_arc(source, new_labels.data[offer], reached))
            if result.arcs.size > room:
                raise exceeded("graph_size", "the graph of the soft constraint")
        result.close_layer(next_nodes.size)
        nodes, spent = next_nodes, next_spent
    last = after.data + graph.first_node.data[graph.layers]
    return result, [spent.data[k] + last[nodes.data[k]] for k in range(nodes.size)]


def blocking_layers(graph: LayeredGraph, prices: list) -> list[int] | None:
    """Where no accepting path is free of charge, a minimal set of layers whose prices see to it.

    One sweep lifts the prices of each layer in turn, unless that opens a free path. A price of
    NEVER is never lifted. None where there is a free path from the start.
    """
    after: Ints = _cheapest_ends(graph, prices)
    if after.data[0] == 0:
        return None
    reached: Ints = Ints([1])
    arcs = graph.arcs.data
    blocking = []
    never: i64 = NEVER
    for layer in range(graph.layers):
        price: Ints = Ints(prices[layer])
        targets = after.data + graph.first_node.data[layer + 1]
        begin: i64 = graph.first_arc.data[layer]
        end: i64 = graph.first_arc.data[layer + 1]
        lifted: Ints = zeros(graph.width(layer + 1))
        kept: Ints = zeros(lifted.size)
        for k in range(begin, end):
            if reached.data[source_of(arcs[k])]:
                paid: i64 = price.data[label_of(arcs[k])]
                lifted.data[target_of(arcs[k])] |= paid < never
                kept.data[target_of(arcs[k])] |= paid == 0
        reached = lifted
        for node in range(lifted.size):
            if lifted.data[node] and targets[node] == 0:
                blocking.append(layer)
                reached = kept
                break
    return blocking
