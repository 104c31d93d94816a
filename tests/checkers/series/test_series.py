"""Time-series constraints against their definition by maximal matches, and published figures."""

import json
import pickle
import random
import re
from functools import cache
from itertools import pairwise, product
from pathlib import Path

import pytest
import treille
from harness import Case, assert_exact
from portable_cases import ROUNDS
from treille.checkers.series.names import PATTERNS, listed_names, parts_of

PUBLISHED = json.loads(Path(__file__).with_name("published.json").read_text())
FEATURES = {
    "one": lambda values: 1,
    "width": len,
    "surf": sum,
    "max": max,
    "min": min,
    "height": min,
    "range": lambda values: max(values) - min(values),
}
AGGREGATORS = {"sum": sum, "max": max, "min": min}

named = cache(treille.series)


def maximal_matches(regex, signature):
    spans = [(i, j) for i in range(len(signature)) for j in range(i, len(signature))]
    found = [(i, j) for i, j in spans if re.fullmatch(regex, signature[i : j + 1])]
    return [(i, j) for i, j in found if sum(p <= i and j <= q for p, q in found) == 1]


def signature_of(x):
    return "".join("<" if a < b else "=" if a == b else ">" for a, b in pairwise(x))


def by_definition(x, regex, before, after, feature, aggregator, default):
    occurrences = [
        x[i + before : j + 2 - after] for i, j in maximal_matches(regex, signature_of(x))
    ]
    return AGGREGATORS[aggregator](map(FEATURES[feature], occurrences)) if occurrences else default


def walk(rng, length):
    x = [rng.randint(-3, 3)]
    for _ in range(length - 1):
        x.append(x[-1] + rng.choice([-2, -1, 0, 1, 2]))
    return x[:length]


def test_the_catalogue_has_253_constraints_of_at_most_11_states():
    assert len(set(listed_names())) == 253
    assert max(len(named(f"nb_{name}").definition.states) for name in PATTERNS) <= 11


@pytest.mark.parametrize("pattern", PATTERNS)
def test_each_constraint_against_the_definition(pattern):
    rng = random.Random(pattern)
    series = [walk(rng, length) for length in [0, 1, 2, *[9] * 4 * ROUNDS]]
    series += [[0, 1, 2, 1, 2, 3, 3, 3, 2, 1, 2, 1, 0, 0, -1, -1, 4, 4, 5]]
    names = [name for name in listed_names() if parts_of(name)[2] == pattern]
    for name in names if ROUNDS > 1 else [names[0], *rng.sample(names[1:], 4)]:
        aggregator, feature, _ = parts_of(name)
        rule = treille.series(name, default=-77)
        for x in series:
            value = by_definition(x, *PATTERNS[pattern][:3], feature, aggregator, -77)
            assert list(rule(x=x).propagate()["result"]) == [value], (name, x)


@pytest.mark.parametrize("pattern", PATTERNS)
def test_every_short_signature_counts_its_occurrences(pattern):
    rule = named(f"nb_{pattern}")
    for x in product(range(3), repeat=5):
        count = len(maximal_matches(PATTERNS[pattern].regex, signature_of(x)))
        assert rule(count, x).check() and not rule(count + 1, x).check(), x


@pytest.mark.parametrize("feature", ["width", "surf", "max", "min", "range"])
@pytest.mark.parametrize("aggregator", AGGREGATORS)
def test_propagation_against_brute_force(aggregator, feature):
    rng = random.Random(aggregator + feature)
    for pattern in rng.sample(sorted(PATTERNS), 2 * ROUNDS):
        rule = treille.series(pattern=pattern, feature=feature, aggregator=aggregator, default=1)

        def oracle(result, x, pattern=pattern):
            return result == by_definition(x, *PATTERNS[pattern][:3], feature, aggregator, 1)

        x = [rng.sample(range(-2, 3), 2) for _ in range(6)]
        case = Case(rule, {"result": rng.sample(range(-2, 6), 4), "x": x}, oracle=oracle)
        assert_exact(case, case.call().propagate())


def random_regex(rng, depth):
    if depth == 0:
        return rng.choice(["<", "=", ">", "[<=]"])
    p, q = random_regex(rng, depth - 1), random_regex(rng, rng.randrange(depth))
    return rng.choice([p + q, q + p, f"({p}|{q})", f"({p})+", f"{q}({p})*", f"({p}){{1,2}}"])


def test_a_pattern_of_ones_own_is_right_or_is_refused_with_a_shortest_witness():
    rng, outcomes = random.Random(0), set()
    for _ in range(40 * ROUNDS):
        regex, before, after = random_regex(rng, 3), rng.choice([0, 1, 1, 2]), rng.choice([0, 1, 2])

        def flawed(signature, regex=regex, before=before, after=after):
            matches = maximal_matches(regex, signature)
            overlap = any(i + before <= j for (_, j), (i, _) in pairwise(matches))
            return overlap or any(i + before > j - max(after - 1, 0) for i, j in matches)

        try:
            rule = treille.series(pattern=regex, feature="surf", before=before, after=after)
        except treille.ArgumentError as error:
            witness = re.search(r"signature is ([<=>]+)", str(error))[1]
            shorter = product("<=>", repeat=min(len(witness) - 1, 4))
            assert flawed(witness) and not any(flawed("".join(word)) for word in shorter), regex
            outcomes.add("overlap" if "overlap" in str(error) else "too short")
            continue
        outcomes.add("accepted")
        for x in (walk(rng, 10) for _ in range(12)):
            assert not flawed(signature_of(x))
            assert rule(by_definition(x, regex, before, after, "surf", "sum", 0), x).check(), regex
    assert outcomes == {"accepted", "overlap", "too short"}


def test_published_values():
    for record in PUBLISHED["values"]:
        rule = named(record["name"], default=record.get("default"))
        assert rule(record["value"], record["series"]).check(), record
        assert not rule(record["value"] + 1, record["series"]).check(), record


def test_published_counts():
    for record in PUBLISHED["counts"]:
        rule, (low, high) = named(record["name"], default=record.get("default")), record["domain"]
        shares = rule(x=[range(low, high + 1)] * record["n"]).shares()["result"]
        assert {value: n for value, n in shares.items() if n} == dict(record["by_value"]), record


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("sum_surf_peak", 0),
        ("max_width_peak", 0),
        ("max_range_increasing", 0),
        ("min_width_peak", 3),
        ("max_surf_peak", -(2**63)),
        ("min_range_increasing", 2**63 - 1),
    ],
)
def test_the_default_is_the_papers(name, value):
    assert named(name)(x=[4, 4, 4]).propagate()["result"] == {value}


@pytest.mark.parametrize("name", ["max_width_peak", "sum_surf_zigzag", "min_max_summit"])
def test_exact_at_500_positions(name):
    result = named(name)(x=[range(10)] * 500).propagate()
    assert result.exact
    assert {"max_width_peak": 498, "sum_surf_zigzag": 249 * 17, "min_max_summit": 9}[
        name
    ] in result["result"]


def test_it_is_an_ordinary_spec():
    rule = treille.series(pattern="<=+>", feature="width", aggregator="max", before=1, after=1)
    for copy in (treille.parse(rule.source), pickle.loads(pickle.dumps(rule))):
        assert copy(3, [0, 2, 2, 2, 1]).check()
    assert not treille.lint(rule).warnings


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "max_widht_peak"}, "Did you mean 'max_width_peak'"),
        ({"name": "nb_peak", "feature": "width"}, "not both"),
        ({}, "takes a name"),
        ({"pattern": "peek"}, "Did you mean 'peak'"),
        ({"pattern": "<+a"}, "'a' at place 3"),
        ({"pattern": '<"'}, "at place 2"),
        ({"pattern": "(<"}, r"the pattern \(<: "),
        ({"pattern": "<*"}, "matches the empty signature"),
        ({"pattern": "<<"}, r"overlap, as in \[0, 1, 2, 3\]"),
        ({"pattern": "<", "aggregator": "max"}, 'only with the aggregator "sum"'),
        ({"pattern": "<", "feature": "area"}, "there is no feature"),
        ({"pattern": "<", "before": -1}, "before counts"),
        ({"name": "nb_peak", "default": 0.5}, "default: "),
    ],
)
def test_mistakes(arguments, message):
    with pytest.raises(treille.ArgumentError, match=message):
        treille.series(**arguments)
