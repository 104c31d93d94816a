"""A formula is what a call means: a relation over variables numbered from 0."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING

from ..runtime.core.domain import Domain
from .ir.unrolled import Unrolled

if TYPE_CHECKING:
    from ..runtime.engine.engine import Engine


class Formula(ABC):
    """A spec with its constants (`Instance`), or a combination of other formulas."""

    @abstractmethod
    def holds(self, values: Sequence[int]) -> bool:
        """The verdict on one value per variable."""

    @abstractmethod
    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        """The exact graph within `domains`, or a LimitError.

        `order` lists all variables as the layers should read them; by default the formula
        chooses. With `labelled` the graph is for a picture: its nodes can be described, and
        dead ends are kept.
        """

    @abstractmethod
    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        """Add propagators that are sound, stay small, and decide once `variables` are fixed.

        `variables[v]` is the engine's variable for this formula's variable v.
        """

    def filtered(self, domains: Sequence[Domain]) -> list[Domain] | None:
        """Exactly the values that belong to a solution, or a LimitError. None without any."""
        return self.unroll(domains).filtered()

    def negated(self) -> Formula | None:
        """The opposite formula on the same variables, if one is cheaper than the complement."""
        return None

    def verdict(self, domains: Sequence[Domain]) -> bool | None:
        """Whether all assignments within `domains` hold, or none does, where a glance tells."""
        return None

    def post_reified(self, engine: Engine, variables: Sequence[int], holds: int) -> bool:
        """Add a dedicated propagator that makes `holds` the verdict, if this formula has one."""
        return False

    def post_kernel(self, engine: Engine, variables: Sequence[int]) -> bool:
        """Add a dedicated exact propagator, if this formula has one."""
        return False


class PostedNetwork:
    """What `post_network` left in an engine. This plain one never claims to be exact.

    Where the formula is one automaton, these are the engine's variables for the letter of each
    step, and for the state and each counter before the first step and after every step.
    """

    signature: Sequence[int] = ()
    states: Sequence[int] = ()
    counters: Mapping[str, Sequence[int]] = MappingProxyType({})

    def is_exact(self) -> bool:
        """Whether, at the engine's present fixpoint, every value left belongs to a solution."""
        return False
