"""A conjunction against its parts, in the language and with `&`, with and without its product."""

import pickle
import random
import re
from itertools import product

import pytest
import treille
from combining import Variables, assert_means, fewer, lively_case, seeds
from hypothesis import given
from published import CONTRACT
from treille.compiler.formulas.conjunction import Product, SideBySide, conjuncts
from treille.compiler.formulas.product import lowers
from treille.compiler.strategy import filter_formula

BIG = 2**62
ENUM = "enum shift { off, day, night }\n"
RULES = """
constraint steep(x: var[]) {
  scan a, b in window(x, 2)
  letter fine: a + b > 0
  on fine
}
constraint steep_after(x: var[]) {
  scan a in 1..1
  on any
  then scan a, b in window(x, 2)
  letter fine: a + b > 0
  on fine
}
constraint anything(x: var[]) {
  scan a in x
  on any
}
constraint squares(x: var[]) {
  scan a in x
  letter large: a > 1000
  letter small: a * a < 50
  on large, small
}
constraint guarded_squares(x: var[]) {
  scan a in x
  on any if a > 1000
  on any if a * a < 50
}
constraint low(x: var[]) {
  scan a in x
  letter fine: a % 1000 < 5
  on fine
}
constraint guarded_low(x: var[]) {
  scan a in x
  on any if a % 1000 < 5
}
constraint parallel(x: var[], y: var[]) {
  scan (a, b), (c, d) in zip(window(x, 2), window(y, 2))
  on any if b - a == d - c
}
constraint weighed(x: var[], table: int[]) {
  scan a in x
  counter below = 0
  on any { below = sum(t for t in table if t < a) }
  accept if below >= 0
}
constraint cycle(x: var[]) {
  scan a in x
  match "(.{20})* . . 1"
}
constraint calm(x: var[]) = among(2, x, {0}) and inflexion(1, x)
"""


def written(header):
    return treille.parse(f"{RULES}constraint both{header}", "both")


def both_ways(first, second, domains):
    x = treille.Model().vars(domains)
    p, q = treille.parse(RULES, first), treille.parse(RULES, second)
    return [p(x) & q(x), written(f"(x: var[]) = {first}(x) and {second}(x)")(x)]


def random_conjunction(rng, *features):
    """The calls of random specs on one x, their conjunction in the language, and the variables."""
    world = Variables(rng, most=6)
    x = [world.new([0, 1, 2]) for _ in range(rng.randint(0, 4))]
    texts, uses, calls, tests = [], [], [], []
    kinds, arguments = {"x": "var[]"}, {"x": x}
    for number in range(rng.choice([2, 2, 3])):
        case = lively_case(rng, *features)
        call, holds = world.call(case, x)
        texts.append(case.text.replace(ENUM, "").replace("random(", f"part{number}("))
        values = []
        for name, kind in case.constraint.arguments.items():
            value = call._arguments[name]
            value = [] if kind == "var[]" and len(value) == 0 else value
            outer = "x" if name == "x" else f"{name}{number}"
            if kind in ("int", "op") and rng.random() < 0.5:
                outer = f'"{value}"' if kind == "op" else str(value)
            else:
                kinds[outer], arguments[outer] = kind, value
            values.append(outer)
        uses.append(f"part{number}({', '.join(values)})")
        calls.append(call)
        tests.append(holds)
    header = ", ".join(f"{name}: {kind}" for name, kind in kinds.items())
    text = f"{ENUM}{''.join(texts)}constraint whole({header}) = {' and '.join(uses)}"
    return world, calls, tests, treille.parse(text, "whole"), arguments


@pytest.mark.parametrize("features", [(), ("window", "wide", "zip", "letters", "partial")])
@fewer
@given(seed=seeds)
def test_a_conjunction_means_its_parts(features, seed):
    rng = random.Random(seed)
    chosen = rng.sample(features, rng.randint(2, 4)) if features else ()
    world, calls, tests, whole, arguments = random_conjunction(rng, *chosen)
    # Small products keep the test quick, and none at all fits the second.
    with treille.limits(**rng.choice([{"expression_size": 10_000}] * 2 + [{"states": 0}])):
        in_language, with_and = whole(**arguments), calls[0]
        for call in calls[1:]:
            with_and = with_and & call
    for call in (in_language, with_and):
        assert len(conjuncts(call.scope.formula)) == len(calls)
        assert_means(call, world, lambda values: all(holds(values) for holds in tests))
    values = {variable: rng.choice(list(variable.domain)) for variable in world.all}
    ground = dict(arguments)
    for name, kind in whole.arguments.items():
        if kind.startswith("var"):
            value = arguments[name]
            ground[name] = values[value] if kind == "var" else [values[v] for v in value]
    failing = [f"part{number}" for number, holds in enumerate(tests) if not holds(values)]
    assert whole(**ground).check() == (not failing)
    assert str(whole(**ground).explain()).startswith(failing[0] if failing else "it holds")


def test_a_python_relation_never_sees_a_padded_window():
    x = treille.Model().vars([1, 2, 4])
    divides = treille.slide(lambda a, b: 4 % (b - a) == 0, 2)(x)
    for call in (divides & treille.regex("1 .*")(x), treille.regex("1 .*")(x) & divides):
        assert isinstance(call.scope.formula, Product)
        assert call.check() and call.count() == 1
        assert all(call.propagate(method) for method in ("auto", "graph", "network"))


@pytest.mark.parametrize("first", ["steep", "steep_after"])
def test_a_padded_window_does_not_overflow(first):
    for call in both_ways(first, "anything", [BIG, {1, -BIG}]):
        for method in ("auto", "graph", "network"):
            assert call.propagate(method)["x"] == [{BIG}, {1}]
    product_alone = treille.Constraint(
        written(f"(x: var[]) = {first}(x) and anything(x)").definition
    )
    assert product_alone([BIG, 1]).check()


def test_letters_that_do_arithmetic_keep_the_fast_path():
    for call in both_ways("steep", "low", [{-1, 0}, {0, 1, 7}, {-1, 0, 1}]):
        result = filter_formula(call.scope.formula, call.scope.domains(), "auto")
        assert result.path == "state sets" and result.domains == [{0}, {1}, {0, 1}]


@pytest.mark.parametrize("parts", [("squares", "low"), ("guarded_squares", "guarded_low")])
def test_where_one_part_fails_the_other_evaluates_no_more_than_alone(parts):
    assert not any(call.check() for call in both_ways(*parts, [BIG]))
    for call in both_ways(*parts, [{3, BIG}]):
        assert call.count() == 1 and call.propagate()["x"] == [{3}]


def test_unequal_sequences_too_short_for_a_window():
    both = written("(x: var[], y: var[]) = parallel(x, y) and anything(x)")
    assert both([range(3)], []).count() == 3
    with pytest.raises(treille.ArgumentError, match="equal lengths"):
        both([0, 1], [0])


def test_three_parts_with_a_large_product():
    def part(name, size):
        lines = ["scan a, b in window(x, 2)", "counter c = 0", "start q0", "accept q0, q1"]
        lines += [f"letter l{j}: (a + b) % {size} == {j}" for j in range(size)]
        lines += [
            f"q{q} -> q{(q + j) % 7} on l{j} if c < {j + 5} {{ c = (c + a * {j + 1} + b) % 5 }}"
            for q, j in product(range(7), range(size))
        ]
        return f"constraint {name}(x: var[]) {{\n" + "\n".join(lines) + "\n}\n"

    text = part("p", 3) + part("q", 4) + part("r", 5)
    text += "constraint whole(x: var[]) = p(x) and q(x) and r(x)"
    p, q, r, whole = (treille.parse(text, name) for name in ("p", "q", "r", "whole"))
    words = [w for w in product(range(3), repeat=3) if all(k(w).check() for k in (p, q, r))]
    x = treille.Model().vars([range(3)] * 3)
    for call in (p(x) & q(x) & r(x), whole(x)):
        assert isinstance(call.scope.formula, SideBySide)
        result = call.propagate()
        assert result.exact and result["x"] == [set(column) for column in zip(*words, strict=True)]


def test_a_product_that_is_too_large_only_once_its_loops_are_written_out():
    both = written("(x: var[], table: int[]) = weighed(x, table) and cycle(x)")
    with treille.limits(expression_size=4000):
        call = both([range(3)] * 3, range(100))
        formula = call.scope.formula
        assert isinstance(formula, Product)
        assert not lowers(formula.compiled, formula.arguments)
        for method in ("auto", "graph", "network"):
            assert call.propagate(method)["x"] == [{0, 1, 2}, {0, 1, 2}, {1}]
        assert call.count() == 9


@pytest.mark.parametrize("in_language", [True, False])
def test_what_needs_one_automaton_builds_a_large_product(in_language):
    cycle, low = treille.parse(RULES, "cycle"), treille.parse(RULES, "low")
    both = written("(x: var[]) = cycle(x) and low(x) and cycle(x)")

    def answers(kind):
        x = treille.Model().vars([range(3), 2, 0])
        call = both(x) if in_language else cycle(x) & low(x) & cycle(x)
        assert isinstance(call.scope.formula, kind)
        edits = call.soft(range(4), distance="edit", values=range(3)).propagate()
        letters = call.soft(range(4), distance="letters").propagate()
        assert edits["cost"] and letters["cost"]
        fixed = both([0, 2, 1])
        run = both.automaton.to_dot(highlight=fixed)
        return run, edits["cost"], edits["x"], letters["cost"], call.network().to_dot()

    expected = answers(Product)
    with treille.limits(expression_size=150):
        assert answers(SideBySide) == expected


def test_a_lowered_limit_does_not_outlive_its_block():
    p, q = treille.parse(RULES, "cycle"), treille.parse(RULES, "low")
    x = treille.Model().vars([range(3)] * 3)
    with treille.limits(states=5):
        assert isinstance((p(x) & q(x)).scope.formula, SideBySide)
    assert isinstance((p(x) & q(x)).scope.formula, Product)
    both = written("(x: var[]) = cycle(x) and low(x)")
    for most, kind in ((5, SideBySide), (500, Product), (5, SideBySide)):
        with treille.limits(states=most):
            assert isinstance(both(x).scope.formula, kind)


@pytest.mark.parametrize("states", [0, 1000])
def test_nested_parts_constants_and_unused_variables(states):
    both = written(
        "(n: var, y: var[], spare: var) = calm(y) and among(n, y, {1}) and among(1, [4], {4})"
    )
    both = pickle.loads(pickle.dumps(both))
    with treille.limits(states=states):
        call, wrong = both(range(3), [range(3)] * 3, {7, 8}), both(0, [0, 0, 2], 7)
    parts = [(name, list(own)) for name, _, own in conjuncts(call.scope.formula)]
    assert parts == [
        ("calm.among", [1, 2, 3, 4]),
        ("calm.inflexion", [1, 2, 3]),
        ("among", [0, 1, 2, 3]),
        ("among_2", []),
    ]
    assert call.count() == 4 and call.propagate()["y"] == [{0}, {1, 2}, {0}]
    assert str(wrong.explain()).startswith("calm.inflexion: at the end")


def test_a_part_without_solutions_is_named():
    both = written("(x: var[]) = anything(x) and low(x)")
    assert str(both([{5, 6}, {0, 1}]).explain()).endswith("The part low fails by itself.")
    assert str(both([{4, 5}]).explain("x", 0, 5)).endswith("The part low fails by itself.")
    open_count = written("(n: var, x: var[]) = among(n, x, {9}) and low(x)")(x=[9, 1])
    assert str(open_count.explain()).startswith("low: at x[0] = 9")


def test_a_guard_that_two_transitions_share_is_given_once():
    spec = treille.parse("""constraint twice(x: var[]) {
      scan a in x
      on any if a > 3 and a % 2 == 0
      on any if a > 3 and a % 3 == 0
    }""")
    assert str(spec([1]).explain()).count("a > 3") == 1


def test_a_contract_names_the_rule_that_a_row_breaks():
    limits = {"min_minutes": 0, "max_minutes": 4000, "min_run": 2, "max_run": 5, "min_rest": 2}
    call = treille.load(CONTRACT, "employee")(
        [0, 0, 1, 0, 0, 1, 1], [0, 480], [[], []], [7, 7], max_weekends=1, days_off=(), **limits
    )
    why = call.explain()
    assert re.match(r"runs: at x\[3\] = 0, in state working\(1\)", why.text) and why.step == 3
    assert why.text.count("n >= min_run") == 1
