"""Operations on layered graphs, against the sets of words that the graphs accept."""

import itertools
import random

import pytest
import treille
from treille.runtime.graph.layered import LayeredGraph
from treille.runtime.graph.minimise import completed, determinised, minimised
from treille.runtime.graph.paths import NEVER, blocking_layers, cheapest_around, cheapest_path
from treille.runtime.graph.product import ABSENT, product, projected

LABELS = 3
SEEDS = range(60)


def random_graph(rng, layers, widest=4):
    graph = LayeredGraph()
    for layer in range(layers):
        sources, width = graph.width(layer), rng.randint(1, widest)
        targets = [*range(width), *rng.choices(range(width), k=rng.randint(0, 2 * sources))]
        graph.add_layer(
            {(rng.randrange(sources), rng.randrange(LABELS), t) for t in targets}, width
        )
    graph.accept([node for node in range(graph.width(layers)) if rng.random() < 0.6])
    return graph


def paths(graph):
    found = [((), 0)]
    for layer in range(graph.layers):
        arcs = graph.layer(layer)
        found = [((*word, k), t) for word, node in found for s, k, t in arcs if s == node]
    return found


def words(graph):
    """One entry per accepting path."""
    return sorted(word for word, node in paths(graph) if node in graph.accepted())


@pytest.mark.parametrize("widest", [4, 200])
def test_determinising_leaves_one_path_per_word(widest):
    for seed in SEEDS:
        graph = random_graph(random.Random(seed), seed % 5, widest)
        assert words(determinised(graph)) == sorted(set(words(graph)))


def test_minimising_leaves_one_node_per_set_of_endings():
    for seed in SEEDS:
        graph = random_graph(random.Random(seed), seed % 6)
        accepted = set(words(graph))
        assert set(words(minimised(graph))) == accepted
        smallest = minimised(determinised(graph))
        for column in range(1, graph.layers + 1):
            endings = {
                frozenset(other[column:] for other in accepted if other[:column] == word[:column])
                for word in accepted
            }
            assert smallest.width(column) == len(endings)


def test_a_completed_graph_has_a_path_for_every_word():
    for seed in SEEDS:
        graph = determinised(random_graph(random.Random(seed), seed % 5))
        whole = completed(graph, [LABELS] * graph.layers)
        assert words(whole) == words(graph)
        every = list(itertools.product(range(LABELS), repeat=graph.layers))
        assert sorted(word for word, _ in paths(whole)) == every


def test_a_product_joins_graphs_over_different_layers():
    both = [(k, (k + 1) % LABELS) for k in range(LABELS)]
    only_first = [(k, ABSENT) for k in range(LABELS)]
    only_second = [(ABSENT, k) for k in range(LABELS)]
    for seed in SEEDS:
        rng = random.Random(seed)
        first, second = random_graph(rng, 3), random_graph(rng, 3)
        expected = {
            (a, b, c, d)
            for a, b, d in words(first)
            for e, c, f in words(second)
            if (e, f) == (both[b][1], both[d][1])
        }
        joint = product(first, second, [only_first, both, only_second, both])
        assert set(words(joint)) == expected
        assert set(words(projected(joint, {3}))) == {word[:-1] for word in expected}
        assert set(words(projected(joint, {0, 1}))) == {word[2:] for word in expected}


def test_prices_and_blocking_layers():
    for seed in SEEDS:
        rng = random.Random(seed)
        graph = random_graph(rng, 4)
        prices = [[rng.choice([0, 1, 3]) for _ in range(LABELS)] for _ in range(4)]

        def price(word, layers, prices=prices):
            return sum(prices[layer][word[layer]] for layer in layers)

        def least(layers, among):
            return min((price(word, layers) for word in among), default=NEVER)

        accepted = words(graph)
        cheapest, around = cheapest_around(graph, prices)
        assert cheapest == least(range(4), accepted)
        for layer, label in itertools.product(range(4), range(LABELS)):
            through = [word for word in accepted if word[layer] == label]
            assert around[layer][label] == least({0, 1, 2, 3} - {layer}, through)
        path = cheapest_path(graph, prices)
        assert (price(path, range(4)) if accepted else NEVER) == cheapest
        blocking = blocking_layers(graph, prices)
        assert (blocking is None) == (cheapest == 0)
        if blocking is not None:
            assert least(blocking, accepted) > 0
            assert all(least(set(blocking) - {layer}, accepted) == 0 for layer in blocking)


def test_an_exponential_subset_construction_meets_the_limit():
    # Some position holds a 1, and so does the one 40 later.
    graph = LayeredGraph()
    for layer in range(90):
        arcs = [(0, 0, 0), (0, 1, 0), (0, 1, 1), (40, 1, 41), (41, 0, 41), (41, 1, 41)]
        arcs += [(node, label, node + 1) for node in range(1, 40) for label in (0, 1)]
        graph.add_layer([arc for arc in arcs if arc[0] <= layer], min(layer + 2, 42))
    graph.accept([41])
    with treille.limits(graph_size=100_000), pytest.raises(treille.LimitError, match="graph_size"):
        determinised(graph)
