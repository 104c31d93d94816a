"""What the usual ways to write a rule become: the form that a person would write as a spec."""

from collections import Counter

import pytest
import python_checkers as checkers
import treille


@pytest.mark.parametrize(
    ("checker", "constants"),
    [
        (checkers.count_of_each, {"k": 3}),
        (checkers.between_quotas, {"least": [0, 0, 0]}),
        (checkers.quotas_by_items, {}),
    ],
)
def test_quotas_are_one_array_and_exact_over_a_year(checker, constants):
    rule = treille.derive(checker)
    assert rule.source.count("counter ") == 1
    result = rule([2] * 40 + [range(3)] * 324, most=[150, 200, 40], **constants).propagate()
    assert result.exact and result["x"][40:] == [{0, 1}] * 324


def test_a_loop_over_weeks_reads_a_window():
    @treille.derive
    def free_weekends(x):
        return all(x[7 * w + 5] + x[7 * w + 6] == 0 for w in range(len(x) // 7))

    result = free_weekends([range(3)] * 363).propagate()
    assert result.path == "state sets"
    rests = [day for day, shifts in enumerate(result["x"]) if shifts == {0}]
    assert rests == [day for day in range(357) if day % 7 >= 5]


def test_an_order_of_keys_that_matters_is_refused():
    def any_at_quota(x, most):
        return any(times == most[shift] for shift, times in Counter(x).items())

    with pytest.raises(treille.SpecError, match="depends on the order"):
        treille.derive(any_at_quota)


def test_the_papers_checker_is_the_catalogues_inflexion():
    rule, domains = (
        treille.derive(checkers.inflexion, ["ninf", "x"]),
        [{1, 2}, 2, {1, 3}, {2, 5}] * 50,
    )
    ours, theirs = (
        one(range(140, 150), domains).propagate() for one in (rule, treille.catalog["inflexion"])
    )
    assert ours.path == theirs.path and ours["x"] == theirs["x"] and ours["ninf"] == theirs["count"]


@pytest.mark.parametrize(
    ("checker", "constants", "last"),
    [
        (checkers.runs_backwards, [3], {0}),
        (checkers.both_ways, [3], {0}),
        (checkers.running_window, [4, 4], {0, 1}),
        (checkers.running_in_one_loop, [4, 4], {0, 1}),
    ],
)
def test_reversed_and_running_windows_are_exact_over_a_year(checker, constants, last):
    result = treille.derive(checker)([range(3)] * 360 + [1, 1, 1, range(3)], *constants).propagate()
    assert result.exact and result["x"][-1] == last


def test_a_long_sequence_is_checked_from_its_end():
    rule = treille.derive(lambda x: checkers.by_table(x[::-1]) and checkers.increasing(x[::-1]))
    assert "backward(x, 2)" in rule.source
    assert rule.check([1] * 3000 + [0] * 3000) and not rule.check([0] * 3000 + [1] * 3000)
    assert not rule.check([1] * 6000 + [2])


def test_a_nurses_soft_rules_are_exact_over_four_weeks():
    rule, history = treille.derive(checkers.soft_rules), (2, 1, 4, 0, 0)
    result = rule([range(4)] * 28, *history, range(1)).propagate()
    assert result.exact and result["x"][0] == {2} and result["x"][1] == {0}
