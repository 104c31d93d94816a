import itertools
import json
from random import Random

import pytest
import treille
from spec_texts import parsed
from treille import catalog, compare


def test_the_difference_of_random_tables_is_a_shortest_one():
    random, differing = Random(0), 0
    words = [list(w) for length in range(6) for w in itertools.product((0, 1), repeat=length)]
    for _ in range(30):
        table = [(q, v, random.randrange(4)) for q in range(4) for v in (0, 1)]
        first = treille.regular(table, 0, [0, 1])
        second = treille.regular([*table[:-1], (3, 1, random.randrange(4))], 0, [0, 1])
        apart = [word for word in words if first(word).check() != second(word).check()]
        found = compare(first, second, length=5, values=[0, 1])
        assert found.same == bool(found) == (not apart)
        if apart:
            word = found.arguments["x"]
            assert word in apart and len(word) == len(apart[0])
            assert found.verdicts == (first(word).check(), second(word).check())
            differing += 1
        else:
            assert (found.tried, found.length) == (len(words), 5)
    assert 5 < differing < 30


def test_a_checker_that_forgets_plateaus():
    def turns(count, x):
        triples = zip(x, x[1:], x[2:], strict=False)
        return count == sum(a < b > c or a > b < c for a, b, c in triples)

    found = compare(catalog["inflexion"], turns)
    assert json.loads(json.dumps(found.to_json()))["arguments"] == {"count": 1, "x": [0, 1, 1, 0]}
    assert str(found).splitlines()[1:] == ["  inflexion holds", "  turns fails"]


def test_a_checker_that_allows_too_many_results():
    found = compare(catalog["among"], lambda n, x, values: n >= sum(a in values for a in x))
    assert (found.arguments["count"], found.verdicts) == (1, (False, True))


def test_constants_vary_unless_they_are_fixed():
    def at_most(x, rel, value):
        return all(a <= value for a in x)

    assert compare(catalog["arith"], at_most, length=2).arguments["rel"] != "<="
    assert compare(catalog["arith"], at_most, length=2, arguments={"rel": "<="})


def test_inputs_that_break_a_require_are_skipped():
    assert compare(catalog["maximum"], lambda top, x: top == max(x), length=3)


def test_the_usual_values_are_the_enums_or_include_the_specs_own():
    found = compare(parsed("scan a in x", "on any if a != 40"), lambda x: True)
    assert found.arguments == {"x": [40]}
    named = treille.parse("enum e { p, q, r, s }\nconstraint c(x: e[]) { scan a in x; on p, q, r }")
    assert "x = [s]" in str(compare(named, lambda x: True))


def test_arguments_are_matched_by_name_where_the_names_are_the_same():
    lines = "scan a in x", "on any if low <= a <= high"
    first = parsed(*lines, arguments="x: var[], low: int, high: int")
    assert compare(first, parsed(*lines, arguments="high: int, x: var[], low: int"), length=2)
    assert compare(first, lambda high, low, x: all(low <= a <= high for a in x), length=2)


def test_a_checker_may_change_what_it_is_given():
    assert compare(treille.regex(".*"), lambda x: x.clear() is None, length=2).tried == 13


@pytest.mark.parametrize(
    ("other", "options", "cause"),
    [
        (catalog["among"], {}, "kinds of their arguments differ"),
        (lambda x: True, {}, "must take inflexion's arguments: count, x"),
        (lambda count, x: x[0] > 0, {}, r"raised IndexError.*x = \[\]"),
        (lambda count, x: None, {}, "must return True or False"),
        ("peak", {}, "takes a constraint"),
        (catalog["peak"], {"length": -1}, "length"),
        (catalog["peak"], {"values": range(10**9)}, "values must hold"),
        (catalog["peak"], {"arguments": {"cuont": 1}}, "Did you mean 'count'"),
        (catalog["peak"], {"arguments": {"count": range(3)}}, "plain values"),
        (catalog["inflexion"], {"length": 40, "values": range(200)}, "limit values"),
    ],
)
def test_a_comparison_that_cannot_be_made(other, options, cause):
    with pytest.raises(treille.Error, match=cause):
        compare(catalog["inflexion"], other, **options)


def test_empty_sequences_alone_are_no_agreement():
    weeks = treille.parse("""enum shift { off, day, night }
    constraint weeks(x: shift[]) {
      require len(x) % 9 == 0
      scan a in x
      on off
    }""")
    assert treille.compare(weeks, lambda x: True).arguments == {"x": [0] * 8 + [1]}
    same = treille.compare(weeks, lambda x: not any(x), values=["off", "day"], length=10)
    assert same.length == 9 and "513 inputs of length 0 or 9" in str(same)


def test_a_function_may_return_the_result():
    total = treille.parse("constraint total(x: var[], result: var) { return result = sum(x) }")
    assert treille.compare(total, lambda x: sum(x), length=3).same
    wrong = treille.compare(total, lambda x: sum(x[:1]), length=3)
    assert wrong.arguments["x"] == [0, 1]
