"""Find the cheapest roster for a file of Curtois and Qu's shift scheduling benchmark.

    python examples/shift_scheduling.py [FILE] [--time-limit SECONDS] [--picture roster.svg]

One employee's contract is in shift_scheduling.aut. Requests become costs, and treille.cover
does the rest. Ctrl-C ends the search and shows the best roster so far.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from html import escape
from itertools import groupby, pairwise
from pathlib import Path

import treille
from shift_files import Employee, Instance, read

HERE = Path(__file__).parent
Roster = list[list[int]]

contract = treille.load(HERE / "shift_scheduling.aut", "contract")


def call_for(instance: Instance, employee: Employee) -> treille.Call:
    shifts = range(len(instance.shifts))
    x = [0 if day in employee.days_off else shifts for day in range(instance.days)]
    return contract(x, instance.barred, instance.minutes, employee.quotas, **employee.limits)


def solve(
    instance: Instance,
    seconds: float,
    progress: Callable[[treille.Plan], object] | None = None,
    seed: int = 0,
) -> treille.Plan | None:
    return treille.cover(
        [call_for(instance, employee) for employee in instance.staff],
        instance.wanted,
        under=instance.under,
        over=instance.over,
        costs=[costs_for(instance, employee) for employee in instance.staff],
        time_limit=seconds,
        seed=seed,
        progress=progress,
    )


def costs_for(instance: Instance, employee: Employee) -> list[list[int]]:
    """A request for a shift makes every other value of that day cost its weight."""
    costs = [[0] * len(instance.shifts) for _ in range(instance.days)]
    for day, shift, weight in employee.on_requests:
        costs[day] = [cost + weight * (other != shift) for other, cost in enumerate(costs[day])]
    for day, shift, weight in employee.off_requests:
        costs[day][shift] += weight
    return costs


def is_legal(instance: Instance, employee: Employee, row: list[int]) -> bool:
    """The contract again, without treille."""
    limits = employee.limits
    spells = [(works, len(list(days))) for works, days in groupby(row, bool)]
    minutes = sum(instance.minutes[shift] for shift in row)
    weekends = sum(any(row[day : day + 2]) for day in range(5, len(row), 7))
    return (
        len(row) == instance.days
        and not any(row[day] for day in employee.days_off)
        and not any(after in instance.barred[before] for before, after in pairwise(row))
        and all(row.count(shift) <= most for shift, most in enumerate(employee.quotas))
        and limits["least_minutes"] <= minutes <= limits["most_minutes"]
        and all(length <= limits["longest"] for works, length in spells if works)
        and all(length >= limits["shortest" if works else "rest"] for works, length in spells[1:-1])
        and weekends <= limits["weekends"]
    )


def excess(instance: Instance, roster: Roster, day: int, shift: int) -> int:
    return sum(row[day] == shift for row in roster) - instance.wanted[day][shift]


def penalty(instance: Instance, roster: Roster) -> int:
    """The objective again, without treille. An illegal roster has none."""
    total = 0
    for employee, row in zip(instance.staff, roster, strict=True):
        if not is_legal(instance, employee, row):
            raise AssertionError(f"the row of {employee.name} breaks the contract: {row}")
        total += sum(weight for day, shift, weight in employee.on_requests if row[day] != shift)
        total += sum(weight for day, shift, weight in employee.off_requests if row[day] == shift)
    for day in range(instance.days):
        for shift in range(len(instance.shifts)):
            more = excess(instance, roster, day, shift)
            total += max(-more * instance.under[day][shift], more * instance.over[day][shift])
    return total


def lines(instance: Instance, roster: Roster) -> list[tuple[str, list[str]]]:
    """A label and its cells for each employee, and then for each shift's lack or excess."""
    found = [
        (employee.name, [instance.shifts[shift] for shift in row])
        for employee, row in zip(instance.staff, roster, strict=True)
    ]
    for shift, name in enumerate(instance.shifts[1:], 1):
        gaps = [excess(instance, roster, day, shift) for day in range(instance.days)]
        found.append((f"cover {name}", [f"{gap:+}" if gap else "" for gap in gaps]))
    return found


def table(instance: Instance, roster: Roster) -> str:
    found = lines(instance, roster)
    left = max(len(label) for label, _ in found)
    width = max(len(cell) for _, cells in found for cell in cells)
    return "\n".join(
        label.ljust(left)
        + "".join(" " * (1 + (day % 7 == 0)) + c.rjust(width) for day, c in enumerate(cells))
        for label, cells in found
    )


def picture(instance: Instance, roster: Roster) -> str:
    """An SVG with a colour for each shift, grey weekends, and any lack of cover in red."""
    found, size = lines(instance, roster), 24
    left = 16 + 8 * max(len(label) for label, _ in found)
    parts = []

    def cell(day: int, line: float, text: str, fill: str) -> None:
        x, y = left + size * day, size * line
        parts.append(f'<rect x="{x}" y="{y}" width="{size - 2}" height="{size - 2}" rx="3"')
        parts.append(f' fill="{fill}"/><text x="{x + 11}" y="{y + 15}">{escape(text)}</text>\n')

    for day in range(instance.days):
        cell(day, 0, "MTWTFSS"[day % 7], "none")
    for k, (label, cells) in enumerate(found):
        line = k + 1 + 0.5 * (k >= len(roster))
        parts.append(
            f'<text x="6" y="{size * line + 15}" text-anchor="start">{escape(label)}</text>'
        )
        for day, text in enumerate(cells):
            blank = "#dcdcdc" if day % 7 >= 5 else "#f4f4f4"
            if k >= len(roster):
                cell(day, line, text, {"-": "#f08080", "+": "#ffe9a8", "": blank}[text[:1]])
            elif shift := roster[k][day]:
                cell(day, line, text, f"hsl({(70 + 137 * shift) % 360}, 60%, 78%)")
            else:
                cell(day, line, "", blank)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{left + size * instance.days + 4}" '
        f'height="{size * (len(found) + 2)}" font-family="sans-serif" font-size="12" '
        f'text-anchor="middle">\n<rect width="100%" height="100%" fill="white"/>\n'
        f"{''.join(parts)}</svg>\n"
    )


def main() -> int:
    """The exit status is 0 with a roster, and 2 without."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", nargs="?", type=Path, default=HERE / "data" / "clinic.txt")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--picture", type=Path, default=Path("build/roster.svg"), metavar="SVG")
    options = parser.parse_args()
    try:
        instance = read(options.file)
        options.picture.parent.mkdir(parents=True, exist_ok=True)
        plan = solve(instance, options.time_limit, lambda plan: print(plan, file=sys.stderr))
        assert plan is not None  # no demand is hard
        if penalty(instance, plan.rows) != plan.cost:
            raise AssertionError(f"the roster does not cost {plan.cost}")
        print(table(instance, plan.rows))
        verdict = "which is optimal" if plan.optimal else f"and none is below {plan.bound}"
        print(f"The penalty is {plan.cost}, {verdict}. Checked against the rules.")
        options.picture.write_text(picture(instance, plan.rows), encoding="utf-8")
    except (treille.Error, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    print(f"The picture is in {options.picture}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
