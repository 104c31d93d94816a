"""Reading the arguments of a call, with errors that name the argument and the position."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from ..automata.automaton import Argument, Enum
from ..automata.expressions import COMPARISONS
from ..base.errors import ArgumentError
from ..base.limits import exceeded, limit
from ..base.scalars import plain
from ..base.wording import did_you_mean
from ..runtime.core.domain import EVERYTHING, Domain, as_integer
from ..runtime.core.sequence import Domains, read_array, read_integers, read_mask, read_small
from ..runtime.engine.members import are_members
from .names import ValueName, main_enum, number_of
from .scope import Foreign, Handle, solver_of

Reader = Callable[[Any, Argument], Any]


def in_order(
    owner: str, arguments: Sequence[Argument], given: Sequence[Any], named: Mapping[str, Any]
) -> list[Any]:
    """One value per argument, None for a `var` that was left out."""
    names = [argument.name for argument in arguments]
    takes = f"{owner} takes {', '.join(names) or 'no arguments'}"
    if len(given) > len(names):
        raise ArgumentError(f"{takes}, but {len(given)} arguments were given")
    values = dict(zip(names, given, strict=False))
    for name, value in named.items():
        if name not in names:
            raise ArgumentError(f"{takes}, but not '{name}'. {did_you_mean(name, names)}".strip())
        if name in values:
            raise ArgumentError(f"{name} was given twice, by position and by name")
        values[name] = value
    for argument in arguments:
        if argument.name not in values and argument.kind != "var":
            raise ArgumentError(f"{takes}, but {argument.name} is missing")
    return [values.get(name) for name in names]


def read_variable(value: Any, argument: Argument, position: int | None = None) -> Domain | Handle:
    enum = argument.enum
    if isinstance(value, Domain | Handle):
        return value
    if value is None and position is None:
        return Domain(range(len(enum.members))) if enum else EVERYTHING
    if solver_of(type(value)):
        return Foreign(value)
    try:
        return Domain(_numbered(value, enum) if enum else value)
    except ArgumentError as error:
        where = argument.name if position is None else f"{argument.name}[{position}]"
        raise ArgumentError(f"{where}: {error}") from None


def read_constants(values: Any, enum: Enum | None) -> Domain:
    """What an option `values=` holds."""
    found = read_variable(values, Argument("values", "var", enum))
    if not isinstance(found, Domain):
        raise ArgumentError("values is a set of constants, so it cannot be a variable")
    return found


def read_sequence(value: Any, argument: Argument) -> Domains | list[Domain | Handle]:
    """Domains, or a plain list where some element is a handle."""
    if type(value) is not list:
        if getattr(value, "ndim", 1) != 1:
            return _read_mask(value, argument)
        if isinstance(value, Domains):
            return value
        if _is_integer_array(value):
            return read_array(value.astype("int64", order="C", copy=False))
        if isinstance(value, str) and argument.enum and argument.enum.spells(value):
            value = list(value)
        value = _listed(value, argument.name, "a sequence of variables")
    if are_members(value):
        return value.copy()
    packed = _read_plain(value, argument.enum)
    if packed is not None:
        return packed
    if all(issubclass(kind, Handle) for kind in set(map(type, value))):
        return list(value)
    # A list such as [range(10**6)] * 1000 repeats one object: read it once.
    known: dict[int, Domain | Handle] = {}
    for position, item in enumerate(value):
        if id(item) not in known:
            known[id(item)] = read_variable(item, argument, position)
    items: list[Any] = [known[id(item)] for item in value]
    return items if any(isinstance(item, Handle) for item in known.values()) else Domains(items)


def _read_plain(items: list[Any], enum: Enum | None) -> Domains | None:
    """What takes no Python per position: integers, an enum's names, or sets of small values."""
    if enum and items and type(items[0]) is str:
        with suppress(KeyError, TypeError):
            return read_integers(list(map(enum.numbers.__getitem__, items)))
    return read_integers(items) or read_small(items)


def _is_integer_array(value: Any) -> bool:
    """Whether it is a NumPy array of integers that all fit in 64 bits."""
    if type(value).__module__ != "numpy" or type(value).__name__ != "ndarray":
        return False
    kind = value.dtype.kind
    return kind == "i" or (kind == "u" and int(value.max(initial=0)) <= EVERYTHING.high)


def _read_mask(mask: Any, argument: Argument) -> Domains:
    if mask.ndim != 2 or getattr(getattr(mask, "dtype", None), "char", "") != "?":
        raise ArgumentError(
            f"{argument.name}: an array of shape {tuple(mask.shape)} and type "
            f"{getattr(mask, 'dtype', 'unknown')} is ambiguous. Pass one value per position, "
            "a two-dimensional array of booleans (column j is value j), or .tolist()"
        )
    rows, columns = mask.shape
    return read_mask(mask if mask.flags.c_contiguous else mask.copy(), rows, columns)


def _numbered(value: Any, enum: Enum) -> Any:
    number = partial(number_of, enum=enum)
    if isinstance(value, list | tuple | set | frozenset):
        return list(map(number, value))
    if isinstance(value, ValueName | bytes | range | Mapping) or not isinstance(value, Iterable):
        return number(value)
    # Lazily, so that Domain holds an endless one to its limit.
    items: Any = value
    return map(number, items) if getattr(items, "ndim", 1) else number(items.item())


def _listed(value: Any, where: str, wanted: str) -> list[Any]:
    if not isinstance(value, str | bytes | Set | Mapping):
        try:
            items = iter(value)
        except TypeError:
            pass
        else:
            if type(value).__module__ == "numpy":
                return value.tolist()
            listed = list(islice(items, limit("values") + 1))
            if len(listed) > limit("values"):
                raise exceeded("values", f"the length of {where}")
            return listed
    raise ArgumentError(f"{where}: expected {wanted}, not {reprlib.repr(value)}")


def _integer(value: Any, where: str, enum: Enum | None) -> int:
    if isinstance(value, Handle):
        raise ArgumentError(f"{where} is a constant, so it cannot be a variable")
    try:
        return as_integer(number_of(value, enum) if enum else value)
    except ArgumentError as error:
        raise ArgumentError(f"{where}: {error}") from None


def _read_integer(value: Any, argument: Argument) -> int:
    fits = type(value) is int and -(2**63) <= value < 2**63
    return value if fits else _integer(value, argument.name, argument.enum)


def _integers(value: Any, where: str, enum: Enum | None) -> tuple[int, ...]:
    is_spelled = isinstance(value, str) and enum and enum.spells(value)
    items: list[Any] = (
        list(value) if is_spelled else _listed(value, where, "a sequence of integers")
    )
    if read_integers(items):
        return tuple(items)
    return tuple(_integer(item, f"{where}[{k}]", enum) for k, item in enumerate(items))


def _read_rows(value: Any, argument: Argument) -> tuple[tuple[int, ...], ...]:
    name, enum = argument.name, argument.enum
    rows = _listed(value, name, "a sequence of rows")
    return tuple(_integers(row, f"{name}[{k}]", enum) for k, row in enumerate(rows))


def _read_set(value: Any, argument: Argument) -> Domain:
    enum = argument.enum
    if isinstance(value, str) and enum and enum.spells(value) and value not in enum.numbers:
        value = list(value)
    try:
        return Domain(_numbered(value, enum) if enum and not isinstance(value, Domain) else value)
    except ArgumentError as error:
        raise ArgumentError(f"{argument.name}: {error}") from None


def _read_operator(value: Any, argument: Argument) -> str:
    if not isinstance(value, str) or value not in COMPARISONS:
        options = ", ".join(f'"{op}"' for op in COMPARISONS)
        raise ArgumentError(f"{argument.name}: {reprlib.repr(value)} is not one of {options}")
    return plain(value)


READERS: dict[str, Reader] = {
    "var": read_variable,
    "var[]": read_sequence,
    "int": _read_integer,
    "int[]": lambda value, argument: _integers(value, argument.name, argument.enum),
    "int[][]": _read_rows,
    "set": _read_set,
    "op": _read_operator,
}


def readers_for(arguments: Sequence[Argument]) -> list[tuple[Reader, Argument]]:
    """How to read each argument. A constant takes the names that the sequence has."""
    enum = main_enum(arguments)
    return [
        (READERS[each.kind], each if each.is_variable or not enum else replace(each, enum=enum))
        for each in arguments
    ]
