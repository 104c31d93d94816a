"""What a Python expression can stand for while the function is followed.

An integer is an expression of the spec. None, a string, a float and a member of a plain Enum are
themselves. Every value is immutable: to change a list is to give its name another.
"""

from __future__ import annotations

import ast
import enum
import math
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
    """A parameter without an annotation turns out to be of this kind, or to hold "names"."""

    def __init__(self, parameter: str, kind: str, example: Any = None) -> None:
        super().__init__(parameter, kind)
        self.parameter, self.kind, self.example = parameter, kind, example
        self.place: Place | None = None


@dataclass
class Doubts:
    """What the annotations leave open, and what following the function has suggested."""

    nameable: frozenset[str] = frozenset()  # the parameters that may yet turn out to hold names
    scalars: frozenset[str] = frozenset()  # those that may yet turn out to be sequences
    container: str | None = None  # the type that is tried for sequences without an annotation
    is_guessed_text: bool = False  # only their use says that the values are characters
    hints: set[str] = field(default_factory=set)  # other types to try
    main: str | None = None  # the first sequence of variables
    sources: dict[str, str] = field(default_factory=dict)  # whose values each counter carries

    def source(self, value: Value) -> str | None:
        """The parameter that may hold names, and of which this is a value."""
        while isinstance(value, e.Conditional | e.Index):
            value = value.then if isinstance(value, e.Conditional) else value.base
        name = value.name if isinstance(value, e.Name) else ""
        return name if name in self.nameable else self.sources.get(name)

    def carry(self, counter: str, value: Value) -> None:
        if source := self.source(value):
            self.sources[counter] = source

    def expect_names(self, value: Value, example: Value = None) -> None:
        """A parameter without an annotation whose value is used as a name holds names."""
        if source := self.source(value):
            raise UsedAs(source, "names", example)

    def expect_some_names(self, example: Value) -> None:
        """A name meets an integer whose origin is lost. It may come from the sequence."""
        self.expect_names(e.Name(self.main or ""), example)

    def suspect(self, tried: str, other: str) -> None:
        """Give up if this attempt took a sequence for one type, and the code expects another."""
        if self.container == tried != other and other in ("list", "tuple", "str", "ndarray"):
            self.hints.add(other)
            raise Refusal(
                f"a sequence without an annotation is used both as a {tried} and as a {other}",
                "Annotate it: list[int], tuple[int, ...], str or np.ndarray.",
            )

    def expect_characters(self, holds: bool, word: Word | None = None) -> None:
        """What must hold if the word, which may be a character of the input, is one."""
        is_other = word and not all(isinstance(n, str) and len(n) <= 1 for n in word.options)
        if self.is_guessed_text and not holds and not is_other:
            raise Refusal(
                "this takes the values for words, and nothing says which words there are",
                'List them, as in derive(check, values=["off", "night"]), or --alphabet on the '
                "command line. If the sequence is a string, annotate it with str.",
            )


class Escape(NamedTuple):
    """A `raise` of the class `value`, or a `break`, `continue` or `return` of the frame `owner`."""

    word: str
    owner: int = 0
    value: Value = None


class Jump(Exception):
    def __init__(self, escape: Escape) -> None:
        super().__init__(escape)
        self.escape = escape


RAISE = Escape("raise")  # of any class, where no `try` asks which


def raising(kind: type[BaseException] | None) -> Jump:
    return Jump(Escape("raise", 0, kind))


@dataclass(frozen=True)
class Word:
    """The name `options[index]`. `enum` is the key of the spec's enum that `index` counts in."""

    index: Expression
    options: tuple[Any, ...]
    enum: str | None = None


@dataclass(frozen=True)
class Real:
    """The float nearest to top / bottom, after each step in turn. `bottom` is positive.

    A step is a monotone function of a float.
    """

    top: Expression
    bottom: Expression = a.ONE
    steps: tuple[Callable[[float], float], ...] = ()


@dataclass(frozen=True)
class Opaque:
    """An object of which only the truth is known, and that it is not None."""

    what: str
    rewrite: str = "Use it only as a message."


MATCH = Opaque("a match", "Test only whether there is one, and put the rest in the pattern.")
MESSAGE = Opaque(
    "a string that is formatted from integers",
    "Test the integers themselves. `str` of one is known only from 0 to 9, as with an IntEnum.",
)
NOTHING = Opaque("nothing")  # for the library's own functions, since None may be a value


@dataclass(frozen=True, eq=False)
class Native:
    """A function on values, such as a bound method."""

    call: Callable[..., Value]


@dataclass(frozen=True, eq=False)
class Growing:
    """A list or string to which a running loop only adds. `add` takes each new element."""

    add: Body


@dataclass(frozen=True)
class Items:
    """A list, tuple, deque or set whose length is known."""

    type: str
    items: tuple[Value, ...]
    maxlen: int | None = None
    is_unordered: bool = False  # a set that Python may go through in any order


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
    is_measured: bool = False  # its count is never negative
    source: object = None  # the same for two sequences that differ only in their order
    order: Order | None = None


class Order(NamedTuple):
    """How `sorted` has arranged a sequence. It is strict if that was a set."""

    descending: bool
    strict: bool
    key: Value = None


@dataclass(frozen=True)
class Stream:
    """Values that can only be had in turn: `push` hands each to the body of a loop."""

    type: str
    push: Callable[[Body], None]
    once: int | None = None
    part: tuple[Stream, int] | None = None  # the stream that this is a slice of, and from where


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
    legend: tuple[Any, ...] | None = None  # the names that its keys stand for; () for integers
    holds_truths: bool = False
    made_of: Value = field(default=None, compare=False)  # a set's members in turn, with repeats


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
    """A module, a class, a built-in function, or an object whose attributes are constants."""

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
    annotations: Mapping[str, Any] | None = None  # None where only the text has them
    fixed: Mapping[str, Any] = field(default_factory=dict)  # `self`, and what `partial` gives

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


def is_name(value: Value) -> bool:
    return isinstance(value, str | enum.Enum)


def is_infinite(value: Value) -> bool:
    return isinstance(value, float) and math.isinf(value)


def type_of(value: Value) -> str:
    """The type of a collection or a text, and "" for any other value."""
    if isinstance(value, Word):
        value = value.options[0]
    if isinstance(value, str | KnownDict):
        return "str" if isinstance(value, str) else "dict"
    return value.type if isinstance(value, Items | View | Stream | Bag | Tally) else ""


def described(value: Value) -> str:
    match value:
        case Expression():
            return "an integer"
        case Items() | View() | Stream() | Bag() | Tally():
            return f"{'an' if value.type[0] in 'aeiou' else 'a'} {value.type}"
        case KnownDict():
            return "a dict"
        case Function() | Native():
            return "a function"
        case Word():
            return "a name"
        case Real():
            return "a float"
        case Opaque(what):
            return what
        case Foreign(thing):
            return f"`{getattr(thing, '__name__', type(thing).__name__)}`"
    return repr(value)
