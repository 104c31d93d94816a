"""`treille cheapest`: a solution of least cost, for one call or for each row of a sheet."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from ...modeling.call import Call
from ...modeling.questions.reports import Best
from ..data.destination import check_destination, save
from ..data.rows import Row, read_rows, sheet_to_fill
from ..data.sheets import Sheet
from ..data.tables.costs import Bill
from ..output import note, solution_text
from ..specs import find
from .ask import Answer, answers_for, print_answers


def run_cheapest(options: Namespace) -> bool:
    rows = read_rows(find(options.spec, options.variables), options)
    sheet = None if options.output is None else sheet_to_fill(rows, "-o writes a filled sheet")
    bill = Bill(rows, options)
    if sheet:
        check_destination(options, sheet.grid, bill.files)
    found: list[Best | None] = []

    def ask(call: Call) -> Answer:
        found.append(call.cheapest(bill.of(len(found)), time_limit=options.time_limit))
        return _answer(found[-1])

    answers = answers_for(rows, ask)
    if sheet and options.output:
        _write(sheet, rows, found, options.output)
    if options.output != "-":
        print_answers(options, rows, answers)
    return all(found)


def _answer(best: Best | None) -> Answer:
    if best is None:
        nothing = dict.fromkeys(["cost", "bound", "optimal", "solution"])
        return Answer(False, lambda: nothing, lambda: ["no solution"])
    proof = "optimal" if best.optimal else f"not proved optimal: none is below {best.bound}"
    lines = [solution_text(best.solution), f"cost {_rounded(best.cost)}, {proof}"]
    return Answer(True, best.to_json, lambda: lines)


def _rounded(cost: float) -> str:
    return str(cost) if isinstance(cost, int) else f"{cost:.12g}"


def _write(sheet: Sheet, rows: Sequence[Row], found: Sequence[Best | None], path: str) -> None:
    """A sheet in which some row stayed open would pass for a filled one, so none is written."""
    pairs = list(zip(rows, found, strict=True))
    if failed := [row.title for row, best in pairs if best is None]:
        note(f"nothing is written, as there is no solution for {', '.join(failed)}")
        return
    name = sheet.sequences[0].name
    filled = [(row.track, best[name]) for row, best in pairs if row.track and best]
    save(partial(sheet.write, filled), path)
