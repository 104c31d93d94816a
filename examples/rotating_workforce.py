"""Build a rotating roster: n weeks in one cycle, which n workers follow, each a week apart.

    python examples/rotating_workforce.py [FILE.dzn] [--solver treille|cpsat|flow]

It reads Musliu's benchmark instances and those of the MiniZinc Challenge 2018. The rules are in
rotating_workforce.aut. `--solver flow` sends all the weeks round one closed graph of 7 layers.
"""

from __future__ import annotations

import sys
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import treille
from roster_solving import PlainModel, Roster, by_cpsat, by_search, new_cp_model, run, run_cpsat
from treille.bridges import cpsat, dzn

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
among = treille.catalog["among"]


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
        sizes = {len(row) for row in (names, rules["shortest"], rules["longest"], *demand)}
        if len(sizes) > 1 or len(demand) != items["scheduleLength"] or not demand or weeks < 1:
            raise ValueError("it needs a worker, a demand for each day, and limits for each shift")
    except KeyError as missing:
        raise treille.ArgumentError(f"{path} has no item {missing}") from None
    except (TypeError, ValueError) as error:
        raise treille.ArgumentError(f"{path} is not a rotating roster: {error}") from None
    return Plant(weeks, names, demand, rules)


def plain(plant: Plant) -> PlainModel:
    def rules(weeks: list[list[Any]]) -> list[treille.Call]:
        """Once along the days, and once across the join, as far as any rule can see."""
        days = [day for week in weeks for day in week]
        reach = max(plant.rules["most"], *plant.rules["longest"]) + 2
        join = [days[k % len(days)] for k in range(-reach, reach)]
        return [rotation(days, **plant.rules), rotation(join, **plant.rules)]

    def cover(weeks: list[list[Any]]) -> list[treille.Call]:
        return [
            among(workers, [week[day] for week in weeks], {value})
            for day, needs in enumerate(plant.demand)
            for value, workers in enumerate(needs)
        ]

    return PlainModel(plant.weeks, len(plant.demand), len(plant.names), rules, cover)


def by_flow(plant: Plant, seconds: float) -> Roster | None:
    model = new_cp_model()
    week = rotation([range(len(plant.names))] * len(plant.demand), **plant.rules)
    flow = cpsat.add_flow(model, week, plant.weeks, cyclic=True)
    for day, needs in enumerate(plant.demand):
        for value, workers in enumerate(needs):
            model.add(flow.count("x", day, value) == workers)
    solver = run_cpsat(model, seconds)
    return solver and [week["x"] for week in flow.sequences(solver)]


SOLVERS = {
    "treille": lambda plant, seconds: by_search(plain(plant), seconds),
    "cpsat": lambda plant, seconds: by_cpsat(plain(plant), seconds),
    "flow": by_flow,
}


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
    sys.exit(run(__doc__ or "", HERE / "data" / "plant.dzn", read, SOLVERS, is_valid, table))
