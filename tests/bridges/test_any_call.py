"""Calls that are not one spec's: combinations, relations and primitives, through each bridge."""

import random
from itertools import product
from math import inf

import cpmpy as cp
import pytest
import treille
from bridge_cases import cpmpy_values, cpmpy_variables, cpsat_values, cpsat_variables
from combining import lively_case
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.sat.python import cp_model
from sat_cases import Literals
from treille.bridges import cpmpy, cpsat, sat, xcsp3

DOMAINS = [[0, 1, 2], [0, 2], [0, 1, 2], [0, 1]]
among, inflexion = treille.catalog["among"], treille.catalog["inflexion"]

# Each makes a call from three variables and a fourth that is 0 or 1.
CALLS = {
    "and": lambda x, b: among(b, x, {2}) & inflexion(b, x),
    "and, in opposite orders": lambda x, b: inflexion(1, x) & treille.regex("0* 2 .*")(x[::-1]),
    "not": lambda x, b: ~inflexion(b, x),
    "not and": lambda x, b: ~(among(b, x, {2}) & treille.distinct(x)),
    "reified": lambda x, b: inflexion(1, x).reified(b),
    "reified by a constant": lambda x, b: inflexion(b, x).reified(0),
    "reified by its own variable": lambda x, b: inflexion(b, x).reified(b),
    "soft": lambda x, b: among(3, x, {2}).soft(b),
    "soft by a constant": lambda x, b: inflexion(b, x).soft(1, values=range(3)),
    "soft letters": lambda x, b: inflexion(1, x).soft(b, distance="letters"),
    "soft edits": lambda x, b: treille.regex("(0 2)*")(x).soft(b, distance="edit"),
    "priced": lambda x, b: inflexion(1, x).priced([[0, 1, -1], [2, 0, 0], [1, inf, 0]], b),
    "priced by a constant": lambda x, b: inflexion(b, x).priced([[0, 5, -3]] * 3, 2),
    "priced by its own variable": lambda x, b: inflexion(b, x).priced([{2: 1}] * 3, b),
    "seq_bin": lambda x, b: treille.seq_bin("==", "<=")(2, [b, *x]),
    "cardpath": lambda x, b: treille.cardpath(lambda p, q: p < q, 2)(b, x),
    "linear": lambda x, b: treille.linear([2, -1, 1, 3], [*x, b], "<=", 3),
    "distinct": lambda x, b: treille.distinct(x),
    "element": lambda x, b: treille.element(x[0], [1, 0, 1], b),
    "channel": lambda x, b: treille.channel([x[0], b], x[1:]),
}


def wanted(make):
    return [row for row in product(*DOMAINS) if make(list(row[:3]), row[3]).check()]


def by_cpsat(make, method):
    model = cp_model.CpModel()
    *x, b = map(cpsat_variables(model), DOMAINS)
    cpsat.add(model, make(x, b), method=method)
    return cpsat_values(model, [*x, b])


@pytest.mark.parametrize("name", CALLS)
def test_cpsat(name):
    assert by_cpsat(CALLS[name], "auto") == wanted(CALLS[name])
    assert by_cpsat(CALLS[name], "graph") == wanted(CALLS[name])
    # The network of a soft call chooses the mended sequence, so a solution may come twice.
    assert sorted(set(by_cpsat(CALLS[name], "network"))) == wanted(CALLS[name])


def by_sat(make, method):
    literals = Literals()
    *x, b = map(literals, DOMAINS)
    each_has_a_value = sat.encode(among(None, [*x, b], {0}), literals.pool)
    clauses = sat.encode(make(x, b), literals.pool, method=method)
    return literals.solutions(clauses + each_has_a_value)


@pytest.mark.parametrize("name", CALLS)
def test_sat(name):
    holding = wanted(CALLS[name])
    for method in ("auto", "graph", "parts", "network"):
        assert by_sat(CALLS[name], method) == holding, method


@pytest.mark.parametrize("name", CALLS)
def test_cpmpy_under_negation(name):
    holes = []
    *x, b = map(cpmpy_variables(holes), DOMAINS)
    rule, truth, holding = cpmpy.constraint(CALLS[name](x, b)), cp.boolvar(), wanted(CALLS[name])
    found = cpmpy_values([holes, truth == ~rule], [*x, b, truth], lambda: [rule.value()])
    assert found == [(*row, row not in holding, row in holding) for row in product(*DOMAINS)]


@pytest.mark.parametrize("name", CALLS)
def test_xcsp3(name):
    *x, b = treille.Model().vars(DOMAINS)
    call = CALLS[name](x, b)
    model, _ = xcsp3.parse(xcsp3.to_xcsp3(call)).model()
    assert sum(1 for _ in model.solutions()) == call.count()


@pytest.mark.parametrize(
    "combine",
    [
        lambda p, q, b: p & q,
        lambda p, q, b: ~p & q,
        lambda p, q, b: (p & ~q).reified(b),
        lambda p, q, b: p.soft(b, values=range(3)) & q,
    ],
)
@settings(max_examples=settings.default.max_examples // 8)
@given(seed=st.integers(0, 2**32))
def test_combinations_of_random_specs(combine, seed):
    rng = random.Random(seed)
    features = ["letters", "additive", "record", "window", "position", "counters", "scalar"]
    first, second = (lively_case(rng, *rng.sample(features, 2)) for _ in range(2))

    def on(case, x, b):
        scalars = [name for name, kind in case.constraint.arguments.items() if kind == "var"]
        return case.constraint(**dict.fromkeys(scalars, b), x=x)

    def make(x, b):
        return combine(on(first, x, b), on(second, x[::-1] if seed % 2 else x, b), b)

    assert by_cpsat(make, "auto") == by_cpsat(make, "graph") == wanted(make)
    assert sorted(set(by_cpsat(make, "network"))) == wanted(make)
    assert by_sat(make, "auto") == by_sat(make, "parts") == wanted(make)
