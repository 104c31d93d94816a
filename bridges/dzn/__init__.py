"""MiniZinc's data files, as far as they are literals. Anything computed is refused."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any

from ...base.files import read_text
from .reader import Items
from .values import Array, FloatRange, flattened, size_of

__all__ = ["Array", "FloatRange", "Items", "flattened", "items", "parse", "read", "size_of"]


def read(path: str | PathLike[str]) -> dict[str, Any]:
    """All the items of a .dzn file, by name. See `parse`."""
    return dict(items(path))


def items(path: str | PathLike[str], enums: Iterable[Sequence[str]] = ()) -> Items:
    """The items of a file, each read only when it is looked up, so that no other can fail.

    `enums` are the members of those that the model defines, for a range such as `day..night`.
    """
    return Items(read_text(path), str(path), enums)


def parse(text: str, file: str = "<dzn>") -> dict[str, Any]:
    """All the items of a .dzn text, by name.

    An array is an `Array`, read from 0 like any list. A set of integers is a Domain, an enum a
    tuple of its members, a member a string, `<>` is None and `_` is `...`.
    """
    return dict(Items(text, file))
