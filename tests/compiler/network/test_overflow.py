"""An overflow is not taken for a failure, and is not raised for values that no run has."""

import random
from itertools import product

import pytest
import treille
from hypothesis import given, settings
from hypothesis import strategies as st
from treille import Domain
from treille.base.errors import Overflow

TOP = 2**63 - 1
METHODS = ("auto", "graph", "network")
EDGES = (TOP, TOP - 1, -TOP, -TOP - 1, 2**62, -(2**62), 2**32, 3037000500)
SMALL = (-2, -1, 0, 1, 2, 3)


def spec(arguments, *lines):
    return treille.parse(f"constraint test({arguments}) {{\n" + "\n".join(lines) + "\n}")


POSITIVE = spec("x: var[]", "scan a, b in window(x, 2)", "on any if a * b > 0")
SUM = spec("x: var[], r: var", "scan a in x", "counter c = 0", "on any { c += a }", "return r = c")
PRODUCT = spec(
    "x: var[], r: var",
    "scan a in x",
    "counter c = 0",
    "counter d = 0",
    "on any { c = a; d = 1099511627776 // a }",
    "return r = c * d",
)


def test_the_network_keeps_a_value_whose_run_overflows_and_claims_nothing():
    result = POSITIVE([{-1, 1, 2**62}, 2]).propagate("network")
    assert (result["x"][0], result.exact) == ({1, 2**62}, False)


def test_a_search_that_reaches_an_overflow_raises_and_gives_no_false_optimum():
    model = treille.Model()
    x = model.vars([{1, 2**62}, 2])
    model.add(POSITIVE(x), method="network")
    assert model.minimize(x[0]).objective == 1
    with pytest.raises(Overflow):
        model.maximize(x[0])
    assert model.minimize(x[0]).objective == 1


def test_counters_that_no_run_has_together_raise_nothing():
    assert not PRODUCT([{1, 2**40}], 5).propagate("network")
    model = treille.Model()
    x, r = model.vars([{1, 2**40}]), model.var(Domain.between(2**40, TOP))
    model.add(PRODUCT(x, r), method="network")
    assert [(one[x[0]], one[r]) for one in model.solutions()] == [(1, 2**40), (2**40, 2**40)]


def test_a_counter_that_left_64_bits_may_come_back():
    with pytest.raises(Overflow):
        SUM([TOP, 5, -10], TOP - 5).propagate("network")
    assert 5 in SUM([TOP, {0, 5}, -10], TOP - 5).propagate("network")["x"][1]


def test_bounds_still_narrow_domains_whose_sum_may_overflow():
    result = SUM([Domain.between(0, TOP)] * 3, 10).propagate("network")
    assert result["x"] == [Domain(range(11))] * 3


def test_bounds_do_not_take_two_values_past_64_bits_for_equal():
    rising = spec("x: var[]", "scan a, b in window(x, 2)", "on any if a * 4 < b * 4")
    wide = Domain.between(2**62, 2**62 + 10**6)
    result = rising([wide, wide]).propagate("network")
    assert result.feasible is None
    assert wide.low in result["x"][0]


def expression(rng, names, depth):
    """Text that means the same in a spec and in Python, and never divides by zero."""
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(names) if rng.random() < 0.8 else f"({rng.choice((*SMALL, TOP, 2**62))})"
    a, b = (expression(rng, names, depth - 1) for _ in range(2))
    divisor = rng.choice((-3, -1, 2, 2**62))
    forms = [f"({a} {op} {b})" for op in "++--**"]
    forms += [f"({a} // ({divisor}))", f"({a} % ({divisor}))", f"({a} // max({b}, 1))"]
    return rng.choice([*forms, f"abs({a})", f"(-{a})", f"min({a}, {b})", f"max({a}, {b})"])


class EdgeCase:
    """A spec on values near 2**63, and its meaning on Python's integers, which never overflow."""

    def __init__(self, rng):
        def condition(names):
            comparison = rng.choice(("<", "<=", ">", ">=", "!=", "!=", "=="))
            return f"{expression(rng, names, 1)} {comparison} {expression(rng, names, 1)}"

        guard = condition(rng.choice(("a", "acd")))
        first = f"c {rng.choice(('=', '+=', '-='))} {expression(rng, 'aacd', 2)}"
        second = f"d {rng.choice(('=', '+='))} {expression(rng, 'acd', 1)}"
        result = expression(rng, "cd", 2)
        otherwise = rng.random() < 0.6
        self.lines = ["scan a in x", "counter c = 0", "counter d = 1"]
        self.lines += [f"on any if {guard} {{ {first}; {second} }}"]
        self.lines += [f"on any {{ {second} }}"] * otherwise + [f"return r = {result}"]
        self.constraint = spec("x: var[], r: var", *self.lines)
        names = {}
        exec(
            f"def run(x):\n c, d = 0, 1\n for a in x:\n  if {guard}: {first}; {second}\n"
            f"  else: {second if otherwise else 'return None'}\n return {result}",
            names,
        )
        self.x = [
            {rng.choice(rng.choice((EDGES, SMALL))) for _ in range(3)}
            for _ in range(rng.randint(1, 3))
        ]
        runs = {word: names["run"](word) for word in product(*self.x)}
        fitting = sorted({r for r in runs.values() if r is not None and -TOP - 1 <= r <= TOP})
        self.r = {*rng.sample(fitting, min(len(fitting), 2)), rng.choice(EDGES + SMALL)}
        self.solutions = {(*word, r) for word, r in runs.items() if r in self.r}
        self.overflowing = {word for word in runs if self.overflows(word)}

    def overflows(self, word):
        try:
            self.constraint(list(word), 0).check()
        except Overflow:
            return True
        return False

    def __repr__(self):
        return "\n".join([*self.lines, f"x = {self.x}, r = {self.r}"])


edge_cases = st.integers(0, 2**32).map(lambda seed: EdgeCase(random.Random(seed)))
many = settings(max_examples=2 * settings.default.max_examples)


@many
@given(edge_cases)
def test_an_answer_is_right_for_integers_of_any_size_or_some_run_overflows(case):
    for method in METHODS:
        try:
            result = case.constraint(case.x, case.r).propagate(method)
        except Overflow:
            assert case.overflowing, method
            continue
        left = [set(domain) for domain in (*result["x"], result["r"])] if result else []
        needed = [set(column) for column in zip(*case.solutions, strict=True)]
        assert left or not needed, method
        assert all(map(set.issubset, needed, left)), method
        assert left == needed or not result.exact, method


@many
@given(edge_cases)
def test_a_search_finds_every_solution_or_some_run_overflows(case):
    for method in METHODS:
        model = treille.Model()
        variables = model.vars([*case.x, case.r])
        try:
            model.add(case.constraint(variables[:-1], variables[-1]), method=method)
            found = [tuple(one[v] for v in variables) for one in model.solutions()]
        except Overflow:
            assert case.overflowing, method
            continue
        assert sorted(found) == sorted(case.solutions), method


@many
@given(edge_cases)
def test_interval_bounds_lose_no_solution(case):
    """Domains too large to list are filtered on intervals."""
    wide = [
        Domain.from_intervals([(max(v - 70_000, -TOP - 1), min(v + 9, TOP)) for v in values])
        for values in case.x
    ]
    try:
        result = case.constraint(wide, case.r).propagate("network")
    except Overflow:  # One word was left, so there is no other solution.
        assert {solution[:-1] for solution in case.solutions} <= case.overflowing
        return
    for *word, r in case.solutions:
        assert result
        assert r in result["r"]
        assert all(value in domain for value, domain in zip(word, result["x"], strict=True))
