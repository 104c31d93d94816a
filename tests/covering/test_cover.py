"""`cover` against brute force, and how it ends."""

import math
import random
import sys
from itertools import product

import numpy as np
import pytest
import treille
from depth import THOROUGH
from treille.covering import arguments
from treille.covering.problem import rules
from treille.covering.solving import effort, master, search

RULES = treille.parse_all("""
constraint short_runs(x: var[], most: int) {
  scan a in x
  counter run = 0
  on any if a == 0 { run = 0 }
  on any if run < most { run += 1 }
}
constraint summed(total: var, x: var[]) {
  scan a in x
  counter sum = 0
  on any { sum += a }
  accept if sum == total
}
constraint listed(x: var[], codes: set) {
  scan a in x
  counter code = 0
  on any { code = 3 * code + a }
  accept if code in codes
}
""")
short_runs, summed, listed = RULES["short_runs"], RULES["summed"], RULES["listed"]


def random_call(rng, length, values):
    """A call, and its rows by a plain reading of the rule."""
    x = [rng.sample(range(values), values - (rng.random() < 0.15)) for _ in range(length)]
    rows = list(product(*x))
    kind = rng.choice(["runs", "sum", "listed", "listed", "listed"])
    if kind == "runs":
        return short_runs(x, 1), [r for r in rows if not any(map(min, r, r[1:]))]
    if kind == "sum":
        totals = rng.sample(range(length + 1), 2)
        return summed(totals, x), [row for row in rows if sum(row) in totals]
    rows = rng.sample(rows, min(len(rows), rng.randint(2, 5)))  # these leave the relaxation a gap
    return listed(x, {int("".join(map(str, row)), 3) for row in rows}), rows


def random_case(seed):
    rng = random.Random(seed)
    length, values = rng.choice([(3, 3), (4, 2), (5, 2), (4, 3)])
    scale = rng.choice([1, 1, 5, 0.37, 1e-6, 10**6])

    def table(choices):
        return np.array([rng.choices(choices, k=values) for _ in range(length)]) * scale

    calls, rows, costs = [], [], []
    while len(calls) < 3:
        call, own = random_call(rng, length, values)
        cost = table(rng.choice([[0], range(-3, 4), [0, 1, 2, 3] * 4 + [math.inf]]))
        copies = rng.choice([1, 1, 2, 3]) if len(own) < 8 else 1
        calls, rows, costs = calls + [call] * copies, rows + [own] * copies, costs + [cost] * copies
    planted = [rng.choice(own or [[0] * length]) for own in rows]
    wanted = np.eye(values, dtype=int)[np.array(planted)].sum(axis=0)
    for line in wanted:
        if rng.random() < 0.4:
            rng.shuffle(line)
    penalties = [0, math.inf, 7 * scale, table([0, 2, 9]), table([1, 4, 9, math.inf])]
    return calls, rows, wanted, rng.choice(penalties[1:]), rng.choice(penalties), costs


def parity_case(seed):
    """Even sums cannot meet an odd demand, but mixes of them can, so the search must branch."""
    rng = np.random.default_rng(seed)
    rows = [row for row in product(range(2), repeat=5) if sum(row) % 2 == 0]
    wanted = np.array([[2, 1], [1, 2], [2, 1], [1, 2], [2, 1]])
    costs = [rng.integers(0, 3, (5, 2)) for _ in range(2)]
    under = [math.inf, 20, 9][seed % 3]
    return [summed([0, 2, 4], [range(2)] * 5)] * 3, [rows] * 3, wanted, under, 1, [*costs, costs[0]]


def costs_of_all_plans(rows, wanted, under, over, costs):
    """One axis for each call."""
    total, counts = np.zeros(()), np.zeros(wanted.shape, np.int8)
    for own, cost in zip(rows, costs, strict=True):
        total = total[..., None] + [sum(cost[i][v] for i, v in enumerate(row)) for row in own]
        counts = counts[..., None, :, :] + np.eye(wanted.shape[1], dtype=np.int8)[np.array(own)]
    excess = counts - wanted
    prices = np.where(excess < 0, under, np.where(excess > 0, over, 0))
    return total + (prices * abs(excess)).sum(axis=(-1, -2))


def check_against_brute_force(seed, make=random_case):
    calls, rows, *problem = make(seed)
    seen = []
    alone = [
        any(max(cost[i][v] for i, v in enumerate(row)) < math.inf for row in own)
        for own, cost in zip(rows, problem[-1], strict=True)
    ]
    if not all(alone):
        with pytest.raises(treille.ArgumentError, match=rf"calls\[{alone.index(False)}\] has no"):
            treille.cover(calls, *problem)
        return "impossible"
    every = costs_of_all_plans(rows, *problem)
    plan = treille.cover(calls, *problem, seed=seed, progress=seen.append)
    least = every.min()
    if least == math.inf:
        assert plan is None and not seen, seed
        return "none"
    for one in [*seen, plan]:
        chosen = tuple(own.index(tuple(row)) for own, row in zip(rows, one.rows, strict=True))
        assert one.cost == pytest.approx(every[chosen], rel=1e-12, abs=1e-15), seed
        assert one.bound <= least + 1e-12 * abs(least) + 1e-15, seed
    assert plan.optimal and plan.bound == plan.cost, seed
    return "optimal"


def test_the_optimum_every_bound_and_none_agree_with_brute_force():
    verdicts = [check_against_brute_force(seed) for seed in range(300 if THOROUGH else 40)]
    assert {"optimal", "none", "impossible"} == set(verdicts)


def test_the_tree_alone_is_complete(monkeypatch):
    monkeypatch.setattr(search, "descend", lambda *_: 0)
    monkeypatch.setattr(search, "dive", lambda *_: iter(()))
    monkeypatch.setattr(search.Campaign, "_blend", lambda *_: iter([None]))
    monkeypatch.setattr(search.Neighbourhoods, "step", lambda *_: None)
    branchings, children = [], search.Tree._children
    monkeypatch.setattr(search.Tree, "_children", lambda *a: branchings.append(1) or children(*a))
    for seed in range(1000, 1600 if THOROUGH else 1020):
        check_against_brute_force(seed)
    for seed in range(30 if THOROUGH else 3):
        check_against_brute_force(seed, parity_case)
    assert len(branchings) > 10


def test_the_answer_is_right_even_if_every_linear_program_fails(monkeypatch):
    monkeypatch.setattr(master.Master, "_run", lambda _: False)
    calls = [listed([range(2)] * 2, {0, 4}), listed([range(2)] * 2, {1, 3})]
    assert treille.cover(calls, [[1, 1], [1, 1]]) is None
    assert treille.cover(calls, [[1, 1], [1, 1]], under=3).cost == 3


def test_equal_calls_share_a_graph_and_a_team():
    def team_sizes(calls, costs=None):
        teams = arguments.read(calls, np.zeros((4, 2)), 1, 1, costs).teams
        return [team.size for team in teams], len({team.rule for team in teams})

    calls = [short_runs([range(2)] * 4, most) for most in (1, 2, 1, 1)]
    assert team_sizes(calls) == ([3, 1], 2)
    assert team_sizes(calls, [None, None, None, np.ones((4, 2))]) == ([2, 1, 1], 2)
    x = treille.Model().vars([range(2)] * 4)
    with pytest.raises(treille.ArgumentError, match=r"calls\[0\] and calls\[1\] share a variable"):
        team_sizes([short_runs(x, 1), short_runs(x, 2)])


def hard_case(**options):
    """Sums of an even number cannot meet this odd demand, which no relaxation sees."""
    calls = [summed(range(0, 30, 2), [range(2)] * 21) for _ in range(8)]
    costs = np.random.default_rng(0).integers(0, 2, (8, 21, 2))
    return treille.cover(calls, [[5, 3]] * 21, costs=costs, **options)


@pytest.fixture
def ticking(monkeypatch):
    """A clock that advances by a millisecond at each look."""
    looks = iter(range(10**9))
    monkeypatch.setattr(effort.Effort, "now", staticmethod(lambda: next(looks) / 1000))


def test_the_time_limit_leaves_the_best_plan_and_progress_is_reported(ticking):
    seen = []
    plan = hard_case(under=50, time_limit=3.5, progress=seen.append)
    assert 3.5 <= plan.seconds < 3.51
    assert not plan.optimal and not plan.interrupted and plan.bound < plan.cost
    assert [one.cost for one in seen] == sorted((one.cost for one in seen), reverse=True)
    assert seen[-1].cost == plan.cost and type(plan.cost) is type(plan.bound) is int
    assert np.diff([one.seconds for one in [*seen, plan]]).max() < 1.1
    assert plan.counts == [[8 - sum(day), sum(day)] for day in zip(*plan.rows, strict=True)]


@pytest.mark.parametrize("seconds", [0, 1])
def test_no_plan_at_the_time_limit_is_an_error(ticking, seconds):
    with pytest.raises(treille.TimeLimitError, match="there may be one"):
        hard_case(time_limit=seconds)


def test_ctrl_c_leaves_the_best_plan_or_else_goes_through(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(master.Master, "_run", interrupt)
    seen = []
    plan = hard_case(under=50, progress=seen.append)
    assert plan.interrupted and not plan.optimal and plan.cost == seen[-1].cost
    with pytest.raises(KeyboardInterrupt):
        hard_case()


def test_a_seed_gives_one_plan():
    calls = [short_runs([range(3)] * 9, 2 + k % 2) for k in range(6)]
    plans = [treille.cover(calls, [[0, 2, 2]] * 9, over=1, seed=5) for _ in range(2)]
    assert plans[0] == plans[1] and plans[0].optimal


def test_no_calls_and_costs_by_value():
    assert treille.cover([], [[0, 2]], under=3).cost == 6
    assert treille.cover([], [[0, 2]]) is None
    plan = treille.cover([short_runs([range(2)] * 2, 1)], [[0, 0]] * 2, costs=[[{}, {1: -2.5}]])
    assert (plan.rows, plan.cost, plan.optimal) == ([[0, 1]], -2.5, True)


TWO, NAN = short_runs([range(2)] * 2, 1), math.nan


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"calls": TWO}, "calls: expected a list"),
        ({"calls": [TWO, short_runs]}, r"calls\[1\]: expected a call"),
        ({"calls": [TWO, short_runs([0] * 3, 1)]}, r"calls\[1\] has 3 positions, but calls\[0\]"),
        ({"calls": [treille.catalog["lex_lesseq"]([0, 1], [0, 1])]}, r"calls\[0\] has 2 sequences"),
        ({"calls": [TWO, short_runs([0, range(3)], 1)]}, r"none for x\[1\] .* calls\[1\]"),
        ({"calls": [TWO, short_runs([1, 1], 1)]}, r"calls\[1\] has no solution"),
        ({"wanted": [0, 1]}, r"wanted has the shape \(2,\)"),
        ({"wanted": [[0, 1], [0]]}, "wanted: expected numbers"),
        ({"wanted": [[0, 1], [0, "1"]]}, "wanted: expected numbers"),
        ({"wanted": [[0, 1], [NAN, 0]]}, r"wanted\[1\]\[0\] is nan"),
        ({"wanted": [[0, 0.5], [0, 0]]}, r"wanted\[0\]\[1\] is 0.5"),
        ({"under": NAN}, "under is nan"),
        ({"under": None}, "under: expected numbers"),
        ({"over": [[0, 0], [0, -1]]}, r"over\[1\]\[1\] is -1"),
        ({"over": [1, 2]}, r"over has the shape \(2,\)"),
        ({"costs": [np.zeros((2, 2))]}, "costs needs an array for each call"),
        ({"costs": [None, np.zeros((3, 2))]}, r"costs\[1\] has the shape \(3, 2\)"),
        ({"costs": [None, np.zeros((2, 3))]}, r"costs\[1\] has 3 columns"),
        ({"costs": [None, np.array([[0, 0], [NAN, 0]])]}, r"costs\[1\]\[1\]\[0\] is nan"),
        ({"under": 1e30}, "too large to add up"),
        ({"time_limit": -1}, "time_limit: "),
        ({"seed": "a"}, "seed: "),
        ({"workers": 0}, "workers: "),
        ({"progress": 3}, "progress: "),
    ],
)
def test_an_error_names_the_argument(change, message):
    with pytest.raises(treille.Error, match=message):
        treille.cover(**{"calls": [TWO, TWO], "wanted": [[0, 1]] * 2} | change)


def test_without_highspy_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(treille.Error, match=r'treille.cover needs .*highspy.*"\.\[cover\]"'):
        treille.cover([TWO], [[0, 1]] * 2)


def test_a_call_may_repeat_a_variable_and_combine_specs():
    calls = []
    for _ in range(2):
        a, b = treille.Model().vars([range(2)] * 2)
        calls.append(short_runs([a, b, a], 2) & ~listed([a, b, a], {0}))
    plan = treille.cover(calls, [[0, 1]] * 3, costs=[[[0, 1]] * 3, [[0, 5]] * 3])
    assert (plan.rows, plan.cost, plan.optimal) == ([[1, 0, 1], [0, 1, 0]], 7, True)


def test_pricing_that_is_cut_short_does_not_end_the_search_early(ticking, monkeypatch):
    cheapest, turns = rules.Rule.cheapest, iter(range(10**9))

    def every_fifth_in_vain(rule, *arguments):
        found = cheapest(rule, *arguments)
        return found if next(turns) % 5 else found._replace(values=None, optimal=False)

    monkeypatch.setattr(rules.Rule, "cheapest", every_fifth_in_vain)
    assert 0.5 <= hard_case(under=50, time_limit=0.5).seconds < 0.51


@pytest.fixture
def pricings(monkeypatch):
    """The tables under which rows were priced."""
    tables, cheapest = [], rules.Rule.cheapest
    monkeypatch.setattr(rules.Rule, "cheapest", lambda *a: tables.append(a[1]) or cheapest(*a))
    return tables


def test_a_huge_price_is_proved_like_a_modest_one(ticking):
    """Six rows give 18 of the 21 cells that are wanted."""
    costs = np.random.default_rng(3).integers(0, 10, (6, 7, 2))
    calls = [summed(3, [range(2)] * 7)] * 6
    plans = {u: treille.cover(calls, [[0, 3]] * 7, u, 0, costs, 5) for u in (100, 1e9, 1e13)}
    assert all(plan.optimal for plan in plans.values())
    assert len({plan.cost - 3 * int(under) for under, plan in plans.items()}) == 1


def test_a_hard_demand_is_searched_like_any_large_price(pricings):
    costs = np.random.default_rng(3).integers(0, 10, (8, 7, 2))
    calls = [summed(3, [range(2)] * 7)] * 8
    hard, large = (treille.cover(calls, [[0, 3]] * 7, u, 0, costs) for u in (math.inf, 1e7))
    assert hard == large and hard.optimal
    assert np.median([np.abs(table).max() for table in pricings]) < 100


def test_spare_rows_are_priced_once(pricings):
    call = treille.regex("(0 | 1 1 0 | 2 2 0 0)*")([range(3)] * 12)
    plan = treille.cover([call] * 5000, [[0, 2, 1]] * 12, under=100, over=[[0, 1, 1]] * 12)
    assert (plan.cost, plan.optimal) == (402, True) and len(pricings) < 5000
