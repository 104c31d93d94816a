"""The native run against the ground checker: verdicts, overflows and limits."""

import random

import numpy as np
import pytest
import treille
from catalog_oracles import NAMES, random_catalog_case
from harness import FEATURES, Case, random_case
from hypothesis import settings
from treille.automata.checker import Checker
from treille.base.errors import LimitError, Overflow

ROUNDS = max(3, settings().max_examples // 10)
TOP = 2**63 - 1
EDGES = (TOP, TOP - 1, -TOP, -TOP - 1, 2**62, -(2**62), 2**32, 3037000500, -1, 0, 1, 2)
LONG = 3000


def spec(*lines, arguments="x: var[]"):
    return treille.parse(f"constraint test({arguments}) {{\n" + "\n".join(lines) + "\n}")


def outcome(work):
    try:
        return work()
    except LimitError as error:
        return type(error), str(error)


def natively(case, ground):
    """The verdict of native code, however short the call; None where it declines."""
    arguments = case.constraint(**case.arguments | ground)._arguments
    scalars = {name: value for name, value in ground.items() if not isinstance(value, list)}
    return case.constraint._compiled.judge.natively(arguments | scalars, at_any_price=True)


def drawn(rng, case, values=None):
    def one(domain):
        return rng.choice(values if values and rng.random() < 0.6 else sorted(domain or range(4)))

    return {
        name: list(map(one, case.arguments[name])) if kind == "var[]" else one(case.arguments[name])
        for name, kind in case.constraint.arguments.items()
        if kind.startswith("var")
    }


def assert_agrees(rng, case, oracle):
    """Returns how many of the verdicts were native, and how many there were."""
    grounds = case.solutions()[:3] + [drawn(rng, case, v) for v in [None] * 6 + [EDGES] * 3]
    native = 0
    for ground in grounds:
        expected = outcome(lambda ground=ground: oracle.holds(ground))
        found = outcome(lambda ground=ground: natively(case, ground))
        assert found is None or found == expected, f"{case}\n{ground}"
        native += found is not None
    return native, len(grounds)


@pytest.mark.parametrize("feature", FEATURES)
def test_random_specs(feature):
    rng = random.Random(feature)
    cases = [random_case(rng, feature, rng.choice(FEATURES)) for _ in range(ROUNDS)]
    native, verdicts = map(sum, zip(*(assert_agrees(rng, c, c) for c in cases), strict=True))
    assert native > verdicts // 3


def test_the_catalogue():
    rng, counts = random.Random(0), []
    for name in NAMES * max(1, ROUNDS // 10):
        case = random_catalog_case(name, rng)
        if case.constraint._compiled.automaton.scans:
            counts.append(assert_agrees(rng, case, Case(case.constraint, case.arguments)))
    native, verdicts = map(sum, zip(*counts, strict=True))
    assert native > verdicts * 0.7


@pytest.fixture
def no_python_checker(monkeypatch):
    monkeypatch.setattr(Checker, "holds", lambda *_: pytest.fail("the Python checker ran"))


SCANS = {
    "scan a in x at i": "a * (i % 7)",
    "scan a, b, c in window(x, 3) at i": "a - 2 * b + 5 * c + i",
    "scan a, b in window(x, 2, step=3) at i": "a * b + i",
    "scan w in circular(x, 4) at i": "w[0] - w[3] * 2 + i",
    "scan w in padded(x, 300) at i": "w[0] - w[299] * 2 + i",
    "scan a, b in zip(x, y)": "a - 3 * b",
    "scan a, b in pairs(z) at i, j": "a * i - b * j",
}


@pytest.mark.parametrize("scan", SCANS)
def test_long_scans_read_what_the_checker_reads(scan, request):
    letters = f"letter odd: ({SCANS[scan]}) % 3 == 1", "letter other: else"
    updates = f"on odd {{ t = (t * 31 + {SCANS[scan]}) % 1000003 }}", "on other { t += 1 }"
    arguments = "x: var[], y: var[], z: var[], r: var"
    rule = spec(scan, *letters, "counter t = 0", *updates, "return r = t", arguments=arguments)
    rng = random.Random(scan)
    sizes = {"x": LONG, "y": LONG, "z": 80}
    given = {name: [rng.randint(-(10**6), 10**6) for _ in range(n)] for name, n in sizes.items()}
    (((_, result),),) = Checker(rule.definition).outcomes(given)
    request.getfixturevalue("no_python_checker")
    assert rule(r=result, **given).check()
    assert not rule(r=result + 1, **given).check()


@pytest.mark.parametrize("kind", [list, tuple, "int8", "uint16", ">i4", "int64", "uint64"])
def test_lists_and_arrays_are_read_alike(kind, no_python_checker):
    values = [3, 100, 100, 7] * LONG
    x = kind(values) if callable(kind) else np.repeat(np.array(values, kind), 2)[::2]
    change = treille.catalog["change"]
    assert change(3 * LONG - 1, x, "!=").check()
    assert not change(3 * LONG, x, "!=").check()
    assert change(None, x[:4], "!=").propagate()["x"] == [{3}, {100}, {100}, {7}]


def test_an_integer_beyond_64_bits_is_named():
    for x in ([1, 2**63, 1], np.array([1, 2**63, 1], "uint64")):
        with pytest.raises(treille.ArgumentError, match=r"x\[1\].*64 bits"):
            treille.catalog["inflexion"](1, x)


def test_combinations_are_checked_part_by_part(no_python_checker):
    text = """
    enum shift { off, on_duty }
    constraint most(x: shift[], n: int) {
      scan a in x
      counter c = 0
      on any { c += a }
      accept if c <= n
    }
    """
    most, x = treille.parse(text), ["off", "on_duty"] * LONG
    yes, no = most(x, LONG), most(x, LONG - 1)
    verdicts = [call.check() for call in (yes & yes, yes & no, ~no, yes & ~no & yes, ~(no & yes))]
    assert verdicts == [True, False, True, True, True]
    assert not most([0, 2] * LONG, 3 * LONG).check()


LOST = {
    "a dead counter": ("counter c = 0", "on any { c += a }"),
    "a member that is not needed": ("on any if 1 in [1, a * a]",),
    "an element that is not taken": ("on any if [1, a + a][0]",),
    "before an undefined value": ("on any if a * a > 1 // (a - a)", "on any"),
    "a regrouped sum": ("on any if sum([a" + ", 0" * 16 + ", a, 0 - a]) != 5",),
    "a letter": ("letter big: a * a > 0", "letter other: else", "on big", "on other"),
}


@pytest.mark.parametrize("place", LOST)
def test_no_overflow_is_lost(place):
    rule = spec("scan a in x", *LOST[place])
    x = [1] * LONG + [2**62] * 2
    assert rule(x[:LONG]).check()
    expected = outcome(lambda: Checker(rule.definition).holds({"x": x}))
    assert expected[0] is Overflow
    assert outcome(rule(x).check) == expected


def test_nothing_overflows_after_the_run_has_died(no_python_checker):
    rule = spec("scan a in x", "letter small: a * a < 9", "on small")
    assert not rule([1] * LONG + [5, 2**62]).check()


def test_the_limit_on_runs_alive(no_python_checker):
    lines = "nondeterministic", "scan a in x", "counter c = 0", "on any { c += a }", "on any"
    call = spec(*lines, "accept if c == 40")([0] * LONG + [1] * 49)
    with treille.limits(states=50):
        assert call.check()
    with treille.limits(states=49), pytest.raises(LimitError, match="runs alive"):
        call.check()


def test_the_limit_on_the_turns_of_a_loop():
    call = spec("scan a in x", "on any if all(a != j + k for j in 1..70 for k in 1..70)")([0] * 200)
    with treille.limits(values=4000), pytest.raises(LimitError, match="turns"):
        call.check()


def test_arrays_take_few_values_natively_and_many_in_python(request):
    rule = spec("scan a in x", "counter seen[] = 0", "on any if seen[a] < 9000 { seen[a] += 1 }")
    assert rule(range(0, 10**9, 400_000)).check()
    request.getfixturevalue("no_python_checker")
    assert rule([-(10**12), 5, 10**15] * 9000).check()
    assert not rule([-(10**12), 5, 10**15] * 9000 + [5]).check()


def test_short_calls_turn_native_once_they_have_paid_for_it(request):
    rule = spec("scan a in x", "on any if a != k", arguments="x: var[], k: int")
    assert rule([1] * 28, 2).check()
    assert not any(key.startswith("memo of Lowerings") for key in vars(rule._compiled))
    assert all(rule([1] * 28, 2).check() for _ in range(10))
    request.getfixturevalue("no_python_checker")
    assert not rule([1] * 27 + [2], 2).check()
