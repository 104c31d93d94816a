"""The same problems by our own search, by the CP-SAT bridge and by SAT.

python benchmarks/routes.py                    all three sets, for 60 s each
python benchmarks/routes.py cars musliu-07 --routes sat search --seconds 10
"""

from __future__ import annotations

import argparse
import io
import sys
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import redirect_stderr
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import treille
from measuring import DATA, Table, duration
from treille.bridges import sat

sys.path.append(str(Path(__file__).resolve().parents[1] / "examples"))

import car_sequencing  # noqa: E402
import nonogram  # noqa: E402
import puzzle_solving  # noqa: E402
import roster_solving  # noqa: E402
import rotating_workforce  # noqa: E402

SECONDS = 60
ROUTES = ("search", "cpsat", "sat")
HARD_CARS = "4-72 16-81 26-82 41-66 6-76 10-93 19-71 21-90 36-92"


class Family(NamedTuple):
    """`example` reads and checks. Each route takes what it read, and the seconds."""

    title: str
    example: ModuleType
    paths: Sequence[Path]
    routes: Mapping[str, Callable[[Any, float], Any]]


def by_sat(built: tuple[treille.Model, Any], seconds: float) -> Any:
    model, variables = built
    found = sat.solve(model, seconds)
    return None if found is None else found[variables]


def staffed(solver: Callable[..., Any], plant: Any, seconds: float) -> Any:
    return solver(rotating_workforce.plain(plant), seconds)


FAMILIES = {
    "cars": Family(
        "Car sequencing",
        car_sequencing,
        [DATA / "cars" / f"{name}.txt" for name in HARD_CARS.split()],
        {
            "search": car_sequencing.by_search,
            "cpsat": car_sequencing.by_cpsat,
            "sat": car_sequencing.by_sat,
            "sat-plain": lambda line, seconds: by_sat(car_sequencing.build(line), seconds),
        },
    ),
    "nonogram": Family(
        "Nonograms",
        nonogram,
        sorted(DATA.glob("nonogram/*.dzn")) + sorted(DATA.glob("nonogram/*.non")),
        {
            "search": lambda clues, seconds: puzzle_solving.by_search(
                nonogram.puzzle(clues), seconds, **nonogram.SEARCH
            ),
            "cpsat": lambda clues, seconds: puzzle_solving.by_cpsat(
                nonogram.puzzle(clues), seconds
            ),
            "sat": lambda clues, seconds: by_sat(
                puzzle_solving.build(nonogram.puzzle(clues)), seconds
            ),
        },
    ),
    "rotating": Family(
        "Rotating rosters",
        rotating_workforce,
        sorted(DATA.glob("rotating/*.dzn")),
        {
            "search": partial(staffed, roster_solving.by_search),
            "cpsat": partial(staffed, roster_solving.by_cpsat),
            "flow": partial(staffed, roster_solving.by_flow),
            "sat": partial(
                staffed, lambda one, seconds: by_sat(roster_solving.build(one), seconds)
            ),
        },
    ),
}


def has_solution(path: Path) -> bool:
    """Every nonogram has one. Of the others, those that have a line in solutions.txt."""
    if path.parent.name == "nonogram":
        return True
    lines = (path.parent / "solutions.txt").read_text(encoding="utf-8").splitlines()
    return any(line.split()[:1] in ([path.name], [path.stem]) for line in lines)


def attempt(family: Family, route: str, path: Path, seconds: float) -> str:
    problem, start = family.example.read(path), time.process_time()
    try:
        with redirect_stderr(io.StringIO()):  # the progress lines
            found = family.routes[route](problem, seconds)
    except treille.TimeLimitError:
        return "open"
    taken = duration(time.process_time() - start)
    if has_solution(path) if found is None else not family.example.is_valid(problem, found):
        raise AssertionError(f"{route} is wrong on {path.name}: {found}")
    return taken + "*" * (found is None)


def settle(family: Family, paths: Sequence[Path], routes: Sequence[str], seconds: float) -> Table:
    """Each row is also printed to standard error as soon as it is done."""
    note = (
        f"One thread and {seconds:g} s each. Times are CPU times, with the building of the model. "
        "A star marks a proof that there is no solution, which contradicts no known one. Every "
        "solution was checked without treille."
    )
    table = Table(family.title, ["Instance", *routes], note=note)
    for path in paths:
        table.rows.append([path.stem, *(attempt(family, one, path, seconds) for one in routes)])
        print("|", " | ".join(table.rows[-1]), "|", file=sys.stderr, flush=True)
    _, *columns = zip(*table.rows, strict=True)
    settled = [f"{len(paths) - column.count('open')} of {len(paths)}" for column in columns]
    table.rows.append(["Settled", *settled])
    return table


def survey(
    names: Collection[str] = FAMILIES, routes: Sequence[str] = ROUTES, seconds: float = SECONDS
) -> Iterator[Table]:
    for name, family in FAMILIES.items():
        paths = [path for path in family.paths if name in names or path.stem in names]
        if not (DATA / name).is_dir():
            yield Table(family.title, [], note=f"Skipped: the instances are not in {DATA / name}.")
        elif paths:
            yield settle(family, paths, [one for one in routes if one in family.routes], seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="SET_OR_INSTANCE", default=list(FAMILIES))
    parser.add_argument(
        "--routes", nargs="+", choices=[*ROUTES, "sat-plain", "flow"], default=ROUTES
    )
    parser.add_argument("--seconds", type=float, default=SECONDS)
    options = parser.parse_args()
    known = {*FAMILIES, *(path.stem for family in FAMILIES.values() for path in family.paths)}
    if unknown := set(options.names) - known:
        parser.error(f"there is no set or instance named {', '.join(sorted(unknown))}")
    for table in survey(options.names, options.routes, options.seconds):
        print(table, end="\n\n", flush=True)
