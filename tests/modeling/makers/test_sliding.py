import operator
import pickle
import random
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product

import numpy as np
import pytest
import treille
from harness import Case, assert_exact, assert_sound
from treille import ArgumentError, cardpath, seq_bin, slide


def windows(x, width, step=1, circular=False):
    starts = range(0, len(x) if circular else len(x) - width + 1, step)
    return [tuple(x[(start + k) % len(x)] for k in range(width)) for start in starts]


def random_domains(rng, length):
    return [sorted(rng.sample(range(3), rng.randint(1, 3))) for _ in range(length)]


def random_table(rng, arity):
    return {row for row in product(range(3), repeat=arity) if rng.random() < 0.7}


def at_most_two(*window):
    return sum(window) <= 2


def test_every_form_of_a_relation_means_the_same():
    pairs = [(a, b) for a in range(3) for b in range(a, 3)]
    forms = ["<=", " <= ", "a <= b", operator.le, lambda a, b: a <= b, set(pairs), np.array(pairs)]
    for relation in forms:
        assert seq_bin(relation)(2, [0, 2, 1, 1]).check()
        assert seq_bin(relation)(2, [range(3)] * 3).count() == 16
        assert seq_bin("==", relation)(None, [range(3)] * 3).count() == 10
        assert slide(relation, 2)([range(3)] * 3).count() == 10
        assert cardpath(relation, 2)(0, [range(3)] * 3).count() == 1


def test_expressions_name_a_windows_values_from_a():
    assert slide("a + b == c", 3)([1, 1, range(9), range(9)]).propagate()["x"] == [
        {1},
        {1},
        {2},
        {3},
    ]
    assert slide("any(a == v for v in {1, 5})", 1)([range(9)]).propagate()["x"] == [{1, 5}]
    assert slide({1, 5}, 1)([range(9)]).propagate()["x"] == [{1, 5}]


@pytest.mark.parametrize("seed", range(60))
def test_slide_and_cardpath_against_their_definitions(seed):
    rng = random.Random(seed)
    shape = {"width": rng.randint(1, 3), "step": rng.randint(1, 3), "circular": seed % 3 == 0}
    table = random_table(rng, shape["width"])
    relation = table if seed % 2 else lambda *row: row in table
    x = random_domains(rng, rng.randint(0, 5))
    cases = [
        Case(slide(relation, **shape), {"x": x}, oracle=lambda x: {*windows(x, **shape)} <= table),
        Case(
            cardpath(relation, **shape),
            {"count": sorted(rng.sample(range(5), 2)), "x": x},
            oracle=lambda count, x: count == sum(row in table for row in windows(x, **shape)),
        ),
    ]
    for case in cases:
        assert_exact(case, case.call().propagate())
        assert_exact(case, case.call().propagate("graph"))
        assert_sound(case, case.call().propagate("network"))


@pytest.mark.parametrize("seed", range(10))
def test_sequences_slide_together_each_with_its_width(seed):
    rng = random.Random(seed)
    table = random_table(rng, 3)
    case = Case(
        slide(table, (2, 1), sequences=("state", "x")),
        {"state": random_domains(rng, 4), "x": random_domains(rng, 3)},
        oracle=lambda state, x: all((state[k], state[k + 1], x[k]) in table for k in range(3)),
    )
    assert_exact(case, case.call().propagate())


def test_unnamed_sequences():
    assert slide("!=", 1, sequences=2)([0, 1], [{0, 1}] * 2).propagate()["y"] == [{1}, {0}]
    assert list(cardpath("a + b == c", 1, sequences=3).arguments) == ["count", "x", "y", "z"]
    with pytest.raises(ArgumentError, match="equal lengths"):
        slide("!=", 1, sequences=2)([0, 1], [0])


def test_the_papers_example_and_what_one_constraint_per_window_misses():
    a, b = 1, 0
    call = slide(lambda *window: window.count(a) == 2, 3)([a, *[{a, b}] * 4])
    assert call.propagate()["x"] == [{a}, {a, b}, {a, b}, {a}, {a, b}]
    per_window = call.propagate("network")
    assert per_window["x"][3] == {a, b}
    assert not per_window.exact


def test_seq_bin_runs_as_an_automaton_too():
    constraint = seq_bin("abs(a - b) <= 1", "!=")
    case = Case(constraint, {"count": [2], "x": [[1, 2, 3], [1, 3], [0, 1]]})
    assert_sound(case, case.call().propagate("network"))
    assert "stretches += 1" in constraint.automaton.to_dot()
    module = {}
    exec(constraint.generate(), module)
    assert_exact(case, module["propagate"](**case.arguments))


def test_a_function_is_asked_once_per_tuple_across_calls():
    asked = []
    constraint = slide(lambda *window: asked.append(window) or sum(window) != 3, 3)
    for length in (50, 60):
        assert constraint([range(3)] * length).propagate().exact
    assert constraint([0, 0, 0, 1]).check()
    assert len(asked) == len(set(asked)) == 27


def test_a_functions_memory_is_bounded(monkeypatch):
    monkeypatch.setattr("treille.modeling.makers.relations.MEMORY_WORDS", 100)
    asked = []
    constraint = slide(lambda value: asked.append(value) or True, 1)
    for _ in range(2):
        assert constraint(list(range(100))).check()
    assert (asked.count(0), asked.count(99)) == (1, 2)


@pytest.mark.parametrize("method", ["auto", "graph", "network"])
@pytest.mark.parametrize("kind", [ZeroDivisionError, TypeError, KeyError])
def test_an_exception_in_the_function_arrives_intact(method, kind):
    error = kind("mine")

    def relation(*values):
        raise error

    x = [range(2)] * 4
    calls = [seq_bin(relation)(2, x), slide(relation, 3)(x), cardpath(relation, 3)(1, x)]
    for call in [*calls, slide(relation, 3, monotone="lower")(x)]:
        with pytest.raises(kind) as raised:
            call.propagate(method)
        assert raised.value is error


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: slide(lambda a, b: True, 3), r"must take 3 values, but the function takes \(a, b"),
        (lambda: seq_bin("==", lambda a: True), "always must take 2 values"),
        (lambda: slide({(1, 2), (1, 2, 3)}, 2), r"it holds \(1, 2, 3\)"),
        (lambda: slide("<=", 3), "compares 2"),
        (lambda: slide("a < b", 3), "does not read the last, c"),
        (lambda: seq_bin("a < c"), "reads c, past b"),
        (lambda: slide({(1, 0.5)}, 2), "0.5 is not an integer"),
        (lambda: slide(["ab"], 2), "not a tuple"),
        (lambda: seq_bin(None), "stretch is a function, a set of tuples"),
        (lambda: slide("<", 0), "width must be at least 1, not 0"),
        (lambda: cardpath("<", -2), "width must be at least 1"),
        (lambda: slide("<", 2.0), "width: 2.0 is not an integer"),
        (lambda: slide("<", 2, step=0), "step must be at least 1"),
        (lambda: slide("<", ()), "sequences must be at least 1"),
        (lambda: slide("<", (1, 1), sequences=3), "width has 2 items, for 3 sequences"),
        (lambda: slide("<", 1, sequences=("p", "p")), "different names"),
        (lambda: slide("<", 1, sequences=("a", "x")), "'a' is taken"),
        (lambda: cardpath("<", 1, sequences=("count", "x")), "'count' is taken"),
        (lambda: slide("<", 2, monotone=True), "monotone says which values"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(ArgumentError, match=message):
        make()


@pytest.mark.parametrize("text", ["", "a <", "a < limit", "{a, b}", "__import__('os')", "=<"])
def test_a_bad_expression_is_a_spec_error(text):
    with pytest.raises(treille.SpecError):
        seq_bin(text)


def test_absurd_sizes_are_refused():
    for make in (lambda: slide(at_most_two, 10**9), lambda: seq_bin("-" * 5000 + "a")):
        with pytest.raises(treille.LimitError):
            make()
    with pytest.raises(treille.LimitError):
        slide(at_most_two, 3, monotone="lower")([range(10**9)] * 3).propagate("kernel")


MAKERS = {
    "seq_bin": lambda relation: partial(seq_bin(relation, "a != b + 1"), range(1, 4)),
    "slide": lambda relation: slide(relation, 2),
    "circular": lambda relation: slide(relation, 2, circular=True),
    "monotone": lambda relation: slide(relation, 2, monotone="lower"),
    "cardpath": lambda relation: partial(cardpath(relation, 2, step=2), 1),
}


def outcome(constraint, x):
    result = constraint(x).propagate()
    return result.method, result["x"] if result else None


@pytest.mark.parametrize("name", MAKERS)
@pytest.mark.parametrize("relation", [at_most_two, "a + b <= 2", {(0, 0), (0, 1), (1, 0)}])
def test_a_used_constraint_can_be_pickled(name, relation):
    constraint, x = MAKERS[name](relation), [1, *[range(3)] * 3]
    before = outcome(constraint, x)
    assert before[1]
    assert outcome(pickle.loads(pickle.dumps(constraint)), x) == before


@pytest.mark.parametrize("name", MAKERS)
def test_threads_share_a_constraint(name):
    def yielding(a, b):
        time.sleep(1e-5)  # another thread runs while the tables are half filled
        return a + b <= 9

    rng = random.Random(name)
    inputs = [[rng.sample(range(k % 9 + 3), 3) for _ in range(5)] for k in range(40)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(partial(outcome, MAKERS[name](yielding)), inputs))
    assert together == list(map(partial(outcome, MAKERS[name](yielding)), inputs))


@pytest.mark.parametrize("seed", range(45))
def test_monotone_windows_are_exact(seed):
    rng = random.Random(seed)
    width, bound = rng.randint(1, 4), rng.randint(1, 3)
    relation, order = [
        (lambda *window: sum(window) <= bound, "lower"),
        (lambda *window: sum(window) >= bound, "higher"),
        (lambda *window: window.count(1) < bound, lambda value: value == 1),
    ][seed % 3]
    constraint = slide(relation, width, rng.randint(1, 2), circular=seed % 2, monotone=order)
    case = Case(constraint, {"x": random_domains(rng, rng.randint(0, 5))})
    assert_exact(case, case.call().propagate("kernel"))
    model = treille.Model()
    x = model.vars(case.arguments["x"])
    model.add(constraint(x), method="kernel")
    assert_exact(case, {"x": [v.domain for v in x]} if model.propagate() else None)
    assert sum(1 for _ in model.solutions()) == len(list(case.solutions()))


def test_a_wide_monotone_window_escapes_the_exponential():
    x = [1, 1, *[range(5)] * 58]
    result = slide(at_most_two, 30, monotone="lower")(x).propagate()
    assert (result.exact, result.method) == (True, "kernel")
    assert result["x"] == [{1}, {1}, *[{0}] * 28, {0, 1}, *[{0, 1, 2}] * 29]


def test_wide_monotone_windows_that_all_differ_stay_exact():
    rng = random.Random(1)
    x = [[k % 2, *rng.sample(range(2, 9), 4)] for k in range(140)]
    with treille.limits(values=100_000):
        result = slide(lambda *window: sum(window) <= 55, 100, monotone="lower")(x).propagate()
    assert (result.exact, result.method) == (True, "kernel")
    assert result["x"] == [{v for v in values if v - values[0] <= 5} for values in x]


@pytest.mark.parametrize(
    "constraint",
    [
        slide(lambda *window: sum(window) == 2, 3, monotone="lower"),
        slide(at_most_two, 30, monotone="higher"),
        slide(lambda *window: 10 <= sum(window) <= 20, 30, monotone="lower"),
    ],
)
def test_a_false_promise_is_refuted_with_two_tuples(constraint):
    with pytest.raises(ArgumentError, match=r"not monotone .*\) satisfies it, but \("):
        constraint([range(2)] * 40).propagate()
