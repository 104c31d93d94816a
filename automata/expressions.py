"""The expressions of the language, as immutable trees."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any

from ..base.errors import Place
from .builtins import FUNCTIONS, Builtin

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


@dataclass(frozen=True)
class Expression:
    place: Place | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Number(Expression):
    """An integer. `name` is the enum member that the author wrote for it."""

    value: int
    name: str | None = None


@dataclass(frozen=True)
class Name(Expression):
    """An argument, a counter, a scanned name, a position, or the name that a `for` binds."""

    name: str


@dataclass(frozen=True)
class Unary(Expression):
    op: str  # "-" or "not"
    operand: Expression


@dataclass(frozen=True)
class Binary(Expression):
    op: str  # "+", "-", "*", "//" or "%"
    left: Expression
    right: Expression


@dataclass(frozen=True)
class Logic(Expression):
    """As in Python, it stops early and its value is the last operand evaluated."""

    op: str  # "and" or "or"
    operands: tuple[Expression, ...]


@dataclass(frozen=True)
class Compare(Expression):
    """A chain such as `a < b <= c`, with one more operand than `ops`."""

    ops: tuple[str, ...]
    operands: tuple[Expression, ...]


@dataclass(frozen=True)
class Member(Expression):
    item: Expression
    collection: Expression
    negated: bool = False


@dataclass(frozen=True)
class Conditional(Expression):
    condition: Expression
    then: Expression
    otherwise: Expression


@dataclass(frozen=True)
class Index(Expression):
    base: Expression
    index: Expression


@dataclass(frozen=True)
class Apply(Expression):
    """A call of a built-in function."""

    function: str
    operands: tuple[Expression, ...]
    default: Expression | None = None

    @property
    def builtin(self) -> Builtin:
        return FUNCTIONS[self.function]


@dataclass(frozen=True)
class Relate(Expression):
    """`rel(a, b)`, where `argument` names an argument of kind `op`."""

    argument: str
    left: Expression
    right: Expression


@dataclass(frozen=True)
class Ask(Expression):
    """A relation given from Python: a function of integers, or a frozenset of tuples."""

    relation: Callable[..., object] | frozenset[tuple[int, ...]]
    operands: tuple[Expression, ...]


@dataclass(frozen=True)
class Span(Expression):
    """`low..high`, both ends included."""

    low: Expression
    high: Expression


@dataclass(frozen=True)
class SetOf(Expression):
    """`{1, 4..6}`: integers and spans. A loop meets each value once, in increasing order."""

    items: tuple[Expression, ...]


@dataclass(frozen=True)
class ListOf(Expression):
    """`[1, 2]`, or `[[1], [2, 3]]`."""

    items: tuple[Expression, ...]


@dataclass(frozen=True)
class Each(Expression):
    """`element for name in collection if condition`, as the one operand of a function.

    With several `for` clauses, `element` is the Each of the next one.
    """

    element: Expression
    name: str
    collection: Expression
    condition: Expression | None = None


def children(expression: Expression) -> Iterator[Expression]:
    for name in expression.__match_args__:
        value = getattr(expression, name)
        for item in value if isinstance(value, tuple) else (value,):
            if isinstance(item, Expression):
                yield item


def map_children(expression: Expression, change: Callable[[Expression], Expression]) -> Expression:
    changes: dict[str, Any] = {}
    for part in fields(expression):
        value = getattr(expression, part.name)
        if isinstance(value, Expression):
            changes[part.name] = change(value)
        elif isinstance(value, tuple) and value and isinstance(value[0], Expression):
            changes[part.name] = tuple(map(change, value))
    return replace(expression, **changes) if changes else expression


def walk(expression: Expression) -> Iterator[Expression]:
    """The expression and all that it contains."""
    yield expression
    for child in children(expression):
        yield from walk(child)


def free_names(expression: Expression | None) -> set[str]:
    """The names that an expression reads from outside."""
    match expression:
        case None:
            return set()
        case Name(name):
            return {name}
        case Each(element, name, collection, condition):
            return (free_names(element) | free_names(condition)) - {name} | free_names(collection)
    names = set().union(*map(free_names, children(expression)))
    return names | {expression.argument} if isinstance(expression, Relate) else names
