"""Saying in plain words why the parser stopped, and what the author probably meant."""

from __future__ import annotations

from dataclasses import dataclass

from ..runtime.errors import SpecError
from .reporting import quoted
from .tokens import Token


@dataclass(frozen=True)
class Stumble:
    tokens: list[Token]
    at: int
    before: list[Token]
    brackets: list[Token]
    in_body: bool
    expected: set[str]

    @property
    def starts_line(self) -> bool:
        return self.at > 0 and self.tokens[self.at - 1].type == "_NEWLINE"


def diagnose(stumble: Stumble, literal: bool) -> SpecError:
    token = stumble.tokens[stumble.at]
    return SpecError(f"{quoted(token.text)} does not fit here", token.place)
