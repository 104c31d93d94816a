"""What the example programs share: running CP-SAT, and showing that work goes on."""

from __future__ import annotations

import sys
import threading
from typing import Any

import treille


def report(progress: object) -> None:
    print(progress, file=sys.stderr)


def new_cp_model() -> Any:
    try:
        from ortools.sat.python import cp_model
    except ImportError:
        raise treille.Error(
            'CP-SAT is missing. In the clone, run: pip install ".[cpsat]"'
        ) from None
    return cp_model.CpModel()


def run_cpsat(model: Any, seconds: float, **parameters: Any) -> Any:
    """The solver with its solution, or None if there is none."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    for name, value in {"num_workers": 1, "max_time_in_seconds": seconds, **parameters}.items():
        setattr(solver.parameters, name, value)
    done = threading.Event()

    def tick() -> None:
        waited = 0
        while not done.wait(1):
            waited += 1
            report(f"{waited} s: CP-SAT is searching")

    threading.Thread(target=tick).start()
    try:
        status = solver.solve(model)
    finally:
        done.set()
    if status == cp_model.MODEL_INVALID:
        raise treille.ArgumentError(f"CP-SAT refuses to start: {solver.solution_info()}")
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise treille.TimeLimitError(f"CP-SAT stopped with {solver.status_name(status)}")
    return solver if status == cp_model.OPTIMAL else None
