"""What one cell of a spreadsheet says: a value, an enum's name, several of those, or nothing."""

from __future__ import annotations

import re
import reprlib
import shlex
from collections.abc import Iterable, Mapping
from unicodedata import normalize

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...base.wording import did_you_mean, meant_or_all
from ...modeling.labels.names import find_name
from ...runtime.core.domain import EVERYTHING, Domain, union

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
# What rosters write for one thing, although each half may be the name of a shift.
_SET_PHRASES = re.compile(
    r"n/a|d/o|[asu]/l|[bp]/h|o/[ct]|r/[do]|w/[eo]|n/w|[tc]/o"
    r"|(day|night|morning|afternoon|evening) off|(off|rest|free|long|half|study) day"
    r"|late (night|evening)|early morning",
    re.IGNORECASE,
)
# Codes that say why someone is away, and so are never written for a value that was only chosen.
_ABSENCE = re.compile(
    r"(sick|ill|absen|annual|leave|holiday|vacation|study|train|course|matern|parent|unavail|krank"
    r"|urlaub|ferien|malad|cong[eé]|ziek|verlof|baja|vacaci).*|.* leave|[ams]/?l|vac|hol|pto|n/a",
    re.IGNORECASE,
)
NO_RESULT = (
    "this is a formula with no stored value. Open the file in a spreadsheet, let it calculate, and "
    "save it again"
)


class Legend:
    """What the cells of one sequence mean: an enum's names, and the user's own codes."""

    def __init__(self, enum: Enum | None, codes: Iterable[str] = (), blank: str = "") -> None:
        self.enum = enum
        self.codes: dict[str, Domain] = {}
        self.named_codes: set[str] = set()
        for code in codes:
            self._add(code)
        self._known = {"": self._meaning(blank, "--blank")}
        self._faults: dict[str, str] = {}

    def _add(self, code: str) -> None:
        cell, _, value = map(_plain, code.rpartition("="))
        if not cell:
            raise ArgumentError(
                f"--code takes CELL=VALUE, as in AL=off, not {code!r}. --blank is for empty cells"
            )
        meaning = self._meaning(value, f"--code {cell}")
        if self.codes.setdefault(cell, meaning) != meaning:
            raise ArgumentError(f"--code gives {cell!r} two meanings")
        if value != "any" and any(map(str.isalpha, value)):
            self.named_codes.add(cell)

    def _meaning(self, value: str, option: str) -> Domain:
        is_any = value == "any" and not (self.enum and value in self.enum.members)
        try:
            return read_cell("" if is_any else value, self.enum)
        except ArgumentError as error:
            raise ArgumentError(f"{option}: {error}") from None

    def read(self, text: str) -> Domain:
        """The values that a cell allows. Each distinct text is read once."""
        if text not in self._known:
            self._known[text] = self._member(text) or self._read(_plain(text))
        return self._known[text]

    def _member(self, text: str) -> Domain | None:
        """A name may look like anything else, as 7-15 and N/A do. A code still wins."""
        if self.enum and self.code(_plain(text)) is None:
            value = find_name(text, self.enum.members)
            return None if value is None else Domain([value])
        return None

    def _read(self, text: str) -> Domain:
        if (code := self.code(text)) is not None:
            return self.codes[code]
        words = {word: self.code(word) for word in _SEPARATORS.split(text.strip("{}[]"))}
        coded = {word: self.codes[code] for word, code in words.items() if code is not None}
        values = read_cell(text, self.enum, {} if text[:1] == "{" else coded)
        if _SET_PHRASES.fullmatch(text):
            raise ArgumentError(
                f"{text!r} is ambiguous, as it may be one thing or a choice of two. Write a choice "
                f"as {' or '.join(words)!r}"
            )
        return values

    def code(self, text: str) -> str | None:
        """The code that the text is. Letter case counts only where it tells two things apart."""
        if text in self.codes:
            return text
        if self.enum and text in self.enum.members:
            return None
        alike = [code for code in self.codes if code.casefold() == text.casefold()]
        return alike[0] if len(alike) == 1 else None

    def fault(self, text: str) -> str:
        """Why the text is no value, or "" where it is one."""
        if text not in self._faults:
            try:
                self.read(text)
                self._faults[text] = ""
            except ArgumentError as error:
                self._faults[text] = str(error)
        return self._faults[text]

    def is_name(self, text: str) -> bool:
        """Whether the text gives values by name, itself or through a code."""
        if (code := self.code(_plain(text))) is not None:
            return code in self.named_codes
        if text and self.enum and text in self.enum.numbers:
            return True
        return any(map(str.isalpha, text.replace(" or ", " "))) and not self.fault(text)

    def is_near_miss(self, text: str) -> bool:
        return self.enum is not None and bool(did_you_mean(text, self.enum.members))

    def is_rank(self, text: str) -> bool:
        """Whether it has a bare number for an enum's member. `1..2` and `{1}` are deliberate."""
        text = _plain(text)
        if not self.enum or self.code(text) is not None or ".." in text or text[:1] in "{[":
            return False
        words = [] if text in self.enum.numbers else _SEPARATORS.split(text)
        words = [word for word in words if word not in self.enum.numbers]
        ranks = any(_INTEGER.fullmatch(word) and self.code(word) is None for word in words)
        return ranks and not self.fault(text)


def is_formula(text: str) -> bool:
    return text.startswith("=") and len(text) > 1


def is_absence(text: str) -> bool:
    return bool(_ABSENCE.fullmatch(text))


def code_advice(text: str) -> str:
    joint = "=" if text.startswith("-") else " "  # or the code would be taken for an option
    return f"say what it means with --code{joint}{shlex.quote(f'{text}=VALUE')}"


def _plain(text: str) -> str:
    return normalize("NFC", text.translate(_PLAIN)).strip()


def read_cell(text: str, enum: Enum | None, codes: Mapping[str, Domain] = {}) -> Domain:
    """The values that a cell allows. An empty one allows them all."""
    if text and enum and text in enum.numbers:
        return Domain([enum.numbers[text]])
    text = _plain(text)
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
    runs, coded = [], []
    for word in filter(None, _SEPARATORS.split(re.sub(r"\s?\.\.\s?", "..", plain))):
        if word in codes:
            coded.append(codes[word])
            continue
        first, dots, last = word.partition("..")
        if dots and not (first and last):
            raise _unknown(word, enum)
        runs.append((read_value(first, enum), read_value(last if dots else first, enum)))
        if runs[-1][0] > runs[-1][1]:
            raise ArgumentError(f"the span {word} is empty: write its least value first")
    return union([Domain.from_intervals(runs), *coded])


def read_value(word: str, enum: Enum | None) -> int:
    """An integer, or an enum's name in any letter case."""
    if enum and word in enum.numbers:
        return enum.numbers[word]
    if number := _INTEGER.fullmatch(word):
        value = int(number[1])
        if enum is None or 0 <= value < len(enum.members):
            return value
    elif enum and (value := find_name(word, enum.members)) is not None:
        return value
    raise _unknown(word, enum)


def _unknown(word: str, enum: Enum | None) -> ArgumentError:
    shown = reprlib.repr(word)
    if enum:
        hint = meant_or_all(word, enum.members)
        return ArgumentError(f"{shown} is not a {enum.name}. {hint}")
    hint = ". A span is written 1..3" if re.fullmatch(r"[0-9]+[-–][0-9]+", word) else ""
    return ArgumentError(f"{shown} is not an integer{hint}")
