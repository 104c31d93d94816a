"""A formula is what a call means: a relation over variables numbered from 0."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from ..base.errors import LimitError, Overflow
from ..runtime.core.domain import Domain
from ..runtime.engine.engine import Engine
from .ir.outline import Outline
from .ir.unrolled import Unrolled
from .shortcut import Shortcut


class Unsettled(LimitError):
    """A search ran out of work. The values that it left are sound, but may not all be needed."""

    def __init__(self, cause: LimitError, domains: list[Domain]) -> None:
        super().__init__(str(cause), cause.limit)
        self.domains = domains

    def __reduce__(self) -> tuple[Any, ...]:
        return LimitError, (str(self), self.limit)


class Rejection(NamedTuple):
    """Why values fail, in words. `step` counts from 0 the step at which the run died, if it did."""

    text: str
    step: int | None = None


class Formula(ABC):
    """A spec with its constants (`Instance`), or a combination of other formulas."""

    graph_path = "outline"  # the name of what `filtered` runs
    has_network = True  # or else its "network" only runs `filtered` again
    refilters = False  # whether a model runs `filtered` at each change, where no graph fits

    @property
    def title(self) -> str:
        """What goes before its arguments' names, where another part has the same."""
        return type(self).__name__.lower()

    @property
    def meaning(self) -> Hashable:
        """Equal for formulas that are made alike of the same specs and constants."""
        return self

    @property
    def wants_graph(self) -> bool:
        """Whether "auto" posts its graph, where that fits, rather than its network."""
        return True

    @property
    def wants_reified_graph(self) -> bool:
        """The same for its reification, which without a graph has `post_reified`."""
        return True

    @property
    def has_wide_sums(self) -> bool:
        """Whether its network adds beyond 64 bits, and so avoids an overflow of its graph."""
        return False

    def shortcuts(self) -> Sequence[Shortcut]:
        """The dedicated algorithms that the strategy tries first, in order."""
        return ()

    @abstractmethod
    def holds(self, values: Sequence[int]) -> bool:
        """The verdict on one value per variable."""

    def why_rejected(self, values: Sequence[int]) -> Rejection | None:
        """For values on which it does not hold: why, if it has words for that."""
        return None

    def dead_run(self, domains: Sequence[Domain]) -> Rejection | None:
        """Where only results are open, and the run dies before it reads them: why."""
        return None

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

    def outline(self, domains: Sequence[Domain]) -> Outline:
        """The graph within `domains` with its totals beside it, or a LimitError."""
        return Outline.of(self.unroll(domains), domains)

    def rough_outline(self, domains: Sequence[Domain]) -> Outline | None:
        """A smaller outline that has every solution and few others, if the formula knows one."""
        return None

    def implied(self) -> Sequence[tuple[Formula, Sequence[int]]]:
        """Smaller formulas that every solution satisfies, each with its variables in this one."""
        return ()

    def filtered(self, domains: Sequence[Domain]) -> list[Domain] | None:
        """Exactly the values that belong to a solution, or a LimitError. None without any."""
        kept, exact = self.outline(domains).filtered()
        if kept is None or exact:
            return kept
        try:
            return self.unroll(kept).filtered()
        except Overflow:
            raise
        except LimitError as error:
            raise Unsettled(error, kept) from None

    def negated(self) -> Formula | None:
        """The opposite formula on the same variables, if one is cheaper than the complement."""
        return None

    def verdict(self, domains: Sequence[Domain]) -> bool | None:
        """Whether all assignments within `domains` hold, or none does, where a glance tells."""
        return None

    def post_reified(self, engine: Engine, variables: Sequence[int], holds: int) -> bool:
        """Add a dedicated propagator that makes `holds` the verdict, if this formula has one."""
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
