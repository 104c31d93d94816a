"""Cutting a text into tokens, each with its place."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from ...automata.spelling import unescaped
from ...base.errors import Place, SpecError
from ...base.wording import quoted

_KEYWORDS = """enum constraint require then scan at letter counter nondeterministic start accept
    match return holds fails on any if else for in and or not"""
KEYWORDS = {word: word.upper() for word in _KEYWORDS.split()}

SIGNS = {
    "(": "LPAR",
    ")": "RPAR",
    "[": "BRACKET",
    "]": "RSQB",
    "{": "BRACE",
    "}": "BRACE_END",
    ",": "COMMA",
    ":": "COLON",
    ";": "SEMICOLON",
    "=": "ASSIGN",
    "+=": "ADD_TO",
    "-=": "TAKE_FROM",
    "->": "_ARROW",
    "..": "_DOTS",
    "+": "PLUS",
    "-": "MINUS",
    "*": "TIMES",
    "//": "DIVIDE",
    "%": "DIVIDE",
    **dict.fromkeys(["==", "!=", "<", "<=", ">", ">="], "COMPARISON"),
}

# A SIGN that SIGNS lacks, and all that is STRAY, fits no rule: hints.py says what was meant.
_TOKEN = re.compile(
    r"""
      (?P<SPACE>      [^\S\n]+ | \#[^\n]* )
    | (?P<_NEWLINE>   \n )
    | (?P<NUMBER>     [0-9]+ (?:_[0-9]+)*+ (?! \w | \.[0-9] ) )
    | (?P<NAME>       [^\W\d]\w* )
    | (?P<STRING>     \"{3} (?s:.*?) \"{3} | "(?!"") (?:[^"\\\n]|\\.)*+ " | '[^'\n]*' )
    | (?P<SIGN>       -->? | \.\.[.<=]? | [=!]==? | =[<>] | <> | [-+*/%<>]= | -> | //=? | /\*
                    | \*\* | \+\+ | && | \|\| | := | [-+*%<>=()\[\]{},:;] )
    | (?P<STRAY>      \d\w* (?:\.\d+)? | "{3} (?s:.*) | ["'][^\n]* | . )
    """,
    re.VERBOSE,
)


class Token(NamedTuple):
    """`type` is a terminal of language.lark, and `offset` counts from the text's start."""

    type: str
    text: str
    offset: int
    place: Place


class Source:
    """A text whose line ends are all \\n, and the name that messages give it."""

    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines[:-1])]

    def place(self, offset: int) -> Place:
        line = bisect_right(self._starts, offset)
        return Place(self.file, line, offset - self._starts[line - 1] + 1, self._lines[line - 1])

    def tokens(self) -> list[Token]:
        """Every word is a NAME here. The last token is $END."""
        end = len(self.text.rstrip())
        return [*self._cut(), Token("$END", "", end, self.place(end))]

    def _cut(self) -> Iterator[Token]:
        for found in _TOKEN.finditer(self.text):
            kind, text, offset = found.lastgroup or "", found[0], found.start()
            if kind == "SIGN" and text == "--":
                yield from (Token("MINUS", "-", k, self.place(k)) for k in (offset, offset + 1))
            elif kind == "SIGN":
                yield Token(SIGNS.get(text, "STRAY"), text, offset, self.place(offset))
            elif kind == "NAME" and not text.isidentifier():
                yield Token("STRAY", text, offset, self.place(offset))
            elif kind != "SPACE":
                yield Token(kind, text, offset, self.place(offset))


def quotes(token: Token) -> int:
    """How many quotation marks stand at each end of a STRING."""
    return 3 if token.text.startswith('"""') else 1


def unquoted(token: Token) -> str:
    return token.text[quotes(token) : -quotes(token)]


def name_in(text: str, place: Place | None) -> str:
    """The name that a word or a string stands for. Only double quotes have escapes."""
    if text[0] != '"':
        return text[1:-1] if text[0] == "'" else text
    try:
        return unescaped(text[3:-3] if text.startswith('"""') else text[1:-1])
    except ValueError as error:
        hint = r"The escapes are \\, \", \n, \r, \t, \xe9, \u00e9 and \U000000e9."
        raise SpecError(f"{quoted(str(error))} is not an escape", place, hint) from None
