"""The wards of INRC-II, four weeks as one problem: `cover` beside a hand-written CP-SAT model.

python benchmarks/wards.py                     all ten, for 120 s each, and the one without a plan
python benchmarks/wards.py n030 n120 --seconds 10 --side treille
"""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import treille
from measuring import DATA, Table
from treille.base.wording import plural

sys.path.append(str(Path(__file__).resolve().parents[1] / "examples"))

from ward_files import Nurse, Ward, read  # noqa: E402
from ward_rostering import duties_of, roster_of, solve  # noqa: E402
from ward_scoring import score  # noqa: E402

FOLDER = DATA / "inrc2"

# From the branch and price of Legrain, Omer and Rosat's NurseScheduler. The last has no plan.
BEST_KNOWN = {
    "n030w4_1_6-2-9-1": 1670,
    "n035w4_0_1-7-1-8": 1360,
    "n040w4_0_2-0-6-1": 1565,
    "n050w4_0_0-4-8-7": 1315,
    "n060w4_1_6-1-1-5": 2450,
    "n070w4_0_3-6-5-1": 2380,
    "n080w4_2_4-3-3-3": 3300,
    "n100w4_0_1-1-0-8": 1170,
    "n110w4_0_1-4-2-8": 2330,
    "n120w4_1_4-6-2-6": 2020,
    "n005w4_2_8-3-0-4": None,
}


class Answer(NamedTuple):
    """Without `rows`, the `bound` is None where it is proved that there are none."""

    rows: list[list[int]] | None
    cost: int
    bound: int | None


def by_treille(ward: Ward, seconds: float, workers: int) -> Answer:
    try:
        found = solve(ward, seconds, workers=workers)
    except treille.TimeLimitError:
        return Answer(None, 0, 0)
    if not isinstance(found, treille.Plan):
        print(found, file=sys.stderr)
        return Answer(None, 0, None)
    return Answer(found.rows, int(found.cost), int(found.bound))


def run_misses(model: Any, flags: list[Any], before: int, least: int, most: int) -> Any:
    """A clause for each run that is too short, and for each day that ends one too long."""
    known = [False, *[True] * before]
    days, misses = [*map(model.new_constant, known), *flags], []
    for length, start in product(range(1, least), range(1, len(days))):
        if len(known) <= start + length < len(days):
            misses.append((least - length) * (miss := model.new_bool_var("")))
            inside = [~day for day in days[start : start + length]]
            model.add_bool_or([days[start - 1], *inside, days[start + length], miss])
    for end in range(max(len(known), most + 1), len(days)):
        misses.append(miss := model.new_bool_var(""))
        model.add_bool_or([*(~day for day in days[end - most : end + 1]), miss])
    return sum(misses)


def excess(model: Any, amount: Any) -> Any:
    model.add((over := model.new_int_var(0, 10**4, "")) >= amount)
    return over


def add_nurse(model: Any, ward: Ward, nurse: Nurse) -> tuple[list[dict[int, Any]], Any]:
    """A Boolean for each day and duty that the nurse can do, and the nurse's penalty."""
    duties, contract, history = duties_of(ward), nurse.contract, nurse.history
    own = [k for k, (shift, skill) in enumerate(duties) if not shift or skill in nurse.skills]
    x = [{k: model.new_bool_var("") for k in own} for _ in range(ward.days)]
    on = [[model.new_bool_var("") for _ in ward.shifts] for _ in x]
    for day, shifts in enumerate(on):
        model.add_exactly_one(shifts)
        for shift, literal in enumerate(shifts):
            model.add(sum(x[day][k] for k in own if duties[k][0] == shift) == literal)
            if day and ward.barred[shift]:
                model.add_at_most_one(on[day - 1][shift], *(shifts[s] for s in ward.barred[shift]))
    model.add_bool_and([~on[0][shift] for shift in ward.barred[history.last_shift]])
    off, works = [day[0] for day in on], [~day[0] for day in on]
    terms = [10 * on[day][shift] for day, shift in nurse.requests]
    for shift, limits in enumerate(ward.shift_runs[1:], 1):
        before = history.shift_run * (history.last_shift == shift)
        terms.append(15 * run_misses(model, [day[shift] for day in on], before, *limits))
    terms.append(30 * run_misses(model, works, history.work_run, *contract.work_run))
    terms.append(30 * run_misses(model, off, history.rest_run, *contract.rest_run))
    worked, weekends = history.days + sum(works), [model.new_bool_var("") for _ in works[5::7]]
    terms += [
        20 * excess(model, contract.days[0] - worked),
        20 * excess(model, worked - contract.days[1]),
    ]
    for weekend, saturday, sunday in zip(weekends, works[5::7], works[6::7], strict=True):
        model.add_max_equality(weekend, [saturday, sunday])
        if contract.whole_weekends:
            model.add((half := model.new_bool_var("")) == 2 * weekend - saturday - sunday)
            terms.append(30 * half)
    terms.append(30 * excess(model, history.weekends + sum(weekends) - contract.most_weekends))
    return x, sum(terms)


def by_cpsat(ward: Ward, seconds: float, workers: int) -> Answer:
    """The time to build the model does not count towards the limit."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    grid, terms = zip(*(add_nurse(model, ward, n) for n in ward.nurses.values()), strict=True)
    short = []
    for (day, shift, skill), (minimum, preferred) in ward.needs.items():
        duty = duties_of(ward).index((shift, skill))
        present = sum(x[day][duty] for x in grid if duty in x[day])
        short.append(model.new_int_var(0, preferred - minimum, ""))
        model.add(present + short[-1] >= preferred)
    model.minimize(sum(terms) + 30 * sum(short))
    solver = cp_model.CpSolver()
    solver.parameters.linearization_level = 2
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, seconds
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(None, 0, None if status == cp_model.INFEASIBLE else 0)
    rows = [[next(k for k, on in day.items() if solver.value(on)) for day in x] for x in grid]
    return Answer(rows, round(solver.objective_value), round(solver.best_objective_bound))


SIDES: dict[str, Callable[[Ward, float, int], Answer]] = {"treille": by_treille, "CP-SAT": by_cpsat}


def measured(
    side: str, instance: str, seconds: float, workers: int
) -> tuple[int | None, list[str]]:
    """The cost and the cells. It runs in a process of its own, whose peak memory is its own."""
    ward, best, start = read(FOLDER, instance), BEST_KNOWN[instance], time.monotonic()
    rows, claimed, bound = SIDES[side](ward, seconds, workers)
    own, child = (
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    used = [f"{time.monotonic() - start:.1f} s", f"{(own + child * (workers - 1)) / 1024:.0f} MB"]
    if best is not None and (bound is None or bound > best):
        raise AssertionError(f"{side} has the bound {bound} on {instance}")
    if rows is None or best is None:
        assert rows is None, f"{side} has a plan for {instance}"
        return None, ["no plan*" if bound is None else "none", "-", "-", *used]
    cost = score(FOLDER, instance, roster_of(ward, rows))
    # CP-SAT may pay for a miss that its roster does not have.
    if cost > claimed or (side == "treille" and cost != claimed):
        raise AssertionError(f"{side} claims {claimed} on {instance}, for a roster of {cost}")
    gap = f"{cost / best - 1:+.1%}" if cost != best else "0"
    return cost, [f"{cost}{'*' * (bound == cost)}", gap, str(bound), *used]


def survey(
    instances: Iterable[str] = BEST_KNOWN,
    seconds: float = 120,
    sides: Iterable[str] = SIDES,
    workers: int = 2,
) -> Iterator[Table]:
    """Each row is also printed to standard error as soon as it is done."""
    title = "Wards of INRC-II"
    if not FOLDER.is_dir():
        yield Table(title, [], note=f"Skipped: the published instances are not in {FOLDER}.")
        return
    columns = [column for side in sides for column in (side, "Gap", "Bound", "Time", "Memory")]
    table = Table(title, ["Instance", "Best known", *columns])
    gaps: dict[str, list[float]] = {side: [] for side in sides}
    for instance in instances:
        best = BEST_KNOWN[instance]
        row = [instance, str(best or "no plan")]
        for side in sides:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                cost, cells = fresh.submit(measured, side, instance, seconds, workers).result()
            row += cells
            gaps[side] += [cost / best - 1] if cost and best else []
        print("|", " | ".join(row), "|", file=sys.stderr, flush=True)
        table.rows.append(row)
    table.note = (
        f"Each side has {workers} cores for {seconds:g} s. A star marks a proof, and the gap is to "
        "the best known value. Every roster was scored without treille."
    )
    for side, found in gaps.items():
        if found:
            rosters = plural(len(found), "roster")
            table.note += f" The mean gap of {side} is {mean(found):.2%} over {rosters}."
    yield table


def named(start: str) -> str:
    (instance,) = [name for name in BEST_KNOWN if name.startswith(start)]
    return instance


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("instances", nargs="*", type=named, default=BEST_KNOWN)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--side", choices=[side.lower() for side in SIDES])
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    chosen = [side for side in SIDES if options.side in (None, side.lower())]
    print(*survey(options.instances, options.seconds, chosen, options.workers))
