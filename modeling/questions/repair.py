"""The nearest solution of a call, and how sure it is to be the nearest."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set

from ...base.limits import exceeded, limit, limits
from ...compiler.queries.nearest import nearest_solution
from ...compiler.queries.walkers import parts_of
from ...compiler.strategy import filter_formula
from ...runtime.core.domain import EMPTY, EVERYTHING, Domain, union
from ..answers import is_unbounded, named_solution, namer, show_solution
from ..distances import changeable, new_values
from ..scope import Scope
from .relaxation import Relaxation, around, relaxations, widest
from .reports import Change, Repair, restrictions_of

_LONE_MARGIN = 1000  # how far a value may go when it alone changes
_MOST_LONE_TRIALS = 100
_SHARE_FOR_PROOF = 100  # the repair is in hand by then, so a proof gets 1/100 of these limits
_NETWORK_LIMITS = ("graph_size", "propagations")


def repair(scope: Scope, values: Iterable[int] | None) -> Repair | None:
    given, moving = scope.domains(), changeable(scope)
    allowed = new_values(scope, values)
    choices = [allowed]
    if values is None and allowed == EVERYTHING:
        choices = list(dict.fromkeys(option.positions for option in relaxations(scope, given)))
    (searched, _), found = widest(
        scope,
        [Relaxation(some, EMPTY) for some in choices],
        lambda option: nearest_solution(scope.formula, given, moving, option.positions),
    )
    if searched != allowed and (found is None or len(_changed(given, found)) > 1):
        found = _with_one_change(scope, given, moving) or found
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
    minimal = len(changes) <= 1 or searched == allowed or _needs_no_others(scope, moving, searched)
    heading = (
        f"{len(changes)} change{'s' * (len(changes) > 1)}" if changes else "no change is needed"
    )
    if not minimal:
        heading += f", the fewest with values in {searched}"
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
            with limits(**{name: limit(name) // _SHARE_FOR_PROOF for name in _NETWORK_LIMITS}):
                kept = filter_formula(formula, free, "network").domains or free
        except Exception:  # a limit, an overflow, or a user's relation on values it never expected
            continue
        pairs = zip(variables, kept, strict=True)
        doubtful -= {v for v, domain in pairs if not domain - searched - given[v]}
        if not doubtful:
            return True
    return False


def _with_one_change(scope: Scope, given: Sequence[Domain], moving: Set[int]) -> list[int] | None:
    """With one variable free at a time, the graph affords far more values."""
    if len(moving) > _MOST_LONE_TRIALS:
        return None
    known = union([domain for domain in given if not is_unbounded(domain)])
    values = union([around(Domain.between(*run), _LONE_MARGIN) for run in known.intervals])
    for variable in sorted(moving):
        try:
            with limits(graph_size=limit("graph_size") // max(len(moving), 4)):
                found = nearest_solution(scope.formula, given, {variable}, values)
        except Exception:  # a limit, an overflow, or a user's relation on values it never expected
            continue
        if found is not None:
            return found
    return None
