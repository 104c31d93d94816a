"""Arguments in, results out."""

import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
import treille
from treille import ArgumentError

inflexion = treille.catalog["inflexion"]
among = treille.catalog["among"]
REST = """
enum shift { off, day, night }
constraint rest(x: shift[]) { scan a in x \n match "(off | day | night+ off)*" }
"""


def test_the_examples_of_the_papers():
    assert inflexion(4, [3, 3, 1, 4, 5, 5, 6, 5, 5, 6, 3]).check()
    assert not inflexion(3, [3, 3, 1, 4, 5, 5, 6, 5, 5, 6, 3]).check()
    result = inflexion(count=2, x=[range(1, 3), 2, {1, 3}, [2, 5]]).propagate()
    assert dict(result) == {"count": {2}, "x": [{1}, {2}, {1}, {2, 5}]}
    assert (result.exact, result.method, result.feasible) == (True, "graph", True)
    s, t = 0, 1
    lecture = treille.regex(f"{s} {s} ({t} {s})* | {t} {s} ({t} | {s} {s})*")
    assert lecture([{s, t}] * 4).propagate()["x"] == [{s, t}, {s}, {s, t}, {s, t}]


@pytest.mark.parametrize(
    "x",
    [
        (1, 2, 1),
        np.array([1, 2, 1]),
        iter([[1], (2,), frozenset({1})]),
        [np.int8(1), np.array([2]), treille.Domain(1)],
        [range(1, 0, -1), range(2, 9, 10), iter([1])],
        np.eye(3, dtype=bool)[[1, 2, 1]],
    ],
)
def test_every_way_to_give_a_sequence(x):
    assert inflexion(x=x).propagate()["count"] == {1}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: inflexion(1), "x is missing"),
        (lambda: inflexion(1, [], 2), "3 arguments"),
        (lambda: inflexion(cuont=1, x=[]), "Did you mean 'count'"),
        (lambda: inflexion(1, [], count=1), "twice"),
        (lambda: inflexion(1, [1, [2, 2.5]]), r"x\[1\]: 2.5 is not an integer"),
        (lambda: inflexion(1, [1, None]), r"x\[1\]"),
        (lambda: inflexion(1, [2**63]), r"x\[0\].*64 bits"),
        (lambda: inflexion(1, [[True, False]]), "mask"),
        (lambda: inflexion("1", []), "count: '1'"),
        (lambda: inflexion(1, "123"), "x: expected a sequence"),
        (lambda: inflexion(1, {1, 2}), "x: expected a sequence"),
        (lambda: inflexion(1, 3), "x: expected a sequence"),
        (lambda: inflexion(1, np.ones((2, 2), int)), "ambiguous"),
        (lambda: inflexion(1, np.array([0.5])), r"x\[0\]"),
        (lambda: among(1, [1], [0.5]), "values"),
        (lambda: treille.catalog["change"](1, [1], "="), "rel"),
        (
            lambda: treille.catalog["change"](1, [], "<"),
            r"requires len\(x\) >= 1, but len\(x\) = 0",
        ),
        (lambda: treille.catalog["lex_less"]([1], [1, 2]), "len"),
        (lambda: inflexion(1, [1, [2, 3]]).check(), r"x\[1\], which has 2"),
        (lambda: inflexion(1, [1]).propagate("grph"), "Did you mean 'graph'"),
        (lambda: inflexion(1, [1]).propagate("kernel"), "seq_bin"),
        (lambda: inflexion(0, [1]).propagate()["y"], "no variable named 'y'"),
        (lambda: inflexion(0, [-1]).propagate().mask("x"), "mask"),
        (lambda: treille.parse(REST)(["nihgt"]), "Did you mean 'night'"),
        (lambda: inflexion(0, []) and inflexion(0, []), r"\.check\(\).*&"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ArgumentError, match=message):
        make()


@pytest.mark.parametrize("method", ["auto", "graph", "network"])
def test_no_solution_leaves_empty_domains(method):
    for call in (inflexion(5, [1, 2]), inflexion(0, [1, []]), inflexion([], [1, 2])):
        result = call.propagate(method)
        assert not result
        assert (result.feasible, result["count"], result["x"]) == (False, set(), [set(), set()])


def test_enum_values_go_by_name():
    result = treille.parse(REST)([range(9), "night", {"off", "day"}]).propagate()
    assert result["x"] == [{0, 1, 2}, {2}, {0}]
    assert "x=[{off, day, night}, {night}, {off}]" in repr(result)


def test_a_call_keeps_the_domains_that_it_was_given():
    x = [[1, 2], [2], [1]]
    call = inflexion(x=x)
    x[0].clear()
    assert call.propagate()["count"] == {0, 1}


def counts(constraint, length):
    return set(constraint(x=[range(length % 5 + 2)] * length).propagate()["count"])


def test_a_constraint_can_be_pickled_and_shared():
    lengths = range(2, 90)
    expected = [set(range(length - 1)) for length in lengths]
    copy = pickle.loads(pickle.dumps(inflexion))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(counts, [copy] * len(lengths), lengths)) == expected


def test_calls_and_results_cross_process_boundaries():
    call = inflexion(2, [range(1, 3), 2, {1, 3}, [2, 5]])
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert dict(pool.submit(call.propagate).result()) == dict(call.propagate())
        assert pool.submit(call.count).result() == 2
        with pytest.raises(treille.SpecError) as raised:
            pool.submit(treille.parse, "constraint (").result()
    assert raised.value.line == 1


@pytest.mark.parametrize("wrong", [1.5, ["a"], {}, np.array([1, 2])], ids=repr)
@pytest.mark.parametrize(
    "misuse",
    [
        lambda call, wrong: call.propagate(wrong),
        lambda call, wrong: call.propagate().mask(wrong),
        lambda call, wrong: call.propagate().mask("x", wrong),
        lambda call, wrong: call.explain("x", wrong, 1),
        lambda call, wrong: call.soft(distance=wrong),
        lambda call, wrong: treille.Domain.between(wrong, 3),
        lambda call, wrong: treille.Domain.from_intervals([wrong, 3]),
    ],
)
def test_an_option_of_the_wrong_type_is_an_argument_error(misuse, wrong):
    with pytest.raises(treille.ArgumentError):
        misuse(treille.regex("1*")([1, 1, 1]), wrong)


def test_nested_loops_share_one_limit():
    factors = "any(v == i * j for i in 1..999 for j in 1..999)"
    product = treille.parse(f"constraint product(v: var) {{ accept if {factors} }}")
    with treille.limits(values=5000):
        assert product(1998).check()
        with pytest.raises(treille.LimitError, match="turns of the loop"):
            product(-1).check()


def test_the_habits_of_other_tools_get_a_hint():
    with pytest.raises(AttributeError, match=r"regex\(\.\.\.\)\.propagate\(\)"):
        treille.regex("1").propagate([1])
    with pytest.raises(treille.ArgumentError, match=r"var\(range\(3\)\)"):
        treille.Model().var(0, 3)
