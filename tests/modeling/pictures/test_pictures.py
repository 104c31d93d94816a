import html
import re
import subprocess
import sys
from itertools import pairwise, product
from pathlib import Path
from xml.etree import ElementTree

import networkx
import pygraphviz
import pytest
import treille
from harness import cases
from hypothesis import given
from running import RULES
from treille.render import style

ROOT = Path(__file__).parents[3]
inflexion = treille.catalog["inflexion"]
rest = treille.parse(RULES, "rest")
CALL = inflexion(2, [range(1, 3), 2, {1, 3}, [2, 5]])


def words(dot, colour=r"[^\"]*", mark=r"(?:<[bs]>)?"):
    """The lines of text in a picture."""
    return [
        html.unescape(w) for w in re.findall(rf'<font color="{colour}"[^>]*>{mark}([^<]+)', dot)
    ]


def drawn_words(picture):
    svg = ElementTree.fromstring(picture.to_bytes("svg"))
    return [item.text for item in svg.iter() if item.tag.endswith("}text")]


def spelt(graph):
    """The assignments along the living paths of an unrolled graph, each by variable."""

    def from_node(node):
        if graph.nodes[node]["accepting"]:
            yield {}
        for _, target, arc in graph.out_edges(node, data=True):
            for value, tail in product(arc["kept"], from_node(target) if arc["alive"] else ()):
                yield {arc["variable"]: value, **tail}

    return {frozenset(word.items()) for word in from_node((0, 0))}


@given(cases())
def test_the_living_paths_are_the_solutions(case):
    call = case.call()
    labels, expected = call.scope.labels(), set()
    for solution in case.solutions():
        pairs = [
            (labels[v], solution[name] if position is None else solution[name][position])
            for name, position, v in call.scope.occurrences()
        ]
        expected.add(frozenset(pairs))
    assert spelt(call.graph().to_networkx()) == expected
    assert spelt(call.graph().to_networkx(pruned=False, highlight={})) == expected


@given(cases())
def test_folding_keeps_each_value_and_one_node_per_state(case):
    def kept(graph):
        return {(a["variable"], v) for _, _, a in graph.edges(data=True) for v in a["kept"]}

    picture = case.call().graph()
    folded = picture.to_networkx(fold=True)
    assert kept(folded) == kept(picture.to_networkx())
    assert len({(n["column"], n["state"]) for _, n in folded.nodes(data=True)}) == len(folded)


@pytest.mark.parametrize("part", range(4))
def test_graphviz_takes_every_picture_of_the_catalogue(part, capfd):
    for constraint in list(treille.catalog.values())[part::4]:
        example = next(item for item in constraint.definition.examples if item.holds)
        call = constraint(**example.arguments)
        run = constraint.automaton.to_dot(highlight=call)
        assert any(line.startswith("accepted") for line in words(run, style.ORANGE))
        with treille.limits(picture_size=10**6):
            network = call.network().to_dot()
        for dot in (run, call.graph().to_dot(), call.graph().to_dot(map=True), network):
            if len(dot) < 12_000:  # the larger ones are more of the same, and slow
                graph = pygraphviz.AGraph(string=dot)
                assert graph.draw(format="svg", prog=graph.graph_attr["layout"])
        assert "Error" not in capfd.readouterr().err


def test_the_automaton_lists_its_parts():
    automaton = inflexion.automaton
    assert (automaton.start, automaton.counters) == ("level", {"turns": 0})
    assert automaton.states == automaton.accepting == ("level", "rising", "falling")
    assert ("rising", "falling", ("down",), None, ("turns += 1",), 0) in automaton.transitions
    graph = automaton.to_networkx()
    assert graph.number_of_edges() == 7 and graph.nodes["level"]["start"]
    assert {"down: a > b", "turns += 1", "count = turns"} <= set(words(automaton.to_dot()))


def test_parallel_arcs_merge_and_order_shows_where_it_matters():
    merged = treille.regular([("a", 1, "b"), ("a", 5, "b"), ("a", 2, "b")], "a", ["b"]).automaton
    assert "1, 2, 5" in words(merged.to_dot())
    ordered = treille.parse("""constraint c(x: var[]) {
      scan a in x
      counter n = 0
      on 1 if n < 2 { n += 1 }
      on 1, 2 { n = 0 }
      on any
    }""")
    assert {"1. 1 if n < 2", "2. 1, 2", "else"} <= set(words(ordered.automaton.to_dot()))


def test_the_extensions_show():
    same, chain = treille.catalog["same"], treille.catalog["int_value_precede_chain"]
    assert "then scan b in y" in words(same.automaton.to_dot())
    assert "stock[2] = 2" in words(same([[1, 2]] * 2, [[1, 2]] * 2).graph().to_dot())
    assert "met(k)" in words(chain.automaton.to_dot())
    assert "met(2)" in words(chain([1, 2], [range(3)] * 3).graph().to_dot())


def test_awkward_names_appear_as_written():
    names = ['a"b', "c\\N\\", "<b>x</b>", "&amp; ]", "{x|y}", "\\l\\G", "é漢字", "node"]
    spec = treille.regular([(a, 0, b) for a, b in pairwise(names)], names[0], names[-1:])
    assert set(names) <= set(drawn_words(spec.automaton))
    assert set(names) <= set(drawn_words(spec([0] * 7).graph()))


def test_removed_values_are_struck_out_by_name():
    call = rest(["night", range(3)])
    assert words(call.graph().to_dot(), style.GREY, "<s>") == ["day"]
    assert re.findall(r"<s [^>]*>(\w+)", call.propagate()._repr_html_()) == ["day"]
    assert words(CALL.graph().to_dot(), style.GREY, "<s>") == ["2", "3"]


def test_a_range_of_positions():
    graph = inflexion(9, [range(3)] * 60).graph().to_networkx(positions=range(5, 7))
    assert {arc["variable"] for _, _, arc in graph.edges(data=True)} == {"x[5]", "x[6]"}
    last = CALL.graph().to_networkx(positions=range(3, 9))
    assert {arc["variable"] for _, _, arc in last.edges(data=True)} == {"x[3]", "count"}


def marked(highlight):
    graph = CALL.graph().to_networkx(highlight=highlight)
    return [graph.nodes[node]["state"] for node in graph if graph.nodes[node]["highlighted"]]


def test_a_word_is_followed_until_its_run_dies():
    assert marked([1, 2, 1, 5]) == ["level", "level", "rising", "falling", "rising", "rising"]
    assert marked(next(CALL.solutions())) == marked([1, 2, 1, 2])
    assert marked([1, 7, 1, 5]) == ["level", "level"]


def test_a_highlight_may_hold_the_constants_too():
    graph = treille.catalog["among"](1, [[0, 1]] * 2, {1}).graph()
    drawn = graph.to_dot(highlight={"x": [0, 1], "values": {1}})
    assert drawn == graph.to_dot(highlight=[0, 1]) != graph.to_dot()


def test_a_signature_with_one_letter_is_not_drawn():
    drawn = treille.catalog["sequence_folding"]([[1, 2], [1, 2]]).network().to_dot()
    assert re.findall(r"Ψ\d", drawn) == ["Ψ2"]


def test_a_run_on_the_automaton():
    lit = words(inflexion.automaton.to_dot(highlight=[1, 2, 1]), style.ORANGE)
    assert lit[1:] == ["level → rising → falling", "accepted, with count = 1", "up", "down"]
    assert "rejected: the run dies at step 1" in words(
        rest.automaton.to_dot(highlight=["off", "night", "day"])
    )
    guess = treille.regular([(0, 1, 1), (0, 1, 2), (1, 1, 3), (2, 1, 4)], 0, [4])
    assert "0 → 2 → 4" in words(guess.automaton.to_dot(highlight=[1, 1]))


def test_an_explanation_marks_its_causes():
    call = rest([range(3), "night", range(3), range(3)])
    lit = words(call.graph().to_dot(highlight=call.explain("x", 2, 1)), style.ORANGE, "<b>")
    assert lit == ["x[1]", "night", "x[2]"]


def squares(dot):
    return re.findall(r'bgcolor="(#\w+)" width="\d+" height="22"', dot)


def test_the_map_has_a_square_per_position_and_value():
    kept, removed, absent = style.BLUE, style.FAINT, style.PALE_GREY
    dot = rest(["night", range(3)]).graph().to_dot(map=True)
    assert squares(dot) == [absent, kept, absent, removed, kept, kept]


def test_the_map_stays_small_where_the_graph_is_refused():
    for call in (rest([range(3)] * 50_000), treille.regex(".* 5")([range(10**9)] * 4000)):
        with pytest.raises(treille.LimitError, match="positions=.*fold=True.*map=True"):
            call.graph().to_dot()
        assert 0 < len(squares(call.graph().to_dot(map=True))) <= 360
        assert "map=True" in call.graph()._repr_mimebundle_()["text/plain"]


def test_a_graph_keeps_the_domains_that_it_was_asked_with():
    model = treille.Model()
    x = model.vars([range(3)] * 2)
    picture = rest(x).graph()
    x[0].fix(2)
    assert len(spelt(picture.to_networkx())) == 8


def test_a_combination_has_a_graph_but_no_network():
    assert spelt((~rest([range(3)] * 2)).graph().to_networkx()) == {
        frozenset({("x[0]", 2), ("x[1]", 1)})
    }
    with pytest.raises(treille.ArgumentError, match="one spec"):
        (~CALL).network()


def test_the_network_is_listed_by_name():
    network = CALL.network()
    assert network.variables["x[2]"].domain == {1, 3}
    assert network.constraints["Ψ0"].inputs == ("x[0]", "x[1]")
    assert network.constraints["Φ0"].outputs == ("Q1", "turns_1")
    assert "down, flat, up" in words(network.to_dot())
    chain = treille.catalog["lex_less"]([range(3)] * 3, [range(3)] * 3).network()
    for picture in (network, chain):
        assert networkx.is_forest(picture.to_networkx()) == picture.is_berge_acyclic
    assert chain.is_berge_acyclic and not network.is_berge_acyclic


@pytest.mark.parametrize(
    ("picture", "options", "cause"),
    [
        (CALL.graph(), {"folded": True}, "Did you mean 'fold'"),
        (CALL.graph(), {"positions": (1, 2)}, "must be a range"),
        (CALL.graph(), {"positions": range(-1, 2)}, "count from 0"),
        (CALL.graph(), {"highlight": [1, 2]}, "4 positions"),
        (CALL.graph(), {"highlight": 3}, "highlight takes"),
        (CALL.graph(), {"highlight": {"y": 3}}, "no variable named"),
        (inflexion.automaton, {"highlight": CALL}, r"one value for x\[0\]"),
        (inflexion.automaton, {"highlight": rest([0])}, "not a call of inflexion"),
    ],
)
def test_a_wrong_option_is_named(picture, options, cause):
    with pytest.raises(treille.ArgumentError, match=cause):
        picture.to_dot(**options)


def test_the_script_remakes_every_picture_of_the_manual(tmp_path):
    subprocess.run([sys.executable, ROOT / "docs/images/remake.py", tmp_path], check=True)
    made = {path.name for path in tmp_path.iterdir()}
    assert made == {path.name for path in (ROOT / "docs/images").glob("*.svg")}
