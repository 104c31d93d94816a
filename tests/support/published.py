"""Published figures, which are in facts/, and published instances, which are not in the repository.

The tests and the benchmarks both find the instances here. docs/contributing.md says where each set
is published.
"""

import json
import os
from pathlib import Path

HERE = Path(__file__).resolve().parent
DATA = Path(os.environ.get("TREILLE_DATA") or HERE.parents[2] / "shared" / "data").resolve()
MISSING = "The published instances are missing: set TREILLE_DATA to their folder."

# The hard rules for one employee of the shift scheduling instances.
CONTRACT = HERE / "contract.aut"


def facts(name):
    lines = (HERE / "facts" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    return [json.loads(line) for line in lines]


def instance_file(name):
    """A file or a folder of the instances. The test that asks is skipped where it is absent."""
    import pytest

    if not (DATA / name).exists():
        pytest.skip(f"{name} is not in the folder of published instances, which TREILLE_DATA names")
    return DATA / name


def employees(number):
    """For each employee of an instance, the published row as arguments of `employee`."""
    sections, lines = {}, []
    for line in instance_file(f"shifts/Instance{number}.txt").read_text().splitlines():
        if line.startswith("SECTION_"):
            sections[line.removeprefix("SECTION_")] = lines = []
        elif line and not line.startswith("#"):
            lines.append(line.split(","))
    shifts, staff = sections["SHIFTS"], sections["STAFF"]
    code = {"-": 0} | {shift[0]: k for k, shift in enumerate(shifts, 1)}
    days_off = {name: set(map(int, days)) for name, *days in sections["DAYS_OFF"]}
    rosters = instance_file("shifts/solutions.txt").read_text()
    rows = rosters.split(f"Instance{number} ")[1].splitlines()[1:]
    limits = ["max_minutes", "min_minutes", "max_run", "min_run", "min_rest", "max_weekends"]
    for (name, quotas, *numbers), row in zip(staff, rows, strict=False):
        x = [code[day] for day in row.split()]
        most = dict(pair.split("=") for pair in quotas.split("|"))
        yield dict(zip(limits, map(int, numbers), strict=True)) | {
            "x": x,
            "minutes": [0, *(int(shift[1]) for shift in shifts)],
            "forbidden": [[], *([code[s] for s in shift[2].split("|") if s] for shift in shifts)],
            "most": [len(x), *(int(most[shift[0]]) for shift in shifts)],
            "days_off": days_off.get(name, set()),
        }
