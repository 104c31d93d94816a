"""A repeated `cheapest`, beside CP-SAT on one employee, beside a Viterbi loop in NumPy, and with
a price on a penalty beside the same penalty in the state."""

from __future__ import annotations

import random
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import regular
import treille
from measuring import DATA, MISSING, Table, best_time, duration, speedup
from treille.compiler.queries.cheapest import Pricer
from treille.modeling.costs import CostReader

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from published import CONTRACT, employees  # pyright: ignore[reportMissingImports]

CAP = 3.0  # seconds for either solver, on one set of costs
DRAWS = 5  # sets of costs for each employee. CP-SAT stops at the first that reaches the cap
AUTOMATA = [(1000, 50, 4), (1000, 50, 10), (1000, 50, 50)]  # positions, states, values

NURSE = """
constraint nurse(x: var[], penalty: var, shift_of: int[], least: int[], most: int[]) {
  "The soft rules of a full-time nurse in INRC-II. Shift 0 is a day off, and shifts only go later."
  scan a in x at day
  counter last = 0
  counter run = 2
  counter work = 0
  counter worked = 0
  counter weekends = 0
  counter paid = 0
  on any if shift_of[a] == 0 or shift_of[a] >= last {
    paid += (15 if last else 30) * (shift_of[a] == last and run >= most[last])
    paid += (15 if last else 30) * (shift_of[a] != last) * max(0, least[last] - run)
    paid += 30 * (work >= 5 if a else max(0, 3 - work) * (work > 0))
    paid += 30 * (day % 7 == 6 and (a > 0) != (last > 0))
    weekends += day % 7 == 6 and (a > 0 or last > 0)
    worked += a > 0
    run = min(run + 1, most[last]) if shift_of[a] == last else 1
    work = min(work + 1, 5) if a else 0
    last = shift_of[a]
  }
  return penalty = paid + 20 * max(0, 15 - worked, worked - 22) + 30 * max(0, weekends - 2)
}"""


def by_hand(rules: Mapping[str, Any], costs: np.ndarray) -> Any:
    """The usual model of one employee: a Boolean for each day and shift."""
    from ortools.sat.python import cp_model

    model, (days, kinds) = cp_model.CpModel(), costs.shape
    x: list[list[Any]] = [[model.new_bool_var("") for _ in range(kinds)] for _ in range(days)]
    cells, off = [cell for day in x for cell in day], [day[0] for day in x]
    for day in range(days):
        model.add_exactly_one(x[day])
        for shift, barred in enumerate(rules["forbidden"] if day else ()):
            if barred:
                model.add_at_most_one([x[day - 1][shift], *(x[day][s] for s in barred)])
    model.add_bool_and([off[day] for day in rules["days_off"]])
    for shift in range(1, kinds):
        model.add(sum(day[shift] for day in x) <= rules["most"][shift])
    minutes = cp_model.LinearExpr.weighted_sum(cells, rules["minutes"] * days)
    model.add_linear_constraint(minutes, rules["min_minutes"], rules["max_minutes"])
    for day in range(days - rules["max_run"]):
        model.add_bool_or(off[day : day + rules["max_run"] + 1])
    for inside, least in (([~one for one in off], rules["min_run"]), (off, rules["min_rest"])):
        for length in range(1, least):
            for day in range(1, days - length):
                run = [~one for one in inside[day : day + length]]
                model.add_bool_or([inside[day - 1], *run, inside[day + length]])
    weekends = [model.new_bool_var("") for _ in range(days // 7)]
    for week, worked in enumerate(weekends):
        model.add_bool_and(off[7 * week + 5 : 7 * week + 7]).only_enforce_if(~worked)
    model.add(sum(weekends) <= rules["max_weekends"])
    model.minimize(cp_model.LinearExpr.weighted_sum(cells, costs.ravel().tolist()))
    return model


def by_cpsat(rules: Mapping[str, Any], costs: np.ndarray) -> tuple[float, int | None]:
    """The time of the solve alone, and the least cost if it was proved."""
    from ortools.sat.python import cp_model

    solver, model = cp_model.CpSolver(), by_hand(rules, costs)
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, CAP
    solver.parameters.linearization_level = 2
    start = time.perf_counter()
    proved = solver.solve(model) == cp_model.OPTIMAL
    return time.perf_counter() - start, round(solver.objective_value) if proved else None


def measure_employee(employee: treille.Constraint, number: int) -> list[str]:
    rules = random.Random(number).choice(list(employees(number)))
    shape = len(rules["x"]), len(rules["minutes"])
    call = employee(**rules | {"x": [range(shape[1])] * shape[0]})
    draws = np.random.default_rng(number).integers(-100, 101, (1 + DRAWS, *shape))
    answers, seconds = [], []
    for costs in draws:
        start = time.perf_counter()
        answers.append(call.cheapest(costs, time_limit=CAP))
        seconds.append(time.perf_counter() - start)
    first, *ours = seconds
    theirs, their_least = [], None
    for costs, best in zip(draws[1:], answers[1:], strict=True):
        if best is None or not employee(**rules | {"x": best["x"]}).check():
            raise AssertionError(f"instance {number}: the cheapest roster is not legal")
        spent, their_least = by_cpsat(rules, costs)
        theirs.append(spent)
        if their_least is None:
            break
        if not best.bound <= their_least <= best.cost:
            raise AssertionError(f"instance {number}: the least costs differ")
    proved = all(best and best.optimal for best in answers[1:])
    mine, peer = statistics.mean(ours), statistics.mean(theirs)
    over, theirs_over = "over " * (not proved), "over " * (their_least is None)
    ratio = theirs_over + speedup(peer, mine) if proved else "no proof"
    sizes = [str(number), f"{shape[0]}, {shape[1] - 1}"]
    return [*sizes, duration(first), theirs_over + duration(peer), over + duration(mine), ratio]


def viterbi(targets: np.ndarray, ends: np.ndarray, costs: np.ndarray) -> tuple[float, list[int]]:
    """`targets` is states by values, with a last state for the missing arcs. The pass runs
    backward, so that a step is one gather and no scatter: the quickest form found for NumPy."""
    after, states = ends.copy(), np.arange(len(targets))
    taken = np.empty((len(costs), len(targets)), np.intp)
    for position in range(len(costs) - 1, -1, -1):
        totals = after.take(targets)
        totals += costs[position]
        taken[position] = best = totals.argmin(axis=1)
        after[:-1] = totals[states, best]
    word, state = [], 0
    for row in taken:
        word.append(int(row[state]))
        state = targets[state, word[-1]]
    return after[0], word


def measure_automaton(positions: int, states: int, values: int) -> list[str]:
    workload = regular.draw(positions, states, values, 0.7)
    targets, ends = np.full((states, values), states), np.full(states + 1, np.inf)
    for source, value, target in workload.transitions:
        targets[source, value] = target
    ends[workload.accepting] = 0
    costs = np.random.default_rng(1).random((positions, values))
    call = workload.constraint()([range(values)] * positions)
    start = time.perf_counter()
    best = call.cheapest(costs)
    first = time.perf_counter() - start
    if best is None or best["x"] != viterbi(targets, ends, costs)[1]:
        raise AssertionError("treille and the Viterbi loop find different words")
    peer = best_time(lambda: viterbi(targets, ends, costs))
    ours = best_time(lambda: call.cheapest(costs))
    times = map(duration, (first, peer, ours))
    return [f"{positions}, {states}, {values}", *times, speedup(peer, ours)]


def automata() -> Table:
    columns = ["n, states, values", "first call", "NumPy", "repeated", "speed"]
    rows = [measure_automaton(*shape) for shape in AUTOMATA]
    return Table("cheapest, plain automata", columns, rows, "Both found the same word.")


def contracts(numbers: Iterable[int] = range(1, 25)) -> Table:
    title = "cheapest, one employee"
    if not (DATA / "shifts").exists():
        return Table(title, [], note=MISSING)
    employee = treille.load_all(CONTRACT)["employee"]
    note = (
        f"One employee of each instance, drawn at random. The mean over up to {DRAWS} sets of "
        f"costs from -100 to 100, on one thread, for at most {CAP:g} s each. CP-SAT's time leaves "
        "out building its model. Wherever both proved a least cost, it was the same."
    )
    columns = ["instance", "days, shifts", "first call", "CP-SAT", "repeated", "speed"]
    return Table(title, columns, [measure_employee(employee, k) for k in numbers], note)


def penalties() -> Table:
    nurse, shift_of = treille.parse(NURSE), [0, *np.repeat(range(1, 5), 4).tolist()]
    constants = {"shift_of": shift_of, "least": [2, 2, 2, 2, 3], "most": [3, 5, 28, 5, 5]}
    draws = -np.random.default_rng(0).integers(0, 31, (DRAWS, 28, 17)) * (np.arange(17) > 0)
    free = nurse([range(17)] * 28, **constants)
    capped = treille.parse(NURSE.replace("last = shift", "paid = min(paid, 450); last = shift"))
    in_state = capped([range(17)] * 28, range(4000), **constants)
    listed = nurse([range(17)] * 28, range(4000), **constants)
    reader = CostReader(free.scope, free.scope.domains())
    rates, each_value = reader.rates({"penalty": 1}), np.arange(4000)
    pricer = cache(lambda: Pricer(free.scope.formula, reader.domains, reader.variables("x"), rates))
    ways: dict[str, Callable[[np.ndarray], Any]] = {
        "in the state": lambda costs: in_state.cheapest({"x": costs, "penalty": each_value}),
        "a cost for each value": lambda costs: listed.cheapest({"x": costs, "penalty": each_value}),
        "a price on each unit": lambda costs: free.cheapest({"x": costs, "penalty": 1}),
        "the same, inside cover": lambda costs: pricer().solve(costs),
    }
    times, least = [], set()
    for solve in ways.values():
        start = time.perf_counter()
        solve(draws[0])
        first = time.perf_counter() - start
        least.add(tuple(solve(costs).cost for costs in draws))
        times.append((first, best_time(lambda solve=solve: list(map(solve, draws))) / DRAWS))
    if len(least) != 1:
        raise AssertionError("the least costs of the nurse differ")
    rows = [
        [way, duration(first), duration(repeated), speedup(times[0][1], repeated)]
        for way, (first, repeated) in zip(ways, times, strict=True)
    ]
    note = (
        f"One nurse of INRC-II, over 28 days of 17 values, under {DRAWS} sets of costs. The first "
        "row caps the penalty at each step, which puts it in the state. All found the same costs."
    )
    return Table("cheapest, soft rules", ["penalty", "first call", "repeated", "speed"], rows, note)


def run() -> list[Table]:
    return [automata(), contracts(), penalties()]
