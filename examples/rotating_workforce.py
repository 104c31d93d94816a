"""Build a rotating roster: n weeks in one cycle, which n workers follow, each a week apart.

    python examples/rotating_workforce.py [FILE.dzn] [--solver treille|cpsat|flow]

It reads Musliu's benchmark instances and those of the MiniZinc Challenge 2018. The rules are in
rotating_workforce.aut. `--solver flow` sends all the weeks round one closed graph of 7 layers.
"""

from __future__ import annotations

import sys
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import treille
from roster_solving import Roster, Staffing, run
from treille.bridges import dzn

HERE = Path(__file__).parent

# The Challenge's name for each of Musliu's items.
RENAMED = {
    "week_length": "scheduleLength",
    "nb_workers": "numberEmployees",
    "temp_req": "requirements",
    "shift_name": "shiftNames",
    "min_daysoff": "minDaysOff",
    "max_daysoff": "maxDaysOff",
    "min_work": "minDaysWork",
    "max_work": "maxDaysWork",
    "shift_block_min": "minDaysShift",
    "shift_block_max": "maxDaysShift",
}

rotation = treille.load(HERE / "rotating_workforce.aut", "rotation")


class Plant(NamedTuple):
    weeks: int
    names: list[str]  # of a day off, then of each shift
    demand: list[list[int]]  # exactly this many workers, by day and value
    rules: dict[str, Any]  # the constants of `rotation`


def read(path: Path) -> Plant:
    items = {RENAMED.get(name, name): value for name, value in dzn.read(path).items()}
    try:
        if "forbidden_daysoff" in items:
            columns = [items[f"forbidden_{part}"] for part in ("before", "after", "daysoff")]
            for name, over_rest in (("forbiddenShifts2", False), ("forbiddenShifts3", True)):
                items[name] = [[a, b] for a, b, r in zip(*columns, strict=True) if r == over_rest]
        rules = {
            "shortest": [items["minDaysOff"], *items["minDaysShift"]],
            "longest": [items["maxDaysOff"], *items["maxDaysShift"]],
            "least": items["minDaysWork"],
            "most": items["maxDaysWork"],
            "pairs": [[a, b] for a, b in items["forbiddenShifts2"]],
            "triples": [[a, 0, b] for a, b in items["forbiddenShifts3"]],
        }
        weeks, names = items["numberEmployees"], ["-", *map(str, items["shiftNames"])]
        demand = [[weeks - sum(day), *day] for day in zip(*items["requirements"], strict=True)]
        rotation([], **rules)  # refuses constants of the wrong kind
        if not {s for pair in rules["pairs"] + rules["triples"] for s in pair} <= {
            *range(len(names))
        }:
            raise ValueError(f"a forbidden sequence names a shift outside 1..{len(names) - 1}")
        if any(workers < 0 for day in demand for workers in day[1:]):
            raise ValueError("a demand is negative")
        sizes = {len(row) for row in (names, rules["shortest"], rules["longest"], *demand)}
        if len(sizes) > 1 or len(demand) != items["scheduleLength"] or not demand or weeks < 1:
            raise ValueError("it needs a worker, a demand for each day, and limits for each shift")
    except KeyError as missing:
        raise treille.ArgumentError(f"{path} has no item {missing}") from None
    except (TypeError, ValueError, treille.ArgumentError) as error:
        raise treille.ArgumentError(f"{path} is not a rotating roster: {error}") from None
    return Plant(weeks, names, demand, rules)


def plain(plant: Plant) -> Staffing:
    demand = [[range(workers, workers + 1) for workers in day] for day in plant.demand]
    reach = max(plant.rules["most"], *plant.rules["longest"]) + 2  # a run and its two neighbours
    return Staffing(plant.weeks, demand, partial(rotation, **plant.rules), reach)


def is_valid(plant: Plant, roster: Roster) -> bool:
    """The rules again, without treille. Three turns hold every run of the cycle whole."""
    rules, days = plant.rules, [day for week in roster for day in week] * 3
    runs = [(value, len(list(same))) for value, same in groupby(days)][1:-1]
    work = [len(list(same)) for working, same in groupby(days, bool) if working][1:-1]
    counts = [[day.count(v) for v in range(len(plant.names))] for day in zip(*roster, strict=True)]
    barred = rules["pairs"] + rules["triples"]
    return (
        counts == plant.demand
        and len(work) > 0
        and all(rules["shortest"][v] <= length <= rules["longest"][v] for v, length in runs)
        and all(rules["least"] <= length <= rules["most"] for length in work)
        and not any(days[k : k + len(row)] == row for row in barred for k in range(len(days)))
    )


def table(plant: Plant, roster: Roster) -> str:
    width = max(map(len, plant.names))
    return "\n".join(
        f"week {number:3}  " + " ".join(plant.names[value].ljust(width) for value in week)
        for number, week in enumerate(roster, 1)
    )


if __name__ == "__main__":
    sys.exit(run(__doc__, HERE / "data" / "plant.dzn", read, plain, is_valid, table))
