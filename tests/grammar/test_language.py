"""What well-formed specs mean."""

import itertools
from random import Random

import pytest
import treille
from spec_texts import parsed, spec
from treille.grammar.syntax.tokens import KEYWORDS

WORDS = sorted({*KEYWORDS, "count", "default", "cycle", "window", "var", "sum"} - {"not", "else"})


def accepted(constraint, length, values=(0, 1), **constants):
    words = itertools.product(values, repeat=length)
    return ["".join(map(str, x)) for x in words if constraint(x=x, **constants).check()]


@pytest.mark.parametrize("word", WORDS)
def test_a_keyword_can_be_any_name(word):
    w = word
    texts = {
        "constraint": f"constraint {w}(x: var[]) {{ scan a in x; on 1 }}",
        "sequence": spec(f"scan a in {w}", "on 1", f"holds {w} = [1]", arguments=f"{w}: var[]"),
        "scanned": spec(f"scan {w} in x", f"on any if {w} == 1"),
        "counter": spec(
            f"scan a in x\ncounter {w} = 0\non any {{\n{w} += a\n}}", f"accept if {w} == len(x)"
        ),
        "state": spec(f"scan a in x\nstart {w}\n{w} -> {w} on 1\nq -> {w} on 1\naccept {w}"),
        "letter": spec(f"scan a in x\nletter {w}: a == 1\non {w}"),
        "enum": f"enum e {{ zero, {w} }}\n" + spec("scan a in x", f"on any if a == {w}"),
    }
    if word == "any":
        del texts["letter"]
    if word == "if":
        del texts["state"]  # `accept if` starts a condition
    for role, text in texts.items():
        constraint = treille.parse(text)
        assert constraint([1, 1]).check() and not constraint([1, 0]).check(), role


def test_a_statement_goes_on_inside_brackets_and_after_a_comma():
    text = """constraint c(
        x: var[],  # a comment
    )
    {
        scan a in x; counter n = 0
        on 0,
           1 if (a in {0,
                       1} and
                 n < 2) {
            n += a
            n -= 0
        }
    }"""
    assert accepted(treille.parse(text), 3) == ["000", "001", "010", "011", "100", "101"]


def assert_means(constraint, holds, **constants):
    """On words of three values from 0..2, by the checker, the graph and the network."""
    expected = [list(x) for x in itertools.product(range(3), repeat=3) if holds(x)]
    assert 0 < len(expected) < 27
    assert accepted(constraint, 3, range(3), **constants) == [
        "".join(map(str, x)) for x in expected
    ]
    call = constraint(x=[range(3)] * 3, **constants)
    assert [solution["x"] for solution in call.solutions()] == expected
    model = treille.Model()
    x = model.vars([range(3)] * 3)
    model.add(constraint(x=x, **constants), method="network")
    assert sorted(solution[x] for solution in model.solutions()) == expected


@pytest.mark.parametrize("shape", ["window", "circular", "padded"])
@pytest.mark.parametrize(
    "test",
    [
        "w == 2",
        "w[0] == 2",
        "w[w - 2] == 2",
        "sum(w) == 2 and len(w) == 1",
        "max(w) > 1 and distinct(w)",
        "2 in w",
        "all(v == 2 for v in w)",
    ],
)
def test_a_window_of_one_is_its_element_and_an_array(shape, test):
    constraint = parsed(f"scan w in {shape}(x, 1, step=2)", f"on any if {test}")
    assert_means(constraint, lambda x: x[0] == x[2] == 2)


def test_a_window_of_one_takes_values_as_labels():
    assert_means(parsed("scan a in window(x, 1)", "on 0, 2"), lambda x: 1 not in x)


@pytest.mark.parametrize(
    ("pattern", "holds"),
    [
        ("p(least, _)", lambda before, last, a, step: before == 1),
        ("p(_, a)", lambda before, last, a, step: last == a),
        ("p(_, steps)", lambda before, last, a, step: last == step),
        ("p(k, k)", lambda before, last, a, step: before == last),
        ("p(k - 1, k)", lambda before, last, a, step: before == last - 1),
        ("p(k, sum(k for k in 0..least))", lambda before, last, a, step: last == 1),
    ],
)
def test_what_is_no_new_name_must_equal_the_parameter(pattern, holds):
    constraint = parsed(
        "scan a in x; counter steps = 0; start p(2, 1); accept seen",
        f"{pattern} -> seen on 0, 2",
        "p(_, last) -> p(last, a) on any { steps += 1 }",
        "seen -> seen on any",
        arguments="x: var[], least: int",
    )

    def seen(x):
        return any(x[k] != 1 and holds(*(2, 1, *x)[k : k + 3], k) for k in range(3))

    assert_means(constraint, seen, least=1)


@pytest.mark.parametrize("kind", ["int", "var"])
def test_an_argument_in_the_brackets_of_accept(kind):
    constraint = parsed(
        "scan a in x; start p(0); accept p(total); p(n) -> p(n + a) on any",
        arguments=f"x: var[], total: {kind}",
    )
    assert_means(constraint, lambda x: sum(x) == 4, total=4)


def random_expression(random, depth):
    if not depth:
        return random.choice(["p", "q", "0", "2", "-3"])
    a, b, c = (random_expression(random, random.randrange(depth)) for _ in range(3))
    sign = random.choice(["+", "-", "*", "//", "%", "<", "<=", "==", "!=", "and", "or"])
    shapes = [f"{a} {sign} {b}"] * 6 + [f"({a} {sign} {b})", f"-{a}", f"(not {a} {sign} {b})"]
    shapes += [f"({a} if ({b}) else {c})", f"abs({a})", f"min({a}, {b})", f"(({a}) in [{b}, {c}])"]
    return random.choice(shapes)


def test_expressions_are_pythons():
    random = Random(1)
    for _ in range(200):
        text = random_expression(random, 4)
        constraint = parsed(f"return v = {text}", arguments="v: var, p: int, q: int")
        names = {"p": random.randint(-5, 5), "q": random.randint(-5, 5)}
        try:
            expected = int(eval(text, {}, names))
        except ZeroDivisionError:
            assert not constraint(**names).propagate(), text
        else:
            assert constraint(expected, **names).check(), text
            assert not constraint(expected + 1, **names).check(), text


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 in 1..1 + 1", 1),
        ("3 not in {1, 4..6}", 1),
        ("len(0..10 * 100)", 1001),
        ("sum(a * a for row in [[1, 2], [-3]] for a in row if a > 0)", 5),
        ("max(3..2, default=-1)", -1),
        ("distinct([1, 2, 1]) + distinct({1, 1})", 1),
        ("-9223372036854775808 + 1_000", 1000 - 2**63),
    ],
)
def test_what_python_lacks(text, value):
    assert parsed(f"return v = {text}", arguments="v: var")().propagate()["v"] == {value}


@pytest.mark.parametrize(
    ("scan", "read", "digits"),
    [
        ("a, b in window(x, 2)", "a, b", "122334"),
        ("a, b in window(x, 2, step=3)", "a, b", "12"),
        ("w in window(x, 5)", "w[0], w[1]", "0"),
        ("a, b in circular(x, 2)", "a, b", "12233441"),
        ("w in circular(x, 3, step=2) at i", "w[2], i", "3012"),
        ("a, b in padded(x, 2) at i", "a, i", "10112233"),
        ("a, b in pairs(x)", "a, b", "121314232434"),
        ("a, b in pairs(x) at i, j", "j, i", "102030213132"),
        ("(a, b), c in zip(window(x, 2), {9, 7, 8})", "b, c", "273849"),
        ("row in [[5, 6], [7]]", "row[0], len(row)", "5271"),
    ],
)
def test_what_each_scan_reads(scan, read, digits):
    first, second = read.split(", ")
    update = f"on any {{ seen = 100 * seen + 10 * {first} + {second} }}"
    lines = f"scan {scan}", "counter seen = 0", update, "return v = seen"
    assert parsed(*lines, arguments="v: var, x: var[]")(int(digits), [1, 2, 3, 4]).check()


def test_a_guard_sees_the_old_counters_and_updates_run_in_order():
    lines = "counter p = 1", "counter q = 0", "on any if p == 1 { p = 5; q = p + 1 }"
    constraint = parsed("scan a in x", *lines, "accept if q == 6")
    assert constraint([0]).check() and not constraint([0, 0]).check()


def test_the_first_transition_wins_unless_the_spec_is_nondeterministic():
    lines = "scan a in x", "start p", "accept q", "p -> p on any if a >= 0", "p -> q on 1"
    assert accepted(parsed(*lines), 2) == []
    assert accepted(parsed("nondeterministic", *lines), 2) == ["01", "11"]


def test_the_parameters_of_a_state_change_together():
    lines = "start f(0, 1)", "f(p, q) -> f(q, p + q) on any", "accept f(p, _) if p == v"
    fibonacci = parsed("scan a in x", *lines, arguments="v: var, x: var[]")
    assert fibonacci(range(100), [0] * 10).propagate()["v"] == {55}


def test_a_parameter_has_the_first_name_that_its_author_gave_it():
    lines = "start s(0)", "s(0) -> s(1) on 0", "s(k) -> s(k + 1) on 1", "accept s(_)"
    assert parsed("scan a in x", *lines).automaton.counters == {"k": 0}


def test_a_parameter_is_computed_before_the_updates():
    lines = "counter n = 3", "start s(0)", "s(p) -> s(n) on any { n = p }", "accept s(3) if n == 0"
    constraint = parsed("scan a in x", *lines)
    assert [constraint([0] * n).check() for n in range(4)] == [False, True, False, True]


def test_a_loop_does_not_capture_a_renamed_parameter():
    lines = "start s(1)", "s(p) -> s(2) on 0", "s(q) -> s(sum(q for p in 1..3)) on 1", "accept s(6)"
    assert accepted(parsed("scan a in x", *lines), 2) == ["01"]


def test_a_docstring_and_the_source_are_kept():
    text = 'enum e { u }\nenum f { v }\nconstraint c(x: f) {\n  """A \\"b\\"\n  c."""\n}  # end\n'
    constraint = treille.parse(text)
    assert constraint.doc == 'A "b"\nc.'
    assert constraint.definition.source.startswith("enum f { v }\n\nconstraint c")


def test_an_enum_is_the_set_of_its_values_and_a_zip_takes_brackets():
    balanced = treille.parse("""enum shift { off, day, night }
    constraint balanced(x: shift[], y: shift[]) {
      scan (a, b) in zip(x, y)
      counter more[] = 0
      on any { more[a] += 1; more[b] -= 1 }
      accept if all(more[s] == 0 for s in shift)
    }""")
    assert balanced([0, 2], [2, 0]).check() and not balanced([0, 2], [0, 1]).check()
    assert treille.parse(balanced.definition.source)([range(3)] * 2, [1, 2]).count() == 2
