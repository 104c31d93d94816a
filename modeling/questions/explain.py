"""Why a call fails or a value is removed."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Integral
from typing import Any

from ...automata.automaton import Argument
from ...automata.expressions import free_names
from ...automata.trace import why_rejected
from ...base.errors import ArgumentError, LimitError
from ...compiler.formulas.conjunction import Conjoined, conjuncts
from ...compiler.formulas.instance import Instance
from ...compiler.formulas.negation import Negation, Reified
from ...compiler.formulas.priced import CostSum
from ...compiler.formulas.soft.formula import Soft
from ...compiler.interfaces import Formula
from ...compiler.queries.conflicts import conflict, conflict_by_trial
from ...compiler.queries.nearest import nearest_solution
from ...compiler.strategy import filter_formula
from ...runtime.core.domain import EMPTY, EVERYTHING, Domain
from ..answers import named_solution, show_solution
from ..arguments import read_variable
from ..distances import changeable
from ..scope import Handle, Scope
from .relaxation import Relaxation, relaxations, widest
from .reports import Explanation, Restriction, restrictions_of

_USAGE = 'explain takes nothing, ("x", position, value), ("count", value) or (variable, value)'


def explain(scope: Scope, *removed: Any) -> Explanation:
    given = scope.domains()
    if removed:
        return _explain_value(scope, given, _asked(scope, removed))
    if all(domain.size == 1 for domain in given):
        values = [domain.min for domain in given]
        if scope.formula.holds(values):
            return Explanation("feasible", "it holds", solution=named_solution(scope)(values))
        if rejection := _rejection(scope.formula, values):
            return rejection
    elif rejection := _rejection_whatever_the_results(scope.formula, given):
        return rejection
    feasible, solution = _some_solution(scope, given)
    if feasible:
        text = "nothing fails: there is a solution" + _such_as(solution)
        return Explanation("feasible", text, solution=solution)
    reasons, restrictions, minimal = _conflict(scope, given, None)
    reasons += _part_to_blame(scope.formula, given)
    return Explanation("infeasible", f"there is no solution{reasons}", restrictions, minimal)


def _explain_value(scope: Scope, given: list[Domain], asked: Restriction) -> Explanation:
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
    reasons, restrictions, minimal = _conflict(scope, given, asked)
    reasons += _part_to_blame(scope.formula, supposed)
    return Explanation("removed", f"no solution has {asked}{reasons}", restrictions, minimal, asked)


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


def _rejection(formula: Formula, values: Sequence[int]) -> Explanation | None:
    """Why the values fail, where the formula has words for it."""
    match formula:
        case Conjoined():
            return _rejection_by_part(formula, values, lambda part, own: not part.holds(own))
        case Instance():
            arguments = formula.with_items(values)
            steps = enumerate(formula.compiled.checker.run(arguments))
            died = next((number for number, step in steps if not step.after), None)
            return Explanation("rejected", why_rejected(formula.automaton, arguments), step=died)
        case Negation():
            return Explanation("rejected", "the constraint holds, so its negation does not")
        case Reified() if values[formula.result] == 1:
            found = _rejection(formula.inner, values[: formula.size])
            return found and Explanation("rejected", f"holds = 1, but {found.text}")
        case Reified() if values[formula.result] == 0:
            return Explanation("rejected", "holds = 0, but the constraint holds")
        case CostSum():
            return _rejection_by_cost(formula, values)
        case Soft():
            return Explanation("rejected", f"no solution is within cost = {values[formula.result]}")
    return None


def _rejection_by_cost(formula: CostSum, values: Sequence[int]) -> Explanation | None:
    if not formula.inner.holds(values[: formula.size]):
        return _rejection(formula.inner, values[: formula.size])
    paid, total = formula.total(values), values[formula.result]
    if paid is None:
        return Explanation("rejected", "a value has the cost inf, which forbids it")
    return Explanation("rejected", f"the costs add up to {paid}, but total = {total}")


def _rejection_by_part(
    formula: Formula, values: Sequence[int], fails: Callable[[Formula, list[int]], bool]
) -> Explanation | None:
    """The words of the first part that `fails`, after its name."""
    for name, part, variables in conjuncts(formula):
        own = [values[v] for v in variables]
        if fails(part, own) and (found := _rejection(part, own)):
            return replace(found, text=f"{name}: {found.text}") if name else found
    return None


def _never_accepts(formula: Formula, values: Sequence[int]) -> bool:
    """Whether no run accepts, whatever the results are."""
    if not isinstance(formula, Instance):
        return False
    return next(formula.compiled.checker.outcomes(formula.with_items(values)), None) is None


def _rejection_whatever_the_results(formula: Formula, given: list[Domain]) -> Explanation | None:
    """Where only results are open, a run that dies is still the best explanation."""
    if not isinstance(formula, Instance) or formula.has_repeats or not all(given):
        return None
    automaton = formula.automaton
    read = set().union(*map(free_names, automaton.expressions()))
    results = {formula.arguments[r.argument] for r in automaton.returns if r.argument not in read}
    if any(domain.size > 1 and v not in results for v, domain in enumerate(given)):
        return None
    values = [domain.min for domain in given]
    steps = formula.compiled.checker.run(formula.with_items(values))
    if all(step.after for step in steps):
        return None
    if isinstance(formula, Conjoined):
        return _rejection_by_part(formula, values, _never_accepts)
    return _rejection(formula, values)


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
        values = nearest_solution(scope.formula, filtered.domains, set(), EMPTY)
    except LimitError:
        if not filtered.exact:
            raise
        return True, None
    return (False, None) if values is None else (True, named_solution(scope)(values))


def _such_as(solution: Mapping[str, Any] | None) -> str:
    return f", such as {show_solution(solution)}" if solution else ""


def _conflict(
    scope: Scope, given: Sequence[Domain], asked: Restriction | None
) -> tuple[str, tuple[Restriction, ...], bool]:
    """The end of the sentence "there is no solution", the domains to blame, and if minimal."""

    def supposing(domains: Sequence[Domain]) -> list[Domain]:
        return [asked.domain if asked and v == asked.variable else d for v, d in enumerate(domains)]

    def attempt(relaxation: Relaxation) -> list[int]:
        return conflict(
            scope.formula, supposing(given), supposing(relaxation.domains(scope, given))
        )

    options, minimal = relaxations(scope, given), True
    try:
        relaxation, variables = widest(scope, options, attempt)
    except LimitError:
        relaxation = options[-1]
        relaxed = supposing(relaxation.domains(scope, given))
        variables, minimal = conflict_by_trial(scope.formula, supposing(given), relaxed)
    restrictions = restrictions_of(scope, given, variables)
    freedom = _freedom(scope, relaxation)
    if not restrictions:
        return (
            f", even if {'the other' if asked else 'all'} variables may be {freedom}",
            (),
            minimal,
        )
    lines = [", because of", *(f"  {restriction}" for restriction in restrictions)]
    lines.append(f"That is so even if the other variables may be {freedom}.")
    if not minimal:
        lines.append("The call is too large to be sure that each of these is needed.")
    elif len(restrictions) > 1:
        lines.append("Each of these is needed.")
    return "\n".join(lines), restrictions, minimal


def _freedom(scope: Scope, relaxation: Relaxation) -> str:
    """What relaxed variables range over, in words."""
    moving = changeable(scope)
    groups: dict[Domain, dict[str, None]] = {}
    for name, _, variable in scope.occurrences():
        values = relaxation.positions if variable in moving else relaxation.others
        if name not in scope.enums and values != EVERYTHING:
            groups.setdefault(values, {})[name] = None
    bounds = [f"{', '.join(names)} within {values}" for values, names in groups.items()]
    return "anything" + (f" ({'; '.join(bounds)})" if bounds else "")
