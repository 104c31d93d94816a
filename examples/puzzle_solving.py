"""What the puzzle examples share: two solvers for the same calls, and the command line."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import treille
from solving import new_cp_model, report, run_cpsat
from treille.bridges import cpsat

Grid = list[list[int]]


class Puzzle(NamedTuple):
    """A grid of domains, and the calls on a grid of any solver's variables."""

    domains: list[list[range]]
    calls: Callable[[list[list[Any]]], Iterable[treille.Call]]


def build(puzzle: Puzzle) -> tuple[treille.Model, list[list[treille.Variable]]]:
    model = treille.Model()
    grid = [model.vars(row) for row in puzzle.domains]
    for call in puzzle.calls(grid):
        model.add(call)
    return model, grid


def by_search(puzzle: Puzzle, seconds: float, **options: Any) -> Grid | None:
    model, grid = build(puzzle)
    found = model.solve(time_limit=seconds, progress=report, **options)
    return None if found is None else found[grid]


def by_cpsat(puzzle: Puzzle, seconds: float) -> Grid | None:
    model = new_cp_model()
    grid = [[model.new_int_var(d[0], d[-1], "") for d in row] for row in puzzle.domains]
    for call in puzzle.calls(grid):
        cpsat.add(model, call)
    solver = run_cpsat(model, seconds)
    return solver and [[solver.value(cell) for cell in row] for row in grid]


def command_line(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    return parser


def show(answer: Callable[[], str | None]) -> int:
    """Print an answer. The exit status is 0 with one, 1 where there is none, and 2 otherwise."""
    try:
        text = answer()
    except treille.TimeLimitError:
        report("No answer in time. Give a longer --time-limit, or see --help for another way.")
        return 2
    except treille.Error as error:
        report(error)
        return 2
    print("There is no solution." if text is None else f"{text}\nChecked against the rules.")
    return int(text is None)
