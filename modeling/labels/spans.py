"""Labels that stand for several days: Mon-Fri, weekend, or two dates and all between them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import timedelta

from .days import Day, month_of, read_days, weekdays_of
from .names import folded

_EVERY_DAY = re.compile(r"\*|all|any|daily|(all|every|each|any) ?days?")
_NAMED = {"weekday": "Mon-Fri", "workday": "Mon-Fri", "weekend": "Sat-Sun"}
_LIST = re.compile(r"\s*(?:[,;&+]|\band\b|(?<![0-9])/)\s*")
_SPAN = re.compile(r"(.+?)\s*(?:\.\.|–|\bto\b| - )\s*(.+)|([^\W\d]+|[0-9]+)-([^\W\d]+|[0-9]+)")
_LONGEST = 1000  # days of a span


def read_spans(labels: Sequence[str], day_first: bool) -> list[list[Day]]:
    """The days of each label. Every day is one `Day` that says nothing, and so fits all."""
    ends = [_ends(label) for label in labels]
    days = iter(read_days([end for spans in ends for span in spans for end in span], day_first))
    found = []
    for label, spans in zip(labels, ends, strict=True):
        read = [_between(*[next(days) for _ in span]) for span in spans]
        if _EVERY_DAY.fullmatch(folded(label)):
            found.append([Day()])
        elif all(read) and Day() not in read[0]:
            found.append([day for span in read for day in span])
        else:
            found.append([Day(words=frozenset([label]))])
    return found


def _ends(label: str) -> list[tuple[str, ...]]:
    """Each item of a list, as one day or as the two ends of a span."""
    items = [_NAMED.get(folded(item).removesuffix("s"), item) for item in _LIST.split(label)]
    spans = [_span(item) for item in items]
    if len(spans) == 1:
        return spans
    # The commas of "Mon, 1 March, 2027" make no list, as its parts are of different kinds.
    days = read_days([span[0] for span in spans])
    return spans if len({tuple(day.facts) for day in days}) == 1 and days[0].facts else [(label,)]


def _span(item: str) -> tuple[str, ...]:
    found = _SPAN.fullmatch(item)
    if found and found[3]:
        ends = found[3], found[4]
        is_date = any(map(month_of, ends)) and any(map(str.isdigit, ends))
        return ends if not is_date and all(e.isdigit() or weekdays_of(e) for e in ends) else (item,)
    return (found[1], found[2]) if found else (item,)


def _between(first: Day, last: Day | None = None) -> list[Day]:
    """Empty where the two make no span."""
    if last is None:
        return [first]
    if first.words or last.words:
        return []
    low, high = first.number, last.number
    if low is not None and high is not None:
        first = first._replace(year=first.year or last.year, month=first.month or last.month)
        last = last._replace(year=last.year or first.year, month=last.month or first.month)
        if (start := first.date) and last.date:
            length = (last.date - start).days + 1
            dates = [start + timedelta(k) for k in range(length * (length < _LONGEST))]
            return [Day(first.year and date.year, date.month, date.day) for date in dates]
        numbers = range(low, min(high + 1, low + _LONGEST))
        return [Day(number=number, counted=first.counted) for number in numbers]
    if first.weekday is None or last.weekday is None:
        return []
    length = (last.weekday - first.weekday) % 7 + 1
    return [Day(weekday=(first.weekday + k) % 7, week=first.week) for k in range(length)]
