"""The supports of a graph with totals, against a walk over every sum."""

import pytest
import treille
from hypothesis import given
from hypothesis import strategies as st
from totals_graphs import counting, random_case
from treille.runtime.totals.graph import OPEN
from treille.runtime.totals.solving.supports import supports


@given(st.integers(0, 10**6))
def test_supports_are_exact_or_say_that_they_are_not(seed):
    for case in map(random_case, range(10 * seed, 10 * seed + 10)):
        expected, problem = case.supports(), case.problem()
        assert supports(problem) == (expected, True)
        for room in (0, 100, 250, 600, 2000):
            with treille.limits(graph_size=room):
                labels, exact = supports(problem)
            if exact:
                assert labels == expected
            elif expected:
                assert all(set(a) <= set(b) for a, b in zip(expected, labels, strict=True))


def test_a_small_budget_gives_the_relaxed_answer():
    problem = counting(9, [[0], [2], [1001]], [(18, 20)]).problem()
    assert supports(problem) == ([(1,)] * 9, True)
    with treille.limits(graph_size=0):
        assert supports(problem) == ([(0, 1, 2)] * 9, False)


@pytest.mark.parametrize(("quota", "kept"), [(25, (*range(8),)), (24, None)])
def test_quotas_that_only_bind_together(quota, kept):
    gains = [[int(total == label) for total in range(8)] for label in range(8)]
    problem = counting(200, gains, [(-OPEN, 25)] * 7 + [(-OPEN, quota)]).problem()
    assert supports(problem) == (kept and [kept] * 200, True)


def test_a_label_that_only_all_the_quotas_together_rule_out():
    gains = [[int(total == label) for total in range(6)] for label in range(7)]
    problem = counting(60, gains, [(10, OPEN)] * 6).problem()
    assert supports(problem) == ([(*range(6),)] * 60, True)


def test_many_totals_that_leave_no_slack():
    gains = [[int(total == label) for total in range(26)] for label in range(26)]
    case = counting(26, gains, [(0, 1)] * 26)
    case.layers[:2] = [case.layers[0][:2]] * 2
    assert supports(case.problem()) == ([(0, 1)] * 2 + [(*range(2, 26),)] * 24, True)


def test_a_last_layer_of_many_labels_reads_a_total():
    case = counting(300, [[0], [7], [100]], [(0, 0)])
    case.layers.append([(0, value, 0, 3 + value) for value in range(30_001)])
    case.gains += [[-value] for value in range(30_001)]
    values = {7 * a + 100 * b for a in range(301) for b in range(301 - a)}
    assert supports(case.problem()) == ([(0, 1, 2)] * 300 + [(*sorted(values),)], True)
