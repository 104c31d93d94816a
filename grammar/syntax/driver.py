"""Feeding tokens to the LALR parser: contextual keywords, line ends, and recovery from errors."""

from __future__ import annotations

from typing import Any, NamedTuple

from .hints import Stumble, diagnose, starts_declaration
from .lalr import parser
from .reporting import Mistakes, check_depth
from .tokens import KEYWORDS, Source, Token

_OPENING = ("LPAR", "BRACKET", "BRACE")
_CLOSING = ("RPAR", "RSQB", "BRACE_END")


class _Open(NamedTuple):
    """A bracket not yet closed. A line's end counts only directly inside a block."""

    token: Token
    block: bool


def parse_tree(source: Source, start: str) -> Any:
    """The tree for the rule `start`. Raises a SpecError with every statement that is wrong."""
    return _Feeder(source, start).run()


class _Feeder:
    def __init__(self, source: Source, start: str) -> None:
        self.tokens = source.tokens()
        self.literal = start == "literal"
        self.parser: Any = parser().parse_interactive(start=start)
        self.mistakes = Mistakes()
        self.open: list[_Open] = []
        self.fed: list[Token] = []  # the statement or declaration so far
        self._mark()

    def run(self) -> Any:
        from lark.exceptions import UnexpectedToken

        at = 0
        while True:
            token = self._in_context(at)
            if token is None:
                at += 1
                continue
            block = token.type == "BRACE" and self._opens_block()
            try:
                tree = self.parser.feed_token(token)
            except UnexpectedToken:
                at = self._recover(at, token)
                continue
            if token.type == "$END":
                self.mistakes.raise_any()
                return tree
            self._follow(token, block)
            at += 1

    def _in_context(self, at: int) -> Token | None:
        token = self.tokens[at]
        if token.type == "_NEWLINE":
            continued = self.fed and self.fed[-1].type == "COMMA"
            return token if self.open and self.open[-1].block and not continued else None
        if token.type == "NAME" and token.text in KEYWORDS:
            keyword, possible = KEYWORDS[token.text], self.parser.choices()
            if keyword in possible and not ("NAME" in possible and self._is_name(at)):
                return token._replace(type=keyword)
        return token

    def _is_name(self, at: int) -> bool:
        """Where a word could be either, it is a name if it starts `word ->` or `word(...) ->`."""
        depth = 0
        for after in range(at + 1, len(self.tokens)):
            kind = self.tokens[after].type
            if not depth and (kind != "LPAR" or after > at + 1):
                return kind == "_ARROW"
            if self.tokens[at].text == "not" or after > at + 500:
                break
            depth += (kind == "LPAR") - (kind == "RPAR")
        return False

    def _opens_block(self) -> bool:
        in_enum = len(self.fed) > 1 and self.fed[-2].type == "ENUM"
        return not in_enum and "NUMBER" not in self.parser.choices()

    def _follow(self, token: Token, block: bool) -> None:
        if token.type in ("CONSTRAINT", "ENUM"):
            self.fed = []
        self.fed.append(token)
        if token.type in _OPENING:
            self.open.append(_Open(token, block))
            check_depth(len(self.open) - 1, token.place)
        elif token.type in _CLOSING:
            self.open.pop()
        in_body = len(self.open) == 1 and self.open[0].block
        if token.type == "BRACE_END" and not self.open:
            self.fed = []
        elif in_body and (block or token.type in ("_NEWLINE", "SEMICOLON")):
            self._mark()

    def _mark(self) -> None:
        """Remember the start of a statement. After an error the values no longer matter."""
        state = self.parser.parser_state
        self.fed = []
        self._marked = (list(state.state_stack), list(state.value_stack))

    def _recover(self, at: int, token: Token) -> int:
        """Note the mistake, and return where the next statement or declaration starts."""
        brackets = [bracket.token for bracket in self.open]
        in_body = bool(self.open) and self.open[0].block
        stumble = Stumble(self.tokens, at, self.fed, brackets, in_body, self.parser.accepts())
        error = diagnose(stumble, self.literal)
        self.mistakes.add(error.message, error.place, error.suggestion)
        if self.literal or token.type == "$END":
            self.mistakes.raise_any()
        if stumble.met_declaration():
            at = stumble.line_start
        elif in_body:
            state = self.parser.parser_state
            state.state_stack[:], state.value_stack[:] = self._marked
            self.fed, self.open = [], self.open[:1]
            if stumble.overran():
                return stumble.line_start
            braces = sum(bracket.type == "BRACE" for bracket in brackets[1:])
            return self._after_statement(at + stumble.broken_off(), braces)
        fresh = not self.fed and not self.open
        self.parser = parser().parse_interactive(start="file")
        self.fed, self.open = [], []
        last = len(self.tokens) - 1
        return next(
            (k for k in range(at + fresh, last) if starts_declaration(self.tokens, k)), last
        )

    def _after_statement(self, at: int, braces: int) -> int:
        line = self.tokens[at].place.line
        brackets = 0
        for after in range(at, len(self.tokens) - 1):
            token = self.tokens[after]
            braces += (token.type == "BRACE") - (token.type == "BRACE_END")
            brackets += (token.type in _OPENING[:2]) - (token.type in _CLOSING[:2])
            if braces < 0 or (token.place.line > line and starts_declaration(self.tokens, after)):
                return after
            continued = brackets > 0 or self.tokens[after - 1].type == "COMMA"
            if token.type == "_NEWLINE" and braces == 0 and not continued:
                return after
        self.mistakes.raise_any()
        return len(self.tokens) - 1
