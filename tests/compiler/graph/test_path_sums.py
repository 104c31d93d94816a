"""A sum kept out of the nodes: against brute force, and against the plain unfolding."""

import random

import pytest
import treille
from harness import assert_exact, random_case
from portable_cases import ROUNDS
from treille.compiler.graph.path_sums import summing


@pytest.mark.parametrize("feature", ["zip", "wide", "scalar", "position", "then", "partial"])
@pytest.mark.parametrize("choice", ["plain", "nondeterministic"])
def test_random_specs(feature, choice):
    reached, tried = 0, 25 * ROUNDS
    for seed in range(tried):
        case = random_case(random.Random(seed), "additive", feature, choice)
        scope = case.call().scope
        if by_sums := summing(scope.formula, scope.formula.restricted(scope.domains())):
            domains = by_sums.filtered()
            assert_exact(case, domains and scope.by_name(domains))
            reached += 1
    assert reached >= 2 * tried / 3


SCALAR_PRODUCT = treille.parse("""constraint scalar_product(total: var, x: var[], weights: int[]) {
  scan a, weight in zip(x, weights)
  counter sum = -3
  on any { sum += a * weight }
  return total = sum
}""")


@pytest.mark.parametrize("seed", range(20))
def test_sums_of_many_words(seed):
    rng = random.Random(seed)
    x = [rng.sample(range(-2, 3), rng.randint(1, 3)) for _ in range(40)]
    weights = [rng.randint(-9, 9) for _ in x[3:]] + [70, -64, 65]
    pick = rng.choice([min, max, rng.choice])
    reached = sum(pick([a * w for a in one]) for one, w in zip(x, weights, strict=True)) - 3
    scope = SCALAR_PRODUCT({reached - 130, reached, reached + 5}, x, weights).scope
    expected = scope.formula.unroll(scope.domains()).filtered()
    assert summing(scope.formula, scope.domains()).filtered() == expected is not None


def test_a_thousand_positions_in_a_circle():
    result = treille.catalog["circular_change"](range(999, 2000), [range(10)] * 1000, "<=")
    result = result.propagate("graph")
    assert result["count"] == {999, 1000}
