"""Literals for values, the forms that a graph takes, and values near CP-SAT's limits."""

import random
from itertools import product

import numpy as np
import pytest
import treille
from bridge_cases import (
    chooses,
    cpsat_solver,
    cpsat_values,
    cpsat_variables,
    expected,
    flat,
    with_domains,
)
from depth import dear
from harness import cases
from hypothesis import given
from ortools.sat.python import cp_model
from published import CONTRACT, employees
from treille.bridges import cpsat

among, increasing = treille.catalog["among"], treille.catalog["increasing"]

RULES = """
enum shift { off, day, night }

constraint forward(x: shift[]) {
  scan a, b in window(x, 2)
  on any if b == off or b >= a
}
constraint runs(x: shift[]) {
  scan a in x
  counter run = 0
  on any if a == off and run != 1 { run = 0 }
  on any if a != off and run < 3 { run += 1 }
}
constraint hours(x: shift[]) {
  scan a in x
  counter total = 0
  on any { total += [0, 8, 11][a] }
  accept if total in 16..33
}
constraint starts(x: shift[]) {
  scan p, a in window(x, 2)
  counter total = 0
  on any { total += p == off and a != off }
  accept if total == 1
}
constraint even(x: shift[]) {
  scan a in x
  match "((off | day)* night (off | day)* night)* (off | day)*"
}
constraint contract(x: shift[]) = forward(x) and runs(x) and hours(x)
"""
SPECS = treille.parse_all(RULES)


def booleans(model, days, values=3):
    return [[model.new_bool_var("") for _ in range(values)] for _ in range(days)]


def numbers(rows):
    return [sum(value * literal for value, literal in enumerate(row)) for row in rows]


@pytest.mark.parametrize("method", ["auto", "network"])
@dear
@given(case=cases())
def test_random_specs_on_literals(case, method):
    model = cp_model.CpModel()

    def make(values):
        literals = [model.new_bool_var("") for _ in values]
        return cpsat.one_hot([~b if k % 2 else b for k, b in enumerate(literals)], values)

    arguments = with_domains(case, make)
    cpsat.add(model, case.constraint(**arguments), method="auto" if chooses(case) else method)
    terms = [sum(map(lambda b, v: b * v, x.literals, x.values)) for x in flat(case, arguments)]
    assert cpsat_values(model, terms) == expected(case)


@pytest.mark.parametrize("name", SPECS)
@pytest.mark.parametrize("reified", [False, True])
def test_each_form_has_the_solutions(name, reified):
    model, rule = cp_model.CpModel(), SPECS[name]
    rows, truth = booleans(model, 5), model.new_bool_var("")
    call = rule(list(map(cpsat.one_hot, rows)))
    assert cpsat.add(model, call.reified(truth) if reified else call) == "graph"
    if not reified:
        model.add(truth == 1)
    verdicts = [(*word, rule(word).check()) for word in product(range(3), repeat=5)]
    assert cpsat_values(model, [*numbers(rows), truth]) == [v for v in verdicts if reified or v[-1]]


def test_random_tables_as_words_or_flows():
    for seed in range(25):
        rng = random.Random(seed)
        arcs = [(q, v, rng.randrange(4)) for q in range(4) for v in range(3) if rng.random() < 0.75]
        rule, model = treille.regular(arcs, 0, rng.sample(range(4), 3)), cp_model.CpModel()
        rows = booleans(model, 5)
        cpsat.add(model, rule(list(map(cpsat.one_hot, rows))))
        wanted = [word for word in product(range(3), repeat=5) if rule(word).check()]
        assert cpsat_values(model, numbers(rows)) == wanted, seed


def test_successions_runs_and_totals_need_no_new_variable():
    model = cp_model.CpModel()
    cpsat.add(model, SPECS["contract"](list(map(cpsat.one_hot, booleans(model, 28)))))
    assert len(model.proto.variables) == 28 * 3


@pytest.mark.parametrize("reified", [False, True])
def test_a_charge_on_two_days_together_takes_one_boolean(reified):
    weekends = treille.parse("""constraint weekends(x: var[]) {
      scan before, a in padded(x, 2) at i
      counter worked = 0
      on any { worked += a != 0 and (i % 3 == 1 or i % 3 == 2 and before == 0) }
      accept if worked == 1
    }""")
    model = cp_model.CpModel()
    rows, truth = booleans(model, 6), model.new_bool_var("") if reified else model.new_constant(1)
    call = weekends(list(map(cpsat.one_hot, rows)))
    cpsat.add(model, call.reified(truth) if reified else call)
    assert reified or len(model.proto.variables) == 6 * 3 + 1 + 2
    verdicts = [(*word, weekends(word).check()) for word in product(range(3), repeat=6)]
    assert cpsat_values(model, [*numbers(rows), truth]) == [v for v in verdicts if reified or v[-1]]


def test_costs_are_one_more_sum_of_the_literals():
    model, rule = cp_model.CpModel(), SPECS["contract"]
    rows, paid = booleans(model, 5), model.new_int_var(0, 12, "")
    costs = [[0, day, 7 - day] for day in range(5)]
    call = rule(list(map(cpsat.one_hot, rows)))
    cpsat.add(model, call.priced(costs, paid))
    assert len(model.proto.variables) <= 5 * 3 + 2
    words = [word for word in product(range(3), repeat=5) if rule(word).check()]
    priced = [(*word, sum(map(list.__getitem__, costs, word))) for word in words]
    assert cpsat_values(model, [*numbers(rows), paid]) == [w for w in priced if w[-1] <= 12]
    with pytest.raises(treille.ArgumentError, match="2 columns"):
        call.priced([[0, 1]] * 5, paid)


def test_a_count_is_one_sum_of_the_variables_themselves():
    model = cp_model.CpModel()
    count, x = model.new_int_var(0, 40, ""), [model.new_bool_var("") for _ in range(40)]
    cpsat.add(model, among(count, x, {1}))
    assert max(len(constraint.linear.vars) for constraint in model.proto.constraints) == 41


def test_published_rosters_keep_their_contracts():
    contract = treille.load(CONTRACT, "employee")
    rng = random.Random(0)
    for arguments in list(employees(8))[::10]:
        model, row = cp_model.CpModel(), arguments.pop("x")
        works = booleans(model, len(row), len(arguments["minutes"]))
        cpsat.add(model, contract(x=list(map(cpsat.one_hot, works)), **arguments))
        assert len(model.proto.variables) < len(row) * (len(works[0]) + 1)
        free = rng.sample(range(len(row)), 4)
        model.add_bool_and(works[day][v] for day, v in enumerate(row) if day not in free)
        domains = [range(len(works[0])) if day in free else [v] for day, v in enumerate(row)]
        wanted = [word for word in product(*domains) if contract(x=word, **arguments).check()]
        assert tuple(row) in wanted and cpsat_values(model, numbers(works)) == wanted


@pytest.mark.parametrize("method", ["auto", "graph", "network"])
def test_parts_agree_on_a_plain_domain_that_they_share(method):
    both = treille.parse_all("""
    constraint below(v: var, x: var[]) { scan a in x
      on any if a < v }
    constraint near(v: var, x: var[]) { scan a in x
      on any if a >= v - 1 }
    constraint both(v: var, x: var[], y: var[]) = below(v, x) and near(v, y)
    """)["both"]
    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 2, ""), model.new_int_var(0, 2, "")
    cpsat.add(model, both(range(4), [x], [y]), method=method)
    assert set(cpsat_values(model, [x, y])) == {(a, b) for a in range(3) for b in range(a, 3)}


def test_values_by_name_constants_and_arrays():
    model = cp_model.CpModel()
    a, b, c = (model.new_bool_var("") for _ in range(3))
    x = [
        cpsat.one_hot({"night": a, "day": ~a}),
        cpsat.one_hot(np.array([b, False, c])),
        cpsat.one_hot([1, np.False_], values=np.array([1, 2])),
    ]
    cpsat.add(model, SPECS["forward"](x))
    assert cpsat_values(model, [a, b, c]) == [(0, 1, 0), (1, 1, 0)]


def test_exactly_one_literal_holds_even_where_the_call_is_not_enforced():
    model = cp_model.CpModel()
    (row,) = booleans(model, 1)
    cpsat.add(model, among(1, [cpsat.one_hot(row)], {2}), only_enforce_if=False)
    assert cpsat_values(model, row) == [(0, 0, 1), (0, 1, 0), (1, 0, 0)]


def test_misuse_of_one_hot():
    model = cp_model.CpModel()
    a, b, wide = model.new_bool_var("a"), model.new_bool_var("b"), model.new_int_var(0, 2, "wide")
    for arguments, message in [
        ((a,), "its literals as a list"),
        (([],), "at least one"),
        (([a, b], {0, 1}), "its values as a list"),
        (([a, b], [0]), "2 literals for 1 values"),
        (([a, b], [3, 3]), r"x\[0\]: .* 3 twice"),
        (([a, b], [0, range(2)]), "is a constant"),
        (([a, b], ["day", "night"]), r"x\[0\]"),
        (({0: a}, [0]), "leave out values"),
        (([a, wide],), r"x\[0\]: expected a Boolean literal"),
        (([a, 2],), "expected a Boolean literal"),
        (([a, cp_model.CpModel().new_bool_var("c")],), "another model"),
    ]:
        with pytest.raises(treille.ArgumentError, match=message):
            cpsat.add(model, increasing([cpsat.one_hot(*arguments)]))
    assert not model.proto.constraints


@pytest.mark.parametrize(
    ("form", "free"),
    [
        (lambda b: np.array([b]), {0}),
        (lambda b: (literal for literal in [~b, 1]), {1}),
        (lambda b: np.True_, set()),
        (lambda b: np.int64(0), {0, 1}),
    ],
)
def test_each_form_of_only_enforce_if(form, free):
    model = cp_model.CpModel()
    a, b = model.new_bool_var(""), model.new_bool_var("")
    cpsat.add(model, among(1, [a], {1}), only_enforce_if=form(b))
    assert cpsat_values(model, [a, b]) == [
        w for w in product((0, 1), (0, 1)) if w[0] or w[1] in free
    ]


@pytest.mark.parametrize("method", ["auto", "graph", "network"])
@pytest.mark.parametrize("relation", ["a != b", lambda a, b: a != b])
@pytest.mark.parametrize("big", [2**31, -(2**31) - 1, 2**32, 2**50])
def test_wide_values_lose_no_solution(big, relation, method):
    model, domains = cp_model.CpModel(), [[0], [-1, 0, big], [-1, 0, big]]
    x, truth = list(map(cpsat_variables(model), domains)), model.new_bool_var("")
    cpsat.add(model, treille.slide(relation, 2)(x).reified(truth), method=method)
    wanted = sorted((a, b, c, a != b != c) for a, b, c in product(*domains))
    assert cpsat_values(model, [*x, truth]) == wanted


def test_a_model_never_becomes_too_wide():
    model = cp_model.CpModel()
    y = [model.new_int_var(0, 2**61, "") for _ in range(3)]
    before = str(model.proto)
    with pytest.raises(treille.LimitError, match="Narrow the domains"):
        cpsat.add(model, among(2, [v + 1 for v in y], {1}))
    assert str(model.proto) == before
    cpsat.add(model, among(2, y, {1}))
    assert cpsat_solver().solve(model) == cp_model.OPTIMAL
