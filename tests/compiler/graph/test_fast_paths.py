"""The table-driven passes at sizes past one word, against the checker and the unfolding."""

import random

import numpy as np
import pytest
import treille
from every_method import unfolded
from harness import Case, assert_exact
from hypothesis import given
from hypothesis import strategies as st
from long_cases import LongCase
from treille.compiler.ir import ranges

SEEDS = st.integers(0, 2**32).map(random.Random)


def same_as_unfolding(path, constraint, **arguments):
    call = constraint(**arguments)
    result = call.propagate("graph")
    assert result.path == path
    assert (dict(result) if result else None) == unfolded(call)
    return result


def same_as_checker(path, constraint, **arguments):
    """Slower, but the checker does not share the fast paths' lowering as the unfolding does."""
    result = same_as_unfolding(path, constraint, **arguments)
    assert_exact(LongCase(constraint, arguments), result)
    return result


def on_accepted_paths(arcs, accepting, domains):
    """The values of each position, straight from the arcs of an automaton that starts at 0."""
    states, layers = {0}, []
    for domain in map(set, domains):
        layers.append([arc for arc in arcs if arc[0] in states and arc[1] in domain])
        states = {target for _, _, target in layers[-1]}
    states, supported = states & set(accepting), []
    for layer in reversed(layers):
        kept = [arc for arc in layer if arc[2] in states]
        supported.insert(0, {value for _, value, _ in kept})
        states = {source for source, _, _ in kept}
    return supported if states else None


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
        accepting = rng.sample(range(states), max(1, states // 3))
        constraint = treille.regular(arcs, 0, accepting)
        for length in (0, 1, 9, 40):
            domains = [some(rng, labels, 0.8) for _ in range(length)]
            result = same_as_unfolding("state sets", constraint, x=domains)
            found = list(map(set, result["x"])) if result else None
            assert found == on_accepted_paths(arcs, accepting, domains)
            feasible += bool(result)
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


WEIGHTS = [(1, 0), (1, 1), (64, 0), (63, 2), (130, 7), (6, 3)]


@given(SEEDS)
def test_counter_sets_across_words(rng):
    check_sums(rng, *rng.choice(WEIGHTS), rng.choice([2, 10, 40]), same_as_unfolding)


@pytest.mark.parametrize(("up", "down"), WEIGHTS)
def test_counter_sets_against_the_checker(up, down):
    check_sums(random.Random(up + down), up, down, 12, same_as_checker)


def check_sums(rng, up, down, length, compare):
    domains = [some(rng, range(4), 0.7) for _ in range(length)]
    weighed = treille.parse(WEIGHED)
    arguments = {"x": domains, "up": up, "down": down}
    free = compare("counter sets", weighed, total=None, **arguments)
    totals = list(free["total"]) or [0]
    wanted = {rng.choice(totals) + rng.choice([0, 0, 1]), rng.choice([totals[0], totals[-1]])}
    for total in (wanted, [rng.choice(totals)]):
        compare("counter sets", weighed, total=total, **arguments)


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
    check_records(rng, rng.choice([1, -1]), same_as_unfolding)


@pytest.mark.parametrize("sign", [1, -1])
def test_records_against_the_checker(sign):
    check_records(random.Random(sign + 1), sign, same_as_checker)


def check_records(rng, sign, compare):
    runs = treille.parse(RUNS % (sign * rng.randint(0, 3), sign, "max" if sign > 0 else "min"))
    domains = [some(rng, range(4), rng.choice([0.3, 0.6])) for _ in range(45)]
    for size in (None, some(rng, range(0, 30 * sign, sign), 0.2), [sign * rng.randint(0, 12)]):
        compare("extremes", runs, size=size, x=domains)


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
        same_as_checker("state sets", two_counters, low=None, high=None, x=domains)


def test_each_place_in_a_window_has_its_values_partitioned_once(monkeypatch):
    """Not once more for each element that passes through it, which is quadratic in the width."""
    calls, value_classes = [], ranges.value_classes
    monkeypatch.setattr(ranges, "value_classes", lambda *a: calls.append(1) or value_classes(*a))
    assert not treille.catalog["among_seq"](3, 41, 60, [range(4)] * 120, {1, 2}).propagate().exact
    assert 60 <= len(calls) <= 4 * 60
