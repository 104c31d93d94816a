"""The clauses of one call: their models, their unit propagation, and bad input."""

import json
import random
import shlex
import subprocess
import sys
from contextlib import suppress
from itertools import product

import numpy as np
import pytest
import running
import treille
from bridge_cases import assignments, expected, flat, on_variables, variable_names, with_domains
from harness import FEATURES, Case, assert_exact, assert_sound, random_case
from hypothesis import settings
from pysat.formula import CNF, IDPool
from sat_cases import Literals
from total_cases import TRAITS, total_case
from treille.bridges import sat
from treille.bridges.sat import integers, sums
from treille.bridges.sat.clauses import YES, Cnf

among = treille.catalog["among"]
SEEDS = range(max(2, settings.default.max_examples // 20))


def by_name(case, domains):
    rest = iter(domains or ())
    return domains and with_domains(case, lambda _: next(rest))


def with_bounded_results(case):
    """A free result gets the values that it can take, and one more."""
    left = case.supported() or {}
    free = [name for name in variable_names(case) if case.arguments[name] is None]
    given = {name: sorted({*left.get(name, ()), -1}) for name in free}
    return Case(case.constraint, case.arguments | given)


def assert_encodes(rng, case, method):
    case, literals = with_bounded_results(case), Literals()
    clauses = sat.encode(on_variables(case, literals)[0], literals.pool, method=method)
    assert literals.solutions(clauses) == expected(case), case
    assert clauses.exact == (method == "auto")
    for share in (1, 0.9, 0.7, 0.5):
        some = lambda own, share=share: [v for v in own if rng.random() < share] or own[:1]  # noqa: E731
        narrower = Case(case.constraint, with_domains(case, some))
        if domains := flat(case, narrower.arguments):
            left = by_name(case, literals.propagated(clauses, domains))
            (assert_exact if clauses.exact else assert_sound)(narrower, left)


@pytest.mark.parametrize("method", ["auto", "parts", "network"])
@pytest.mark.parametrize("feature", FEATURES)
def test_random_specs(feature, method):
    for seed in SEEDS:
        rng = random.Random(f"{feature} {method} {seed}")
        assert_encodes(rng, random_case(rng, feature), method)


@pytest.mark.parametrize("method", ["auto", "parts"])
@pytest.mark.parametrize("trait", TRAITS)
def test_random_specs_with_totals(trait, method):
    for seed in SEEDS:
        rng = random.Random(f"{trait} {method} {seed}")
        assert_encodes(rng, total_case(rng, trait, most=60), method)


@pytest.mark.parametrize("feature", FEATURES)
def test_networks_in_binary(feature, monkeypatch):
    monkeypatch.setattr(integers, "_MOST_SPELLED", 2)
    monkeypatch.setattr(sums, "_MOST_PAIRS", 6)
    for seed in SEEDS[::2]:
        rng = random.Random(f"{feature} {seed}")
        assert_encodes(rng, random_case(rng, feature), "network")


@pytest.mark.parametrize("method", ["auto", "parts", "network"])
def test_a_plain_domain_stands_for_some_value(method):
    for seed in range(8 * len(SEEDS)):
        rng, literals, shown = random.Random(f"{method} {seed}"), Literals(), []
        case = with_bounded_results(total_case(rng, most=60) if seed % 2 else random_case(rng))

        def maybe(values, rng=rng, literals=literals, shown=shown):
            shown.append(rng.random() < 0.7)
            return literals(values) if shown[-1] else values

        clauses = sat.encode(on_variables(case, maybe)[0], literals.pool, method=method)
        rows = {tuple(v for v, on in zip(row, shown, strict=True) if on) for row in expected(case)}
        assert literals.solutions(clauses) == sorted(rows), case


@pytest.mark.parametrize("graph_size", [100, 400, 20_000_000])
def test_parts_that_are_reified(graph_size):
    encoded = 0
    for seed in range(6 * len(SEEDS)):
        case, literals = with_bounded_results(total_case(random.Random(seed), most=20)), Literals()
        call = on_variables(case, literals)[0].reified(literals([0, 1]))
        with suppress(treille.LimitError):
            with treille.limits(graph_size=graph_size):
                clauses = sat.encode(call, literals.pool, method="parts")
            holding, encoded = set(expected(case)), encoded + 1
            wanted = [(*row, row in holding) for row in assignments(case)]
            assert literals.solutions(clauses) == wanted, case
    assert encoded > 3 * len(SEEDS)


def test_a_graph_that_is_too_large_is_encoded_by_parts():
    def rule(x):
        return among(2, x, {1}) & among(1, x, {2}) & treille.regex("(0 | 1 | 2 0)*")(x)

    literals = Literals()
    call = rule([literals(range(3)) for _ in range(7)])
    with treille.limits(graph_size=2000):
        clauses = sat.encode(call, literals.pool)
    assert not clauses.exact and sat.encode(call, method="graph").exact
    wanted = [row for row in product(range(3), repeat=7) if rule(row).check()]
    assert wanted and literals.solutions(clauses) == wanted


@pytest.mark.parametrize("most_pairs", [0, 1000])
def test_sums_by_counters_and_by_adders(most_pairs, monkeypatch):
    monkeypatch.setattr(sums, "_MOST_PAIRS", most_pairs)
    for seed in range(30 * len(SEEDS)):
        rng, cnf, literals = random.Random(seed), Cnf(), Literals()
        amounts = [rng.sample(range(-4, 7), rng.randint(1, 3)) for _ in range(rng.randint(0, 3))]
        addends = [integers.new_integer(cnf, treille.Domain(own)).literals for own in amounts]
        values = treille.Domain(rng.sample(range(-15, 20), rng.choice([1, 5, 30, 35])))
        inside = sums.sum_lies_in(cnf, addends, values, [])
        literals.spellings = [*addends, {False: -inside, True: inside}]
        wanted = sorted((*row, sum(row) in values) for row in product(*amounts))
        assert literals.solutions([[YES], *cnf.clauses, [cnf.variable()]]) == wanted, seed


def test_many_values():
    literals = Literals()
    x = [literals(range(40)) for _ in range(2)]
    clauses = sat.encode(treille.linear([1, 2], x, "==", 50), literals.pool)
    assert literals.solutions(clauses) == [(a, 25 - a // 2) for a in range(0, 40, 2)]
    assert literals.propagated(clauses, [[9, 10], range(40)]) == [[10], [20]]


def test_a_boolean_is_a_literal_and_its_negation():
    literals = Literals()
    literals.spellings = [{0: -v, 1: v} for v in (1, 2, 3)]
    clauses = sat.encode(among(2, [sat.one_hot(np.array([-v, v])) for v in (1, 2, 3)], {1}))
    assert literals.solutions(clauses) == [(0, 1, 1), (1, 0, 1), (1, 1, 0)]
    assert {type(literal) for clause in clauses for literal in clause} == {int}


def test_the_same_literals_are_one_variable():
    literals = Literals()
    literals.spellings = [{0: 1, 1: 2, 2: 3}]
    clauses = sat.encode(treille.distinct([sat.one_hot([1, 2, 3]), sat.one_hot([1, 2, 3])]))
    assert all(clauses) and literals.propagated(clauses, [range(3)]) is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sat.one_hot([1, 0]), "0 is no literal"),
        (lambda: sat.one_hot([2**31]), "is no literal"),
        (lambda: sat.one_hot([True, 2]), "a literal is an int, not True"),
        (lambda: sat.one_hot([4, 5, 4]), "the literal 4 for two values, 0 and 2"),
        (lambda: sat.encode(among(1, [sat.one_hot([1, 2], [3, 3])], {3})), "value 3 twice"),
        (lambda: sat.encode(among(1, [sat.one_hot([1, 2])], {1}).soft(None)), "stays unbounded"),
        (lambda: sat.to_dimacs(among(1, [range(2)], {1}).soft(None)), "stays unbounded"),
        (lambda: sat.to_dimacs(among(1, [sat.one_hot([1, 2])], {1})), "another solver's"),
        (lambda: sat.encode(among(1, [treille.Model().var(range(2))], {1})), r"x\[0\] is a var"),
        (lambda: sat.encode(among(1, [1], {1}), vpool=7), "expected an IDPool"),
        (lambda: sat.encode(among(1, [1], {1}), method="best"), "auto, graph, parts, network"),
        (lambda: sat.solve(among(1, [1], {1})), "expected a treille.Model"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(treille.ArgumentError, match=message):
        make()


def test_a_pool_that_collides_is_refused():
    call = among(2, [sat.one_hot([-v, v]) for v in range(3, 9)], {1})
    with pytest.raises(treille.ArgumentError, match="vpool gave 3 for a new variable"):
        sat.encode(call, IDPool())
    assert sat.encode(call, IDPool(start_from=9)) == sat.encode(call)


def test_a_limit_leaves_the_pool_as_it_was():
    literals = Literals()
    call = among(5, [literals(range(2)) for _ in range(10)], {1})
    with pytest.raises(treille.LimitError, match="network_size"), treille.limits(network_size=30):
        sat.encode(call, literals.pool)
    assert literals.pool.top == 20


def test_only_solve_needs_pysat():
    program = """
import sys; sys.modules["pysat"] = None
import treille
from treille.bridges import sat
assert sat.encode(treille.catalog["among"](1, [sat.one_hot([1, 2])], {1}))
sat.solve(treille.Model())
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "MissingExtra" in ran.stderr and 'pip install ".[sat]"' in ran.stderr


def test_dimacs_names_each_literal_on_its_own_line(tmp_path):
    names = ["a b", 'say "0"\np cnf 1 1', "é\u2028"]
    spec = tmp_path / "odd.aut"
    members = ", ".join(json.dumps(name) for name in names)
    spec.write_text(
        f"enum odd {{ {members} }}\nconstraint rising(last: var, x: odd[]) {{\n"
        "scan a in x\ncounter top = 0\non any if a >= top { top = a }\nreturn last = top\n}"
    )
    ran = running.treille(f"export {shlex.quote(str(spec))} 'x=[0..2] * 3' --to dimacs")
    assert ran.status == 0 and ran.out.isascii()
    cnf, spellings = CNF(from_string=ran.out), {}
    for comment in cnf.comments[1:]:
        _, literal, label, _, value, *name = comment.split(" ", 5)
        assert list(map(json.loads, name)) == [names[int(value)]] * (label != "last")
        spellings.setdefault(label, {})[int(value)] = int(literal)
    assert f"\np cnf {cnf.nv} {len(cnf.clauses)}\n" in ran.out
    literals = Literals()
    literals.spellings = [spellings[label] for label in ("x[0]", "x[1]", "x[2]", "last")]
    rising = [(*row, row[2]) for row in product(range(3), repeat=3) if list(row) == sorted(row)]
    assert literals.solutions(cnf.clauses) == rising


@pytest.mark.parametrize("x", [[range(2)] * 2, [range(2), []]])
def test_dimacs_without_a_solution(x):
    assert Literals().solutions(CNF(from_string=sat.to_dimacs(among(3, x, {1}))).clauses) == []
