"""Roster a ward of the second international nurse rostering competition, all weeks at once.

    python examples/ward_rostering.py [FOLDER INSTANCE] [--time-limit SECONDS] [--workers N]

One nurse's rules are in ward_rostering.aut, and the ward's needs are demands. Ctrl-C ends the
search and shows the best roster so far.
"""

from __future__ import annotations

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import Any

import treille
from treille import Demand
from ward_files import WEEKDAYS, Nurse, Ward, read

HERE = Path(__file__).parent
nurse_rules = treille.load(HERE / "ward_rostering.aut", "nurse")

MISSES = {"shift_misses": 15, "run_misses": 30, "day_misses": 20, "weekend_misses": 30}
REQUEST = 10  # the price of one that is not granted
SHORT = 30  # of each nurse under a preferred number

Duty = tuple[int, str]  # a shift, and the skill in which it is worked


def duties_of(ward: Ward) -> list[Duty]:
    """The values of a row. The first is the day off."""
    return [(0, ""), *((s, skill) for s in range(1, len(ward.shifts)) for skill in ward.skills)]


def call_for(ward: Ward, nurse: Nurse) -> treille.Call:
    duties, contract, history = duties_of(ward), nurse.contract, nurse.history
    own = [k for k, (shift, skill) in enumerate(duties) if not shift or skill in nurse.skills]
    return nurse_rules(
        x=[own] * ward.days,
        shift_of=[shift for shift, _ in duties],
        is_work=[int(shift != 0) for shift, _ in duties],
        barred=ward.barred,
        shift_limits=ward.shift_runs,
        run_limits=[contract.rest_run, contract.work_run],
        least_days=contract.days[0],
        most_days=contract.days[1],
        most_weekends=contract.most_weekends,
        whole_weekends=contract.whole_weekends,
        days_so_far=history.days,
        weekends_so_far=history.weekends,
        last_shift=history.last_shift,
        shift_run=history.shift_run,
        at_work=int(history.last_shift != 0),
        run=history.work_run if history.last_shift else history.rest_run,
    )


def costs_for(ward: Ward, nurse: Nurse) -> dict[str, Any]:
    shifts = [shift for shift, _ in duties_of(ward)]
    wishes = [[REQUEST * ((day, s) in nurse.requests) for s in shifts] for day in range(ward.days)]
    return {"x": wishes, **MISSES}


def demands_of(ward: Ward) -> list[Demand]:
    demands = []
    for (day, shift, skill), (minimum, preferred) in sorted(ward.needs.items()):
        duty = duties_of(ward).index((shift, skill))
        name = f"{skill} on {ward.shifts[shift]}, {WEEKDAYS[day % 7]} of week {day // 7 + 1}"
        if minimum:
            demands.append(Demand(minimum, duty, at=day, name=name))
        if preferred > minimum:
            demands.append(Demand(preferred, duty, at=day, under=SHORT, name=name))
    return demands


def solve(ward: Ward, seconds: float, **options: Any) -> treille.Plan | treille.Conflict | None:
    """The cheapest plan, or the reason why there is none."""
    calls = {name: call_for(ward, nurse) for name, nurse in ward.nurses.items()}
    costs = {name: costs_for(ward, nurse) for name, nurse in ward.nurses.items()}
    demands = demands_of(ward)
    plan = treille.cover(calls, demands, costs=costs, time_limit=seconds, **options)
    return plan or treille.explain_cover(calls, demands, time_limit=seconds)


def roster_of(ward: Ward, rows: list[list[int]]) -> dict[str, list[tuple[str, str] | None]]:
    """For each nurse and day, the names of the shift and the skill, or None."""
    named = [(ward.shifts[shift], skill) if shift else None for shift, skill in duties_of(ward)]
    return {name: [named[k] for k in row] for name, row in zip(ward.nurses, rows, strict=True)}


def table(ward: Ward, plan: treille.Plan) -> str:
    """A cell has the first letters of the shift and of the skill."""
    width, lines = max(map(len, ward.nurses), default=0), []
    for name, days in roster_of(ward, plan.rows).items():
        cells = [duty[0][0] + duty[1][0].lower() if duty else ". " for duty in days]
        weeks = [" ".join(cells[monday : monday + 7]) for monday in range(0, ward.days, 7)]
        lines.append(" | ".join([name.ljust(width), *weeks]))
    return "\n".join(lines)


def main() -> int:
    """The exit status is 0 with a roster, 1 where there is none, and 2 after an error."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path, default=HERE / "data")
    parser.add_argument("instance", nargs="?", default="hospice_0_0-1")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--workers", type=int, default=1, metavar="N")
    options = parser.parse_args()
    try:
        ward = read(options.folder, options.instance)
        show = partial(print, file=sys.stderr)
        found = solve(ward, options.time_limit, progress=show, workers=options.workers)
    except (treille.Error, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    if not isinstance(found, treille.Plan):
        print(found)
        return 1
    print(table(ward, found), *found.gaps, sep="\n")
    verdict = "which is optimal" if found.optimal else f"and none is below {found.bound}"
    print(f"The penalty is {found.cost}, {verdict}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
