"""Every method against brute force, feature by feature."""

import random

import pytest
from every_method import assert_propagates, unfolded
from harness import FEATURES, assert_exact, cases, random_case
from hypothesis import given
from hypothesis import strategies as st


def assert_all_methods(case):
    assert_propagates(case)
    assert case.call().count() == len(case.solutions()), case


@pytest.mark.parametrize("feature", FEATURES)
@given(data=st.data())
def test_each_feature(feature, data):
    assert_all_methods(data.draw(cases(feature)))


@pytest.mark.parametrize("batch", range(4))
@given(data=st.data())
def test_features_together(batch, data):
    seed = data.draw(st.integers(0, 2**32))
    assert_all_methods(random_case(random.Random(4 * seed + batch)))


@pytest.mark.parametrize(
    ("features", "path"),
    [
        (["plain"], "state sets"),
        (["nondeterministic"], "state sets"),
        (["window", "enum"], "state sets"),
        (["additive"], "counter sets"),
        (["additive", "window"], "counter sets"),
        (["additive", "window", "nondeterministic"], "counter sets"),
        (["zip"], "state sets"),
        (["scalar", "counters"], "state sets"),
    ],
)
def test_the_structure_picks_the_native_path(features, path):
    paths = []
    for seed in range(40):
        case = random_case(random.Random(seed), *features)
        result = case.call().propagate("graph")
        assert_exact(case, result)
        paths.append(result.path)
    assert paths.count(path) >= 20, paths


@given(cases(), st.randoms(use_true_random=False))
def test_layers_can_come_in_any_order(case, rng):
    call = case.call()
    order = list(range(len(call.scope.sources)))
    rng.shuffle(order)
    assert_exact(case, unfolded(call, order))


@given(cases(), st.randoms(use_true_random=False))
def test_every_method_decides_fixed_variables(case, rng):
    solutions = case.solutions()
    for chosen in rng.choices(case.assignments(), k=3) + solutions[:2]:
        call = case.constraint(**case.arguments | chosen)
        assert call.check() == (chosen in solutions)
        for method in ("auto", "graph", "network"):
            assert call.propagate(method).feasible == (chosen in solutions)
