"""Replacing the Python functions in a spec by tables, so that the spec can leave Python."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import product
from typing import Any, NamedTuple

from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...runtime.core.domain import Domain
from .. import expressions as e
from ..automaton import Automaton
from .rewrite import map_expressions


class Tabulated(NamedTuple):
    """A spec whose relations are all sets of tuples.

    It means what the original does while the variables named in `limited` keep within `values`.
    """

    automaton: Automaton
    values: Domain
    limited: tuple[str, ...]


def tabulate(automaton: Automaton, values: Iterable[int] | None) -> Tabulated:
    """Ask each function about every tuple over `values`, which a spec without one ignores."""
    try:
        domain = Domain(() if values is None else values)
    except ArgumentError as error:
        raise ArgumentError(f"values: {error}") from None
    if not _functions(automaton):
        return Tabulated(automaton, domain, ())
    if values is None:
        raise ArgumentError(
            f"{automaton.name} has a relation that is a Python function, which must be tabulated "
            "first. Name the values that the variables can take: values=range(10)"
        )
    tables: dict[tuple[int, int], frozenset[tuple[int, ...]]] = {}

    def with_tables(node: e.Expression) -> e.Expression:
        if not isinstance(node, e.Ask) or isinstance(node.relation, frozenset):
            return e.map_children(node, with_tables)
        key = id(node.relation), len(node.operands)
        if key not in tables:
            tables[key] = _table(node.relation, len(node.operands), domain)
        return e.Ask(tables[key], node.operands)

    return Tabulated(map_expressions(automaton, with_tables), domain, asked_about(automaton))


def asked_about(automaton: Automaton) -> tuple[str, ...]:
    """The variable arguments whose values reach a Python function."""
    read = set().union(*map(e.free_names, _functions(automaton)))
    for scan in automaton.scans:
        for reading in scan.readings:
            if read.intersection(reading.names):
                read |= e.free_names(reading.of)
    return tuple(a.name for a in automaton.arguments if a.is_variable and a.name in read)


def _functions(automaton: Automaton) -> list[e.Ask]:
    nodes = (node for expression in automaton.expressions() for node in e.walk(expression))
    return [node for node in nodes if isinstance(node, e.Ask) and callable(node.relation)]


def _table(relation: Callable[..., Any], arity: int, values: Domain) -> frozenset[tuple[int, ...]]:
    if values.size**arity * arity > limit("values"):
        raise exceeded("values", f"a table of {arity} columns over {values.size:,} values")
    return frozenset(row for row in product(values, repeat=arity) if relation(*row))
