"""Specs that only count their steps get a kernel in a model, which must equal the checker."""

import random
from itertools import product

import pytest
import treille
from model_checks import check_model, model_of

LOWEST, HIGHEST = -(2**63), 2**63 - 1


def counting(hit, ending, update="t += 1", other="on any", first=0):
    """A spec over x, and over y and s where its parts name them."""
    arguments = ["x: var[]"] + ["y: var[]"] * ("b" in hit.split()) + ["s: var"] * ("s =" in ending)
    scan = "a, b in zip(x, y)" if "b" in hit.split() else "a in x"
    body = f"scan {scan}\ncounter t = {first}\non any if {hit} {{ {update} }}\n{other}\n{ending}"
    return treille.parse(f"constraint c({', '.join(arguments)}) {{\n{body}\n}}")


def check(rule, rng, pool):
    """Compare a random call with its checker, and say which method it got."""
    steps = rng.randint(1, 3 if "y" in rule.arguments else 5)
    sizes = {name: steps if kind == "var[]" else 1 for name, kind in rule.arguments.items()}
    domains = [
        rng.sample(range(-3, 6), 4) if name == "s" else rng.sample(pool, rng.randint(1, 3))
        for name, size in sizes.items()
        for _ in range(size)
    ]

    def call(items):
        items = iter(items)
        return rule(
            *[next(items) if n == "s" else [next(items) for _ in range(steps)] for n in sizes]
        )

    model, x = model_of(domains)
    posted = model.add(call(x))
    assert posted.exact
    check_model(rng, model, x, [w for w in product(*domains) if call(w).check()], lambda: True)
    return posted.method


@pytest.mark.parametrize("hit", ["a in {0, 2}", "a < b", "a * b == 2", "a != b"])
@pytest.mark.parametrize(
    "parts",
    [
        {"ending": "accept if t == 1"},
        {"ending": "accept if 1 <= t <= 2"},
        {"ending": "accept if t <= 3", "update": "t -= 2", "other": "on any { t += 3 }"},
        {"ending": "return s = t", "first": -2},
        {"ending": "accept if t > 0\nreturn s = 2 - t"},
    ],
)
def test_tallies_against_the_checker(hit, parts):
    rule, rng = counting(hit, **parts), random.Random(0)
    assert "kernel" in [check(rule, rng, [-1, 0, 1, 2]) for _ in range(6)]


@pytest.mark.parametrize(
    "pool", [[LOWEST, LOWEST + 1, LOWEST + 63], [HIGHEST - 63, HIGHEST, HIGHEST - 1]]
)
def test_values_at_the_ends_of_a_word_and_of_64_bits(pool):
    rule, rng = counting("a < b", "accept if t == 1"), random.Random(0)
    assert "kernel" in [check(rule, rng, pool) for _ in range(8)]


@pytest.mark.parametrize(
    ("hit", "parts"),
    [
        ("a < b", {"ending": "accept if t % 2 == 0 and len(x) > 1"}),
        ("a < b", {"ending": "accept if t == 1", "update": "t = 1"}),
        ("a < b", {"ending": "accept if t == 1", "other": ""}),
        ("a < b and t < 1", {"ending": "accept if t == 1"}),
        ("a <= b", {"ending": "accept if t == 1", "update": "t += b - a"}),
        ("a < b", {"ending": "return s = 2 * t"}),
    ],
)
def test_near_misses_stay_exact(hit, parts):
    rule, rng = counting(hit, **parts), random.Random(0)
    assert "graph" in [check(rule, rng, [0, 1, 2, 100]) for _ in range(2)] + [
        check(rule, rng, [0, 1, 2]) for _ in range(6)
    ]


@pytest.mark.parametrize("steps", [64, 65])
@pytest.mark.parametrize("ending", ["accept if t == 40", "return s = t"])
def test_long_tallies_agree_with_filtering_from_scratch(steps, ending):
    rule, rng = counting("a == b", ending), random.Random(0)
    model, x = model_of([range(2)] * (2 * steps) + [[20, 40]] * ("s =" in ending))
    call = rule(x[:steps], x[steps : 2 * steps], *x[2 * steps :])
    posted = model.add(call)
    assert posted.method == "kernel"
    for _ in range(2):
        with model.branch():
            while not posted.subsumed and (expected := call.propagate()):
                assert model.propagate() and [v.domain for v in x] == [expected[v] for v in x]
                unfixed = [variable for variable in x if not variable.is_fixed]
                for variable in rng.sample(unfixed, -(-len(unfixed) // 8)):
                    variable.fix(rng.choice(list(variable.domain)))
            assert model.propagate() == bool(call.propagate())


def test_a_bound_that_is_met_subsumes_the_tally():
    model, x = model_of([range(3)] * 5)
    posted = model.add(treille.catalog["atleast"](2, x, 1))
    x[0].fix(1)
    assert model.propagate() and not posted.subsumed
    x[4].fix(1)
    assert model.propagate() and posted.subsumed and posted.method == "kernel"


def test_values_outside_an_enum_are_removed():
    rule = treille.parse(
        "enum shift { off, on_duty }\nconstraint c(x: shift[]) {\nscan a in x\ncounter t = 0\n"
        "on off { t += 1 }\non any\naccept if t == 1\n}"
    )
    model, x = model_of([range(3)] * 2)
    model.add(rule(x))
    assert [one[x] for one in model.solutions()] == [[0, 1], [1, 0]]


def test_a_variable_that_occurs_twice_is_counted_twice():
    model, (a, b, c) = model_of([range(2)] * 3)
    model.add(treille.catalog["exactly"](1, [a, b, a, c], 1))
    assert model.propagate() and a.value == 0
