"""The roster rules, and the questions about rosters that a transition table cannot answer."""

from pathlib import Path

import pytest
import treille
from treille import catalog
from treille.modeling.makers.load import load_all

OFF, DAY, NIGHT = SHIFTS = range(3)

# The number of rosters of 7 and of 10 days, in the order of the rules.
COUNTS = {
    "short_work_runs": (1707, 38313),
    "work_blocks": (609, 9445),
    "open_work_blocks": (1033, 16685),
    "long_rests": (911, 14601),
    "no_day_after_night": (987, 17711),
    "rest_after_nights": (522, 6396),
    "one_shift_per_run": (577, 8119),
    "rest_after_long_runs": (1755, 36745),
    "few_nights_close_together": (1464, 31104),
    "weekly_rest": (963, 17145),
    "fair_weekends": (1215, 6561),
    "workload": (875, 10962),
    "cyclic_roster": (232, 2671),
    "continued_roster": (496, 8503),
    "ward_rules": (106, 842),
}

SPECS = """
constraint priced(total: var, x: var[], prices: int[]) {
  scan a in x
  counter paid = 0
  on any { paid += prices[a] }
  return total = paid
}

constraint long_nights(penalty: var, x: var[]) {
  scan a in x
  counter run = 0
  counter extra = 0
  on 2 if run < 2 { run += 1 }
  on 2 { extra += 1 }
  on any { run = 0 }
  return penalty = extra
}

constraint summits(count: var, x: var[]) {
  scan a, b, c in window(x, 3)
  counter found = 0
  on any { found += a < b > c }
  return count = found
}
"""


@pytest.fixture(scope="module")
def rules():
    return load_all(Path(__file__).parents[2] / "examples" / "roster_rules.aut")


@pytest.fixture
def rule_5(rules):
    return rules["no_day_after_night"]


@pytest.fixture
def costed(rule_5):
    """A model's days and total, and the call that prices them under rule 5."""

    def build(days, total, prices=(0, 2, 5)):
        model = treille.Model()
        x, total = model.vars(days), model.var(total) if total else None
        return model, x, total, rule_5(x) & treille.parse(SPECS, "priced")(total, x, prices)

    return build


def sets(domains):
    return [set(domain) for domain in domains]


def test_every_rule_is_counted(rules):
    assert list(rules) == list(COUNTS)


@pytest.mark.parametrize("name", COUNTS)
def test_rule(name, rules):
    rule = rules[name]
    assert tuple(rule([SHIFTS] * days).count() for days in (7, 10)) == COUNTS[name]
    for example in rule.definition.examples:
        assert rule(**example.arguments).check() == example.holds, example


def test_repeated_variable():
    x, y = treille.Model().vars([SHIFTS] * 2)
    call = catalog["exactly"](1, [x, y, x], NIGHT)
    assert sets(call.propagate()[x, y]) == [{0, 1}, {2}]
    assert call.count() == 2


def test_negation(rule_5):
    call = ~rule_5([{0, 1, 2}, {0, 1}, {0, 2}])
    assert sets(call.propagate()["x"]) == [{2}, {1}, {0, 2}]
    assert call.count() == 2


@pytest.mark.parametrize(
    ("days", "verdicts"),
    [([{1, 2}, {1, 2}, {0, 1}], {0: 4, 1: 4}), ([{0, 1}, {0, 1}, {0, 1, 2}], {1: 12})],
    ids=["open", "entailed"],
)
def test_reified(days, verdicts, rule_5):
    call = rule_5(days).reified({0, 1})
    result = call.propagate()
    assert sets(result["x"]) == days
    assert set(result["holds"]) == set(verdicts)
    assert call.shares()["holds"] == verdicts


@pytest.mark.parametrize(
    ("first", "total", "prices", "days", "totals", "solutions"),
    [
        (SHIFTS, {9}, (0, 2, 5), [{1}, {1}, {2}], {9}, 1),
        (SHIFTS, {8}, (0, 2, 5), [set()] * 3, set(), 0),
        (SHIFTS, {1, 4, 11, 14}, (0, 2, 5), [{0, 1}] * 3, {4}, 3),
        (NIGHT, None, (0, 2, 5), [{2}, {0, 2}, {0, 1, 2}], {5, 7, 10, 15}, 5),
        (SHIFTS, None, (0, 0, 0), [{0, 1, 2}] * 3, {0}, 21),
    ],
    ids=["fixed", "fixed-gap", "holes", "first-day-fixed", "all-zero"],
)
def test_cost(first, total, prices, days, totals, solutions, costed):
    _, x, _, call = costed([first, SHIFTS, SHIFTS], total, prices)
    result = call.propagate()
    assert sets(result[x]) == days
    assert set(result["total"]) == totals
    assert call.count() == solutions


def test_cost_with_two_counters(costed):
    model, x, total, call = costed([SHIFTS] * 5, range(26))
    call &= catalog["atmost"](2, x, NIGHT) & catalog["atleast"](2, x, OFF)
    shares = call.shares()["total"]
    assert max(shares.items()) == (12, 18)
    model.add(call)
    assert model.maximize(total)[total] == 12


def test_soft_run_length():
    call = treille.parse(SPECS, "long_nights")(x=[SHIFTS] * 5)
    assert call.shares()["penalty"] == {0: 222, 1: 16, 2: 4, 3: 1}


def test_neighbour_comparison():
    call = treille.parse(SPECS, "summits")(2, [SHIFTS] * 5)
    assert sets(call.propagate()["x"]) == [{0, 1}, {1, 2}, {0, 1}, {1, 2}, {0, 1}]
    assert call.count() == 13
