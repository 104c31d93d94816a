"""The files of the second international nurse rostering competition, for ward_rostering.py.

An instance such as n030w4_1_6-2-9-1 is the scenario n030w4, its history 1, and its weeks 6, 2, 9
and 1. Here a shift is a number from 1, and 0 is a day off.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import treille

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
Limits = tuple[int, int]  # the least and the most


class Contract(NamedTuple):
    days: Limits
    work_run: Limits
    rest_run: Limits
    most_weekends: int
    whole_weekends: int


class History(NamedTuple):
    days: int
    weekends: int
    last_shift: int
    shift_run: int
    work_run: int
    rest_run: int


@dataclass
class Nurse:
    contract: Contract
    skills: list[str]
    history: History = History(0, 0, 0, 0, 0, 0)
    requests: set[tuple[int, int]] = field(default_factory=set)  # a day, and a shift not to work


@dataclass
class Ward:
    """`shift_runs` and `barred` go by shift. `needs` has the minimum and the preferred number for
    a day, a shift and a skill."""

    days: int
    skills: list[str]
    shifts: list[str]
    shift_runs: list[Limits]
    barred: list[list[int]]
    nurses: dict[str, Nurse]
    needs: dict[tuple[int, int, str], Limits] = field(default_factory=dict)


class Words:
    """The words of a file, in turn. Brackets, commas and = only separate them."""

    def __init__(self, path: Path) -> None:
        lines = enumerate(treille.read_text(path).splitlines(), 1)
        self._left = [(n, word) for n, line in lines for word in re.findall(r"[^\s(),=]+", line)]
        self._left.reverse()
        self._path, self._line = path, 1

    def error(self, message: str) -> treille.ArgumentError:
        return treille.ArgumentError(f"{self._path}:{self._line}: {message}")

    def word(self) -> str:
        if not self._left:
            raise self.error("the file ends too soon")
        self._line, word = self._left.pop()
        return word

    def among(self, known: list[str]) -> str:
        if (word := self.word()) not in known:
            raise self.error(f"expected {' or '.join(known[:9])}, not {word[:20]!r}")
        return word

    def new(self, known: object) -> str:
        if (word := self.word()) in known:  # pyright: ignore
            raise self.error(f"{word[:20]!r} is given twice")
        return word

    def number(self) -> int:
        if not re.fullmatch(r"[0-9]{1,6}", word := self.word()):
            raise self.error(f"expected a number, not {word[:20]!r}")
        return int(word)

    def limits(self, lowest_most: int = 0) -> Limits:
        least, most = self.number(), self.number()
        if most < max(least, lowest_most):
            raise self.error(f"{most} is too small, in ({least},{most})")
        return least, most

    def count(self, heading: str) -> range:
        self.among([heading])
        return range(self.number())

    def end(self) -> None:
        if self._left:
            raise self.error(f"expected the end of the file, not {self.word()[:20]!r}")


def read_scenario(words: Words, scenario: str) -> Ward:
    words.among(["SCENARIO"])
    words.among([scenario])
    ward = Ward(7 * len(words.count("WEEKS")), [], ["None"], [(0, 10**6)], [[]], {})
    for _ in words.count("SKILLS"):
        ward.skills.append(words.new(ward.skills))
    for _ in words.count("SHIFT_TYPES"):
        ward.shifts.append(words.new([*ward.shifts, "Any"]))
        ward.shift_runs.append(words.limits(1))
    words.among(["FORBIDDEN_SHIFT_TYPES_SUCCESSIONS"])
    for shift in ward.shifts[1:]:
        words.among([shift])
        after = [words.among(ward.shifts[1:]) for _ in range(words.number())]
        ward.barred.append(list(map(ward.shifts.index, after)))
    contracts: dict[str, Contract] = {}
    for _ in words.count("CONTRACTS"):
        name, limits = words.new(contracts), (words.limits(), words.limits(1), words.limits(1))
        contracts[name] = Contract(*limits, words.number(), int(words.among(["0", "1"])))
    for _ in words.count("NURSES"):
        name, contract = words.new(ward.nurses), contracts[words.among(list(contracts))]
        skills = [words.among(ward.skills) for _ in range(words.number())]
        ward.nurses[name] = Nurse(contract, skills)
    words.end()
    return ward


def read_history(words: Words, scenario: str, ward: Ward) -> None:
    words.count("HISTORY")
    words.among([scenario])
    words.among(["NURSE_HISTORY"])
    left = list(ward.nurses)
    while left:
        left.remove(name := words.among(left))
        so_far = words.number(), words.number(), ward.shifts.index(words.among(ward.shifts))
        ward.nurses[name].history = History(*so_far, *(words.number() for _ in range(3)))
    words.end()


def read_week(words: Words, scenario: str, ward: Ward, monday: int) -> None:
    for word in ("WEEK_DATA", scenario, "REQUIREMENTS"):
        words.among([word])
    for _ in range(len(ward.shifts[1:]) * len(ward.skills)):
        shift, skill = ward.shifts.index(words.among(ward.shifts[1:])), words.among(ward.skills)
        if (monday, shift, skill) in ward.needs:
            raise words.error(f"{ward.shifts[shift]} {skill} is given twice")
        ward.needs |= {(monday + day, shift, skill): words.limits() for day in range(7)}
    for _ in words.count("SHIFT_OFF_REQUESTS"):
        nurse = ward.nurses[words.among(list(ward.nurses))]
        unwanted = words.among(["Any", *ward.shifts[1:]])
        day = monday + WEEKDAYS.index(words.among(WEEKDAYS))
        shifts = enumerate(ward.shifts[1:], 1)
        nurse.requests |= {(day, shift) for shift, name in shifts if unwanted in ("Any", name)}
    words.end()


def read(folder: Path, instance: str) -> Ward:
    """`folder` has a folder for each scenario."""
    if not (parts := re.fullmatch(r"(\w+)_(\d+)_(\d+(?:-\d+)*)", instance)):
        raise treille.ArgumentError(f"expected an instance like n030w4_1_6-2-9-1, not {instance!r}")
    scenario, history, weeks = parts[1], parts[2], parts[3].split("-")
    folder /= scenario
    ward = read_scenario(Words(folder / f"Sc-{scenario}.txt"), scenario)
    if 7 * len(weeks) != ward.days:
        raise treille.ArgumentError(f"{scenario} has {ward.days // 7} weeks, not {len(weeks)}")
    read_history(Words(folder / f"H0-{scenario}-{history}.txt"), scenario, ward)
    for k, week in enumerate(weeks):
        read_week(Words(folder / f"WD-{scenario}-{week}.txt"), scenario, ward, 7 * k)
    return ward
