"""No label is crossed by an arrow or lies on another, judged from what Graphviz paints."""

import random
import re
from pathlib import Path

import geometry
import pytest
import treille
from treille.render import labels

CATALOG = treille.catalog
MONTH = treille.load(Path(__file__).parents[2] / "examples" / "month.aut")


@pytest.fixture
def painted(monkeypatch):
    """Gives the text that Graphviz is at last asked to paint for an automaton."""
    monkeypatch.setattr(labels, "run", geometry.paint)
    monkeypatch.setattr(labels, "draw", lambda source, format: source.encode())
    return lambda picture: picture.to_bytes("svg").decode()


def test_the_check_sees_a_crossing_and_an_overlap():
    source = """digraph { layout=nop2; node [shape=plain]
        a [pos="0,0"]; b [pos="200,0"]; crossed [pos="100,0"]; a -> b [pos="9,0 60,0 120,0 190,0"]
        over [pos="0,50"]; under [pos="9,53"] }"""
    assert geometry.collisions(source) == [
        "a_b crosses 'crossed' of crossed",
        "'over' lies on 'under'",
    ]


def test_the_automata_of_the_catalogue(painted):
    found = {name: geometry.collisions(painted(spec.automaton)) for name, spec in CATALOG.items()}
    assert {name: faults for name, faults in found.items() if faults} == {}


def random_automaton(seed, states, values):
    rng = random.Random(seed)
    table = [(s, v, rng.randrange(states)) for s in range(states) for v in range(values)]
    return treille.regular(table, 0, [0]).automaton


def test_labels_move_where_graphviz_makes_no_room_for_them(painted):
    tangled = random_automaton(0, 24, 4)
    assert "neato" in tangled.to_dot() and geometry.collisions(tangled.to_dot())
    # There, arrows also pass behind states, whose names are painted over them.
    faults = geometry.collisions(painted(tangled))
    assert [fault for fault in faults if not re.search(r" of s\d+_\d+$", fault)] == []
    for automaton in (random_automaton(3, 12, 5), MONTH.automaton):
        assert geometry.collisions(painted(automaton)) == []


def test_a_tangled_automaton_of_two_scans_is_drawn(painted):
    moves = "\n".join(f"s{a} -> s{b} on {b}" for a in range(7) for b in range(7))
    spec = f"""constraint c(x: var[], y: var[]) {{
        start s0; accept s0\n scan a in x\n {moves}\n then scan b in y\n {moves}\n}}"""
    source = painted(treille.parse(spec).automaton)
    assert "neato" in source and geometry.paint(source, "svg").count(b'class="edge"') > 98


def graphs():
    inflexion, month = CATALOG["inflexion"], MONTH(range(4, 7), [range(3)] * 14)
    everywhere = [(a, b * 1000, b) for a in range(7) for b in range(7)]
    complete = treille.regular(everywhere, 0, [0])([range(7000)] * 3).graph()
    long_names = ["Wednesday 24 December, early", "WWWWWWWWWWWWWWWW", ""]
    return {
        "straight arcs": inflexion(2, [range(1, 5)] * 4).graph(),
        "lanes": complete,
        "lanes in rows": complete.view(wrap=1),
        "blank nodes": CATALOG["global_contiguity"]([range(2)] * 3).soft(range(3)).graph(),
        "weeks": month.graph().view(fold=True, wrap=7, highlight=next(month.solutions())),
        "long headings": month.graph().view(positions=range(1, 5), wrap=3, headings=long_names),
        "two scans": CATALOG["same"]([range(3)] * 2, [range(3)] * 2).graph().view(wrap=3),
        "the default rows": treille.regex("(0 | 1 2)*")([range(3)] * 40).graph(),
    }


@pytest.mark.parametrize("name", graphs())
def test_unrolled_graphs(name):
    assert geometry.collisions(graphs()[name].to_dot()) == []
