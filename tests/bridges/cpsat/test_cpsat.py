import random
import subprocess
import sys
from itertools import product

import pytest
import treille
from bridge_cases import (
    assignments,
    chooses,
    cpsat_solver,
    cpsat_values,
    cpsat_variables,
    expected,
    on_variables,
)
from catalog_oracles import NAMES, random_catalog_case
from depth import dear
from harness import Case, cases
from hypothesis import given
from ortools.sat.python import cp_model
from treille.bridges import cpsat

each_method = pytest.mark.parametrize("method", ["auto", "graph", "network"])

TOTAL = treille.parse("""constraint total(s: var, x: var[]) {
  scan a in x
  counter t = 0
  on any { t += a }
  return s = t
}""")


def assert_same_solutions(case, method, enforced=False):
    model = cp_model.CpModel()
    call, variables = on_variables(case, cpsat_variables(model))
    wanted, literal = expected(case), True
    if enforced:
        literal = ~model.new_bool_var("off")
        variables += (literal,)
        wanted = sorted([(*w, 1) for w in wanted] + [(*w, 0) for w in assignments(case)])
    used = cpsat.add(model, call, method=method, only_enforce_if=literal)
    assert used in ("graph", "graph" if method == "graph" else "network")
    if used == "network" and chooses(case):
        # Runs multiply the solutions, so each assignment is tried on its own.
        tried = product(assignments(case), [(0,), (1,)] if enforced else [()])
        for values in [a + b for a, b in tried][:: 1 + len(assignments(case)) // 20]:
            fixed = model.clone()
            for variable, value in zip(variables, values, strict=True):
                fixed.add(variable == value)
            assert (cpsat_solver().solve(fixed) == cp_model.OPTIMAL) == (values in wanted)
    else:
        assert cpsat_values(model, variables) == wanted


@each_method
@pytest.mark.parametrize("enforced", [False, True])
@dear
@given(case=cases())
def test_random_specs(case, method, enforced):
    assert_same_solutions(case, method, enforced)


@given(case=cases("nondeterministic", "letters", "window", "scalar", "partial", "then"))
def test_choice_without_counters_repeats_no_solution(case):
    assert_same_solutions(case, "network")


@each_method
@pytest.mark.parametrize("name", NAMES)
def test_the_catalogue(name, method):
    assert_same_solutions(random_catalog_case(name, random.Random(name)), method)


@pytest.mark.parametrize(
    "expression",
    [
        "a // b",
        "a % b",
        "a * b - abs(a)",
        "min(a, b) + 2 * max(a, -b)",
        "a and b or 7",
        "[4, a, 6 // a][b]",
        "min(v for v in [a, b] if v > 0)",
        "max(v for v in [a] if v < b, default=9)",
        "sum(k for k in a..b)",
    ],
)
def test_arithmetic_is_pythons(expression):
    spec = treille.parse(f"constraint c(r: var, a: var, b: var) {{\n return r = {expression}\n}}")
    values = list(range(-3, 4))
    case = Case(spec, {"r": list(range(-12, 13)), "a": values, "b": values})
    assert_same_solutions(case, "network")


@each_method
def test_constants_repeats_expressions_and_literals_among_the_variables(method):
    model = cp_model.CpModel()
    a, b, s = model.new_int_var(0, 3, "a"), model.new_bool_var("b"), model.new_int_var(0, 12, "s")
    cpsat.add(model, TOTAL(s, [a, 2, a, ~b, 3 * b - a + 1]), method=method)
    wanted = [(a, b, a + 2 * b + 4) for a in range(4) for b in range(2)]
    assert cpsat_values(model, [a, b, s]) == wanted


@each_method
@pytest.mark.parametrize(("result", "sums"), [(None, range(5)), ({1, 4}, {1, 4}), ((), ())])
def test_a_domain_stands_for_some_value_of_it(method, result, sums):
    model = cp_model.CpModel()
    x = [model.new_int_var(0, 2, "") for _ in range(2)]
    cpsat.add(model, TOTAL(result, x), method=method)
    assert cpsat_values(model, x) == [w for w in product(range(3), repeat=2) if sum(w) in sums]


@each_method
def test_an_empty_sequence(method):
    model = cp_model.CpModel()
    s = model.new_int_var(-1, 1, "s")
    cpsat.add(model, TOTAL(s, []), method=method)
    assert cpsat_values(model, [s]) == [(0,)]


@each_method
@pytest.mark.parametrize("relation", [lambda a, b: a + b == 2, {(0, 2), (1, 1), (2, 0)}])
def test_relations_from_python(method, relation):
    model = cp_model.CpModel()
    x = [model.new_int_var(0, 2, "") for _ in range(3)]
    cpsat.add(model, treille.slide(relation, 2)(x), method=method)
    assert cpsat_values(model, x) == [(0, 2, 0), (1, 1, 1), (2, 0, 2)]


@each_method
def test_several_enforcement_literals(method):
    model = cp_model.CpModel()
    p, q, a = (model.new_bool_var(name) for name in "pqa")
    cpsat.add(model, TOTAL(1, [a]), only_enforce_if=[p, ~q, True], method=method)
    assert cpsat_values(model, [p, q, a]) == [
        w for w in product((0, 1), repeat=3) if w != (1, 0, 0)
    ]


@pytest.mark.parametrize("permutation", [False, True])
def test_primitives_whose_graphs_are_too_large(permutation):
    model, solver = cp_model.CpModel(), cpsat_solver()
    x = [model.new_int_var(0, 24 if permutation else 10**6, "") for _ in range(25)]
    with treille.limits(graph_size=10_000):
        cpsat.add(model, treille.distinct(x))
        cpsat.add(model, treille.linear([3, -2], x[:2], "==", 31))
    assert solver.solve(model) == cp_model.OPTIMAL
    row = list(map(solver.value, x))
    assert len(set(row)) == 25 and 3 * row[0] - 2 * row[1] == 31


def test_the_size_of_the_graph_chooses_the_encoding():
    model = cp_model.CpModel()
    assert cpsat.add(model, TOTAL(3, [model.new_bool_var("") for _ in range(9)])) == "graph"
    x = [model.new_int_var(0, 10**6, "") for _ in range(200)]
    assert cpsat.add(model, TOTAL(123_456_789, x)) == "network"
    solver = cpsat_solver()
    assert solver.solve(model) == cp_model.OPTIMAL
    assert sum(map(solver.value, x)) == 123_456_789


def test_subsets_that_explode_are_not_listed():
    rule = treille.regular(
        [(0, 0, 0), (0, 1, 0), (0, 1, 1), *((k, v, k + 1) for k in range(1, 20) for v in (0, 1))]
        + [(20, 1, 21), (21, 0, 21), (21, 1, 21)],
        0,
        [21],
    )
    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in range(44)]
    cpsat.add(model, rule(x))
    model.add(sum(x) == 2)
    ones = [[k for k, value in enumerate(w) if value] for w in cpsat_values(model, x)]
    assert sorted(ones) == [[k, k + 20] for k in range(24)]


def test_a_failure_leaves_the_model_as_it_was():
    spec = """constraint c(x: var[]) {
      scan a in x
      counter p = 1
      on any { p = p * a }
      accept if p == 7
    }"""
    model = cp_model.CpModel()
    x = [model.new_int_var(0, 10**9, "") for _ in range(9)]
    before = str(model.proto)
    with pytest.raises(treille.LimitError, match=r"2\*\*62"):
        cpsat.add(model, treille.parse(spec)(x))
    assert str(model.proto) == before


def test_misuse():
    model, other = cp_model.CpModel(), cp_model.CpModel()
    a = model.new_int_var(0, 5, "a")
    for arguments, options, message in [
        ((TOTAL(1, [a]), model), {}, "expected the call"),
        ((model, TOTAL), {}, r"write total\(s, x\)"),
        ((None, TOTAL(1, [a])), {}, "expected a CpModel"),
        ((other, TOTAL(1, [a])), {}, r"x\[0\]: a is a variable of another model"),
        ((model, TOTAL(1, [a == 1])), {}, "linear expression"),
        ((model, TOTAL(1, [a * 0.5])), {}, "linear expression"),
        ((model, TOTAL(treille.Model().var(range(2)), [a])), {}, "s is a variable, but not"),
        ((model, TOTAL(1, [a])), {"only_enforce_if": a}, "Boolean literal"),
        ((model, TOTAL(1, [a])), {"method": "kernel"}, "auto, graph, network"),
    ]:
        with pytest.raises(treille.ArgumentError, match=message):
            cpsat.add(*arguments, **options)


def test_no_solver_is_imported_until_used_and_a_missing_one_is_named():
    script = """
import sys, treille
add, constraint = treille.bridges.cpsat.add, treille.bridges.cpmpy.constraint
assert not {"ortools", "cpmpy"} & set(sys.modules)
sys.modules.update(ortools=None, cpmpy=None)
call = treille.regular([], 0, [0])([])
for use in (lambda: add(None, call), lambda: constraint(call)):
    try:
        use()
    except treille.Error as error:
        print(error)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert 'pip install ".[cpsat]"' in run.stdout
    assert 'pip install ".[cpmpy]"' in run.stdout
