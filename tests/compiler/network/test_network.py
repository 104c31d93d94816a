import random
from itertools import product
from math import prod

import pytest
import treille
from harness import assert_exact, assert_sound, cases, random_case
from hypothesis import assume, given
from hypothesis import strategies as st

catalog = treille.catalog


def test_the_network_of_inflexion_is_that_of_the_slides():
    call = catalog["inflexion"](range(3), [range(4)] * 4)
    network = call.scope.formula.network(call.scope.domains())
    names = [constraint.name for constraint in network.constraints]
    assert names == ["Ψ0", "Φ0", "Ψ1", "Φ1", "Ψ2", "Φ2", "Φ$"]
    assert [network.constraints[k].inputs for k in (0, 2, 4)] == [(1, 2), (2, 3), (3, 4)]
    assert (len(network.signature), len(network.states)) == (3, 4)
    assert not network.is_berge_acyclic


@pytest.mark.parametrize("features", [["plain"], ["letters"], ["nondeterministic"], ["enum"]])
@given(seed=st.integers(0, 2**32))
def test_without_counters_or_overlaps_it_is_acyclic_and_exact(features, seed):
    case = random_case(random.Random(seed), *features)
    result = case.call().propagate("network")
    assert case.call().network().is_berge_acyclic
    assert result.exact
    assert_exact(case, result)


@given(cases())
def test_it_is_exact_wherever_it_is_acyclic(case):
    result = case.call().propagate("network")
    assert result.exact or not case.call().network().is_berge_acyclic
    assert_sound(case, result)


@given(cases("counters"), st.data())
def test_filtering_by_bounds_is_sound(case, data):
    """Far values make the domains too wide to enumerate, and cannot remove a support."""
    far = treille.Domain.between(*data.draw(st.sampled_from([(500, 10**6), (-(10**6), -500)])))
    assert_sound_when_widened(case, far)


@given(cases())
def test_filtering_by_bounds_is_sound_for_the_whole_language(case):
    assert_sound_when_widened(case, treille.Domain.between(200, 10**5))


def assert_sound_when_widened(case, far):
    arguments, supported = dict(case.arguments), case.supported()
    for name, kind in case.constraint.arguments.items():
        if kind == "var[]":
            arguments[name] = [far | domain for domain in arguments[name]]
        elif kind == "var":
            arguments[name] = far | arguments[name]
    result = case.constraint(**arguments).propagate("network")
    assert result or supported is None
    for name, needed in (supported or {}).items():
        nested = case.constraint.arguments[name] == "var[]"
        pairs = zip(needed, result[name], strict=True) if nested else [(needed, result[name])]
        assert all(left >= values for values, left in pairs), case


def test_an_array_with_too_many_cells_is_left_to_the_checker():
    alldifferent = catalog["alldifferent"]
    assert alldifferent([range(10**9)] * 5).propagate().feasible is None
    model = treille.Model()
    x = model.vars([range(10**9)] * 2)
    model.add(alldifferent(x))
    x[0].fix(7)
    x[1].fix(7)
    assert not model.propagate()


@given(cases(), st.randoms(use_true_random=False))
def test_a_variable_that_occurs_twice(case, rng):
    model, pool, arguments = treille.Model(), [], dict(case.arguments)

    def variable(domain):
        if not pool or rng.random() < 0.6:
            pool.append(model.var(domain))
            return pool[-1]
        return rng.choice(pool)

    for name, kind in case.constraint.arguments.items():
        if kind.startswith("var"):
            given_now = arguments[name]
            arguments[name] = variable(given_now) if kind == "var" else [*map(variable, given_now)]
    call = case.constraint(**arguments)
    assume(prod(map(len, call.scope.domains())) <= 600)
    solutions = [w for w in product(*call.scope.domains()) if call.scope.formula.holds(w)]
    expected = [set(column) for column in zip(*solutions, strict=True)]
    handles = list(call.scope.sources)
    exact, sound = call.propagate("graph"), call.propagate("network")
    assert bool(exact) == bool(solutions)
    if solutions:
        assert exact[handles] == expected
        assert all(left >= needed for left, needed in zip(sound[handles], expected, strict=True))
    if sound.exact:
        assert (bool(sound), sound[handles]) == (bool(exact), exact[handles])


def test_two_signatures_do_not_crawl_through_a_wide_domain():
    never = treille.parse("""constraint never(x: var[]) {
      scan a in x
      letter odd: a % 2 == 1 and a - a == 1
      on odd
    }""")
    model = treille.Model()
    x = model.vars([range(10**15)])
    for _ in range(2):
        model.add(never(x), method="network")
    with treille.limits(propagations=1000):
        assert model.propagate()
        x[0].fix(10**14)
        assert not model.propagate()


def test_exactness_within_a_branch_ends_with_it():
    residues = treille.parse("""constraint residues(x: var[]) {
      scan a, b in window(x, 2)
      on any if (a + 2 * b) % 7 == 3 and a % 7 == 0
    }""")
    model = treille.Model()
    x = model.vars([range(10**6)] * 2)
    posted = model.add(residues(x), method="network")
    assert model.propagate() and not posted.exact
    with model.branch():
        x[0].restrict(range(10))
        x[1].restrict(range(10))
        assert model.propagate() and posted.exact
    assert model.propagate() and not posted.exact


@given(st.integers(0, 2**32))
def test_a_wide_sum_loses_just_the_values_that_its_bounds_refute(seed):
    """Too many inputs to enumerate, so they are tried in groups: some hold, and some are split."""
    rng = random.Random(seed)
    starts = [rng.randint(-5, 5) for _ in range(rng.randint(17, 40))]
    x = [range(start, start + rng.choice([2, 3, 9, 60])) for start in starts]
    least, most = sum(starts), sum(values[-1] for values in x)
    slack = rng.randint(0, 70)
    low, up = rng.choice([(least, least + slack), (most - slack, most)])
    result = catalog["sliding_sum"](low, up, len(x), x).propagate("network")
    assert [list(kept) for kept in result["x"]] == [
        [v for v in values if least - values[0] + v <= up and most - values[-1] + v >= low]
        for values in x
    ]
