"""Conjunction, negation and reification: alone, in a model, and past the budget."""

import random
from collections import Counter
from itertools import product

import pytest
import treille
from combining import Variables, assert_means, fewer, lively_case, seeds
from hypothesis import example, given
from hypothesis import strategies as st
from treille.compiler.formulas.instance import Instance

RULE = treille.parse("""constraint no_day_after_night(x: var[]) {
  scan a, b in window(x, 2)
  letter fine: a != 2 or b != 1
  on fine
}""")


@fewer
@given(seeds)
@example(546687)  # a letter of the spec's table has no value in one position's domain
def test_negation(seed):
    world, case = Variables(), lively_case(random.Random(seed))
    call, holds = world.call(case)
    assert_means(~call, world, lambda values: not holds(values))
    assert (~~call).count() == call.count()


@fewer
@given(seeds, st.sampled_from([[0], [1], [0, 1], [-1, 0, 1, 2]]))
def test_reification(seed, truths):
    world, case = Variables(), lively_case(random.Random(seed))
    call, holds = world.call(case)
    b = world.new(truths)
    assert_means(call.reified(b), world, lambda values: values[b] == holds(values))


@fewer
@given(seeds)
def test_nested_combinations_on_variables_shared_in_any_way(seed):
    rng = random.Random(seed)
    world = Variables(rng, most=5)

    def combination(depth):
        if depth == 0:
            return world.call(lively_case(rng))
        (p, first), kind = combination(depth - 1), rng.choice("&&&~b")
        if kind == "~":
            return ~p, lambda values: not first(values)
        if kind == "b":
            b = world.new([0, 1])
            return p.reified(b), lambda values: values[b] == first(values)
        q, second = combination(rng.randrange(depth))
        return p & q, lambda values: first(values) and second(values)

    call, holds = combination(rng.choice([1, 2, 3]))
    assert_means(call, world, holds)


@fewer
@given(seeds)
def test_two_specs_on_one_sequence(seed):
    rng = random.Random(seed)
    world = Variables(rng, most=6)
    x = [world.new([0, 1, 2]) for _ in range(rng.randint(0, 4))]
    (p, first), (q, second) = (world.call(lively_case(rng), x) for _ in range(2))
    assert_means(p & q, world, lambda values: first(values) and second(values))


def test_slide_32_removes_a_value_that_the_parts_keep():
    model = treille.Model()
    x = model.vars([{0, 1}, {0, 3}, range(4)])
    between = treille.catalog["lex_between"]([0, 3, 1], x, [1, 0, 2])
    one_zero = treille.catalog["among"](1, x, {0})
    assert 0 in between.propagate()["x"][2] and 0 in one_zero.propagate()["x"][2]
    both = between & one_zero
    assert isinstance(both.scope.formula, Instance)
    assert both.propagate()["x"] == [{0, 1}, {0, 3}, {1, 2, 3}]
    model.add(both)
    assert model.propagate() and x[2].domain == {1, 2, 3}


def test_negating_a_partial_automaton():
    broken = ~RULE([{0, 1, 2}, {0, 1}, {0, 2}])
    assert broken.propagate()["x"] == [{2}, {1}, {0, 2}]
    assert broken.count() == 2


def test_reification_open_and_entailed():
    assert RULE([{1, 2}, {1, 2}, {0, 1}]).reified().shares()["holds"] == {0: 4, 1: 4}
    assert RULE([{0, 1}, {0, 1}, {0, 1, 2}]).reified().shares()["holds"] == {1: 12}
    assert RULE([2, 1]).reified(False).check()
    with pytest.raises(treille.ArgumentError, match="0 or 1"):
        RULE([2, 1]).reified(2)


def test_negating_a_result_that_is_left_out():
    left = (~treille.catalog["inflexion"](x=[1, 2, 1])).propagate()
    assert left["count"].intervals == ((-(2**63), 0), (2, 2**63 - 1))


def test_a_name_for_different_variables_is_ambiguous():
    model = treille.Model()
    x, y = model.vars([range(3)] * 2), model.vars([2, range(3)])
    assert list((RULE(x) & RULE(x)).propagate()) == ["x"]
    result = (RULE(x) & RULE(y) & treille.regex("0 .")(x)).propagate()
    with pytest.raises(treille.ArgumentError, match="ambiguous"):
        result["x"]
    assert result["no_day_after_night.x"] == result[x] == [{0}, {0, 1, 2}]
    assert result["no_day_after_night_2.x"] == result[y] == [{2}, {0, 2}]
    assert set(RULE(x).reified().reified().propagate()) == {"x", "reified.holds", "reified_2.holds"}


def test_parts_out_of_step_are_side_by_side_past_the_budget():
    model = treille.Model()
    x = model.vars([range(3)] * 40)
    both = RULE(x) & treille.regex("1 .*")(x[::-1]) & treille.regex("(. [^0])*")(x[::2] + x[1::2])
    with treille.limits(graph_size=5000):
        result = both.propagate()
    assert (result.exact, result.method) == (False, "network")
    assert result[x[-1]] == {1} and result[x[-2]] == {1}


def test_a_product_past_the_budget_is_no_weaker_than_its_parts():
    x = treille.Model().vars([range(3)] * 12)
    turns, zeros = treille.catalog["inflexion"](10, [0, *x]), treille.catalog["among"](6, x, {0})
    rises = treille.catalog["inflexion"](10, x)
    assert isinstance((rises & zeros).scope.formula, Instance)
    assert not isinstance((turns & zeros).scope.formula, Instance)
    with treille.limits(graph_size=10):
        result = (rises & zeros).propagate()
    assert result.method == "network"
    assert all(map(treille.Domain.__le__, result[x], rises.propagate()[x]))


def test_primitives_combine_too():
    model = treille.Model()
    x, b = model.vars([range(3)] * 3), model.var({0, 1})
    call = treille.linear([1, 1, 1], x, "<=", 3).reified(b) & ~treille.distinct(x) & RULE(x)
    words = [w for w in product(range(3), repeat=3) if len(set(w)) < 3 and RULE(list(w)).check()]
    assert call.shares()["holds"] == Counter(int(sum(word) <= 3) for word in words)
    model.add(call, method="network")
    assert sum(1 for _ in model.solutions()) == len(words)
