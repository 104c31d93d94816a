"""The page's answers in a real browser, against treille's own."""

import random
from pathlib import Path

import pytest
import running
import treille
from harness import random_case
from page_reading import (
    MONTH,
    assert_agrees,
    choices_in,
    choose,
    narrowed,
    read,
    shares_by_label,
    texts,
)
from selenium.webdriver import Keys


def assert_blames_just_enough(tab, call, choices, label):
    choose(tab, label)
    blamed = choices_in(read(tab)["remark"].partition(" is ")[2])
    assert blamed.items() <= choices.items()
    assert label not in shares_by_label(narrowed(call, blamed))
    for spared in blamed:
        others = {other: kind for other, kind in blamed.items() if other != spared}
        assert label in shares_by_label(narrowed(call, others))


def click_at_random(tab, call, rng, clicks):
    choices, seen = {}, read(tab)
    assert_agrees(seen, call, choices)
    for _ in range(clicks):
        kept = [label for label, state in seen["states"].items() if state == "kept"]
        undecided = [label for label in kept if seen["shares"][label] != "100%"]
        if choices and (not kept or rng.random() < 0.2):
            del choices[label := rng.choice(list(choices))]
        elif kept:
            choices[label := rng.choice(undecided or kept)] = rng.choice(["fixed", "banned"])
        else:
            break
        choose(tab, label, choices.get(label))
        seen = read(tab)
        assert_agrees(seen, call, choices)
    removed = [label for label, state in seen["states"].items() if state == "removed"]
    for label in rng.sample(removed, min(3, len(removed))):
        assert_blames_just_enough(tab, call, choices, label)
    return seen


@pytest.mark.parametrize("feature", ["nondeterministic", "zip", "constants", "array", "enum"])
def test_random_specs_follow_random_clicks(tab, show, undrawn, feature, tmp_path, monkeypatch):
    rng = random.Random(feature)
    case = next(c for c in iter(lambda: random_case(rng, feature), 0) if len(c.solutions()) > 9)
    show(case.call())
    seen = click_at_random(tab, case.call(), rng, 5)
    monkeypatch.chdir(tmp_path)
    line, spec = seen["command"].removesuffix("END\n").split(" <<'END'\n")
    Path("spec.aut").write_text(spec)
    counted = running.treille(line.replace("treille propagate /dev/stdin", "count --json spec.aut"))
    assert counted.json["count"] == seen["count"]


def other_calls():
    inflexion, among = treille.catalog["inflexion"], treille.catalog["among"]
    small = inflexion(1, [range(3)] * 4)
    return {
        "compressed": treille.load(MONTH)(range(12, 18), [range(3)] * 60),
        "classes of values": among(x=[range(7)] * 5, values={1, 2, 5}),
        "soft": small.soft(range(2), values=range(3)),
        "reified": small.reified(),
        "no solution": inflexion(5, [range(3)] * 3),
        "no variable": treille.regex("1*")([]),
    }


@pytest.mark.parametrize("name", other_calls())
def test_other_calls_follow_random_clicks(tab, show, undrawn, name):
    call = other_calls()[name]
    show(call)
    click_at_random(tab, call, random.Random(name), 8)


def test_counts_and_shares_outgrow_a_double(tab, show, undrawn):
    """The solutions that start with 0 are one in 2 ** 1200, until a click leaves only them."""
    spec = """constraint wide(x: var[]) { scan a in x; start s; accept few, many
        s -> few on 0; s -> many on 1; few -> few on 0; many -> many on any }"""
    call = treille.parse(spec)([range(2)] + [range(2**60)] * 20)
    show(call)
    assert read(tab)["count"] == call.count() == 2**1200 + 1
    assert read(tab)["shares"]["x[0] = 0"] == "<1%"
    choose(tab, "x[0] = 0")
    assert (read(tab)["count"], read(tab)["shares"]["x[20] = 0"]) == (1, "100%")


def test_the_controls_by_mouse_and_keyboard(tab, show):
    call = treille.load(MONTH)(range(3), [range(3)] * 7)
    show(call)
    tab.click("x[2] = night")
    tab.press(Keys.RIGHT, "b")
    assert_agrees(read(tab), call, {"x[2] = night": "fixed", "x[3] = night": "banned"})
    tab.press("z", holding=Keys.CONTROL)
    assert_agrees(read(tab), call, {"x[2] = night": "fixed"})

    tab.find("canvas").send_keys(Keys.HOME)
    assert "state rested, run = 0, night_shifts = 0" in read(tab)["remark"]
    assert tab.text("#automaton .active").strip() == "rested"
    tab.click("#reset")
    assert_agrees(read(tab), call, {})


def test_a_conflict_is_minimal_and_can_be_taken_back(tab, show, undrawn):
    call, rng = treille.load(MONTH)(range(2, 5), [range(3)] * 10), random.Random(0)
    show(call)
    sizes = set()
    for _ in range(3):
        while (seen := read(tab))["count"]:
            kept = [label for label, state in seen["states"].items() if state == "kept"]
            forced = [label for label in kept if seen["shares"][label] == "100%"]
            if forced and len(seen["choices"]) > 3:
                choose(tab, rng.choice(forced), "banned")
            else:
                choose(tab, rng.choice(kept), rng.choice(["fixed", "banned"]))
        conflict = choices_in(", ".join(texts(tab, "#conflict button")))
        assert conflict.items() <= seen["choices"].items()
        assert narrowed(call, conflict).count() == 0
        for spared in conflict:
            assert narrowed(call, {c: kind for c, kind in conflict.items() if c != spared}).count()
        assert len(texts(tab, ".blamed")) == len(conflict)
        sizes.add((len(conflict), len(seen["choices"])))

        tab.evaluate("() => document.querySelector('#conflict button').click()")
        del seen["choices"][next(iter(conflict))]
        assert_agrees(read(tab), call, seen["choices"])
        tab.evaluate("() => document.querySelector('#reset').click()")
        assert not tab.find("#conflict").is_displayed()
    assert any(2 < blamed < made for blamed, made in sizes)


def test_a_call_without_a_solution_says_why(tab, show, undrawn):
    show(treille.load(MONTH)(range(9), ["night", "day", range(3)]), headings=["Mon", "Tue", "Wed"])
    choose(tab, "x[2] = off")
    reason = tab.find("#conflict").text
    assert "x[0] (Mon) = night" in reason and "x[1] (Tue) = day" in reason and "Wed" not in reason


def steps(tab, *labels):
    """What the lesson shows at each step, with the remark on each of these values."""
    assert not tab.find("#lesson").is_displayed()
    tab.click("#teach")
    found = []
    while not found or found[-1]["is_over"] == "false":
        if found:
            tab.evaluate("() => document.querySelector('#next').click()")
        found.append(read(tab) | tab.evaluate(LESSON, labels))
    return found


LESSON = """(labels) => ({
  is_over: document.querySelector("#next").ariaDisabled,
  key: [...document.querySelectorAll(".key [id]:not([hidden])")].map((line) => line.textContent),
  remarks: labels.map((label) => {
    document.querySelector(`[aria-label="${label}"]`).dispatchEvent(new Event("pointermove"));
    return document.querySelector("#remark").textContent;
  }),
})"""


def removed_by_step(found):
    removed = [{label for label, s in step["states"].items() if s == "removed"} for step in found]
    return [after - before for before, after in zip([set(), *removed], removed, strict=False)]


def test_the_lesson_speaks_of_the_step_on_screen(tab, show, undrawn):
    show(treille.regex("0 1 2 | 1 1 1 1")([range(3)] * 3))
    found = steps(tab, "x[0] = 1", "x[1] = 0")
    assert removed_by_step(found) == [
        set(),
        {"x[0] = 2"},
        {"x[1] = 0", "x[1] = 2"},
        {"x[2] = 0"},
        set(),
        {"x[2] = 1"},
        set(),
        {"x[0] = 1"},
    ]
    late, early = zip(*(step["remarks"] for step in found), strict=True)
    assert ["still in" in remark for remark in late] == [True] * 7 + [False]
    assert "removed by the backward pass" in late[-1]
    assert ["removed by the forward pass" in remark for remark in early] == [False] * 2 + [True] * 6
    assert [step["key"] for step in found] == [
        *[["reached from the start"]] * 4,
        *[["reached, and not yet ruled out", "cannot lead to acceptance"]] * 3,
        ["on a solution", "pruned"],
    ]
    assert found[-1]["narration"].endswith("every value left belongs to a solution.")

    tab.find("#step").send_keys(Keys.HOME, Keys.RIGHT)
    tab.find("canvas").send_keys(Keys.HOME, Keys.RIGHT)
    assert read(tab)["remark"].endswith("The forward pass has reached it.")
    tab.press(Keys.RIGHT)
    assert "After x[1]" not in read(tab)["remark"]


@pytest.mark.parametrize(
    ("pattern", "length", "words"),
    [("0 3 0", 3, "no node is reached"), ("0 0 0 0", 5, "0 of 1 node can accept")],
)
def test_without_a_solution_the_lesson_stops(tab, show, undrawn, pattern, length, words):
    show(treille.regex(pattern)([range(3)] * 3))
    found = steps(tab, "x[0] = 0")
    assert len(found) == length and words in found[-1]["narration"]
    assert ["no solution" in step["narration"] for step in found] == [False] * (length - 1) + [True]
    assert ["still in" in step["remarks"][0] for step in found] == [True] * (length - 1) + [False]
    assert set(found[-1]["states"].values()) == {"removed"}


def test_without_graphviz_the_transitions_are_listed(tab, show, undrawn):
    show(treille.catalog["inflexion"](x=[range(2)] * 3))
    assert "needs Graphviz" in tab.text(".lacks")
    assert "rising→fallingon down" in tab.text("#automaton")


def test_words_stay_text(tab, show):
    words = "</script><script>document.title = 1</script><!-- data --><img src=x> & $1"
    spec = f'constraint c(x: var[]) {{\n "{words}"\n # {words}\n scan a in x\n on any\n}}'
    show(treille.parse(spec)([range(3)] * 4))
    assert (tab.driver.title, tab.text("header p")) == ("c(x)", words)
    assert tab.text("#spec").strip() == spec
    table = treille.regular([(words, 0, words)], words, [words])
    show(table([range(2)] * 2), title=words, headings=[words])
    assert tab.driver.title == tab.text("h1") == tab.text(".position").partition("\n")[0] == words
    assert tab.evaluate("() => [document.images.length, document.scripts.length]") == [0, 2]


def test_a_notebook_shows_it_in_a_frame(tab, undrawn, tmp_path):
    page = treille.catalog["inflexion"](1, [range(2)] * 3).graph().page()
    (tmp_path / "notebook.html").write_text(page._repr_html_(), encoding="utf-8")
    tab.driver.get((tmp_path / "notebook.html").as_uri())
    tab.driver.switch_to.frame(0)
    try:
        tab.wait_for_page()
        tab.click("x[0] = 1")
        assert tab.text("[role=status]") == "1 solution"
        assert not tab.find("#copy-link").is_displayed()
    finally:
        tab.driver.switch_to.default_content()
