"""The whole language through every native method, and proof that the cases reach all of both."""

import random
from functools import cache
from typing import get_args

import portable_cases as portable
import pytest
import treille
from every_method import assert_every_method, assert_long_case
from harness import Case, assert_sound
from long_cases import LongCase
from portable_cases import ROUNDS
from total_cases import TRAITS, counting_case, long_total_case, total_case
from treille.automata import expressions as e
from treille.automata.automaton import Kind, Shape
from treille.automata.builtins import FUNCTIONS
from treille.automata.scans import SCANS
from treille.grammar.syntax.tokens import KEYWORDS, Source


@cache
def total_cases(trait):
    rng = random.Random(trait)
    return [total_case(rng, trait) for _ in range(3 * ROUNDS**2)]


def counting_cases():
    rng = random.Random("counting")
    return [counting_case(rng) for _ in range(24 * ROUNDS)]


SOURCES = {
    "expressions": cache(lambda: portable.expression_cases(50)),
    "features": cache(portable.feature_cases),
    "scans": cache(portable.scan_cases),
    "statements": cache(portable.statement_cases),
    "made": portable.made_cases,
    "counting": cache(counting_cases),
}


def fits_a_graph(case):
    """A loop up to a counter whose range is not found cannot be written out."""
    try:
        case.call().propagate("graph")
    except treille.LimitError as error:
        assert error.limit == "expression_size", case
        return False
    return True


@cache
def paths_of(source):
    """Checks the cases, and returns the paths that they took."""
    cases = total_cases(source) if source in TRAITS else SOURCES[source]()
    paths, too_large = set(), 0
    for case in cases:
        if source != "expressions" or fits_a_graph(case):
            paths |= assert_every_method(case)
        else:
            too_large += 1
            assert_sound(case, case.call().propagate())
    assert too_large <= len(cases) // 25
    return paths


@pytest.mark.parametrize("source", [*SOURCES, *TRAITS])
def test_every_method_agrees_with_brute_force(source):
    assert {"network", "posted network", "posted graph"} <= paths_of(source)


@pytest.mark.parametrize("trait", TRAITS)
def test_long_sequences(trait):
    rng = random.Random(trait)
    for _ in range(ROUNDS**2):
        assert_long_case(long_total_case(rng, trait))


def test_the_kernels_are_reached():
    assert {"kernel", "posted kernel"} <= paths_of("counting")


@pytest.mark.parametrize("trait", TRAITS)
def test_the_oracle_for_long_sequences_agrees_with_enumeration(trait):
    for case in total_cases(trait):
        merged = LongCase(case.constraint, case.arguments)
        assert (merged.count(), merged.supported()) == (len(case.solutions()), case.supported())


def test_brute_force_finds_the_values_of_a_free_result():
    among = treille.catalog["among"]
    arguments = dict(zip(among.arguments, [None, [[0, 1], [1], [1, 2]], [1]], strict=True))
    assert Case(among, arguments).supported()["count"] == [1, 2, 3]


@cache
def solvable_specs():
    """A feature counts as covered only by a case that has a solution."""
    cases = [case for make in SOURCES.values() for case in make()]
    cases += [case for trait in TRAITS for case in total_cases(trait)]
    return [case.constraint.definition for case in cases if case.solutions()]


def test_the_cases_have_every_expression():
    roots = [root for spec in solvable_specs() for root in spec.expressions()]
    parts = [part for root in roots for part in e.walk(root)]

    def of(kind):
        return [part for part in parts if type(part) is kind]

    kinds = {kind for kind in e.Expression.__subclasses__() if kind.__module__ == e.__name__}
    assert set(map(type, parts)) == kinds
    operators = {part.op for part in of(e.Binary) + of(e.Logic)}
    assert operators == {"+", "-", "*", "//", "%", "and", "or"}
    assert {part.op for part in of(e.Unary)} == {"-", "not"}
    assert {op for part in of(e.Compare) for op in part.ops} == set(e.COMPARISONS)
    assert {len(part.ops) for part in of(e.Compare)} >= {1, 2}
    assert {part.negated for part in of(e.Member)} == {True, False}
    assert {part.function for part in of(e.Apply)} == set(FUNCTIONS)
    looping = {part.function for part in of(e.Apply) if isinstance(part.operands[0], e.Each)}
    assert looping == {name for name, it in FUNCTIONS.items() if it.takes == "members"}
    assert {part.function for part in of(e.Apply) if part.default} == {"min", "max"}
    assert any(part.condition for part in of(e.Each))
    assert any(isinstance(part.element, e.Each) for part in of(e.Each))


def test_the_cases_have_every_kind_of_scan():
    scans = [scan for spec in solvable_specs() for scan in spec.scans]
    readings = [reading for scan in scans for reading in scan.readings]
    windows = {shape for shape, kind in SCANS.items() if kind.windowed}
    assert {reading.shape for reading in readings} == set(get_args(Shape))
    assert {reading.shape for reading in readings if reading.whole} == windows
    assert {reading.shape for reading in readings if reading.step != e.Number(1)} == windows
    assert {scan.readings[0].shape for scan in scans if scan.position} == set(get_args(Shape))
    assert {type(reading.of) for reading in readings} >= {e.Name, e.Span, e.SetOf, e.ListOf}
    assert {len(scan.readings) for scan in scans} >= {1, 2}
    assert {len(spec.scans) for spec in solvable_specs()} >= {0, 1, 2}


def test_the_cases_have_every_statement():
    specs = solvable_specs()
    words = {
        token.text for text in {s.source for s in specs} for token in Source(text, "").tokens()
    }
    assert set(KEYWORDS) - words == set()
    arguments = [argument for spec in specs for argument in spec.arguments]
    assert {argument.kind for argument in arguments} == set(get_args(Kind))
    assert {argument.kind for argument in arguments if argument.enum} == {"var", "var[]"}
    transitions = [t for spec in specs for scan in spec.scans for t in scan.transitions]
    assert {type(t.on) for t in transitions} == {tuple, treille.Domain, type(None)}
    updates = {(u.op, u.index is None) for t in transitions for u in t.updates}
    assert updates == {(op, scalar) for op in ("=", "+=", "-=") for scalar in (True, False)}
    assert {len(names) for spec in specs for names in spec.parameters.values()} >= {1, 2}
    assert {len(spec.returns) for spec in specs} >= {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("update", "end"),
    [
        ("seen[a] += 1", "seen[1]"),
        ("seen[a] += 1; c = seen[2]", "c"),
        ("c = sum(v for v in 1..a)", "c"),
        ("c = a", "min(v for v in c..2, default=1)"),
    ],
)
def test_a_loop_may_end_at_a_cell_or_at_what_another_loop_gives(update, end):
    constraint = treille.parse(f"""
    constraint f(r: var, x: var[]) {{
      counter c = 0
      counter seen[] = 0
      scan a in x
      on any {{ {update} }}
      return r = sum(v for v in 0..{end})
    }}""")
    assert_every_method(Case(constraint, {"r": [1, 3, 4], "x": [[0, 1, 2], [1, 2], [0, 2]]}))
