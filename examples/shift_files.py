"""The files of Curtois and Qu's shift scheduling benchmark, for shift_scheduling.py.

A line SECTION_NAME starts a section, whose lines have fields between commas. data/clinic.txt
names the fields. Here a shift is a number from 1, and 0 is a day off.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

import treille

LIMITS = ("most_minutes", "least_minutes", "longest", "shortest", "rest", "weekends")
FIELDS = {  # in the order in which the sections are read
    "HORIZON": 1,
    "SHIFTS": 3,
    "STAFF": 2 + len(LIMITS),
    "DAYS_OFF": None,
    "SHIFT_ON_REQUESTS": 4,
    "SHIFT_OFF_REQUESTS": 4,
    "COVER": 5,
}


@dataclass
class Employee:
    name: str
    quotas: list[int]
    limits: dict[str, int]
    days_off: set[int] = field(default_factory=set)
    on_requests: list[tuple[int, int, int]] = field(default_factory=list)  # day, shift, weight
    off_requests: list[tuple[int, int, int]] = field(default_factory=list)


@dataclass
class Instance:
    """`shifts`, `minutes` and `barred` go by shift, and the cover by day and shift."""

    days: int
    shifts: list[str]
    minutes: list[int]
    barred: list[list[int]]
    staff: list[Employee]
    wanted: list[list[int]]
    under: list[list[int]]
    over: list[list[int]]


@dataclass
class Line:
    place: str
    fields: list[str]

    def error(self, message: str) -> treille.ArgumentError:
        return treille.ArgumentError(f"{self.place}: {message}")

    def number(self, text: str, below: int = 10**9) -> int:
        digits = "0" if text == "-0" else text  # as one published file writes it
        if not (digits.isdecimal() and len(digits) < 10 and int(digits) < below):
            raise self.error(f"expected a number from 0 to {below - 1:,}, not {text[:20]!r}")
        return int(digits)

    def index(self, name: str, names: list[str], what: str) -> int:
        if name not in names:
            raise self.error(f"there is no {what} {name[:20]!r}")
        return names.index(name)

    def shift(self, name: str, shifts: list[str]) -> int:
        return 1 + self.index(name, shifts[1:], "shift")


def sections_of(path: Path) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = {name: [] for name in FIELDS}
    name = None
    for number, text in enumerate(map(str.strip, treille.read_text(path).splitlines()), 1):
        line = Line(f"{path}:{number}", [part.strip() for part in text.split(",")])
        if not text or text.startswith("#"):
            continue
        if text.startswith("SECTION_") and text.removeprefix("SECTION_") in FIELDS:
            name = text.removeprefix("SECTION_")
        elif name is None or text.startswith("SECTION_"):
            raise line.error(f"expected one of {', '.join(f'SECTION_{s}' for s in FIELDS)}")
        elif FIELDS[name] not in (None, len(line.fields)):
            raise line.error(f"a line of {name} has {FIELDS[name]} fields, not {len(line.fields)}")
        else:
            sections[name].append(line)
    for name in ("HORIZON", "SHIFTS", "STAFF", "COVER"):
        if not sections[name]:
            raise treille.ArgumentError(f"{path}: SECTION_{name} is missing or empty")
    for name, key in (("HORIZON", 0), ("SHIFTS", 1), ("STAFF", 1), ("COVER", 2)):
        seen: dict[tuple[str, ...], Line] = {}
        for line in sections[name]:
            if (first := seen.setdefault(tuple(line.fields[:key]), line)) is not line:
                raise line.error(f"this was already given at {first.place}")
    return sections


def employee_of(line: Line, shifts: list[str], days: int) -> Employee:
    name, pairs, *limits = line.fields
    quotas = [days] * len(shifts)
    for shift, _, most in (pair.partition("=") for pair in pairs.split("|") if pair):
        quotas[line.shift(shift, shifts)] = line.number(most)
    return Employee(name, quotas, dict(zip(LIMITS, map(line.number, limits), strict=True)))


def read(path: Path) -> Instance:
    horizon, kinds, people, days_off, on, off, cover = sections_of(path).values()
    days = horizon[0].number(horizon[0].fields[0], 10_000)
    shifts = ["-", *(line.fields[0] for line in kinds)]
    minutes = [0, *(line.number(line.fields[1]) for line in kinds)]
    barred = [[line.shift(s, shifts) for s in line.fields[2].split("|") if s] for line in kinds]
    staff = [employee_of(line, shifts, days) for line in people]
    names = [employee.name for employee in staff]
    for line in days_off:
        employee = staff[line.index(line.fields[0], names, "employee")]
        employee.days_off.update(line.number(day, days) for day in line.fields[1:] if day)
    for section in (on, off):
        for line in section:
            name, day, shift, weight = line.fields
            employee = staff[line.index(name, names, "employee")]
            requests = employee.on_requests if section is on else employee.off_requests
            requests.append(
                (line.number(day, days), line.shift(shift, shifts), line.number(weight))
            )
    tables = [[[0] * len(shifts) for _ in range(days)] for _ in range(3)]
    for line in cover:
        day, shift, *numbers = line.fields
        for table, text in zip(tables, numbers, strict=True):
            table[line.number(day, days)][line.shift(shift, shifts)] = line.number(text)
    return Instance(days, shifts, minutes, [[], *barred], staff, *tables)
