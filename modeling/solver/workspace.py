"""The engine behind a model, and the rules for who may use it when."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import repeat

from ...base.errors import ArgumentError, Error
from ...runtime.core.domain import Domain
from ...runtime.engine.engine import Engine, PythonPropagator
from ...runtime.engine.members import Roll
from ...runtime.engine.search import TreeSearch
from ..scope import Foreign, Scoped
from .variable import Variable

# A constraint as it was added, and the engine's number for each of its variables.
Rule = tuple[Scoped | PythonPropagator, Sequence[int]]


class Workspace:
    """Shared by a model, its variables and its searches.

    Between two solutions a lazy search stays `parked` deep in its tree. Any other use of the
    engine first sends it back to the root, from where it can retrace its path. `version` is a new
    object after each change. While the engine is `busy`, callbacks may read it and no more.
    `rules` are kept for a bridge that hands the whole model to another solver.
    """

    def __init__(self) -> None:
        self.engine = Engine()
        self.roll = Roll(self.engine)
        self.variables: dict[int, Variable] = {}
        self.rules: list[Rule] = []
        self.version = object()
        self.parked: TreeSearch | None = None
        self.busy = False

    def to_read(self) -> Engine:
        if self.parked is not None:
            self.parked.suspend()
            self.parked = None
        return self.engine

    def to_run(self) -> Engine:
        if self.busy:
            raise Error(
                "the model is propagating or searching, so it can only be read: a propagator "
                "returns its domains, and each thread needs a model of its own"
            )
        return self.to_read()

    def to_change(self) -> Engine:
        if self.busy or self.parked is not None:
            self.to_run()
        self.version = object()
        return self.engine

    @contextmanager
    def branch(self) -> Iterator[None]:
        version = self.version
        engine = self.to_change()
        depth, count, rules = engine.depth, engine.variable_count, len(self.rules)
        engine.push()
        try:
            yield
        finally:
            self.to_run()
            # A generator can leave its branch after an outer one was left, which undid it.
            if engine.depth > depth:
                for number in range(count, engine.variable_count):
                    if number in self.variables:
                        self.variables.pop(number)._store = None
                del self.rules[rules:]
                while engine.depth > depth:
                    engine.pop()
                self.version = version

    def new_variables(
        self, domains: Iterable[Domain], names: Iterable[str | None]
    ) -> list[Variable]:
        numbers = list(map(self.to_change().new_variable, domains))
        made = list(map(Variable, repeat(self), repeat(self.engine), numbers, names))
        self.variables.update(zip(numbers, made, strict=True))
        return made

    def variable(self, number: int) -> Variable:
        """The one Variable for a number of the engine."""
        if number not in self.variables:
            self.variables[number] = Variable(self, self.engine, number)
        return self.variables[number]

    def has(self, variable: Variable) -> bool:
        return variable._store is self.engine

    def number_of(self, variable: object, where: str = "") -> int:
        if type(variable) is Variable and variable._store is self.engine:
            return variable._number
        reason = self._why_not(variable)
        raise ArgumentError(f"{where}: {reason}" if where else reason)

    def _why_not(self, variable: object) -> str:
        if isinstance(variable, Foreign):
            return "a variable of another solver cannot join a treille.Model"
        if not isinstance(variable, Variable):
            return f"expected a model variable, not {reprlib.repr(variable)}"
        if variable._workspace is not self:
            return f"{variable.name} is a variable of another model"
        return f"{variable.name} was made in a branch that has been left"
