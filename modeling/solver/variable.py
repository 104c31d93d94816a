"""A variable of a model."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...base.errors import ArgumentError
from ...runtime.core.domain import EMPTY, EVERYTHING, Domain, as_integer
from ...runtime.engine.members import Member
from ..scope import Handle

if TYPE_CHECKING:
    from .workspace import Workspace


class Variable(Member, Handle):
    """Made by `Model.var`. Narrowing it takes effect at once, and propagates when asked to.

    `fix`, `remove` and `restrict` answer False if the model has failed, by now or before.
    """

    _workspace: Workspace

    @property
    def name(self) -> str:
        return f"v{self._number}" if self._name is None else self._name

    @property
    def domain(self) -> Domain:
        """The values left. In a model that has failed, no variable has any."""
        engine = self._workspace.to_read()
        number = self._workspace.number_of(self)
        return EMPTY if engine.failed else engine.domain(number)

    @property
    def is_fixed(self) -> bool:
        return self.domain.size == 1

    @property
    def value(self) -> int:
        """The one value left."""
        domain = self.domain
        if domain.size != 1:
            raise ArgumentError(
                f"{self.name} is not fixed: its domain is {domain}. "
                "After a search, read the value as solution[variable]"
            )
        return domain.min

    def fix(self, value: int) -> bool:
        return self._keep(self._values(value, single=True))

    def remove(self, values: Any) -> bool:
        """Remove a value, or several."""
        return self._keep(EVERYTHING - self._values(values))

    def restrict(self, values: Any) -> bool:
        """Keep only these values."""
        return self._keep(self._values(values))

    def _values(self, values: Any, single: bool = False) -> Domain:
        try:
            return Domain(as_integer(values) if single else values)
        except ArgumentError as error:
            raise ArgumentError(f"{self.name}: {error}") from None

    def _keep(self, domain: Domain) -> bool:
        number = self._workspace.number_of(self)
        engine = self._workspace.to_change()
        return engine.restrict(number, domain) and not engine.failed

    def __bool__(self) -> bool:
        raise ArgumentError(
            f"{self.name} is a variable, and has no truth value: read solution[variable]"
        )

    def __repr__(self) -> str:
        if not self._workspace.has(self):
            return f"<variable {self.name} of a branch that was left>"
        return f"<variable {self.name} in {self.domain}>"
