"""`cheapest` under costs that floats round, that swamp the others, or that tie."""

import random

import numpy as np
import pytest
import treille
from cost_cases import KINDS, QUOTAS, assert_cheapest_as_promised, awkward_costs, quota_case
from hypothesis import given, settings
from hypothesis import strategies as st
from published import CONTRACT, employees
from total_cases import total_case


@settings(max_examples=settings.default.max_examples // 2)
@given(seed=st.integers(0, 2**32))
@pytest.mark.parametrize("make", [quota_case, lambda rng: total_case(rng, "totals", most=100)])
def test_every_kind_beside_brute_force(make, seed):
    rng = random.Random(seed)
    case = make(rng)
    call, solutions = case.call(), case.solutions()
    for kind in KINDS * 2:
        costs = awkward_costs(rng, solutions, case.arguments["x"], kind)
        assert_cheapest_as_promised(call, costs, solutions)


def planted(rng, values=8, each=13):
    """Each value occurs `each` times, so x[i] = i % values alone pays nothing more than 10 * v."""
    rows = range(values * each)
    costs = [[10 * v + (v != i % values) * rng.randint(1, 99) for v in range(values)] for i in rows]
    return costs, each * sum(10 * v for v in range(values))


@pytest.mark.parametrize("large", [10**9, 10**13, 10**14, 10**40, 1e13 + 0.5])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_large_cost_that_the_best_solution_avoids_changes_nothing(large, sign):
    costs, least = planted(random.Random(0))
    for position, row in enumerate(costs):
        row.append(sign * large)
        row[(position + 1) % 8] += large * (position % 5 == 0)
    call = QUOTAS([range(9)] * 104, [13] * 8 + [0], [0] * 9, 0)
    best = call.cheapest(costs, time_limit=20)
    assert (best.cost, best.optimal) == (least, True)


@pytest.mark.parametrize("large", [10**9, 10**12, 10**14, 10**40])
def test_a_large_cost_that_every_solution_pays(large):
    costs, least = planted(random.Random(1))
    costs = [[*row[:7], row[7] + large] for row in costs]
    best = QUOTAS([range(8)] * 104, [13] * 8, [0] * 8, 0).cheapest(costs, time_limit=20)
    assert (best.cost, best.optimal) == (least + 13 * large, True)


def test_large_costs_of_no_pattern_need_no_whole_graph():
    costs = np.random.default_rng(0).integers(0, 10**15, (300, 4))
    weight, most = [0, 31, 47, 83], 8000
    least = np.zeros(most + 1, np.int64)
    for row in costs:
        moved = [np.r_[np.full(w, 2**62), least[: most + 1 - w]] for w in weight]
        least = (moved + row[:, None]).min(axis=0)
    call = QUOTAS([range(4)] * 300, [300] * 4, [-w for w in weight], -most)
    with treille.limits(graph_size=500_000):
        best = call.cheapest(costs)
        assert (best.cost, best.optimal) == (least[most], True)
        with pytest.raises(treille.TimeLimitError):
            call.cheapest(costs, time_limit=0)


@pytest.mark.parametrize("also", [False, True])
def test_a_bounded_record_without_a_price_stays_out_of_the_nodes(also):
    costs = np.random.default_rng(0).integers(0, 100, (70, 3))
    x = treille.Model().vars([range(3)] * 70)
    call = treille.series("max_width_peak")(range(12, 60), x)
    call = call & treille.regex("1 .*")(x) if also else call
    least = call.least_costs(costs)["x"][0].min()
    with treille.limits(graph_size=1_000_000):
        best = call.cheapest(costs, time_limit=20)
    assert (best.cost, best.optimal) == (least, True)
    (width,) = (value for value in best.solution.values() if isinstance(value, int))
    assert 12 <= width < 60 and treille.series("max_width_peak")(width, best["x"]).check()


@pytest.mark.parametrize("price", [1, -20, -45.5, {v: (v * 37) % 101 * -9 for v in range(70)}])
def test_a_priced_record_past_the_budget_is_found_by_halving(price):
    series = treille.series("max_width_peak")
    result = next(iter(series.arguments))
    call = series(range(5, 70), [range(3)] * 70)
    costs = {"x": np.random.default_rng(0).integers(0, 100, (70, 3)), result: price}
    least = call.cheapest(costs).cost
    with treille.limits(graph_size=300_000):
        best = call.cheapest(costs, time_limit=20)
        with pytest.raises(treille.LimitError):
            call.probabilities(costs)
    assert (best.cost, best.optimal) == (least, True) and series(**best.solution).check()


@pytest.mark.parametrize(
    ("instance", "person", "prices", "least"),
    [
        (23, 0, [0, 50, 98, 54, 6, 34, 66, 63, 52, 39, 62, 46, 75, 28, 65, 18, 37], 5858),
        (22, 6, [0, 74, 11, 63, 98, 34, 5, 1, 19, 85, 76], 46 * (1 + 11 + 19) + 94 * 34),
    ],
)
def test_a_year_with_one_price_for_each_shift(instance, person, prices, least):
    """The least is that of the quotas and the minutes alone. The first is hard to prove, and the
    second hard to find."""
    employee, rules = treille.load_all(CONTRACT)["employee"], list(employees(instance))[person]
    call = employee(**rules | {"x": [range(len(prices))] * 364})
    best = call.cheapest([prices] * 364, time_limit=20)
    assert (best.cost, best.optimal) == (least, True) and employee(**rules | best.solution).check()
