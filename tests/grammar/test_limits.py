"""Whatever can blow up in a reader ends in a LimitError that names its limit."""

import pytest
import treille
from spec_texts import parsed, spec

DEEP = 2000
CHAIN = "".join(f"constraint c{k}(v: var) = c{k + 1}(v)\n" for k in range(300))
CHAIN += "constraint c300(v: var) {}"


def passed(action, *arguments):
    with pytest.raises(treille.LimitError) as caught:
        action(*arguments)
    assert caught.value.limit in str(caught.value)
    return caught.value.limit


@pytest.mark.parametrize(
    "condition",
    [
        "(" * DEEP + "a" + ")" * DEEP,
        "a in " + "[" * DEEP,
        "-" * DEEP + "a",
        "not " * DEEP + "a",
        "a + " * DEEP + "a",
        "a if a else " * DEEP + "a",
        "x" + "[0]" * DEEP,
        "any(a " + "".join(f"for k{k} in x " for k in range(DEEP)) + ")",
    ],
    ids=lambda text: text[:8],
)
def test_deep_expressions(condition):
    assert passed(parsed, "scan a in x", f"on any if {condition}") == "nesting"


def test_other_things_that_nest():
    assert passed(treille.regex, "(" * DEEP + "1" + ")" * DEEP) == "nesting"
    assert passed(parsed, "holds x = [0]" + " * 1" * DEEP) == "nesting"
    assert passed(treille.parse, CHAIN, "c0") == "nesting"
    assert passed(treille.parse, "\n".join(reversed(CHAIN.splitlines())), "c0") == "nesting"


def test_a_raised_nesting_limit_stops_short_of_pythons_stack():
    with treille.limits(nesting=10**6):
        assert passed(parsed, "scan a in x", "on any if " + "-" * DEEP + "a") == "nesting"


def test_what_is_just_within_the_nesting_limit_propagates():
    constraint = parsed("scan a in x", "on any if " + "a + " * 95 + "a == 96")
    assert constraint([[0, 1, 2]]).propagate()["x"][0] == {1}
    assert treille.regex("(" * 99 + "1" + ")*" * 99)([1, 1]).check()


def test_long_flat_expressions_do_not_nest():
    constraint = parsed("scan a in x", "on any if " + " or ".join(f"a == {k}" for k in range(500)))
    assert constraint([499]).check() and not constraint([500]).check()


def test_size():
    assert passed(treille.parse, "#" * 1_000_001) == "spec_size"
    assert passed(treille.regex, "1 " * 500_001) == "spec_size"
    with treille.limits(spec_size=2_000_000):
        assert treille.parse("#" * 1_000_001 + "\nconstraint c() {}").name == "c"


def test_conjunctions_that_double():
    lines = [f"constraint c{k + 1}(v: var) = c{k}(v) and c{k}(v)\n" for k in range(40)]
    text = "constraint c0(v: var) { accept if v > 0 }\n" + "".join(lines)
    assert passed(treille.parse, text, "c40") == "expression_size"


def test_repeats():
    assert passed(treille.regex, "1{10001}") == "repeat"
    assert passed(treille.regex, "1{0," + "9" * 5000 + "}") == "repeat"
    assert passed(treille.regex, "((1{1000}){1000}){1000}") == "states"
    with treille.limits(states=1000):
        assert passed(treille.regex, "(((1{0}){1000}){1000}){1000}") == "states"


def test_states():
    lines = [f"q{k} -> q{k + 1} on 0" for k in range(20)]
    with treille.limits(states=20):
        assert (
            passed(treille.parse, spec("scan a in x", "start q0", "accept q0", *lines)) == "states"
        )
        assert passed(treille.regular, [(k, 0, k + 1) for k in range(20)], 0, [0]) == "states"
