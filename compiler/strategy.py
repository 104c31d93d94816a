"""Choosing a method, and filtering a formula's domains with it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..base.errors import ArgumentError, LimitError, Overflow
from ..base.wording import meant_or_all
from ..runtime.core.domain import Domain
from ..runtime.core.sequence import Domains
from .formulas.instance import Instance
from .interfaces import Formula

METHODS = ("auto", "graph", "network", "kernel")


class Filtered(NamedTuple):
    """`domains` has one Domain per variable, or is None where there is no solution."""

    domains: list[Domain] | None
    exact: bool
    method: str
    path: str


def check_method(method: str) -> None:
    if not isinstance(method, str) or method not in METHODS:
        hint = meant_or_all(method, METHODS, "The methods are")
        raise ArgumentError(f"there is no method {method!r}. {hint}")


def filter_formula(formula: Formula, domains: Sequence[Domain], method: str) -> Filtered:
    check_method(method)
    if method == "network":
        return _by_network(formula, domains)
    if quick := filter_quickly(formula, domains, method):
        return quick
    if method == "kernel":
        return _by_kernel(formula, domains)
    try:
        return Filtered(formula.filtered(domains), True, "graph", "unfolding")
    except Overflow:  # a run has it, so no other method avoids it
        raise
    except LimitError:
        if all(domain.low >= domain.high for domain in domains):
            holds = all(domains) and formula.holds([domain.low for domain in domains])
            return Filtered(list(domains) if holds else None, True, "graph", "checker")
        if method == "graph":
            raise
    return _by_network(formula, domains)


def filter_quickly(
    formula: Formula, domains: Sequence[Domain], method: str = "auto"
) -> Filtered | None:
    """Filter exactly by a kernel or a fast path; None where none applies."""
    if not isinstance(formula, Instance) or formula.has_repeats:
        return None
    arguments = {
        name: Domains(value) if isinstance(value, list) else value
        for name, value in formula.with_items(domains).items()
    }
    answer = formula.compiled.filter_directly(arguments, method)
    if answer is None:
        return None
    named, exact, used, path = answer
    if named is None:
        return Filtered(None, exact, used, path)
    kept = list(domains)
    for name, value in named.items():
        values = value.tolist() if isinstance(value, Domains) else [value]
        for variable, domain in zip(formula.variables_of(name), values, strict=True):
            kept[variable] = domain
    return Filtered(kept, exact, used, path)


def _by_kernel(formula: Formula, domains: Sequence[Domain]) -> Filtered:
    if isinstance(formula, Instance) and formula.compiled.kernel:
        # A kernel cannot see that two positions are one variable, but the graph can.
        return filter_formula(formula, domains, "graph")
    raise ArgumentError(
        'the method "kernel" is for specs of the shape of seq_bin, and this call is not one. '
        'Use "auto"'
    )


def _by_network(formula: Formula, domains: Sequence[Domain]) -> Filtered:
    from ..runtime.engine.engine import Engine

    if not all(domains):
        return Filtered(None, True, "network", "network")
    engine = Engine()
    variables = [engine.new_variable(domain) for domain in domains]
    posted = formula.post_network(engine, variables)
    if not engine.propagate():
        return Filtered(None, True, "network", "network")
    kept = [engine.domain(variable) for variable in variables]
    decided = all(domain.low == domain.high for domain in kept)
    return Filtered(kept, decided or posted.is_exact(), "network", "network")
