"""What propagation leaves."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, Generic, TypeVar

from ..automata.printing import show_domain
from ..base.errors import ArgumentError
from ..base.limits import exceeded, limit
from ..compiler.strategy import Filtered
from ..runtime.core.domain import EMPTY, Domain, as_integer
from ..runtime.core.sequence import Domains
from .scope import Handle, Scoped

Asked = TypeVar("Asked", bound=Scoped)


@cache
def _numpy() -> Any:
    """Imported once it is needed. An import statement would cost a short call a tenth more."""
    import numpy

    return numpy


class Result(Generic[Asked]):
    """The domains after propagation, by argument name. It is false when no solution can exist.

    `exact` is true only when every value left belongs to a solution. `method` is "graph",
    "kernel" or "network", and `path` names the algorithm within it.
    """

    __slots__ = ("_domains", "call", "exact", "method", "path")

    def __init__(
        self, call: Asked, domains: dict[str, Any] | None, exact: bool, method: str, path: str
    ) -> None:
        self.call = call
        self._domains = domains
        self.exact = exact
        self.method = method
        self.path = path

    @staticmethod
    def of(call: Asked, filtered: Filtered) -> Result[Asked]:
        scope, named = call.scope, None
        if filtered.domains is not None:
            named = {
                name: Domains(item, scope.columns.get(name, -1)) if type(item) is list else item
                for name, item in scope.by_name(filtered.domains).items()
            }
        return Result(call, named, filtered.exact, filtered.method, filtered.path)

    @property
    def feasible(self) -> bool | None:
        """Whether a solution exists; None when an inexact method found no failure."""
        return False if self._domains is None else (self.exact or None)

    def __bool__(self) -> bool:
        return self._domains is not None

    def keys(self) -> list[str]:
        return list(self.call.scope.names)

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __getitem__(self, key: Any) -> Any:
        """A Domain for a `var` or a model variable, and a list of them for a sequence."""
        if isinstance(key, str):
            found = self._named(key)
            return found.tolist() if isinstance(found, Domains) else found
        if isinstance(key, list | tuple):
            domains = self._by_handle()
            return [self._of_handle(item, domains) for item in key]
        return self._of_handle(key, self._by_handle())

    def mask(self, name: str, columns: int | None = None) -> Any:
        """NumPy booleans, positions × values from 0; a mask's own shape if one came in."""
        domains = self._named(name)
        if type(domains) is not Domains:
            return self._mask(name, Domains([domains]), columns)[0]
        if columns is None and domains.columns >= 0:
            mask = _numpy().zeros((domains.count, domains.columns), bool)
            domains.fill(mask, domains.columns)
            return mask
        return self._mask(name, domains, columns)

    def _mask(self, name: str, domains: Domains, columns: int | None) -> Any:
        values = domains.union()
        needed = values.max + 1 if values else 0
        columns = needed if columns is None else as_integer(columns)
        if columns < needed or (values and values.min < 0):
            raise ArgumentError(f"{name} has the values {values}, which do not fit a mask from 0")
        if columns * len(domains) > 100 * limit("values"):
            raise exceeded("values", f"a hundredth of the mask of {name}")
        mask = _numpy().zeros((len(domains), columns), bool)
        domains.fill(mask, columns)
        return mask

    def _named(self, name: str) -> Any:
        if self._domains is not None and isinstance(name, str) and name in self._domains:
            return self._domains[name]
        scope = self.call.scope
        where = scope.lookup(name)
        if isinstance(where, int):
            return EMPTY
        return Domains([EMPTY] * len(where), scope.columns.get(name, -1))

    def _by_handle(self) -> dict[Handle, Domain]:
        scope = self.call.scope
        named = {name: self[name] for name in scope.names}
        return {
            source: named[name] if position is None else named[name][position]
            for name, position, variable in scope.occurrences()
            if isinstance(source := scope.sources[variable], Handle)
        }

    @staticmethod
    def _of_handle(key: Any, domains: dict[Handle, Domain]) -> Domain:
        if not isinstance(key, Handle) or key not in domains:
            raise ArgumentError(f"{key!r} is neither a name nor a model variable of this call")
        return domains[key]

    def __repr__(self) -> str:
        if not self:
            return f"<no solution, by {self.method}>"
        parts = []
        for name in self:
            found, enum = self[name], self.call.scope.enums.get(name)
            if isinstance(found, Domain):
                parts.append(f"{name}={show_domain(found, enum)}")
            else:
                shown = [show_domain(item, enum) for item in found[:50]]
                if len(found) > 50:
                    shown.append("...")
                parts.append(f"{name}=[{', '.join(shown)}]")
        return f"<{'exact' if self.exact else 'not exact'}, by {self.method}: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        from .pictures.results import result_html

        named = {name: self[name] for name in self}
        return result_html(self.call.scope, named, bool(self), self.exact, self.method)
