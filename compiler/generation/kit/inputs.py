"""Reading a generated module's arguments."""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from enum import Enum
from functools import wraps
from itertools import chain, islice, repeat
from typing import Any, TypeVar, cast

from .arithmetic import _INT64, _OPERATORS, _UNDEFINED, _Item, _Operator, _Set
from .errors import LIMITS, ArgumentError, _exceeded

Domain = int | Iterable[int]

NamedDomain = int | str | Enum | Iterable[int | str | Enum]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _also_named(aliases: Mapping[str, str]) -> Callable[[_Function], _Function]:
    """Let callers use the spec's own names, where Python has taken them."""

    def decorate(function: _Function) -> _Function:
        @wraps(function)
        def call(*given: Any, **named: Any) -> Any:
            renamed = {aliases.get(name, name): named[name] for name in named}
            if len(renamed) < len(named):
                raise ArgumentError("an argument was given under both its names")
            return function(*given, **renamed)

        return cast(_Function, call)

    return decorate


def _refusal(where: str, given: object, wanted: str) -> ArgumentError:
    return ArgumentError(f"{where}: expected {wanted}, not {reprlib.repr(given)}")


def _is_boolean(given: Any) -> bool:
    """Python's or NumPy's."""
    kind = getattr(getattr(given, "dtype", None), "kind", "")
    return type(given) is bool or (kind == "b" and given.ndim == 0)


def _integer(where: str, given: Any, names: Sequence[str] = ()) -> int:
    if _is_boolean(given):
        return int(given)
    if isinstance(given, Enum) and given.name in names:
        return names.index(given.name)
    named = isinstance(given, str) and given in names
    try:
        value = names.index(given) if named else int(operator.index(cast(int, given)))
    except TypeError:
        wanted = " or ".join(["an integer", *names[:12], *["..."] * (len(names) > 12)])
        raise _refusal(where, given, wanted) from None
    if value not in _INT64:
        raise ArgumentError(f"{where}: the value does not fit in 64 bits")
    return value


def _items(where: str, given: Any, wanted: str) -> list[Any]:
    if isinstance(given, str | bytes | Mapping):
        raise _refusal(where, given, wanted)
    try:
        items = iter(given)
    except TypeError:
        raise _refusal(where, given, wanted) from None
    listed = list(islice(items, LIMITS["values"] + 1))
    if len(listed) > LIMITS["values"]:
        raise _exceeded("values", f"the length of {where}")
    return listed


def _sequence(where: str, given: Any, names: Sequence[str] = ()) -> list[Any]:
    """Where values are named by characters, a string is a sequence of them."""
    if isinstance(given, set | frozenset):
        raise _refusal(where, given, "a sequence")
    if isinstance(given, str) and any(len(name) == 1 for name in names):
        given = given if len(given) > 1 and given in names else list(given)
    return _items(where, given, "a sequence")


def _places(where: str) -> Iterable[str]:
    return (f"{where}[{position}]" for position in range(LIMITS["values"]))


def _integers(where: str, given: Any, names: Sequence[str] = ()) -> tuple[int, ...]:
    items = _sequence(where, given, names)
    return tuple(map(_integer, _places(where), items, repeat(names)))


def _rows(where: str, given: Any) -> tuple[tuple[int, ...], ...]:
    return tuple(map(_integers, _places(where), _sequence(where, given)))


def _operator(where: str, given: Any) -> _Operator:
    if not isinstance(given, str) or given not in _OPERATORS:
        raise _refusal(where, given, f"one of {' '.join(_OPERATORS)}")
    return _OPERATORS[given]


def _domain(where: str, given: Any, names: Sequence[str] = ()) -> Sequence[int]:
    """The values in increasing order. A range stays a range."""
    if isinstance(given, range):
        values = given if given.step > 0 else given[::-1]
    elif isinstance(given, str | Enum) or not isinstance(given, Iterable):
        values = [_integer(where, given, names)]
    else:
        items = _items(where, given, "an integer or a collection of integers")
        if any(map(_is_boolean, items)):
            raise _refusal(where, given, "values rather than a mask")
        values = sorted({_integer(where, item, names) for item in items})
    if values and (values[0] < -(2**63) or values[-1] >= 2**63):
        raise ArgumentError(f"{where}: a value does not fit in 64 bits")
    return values


def _set(where: str, given: Any) -> _Set:
    values = _domain(where, given)
    if isinstance(values, range) and values.step == 1:
        return _Set((values.start, values.stop - 1))
    return _Set(*_items(where, values, "a set"))


def _are_plain(domains: list[Any]) -> bool:
    """Whether all are lists or sets of small integers, which need no closer look."""
    if not {list, tuple, set}.issuperset(map(type, domains)):
        return False
    values = list(chain.from_iterable(domains))
    if set(map(type, values)) != {int}:
        return False
    return all(map(_INT64.__contains__, set(values)))


def _domains(where: str, given: Any, names: Sequence[str] = ()) -> list[Sequence[int]]:
    if getattr(given, "ndim", 1) != 1:
        raise ArgumentError(f"{where}: a matrix is ambiguous. Pass a list of domains")
    items = _sequence(where, given, names)
    if _are_plain(items):
        return list(map(sorted, map(set, items)))
    read: dict[int, Sequence[int]] = {}  # One object often stands at many positions.
    for position, item in enumerate(items):
        if id(item) not in read:
            read[id(item)] = _domain(f"{where}[{position}]", item, names)
    return [read[id(item)] for item in items]


class _Variable:
    """`values` is the domain as given, and `value` the one that is being tried."""

    __slots__ = ("name", "number", "value", "values")

    def __init__(self, name: str, values: Sequence[int]) -> None:
        self.name = name
        self.values = values
        self.value = self.number = 0


def _named(values: Sequence[int], names: Sequence[str]) -> Sequence[int]:
    """A variable of an enum has no other values."""
    if not names or not values or (values[0] >= 0 and values[-1] < len(names)):
        return values
    return [value for value in range(len(names)) if value in values]


def _variable(where: str, given: Any, names: Sequence[str] = ()) -> _Variable:
    return _Variable(where, _named(_domain(where, given, names), names))


def _variables(where: str, given: Any, names: Sequence[str] = ()) -> list[_Variable]:
    domains = _domains(where, given, names)
    return [_Variable(where, _named(values, names)) for values in domains]


def _result(where: str, given: Any, names: Sequence[str] = ()) -> _Variable:
    """A returned variable is never enumerated, so it may have any number of values."""
    return _variable(where, _INT64 if given is None else given, names)


def _tabulated(where: str, used: Iterable[int], known: Collection[int]) -> None:
    for value in used:
        if value not in known:
            raise ArgumentError(f"{where}: the relation is not tabulated for {value}")


def _constant(text: str, value: Callable[[], _Item]) -> _Item:
    try:
        return value()
    except _UNDEFINED:
        raise ArgumentError(f"`{text}` in a scan has no value in this call") from None
