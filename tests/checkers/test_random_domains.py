"""Every constraint of the catalogue against brute force over its independent definition."""

import random

import pytest
from catalog_oracles import NAMES, catalog_cases, random_catalog_case
from harness import assert_exact, assert_sound
from hypothesis import given, settings, strategies

# Hypothesis's budget is for one test, and this one runs a hundred times.
ROUNDS = max(1, settings().max_examples // 5)


@pytest.mark.parametrize("name", NAMES)
def test_propagation(name):
    rng = random.Random(name)
    for _ in range(ROUNDS):
        case = random_catalog_case(name, rng)
        call = case.call()
        for method in ("graph", "auto"):
            result = call.propagate(method)
            assert result.exact
            assert_exact(case, result)
        assert_sound(case, call.propagate("network"))


@given(strategies.sampled_from(NAMES).flatmap(catalog_cases))
def test_counting(case):
    assert case.call().count() == len(case.solutions())
