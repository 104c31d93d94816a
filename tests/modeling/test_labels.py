"""A table's labels find their positions and values, or are refused."""

from datetime import date, timedelta

import pytest
import treille
from treille import ArgumentError
from treille.modeling.labels.calendar import Calendar

WEEK = "Mon|Tue|Wed|Thu|Fri|Sat|Sun"


def dates(first, count, form="%Y-%m-%d"):
    return "|".join(format(date.fromisoformat(first) + timedelta(k), form) for k in range(count))


MARCH = dates("2027-03-01", 14)  # from a Monday


def aligned(headings, labels):
    """Which label each position takes."""
    found = Calendar(headings.split("|")).align(labels.split("|"), "label {}".format, "t")
    return [k for _, k in sorted((p, k) for k, own in enumerate(found.positions) for p in own)]


def found(headings, *labels):
    return Calendar(headings.split("|")).find(labels, "label {}".format).positions


@pytest.mark.parametrize(
    ("headings", "labels", "order"),
    [
        ("Mon|Tue|Wed", "Wed|monday|TUES", [1, 2, 0]),
        ("Mon|Tue|Wed", "mer.|lun.|mar.", [1, 2, 0]),
        ("Mo|Di|Mi", WEEK, [0, 1, 2]),
        ("S|S|M|T", WEEK, [5, 6, 0, 1]),
        (MARCH, "M|T|W|T|F|S|S", [*range(7)] * 2),
        (MARCH, f"{WEEK}|{WEEK}", [*range(14)]),
        (MARCH, "weekend|Mon-Fri", [1, 1, 1, 1, 1, 0, 0] * 2),
        (f"{WEEK}|{WEEK}", MARCH, [*range(14)]),
        (dates("2027-03-02", 3), dates("2027-03-01", 5), [1, 2, 3]),
        (dates("2027-03-02", 3), "4 Mar|Mar 3, 2027|Tue 2nd March", [2, 1, 0]),
        (dates("2027-03-02", 3), "03/04/2027|03/03/2027|03/02/2027", [2, 1, 0]),
        (dates("2027-03-02", 3), "04/03/27|03/03/27|02/03/27", [2, 1, 0]),
        (dates("2027-03-02", 3), "04.03.|03.03.|02.03.", [2, 1, 0]),
        (dates("2027-03-02", 3, "%m/%d/%Y"), WEEK, [1, 2, 3]),
        (dates("2027-03-30", 3), "1|30|31", [1, 2, 0]),
        (dates("2027-03-30", 3), "1|2|3", [0, 1, 2]),
        (dates("2027-03-02", 3), "Day 3|Day 1|Day 2", [1, 2, 0]),
        (dates("2027-03-15", 2), "46462|46461", [1, 0]),
        ("March 2027 31|April 2027 1", "2027-04-01|2027-03-31", [1, 0]),
        ("Week 1 Sun|Week 2 Sun", "Week 2 Sun|Week 1 Sun", [1, 0]),
        ("Mon|Tue|Wed", "3|1|2", [1, 2, 0]),
        ("8:00|9:00", "9:00|8:00", [1, 0]),
        ("Mon am|Mon pm|Tue am", "Tue|Mon", [1, 1, 0]),
        ("||", "2|0|1", [1, 2, 0]),
        ("||", "2027-03-09|2027-03-01|2027-03-02", [1, 2, 0]),
        ("||", "Sun|Mon|Tue", [0, 1, 2]),
        ("A|B|C", "x|y|z", [0, 1, 2]),
    ],
)
def test_a_table_is_aligned(headings, labels, order):
    assert aligned(headings, labels) == order


@pytest.mark.parametrize(
    ("headings", "labels", "cause"),
    [
        ("Mon|Tue|Wed", "Mon|Tue|Thu", "nothing for Wed"),
        ("Mon|Tue|Wed", "Thu|Fri|Sat", "nothing for Mon and 2 other days"),
        ("Mon|Tue|Wed", "Mon|Tue|Extra", "label 2: 'Extra' is no day"),
        ("Mon|Tue|Wed", "Mon|Tue|Tue|Wed", "label 2: Tue is given twice"),
        ("2|3|4", "1|2|3", "nothing for 4"),
        (dates("2027-03-02", 3), dates("2027-03-01", 3), "nothing for 2027-03-04"),
        (dates("2027-03-02", 3), dates("2026-03-02", 3), "nothing for 2027-03-02"),
        (WEEK, dates("2027-03-02", 7), "does not come after"),
        ("|".join(map(str, range(1, 29))), dates("2027-02-08", 28), "does not come after"),
        (dates("2027-03-15", 31), "|".join(map(str, range(1, 32))), "day of the month or count"),
        ("|".join(map(str, range(1, 15))), WEEK, "To repeat a week"),
        ("||", "Fri|Mon|Sat", "order of the positions"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(headings, labels, cause):
    with pytest.raises(ArgumentError, match=cause):
        aligned(headings, labels)


@pytest.mark.parametrize(
    ("label", "positions"),
    [
        ("Mon", [0, 7]),
        ("Mon, 8 March, 2027", [7]),
        ("Week 2 Mon", [7]),
        ("Sat/Sun", [5, 6, 12, 13]),
        ("Sun-Mon", [0, 6, 7, 13]),
        ("Mon, Wed to Thu", [0, 2, 3, 7, 9, 10]),
        ("2027-02-27..2027-03-02", [0, 1]),
        ("3 to 5 March", [2, 3, 4]),
        ("3-Mar", [2]),
        ("2027-03-03; 2027-03-05", [2, 4]),
        ("every day", [*range(14)]),
        ("2027-04-01", []),
    ],
)
def test_a_label_stands_for_days(label, positions):
    assert found(MARCH, label) == [positions]


@pytest.mark.parametrize("label", ["", "?", "Mon total", "2027-02-30", "5 March to 3 March"])
def test_what_is_no_day_is_never_passed_over(label):
    with pytest.raises(ArgumentError, match="label 1: .* is no day"):
        found(MARCH, "Mon", label)


def test_a_day_is_not_guessed():
    with pytest.raises(ArgumentError, match="the day or the month may come first"):
        found(dates("2027-03-01", 40), "03/04/2027")
    with pytest.raises(ArgumentError, match="may count from 0 or 1"):
        found(WEEK, "2", "3")
    assert [found(WEEK, "2", end)[0] for end in "07"] + found(WEEK, "Day 2") == [[2], [1], [1]]
    with pytest.raises(ArgumentError, match="fits several days"):
        found(f"{WEEK}|{WEEK}", "2027-03-08")


REST = treille.parse("""
enum shift { off, day, night }
constraint rest(x: shift[]) {
  scan a, b in window(x, 2)
  on any if not (a == night and b == day)
}""")([range(3)] * 3)


@pytest.fixture
def pandas():
    return pytest.importorskip("pandas")


def test_a_data_frame_of_costs_is_read_by_its_labels(pandas):
    costs = pandas.DataFrame({"Night": [5, 5, -1], "day": [-2, 5, 5]})
    dated = costs.set_axis(pandas.date_range("2027-03-01", periods=3))
    numbered = costs.set_axis([2, 1], axis=1)
    rows = [row for _, row in costs.iterrows()]
    for table in (costs, costs.T, costs[::-1], dated[::-1], numbered, {"x": costs}, rows):
        best = REST.cheapest(table)
        assert (best["x"], best.cost, type(best.cost)) == ([1, 0, 2], -3, int)
    with pytest.raises(ArgumentError, match="'nihgt' is no value. Did you mean 'night'"):
        REST.cheapest(costs.rename(columns={"Night": "nihgt"}))
    with pytest.warns(UserWarning, match="taken in order"):
        assert REST.cheapest(pandas.DataFrame([[3, 1, 2]] * 3, columns=[*"ODN"])).cost == 3


def test_the_data_frames_of_cover_are_matched_with_each_other(pandas):
    wanted = pandas.DataFrame({"night": [0, 0, 2], "day": [1, 0, 0]}, ["Mon", "Tue", "Wed"])
    under = pandas.DataFrame({"day": [1, 1, 50], "night": [7, 1, 1]}, ["Wed", "Tue", "Mon"])
    costs = pandas.DataFrame({"off": [-1, 0, 0]}, ["Tue", "Wed", "Mon"])
    plan = treille.cover([REST], wanted, under, costs=[costs])
    assert (plan.rows, plan.cost) == ([[1, 0, 2]], 6)
