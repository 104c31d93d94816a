"""Nonograms, pentominoes and rosters: the same model, branching and tree as Gecode."""

from __future__ import annotations

import io
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr
from functools import partial
from itertools import chain
from pathlib import Path

import gecode
import treille
from measuring import DATA, MISSING, Table, duration
from racing import Automaton, Outcome, Race, Rule, by_gecode, by_treille, compare, explore, numbered

# isort: split
import nonogram
import nurse_rostering
import pentominoes
from puzzle_solving import Grid, Puzzle, by_cpsat
from treille.bridges import dzn

SURVEY_SECONDS = 10
DAY, EVENING, NIGHT, OFF = range(4)


def clue_automaton(clue: list[int]) -> Automaton:
    """A state is a place in the shortest line that has the clue, with a 0 before and after it."""
    word = [0, *(cell for run in clue for cell in [1] * run + [0])]

    def moves(place: int) -> Iterator[tuple[int, int]]:
        if word[place] == 0:
            yield 0, place
        if place + 1 < len(word):
            yield word[place + 1], place + 1

    return explore(0, moves, lambda place: place >= len(word) - 2)


def nonogram_race(path: Path) -> Race:
    clues = nonogram.read(path)
    puzzle = nonogram.puzzle(clues)
    rows, columns = numbered(puzzle)
    rules = [Rule("regular", [k], cells) for k, cells in enumerate(rows + columns)]
    automata = list(map(clue_automaton, clues.rows + clues.columns))
    return Race(path.stem, puzzle, rules, automata, values="max")


def table_automaton(table: pentominoes.Table) -> Automaton:
    arcs = [(state - 1, symbol, to - 1) for (state, symbol), to in table.moves.items()]
    return Automaton([state - 1 for state in table.accepting], [n for arc in arcs for n in arc])


def pentomino_race(path: Path) -> Race:
    puzzle = pentominoes.puzzle(pentominoes.read(path))
    automata = list(map(table_automaton, pentominoes.tables(dzn.read(path))))
    cells = range(sum(map(len, puzzle.domains)))
    rules = [Rule("regular", [k], cells) for k in range(len(automata))]
    return Race(path.stem, puzzle, rules, automata)


def nurse_moves(state: tuple[str, str, int]) -> Iterator[tuple[int, tuple[str, str, int]]]:
    """nurse_rostering.aut again. A state has the sorted week, the last two days and the run."""
    week, recent, run = state
    for shift, letter in enumerate(nurse_rostering.LETTERS):
        days, last = "".join(sorted(week + letter)), recent + letter
        working = 0 if shift == OFF else run + 1
        light = days.count("E") <= 4 and days.count("N") <= 2 and len(days.lstrip("-")) <= 5
        steady = len(last) < 3 or last[1] in (last[0], last[2])
        if light and steady and working <= 5 and last[-2:] not in ("ED", "ND", "NE"):
            yield shift, (days if len(days) < 7 else "", last[-2:], working)


def roster_race(path: Path) -> Race:
    ward = nurse_rostering.read(path)
    plain = nurse_rostering.plain(ward)
    domains = [plain.domains] * plain.rows
    puzzle = Puzzle(domains, lambda grid: [*map(plain.rule, grid), *plain.cover(grid)])
    rows, columns = numbered(puzzle)
    rules = [Rule("regular", [0], row) for row in rows]
    for column, needs in zip(columns, ward.demand, strict=True):
        rules += [Rule("atleast", [n, shift], column) for shift, n in enumerate(needs) if n]
    automaton = explore(("", "", 0), nurse_moves, lambda state: True)
    return Race(f"nurses {path.stem}", puzzle, rules, [automaton])


def races() -> Iterator[Race]:
    yield nonogram_race(DATA / "nonogram" / "webpbn-529.non")
    for name in ("dom_06", "dom_10", "non_fast_1", "non_med_1", "non_awful_1", "non_fast_9"):
        yield nonogram_race(DATA / "nonogram" / f"{name}.dzn")._replace(nodes=20_000)
    yield pentomino_race(DATA / "regular" / "pentominoes-01.dzn")._replace(every=True)
    for name in ("02", "03", "05"):
        yield pentomino_race(DATA / "regular" / f"pentominoes-{name}.dzn")._replace(nodes=5_000)
    for name in ("N30-1", "N60-1"):
        yield roster_race(DATA / "nurse" / f"{name}.nsp")._replace(nodes=50_000)


def run() -> list[Table]:
    if not DATA.is_dir():
        return [Table("search", [], note=MISSING)]
    note = "Cells are tried in reading order. pentominoes-01 is searched for all its solutions."
    return [compare("search", races(), note)]


def by_bridge(race: Race) -> tuple[list[int] | None, float]:
    """CP-SAT's solution, if it came in time, and its seconds with the building of the model."""
    start = time.perf_counter()
    try:
        with redirect_stderr(io.StringIO()):
            grid = by_cpsat(race.puzzle, race.seconds)
    except treille.TimeLimitError:
        return None, race.seconds
    return list(chain(*grid or [])), time.perf_counter() - start


def by_searching(search: Callable[[Race], Outcome], race: Race) -> tuple[list[int] | None, float]:
    outcome = search(race)
    return None if outcome.tree.cut_short else outcome.tree.first, outcome.seconds


def instances() -> Iterator[tuple[Race, Callable[[Grid], bool]]]:
    """Each published instance, with the check of a solution. All of them have one."""
    for path in sorted((DATA / "nonogram").iterdir()):
        race = nonogram_race(path)._replace(weighted=True)
        yield race, partial(nonogram.is_valid, nonogram.read(path))
    for path in sorted((DATA / "regular").glob("pentominoes-*.dzn")):
        yield pentomino_race(path), partial(pentominoes.is_valid, pentominoes.read(path))


def survey() -> list[Table]:
    title = f"nonograms and pentominoes within {SURVEY_SECONDS} s"
    if not DATA.is_dir():
        return [Table(title, [], note=MISSING)]
    solvers = {"treille": partial(by_searching, by_treille)}
    if gecode.available():
        solvers["Gecode"] = partial(by_searching, by_gecode)
    solvers["CP-SAT"] = by_bridge
    rows = []
    for race, is_valid in instances():
        rows.append([race.name])
        for name, solve in solvers.items():
            cells, seconds = solve(race._replace(seconds=SURVEY_SECONDS))
            if cells is not None and not (
                cells and is_valid([[cells[k] for k in row] for row in numbered(race.puzzle)[0]])
            ):
                raise AssertionError(f"{name} contradicts the known answer of {race.name}")
            settled = cells is not None and seconds <= SURVEY_SECONDS
            rows[-1].append(duration(seconds) if settled else "open")
    _, *columns = zip(*rows, strict=True)
    totals = [f"{len(times) - times.count('open')} of {len(times)}" for times in columns]
    note = (
        "Each time is to a first solution, which was checked, and includes building the model; "
        "treille's and CP-SAT's also include compiling the specs. On nonograms treille branches by "
        "dom/wdeg and Gecode by its failure counts, so the trees differ. CP-SAT has one worker, "
        "and gets the same calls through the bridge."
    )
    return [Table(title, ["", *solvers], [*rows, ["settled", *totals]], note)]
