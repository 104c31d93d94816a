"""The table-driven passes at sizes past one word, against the general unfolding."""

import random

import numpy as np
import pytest
import treille
from harness import Case, assert_exact
from hypothesis import given
from hypothesis import strategies as st

SEEDS = st.integers(0, 2**32).map(random.Random)


def assert_same_as_unfolding(call, path):
    result, scope = call.propagate("graph"), call.scope
    assert result.path == path
    expected = scope.formula.unroll(scope.domains()).filtered()
    assert (dict(result) if result else None) == (
        None if expected is None else scope.by_name(expected)
    )
    return result


def some(rng, values, share):
    return [value for value in values if rng.random() < share] or [rng.choice(values)]


@pytest.mark.parametrize(
    ("states", "values", "spread"),
    [(8, 8, 1), (9, 3, 1), (64, 5, 1), (65, 5, 1), (200, 4, 1), (12, 64, 1), (6, 70, 1)]
    + [(1500, 12, 1), (20, 6, -1), (20, 6, 10**15)],
)
def test_state_sets_of_any_size(states, values, spread):
    feasible = 0
    for seed in range(4):
        rng = random.Random(seed)
        labels = [value * spread for value in range(values)]
        arcs = [(q, labels[0], (q + 1) % states) for q in range(states)]
        arcs += [
            (q, value, rng.randrange(states))
            for q in range(states)
            for value in labels
            if rng.random() < 2.5 / values
        ]
        constraint = treille.regular(arcs, 0, rng.sample(range(states), max(1, states // 3)))
        for length in (0, 1, 9, 40):
            domains = [some(rng, labels, 0.8) for _ in range(length)]
            feasible += bool(assert_same_as_unfolding(constraint(domains), "state sets"))
    assert feasible >= 4


WEIGHED = """
constraint weighed(total: var, x: var[], up: int, down: int) {
  scan a, b in window(x, 2)
  letter rise: a < b
  letter fall: a > b
  letter flat: else
  counter sum_so_far = 3
  start low
  accept low, high
  low -> high on rise { sum_so_far += up }
  low -> low on flat { sum_so_far += b }
  high -> low on fall { sum_so_far -= down }
  high -> high on rise, flat
  return total = sum_so_far
}
"""


@given(SEEDS)
def test_counter_sets_across_words(rng):
    up, down = rng.choice([(1, 0), (1, 1), (64, 0), (63, 2), (130, 7), (6, 3)])
    domains = [some(rng, range(4), 0.7) for _ in range(rng.choice([2, 10, 40]))]
    weighed = treille.parse(WEIGHED)
    free = assert_same_as_unfolding(weighed(None, domains, up, down), "counter sets")
    totals = list(free["total"]) or [0]
    wanted = {rng.choice(totals) + rng.choice([0, 0, 1]), rng.choice([totals[0], totals[-1]])}
    for total in (wanted, rng.choice(totals)):
        assert_same_as_unfolding(weighed(total, domains, up, down), "counter sets")


RUNS = """
constraint runs(size: var, x: var[]) {
  scan a, b in window(x, 2)
  letter apart: a != b
  letter same: else
  counter run = 0
  counter best = %d
  on apart { run += %d; best = %s(best, run) }
  on same if run %% 3 != 2 { run = 0 }
  accept if run %% 4 != 1
  return size = best
}
"""


@given(SEEDS)
def test_a_counter_that_keeps_a_record(rng):
    sign = rng.choice([1, -1])
    runs = treille.parse(RUNS % (sign * rng.randint(0, 3), sign, "max" if sign > 0 else "min"))
    domains = [some(rng, range(4), rng.choice([0.3, 0.6])) for _ in range(45)]
    for size in (None, some(rng, range(0, 30 * sign, sign), 0.2), sign * rng.randint(0, 12)):
        assert_same_as_unfolding(runs(size, domains), "extremes")


def test_records_against_brute_force():
    text = "constraint top(best: var, x: var[]) { scan a in x \n counter c = 5 \n"
    top = treille.parse(text + "on any { c = max(c, a) } \n return best = c }")
    case = Case(top, {"best": [5, 7, 30, 99], "x": [range(0, 99, 2), range(1, 60, 2)]})
    result = case.call().propagate()
    assert result.path == "extremes"
    assert_exact(case, result)


@pytest.mark.parametrize("columns", [1, 3, 8, 9, 17, 64, 65, 130])
@pytest.mark.parametrize("rows", [0, 1, 2, 30])
def test_masks_of_any_shape_come_back_in_that_shape(rows, columns):
    mask = np.random.default_rng(rows + columns).random((rows, columns)) < 0.6
    mask[:, 0] = True
    expected = mask.copy()
    expected[:, 2:3] = False
    for given_mask in (mask, np.asfortranarray(mask)):
        found = treille.regex("[^2]*")(given_mask).propagate().mask("x")
        assert found.dtype == bool
        assert np.array_equal(found, expected)


def test_a_table_is_not_reused_for_other_values_or_longer_sequences():
    two_counters = treille.parse("""
    constraint pair(low: var, high: var, x: var[]) {
      scan a in x
      counter zeros = 0
      counter rest = 0
      on 0 { zeros += 1 }
      on any { rest += a }
      return low = zeros
      return high = rest
    }""")
    for domains in ([[0, 1]] * 2, [[0, 1]] * 6, [[0, 5]] * 6, [[100, 101]] * 3, [[0, 1]] * 3):
        assert_same_as_unfolding(two_counters(x=domains), "counter sets")
