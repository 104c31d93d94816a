"""What `--costs` says: tables, JSON files, and prices on results."""

from __future__ import annotations

import json
import os
import re
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from ....base.errors import ArgumentError
from ....base.limits import exceeded, limit
from ....base.wording import plural
from ....modeling.scope import Scope
from ....runtime.core.domain import Domain
from ...output import at
from ..grid import file_and_sheet, read_source
from ..rows import Row
from .axes import Axes
from .numbers import is_number, read_number
from .reading import read_entries
from .staff import Group


class Bill:
    """The costs of the rows of a sheet, by argument name, as they are gathered.

    `prices` are those of each unit of a result. Tables add up.
    """

    def __init__(self, rows: Sequence[Row], options: Namespace) -> None:
        self._rows, self._options = rows, options
        self.prices: dict[str, float] = {}
        self.files: list[str] = []
        self._whole: dict[str, Any] = {}  # from JSON
        self._axes: dict[str, Axes] = {}
        self._tables: dict[str, list[list[dict[int, float]]]] = {}  # by row, position and value
        for text in options.costs or ():
            self._read(text)

    def axes(self, name: str) -> Axes:
        if name not in self._axes:
            self._axes[name] = Axes(self._rows, name, self._options)
        return self._axes[name]

    def add(
        self, name: str, who: Group, positions: Sequence[int], values: Domain, cost: float
    ) -> None:
        axes = self.axes(name)
        if name in self._whole:
            raise ArgumentError(f"the costs of {name} are in JSON, to which no table can be added")
        if values.size * len(axes.days) * len(self._rows) > limit("values"):
            raise exceeded("values", f"the size of the costs of {name}")
        if name not in self._tables:
            self._tables[name] = [[{} for _ in axes.days.headings] for _ in self._rows]
        for row, table in zip(self._rows, self._tables[name], strict=True):
            if who.rows is None or row.number in who.rows:
                for cell in (table[position] for position in positions):
                    cell |= {value: cell.get(value, 0) + cost for value in values}

    def of(self, row: int) -> dict[str, Any]:
        """As `cheapest` takes them."""
        tables = {
            name: tables[row] if self.axes(name).is_sequence else tables[row][0]
            for name, tables in self._tables.items()
        }
        return tables | self._whole | self.prices

    def dearest(self) -> float:
        """The greatest price or cost of one cell, short of inf."""
        cells = (cell for tables in self._tables.values() for table in tables for cell in table)
        costs = [*self.prices.values(), *(cost for cell in cells for cost in cell.values())]
        return max((abs(cost) for cost in costs if cost < float("inf")), default=0)

    def _read(self, text: str) -> None:
        scope = self._rows[0].call.scope
        exists = os.path.exists(file_and_sheet(text)[0])
        named = None if exists else re.fullmatch(r"(\w+)=(.+)", text)
        name, path = named.groups() if named else (None, text)
        if path.lower().endswith(".json"):
            data = _from_json(path, self._options.encoding)
            by_name = isinstance(data, dict) and name is None
            for one, costs in (
                data if by_name else {name or _only_sequence(scope, path): data}
            ).items():
                self._refuse_second(one, self._tables)
                if isinstance(costs, int | float):
                    self.prices[one] = costs
                else:
                    self._whole[one] = costs
            self.files.append(path)
            return
        name = name or _only_sequence(scope, path)
        with at("--costs"):
            axes = self.axes(name)
        if named and is_number(path) and not os.path.exists(path):
            self._refuse_second(name, self._tables)
            with at(f"--costs {text}"):
                self.prices[name] = read_number(path)
        else:
            self._refuse_second(name, self._tables if path in self.files else {})
            self._add_table(axes, path)

    def _refuse_second(self, name: str, tables: dict[str, Any]) -> None:
        if name in (*self.prices, *self._whole, *tables):
            raise ArgumentError(f"--costs gives the costs of {name} twice")

    def _add_table(self, axes: Axes, path: str) -> None:
        self.files.append(path)
        for entry in read_entries(path, axes, ["price"]):
            if field := entry.fields.get("number") or entry.fields.get("price"):
                with field.blamed():
                    cost = read_number(field.text, field.decimal_point)
                self.add(axes.name, entry.who, entry.positions, entry.values, cost)


def _only_sequence(scope: Scope, path: str) -> str:
    names = [name for name, where in scope.names.items() if not isinstance(where, int)]
    if len(names) != 1:
        raise ArgumentError(
            f"this call has {plural(len(names), 'sequence')}, so say whose costs these are, as in "
            f"--costs {next(iter(names or scope.names), 'NAME')}={path}"
        )
    return names[0]


def _from_json(path: str, encoding: str | None) -> Any:
    try:
        with at(path):
            return json.loads(read_source(path, encoding).text or "", object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        place = f"{path}:{error.lineno}:{error.colno}"
        raise ArgumentError(f"{place}: this is not JSON: {error.msg.lower()}") from None
    except (RecursionError, ValueError):
        raise ArgumentError(f"{path}: its brackets or its numbers go on far too long") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[Any, Any]:
    """JSON has only texts as keys, but those of a row are values."""
    found: dict[Any, Any] = {}
    for text, item in pairs:
        key = int(text) if re.fullmatch(r"-?[0-9]{1,19}", text) else text
        if key in found:
            raise ArgumentError(f"{text[:40]!r} is given twice")
        found[key] = item
    return found
