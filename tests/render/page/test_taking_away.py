"""What a user takes from the page: the address, a solution, and the command."""

import os
import runpy
import shlex
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import running
import treille
from page_reading import MONTH, ROOT, assert_agrees, choose, narrowed, pasted, read, texts
from treille.bridges import minizinc
from treille.modeling.makers import conjunction

WEEK = treille.load(MONTH)(range(4), [range(3)] * 7)
CHOICES = {"x[2] = night": "fixed", "x[0] = day": "banned"}
TAGS = r"""enum tag { "B-PER", "<", " ", "it's $HOME", "a&b=c#%", "=1+1", "7", "\"", "é" }
constraint tags(x: tag[]) {
  \"\"\"Two neighbours differ.
END
  \"\"\"
  scan a, b in window(x, 2)
  on any if a != b
}""".replace(r"\"\"\"", '"""')


def follow(tab, fragment):
    """As when a link to the open page is pasted into the address bar."""
    script = """(fragment) => new Promise((done) => {
      addEventListener("hashchange", () => done());
      location.hash = fragment;
    })"""
    tab.evaluate(script, fragment)
    return read(tab)


def test_choices_outlive_a_reload_and_a_visit_elsewhere(tab, show, undrawn):
    path = show(WEEK)
    tab.click("x[2] = night")
    tab.right_click("x[0] = day")
    link = pasted(tab, "#copy-link")
    assert link == tab.driver.current_url
    assert urlsplit(link).fragment.startswith("x.2=night&x.0!=day&@")

    tab.driver.refresh()
    tab.wait_for_page()
    assert_agrees(read(tab), WEEK, CHOICES)
    show(path.read_text(encoding="utf-8"), "#" + urlsplit(link).fragment)  # a copy, elsewhere
    assert_agrees(read(tab), WEEK, CHOICES)
    tab.click("#undo")
    assert read(tab)["choices"] == {"x[2] = night": "fixed"}
    tab.driver.back()
    tab.wait_for_page()
    assert_agrees(read(tab), WEEK, CHOICES)
    tab.click("#reset")
    assert tab.driver.current_url == path.as_uri()


def test_a_damaged_link_gets_a_notice_and_makes_no_choice(tab, show, undrawn):
    show(WEEK)
    choose(tab, "x[2] = night")
    good, ending = urlsplit(tab.driver.current_url).fragment.split("&")
    faults = {
        f"{good}&x.9=off&{ending}": "“x.9=off” is not on this page",
        f"{good}&x.1=nap&{ending}": "“x.1=nap” is not on this page",
        f"{good}&x.2=day&{ending}": "“x.2=day” repeats or contradicts",
        f"{good}&x.2!=night&{ending}": "“x.2!=night” repeats or contradicts",
        f"{good}&<img>&{ending}": "“<img>” is not a choice",
        f"__proto__=1&{ending}": "“__proto__=1” is not on this page",
        f"{good}&%E0%A4&{ending}": "it is damaged",
        good: "cut short",
        f"{good}&{ending[:-1]}": "cut short",
    }
    for fragment, words in faults.items():
        seen = follow(tab, fragment)
        assert words in seen["notice"]
        assert (seen["choices"], seen["count"]) == ({}, WEEK.count())
    seen = follow(tab, f"x.2=night&x.3=day&{ending}")  # well formed, though it has no solution
    assert (seen["notice"], seen["count"]) == ("", 0)
    assert texts(tab, "#conflict button") == ["x[2] = night", "x[3] = day"]


def test_a_link_for_another_page_is_used_only_on_request(tab, show, undrawn):
    show(WEEK, title="Ada")
    choose(tab, "x[2] = night")
    fragment = "#" + urlsplit(tab.driver.current_url).fragment
    edited = treille.parse(MONTH.read_text().replace("run < 5", "run < 4"))(
        range(4), [range(3)] * 7
    )
    for call, title in ((WEEK, "Bo"), (edited, "Ada")):
        show(call, fragment, title=title)
        assert "made for another page" in tab.find("#notice").text
        assert_agrees(read(tab), call, {})
    tab.click("#notice button")
    tab.driver.refresh()
    tab.wait_for_page()
    assert not tab.find("#notice").is_displayed()
    assert_agrees(read(tab), edited, {"x[2] = night": "fixed"})


def test_a_solution_can_be_copied_and_kept(tab, show, undrawn):
    show(WEEK)
    choose(tab, "x[2] = night")
    tab.click("#solve")
    shown = tab.evaluate("() => [...document.querySelectorAll('.shown')].map((b) => b.ariaLabel)")
    assert "x[2] = night" in shown and len(shown) == 8
    nights, *shifts = (label.partition(" = ")[2] for label in shown)
    words = pasted(tab, "#copy-solution")
    assert words == f"nights={nights} 'x=[{', '.join(shifts)}]'"
    assert running.treille(f"check '{MONTH}' {words}").status == 0
    assert pasted(tab, "#copy-row") == "\t".join(shifts)

    tab.click("#keep")
    tab.driver.refresh()
    tab.wait_for_page()
    assert_agrees(read(tab), WEEK, dict.fromkeys(shown, "fixed"))
    assert tab.find("#solution-text").text == words


def test_a_solution_stays_while_the_choices_allow_it(tab, show, undrawn):
    among = treille.catalog["among"]
    show(among(1, [range(2), range(2**60)], range(1, 2**59)))
    tab.click("#solve")
    words = tab.text("#solution-text")
    assert running.treille(f"check among {words} values=1..{2**59 - 1}").status == 0
    choose(tab, "count = 1")
    assert tab.find("#solution-text").text == words
    tab.right_click(".sequence .shown")
    assert texts(tab, ".shown") == []


def test_the_copied_command_can_be_pasted(tab, show, undrawn):
    """Where a browser withholds its clipboard from scripts, a selection is copied instead."""
    show(WEEK)
    assert pasted(tab, "#copy") == read(tab)["command"]
    tab.evaluate("() => delete Navigator.prototype.clipboard")
    choose(tab, "x[0] = day")
    assert tab.text("#copy") == "Copy"
    assert pasted(tab, "#copy") == read(tab)["command"]


def in_a_shell(script):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    settings = {"cwd": "/", "env": os.environ | {"PATH": path}, "stdin": subprocess.DEVNULL}
    done = subprocess.run(["sh", "-c", script], capture_output=True, **settings)
    assert done.returncode == 0, done.stderr
    return done.stdout


def domains_printed_by(command):
    """A shell reads the command. To save a start, its words and input then go to this process."""
    echo = """treille() { printf '%s\\0' "$@"; cat; }\n"""
    *words, text = in_a_shell(echo + command).split(b"\0")
    (reading, writing), usual = os.pipe(), os.dup(0)
    with open(reading), chdir("/"):
        with open(writing, "wb") as pipe:
            pipe.write(text)
        os.dup2(reading, 0)
        try:
            return running.treille(shlex.join([*map(bytes.decode, words), "--json"])).json[
                "domains"
            ]
        finally:
            os.dup2(usual, 0)
            os.close(usual)


def rendered(line, **files):
    for name, text in files.items():
        Path(name.replace("_", ".")).write_text(text, encoding="utf-8")
    return running.treille(f"render {line} --format html").out


def demo():
    wishes = runpy.run_path(str(ROOT / "examples" / "demo.py"))["WISHES"]
    return treille.load(MONTH)(range(7), [wishes.get(day, range(3)) for day in range(28)])


def without_a_product():
    text = (
        running.RULES + "constraint both(x: shift[], n: int) = rest(x) and short_runs(x, 1..2, n)"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(conjunction, "takes_call", lambda *_: False)
        return treille.parse(text, "both")([range(3)] * 5, 2)


CHECKER = """
def few(x: list[int], most: int) -> bool:
    return sum(1 for a in x if a == 1) <= most
"""
PAGES = {
    "the demo": demo,
    "the catalogue": lambda: treille.catalog["change"](range(2), [range(3)] * 4, "<="),
    "a series": lambda: treille.series("max_width_peak")(x=[range(3)] * 5),
    "a file": lambda: rendered(
        "rules.aut:short_runs 'x=[0..2] * 5' 'busy={1,2}' limit=2", rules_aut=running.RULES
    ),
    "a text without a product": without_a_product,
    "a checker": lambda: rendered("few.py 'x=[0..2] * 4' most=1", few_py=CHECKER),
    "a sheet's row": lambda: rendered(
        "rules.aut:rest --data ward.csv --row Bo",
        rules_aut=running.RULES,
        ward_csv="Name,Mon,Tue,Wed,Thu\nAda,off,,,\nBo,,,night,\n",
    ),
    "a table": lambda: minizinc.cost_regular(
        2, ["a", "b-c"], [[1, 2], [1, 0]], 1, [1, 2], [[0, 1], [2, 0]]
    )([range(2)] * 5, range(6)),
}


@pytest.mark.parametrize("name", PAGES)
def test_the_command_gives_the_pages_answer(tab, show, undrawn, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    show(PAGES[name]())
    for kind, place in (("banned", -1), ("fixed", 0)):
        shares = read(tab)["shares"]
        undecided = [
            label for label, share in shares.items() if share.endswith("%") and share != "100%"
        ]
        choose(tab, undecided[place], kind)
    seen = read(tab)
    assert len(seen["choices"]) == 2
    assert ("<<" not in seen["command"]) == (name in ("the catalogue", "a series"))
    printed = set()
    for argument, found in domains_printed_by(seen["command"]).items():
        rows = enumerate(found) if isinstance(found[0], list) else [(None, found)]
        for k, values in rows:
            printed |= {f"{argument}{'' if k is None else [k]} = {value}" for value in values}
    assert printed == {label for label, s in seen["states"].items() if s in ("kept", "fixed")}
    if name == "the demo":  # and once just as it is
        assert "feasible, exact" in in_a_shell(seen["command"]).decode()


def test_any_name_stays_itself_in_the_address_and_the_command(tab, show):
    tags = treille.parse(TAGS)
    names = list(tags.declaration.arguments[0].enum.members)
    show(tags([names] * 10))
    shown = texts(tab, ".variable:first-child .value")
    assert shown == ["B-PER", "<", '" "', "it's $HOME", "a&b=c#%", "=1+1", '"7"', r'"\""', "é"]
    tab.evaluate(
        """() => document.querySelectorAll(".variable")
          .forEach((column, k) => column.querySelectorAll(".value")[k]?.click())"""
    )
    choose(tab, 'x[9] = " "', "banned")
    before = read(tab)
    tab.driver.refresh()
    tab.wait_for_page()
    assert read(tab)["states"] == before["states"] and len(before["choices"]) == 10
    last = [name for name in names if name not in (" ", "é")]
    assert domains_printed_by(before["command"]) == {"x": [*([name] for name in names), last]}

    choose(tab, "x[9] = <")
    row = ["B-PER", "<", " ", "it's $HOME", "a&b=c#%", "'=1+1", "7", '""""', "é", "<"]
    assert pasted(tab, "#copy-row") == "\t".join(row)


def test_without_a_command_the_choices_are_python(tab, show, undrawn):
    def negated(nights, x):
        return ~treille.load(MONTH)(nights, x)

    call = negated(range(20), [range(3)] * 4)
    show(call)
    choices = {"nights = 5": "banned", "x[1] = night": "fixed", "x[2] = off": "banned"}
    for label, kind in choices.items():
        choose(tab, label, kind)
    seen = read(tab)
    assert tab.text("#command-title") == "Your choices in Python"
    again = negated(**eval(seen["command"], {"treille": treille}))
    assert again.scope.domains() == narrowed(call, choices).scope.domains()
    assert again.count() == seen["count"]
