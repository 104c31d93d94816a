import random
from itertools import product

import cpmpy as cp
import pytest
import treille
from bridge_cases import (
    assignments,
    chooses,
    cpmpy_values,
    cpmpy_variables,
    expected,
    on_variables,
    with_domains,
    without_outliers,
)
from catalog_oracles import NAMES, random_catalog_case
from cpmpy.expressions.globalfunctions import GlobalFunction
from depth import dear
from harness import Case, cases
from hypothesis import given
from treille.bridges.cpmpy import constraint

both_encodings = pytest.mark.parametrize("method", ["graph", "network"])
among = treille.catalog["among"]


def posed(case, method):
    """The global, the constraints that cut the holes in the domains, and the variables."""
    holes = []
    call, variables = on_variables(case, cpmpy_variables(holes))
    return constraint(call, method=method), holes, variables


def assert_right_when_reified(case, method):
    rule, holes, variables = posed(case, method)
    truth, holding = cp.boolvar(), set(expected(case))
    found = cpmpy_values([holes, truth == rule], [*variables, truth], lambda: [rule.value()])
    assert found == [(*w, w in holding, w in holding) for w in assignments(case)]


@pytest.mark.parametrize("method", ["auto", "graph", "network"])
@dear
@given(case=cases())
def test_random_specs(case, method):
    case = Case(case.constraint, with_domains(case, without_outliers))
    if method == "network" and chooses(case):
        method = "auto"
    assert_right_when_reified(case, method)
    rule, holes, variables = posed(case, method)
    if variables:
        assert cpmpy_values([holes, rule], variables) == expected(case)


@pytest.mark.parametrize("name", NAMES)
def test_the_catalogue(name):
    case = random_catalog_case(name, random.Random(name))
    graph = chooses(case) or NAMES.index(name) % 2
    assert_right_when_reified(case, "graph" if graph else "network")


@both_encodings
def test_negation_and_implication_with_a_domain_as_the_result(method):
    x, b = cp.intvar(0, 2, shape=3), cp.boolvar()
    rule = constraint(among({1, 3}, x, {2}), method=method)
    assert rule.value() is None
    words = list(product(range(3), repeat=3))
    assert cpmpy_values([~rule], x) == [w for w in words if w.count(2) in (0, 2)]
    wanted = [(*w, v) for w in words for v in (0, 1) if not v or w.count(2) in (1, 3)]
    assert cpmpy_values([b.implies(rule)], [*x, b]) == wanted


@both_encodings
def test_expressions_as_arguments(method):
    a, b, c = cp.intvar(0, 3), cp.intvar(0, 3), cp.boolvar()
    rule = constraint(among(2, [a + b, cp.max(a, b), ~c, a > b, 0], {1}), method=method)
    assert cpmpy_values([~rule], [a, b, c]) == [
        (a, b, c)
        for a, b, c in product(range(4), range(4), range(2))
        if [a + b, max(a, b), 1 - c, a > b].count(1) != 2
    ]


def test_calls_that_differ_only_in_their_constants_stay_apart():
    x = cp.intvar(0, 2, shape=2)
    either = constraint(among(2, x, {0})) | constraint(among(2, x, {1}))
    assert cpmpy_values([either], x) == [(0, 0), (1, 1)]


def test_choice_without_counters_is_negated_over_bounds_too_wide_for_a_graph():
    rises_above = treille.parse("""constraint rises_above(level: var, x: var[]) {
      nondeterministic
      scan a, b in window(x, 2)
      start waiting
      accept risen
      waiting -> waiting on any
      waiting -> risen on any if a <= level < b
      risen -> risen on any
    }""")
    far = [-7000, 0, 9000]
    assert_right_when_reified(Case(rises_above, {"level": far, "x": [far] * 3}), "auto")


def test_a_network_that_chooses_among_counters_refuses_to_be_negated():
    subset_sum = treille.parse("""constraint subset_sum(x: var[]) {
      nondeterministic
      scan a in x
      counter total = 0
      on any
      on any { total += a }
      accept if total == 2
    }""")
    x = cp.intvar(0, 2, shape=2)
    assert cpmpy_values([~constraint(subset_sum(x))], x) == [(0, 0), (0, 1), (1, 0)]
    chosen = cpmpy_values([constraint(subset_sum(x), method="network")], x)
    assert set(chosen) == {(0, 2), (1, 1), (1, 2), (2, 0), (2, 1), (2, 2)}
    with pytest.raises(treille.LimitError, match="only its graph can be negated.*Leave out method"):
        constraint(subset_sum(x), method="network").decompose()


@pytest.mark.parametrize("context", [lambda c, b: c, lambda c, b: ~c, lambda c, b: b.implies(c)])
@pytest.mark.parametrize(
    ("partial", "undefined"),
    [
        (lambda i: cp.cpm_array([2, 0])[i], 2),
        (lambda i: cp.cpm_array([1, 1])[i] + 1, 2),
        (lambda i: cp.cpm_array([1, 1])[i] > 0, None),  # false there, which is a value
        (lambda i: 2 // i, 0),
        (lambda i: 1 % i, 0),
    ],
)
def test_an_undefined_argument_makes_the_constraint_false(partial, undefined, context):
    i, b = cp.intvar(0, 2), cp.boolvar()
    rule = constraint(among(0, [partial(i), b], {7}))
    found = cpmpy_values([context(rule, b)], [i, b])
    assert sorted(set(found)) == cpmpy_values(
        [context(i != (-1 if undefined is None else undefined), b)], [i, b]
    )


def test_subclasses_of_expressions_are_arguments():
    class Gap(GlobalFunction):
        def __init__(self, a, b):
            super().__init__("gap", (a, b))

        def decompose(self):
            return abs(self.args[0] - self.args[1]), []

        def value(self):
            return abs(self.args[0].value() - self.args[1].value())

        def get_bounds(self):
            return 0, 2

    increasing = treille.catalog["increasing"]
    x = cp.intvar(0, 2, shape=3)
    rule = constraint(among(1, [Gap(x[0], x[1]), constraint(increasing(x))], {1}))
    assert cpmpy_values([rule], x) == [
        (a, b, c) for a, b, c in product(range(3), repeat=3) if (abs(a - b) == 1) != (a <= b <= c)
    ]
