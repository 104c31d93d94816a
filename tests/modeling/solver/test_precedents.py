"""A call that is posted as a like one was means the same as if it were the first."""

import random

import pytest
import treille
from harness import Case, assert_exact, random_case
from hypothesis import given, settings
from hypothesis import strategies as st
from treille.modeling.solver import model as model_module

exactly, lex_less = treille.catalog["exactly"], treille.catalog["lex_less"]


def filtered_in_a_model(case, before):
    model, kinds = treille.Model(), case.constraint.arguments
    model.vars([range(2)] * before)  # so that the numbers differ
    make = {"var": model.var, "var[]": model.vars}
    own = {n: make[kind](case.arguments[n]) for n, kind in kinds.items() if kind in make}
    posted = model.add(case.constraint(**case.arguments | own), "graph")
    if not model.propagate():
        return None
    return {
        name: [v.domain for v in posted[name]] if kinds[name] == "var[]" else posted[name].domain
        for name in own
    }


@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 2**32))
def test_calls_on_equal_and_on_other_domains(seed):
    rng = random.Random(seed)
    case = random_case(rng)
    other = Case(case.constraint, case.arguments | {"x": case.arguments["x"][::-1]})
    for before, one in enumerate((case, other, case, other)):
        assert_exact(one, filtered_in_a_model(one, before))


def test_a_like_call_in_another_model_does_not_ask_the_strategy(monkeypatch):
    def count():
        model = treille.Model()
        x, y = model.vars([range(2)] * 3), model.vars([range(2)] * 3)
        methods = [model.add(call).method for call in (exactly(1, x, 1), lex_less(x, y))]
        return methods, len(list(model.solutions()))

    assert count() == (["kernel", "graph"], 6 + 5 + 3)
    monkeypatch.setattr(model_module, "post", None)
    assert count() == (["kernel", "graph"], 6 + 5 + 3)


def test_what_sets_calls_apart():
    def count(domains, picks=(0, 1, 2), times=2, value=1):
        model = treille.Model()
        x = model.vars(domains)
        model.add(exactly(times, [x[k] for k in picks], value))
        return len(list(model.solutions()))

    bits = [range(2)] * 3
    assert count(bits) == 3
    assert count(bits, picks=(0, 0, 1)) == 2
    assert count(bits, times=3) == 1
    assert count([range(1, 3)] * 3, value=0) == 0
    assert count([range(2), range(2), [1, 100]]) == 3
    assert count([range(2), range(2), [2, 100]]) == 2


def test_the_limits_and_the_method_set_calls_apart():
    model = treille.Model()
    call = lex_less(model.vars([range(3)] * 9), model.vars([range(3)] * 9))
    assert [model.add(call, how).method for how in ("auto", "network")] == ["graph", "network"]
    with treille.limits(graph_size=5):
        assert model.add(call).method == "network"


def test_variables_of_another_model_or_of_a_branch_that_was_left_are_refused():
    model, other = treille.Model(), treille.Model()
    model.add(exactly(1, model.vars([range(2)] * 2), 1))
    with model.branch():
        gone = model.vars([range(2)] * 2)
    model.vars([range(2)] * 2)
    for x, reason in ((gone, "has been left"), (other.vars([range(2)] * 2), "another model")):
        with pytest.raises(treille.ArgumentError, match=reason):
            model.add(exactly(1, x, 1))
