"""Whole models through the SAT solver."""

import random
import signal
import subprocess
import sys
from itertools import combinations, product

import pytest
import treille
from bridge_cases import expected, on_variables
from harness import cases
from hypothesis import given, settings
from treille.bridges import sat

among = treille.catalog["among"]


class Differs(treille.Propagator):
    """Fails only once all its variables are fixed, and fixed to one of the rows."""

    def __init__(self, variables, rows):
        super().__init__(variables)
        self.rows = rows

    def propagate(self, domains):
        fixed = all(domain.size == 1 for domain in domains)
        return None if fixed and tuple(domain.min for domain in domains) in self.rows else domains


class Less(treille.Propagator):
    def propagate(self, domains):
        a, b = domains
        return [a & range(a.min, b.max), b & range(a.min + 1, b.max + 1)]


def some_solutions(model, variables, most):
    found = []
    with model.branch():
        model.add(Differs(variables, found))
        while len(found) < most and (solution := sat.solve(model)) is not None:
            found.append(tuple(solution[variables]))
    return found


@settings(max_examples=settings.default.max_examples // 2)
@given(case=cases())
def test_random_specs(case):
    model = treille.Model()
    call, variables = on_variables(case, model.var)
    model.add(call)
    found, wanted = some_solutions(model, variables, 5), expected(case)
    assert set(found) <= set(wanted) and len(set(found)) == min(5, len(wanted)), case


@pytest.mark.parametrize("graph_size", [20_000_000, 300])
def test_random_models(graph_size):
    for seed in range(settings.default.max_examples // 2):
        rng, model = random.Random(seed), treille.Model()
        x = model.vars([*[range(3)] * 4, range(2)])
        rules = [
            lambda a, b, c, d: treille.linear([2, -3, 1, 1], [a, b, c, d], ">", 0),
            lambda a, b, c, d: treille.linear([1, 1, -1], [a, b, c], "!=", 1).reified(d),
            lambda a, b, c, d: treille.distinct([a, b, c]),
            lambda a, b, c, d: ~treille.distinct([a, b, c]),
            lambda a, b, c, d: treille.element(a, [2, 0, 2], b),
            lambda a, b, c, d: treille.channel([a, b], [c, d]),
            lambda a, b, c, d: among(3, [a, b, c], {1}).soft(d),
            lambda a, b, c, d: treille.regex("(0 2)*")([a, b, c]).soft(d, distance="edit"),
            lambda a, b, c, d: among(1, [a, b, c], {0}).priced([[0, 2, -1]] * 3, d),
        ]
        chosen = [(rule, [*rng.sample(range(4), 3), 4]) for rule in rng.sample(rules, 3)]
        for rule, places in chosen:
            model.add(rule(*(x[k] for k in places)))
        model.add(Less(x[:2]))
        x[3].remove(seed % 4)
        wanted = [
            row
            for row in product(*[range(3)] * 4, range(2))
            if row[0] < row[1] and row[3] != seed % 4
            if all(rule(*(row[k] for k in places)).check() for rule, places in chosen)
        ]
        with treille.limits(graph_size=graph_size):
            found = some_solutions(model, x, 4)
        assert set(found) <= set(wanted) and len(set(found)) == min(4, len(wanted)), seed


def test_a_call_without_clauses_is_checked():
    model = treille.Model()
    x, y = model.vars([range(2**62, 2**62 + 4)] * 2)
    model.add(treille.linear([3, -3], [x, y], "==", 3))
    assert sorted(some_solutions(model, [x, y], 9)) == [(v + 1, v) for v in range(2**62, 2**62 + 3)]


def test_wide_variables():
    model = treille.Model()
    x = model.vars([range(-(10**9), 10**9)] * 3)
    model.add(treille.linear([7, -11, 13], x, "==", 12345))
    model.add(treille.distinct(x))
    model.add(Less(x[1:]))
    a, b, c = sat.solve(model, 60)[x]
    assert 7 * a - 11 * b + 13 * c == 12345 and a not in (b, c) and b < c


def test_a_branch_takes_its_constraints_with_it_and_solving_leaves_no_trace():
    model = treille.Model()
    x = model.vars([range(2)] * 3)
    posted = model.add(among(None, x, {1}))
    model.add(among(3, x, {1}))
    with model.branch():
        model.add(among(2, x, {1}))
        assert sat.solve(model) is None
    solution = sat.solve(model)
    assert solution[x] == [1, 1, 1] and solution[posted["count"]] == 3
    assert x[0].domain == {0, 1} and model.propagate() and x[0].domain == {1}


@pytest.mark.parametrize("narrowed", [False, True])
def test_the_variables_of_a_network_keep_their_meaning(narrowed):
    model = treille.Model()
    x = model.vars([range(3)] * 5)
    posted = model.add(treille.catalog["inflexion"](2, x), method="network")
    (counts,) = posted.counters.values()
    if narrowed:
        posted.signature[1].remove(0)
        model.add(treille.linear([1, -1], [counts[3], x[0]], "==", 0))
    shown = [*x, *posted.signature, *posted.states, *counts]
    wanted = {tuple(solution[shown]) for solution in model.solutions()}
    found = []
    model.add(Differs(x, rows := []))
    while len(found) < 8 and (solution := sat.solve(model)) is not None:
        found.append(tuple(solution[shown]))
        rows.append(tuple(solution[x]))
    assert set(found) <= wanted and len(set(found)) == min(8, len(wanted)) > 0


def test_a_list_may_change_once_its_call_is_added():
    model = treille.Model()
    x, growing = model.vars([range(2)] * 4), []
    for cell in [*x, *x[:1]]:
        growing = growing[-1:]
        growing.append(cell)
        model.add(among(1, growing, {1}))
        growing.insert(0, x[2])
    assert sat.solve(model)[x] == [1, 0, 1, 0]


def test_an_unbounded_variable_is_named():
    model = treille.Model()
    model.add(among(1, model.vars([range(2)] * 2), {1}).soft(model.var(name="free")))
    with pytest.raises(treille.ArgumentError, match="free stays unbounded"):
        sat.solve(model)


def pigeons():
    """No SAT solver proves in a day that 20 pigeons do not fit into 19 holes."""
    model = treille.Model()
    for pair in combinations(model.vars([range(19)] * 20), 2):
        model.add(treille.distinct(pair))
    return model


@pytest.mark.parametrize("seconds", [0, 1])
def test_time_limit(seconds):
    with pytest.raises(treille.TimeLimitError) as caught:
        sat.solve(pigeons(), time_limit=seconds)
    assert caught.value.limit == "time_limit" and caught.value.statistics.seconds >= seconds


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_stops_the_solver_every_time():
    program = """
import signal, treille
from itertools import combinations
from pysat.solvers import Cadical195
from treille.bridges import sat

signal.signal(signal.SIGINT, signal.default_int_handler)
model, solve = treille.Model(), Cadical195.solve_limited
for pair in combinations(model.vars([range(19)] * 20), 2):
    model.add(treille.distinct(pair))

def announced(solver):
    if solver.accum_stats()["conflicts"] and waiting:
        print(waiting.pop(), flush=True)
    return solve(solver)

Cadical195.solve_limited = announced
for _ in range(2):
    try:
        waiting = ["solving"]
        sat.solve(model, 60)
    except KeyboardInterrupt:
        print("stopped", flush=True)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as child:
        for _ in range(2):
            assert child.stdout.readline() == b"solving\n"
            child.send_signal(signal.SIGINT)
            assert child.stdout.readline() == b"stopped\n"
    assert child.returncode == 0
