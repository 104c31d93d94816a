"""The questions with costs, against brute force."""

import copy
import random
from collections import Counter
from itertools import islice, product
from math import exp, inf, nan

import numpy as np
import pytest
import treille
from cost_cases import (
    assert_all,
    assert_cheapest,
    assert_least_costs,
    assert_ranked,
    cost_of,
    random_costs,
    shapes_of,
)
from harness import random_case
from hypothesis import given, settings
from hypothesis import strategies as st
from published import CONTRACT, employees

inflexion, among = treille.catalog["inflexion"], treille.catalog["among"]
seeds = given(seed=st.integers(0, 2**32))
fewer = settings(max_examples=settings.default.max_examples // 8)


@settings(max_examples=settings.default.max_examples // 2)
@seeds
def test_random_specs(seed):
    rng = random.Random(seed)
    case = random_case(rng)
    assert_all(case.call(), rng, case.solutions())


@pytest.mark.parametrize("budget", [30, 3000])
@fewer
@seeds
def test_past_the_budget(budget, seed):
    rng = random.Random(seed)
    case = random_case(rng)
    call = case.call()
    costs = random_costs(rng, case.solutions(), shapes_of(call), whole=seed % 2)
    solutions = [one for one in case.solutions() if cost_of(one, costs) < inf]
    with treille.limits(graph_size=budget):
        assert_cheapest(call, costs, solutions)
        if None not in case.arguments.values():  # the network may leave a free result unbounded
            assert_ranked(call, costs, solutions, 5)
            assert_least_costs(call, costs, solutions)


COMBINATIONS = {
    "and": lambda x, b: among(b, x, {2}) & inflexion(b, x),
    "opposite orders": lambda x, b: inflexion(1, x) & treille.regex("0* 2 .*")(x[::-1]),
    "not": lambda x, b: ~inflexion(b, x),
    "reified": lambda x, b: inflexion(1, x).reified(b),
    "soft": lambda x, b: among(3, x, {2}).soft(b),
    "soft edits": lambda x, b: treille.regex("(0 2)*")(x).soft(b, distance="edit"),
    "a variable twice": lambda x, b: inflexion(b, [*x, x[0], b]),
    "nondeterministic": lambda x, b: treille.regex(".* 1 .* | .* 2 .*")([*x, b]),
    "distinct": lambda x, b: treille.distinct([*x[:3], b]),
    "linear": lambda x, b: treille.linear([2, -1, 1, 3, 1], [*x, b], "<=", 3),
    "priced": lambda x, b: inflexion(1, x).priced([[0, 1, -1, 2]] * 4, b),
}


@pytest.mark.parametrize("name", COMBINATIONS)
def test_combinations(name):
    *x, b = treille.Model().vars([range(3), range(4), [0, 2], range(3), range(2)])
    call = COMBINATIONS[name](x, b)
    scope = call.scope
    solutions = [
        scope.by_name(row) for row in product(*scope.domains()) if scope.formula.holds(row)
    ]
    assert solutions
    for seed in range(3):
        assert_all(call, random.Random(seed), solutions)
    costs = random_costs(random.Random(3), solutions, shapes_of(call))
    with treille.limits(graph_size=1000 if "soft" in name else 12):  # its checker needs a graph
        assert_cheapest(call, costs, [one for one in solutions if cost_of(one, costs) < inf])


@pytest.mark.parametrize("seed", range(12))
def test_automata_with_many_values(seed):
    """The dense pass leaves out dear values, which `least_costs` does not."""
    rng = random.Random(seed)
    arcs = [(rng.randrange(6), value, rng.randrange(6)) for value in range(24) for _ in range(5)]
    call = treille.regular(arcs, arcs[0][0], [arcs[-1][2]])([range(24)] * 15)
    costs = np.random.default_rng(seed).integers(-40, 40, (15, 24)) / [1, 7, 1e-9][seed % 3]
    costs[costs > costs.max() * (1 - seed / 8)] = inf
    best = call.cheapest(costs)
    assert (best.cost if best else inf) == pytest.approx(call.least_costs(costs)["x"][0].min())
    assert not best or treille.regular(arcs, arcs[0][0], [arcs[-1][2]])(best["x"]).check()


def test_a_contract_is_priced_without_its_full_graph():
    employee = treille.load_all(CONTRACT)["employee"]
    rules = next(employees(8))
    days, kinds = len(rules["x"]), len(rules["minutes"])
    costs = np.ones((days, kinds), int)
    costs[range(days), rules["x"]] = 0
    call = employee(**rules | {"x": [range(kinds)] * days})
    assert call.cheapest(costs)["x"] == rules["x"]
    first, second = islice(call.solutions(costs=costs), 2)
    assert first["x"] == rules["x"] != second["x"] and employee(**rules | second).check()


def test_draws_follow_the_weights_and_count_a_solution_once():
    call = treille.regex(".* 1 .* | .* 2 .*")([range(5)] * 2)
    costs = {"x": [{1: 0.5, 2: -1}, {0: 1, 1: inf}]}
    weights = {tuple(one["x"]): exp(-cost_of(one, costs)) for one in call.solutions()}
    drawn = call.sample(6000, seed=3, costs=costs)
    counts = Counter(tuple(one["x"]) for one in drawn)
    for word, weight in weights.items():
        assert counts[word] / 6000 == pytest.approx(weight / sum(weights.values()), abs=0.02)
    assert call.sample(5, seed=3, costs=costs) == drawn[:5]


def test_probabilities_do_not_underflow():
    length = 100_000
    costs = np.tile([800.0, 801.0], (length, 1))
    found = treille.regex("(0 0 | 1 1)*")([range(2)] * length).probabilities(costs)["x"]
    assert np.allclose(found[:, 0], 1 / (1 + exp(-2)), rtol=1e-9) and found.shape == (length, 2)


def test_integer_costs_are_exact_where_floats_are_not():
    call, large = treille.regex("0* 1*")([range(2)] * 3), 2**70
    costs = [[large, large + 1], [large + 2, large], [large, large + 1]]
    best = call.cheapest(costs)
    assert (best["x"], best.cost) == ([0, 1, 1], 3 * large + 1)
    assert [one["x"] for one in call.solutions(costs=costs)][-1] == [0, 0, 1]
    assert call.cheapest(np.full((3, 2), 2**62)).cost == 3 * 2**62
    assert call.cheapest([[large, 1], [2, large], [large, large + 1]]).cost == 2 * large + 2


@pytest.mark.parametrize(
    ("costs", "kind"),
    [
        ([[1, inf], [2, 3]], int),
        (np.array([[1, 9], [2, 3]], np.uint8), int),
        (np.array([[1, 2], [9, 3]], np.float32).T, float),
        ({"x": ([1, 9], {0: 2, 1: 3.0})}, float),
        ([np.array([1, 9]), np.array([2, 3])], int),
    ],
)
def test_the_forms_of_costs(costs, kind):
    best = treille.regex(".*")([range(2)] * 2).cheapest(costs)
    assert (best["x"], best.cost, type(best.cost)) == ([0, 0], 3, kind)


def test_the_distance_of_a_soft_call_can_have_costs():
    call = treille.catalog["increasing"]([3, 1, 2]).soft(range(4), values=range(4))
    best = call.cheapest({"cost": [0, 10, 20, 30]})
    assert (best.cost, best["cost"]) == (10, 1)


def test_wide_domains_are_not_listed():
    call = among(1, [range(-(10**12), 10**12)] * 2, {7})
    costs = [{7: 3, -5: -1}, {7: 1}]
    assert call.cheapest(costs)["x"] == [-5, 7]
    assert [cost_of(one, {"x": costs}) for one in islice(call.solutions(costs=costs), 3)] == [
        0,
        1,
        1,
    ]
    assert 7 in call.sample(costs=costs)[0]["x"]


def test_the_answer_follows_the_domains_of_a_model():
    model = treille.Model()
    x = model.vars([range(3)] * 3)
    call, costs = inflexion(0, x), [[0, 1, 2]] * 3
    assert call.cheapest(costs).cost == 0
    model.add(among(1, x[1:2], {2}))
    model.propagate()
    assert call.cheapest(costs).cost == 4


def test_a_call_that_keeps_its_graph_can_be_copied():
    call = inflexion(1, [range(3)] * 3)
    assert call.cheapest([[0, 1, 2]] * 3).cost == copy.deepcopy(call).cheapest([[0, 1, 2]] * 3).cost


def test_a_time_limit_is_not_taken_for_an_answer():
    call, costs = treille.distinct([range(40)] * 40), [list(range(40))] * 40
    with treille.limits(graph_size=1000):
        with pytest.raises(treille.TimeLimitError, match="there may be one"):
            call.cheapest(costs, time_limit=0)
        with pytest.raises(treille.TimeLimitError, match="there may be more"):
            next(call.solutions(costs=costs, time_limit=0))
        best = call.cheapest(costs, time_limit=0.5)
    assert not best.optimal and best.bound <= best.cost == 780


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        (np.zeros((2, 3)), r"costs has the shape \(2, 3\), but x needs 3 positions"),
        (np.zeros(3), r"costs has the shape \(3,\)"),
        ([[0, 0, 0]] * 4, "costs has 4 rows, but x has 3 positions"),
        ([1, 2, 3], r"costs\[0\]: expected a row"),
        (np.zeros((3, 2)), r"costs has 2 columns, and so none for the value 2 of x\[0\]"),
        ([[0, 0, 0], [0, 0, 0, 0], {}], r"costs\[1\] has 4 columns, but an earlier row has 3"),
        (np.array([[0, 0, 0], [0, 0, nan], [0, inf, 0]]), r"costs\[1\]\[2\] is nan"),
        ({"x": [{}, {-1: -inf}, {}]}, r"costs\['x'\]\[1\]\[-1\] is -inf"),
        ([[0, "1", 0]] * 3, r"costs\[0\]\[1\]: expected a number"),
        ([{0.5: 1}] * 3, r"costs\[0\]: expected a value as a key"),
        ({"y": []}, "costs: this call has no variable named 'y'"),
        ({"count": [1]}, r"costs\['count'\] has 1 column, and so none for the value 1 of count"),
        (np.ma.masked_equal(np.eye(3), 1), "costs is a masked array"),
        (None, "costs: expected an array"),
    ],
)
def test_errors_name_the_place(costs, message):
    with pytest.raises(treille.ArgumentError, match=message):
        inflexion(x=[range(3)] * 3).cheapest(costs)


def test_two_sequences_need_names():
    with pytest.raises(treille.ArgumentError, match="costs: this call has 2 sequences"):
        treille.catalog["lex_lesseq"]([range(2)], [range(2)]).cheapest([[0, 1]])
