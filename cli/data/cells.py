"""What one cell of a spreadsheet says: a value, an enum's name, several of those, or nothing."""

from __future__ import annotations

import re
import reprlib
from unicodedata import normalize

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...base.wording import meant_or_all
from ...runtime.core.domain import EVERYTHING, Domain

_SEPARATORS = re.compile(r"\s+or\s+|[\s,;/|]+")
_INTEGER = re.compile(r"([+-]?[0-9]{1,30})(?:\.0{1,2}|\.0{4,})?")  # a spreadsheet may write 2.0
# What a word processor or an East Asian keyboard makes of plain characters.
_PLAIN = {0x2212: "-", 0x2026: "..", **{wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}}
_OTHER_READINGS = [
    (re.compile(r"[+-]?[0-9]{1,3}([,.'’ \u2009][0-9]{3})+"), "one number with its thousands"),
    (re.compile(r"[+-]?[0-9]+,0[0-9]*"), "a number with a decimal comma"),
    (re.compile(r"[+-]?[0-9]([.,][0-9]+)?[eE][+-]?[0-9]+"), "a number that was rounded to fit"),
    (
        re.compile(r"[0-9]+/[0-9]+/[0-9]{4}|[0-9]{4}/[0-9]+/[0-9]+|.*\b0[0-9]/.*|.*/0[0-9]"),
        "a date",
    ),
]


def read_cell(text: str, enum: Enum | None) -> Domain:
    """The values that a cell allows. An empty one allows them all."""
    text = normalize("NFC", text.translate(_PLAIN)).strip()
    if not text:
        return Domain(range(len(enum.members))) if enum else EVERYTHING
    for pattern, reading in _OTHER_READINGS:
        if pattern.fullmatch(text):
            raise ArgumentError(
                f"{reprlib.repr(text)} is ambiguous, as it may be {reading}. Write one value in "
                "plain digits, and several as {1, 2}"
            )
    plain = text
    if plain[0] + plain[-1] in ("{}", "[]"):
        plain = plain[1:-1]
    elif not _SEPARATORS.sub("", plain):
        raise _unknown(text, enum)
    runs = []
    for word in filter(None, _SEPARATORS.split(re.sub(r"\s?\.\.\s?", "..", plain))):
        first, dots, last = word.partition("..")
        if dots and not (first and last):
            raise _unknown(word, enum)
        runs.append((read_value(first, enum), read_value(last if dots else first, enum)))
        if runs[-1][0] > runs[-1][1]:
            raise ArgumentError(f"the span {word} is empty: write its least value first")
    return Domain.from_intervals(runs)


def read_value(word: str, enum: Enum | None) -> int:
    """An integer, or an enum's name in any letter case."""
    if number := _INTEGER.fullmatch(word):
        value = int(number[1])
        if enum is None or 0 <= value < len(enum.members):
            return value
    elif enum:
        if word in enum.members:
            return enum.members.index(word)
        alike = [name for name in enum.members if name.casefold() == word.casefold()]
        if len(alike) > 1:
            raise ArgumentError(f"{word!r} is ambiguous: it may be {' or '.join(alike)}")
        if alike:
            return enum.members.index(alike[0])
    raise _unknown(word, enum)


def _unknown(word: str, enum: Enum | None) -> ArgumentError:
    shown = reprlib.repr(word)
    if enum:
        hint = meant_or_all(word, enum.members)
        return ArgumentError(f"{shown} is not a {enum.name}. {hint}")
    hint = ". A span is written 1..3" if re.fullmatch(r"[0-9]+[-–][0-9]+", word) else ""
    return ArgumentError(f"{shown} is not an integer{hint}")
