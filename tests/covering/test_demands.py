"""Every form of Demand against brute force: the plan, the bound, the gaps and the explanation."""

import math
import pickle
import random
from itertools import product

import pytest
import treille
from depth import THOROUGH
from treille import Demand
from treille.covering.solving import effort, search

LISTED = treille.parse("""
constraint listed(x: var[], codes: set) {
  scan a in x
  counter code = 0
  on any { code = 3 * code + a }
  accept if code in codes
}""")
WARD = treille.parse_all("""
enum shift { off, day, night }
constraint rested(x: shift[]) {
  scan before, a in window(x, 2)
  on any if not (before == night and a == day)
}
constraint few(x: shift[], most: int) {
  scan a in x
  counter worked = 0
  on any if a == off
  on any if worked < most { worked += 1 }
}""")
rested, few = WARD["rested"], WARD["few"]
DAYS = ["Fri", "Sat", "Sun"]


def some_of(rng, size):
    """Any way to write the items of one axis."""
    items = rng.sample(range(size), rng.randint(1, size))
    weights = {item: rng.choice([1, 1, 2, 3, 8, 0, -1]) for item in items}
    return rng.choice([None, items[0], items[0], items, set(items), weights])


def weight(items, item):
    if isinstance(items, dict):
        return items.get(item, 0)
    return items is None or item in ([items] if isinstance(items, int) else items)


def total(demand, plan):
    return sum(
        weight(demand.rows, r) * weight(demand.at, i) * weight(demand.values, value)
        for r, row in enumerate(plan)
        for i, value in enumerate(row)
    )


def price(demand, got):
    excess = got - demand.wanted
    return excess and abs(excess) * (demand.over if excess > 0 else demand.under)


class Case:
    def __init__(self, seed, hardness=1):
        rng = random.Random(seed)
        length, values = rng.choice([(2, 3), (3, 2), (3, 3)])
        self.calls, self.rows, self.free, self.costs = [], [], [], []
        scale = rng.choice([1, 1, 5, 0.37])
        while len(self.calls) < 3:
            self._add_rows(rng, length, values, scale)
        planted = [rng.choice(own) for own in self.rows]
        prices = [0, 0, 2 * scale, 7 * scale, 1e9] + [math.inf] * hardness
        self.demands = []
        for _ in range(rng.randint(1, 7)):
            axes = [some_of(rng, size) for size in (values, length, len(self.calls))]
            for _ in range(rng.choice([1, 1, 1, 2, 2, 6])):  # several on one total
                wanted = total(Demand(0, *axes), planted)
                wanted += rng.choice([0, 0, 0, 0, 1, 2, -(wanted > 0)])
                self.demands.append(Demand(wanted, *axes, *rng.choices(prices, k=2)))
            planted[:hardness] = map(rng.choice, self.rows[:hardness])

    def _add_rows(self, rng, length, values, scale):
        some = [0, 1, -2, 3] * 3 + [math.inf]
        cost = [[scale * rng.choice(some) for _ in range(values)] for _ in range(length)]
        every = list(product(range(values), repeat=length))
        free = [row for row in every if all(cost[i][v] < math.inf for i, v in enumerate(row))]
        rows = rng.sample(every, rng.randint(2, 5))
        call = LISTED([range(values)] * length, {int("".join(map(str, r)), 3) for r in rows})
        for _ in range(rng.choice([1, 1, 2]) * bool(own := sorted(set(rows) & set(free)))):
            self.calls.append(call)
            self.rows.append(own)
            self.free.append(free)
            self.costs.append(cost)

    def cost(self, plan):
        own = sum(self.costs[r][i][v] for r, row in enumerate(plan) for i, v in enumerate(row))
        return own + sum(price(demand, total(demand, plan)) for demand in self.demands)

    def can_hold(self, demands, ruled):
        """By the totals that the rows can reach, one row after the other."""
        reached = {(0,) * len(demands)}
        for r, (own, free) in enumerate(zip(self.rows, self.free, strict=True)):
            alone = ([()] * r + [row] for row in (own if r in ruled else free))
            adds = {tuple(total(demand, plan) for demand in demands) for plan in alone}
            reached = {tuple(map(sum, zip(a, b, strict=True))) for a in reached for b in adds}
        return any(sum(map(price, demands, got)) < math.inf for got in reached)


def check_plan(seed):
    case, seen = Case(seed), []
    least = min(map(case.cost, product(*case.rows)))
    plan = treille.cover(case.calls, case.demands, costs=case.costs, progress=seen.append)
    if least == math.inf:
        assert plan is None and not seen, seed
        return False
    for one in [*seen, plan]:
        assert all(tuple(row) in own for row, own in zip(one.rows, case.rows, strict=True)), seed
        assert one.cost == pytest.approx(case.cost(one.rows), rel=1e-12, abs=1e-12), seed
        slack = 0 if type(one.cost) is int else 1e-9 * abs(least) + 1e-6
        assert one.bound <= least + slack, seed
        assert one.totals == [total(demand, one.rows) for demand in case.demands], seed
        every = enumerate(zip(case.demands, one.totals, strict=True))
        gaps = [(k, demand, got, price(demand, got)) for k, (demand, got) in every]
        assert [(g.index, g.demand, g.got, g.cost) for g in one.gaps] == [g for g in gaps if g[3]]
    assert plan.optimal and plan.bound == plan.cost, seed
    return True


def test_the_plan_the_bound_and_the_gaps_agree_with_brute_force():
    assert set(map(check_plan, range(3000 if THOROUGH else 40))) == {True, False}


def test_the_tree_alone_is_complete(monkeypatch):
    monkeypatch.setattr(search, "descend", lambda *_: 0)
    monkeypatch.setattr(search, "dive", lambda *_: iter(()))
    monkeypatch.setattr(search.Campaign, "_blend", lambda *_: iter([None]))
    monkeypatch.setattr(search.Neighbourhoods, "step", lambda *_: None)
    assert set(map(check_plan, range(5000, 8000 if THOROUGH else 5040))) == {True, False}


def test_a_conflict_cannot_hold_and_no_part_of_it_can_be_spared():
    sizes = set()
    for seed in range(2000 if THOROUGH else 50):
        case = Case(seed, hardness=3)
        found = treille.explain_cover(case.calls, case.demands, costs=case.costs)
        assert (found is None) == case.can_hold(case.demands, range(9)), seed
        if found:
            demands, rows = found.demands, set(found.rows)
            assert found.minimal and demands == [case.demands[k] for k in found.indices]
            assert not case.can_hold(demands, rows), seed
            assert all(case.can_hold([d for d in demands if d is not e], rows) for e in demands)
            assert all(case.can_hold(demands, rows - {row}) for row in rows), seed
            sizes.add((min(2, len(demands)), bool(rows)))
    assert sizes == set(product([1, 2], [False, True]))


def ward():
    return {"Ada": rested([range(3)] * 3), "Bo": rested([range(3)] * 3), "Cy": rested(["off"] * 3)}


def test_gaps_speak_in_the_users_names():
    demands = [
        Demand(3, "night", "Sat", under=30),
        Demand(3, {"day": 8, "night": 10}, rows=["Ada", "Bo"], under=0, over=1, name="hours"),
    ]
    plan = treille.cover(ward(), demands, costs={"Bo": [{}, {"night": 99}, {}]}, positions=DAYS)
    assert plan.rows == [[0, 2, 0], [0, 0, 0], [0, 0, 0]]
    assert list(map(str, plan.gaps)) == [
        "night on Sat: 1 for 3 wanted, costs 60",
        "hours: 10 for 3 wanted, costs 7",
    ]
    again = pickle.loads(pickle.dumps(plan))
    assert again == plan and list(map(str, again.gaps)) == list(map(str, plan.gaps))


def test_a_table_is_one_demand_a_cell():
    plan = treille.cover(ward(), [[0, 0, 2], [0, 1, 0], [0, 0, 0]], under=4)
    (gap,) = plan.gaps
    assert (gap.cost, gap.demand.under, gap.demand.over) == (4, 4, 0)
    assert gap.got == total(gap.demand, plan.rows) == gap.demand.wanted - 1
    assert plan.totals == [count for day in plan.counts for count in day]


def test_a_conflict_names_the_days_the_shifts_and_the_people():
    assert str(
        treille.explain_cover(ward(), [[0, 0, 2], [0, 1, 0], [0, 1, 0]], positions=DAYS)
    ) == (
        "There is no plan, as these cannot all be met under the rules of Ada and Bo:\n"
        "  night on Fri: at least 2, and only Ada and Bo can count towards it\n"
        "  day on Sat: at least 1, and only Ada and Bo can count towards it"
    )
    found = treille.explain_cover(ward() | {"Di": rested(["night", "day", "off"])}, [])
    assert (found.demands, found.rows) == ([], [3]) and "rules of Di cannot hold" in str(found)


def test_a_conflict_outlasts_the_time_limit_but_is_not_called_minimal(monkeypatch):
    wanted, now, verdicts = [[0, 0, 2], [0, 1, 0], [0, 1, 0]], [0], []
    monkeypatch.setattr(effort.Effort, "now", staticmethod(lambda: now[0]))
    run = search.Campaign.run

    def run_and_use_up_the_time(campaign, work):
        run(campaign, work)
        verdicts.append(campaign.best.proved)
        now[0] = 100

    monkeypatch.setattr(search.Campaign, "run", run_and_use_up_the_time)
    found = treille.explain_cover(ward(), wanted)
    assert verdicts == [True] and not found.minimal and found.rows == [0, 1, 2]
    with pytest.raises(treille.TimeLimitError, match="explain_cover reached"):
        treille.explain_cover(ward(), wanted, time_limit=0)


@pytest.mark.parametrize("whole", [True, False])
def test_several_rules_on_one_row_and_on_its_slices(whole):
    def row():
        x = treille.Model().vars([range(3)] * 4)
        halves = few(x[2:], 1) & few(x[:2], 1)
        return halves & rested(x) if whole else halves

    demands = [Demand(2, "night", 1, under=10), Demand(2, "day", [0, 2], under=3)]
    wishes = [[0, 0, 0]] * 3 + [[0, 0, -1]]
    plan = treille.cover([row(), row()], demands, costs=[wishes, {"x": wishes}])
    assert (plan.rows, plan.cost) == (([[0, 2, 0, 2]] * 2, 4) if whole else ([[0, 2, 1, 0]] * 2, 0))
    with pytest.raises(treille.ArgumentError, match="the same variables"):
        treille.cover([rested([range(3)] * 4) & few([range(3)] * 4, 1)], demands)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rows": ["Ade"]}, "there is no row 'Ade'. Did you mean 'Ada'"),
        ({"rows": 3}, "there is no row 3. They go from 0 to 2"),
        ({"rows": [True, False, True]}, "True is no row"),
        ({"at": -1}, "there is no position -1"),
        ({"at": "Monday"}, "there is no position 'Monday'. The positions are: Fri, Sat, Sun"),
        ({"at": [1.5]}, "there is no position 1.5"),
        ({"at": {0: 1, "Fri": 2}}, "two weights for Fri"),
        ({"values": "late"}, "late"),
        ({"values": [3]}, "there is no value 3"),
        ({"values": {"day": 7.5}}, "the weight of day is 7.5, and must be a whole number"),
        ({"values": {"day": "8"}}, "the weight of day is '8'"),
        ({"values": {"day": 10**400}}, "too large"),
        ({"wanted": 1.5}, "wanted is 1.5"),
        ({"wanted": -1}, "wanted is -1"),
        ({"wanted": None}, "wanted is None"),
        ({"under": -1}, "under is -1"),
        ({"over": math.nan}, "over is nan"),
        ({"over": "1"}, "over is '1'"),
    ],
)
@pytest.mark.parametrize("function", [treille.cover, treille.explain_cover])
def test_an_error_names_the_demand(function, change, message):
    bad = Demand(**{"wanted": 1, "values": "day", "name": "lunch"} | change)
    with pytest.raises(treille.ArgumentError, match=rf"wanted\[1\] \('lunch'\): .*{message}"):
        function(ward(), [Demand(1, "day"), bad], positions=DAYS)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"wanted": [Demand(1, "day"), 3]}, r"wanted\[1\]: expected a Demand"),
        ({"under": 5}, "Give each Demand its own"),
        ({"positions": ["Mon", "Tue"]}, "positions has 2 names, but the rows have 3"),
        ({"positions": ["Mon", "Tue", "Mon"]}, "the name 'Mon' twice"),
        ({"costs": {"Eve": None}}, "there is no row 'Eve'"),
        ({"costs": {"Bo": [[0]]}}, r"costs\['Bo'\] has 1 row"),
        ({"calls": {"Di": rested(["night", "day"])}}, r"calls\['Di'\] has no solution"),
    ],
)
def test_an_error_names_the_argument(change, message):
    with pytest.raises(treille.ArgumentError, match=message):
        treille.cover(**{"calls": ward(), "wanted": [Demand(1, "day")]} | change)


SOFT = treille.parse_all("""
constraint changes(count: var, x: var[]) {
  scan a, b in window(x, 2)
  counter seen = 0
  on any if a != b { seen += 2 }
  on any
  return count = seen
}
constraint highest(count: var, x: var[]) {
  scan a in x
  counter top = 0
  on any { top = max(top, a) }
  return count = top
}""")
RESULTS = {"changes": lambda x: 2 * sum(map(int.__ne__, x, x[1:])), "highest": max}


@pytest.mark.parametrize("seed", range(400 if THOROUGH else 16))
def test_a_price_on_a_result_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    every, calls, costs, own = list(product(range(3), repeat=3)), [], [], []
    for name in rng.choices(list(SOFT), k=2):
        rate, domain = rng.choice([None, 0, 3, 3, -2, 0.25]), rng.choice([None, None, range(3)])
        wishes = [[rng.randint(0, 3) for _ in range(3)] for _ in range(3)]
        calls.append(SOFT[name](domain, [range(3)] * 3))
        costs.append({"x": wishes} | ({} if rate is None else {"count": rate}))
        results = {row: RESULTS[name](row) for row in every}
        own.append({
            row: (rate or 0) * result + sum(map(list.__getitem__, wishes, row))
            for row, result in results.items()
            if not domain or result in domain
        })  # fmt: skip
    prices = [0, 4, math.inf]
    demands = [
        Demand(
            rng.randint(1, 2), rng.randrange(3), some_of(rng, 3), None, *rng.choices(prices, k=2)
        )
        for _ in range(3)
    ]

    def cost(rows):
        return sum(map(dict.get, own, rows)) + sum(price(d, total(d, rows)) for d in demands)

    least, plan = min(map(cost, product(*own))), treille.cover(calls, demands, costs=costs)
    assert (treille.explain_cover(calls, demands, costs=costs) is None) == (least < math.inf)
    if least < math.inf:
        assert plan.cost == plan.bound == least == cost(list(map(tuple, plan.rows)))
    else:
        assert plan is None


def test_a_series_is_not_guessed_at():
    days = pytest.importorskip("pandas").Series([1, 2])
    with pytest.raises(treille.ArgumentError, match=r"wanted\[0\]: a Series may list positions"):
        treille.cover(ward(), [Demand(1, "day", days)])
