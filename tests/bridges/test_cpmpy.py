import random
from itertools import product

import cpmpy as cp
import pytest
import treille
from bridge_cases import assignments, expected, on_variables
from catalog_oracles import NAMES, random_catalog_case
from harness import cases
from hypothesis import given
from treille.bridges.cpmpy import constraint

both_encodings = pytest.mark.parametrize("method", ["graph", "network"])
among = treille.catalog["among"]


def solutions(constraints, variables, read=lambda: ()):
    found = []
    # Every variable must occur in the model, or it gets no value.
    model = cp.Model(constraints, [v <= v.ub for v in variables])
    model.solveAll(
        solver="ortools",
        display=lambda: found.append((*(int(v.value()) for v in variables), *read())),
        num_workers=1,
    )
    return sorted(found)


def posed(case, method):
    """The global, the constraints that cut the holes in the domains, and the variables."""
    holes = []

    def make(values):
        variable = cp.intvar(min(values), max(values))
        holes.append(cp.any([variable == value for value in values]))
        return variable

    call, variables = on_variables(case, make)
    return constraint(call, method=method), holes, variables


def assert_right_when_reified(case, method):
    rule, holes, variables = posed(case, method)
    truth, holding = cp.boolvar(), set(expected(case))
    found = solutions([holes, truth == rule], [*variables, truth], lambda: [rule.value()])
    assert found == [(*w, w in holding, w in holding) for w in assignments(case)]


@both_encodings
@given(case=cases())
def test_random_specs(case, method):
    if method == "network" and case.constraint.definition.nondeterministic:
        method = "auto"
    assert_right_when_reified(case, method)
    rule, holes, variables = posed(case, method)
    if variables:
        assert solutions([holes, rule], variables) == expected(case)


@pytest.mark.parametrize("name", NAMES)
def test_the_catalogue(name):
    case = random_catalog_case(name, random.Random(name))
    graph = case.constraint.definition.nondeterministic or NAMES.index(name) % 2
    assert_right_when_reified(case, "graph" if graph else "network")


@both_encodings
def test_negation_and_implication_with_a_domain_as_the_result(method):
    x, b = cp.intvar(0, 2, shape=3), cp.boolvar()
    rule = constraint(among({1, 3}, x, {2}), method=method)
    assert rule.value() is None
    words = list(product(range(3), repeat=3))
    assert solutions([~rule], x) == [w for w in words if w.count(2) in (0, 2)]
    wanted = [(*w, v) for w in words for v in (0, 1) if not v or w.count(2) in (1, 3)]
    assert solutions([b.implies(rule)], [*x, b]) == wanted


@both_encodings
def test_expressions_as_arguments(method):
    a, b, c = cp.intvar(0, 3), cp.intvar(0, 3), cp.boolvar()
    rule = constraint(among(2, [a + b, cp.max(a, b), ~c, a > b, 0], {1}), method=method)
    assert solutions([~rule], [a, b, c]) == [
        (a, b, c)
        for a, b, c in product(range(4), range(4), range(2))
        if [a + b, max(a, b), 1 - c, a > b].count(1) != 2
    ]


def test_calls_that_differ_only_in_their_constants_stay_apart():
    x = cp.intvar(0, 2, shape=2)
    either = constraint(among(2, x, {0})) | constraint(among(2, x, {1}))
    assert solutions([either], x) == [(0, 0), (1, 1)]


def test_a_network_that_chooses_refuses_to_be_negated():
    x = cp.intvar(0, 1, shape=2)
    some_one = treille.regular([(0, 0, 0), (0, 1, 0), (0, 1, 1), (1, 0, 1)], 0, [1])
    assert solutions([~constraint(some_one(x))], x) == [(0, 0)]
    with pytest.raises(treille.LimitError, match="only its graph can be negated"):
        constraint(some_one(x), method="network").decompose()
