"""What the labels of every table are matched with: a roster's days, values and people."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Sequence
from functools import cached_property

from ....automata.printing import show_value
from ....base.errors import ArgumentError
from ....modeling.costs import CostReader
from ....modeling.labels.calendar import Calendar
from ....runtime.core.domain import Domain, union
from ...output import at
from ..cells import Legend
from ..grid import Grid, read_grid, read_source
from ..rows import Row
from .staff import Staff

_NOT = re.compile(r"(?i)(?:not?|avoid)\s+(.+)")
_TRIMMING = re.compile(r"(?i)( shifts?)?( ?\([0-9][0-9:.hapm ]*[-–][0-9:.hapm ]+\))?$")


class _LabelLegend(Legend):
    """A label may say more than a cell would: "Night shift", or "Early (07:00-15:00)"."""

    def read(self, text: str) -> Domain:
        try:
            return super().read(text)
        except ArgumentError:
            return super().read(_TRIMMING.sub("", text[:200]) or text)


class Axes:
    """Those of the variable `name` in the calls of `rows`. A `var` has one position."""

    def __init__(self, rows: Sequence[Row], name: str, options: Namespace) -> None:
        self.rows, self.name, self._encoding = rows, name, options.encoding
        scope, sheet = rows[0].call.scope, rows[0].sheet
        where = scope.lookup(name)
        self.is_sequence = not isinstance(where, int)
        length = 1 if isinstance(where, int) else len(where)
        headings = rows[0].columns if self.is_sequence and len(rows[0].columns) == length else ()
        self.days = Calendar(headings or [""] * length, sheet.survey.titles if sheet else ())
        self.codes, self.joined = options.code or (), options.join
        self.legend = _LabelLegend(scope.enums.get(name), self.codes)
        self.staff = Staff(sheet.layout if sheet else None)

    def open(self, path: str, like: Grid | None = None) -> Grid:
        """A workbook whose sheet is not named has it under the same name as `like`."""
        source = read_source(path, self._encoding)
        return read_grid(source, sheet=like.source.sheet if like and source.text is None else None)

    @cached_property
    def values(self) -> Domain:
        """All that some row can take somewhere, or the whole enum."""
        if self.legend.enum:
            return self.legend.read("")
        return union([self.values_of(row) for row in self.rows])

    def values_of(self, row: Row) -> Domain:
        scope = row.call.scope
        domains = scope.by_name(CostReader(scope, scope.domains()).possible())[self.name]
        return union(domains) if self.is_sequence else domains

    def read_values(self, text: str) -> Domain:
        """What a cell of the roster could say, or with `not` in front all the other values."""
        if not text:
            raise ArgumentError("this cell must name a shift")
        if (others := _NOT.fullmatch(text)) and self.legend.code(text) is None:
            return self.values - self.legend.read(others[1])
        return self.legend.read(text)

    def show(self, values: Domain) -> str:
        rest = self.values - values
        if 0 < rest.size < values.size - 1:
            return f"not {self.show(rest)}"
        if values.size > 20:
            return str(values)
        return "/".join(show_value(value, self.legend.enum) for value in values)

    def position(self, label: str, option: str) -> int:
        """The one position that an option names."""
        (found,) = self.days.find([label], lambda _: option).positions
        if len(found) != 1:
            with at(option):
                raise ArgumentError(
                    f"{label!r} is {'more than one day' if found else 'no day'} of the roster. "
                    "Give its date, or count it as in 'Day 10'"
                )
        return found[0]
