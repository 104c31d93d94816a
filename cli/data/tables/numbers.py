"""What one cell of a table says: a number, a price, or how many people are wanted."""

from __future__ import annotations

import math
import re
from typing import NamedTuple
from unicodedata import normalize

from ....base.errors import ArgumentError
from ....base.wording import quoted
from ....modeling.labels.days import date_orders, read_days
from ..cells import NO_RESULT, is_formula

_NUMBER = re.compile(r"[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|inf|infinity)")
_THOUSANDS = re.compile(
    r"[+-]?[0-9]{1,3}([ '’]|[.,](?=.*[.,]))[0-9]{3}(\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?"
)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_RANGE = re.compile(r"([0-9]{1,9}) ?(?:[-–—]|\.\.\.?|to) ?([0-9]{1,9})")
_AT_LEAST = re.compile(r"(?:>=|≥|at least|min\.?) ?([0-9]{1,9})|([0-9]{1,9}) ?(?:\+|or more)")
_AT_MOST = re.compile(r"(?:<=|≤|at most|up to|max\.?) ?([0-9]{1,9})")
_AS_DATE = re.compile(r"1900-01-([0-9]{2})|00:00")  # a small number in a cell that shows dates


class Count(NamedTuple):
    """How many are wanted. A plain number has no `most`."""

    least: int
    most: float | None = None
    was_date: bool = False


def _plain(text: str) -> str:
    """With a decimal point, and without the marks of thousands that can be nothing else."""
    text = normalize("NFKC", text).lower().replace("\u2212", "-").replace("∞", "inf")
    if len(text) < 40 and (grouped := _THOUSANDS.fullmatch(text)):
        text = text.replace(grouped[1], "")
    return text.replace(",", ".")


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(_plain(text)))


def is_count(text: str) -> bool:
    """Whether it is a number or a range as it was typed, and no date."""
    plain = _plain(text)
    return any(form.fullmatch(plain) for form in (_NUMBER, _RANGE, _AT_LEAST, _AT_MOST))


def read_number(text: str, decimal_point: bool = True) -> float:
    """Whole numbers are ints. Without `decimal_point`, a point may also mark thousands."""
    if (grouped := _GROUPED.fullmatch(text)) and (grouped[1] == "," or not decimal_point):
        raise ArgumentError(
            f"{text} is ambiguous, as it may have thousands or decimals. Write "
            f"{text.replace(grouped[1], '')} or {text}0"
        )
    if small := _AS_DATE.fullmatch(text):
        return int(small[1] or 0)
    if not is_number(text) or len(text) > 40:
        raise ArgumentError(NO_RESULT if is_formula(text) else f"{quoted(text)} is not a number")
    number = float(plain := _plain(text))
    if plain.lstrip("+-").isdigit():
        return int(plain)
    return int(number) if math.isfinite(number) and number.is_integer() else number


def read_price(text: str, decimal_point: bool = True) -> float:
    price = math.inf if text.casefold() in ("hard", "must") else read_number(text, decimal_point)
    if price < 0:
        raise ArgumentError(f"{text} is no price, which is a number from 0, or inf")
    return price


def read_count(text: str, decimal_point: bool) -> Count:
    plain = _plain(text)
    if found := _RANGE.fullmatch(plain):
        if int(found[1]) > int(found[2]):
            raise ArgumentError(f"the range {text} is empty: write its least number first")
        return Count(int(found[1]), int(found[2]))
    if found := _AT_LEAST.fullmatch(plain):
        return Count(int(found[1] or found[2]), math.inf)
    if found := _AT_MOST.fullmatch(plain):
        return Count(0, int(found[1]))
    if not is_number(text) and not _AS_DATE.fullmatch(text) and not is_formula(text):
        return _typed_range(text)
    number = read_number(text, decimal_point)
    if not isinstance(number, int) or not 0 <= number < 10**9:
        raise ArgumentError(f"{text} is no number of people, which is a whole number from 0")
    return Count(number)


def _typed_range(text: str) -> Count:
    """A spreadsheet makes 2 March or 3 February of 2-3, and either gives the range back."""
    (day,) = read_days([text], False not in date_orders([text]))
    if not (day.date and day.month and day.number) or day.words or re.fullmatch(r"\d+/\d+", text):
        raise ArgumentError(f"{quoted(text)} is not a number, nor a range such as 2-3")
    least, most = sorted([day.month, day.number])
    # Where no such day exists, 12-15 becomes the first of December 2015.
    if day.number == 1 and day.year and 12 < day.year % 100 <= 2 * day.month:
        raise ArgumentError(
            f"{text} is ambiguous, as it may have been typed as {least}-{most} or as "
            f"{day.month}-{day.year % 100}. Write the range with two dots, as in {least}..{most}"
        )
    return Count(least, most, was_date=True)
