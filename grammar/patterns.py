"""Reading a regular expression, in MiniZinc's syntax with negative numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from ..automata.spelling import spelled
from ..automata.transform.regex import Choice, Pattern, Repeat, Series, Symbols
from ..base.errors import SpecError
from ..base.limits import exceeded, limit
from ..base.wording import choices, quoted
from ..runtime.core.domain import EVERYTHING, Domain, union
from .syntax.reporting import check_depth, integer, too_large
from .syntax.tokens import Source, name_in

_PIECE = re.compile(r"""[0-9]+ | [^\W\d]\w* | "(?:[^"\\\n]|\\.)*+" | '[^'\n]*' | \S""", re.VERBOSE)
_QUANTIFIERS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_HINTS = {
    ",": "Separate values with spaces.",
    "^": "A pattern always matches the whole sequence. For other values than 1, write [^1].",
    "$": "A pattern always matches the whole sequence.",
    "\\": "There are no escapes. For any value, write a dot. A name goes in single quotes.",
    "-": "A range goes in a class: [1-3].",
    ".": "A range is written [1-3].",
}


def parse_pattern(
    source: Source, first: int, end: int, words: Mapping[str, int], letters: bool = False
) -> Pattern:
    """The pattern in source.text[first:end]. With `letters`, `words` are the only symbols."""
    reader = _Reader(source, first, end, words, letters)
    pattern = reader.choice(0)
    if reader.next:
        raise reader.mistake("this ')' closes nothing")
    return pattern


def _pieces(text: str, first: int, end: int, words: Mapping[str, int]) -> Iterator[tuple[str, int]]:
    """Where all names are single characters, they may touch: AC* is A C*. A count stays whole."""
    may_touch, in_count = all(len(word) == 1 for word in words), False
    for found in _PIECE.finditer(text, first, end):
        piece = found[0]
        in_count = piece == "{" or (in_count and piece != "}")
        if may_touch and not in_count and piece[0] not in "\"'" and set(piece) <= words.keys():
            yield from zip(piece, range(*found.span()), strict=True)
        else:
            yield piece, found.start()


class _Reader:
    def __init__(
        self, source: Source, first: int, end: int, words: Mapping[str, int], letters: bool
    ) -> None:
        self.source = source
        self.words = words
        self.letters = letters
        self.alphabet = Domain(range(len(words))) if letters else EVERYTHING
        self.pieces = list(_pieces(source.text, first, end, words))
        self.pieces.append(("", end))
        self.at = 0

    @property
    def next(self) -> str:
        return self.pieces[self.at][0]

    def take(self, piece: str) -> bool:
        found = self.next == piece
        self.at += found
        return found

    def mistake(self, message: str, hint: str = "", at: int | None = None) -> SpecError:
        offset = self.pieces[self.at if at is None else at][1]
        return SpecError(message, self.source.place(offset), hint or None)

    def choice(self, depth: int) -> Pattern:
        check_depth(depth, self.source.place(self.pieces[self.at][1]))
        options = [self.series(depth)]
        while self.take("|"):
            options.append(self.series(depth))
        single = [option.values for option in options if isinstance(option, Symbols)]
        if len(single) > 1:
            options = [Symbols(union(single)), *(o for o in options if not isinstance(o, Symbols))]
        return options[0] if len(options) == 1 else Choice(tuple(options))

    def series(self, depth: int) -> Pattern:
        parts = []
        while self.next not in ("", "|", ")"):
            parts.append(self.repeated(self.atom(depth)))
        if not parts:
            if len(self.pieces) == 1:
                raise self.mistake("the pattern is empty", "For the empty sequence, write .{0}")
            raise self.mistake("something to match is missing here", "For an option, write (...)?")
        return parts[0] if len(parts) == 1 else Series(tuple(parts))

    def atom(self, depth: int) -> Pattern:
        opening = self.at
        if self.take("("):
            inner = self.choice(depth + 1) if self.next else None
            if inner is None or not self.take(")"):
                raise self.mistake("this '(' is never closed", at=opening)
            return inner
        if self.take("["):
            return self.values(opening)
        if self.take("."):
            self._refuse_dots(opening)
            return Symbols(self.alphabet)
        if self.next in (*_QUANTIFIERS, "{"):
            raise self.mistake(f"'{self.next}' has nothing before it to repeat", "Any value is '.'")
        return Symbols(Domain(self.symbol()))

    def _refuse_dots(self, dot: int) -> None:
        """`1.5` and `1..3` would be legal, but never mean what their author thinks."""
        offset = self.pieces[dot][1]
        if re.match(r"[0-9]\.\.?[0-9]", self.source.text[max(offset - 1, 0) : offset + 3]):
            hint = "A range is written [1-3]. If a dot means any value, put spaces round it."
            raise self.mistake("a dot between digits is ambiguous", hint, dot)

    def values(self, opening: int) -> Pattern:
        negated = self.take("^")
        spans = []
        while not self.take("]"):
            if not self.next:
                raise self.mistake("this '[' is never closed", at=opening)
            low = high = self.symbol()
            if self.next == "-" and not self._is_sign():
                self.at += 1
                high = self.symbol()
            spans.append((min(low, high), max(low, high)))
        if not spans:
            raise self.mistake("this class is empty", "List its values: [1 4-6].", opening)
        listed = Domain.from_intervals(spans)
        return Symbols(self.alphabet - listed if negated else listed)

    def _is_sign(self) -> bool:
        """A minus is a sign where it touches the digits after it, and no symbol before it."""
        offset = self.pieces[self.at][1]
        before, after = self.source.text[offset - 1 : offset], self.pieces[self.at + 1]
        touches = after[1] == offset + 1 and _is_number(after[0])
        return touches and not (before.isalnum() or before == "_")

    def symbol(self) -> int:
        negative = self.next == "-" and self._is_sign()
        self.at += negative
        piece = self.next
        if len(piece) > 1 and piece[0] in "\"'":
            value = self._named(name_in(piece, self.source.place(self.pieces[self.at][1])))
        elif piece.isidentifier() or (_is_number(piece) and piece in self.words and not negative):
            value = self._named(piece)
        elif _is_number(piece) and not self.letters:
            if piece.startswith("0") and len(piece) > 1:
                hint = f"For several values, put spaces between them: {' '.join(piece[:20])}"
                raise self.mistake("digits that touch are one number, with no 0 in front", hint)
            place = self.source.place(self.pieces[self.at][1])
            value = -integer(piece, place) if negative else integer(piece, place)
            if value >= 2**63:
                raise too_large(piece, place)
        elif _is_number(piece):
            raise self._no_letter(piece)
        else:
            found = quoted(piece) if piece else "the end of the pattern"
            raise self.mistake(f"expected a value, but found {found}", _HINTS.get(piece, ""))
        self.at += 1
        return value

    def _named(self, name: str) -> int:
        if name in self.words:
            return self.words[name]
        if self.letters:
            raise self._no_letter(name)
        hint = choices(name, map(spelled, self.words), "names")
        if all(character in self.words for character in name) and name:
            hint = f"For several values, put spaces between them: {' '.join(name[:20])}"
        hint = hint or "Use integers, or give the values names: with an enum in a spec, or values=."
        raise self.mistake(f"{quoted(name)} stands for no value", hint)

    def _no_letter(self, name: str) -> SpecError:
        hint = choices(name, self.words, "letters")
        return self.mistake(f"there is no letter {quoted(name)}", hint)

    def repeated(self, atom: Pattern) -> Pattern:
        if self.next in _QUANTIFIERS:
            low, high = _QUANTIFIERS[self.next]
            self.at += 1
        elif self.take("{"):
            low, high = self.counts(self.at - 1)
        else:
            return atom
        if self.next in (*_QUANTIFIERS, "{"):
            raise self.mistake("one repeat cannot follow another", "Use brackets: (1{2})*")
        return Repeat(atom, low, high)

    def counts(self, opening: int) -> tuple[int, int | None]:
        low = self.count()
        high = low if not self.take(",") else None if self.next in ("}", "") else self.count()
        if not self.take("}"):
            raise self.mistake("this '{' is never closed", "Write {2}, {2,} or {2,5}.", opening)
        if high is not None and high < low:
            message = f"this repeats at least {low} times, but at most {high}"
            raise self.mistake(message, f"Write {{{high},{low}}}.", opening)
        return low, high

    def count(self) -> int:
        if not _is_number(self.next):
            hint = "Write {2}, {2,} or {0,5}. To count up to an argument, use a counter."
            raise self.mistake("a repeat needs a number here", hint)
        digits = self.next.lstrip("0") or "0"
        if len(digits) > 19 or int(digits) > limit("repeat"):
            raise exceeded("repeat", f"{self.source.place(self.pieces[self.at][1])}: this count")
        self.at += 1
        return int(digits)


def _is_number(piece: str) -> bool:
    return piece.isascii() and piece.isdigit()
