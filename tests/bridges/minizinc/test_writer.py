"""Exported predicates and models against brute force, in the real MiniZinc."""

import random
from dataclasses import replace

import pytest
import treille
from catalog_oracles import NAMES, random_catalog_case
from harness import Case
from minizinc_running import assert_predicates_are_exact, needs_minizinc, run_minizinc, solve_all
from portable_cases import (
    CLASHES,
    ROUNDS,
    VALUES,
    clash_case,
    expression_cases,
    feature_cases,
    made_cases,
    scan_cases,
)
from running import RULES
from running import treille as run
from treille.bridges.minizinc import to_minizinc, to_minizinc_model

catalog = treille.catalog


def assert_same_solutions(model, expected):
    found = solve_all(model)
    assert sorted(sorted(one.items()) for one in found) == sorted(
        sorted(one.items()) for one in expected
    ), model
    return found


@needs_minizinc
def test_random_specs():
    assert_predicates_are_exact(feature_cases())


@needs_minizinc
def test_the_catalogue():
    rng = random.Random(1)
    assert_predicates_are_exact([random_catalog_case(name, rng) for name in NAMES * ROUNDS])


@needs_minizinc
def test_makers_and_conjunctions():
    assert_predicates_are_exact(made_cases(), VALUES)


@needs_minizinc
def test_expressions_and_scans():
    assert_predicates_are_exact(expression_cases(16) + scan_cases())


@needs_minizinc
def test_names_that_minizinc_has_taken():
    assert_predicates_are_exact([clash_case(words) for words in CLASHES])


@needs_minizinc
def test_predicates_share_a_model_with_one_another_and_with_the_library():
    model = f"""
    include "among.mzn";
    {to_minizinc(catalog["among"])}
    {to_minizinc(catalog["inflexion"])}
    array[0..3] of var 1..3: x;
    var bool: wavy;
    constraint among_(2, x, {{1}}) /\\ among(1, array1d(x), {{2}});
    constraint wavy -> inflexion(2, x);
    constraint wavy \\/ inflexion(0, x);
    solve satisfy;
    """
    found = sorted((one["wavy"], one["x"]) for one in solve_all(model))
    waves = [[1, 2, 1, 3], [1, 3, 1, 2], [2, 1, 3, 1], [3, 1, 2, 1]]
    assert found == [(False, [1, 1, 2, 3]), (False, [3, 2, 1, 1]), *((True, x) for x in waves)]


@needs_minizinc
@pytest.mark.parametrize(
    ("constraint", "operands", "message"),
    [
        (catalog["lex_less"], "[1], [1, 2]", "lex_less requires len(x) == len(y)"),
        (catalog["change"], '1, [1, 2], "="', "an operator is one of"),
        (treille.slide(lambda a, b: a < b, 2), "[1, 4]", "its relation is tabulated for"),
    ],
)
def test_a_wrong_call_is_an_error_and_not_a_failure(constraint, operands, message):
    text = to_minizinc(constraint, VALUES)
    name = text.partition("\npredicate ")[2].partition("(")[0]
    done = run_minizinc(f"{text}constraint {name}({operands});")
    assert done.returncode != 0
    assert message in done.stderr


@needs_minizinc
def test_a_doc_stays_a_comment():
    doc = 'one\nconstraint false;\r*/ " \\(1) \u2028 constraint false;'
    constraint = treille.Constraint(replace(treille.regex("1 [2 3]").definition, doc=doc))
    assert_predicates_are_exact([Case(constraint, {"x": [[1, 2], [1, 2, 3]]})])


def some_calls():
    model = treille.Model()
    x, b = model.vars([[0, 1, 2], [-1, 2], [0, 1, 2]]), model.var([0, 1])
    rising, turns = catalog["increasing"](x), catalog["inflexion"](1, x)
    return {
        "a result left out": catalog["change"](x=[[1, 5], range(3), 2], rel="<"),
        "a variable twice": catalog["lex_less"](x[:2], x[1:]),
        "a table": catalog["in_same_partition"]([1, 2, 3], [1, 3], [[1, 2], [3]]),
        "a function": treille.cardpath(lambda a, c: a + c == 2, 2)([1, 2], x),
        "negated": ~turns,
        "reified": rising.reified(b),
        "a product": turns & catalog["alldifferent"](x),
        "no solution": turns & rising,
    }


@needs_minizinc
@pytest.mark.parametrize("name", some_calls())
def test_a_call_becomes_a_model(name):
    call = some_calls()[name]
    found = assert_same_solutions(to_minizinc_model(call), call.solutions())
    assert bool(found) == (name != "no solution")


@needs_minizinc
def test_the_command(tmp_path):
    (tmp_path / "rules.aut").write_text(RULES)
    command = f"export {tmp_path}/rules.aut:rest --to minizinc"
    assert run(command).out == to_minizinc(treille.parse(RULES, "rest"))
    assert run(f"{command} 'x=[night, 0..7]' -o {tmp_path}/model.mzn") == (0, "", "")
    assert_same_solutions((tmp_path / "model.mzn").read_text(), [{"x": [2, 0]}, {"x": [2, 2]}])


def test_an_open_result_gets_bounds():
    assert "\nvar 0..2: value;" in to_minizinc_model(catalog["minimum"](x=[range(3)] * 3))
    assert "\nvar int:" not in to_minizinc_model(catalog["minimum"](range(5, 2**63), [1, 2]))


DIVIDING = """constraint dividing(a: var, d: var, q: var, r: var, x: var[]) {
  scan v in x
  on any if q == a // d and r == a % d
}"""


@needs_minizinc
def test_division_rounds_down_and_asks_no_div_or_mod_of_the_solver():
    model = to_minizinc_model(treille.parse(DIVIDING)(*[range(-4, 5)] * 4, [0]))
    found = {(one["a"], one["d"]): (one["q"], one["r"]) for one in solve_all(model)}
    assert found == {(a, d): divmod(a, d) for a in range(-4, 5) for d in range(-4, 5) if d}
    flat = run_minizinc(model, "--compile", "--output-fzn-to-stdout", "--no-output-ozn").stdout
    assert "int_times" in flat and "int_mod" not in flat and "int_div" not in flat


@needs_minizinc
def test_the_manuals_way_to_pass_an_enum():
    model = f"""{to_minizinc(treille.parse(RULES, "rest"))}
    enum Shift = {{Off, Day, Night}};
    array[Shift] of int: code = [0, 1, 2];
    array[1..2] of var Shift: week;
    constraint rest([code[s] | s in week]);"""
    assert len(solve_all(model)) == 8


def test_the_authors_names_are_in_the_predicate():
    text = to_minizinc(catalog["inflexion"])
    assert "predicate inflexion(var int: count, array[int] of var int: x) =" in text
    assert "set of int: turns_range = 0..steps;" in text
    assert "rising, down, falling, 1 |" in text


def test_what_cannot_be_exported():
    call = catalog["inflexion"](1, [1, 2, 1])
    with pytest.raises(treille.ArgumentError, match="For a call, use to_minizinc_model"):
        to_minizinc(call)
    with pytest.raises(treille.ArgumentError, match="call"):
        to_minizinc_model(catalog["inflexion"])
    with pytest.raises(treille.ArgumentError, match="values=range"):
        to_minizinc(treille.slide(lambda a, b: a < b, 2))
    with pytest.raises(treille.ArgumentError, match="count stays unbounded"):
        to_minizinc_model(~catalog["inflexion"](x=[1, 2, 1]))
