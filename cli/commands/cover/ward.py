"""What the sheets of a ward come to: a call and costs for each person, and the demands."""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from ....base.errors import ArgumentError
from ....covering.demand import Demand
from ....modeling.constraint import Constraint
from ....runtime.core.domain import Domain
from ...data.cells import is_absence
from ...data.rows import Row, sheet_to_fill
from ...data.tables.costs import Bill
from ...data.tables.demands import Need, read_needs
from ...data.tables.previous import Earlier, read_previous
from ...data.tables.staff import Group
from ...data.tables.wishes import read_wishes
from ...output import note

_MOST_VALUES = 1000


class Ward:
    """The positions before `start` are past: they are kept, and nothing is asked of them.

    `earlier` has the cells of the roster that is planned again, by row and position.
    """

    def __init__(self, constraint: Constraint, rows: Sequence[Row], options: Namespace) -> None:
        self.sheet = sheet_to_fill(rows, "cover fills in a sheet with one sequence a row")
        if options.row is not None:
            raise ArgumentError("cover takes all the rows together. To leave one out, use --ignore")
        self.constraint, self.rows = constraint, list(rows)
        self.name = self.sheet.sequences[0].name
        self.bill = Bill(rows, options)
        self.axes = axes = self.bill.axes(self.name)
        if not axes.legend.enum:
            self._check_values()
        self.start = axes.position(options.start, "--from") if options.start else 0
        self.needs = [need for need in read_needs(options, axes) if need.position >= self.start]
        self.wishes = [
            wish._replace(positions=[k for k in wish.positions if k >= self.start])
            for wish in read_wishes(options.wishes or (), axes, options.wish_price)
        ]
        for who, positions, values, price in self.wishes:
            self.bill.add(self.name, who, positions, axes.values - values, price)
        self.earlier: dict[tuple[int, int], Earlier] = {}
        self.change_price = options.change_price
        if options.previous:
            self.earlier = read_previous(options.previous, self.sheet, axes)
            if self.change_price is None:
                self.change_price = math.floor(self.bill.dearest()) + 1
            note(f"each change costs {self.change_price:.12g}")
        elif self.change_price is not None:
            raise ArgumentError("--change-price needs the roster to change, given with --previous")
        if self.earlier or self.start:
            self.rows = [self._planned_again(row) for row in rows]

    def _check_values(self) -> None:
        for row in self.rows:
            if not self.axes.values_of(row) <= Domain(range(_MOST_VALUES)):
                raise ArgumentError(
                    f"{row.title}: cover takes values from 0 to {_MOST_VALUES - 1}. If the row has "
                    "empty cells, say what they may be, as in --blank 0..2"
                )

    def _planned_again(self, row: Row) -> Row:
        """A cell that the sheet fixes stays so. Else the past and absences stay as they were."""
        cells, who = list(row.arguments[self.name]), Group(rows=(row.number,))
        for position, cell in enumerate(cells):
            earlier = self.earlier.get((row.number, position))
            if cell.size == 1:
                self._refuse_work_in_absence(row, position, earlier)
            elif earlier and (position < self.start or is_absence(earlier.text)):
                cells[position] = Domain([earlier.value])
            elif position < self.start:
                raise ArgumentError(
                    f"{row.title} has no shift for {self.axes.days.name(position)}, which is "
                    "before --from. Fill in what was worked"
                )
            elif earlier and earlier.value in cell:
                others = self.axes.values - Domain([earlier.value])
                self.bill.add(self.name, who, [position], others, self.change_price)
        return self.with_cells(row, cells)

    def _refuse_work_in_absence(self, row: Row, position: int, earlier: Earlier | None) -> None:
        """Either may be the later news: that someone is sick, or that their leave is off."""
        assert row.track
        own = row.track.cells[position].text
        differs = earlier and earlier.value not in row.arguments[self.name][position]
        if earlier and differs and is_absence(earlier.text) and not is_absence(own):
            raise ArgumentError(
                f"{row.title} has {earlier.text} on {self.axes.days.name(position)} in the "
                f"previous roster, but {self.sheet.grid.path} fixes that day. Make the two agree"
            )

    def with_cells(self, row: Row, cells: Sequence[Any]) -> Row:
        arguments = {**row.arguments, self.name: cells}
        return row._replace(call=self.constraint(**arguments), arguments=arguments)

    def problem(self) -> dict[str, Any]:
        """The arguments that `cover` and `explain_cover` share."""
        return {
            "calls": [row.call for row in self.rows],
            "costs": [self.bill.of(number) or None for number in range(len(self.rows))],
        }

    def demands(self) -> list[tuple[Demand, Need]]:
        """A range is two demands: one for its least number, and one for its greatest."""
        found = []
        for need in self.needs:
            sides = [(need.least, need.under, need.over)]
            if need.least != need.most:
                sides = [(need.least, need.under, 0), (need.most, 0, need.over)]
            for wanted, under, over in sides:
                if wanted < math.inf:
                    cells = list(need.values & self.axes.values), [need.position], need.who.rows
                    found.append((Demand(int(wanted), *cells, under, over, self.title(need)), need))
        return found

    def what(self, need: Need) -> str:
        """Such as "night (Senior)"."""
        return self.axes.show(need.values) + (need.who.label and f" ({need.who.label})")

    def title(self, need: Need) -> str:
        return f"{self.axes.days.name(need.position)}: {self.what(need)}"
