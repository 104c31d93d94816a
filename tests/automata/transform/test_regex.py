"""Patterns, against Python's `re` on one character per value."""

import itertools
import re
from random import Random

import pytest
import treille
from spec_texts import assert_reported, parsed

CHARACTERS = {-2: "a", 0: "b", 1: "c", 12: "d"}
QUANTIFIERS = [""] * 6 + ["*", "+", "?", "{0}", "{2}", "{0,}", "{2,}", "{0,2}", "{1,3}"]


def random_atom(random, depth):
    """As treille writes it, and as `re` does."""
    value, low, high = random.choices(list(CHARACTERS), k=3)
    negation = random.choice(["", "^"])
    span = "-".join(sorted(CHARACTERS[low] + CHARACTERS[high]))
    if depth and random.random() < 0.5:
        return tuple(f"({text})" for text in random_pattern(random, depth - 1))
    listed = f"[{negation}{low}-{high} {value}]", f"[{negation}{span}{CHARACTERS[value]}]"
    return random.choice([(str(value), CHARACTERS[value])] * 3 + [(".", "."), listed])


def random_pattern(random, depth):
    ours, theirs = [], []
    for number in range(random.randint(1, 3)):
        joint = random.choice(["", "", "|"]) if number else ""
        quantifier = random.choice(QUANTIFIERS)
        for parts, atom in zip((ours, theirs), random_atom(random, depth), strict=True):
            parts.append(joint + atom + quantifier)
    return " ".join(ours), "".join(theirs)


def test_random_patterns_match_as_in_python():
    random, nonempty = Random(0), 0
    for _ in range(150):
        ours, theirs = random_pattern(random, 2)
        constraint = treille.regex(ours)
        for length in range(5):
            words = itertools.product(CHARACTERS, repeat=length)
            expected = {w for w in words if re.fullmatch(theirs, "".join(map(CHARACTERS.get, w)))}
            found = constraint([list(CHARACTERS)] * length).solutions()
            assert {tuple(solution["x"]) for solution in found} == expected, ours
            nonempty += bool(expected)
    assert nonempty > 300


@pytest.mark.parametrize(
    ("pattern", "good", "bad"),
    [
        ("12 3", [12, 3], [1, 2, 3]),
        ("1\t2\n3", [1, 2, 3], [123]),
        ("[1 -3]", [-3], [2]),
        ("[1 - 3]", [2], [-3]),
        ("[-3--1]", [-2], [0]),
        ("[^0] .", [2**63 - 1, -(2**63)], [0, 0]),
        (".{0}", [], [0]),
    ],
)
def test_numbers(pattern, good, bad):
    constraint = treille.regex(pattern)
    assert constraint(good).check() and not constraint(bad).check()


def test_a_dot_and_a_complement_range_over_the_letters():
    letters = "letter low: a < 0", "letter high: a > 0"
    constraint = parsed("scan a in x", *letters, 'match ". [^low]"')
    assert list(constraint([[-1, 0, 1]] * 2).propagate()["x"]) == [{-1, 1}, {1}]


@pytest.mark.parametrize(
    ("pattern", "cause", "fix"),
    [
        ("@", "empty", ".{0}"),
        ("1 |@", "missing", "(...)?"),
        ("(@)", "missing", ""),
        ("1@)", "closes nothing", ""),
        ("0 @[1 2", "never closed", ""),
        ("@[]", "empty", "[1 4-6]"),
        ("[1@, 2]", "found ','", "spaces"),
        ("1{@,2}", "needs a number", "{0,5}"),
        ("1@{3,2}", "at least 3", "{2,3}"),
        ("1*@?", "cannot follow another", "brackets"),
        ("@*1", "nothing before it", ""),
        ("@^1", "found '^'", "whole sequence"),
        ("1@-3", "found '-'", "[1-3]"),
        ("1@..3", "ambiguous", "[1-3]"),
        ("(@01)*", "one number", "0 1"),
        ("0+ @late", "'late'", "integers"),
        ("@9223372036854775808", "64 bits", ""),
    ],
)
def test_mistakes(pattern, cause, fix):
    assert_reported(pattern, cause, fix, treille.regex)


@pytest.mark.parametrize(
    ("pattern", "states"), [("(0* | 1*)*", 1), ("(1 1)* | (1 1 1 1)*", 2), (".* 1 . .", 8)]
)
def test_the_automaton_is_minimal(pattern, states):
    automaton = treille.regex(pattern).definition
    assert (len(automaton.states), automaton.nondeterministic) == (states, False)


def test_a_pattern_whose_subsets_explode_stays_nondeterministic():
    constraint = treille.regex(".* 1 .{40}")
    assert constraint.definition.nondeterministic and len(constraint.definition.states) == 42
    assert constraint([[0, 1]] * 50).propagate()["x"][9] == {1}
