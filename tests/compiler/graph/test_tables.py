"""Every kind of pass over a call's tables, against brute force, whichever the call would get."""

import random
import re
from collections import Counter

import portable_cases as portable
import pytest
import treille
from harness import Case, assert_exact, random_case
from long_cases import LongCase
from portable_cases import ROUNDS
from total_cases import TRAITS, long_total_case, total_case
from treille.compiler.graph.tables import layout, passes
from treille.runtime.core.sequence import Domains


def shape_of(call):
    formula = call.scope.formula
    given = formula.with_items(call.scope.domains())
    arguments = {name: Domains(v) if isinstance(v, list) else v for name, v in given.items()}
    tables = formula.compiled.tables
    return tables, arguments, tables.shape_of(arguments) if tables.applies else None


def assert_every_pass(case):
    """Returns the paths that were taken, with "unread" where a variable had no layer."""
    tables, arguments, shape = shape_of(case.call())
    found = [shape.with_counters_apart, shape.with_layers, shape.all_control] if shape else []
    paths = set()
    for one_way in filter(None, found):
        answer = tables.filter_by(one_way, arguments)
        assert answer.exact, case
        left = answer.domains and {
            name: one.tolist() if isinstance(one, Domains) else one
            for name, one in answer.domains.items()
        }
        assert_exact(case, left)
        paths |= {one_way.path, *["unread"] * bool(one_way.tabled.layout.unread)}
    return paths


@pytest.fixture(params=[32, 0], ids=["tried", "narrowed"])
def few_classes(request, monkeypatch):
    monkeypatch.setattr(layout, "_FEW_CLASSES", request.param)
    return request.param


def test_totals_of_every_trait(few_classes):
    paths = Counter()
    for trait in TRAITS:
        rng = random.Random(f"{trait} {few_classes}")
        for _ in range(3 * ROUNDS**2):
            paths.update(assert_every_pass(total_case(rng, trait)))
    assert {"state sets", "counter sets", "search"} <= set(paths), paths
    assert bool(paths["unread"]) == (few_classes == 0)


def test_random_specs(few_classes):
    paths = Counter()
    for seed in range(20 * ROUNDS**2):
        paths.update(assert_every_pass(random_case(random.Random(2 * seed + bool(few_classes)))))
    assert {"state sets", "counter sets", "search"} <= set(paths), paths


def test_every_expression_and_scan(few_classes):
    cases = [*portable.expression_cases(50), *portable.scan_cases()]
    fresh = [Case(treille.Constraint(c.constraint.definition), c.arguments) for c in cases]
    assert sum(bool(assert_every_pass(case)) for case in fresh) >= len(cases) // 4


def test_long_sequences():
    for trait in TRAITS[:: 1 if ROUNDS > 1 else 3]:
        assert assert_every_pass(long_total_case(random.Random(trait + "!"), trait))


@pytest.mark.parametrize("name", ["group", "group_skip_isolated_item", "change_continuity"])
def test_results_apart(name, monkeypatch):
    """Any of the results may be free, be left out, or be constrained."""
    monkeypatch.setattr(passes, "_SMALL_WIDTH", 0)
    rule = treille.Constraint(treille.catalog[name].definition)
    results = [result.argument for result in rule.definition.returns]
    for seed in range(6 * ROUNDS):
        rng = random.Random(seed)
        given = {"values": {1}, "rel": "<", "x": [rng.sample(range(3), 2) for _ in range(6)]}
        given = {name: given.get(name) for name in rule.arguments}
        limits = {
            name: rng.choice([range(9), range(1, 9), [0, 2, 3]]) for name in rng.sample(results, 2)
        }
        solutions = Case(rule, given).solutions()
        kept = [one for one in solutions if all(one[name] in limits[name] for name in limits)]
        result = rule(**given | limits).propagate("graph")
        assert (result.exact, bool(result)) == (True, bool(kept))
        for name in results if kept else ():
            assert result[name] == {one[name] for one in kept}
        if kept:
            assert result["x"] == list(map(set, zip(*(one["x"] for one in kept), strict=True)))
    assert rule._compiled.tables.__dict__["memo of ResultsApart._slice"]


def test_free_results_do_not_multiply_the_nodes():
    result = treille.catalog["group"](x=[range(4)] * 60, values={1, 2}, groups=[29, 30]).propagate()
    assert result.exact
    assert (result["count"], result["max_size"]) == (set(range(29, 33)), set(range(1, 5)))


def test_giving_up_names_the_size_and_the_counters():
    quotas = spec(QUOTAS[0])([range(12)] * 60)
    with pytest.raises(treille.LimitError, match=r"about [\d,.e+]+ arcs .* n\[\d+\] \(×"):
        quotas.count()
    mixed = spec("counter h = 0; on any { h = (h * 7 + a) % 50021 }; accept if h == 1")
    with treille.limits(graph_size=10**6):
        report = treille.lint(mixed, {"x": [range(10)] * 1000})
    assert re.search(
        r"heading for about [\d,]+ arcs with nodes for the values of h \(×", str(report)
    )


def spec(body, arguments="x: var[]"):
    return treille.parse(f"constraint f({arguments}) {{ scan a in x at i\n{body} }}")


QUOTAS = [
    "counter n[] = 0; on any if n[a] < 9 { n[a] += 1 }",
    "counter n[] = 0; on any if not 10 <= 1 + n[a] { n[a] = 1 + n[a] }",
    "counter n[] = 9; on any if n[a] > 0 { n[a] -= 1 }",
    "counter n[] = 0; on any { n[a] += 1 }; accept if all(n[v] <= 9 for v in n)",
    "counter n[] = 0; on any { n[a] += 2 }; accept if not any(n[v] * 3 > 54 for v in 0..11)",
    "counter n[] = 0; start p; accept p; p -> q on any if n[a] >= 9; p -> p on any { n[a] += 1 }",
]


@pytest.mark.parametrize("body", QUOTAS)
def test_quotas_are_totals_however_they_are_spelt(body):
    """Twelve values, nine of each: the zeros are used up, and nothing may be left over."""
    call = spec(body)([0] * 9 + [range(12)] * 99)
    result = call.propagate()
    assert (result.path, result.exact) == ("search", True)
    assert result["x"] == [{0}] * 9 + [set(range(1, 12))] * 99
    assert shape_of(call)[2].best.tabled.table.widest == 1


RECORDS = [
    "on any { best = max(best, a) }",
    "on any if a > best { best = a }; on any",
    "on any if best >= a; on any { best = a }",
    "on any { best = a if a >= best else best }",
]


@pytest.mark.parametrize("step", RECORDS)
def test_a_maximum_is_a_record_however_it_is_spelt(step):
    top = spec(f"counter best = 5; {step}; return r = best + 1", "r: var, x: var[]")
    case = Case(top, {"r": [6, 8, 31, 100], "x": [range(0, 99, 2), range(1, 60, 2)]})
    result = case.call().propagate()
    assert result.path == "extremes"
    assert_exact(case, result)


@pytest.mark.parametrize(("keep", "first"), [("max", -(2**63)), ("min", 2**63 - 1)])
def test_a_record_may_start_at_an_end_of_the_integers(keep, first):
    body = f"counter c = {first}; on 0; on any {{ c = {keep}(c, a) }}"
    rule = spec(f"{body}; return r = c; return s = c == {first}", "r: var, s: var, x: var[]")
    x = [[0, 1 - 2**63, 5], [0, 2**63 - 2, -7]]
    assert "extremes" in assert_every_pass(Case(rule, {"r": None, "s": None, "x": x}))


@pytest.mark.parametrize(
    "body",
    [
        "counter c = 0; on 0 if c > 0 { c -= 1 }; on 1 if c < 3 { c += 1 }; accept if c == 1",
        "counter c = 0; on 1 if c < 4 { c += 1 }; on 2 if c < 2 { c += 1 }; on 0",
        "counter c = 0; on 1 if c < 4 { c += 1 }; on 2 { c += 1 }; on 0",
        "counter c = 0; on 1 { c += 1 }; on 2 if c >= 2; on 0",
        "counter c = 0; on 1 { c += 1 }; on 2 if c < 2; on 0",
        "counter c = 7; on 1 if c < 6 { c += 1 }; on 0",
        "counter c = 0; on any { c += a }; accept if c % 5 == 3",
        "counter c = 0; counter d = 0; on 1 { c += 1 }; on 2 { d += 2 }; on 0; accept if c == d",
    ],
)
def test_guards_that_no_last_bound_can_replace(body):
    x = [[2, 1], *[range(3)] * 3, [1], [1], *[range(3)] * 3, [1], [1, 2], range(3)]
    assert assert_every_pass(LongCase(spec(body), {"x": x}))


def test_the_kinds_of_layer_do_not_grow_with_the_length():
    body = (
        "counter n = 0; on 0 if n >= 3 or n == i { n = 0 }; on 1 if i % 7 < 5 { n = min(n + 1, 3) }"
    )
    rule = spec(body + "; on 2")
    kinds = [shape_of(rule([range(3)] * n))[2].best.tabled.table.kinds for n in (70, 7000)]
    assert kinds[0] == kinds[1] < 12
    assert_every_pass(LongCase(rule, {"x": [range(3)] * 30}))


@pytest.mark.parametrize("name", ["element", "next_element", "max_index", "min_index"])
def test_a_position_is_narrowed_rather_than_tried(name):
    rng, rule = random.Random(name), treille.catalog[name]
    x = [rng.sample(range(4), rng.choice([1, 1, 1, 2])) for _ in range(36)]
    free = {name: range(-1, 39) for name in ("threshold", "index") if name in rule.arguments}
    arguments = free | {"x": x} | ({"value": [1, 3]} if "value" in rule.arguments else {})
    call = rule(**arguments)
    result = call.propagate()
    assert shape_of(call)[2].best.tabled.layout.unread
    scope = call.scope
    assert dict(result) == scope.by_name(scope.formula.unroll(scope.domains()).filtered())


def test_bands_of_a_record_are_exact_but_for_the_results():
    rng, reached = random.Random("bands"), 0
    for _ in range(40 * ROUNDS):
        case = total_case(rng, "records")
        scope = case.call().scope
        outline = scope.formula.compiled.tables.banded(scope.formula, scope.domains())
        if outline:
            reached += 1
            kept, expected = outline.filtered()[0], case.supported()
            assert (kept is None) == (expected is None), case
            for name, left in (scope.by_name(kept) if kept else {}).items():
                if name.startswith("result"):
                    assert set(expected[name]) <= set(left), case
                else:
                    wanted = expected[name]
                    assert left == (list(map(set, wanted)) if name in "xy" else set(wanted)), case
    assert reached >= 5 * ROUNDS


def test_a_bounded_record_only_doubles_the_graph():
    scope = treille.series("max_width_peak")(range(20, 300), [range(3)] * 300).scope
    outline = scope.formula.compiled.tables.banded(scope.formula, scope.domains())
    assert outline.problem.graph.arc_count < 2_000_000
