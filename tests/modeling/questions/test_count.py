"""Counting, shares, listing and sampling, against brute force and published counts."""

import json
import pickle
from collections import Counter
from itertools import permutations

import pytest
import treille
from harness import cases
from hypothesis import given
from published import facts
from treille.modeling.questions import count as questions

SHIFTS = """enum shift { off, day, night }
constraint rest(x: shift[]) {
  scan a in x
  match "(off | day | night off)*"
}"""


def frozen(solutions):
    return sorted(json.dumps(one, sort_keys=True) for one in solutions)


@given(cases())
def test_every_question_agrees_with_brute_force(case):
    call, expected = case.call(), case.solutions()
    assert call.count() == len(expected)
    assert frozen(call.solutions()) == frozen(expected)
    drawn = call.sample(5, seed=1)
    assert len(drawn) == (5 if expected else 0)
    assert all(one in expected for one in drawn)
    for name, share in call.shares().items():
        if isinstance(share, dict):
            assert share == Counter(one[name] for one in expected)
        else:
            assert share == [Counter(one[name][k] for one in expected) for k in range(len(share))]


def test_the_edge_cases_have_their_counts():
    counted = 0
    for case in facts("edge_cases"):
        if "count" not in case["expect"]:
            continue
        if "regex" in case:
            spec = treille.regex(case["regex"])
        else:
            spec = treille.regular(case["transitions"], case["start"], case["accept"])
        domains = [
            range(d["from"], d["to"] + 1) if isinstance(d, dict) else d for d in case["domains"]
        ]
        assert spec(domains).count() == int(case["expect"]["count"]), case["id"]
        counted += 1
    assert counted >= 20


def test_the_nurse_automaton_has_its_counts():
    (table,) = facts("nurse_automaton")
    rows = [
        (int(state), table["alphabet"].index(shift), target)
        for state, moves in table["next"].items()
        for shift, target in moves.items()
    ]
    nurse = treille.regular(rows, table["start"], table["accepting"])
    for days, words in table["accepted_words"].items():
        call = nurse([range(3)] * int(days))
        assert call.count() == words
        assert {sum(share.values()) for share in call.shares()["x"]} == {words}


def test_a_class_counts_as_its_size_and_is_never_listed():
    call = treille.regex(". 7 [^7]")([range(10**12)] * 3)
    assert call.count() == 10**12 * (10**12 - 1)
    assert next(call.solutions()) == {"x": [0, 7, 0]}
    assert max(one["x"][0] for one in call.sample(20, seed=0)) > 10**11
    with pytest.raises(treille.LimitError, match=r"x\[0\]"):
        call.shares()


def test_samples_are_uniform_over_words_not_runs():
    # The word 1 1 1 has three runs, and 1 0 0 has one.
    rows = [("u", 0, "u"), ("u", 1, "u"), ("u", 1, "w"), ("w", 0, "w"), ("w", 1, "w")]
    call = treille.regular(rows, "u", ["w"])([range(2)] * 3)
    drawn = Counter(tuple(one["x"]) for one in call.sample(7000, seed=5))
    assert len(drawn) == 7
    assert all(880 < times < 1120 for times in drawn.values())
    assert call.sample(9, seed=5) == call.sample(9, seed=5) != call.sample(9, seed=6)


def test_past_the_budget_solutions_come_from_search():
    call = treille.catalog["alldifferent"]([range(5)] * 5)
    with treille.limits(graph_size=50):
        with pytest.raises(treille.LimitError, match="graph_size"):
            call.count()
        assert sorted(tuple(one["x"]) for one in call.solutions()) == list(permutations(range(5)))


def test_a_search_that_finds_nothing_ends_at_the_time_limit():
    odd = treille.parse("""constraint odd(x: var[]) {
      scan a in x; counter n = 0; on any { n += 2 * a }; accept if n % 1000 == 61
    }""")
    with treille.limits(graph_size=50):
        listed = odd([range(1000)] * 40).solutions(time_limit=0.05)
        for _ in range(2):  # asking again must not look like the end of the list
            with pytest.raises(treille.TimeLimitError, match="0.05 s after 0 solutions") as caught:
                next(listed)
            assert caught.value.limit == "time_limit"


@pytest.mark.parametrize("graph_size", [50, 10**6], ids=["search", "graph"])
def test_the_time_limit_ends_a_long_list_and_spares_a_short_one(graph_size):
    rule, found = treille.regex("(0 | 1 0)*"), []
    with treille.limits(graph_size=graph_size):
        with pytest.raises(treille.TimeLimitError) as caught:
            found.extend(rule([range(2)] * 100).solutions(time_limit=0.02))
        assert caught.value.statistics.solutions == len(found)
        assert len(list(rule([range(2)] * 12).solutions(time_limit=600))) == 233


def test_the_callers_time_between_solutions_does_not_count(monkeypatch):
    now = [0]
    monkeypatch.setattr(questions, "perf_counter", lambda: now[0])
    for _ in treille.regex(".*")([range(5)]).solutions(time_limit=1):
        now[0] += 10
    assert now == [50]


@pytest.mark.parametrize("seconds", [-1, "3", float("nan")])
def test_a_bad_time_limit_is_refused_at_once(seconds):
    with pytest.raises(treille.ArgumentError, match="time_limit"):
        treille.regex("1")([1]).solutions(time_limit=seconds)


def test_long_sequences_need_no_recursion():
    call = treille.regex("(0 | 1 0)*")([range(2)] * 3000)
    listed = call.solutions()
    assert next(listed)["x"] == [0] * 3000
    assert next(listed)["x"] == [0] * 2998 + [1, 0]
    before, fibonacci = 0, 1
    for _ in range(3000):
        before, fibonacci = fibonacci, before + fibonacci
    assert call.count() == fibonacci
    assert "11" not in "".join(map(str, call.sample(seed=1)[0]["x"]))


@pytest.mark.parametrize("question", ["count", "shares", "solutions", "sample"])
def test_a_variable_that_stays_unbounded_is_refused_by_name(question):
    everything = range(-(2**63), 2**63)
    with pytest.raises(treille.ArgumentError, match=r"x\[1\] stays unbounded"):
        getattr(treille.regex("1 [^4]")([everything] * 2), question)()
    assert getattr(treille.regex("1 .")([everything, 2**63 - 1]), question)()


@pytest.mark.parametrize(("size", "seed"), [(-1, 0), (1.5, 0), ("3", 0), (1, "a"), (10**9, 0)])
def test_a_bad_size_or_seed_is_an_error(size, seed):
    with pytest.raises(treille.Error, match="size|seed|values"):
        treille.regex("1")([1]).sample(size, seed)


def test_enum_values_are_ints_that_print_by_name():
    call = treille.parse(SHIFTS)(["night", range(3)])
    (solution,) = call.solutions()
    assert solution == {"x": [2, 0]}
    assert repr(pickle.loads(pickle.dumps(solution))) == "{'x': [night, off]}"
    assert f"{call.shares()} {call.sample()[0]['x'][0]}" == "{'x': [{night: 1}, {off: 1}]} night"
    assert treille.parse(SHIFTS)(**solution).check()
