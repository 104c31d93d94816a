"""Splitting a result into summands that read different counters.

`penalty + 20 * max(0, least - worked)` ties two counters together only by adding them up. Once
each summand is a result of its own, an analysis can take each counter by itself.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial, reduce

from .. import expressions as e
from ..automaton import Argument, Automaton, Return
from .substitute import fresh, names_in


def unread_results(automaton: Automaton) -> list[str]:
    """The results that the spec computes and never reads."""
    read = set().union(*map(e.free_names, automaton.expressions()))
    return [one.argument for one in automaton.returns if one.argument not in read]


def in_summands(automaton: Automaton, results: Collection[str]) -> tuple[Automaton, dict[str, str]]:
    """The spec with new results in the place of these unread ones, and for each new one the old
    one that it is a summand of. The old arguments stay, and may take any value."""
    counters, taken = {counter.name for counter in automaton.counters}, names_in(automaton)
    returns = [one for one in automaton.returns if one.argument not in results]
    wholes: dict[str, str] = {}
    for one in automaton.returns:
        groups: dict[frozenset[str], list[e.Expression]] = {}
        for term in _terms(one.value, counters) if one.argument in results else ():
            groups.setdefault(frozenset(e.free_names(term) & counters), []).append(term)
        for terms in groups.values():
            name = fresh(one.argument, taken | wholes.keys())
            wholes[name] = one.argument
            returns.append(Return(name, _sum(terms)))
    arguments = (*automaton.arguments, *(Argument(name, "var") for name in wholes))
    return replace(automaton, arguments=arguments, returns=tuple(returns)), wholes


def _terms(node: e.Expression, counters: set[str]) -> list[e.Expression]:
    """Expressions that add up to the node, and that all have a value just where it has one."""
    inside = partial(_terms, counters=counters)
    match node:
        case e.Binary("+", left, right):
            return inside(left) + inside(right)
        case e.Binary("-", left, right):
            return inside(left) + inside(e.Unary("-", right))
        case e.Unary("-", operand):
            return [e.Unary("-", term) for term in inside(operand)]
        case e.Binary("*", factor, rest) if not e.free_names(factor) & counters:
            return [e.Binary("*", factor, term) for term in inside(rest)]
        case e.Binary("*", rest, factor) if not e.free_names(factor) & counters:
            return [e.Binary("*", term, factor) for term in inside(rest)]
        case e.Apply("sum", (e.ListOf(items),)) if items:
            return [term for item in items for term in inside(item)]
        case e.Conditional(condition, then, otherwise):
            # As `if worked < least: penalty += ...` leaves it: the penalty is in both branches.
            ones, others = Counter(inside(then)), Counter(inside(otherwise))
            rests = _sum((ones - others).elements()), _sum((others - ones).elements())
            return [*(ones & others).elements(), e.Conditional(condition, *rests)]
    return [node]


def _sum(terms: Iterable[e.Expression]) -> e.Expression:
    return reduce(partial(e.Binary, "+"), list(terms) or [e.Number(0)])
