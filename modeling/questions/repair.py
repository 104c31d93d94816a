"""The nearest solution of a call, and how sure it is to be the nearest."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from time import monotonic

from ...base.limits import exceeded
from ...base.shares import EACH_LONE_CHANGE, PROOF_GRAPH, PROOF_PROPAGATIONS
from ...base.wording import plural
from ...compiler.queries.nearest import nearest_solution
from ...compiler.queries.walkers import parts_of
from ...compiler.strategy import filter_formula
from ...runtime.core.domain import EMPTY, EVERYTHING, Domain, union
from ..answers import is_unbounded, named_solution, namer, show_solution
from ..distances import changeable, new_values
from ..scope import Scope
from ..solver.search import seconds_allowed
from ..solver.solution import TimeLimitError
from .relaxation import Relaxation, around, relaxations, widest
from .reports import Change, Repair, restrictions_of

_LONE_MARGIN = 1000  # how far a value may go when it alone changes
_MOST_LONE_TRIALS = 100


def repair(scope: Scope, values: Iterable[int] | None, time_limit: float | None) -> Repair | None:
    deadline = monotonic() + seconds_allowed(time_limit)
    given, moving = scope.domains(), changeable(scope)
    allowed = new_values(scope, values)
    choices = [allowed]
    if values is None and allowed == EVERYTHING:
        choices = list(dict.fromkeys(option.positions for option in relaxations(scope, given, {})))
    (searched, _), (found, proved) = widest(
        scope,
        [Relaxation(some, EMPTY) for some in choices],
        lambda option: nearest_solution(scope.formula, given, moving, option.positions, deadline),
    )
    if searched != allowed and (found is None or len(_changed(given, found)) > 1):
        found = _with_one_change(scope, given, moving, deadline) or found
    if found is None and not proved:
        raise TimeLimitError(
            f"repair reached its time_limit of {time_limit:g} s before it found a solution, and "
            "there may be one. Raise time_limit, or --time-limit on the command line",
            "time_limit",
        )
    if found is None:
        free = [allowed if v in moving else domain for v, domain in enumerate(given)]
        if searched != allowed and filter_formula(scope.formula, free, "network").domains:
            what = f"no repair has its values in {searched}. Name others with values=, as the graph"
            raise exceeded("graph_size", f"{what} over all the integers")
        return None
    changes = tuple(
        Change(**vars(old), new=namer(old.enum)(found[old.variable]))
        for old in restrictions_of(scope, given, _changed(given, found))
    )
    solution = named_solution(scope)(found)
    minimal = proved and (
        len(changes) <= 1 or searched == allowed or _needs_no_others(scope, moving, searched)
    )
    heading = plural(len(changes), "change") if changes else "no change is needed"
    if not minimal:
        heading += f", the fewest with values in {searched}" if proved else ", the fewest found"
    lines = [heading, *(f"  {change}" for change in changes), show_solution(solution)]
    return Repair(solution, changes, minimal, "\n".join(lines))


def _changed(given: Sequence[Domain], solution: Sequence[int]) -> list[int]:
    return [variable for variable, value in enumerate(solution) if value not in given[variable]]


def _needs_no_others(scope: Scope, moving: Set[int], searched: Domain) -> bool:
    """Whether the parts' networks prove that no solution has a new value outside `searched`."""
    given = scope.domains()
    doubtful = set(moving)
    for formula, variables in parts_of(scope.formula, len(given)):
        free = [EVERYTHING if v in moving else given[v] for v in variables]
        try:
            with PROOF_GRAPH.held(), PROOF_PROPAGATIONS.held():
                kept = filter_formula(formula, free, "network").domains or free
        except Exception:  # a limit, an overflow, or a user's relation on values it never expected
            continue
        pairs = zip(variables, kept, strict=True)
        doubtful -= {v for v, domain in pairs if not domain - searched - given[v]}
        if not doubtful:
            return True
    return False


def _with_one_change(
    scope: Scope, given: Sequence[Domain], moving: Set[int], deadline: float
) -> list[int] | None:
    """With one variable free at a time, the graph affords far more values."""
    if len(moving) > _MOST_LONE_TRIALS:
        return None
    known = union([domain for domain in given if not is_unbounded(domain)])
    values = union([around(Domain.between(*run), _LONE_MARGIN) for run in known.intervals])
    for variable in sorted(moving):
        try:
            with EACH_LONE_CHANGE.among(len(moving)).held():
                found = nearest_solution(scope.formula, given, {variable}, values, deadline).values
        except Exception:  # a limit, an overflow, or a user's relation on values it never expected
            continue
        if found is not None or monotonic() >= deadline:
            return found
    return None
