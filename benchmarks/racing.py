"""One model searched by treille and by Gecode, through drivers/search.cpp."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import gecode
import treille
from measuring import Table, duration, geometric_mean, speedup

sys.path.append(str(Path(__file__).resolve().parents[1] / "examples"))

from puzzle_solving import Puzzle, build  # noqa: E402

REPEAT_SECONDS = 0.3
COPY_DISTANCES = (1, 8)  # Gecode copies every node, or recomputes as it does by default


class Automaton(NamedTuple):
    """The start is state 0. `arcs` has from, value, to, from, value, to, ..."""

    accepting: list[int]
    arcs: list[int]


class Rule(NamedTuple):
    """A constraint of the driver. Variables are the grid's cells, numbered row by row."""

    name: str
    constants: Sequence[int]
    variables: Sequence[int]


class Race(NamedTuple):
    """`puzzle` is treille's model, and `rules` with `automata` is the same for Gecode."""

    name: str
    puzzle: Puzzle
    rules: Sequence[Rule]
    automata: Sequence[Automaton] = ()
    values: str = "min"
    every: bool = False
    nodes: int = 10**15
    seconds: float = 600
    weighted: bool = False


class Tree(NamedTuple):
    cut_short: bool
    nodes: int
    failures: int
    solutions: int
    first: list[int]


class Outcome(NamedTuple):
    tree: Tree
    building: float
    searching: float

    @property
    def seconds(self) -> float:
        return self.building + self.searching


def explore(
    start: Hashable, moves: Callable[[Any], Iterable[tuple[int, Hashable]]], accepts: Callable
) -> Automaton:
    """The automaton of the states that `moves`, which gives (value, target) pairs, can reach."""
    numbers, states, arcs = {start: 0}, [start], []
    for state in states:
        for value, target in moves(state):
            if numbers.setdefault(target, len(states)) == len(states):
                states.append(target)
            arcs += [numbers[state], value, numbers[target]]
    return Automaton([numbers[state] for state in states if accepts(state)], arcs)


def numbered(puzzle: Puzzle) -> tuple[list[range], list[range]]:
    """The driver's variables in each row and in each column."""
    height, width = len(puzzle.domains), len(puzzle.domains[0])
    rows = [range(k * width, (k + 1) * width) for k in range(height)]
    return rows, [range(k, height * width, width) for k in range(width)]


def by_gecode(race: Race, copy_distance: int = 8, repeat: float = 0) -> Outcome:
    def counted(numbers: Sequence[int]) -> str:
        return " ".join(map(str, [len(numbers), *numbers]))

    bounds = [end for domain in chain(*race.puzzle.domains) for end in (domain[0], domain[-1])]
    lines = [counted(bounds), str(len(race.automata)), *map(counted, chain(*race.automata))]
    lines += [f"{name} {counted(constants)} {counted(x)}" for name, constants, x in race.rules]
    order, wanted = "weighted" if race.weighted else "input", "all" if race.every else "first"
    arguments = order, race.values, wanted, race.nodes, race.seconds, copy_distance, repeat
    words = gecode.run_driver("search", "\n".join(lines), *arguments).split()
    cut_short, *counts = map(int, words[:4])
    tree = Tree(bool(cut_short), *counts, [*map(int, words[6:])])
    return Outcome(tree, float(words[4]), float(words[5]))


def by_treille(race: Race) -> Outcome:
    start = time.perf_counter()
    model, grid = build(race.puzzle)
    built = time.perf_counter()
    found = model.solutions(
        order="dom/wdeg" if race.weighted else "input",
        values=race.values,
        node_limit=race.nodes,
        time_limit=max(0, race.seconds - (built - start)),
    )
    first, cut_short = None, True
    with suppress(treille.TimeLimitError):
        for solution in islice(found, None if race.every else 1):
            first = first or solution
        cut_short = False
    searched = time.perf_counter()
    work = model.statistics
    values = first[list(chain(*grid))] if first else []
    tree = Tree(cut_short, work.nodes, work.failures, work.solutions, values)
    return Outcome(tree, built - start, searched - built)


def best_of_treille(race: Race) -> Outcome:
    """The first run compiles the specs, as Gecode's automata are built beforehand too."""
    runs = [by_treille(race), by_treille(race)]
    while sum(run.seconds for run in runs[1:]) < REPEAT_SECONDS:
        runs.append(by_treille(race))
    return Outcome(runs[0].tree, min(r.building for r in runs), min(r.searching for r in runs))


def best_of_gecode(race: Race) -> Outcome:
    runs = [by_gecode(race, distance, REPEAT_SECONDS) for distance in COPY_DISTANCES]
    return min(runs, key=lambda run: run.seconds)


def compare(title: str, races: Iterable[Race], note: str) -> Table:
    """Each side's time for the search alone, and with the building of the model."""
    columns = ["", "nodes", "failures", "Gecode", "treille", "speed"]
    table = Table(title, [*columns, "Gecode, in all", "treille, in all", "speed"])
    ratios = []
    for race in races:
        ours = best_of_treille(race)
        tree = ours.tree
        theirs = best_of_gecode(race) if gecode.available() else None
        if theirs and theirs.tree != tree:
            raise AssertionError(f"{race.name}: {tree[:4]}, but Gecode has {theirs.tree[:4]}")
        row = [race.name, f"{tree.nodes:,}{'*' * tree.cut_short}", f"{tree.failures:,}"]
        pairs = [(theirs and theirs.searching, ours.searching)]
        pairs += [(theirs and theirs.seconds, ours.seconds)]
        for peer, own in pairs:
            row += [duration(peer), duration(own), speedup(peer, own)]
        table.rows.append(row)
        ratios += [[peer / own for peer, own in pairs if peer]] if theirs else []
    if not ratios:
        table.note = f"{note} {gecode.MISSING}"
        return table
    alone, in_all = (
        f"{geometric_mean(column):.3g}× on the geometric mean and {min(column):.3g}× at the least"
        for column in zip(*ratios, strict=True)
    )
    table.note = (
        f"{note} Both sides had the same nodes, failures and first solution; * marks a search that "
        'both stopped at that many nodes. "In all" adds the building of the model, from specs and '
        "automata that are ready. A spec keeps its small graphs between models, so treille's best "
        "run only copies those. Gecode has the better of the copy distances 1 and 8. "
        f"Search alone: {alone}. In all: {in_all}."
    )
    return table
