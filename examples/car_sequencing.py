"""Order cars on an assembly line so that no station is overrun (CSPLib problem 1).

    python examples/car_sequencing.py [FILE.txt] [--cpsat | --sat] [--time-limit SECONDS]

The rules of a station are in car_sequencing.aut. The exit status is 0 with a sequence, 1 where
there is none, and 2 without an answer.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable
from itertools import combinations
from operator import contains
from pathlib import Path
from typing import Any, NamedTuple

import treille
from puzzle_solving import command_line, show
from solving import new_cp_model, report, run_cpsat
from treille.bridges import cpsat, sat

HERE = Path(__file__).parent

capacity = treille.load(HERE / "car_sequencing.aut", "capacity")
station = treille.load(HERE / "car_sequencing.aut", "station")
among = treille.catalog["among"]


class Option(NamedTuple):
    """At most `most` cars in any `width` have it, and `total` cars in all."""

    most: int
    width: int
    total: int


class CarClass(NamedTuple):
    number: int
    demand: int
    needs: list[int]  # 0 or 1 for each option


class Line(NamedTuple):
    """The classes that load the stations most come first. A car is an index into them."""

    cars: int
    options: list[Option]
    classes: list[CarClass]


def read(path: Path) -> Line:
    """Cars, options and classes; each option's p; each q; then a line for each class."""
    texts = (text.partition("#")[0].split() for text in treille.read_text(path).split("\n"))
    lines = ((number, words) for number, words in enumerate(texts, 1) if words)

    def take(what: str, ranges: list[range]) -> list[int]:
        number, words = next(lines, (None, []))
        row = [int(word) if word.isdecimal() and len(word) < 10 else -1 for word in words]
        if len(row) != len(ranges) or not all(map(contains, ranges, row)):
            place = f"{path}, line {number}" if number else f"{path}, at the end"
            raise treille.ArgumentError(f"{place}: expected {what}")
        return row

    size, positive = range(10**5), range(1, 10**5)
    cars, options, count = take("the numbers of cars, options and classes", [positive] * 3)
    mosts = take(f"a p for each of {options} options", [size] * options)
    widths = take(f"a q, from 1, for each of {options} options", [positive] * options)
    classes = []
    for _ in range(count):
        what = f"a class: its number, its cars, and 0 or 1 for each of {options} options"
        number, demand, *needs = take(what, [size, size, *[range(2)] * options])
        classes.append(CarClass(number, demand, needs))
    take(f"nothing after {count} classes", [])
    if (found := sum(c.demand for c in classes)) != cars:
        raise treille.ArgumentError(f"{path}: the classes add up to {found} cars, not {cars}")

    totals = [sum(c.demand * c.needs[k] for c in classes) for k in range(options)]
    stations = list(map(Option, mosts, widths, totals))
    loads = [total * width / max(most, 1) for most, width, total in stations]
    classes.sort(key=lambda c: -sum(load for load, has in zip(loads, c.needs, strict=True) if has))
    return Line(cars, stations, classes)


def whole_station(has: list[Any], option: Option) -> list[treille.Call]:
    return [station(has, *option)]


def build(
    line: Line, rules: Callable[[list[Any], Option], list[treille.Call]] = whole_station
) -> tuple[treille.Model, list[treille.Variable]]:
    model = treille.Model()
    x = model.vars([range(len(line.classes))] * line.cars)
    for index, car_class in enumerate(line.classes):
        model.add(among(car_class.demand, x, {index}))
    for k, option in enumerate(line.options):
        has = model.vars([range(2)] * line.cars)
        for car, flag in zip(x, has, strict=True):
            model.add(treille.element(car, [c.needs[k] for c in line.classes], flag))
        for call in rules(has, option):
            model.add(call)
    return model, x


def middle_first(cars: int) -> list[int]:
    """A position in the middle is in the most windows, so the hardest cars go there."""
    return sorted(range(cars), key=lambda position: abs(2 * position - cars))


def by_search(line: Line, seconds: float) -> list[int] | None:
    model, x = build(line)
    order = [x[position] for position in middle_first(line.cars)]
    found = model.solve(variables=order, time_limit=seconds, progress=report)
    return None if found is None else found[x]


def with_pairs(line: Line) -> tuple[treille.Model, list[treille.Variable]]:
    """The model, and how many cars need each two options.

    Those counts follow from the demands, but a solver that learns clauses takes long to add up
    classes. With them it can reason on two stations alone.
    """
    model, x = build(line)
    for a, b in combinations(range(len(line.options)), 2):
        both = {k for k, c in enumerate(line.classes) if c.needs[a] and c.needs[b]}
        if len(both) > 1:
            model.add(among(sum(line.classes[k].demand for k in both), x, both))
    return model, x


def by_sat(line: Line, seconds: float) -> list[int] | None:
    model, x = with_pairs(line)
    found = sat.solve(model, time_limit=seconds)
    return None if found is None else found[x]


def by_cpsat(line: Line, seconds: float) -> list[int] | None:
    """CP-SAT does best with a Boolean for each position and class, and plain sums."""
    model = new_cp_model()
    chosen = [[model.new_bool_var("") for _ in line.classes] for _ in range(line.cars)]
    for row in chosen:
        model.add_exactly_one(row)
    for index, car_class in enumerate(line.classes):
        model.add(sum(row[index] for row in chosen) == car_class.demand)
    for k, (most, width, total) in enumerate(line.options):
        has = [model.new_bool_var("") for _ in chosen]
        for flag, row in zip(has, chosen, strict=True):
            model.add(flag == sum(c.needs[k] * b for c, b in zip(line.classes, row, strict=True)))
        cpsat.add(model, capacity(has, most, width), method="network")
        model.add(sum(has) == total)
    solver = run_cpsat(model, seconds)
    return solver and [[*map(solver.value, row)].index(1) for row in chosen]


def is_valid(line: Line, cars: list[int]) -> bool:
    """The rules again, without treille."""
    demands = Counter({index: c.demand for index, c in enumerate(line.classes)})
    return Counter(cars) == demands and all(
        sum(line.classes[car].needs[k] for car in cars[start : start + width]) <= most
        for k, (most, width, _) in enumerate(line.options)
        for start in range(len(cars) - width + 1)
    )


def table(line: Line, cars: list[int], per_block: int = 25) -> str:
    blocks = []
    for start in range(0, len(cars), per_block):
        block = [line.classes[car] for car in cars[start : start + per_block]]
        rows = {"class": [c.number for c in block]}
        for k, (most, width, _) in enumerate(line.options):
            rows[f"option {k + 1}, {most} in {width}"] = [".#"[c.needs[k]] for c in block]
        lines = (f"{name:18}" + "".join(f"{cell:>3}" for cell in row) for name, row in rows.items())
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def answer(path: Path, with_cpsat: bool, seconds: float, with_sat: bool = False) -> str | None:
    line = read(path)
    cars = (by_sat if with_sat else by_cpsat if with_cpsat else by_search)(line, seconds)
    if cars is None:
        return None
    assert is_valid(line, cars)
    return table(line, cars)


def main(arguments: list[str] | None = None) -> int:
    parser = command_line(__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=HERE / "data" / "cars.txt")
    solvers = parser.add_mutually_exclusive_group()
    solvers.add_argument("--cpsat", action="store_true", help="solve with CP-SAT")
    solvers.add_argument("--sat", action="store_true", help="solve with a SAT solver")
    options = parser.parse_args(arguments)
    return show(lambda: answer(options.file, options.cpsat, options.time_limit, options.sat))


if __name__ == "__main__":
    sys.exit(main())
