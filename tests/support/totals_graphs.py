"""Random layered graphs with totals, and their solutions by a plain walk over every sum."""

import math
import random
from dataclasses import dataclass

from treille.runtime.core.ints import Ints
from treille.runtime.graph.layered import LayeredGraph
from treille.runtime.totals.graph import OPEN, TotalsGraph

LABELS = 3


@dataclass
class Case:
    layers: list  # for each layer, its (source, label, target, effect) arcs in order
    accepting: list
    gains: list
    bounds: list

    def problem(self):
        graph = LayeredGraph()
        for arcs in self.layers:
            graph.add_layer([arc[:3] for arc in arcs], 1 + max([-1, *[arc[2] for arc in arcs]]))
        graph.accept(self.accepting)
        effects = Ints(arc[3] for arcs in self.layers for arc in arcs)
        return TotalsGraph(graph, effects, self.gains, self.bounds)

    def walk(self, start, extend, unite):
        """Carry a value along every path, and unite those of the solutions. None without any."""
        states = {(0, (0,) * len(self.bounds)): start}
        for layer, arcs in enumerate(self.layers):
            after = {}
            for (node, sums), value in states.items():
                for source, label, target, effect in arcs:
                    if source == node:
                        state = target, tuple(map(int.__add__, sums, self.gains[effect]))
                        made = extend(value, layer, label)
                        after[state] = unite(after[state], made) if state in after else made
            states = after
        found = None
        for (node, sums), value in states.items():
            within = all(low <= s <= high for s, (low, high) in zip(sums, self.bounds, strict=True))
            if within and node in self.accepting:
                found = value if found is None else unite(found, value)
        return found

    def words(self):
        return self.walk({()}, lambda ws, _, label: {(*w, label) for w in ws}, set.union) or set()

    def supports(self):
        bits = self.walk(0, lambda b, layer, label: b | 1 << LABELS * layer + label, int.__or__)
        if bits is None:
            return None
        return [
            tuple(label for label in range(LABELS) if bits >> LABELS * layer + label & 1)
            for layer in range(len(self.layers))
        ]

    def least_cost(self, prices):
        cost = self.walk(0, lambda cost, layer, label: cost + prices[layer][label], min)
        return math.inf if cost is None else cost

    def allows(self, word):
        layers = [
            [arc for arc in arcs if arc[1] == label]
            for arcs, label in zip(self.layers, word, strict=True)
        ]
        return Case(layers, self.accepting, self.gains, self.bounds).supports() is not None


def random_case(seed, longest=8, deterministic=False):
    """Bounds lie near the sums of a random walk, so that they bind and can often be met."""
    rng = random.Random(seed)
    totals = rng.choice([0, 1, 2, 2, 3, 3, 4])
    kinds = [[0, 0, 1], [0, 1, -1], [0, 4, 6], [1, 3], [0, -2], [0, 37, 50, -71], [0, 10**12, 3]]
    steps = [rng.choice(kinds) for _ in range(totals)]
    gains = [[rng.choice(own) for own in steps] for _ in range(rng.randint(3, 6))]
    layers, width, node, sums = [], 1, 0, [0] * totals
    for _ in range(rng.randint(0, longest)):
        arcs = _random_layer(rng, width, len(gains), deterministic)
        layers.append(arcs)
        width = 1 + max([-1, *[arc[2] for arc in arcs]])
        if leaving := [arc for arc in arcs if arc[0] == node]:
            _, _, node, effect = rng.choice(leaving)
            sums = list(map(int.__add__, sums, gains[effect]))
    bounds = []
    for value in sums:
        low = value - rng.choice([0, 0, 1, 2, 70, -1])
        high = value + rng.choice([0, 0, 1, 1, 3])
        bounds.append(rng.choice([(low, high), (low, high), (-OPEN, high), (low, OPEN)]))
    return Case(layers, [end for end in range(width) if rng.random() < 0.85], gains, bounds)


def _random_layer(rng, sources, effects, deterministic):
    width = rng.randint(1, 3)
    arcs = [
        (source, label, rng.randrange(width), rng.randrange(effects))
        for source in range(sources)
        for label in range(LABELS)
        for _ in range(rng.choice([0, 1, 1, 1, 1, 1 if deterministic else 2]))
    ]
    reached = sorted({arc[2] for arc in arcs})
    return sorted((s, label, reached.index(t), effect) for s, label, t, effect in arcs)


def counting(layers, gains, bounds):
    """One node in each column, where label k has the gains of row k."""
    arcs = [(0, label, 0, label) for label in range(len(gains))]
    return Case([arcs] * layers, [0], gains, bounds)
