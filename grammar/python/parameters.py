"""What the annotations say of a checker's parameters and its result. None of them is evaluated."""

from __future__ import annotations

import ast
import builtins
import enum
import string
import types
import typing
from contextlib import suppress
from typing import Any, NamedTuple

from . import reading
from .values import Function, Refusal

ASCII = tuple(sorted(string.ascii_letters + string.digits + string.punctuation + " "))
_SEQUENCES: dict[str, str | None] = {"list": "list", "tuple": "tuple", "ndarray": "ndarray"}
_SEQUENCES |= dict.fromkeys(["sequence", "iterable", "collection", "reversible", "arraylike"])
_SEQUENCES |= {"mutablesequence": "list"}
_SETS = ("set", "frozenset", "abstractset", "mutableset", "container")
_CONSTANT = ("dict", "mapping", "defaultdict", "counter", "float", "callable", "bytes", "pattern")
_DEEPEST = 8  # an alias may name itself


class Parameter(NamedTuple):
    """`kind` is that of a constant, and None until the annotation or a use tells it.

    `holds` is what its values are: int, bool, str, or None if nothing says so. `values` lists them,
    where they are few. `container` is the type of a sequence, if the annotation gives one.
    """

    kind: str | None = None
    holds: type | None = None
    values: tuple[Any, ...] = ()
    container: str | None = None

    @property
    def int_enum(self) -> type[enum.IntEnum] | None:
        return self.holds if self.holds and issubclass(self.holds, enum.IntEnum) else None


class _Generic(NamedTuple):
    """`head[arguments]`, from the text of an annotation."""

    head: Any
    arguments: tuple[Any, ...]


class _Unknown(NamedTuple):
    """A name that the module has only for type checkers."""

    word: str


def holding(values: tuple[Any, ...]) -> Parameter:
    """A parameter that takes one of these."""
    kinds = set(map(type, values))
    kind = kinds.pop() if len(kinds) == 1 else object
    if issubclass(kind, enum.IntEnum) and values == tuple(kind):
        return Parameter("int", kind, values)
    return Parameter("int", kind if kind in (int, bool) else str, values)


def annotated(name: str, function: Function) -> Parameter:
    """What the function says of a parameter, or with the name "return" of its result."""
    if function.annotations is not None:
        return _read(function.annotations.get(name), function)
    written = {one.arg: one.annotation for one in reading.parameters_of(function.node)}
    return _read(written.get(name, getattr(function.node, "returns", None)), function)


def _resolved(node: ast.AST, function: Function) -> Any:
    match node:
        case ast.Constant(value):
            return value
        case ast.UnaryOp(ast.USub(), ast.Constant(int(number))):
            return -number
        case ast.Name(word):
            found = function.names.get(word, getattr(builtins, word, _Unknown(word)))
            if isinstance(found, reading.Unread):
                raise reading.MustRun(word)
            return getattr(found, "object", found)
        case ast.Attribute(base, word):
            return getattr(_resolved(base, function), word, _Unknown(word))
        case ast.Subscript(base, inner):
            parts = inner.elts if isinstance(inner, ast.Tuple) else [inner]
            return _Generic(_resolved(base, function), tuple(_resolved(p, function) for p in parts))
        case ast.BinOp(left, ast.BitOr(), right):
            return _Generic(
                types.UnionType, (_resolved(left, function), _resolved(right, function))
            )
    return None


def _unwrapped(thing: Any, function: Function) -> Any:
    """The type behind a text, an alias, a type parameter or a NewType."""
    for _ in range(_DEEPEST):
        if isinstance(thing, str):
            with suppress(SyntaxError, ValueError):
                thing = ast.parse(thing, mode="eval").body
        if isinstance(thing, ast.AST):
            thing = _resolved(thing, function)
        elif not isinstance(thing, type) and not typing.get_origin(thing):
            behind = ("__forward_arg__", "__value__", "__bound__", "__supertype__")
            thing = next((getattr(thing, name) for name in behind if hasattr(thing, name)), thing)
    return thing


def _read(annotation: Any, function: Function, depth: int = 0) -> Parameter:
    thing = _unwrapped(annotation, function) if depth < _DEEPEST else None
    if not isinstance(thing, _Generic):
        thing = _Generic(typing.get_origin(thing) or thing, typing.get_args(thing))
    head, arguments = thing
    if isinstance(head, enum.EnumType):
        return holding(tuple(head))
    word = str(getattr(head, "word", None) or getattr(head, "__name__", "")).lower()
    if word == "literal":
        return holding(tuple(dict.fromkeys(one for one in arguments if one is not None)))
    if word in ("union", "uniontype", "optional", "annotated", "final"):
        options = arguments[:1] if word == "annotated" else arguments
        return _either([_read(one, function, depth + 1) for one in options])
    if word in _SEQUENCES or word in _SETS:
        inner = _read(arguments[0], function, depth + 1) if arguments else Parameter()
        return _collection(word, Parameter() if word == "ndarray" else inner)
    if word in _CONSTANT:
        return Parameter(word)
    holds = {"int": int, "bool": bool, "str": str}.get(word)
    return Parameter("int", holds) if holds else Parameter()


def _collection(word: str, inner: Parameter) -> Parameter:
    if inner.kind in _CONSTANT:  # integers are among the floats
        inner = Parameter("int", int) if inner.kind == "float" else inner._replace(holds=dict)
    if word in _SETS:
        return inner._replace(kind="set")
    kind = "int[][]" if inner.kind == "int[]" else "int[]"
    return inner._replace(kind=kind, container=_SEQUENCES[word])


def _either(options: list[Parameter]) -> Parameter:
    """A union says what its members agree on, None apart."""
    known = [one for one in options if one.kind and one.kind != "float"] or options[:1]
    if len({one.kind for one in known}) > 1:
        return Parameter()
    if all(one.values for one in known) and len(known) > 1:
        united = holding(tuple(dict.fromkeys(value for one in known for value in one.values)))
        return united._replace(kind=known[0].kind, container=known[0].container)
    agreed = (
        values.pop() if len(values) == 1 else None for values in map(set, zip(*known, strict=True))
    )
    kind, holds, values, container = agreed
    return Parameter(kind, holds, values or (), container)


def check_kind(name: str, parameter: Parameter) -> None:
    if parameter.kind in _CONSTANT:
        raise Refusal(
            f"`{name}` is a {parameter.kind}, and a constraint takes only integers and names",
            f"Give it its value first: derive(functools.partial(check, {name}=...)).",
        )
    if parameter.holds is dict:
        raise Refusal(
            f"`{name}` holds records, and a sequence of variables holds integers or names",
            "Pass the field that matters as a sequence of its own.",
        )
