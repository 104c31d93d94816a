"""A price on each unit of a `var` or a result."""

import pickle
import random
from itertools import product
from math import inf, nan

import numpy as np
import pytest
import treille
from cost_cases import (
    assert_all,
    assert_cheapest,
    assert_least_costs,
    assert_ranked,
    cost_of,
    penalty_case,
    random_costs,
    shapes_of,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from total_cases import total_case
from treille.compiler.queries.cheapest import Pricer
from treille.modeling.costs import CostReader

seeds = given(seed=st.integers(0, 2**32))
fewer = settings(max_examples=settings.default.max_examples // 2)

SOFT = """
constraint runs(x: var[], dear: int, overwork: var) {
  scan a in x
  counter run = 0
  counter penalty = 0
  on any { penalty += dear * max(0, run - 1) * (a > 0); run = min(run + 1, 3) if a else 0 }
  return overwork = penalty
}
constraint hours(x: var[], least: int, idle: var) {
  scan a in x at i
  counter worked = 0
  counter late = 0
  on any { worked += a > 0; late += 1009 * (i % 5) * (a == 2) }
  return idle = late + 20 * max(0, least - worked)
}
constraint both(x: var[], overwork: var, idle: var) = runs(x, 997, overwork) and hours(x, 3, idle)
"""
runs, hours, both = (treille.parse(SOFT, name) for name in ("runs", "hours", "both"))


def pricer_of(call, rates):
    reader = CostReader(call.scope, call.scope.domains())
    return Pricer(call.scope.formula, reader.domains, call.scope.names["x"], reader.rates(rates))


@seeds
def test_random_penalties(seed):
    rng = random.Random(seed)
    case = penalty_case(rng)
    assert_all(case.call(), rng, case.solutions(), rates=0.85)


@settings(max_examples=settings.default.max_examples // 5)
@seeds
def test_random_totals(seed):
    rng = random.Random(seed)
    case = total_case(rng, "free results", most=30)
    assert_all(case.call(), rng, case.solutions(), rates=0.85)


@fewer
@seeds
def test_two_penalties_side_by_side(seed):
    rng = random.Random(seed)
    one, other = penalty_case(rng), penalty_case(rng)
    x = treille.Model().vars(one.arguments["x"])
    call = one.constraint(**one.arguments | {"x": x})
    call &= other.constraint(**other.arguments | {"x": x})
    assert_all(call, rng, list(call.solutions()), rates=0.85)


@seeds
def test_the_pricer(seed):
    rng = random.Random(seed)
    case = penalty_case(rng)
    call, every = case.call(), case.solutions()
    rates = {name: rng.choice([1, 3, -2, 0, 0.25]) for name in "rs" if name in case.arguments}
    cells = rng.choices([inf, *range(-9, 9)], k=3 * len(case.arguments["x"]))
    table = np.array(cells, float).reshape(-1, 3)
    costs = rates | {"x": [dict(enumerate(row)) for row in table]}
    least = min((cost_of(one, costs) for one in every), default=inf)
    pricer = pricer_of(call, rates)
    found = pricer.solve(table)
    assert (found.cost, found.bound, found.optimal) == (least, least, True)
    assert pricer.solve(table, cutoff=least).values is None
    if least < inf:
        paid = [cost_of(one, rates) for one in every if one["x"] == found.values]
        assert found.surcharge == min(paid) == pricer.surcharge(found.values)
        assert found.cost == found.surcharge + table[range(len(table)), found.values].sum()
        low, high, grain = pricer.surcharges
        assert all(low <= cost_of(one, rates) <= high for one in every)
        assert not grain or all(cost_of(one, rates) % grain == 0 for one in every)


@fewer
@seeds
def test_past_the_budget(seed):
    rng = random.Random(seed)
    case = penalty_case(rng)
    costs = random_costs(rng, case.solutions(), shapes_of(case.call()), rates=0.85)
    solutions = [one for one in case.solutions() if cost_of(one, costs) < inf]
    with treille.limits(graph_size=rng.choice([30, 3000, 30_000])):
        assert_cheapest(case.call(), costs, solutions)
        assert_ranked(case.call(), costs, solutions, 5)
        assert_least_costs(case.call(), costs, solutions)


@pytest.mark.parametrize("joined", [both, lambda x: runs(x, 997) & hours(x, 3)])
def test_a_penalty_is_no_part_of_the_state(joined):
    call = joined(treille.Model().vars([range(3)] * 200))
    costs = {"x": [[0, -500, -900]] * 200, "overwork": 1, "idle": 1}
    with treille.limits(graph_size=400_000):
        best, least = call.cheapest(costs), call.least_costs(costs)
        wishes = -500 * best["x"].count(1) - 900 * best["x"].count(2)
        assert best.cost == least["x"][0].min() == wishes + best["overwork"] + best["idle"]
        assert call.probabilities(costs)["x"].sum(axis=1) == pytest.approx(1)
        for one in [best.solution, next(call.solutions(costs=costs)), *call.sample(costs=costs)]:
            assert both(**one).check()
        with pytest.raises(treille.LimitError):
            call.probabilities(costs)["idle"]


def test_a_loop_in_python_may_add_to_its_penalty_at_the_end():
    @treille.derive
    def ward(x: list[int], least: int, most: int) -> int:
        penalty = worked = run = 0
        for day, shift in enumerate(x):
            if shift:
                worked += 1
                penalty += (day * day) % 101
                run = run + 1 if run < 3 else run
            else:
                penalty += 307 * max(0, 3 - run) if run else 0
                run = 0
        if worked < least:
            penalty += 200 * (least - worked)
        if worked > most:
            penalty += 200 * (worked - most)
        return penalty

    call = ward([range(2)] * 120, 60, 70)
    with treille.limits(graph_size=400_000):
        drawn = call.sample(costs={"result": 1})[0]
    assert ward(drawn["x"], 60, 70, drawn["result"]).check()


def test_the_row_of_a_summed_result_keeps_the_costs_that_were_given():
    costs = {"x": [[0, 1]] * 3, "overwork": 2}
    least = runs([range(2)] * 3, 1).least_costs(costs)
    costs["overwork"] = 100
    assert least["overwork"].tolist() == [0, 5]
    assert list(pickle.loads(pickle.dumps(least))) == ["x"]
    with pytest.raises(KeyError):
        least["y"]


def test_a_wide_variable_is_not_listed():
    at_least = treille.parse("constraint c(x: var[], v: var) { scan a in x; on any if v > 7 * a }")
    call = at_least([range(3)] * 2, range(10**12))
    assert call.cheapest({"x": [[0, -9, -9]] * 2, "v": 2}).solution == {"x": [1, 1], "v": 8}
    assert call.cheapest({"v": -1}).cost == 1 - 10**12
    free = at_least([range(3)] * 2, treille.Domain.between(0, 2**63 - 1))
    assert free.cheapest({"v": 1}).cost == 1
    with pytest.raises(treille.ArgumentError, match="v has a price on each unit, and stays unb"):
        free.cheapest({"v": -1})


def test_priced_adds_the_units_to_its_total():
    call = both([range(3)] * 4).priced({"x": [[0, 1, 2]] * 4, "overwork": 2, "idle": -1})
    totals = {tuple(one["x"]): one["total"] for one in call.solutions()}
    for x in product(range(3), repeat=4):
        own = next(both(x).solutions())
        assert totals[x] == sum(x) + 2 * own["overwork"] - own["idle"]
    with pytest.raises(treille.ArgumentError, match=r"integer costs, but costs\['idle'\] is 0.5"):
        both([range(3)] * 4).priced({"idle": 0.5})


@pytest.mark.parametrize(("price", "kind"), [(np.int8(2), int), (np.array(2), int), (2.0, float)])
def test_the_forms_of_a_price(price, kind):
    best = runs([1, 1, 1], 5).cheapest({"overwork": price})
    assert (best.cost, type(best.cost)) == (10, kind)


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ({"x": 1}, r"costs\['x'\] is one number.* x is a sequence"),
        ({"overwork": nan}, r"costs\['overwork'\] is nan"),
        ({"overwork": inf}, "must be finite"),
        ({"overwork": "1"}, r"costs\['overwork'\]: expected a row"),
        ({"penalty": 1}, "costs: this call has no variable named 'penalty'"),
    ],
)
def test_errors_name_the_place(costs, message):
    with pytest.raises(treille.ArgumentError, match=message):
        runs([range(2)] * 3, 1).cheapest(costs)


def test_a_variable_pays_its_row_and_its_price():
    spec = "constraint c(x: var[], v: var) { scan a in x; on any if a >= 0; accept if v >= 2 }"
    y, v = treille.Model().vars([range(6), range(10**9)])
    call = treille.parse(spec)([y, v], v)
    assert call.cheapest({"x": [{4: -1, 9: 1}, {2: 50, 7: -30}], "v": 10}).cost == 29
