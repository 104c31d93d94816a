"""The other questions on the public contracts, and `explain` as a solver asks it."""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Mapping
from statistics import median
from typing import Any

import treille
from costs import CONTRACT, employees
from measuring import DATA, MISSING, Table, duration
from supports import two_calls

QUESTIONS = ("propagate", "soft", "violations", "priced", "explain", "repair")
Settled = Callable[[], bool]  # asks a question, and says if the answer is exact or minimal


def spoilt(employee: Mapping[str, Any], rng: random.Random) -> list[int]:
    """The published row, with work on a tenth of its days off."""
    row = list(employee["x"])
    resting = [day for day, shift in enumerate(row) if not shift]
    for day in rng.sample(resting, 1 + len(resting) // 10):
        row[day] = rng.randrange(1, len(employee["minutes"]))
    return row


def questions(
    rule: treille.Constraint, employee: Mapping[str, Any], rng: random.Random
) -> dict[str, list[Settled]]:
    shifts, days = range(len(employee["minutes"])), len(employee["x"])
    calls = [rule(**arguments) for arguments in two_calls(employee, rng)]
    row = spoilt(employee, rng)
    half = [shift if rng.random() < 0.5 else shifts for shift in row]
    broken = [rule(**{**employee, "x": x}) for x in (row, half)]
    wishes = [[rng.randint(1, 3) * (rng.random() < 0.1) for _ in shifts] for _ in range(days)]
    paid = sum(wishes[day][shift] for day, shift in enumerate(employee["x"]))
    within = {"x": [shifts] * days}

    def each(some: list[treille.Call], ask: Callable[[treille.Call], Any]) -> list[Settled]:
        return [lambda call=call: bool(ask(call)) for call in some]

    return {
        "propagate": each(calls, lambda call: call.propagate().exact),
        "soft": each(calls + broken, lambda call: call.soft(values=shifts).propagate().exact)
        + each(calls, lambda call: call.soft(0, values=shifts).propagate().exact),
        "violations": each(calls + broken, lambda call: call.violations(values=shifts)),
        "priced": each(calls, lambda call: call.priced(wishes, range(paid + 1)).propagate().exact),
        "explain": each(broken, lambda call: call.explain(within=within).minimal),
        "repair": each(broken, lambda call: call.repair(shifts).minimal),
    }


def timed(ask: Settled) -> tuple[bool, float]:
    start = time.process_time()
    try:
        settled = ask()
    except treille.LimitError:
        settled = False
    return settled, time.process_time() - start


def on_contracts(numbers: range | list[int], staff: int = 1) -> Table:
    rule = treille.load(CONTRACT, "employee")
    runs: dict[str, list[tuple[bool, float]]] = {name: [] for name in QUESTIONS}
    for number in numbers:
        rng = random.Random(number)
        for employee in list(employees(number))[:staff]:
            for name, asks in questions(rule, employee, rng).items():
                runs[name] += map(timed, asks)
    rows = [
        [
            f"`{name}`",
            f"{sum(settled for settled, _ in own)} of {len(own)}",
            duration(median(seconds for _, seconds in own)),
            duration(max(seconds for _, seconds in own)),
        ]
        for name, own in runs.items()
    ]
    return Table("questions", ["question", "proved", "median", "slowest"], rows)


def explanations() -> Table:
    """`inflexion` on 28 positions with a count that is too low, beside its own propagation."""
    rule, rng = treille.catalog["inflexion"], random.Random(0)
    rows = [[rng.choice([rng.randrange(4)] * 2 + [range(4)]) for _ in range(28)] for _ in range(60)]
    failing = [row for row in rows if not rule(2, row).propagate()]
    plain = median(timed(lambda r=r: bool(rule(2, r).propagate()))[1] for r in failing)
    table = []
    for label, within in (("named", rule(range(28), [range(4)] * 28)), ("default", None)):
        asks = [lambda r=r, w=within: rule(2, r).explain(within=w).minimal for r in failing]
        first, *later = (timed(ask)[1] for ask in asks)
        table.append([label, duration(first), duration(median(later)), duration(plain)])
    return Table("explanations", ["domains", "first call", "later calls", "`propagate`"], table)


def survey() -> list[Table]:
    if not (DATA / "shifts").is_dir():
        return [explanations(), Table("questions", [], note=MISSING)]
    return [explanations(), on_contracts(range(1, 25))]
