"""linear, element, channel, distinct and reification: Flener's examples, then brute force."""

import operator
import random
from itertools import product

import pytest
import treille
from model_checks import check_model, model_of, supports
from treille import Domain, channel, distinct, element, linear

RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
LOWEST, HIGHEST = -(2**63), 2**63 - 1


def fixpoint(domains, make):
    model, x = model_of(domains)
    model.add(make(x))
    return [variable.domain for variable in x] if model.propagate() else None


def test_linear_equality_iterates_to_its_fixpoint():
    left = fixpoint([range(9), range(10)], lambda x: linear([2, -3], x, "==", 0))
    assert left == [set(range(7)), set(range(5))]


def test_linear_equality_to_bounds_and_to_domain_consistency():
    domains = [range(2, 8), range(3), range(-1, 3)]
    left = fixpoint(domains, lambda x: linear([1, -3, -5], x, "==", 0))
    assert left == [set(range(2, 8)), {0, 1, 2}, {0, 1}]
    left = fixpoint(domains, lambda x: linear([1, -3, -5], x, "==", 0, consistency="domain"))
    assert left == [{3, 5, 6}, {0, 1, 2}, {0, 1}]
    assert linear([1, -3, -5], domains, "==", 0).propagate()["x"] == left
    assert not linear([1, -3, -5], domains, "==", 0, consistency="bounds").propagate().exact


def test_element_as_in_the_lecture_but_from_zero():
    model, (index, value) = model_of([range(4), [7, 8, 9]])
    posted = model.add(element(index, [6, 8, 7, 8], value))
    assert model.propagate() and (index.domain, value.domain) == ({1, 2, 3}, {7, 8})
    index.remove(2)
    assert model.propagate() and value.value == 8 and posted.subsumed
    result = element([1, 2, 3], [4, 5, 9, 7], range(2, 9)).propagate()
    assert (result["index"], result["value"], result.exact) == ({1, 3}, {5, 7}, True)


@pytest.mark.parametrize("level", ["value", "bounds", "domain"])
def test_three_variables_on_two_values(level):
    left = fixpoint([[4, 5]] * 3, lambda x: distinct(x, consistency=level))
    assert left == ([{4, 5}] * 3 if level == "value" else None)


def test_regins_example():
    domains = [{0, 1}, {1, 2}, {0, 2}, {1, 3}, {2, 3, 4, 5}, {5, 6}]
    assert fixpoint(domains, distinct) == [{0, 1}, {1, 2}, {0, 2}, {3}, {4, 5}, {5, 6}]


def test_the_four_rules():
    model, (x, y, holds) = model_of([range(10), range(10), range(2)])
    assert model.add(linear([1, -1], [x, y], "<", 0).reified(holds)).method != "graph"
    for narrowed, kept, other, expected in [
        (holds, 1, x, range(9)),
        (holds, 0, x, range(10)),
        (x, 9, holds, [0]),
        (y, 0, holds, [0]),
    ]:
        with model.branch():
            narrowed.fix(kept)
            assert model.propagate() and other.domain == set(expected)
    x.restrict(range(5))
    with model.branch():
        holds.fix(0)
        assert model.propagate() and y.domain == set(range(5))
    y.restrict(range(5, 10))
    assert model.propagate() and holds.value == 1


def test_reified_parts_do_not_see_each_other():
    model, (x, y, first, second) = model_of([range(5)] * 2 + [range(2)] * 2)
    model.add(linear([1, -1], [x, y], "==", 1).reified(first))
    model.add(linear([1, -1], [y, x], "==", 1).reified(second))
    both = model.add(linear([1, 1], [first, second], "==", 2).reified())["holds"]
    assert model.propagate() and both.domain == {0, 1}
    assert model.maximize(both).objective == 0


def random_primitive(rng, kind, x):
    """A call on some of the variables x, and its meaning on their values."""
    repeats = rng.random() < 0.2
    places = rng.choices(range(len(x)), k=len(x)) if repeats else list(range(len(x)))
    some = [x[k] for k in places]
    if kind == "linear":
        places = places[: rng.randint(0, len(x))]
        factors = [rng.choice([-6, -3, -1, -1, 0, 1, 1, 2, 2]) for _ in places]
        relation, constant = rng.choice([*RELATIONS, "==", "=="]), rng.randint(-6, 8)
        level = rng.choice(["bounds", "domain"])
        call = linear(factors, some[: len(places)], relation, constant, consistency=level)
        return call, lambda v: RELATIONS[relation](
            sum(c * v[k] for c, k in zip(factors, places, strict=True)), constant
        )
    if kind == "element":
        table = rng.choices(range(-1, 5), k=rng.randint(0, 5))
        return element(
            some[0], table, some[1]
        ), lambda v: (v[places[0]], v[places[1]]) in enumerate(table)
    if kind == "distinct":
        call = distinct(some, consistency=rng.choice(["value", "bounds", "domain"]))
        return call, lambda v: len({v[k] for k in places}) == len(places)
    half = len(x) // 2
    call = channel(some[:half], some[half:], consistency=rng.choice(["value", "domain"]))
    return (
        call,
        lambda v: (
            {(i, v[k]) for i, k in enumerate(places[:half])}
            == {(v[k], j) for j, k in enumerate(places[half:])}
        ),
    )


@pytest.mark.parametrize("kind", ["linear", "element", "distinct", "channel"])
@pytest.mark.parametrize("form", ["plain", "graph", "negated", "reified"])
def test_against_brute_force(kind, form, rounds=30):
    for seed in range(rounds * (3 if form == "plain" else 1)):
        rng = random.Random(seed)
        count, pool = (6, [0, 1, 2, 3]) if kind == "channel" else (4, [-1, 0, 1, 2, 3, 4, 100])
        domains = [rng.sample(pool, rng.randint(2, 3 if count == 6 else 5)) for _ in range(count)]
        model, x = model_of(domains)
        call, holds = random_primitive(rng, kind, x)
        words = list(product(*domains))
        if form == "reified":
            solutions = [(*word, int(holds(word))) for word in words]
            x = [*x, model.var(range(-1, 3))]
            call = call.reified(x[-1])
        else:
            solutions = [word for word in words if holds(word) != (form == "negated")]
            call = ~call if form == "negated" else call
        posted = model.add(call, method="graph" if form == "graph" else "auto")
        check_model(rng, model, x, solutions, lambda posted=posted: posted.exact)


@pytest.mark.parametrize("offset", [LOWEST, 0, HIGHEST - 6])
def test_bounds_consistency_of_distinct_is_reached(offset):
    rng = random.Random(0)
    for _ in range(150):
        ends = [sorted(rng.choices(range(offset, offset + 7), k=2)) for _ in range(5)]
        domains = [range(low, high + 1) for low, high in ends]
        expected = supports([one for one in product(*domains) if len(set(one)) == 5], domains)
        left = fixpoint(domains, lambda x: distinct(x, consistency="bounds"))
        assert (left and [(d.min, d.max) for d in left]) == (
            expected and [(min(values), max(values)) for values in expected]
        )
        assert fixpoint(domains, distinct) == expected


@pytest.mark.parametrize("relation", RELATIONS)
@pytest.mark.parametrize("reified", [False, True])
def test_long_sums_are_kept_incrementally(relation, reified):
    rng = random.Random(0)
    factors = [1, -1, 2, 3, 1, 1, -2, 1, 5, 1]
    model, x = model_of([range(2)] * 10)
    call = linear(factors, x, relation, 5)
    truths = {
        word: RELATIONS[relation](sum(map(operator.mul, factors, word)), 5)
        for word in product(range(2), repeat=10)
    }
    posted = model.add(call.reified() if reified else call)
    if reified:
        x.append(posted["holds"])
        solutions = [(*word, int(truth)) for word, truth in truths.items()]
    else:
        solutions = [word for word in truths if truths[word]]
    check_model(rng, model, x, solutions, lambda: posted.exact)


@pytest.mark.parametrize("seed", range(60))
def test_sums_at_the_ends_of_64_bits(seed):
    rng = random.Random(seed)
    pool = [LOWEST, LOWEST + 1, -1, 0, 1, 2, HIGHEST - 1, HIGHEST]
    domains = [rng.sample(pool, 5) for _ in range(rng.randint(1, 3))]
    factors = rng.choices([-(2**61), -1, -1, 1, 1, 3, 2**61], k=len(domains))
    relation, constant = rng.choice([*RELATIONS, "=="]), rng.choice(pool)
    model, x = model_of(domains)
    level = rng.choice(["bounds", "domain"])
    posted = model.add(linear(factors, x, relation, constant, consistency=level))
    solutions = [
        word
        for word in product(*domains)
        if RELATIONS[relation](sum(map(operator.mul, factors, word)), constant)
    ]
    check_model(rng, model, x, solutions, lambda: posted.exact)


def test_wide_domains_are_never_listed():
    wide = Domain.between(0, 10**15)
    assert fixpoint([wide, [5, 6], [5, 6]], distinct)[0] == wide - {5, 6}
    left = fixpoint([wide - {7}, wide], lambda x: linear([1, -1], x, "==", 2, consistency="domain"))
    assert left[1] == Domain.between(0, 10**15 - 2) - {5}
    assert fixpoint([wide, wide], lambda x: linear([2, -2], x, "==", 1)) is None


def test_bounds_that_creep_end_at_a_limit():
    model = treille.Model()
    x, y = model.var(), model.var()
    model.add(linear([1, -1], [x, y], "<", 0))
    model.add(linear([1, -1], [y, x], "<", 0))
    with treille.limits(propagations=10_000), pytest.raises(treille.LimitError, match="fixpoint"):
        model.propagate()


def test_primitives_are_calls():
    assert distinct([range(4)] * 4).count() == 24
    assert channel([range(3)] * 3, [range(3)] * 3).count() == 6
    assert element(range(3), [5, 5, 7]).propagate()["value"] == {5, 7}
    assert linear([1, 1], [2, 3], "==", 5).check()
    _, x = model_of([range(4)] * 3)
    assert (distinct(x) & linear([1, 1, 1], x, "==", 3)).count() == 6


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: linear([1], [0, 1], "==", 0), "1 coefficients, but x has 2"),
        (lambda: linear([1.5], [0], "==", 0), r"coefficients\[0\]"),
        (lambda: linear([1], [0], "=", 0), "relation"),
        (lambda: linear([1], [0], "==", treille.Model().var(1)), "constant"),
        (lambda: linear([2**62] * 2, [0, 0], "==", 0), "overflow"),
        (lambda: distinct([0], consistency="arc"), "consistency"),
        (lambda: channel([0], [0, 1]), "x has 1 items, but y has 2"),
        (lambda: element(0, [treille.Model().var(1)], 0), r"table\[0\] is a constant"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(treille.Error, match=message):
        make()
