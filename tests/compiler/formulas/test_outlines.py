"""Every question with the totals beside the nodes, against brute force.

Cases that brute force can list are small enough to be folded, so these tests forbid that.
"""

import random
from itertools import product

import pytest
import treille
from combining import fewer, seeds
from harness import Case
from hypothesis import given
from total_cases import VALUES, total_case
from treille.base.shares import Share
from treille.compiler.formulas import conjunction
from treille.compiler.graph.diagram import least_graph
from treille.compiler.ir import outline
from treille.compiler.queries import nearest

NO_ROOM = Share("graph_size", 1, most=0)
QUOTAS = treille.parse("""constraint quotas(x: var[], most: int[]) {
  scan a in x
  counter times[] = 0
  on any if times[a] < most[a] { times[a] += 1 }
}""")


@pytest.fixture(autouse=True, scope="module")
def nothing_is_small():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(outline.Outline, "folded_within", lambda self, share: self)
        patch.setattr(conjunction, "SMALL_GRAPH", NO_ROOM)
        patch.setattr(nearest, "FEW_CHANGES", NO_ROOM)
        yield


def rows_of(case):
    """Each solution as one value for each variable of the call."""
    places = case.call().scope.places()
    return {
        tuple(one[name] if at is None else one[name][at] for name, at in places)
        for one in case.solutions()
    }


def widened(seed):
    """A case with one sequence, the same with every value everywhere, and the latter's rows."""
    rng = random.Random(seed)
    while True:
        case = total_case(rng, "totals", most=40)
        arguments = case.arguments
        if "y" not in arguments and None not in arguments.values() and len(arguments["x"]) <= 5:
            wide = Case(case.constraint, arguments | {"x": [{*d, *VALUES} for d in arguments["x"]]})
            return rng, case, wide, rows_of(wide)


def columns(rows):
    return [set(column) for column in zip(*rows, strict=True)]


def kept_by(call):
    result = call.propagate()
    assert result.exact
    places = call.scope.places()
    return [result[n] if at is None else result[n][at] for n, at in places] if result else []


@fewer
@given(seeds)
def test_soft_and_violations(seed):
    rng, case, _, solutions = widened(seed)
    call = case.call()
    places, values = call.scope.places(), rng.choice([VALUES, VALUES[1:]])

    def changes(row, solution):
        moved = [
            (at, new) for (_, at), old, new in zip(places, row, solution, strict=True) if old != new
        ]
        return len(moved) if all(at is not None and new in values for at, new in moved) else None

    distances = {}
    for row in product(*call.scope.domains()):
        if found := {changes(row, solution) for solution in solutions} - {None}:
            distances[row] = min(found)
    least = [{} for _ in places]
    for row, distance in sorted(distances.items(), key=lambda item: -item[1]):
        for table, value in zip(least, row, strict=True):
            table[value] = distance
    assert call.violations(values=values) == call.scope.by_name(least), case
    for most in range(4):
        rows = [(*row, c) for row, d in distances.items() for c in range(d, most + 1)]
        assert kept_by(call.soft(range(most + 1), values=values)) == columns(rows), case


@fewer
@given(seeds)
def test_priced(seed):
    rng, _, wide, solutions = widened(seed)
    call, unit = wide.call(), rng.choice([1, 1, 7])
    costs = [[unit * rng.randint(-2, 3) for _ in range(4)] for _ in wide.arguments["x"]]
    where = call.scope.names["x"]
    paid = {row: sum(costs[k][row[v]] for k, v in enumerate(where)) for row in solutions}
    for total in (None, range(-3, 4), {0, 7, 14}):
        rows = [(*row, cost) for row, cost in paid.items() if total is None or cost in total]
        assert kept_by(call.priced({"x": costs}, total)) == columns(rows), wide


@fewer
@given(seeds)
def test_explanations_and_repairs(seed):
    rng, _, wide, solutions = widened(seed)
    root = wide.call()
    scope = root.scope
    for row in rng.choices(list(product(*scope.domains())), k=3):
        call = wide.constraint(**wide.arguments | scope.by_name(row))
        why = call.explain(within=root)
        assert (why.kind == "feasible") == (row in solutions), wide
        if row not in solutions:
            blamed = {restriction.variable for restriction in why.restrictions}
            agreeing = [{v for v in blamed if one[v] == row[v]} for one in solutions]
            assert why.minimal and blamed not in agreeing, wide
            assert all(blamed - {spared} in agreeing for spared in blamed), wide
        moved = [{v for v, value in enumerate(one) if value != row[v]} for one in solutions]
        costs = [len(some) for some in moved if some <= set(scope.names["x"])]
        repair = call.repair(VALUES)
        assert (repair and (repair.cost, repair.minimal)) == ((min(costs), True) if costs else None)


@fewer
@given(seeds)
def test_a_conjunction_on_a_slice_keeps_the_totals_of_both(seed):
    rng, _, wide, solutions = widened(seed)
    model, scope = treille.Model(), wide.call().scope
    variables = model.vars(scope.domains())
    where = list(scope.names["x"])[rng.randint(0, 1) :]
    most = [rng.randint(0, 3) for _ in range(4)]
    both = wide.constraint(**wide.arguments | scope.by_name(variables))
    both &= QUOTAS([variables[v] for v in where], most)
    rows = [
        row
        for row in solutions
        if all([row[v] for v in where].count(a) <= most[a] for a in range(4))
    ]
    left, exact = both.scope.formula.outline(both.scope.domains()).filtered()
    assert exact and (left or []) == columns(rows), wide
    least = least_graph(both.scope.formula, both.scope.domains())
    assert (least.filtered() or []) == columns(rows), wide


def test_the_totals_are_beside_the_nodes_in_these_tests():
    model = treille.Model()
    x = model.vars([range(3)] * 6)
    whole, part = QUOTAS(x, [2, 3, 3]), QUOTAS(x[2:], [1, 1, 3])
    for call, totals in ((whole & part, 5), (whole.priced([[0, 1, 2]] * 6), 4)):
        assert call.scope.formula.outline(call.scope.domains()).problem.totals >= totals


def test_rules_on_a_year_and_on_its_months_are_exact_together():
    model = treille.Model()
    x = model.vars([range(8)] * 360)
    call = QUOTAS(x, [45] * 8) & QUOTAS(x[:45], [45, 0, 0, 0, 0, 0, 0, 0])
    result = call.propagate()
    assert result.exact and result[x] == [{0}] * 45 + [set(range(1, 8))] * 315
