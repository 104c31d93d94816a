"""What is written and what is refused, as far as that shows without a browser."""

import json
import re
from pathlib import Path

import pytest
import running
import treille
from treille.modeling.makers import conjunction
from treille.render import graphviz

INFLEXION = treille.catalog["inflexion"]
PARTS = """
constraint low(x: var[], most: int) { scan a in x; on any if a <= most }
constraint some(x: var[]) { scan a in x; match ".* 1 .*" }
constraint both(x: var[], most: int) = low(x, most) and some(x)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(graphviz, "_programs", list)


def data_of(html):
    return json.loads(re.search(r'id="data">(.*?)</script>', html)[1])


def test_the_command_line_writes_what_python_does():
    assert running.treille("render inflexion 'x=[1..3] * 4' --fold -o page.html").status == 0
    page = INFLEXION(x=[range(1, 4)] * 4).graph().page(fold=True)
    assert Path("page.html").read_text(encoding="utf-8") == page.html
    assert data_of(page.html)["opening"]["fold"]


def test_the_command_carries_the_spec_and_names_no_file():
    Path("rules.aut").write_text(PARTS + "constraint more(x: var[]) = both(x, 1) and increasing(x)")
    with treille.limits(states=200_000):
        html = treille.load(Path("rules.aut").resolve(), "more")([range(3)] * 3).graph().page().html
    words, spec = data_of(html)["command"].values()
    assert words == ["treille", "propagate", "/dev/stdin:more", "--limit=states=200000"]
    assert list(treille.parse_all(spec)) == ["more", "both", "low", "some"]
    assert "rules.aut" not in html


def test_a_series_is_named_only_if_the_name_means_it():
    own = treille.series("max_width_peak", default=7)
    assert data_of(own(x=[0, 1]).graph().page().html)["command"]["spec"] == own.source.strip()


def test_a_call_that_no_command_line_makes_has_no_command():
    x = treille.Model().vars([range(2)] * 3)
    by_function = treille.slide(lambda a, b: a <= b, 2)
    for call in (
        ~INFLEXION(1, x),
        INFLEXION(1, [*x, x[0]]),
        INFLEXION(1, x) & INFLEXION(1, x),
        by_function(x),
    ):
        assert data_of(call.graph().page().html)["command"] is None


@pytest.mark.parametrize("has_product", [True, False])
def test_a_conjunction_shows_the_text_of_its_parts_once(monkeypatch, has_product):
    def shown(call):
        return re.findall(r'<span class="nf">(\w+)<', call.graph().page().html)

    if not has_product:
        monkeypatch.setattr(conjunction, "takes_call", lambda *_: False)
    outer = treille.parse(PARTS + "constraint outer(x: var[]) = both(x, 2) and some(x)", "outer")
    x = treille.Model().vars([range(3)] * 3)
    assert shown(outer(x)) == ["outer", "both", "low", "some"]
    assert shown(outer(x) & INFLEXION(1, x))[:5] == ["outer", "both", "low", "some", "inflexion"]


def test_an_enum_that_parts_share_is_shown_once():
    text = "enum shift { off, day, night }\n" + PARTS.replace("var[]", "shift[]")
    html = treille.parse(text, "both")([range(3)] * 2, 1).graph().page().html
    assert len(re.findall(r">enum<", html)) == 1


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("inflexion", "give the call's arguments"),
        ("inflexion 'x=[1..3] * 4' --view network", "no --view"),
        ("inflexion 'x=[1..3] * 4' --view map", "for still pictures"),
        (
            "inflexion 'x=[1..3] * 40' --limit page_size=9000",
            "graph.*page_size = 9,000.*--view map",
        ),
        ("inflexion 'x=[1..3] * 40' --limit graph_size=1000", "graph_size = 1,000"),
        ("among 'x=[1] * 30' values=1 --limit page_size=1000", "buttons.*page_size"),
        ("among 'x=[any]' values=1", r"x\[0\] stays unbounded"),
    ],
)
def test_refusals_leave_the_file_alone(line, words):
    Path("page.html").write_text("old")
    assert re.search(words, running.refusal(f"render {line} -o page.html"))
    assert Path("page.html").read_text() == "old"
