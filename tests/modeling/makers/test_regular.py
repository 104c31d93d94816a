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


def simulated(table, starts, final, word):
    """A plain simulation of a table in which every target is a list."""

    def after(alive, value):
        return {s for source, on, to in table if source in alive and on == value for s in to}

    def closed(alive):
        more = after(alive, None)
        return alive if more <= alive else closed(alive | more)

    alive = closed(set(starts))
    for value in word:
        alive = closed(after(alive, value))
    return bool(alive & set(final))


@pytest.mark.parametrize(
    "states",
    [[0, "start", (1, 2), None, ""], [frozenset(name) for name in ("p", "q", "pq", "r", "qr")]],
    ids=["plain names", "sets as names"],
)
def test_random_nfas_accept_what_a_simulation_does(states):
    random, counts = Random(1), set()

    def some():
        return random.sample(states, random.choice([0, 1, 1, 2, 3]))

    def spelt(several):
        if len(several) == 1 and random.random() < 0.5:
            return several[0]
        return random.choice([set, frozenset, list])(several)

    for _ in range(120):
        sources = states + random.choices(states, k=4)
        table = [(source, random.choice([0, 1, None]), some()) for source in sources]
        starts, final = some(), some()
        moves = [(*move, spelt(to)) for *move, to in table]
        rule = treille.regular(moves, spelt(starts) if starts else [], final)
        for length in (0, 1, 3):
            words = list(itertools.product((0, 1), repeat=length))
            expected = [word for word in words if simulated(table, starts, final, word)]
            call = rule([range(2)] * length)
            assert [word for word in words if rule(word).check()] == expected
            assert [tuple(solution["x"]) for solution in call.solutions()] == expected
            assert call.count() == len(expected)
            result = call.propagate()
            assert bool(result) == bool(expected)
            if expected:
                assert result["x"] == [set(column) for column in zip(*expected, strict=True)]
            counts.add(len(expected))
    assert counts >= {0, 1, 2, 4, 8}


def test_a_frozenset_of_targets_is_not_a_dead_state():
    p, q, both = frozenset("p"), frozenset("q"), frozenset("pq")
    moves = [("p", 0, p), ("p", 1, both), ("q", 1, q)]
    for start in ("p", p):
        assert treille.regular(moves, start, {"q"})([range(2)] * 3).count() == 4


def test_the_states_of_a_subset_construction_keep_their_names():
    p, last, dead, none = frozenset({1}), frozenset({1, 2}), frozenset({3}), frozenset()
    rule = treille.regular([(p, 0, p), (p, 1, last), (p, 2, dead), (p, 3, none)], p, [last])
    assert rule.definition.states == tuple(map(str, [p, last, dead, none]))
    assert [one["x"] for one in rule([range(4)] * 2).solutions()] == [[0, 1]]


def test_a_set_that_is_left_is_one_state_even_beside_its_members():
    both = frozenset("pq")
    rule = treille.regular([("p", 0, both), (both, 1, "q"), ("q", 2, "q")], "p", ["q"])
    assert [one["x"] for one in rule([range(3)] * 2).solutions()] == [[0, 1]]


def test_empty_moves_need_no_recursion_and_keep_to_a_limit():
    chain = [(k, None, k + 1) for k in range(3000)]
    assert treille.regular([*chain, (3000, 7, 0)], 0, [3000])([range(9)] * 2).count() == 1
    with treille.limits(values=10_000), pytest.raises(treille.LimitError, match="empty moves"):
        treille.regular(chain + [(k, 1, k + 1) for k in range(3000)], 0, [3000])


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
        ([("p", 1.5, "p")], "p", ["p"], r"transitions\[0\].*integer"),
        ([("p", 2**63, "p")], "p", ["p"], "64"),
        ([(["p"], 0, "p")], "p", ["p"], "hashable"),
        ([("rising", 0, "q")], "risng", ["q"], "Did you mean 'rising'"),
        ([(1, 0, 2)], 1, ["2"], "Did you mean 2"),
        ([("p", 0, "q")], "p", "q", r"write \['q'\]"),
        ([("p", 0, "q")], "p", [["q"]], "one hashable value"),
        ([("p", 0, "q")], [["p"]], ["q"], "start is .*hashable"),
        ([("p", 0, "q")], {"p", "r"}, ["q"], "start state 'r' is in no transition"),
        ([("p", 0, [["q"]])], "p", ["p"], r"transitions\[0\].*hashable"),
        ([("p", 0, {"q": 1})], "p", ["p"], r"transitions\[0\].*hashable"),
        ([("p", "", "q")], "p", ["q"], "empty move has the value None"),
        ([(frozenset("pq"), 0, {"p", "q"})], frozenset("pq"), [], "use a frozenset"),
    ],
)
def test_a_faulty_table(transitions, start, accept, cause):
    with pytest.raises(treille.ArgumentError, match=cause):
        treille.regular(transitions, start, accept)


def test_the_source_of_a_regex_is_a_spec_for_it():
    again = treille.parse(treille.regex("1\n[^2]").definition.source)
    assert again([1, [2, 3]]).propagate()["x"][1] == {3}
