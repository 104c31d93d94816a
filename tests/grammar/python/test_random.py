"""Generated checkers against the functions themselves, and damaged ones against the reader.

HYPOTHESIS_PROFILE=thorough tries fifty times as many, on all inputs of up to four values.
"""

import random

import pytest
from hypothesis import settings
from random_checkers import assert_agrees_when_short, damaged, derived_or_refused, random_checker

SCALE = max(1, settings().max_examples // 40)
LONGEST = 2 if SCALE == 1 else 4
COUNTS = {"integers": 8, "texts": 6, "arrays": 6}


@pytest.mark.parametrize("family", COUNTS)
def test_random_functions_mean_what_python_means(family, tmp_path):
    seeds, derived = range(COUNTS[family] * SCALE), 0
    for rng in map(random.Random, seeds):
        if found := derived_or_refused(random_checker(rng, family), family, tmp_path / "f.py"):
            assert_agrees_when_short(*found, family, rng, LONGEST)
            derived += 1
    assert derived > len(seeds) // 2


@pytest.mark.parametrize("family", COUNTS)
def test_damaged_functions_give_a_constraint_or_a_refusal(family, tmp_path):
    outcomes = set()
    for rng in map(random.Random, range(COUNTS[family] * SCALE)):
        text = damaged(rng, random_checker(rng, family))
        found = derived_or_refused(text, family, tmp_path / "f.py")
        outcomes.add(found is None)
        if found and ", k: int" in text:
            assert_agrees_when_short(*found, family, rng, LONGEST)
    assert outcomes == {True, False}
