"""The variables of a call: numbered for the compiler, named for the user."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ..automata.automaton import Enum
from ..base.errors import ArgumentError
from ..base.wording import meant_or_all
from ..compiler.interfaces import Formula
from ..runtime.core.domain import EVERYTHING, Domain

Item = TypeVar("Item")


class Handle:
    """A variable with an identity, which calls can share. Equal handles are one variable."""

    @property
    def domain(self) -> Domain:
        """The values that it can take now."""
        return EVERYTHING


def solver_of(kind: type) -> str | None:
    """The solver's package that a class or one of its bases comes from. None is imported."""
    packages = (str(base.__module__).partition(".")[0] for base in kind.__mro__)
    return next((package for package in packages if package in ("ortools", "cpmpy")), None)


class Foreign(Handle):
    """A variable or expression of another solver. Only a bridge knows its domain."""

    def __init__(self, variable: Any) -> None:
        self.variable = variable

    def known_values(self) -> Domain:
        """Its bounds, where it tells them without its model, and else no values."""
        if hasattr(self.variable, "get_bounds"):
            return Domain.between(*self.variable.get_bounds())
        ends = list(getattr(getattr(self.variable, "proto", None), "domain", ()))
        return Domain.from_intervals(zip(ends[::2], ends[1::2], strict=True))

    @property
    def package(self) -> str | None:
        return solver_of(type(self.variable))

    def __hash__(self) -> int:
        return id(self.variable)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Foreign) and other.variable is self.variable


@dataclass(frozen=True)
class Scope:
    """Variable v of `formula` is `sources[v]`: a domain given outright, or a handle.

    `names` gives a `var` its variable and a `var[]` a sequence of them. `enums` has the enum of
    each name that has one, and `columns` the width of each mask that came in. `ambiguous` holds
    the names that two parts of a combination use for different variables; `names` has those as
    "part.name".
    """

    formula: Formula
    sources: Sequence[Domain | Handle]
    names: Mapping[str, int | Sequence[int]]
    enums: Mapping[str, Enum] = field(default_factory=dict)
    columns: Mapping[str, int] = field(default_factory=dict)
    ambiguous: frozenset[str] = frozenset()

    def domains(self) -> list[Domain]:
        """The present domain of each variable."""
        return [item if isinstance(item, Domain) else item.domain for item in self.sources]

    def by_name(self, items: Sequence[Item]) -> dict[str, Any]:
        """From one item per variable: the item of each `var`, and a list for each `var[]`."""
        return {
            name: items[where] if isinstance(where, int) else _picked(items, where)
            for name, where in self.names.items()
        }

    def occurrences(self) -> Iterator[tuple[str, int | None, int]]:
        """Each (name, position or None, variable)."""
        for name, where in self.names.items():
            if isinstance(where, int):
                yield name, None, where
            else:
                yield from ((name, position, v) for position, v in enumerate(where))

    def places(self) -> list[tuple[str, int | None]]:
        """For each variable, the (name, position or None) at which it first occurs."""
        found: dict[int, tuple[str, int | None]] = {}
        for name, position, variable in self.occurrences():
            found.setdefault(variable, (name, position))
        return [found[variable] for variable in range(len(self.sources))]

    def labels(self) -> list[str]:
        """For each variable, how a message calls it: `count`, `x[2]`."""
        return [name if at is None else f"{name}[{at}]" for name, at in self.places()]

    def variable_enums(self) -> list[Enum | None]:
        """For each variable, the enum that names its values."""
        found = {v: self.enums[name] for name, _, v in self.occurrences() if name in self.enums}
        return [found.get(variable) for variable in range(len(self.sources))]

    def lookup(self, name: str) -> int | Sequence[int]:
        if not isinstance(name, str):
            raise ArgumentError(f"expected the name of a variable, not {name!r}")
        if name in self.names:
            return self.names[name]
        if name in self.ambiguous:
            options = " or ".join(f"'{n}'" for n in self.names if n.endswith(f".{name}"))
            raise ArgumentError(f"'{name}' is ambiguous, as several parts have it: use {options}")
        hint = meant_or_all(name, self.names)
        raise ArgumentError(f"this call has no variable named {name!r}. {hint}")


class Scoped:
    """A call, as the rooms below `Call` know it: whatever has a scope."""

    scope: Scope


def _picked(items: Sequence[Item], where: Sequence[int]) -> list[Item]:
    if type(where) is range and where.step == 1:
        return list(items[where.start : where.stop])
    return [items[variable] for variable in where]
