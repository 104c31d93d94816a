"""One value may stand for its letter only where nothing but the letters reads it."""

from itertools import product

import pytest
import treille
from combining import fewer
from hypothesis import given
from hypothesis import strategies as st

VALUES = range(4)
CONDITIONS = ["a % 2 == 0", "a > 1", "a == 3", "a < 3", "a", "len(x) > 1"]

# Each has an expression C in another place than a letter, where it may repeat a letter's condition.
BODIES = [
    "counter c = 0\n on one, two { c = C }\n accept if c == 1",
    "counter c = 0\n on one, two if c < 2 { c += C }\n accept if c == 1",
    "counter c = 0\n on one, two if C { c = 1 }\n on any { c = 0 }\n accept if c == 1",
    "counter c[] = 0\n on one, two { c[C] = 1 }\n accept if c[1] == 1",
    "start p(0)\n p(n) -> p(C) on one, two\n accept p(n) if n == 1",
]


def rule(first, second, body):
    head = f"scan a in x\n letter one: {first}\n letter two: {second}"
    return treille.parse(f"constraint rule(x: var[]) {{\n {head}\n {body}\n}}")


def neighbours(word):
    for k in range(len(word) + 1):
        yield word[:k] + word[k + 1 :]
        for value, dropped in product(VALUES, (0, 1)):
            yield (*word[:k], value, *word[k + dropped :])


def assert_distance(constraint, word):
    """The least cost is that of a breadth-first search by the checker, up to two edits."""
    near, expected = {word}, None
    for edits in range(3):
        if any(constraint(list(other)).check() for other in near):
            expected = edits
            break
        near = {other for one in near for other in neighbours(one)}
    result = constraint(list(word)).soft(range(3), distance="edit", values=VALUES).propagate()
    assert result.exact and (result["cost"].min if result else None) == expected


@pytest.mark.parametrize("body", BODIES)
def test_an_expression_that_repeats_a_letter(body):
    constraint = rule("a % 2 == 0", "a > 1", body.replace("C", "a > 1"))
    for value in VALUES:
        assert_distance(constraint, (value,))


@fewer
@given(
    st.lists(st.sampled_from(CONDITIONS), min_size=2, max_size=2, unique=True),
    st.integers(0, 1),
    st.sampled_from(BODIES),
    st.lists(st.sampled_from(VALUES), max_size=3),
)
def test_specs_that_repeat_their_letters(letters, repeated, body, word):
    assert_distance(rule(*letters, body.replace("C", letters[repeated])), tuple(word))
