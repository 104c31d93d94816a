"""Why a call fails or a value is removed."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Integral
from typing import Any

from ...automata.automaton import Argument
from ...base.errors import ArgumentError, LimitError
from ...compiler.formulas.conjunction import conjuncts
from ...compiler.interfaces import Formula
from ...compiler.queries.conflicts import Blame, conflict, conflict_by_trial
from ...compiler.queries.nearest import nearest_solution
from ...compiler.strategy import filter_formula
from ...runtime.core.domain import EMPTY, EVERYTHING, Domain
from ..answers import named_solution, show_solution
from ..arguments import read_variable
from ..distances import changeable
from ..scope import Handle, Scope
from .relaxation import Named, Relaxation, named_domains, relaxations, widest
from .reports import Explanation, Restriction, restrictions_of

_USAGE = 'explain takes nothing, ("x", position, value), ("count", value) or (variable, value)'


def explain(scope: Scope, *removed: Any, within: Any = None) -> Explanation:
    given = scope.domains()
    named = named_domains(scope, given, within)
    if removed:
        return _explain_value(scope, given, _asked(scope, removed), named)
    if rejected := _rejection(scope, given):
        return _with_restrictions(rejected, scope, given, named)
    if all(domain.size == 1 for domain in given):
        values = [domain.min for domain in given]
        if scope.formula.holds(values):
            return Explanation("feasible", "it holds", solution=named_solution(scope)(values))
    feasible, solution = _some_solution(scope, given)
    if feasible:
        text = "nothing fails: there is a solution" + _such_as(solution)
        return Explanation("feasible", text, solution=solution)
    found = _blamed(scope, given, None, named)
    text = f"there is no solution{found.text}{_part_to_blame(scope.formula, given)}"
    return replace(found, text=text)


def why_it_fails(scope: Scope) -> str:
    """The text of `explain`, which for a rejected run needs no search for restrictions."""
    return str(_rejection(scope, scope.domains()) or explain(scope))


def _rejection(scope: Scope, given: list[Domain]) -> Explanation | None:
    """The words alone, without restrictions. None unless the domains spell a run that fails."""
    formula = scope.formula
    if all(domain.size == 1 for domain in given):
        values = [domain.min for domain in given]
        found = None if formula.holds(values) else formula.why_rejected(values)
    else:
        sequences = (v for _, position, v in scope.occurrences() if position is not None)
        is_spelt = all(given[variable].size == 1 for variable in sequences)
        found = formula.dead_run(given) if is_spelt else None
    return found and Explanation("rejected", found.text, step=found.step)


def _with_restrictions(
    rejected: Explanation, scope: Scope, given: list[Domain], named: Named
) -> Explanation:
    """The run alone proves the failure, so where nothing can be relaxed, all is to blame."""
    try:
        found = _blamed(scope, given, None, named)
    except Exception:  # a limit, an overflow, or a user's relation on values it never expected
        everything = restrictions_of(scope, given, range(len(given)))
        return replace(rejected, restrictions=everything, minimal=False)
    return replace(found, kind="rejected", text=rejected.text, step=rejected.step)


def _explain_value(
    scope: Scope, given: list[Domain], asked: Restriction, named: Named
) -> Explanation:
    if asked.domain.isdisjoint(given[asked.variable]):
        (domain,) = restrictions_of(scope, given, [asked.variable])
        text = f"{asked} was never possible: the call has {domain}"
        return Explanation("absent", text, (domain,), asked=asked)
    supposed = list(given)
    supposed[asked.variable] = asked.domain
    feasible, solution = _some_solution(scope, supposed)
    if feasible:
        text = f"{asked} is not removed: it is part of a solution{_such_as(solution)}"
        return Explanation("supported", text, asked=asked, solution=solution)
    found = _blamed(scope, given, asked, named)
    text = f"no solution has {asked}{found.text}{_part_to_blame(scope.formula, supposed)}"
    return replace(found, kind="removed", text=text, asked=asked)


def _asked(scope: Scope, removed: Sequence[Any]) -> Restriction:
    key, *rest = removed
    if isinstance(key, Handle) and len(rest) == 1:
        found = [v for v, s in enumerate(scope.sources) if isinstance(s, Handle) and s in {key}]
        if not found:
            raise ArgumentError(f"{key!r} is not a variable of this call")
        key, position = next((n, p) for n, p, v in scope.occurrences() if v == found[0])
        rest = rest if position is None else [position, *rest]
    if not isinstance(key, str):
        raise ArgumentError(f"{_USAGE}, not {reprlib.repr(tuple(removed))}")
    where, position = scope.lookup(key), None
    if len(rest) != (1 if isinstance(where, int) else 2):
        wanted = "a value" if isinstance(where, int) else "a position and a value"
        raise ArgumentError(f"after {key!r}, explain takes {wanted}")
    if not isinstance(where, int):
        position = int(rest[0]) if isinstance(rest[0], Integral) else -1
        if not 0 <= position < len(where):
            raise ArgumentError(f"{key} has {len(where)} positions from 0, so none is {rest[0]!r}")
        where = where[position]
    enum = scope.variable_enums()[where]
    value = read_variable(rest[-1], Argument(key, "var", enum), position)
    if not isinstance(value, Domain) or value.size != 1:
        raise ArgumentError(f"explain takes one value of {key}, not {reprlib.repr(rest[-1])}")
    return Restriction(key, position, where, value, enum)


def _part_to_blame(formula: Formula, domains: Sequence[Domain]) -> str:
    """A further line, where one part of a conjunction has no solution even without the others."""
    for name, part, variables in conjuncts(formula) if all(domains) else ():
        own = [domains[v] for v in variables]
        with suppress(LimitError):
            if name and filter_formula(part, own, "auto").domains is None:
                return f"\nThe part {name} fails by itself."
    return ""


def _some_solution(scope: Scope, domains: Sequence[Domain]) -> tuple[bool, dict[str, Any] | None]:
    """Whether there is a solution, and one of them if the graph is small enough to show it."""
    filtered = filter_formula(scope.formula, domains, "auto")
    if filtered.domains is None:
        return False, None
    try:
        values = nearest_solution(scope.formula, filtered.domains, set(), EMPTY).values
    except LimitError:
        if not filtered.exact:
            raise
        return True, None
    return (False, None) if values is None else (True, named_solution(scope)(values))


def _such_as(solution: Mapping[str, Any] | None) -> str:
    return f", such as {show_solution(solution)}" if solution else ""


def _blamed(
    scope: Scope, given: Sequence[Domain], asked: Restriction | None, named: Named
) -> Explanation:
    """The domains to blame, with the end of the sentence "there is no solution" as its text."""
    supposed = {asked.variable: asked.domain} if asked else {}

    def attempt(relaxation: Relaxation) -> Blame:
        return conflict(scope.formula, given, relaxation.domains(scope, given, named), supposed)

    options = relaxations(scope, given, named)
    try:
        relaxation, (variables, minimal) = widest(scope, options, attempt)
        relaxed = relaxation.domains(scope, given, named)
    except LimitError:
        relaxation = options[-1]
        relaxed = relaxation.domains(scope, given, named)
        variables, minimal = conflict_by_trial(scope.formula, given, relaxed, supposed)
    restrictions = restrictions_of(scope, given, variables)
    freedom = _freedom(scope, relaxation, named)
    lines = [f", even if {'the other' if asked else 'all'} variables may be {freedom}"]
    if restrictions:
        lines = [", because of", *(f"  {restriction}" for restriction in restrictions)]
        lines.append(f"That is so even if the other variables may be {freedom}.")
        if not minimal:
            lines.append("The call is too large to be sure that each of these is needed.")
        elif len(restrictions) > 1:
            lines.append("Each of these is needed.")
    text = "\n".join(lines)
    return Explanation("infeasible", text, restrictions, minimal, within=scope.by_name(relaxed))


def _freedom(scope: Scope, relaxation: Relaxation, named: Named) -> str:
    """What relaxed variables range over, in words."""
    moving = changeable(scope)
    groups: dict[Domain | str, dict[str, None]] = {}
    for name, _, variable in scope.occurrences():
        values = relaxation.positions if variable in moving else relaxation.others
        if variable in named:
            groups.setdefault("the domains that were named", {})[name] = None
        elif name not in scope.enums and values != EVERYTHING:
            groups.setdefault(values, {})[name] = None
    bounds = [f"{', '.join(names)} within {values}" for values, names in groups.items()]
    return "anything" + (f" ({'; '.join(bounds)})" if bounds else "")
