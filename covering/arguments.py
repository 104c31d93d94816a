"""From the arguments of `cover` to teams and a ledger, with errors that name the argument."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Hashable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..base.errors import ArgumentError
from ..base.wording import meant_or_all, plural
from ..modeling.costs import WIDE
from ..modeling.given_calls import scope_of
from ..modeling.labels.frames import by_labels, position_labels
from ..modeling.scope import Handle
from .axes import Axes, Axis, position_names
from .calls import RowCall
from .demand import Demand
from .ledger import Ledger, from_demands, from_table, read_table
from .problem.incidence import Incidence, Reals
from .problem.problem import Team
from .problem.rules import Rule


class Request(NamedTuple):
    teams: list[Team]
    ledger: Ledger


def read(
    calls: Any, wanted: Any, under: Any, over: Any, costs: Any, positions: Any = None
) -> Request:
    names = list(calls) if isinstance(calls, Mapping) else []
    rows = _rows(list(calls.values()) if isinstance(calls, Mapping) else calls, names)
    length, enum = (len(rows[0].sequence), rows[0].enum) if rows else (None, None)
    day_names = position_names(positions, length)
    days = list(map(str, day_names)) or position_labels(wanted, "wanted", enum, length or 0)
    day_names = day_names or (days if all(days) else [])
    wanted = list(wanted) if isinstance(wanted, Iterator) else wanted
    across = Axis("row", len(rows), names)
    if (demands := _demands(wanted, under, over)) is not None:
        width = _width(rows)
        values = Axis("value", width, enum=enum)
        axes = Axes(across, Axis("position", length or len(day_names), day_names), values)
        ledger = from_demands(demands, axes)
    else:
        table = read_table(by_labels(wanted, "wanted", enum, days), length)
        under = by_labels(under, "under", enum, days, math.inf)
        values = Axis("value", table.shape[1], enum=enum)
        axes = Axes(across, Axis("position", len(table), day_names), values)
        ledger = from_table(table, under, by_labels(over, "over", enum, days), axes)
    return Request(_teams(rows, _costs(costs, across), days, ledger, demands is None), ledger)


def _listed(name: str, items: Any) -> list[Any]:
    if not isinstance(items, str | bytes | Mapping) and np.iterable(items):
        return list(items)
    raise ArgumentError(f"{name}: expected a list with one for each row, not {reprlib.repr(items)}")


def _rows(calls: Any, names: Sequence[Any]) -> list[RowCall]:
    """A call that stands for several rows is read once."""
    rows: list[RowCall] = []
    known: dict[int, RowCall] = {}
    owners: dict[Handle, str] = {}
    for k, call in enumerate(_listed("calls", calls)):
        key = repr(names[k]) if names else str(k)
        try:
            scope = scope_of(call)
        except ArgumentError as error:
            raise ArgumentError(f"calls[{key}]: {error}") from None
        for source in scope.sources:
            if isinstance(source, Handle) and owners.setdefault(source, key) != key:
                raise ArgumentError(
                    f"calls[{owners[source]}] and calls[{key}] share a variable, but only the "
                    "demand may tie the rows together. Give domains instead, or use a Model"
                )
        if id(scope) not in known:
            known[id(scope)] = RowCall(scope, key)
        rows.append(known[id(scope)])
        if (length := len(rows[k].sequence)) != len(rows[0].sequence):
            raise ArgumentError(
                f"calls[{key}] has {plural(length, 'position')}, but calls[{rows[0].key}] has "
                f"{len(rows[0].sequence)}"
            )
    return rows


def _demands(wanted: Any, under: Any, over: Any) -> list[Any] | None:
    """None where `wanted` is a table."""
    demands = [wanted] if isinstance(wanted, Demand) else wanted
    if not isinstance(demands, list | tuple):
        return None
    if demands and not any(isinstance(one, Demand) for one in demands):
        return None
    if not (isinstance(under, Real) and isinstance(over, Real) and (under, over) == (math.inf, 0)):
        raise ArgumentError("under and over go with a table. Give each Demand its own instead")
    return list(demands)


def _width(rows: Sequence[RowCall]) -> int:
    """How many values there are, where no table says so."""
    named = [row for row in dict.fromkeys(rows) if row.enum]
    for row in named:
        if row.enum and named[0].enum and row.enum.members != named[0].enum.members:
            raise ArgumentError(
                f"calls[{named[0].key}] and calls[{row.key}] have different names for their values"
            )
    highest = [domain.max for row in set(rows) for domain in set(row.domains) if domain]
    members = [len(row.enum.members) for row in named if row.enum]
    return max(1, min(WIDE, max(highest, default=0) + 1), *members)


def _costs(costs: Any, rows: Axis) -> list[Any]:
    if costs is None:
        return [None] * rows.size
    if rows.names and isinstance(costs, Mapping):
        for name in costs:
            if name not in rows.names:
                hint = meant_or_all(name, list(map(str, rows.names)), "The rows are")
                raise ArgumentError(f"costs: there is no row {name!r}. {hint}")
        return [costs.get(name) for name in rows.names]
    if len(tables := _listed("costs", costs)) != rows.size:
        raise ArgumentError(
            f"costs needs an array for each call: it has {len(tables)} for {rows.size}"
        )
    return tables


def _teams(
    rows: Sequence[RowCall], costs: Sequence[Any], days: Sequence[str], ledger: Ledger, tabled: bool
) -> list[Team]:
    width, names = ledger.axes.values.size, ledger.axes.rows.names
    rules: dict[Hashable, Rule] = {}
    known: dict[tuple[RowCall, int], tuple[Rule, Reals, bytes]] = {}

    def read_one(row: RowCall, own: Any, key: str) -> tuple[Rule, Reals, bytes]:
        table, rates, columns = row.costs(own, f"costs[{key}]", days, width)
        if tabled and columns > width:
            raise ArgumentError(
                f"costs[{key}] has {plural(columns, 'column')}, but wanted has {width}"
            )
        owner = "wanted" if tabled else "a plan"
        table[~row.allowed(width, f"{owner} has {plural(width, 'column')}")] = math.inf
        rule = row.rule(rates)
        rule = rules.setdefault(
            (row.scope.formula.meaning, rule.domains, rule.sequence, rule.rates), rule
        )
        return rule, table, table.tobytes()

    alike: dict[tuple[Rule, bytes, Incidence], tuple[Reals, list[int]]] = {}
    for k, (row, own) in enumerate(zip(rows, costs, strict=True)):
        if (row, id(own)) not in known:
            known[row, id(own)] = read_one(row, own, repr(names[k]) if names else str(k))
        rule, table, text = known[row, id(own)]
        alike.setdefault((rule, text, ledger.incidences[k]), (table, []))[1].append(k)
    return [
        Team(rule, table, incidence, tuple(members))
        for (rule, _, incidence), (table, members) in alike.items()
    ]
