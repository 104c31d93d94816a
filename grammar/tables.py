"""lark's LALR parser for language.lark, made on first use."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from .building import Builder

if TYPE_CHECKING:
    from lark import Lark

GRAMMAR = Path(__file__).with_name("language.lark")


@cache
def parser() -> Lark:
    from lark import Lark

    return Lark(
        GRAMMAR.read_text(encoding="utf-8"),
        parser="lalr",
        lexer="basic",
        start=["file", "literal"],
        transformer=Builder(),
    )
