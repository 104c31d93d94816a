"""The SEQ_BIN kernel against brute force, a plain dynamic program, and the graph method."""

import random
from functools import partial
from itertools import pairwise, product

import numpy as np
import pytest
import treille
from treille.runtime.core.sequence import Domains

COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]
NAMED = [*COMPARISONS, "abs(a - b) <= 1", "abs(a - b) > 1", "abs(a - b) <= 3", "abs(a - b) > 2"]
ORDERS = [None, "<", "<=", ">", ">="]
OTHERS = [
    "a + b < 6",
    "a % 2 == b % 3",
    "b - a in {-2, 1, 3}",
    "2 * a - 2 * b >= 3 or a == 2",
    "max(a, b) - min(a, 3) != 1",
    "a in {1, 4} and b > a",
    "6 // a >= b",
    "(a if a < b else b + 1) > 2",
]


def meaning(relation):
    """A Python function for a relation in any form, made without the kernel's help."""
    if relation is None:
        return lambda a, b: True
    if isinstance(relation, set):
        return lambda a, b: (a, b) in relation
    code = compile(f"a {relation} b" if relation in COMPARISONS else relation, "", "eval")

    def holds(a, b):
        try:
            return eval(code, {"a": a, "b": b})
        except ZeroDivisionError:
            return False

    return holds


def brute_force(stretch, always, count, x):
    stretch, always = meaning(stretch), meaning(always)
    rows = [
        (runs, *row)
        for row in product(*x)
        if all(always(*pair) for pair in pairwise(row))
        and (runs := len(row) - sum(bool(stretch(*pair)) for pair in pairwise(row))) in count
    ]
    return [set(column) for column in zip(*rows, strict=True)] or None


def dynamic_program(stretch, always, count, x):
    """The same answer from Python integers as sets of counts."""
    stretch, always = meaning(stretch), meaning(always)
    pairs = product(set().union(*x), repeat=2)
    weight = {pair: int(not stretch(*pair)) for pair in pairs if always(*pair)}

    def union(sets):
        found = 0
        for bits in sets:
            found |= bits
        return found

    before = [dict.fromkeys(x[0], 2)]
    for domain in x[1:]:
        last = before[-1].items()
        before.append(
            {b: union(s << weight[a, b] for a, s in last if (a, b) in weight) for b in domain}
        )
    counts = {k for k in count if union(before[-1].values()) >> k & 1}
    needed = dict.fromkeys(x[-1], union(1 << k for k in counts))
    kept = []
    for position in reversed(range(len(x))):
        kept.append({v for v in x[position] if before[position][v] & needed[v]})
        needed = {
            a: union(s >> weight[a, b] for b, s in needed.items() if (a, b) in weight)
            for a in x[position - 1]
        }
    return [counts, *reversed(kept)] if counts else None


def filtered(constraint, count, x, method="kernel"):
    result = constraint(count, x).propagate(method)
    assert result.exact
    assert result.method == method
    return [result["count"], *result["x"]] if result else None


def uses_bit_sets(constraint, count, x, **constants):
    arguments = {"count": treille.Domain(count), "x": Domains(list(map(treille.Domain, x)))}
    outcome = constraint._compiled.kernel.run(arguments | constants)
    return bool(outcome and outcome.bit_sets)


def some(rng, values, most):
    return set(rng.sample(values, rng.randint(1, min(most, len(values)))))


def random_table(rng, values, density):
    return {pair for pair in product(values, repeat=2) if rng.random() < density}


def drifting(rng, always, length, spread):
    """Domains that follow the order, so that long sequences have solutions."""
    slope = {None: 0, "<": 3, "<=": 1, ">": -3, ">=": -1}[always]
    return [
        {slope * k} | {slope * k + v for v in some(rng, range(-spread, spread), 3)}
        for k in range(length)
    ]


def near_the_ends(rng, constraint, x):
    """Counts with holes, among the least and greatest that x can reach: those prune most."""
    reached = list(constraint(None, x).propagate("kernel")["count"]) or [1]
    return some(rng, [*reached[:3], *reached[-3:], reached[0] + 1], 2)


@pytest.mark.parametrize(
    ("stretch", "x", "exact"),
    [
        ("==", [{0}, {0, 2}, {0, 1}], [{0}, {0}, {1}]),
        ("!=", [{0, 1}, {0, 1}, {0}], [{1}, {0, 1}, {0}]),
        ("abs(a - b) <= 1", [{1, 2, 3}, {1, 3}, {1}], [{2, 3}, {1, 3}, {1}]),
    ],
)
@pytest.mark.parametrize("method", ["kernel", "graph"])
def test_cases_that_the_published_filter_misses(stretch, x, exact, method):
    assert filtered(treille.seq_bin(stretch), 2, x, method) == [{2}, *exact]


@pytest.mark.parametrize("stretch", NAMED + OTHERS)
def test_short_sequences_against_brute_force(stretch):
    rng = random.Random(stretch)
    for always in [*ORDERS, "!=", "abs(a - b) <= 2", "a + b != 4"]:
        constraint = treille.seq_bin(stretch, always)
        for _ in range(12):
            values = [*range(-1, 6), *([100] if rng.random() < 0.3 else [])]
            x = [some(rng, values, 3) for _ in range(rng.randint(1, 5))]
            count = some(rng, range(6), 3)
            assert filtered(constraint, count, x) == brute_force(stretch, always, count, x)


@pytest.mark.parametrize("stretch", NAMED)
@pytest.mark.parametrize("always", ORDERS)
def test_the_named_cases_are_exact_and_stay_linear(stretch, always):
    rng = random.Random(f"{stretch} {always}")
    constraint = treille.seq_bin(stretch, always)
    for length in (7, 20, 70):
        x = drifting(rng, always, length, rng.randint(2, 4))
        count = near_the_ends(rng, constraint, x)
        exact = filtered(constraint, count, x)
        assert exact == filtered(constraint, count, x, "graph")
        assert not uses_bit_sets(constraint, count, x)
        if length < 70:
            assert exact == dynamic_program(stretch, always, count, x)


def test_increasing_among_is_exact_and_stays_linear():
    rng, spec = random.Random(5), treille.catalog["increasing_among"]
    for _ in range(40):
        values = treille.Domain(some(rng, range(30), 20))
        constraint, x = partial(spec, values=values), drifting(rng, "<=", 25, 6)
        count = near_the_ends(rng, constraint, x)
        assert filtered(constraint, count, x) == filtered(constraint, count, x, "graph")
        assert not uses_bit_sets(spec, count, x, values=values)


def test_any_stretch_without_always_needs_no_bit_sets():
    rng = random.Random(1)
    for _ in range(150):
        stretch = random_table(rng, range(4), rng.random())
        constraint = treille.seq_bin(stretch)
        x = [some(rng, range(4), 2) for _ in range(rng.randint(2, 25))]
        count = near_the_ends(rng, constraint, x)
        assert filtered(constraint, count, x) == dynamic_program(stretch, None, count, x)
        assert not uses_bit_sets(constraint, count, x)


def test_any_two_relations_are_exact_across_gaps():
    rng = random.Random(2)
    gaps = 0
    for _ in range(200):
        stretch = random_table(rng, range(4), 0.5)
        always = random_table(rng, range(4), 0.15) | {(v, v) for v in range(4)}
        constraint = treille.seq_bin(stretch, always)
        length = rng.choice([6, 12, 63, 64, 65, 130])
        x = [set(range(4)) - {rng.randrange(4 * length)} for _ in range(length)]
        count = near_the_ends(rng, constraint, x)
        assert filtered(constraint, count, x) == dynamic_program(stretch, always, count, x)
        gaps += uses_bit_sets(constraint, count, x)
    assert gaps > 20


def test_a_gap_that_only_the_suffixes_show():
    # Two tracks part at the start and never meet. One has a single stretch, the other has many.
    always = {(0, 1), (0, 2), (1, 1), (2, 2)}
    constraint = treille.seq_bin({(0, 1), (1, 1)}, always)
    x = [{0}, *[{1, 2}] * 6]
    assert filtered(constraint, {3, 5, 7}, x) == [{7}, {0}, *[{2}] * 6]


@pytest.mark.parametrize("method", ["kernel", "graph"])
def test_no_element_or_one(method):
    constraint = treille.seq_bin("==", "<")
    assert filtered(constraint, None, [], method) == [{0}]
    assert filtered(constraint, 1, [], method) is None
    assert filtered(constraint, None, [{3, 500}], method) == [{1}, {3, 500}]
    assert filtered(constraint, None, [{3}, set()], method) is None
    assert filtered(constraint, None, [{3, 500}, set()], method) is None
    assert filtered(constraint, set(), [{3}], method) is None


def test_values_at_the_ends_of_64_bits():
    low, high = -(2**63), 2**63 - 1
    for values in ([low, low + 1, 0, high - 1, high], [high - 1, high], [low, low + 1]):
        for stretch, count in product(COMPARISONS, (1, 2, 3)):
            x = [set(values)] * 3
            expected = brute_force(stretch, None, {count}, x)
            assert filtered(treille.seq_bin(stretch), count, x) == expected


def test_overflow_raises_only_where_it_is_computed():
    near = treille.seq_bin("abs(a - b) <= 1")
    assert filtered(near, None, [2**63 - 1, 2**63 - 2])[0] == {1}
    with pytest.raises(treille.LimitError, match="overflow"):
        near(None, [2**63 - 1, -5]).propagate("kernel")


def test_wide_domains_are_never_listed():
    wide = range(10**9)
    result = treille.seq_bin("==", "<=")(3, [wide] * 3).propagate("kernel")
    assert result["x"] == [treille.Domain(range(k, 10**9 - 2 + k)) for k in range(3)]
    result = treille.catalog["among"](2, [wide, wide, 7], range(100, 10**8)).propagate("kernel")
    assert result["x"] == [treille.Domain(range(100, 10**8))] * 2 + [{7}]
    result = treille.catalog["smooth"](0, 5, [0, wide, wide]).propagate("kernel")
    assert result["x"] == [{0}, set(range(6)), set(range(11))]


def test_cutting_out_middles_changes_no_answer(monkeypatch):
    rng = random.Random(3)
    for _ in range(150):
        stretch = rng.choice([*NAMED, "a in 90..170 and b - a > 1"])
        constraint = treille.seq_bin(stretch, rng.choice([*ORDERS, "abs(a - b) <= 2"]))
        ends = [sorted(rng.sample([0, 1, 3, 120, 122, 300, 301], 2)) for _ in range(4)]
        x = [{low} if rng.random() < 0.2 else range(low, high + 1) for low, high in ends]
        count = some(rng, range(1, 5), 2)
        listed = filtered(constraint, count, x)
        with monkeypatch.context() as patch:
            patch.setattr("treille.compiler.kernel.seq_bin.wide.SHORTEST_MIDDLE", 3)
            assert filtered(constraint, count, x) == listed


@pytest.mark.parametrize(
    ("stretch", "always", "x", "name"),
    [
        (lambda a, b: a == b, None, [range(10**9)] * 3, "values"),
        ("abs(a - b) <= 100000000", None, [range(10**9)] * 30, "values"),
        ("a + b < 9", None, [range(1000)] * 5000, "graph_size"),
        ("a == 0", "==", [range(2)] * 100_001, "graph_size"),
    ],
)
def test_what_is_too_large_is_refused(stretch, always, x, name):
    with pytest.raises(treille.LimitError) as refusal:
        treille.seq_bin(stretch, always)(1, x).propagate("kernel")
    assert refusal.value.limit == name


@pytest.mark.parametrize("columns", [5, 100])
def test_a_mask_keeps_its_shape(columns):
    mask = np.ones((4, columns), bool)
    mask[0, 1:] = False
    kept = treille.seq_bin("==")(1, mask).propagate("kernel").mask("x")
    assert kept.tolist() == [[True] + [False] * (columns - 1)] * 4


@pytest.mark.parametrize("columns", [65, 128, 150])
def test_a_wide_mask_is_filtered_as_its_lists_are(columns):
    rng = random.Random(columns)
    thirds = treille.parse(
        "constraint thirds(count: var, x: var[]) {\n scan a in x\n counter n = 0\n"
        "on any if a != 1 { n += a % 3 == 0 }\n return count = n\n}"
    )
    constraints = [
        treille.seq_bin("abs(a - b) <= 40", "a != 63"),
        treille.seq_bin(lambda a, b: (a + b) % 3 == 0),
        partial(treille.catalog["among"], values={0, 64, columns - 1}),
        thirds,
    ]
    for constraint in constraints * 15:
        x = [some(rng, [0, 1, 63, 64, columns - 1], 3) for _ in range(5)]
        mask = np.array([[value in domain for value in range(columns)] for domain in x])
        count = near_the_ends(rng, constraint, x)
        assert filtered(constraint, count, mask) == filtered(constraint, count, x, "graph")
    assert filtered(thirds, None, np.zeros((2, columns), bool)) is None


def test_two_counts_in_a_row_prune_only_at_an_extreme():
    rng, pruned = random.Random(4), 0
    for _ in range(100):
        stretch = random_table(rng, range(3), 0.5)
        constraint = treille.seq_bin(stretch)
        x = [some(rng, range(3), 3) for _ in range(7)]
        for count in pairwise(range(9)):
            expected = dynamic_program(stretch, None, count, x)
            assert filtered(constraint, count, x) == expected
            pruned += bool(expected) and len(expected[0]) == 2 and expected[1:] != x
    assert pruned > 20


def test_a_function_is_asked_only_about_neighbours_and_only_once():
    asked = []
    constraint = treille.seq_bin(lambda a, b: asked.append((a, b)) or a // b == 1)
    for count in (1, 2, 3):
        constraint(count, [{0, 2}, {1, 2}, {1, 2}]).propagate("kernel")
    assert sorted(asked) == list(product((0, 1, 2), (1, 2)))


@pytest.mark.parametrize("far", [4, 1000])
def test_inside_a_model_at_every_node(far):
    rng = random.Random(far)
    for _ in range(60):
        stretch = rng.choice(NAMED + OTHERS)
        always = rng.choice([None, None, "<=", "abs(a - b) != 1"])
        model = treille.Model()
        x = model.vars([some(rng, [0, 1, 2, 3, far], 5) for _ in range(5)])
        count = model.var(some(rng, range(6), 5))
        everything = [count, *x]
        domains = [set(variable.domain) for variable in everything]
        model.add(treille.seq_bin(stretch, always)(count, x), method="kernel")
        while True:
            expected = brute_force(stretch, always, domains[0], domains[1:])
            assert ([v.domain for v in everything] if model.propagate() else None) == expected
            open_ones = [k for k, domain in enumerate(expected or []) if len(domain) > 1]
            if not open_ones:
                break
            domains, chosen = expected, rng.choice(open_ones)
            value = rng.choice(sorted(domains[chosen]))
            domains[chosen].remove(value)
            everything[chosen].remove(value)
