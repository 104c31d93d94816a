"""What a Python expression can stand for while the function is followed.

An integer is an expression of the spec. None, a string and an infinity are themselves. Every value
is immutable: to change a list is to give its name another.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...automata import expressions as e
from ...automata.expressions import Expression
from ...base.errors import Place
from . import algebra as a

Value = Any
Body = Callable[[Value], None]
MOST_UNROLLED = 16  # the turns of a loop that are written out, and the cells of a list kept apart


class Refusal(Exception):
    """What cannot be translated faithfully. It becomes a SpecError at the line being followed."""

    def __init__(self, cause: str, rewrite: str) -> None:
        super().__init__(cause, rewrite)
        self.cause, self.rewrite = cause, rewrite


class UsedAs(Exception):
    """A parameter without an annotation turns out to be of this kind."""

    def __init__(self, parameter: str, kind: str) -> None:
        super().__init__(parameter, kind)
        self.parameter, self.kind = parameter, kind


class Escape(NamedTuple):
    """A `raise`, or a `break`, `continue` or `return` of the frame `owner`."""

    word: str
    owner: int = 0
    value: Value = None


class Jump(Exception):
    def __init__(self, escape: Escape) -> None:
        super().__init__(escape)
        self.escape = escape


RAISE = Escape("raise")


@dataclass(frozen=True)
class Items:
    """A list, tuple or set whose length is known."""

    type: str
    items: tuple[Value, ...]


@dataclass(frozen=True)
class KnownDict:
    """A dict whose keys are known. `missing` is what a Counter gives for any other."""

    keys: tuple[Value, ...]
    items: tuple[Value, ...]
    missing: Expression | None = None


@dataclass(frozen=True)
class View:
    """A sequence of `count` elements, or none if that is negative.

    `stride` is (view, step) where this is every step-th element of a view. `array` is the same
    sequence as an expression. `once` numbers an iterator, which one reading uses up.
    """

    type: str
    count: Expression
    at: Callable[[Expression], Value]
    stride: tuple[View, Expression] | None = None
    array: Expression | None = None
    once: int | None = None
    is_group: bool = False  # one of groupby's, whose count is never negative


@dataclass(frozen=True)
class Stream:
    """Values that can only be had in turn: `push` hands each to the body of a loop."""

    type: str
    push: Callable[[Body], None]
    once: int | None = None
    reads: frozenset[tuple[int, str]] = frozenset()  # the variables that it looks up as it goes


@dataclass(frozen=True)
class Bag:
    """What `at` makes of each member of a set of the spec, in an order that is not known."""

    members: Expression
    at: Callable[[Expression], Value] | None = None
    type: str = "set"


class Write(NamedTuple):
    key: Expression
    value: Expression
    present: bool


@dataclass(frozen=True)
class Tally:
    """A set, dict, Counter, defaultdict or long list of integers: arrays of counters for its
    values and its keys, if a loop has filled it, and then writes at keys that all differ."""

    type: str
    default: Expression = a.ZERO
    size: Expression | None = None
    arrays: tuple[e.Name, e.Name] | None = None
    writes: tuple[Write, ...] = ()
    origin: Expression | None = None  # the array that a list is a copy of; cells hold the change


@dataclass(frozen=True)
class Choice:
    """A variable that holds one of several sorts of value. The counter `tag` says which."""

    tag: Expression
    options: tuple[tuple[Expression, Value], ...]


@dataclass(frozen=True)
class Lost:
    """A value that no counter can hold. It does no harm until it is read."""

    cause: str
    rewrite: str


@dataclass(frozen=True)
class Unbound:
    """What a local holds before it is assigned."""


@dataclass(frozen=True, eq=False)
class Foreign:
    """A module, a class or a built-in function."""

    object: Any


@dataclass(frozen=True, eq=False)
class Function:
    """`lines` is the text of its file, and None for one of the library's own."""

    node: ast.FunctionDef | ast.Lambda
    file: str
    lines: list[str] | None
    names: Mapping[str, Any]  # those of its closure and its module
    defaults: Mapping[str, Any] = field(default_factory=dict)
    parent: Frame | None = None

    def place(self, node: Any) -> Place:
        text = (self.lines or [])[node.lineno - 1].rstrip("\r\n")
        column = len(text.encode()[: node.col_offset].decode(errors="ignore"))
        return Place(self.file, node.lineno, column + 1, text)


@dataclass(frozen=True, eq=False)
class Frame:
    """One call or comprehension. The values of its locals are in the path's store."""

    number: int
    function: Function
    locals: frozenset[str]
    parent: Frame | None = None
    consumer: Body | None = None  # what a generator yields to
    frozen: Mapping[str, Value] = field(default_factory=dict)


def described(value: Value) -> str:
    match value:
        case Expression():
            return "an integer"
        case Items() | View() | Stream() | Bag() | Tally():
            return f"{'an' if value.type[0] in 'aeiou' else 'a'} {value.type}"
        case KnownDict():
            return "a dict"
        case Function():
            return "a function"
        case Foreign(thing):
            return f"`{getattr(thing, '__name__', type(thing).__name__)}`"
    return repr(value)
