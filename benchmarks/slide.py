"""SLIDE beside one constraint per window, after section 7 of Bessiere, Hebrard, Hnich, Kiziltan
and Walsh (ECAI 2008), and a survey of the car sequencing instances."""

from __future__ import annotations

import io
import random
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stderr
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import gecode
import treille
from measuring import DATA, MISSING, Table, duration

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
sys.path.append(str(EXAMPLES))

import car_sequencing as cars  # noqa: E402
import nurse_rostering as nurses  # noqa: E402

NURSE_NODES, CAR_NODES, SURVEY_SECONDS = 3_000, 4_000, 5
DAY, EVENING, NIGHT, OFF = range(4)


class Attempt(NamedTuple):
    """`answer` is "sat", "unsat" or "open". The time includes building the model."""

    answer: str
    backtracks: int | None
    seconds: float


def instances(folder: str, pattern: str) -> list[Path]:
    return sorted((DATA / folder).glob(pattern))


def checked(path: Path, attempt: Attempt) -> Attempt:
    """The instances that have a solution are those in the solutions.txt beside them."""
    lines = (path.parent / "solutions.txt").read_text().splitlines()
    known = "sat" if any(line.split()[:1] == [path.name] for line in lines) else "unsat"
    if attempt.answer not in (known, "open"):
        raise AssertionError(f"{path.name} is {known}, but was found {attempt.answer}")
    return attempt


def answer_of(solve: Callable[[], Any], is_valid: Callable[[Any], bool]) -> str:
    try:
        found = solve()
    except treille.TimeLimitError:
        return "open"
    if found is not None and not is_valid(found):
        raise AssertionError("a solution breaks the rules")
    return "unsat" if found is None else "sat"


def comparison(title: str, attempts: Mapping[str, Sequence[Attempt]], note: str) -> Table:
    """As in the paper, means are over the instances that every model settles."""
    by_instance = list(zip(*attempts.values(), strict=True))
    common = [k for k, row in enumerate(by_instance) if all(a.answer != "open" for a in row)]
    columns = ["model", "settled", "mean backtracks", "mean time", "all backtracks", "all time"]
    note += f" Means are over the {len(common)} instances that every model settles."
    table = Table(title, columns, note=note)
    for name, row in attempts.items():
        cells = [name, f"{sum(a.answer != 'open' for a in row)} of {len(row)}", "-", "-"]
        if common:
            cells[2] = f"{sum(row[k].backtracks or 0 for k in common) / len(common):,.1f}"
            cells[3] = duration(sum(row[k].seconds for k in common) / len(common))
        cells += [f"{sum(a.backtracks or 0 for a in row):,}", duration(sum(a.seconds for a in row))]
        table.rows.append(cells)
    return table


def per_window(rule: Callable[[Any], treille.Call], width: int, x: list[Any]) -> list[treille.Call]:
    return [rule(x[start : start + width]) for start in range(len(x) - width + 1)]


def forward(a: int, b: int) -> bool:
    return a == OFF or a <= b


def changes_well(*days: int) -> bool:
    steady = all(b in (a, c) for a, b, c in zip(days, days[1:], days[2:], strict=False))
    return steady and all(forward(*pair) for pair in pairwise(days))


def rest(days: list[Any]) -> treille.Call:
    return cars.among(range(1, len(days) + 1), days, {OFF})


FORWARD = treille.slide(forward, 2)
STEADY = treille.slide("a == b or b == c", 3)
CHANGES = treille.slide(changes_well, 3)
EVERYTHING = treille.slide(lambda *days: OFF in days and changes_well(*days), 6)

NURSE_MODELS: dict[str, Callable[[list[Any]], list[treille.Call]]] = {
    "one constraint per window": lambda x: [
        *per_window(rest, 6, x),
        *per_window(FORWARD, 2, x),
        *per_window(STEADY, 3, x),
    ],
    "SLIDE of width 3": lambda x: [*per_window(rest, 6, x), CHANGES(x)],
    "SLIDE of width 6": lambda x: [EVERYTHING(x)],
}
WEEKLY_LOADS = [({DAY}, 5), ({EVENING}, 4), ({NIGHT}, 2), ({DAY, EVENING, NIGHT}, 5)]


def day_by_day(rows: list[list[Any]], shuffled: float) -> list[Any]:
    """Within a day the next nurse is the first one left, or with that probability any."""
    rng, order = random.Random(1), []
    for day in zip(*rows, strict=True):
        left = list(day)
        while left:
            order.append(left.pop(rng.randrange(len(left)) if rng.random() < shuffled else 0))
    return order


def cover(ward: nurses.Ward, rows: list[list[Any]]) -> list[treille.Call]:
    """The paper's cardinality constraint. By Hall's theorem, a count for each set of shifts."""
    sets = [set(s) for size in (1, 2, 3) for s in combinations((DAY, EVENING, NIGHT), size)]
    return [
        cars.among(range(sum(needs[shift] for shift in shifts), ward.nurses + 1), day, shifts)
        for needs, day in zip(ward.demand, zip(*rows, strict=True), strict=True)
        for shifts in sets
    ]


def roster(path: Path, rules: Callable[[list[Any]], list[treille.Call]], share: float) -> Attempt:
    ward, start = nurses.read(path), time.process_time()
    model = treille.Model()
    rows = [model.vars([range(4)] * len(ward.demand)) for _ in range(ward.nurses)]
    calls = cover(ward, rows)
    calls += [treille.catalog["lex_greatereq"](*pair) for pair in pairwise(rows)]
    for row in rows:
        calls += rules(row)
        for week in (row[day : day + 7] for day in range(0, len(row), 7)):
            calls += [cars.among(range(most + 1), week, shifts) for shifts, most in WEEKLY_LOADS]
    for call in calls:
        model.add(call)
    order = day_by_day(rows, share)
    solve = partial(model.solve, variables=order, values="max", node_limit=NURSE_NODES)
    answer = answer_of(solve, lambda found: nurses.is_valid(ward, found[rows]))
    return checked(path, Attempt(answer, model.statistics.failures, time.process_time() - start))


def car_windows(has: list[Any], option: cars.Option) -> list[treille.Call]:
    rule = partial(cars.capacity, most=option.most, width=option.width)
    return [*per_window(rule, option.width, has), cars.among(option.total, has, {1})]


def car_slide(has: list[Any], option: cars.Option) -> list[treille.Call]:
    return [cars.capacity(has, option.most, option.width), cars.among(option.total, has, {1})]


CAR_MODELS = {
    "one constraint per window": car_windows,
    "SLIDE": car_slide,
    "SLIDE with the total as a counter": cars.whole_station,
}


def sequence(path: Path, rules: Any, **limit: Any) -> Attempt:
    line, start = cars.read(path), time.process_time()
    model, x = cars.build(line, rules)
    order = [x[position] for position in cars.middle_first(line.cars)]
    solve = partial(model.solve, variables=order, **limit)
    answer = answer_of(solve, lambda found: cars.is_valid(line, found[x]))
    return checked(path, Attempt(answer, model.statistics.failures, time.process_time() - start))


def run() -> list[Table]:
    wards, lines = instances("nurse", "*.nsp"), instances("cars", "*-*.txt")
    if not wards or not lines:
        return [Table("SLIDE", [], note=MISSING)]
    tables = [
        comparison(
            f"SLIDE on nurse rosters: {name}",
            {key: [roster(p, rules, share) for p in wards] for key, rules in NURSE_MODELS.items()},
            f"Day by day, days off first, at most {NURSE_NODES:,} nodes.",
        )
        for name, share in [("nurses in order", 0), ("one nurse in five out of turn", 0.2)]
    ]
    attempts = {
        name: [sequence(path, rules, node_limit=CAR_NODES) for path in lines]
        for name, rules in CAR_MODELS.items()
    }
    note = (
        f"From the middle outwards, at most {CAR_NODES:,} nodes. A capacity is monotone, so the "
        "first two models prune alike (the paper's Theorem 1)."
    )
    return [*tables, comparison("SLIDE on car sequencing", attempts, note)]


def by_gecode(path: Path) -> Attempt:
    line = cars.read(path)
    rows = [(line.cars, len(line.options), len(line.classes)), *line.options]
    rows += [(c.demand, *c.needs) for c in line.classes] + [cars.middle_first(line.cars)]
    text = "\n".join(" ".join(map(str, row)) for row in rows)
    answer, failures, seconds, *found = gecode.run_driver("cars", text, SURVEY_SECONDS).split()
    if answer == "sat" and not cars.is_valid(line, list(map(int, found))):
        raise AssertionError(f"Gecode's solution of {path.name} breaks the rules")
    return checked(path, Attempt(answer, int(failures), float(seconds)))


def by_cpsat(path: Path) -> Attempt:
    line, start = cars.read(path), time.process_time()
    with redirect_stderr(io.StringIO()):
        solve = partial(cars.by_cpsat, line, SURVEY_SECONDS)
        answer = answer_of(solve, partial(cars.is_valid, line))
    return checked(path, Attempt(answer, None, time.process_time() - start))


def in_time(attempt: Attempt) -> Attempt:
    """A solver's own limit leaves out the building of its model."""
    return attempt if attempt.seconds <= SURVEY_SECONDS else attempt._replace(answer="open")


def survey() -> list[Table]:
    paths = instances("cars", "*-*.txt")
    if not paths:
        return [Table("Car sequencing", [], note=MISSING)]
    solvers = {"treille": partial(sequence, rules=cars.whole_station, time_limit=SURVEY_SECONDS)}
    solvers |= {"Gecode": by_gecode} if gecode.available() else {}
    solvers |= {"CP-SAT": by_cpsat}
    attempts = {name: [in_time(solve(p)) for p in paths] for name, solve in solvers.items()}
    for ours, theirs in zip(attempts["treille"], attempts.get("Gecode", []), strict=False):
        if ours.answer == theirs.answer != "open" and ours.backtracks != theirs.backtracks:
            raise AssertionError("treille and Gecode searched different trees")
    rows = [
        [
            path.stem,
            *("open" if a.answer == "open" else f"{a.answer}, {duration(a.seconds)}" for a in row),
        ]
        for path, *row in zip(paths, *attempts.values(), strict=True)
    ]
    settled = [sum(a.answer != "open" for a in row) for row in attempts.values()]
    rows.append(["settled", *(f"{count} of {len(paths)}" for count in settled)])
    note = (
        f"{SURVEY_SECONDS} s for each instance and solver, on one core. Times include building the "
        "model. treille and Gecode search the same tree. No answer contradicts a known one."
    )
    return [Table("Car sequencing", ["instance", *solvers], rows, note)]
