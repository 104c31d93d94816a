"""Models as a user meets them: branches, searches, limits, callbacks and mistakes."""

import os
import signal
import threading
from itertools import islice, permutations

import pytest
import treille
from model_checks import model_of
from treille import distinct, linear


def queens(size):
    model, x = model_of([range(size)] * size)
    model.add(distinct(x))
    for i in range(size):
        for j in range(i):
            model.add(linear([1, -1], [x[i], x[j]], "!=", i - j))
            model.add(linear([1, -1], [x[i], x[j]], "!=", j - i))
    return model, x


def pigeons(holes):
    model, x = model_of([range(holes)] * (holes + 1))
    model.add(distinct(x, consistency="value"))
    return model, x


def test_a_branch_undoes_narrowing_constraints_variables_and_failure():
    model, x = model_of([range(3)] * 2)
    with pytest.raises(KeyError), model.branch():
        extra = model.var(range(2))
        posted = model.add(distinct([*x, extra]))
        assert x[0].fix(1) and x[1].remove([1, 2])
        assert not model.propagate()
        assert x[0].domain == set() and model.solve() is None
        raise KeyError
    assert model.propagate() and len(list(model.solutions())) == 9
    for use in (
        lambda: extra.domain,
        lambda: posted.subsumed,
        lambda: model.add(distinct([extra])),
    ):
        with pytest.raises(treille.ArgumentError, match="branch that has been left"):
            use()


def test_a_search_leaves_no_trace():
    model, x = queens(6)
    assert model.solve()[x] == [1, 3, 5, 0, 2, 4]
    assert model.solve(values="max")[x] == [4, 2, 0, 5, 3, 1]
    assert model.solve(variables=x[::-1])[x[::-1]] == [1, 3, 5, 0, 2, 4]
    assert all(variable.domain == set(range(6)) for variable in x)


def test_statistics_count_the_tree():
    model, _ = pigeons(4)
    assert model.solve() is None
    statistics = model.statistics
    assert (statistics.nodes, statistics.failures, statistics.solutions) == (47, 24, 0)
    assert statistics.depth == 3 and statistics.propagations > 0


def test_the_model_can_be_used_between_lazy_solutions():
    model, x = model_of([range(4)] * 4)
    model.add(distinct(x))
    found = []
    for first, second in zip(model.solutions(), model.solutions(values="max"), strict=True):
        assert x[0].domain == {0, 1, 2, 3}
        with model.branch():
            x[0].fix(first[x[1]])
            assert model.solve()[x[0]] == first[x[1]]
        found.append((tuple(first[x]), tuple(second[x])))
    words = list(permutations(range(4)))
    assert found == list(zip(words, reversed(words), strict=True))


def test_a_change_between_lazy_solutions_is_refused():
    model, x = model_of([range(4)] * 2)
    with model.branch():
        inner = model.solutions()
        next(inner)
    outer = model.solutions()
    next(outer)
    x[0].remove(3)
    for solutions in (inner, outer):
        with pytest.raises(treille.ArgumentError, match="has changed"):
            next(solutions)


def test_depth_is_not_bound_by_the_stack():
    model, x = model_of([range(2)] * 30_000)
    assert model.solve(values="max")[x] == [1] * 30_000
    assert model.statistics.depth == 30_000


def test_an_unbounded_variable_is_listed_lazily():
    model = treille.Model()
    x = model.var()
    assert [one[x] for one in islice(model.solutions(values="max"), 2)] == [2**63 - 1, 2**63 - 2]
    assert model.minimize(x).objective == -(2**63)


def test_an_objective_that_creeps_is_halved():
    model, (x, y) = model_of([range(10**12)] * 2)
    model.add(linear([1, -1], [x, y], "==", 5))
    best = model.maximize(y)
    assert best.optimal and best[x, y] == [10**12 - 1, 10**12 - 6]
    assert best.statistics.solutions < 200


def test_restarts_are_complete_and_follow_the_seed():
    model, _ = pigeons(6)
    assert model.solve(restarts=True) is None and model.statistics.restarts > 0
    model, x = queens(12)
    words = [model.solve(restarts=True, seed=seed)[x] for seed in (1, 2, 3, 1)]
    assert words[0] == words[3] and len(set(map(tuple, words))) > 1


def test_restarts_keep_the_bound_of_an_optimisation():
    model, x = model_of([range(12)] * 8)
    model.add(distinct(x, consistency="value"))
    top = model.var(range(12))
    for variable in x:
        model.add(linear([1, -1], [variable, top], "<=", 0))
    best = model.minimize(top, restarts=True, values="random")
    assert (best.objective, best.optimal) == (7, True) and best.statistics.restarts > 0


def test_a_long_search_reports_its_progress(monkeypatch):
    monkeypatch.setattr("treille.modeling.solver.search._PROGRESS_SECONDS", 0)
    model, _ = pigeons(8)
    seen = []
    assert model.solve(progress=seen.append) is None
    nodes = [statistics.nodes for statistics in seen]
    assert nodes == sorted(nodes) and 0 < nodes[len(nodes) // 2] < model.statistics.nodes


@pytest.mark.parametrize("limit", [{"time_limit": 0.02}, {"node_limit": 1000}])
def test_a_limit_is_never_taken_for_no_solution(limit):
    model, x = pigeons(14)
    for search in (model.solve, lambda **options: list(model.solutions(**options))):
        with pytest.raises(treille.TimeLimitError, match=next(iter(limit))) as caught:
            search(**limit)
        assert caught.value.statistics.nodes > 0
    with pytest.raises(treille.TimeLimitError):
        model.minimize(x[0], **limit)
    assert len(x[0].domain) == 14


@pytest.mark.parametrize("limit", [{"time_limit": 0.05}, {"node_limit": 1000}])
def test_a_limit_keeps_the_best_so_far(limit):
    model, x = model_of([range(15)] * 15)
    model.add(distinct(x, consistency="value"))
    top = model.var(range(15))
    for variable in x:
        model.add(linear([1, -1], [variable, top], "<=", 0))
    seen = []
    best = model.minimize(top, progress=seen.append, **limit)
    assert (best.objective, best.optimal, best.limit_hit) == (14, False, True)
    assert seen[0].objective == 14


def test_ctrl_c_stops_a_search_and_leaves_the_model_usable():
    model, x = pigeons(14)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            model.solve(time_limit=20)
    finally:
        timer.join()
        signal.signal(signal.SIGINT, previous)
    assert x[0].fix(3) and model.propagate() and x[1].domain == set(range(14)) - {3}


class Less(treille.Propagator):
    def propagate(self, domains):
        x, y = domains
        return [range(x.min, y.max), range(x.min + 1, y.max + 1)]

    def subsumed(self, domains):
        return domains[0].max < domains[1].min


class Calling(treille.Propagator):
    def __init__(self, variables, function):
        super().__init__(variables)
        self.propagate = function


def test_a_propagator_in_python_joins_in():
    model, x = model_of([range(4)] * 3)
    posted = model.add(Less(x[:2]))
    model.add(Less(x[1:]))
    assert [one[x] for one in model.solutions()] == [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]
    assert model.propagate() and not posted.subsumed and not posted.exact
    x[1].fix(2)
    assert model.propagate() and posted.subsumed


def test_a_propagator_runs_again_on_its_own_changes():
    model, x = model_of([range(2)])
    model.add(Less([x[0], x[0]]))
    assert not model.propagate()


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: True, "must return a list of 1 domains"),
        (lambda x: ["a"], "not a domain"),
        (lambda x: x.fix(0), "can only be read"),
    ],
)
def test_a_faulty_propagator_is_reported_each_time(function, message):
    model, x = model_of([range(2)])
    with model.branch():
        model.add(Calling(x, lambda domains: function(x[0])))
        for run in (model.propagate, model.solve, model.propagate):
            with pytest.raises(treille.Error, match=message):
                run()
    assert model.solve()[x] == [0]


def test_a_variable_of_another_solver_is_refused():
    theirs = pytest.importorskip("ortools.sat.python.cp_model").CpModel().new_int_var(0, 3, "v")
    model, (x,) = model_of([range(3)])
    with pytest.raises(treille.ArgumentError, match=r"x\[2\]: a variable of another solver"):
        model.add(distinct([range(3), x, theirs]))
    assert model.variables == [x]


def test_an_empty_domain_means_no_solution():
    model, x = model_of([range(3), []])
    model.add(treille.regex("1*")(x))
    assert not model.propagate() and model.solve() is None and model.minimize(x[0]) is None
    assert len(list(treille.Model().solutions())) == 1


def test_a_solution_takes_the_shape_of_its_key():
    model = treille.Model()
    x = model.vars([1, 2], name="x")
    solution = model.solve()
    assert solution[{"rows": [x, x[::-1]]}] == {"rows": [[1, 2], [2, 1]]}
    assert dict(solution) == {x[0]: 1, x[1]: 2}
    assert repr(solution) == "<solution: x[0]=1, x[1]=2>"


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda model, x, other: model.add(distinct([5, x, other])), r"x\[2\]: .* another model"),
        (lambda model, x, other: model.minimize(other), "objective: .* another model"),
        (lambda model, x, other: model.solve(variables=[other]), "another model"),
        (lambda model, x, other: model.solve()[other], "another model"),
        (lambda model, x, other: model.solve()["x"], "indexed by model variables"),
        (lambda model, x, other: model.add(x == other), "no operators"),
        (lambda model, x, other: model.add(treille.regex("1")), "with its arguments"),
        (lambda model, x, other: model.add(distinct([x]), method="grph"), "'graph'"),
        (lambda model, x, other: model.solve(order="wdeg"), "dom/wdeg"),
        (lambda model, x, other: model.solve(timelimit=1), "time_limit"),
        (lambda model, x, other: model.solve(time_limit=-1), "seconds"),
        (lambda model, x, other: model.solutions(restarts=True), "cannot restart"),
        (lambda model, x, other: model.var("abc"), "not an integer"),
        (lambda model, x, other: x.fix([1, 2]), "not an integer"),
        (lambda model, x, other: x.value, "not fixed"),
    ],
)
def test_mistakes_get_a_clear_error_and_change_nothing(use, message):
    model, (x,) = model_of([range(3)])
    with pytest.raises(treille.ArgumentError, match=message):
        use(model, x, treille.Model().var(range(3)))
    assert [one[x] for one in model.solutions()] == [0, 1, 2] and model.variables == [x]
