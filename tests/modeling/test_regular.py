import itertools
from random import Random

import numpy as np
import pytest
import treille


def test_random_tables_accept_what_a_walk_through_them_does():
    random, states, values = Random(0), [0, "0", (1, 2), None, ""], [-5, 0, 2**40]
    for _ in range(50):
        table = [
            (0, 0, "0"),
            *zip(*(random.choices(of, k=9) for of in (states, values, states)), strict=True),
        ]
        final = {table[-1][2], "0"}
        expected = set()
        for word in itertools.product(values, repeat=3):
            alive = {0}
            for value in word:
                alive = {to for source, on, to in table if source in alive and on == value}
            expected |= {word} if alive & final else set()
        call = treille.regular(iter(table), 0, final)([values] * 3)
        assert {tuple(solution["x"]) for solution in call.solutions()} == expected
        assert call.count() == len(expected)


def test_numpy_tables():
    odd = treille.regular(np.array([[0, 1, 1], [1, 1, 0]]), np.int64(0), np.array([1]))
    assert odd([1]).check() and not odd([1, 1]).check()


def test_empty_tables_and_no_accepting_state():
    assert treille.regular([], "p", ["p"])([]).check()
    assert not treille.regular([], "p", ["p"])([0]).propagate()
    assert not treille.regular([("p", 0, "p")], "p", [])([0]).propagate()


@pytest.mark.parametrize(
    ("transitions", "start", "accept", "cause"),
    [
        ({("p", 0): "p"}, "p", ["p"], "not a mapping"),
        ([("p", 0, "p"), ("p", 0)], "p", ["p"], r"transitions\[1\].*not a \(from, value, to\)"),
        ([("p", "a", "p")], "p", ["p"], r"transitions\[0\].*integer"),
        ([("p", 2**63, "p")], "p", ["p"], "64"),
        ([(["p"], 0, "p")], "p", ["p"], "hashable"),
        ([("rising", 0, "q")], "risng", ["q"], "Did you mean 'rising'"),
        ([(1, 0, 2)], 1, ["2"], "Did you mean 2"),
        ([("p", 0, "q")], "p", "q", r"write \['q'\]"),
        ([("p", 0, "q")], ["p"], ["q"], "one hashable value"),
    ],
)
def test_a_faulty_table(transitions, start, accept, cause):
    with pytest.raises(treille.ArgumentError, match=cause):
        treille.regular(transitions, start, accept)


def test_the_source_of_a_regex_is_a_spec_for_it():
    again = treille.parse(treille.regex("1\n[^2]").definition.source)
    assert again([1, [2, 3]]).propagate()["x"][1] == {3}
