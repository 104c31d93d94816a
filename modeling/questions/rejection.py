"""In words, where the run of fixed values dies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from ...automata.expressions import free_names
from ...automata.trace import why_rejected
from ...compiler.formulas.conjunction import Conjoined, conjuncts
from ...compiler.formulas.instance import Instance
from ...compiler.formulas.negation import Negation, Reified
from ...compiler.formulas.priced import CostSum
from ...compiler.formulas.soft.formula import Soft
from ...compiler.interfaces import Formula
from ...runtime.core.domain import Domain
from .reports import Explanation


def rejection(formula: Formula, given: list[Domain]) -> Explanation | None:
    """The words alone, without restrictions. None unless the domains spell a run that fails."""
    if not all(domain.size == 1 for domain in given):
        return _rejection_whatever_the_results(formula, given)
    values = [domain.min for domain in given]
    return None if formula.holds(values) else _rejection(formula, values)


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
