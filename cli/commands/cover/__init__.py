"""`treille cover`: fill in a sheet so that its rows together meet a demand."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Callable, Iterable
from itertools import chain
from time import monotonic

from ....base.errors import ArgumentError
from ....covering import cover
from ....covering.plan import ImpossibleCall, Plan
from ...data.destination import check_destination, save
from ...data.rows import read_rows
from ...output import note, print_json
from ...specs import find
from .findings import Findings
from .reasons import why_demands_fail, why_row_fails
from .ward import Ward

_TO_EXPLAIN = 10  # seconds that finding a reason gets at least


def run_cover(options: Namespace) -> bool:
    to_screen = options.output == "-" or (options.output is None and not options.json)
    if to_screen and options.json:
        raise ArgumentError("--json and -o - would both write to standard output")
    constraint = find(options.spec, options.variables)
    ward = Ward(constraint, read_rows(constraint, options), options)
    tables = options.wanted, options.under, options.over, options.wishes, ward.bill.files
    check_destination(options, ward.sheet.grid, chain(*filter(None, tables)))
    say = note if to_screen else print
    plan, reason = _plan(ward, options)
    if plan is None:
        nothing = dict.fromkeys(["cost", "bound", "optimal"])
        text = "\n".join(reason)
        print_json({"feasible": False, **nothing, "reason": text}) if options.json else say(text)
        return False
    findings = Findings(ward, plan)
    if to_screen or options.output is not None:
        _write(ward, plan, findings, options.output)
    if options.json:
        figures = {"cost": plan.cost, "bound": plan.bound, "optimal": plan.optimal}
        print_json({"feasible": True, **figures, **findings.to_json()})
    else:
        say("\n".join(findings.lines()))
    if plan.interrupted:
        raise KeyboardInterrupt
    return True


def _plan(ward: Ward, options: Namespace) -> tuple[Plan | None, Iterable[str]]:
    """The plan, or why there is none."""
    deadline = monotonic() + options.time_limit
    try:
        plan = cover(
            wanted=[demand for demand, _ in ward.demands()],
            time_limit=options.time_limit,
            seed=options.seed,
            progress=_progress(),
            workers=options.workers,
            **ward.problem(),
        )
    except ImpossibleCall as error:
        return None, why_row_fails(ward, error.index)
    except ArgumentError as error:
        text = re.sub(r"calls\[(\d+)\]", lambda call: ward.rows[int(call[1])].title, str(error))
        raise ArgumentError(re.sub(r"^(costs(?=\[)|workers)(\[\d+\])?", r"--\1", text)) from None
    seconds = max(_TO_EXPLAIN, deadline - monotonic())
    return plan, () if plan else why_demands_fail(ward, seconds, options.seed)


def _progress() -> Callable[[Plan], None]:
    """A line a second at first, and fewer as the search goes on."""
    due = 1.0

    def show(plan: Plan) -> None:
        nonlocal due
        if plan.seconds >= due:
            note(str(plan) + (". Ctrl-C writes the best so far" if due == 1 else ""))
            due = max(plan.seconds + 1, 1.2 * plan.seconds)

    return show


def _write(ward: Ward, plan: Plan, findings: Findings, path: str | None) -> None:
    filled = list(zip(ward.sheet.layout.tracks, plan.rows, strict=True))
    earlier = {cell: was.text for cell, was in ward.earlier.items()}
    save(lambda where: ward.sheet.write(filled, where, findings.sections(), earlier), path)
