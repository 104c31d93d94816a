"""What the label of a position says: a date, a weekday, a number, or other words."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

_WEEKS = [
    week.split()
    for week in (
        "monday tuesday wednesday thursday friday saturday sunday",
        "m t w r f s u",
        "lundi mardi mercredi jeudi vendredi samedi dimanche",
        "montag dienstag mittwoch donnerstag freitag samstag sonntag",
        "lunes martes miercoles jueves viernes sabado domingo",
        "l m x j v s d",
        "lunedi martedi mercoledi giovedi venerdi sabato domenica",
        "segunda terca quarta quinta sexta sabado domingo",
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
        "mandag tisdag onsdag torsdag fredag lordag sondag",
    )
]
_MONTHS = [
    names.split()
    for names in (
        "january januari janvier enero gennaio janeiro",
        "february februari fevrier febrero febbraio fevereiro",
        "march marz mrz mars marzo marco maart mrt",
        "april avril abril aprile",
        "may mai mayo maggio maio mei maj",
        "june juni juin junio giugno junho",
        "july juli juillet julio luglio julho",
        "august augustus augusti aout agosto",
        "september septembre septiembre settembre setembro",
        "october oktober octobre octubre ottobre outubro",
        "november novembre noviembre novembro",
        "december dezember decembre diciembre dicembre dezembro",
    )
]
DAY_WORDS = r"(?:days?|dates?|weekday|jour|tag|datum|d[ií]a|fecha|giorno|dag)"
WEEK_WORDS = r"(?:week|wk|w/c|fortnight|month|period|semaine|woche|kw|semana|settimana)"
_PARTS = re.compile(
    r"(?P<iso>[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2})(t(?=[0-9]))?"
    r"|(?P<packed>20[0-9]{2}[01][0-9][0-3][0-9])\b"
    r"|(?P<either>[0-9]{1,2}([-/.])[0-9]{1,2}\5([0-9]{4}|[0-9]{2})\b"
    r"|[0-9]{1,2}/[0-9]{1,2}\b|[0-9]{1,2}\.[0-9]{1,2}\.|[0-9]{2}\.[0-9]{2}\b)"
    rf"|(?:{WEEK_WORDS}|block)\W*(?P<week>[0-9]{{1,4}})\b"
    r"|00:00(:00)?z?|(?P<time>[0-9]+(:[0-9]{2})+)"
    r"|(?P<number>[0-9]{1,9})((st|nd|rd|th|\.0)\b)?"
    r"|(?P<word>[^\W\d_]+)"
)
_SERIAL = re.compile("[45][0-9]{4}")  # how a spreadsheet shows a date that has lost its format
_FILLERS = {"of", "de", "feira"}


class Day(NamedTuple):
    """None is what the label does not say. Monday is weekday 0.

    `number` is the day of the month, or counts the days, as it surely does where it is `counted`.
    """

    year: int | None = None
    month: int | None = None
    number: int | None = None
    weekday: int | None = None
    week: int | None = None
    words: frozenset[str] = frozenset()
    counted: bool = False

    @property
    def facts(self) -> dict[str, int]:
        pairs = zip(self._fields[:5], self[:5], strict=True)
        return {name: fact for name, fact in pairs if isinstance(fact, int)}

    @property
    def date(self) -> date | None:
        """Without a year it is in a leap year, which has every date."""
        with suppress(ValueError):
            return date(self.year or 2000, self.month or 0, self.number or 0)
        return None

    def fits(self, heading: Day) -> bool:
        """Whether the two agree on something, and differ on nothing."""
        own, other = self.facts, heading.facts
        shared = own.keys() & other.keys()
        agree = all(own[name] == other[name] for name in shared)
        return bool(shared or not own) and agree and self.words <= heading.words


def read_days(labels: Sequence[str], day_first: bool = True) -> list[Day]:
    """Labels are read together, as only its neighbours tell whether T is Tuesday or Thursday."""
    if all(map(_SERIAL.fullmatch, labels)):
        labels = [str(date(1899, 12, 30) + timedelta(int(label))) for label in labels]
    parts = [_parts(label) for label in labels]
    weekdays = _weekdays_in([_weekday_word(one) for one in parts])
    return [_day(one, weekday, day_first) for one, weekday in zip(parts, weekdays, strict=True)]


def date_orders(labels: Sequence[str]) -> list[bool]:
    """The values of `day_first` that make dates of labels such as 03/04; none without any such."""
    written = [text for label in labels for kind, text in _parts(label) if kind == "either"]
    orders = [True] if any("." in text for text in written) else [True, False] if written else []
    return [first for first in orders if all(day.date for day in read_days(written, first))]


def month_of(word: str) -> int | None:
    plain = _plain(word).removesuffix(".")
    found = [k for k, names in enumerate(_MONTHS, 1) if any(n.startswith(plain) for n in names)]
    return found[0] if len(found) == 1 and len(plain) > 2 else None


def months_in(title: str) -> list[tuple[int | None, int]]:
    """The year, if it is given, and each month that a title such as "Ward 3, May 2027" names."""
    years = re.findall(r"\b20[0-9]{2}\b", title)
    months = filter(None, map(month_of, re.findall(r"[^\W\d]+", title)))
    return [(int(years[0]) if years else None, month) for month in months]


def in_month(days: list[Day], year: int | None, month: int) -> list[Day]:
    """The days as dates, if they can all be of that month, and else as they are."""
    dated = [day._replace(year=year, month=month) for day in days]
    dates = [day.date for day in dated if day.date]
    if any(day.month or day.counted for day in days) or len(dates) < len(days):
        return days
    weekdays = [
        date.weekday() if year else day.weekday for day, date in zip(days, dates, strict=True)
    ]
    agree = all(day.weekday in (None, one) for day, one in zip(days, weekdays, strict=True))
    if not agree or dates != sorted(set(dates)):
        return days
    return [day._replace(weekday=one) for day, one in zip(dated, weekdays, strict=True)]


@lru_cache(maxsize=1000)
def weekdays_of(label: str) -> set[tuple[int, int]]:
    """The languages and the weekdays that it may stand for, as Tu and Tue 3 do."""
    word = re.fullmatch(r"([a-z]+)\.?(,? [0-9].*)?", _plain(label).replace("weds", "wed"))
    return {
        (language, weekday)
        for language, week in enumerate(_WEEKS)
        for weekday, name in enumerate(week)
        if word and name.startswith(word[1])
    }


def first_of_run(labels: Sequence[str]) -> int | None:
    """The weekday of the first, where they are weekdays that follow one another."""
    for language, first in sorted(weekdays_of(labels[0])):
        if all((language, (first + k) % 7) in weekdays_of(one) for k, one in enumerate(labels)):
            return first
    return None


def _plain(label: str) -> str:
    return re.sub("[\u0300-\u036f]", "", normalize("NFKD", label[:100])).casefold()


@lru_cache(maxsize=1000)
def _parts(label: str) -> list[tuple[str, str]]:
    """Such as ("word", "mon") and ("number", "3")."""
    found = (part.groupdict().items() for part in _PARTS.finditer(_plain(label)))
    return [(kind, text) for groups in found for kind, text in groups if text]


def _weekday_word(parts: Sequence[tuple[str, str]]) -> str:
    """Mar is Tuesday only where it comes first. `_weekdays_in` has the last word on that."""
    words = [text for kind, text in parts if kind == "word" and weekdays_of(text)]
    known = [word for word in words if word == parts[0][1] or not month_of(word)]
    return next((word for word in known if not month_of(word)), known[0] if known else "")


def _weekdays_in(words: Sequence[str]) -> list[tuple[str, int] | None]:
    """Each word with its weekday, in the language that knows most of them."""
    if len(words) > 2 and (first := first_of_run(words)) is not None:
        return [(word, (first + k) % 7) for k, word in enumerate(words)]
    telling = [weekdays_of(word) for word in set(words) if len(word) > 1 and not month_of(word)]
    known = [
        sum(any(language == k for language, _ in found) for found in telling)
        for k in range(len(_WEEKS))
    ]
    likeliest = [k for k, count in enumerate(known) if count == max(known) > 0]
    languages = [0] if 0 in likeliest else likeliest
    meant = [
        {day for language, day in weekdays_of(word) if language in languages} for word in words
    ]
    pairs = zip(words, meant, strict=True)
    return [(word, min(days)) if len(days) == 1 < len(word) else None for word, days in pairs]


def _day(parts: list[tuple[str, str]], weekday: tuple[str, int] | None, day_first: bool) -> Day:
    day, rest = Day(), list(parts)
    if weekday:
        rest.remove(("word", weekday[0]))
        day = day._replace(weekday=weekday[1])
    for kind, text in rest:
        day = _with_part(day, kind, text, day_first)
    if day.year and day.date and day.weekday is None:
        day = day._replace(weekday=day.date.weekday())
    return day


def _with_part(day: Day, kind: str, text: str, day_first: bool) -> Day:
    numbers = [int(digits) for digits in re.findall("[0-9]+", text)]
    match kind:
        case "iso":
            return day._replace(year=numbers[0], month=numbers[1], number=numbers[2])
        case "packed":
            return day._replace(year=int(text[:4]), month=int(text[4:6]), number=int(text[6:]))
        case "either":
            number, month = numbers[:2] if day_first else numbers[1::-1]
            year = _year(numbers[2]) if numbers[2:] else day.year
            return day._replace(year=year, month=month, number=number)
        case "week":
            return day._replace(week=numbers[0])
        case "number" if day.month and (len(text) == 4 or len(text) == 2 and day.number):
            return day._replace(year=day.year or _year(numbers[0]))
        case "number" if day.number is None:
            return day._replace(number=numbers[0])
        case "word" if month := month_of(text):
            return day._replace(month=day.month or month)
        case "word" if re.fullmatch(DAY_WORDS, text):
            return day._replace(counted=True)
    return day if text in _FILLERS else day._replace(words=day.words | {text})


def _year(number: int) -> int:
    return number + 2000 if number < 100 else number
