"""The shift scheduling instances of Curtois and Qu: `cover` beside a hand-written CP-SAT model.

python benchmarks/shifts.py                    all 24, for 60 s each, and 300 s from the 20th
python benchmarks/shifts.py 1 5-8 --seconds 10 --side treille
"""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import treille
from measuring import DATA, Table

sys.path.append(str(Path(__file__).resolve().parents[1] / "examples"))

from shift_files import Employee, Instance, read  # noqa: E402
from shift_scheduling import Roster, costs_for, penalty  # noqa: E402

FOLDER = DATA / "shifts"

# The least values listed by JijBench (2022) and NurseScheduler (2023), after the benchmark's site.
BEST_KNOWN = dict(
    enumerate(
        (607, 828, 1001, 1716, 1143, 1950, 1056, 1300, 439, 4631, 3443, 4040)
        + (1348, 1278, 3829, 3225, 5746, 4459, 3149, 4769, 21133, 30241, 17428, 42463),
        1,
    )
)


class Outcome(NamedTuple):
    roster: Roster
    cost: int
    bound: int


def call_of(contract: Any, x: Any, instance: Instance, employee: Employee) -> treille.Call:
    return contract(
        x,
        minutes=instance.minutes,
        forbidden=instance.barred,
        most=employee.quotas,
        min_minutes=employee.limits["least_minutes"],
        max_minutes=employee.limits["most_minutes"],
        min_run=employee.limits["shortest"],
        max_run=employee.limits["longest"],
        min_rest=employee.limits["rest"],
        max_weekends=employee.limits["weekends"],
        days_off=employee.days_off,
    )


def by_treille(instance: Instance, seconds: float, workers: int = 1) -> Outcome | None:
    """From contract.aut, which states the rules as a user would first write them."""
    start = time.monotonic()
    contract = treille.load(FOLDER / "contract.aut", "employee")
    x = [range(len(instance.shifts))] * instance.days
    calls = [call_of(contract, x, instance, employee) for employee in instance.staff]
    costs = [costs_for(instance, employee) for employee in instance.staff]
    left = max(0, start + seconds - time.monotonic())
    try:
        prices = instance.under, instance.over, costs
        plan = treille.cover(calls, instance.wanted, *prices, left, workers=workers)
    except treille.TimeLimitError:
        return None
    assert plan is not None
    if plan.interrupted:
        raise KeyboardInterrupt
    return Outcome(plan.rows, int(plan.cost), int(plan.bound))


def add_employee(model: Any, instance: Instance, employee: Employee) -> list[list[Any]]:
    """A Boolean for each day and value, the day off included."""
    days, shifts, limits = range(instance.days), range(len(instance.shifts)), employee.limits
    x = [[model.new_bool_var("") for _ in shifts] for _ in days]
    off = [day[0] for day in x]
    alike: dict[tuple[int, ...], list[int]] = {}
    for shift in shifts:
        alike.setdefault(tuple(instance.barred[shift]), []).append(shift)
        model.add(sum(day[shift] for day in x) <= employee.quotas[shift])
    for day in days:
        model.add_exactly_one(x[day])
    for day, (barred, before) in product(days[1:], alike.items()):
        if barred:
            model.add_at_most_one([x[day - 1][s] for s in before] + [x[day][s] for s in barred])
    model.add_bool_and([off[day] for day in employee.days_off])
    minutes = sum(instance.minutes[shift] * day[shift] for day in x for shift in shifts[1:])
    model.add_linear_constraint(minutes, limits["least_minutes"], limits["most_minutes"])
    for day in range(instance.days - limits["longest"]):
        model.add_bool_or(off[day : day + limits["longest"] + 1])
    for inside, least in (([~free for free in off], limits["shortest"]), (off, limits["rest"])):
        for length, day in product(range(1, least), days[1:]):
            if day + length < instance.days:
                spell = [~literal for literal in inside[day : day + length]]
                model.add_bool_or([inside[day - 1], *spell, inside[day + length]])
    free_weekends = [model.new_bool_var("") for _ in days[5::7]]
    for free, day in zip(free_weekends, days[5::7], strict=True):
        model.add_bool_and(off[day : day + 2]).only_enforce_if(free)
    model.add(sum(free_weekends) >= len(free_weekends) - limits["weekends"])
    return x


def by_cpsat(instance: Instance, seconds: float, workers: int = 1) -> Outcome | None:
    """The time to build the model is not counted."""
    return solved(*cpsat_model(instance, add_employee), instance, seconds, workers=workers)


def cpsat_model(instance: Instance, add: Callable[..., list[list[Any]]]) -> tuple[Any, list[Any]]:
    """The model with the cover and the objective, and the Booleans that `add` made for each row."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    grid = [add(model, instance, employee) for employee in instance.staff]
    terms = [
        cost * literal
        for employee, x in zip(instance.staff, grid, strict=True)
        for costs, day in zip(costs_for(instance, employee), x, strict=True)
        for cost, literal in zip(costs, day, strict=True)
        if cost
    ]
    for day, shift in product(range(instance.days), range(1, len(instance.shifts))):
        wanted = instance.wanted[day][shift]
        lack, excess = model.new_int_var(0, wanted, ""), model.new_int_var(0, len(grid), "")
        model.add(sum(x[day][shift] for x in grid) + lack - excess == wanted)
        terms += [instance.under[day][shift] * lack, instance.over[day][shift] * excess]
    model.minimize(sum(terms))
    return model, grid


def solved(
    model: Any,
    grid: list[Any],
    instance: Instance,
    seconds: float,
    level: int = 2,
    workers: int = 1,
    seed: int = 1,
) -> Outcome | None:
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.random_seed = seed
    solver.parameters.linearization_level = level
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, seconds
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    roster = [[list(map(solver.value, day)).index(1) for day in x] for x in grid]
    cost = penalty(instance, roster)  # less than the objective, where lack and excess overlap
    assert cost <= round(solver.objective_value)
    return Outcome(roster, cost, round(solver.best_objective_bound))


SIDES: dict[str, Callable[[Instance, float, int], Outcome | None]] = {
    "treille": by_treille,
    "CP-SAT": by_cpsat,
}


def cells(side: str, number: int, instance: Instance, seconds: float, workers: int) -> list[str]:
    start = time.monotonic()
    outcome = SIDES[side](instance, seconds, workers)
    taken = f"{time.monotonic() - start:.1f} s"
    if outcome is None:
        return ["none", "-", "-", taken]
    roster, cost, bound = outcome
    if penalty(instance, roster) != cost or bound > BEST_KNOWN[number]:
        raise AssertionError(f"{side} is wrong on instance {number}: cost {cost}, bound {bound}")
    gap = f"{cost / BEST_KNOWN[number] - 1:+.1%}" if cost != BEST_KNOWN[number] else "0"
    return [f"{cost}{'*' * (bound >= cost)}", gap, str(bound), taken]


def survey(
    numbers: Iterable[int] = BEST_KNOWN,
    seconds: float | None = None,
    sides: Iterable[str] = SIDES,
    workers: int = 1,
) -> Iterator[Table]:
    """Each row is also printed to standard error as soon as it is done."""
    title = "Shift scheduling"
    if not FOLDER.is_dir():
        yield Table(title, [], note=f"Skipped: the published instances are not in {FOLDER}.")
        return
    columns = ["Instance", "Days × staff × shifts", "Best known"]
    columns += [column for side in sides for column in (side, "Gap", "Bound", "Time")]
    note = (
        f"Cores for each side: {workers}. A star marks a proof, and the gap is to the best known "
        "value. Every roster was checked without treille."
    )
    table = Table(title, columns, note=note)
    for number in numbers:
        instance = read(FOLDER / f"Instance{number}.txt")
        size = f"{instance.days} × {len(instance.staff)} × {len(instance.shifts) - 1}"
        limit = (60 if number < 20 else 300) if seconds is None else seconds
        row = [str(number), size, str(BEST_KNOWN[number])]
        row += [cell for side in sides for cell in cells(side, number, instance, limit, workers)]
        print("|", " | ".join(row), "|", file=sys.stderr, flush=True)
        table.rows.append(row)
    yield table


def span(text: str) -> range:
    first, _, last = text.partition("-")
    numbers = range(int(first), int(last or first) + 1)
    if not numbers or not set(numbers) <= set(BEST_KNOWN):
        raise ValueError(text)
    return numbers


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("instances", nargs="*", type=span, default=[BEST_KNOWN])
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--side", choices=[side.lower() for side in SIDES])
    parser.add_argument("--workers", type=int, default=1)
    options = parser.parse_args()
    chosen = [side for side in SIDES if options.side in (None, side.lower())]
    print(
        *survey(
            [n for some in options.instances for n in some],
            options.seconds,
            chosen,
            options.workers,
        )
    )
