"""Derived constraints against the functions themselves."""

import inspect
import random
from functools import cache

import pytest
import python_checkers
import treille
from harness import Case, assert_exact
from random_checkers import answer, assert_agrees, is_required_away, words

CHECKERS = {
    name: function
    for name, function in vars(python_checkers).items()
    if inspect.isfunction(function) and function.__module__ == "python_checkers"
}
# These read a sequence twice or from both ends, or keep a tally of every value.
REMEMBERING = {"above_the_mean", "palindrome", "moving_stock", "gaps", "swapping"}
REMEMBERING |= {"counted_in_a_part", "while_in_a_for"}
REMEMBERING |= {"soft_rules"}  # its penalty is in the graph here: see test_shapes.py


@cache
def derived(name):
    both = "y" in inspect.signature(CHECKERS[name]).parameters
    return treille.derive(CHECKERS[name], ["x", "y"] if both else None)


def others(rng, constraint, length):
    draws = {
        "int": lambda: rng.randint(-1, 4),
        "int[]": lambda: rng.choices(range(4), k=rng.randint(0, 4)),
        "int[][]": lambda: [rng.choices(range(2), k=rng.randint(2, 3)) for _ in range(3)],
        "set": lambda: set(rng.choices(range(3), k=2)),
        "var[]": lambda: rng.choices(range(3), k=rng.choice([length, length, 2])),
    }
    kinds = constraint.arguments.items()
    return {name: draws[kind]() for name, kind in kinds if name not in ("x", "result")}


@pytest.mark.parametrize("name", CHECKERS)
def test_a_checker_means_what_python_means(name):
    rng, function, constraint = random.Random(name), CHECKERS[name], derived(name)
    inputs = words(rng, [0, 1, 2])
    if name == "with_enum":
        inputs = [list(map(python_checkers.Shift, word)) for word in inputs]
    elif name == "with_enum_from_one":
        assert not constraint([0]).check()
        inputs = words(rng, [1, 2])
    else:
        inputs += words(rng, [-4, -1, 0, 2, 3])[::4]
    tried = [{"x": word, **others(rng, constraint, len(word))} for word in inputs]
    allowed = [one for one in tried if not is_required_away(constraint, one)]
    assert len(allowed) > len(tried) // 3
    for arguments in allowed:
        assert_agrees(function, constraint, arguments)


@pytest.mark.parametrize("name", [name for name in CHECKERS if "enum" not in name])
def test_propagation_is_exact(name):
    rng, function, constraint = random.Random(name), CHECKERS[name], derived(name)
    fixed = {"int": 2, "int[]": [2, 1, 2], "int[][]": [[1, 0, 1]] * 3, "set": {1}, "var": [0, 1, 2]}
    arguments = {
        key: [rng.sample(range(3), 2) for _ in range(4)] if kind == "var[]" else fixed[kind]
        for key, kind in constraint.arguments.items()
    }

    def oracle(result=None, **given):
        return answer(function, given) if result is None else answer(function, given) == result

    case = Case(constraint, arguments, oracle)
    assert_exact(case, case.call().propagate())


@pytest.mark.parametrize("name", [name for name in CHECKERS if name not in REMEMBERING])
def test_a_long_sequence_stays_small(name):
    constraint = derived(name)
    fixed = {"int": 3, "int[]": [9, 9, 9], "int[][]": [[1, 0, 1]] * 3, "set": {1}, "var": range(9)}
    kinds = constraint.arguments.items()
    call = constraint(*([range(3)] * 16 if kind == "var[]" else fixed[kind] for _, kind in kinds))
    with treille.limits(graph_size=100_000):
        assert call.propagate(method="graph").exact
