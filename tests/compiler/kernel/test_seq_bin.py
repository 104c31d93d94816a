"""Which specs get the SEQ_BIN kernel, and that it then means what their checker says."""

import random

import pytest
import treille
from harness import Case, assert_exact
from treille.compiler.kernel.seq_bin.shape import recognise

PAIRS = "scan a, b in window(x, 2)"
HEAD = "enum shift { off, day, night }\nconstraint mine"
PLAIN = "(total: var, x: var[])"


def spec(*lines, arguments=PLAIN):
    return treille.parse(f"{HEAD}{arguments} {{\n" + "\n".join(lines) + "\n}")


def counting(*lines, first="0", result="return total = n", arguments=PLAIN):
    scan, *rest = lines
    return spec(scan, f"counter n = {first}", *rest, result, arguments=arguments)


SHAPED = {
    "value labels": lambda: counting("scan a in x", "on 1, 3 { n += 1 }", "on 0..2"),
    "a guard": lambda: counting(PAIRS, "on any if a + 1 == b { n = n + 1 }", "on any"),
    "a truth value": lambda: counting(PAIRS, "on any { n += a != b }"),
    "a choice": lambda: counting(PAIRS, "on any if a != b + 2 { n += 5 if a < b else 2 }"),
    "counting down": lambda: counting(PAIRS, "on any { n -= a < b }", first="len(x)"),
    "a line": lambda: counting(PAIRS, "on any { n += a > b }", result="return total = 3 - 2 * n"),
    "accept": lambda: counting(PAIRS, "on any { n += a > b }", result="accept if n == total"),
    "padded": lambda: counting("scan a, b in padded(x, 2)", "on any if b != 2 { n += a >= b }"),
    "a length": lambda: counting("scan a in x", "on any { n += a < len(x) }"),
    "irregular": lambda: counting("scan a in x", "on any { n += 4 % a == 0 }"),
    "undefined first": lambda: counting(PAIRS, "on any { n += a < b }", first="2 // len(x)"),
    "a table": lambda: counting(PAIRS, "on any { n += [1, 0, 1][a] == b }"),
    "enums": lambda: counting(
        PAIRS, "on any { n += a != b and b != off }", arguments="(total: shift, x: shift[])"
    ),
}
UNSHAPED = {
    "a guard on the counter": lambda: counting(PAIRS, "on any if n < 2 { n += a < b }"),
    "a reset": lambda: counting(PAIRS, "on any if a == b { n += 1 }", "on any { n = 0 }"),
    "three amounts": lambda: counting("scan a in x", "on 1 { n += 1 }", "on 2 { n += 2 }", "on 0"),
    "a sum": lambda: counting("scan a in x", "on any { n += a }"),
    "the count in a step": lambda: counting("scan a in x", "on any { n += a == total }"),
    "the position": lambda: counting("scan a in x at i", "on any { n += a == i }"),
    "an element": lambda: counting("scan a in x", "on any { n += a == x[0] }"),
    "a wider window": lambda: counting("scan a, b, c in window(x, 3)", "on any { n += a < c }"),
    "a stride": lambda: counting("scan a, b in window(x, 2, step=2)", "on any { n += a < b }"),
    "a circle": lambda: counting("scan a, b in circular(x, 2)", "on any { n += a < b }"),
    "pairs": lambda: counting("scan a, b in pairs(x)", "on any { n += a < b }"),
    "a square": lambda: counting(PAIRS, "on any { n += a < b }", result="return total = n * n"),
    "a bound": lambda: counting(PAIRS, "on any { n += a < b }", result="accept if n <= total"),
    "choices": lambda: counting(PAIRS, "nondeterministic", "on any { n += a < b }", "on any"),
}


def some(rng, values, most):
    return sorted(rng.sample(values, rng.randint(1, most)))


def random_x(rng, shortest=0):
    values = [*range(-1, 5), *([200] if rng.random() < 0.4 else [])]
    return [some(rng, values, 3) for _ in range(rng.randint(shortest, 4))]


def assert_exact_alone_and_in_a_model(constraint, arguments, count):
    case = Case(constraint, arguments)
    result = case.call().propagate()
    assert result.method == "kernel"
    assert_exact(case, result)
    model = treille.Model()
    variables = {count: model.var(arguments[count]), "x": model.vars(arguments["x"])}
    model.add(constraint(**{**arguments, **variables}), method="kernel")
    found = [
        (solution[variables[count]], solution[variables["x"]]) for solution in model.solutions()
    ]
    assert sorted(found) == sorted((row[count], row["x"]) for row in case.solutions())


@pytest.mark.parametrize("name", SHAPED)
def test_a_users_spec_of_the_shape_gets_the_kernel(name):
    rng, constraint = random.Random(name), SHAPED[name]()
    for _ in range(30):
        arguments = {"total": some(rng, range(-2, 10), 7), "x": random_x(rng)}
        assert_exact_alone_and_in_a_model(constraint, arguments, "total")


@pytest.mark.parametrize("name", UNSHAPED)
def test_near_misses_are_declined(name):
    assert recognise(UNSHAPED[name]().definition) is None


@pytest.mark.parametrize(
    "name", ["among", "change", "smooth", "increasing_nvalue", "increasing_among"]
)
def test_the_catalogues_specs_get_the_kernel(name):
    rng, constraint = random.Random(name), treille.catalog[name]
    for _ in range(60):
        choices = {
            "count": some(rng, range(5), 3),
            "x": random_x(rng, shortest=name in ("change", "smooth")),
            "values": set(some(rng, [0, 1, 3, 4, 200], 3)),
            "rel": rng.choice(["==", "!=", "<", "<=", ">", ">="]),
            "tolerance": rng.randrange(3),
        }
        arguments = {argument: choices[argument] for argument in constraint.arguments}
        assert_exact_alone_and_in_a_model(constraint, arguments, "count")


def test_a_counter_that_would_overflow_is_an_error():
    constraint = counting(PAIRS, "on any { n += a < b }", first=str(2**63 - 2))
    assert constraint(None, [0, 1]).propagate("kernel")["total"] == {2**63 - 1}
    with pytest.raises(treille.LimitError, match="overflow"):
        constraint(None, [0, 1, 2]).propagate("kernel")


def test_a_variable_that_occurs_twice_is_still_filtered_exactly():
    model = treille.Model()
    v = model.var(range(2))
    result = treille.catalog["change"](None, [v, {0, 1}, v], "!=").propagate()
    assert (result.exact, result["count"]) == (True, {0, 2})
