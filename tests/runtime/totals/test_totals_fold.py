"""Folding totals into the nodes keeps the words of the solutions."""

import pytest
import treille
from hypothesis import given
from hypothesis import strategies as st
from totals_graphs import counting, random_case
from treille.runtime.totals.fold import estimate, folded
from treille.runtime.totals.graph import OPEN


def words_of(graph):
    found = [((), 0)]
    for layer in range(graph.layers):
        arcs = graph.layer(layer)
        found = [((*w, label), t) for w, node in found for s, label, t in arcs if s == node]
    return [word for word, node in found if node in graph.accepted()]


@given(st.integers(0, 10**6), st.booleans())
def test_the_folded_graph_has_the_solutions(seed, deterministic):
    for k in range(10):
        case = random_case(10 * seed + k, 6, deterministic)
        graph = folded(case.problem())
        words = words_of(graph)
        assert graph.layers == len(case.layers)
        assert set(words) == case.words()
        assert len(words) == len(set(words)) or not deterministic
        assert graph.arc_count <= estimate(case.problem())[0]


def test_sums_that_can_no_longer_break_a_bound_are_one_node():
    graph = folded(counting(100, [[0], [1]], [(-OPEN, 99)]).problem())
    assert max(graph.width(column) for column in range(101)) == 2


def test_a_graph_that_is_too_large_is_refused_and_its_totals_are_weighed():
    gains = [[int(total == label) for total in range(7)] for label in range(7)]
    problem = counting(300, gains, [(0, 300), (0, 2), *[(0, 60)] * 5]).problem()
    arcs, factors = estimate(problem)
    assert arcs > 10**11
    assert factors[0] == 1 < factors[1] <= 3 < factors[2] <= 61
    with pytest.raises(treille.LimitError, match="graph_size"):
        folded(problem)


def test_totals_that_move_together_are_not_refused_for_their_estimate():
    problem = counting(100, [[0] * 6, [1] * 6], [(40, 50)] * 6).problem()
    assert estimate(problem)[0] > 10**9
    assert folded(problem).arc_count < 10**4
