"""Generated modules against brute force, where treille cannot be imported."""

import random

import pytest
import treille
from catalog_oracles import NAMES, random_catalog_case
from harness import Case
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
from standalone import assert_modules_are_exact, imported


def test_random_specs():
    assert_modules_are_exact(feature_cases())


def test_the_catalogue():
    rng = random.Random(0)
    assert_modules_are_exact([random_catalog_case(name, rng) for name in NAMES * ROUNDS])


def test_makers_and_conjunctions():
    assert_modules_are_exact(made_cases(), VALUES)


def test_expressions_and_scans():
    assert_modules_are_exact(expression_cases(12) + scan_cases())


def test_names_that_python_has_taken():
    assert_modules_are_exact([clash_case(words) for words in CLASHES])


def test_an_empty_domain_fails():
    among, alike = treille.catalog["among"], treille.regex("0* 1*")
    assert_modules_are_exact(
        [
            Case(among, {"count": [], "x": [[0, 1]], "values": [1]}),
            Case(among, {"count": [0, 1], "x": [[0, 1], []], "values": [1]}),
            Case(treille.catalog["inflexion"], {"count": [0], "x": [[], [1], [2]]}),
            Case(treille.catalog["alldifferent"], {"x": [[0], [], [2]]}),
            Case(alike, {"x": [[0], [], [1]]}),
        ]
    )


def ring(states, counted):
    """An automaton with many states that spreads slowly, and may count some of its arcs."""
    rng, lines = random.Random(states), ["scan a in x", "start s0", "accept s0, s1, s5"]
    lines += ["counter c = 0", "return count = c"] * counted
    for state in range(states):
        for value in range(4):
            gain = f"{{ c += {rng.randint(-1, 2)} }}" * counted
            if value == 0 or rng.random() < 0.6:
                lines.append(f"s{state} -> s{(state + 1 + 7 * value) % states} on {value} {gain}")
    arguments = "count: var, " * counted + "x: var[]"
    return treille.parse(f"constraint ring({arguments}) {{ {'; '.join(lines)} }}")


@pytest.mark.parametrize(
    ("constraint", "fixed"),
    [
        (ring(150, counted=False), {}),
        (ring(12, counted=True), {"count": range(20, 23)}),
        (treille.catalog["inflexion"], {"count": [12, 13]}),
        (treille.catalog["longest_change"], {"size": [3], "rel": "<"}),
        (treille.catalog["among"], {"count": [30], "values": {1, 2}}),
    ],
    ids=["many words of states", "many fields", "neighbours", "sets of runs", "shifts"],
)
def test_a_long_search_agrees_with_the_native_propagator(constraint, fixed):
    rng = random.Random(0)
    search = imported(constraint.generate()).Propagator(x=[range(4)] * 80, **fixed)
    stack, failures = [[set(range(4))] * 80], 0
    for _ in range(70):
        position, value = rng.randrange(80), rng.randrange(4)
        stack.append([{value} & d if k == position else d for k, d in enumerate(stack[-1])])
        result = constraint(x=stack[-1], **fixed).propagate("graph")
        assert search.fix("x", position, value) == search.feasible == bool(result)
        if not result:
            failures += 1
            stack.pop()
            search.undo()
            result = constraint(x=stack[-1], **fixed).propagate("graph")
        assert search.domains()["x"] == list(map(list, result["x"]))
    assert failures


def test_a_branch_is_undone_even_by_an_exception():
    search = imported(treille.catalog["inflexion"].generate()).Propagator(x=[[1, 2]] * 3)
    assert search.remove("count", 0)
    with pytest.raises(ZeroDivisionError), search.branch():
        assert search.fix("x", 0, 1)
        assert search.domains() == {"count": [1], "x": [[1], [2], [1]]}
        assert not search.remove("x", 1, 2)
        assert (search.domains(), search.domain("x", 0)) == (None, [])
        raise ZeroDivisionError
    assert search.feasible
    assert (search.domain("count"), search.domain("x", 1)) == ([1], [1, 2])


def test_a_long_range_is_cut_where_the_labels_are():
    module = imported(treille.regex("[5-104] [^0] 7").generate())
    search = module.Propagator(x=[range(10**15), range(-100, 100), range(-(2**63), 2**63)])
    others = [value for value in range(-100, 100) if value]
    assert search.domains() == {"x": [list(range(5, 105)), others, [7]]}
    assert search.fix("x", 0, 60) and search.remove("x", 1, -99)
    assert search.domains() == {"x": [[60], [-100, *others[2:]], [7]]}


def test_counts_too_far_apart_for_bit_sets():
    total = treille.parse(
        "constraint f(s: var, x: var[]) { scan a in x; counter c = 0; on any { c += a }; "
        "return s = c }"
    )
    x = [[0, 10**15], [1, -(10**12)], [0, 7]]
    assert_modules_are_exact([Case(total, {"s": [8, 10**15 + 1, 2], "x": x})])


@pytest.mark.parametrize("update", ["run += 1; total += 1", "run += 1; total = 2 * total + 1"])
def test_a_module_remembers_its_steps_but_answers_as_a_new_one(update):
    rule = treille.parse(
        "constraint f(n: var, x: var[], most: int) { scan a in x; counter run = 0; "
        f"counter total = 0; on 1 if run < most {{ {update} }}; on 0 {{ run = 0 }}; "
        "return n = total }"
    )
    text, steps = rule.generate(), []
    module = imported(text)
    step = module._step
    module._step = lambda *operands: steps.append(operands) or step(*operands)
    first = module.propagate(x=[range(2)] * 12, most=3)
    assert steps
    steps.clear()
    assert module.propagate(x=[range(2)] * 12, most=3) == first
    assert module.propagate(x=[1, *[range(2)] * 11], most=3) != first
    assert not steps

    def answer(module, room, **arguments):
        module.LIMITS["graph_size"] = room
        try:
            return module.propagate(**arguments)
        except module.LimitError:
            return "too large"

    rng, seen = random.Random(0), []
    for _ in range(12):
        arguments = {"x": [range(2)] * rng.choice([6, 12]), "most": rng.choice([1, 3, 80])}
        room = rng.choice([400, 1000, 2500, 10**6])
        seen.append(answer(module, room, **arguments))
        assert seen[-1] == answer(imported(text), room, **arguments)
    assert 0 < seen.count("too large") < len(seen)
