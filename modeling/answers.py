"""The shape of an answer: by argument name, with an enum's values shown by name."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Self

from ..automata.automaton import Enum
from ..automata.spelling import literal
from ..automata.trace import show_ground
from ..base.errors import ArgumentError
from ..base.limits import exceeded, limit
from ..base.wording import did_you_mean
from ..runtime.core.domain import EVERYTHING, Domain
from .scope import Scope

_MOST_SHOWN = 60  # values of a sequence in a text


class EnumValue(int):
    """An integer that prints as the name that an enum gives it."""

    name: str

    def __new__(cls, value: int, name: str) -> Self:
        member = super().__new__(cls, value)
        member.name = name
        return member

    def __repr__(self) -> str:
        return literal(int(self), self.name)

    def __str__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return EnumValue, (int(self), self.name)


class EnumValues:
    """The values of an enum: `shift.night`, `shift["night"]`, `shift[2]`, or all by iteration."""

    def __init__(self, enum: Enum) -> None:
        self._values = {name: EnumValue(value, name) for value, name in enumerate(enum.members)}

    def __getattr__(self, name: str) -> EnumValue:
        values = vars(self).get("_values", {})
        if name not in values:
            raise AttributeError(f"this enum has no {name!r}. {did_you_mean(name, values)}".strip())
        return values[name]

    def __getitem__(self, key: str | int) -> EnumValue:
        for value in self:
            if key in (value.name, value):
                return value
        raise ArgumentError(f"this enum has no {key!r}. It has {self._listed()}")

    def __iter__(self) -> Iterator[EnumValue]:
        return iter(self._values.values())

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"<enum of {self._listed()}>"

    def _listed(self) -> str:
        return ", ".join(map(repr, self))


def namer(enum: Enum | None) -> Callable[[int], int]:
    """What turns a value into its EnumValue, where it has one."""
    if enum is None:
        return int
    members = {value: EnumValue(value, name) for value, name in enumerate(enum.members)}
    return lambda value: members.get(value, value)


def _namers(scope: Scope) -> list[Callable[[int], int]]:
    enums = scope.variable_enums()
    by_enum = {enum: namer(enum) for enum in set(enums)}
    return [by_enum[enum] for enum in enums]


def named_solution(scope: Scope) -> Callable[[Sequence[int]], dict[str, Any]]:
    """What turns one value per variable into a dict by argument name."""
    if not scope.enums:
        return scope.by_name
    namers = _namers(scope)
    return lambda values: scope.by_name([f(v) for f, v in zip(namers, values, strict=True)])


def show_solution(solution: Mapping[str, Any]) -> str:
    return ", ".join(f"{n} = {show_ground(v, None, _MOST_SHOWN)}" for n, v in solution.items())


def named_tables(
    scope: Scope, tables: Sequence[Sequence[tuple[Domain, int]]], what: str
) -> dict[str, Any]:
    """From each variable's (values, figure) pairs, dicts from value to figure, by argument name."""
    listed = 0
    for variable, table in enumerate(tables):
        listed += sum(values.size for values, _ in table)
        if listed > limit("values"):
            label = scope.labels()[variable]
            raise exceeded("values", f"the number of values whose {what} are listed, at {label},")
    return scope.by_name(
        [
            dict(sorted((named(value), figure) for values, figure in table for value in values))
            for named, table in zip(_namers(scope), tables, strict=True)
        ]
    )


def is_unbounded(domain: Domain) -> bool:
    """Whether a stretch of values runs into an end of the 64-bit integers."""
    if domain.low != EVERYTHING.low and domain.high != EVERYTHING.high:
        return False
    first, last = domain.intervals[0], domain.intervals[-1]
    return EVERYTHING.low == first[0] < first[1] or last[0] < last[1] == EVERYTHING.high


def refuse_unbounded(scope: Scope, variable: int, values: Domain, question: str) -> None:
    if is_unbounded(values):
        raise ArgumentError(
            f"{question} needs bounded variables, but {scope.labels()[variable]} stays "
            "unbounded. Give it a domain"
        )


def plain(answer: Any) -> Any:
    """An answer as JSON has it: an enum's value becomes its name."""
    if isinstance(answer, dict):
        return {plain(key): plain(value) for key, value in answer.items()}
    if isinstance(answer, list | tuple):
        return list(map(plain, answer))
    return answer.name if isinstance(answer, EnumValue) else answer
