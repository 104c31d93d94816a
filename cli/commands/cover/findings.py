"""What is wrong with a plan, in the sheet's own names: as lines, as JSON and as a sheet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ....automata.printing import show_value
from ....base.wording import plural
from ....covering.plan import Plan
from ...data.rows import Row
from ...data.tables.demands import Need
from ...data.xlsx import Section
from .penalties import Penalty, penalties_of
from .ward import Ward


class _Miss(NamedTuple):
    """A need of which the plan has too few or too many."""

    need: Need
    filled: int

    @property
    def wanted(self) -> int:
        return int(min(max(self.filled, self.need.least), self.need.most))

    @property
    def side(self) -> str:
        return "under" if self.filled < self.wanted else "over"

    @property
    def size(self) -> int:
        return abs(self.filled - self.wanted)

    @property
    def cost(self) -> float:
        return self.size * getattr(self.need, self.side)


class _Cell(NamedTuple):
    """A cell that has not what was wished, or not what it had."""

    row: Row
    position: int
    other: str
    value: int
    cost: float = 0


class Findings:
    def __init__(self, ward: Ward, plan: Plan) -> None:
        self._ward, self._plan, self._days = ward, plan, ward.axes.days
        self._misses = sorted(self._find_misses(), key=lambda miss: miss.need.position)
        self._penalties: list[tuple[Row, Penalty]] = [
            (row, penalty)
            for row, values in zip(ward.rows, plan.rows, strict=True)
            for penalty in penalties_of(ward, row, values)
        ]
        self._refused = sorted(self._find_refused(), key=lambda c: (c.row.number, c.position))
        self._changes = [
            _Cell(ward.rows[number], position, self._name(was.value), plan.rows[number][position])
            for (number, position), was in sorted(ward.earlier.items())
            if plan.rows[number][position] != was.value
            and ward.rows[number].arguments[ward.name][position].size > 1
        ]

    def _find_misses(self) -> Iterator[_Miss]:
        for need in self._ward.needs:
            filled = sum(self._plan.rows[k][need.position] in need.values for k in self._of(need))
            if not need.least <= filled <= need.most:
                yield _Miss(need, filled)

    def _find_refused(self) -> Iterator[_Cell]:
        for wish in self._ward.wishes:
            wished = self._ward.axes.show(wish.values)
            for number in self._of(wish):
                for position in wish.positions:
                    if (value := self._plan.rows[number][position]) not in wish.values:
                        yield _Cell(self._ward.rows[number], position, wished, value, wish.price)

    def _of(self, asked: Any) -> Sequence[int]:
        return range(len(self._plan.rows)) if asked.who.rows is None else asked.who.rows

    def _name(self, value: int) -> str:
        return show_value(value, self._ward.axes.legend.enum)

    def _when(self, penalty: Penalty) -> str:
        return ", ".join(map(self._days.name, penalty.positions))

    def summary(self) -> str:
        plan, ward = self._plan, self._ward
        under, over = (sum(m.size for m in self._misses if m.side == s) for s in ("under", "over"))
        parts = [plural(len(plan.rows), "row"), f"{under} under cover and {over} over"]
        if ward.wishes:
            asked = sum(len(wish.positions) * len(self._of(wish)) for wish in ward.wishes)
            parts.append(f"{asked - len(self._refused)} of {asked} wishes met")
        if ward.earlier:
            parts.append(plural(len(self._changes), "change"))
        proof = (
            "optimal" if plan.optimal else f"not proved optimal: none is below {plan.bound:.12g}"
        )
        return f"{', '.join(parts)}: cost {plan.cost:.12g}, {proof}"

    def lines(self) -> Iterator[str]:
        for miss in self._misses:
            title = self._ward.title(miss.need)
            yield f"{title} has {miss.filled} of {miss.need.amount}, {miss.side} cover"
        for row, penalty in self._penalties:
            when = self._when(penalty) and f", on {self._when(penalty)}"
            yield f"{row.label}: {penalty.name} is {penalty.units}{when}"
        for row, position, wished, value, _ in self._refused:
            day = self._days.name(position)
            yield f"{row.label}, {day}: wished {wished}, and has {self._name(value)}"
        for row, position, was, value, _ in self._changes:
            yield f"{row.label}, {self._days.name(position)}: {was} -> {self._name(value)}"
        yield self.summary()

    def sections(self) -> list[Section]:
        ward, day = self._ward, self._days.name
        gaps = [
            [day(n.position), ward.axes.show(n.values), n.who.label, n.amount, filled, miss.cost]
            for miss in self._misses
            for n, filled in [miss]
        ]
        rules = [[r.label, p.name, self._when(p), p.units, p.cost] for r, p in self._penalties]
        refused, changes = (
            [[c.row.label, day(c.position), c.other, self._name(c.value), c.cost] for c in cells]
            for cells in (self._refused, self._changes)
        )
        asked = [
            (True, "Gaps", "Day Shift Who Wanted Filled Cost", gaps),
            (ward.bill.prices, "Broken soft rules", "Name Rule Days Units Cost", rules),
            (ward.wishes, "Wishes not met", "Name Day Wished Has Cost", refused),
            (ward.earlier, "Changes", "Name Day Had Has", [row[:-1] for row in changes]),
        ]
        return [Section(self.summary())] + [
            Section(title, headings.split(), rows) if rows else Section(f"{title}: none")
            for is_asked, title, headings, rows in asked
            if is_asked
        ]

    def to_json(self) -> dict[str, Any]:
        ward = self._ward
        rows = [
            {"line": row.line, "name": row.name, ward.name: list(map(self._in_json, values))}
            for row, values in zip(ward.rows, self._plan.rows, strict=True)
        ]
        penalties = [
            {"line": row.line, "name": row.name, "result": one.name, "units": one.units}
            | {"cost": one.cost, "positions": one.positions}
            for row, one in self._penalties
        ]
        return {
            "rows": rows,
            "gaps": list(map(self._miss_json, self._misses)),
            "penalties": penalties,
            "refused": [self._cell_json(c, "wished") | {"cost": c.cost} for c in self._refused],
            "changes": [self._cell_json(cell, "was") for cell in self._changes],
        }

    def _in_json(self, value: int) -> int | str:
        return self._name(value) if self._ward.axes.legend.enum else value

    def _miss_json(self, miss: _Miss) -> dict[str, Any]:
        ward, (position, values, who, *_) = self._ward, miss.need
        return {
            "position": position,
            "heading": ward.rows[0].with_headings(f"{ward.name}[{position}]"),
            "value": self._in_json(values.min) if values.size == 1 else ward.axes.show(values),
            "wanted": miss.wanted,
            "filled": miss.filled,
            "who": who.label or None,
            "cost": miss.cost,
        }

    def _cell_json(self, cell: _Cell, key: str) -> dict[str, Any]:
        place = {"line": cell.row.line, "name": cell.row.name, "position": cell.position}
        return place | {key: cell.other, "value": self._in_json(cell.value)}
