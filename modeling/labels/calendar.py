"""Which positions of a sequence a table's labels mean."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from ...base.errors import ArgumentError
from ...base.wording import plural, quoted
from .days import Day, date_orders, in_month, months_in, read_days
from .names import folded
from .spans import read_spans

Where = Callable[[int], str]  # the place of the k-th label, for a message


class Match(NamedTuple):
    """`positions` are those of each label: none for a day that the sequence does not have.

    `how` tells the user the way in which they were found.
    """

    positions: list[list[int]]
    how: str


class Calendar:
    """The headings of the positions. They are empty where the sequence has none.

    One of the `titles` above them may say of which month they are the days.
    """

    def __init__(self, headings: Sequence[str], titles: Sequence[str] = ()) -> None:
        self.headings = list(headings)
        orders = date_orders(headings)
        self._day_first = min(orders, key=self._stretch) if orders else None
        self.days = read_days(headings, self._day_first is not False)
        months = {month for title in titles for month in months_in(title)}
        dated = in_month(self.days, *months.pop()) if len(months) == 1 else self.days
        self._how = "by their labels" + " and the month in the roster's title" * (
            dated != self.days
        )
        self.days = dated
        if all(day.weekday is not None and day.week is None for day in self.days):
            self.days = [day._replace(week=k // 7 + 1) for k, day in enumerate(self.days)]
        self._facts = {name for day in self.days for name in day.facts}
        self._by_text: dict[str, list[int]] = defaultdict(list)
        self._by_number: dict[int | None, list[int]] = defaultdict(list)
        for position, (heading, day) in enumerate(zip(headings, self.days, strict=True)):
            self._by_text[folded(heading)] += [position] if heading else []
            self._by_number[day.number].append(position)

    def __len__(self) -> int:
        return len(self.headings)

    def _stretch(self, day_first: bool) -> int:
        """A roster's dates lie close together, which tells 01/03, 02/03 from 03/01, 03/02."""
        dates = [day.date for day in read_days(self.headings, day_first) if day.date]
        return (max(dates) - min(dates)).days if dates else 0

    def name(self, position: int) -> str:
        """Its heading, and its number too unless the heading tells it from all others."""
        heading = self.headings[position]
        if len(self._by_text[folded(heading)]) == 1:
            return heading
        return f"{heading} (day {position + 1})" if heading else f"day {position + 1}"

    def find(self, labels: Sequence[str], where: Where) -> Match:
        """For labels that may come twice, and may leave positions out."""
        distinct = list(dict.fromkeys(labels))
        found = self._match(distinct, lambda k: where(labels.index(distinct[k])), whole=False)
        assert found
        by_label = dict(zip(distinct, found.positions, strict=True))
        return Match([by_label[label] for label in labels], found.how)

    def align(self, labels: Sequence[str], where: Where, table: str) -> Match:
        """For a table that has each position once. A weekday stands for it in every week."""
        if any(labels) and list(map(folded, labels)) == list(map(folded, self.headings)):
            return Match([[k] for k in range(len(self))], "by their labels")
        compares = any(labels) and (any(self.headings) or len(labels) != len(self))
        found = compares and self._match(labels, where, whole=True)
        if not found:
            return self._in_order(labels, table)
        owners: dict[int, int] = {}
        for k, positions in enumerate(found.positions):
            for position in positions:
                if owners.setdefault(position, k) != k:
                    raise ArgumentError(f"{where(k)}: {self.name(position)} is given twice")
        if missing := [self.name(k) for k in range(len(self)) if k not in owners]:
            more = f" and {plural(len(missing) - 1, 'other day')}" if missing[1:] else ""
            raise ArgumentError(
                f"{table} has nothing for {missing[0]}{more}. It goes from {quoted(labels[0])} to "
                f"{quoted(labels[-1])}, but needs one for each of {plural(len(self), 'position')}"
            )
        return found

    def _in_order(self, labels: Sequence[str], table: str) -> Match:
        """With nothing to compare them with, dates and numbers still have their own order."""
        if len(labels) != len(self):
            raise ArgumentError(
                f"{table} has {plural(len(labels), 'row')} of numbers, but needs one for each of "
                f"{plural(len(self), 'position')}. To repeat a week, give its days and those of "
                "the roster weekdays or dates as labels"
            )
        order = list(range(len(labels)))
        readings = [read_days(labels, first) for first in date_orders(labels) or [True]]
        if all(day.year and day.date for day in readings[0]):
            sorts = [sorted(order, key=lambda k, days=days: days[k][:3]) for days in readings]
            order = order if order in sorts else sorts[0]
        elif all(day.facts.keys() == {"number"} and not day.words for day in readings[0]):
            numbers = [day.number or 0 for day in readings[0]]
            if sorted(numbers) in (order, [k + 1 for k in order]):
                order.sort(key=numbers.__getitem__)
        elif _are_shuffled([day.weekday for day in readings[0]]):
            raise ArgumentError(
                f"{table} has its days as {', '.join(labels)}, and the positions have no weekdays "
                "to match them with. Put them in the order of the positions"
            )
        ranks = {k: position for position, k in enumerate(order)}
        return Match([[ranks[k]] for k in range(len(order))], "in order")

    def _match(self, labels: Sequence[str], where: Where, whole: bool) -> Match | None:
        """None where a whole table's labels and the headings have nothing in common."""
        spans, how = self._read(labels, where)
        if self._counts(spans, where, whole):
            return self._counted(spans, where, whole)
        positions = cache(self._positions)  # a weekday may come many times
        found = [positions(label, tuple(span)) for label, span in zip(labels, spans, strict=True)]
        known = [bool(found[k]) or all(map(self._compares, span)) for k, span in enumerate(spans)]
        if whole and not any(known):
            return None
        if not all(known):
            raise self._unknown(labels[known.index(False)], where(known.index(False)))
        self._share_out(labels, spans, found, where)
        return Match(found, how)

    def _counted(self, spans: Sequence[Sequence[Day]], where: Where, whole: bool) -> Match:
        """Programs count from 0 and people from 1, so it takes one end or the word Day to tell."""
        days = [day for span in spans for day in span]
        numbers = {day.number or 0 for day in days}
        inner = min(numbers) > 0 and max(numbers) < len(self)
        if inner and not whole and not all(day.counted for day in days):
            raise ArgumentError(
                f"{where(0)}: {days[0].number} is ambiguous, as days may count from 0 or 1. Write "
                f"Day {days[0].number} to count from 1, or head the roster's days with numbers"
            )
        first = min(1, *numbers)
        counted = [[(day.number or 0) - first for day in span] for span in spans]
        inside = [[k for k in positions if k < len(self)] for positions in counted]
        return Match(inside, f"by counting from {first}")

    def _read(self, labels: Sequence[str], where: Where) -> tuple[list[list[Day]], str]:
        """03/04 is read as the headings are, or else in the one way that fits the roster."""
        orders = date_orders(labels)
        if self._day_first in orders:
            orders = [bool(self._day_first)]
        readings = {first: read_spans(labels, first) for first in orders or [True]}
        if len(readings) == 2 and readings[True] != readings[False] and "month" in self._facts:
            found = {
                first: [self._positions("", span) for span in spans]
                for first, spans in readings.items()
            }
            hits = {first: sum(map(bool, positions)) for first, positions in found.items()}
            if min(hits.values()) * 2 > max(hits.values()):
                k = next(k for k in range(len(labels)) if readings[True][k] != readings[False][k])
                raise ArgumentError(
                    f"{where(k)}: {quoted(labels[k])} is ambiguous, as the day or the month may "
                    "come first. Write dates as 2027-03-25"
                )
            orders = [hits[True] > hits[False]]
        elif len(readings) == 2:
            orders = [min(orders, key=Calendar(labels)._stretch)]
        first = orders[0] if orders else True
        said = f", {'day' if first else 'month'} first" if orders else ""
        return readings[first], self._how + said

    def _counts(self, spans: Sequence[Sequence[Day]], where: Where, whole: bool) -> bool:
        """Whether the labels count the positions, rather than name days of a month."""
        days = [day for span in spans for day in span]
        if not days or any(day.facts.keys() != {"number"} or day.words for day in days):
            return False
        if "month" not in self._facts or all(day.counted for day in days):
            return "number" not in self._facts or "month" in self._facts
        numbers = sorted(day.number or 0 for day in days)
        counts = numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(self)))
        if not (counts if whole else numbers[-1] <= len(self)):
            return False
        if not all(self._by_number[number] for number in numbers):
            return counts
        if all(self._by_number[number] == [number - 1] for number in numbers):
            return False
        raise ArgumentError(
            f"{where(0)}: {days[0].number} is ambiguous, as it may be a day of the month or count "
            f"from the start of the roster. Write a date, or Day {days[0].number}"
        )

    def _positions(self, label: str, span: Sequence[Day]) -> list[int]:
        same = self._by_text.get(folded(label), [])
        if same and not (span[0].facts.keys() & self._facts and len(span) == 1):
            return same
        found = {k for day in span for k in self._near(day) if day.fits(self.days[k])}
        return sorted(found) or same

    def _near(self, day: Day) -> Sequence[int]:
        if day.number is None:
            return range(len(self))
        return self._by_number[day.number] + self._by_number[None]

    def _compares(self, day: Day) -> bool:
        """Whether it is a day of the headings' kind, although it may be none of them."""
        exists = day.date or None in (day.month, day.number)
        return bool(exists and day.facts.keys() & self._facts) and not day.words

    def _unknown(self, label: str, place: str) -> ArgumentError:
        known = "Its days have no headings, so count them from 1"
        if any(self.headings):
            known = f"Its days go from {quoted(self.headings[0])} to {quoted(self.headings[-1])}"
        return ArgumentError(f"{place}: {quoted(label)} is no day of the roster. {known}")

    def _share_out(
        self, labels: Sequence[str], spans: list[list[Day]], found: list[list[int]], where: Where
    ) -> None:
        """Where several labels fit the same positions, as four Mondays do, each takes one."""
        rivals: dict[tuple[int, ...], list[int]] = defaultdict(list)
        single = [k for k, span in enumerate(spans) if len(span) == 1 and found[k]]
        single.sort(key=lambda k: spans[k][0][:3] if spans[k][0].year and spans[k][0].date else ())
        for k in single:
            rivals[tuple(found[k])].append(k)
        for positions, group in rivals.items():
            alike = len({labels[k] for k in group}) == 1
            if len(group) == len(positions) and (alike or spans[group[0]][0].number is not None):
                for k, position in zip(group, positions, strict=True):
                    found[k] = [position]
        for k, span in enumerate(spans):
            if len(found[k]) > len(span) and span[0].number is not None:
                raise ArgumentError(
                    f"{where(k)}: {quoted(labels[k])} fits several days of the roster, such as "
                    f"{self.name(found[k][0])} and {self.name(found[k][1])}. Give the roster dates"
                )
        dated = [k for k in single if spans[k][0].year and spans[k][0].date]
        for a, b in pairwise(dated if "month" not in self._facts else ()):
            if spans[a][0].date != spans[b][0].date and found[a] >= found[b]:
                raise ArgumentError(
                    f"{where(b)}: {quoted(labels[b])} would be {self.name(found[b][0])}, which "
                    f"does not come after {quoted(labels[a])} in the roster. Give the roster dates"
                )


def _are_shuffled(weekdays: Sequence[int | None]) -> bool:
    """Whether distinct weekdays take over a week to come in this order, as when sorted by name."""
    known = [weekday for weekday in weekdays if weekday is not None]
    return len(set(known)) == len(weekdays) and sum((b - a) % 7 for a, b in pairwise(known)) > 6
