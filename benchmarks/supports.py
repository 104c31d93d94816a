"""Every employee's contract in the shift scheduling benchmark, beside its supports by CP-SAT."""

from __future__ import annotations

import random
import resource
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import treille
from costs import CONTRACT, by_hand, employees
from measuring import DATA, MISSING, Table, duration, speedup

CAP = 12.0  # seconds for CP-SAT, on one call

Supports = set[tuple[int, int]]  # (day, shift)


class Run(NamedTuple):
    seconds: float
    supports: Supports
    proved: bool


def two_calls(employee: Mapping[str, Any], rng: random.Random) -> list[dict[str, Any]]:
    """With all days open, and with a third of them as in the published roster."""
    row, shifts = employee["x"], range(len(employee["minutes"]))
    fixed = set(rng.sample(range(len(row)), len(row) // 3))
    partly = [[shift] if day in fixed else shifts for day, shift in enumerate(row)]
    return [{**employee, "x": [shifts] * len(row)}, {**employee, "x": partly}]


def by_treille(rule: treille.Constraint, arguments: Mapping[str, Any]) -> Run:
    start = time.process_time()
    result = rule(**arguments).propagate()
    days = result["x"]
    seconds = time.process_time() - start
    supports = {(day, shift) for day, shifts in enumerate(days) for shift in shifts}
    return Run(seconds, supports, result.exact)


def by_cpsat(arguments: Mapping[str, Any]) -> Run:
    """Ask for a row with many values that have no support yet, until there is none."""
    from ortools.sat.python import cp_model

    start = time.process_time()
    days, shifts = len(arguments["x"]), len(arguments["minutes"])
    model = by_hand(arguments, np.zeros((days, shifts), int))
    cells = [(day, shift) for day in range(days) for shift in range(shifts)]
    literal = {cell: model.get_bool_var_from_proto_index(k) for k, cell in enumerate(cells)}
    unknown = {(day, shift) for day, shift in cells if shift in arguments["x"][day]}
    model.add_bool_and([~literal[cell] for cell in cells if cell not in unknown])
    solver, found = cp_model.CpSolver(), set()
    solver.parameters.num_workers, solver.parameters.relative_gap_limit = 1, 0.5
    solver.parameters.linearization_level = 2  # many times as fast here as the default
    status = cp_model.OPTIMAL
    while unknown and status == cp_model.OPTIMAL:
        wanted = [literal[cell] for cell in sorted(unknown)]
        model.add_bool_or(wanted)
        model.maximize(cp_model.LinearExpr.sum(wanted))
        solver.parameters.max_time_in_seconds = max(0.0, CAP - (time.process_time() - start))
        status = solver.solve(model)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            found |= {cell for cell in unknown if solver.value(literal[cell])}
            unknown -= found
    return Run(time.process_time() - start, found, not unknown or status == cp_model.INFEASIBLE)


def measure(number: int) -> list[str]:
    """CP-SAT gets both calls of the first employee, or the first call if it cannot finish that."""
    rule = treille.load(CONTRACT, "employee")
    rng, runs, compared = random.Random(number), [], []
    staff = list(employees(number))
    rule(**staff[0]).check()  # builds the product of the parts, which all employees share
    for employee in staff:
        calls = two_calls(employee, rng)
        ours = [by_treille(rule, arguments) for arguments in calls]
        for arguments, run in zip(calls, ours, strict=True) if not runs else ():
            if all(peer.proved for _, peer in compared):
                compared.append((run, peer := by_cpsat(arguments)))
                assert peer.supports <= run.supports
                assert peer.supports == run.supports or not (peer.proved and run.proved)
        runs += [run._replace(supports=set()) for run in ours]
    mine, theirs = (sum(run.seconds for run in side) for side in zip(*compared, strict=True))
    over = "" if all(peer.proved for _, peer in compared) else "over "
    return [
        str(number),
        f"{sum(run.proved for run in runs)} of {len(runs)}",
        duration(max(run.seconds for run in runs)),
        duration(mine),
        over + duration(theirs),
        over + speedup(theirs, mine),
    ]


def survey() -> list[Table]:
    if not (DATA / "shifts").is_dir():
        return [Table("contracts", [], note=MISSING)]
    rows = list(map(measure, range(1, 25)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    columns = ["instance", "exact", "slowest call", "first employee", "CP-SAT", "speed"]
    return [Table("contracts", columns, rows, f"The process's memory peaked at {peak} MB.")]
