"""The colouring of specs, for Pygments. It cuts the text as the parser does."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from pygments import highlight
from pygments.formatters.terminal import TerminalFormatter
from pygments.lexer import Lexer
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, Punctuation, String
from pygments.token import Whitespace as Space

from ..automata.builtins import FUNCTIONS
from ..grammar.syntax.tokens import KEYWORDS, Source, Token

_KINDS = {"NUMBER": Number.Integer, "STRING": String, "STRAY": Error, "_NEWLINE": Space}
_DECLARED = {"constraint": Name.Function, "enum": Name.Class}


class SpecLexer(Lexer):
    """Registered as a plug-in, so Pygments finds it for `aut` blocks and .aut files."""

    name = "treille"
    aliases = ["aut", "treille"]
    filenames = ["*.aut"]
    mimetypes = ["text/x-treille"]

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        tokens, end = Source(text, "").tokens(), 0
        for at, token in enumerate(tokens[:-1]):
            yield from _between(text, end, token.offset)
            yield token.offset, _kind(tokens, at), token.text
            end = token.offset + len(token.text)
        yield from _between(text, end, len(text))


def _between(text: str, start: int, end: int) -> Iterator[tuple[int, Any, str]]:
    """The parser's tokens leave out only spaces and comments."""
    for found in re.finditer(r"(#.*)|[^#]+", text[start:end]):
        yield start + found.start(), Comment.Single if found[1] else Space, found[0]


def _kind(tokens: Sequence[Token], at: int) -> Any:
    token, before, after = tokens[at], tokens[at - 1].text, tokens[at + 1].text
    if token.type != "NAME":
        return _KINDS.get(token.type, Punctuation if token.text in "()[]{},:;" else Operator)
    if "->" in (before, after):
        return Name.Label
    if before in _DECLARED and after in ("(", "{"):
        return _DECLARED[before]
    if token.text in FUNCTIONS and after == "(":
        return Name.Builtin
    # No word is reserved: one that is being declared or assigned is a name.
    if token.text in KEYWORDS and after not in (":", "=", "+=", "-=", ","):
        return Keyword
    if before == ":" and tokens[at - 3].text.strip() in ("(", ",", "") and after in ",)[":
        return Keyword.Type
    return Name


def for_terminal(source: str) -> str:
    return highlight(source, SpecLexer(ensurenl=False), TerminalFormatter())
