"""Propagators that users write in Python."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Sequence
from typing import Any

from ...base.errors import ArgumentError
from ...runtime.core.domain import Domain
from ...runtime.engine.engine import PythonPropagator
from .variable import Variable


class Propagator:
    """Subclass it, override `propagate`, and give an instance to `Model.add`.

    A propagator keeps no state of the search: it runs again whenever one of its `variables`
    changes, by its own doing too, so it need not reach a fixpoint in one run.
    """

    def __init__(self, variables: Iterable[Variable]) -> None:
        try:
            self.variables = tuple(variables)
        except TypeError:
            raise ArgumentError("a propagator takes a sequence of model variables") from None

    def propagate(self, domains: tuple[Domain, ...]) -> Sequence[Any] | None:
        """From the domain of each variable, the values to keep of each; None to fail.

        It must keep every value that belongs to a solution, and fail when all the variables are
        fixed to values that break the constraint.
        """
        raise ArgumentError(f"{type(self).__name__} must define propagate(self, domains)")

    def subsumed(self, domains: tuple[Domain, ...]) -> bool:
        """Whether every assignment within `domains` holds. If so, it rests until that is undone."""
        return False


class Adapter(PythonPropagator):
    """Runs a user's propagator in an engine, and checks what it returns."""

    def __init__(self, propagator: Propagator, numbers: Sequence[int]) -> None:
        super().__init__(numbers)
        self._propagator = propagator
        self._seen: list[Domain] = []

    def filter(self, domains: list[Domain]) -> Sequence[Domain] | None:
        self._seen = domains
        kept: Any = self._propagator.propagate(tuple(domains))
        if kept is None:
            return None
        name = f"{type(self._propagator).__name__}.propagate"
        if not isinstance(kept, list | tuple) or len(kept) != len(domains):
            raise ArgumentError(
                f"{name} must return a list of {len(domains)} domains, or None to fail, "
                f"not {reprlib.repr(kept)}"
            )
        try:
            return [item if isinstance(item, Domain) else Domain(item) for item in kept]
        except ArgumentError as error:
            raise ArgumentError(f"{name} returned what is not a domain: {error}") from None

    def is_subsumed(self, domains: list[Domain]) -> bool:
        # Values that this run fixed have yet to be checked together.
        decided = all(domain.low == domain.high for domain in self._seen)
        return decided or bool(self._propagator.subsumed(tuple(domains)))
