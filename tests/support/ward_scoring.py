"""The penalty of a roster of INRC-II, from the competition's files, without treille or the example.

A roster has for each nurse's name a list of days, each None or the names of a shift and a skill.
The kinds of penalty are those of the competition's validator.
"""

import re
from collections import Counter
from itertools import groupby, pairwise

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


class Illegal(AssertionError):
    """The roster breaks a hard rule."""


def section(path, heading):
    """The lines under a heading, up to an empty one, each as its words and numbers."""
    text = "\n".join(map(str.strip, path.read_text().splitlines()))
    block = re.search(rf"^{heading}\b.*\n?((?:.+\n?)*)", text, re.MULTILINE)[1]
    lines = [re.findall(r"[^\s(),]+", line) for line in block.splitlines()]
    return [[int(word) if word.isdigit() else word for word in line] for line in lines]


def by_name(path, heading):
    return {name: rest for name, *rest in section(path, heading)}


def run_misses(flags, before, least, most):
    """Days by which runs of True are too short or too long, where `before` days lead up to them."""
    missed, start = 0, -before
    for flag, days in groupby([True] * before + flags):
        end = start + len(list(days))
        if flag:
            missed += max(0, end - max(0, start + most))
            missed += max(0, least - (end - start)) if end < len(flags) else 0
        start = end
    return missed


def nurse_penalties(shifts, contract, history, shift_limits):
    fewest, most, *runs, most_weekends, whole = contract
    days_before, weekends_before, last, shift_run, work_run, rest_run = history
    works = [shift is not None for shift in shifts]
    worked, weekends = days_before + sum(works), list(zip(works[5::7], works[6::7], strict=True))
    same_shift = sum(
        run_misses([shift == name for shift in shifts], shift_run * (last == name), *limits)
        for name, limits in shift_limits.items()
    )
    return {
        "days": 20 * max(0, fewest - worked, worked - most),
        "runs": 15 * same_shift + 30 * run_misses(works, work_run, *runs[:2]),
        "rest": 30 * run_misses([not day for day in works], rest_run, *runs[2:]),
        "weekends": 30 * max(0, weekends_before + sum(map(any, weekends)) - most_weekends),
        "halves": 30 * whole * sum(saturday != sunday for saturday, sunday in weekends),
    }


def penalties(folder, instance, roster):
    scenario, number, weeks = instance.split("_")
    folder, weeks = folder / scenario, weeks.split("-")
    rules = folder / f"Sc-{scenario}.txt"
    contracts, nurses = by_name(rules, "CONTRACTS"), by_name(rules, "NURSES")
    barred = by_name(rules, "FORBIDDEN_SHIFT_TYPES_SUCCESSIONS") | {"None": []}
    histories = by_name(folder / f"H0-{scenario}-{number}.txt", "NURSE_HISTORY")
    found = Counter()
    for name, (contract, _, *skills) in nurses.items():
        days, history = roster[name], histories[name]
        shifts = [day and day[0] for day in days]
        if len(days) != 7 * len(weeks) or any(day[1] not in skills for day in days if day):
            raise Illegal(f"{name} lacks a skill or a day")
        if any(
            before and after in barred[before] for before, after in pairwise([history[2], *shifts])
        ):
            raise Illegal(f"{name} has a barred pair of shifts")
        found.update(
            nurse_penalties(shifts, contracts[contract], history, by_name(rules, "SHIFT_TYPES"))
        )
    for k, week in enumerate(weeks):
        own = {name: days[7 * k : 7 * k + 7] for name, days in roster.items()}
        found.update(week_penalties(folder / f"WD-{scenario}-{week}.txt", own))
    return dict(found)


def week_penalties(path, roster):
    short = 0
    for shift, skill, *numbers in section(path, "REQUIREMENTS"):
        for day in range(7):
            present = sum(days[day] == (shift, skill) for days in roster.values())
            if present < numbers[2 * day]:
                raise Illegal(f"{path.name}: too few of {skill} on {shift}, {WEEKDAYS[day]}")
            short += max(0, numbers[2 * day + 1] - present)
    refused = {
        (name, day)
        for name, shift, day in section(path, "SHIFT_OFF_REQUESTS")
        if (duty := roster[name][WEEKDAYS.index(day)]) and shift in ("Any", duty[0])
    }
    return {"cover": 30 * short, "requests": 10 * len(refused)}


def score(folder, instance, roster):
    return sum(penalties(folder, instance, roster).values())
