"""The page in a real browser, against treille's own answers. All tests share one launch."""

import random
import re
import shlex
from pathlib import Path

import browser
import pytest
import running
import treille
from harness import random_case
from treille.render import graphviz

pytestmark = [
    pytest.mark.skipif(not browser.CHROMIUM, reason=browser.MISSING),
    pytest.mark.xdist_group("browser"),
]

MONTH = Path(__file__).resolve().parents[3] / "examples" / "month.aut"
READ = """() => ({
  count: document.querySelector("[role=status]").textContent,
  command: document.querySelector("#command").textContent,
  remark: document.querySelector("#remark").textContent,
  cells: [...document.querySelectorAll("button[data-state]")].map(
    (b) => [b.ariaLabel, b.dataset.state, b.dataset.share].join("|")).join(";"),
})"""
CLICK = """([label, shiftKey]) => document.querySelector(`[aria-label="${label}"]`)
  .dispatchEvent(new MouseEvent("click", { shiftKey }))"""


@pytest.fixture(scope="module")
def tab():
    with browser.chromium() as chromium:
        yield chromium.new_page(viewport={"width": 1000, "height": 900})


@pytest.fixture
def show(tab, tmp_path):
    """Opens the page of a call. No script may fail, and nothing but the file may be fetched."""
    faults = []

    def fetched(request):
        if not request.url.startswith("file:"):
            faults.append(request.url)

    def failed(error):
        faults.append(error)

    def open_call(call, **options):
        call.graph().render(tmp_path / "page.html", **options)
        browser.open_page(tab, tmp_path / "page.html")

    tab.on("pageerror", failed)
    tab.on("request", fetched)
    yield open_call
    tab.remove_listener("pageerror", failed)
    tab.remove_listener("request", fetched)
    assert faults == []


@pytest.fixture
def undrawn(monkeypatch):
    """No Graphviz, which is also quicker."""
    monkeypatch.setattr(graphviz, "_programs", list)


def read(tab):
    seen = tab.evaluate(READ)
    cells = [cell.split("|") for cell in seen["cells"].split(";") if cell]
    seen["count"] = int(seen["count"].split()[0].replace(",", ""))
    seen["states"] = {label: state for label, state, _ in cells}
    seen["shares"] = {label: share for label, _, share in cells}
    return seen


def narrowed(call, choices):
    """The call under choices such as {"x[2] = night": "fixed"}."""
    scope, domains = call.scope, call.scope.domains()
    labels, enums = scope.labels(), scope.variable_enums()
    for label, kind in choices.items():
        name, text = label.split(" = ")
        v = labels.index(name)
        value = treille.Domain(enums[v].members.index(text) if text.isidentifier() else int(text))
        domains[v] = domains[v] & value if kind == "fixed" else domains[v] - value
    return treille.Call(type(scope)(scope.formula, domains, scope.names, scope.enums))


def shares_by_label(call):
    found = {}
    for name, shares in call.shares().items():
        rows = enumerate(shares) if isinstance(shares, list) else [(None, shares)]
        for k, row in rows:
            where = name if k is None else f"{name}[{k}]"
            found |= {f"{where} = {value!r}": ways for value, ways in row.items()}
    return found


def assert_agrees(seen, call, choices):
    now = narrowed(call, choices)
    count, shares = now.count(), shares_by_label(now)
    assert seen["count"] == count
    expected = {label: "kept" if label in shares else "removed" for label in seen["states"]}
    assert seen["states"] == expected | dict.fromkeys(shares, "kept") | choices
    for label in shares.keys() - choices.keys():
        assert abs(int(seen["shares"][label].strip("<>%")) - 100 * shares[label] / count) <= 1
        assert (seen["shares"][label] == "100%") == (shares[label] == count)


def assert_blames_just_enough(tab, call, choices, label):
    tab.evaluate(CLICK, [label, False])
    causes = re.findall(r"(\S+) ([=≠]) (-?\w+)", read(tab)["remark"].partition(" is ")[2])
    blamed = {f"{n} = {text}": "fixed" if sign == "=" else "banned" for n, sign, text in causes}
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
        tab.evaluate(CLICK, [label, choices.get(label) == "banned"])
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
    Path(shlex.split(seen["command"])[2]).write_text(case.text)
    counted = running.treille(seen["command"].replace("treille propagate", "count") + " --json")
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
    tab.evaluate(CLICK, ["x[0] = 0", False])
    assert (read(tab)["count"], read(tab)["shares"]["x[20] = 0"]) == (1, "100%")


def test_the_controls_by_mouse_and_keyboard(tab, show):
    call = treille.load(MONTH)(range(3), [range(3)] * 7)
    show(call)
    browser.value(tab, "x[2] = night").click()
    for key in ("ArrowRight", "b"):
        tab.keyboard.press(key)
    assert_agrees(read(tab), call, {"x[2] = night": "fixed", "x[3] = night": "banned"})
    tab.keyboard.press("Control+z")
    assert_agrees(read(tab), call, {"x[2] = night": "fixed"})

    tab.click("text=Show me a solution")
    shown = tab.eval_on_selector_all(".shown", "all => all.map((button) => button.ariaLabel)")
    assert "x[2] = night" in shown and len(shown) == 8
    assert narrowed(call, dict.fromkeys(shown, "fixed")).check()

    tab.focus("canvas")
    tab.keyboard.press("Home")
    assert "state rested, run = 0, night_shifts = 0" in read(tab)["remark"]
    assert tab.text_content("#automaton .active").strip() == "rested"
    tab.click("text=Reset")
    assert_agrees(read(tab), call, {})


def test_headings_name_the_columns(tab, show, undrawn):
    show(treille.regex(".*")([0, range(3), 2]), headings=["Mon", "<img src=x> and much more"])
    tops = tab.locator(".position")
    assert tops.all_text_contents() == ["Mon\n0", "<img src=x> and much more\n1", "Mon\n2"]
    assert tops.last.get_attribute("title") == "x[2] (Mon)"
    assert tops.nth(1).bounding_box()["width"] == tops.first.bounding_box()["width"] < 80
    alone, among = (browser.value(tab, f"x[{k}] = 0").bounding_box() for k in range(2))
    assert alone["y"] == among["y"]


@pytest.mark.parametrize("has_clipboard", [True, False])
def test_the_copied_command_can_be_pasted(tab, show, undrawn, has_clipboard):
    """Where a browser withholds its clipboard from scripts, the selection is copied instead."""
    show(treille.catalog["inflexion"](1, [range(2 + has_clipboard)] * 3))
    if not has_clipboard:
        tab.evaluate("delete Navigator.prototype.clipboard")
    browser.value(tab, "x[0] = 1").click()
    tab.click("#copy")
    tab.wait_for_selector("#copy:text-is('Copied')")
    tab.evaluate("document.body.append(document.createElement('textarea'))")
    tab.press("textarea", "ControlOrMeta+v")
    assert tab.input_value("textarea") == read(tab)["command"]
    assert tab.input_value("textarea").startswith("treille propagate inflexion")
    tab.click("text=Reset")
    assert tab.text_content("#copy") == "Copy"


def test_the_lesson_removes_forward_and_then_backward(tab, show, undrawn):
    show(treille.regex("0 1 2 | 1 1 1 1")([range(3)] * 3))
    tab.click("text=Step through")
    removed = []
    for _ in range(8):
        removed.append({label for label, s in read(tab)["states"].items() if s == "removed"})
        tab.evaluate("document.querySelector('#next').click()")
    assert removed[0] == set()
    assert [after - before for before, after in zip(removed, removed[1:], strict=False)] == [
        {"x[0] = 2"},
        {"x[1] = 0", "x[1] = 2"},
        {"x[2] = 0"},
        set(),
        {"x[2] = 1"},
        set(),
        {"x[0] = 1"},
    ]


def test_without_graphviz_the_transitions_are_listed(tab, show, undrawn):
    show(treille.catalog["inflexion"](x=[range(2)] * 3))
    assert "needs Graphviz" in tab.text_content("#automaton")
    assert "rising→fallingon down" in tab.text_content("#automaton")


def test_words_stay_text_and_fit_a_phone(tab, show):
    words = "</script><script>document.title = 1</script><!-- data --><img src=x> & $1"
    spec = f'constraint c(x: var[]) {{\n "{words}"\n # {words}\n scan a in x\n on any\n}}'
    tab.set_viewport_size({"width": 360, "height": 700})
    show(treille.parse(spec)([range(3)] * 40))
    assert (tab.title(), tab.text_content("header p")) == ("c(x)", words)
    assert tab.text_content("#spec").strip() == spec
    show(treille.regular([(words, 0, words)], words, [words])([range(2)] * 2))
    assert tab.evaluate("[document.images.length, document.scripts.length]") == [0, 2]
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    tab.set_viewport_size({"width": 1000, "height": 900})


def test_a_notebook_shows_it_in_a_frame(tab, show, undrawn):
    tab.set_content(treille.catalog["inflexion"](1, [range(2)] * 3).graph().page()._repr_html_())
    frame = tab.frame_locator("iframe")
    frame.get_by_label("x[0] = 1").click()
    assert frame.get_by_role("status").text_content() == "1 solution"
