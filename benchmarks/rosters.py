"""How many published nurse and rotating rosters each way of solving settles in a given time.

python benchmarks/rosters.py SECONDS    with a longer limit than the survey's
"""

from __future__ import annotations

import io
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr
from functools import partial
from itertools import accumulate, chain
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import gecode
import treille
from measuring import DATA, Table, duration
from treille.bridges.cpsat.cycles import unfold
from treille.compiler.graph.diagram import least_graph

sys.path.append(str(Path(__file__).resolve().parents[1] / "examples"))

import nurse_rostering  # noqa: E402
import rotating_workforce  # noqa: E402
from roster_solving import SOLVERS, Roster, Staffing  # noqa: E402

SECONDS = 1.5


class Attempt(NamedTuple):
    answer: str  # "sat", "unsat" or "open"
    seconds: float
    roster: Roster | None = None


def by_example(solver: str, staffing: Staffing, limit: float) -> Attempt:
    start = time.perf_counter()
    try:
        with redirect_stderr(io.StringIO()):  # the progress lines
            roster = SOLVERS[solver](staffing, limit)
    except treille.TimeLimitError:
        return Attempt("open", time.perf_counter() - start)
    return Attempt("unsat" if roster is None else "sat", time.perf_counter() - start, roster)


def automaton(staffing: Staffing) -> tuple[list[int], list[tuple[int, int, int]]]:
    """The rule's accepting states and arcs, from state 0. Gecode minimises them."""
    if staffing.reach is not None:
        arcs, accepting, _ = unfold(staffing.rule(staffing.domains[:1]).scope)
        return accepting, arcs
    # A nurse's weeks depend on the position, so each layer of the graph has its own states.
    scope = staffing.rule(staffing.domains).scope
    diagram = least_graph(scope.formula, scope.domains())
    first = [0, *accumulate(map(diagram.graph.width, range(len(diagram.classes))))]
    return [first[-1] + node for node in diagram.graph.accepted()], [
        (first[layer] + tail, value, first[layer + 1] + head)
        for layer, classes in enumerate(diagram.classes)
        for tail, label, head in diagram.graph.layer(layer)
        for value in classes[label]
    ]


def by_gecode(staffing: Staffing, limit: float) -> Attempt:
    days = len(staffing.demand)
    grid = [list(range(row * days, (row + 1) * days)) for row in range(staffing.rows)]
    (accepting, arcs), sequences = automaton(staffing), staffing.sequences(grid)
    numbers = [staffing.rows * days, len(staffing.demand[0])]
    numbers += [len(accepting), *accepting, 3 * len(arcs), *chain(*arcs), len(sequences)]
    for sequence in sequences:
        numbers += [len(sequence), *sequence]
    for needs, column in zip(staffing.demand, zip(*grid, strict=True), strict=True):
        for value, allowed in enumerate(needs):
            numbers += [value, allowed.start, allowed.stop - 1, len(column), *column]
    printed = gecode.run_driver("rosters", " ".join(map(str, numbers)), limit)
    answer, seconds, *cells = printed.split()
    roster = [[int(cells[cell]) for cell in row] for row in grid] if cells else None
    return Attempt(answer, float(seconds), roster)


def methods() -> dict[str, Callable[[Staffing, float], Attempt]]:
    return {
        "treille": partial(by_example, "treille"),
        **({"Gecode": by_gecode} if gecode.available() else {}),
        "CP-SAT, plain": partial(by_example, "cpsat"),
        "CP-SAT, flow": partial(by_example, "flow"),
    }


def settle(title: str, example: ModuleType, folder: Path, pattern: str, limit: float) -> Table:
    # The instances that have a solution are those with a line in solutions.txt.
    lines = (folder / "solutions.txt").read_text(encoding="utf-8").splitlines()
    solvable = {line.split()[0] for line in lines if line.strip()}
    ways, paths = methods(), sorted(folder.glob(pattern))
    table, settled = Table(title, ["", "rows", "answer", *ways]), dict.fromkeys(ways, 0)
    for path in paths:
        problem, known = example.read(path), "sat" if path.name in solvable else "unsat"
        staffing = example.plain(problem)
        row = [path.stem, str(staffing.rows), known]
        for name, way in ways.items():
            answer, seconds, roster = way(staffing, limit)
            if answer not in (known, "open") or (roster and not example.is_valid(problem, roster)):
                raise AssertionError(f"{path.name} is {known}, but {name} says {answer}: {roster}")
            settled[name] += answer == known
            row.append(duration(seconds) if answer == known else "open")
        table.rows.append(row)
    table.rows.append(["settled", "", "", *(f"{n} of {len(paths)}" for n in settled.values())])
    table.note = (
        f"Each solver has one thread and {limit:g} s, which for CP-SAT includes its presolve. The "
        "times add the building of the model: from the spec, or for Gecode from a ready DFA. "
        "treille and Gecode have the same model and strategy (dom/wdeg, random values, Luby "
        "restarts), but not the same tree. Every roster was checked, and no answer contradicts a "
        "known one."
    )
    return table


def survey(limit: float = SECONDS) -> Iterator[Table]:
    for title, example, folder, pattern in [
        ("Nurse rostering (NSPLib)", nurse_rostering, DATA / "nurse", "*.nsp"),
        ("Rotating workforce", rotating_workforce, DATA / "rotating", "*.dzn"),
    ]:
        if folder.is_dir():
            yield settle(title, example, folder, pattern, limit)
        else:
            yield Table(title, [], note=f"Skipped: the published instances are not in {folder}.")


if __name__ == "__main__":
    print(*survey(*map(float, sys.argv[1:2])), sep="\n\n")
