"""Names as values: from what a Python program calls a value to its number, and back."""

from __future__ import annotations

import enum as python
import reprlib
import string
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import islice
from typing import Any

from ..automata.automaton import Argument, Automaton, Enum
from ..automata.spelling import spelled
from ..base.errors import ArgumentError
from ..base.limits import exceeded, limit
from ..base.scalars import plain
from ..base.wording import closest
from ..runtime.core.domain import as_integer

ValueName = str | python.Enum
_MOST_LISTED = 30


def enum_from(values: Iterable[ValueName], name: str = "value") -> Enum:
    """The enum for an option `values=`: strings, characters, or the members of a Python Enum.

    All its names are quoted, so none can clash with a word of a spec.
    """
    if isinstance(values, Set | Mapping):
        raise ArgumentError("values needs an order, as value j is the j-th of them. Give a list")
    if isinstance(values, bytes) or not isinstance(values, Iterable):
        raise ArgumentError(f"values is a list of names, not {reprlib.repr(values)}")
    given = [plain(value) for value in islice(values, limit("values") + 1)]
    if len(given) > limit("values"):
        raise exceeded("values", "the length of values")
    if not given:
        raise ArgumentError("values needs at least one name")
    members: dict[str, None] = {}
    for position, value in enumerate(given):
        member = value.name if isinstance(value, python.Enum) else value
        if not isinstance(member, str):
            raise ArgumentError(
                f"values[{position}] is {reprlib.repr(value)}, but a name is a string or a "
                "member of an Enum. Integers need no names"
            )
        if member in members:
            raise ArgumentError(f"values has {reprlib.repr(member)} twice")
        members[str(member)] = None
    has_objects = any(isinstance(value, python.Enum) for value in given)
    objects = tuple(given) if has_objects else ()
    return Enum(name, tuple(members), quoted=frozenset(members), objects=objects)


def enum_for(symbols: Iterable[Any]) -> Enum | None:
    """The enum for the symbols of an automaton, or None where they are integers.

    Strings are sorted, and members of a Python Enum bring all its others. Where all are digits,
    each is its own number, so that "1" and 1 are one value.
    """
    given = [symbol for symbol in symbols if symbol is not None]
    names = {name for name in given if isinstance(name, ValueName) and not isinstance(name, int)}
    if not names:
        return None
    kinds = {type(name) for name in names if isinstance(name, python.Enum)}
    if len(kinds) > 1 or any(not isinstance(s, ValueName) or isinstance(s, int) for s in given):
        raise ArgumentError(
            "these transitions mix names with integers or other names, so the number of each name "
            "is not known. List the names in their order, as values=[...]"
        )
    if kinds:
        return enum_from(kinds.pop())
    texts = sorted(map(str, names))
    if set(texts) <= set(string.digits):
        return enum_from(string.digits[: int(texts[-1]) + 1])
    return enum_from(texts)


def with_enum(automaton: Automaton, enum: Enum) -> Automaton:
    """With `enum` in place of the one of its name, which as text had no Python objects."""
    arguments = [
        replace(argument, enum=enum)
        if argument.enum and argument.enum.name == enum.name
        else argument
        for argument in automaton.arguments
    ]
    return replace(automaton, arguments=tuple(arguments))


def main_enum(arguments: Sequence[Argument]) -> Enum | None:
    """What names the values of a constraint: the enum of its first sequence, or else variable."""
    in_order = sorted(arguments, key=lambda argument: argument.kind != "var[]")
    return next((argument.enum for argument in in_order if argument.enum), None)


def number_of(item: Any, enum: Enum) -> Any:
    """The value that a name stands for. What is no name is left as it is."""
    if isinstance(item, python.Enum):
        own = enum.numbers.get(item.name)
        if own is not None and enum.objects and enum.objects[own] is item:
            return own
        if isinstance(item, int):  # any other IntEnum is its integer
            return item
        words = [word for word in (item.value, item.name) if isinstance(word, str)]
        words = words if isinstance(item, str) else words[::-1]
    elif isinstance(item, str):
        words = [item]
    else:
        return item
    for word in words:
        if word in enum.numbers:
            return enum.numbers[word]
    for number, member in enumerate(enum.objects):
        if member == item:  # the string that a StrEnum's member is
            return number
    shown = item if isinstance(item, python.Enum) else repr(str(item))
    raise ArgumentError(f"{shown} is not a {enum.name}. {_meant(words[0] if words else '', enum)}")


def _meant(word: str, enum: Enum) -> str:
    if len(word) > 1 and all(character in enum.numbers for character in word):
        return f"For any one of these characters, write set({word[:20]!r})."
    listed = ", ".join(map(spelled, enum.members[:_MOST_LISTED]))
    more = ", and more" * (len(enum.members) > _MOST_LISTED)
    return closest(word, enum.members) or f"It has {listed}{more}."


def decoded(values: Any, enum: Enum) -> Any:
    """The name of a value, or a list of the names in a collection, at any depth."""
    names = enum.objects or enum.members
    values = values.tolist() if hasattr(values, "tolist") else values
    if isinstance(values, Mapping):
        raise ArgumentError('decode takes values, not a dict: pass one item, as in solution["x"]')
    if isinstance(values, Iterable) and not isinstance(values, str | python.Enum):
        return [decoded(value, enum) for value in values]
    value = as_integer(number_of(values, enum))
    if not 0 <= value < len(names):
        raise ArgumentError(f"{value} has no name: the values run from 0 to {len(names) - 1}")
    return names[value]
