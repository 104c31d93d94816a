"""Names that are not one word: in specs, in calls, and printed so that they parse again."""

import enum
import pickle
import string

import numpy as np
import pytest
import treille
from hypothesis import given
from hypothesis import strategies as st
from treille.automata.printing import show, show_domain, show_enum
from treille.grammar.literals import parse_literal
from treille.modeling.constraint import Constraint
from treille.modeling.names import enum_from, with_enum

TAGS = """
enum tag { O, "B-PER", 'I-PER' }
constraint tags(x: tag[]) {
  scan a in x
  match "(O | 'B-PER' 'I-PER'*)*"
  holds x = ["O", "B-PER", "I-PER", O]
  fails x = [O, "I-PER"]
}
constraint by_labels(x: tag[]) {
  scan a in x
  start out
  accept out, name
  out -> out on O
  out -> name on "B-PER"
  name -> name on "B-PER", "I-PER"
  name -> out on any if a == "O"
}
constraint few(x: tag[]) = tags(x) and atmost(1, x, "B-PER")
"""
AVOIDS = """
constraint avoids(x: value[], one: int, some: set) {
  scan a in x
  on any if a != one and a not in some
}
"""


def avoids(values):
    named = enum_from(values)
    return Constraint(with_enum(treille.parse(show_enum(named) + AVOIDS).definition, named))


def test_quoted_names_stand_wherever_a_value_can():
    tags, by_labels, few = (treille.parse(TAGS, name) for name in ("tags", "by_labels", "few"))
    assert tags.values == ("O", "B-PER", "I-PER")
    assert list(tags([tags.values] * 4).solutions()) == list(by_labels([range(3)] * 4).solutions())
    assert few.check(["B-PER", "I-PER"]) and not few.check(["B-PER", "B-PER"])
    solution = next(tags([tags.values, "I-PER"]).solutions())
    assert repr(solution["x"]) == '["B-PER", "I-PER"]' and str(solution["x"][0]) == "B-PER"
    assert tags.decode(solution["x"]) == ["B-PER", "I-PER"]
    assert treille.parse(tags.source).values == tags.values


@given(st.lists(st.text(max_size=4), min_size=1, max_size=4, unique=True))
def test_any_name_is_printed_so_that_it_parses_again(names):
    named = enum_from(names)
    last = len(names) - 1
    condition = f"v == {named.spelling(last)}"
    rule = treille.parse(f"{show_enum(named)}\nconstraint c(v: value) {{ accept if {condition} }}")
    assert rule.values == tuple(names)
    assert show(rule.definition.accepts[0].condition) == condition
    assert [rule.check(name) for name in names] == [False] * last + [True]
    everything = treille.Domain(range(len(names)))
    assert parse_literal(show_domain(everything, named), [named]) == everything


def test_a_quoted_name_leaves_its_word_free():
    printable = enum_from(string.printable)
    rule = treille.parse(
        show_enum(printable)
        + """
        constraint c(x: value[], rel: op) {
          scan a in x
          on "a".."z", "<", "\\"", "\\n" if not rel(a, "x")
          holds x = "a<\\"", rel = "=="
          fails x = ["x"], rel = "=="
          fails x = "a", rel = "<"
        }"""
    )
    assert rule.check('a<"\n', "==") and not rule.check("ax", "==") and not rule.check("A", "==")
    for example in rule.definition.examples:
        assert rule.check(**example.arguments) == example.holds


def test_digits_in_a_pattern_are_a_name_only_in_the_enum_that_it_reads():
    text = """
    enum hour { "-", "7", "1" }
    constraint named(x: hour[]) { scan a in x; match "1" }
    constraint plain(x: var[]) { scan a in x; match "1" }
    """
    found = [next(rule([range(3)]).solutions())["x"] for rule in treille.parse_all(text).values()]
    assert found == [[2], [1]]


def test_compare_takes_names_for_the_constants_that_it_fixes():
    rule = avoids("ACGT")
    fixed = {"one": "A", "some": {"G"}}
    assert treille.compare(
        rule, lambda x, one, some: one not in x and not set(some) & set(x), arguments=fixed
    )


def test_calls_take_strings_and_constants_take_names():
    rule = avoids("ACGT")
    assert rule.check("AAT", "C", {"G"}) and rule.check("", 0, "CG")
    assert not rule.check("AGT", "C", "CG") and not rule.check(np.array(list("AC")), "C", [])
    result = rule([rule.values, {"A", "C"}], "C", {"G", 3}).propagate()
    assert rule.decode(result["x"]) == [["A"], ["A"]]
    with pytest.raises(treille.ArgumentError, match=r"x\[2\]: 'U' is not a value"):
        rule("ACU", 0, [])
    with pytest.raises(treille.ArgumentError, match="expected a sequence"):
        avoids(["O", "F", "OFF"])("OFF", 0, [])
    with pytest.raises(treille.ArgumentError, match="4 has no name"):
        rule.decode([4])


class Plain(enum.Enum):
    OFF = "-"
    DAY = "d"


class Worded(enum.StrEnum):
    OFF = "off"
    DAY = "day"


class FromOne(enum.IntEnum):
    OFF = 1
    DAY = 2


@pytest.mark.parametrize("kind", [Plain, Worded, FromOne])
def test_members_of_an_enum_go_in_and_come_out(kind):
    rule = pickle.loads(pickle.dumps(avoids(kind)))
    assert rule.values == tuple(kind)
    assert rule.check([kind.OFF, "OFF", 0], kind.DAY, {kind.DAY})
    assert not rule.check([kind.OFF, kind.DAY], kind.DAY, [])
    (solution,) = rule([kind, rule.values], kind.OFF, []).solutions()
    assert solution["x"] == [1, 1]
    assert [value is kind.DAY for value in rule.decode(solution["x"])] == [True, True]


def test_a_foreign_enum_goes_by_its_names_and_an_int_enum_by_its_numbers():
    assert not avoids(["DAY", "OFF"]).check([Plain.OFF], 1, [])
    assert not avoids(["day", "off"]).check([Worded.OFF], 1, [])
    assert not avoids(Worded).check(["day"], 1, [])
    assert not avoids(["OFF", "DAY", "NIGHT"]).check([FromOne.DAY], 2, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("enum t { B-PER }", "needs quotes"),
        ("enum t { off, 7-15 }", "needs quotes"),
        ("enum t { 7am }", "needs quotes"),
        ('enum t { a, "a" }', "already an enum's name"),
        ('enum t { "\\q" }', "not an escape"),
        ('enum t { "a" }\nconstraint c(v: t) { accept if v == a }', 'write "a"'),
        ('enum t { "ab" }\nconstraint c(v: t) { accept if v == "abc" }', "no enum has"),
        ('constraint c(v: var) { accept if v == "v" }', "no enum has"),
        (
            'enum t { "a" }\nenum u { "b", "a" }\nconstraint c(v: t) { accept if v == "a" }',
            "different values in two enums",
        ),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(treille.SpecError, match=message):
        treille.parse(text)


@pytest.mark.parametrize("values", [{"a", "b"}, [], ["a", "a"], [1, 2], 3, b"ab"])
def test_values_must_be_distinct_names_in_order(values):
    with pytest.raises(treille.ArgumentError, match="values"):
        enum_from(values)
