"""PySAT's CaDiCaL, run so that a time limit and Ctrl-C can stop it.

PySAT cannot interrupt CaDiCaL, which also holds the GIL. So it runs in slices of conflicts. On the
main thread PySAT answers Ctrl-C by jumping out of the solver, which leaves the solver broken and
Python without its handler. So the slices run on another thread.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from ...base.extras import optional
from .clauses import YES, Cnf

# A slice is sized by work and not by time, so that the same model gets the same solution.
_PROPAGATIONS = 2_000_000
_FEWEST_CONFLICTS, _MOST_CONFLICTS = 100, 3_000
_CLAUSES_AT_ONCE = 50_000


class SlicedSolver:
    """Solves a formula that may grow between calls. It must be closed."""

    def __init__(self, cnf: Cnf, watch: Callable[[], object]) -> None:
        self._solver = optional("pysat.solvers", "sat").Cadical195(bootstrap_with=[[YES]])
        self._cnf, self._watch = cnf, watch
        self._thread = ThreadPoolExecutor(1)
        self.work: dict[str, int] = self._solver.accum_stats()

    def model(self) -> set[int] | None:
        """The variables that are true in a model, or None if there is none."""
        solver, clauses = self._solver, self._cnf.clauses
        for start in range(0, len(clauses), _CLAUSES_AT_ONCE):
            self._watch()
            for clause in clauses[start : start + _CLAUSES_AT_ONCE]:
                solver.add_clause(clause)
        clauses.clear()
        verdict = None
        while verdict is None:
            self._watch()
            solver.conf_budget(self._conflicts())
            verdict = self._thread.submit(solver.solve_limited).result()
            self.work = solver.accum_stats()
        return {literal for literal in solver.get_model() if literal > 0} if verdict else None

    def _conflicts(self) -> int:
        conflicts = _PROPAGATIONS * self.work["conflicts"] // max(self.work["propagations"], 1)
        return min(max(conflicts, _FEWEST_CONFLICTS), _MOST_CONFLICTS)

    def close(self) -> None:
        self._thread.shutdown()  # waits for the slice, which must not lose its solver
        self._solver.delete()
