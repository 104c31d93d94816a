from functools import partial

import pytest
from spec_texts import assert_reported
from treille import Domain, LimitError
from treille.automata.automaton import Enum
from treille.grammar.literals import parse_literal

read = partial(parse_literal, enums=[Enum("shift", ("off", "day", "night"))])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" -3 ", -3),
        ("-9223372036854775808", -(2**63)),
        ("night", 2),
        ("<=", "<="),
        ('"!="', "!="),
        ("off..day", Domain([0, 1])),
        ("{}", Domain()),
        ("{7, -1..1,}", Domain([-1, 0, 1, 7])),
        ("[night] + 2 * [0..1] + []", [2, Domain([0, 1]), Domain([0, 1])]),
        ("[[1] * 2,\n[]]", [[1, 1], []]),
    ],
)
def test_values(text, value):
    assert read(text) == value


@pytest.mark.parametrize(
    ("text", "cause", "fix"),
    [
        ("[@nigth]", "not a value", "Did you mean 'night'?"),
        ("[1 @2]", "found '2'", "[1, 2..4]"),
        ("day@/night", "found '/'", "{1, 3}"),
        ("@−1", "'−'", "plain minus"),
        ("@[1, 2", "never closed", "']'"),
        ("[@1-3]", "not a plain value", "1..3"),
        ("@[1] * -1", "repeats a list", "* 28"),
        ("[1] + @2", "joins lists", ""),
        ("{@[1]}", "an integer is needed", ""),
        ("@9223372036854775808", "64 bits", ""),
    ],
)
def test_mistakes(text, cause, fix):
    assert_reported(text, cause, fix, read)


@pytest.mark.parametrize("text", ["[0] * 9000000000000000000", "[[[0] * 1000] * 1000] * 1000"])
def test_a_list_too_long_is_never_built(text):
    with pytest.raises(LimitError, match="values"):
        read(text)
