"""A repair has the fewest changes, and its work follows their number."""

import random
from itertools import combinations, product
from unittest.mock import patch

import pytest
import treille
from combining import Variables, fewer, lively_case, seeds
from hypothesis import given
from hypothesis import strategies as st
from published import CONTRACT, employees
from treille.compiler.queries.nearest import nearest_solution
from treille.modeling.distances import changeable
from treille.runtime.core.domain import Domain

SLIDING_SUM = treille.catalog["sliding_sum"]
HOURS = {0, 8, 12}


def assert_nearest(call, holds, values):
    """No solution has fewer changes, or as few and more of them to values in use."""
    scope = call.scope
    domains, moving = scope.domains(), changeable(scope)
    in_use = set().union(*(domains[v] for v in moving))
    reach = [{*d, *values} if v in moving else set(d) for v, d in enumerate(domains)]

    def price(row):
        new = [value for value, domain in zip(row, domains, strict=True) if value not in domain]
        return len(new), sum(value not in in_use for value in new)

    def solves(row):
        return holds(dict(zip(scope.sources, row, strict=True)))

    best = next(filter(solves, sorted(product(*reach), key=price)), None)
    found = nearest_solution(scope.formula, domains, moving, Domain(values)).values
    with patch("treille.compiler.queries.nearest._by_search", side_effect=treille.LimitError("")):
        by_outline = nearest_solution(scope.formula, domains, moving, Domain(values)).values
    repair = call.repair(values)
    assert (found is None) == (by_outline is None) == (repair is None) == (best is None)
    if best is not None:
        for row in (found, by_outline):
            assert all(map(set.__contains__, reach, row)) and solves(row)
            assert price(row) == price(best)
        assert (repair.cost, repair.minimal) == (price(best)[0], True)


@fewer
@given(seeds)
def test_a_repair_of_any_spec(seed):
    rng = random.Random(seed)
    case = lively_case(rng)
    case.arguments["x"] = [
        rng.sample(d, 1) if rng.random() < 0.8 else d for d in case.arguments["x"]
    ]
    assert_nearest(*Variables(rng, most=5).call(case), rng.sample(range(3), 2))


@fewer
@given(seeds, st.sampled_from(["and", "and not", "not"]))
def test_a_repair_of_a_combination(seed, how):
    rng = random.Random(seed)
    world = Variables(rng, most=6)
    x = [world.new([rng.randrange(2)]) for _ in range(rng.randint(3, 4))]
    one, first = world.call(lively_case(rng), x)
    other, second = world.call(lively_case(rng), rng.choice([x, x, x[::-1], x[1:]]))
    if how == "not":
        assert_nearest(~one, lambda row: not first(row), [0, 1])
    else:
        call = one & (other if how == "and" else ~other)
        assert_nearest(call, lambda row: first(row) and second(row) == (how == "and"), [0, 1])


def test_parts_agree_on_a_result_that_they_share():
    among, model = treille.catalog["among"], treille.Model()
    count, x = model.var(range(4)), model.vars([1, 1, 1, 1, 0, 2])
    repair = (among(count, x, {1}) & among(count, x, {2})).repair(range(3))
    assert repair.cost == 2


def overworked(weeks, extra):
    """Weeks of 40 hours, and `extra` Saturdays of 12 that lie far apart."""
    hours = [8, 8, 8, 8, 8, 0, 0] * weeks
    for k in range(extra):
        hours[7 * (weeks * (k + 1) // 4) + 5] = 12
    return hours


@pytest.mark.parametrize("changes", range(4))
@pytest.mark.parametrize("days", [14, 28])
def test_a_rolling_window(days, changes):
    rule = (0, 40 * days // 7, days)
    repair = SLIDING_SUM(*rule, overworked(16, changes)).repair(HOURS)
    assert (repair.cost, repair.minimal) == (changes, True)
    assert SLIDING_SUM(*rule, repair["x"]).check()


def test_two_rolling_windows_at_once():
    x = treille.Model().vars(overworked(20, 2))
    assert (SLIDING_SUM(0, 92, 14, x) & SLIDING_SUM(0, 160, 28, x)).repair(HOURS).cost == 2


def test_a_window_without_named_values():
    repair = SLIDING_SUM(0, 80, 14, overworked(4, 1)).repair()
    assert (repair.cost, repair.minimal) == (1, True)
    assert SLIDING_SUM(0, 80, 14, overworked(4, 0)).repair(range(10**9)).cost == 0


def test_minimal_is_claimed_where_no_other_value_can_help():
    text = "constraint rising(x: var[]) {{\n scan a, b in window(x, 2)\n on any if {}\n}}"
    bounded = treille.parse(text.format("0 <= a <= 9 and 0 <= b <= 9 and a * a < b * b + a"))
    repair = bounded([9, 1, 9, 1, 9]).repair()
    assert (repair.cost, repair.minimal) == (2, True)
    # Within the range that is searched it takes two changes, but -5000 alone would do.
    far = treille.parse(text.format("a * a == b * b or a + b < -4000"))
    assert far([1, -5000, 3]).check()
    repair = far([1, 2, 3]).repair()
    assert (repair.cost, repair.minimal) == (2, False)


def test_the_room_needed_follows_the_changes():
    with treille.limits(graph_size=30_000):
        assert SLIDING_SUM(0, 160, 28, overworked(20, 1)).repair(HOURS).cost == 1
        with pytest.raises(treille.LimitError, match=r"graph_size.* takes \d+ changes or more"):
            SLIDING_SUM(0, 160, 28, [12] * 140).repair(HOURS)


@pytest.fixture(scope="module")
def contract():
    return treille.load(CONTRACT, "employee")


def spoilt(contract, arguments, rng):
    """The arguments with one day changed, so that they break the contract."""
    while True:
        x = list(arguments["x"])
        x[rng.randrange(len(x))] = rng.randrange(len(arguments["minutes"]))
        if not contract(**arguments | {"x": x}).check():
            return arguments | {"x": x}


@pytest.mark.parametrize("number", [2, 5, 8])
def test_a_contract_against_brute_force(contract, number):
    rng = random.Random(number)
    for legal in rng.sample(list(employees(number)), 3):
        arguments = spoilt(contract, spoilt(contract, legal, rng), rng)
        shifts = range(len(legal["minutes"]))
        repair = contract(**arguments).repair(shifts)
        assert repair.minimal and repair.cost <= 2 and contract(**legal | repair.solution).check()
        for days in combinations(range(len(legal["x"])), repair.cost - 1):
            for new in product(shifts, repeat=len(days)):
                changed = dict(zip(days, new, strict=True))
                x = [changed.get(day, old) for day, old in enumerate(arguments["x"])]
                assert not contract(**legal | {"x": x}).check()


@pytest.mark.parametrize("changes", range(3))
def test_a_contract_over_a_year(contract, changes):
    legal = next(employees(22))
    worked = [day for day, shift in enumerate(legal["x"]) if shift]
    # The last day of a long run can be dropped, and no other change gives that day off.
    x, longer = legal["x"], legal["min_run"] + 1
    ends = [day for day in worked[longer:-1] if all(x[day - longer + 1 : day]) and not x[day + 1]]
    arguments = legal | {"days_off": legal["days_off"] | set(ends[::-10][:changes])}
    arguments["min_minutes"] = 0
    repair = contract(**arguments).repair(range(len(legal["minutes"])))
    assert (repair.cost, repair.minimal) == (changes, True)
    assert contract(**arguments | repair.solution).check()


def test_many_changes_to_a_year_of_many_shifts(contract):
    legal = next(employees(24))
    worked = [day for day, shift in enumerate(legal["x"]) if shift]
    arguments = legal | {"days_off": legal["days_off"] | set(worked[::20])}
    shifts = range(len(legal["minutes"]))
    repair = contract(**arguments).repair(shifts)
    assert repair.minimal and contract(**arguments | repair.solution).check()
    changes = [[int(new != old) for new in shifts] for old in legal["x"]]
    fewest = contract(**arguments | {"x": [shifts] * len(changes)}).cheapest(changes)
    assert repair.cost == fewest.cost >= len(worked[::20])


def test_a_contract_bounds_the_new_values_itself(contract):
    legal = next(employees(8))
    worked = [day for day, shift in enumerate(legal["x"]) if shift]
    call = contract(**legal | {"days_off": {worked[0], worked[-1]}})
    repair = call.repair()
    assert repair.minimal and repair.cost == call.repair(range(5)).cost >= 2


QUOTAS = treille.parse("""constraint quotas(x: var[], most: int[]) {
  scan a in x
  counter times[] = 0
  on any if times[a] < most[a] { times[a] += 1 }
}""")


def test_a_blank_row_under_quotas_has_many_equally_short_repairs():
    repair = QUOTAS([3] * 240, [40] * 6).repair(range(6))
    assert (repair.cost, repair.minimal) == (200, True)
    assert QUOTAS(repair["x"], [40] * 6).check()


def test_a_time_limit_is_not_taken_for_an_answer():
    with pytest.raises(treille.TimeLimitError, match="time_limit of 0 s"):
        QUOTAS([3] * 240, [40] * 6).repair(range(6), time_limit=0)
    with pytest.raises(treille.ArgumentError, match="time_limit"):
        QUOTAS([3], [1] * 6).repair(time_limit=-1)
