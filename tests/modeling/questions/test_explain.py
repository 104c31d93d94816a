"""Explanations are sufficient and minimal; repairs are solutions with the fewest changes."""

import json
import random
from itertools import product

import pytest
import treille
from combining import fewer, lively_case, seeds
from harness import Case
from hypothesis import given
from treille.compiler.queries.conflicts import conflict, conflict_by_trial

NIGHTS = treille.parse("""enum shift { off, day, night }
constraint nights(x: shift[]) {
  scan a in x
  match "(off | day | night{2,3} off)*"
}""")
INFLEXION = treille.catalog["inflexion"]
ANY = range(3)


@given(seeds)
def test_a_conflict_suffices_and_none_of_it_can_be_spared(seed):
    rng = random.Random(seed)
    case = lively_case(rng)
    scope = case.call().scope
    relaxed = scope.domains()
    solutions = [row for row in product(*relaxed) if scope.formula.holds(row)]
    wrong = [row for row in product(*relaxed) if row not in solutions]
    for row in rng.sample(wrong, min(3, len(wrong))):
        fixed = list(map(treille.Domain, row))
        by_trial, minimal = conflict_by_trial(scope.formula, fixed, relaxed, {})
        assert minimal
        for blamed in (set(conflict(scope.formula, fixed, relaxed, {}).variables), set(by_trial)):
            agreeing = [{v for v in blamed if one[v] == row[v]} for one in solutions]
            assert blamed not in agreeing
            assert all(blamed - {spared} in agreeing for spared in blamed)


@fewer
@given(seeds)
def test_every_value_is_explained_as_what_it_is(seed):
    case = lively_case(random.Random(seed))
    supported, call = case.supported(), case.call()
    with treille.limits(graph_size=100_000):
        assert (call.explain().kind == "feasible") == bool(supported)
        for value in case.arguments["x"][-1] if case.arguments["x"] else ():
            answer = call.explain("x", len(case.arguments["x"]) - 1, value)
            kept = supported and value in supported["x"][-1]
            assert answer.kind == ("supported" if kept else "removed")
            assert not kept or answer.solution in case.solutions()
            assert json.loads(json.dumps(answer.to_json()))["text"] == str(answer)


@fewer
@given(seeds)
def test_a_repair_has_the_fewest_changes(seed):
    case = lively_case(random.Random(seed), "window", "counters", "nondeterministic")
    given_x = case.arguments["x"] = [domain[:1] for domain in case.arguments["x"][:3]]
    wider = Case(case.constraint, case.arguments | {"x": [{*d, 0, 1} for d in given_x]})

    def changes(solution):
        return [k for k, value in enumerate(solution["x"]) if value not in given_x[k]]

    repair = case.call().repair([0, 1])
    assert (repair is None) == (not wider.solutions())
    if repair is not None:
        assert repair.solution in wider.solutions()
        assert repair.cost == min(len(changes(one)) for one in wider.solutions())
        assert [change.position for change in repair.changes] == changes(repair.solution)


def test_a_failed_check_names_the_step():
    answer = NIGHTS(["day", "night", "day", "off"]).explain()
    assert (answer.kind, answer.step) == ("rejected", 2)
    assert str(answer).startswith("at x[2] = day, ")
    assert NIGHTS(["night"]).explain().step is None
    assert NIGHTS(["off"]).explain().kind == "feasible"


def test_an_infeasible_call_blames_only_what_matters():
    answer = NIGHTS(["day", {"off", "day"}, "night", ANY, "day", "off"]).explain()
    assert str(answer) == (
        "there is no solution, because of\n"
        "  x[1] in {off, day}\n"
        "  x[2] = night\n"
        "  x[4] = day\n"
        "That is so even if the other variables may be anything.\n"
        "Each of these is needed."
    )
    assert answer.to_json()["restrictions"][0] == {
        "name": "x",
        "position": 1,
        "domain": ["off", "day"],
    }
    assert [str(r) for r in NIGHTS([ANY, [], "day"]).explain().restrictions] == ["x[1] in {}"]


def test_a_removed_value_by_name_or_by_model_variable():
    model = treille.Model()
    x = model.vars([ANY, ANY, 1, ANY])
    assert [str(r) for r in NIGHTS(x).explain("x", 1, "night").restrictions] == ["x[2] = day"]
    assert NIGHTS(x).explain(x[1], 2) == NIGHTS(x).explain("x", 1, "night")
    assert NIGHTS(x).explain("x", 3, 2).restrictions == ()
    assert (
        str(NIGHTS(x).explain("x", 2, 0))
        == "x[2] = off was never possible: the call has x[2] = day"
    )


def test_comparisons_relax_to_a_range_that_the_text_names():
    answer = INFLEXION(2, [range(1, 3), 2, {1, 3}, [2, 5]]).explain("x", 0, 2)
    assert [str(r) for r in answer.restrictions] == ["count = 2", "x[1] = 2"]
    assert "x within -4..10" in str(answer)


def test_past_the_budget_a_conflict_is_found_by_trial():
    call = treille.catalog["among"](0, [range(2)] * 150 + [1] + [range(2)] * 150, {1})
    with treille.limits(graph_size=20_000):
        answer = call.explain()
    assert answer.minimal and [r.position for r in answer.restrictions] == [None, 150]


def test_failed_combinations_say_which_part_failed():
    assert str((NIGHTS([0]) & NIGHTS([2, 1])).explain()).startswith("nights_2: at x[1] = day")
    assert "negation" in str((~NIGHTS([0])).explain())
    assert str(NIGHTS([2, 1]).reified(1).explain()).startswith("holds = 1, but at x[1] = day")
    assert "cost = 0" in str(NIGHTS([2, 1]).soft(0).explain())


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (("y", 0, 1), "no variable named 'y'"),
        (("x", 1), "a position and a value"),
        (("x", 2, 1), "2 positions"),
        (("x", -1, 1), "2 positions"),
        (("x", 0, "nigth"), "Did you mean 'night'"),
        (("x", 0, [0, 1]), "one value"),
        ((0, 1), "explain takes"),
    ],
)
def test_a_bad_question_is_an_error(asked, message):
    with pytest.raises(treille.ArgumentError, match=message):
        NIGHTS([ANY, ANY]).explain(*asked)


def test_a_repair_in_words():
    repair = NIGHTS(["night", "night", "day", "off"]).repair()
    assert str(repair) == "1 change\n  x[2]: day -> off\nx = [night, night, off, off]"
    assert repair.to_json()["solution"] == {"x": ["night", "night", "off", "off"]}
    assert NIGHTS(["off", ANY]).repair().cost == 0


def test_a_repair_keeps_the_result_and_prefers_values_in_use():
    assert INFLEXION(1, [5, 5, 5]).repair()["x"] in ([5, 4, 5], [5, 6, 5])
    assert INFLEXION(0, [1, 7, 1]).repair()["x"] in ([1, 1, 1], [7, 7, 1], [1, 7, 7])
    assert INFLEXION(5, [1, 2, 3]).repair() is None


DRAWDOWN = treille.parse("""constraint drawdown(worst: var, price: var[]) {
  counter peak = price[0]
  counter fall = 0
  scan p in price
  on any if p > 0 { peak = max(peak, p); fall = max(fall, peak - p) }
  return worst = fall
}""")


def test_one_change_may_go_far():
    repair = DRAWDOWN(50, [100, 101, 102]).repair()
    assert (repair.cost, repair.minimal) == (1, True) and DRAWDOWN(**repair.solution).check()


def test_a_repair_says_when_it_has_not_tried_every_value():
    repair = DRAWDOWN(0, [9, 5, 6, 1]).repair()
    assert (repair.cost, repair.minimal, repair.to_json()["minimal"]) == (2, False, False)
    with pytest.raises(treille.LimitError, match="no repair has its values in"):
        DRAWDOWN(10**6, [0, 0, 0]).repair()
    assert DRAWDOWN(10**6, [0, 0, 0]).repair({1, 10**6 + 1}).cost == 3


def test_a_run_that_dies_is_told_with_the_result_left_out():
    why = DRAWDOWN(price=[3, 0, 1]).explain()
    assert (why.kind, why.step) == ("rejected", 1)
    assert DRAWDOWN({0, 1}, [3, 1]).explain().kind == "infeasible"


def test_a_rejected_call_blames_the_values_that_matter():
    why = treille.regex("0* 1*")([0, 0, 1, 1, 0]).explain()
    assert (why.kind, why.step, why.minimal) == ("rejected", 4, True)
    assert [str(restriction) for restriction in why.restrictions] == ["x[3] = 1", "x[4] = 0"]
    impossible = treille.regex("0 0")([0]).explain()
    assert (impossible.kind, impossible.restrictions, impossible.minimal) == ("rejected", (), True)


def test_a_rejection_that_cannot_be_relaxed_blames_everything():
    def rising(a, b):
        return {(1, 2): True, (2, 1): False}[a, b]

    why = treille.slide(rising, 2)([1, 2, 1]).explain()
    assert (why.kind, len(why.restrictions), why.minimal) == ("rejected", 3, False)


def test_restrictions_are_measured_from_the_domains_that_are_named():
    rule = treille.catalog["strictly_increasing"]
    call = rule([range(4), range(4), range(4), 2])
    assert [str(r) for r in call.explain().restrictions] == ["x[0] in 0..3", "x[3] = 2"]
    for within in (rule([range(4)] * 4), {"x": [range(4)] * 4}):
        why = call.explain(within=within)
        assert [str(r) for r in why.restrictions] == ["x[3] = 2"]
        assert why.within == {"x": [set(range(4))] * 4}
    assert call.explain(within=call).restrictions == ()
    removed = rule([range(5), 2, range(5)]).explain("x", 2, 1, within={"x": [range(5)] * 3})
    assert (removed.kind, removed.restrictions) == ("removed", ())


@pytest.mark.parametrize(
    ("within", "message"),
    [
        ([ANY] * 2, "takes a call, or a dict"),
        ({"y": [ANY] * 2}, "no variable named 'y'"),
        ({"x": [ANY] * 3}, "x has 2 positions, not 3"),
        ({"x": [ANY, {0, 2}]}, r"x\[1\] is in .* which is not within"),
    ],
)
def test_domains_that_do_not_fit_the_call_are_refused(within, message):
    with pytest.raises(treille.ArgumentError, match=message):
        NIGHTS(["night", "day"]).explain(within=within)
