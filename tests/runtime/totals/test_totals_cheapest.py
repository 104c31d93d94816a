"""The cheapest solution of a graph with totals, against a walk over every sum."""

import random
from itertools import product
from math import inf, nan

import numpy as np
import pytest
import treille
from hypothesis import given
from hypothesis import strategies as st
from totals_graphs import LABELS, counting, random_case
from treille.runtime.totals.graph import OPEN
from treille.runtime.totals.solving.cheapest import Cheapest
from treille.runtime.totals.solving.lattice import Residues

KINDS = [
    lambda rng: rng.randint(-9, 9),
    lambda rng: rng.choice([0, 0, 100]),
    lambda rng: rng.choice([0, 10**13, -(10**13)]) + rng.randint(0, 2),
    lambda rng: rng.uniform(-1, 1),
    lambda rng: rng.choice([0.1, 0.3]),
    lambda rng: 0,
]


def random_prices(rng, layers):
    price = rng.choice(KINDS)
    cells = [inf if rng.random() < 0.04 else price(rng) for _ in range(layers * LABELS)]
    return np.array(cells, float).reshape(layers, LABELS)


def check(case, prices, least, answer, cutoff=inf):
    labels, cost, bound, optimal = answer
    slack = 0 if np.array_equal(prices, prices.round()) else 1e-8
    assert bound <= least + slack
    if labels is None:
        assert cost == inf
        assert not optimal or (least + slack >= cutoff == bound)
    else:
        assert case.allows(labels)
        assert cost == sum(prices[layer, label] for layer, label in enumerate(labels)) < cutoff
        assert not optimal or bound == cost <= least + slack


@given(st.integers(0, 10**6))
def test_every_mode_keeps_its_promise(seed):
    rng = random.Random(seed)
    for case in map(random_case, range(10 * seed, 10 * seed + 10)):
        cheapest, prices = Cheapest(case.problem()), random_prices(rng, len(case.layers))
        least = case.least_cost(prices.tolist())
        first = cheapest.solve(prices)
        for room in (0, 400, 10**7):
            for cutoff in (inf, least, least + 0.5):
                with treille.limits(graph_size=room):
                    answer = cheapest.solve(prices, cutoff=cutoff)
                check(case, prices, least, answer, cutoff)
                assert answer[3]
        quick = cheapest.solve(prices, quick=True)
        check(case, prices, least, quick)
        assert (quick[0] is None) == (least == inf)
        check(case, prices, least, cheapest.solve(prices, deadline=0))
        assert cheapest.solve(prices) == first


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("room", [3000, 10**7])
def test_knapsacks_whose_multipliers_leave_a_gap(seed, room):
    rng = random.Random(seed)
    gains = [[0, 0, 0], [5, 1, 0], [7, 0, 1]]
    weight = rng.randint(50, 90)
    case = counting(22, gains, [(weight, weight), (-OPEN, 12), (3, OPEN)])
    prices = random_prices(rng, 22)
    with treille.limits(graph_size=room):
        answer = Cheapest(case.problem()).solve(prices)
    check(case, prices, case.least_cost(prices.tolist()), answer)
    assert answer[3]


@pytest.mark.parametrize("size", [8, 30])
def test_an_assignment_problem_has_a_total_for_each_label(size):
    rng = np.random.default_rng(size)
    gains = np.eye(size, dtype=int).tolist()
    # Duals certify the planted permutation: it alone has no surcharge.
    planted, rows, columns = rng.permutation(size), *rng.integers(-50, 50, (2, size))
    surcharges = rng.integers(1, 9, (size, size))
    surcharges[range(size), planted] = 0
    prices = (rows[:, None] + columns + surcharges).astype(float)
    cost = rows.sum() + columns.sum()
    answer = Cheapest(counting(size, gains, [(0, 1)] * size).problem()).solve(prices)
    assert answer == (planted.tolist(), cost, cost, True)


def test_a_deadline_that_has_passed_leaves_a_bound_and_no_proof():
    problem = counting(50, [[0], [5], [7]], [(101, 101)]).problem()
    prices = np.tile([1.0, 2.0, 3.0], (50, 1))
    assert Cheapest(problem).solve(prices, deadline=0) == (None, inf, 50, False)
    assert Cheapest(problem).solve(prices)[1:] == (72, 72, True)


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        (np.zeros((3, 1)), "3 rows of 2"),
        (np.zeros((2, 3)), "3 rows of 2"),
        (np.zeros((3, 2), int), "float64"),
        (np.zeros((3, 4))[:, ::2], "C-contiguous"),
        (np.full((3, 2), nan), "label 0 in layer 0 is nan"),
        (np.full((3, 2), -inf), "label 0 in layer 0 is -inf"),
        (np.full((3, 2), 1e308), "too large"),
    ],
)
def test_bad_prices_are_refused(prices, message):
    with pytest.raises(ValueError, match=message):
        Cheapest(counting(3, [[0], [1]], [(1, 2)]).problem()).solve(prices)


@pytest.mark.parametrize("seed", range(10))
def test_tied_orders_of_a_knapsack_are_not_tried_one_by_one(seed):
    """One price for each label in all 300 layers, so that only the counts matter."""
    rng = random.Random(seed)
    weights, quotas = [4, 5, 6, 4, 5, 6, 7], [rng.randint(15, 45) for _ in range(7)]
    row = [0, *(rng.randint(1, 99) for _ in weights)]
    gains = [[0] * 8] + [[w, *(int(k == j) for j in range(7))] for k, w in enumerate(weights)]
    need = rng.randint(350, 550)
    least = {0: 0}
    for weight, quota, price in zip(weights, quotas, row[1:], strict=True):
        for (load, cost), count in product(list(least.items()), range(1, quota + 1)):
            load += count * weight
            least[load] = min(cost + count * price, least.get(load, inf))
    right = min(cost for load, cost in least.items() if load >= need)
    problem = counting(300, gains, [(need, OPEN), *((-OPEN, q) for q in quotas)]).problem()
    answer = Cheapest(problem).solve(np.tile(np.array(row, float), (300, 1)), work=1e8)
    assert answer[1:] == (right, right, True)


@given(st.integers(0, 10**6))
def test_residues_are_the_classes_of_a_lattice(seed):
    rng = random.Random(seed)
    vectors = [[rng.randint(-6, 6) for _ in range(3)] for _ in range(6)]
    generators, (one, step) = vectors[: rng.randint(0, 4)], vectors[4:]
    group = Residues(generators, 3, 40)
    assert len(group) <= 40 and all(group.number(vector) == 0 for vector in generators)
    assert group.shifted(step)[group.number(one)] == group.number(np.add(one, step).tolist())
    assert len(Residues([[2, 1, 0], [0, 3, 0], [1, 1, 1], [2, 4, 0]], 3, 40)) == 6
