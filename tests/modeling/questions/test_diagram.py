"""A diagram has a path for each solution, and no smaller deterministic graph does."""

import pickle
import random

import pytest
import treille
from combining import fewer, lively_case, seeds
from harness import cases
from hypothesis import given
from total_cases import total_case


def assert_is_the_least(diagram, solutions):
    words = {
        tuple(one[name] if at is None else one[name][at] for name, at in diagram.variables)
        for one in solutions
    }
    paths = {((), 0)} if diagram.nodes else set()
    nodes = len(paths)
    for read, layer in enumerate(diagram.layers, 1):
        arcs = layer.tolist()
        assert arcs == sorted(arcs) and len({(tail, value) for tail, value, _ in arcs}) == len(arcs)
        paths = {
            ((*word, v), head) for word, node in paths for tail, v, head in arcs if tail == node
        }
        endings = {frozenset(w[read:] for w in words if w[:read] == word) for word, _ in paths}
        assert {node for _, node in paths} == set(range(len(endings)))
        assert frozenset() not in endings
        nodes += len(endings)
    assert paths == {(word, 0) for word in words}
    assert (diagram.nodes, diagram.arcs) == (nodes, sum(map(len, diagram.layers)))


@fewer
@given(cases())
def test_any_spec(case):
    if len(case.solutions()) <= 200:
        assert_is_the_least(case.call().diagram(), case.solutions())


@fewer
@given(seeds)
def test_specs_with_totals(seed):
    case = total_case(random.Random(seed), most=100)
    assert_is_the_least(case.call().diagram(), case.solutions())


@fewer
@given(seeds)
def test_combinations(seed):
    call = lively_case(random.Random(seed)).call()
    for combined in (~call, call.reified(), call.soft({0, 1}, values=[0, 1])):
        assert_is_the_least(combined.diagram(), list(combined.solutions()))


def test_the_form_of_a_diagram():
    diagram = treille.catalog["among"](1, [range(3), {0, 1}], {1}).diagram()
    assert diagram.variables == [("x", 0), ("x", 1), ("count", None)]
    assert [layer.shape for layer in diagram.layers] == [(3, 3), (2, 3), (1, 3)]
    assert pickle.loads(pickle.dumps(diagram)).arcs == 6
    nothing = treille.regex("1 1")([0, 1]).diagram()
    assert ([layer.shape for layer in nothing.layers], nothing.nodes) == ([(0, 3)] * 2, 0)


def test_too_many_values_are_refused():
    rule = treille.regex(". 7")
    with pytest.raises(treille.LimitError, match="an arc for each value"):
        rule([range(10**12), 7]).diagram()
    with pytest.raises(treille.ArgumentError, match=r"x\[0\] stays unbounded"):
        rule([range(-(2**63), 0), 7]).diagram()
