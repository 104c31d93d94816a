"""The questions with costs, against brute force."""

import random
from math import inf

import pytest
import treille
from cost_cases import cost_of, random_costs, shapes_of
from harness import random_case


def costed(seed):
    rng = random.Random(seed)
    case = random_case(rng)
    call, solutions = case.call(), case.solutions()
    costs = random_costs(rng, solutions, shapes_of(call), whole=seed % 3 > 0)
    return call, costs, [one for one in solutions if cost_of(one, costs) < inf]


@pytest.mark.parametrize("budget", [20_000_000, 30])
@pytest.mark.parametrize("seed", range(60))
def test_cheapest(seed, budget):
    call, costs, solutions = costed(seed)
    with treille.limits(graph_size=budget):
        best = call.cheapest(costs)
    if not solutions:
        assert best is None
        return
    assert best.solution in solutions and best.optimal
    least = min(cost_of(one, costs) for one in solutions)
    assert best.cost == best.bound == cost_of(best.solution, costs) == least
