"""How the page is laid out, at the width of a desktop and of a phone."""

import datetime
import re
from functools import cache
from pathlib import Path

import browser
import pytest
import running
import treille
from page_reading import MONTH, ROOT, WEEKDAYS, choose, read, texts
from selenium.webdriver import Keys

SUPPORT = ROOT / "tests" / "support"
MEASURE = (SUPPORT / "page_measures.js").read_text(encoding="utf-8").rstrip().removesuffix(";")
LINES = """() => Object.values(Object.groupBy(document.querySelectorAll(".variable"),
  (column) => `at ${column.offsetTop}`)).map((line) => line.length)"""
IN_PANEL = """(selector) => [...document.querySelectorAll(selector)].map((element) => {
  const [a, b] = [element, element.closest("#automaton")].map((e) => e.getBoundingClientRect());
  return a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
})"""
DAYS = [f"{datetime.date(2027, 3, day):%a %Y-%m-%d}" for day in range(1, 15)]


@cache
def month():
    return treille.load(MONTH)(range(7), [range(3)] * 28).graph().page(headings=WEEKDAYS).html


@cache
def contract():
    employee = treille.load(SUPPORT / "contract.aut", "employee")
    call = employee(
        [range(3)] * 14, [0, 480, 480], [[], [], [1]], [14, 14, 4], 3360, 4320, 2, 5, 2, 1, {3}
    )
    return call.graph().page().html


@pytest.fixture
def row(tmp_path):
    sheet = Path(tmp_path, "ward.csv")
    sheet.write_text(f"Name,{','.join(DAYS)}\nAda{',' * 14}\nZoë,day{',' * 13}\n", encoding="utf-8")
    return running.treille(f"render '{MONTH}' --data '{sheet}' --row Zoë --format html").out


def resized(tab, width):
    tab.resize(width, 800)
    tab.wait(f"innerWidth === {width}")
    tab.painted()


def assert_legible(tab):
    """In the light colours on a desktop, and in the dark ones on a phone."""
    for width, is_dark in ((browser.DESKTOP[0], False), (browser.PHONE[0], True)):
        resized(tab, width)
        found = tab.evaluate(MEASURE, is_dark)
        assert (found["faint"], found["clipped"]) == ([], []), width


def on_canvas(tab):
    found = tab.evaluate(MEASURE, False, True)
    assert (found["faint"], found["clipped"]) == ([], [])
    return found["written"]


def test_every_state_of_the_page_is_legible(tab, show):
    show(month(), "#x.0=off")
    assert_legible(tab)  # with a notice
    choose(tab, "x[2] = night")
    choose(tab, "x[9] = night", "banned")
    tab.evaluate("() => document.querySelector('#solve').click()")
    assert_legible(tab)
    choose(tab, "x[3] = night", "banned")
    choose(tab, "x[3] = off", "banned")
    tab.evaluate("() => ['#teach', '#next'].forEach((id) => document.querySelector(id).click())")
    assert read(tab)["count"] == 0
    assert_legible(tab)

    tab.evaluate(
        "(css) => { document.querySelector('#next').style = css; }", "color: #59c; width: 9px"
    )
    found = tab.evaluate(MEASURE, False)
    assert found["faint"] == found["clipped"] == ["Next"]  # so the measures can fail


def test_a_line_holds_whole_weeks(tab, show, undrawn):
    show(month())
    for width, lines in ((1280, [28]), (800, [14, 14]), (412, [7] * 4), (320, [7] * 4)):
        resized(tab, width)
        assert tab.evaluate(LINES) == lines
    hours = treille.regex(".*")([range(2)] * 48)
    show(hours, headings=range(24))
    assert tab.evaluate(LINES) == [6] * 8


def test_the_arrow_keys_go_all_over_the_grid(tab, show):
    show(month())
    resized(tab, 412)
    tab.find("#solve").send_keys(Keys.TAB)
    for keys, label in [
        ("", "nights = 0"),
        (Keys.RIGHT * 2, "nights = 2"),
        (Keys.DOWN, "x[2] = off"),
        (Keys.DOWN * 2 + Keys.LEFT, "x[1] = night"),
        (Keys.DOWN, "x[8] = off"),
        (Keys.PAGE_DOWN + Keys.UP, "x[8] = night"),
        (Keys.END + Keys.RIGHT + Keys.DOWN, "x[27] = night"),
        (Keys.HOME + Keys.UP + Keys.ENTER, "x[0] = day"),
    ]:
        tab.press(keys)
        assert tab.evaluate("() => document.activeElement.ariaLabel") == label
    assert read(tab)["choices"] == {"x[0] = day": "fixed"}


def test_values_keep_their_rows_under_headings_of_any_length(tab, show, undrawn):
    show(treille.regex(".*")([0, range(3), 2]), headings=["Mon", "a heading of many more words"])
    assert texts(tab, ".position") == ["Mon\n0", "a heading of many more words\n1", "Mon\n2"]
    for value, columns in ((0, (0, 1)), (2, (1, 2))):
        assert len({tab.find(f"x[{k}] = {value}").rect["y"] for k in columns}) == 1


def test_a_years_axis_says_where_you_are_and_fit_fits(tab, show, undrawn):
    def positions():
        return [int(text[2:-1]) for text in on_canvas(tab) if re.fullmatch(r"x\[\d+\]", text)]

    show(treille.load(MONTH)(0, [range(2)] * 364), headings=WEEKDAYS)
    tab.point("x[200] = day")
    assert {"Fri", "x[200]"} <= set(on_canvas(tab))
    assert read(tab)["remark"].startswith("x[200] (Fri) = day is in")
    tab.click("#fit")
    first, *_, last = positions()
    assert (first, last) == (0, 336)
    resized(tab, browser.PHONE[0])
    first, *_, last = positions()
    assert first == 0 and last >= 280


def test_a_contracts_automaton_opens_in_view(tab, show):
    resized(tab, 1280)
    show(contract())
    assert tab.evaluate(IN_PANEL, "#automaton .node") == [True] * 3
    assert set(tab.evaluate(IN_PANEL, "#automaton text")) == {True}
    assert_legible(tab)
    assert tab.evaluate(IN_PANEL, "#automaton .node")[0]
    tab.find("canvas").send_keys(Keys.END, Keys.DOWN * 3)
    assert tab.evaluate(IN_PANEL, "#automaton .active") == [True]


def test_a_sheets_row_has_its_person_and_its_dates(tab, show, row):
    resized(tab, 1280)
    show(row)
    assert tab.driver.title == tab.text("h1") == "Zoë"
    assert texts(tab, ".position") == [f"{day}\n{k}" for k, day in enumerate(DAYS)]
    assert DAYS[0] in on_canvas(tab)
    choose(tab, "x[2] = night")
    choose(tab, "x[3] = day")
    assert read(tab)["remark"] == (
        f"x[3] ({DAYS[3]}) = day is removed by your choice x[2] ({DAYS[2]}) = night."
    )
    assert_legible(tab)
    assert tab.evaluate(LINES) == [7, 7]
