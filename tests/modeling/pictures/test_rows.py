"""Long graphs in rows, under headings, and with their cheapest solution."""

import html
import re
from itertools import cycle, groupby
from pathlib import Path

import pytest
import running
import treille
from treille.render import style

WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
rest = treille.parse(running.RULES, "rest")
MONTH = rest([range(3)] * 28).graph()


def rows(dot):
    """From top to bottom, the (x, first line) of each layer's heading."""
    headings = re.findall(r'(?s)\tlayer\d+ \[.*?<b>(.*?)</b>.*?pos="(.*?),(.*?)"', dot)
    found = [((float(x), float(y)), html.unescape(name)) for name, x, y in headings]
    found.sort(key=lambda item: (-item[0][1], item[0][0]))
    return [[(x, name) for (x, _), name in row] for _, row in groupby(found, lambda i: i[0][1])]


def names(dot):
    return [[name for _, name in row] for row in rows(dot)]


def test_a_week_a_row_with_the_days_under_each_other():
    weeks = rows(MONTH.to_dot(wrap=7, headings=WEEK))
    assert weeks == [weeks[0]] * 4 and [name for _, name in weeks[0]] == WEEK
    assert MONTH.to_dot(headings=cycle(WEEK), wrap=7) == MONTH.to_dot(headings=WEEK, wrap=7)


def test_rows_keep_every_arc():
    def arcs(dot):
        return sorted(re.findall(r"r\d+(n\w+) -> r\d+(n\w+)", dot))

    assert arcs(MONTH.to_dot(wrap=5)) == arcs(MONTH.to_dot(wrap=0))
    assert len(arcs(MONTH.to_dot(wrap=5))) == MONTH.to_networkx().number_of_edges()


def test_a_row_counts_positions_from_the_first_shown():
    pairs = treille.catalog["lex_less"]([range(2)] * 3, [range(2)] * 3).graph()
    assert list(map(len, names(pairs.to_dot(wrap=2)))) == [4, 2]
    counted = treille.catalog["inflexion"](1, [range(2)] * 5).graph()
    assert names(counted.to_dot(wrap=2, positions=range(1, 5))) == [
        ["x[1]", "x[2]"],
        ["x[3]", "x[4]", "count"],
    ]


@pytest.mark.parametrize("length", [28, 100])
def test_the_default_fits_a_page(length):
    graph = rest([range(3)] * length).graph()
    places = re.findall(r'pos="([-.\d]+),([-.\d]+)"', graph.to_dot())
    xs, ys = [float(x) for x, _ in places], [float(y) for _, y in places]
    assert 0.5 < (max(xs) - min(xs)) / (max(ys) - min(ys)) < 2.5
    assert {row[0] for row in names(graph.to_dot(headings=WEEK))} == {"Mon"}
    assert len(rows(graph.to_dot(wrap=0))) == len(rows(graph.to_dot(positions=range(6)))) == 1


def test_the_map_takes_headings():
    ticks = re.findall(
        r">([A-Z]\w\w)<", MONTH.to_dot(map=True, headings=WEEK, positions=range(5, 9))
    )
    assert ticks == ["Sat", "Sun", "Mon", "Tue"]


def test_the_command_line_takes_a_sheets_headings(tmp_path, monkeypatch):
    def drawn(more):
        assert running.treille(f"render rules.aut:rest --data week.csv -o a.dot {more}").status == 0
        return names(Path("a.dot").read_text(encoding="utf-8"))

    monkeypatch.chdir(tmp_path)
    Path("rules.aut").write_text(running.RULES)
    Path("week.csv").write_text("Name,Mon,Tue,Wed\nAda,night,,off\n")
    assert drawn("--wrap 2") == [["Mon", "Tue"], ["Wed"]]
    assert drawn("--headings 'a, <b>'") == [["a", "<b>", "a"]]
    assert drawn("--headings ''") == [["x[0]", "x[1]", "x[2]"]]
    assert "--wrap is for --view graph" in running.refusal("render inflexion --wrap 3")


@pytest.mark.parametrize("view", ["graph", "map"])
def test_a_sheets_row_gives_its_name_as_the_title(tmp_path, monkeypatch, view):
    monkeypatch.chdir(tmp_path)
    Path("rules.aut").write_text(running.RULES)
    Path("week.csv").write_text("Name,Mon,Tue,Wed\nAda <b>,night,,off\n")
    drawn = running.treille(f"render rules.aut:rest --data week.csv --view {view}").out
    assert style.Text("Ada <b>", size=16, mark="b").markup() in drawn
    assert style.Text("rest(x)", style.MUTED).markup() in drawn
    with pytest.raises(treille.Error, match="title must be a string"):
        rest([0]).graph().view(title=3)


def test_the_cheapest_solution_is_highlighted():
    call = rest([range(3)] * 3)
    best = call.cheapest([[5, 5, 1], [3, 0, 4], [5, 1, 5]])
    arcs = call.graph().to_networkx(highlight=best).edges(data=True)
    lit = [arc["values"] for _, _, arc in arcs if arc["highlighted"]]
    assert [value in values for value, values in zip(best["x"], lit, strict=True)] == [True] * 3
    caption = style.Text("cost 5, optimal", style.ORANGE).markup()
    for picture in (call.graph(), call.graph().view(map=True), rest.automaton):
        assert caption in picture.to_dot(highlight=best)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"wrap": -1}, "positions in a row"),
        ({"wrap": True}, "positions in a row"),
        ({"wrap": "7"}, "positions in a row"),
        ({"wrap": 7, "map": True}, "a map has one row"),
        ({"headings": "Mon"}, "must be a list"),
        ({"headings": {"Mon", "Tue"}}, "must be a list"),
    ],
)
def test_a_wrong_option_is_named(options, cause):
    with pytest.raises(treille.ArgumentError, match=cause):
        MONTH.to_dot(**options)
