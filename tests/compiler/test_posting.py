"""Specs in a model: incremental propagation and search against brute force."""

import random
from itertools import product

import pytest
import treille
from catalog_oracles import NAMES, random_catalog_case
from harness import cases
from hypothesis import given
from model_checks import check_model, model_of, walk
from treille import Domain
from treille.runtime.engine.engine import Engine
from treille.runtime.graph.layered import LayeredGraph
from treille.runtime.propagators.arc_groups import GroupedGraph
from treille.runtime.propagators.graph import GraphPropagator


def flat(named):
    return [x for item in named.values() for x in (item if isinstance(item, list) else [item])]


def variables_and_solutions(case, posted):
    names = [name for name, kind in case.constraint.arguments.items() if kind.startswith("var")]
    solutions = [tuple(flat({name: one[name] for name in names})) for one in case.solutions()]
    return flat({name: posted[name] for name in names}), solutions


@pytest.mark.parametrize("method", ["auto", "graph", "network"])
@given(case=cases())
def test_random_specs(method, case):
    model = treille.Model()
    posted = model.add(case.call(), method=method)
    variables, solutions = variables_and_solutions(case, posted)
    assert posted.exact or method == "network"
    check_model(random.Random(0), model, variables, solutions, lambda: posted.exact)


@given(case=cases())
def test_a_variable_may_occur_twice(case):
    rng = random.Random(0)
    kinds = case.constraint.arguments
    model, pool = model_of([range(4)] * 3)
    arguments = dict(case.arguments)
    for name, kind in kinds.items():
        if kind.startswith("var"):
            picks = rng.choices(pool, k=len(arguments[name]))
            arguments[name] = picks if kind == "var[]" else rng.choice(pool)
    call = case.constraint(**arguments)
    solutions = []
    for values in product(range(4), repeat=3):
        with model.branch():
            for variable, value in zip(pool, values, strict=True):
                variable.fix(value)
            solutions += [values] * call.check()
    assert model.add(call).exact
    check_model(rng, model, pool, solutions, lambda: True)


@pytest.mark.parametrize(("states", "values", "spread"), [(5, 3, 1), (200, 6, 1), (90, 80, 1000)])
@pytest.mark.parametrize("seed", range(4))
def test_wide_graphs_agree_with_filtering_from_scratch(states, values, spread, seed):
    rng = random.Random(seed)
    symbols = [spread * value for value in range(values)]
    arcs = [
        (state, symbol, rng.randrange(states))
        for state in range(states)
        for symbol in symbols
        for _ in range(1 + seed % 2)
        if rng.random() < 0.6
    ]
    rule = treille.regular(arcs, arcs[0][0], [target for _, _, target in arcs[:3]])
    model, x = model_of([symbols] * 12)
    model.add(rule(x), method="graph")
    for _ in range(5):
        with model.branch():
            for _ in range(20):
                expected = rule([variable.domain for variable in x]).propagate()
                assert model.propagate() == bool(expected)
                if not expected:
                    break
                assert [variable.domain for variable in x] == expected["x"]
                for variable in rng.sample(x, 2):
                    left = list(variable.domain)
                    variable.restrict(rng.sample(left, (len(left) + 1) // 2))


@pytest.mark.parametrize("name", NAMES)
def test_the_catalogue_in_a_model(name):
    rng = random.Random(name)
    case = random_catalog_case(name, rng)
    model = treille.Model()
    posted = model.add(case.call())
    assert posted.exact
    walk(rng, model, *variables_and_solutions(case, posted), lambda: True, depth=2)


def test_the_lectures_walk():
    s, t = 0, 1
    model, x = model_of([[s, t]] * 4)
    posted = model.add(treille.regex("0 0 (1 0)* | 1 0 (1 | 0 0)*")(x))
    assert model.propagate() and not posted.subsumed
    assert [variable.domain for variable in x] == [{s, t}, {s}, {s, t}, {s, t}]
    with model.branch():
        x[0].fix(t)
        assert model.propagate() and not posted.subsumed
        assert [variable.domain for variable in x] == [{t}, {s}, {s, t}, {s, t}]
        x[2].fix(s)
        assert model.propagate() and posted.subsumed
        assert [variable.value for variable in x] == [t, s, s, s]
    assert not posted.subsumed


@given(case=cases())
def test_subsumption_is_never_claimed_early(case):
    model = treille.Model()
    posted = model.add(case.call(), method="graph")
    rng = random.Random(0)
    while model.propagate() and not posted.subsumed:
        variable = rng.choice([v for v in model.variables if not v.is_fixed])
        variable.remove(rng.choice(list(variable.domain)))
    if posted.subsumed:
        solutions = {tuple(flat(one)) for one in case.solutions()}
        assert set(product(*[variable.domain for variable in model.variables])) <= solutions


def test_subsumption_comes_while_variables_are_open():
    model, x = model_of([range(3)] * 6)
    posted = model.add(treille.catalog["among"](range(2, 7), x, {1}), method="graph")
    assert model.propagate() and not posted.subsumed
    model, x = model_of([range(3)] * 6)
    posted = model.add(treille.regex(".* 1 .*")(x))
    assert model.propagate() and not posted.subsumed
    x[3].fix(1)
    assert model.propagate() and posted.subsumed


def test_a_removal_revises_only_the_layers_that_change():
    graph = LayeredGraph()
    graph.add_layer([(0, 0, 0), (0, 1, 1)], 2)
    for _ in range(999):
        graph.add_layer([(0, 0, 0), (0, 1, 1), (1, 0, 0)], 2)
    graph.accept([0, 1])
    engine = Engine()
    x = [engine.new_variable(Domain([0, 1])) for _ in range(1000)]
    propagator = GraphPropagator(GroupedGraph(graph, [[Domain(0), Domain(1)]] * 1000, True), x)
    engine.post(propagator)
    assert engine.propagate() and propagator.revisions == 0
    engine.restrict(x[500], Domain(1))
    assert engine.propagate() and 0 < propagator.revisions <= 5
    assert engine.domains(x[498:503]) == [{0, 1}, {0}, {1}, {0}, {0, 1}]


TOTAL = """constraint total(s: var, x: var[]) {
  scan a in x
  counter t = 0
  on any { t += a }
  return s = t
}"""


def test_past_the_budget_the_network_takes_over_and_says_so():
    model, x = model_of([range(0, 7, 2)] * 4)
    total = treille.parse(TOTAL)
    with treille.limits(graph_size=10):
        with pytest.raises(treille.LimitError, match="graph_size"):
            model.add(total(range(9), [*x, x[0]]), method="graph")
        assert len(model.variables) == 4
        posted = model.add(total(8, [*x, x[0]]))
    assert posted.method == "network" and not posted.exact
    solutions = [one for one in product(range(0, 7, 2), repeat=4) if sum(one) + one[0] == 8]
    walk(random.Random(0), model, x, solutions, lambda: False)
    assert [tuple(one[x]) for one in model.solutions()] == solutions


def test_a_fast_path_stays_exact_where_the_graph_is_too_large():
    inflexion = treille.catalog["inflexion"]
    model, x = model_of([range(4)] * 60)
    with treille.limits(graph_size=5000):
        posted = model.add(inflexion(58, x))
        assert posted.exact and posted.method != "network"
        x[0].fix(0)
        assert model.propagate()
        assert inflexion(58, model.solve()[x]).check()
    assert [v.domain for v in x] == inflexion(58, [0] + [range(4)] * 59).propagate()["x"]


def test_the_networks_variables_are_open_to_other_constraints():
    model, x = model_of([range(3)] * 4)
    posted = model.add(treille.parse(TOTAL)(6, x), method="network")
    model.add(treille.linear([1], [posted.counters["t"][2]], "==", 4))
    assert len(posted.signature) == 4 and len(posted.states) == 5
    assert [one[x] for one in model.solutions()] == [[2, 2, 0, 2], [2, 2, 1, 1], [2, 2, 2, 0]]
    with pytest.raises(treille.ArgumentError, match='method="network"'):
        _ = model.add(treille.regex("2*")(x)).states


def test_so_are_its_letters_and_states():
    rule = treille.parse(
        """constraint rises_then_rests(x: var[]) {
          scan a, b in window(x, 2)
          letter up: a < b
          letter flat: a == b
          start rising
          accept rising, resting
          rising -> rising on up
          rising -> resting on flat
          resting -> resting on flat
        }"""
    )
    model, x = model_of([range(3)] * 4)
    posted = model.add(rule(x), method="network")
    with model.branch():
        model.add(treille.catalog["exactly"](2, posted.signature, 0))
        assert [one[x] for one in model.solutions()] == [[0, 1, 2, 2]]
    posted.states[1].fix(1)
    assert [one[x] for one in model.solutions()] == [[0] * 4, [1] * 4, [2] * 4]


@pytest.mark.parametrize("budget", [1000, 10**6])
def test_a_copied_table_keeps_to_each_domain_whatever_the_budget(budget):
    model, x = model_of([[0, 1], [0, 500, 1000], range(-5, 2000), [0, 7]])
    with treille.limits(graph_size=budget):
        assert model.add(treille.regex("(0 | 1 [2-900] | 1000)*")(x), method="graph").exact
    assert model.propagate()
    assert [v.domain for v in x] == [{0, 1}, {0, 500, 1000}, {0, 1, 1000}, {0, 7}]
