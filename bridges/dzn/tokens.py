"""The words of a .dzn text, and errors that point at one of them."""

from __future__ import annotations

import re
from itertools import islice

from ...base.errors import ArgumentError, Place
from ...base.files import normalised
from ...base.limits import exceeded, limit

_HEX_FLOAT = r"0[xX](?:[0-9a-fA-F]++\.?[0-9a-fA-F]*+|\.[0-9a-fA-F]+)[pP][-+]?[0-9]+"
_PLAIN = r"0[xX][0-9a-fA-F]+|0o[0-7]+|0b[01]+|[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
_NUMBER = rf"{_HEX_FLOAT}|{_PLAIN}|infinity\b|∞"
_NAME = r"_?[A-Za-z][A-Za-z0-9_]*|'[^'\n]+'"
_STRING = r'"(?:[^"\\\n]|\\.)*+"'
# Each match skips blanks and comments, then takes one word; the last word is empty.
# A comment or a string that is never closed swallows the rest, so that the scan stays linear.
_WORD = re.compile(
    r"(?:\s+|%[^\n]*|/\*[\s\S]*?\*/)*+"
    rf"""({_NUMBER}|{_NAME}|{_STRING}|(?:/\*|["'])[\s\S]*|\[\||\|\]|<>|\+\+|<?\.\.<?|\S|\Z)"""
)
_IS_NUMBER, _IS_NAME, _IS_STRING = (re.compile(p).fullmatch for p in (_NUMBER, _NAME, _STRING))
_ESCAPES = {"n": "\n", "t": "\t", '"': '"', "'": "'", "\\": "\\"}
_DEPTHS = dict.fromkeys(["(", "[", "[|", "{", "if"], 1)
_DEPTHS |= dict.fromkeys([")", "]", "|]", "}", "endif"], -1)
_COMPUTING = {"+", "-", "*", "/", "^", "|", "div", "mod", "if", "let", "diff", "intersect"}


class Tokens:
    """`at` is the index of the `next` word, which is "" at the end of the text."""

    def __init__(self, text: str, file: str) -> None:
        self.text = normalised(text)
        self.file = file
        most = 2 * limit("values")  # a value and its comma
        self.words = [found[1] for found in islice(_WORD.finditer(self.text), most + 1)]
        if len(self.words) > most:
            raise exceeded("values", f"the number of values in {file}")
        self.at = 0

    @property
    def next(self) -> str:
        return self.words[self.at]

    def pop(self) -> str:
        self.at += 1
        return self.words[self.at - 1]

    def take(self, word: str) -> bool:
        found = self.words[self.at] == word
        self.at += found
        return found

    def expect(self, word: str, *others: str) -> None:
        """Take `word`. The `others` would have done too, and are there for the message."""
        if not self.take(word):
            raise self.unexpected(" or ".join(f"`{option}`" for option in (word, *others)))

    def skip_item(self) -> bool:
        """Go past the item's semicolon. False if it seems to lack one, or leaves something open."""
        depth, before, proper = 0, "", True
        while self.next:
            word = self.pop()
            if word == ";" and depth <= 0:
                break
            depth += _DEPTHS.get(word, 0)
            if word == "=" and not depth and before not in "<>!=" and self.next != "=":
                proper = False
            before = word
        return proper and not depth and not _is_unclosed(before)

    def name(self, wanted: str) -> str:
        if not _IS_NAME(self.next) or self.next in _COMPUTING:
            raise self.unexpected(wanted)
        return self.pop().strip("'")

    def literal(self) -> int | float | str | None:
        """Take a number or a string, if one is next."""
        if self.next in ("-", "+") and _IS_NUMBER(self.words[self.at + 1]):
            return self._number(self.pop())
        if _IS_NUMBER(self.next):
            return self._number("")
        if _IS_STRING(self.next):
            return re.sub(r"\\(.)", self._escaped, self.pop()[1:-1])
        return None

    def _number(self, sign: str) -> int | float:
        word = self.pop()
        if word in ("infinity", "∞"):
            return float(f"{sign}inf")
        prefixed = word[:2] in ("0x", "0X", "0o", "0b")
        if prefixed and "p" in word.lower():
            try:
                return float.fromhex(sign + word)
            except OverflowError:
                raise self.error("this number does not fit in 64 bits", back=1) from None
        if not (prefixed or word.isdigit()):
            return float(sign + word)
        if len(word) > 100 or abs(number := int(sign + word, 0 if prefixed else 10)) >= 2**63:
            raise self.error("this number does not fit in 64 bits", back=1)
        return number

    def _escaped(self, escape: re.Match[str]) -> str:
        if escape[1] not in _ESCAPES:
            raise self.error(f"the escape {escape[0]} is not supported in a string", back=1)
        return _ESCAPES[escape[1]]

    def unexpected(self, wanted: str) -> ArgumentError:
        word = self.next
        if word.startswith("/*"):
            return self.error("this comment is never closed")
        if _is_unclosed(word):
            return self.error("this quote is not closed on its line")
        found = repr(word[:40]) if word else "the end of the file"
        hint = ". Only literals are read, so write the value out" if word in _COMPUTING else ""
        return self.error(f"expected {wanted}, but found {found}{hint}")

    def error(self, message: str, *, at: int | None = None, back: int = 0) -> ArgumentError:
        place = self.place(self.at - back if at is None else at)
        return ArgumentError(f"{place}: {message}\n{place.excerpt()}")

    def place(self, at: int | None = None) -> Place:
        words = _WORD.finditer(self.text)
        offset = next(islice(words, self.at if at is None else at, None)).start(1)
        before = self.text[:offset].split("\n")
        rest = self.text[offset : offset + 200].partition("\n")[0]
        return Place(self.file, len(before), len(before[-1]) + 1, before[-1] + rest)


def _is_unclosed(word: str) -> bool:
    return word.startswith(("/*", '"', "'")) and not (_IS_STRING(word) or _IS_NAME(word))
