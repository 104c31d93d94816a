"""One rule gives the same answers however it is spelt. This needs no oracle."""

import random

import pytest
import treille
from catalog_oracles import NAMES, well_formed_arguments
from harness import random_case
from portable_cases import ROUNDS
from spellings import RESPELLINGS, respelt, returns_as_conditions, text_of
from total_cases import counting_case, long_total_case, total_case

SHORT = ("cumulative", "sequence_folding")  # whose long calls are seldom well formed


def answers(constraint, arguments):
    call = constraint(**arguments)
    result = call.propagate()
    assert result.exact
    model = treille.Model()
    posted = model.add(call)
    in_model = [variable.domain for variable in posted["x"]] if model.propagate() else None
    return dict(result) if result else None, call.count(), in_model


def assert_same(rng, case, *respellings):
    """Returns whether the text did change."""
    if None in case.arguments.values():
        respellings = [one for one in respellings if one is not returns_as_conditions]
    other = respelt(rng, case.constraint, *respellings)
    expected = answers(case.constraint, case.arguments)
    assert answers(other, case.arguments) == expected, f"{case}\n{other.definition.source}"
    return other.definition.source != text_of(case.constraint.definition)


@pytest.mark.parametrize("respelling", RESPELLINGS)
def test_each_respelling(respelling):
    rng = random.Random(respelling.__name__)
    makers = [random_case, total_case, counting_case] * 4 * ROUNDS
    assert sum(assert_same(rng, make(rng), respelling) for make in makers) >= 2


def test_all_respellings_at_once_on_long_sequences():
    rng = random.Random("all")
    for _ in range(6 * ROUNDS):
        assert assert_same(rng, long_total_case(rng), *rng.sample(RESPELLINGS, len(RESPELLINGS)))


def exact_answer(constraint, arguments):
    """None where the graph does not fit a limit that a counter in the nodes would mostly pass."""
    with treille.limits(graph_size=30_000):
        try:
            result = constraint(**arguments).propagate("graph")
        except treille.LimitError:
            return None
    return dict(result) if result else {}


@pytest.mark.parametrize("name", NAMES)
def test_the_catalogue_is_as_exact_in_other_words(name):
    rng, constraint, values = random.Random(name), treille.catalog[name], [0, 1, 2, 3]
    length = 2 if name.startswith("two_orth") else 12 if name in SHORT else 40
    arguments = well_formed_arguments(name, rng, values, length)
    for argument, kind in constraint.arguments.items():
        if kind.startswith("var"):
            free = range(-2, length + 1) if kind == "var" else [values] * len(arguments[argument])
            arguments[argument] = free
    expected = exact_answer(constraint, arguments)
    each = [[one] for one in RESPELLINGS] * (ROUNDS > 1)
    for respellings in [*each, rng.sample(RESPELLINGS, len(RESPELLINGS))]:
        other = respelt(rng, constraint, *respellings)
        assert exact_answer(other, arguments) == expected, other.definition.source


@pytest.mark.parametrize("ending", ["return r = c", "accept if c == r", "return r = c // 1 + 0"])
def test_a_circle_cannot_change_once_however_that_is_spelt(ending):
    for steps in RISES:
        steps = steps.replace("a < b", "a != b")
        if "a != b" in steps:
            head = "constraint p(r: var, x: var[]) { counter c = 0\n scan a, b in circular(x, 2)"
            changes = treille.parse(f"{head}\n {steps}\n {ending} }}")
            assert exact_answer(changes, {"r": {0, 1}, "x": [range(3)] * 200})["r"] == {0}, steps


RISES = [
    "on any if a < b { c += 1 }\n on any",
    "on any if b > a { c = 1 + c }\n on any",
    "on any if a >= b\n on any { c -= -1 }",
    "on any { c += a < b }",
    "on any { c = c + 1 if a < b else c }",
    "on any { c = max(c, c + min(1, b - a)) }",
    "on any { c += 1; c -= b in 0..a }",
    "letter up: a < b\n letter other: else\n on up { c = c + 1 }\n on other",
    "letter up: a < b\n letter other: else\n on up { c += a < b }\n on other { c += a < b }",
    "nondeterministic\n on any if a < b { c += 1 }\n on any if not a < b",
]


def test_every_question_about_one_rule():
    def asked(steps, ending, scan):
        head = f"constraint rises(r: var, x: var[]) {{ counter c = 0\n scan a, b in {scan}(x, 2)"
        rises = treille.parse(f"{head}\n {steps}\n {ending} }}")
        call, word = rises([2, 3], [[0, 1], [0, 2], [1, 2], [0, 1, 2], [0, 2]]), [2, 1, 1, 0]
        broken = rises([2], [[value] for value in word])
        return (
            dict(call.propagate()),
            call.shares(),
            (~call).count(),
            broken.soft(values=range(3)).propagate()["cost"].min,
            broken.violations(values=range(3)),
            [
                rises([n], word).soft(distance="edit", values=range(3)).propagate()["cost"].min
                for n in (0, 2)
            ],
        )

    expected = asked(RISES[0], "return r = c", "window")
    for steps in RISES:
        assert asked(steps, "return r = c", "window") == expected, steps
        assert asked(steps, "accept if c == r", "window") == expected, steps
        assert asked(steps, "return r = c", "padded")[:-1] == expected[:-1], steps
