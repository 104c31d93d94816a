"""What the annotations say of a checker's parameters."""

from __future__ import annotations

import ast
import enum
from contextlib import suppress
from typing import Any, NamedTuple

from . import reading
from .values import Function, Refusal

_SEQUENCES = {"list", "tuple", "sequence", "iterable", "collection", "mutablesequence"}


class Parameter(NamedTuple):
    """`kind` is that of a constant, and None until the annotation or a use tells it."""

    kind: str | None = None
    enum: type[enum.IntEnum] | None = None
    is_tuple: bool = False


def annotated(node: ast.expr | None, function: Function) -> Parameter:
    match node:
        case ast.Constant(str(text)):
            with suppress(SyntaxError):
                return annotated(ast.parse(text, mode="eval").body, function)
        case ast.Subscript(base, ast.Tuple([inner, *_]) | inner):
            outer, element = annotated(base, function), annotated(inner, function)
            kind = "int[][]" if outer.kind == element.kind == "int[]" else outer.kind
            return outer._replace(kind=kind, enum=element.enum)
        case ast.Name(word) | ast.Attribute(_, word):
            found = function.names.get(word)
            if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                found = getattr(function.names.get(node.value.id), word, None)
            return _named_kind(word, found)
    return Parameter()


def _named_kind(word: str, found: Any) -> Parameter:
    if isinstance(found, type) and issubclass(found, enum.IntEnum):
        return Parameter("int", found)
    if isinstance(found, reading.Unread) and word[0].isupper():
        raise reading.MustRun(word)
    if word.lower() in ("dict", "mapping", "str", "float", "callable"):
        raise Refusal(
            f"a parameter cannot be a {word}",
            "Pass integers, lists, lists of lists or sets, or make it a constant of the module.",
        )
    kinds = {"int": "int", "bool": "int", "set": "set", "frozenset": "set", "abstractset": "set"}
    kind = "int[]" if word.lower() in _SEQUENCES else kinds.get(word.lower())
    return Parameter(kind, None, word.lower() == "tuple")
