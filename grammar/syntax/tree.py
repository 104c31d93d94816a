"""What the parser builds: expressions whose names are not yet checked, inside lark's trees."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from ...automata import expressions as e
from .reporting import integer
from .tokens import Token, name_in


@dataclass(frozen=True)
class Text(e.Expression):
    """A string, as written: an enum's name, or an operator."""

    written: str

    @property
    def text(self) -> str:
        return name_in(self.written, self.place)


class Keyword(NamedTuple):
    name: Token
    value: e.Expression


@dataclass(frozen=True)
class Invoke(e.Expression):
    """`name(...)`: a function, an operator argument, a scan's source or a conjunction's part."""

    name: str
    given: tuple[e.Expression | Keyword, ...]

    @property
    def operands(self) -> list[e.Expression]:
        return [item for item in self.given if isinstance(item, e.Expression)]

    @property
    def keywords(self) -> list[Keyword]:
        return [item for item in self.given if isinstance(item, Keyword)]


class Builder:
    """A method per rule, called as the parser reduces it, so no depth of text can recurse."""

    def number(self, parts: list[Token]) -> e.Expression:
        return e.Number(integer(parts[0].text, parts[0].place), place=parts[0].place)

    def name(self, parts: list[Token]) -> e.Expression:
        return e.Name(parts[0].text, place=parts[0].place)

    def text(self, parts: list[Token]) -> e.Expression:
        return Text(parts[0].text, place=parts[0].place)

    def unary(self, parts: list[Any]) -> e.Expression:
        sign, operand = parts
        if sign.text == "+":
            return operand
        if sign.text == "-" and isinstance(operand, e.Number):
            return e.Number(-operand.value, place=sign.place)
        return e.Unary(sign.text, operand, place=sign.place)

    def binary(self, parts: list[Any]) -> e.Expression:
        left, sign, right = parts
        return e.Binary(sign.text, left, right, place=left.place)

    def span(self, parts: list[Any]) -> e.Expression:
        return e.Span(*parts, place=parts[0].place)

    def comparison(self, parts: list[Any]) -> e.Expression:
        signs = tuple(sign.text for sign in parts[1::2])
        return e.Compare(signs, tuple(parts[::2]), place=parts[0].place)

    def member(self, parts: list[Any]) -> e.Expression:
        item, negated, _, collection = parts
        return e.Member(item, collection, negated is not None, place=item.place)

    def both(self, parts: list[Any]) -> e.Expression:
        return e.Logic(parts[1].text, tuple(parts[::2]), place=parts[0].place)

    disjunction = both

    def conditional(self, parts: list[Any]) -> e.Expression:
        then, condition, otherwise = parts[::2]
        return e.Conditional(condition, then, otherwise, place=then.place)

    def list_of(self, parts: list[Any]) -> e.Expression:
        return e.ListOf(tuple(parts[1:]), place=parts[0].place)

    def set_of(self, parts: list[Any]) -> e.Expression:
        return e.SetOf(tuple(parts[1:-1]), place=parts[0].place)

    def index(self, parts: list[Any]) -> e.Expression:
        return e.Index(*parts, place=parts[0].place)

    def invoke(self, parts: list[Any]) -> e.Expression:
        return Invoke(parts[0].text, tuple(parts[1:]), place=parts[0].place)

    def keyword(self, parts: list[Any]) -> Keyword:
        return Keyword(*parts)

    def loop(self, parts: list[Any]) -> e.Expression:
        element, *clauses = parts
        for clause in reversed(clauses):
            _, name, _, collection, _, condition = clause.children
            element = e.Each(element, name.text, collection, condition, place=name.place)
        return element
