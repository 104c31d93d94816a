"""One case through every native method, each compared with brute force."""

import random
from collections import Counter

import treille
from harness import assert_exact, assert_sound
from model_checks import check_model, walk
from treille.compiler.graph.unroll import unroll

_MOST_TO_SEARCH = 150  # solutions; past that, listing them takes the time and shows no more


def flat(named):
    return [x for item in named.values() for x in (item if isinstance(item, list) else [item])]


def unfolded(call, order=None):
    """The general unfolding, whatever fast path the spec would get."""
    scope = call.scope
    formula = scope.formula
    domains = unroll(formula, formula.restricted(scope.domains()), order, False).filtered()
    return None if domains is None else scope.by_name(domains)


def methods_of(case):
    has_kernel = case.call().scope.formula.compiled.kernel is not None
    return ["auto", "graph", "network"] + ["kernel"] * has_kernel


def assert_propagates(case):
    """Returns the paths that were taken."""
    call, paths = case.call(), set()
    for method in methods_of(case):
        result = call.propagate(method)
        assert result.exact or method == "network", case
        assert_sound(case, result)
        paths.add(result.path)
    assert_exact(case, unfolded(call))
    return paths


def assert_counts(case):
    call, solutions = case.call(), case.solutions()
    assert call.count() == len(solutions), case
    if not solutions:
        return
    shares = call.shares()
    counted = flat({name: shares[name] for name in solutions[0]})
    columns = zip(*map(flat, solutions), strict=True)
    assert [+Counter(one) for one in counted] == list(map(Counter, columns)), case
    if len(solutions) <= _MOST_TO_SEARCH:
        listed = [flat({name: one[name] for name in solutions[0]}) for one in call.solutions()]
        assert sorted(listed) == sorted(map(flat, solutions)), case
    assert all(one in solutions for one in call.sample(2, seed=0)), case


def assert_posts(case, method):
    """In a model: search, optimisation, and propagation after removals and after undoing them."""
    model = treille.Model()
    posted = model.add(case.call(), method=method)
    assert posted.exact or method == "network", case
    names = [name for name, kind in case.constraint.arguments.items() if kind.startswith("var")]
    variables = flat({name: posted[name] for name in names})
    solutions = [tuple(flat(one)) for one in case.solutions()]
    check = check_model if len(solutions) <= _MOST_TO_SEARCH else walk
    try:
        check(random.Random(0), model, variables, solutions, lambda: posted.exact)
    except AssertionError as error:
        raise AssertionError(f"posted as {method}:\n{case}") from error
    return posted.method


def assert_every_method(case):
    """Returns the paths that were taken, with those of models as "posted kernel" and so on."""
    paths = assert_propagates(case)
    assert_counts(case)
    paths.add("posted " + assert_posts(case, "auto"))
    others = {"posted graph", "posted network"} - paths
    return paths | {"posted " + assert_posts(case, path.split()[1]) for path in sorted(others)}


def assert_long_case(case):
    """Propagation and counting, and a model's propagation before and after some removals."""
    paths = assert_propagates(case)
    assert case.call().count() == case.count(), case
    rng, model = random.Random(0), treille.Model()
    posted = model.add(case.call())
    assert posted.exact, case
    with model.branch():
        domains = [list(domain) for domain in case.arguments["x"]]
        for k in rng.sample(range(len(domains)), 3) if model.propagate() else ():
            domains[k] = [rng.choice(domains[k])]
            posted["x"][k].restrict(domains[k])
        _assert_posted(type(case)(case.constraint, case.arguments | {"x": domains}), model, posted)
    _assert_posted(case, model, posted)
    return paths


def _assert_posted(case, model, posted):
    feasible, left = model.propagate(), {}
    for name, kind in case.constraint.arguments.items():
        if kind.startswith("var"):
            left[name] = posted[name].domain if kind == "var" else [v.domain for v in posted[name]]
    assert_exact(case, left if feasible else None)
