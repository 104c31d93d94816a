"""Calls made from calls: conjunction, negation, reification, soft and priced versions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..automata.automaton import Argument
from ..automata.transform.substitute import fresh
from ..base.errors import ArgumentError
from ..base.scalars import plain
from ..compiler.formulas.conjunction import Placed, conjoined
from ..compiler.formulas.negation import TRUTHS, Reified, negated
from ..compiler.formulas.priced import CostSum, Tariff
from ..compiler.formulas.soft.formula import COSTS, Soft
from ..compiler.interfaces import Formula
from ..runtime.core.domain import Domain
from ..runtime.graph.paths import NEVER
from .answers import named_tables, refuse_unbounded
from .arguments import read_variable
from .distances import distance_of
from .scope import Handle, Scope


@dataclass(frozen=True)
class _Named:
    """An argument of the part `part`, and where its variables are in the combination."""

    part: str
    name: str
    where: int | Sequence[int]
    extras: Mapping[str, Any]  # its entries in Scope.enums and Scope.columns


@dataclass(frozen=True)
class _Combined(Scope):
    """`named` remembers the part behind each name, for when a further part brings the same one."""

    named: Sequence[_Named] = field(default=())


def conjunction(first: Scope, second: Scope) -> Scope:
    sources = list(first.sources)
    numbers = {source: v for v, source in enumerate(sources) if isinstance(source, Handle)}
    theirs = []
    for source in second.sources:
        if isinstance(source, Handle) and source in numbers:
            theirs.append(numbers[source])
        else:
            theirs.append(len(sources))
            sources.append(source)
    parts = Placed(first.formula, range(len(first.sources))), Placed(second.formula, theirs)
    moved = [
        replace(
            n, where=theirs[n.where] if isinstance(n.where, int) else [theirs[v] for v in n.where]
        )
        for n in _named(second)
    ]
    return _combined(conjoined(*parts, len(sources)), sources, _named(first), moved)


def negation(scope: Scope) -> Scope:
    return _combined(negated(scope.formula), scope.sources, _named(scope), [])


def reified(scope: Scope, holds: Any) -> Scope:
    source = TRUTHS if holds is None else _result_source(holds, "holds")
    if isinstance(source, Domain) and source and not source & TRUTHS:
        raise ArgumentError(f"holds is 0 or 1, so it cannot be {source}")
    sources, result = _with_source(scope, source)
    formula = Reified(scope.formula, len(scope.sources), result)
    return _combined(formula, sources, _named(scope), [_Named("reified", "holds", result, {})])


def soft(scope: Scope, cost: Any, distance: str, values: Iterable[int] | None) -> Scope:
    sources, result = _with_source(scope, COSTS if cost is None else _result_source(cost, "cost"))
    formula = Soft(distance_of(scope, distance, values), len(scope.sources), result)
    return _combined(formula, sources, _named(scope), [_Named("soft", "cost", result, {})])


def priced(scope: Scope, tariffs: Mapping[int, Tariff], total: Any) -> Scope:
    sources, result = _with_source(scope, _result_source(total, "total"))
    formula = CostSum(scope.formula, tariffs, len(scope.sources), result)
    return _combined(formula, sources, _named(scope), [_Named("priced", "total", result, {})])


def violations(scope: Scope, distance: str, values: Iterable[int] | None) -> dict[str, Any]:
    """A value under which no change leads to a solution is left out."""
    measure = distance_of(scope, distance, values)
    _, tables = measure.least(scope.domains(), range(NEVER))
    for variable, table in enumerate(tables):
        for some, _ in table:
            refuse_unbounded(scope, variable, some, "violations")
    return named_tables(scope, tables, "violations")


def _result_source(given: Any, name: str) -> Domain | Handle:
    return read_variable(
        int(given) if isinstance(plain(given), bool) else given, Argument(name, "var")
    )


def _with_source(scope: Scope, source: Domain | Handle) -> tuple[list[Domain | Handle], int]:
    """The sources with one more, unless it is a handle that they have, and its number."""
    for variable, other in enumerate(scope.sources):
        if isinstance(source, Handle) and isinstance(other, Handle) and other in {source}:
            return list(scope.sources), variable
    return [*scope.sources, source], len(scope.sources)


def _named(scope: Scope) -> Sequence[_Named]:
    if isinstance(scope, _Combined):
        return scope.named
    part = scope.formula.title
    tables = {"enum": scope.enums, "columns": scope.columns}
    return [
        _Named(
            part, name, where, {key: table[name] for key, table in tables.items() if name in table}
        )
        for name, where in scope.names.items()
    ]


def _combined(
    formula: Formula,
    sources: Sequence[Domain | Handle],
    first: Sequence[_Named],
    second: Sequence[_Named],
) -> Scope:
    """A name that stands for different variables becomes "part.name" in each part."""
    taken = {n.part for n in first}
    parts = {}
    for part in dict.fromkeys(n.part for n in second):
        parts[part] = fresh(part, taken)
        taken.add(parts[part])
    named = [*first, *(replace(n, part=parts[n.part]) for n in second)]
    meanings: dict[str, set[int | tuple[int, ...]]] = {}
    for n in named:
        where = n.where if isinstance(n.where, int) else tuple(n.where)
        meanings.setdefault(n.name, set()).add(where)
    ambiguous = frozenset(name for name, found in meanings.items() if len(found) > 1)
    keyed = [(f"{n.part}.{n.name}" if n.name in ambiguous else n.name, n) for n in named]
    enums, columns = (
        {key: n.extras[table] for key, n in keyed if table in n.extras}
        for table in ("enum", "columns")
    )
    names = {key: n.where for key, n in keyed}
    return _Combined(formula, sources, names, enums, columns, ambiguous, named)
