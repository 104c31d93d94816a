import random
from collections import Counter
from itertools import combinations_with_replacement, product

import pytest
import treille
from bridge_cases import cpsat_solutions, cpsat_solver, expected, flat
from catalog_oracles import NAMES, random_catalog_case
from harness import cases
from hypothesis import given
from ortools.sat.python import cp_model
from treille.bridges import cpsat

RULES = """
enum shift { off, day, night }
constraint blocks(x: shift[]) {
  scan a in x
  match "(off | day{2,3} off | night{2} off)*"
}
constraint no_lone_rest(x: shift[]) {
  scan a, b, c in window(x, 3)
  letter fine: not (a == night and b == off and c == day)
  on fine
}
constraint both(x: shift[]) = blocks(x) and no_lone_rest(x)
constraint sink(x: shift[]) {
  scan a in x
  start good
  accept good
  good -> bad on night
  good -> good on any
  bad -> bad on any
}
"""


def tallies(rows):
    return frozenset(Counter(pair for row in rows for pair in enumerate(row)).items())


def solved(model):
    solver = cpsat_solver()
    return solver if solver.solve(model) == cp_model.OPTIMAL else None


def assert_counts_and_reads_back(case):
    call, wanted = case.call(), expected(case)
    size = 2 if len(wanted) <= 12 else 1  # the search below lists every pair
    model = cp_model.CpModel()
    flow = cpsat.add_flow(model, call, size)
    domains = call.scope.domains()
    counts = {
        (variable, value): flow.count(name, *(() if position is None else (position,)), value)
        for name, position, variable in call.scope.occurrences()
        for value in domains[variable]
    }

    def read(found):
        rows = [flat(case, row) for row in flow.sequences(found)]
        return rows, frozenset((k, found.value(n)) for k, n in counts.items() if found.value(n))

    found = cpsat_solutions(model, read)
    for rows, counted in found:
        assert len(rows) == size
        assert set(rows) <= set(wanted)
        assert tallies(rows) == counted
    groups = combinations_with_replacement(wanted, size)
    assert {counted for _, counted in found} == set(map(tallies, groups))


@given(cases())
def test_random_specs(case):
    assert_counts_and_reads_back(case)


@pytest.mark.parametrize("name", NAMES)
def test_the_catalogue(name):
    assert_counts_and_reads_back(random_catalog_case(name, random.Random(name)))


def test_the_size_may_be_a_variable():
    model = cp_model.CpModel()
    staff = model.new_int_var(0, 9, "staff")
    flow = cpsat.add_flow(model, treille.parse(RULES, "blocks")([range(3)] * 4), staff)
    for day in range(3):
        model.add(flow.count("x", day, "night") >= 1)
    model.add(flow.count("x", 0, ["day", "off"]) >= 2)
    model.minimize(staff)
    rows = [repr(row["x"]) for row in flow.sequences(solved(model))]
    assert len(rows) == 3
    assert "[night, night, off, off]" in rows


@pytest.mark.parametrize("name", ["blocks", "no_lone_rest", "both", "sink"])
@pytest.mark.parametrize(("period", "size"), [(1, 5), (2, 2), (3, 2)])
def test_a_cyclic_flow_has_the_counts_of_the_single_cycles(name, period, size):
    rule = treille.parse(RULES, name)

    def goes_round(word):
        # Some rotation of a cycle starts after a day off, where these rules start afresh.
        return any(rule((word[k:] + word[:k]) * 3).check() for k in range(len(word)))

    def weeks(word):
        return [word[k : k + period] for k in range(0, len(word), period)]

    cycles = set(filter(goes_round, product(range(3), repeat=period * size)))
    model = cp_model.CpModel()
    flow = cpsat.add_flow(model, rule([range(3)] * period), size, cyclic=True)
    possible = {tallies(weeks(word)) for word in cycles}
    for demand in {tallies(weeks(word)) for word in product(range(3), repeat=period * size)}:
        fixed = model.clone()
        for (day, shift), count in demand:
            fixed.add(flow.count("x", day, shift) == count)
        solver = solved(fixed)
        assert (solver is not None) == (demand in possible)
        if solver:
            word = tuple(value for week in flow.sequences(solver) for value in week["x"])
            assert word in cycles
            assert tallies(weeks(word)) == demand


@pytest.mark.parametrize(("zeros", "possible"), [(2, True), (1, False)])
def test_two_separate_cycles_are_not_a_rotation(zeros, possible):
    steady = treille.regular(
        [("a", 0, "a"), ("s", 0, "a"), ("s", 1, "b"), ("b", 1, "b")], "s", [*"ab"]
    )
    model = cp_model.CpModel()
    flow = cpsat.add_flow(model, steady([range(2)] * 2), 2, cyclic=True)
    model.add(flow.count("x", 0, 0) == zeros)
    assert (solved(model) is not None) == possible


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("scan a in x at i\n on any if i < 3", "reads no position"),
        ("scan a in x\n on any if a < len(x)", "only through its scan"),
        ("scan a, b in circular(x, 2)\n on any", "one scan"),
        ("scan a in x\n counter n = 0\n on any { n += 1 }", "growing for ever"),
    ],
)
def test_specs_that_cannot_go_round(body, message):
    call = treille.parse(f"constraint c(x: var[]) {{\n {body}\n}}")([range(2)] * 2)
    with treille.limits(states=100), pytest.raises(treille.Error, match=message):
        cpsat.add_flow(cp_model.CpModel(), call, 2, cyclic=True)


def test_misuse():
    model, rule = cp_model.CpModel(), treille.parse(RULES, "blocks")
    flow = cpsat.add_flow(model, rule([range(3)] * 4), 2)
    for use, message in [
        (lambda: cpsat.add_flow(model, rule([model.new_bool_var("")]), 2), "give the call domains"),
        (lambda: cpsat.add_flow(model, rule([0]), -1), "negative"),
        (lambda: flow.count("x", 1), "position, value"),
        (lambda: flow.count("x", 4, 0), "4 positions"),
        (lambda: flow.count("x", 0, "nigth"), "Did you mean 'night'"),
        (lambda: flow.sequences(cp_model.CpSolver()), "found a solution"),
    ]:
        with pytest.raises(treille.ArgumentError, match=message):
            use()
