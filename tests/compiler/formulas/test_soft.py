"""Soft constraints under each distance, against distances found by brute force."""

import random
from functools import cache
from itertools import product

import pytest
import treille
from combining import Variables, assert_means, fewer, lively_case, seeds, thin
from hypothesis import given
from hypothesis import strategies as st
from treille.automata.checker import Checker
from treille.automata.scans import steps

CONTIGUITY = treille.regex("0* 1* 0*")
SLIDE_34 = [{0, 1}, 1, 1, 0, 1, {0, 1}, 1]
NEVER = float("inf")

costs = st.sampled_from([[0], [1], [2], [-1, 0, 1, 2], [0, 2]])


def ground(case, call, values):
    """The case's arguments under one value per model variable."""
    return case.arguments | call.scope.by_name([values[v] for v in call.scope.sources])


@fewer
@given(seeds, costs)
def test_hamming_distance(seed, cost_values):
    rng = random.Random(seed)
    world = Variables(rng, most=5)
    cost = world.new(cost_values)
    call, holds = world.call(lively_case(rng))
    others = [v for v in call.scope.names.values() if not isinstance(v, int)]
    moving = list({v: call.scope.sources[v] for where in others for v in where}.values())
    verdict = cache(lambda *row: holds(dict(zip(world.all, row, strict=True))))

    def distance(values):
        options = [
            {values[v], 0, 1} if any(v is w for w in moving) else {values[v]} for v in world.all
        ]
        old = [values[v] for v in world.all]
        changes = (sum(map(int.__ne__, old, new)) for new in product(*options) if verdict(*new))
        return min(changes, default=NEVER)

    assert_means(
        call.soft(cost, values=[0, 1]), world, lambda given: distance(given) <= given[cost]
    )


def edits(word, target, values):
    row = [0]
    for symbol in target:
        row.append(row[-1] + (1 if symbol in values else NEVER))
    for old in word:
        above, row = row, [row[0] + 1]
        for k, symbol in enumerate(target):
            write = 1 if symbol in values else NEVER
            row.append(
                min(above[k] + (0 if old == symbol else write), above[k + 1] + 1, row[k] + write)
            )
    return row[-1]


@pytest.mark.parametrize(
    "features",
    [
        ("plain",),
        ("letters", "nondeterministic"),
        ("window", "additive"),
        ("counters", "scalar", "position"),
    ],
)
@fewer
@given(seed=seeds, cost_values=costs)
def test_edit_distance(features, seed, cost_values):
    rng = random.Random(seed)
    case = lively_case(rng, *features)
    case.arguments["x"] = case.arguments["x"][:2]
    world = Variables()
    cost = world.new(cost_values)
    call, _ = world.call(thin(rng, case, 8))

    @cache
    def distance(*row):
        arguments = ground(case, call, dict(zip(world.all[1:], row, strict=True)))
        word = arguments["x"]
        targets = (t for n in range(len(word) + 3) for t in product({0, 1, *word}, repeat=n))
        near = sorted((price, t) for t in targets if (price := edits(word, t, {0, 1})) <= 2)
        return next((p for p, t in near if case.constraint(**arguments | {"x": t}).check()), NEVER)

    soft = call.soft(cost, distance="edit", values=[0, 1])
    assert_means(soft, world, lambda given: distance(*map(given.get, world.all[1:])) <= given[cost])


def misread_letters(spec, arguments):
    """The fewest steps that must be fed another letter, by running the checker on each letter."""
    checker = Checker(spec)
    alive = dict.fromkeys(checker.start(arguments), 0)
    (scan,) = spec.scans
    for read in steps(scan, arguments):
        actual = checker.step(0, (), read, arguments).letter
        before, alive = alive, {}
        for (run, price), letter in product(before.items(), scan.letters):
            for move in checker._moves(0, run, letter.name, arguments | read):
                if move.after is not None:
                    total = price + (letter.name != actual)
                    alive[move.after] = min(alive.get(move.after, NEVER), total)
    return min(
        (
            price
            for run, price in alive.items()
            if checker.accepts(run, arguments)
            and (results := checker.results(run, arguments)) is not None
            and all(arguments[name] == value for name, value in results)
        ),
        default=NEVER,
    )


@fewer
@given(seeds, costs, st.sampled_from(["plain", "nondeterministic", "counters", "zip"]))
def test_letter_distance(seed, cost_values, feature):
    rng = random.Random(seed)
    while True:
        world, case = Variables(), lively_case(rng, "letters", "window", feature)
        cost = world.new(cost_values)
        call, _ = world.call(case)
        try:
            soft = call.soft(cost, distance="letters")
            break
        except treille.ArgumentError as error:
            assert "reads a value itself" in str(error)
    spec = case.constraint.definition
    assert_means(soft, world, lambda v: misread_letters(spec, ground(case, call, v)) <= v[cost])


@pytest.mark.parametrize("distance", ["hamming", "letters"])
def test_slides_34_to_36(distance):
    result = CONTIGUITY(SLIDE_34).soft({0, 1}, distance=distance).propagate()
    assert result.exact and result["cost"] == {1}
    assert result["x"] == [{0, 1}, {1}, {1}, {0}, {1}, {1}, {1}]
    least = CONTIGUITY(SLIDE_34).violations(distance=distance)["x"]
    assert least == [{0: 1, 1: 1}, {1: 1}, {1: 1}, {0: 1}, {1: 1}, {0: 2, 1: 1}, {1: 1}]


def test_an_edit_can_be_cheaper_than_changes():
    shifted = treille.regex("(0 1)*")([1, 0, 1, 0, 1, 0])
    assert shifted.soft().propagate()["cost"].min == 6
    assert shifted.soft(distance="edit").propagate()["cost"].min == 2
    assert shifted.violations(distance="edit")["x"][0] == {1: 2}
    assert not treille.regex("5")([1]).soft(distance="edit", values=[0]).propagate()


def test_an_edit_distance_heeds_limits_whatever_came_before():
    spec = treille.parse("""constraint p(x: var[]) {
      scan a in x
      letter high: a * a > 3
      letter low: else
      on low
    }""")
    used, fresh = (spec([{0, 2}, 2]).soft(distance="edit", values=[0, 2]) for _ in range(2))
    assert used.propagate().exact
    with treille.limits(expression_size=3):
        assert used.propagate()["cost"] == fresh.propagate()["cost"]
        assert not used.propagate().exact


def test_edits_may_reach_a_length_that_a_counter_needs():
    call = treille.catalog["among"](5, [1, {1, 2}], {1})
    assert list(call.violations(distance="edit").values()) == [{5: 3}, [{1: 3}, {1: 3, 2: 4}]]
    assert call.soft(range(10**9), distance="edit").count() == 2 * 10**9 - 7
    assert not call.soft().propagate()


def test_an_unbounded_cost_needs_no_graph_of_costs():
    call = CONTIGUITY([1, 0, {0, 1}] * 400).soft()
    with treille.limits(graph_size=50_000):
        result = call.propagate()
    assert result.exact and result["cost"].min == 399


def test_a_spec_that_stores_values_needs_to_know_the_new_ones():
    twice = treille.catalog["alldifferent"]([1, 2, 2, 2])
    assert twice.soft(values=range(5)).propagate()["cost"].min == 2
    loose = twice.soft().propagate()
    assert not loose.exact and loose["cost"].min == 1
    with pytest.raises(treille.LimitError, match="values="):
        twice.soft(2).check()


@pytest.mark.parametrize("distance", ["hamming", "letters", "edit"])
def test_a_soft_constraint_as_a_part_of_a_conjunction(distance):
    world = Variables()
    x, cost = [world.new([0, 1]) for _ in range(4)], world.new([0, 1])
    ends = treille.regex("(0 | 1) 1 . 0")([cost, *x[:3]])
    wrong = {(1, 0, 1, 0), (1, 0, 1, 1), (1, 0, 0, 1), (0, 1, 0, 1), (1, 1, 0, 1)}

    def holds(values):
        word = tuple(values[v] for v in x)
        return (word[0], word[2]) == (1, 0) and (word in wrong) <= values[cost]

    assert_means(ends & CONTIGUITY(x).soft(cost, distance=distance), world, holds)


def test_a_model_minimises_the_cost():
    model = treille.Model()
    x, cost = model.vars(SLIDE_34), model.var(range(8))
    model.add(CONTIGUITY(x).soft(cost))
    model.add(treille.linear([1], [x[5]], "==", 0))
    assert model.minimize(cost)[cost] == 2


@pytest.mark.parametrize(
    ("name", "arguments", "options", "reason"),
    [
        ("inflexion", (1, [1, 2]), {}, "values=.*letters"),
        ("inflexion", (1, [1, 2]), {"distance": "edit"}, "values="),
        ("inflexion", (1, [1, 2]), {"distance": "haming"}, "Did you mean 'hamming'"),
        ("inflexion", (1, [1, 2]), {"distance": "letters", "values": [1]}, "takes no values"),
        ("inflexion", (1, [1, 2]), {"values": [1.5]}, "values: 1.5 is not an integer"),
        ("nvalue", (1, [1, 2]), {"distance": "letters"}, "reads a value itself"),
        ("lex_less", ([1], [2]), {"distance": "edit", "values": [1]}, "one sequence"),
    ],
)
def test_a_distance_without_meaning_says_why(name, arguments, options, reason):
    with pytest.raises(treille.ArgumentError, match=reason):
        treille.catalog[name](*arguments).soft(**options)


def test_steps_and_edits_need_one_automaton_on_distinct_variables():
    with pytest.raises(treille.ArgumentError, match="one automaton"):
        (~CONTIGUITY([1])).soft(distance="letters")
    with pytest.raises(treille.ArgumentError, match="occurs twice"):
        CONTIGUITY([treille.Model().var({0, 1})] * 2).soft(distance="edit")
