"""The cost-regular constraint, against brute force: alone, and in a search by both methods."""

import random
from math import inf

import numpy as np
import pytest
import treille
from cost_cases import cost_of, random_costs, shapes_of
from harness import random_case
from hypothesis import given, settings
from hypothesis import strategies as st

inflexion = treille.catalog["inflexion"]


def priced_case(seed):
    """A case, its costs, some totals, and the solutions that have one of them."""
    rng = random.Random(seed)
    case = random_case(rng)
    costs = random_costs(rng, case.solutions(), shapes_of(case.call()))
    sums = sorted({cost_of(one, costs) for one in case.solutions()} - {inf}) or [0]
    low, high = sorted([rng.choice(sums), rng.choice(sums)])
    totals = rng.choice([range(low, high + 1), range(-999, high + 1), {low, high + 1, high}])
    paid = [one | {"priced": cost_of(one, costs)} for one in case.solutions()]
    return case, costs, totals, [one for one in paid if one["priced"] in totals]


def rows(solutions):
    return sorted(list(one.values()) for one in solutions)


def flat(values):
    return [item for value in values for item in (value if isinstance(value, list) else [value])]


@settings(max_examples=settings.default.max_examples // 2)
@given(seed=st.integers(0, 2**32))
def test_alone_and_in_a_search(seed):
    case, costs, totals, solutions = priced_case(seed)
    call = case.call().priced(costs, totals)
    assert rows(call.solutions()) == rows(solutions) and call.count() == len(solutions)
    wanted = sorted(map(flat, rows(solutions)))
    for method, budget in [("auto", 10**7), ("network", 10**7), ("auto", 40)]:
        model = treille.Model()
        variables = model.vars(call.scope.domains())
        with treille.limits(graph_size=budget):
            on_variables = treille.Call(type(call.scope)(call.scope.formula, variables, {}))
            model.add(on_variables, method=method)
            assert sorted(one[variables] for one in model.solutions()) == wanted, (case, method)


@pytest.mark.parametrize("seed", range(20))
def test_one_bound_is_filtered_exactly_after_every_change(seed):
    rng = random.Random(seed)
    costs = [[rng.randint(-9, 9) for _ in range(4)] for _ in range(7)]
    bound = rng.randint(-25, -5)
    totals = range(-99, bound) if seed % 2 else range(-bound, 99)
    model = treille.Model()
    x, total = model.vars([range(4)] * 7), model.var(totals)
    model.add(inflexion(2, x).priced(costs, total), method="network")
    domains = [one.domain for one in x]
    while exact := inflexion(2, domains).priced(costs, totals).propagate():
        domains = exact["x"]
        assert model.propagate() and [one.domain for one in x] == domains
        assert (total.domain.min, total.domain.max)[not seed % 2] in exact["total"]
        unfixed = [k for k, domain in enumerate(domains) if domain.size > 1]
        if not unfixed:
            return
        k = rng.choice(unfixed)
        value = rng.choice(list(domains[k]))
        domains[k] -= {value}
        model.add(treille.linear([1], [x[k]], "!=", value))
    assert not model.propagate()


def test_minimising_the_total_finds_the_cheapest():
    costs = np.random.default_rng(1).integers(0, 10**9, (30, 4))
    model = treille.Model()
    x, total = model.vars([range(4)] * 30), model.var(range(10**12))
    with treille.limits(graph_size=100_000):
        assert model.add(inflexion(5, x).priced(costs, total)).method == "network"
    assert model.minimize(total).objective == inflexion(5, [range(4)] * 30).cheapest(costs).cost


def test_costs_must_be_whole():
    call = inflexion(0, [range(2)] * 2)
    assert call.priced(np.array([[1.0, inf], [2.0, 4.0]])).propagate()["total"] == {3, 5}
    with pytest.raises(treille.ArgumentError, match=r"integer costs, but costs\[1\]\[0\] is 0.5"):
        call.priced([[1, 2], [0.5, 1]])


def test_a_wrong_total_is_explained():
    why = inflexion(0, [0, 1]).priced([[1, 2], [3, 4]], 6).explain()
    assert "the costs add up to 5, but total = 6" in str(why)


def test_a_value_of_another_solver_needs_a_column():
    from ortools.sat.python import cp_model

    x = [cp_model.CpModel().new_int_var(0, 2, "")]
    with pytest.raises(treille.ArgumentError, match=r"none for the value 2 of x\[0\]"):
        inflexion(0, x).priced([[1, 2]])
