"""What a dedicated algorithm offers the strategy, for the specs of one shape."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeVar

from ..base.errors import LimitError
from ..base.memo import memoised_method
from ..runtime.core.domain import Domain
from ..runtime.core.ints import Ints
from ..runtime.engine.engine import Engine, Propagator
from ..runtime.propagators.arc_groups import GroupedGraph
from ..runtime.propagators.graph import GraphPropagator

Planned = TypeVar("Planned")


@dataclass(slots=True)
class Answer:
    """`domains` has the Domain or Domains left to each variable argument, or is None where there
    is no solution. One that is not `exact` may keep values that belong to no solution."""

    domains: dict[str, Any] | None
    exact: bool
    method: str
    path: str


class Shortcut:
    """It is only offered calls in which no variable occurs twice, and may decline any of them.

    A LimitError declines too, but the user sees it who asked for the method "kernel".
    """

    method = "kernel"
    reason = ""  # why it filters every call of its spec, if it does: "the spec has ..."

    def filter(self, arguments: Mapping[str, Any]) -> Answer | None:
        """`arguments` has a Domain for each `var`, Domains for each `var[]`, and the constants."""
        return None

    def post(self, site: Site) -> bool:
        """Add exact propagators, or decline and leave the engine as it was."""
        return False


class Blueprint(Protocol):
    """One propagator that is the whole of a formula on some domains, whatever the variables."""

    @property
    def words(self) -> int:
        """About the memory that it holds."""
        ...

    def propagator(self, variables: Ints) -> Propagator: ...


class GraphBlueprint(NamedTuple):
    """Layer i reads the formula's variable `order[i]`."""

    graph: GroupedGraph
    order: Ints

    @property
    def words(self) -> int:
        return self.graph.words + len(self.order)

    def propagator(self, variables: Ints) -> Propagator:
        return GraphPropagator(self.graph, variables.picked(self.order))


@dataclass(slots=True)
class Site:
    """A formula that is joining an engine, where its variable v is `variables[v]`."""

    formula: Any  # the one that listed the shortcut, so a Binding for the shortcuts of a spec
    engine: Engine
    variables: Sequence[int]
    plans: Plans
    blueprint: Blueprint | None = None  # the one that was posted

    def post_planned(self, make: Callable[[Any, list[Domain]], Blueprint | None]) -> bool:
        """Post the blueprint that `make` gives, if it gives one."""
        self.blueprint = self.planned(make)
        if self.blueprint is not None:
            self.engine.post(self.blueprint.propagator(Ints(self.variables)))
        return self.blueprint is not None

    def arguments(self) -> dict[str, Any]:
        """The arguments of a spec, with the engine's number for each variable."""
        return self.formula.with_items(self.variables)

    def planned(self, make: Callable[[Any, list[Domain]], Planned]) -> Planned:
        """What `make` gives for the formula on the variables' domains, or its LimitError."""
        formula, engine, variables = self.formula, self.engine, self.variables
        domains = partial(engine.domains, variables)
        found = self.plans.made(
            make, _Question(formula.meaning, engine.fingerprint(variables), formula, domains)
        )
        if isinstance(found, LimitError):
            raise copy(found)
        return found


@dataclass(unsafe_hash=True, slots=True)
class _Question:
    """The first two fields stand for the last two, so that a known plan builds no Domain."""

    meaning: Hashable
    fingerprint: bytes
    formula: Any = field(compare=False)
    domains: Callable[[], list[Domain]] = field(compare=False)


class Plans:
    """A model's calls of one spec on equal domains, such as a rule for each nurse, share a plan."""

    @memoised_method(128)
    def made(self, make: Callable[[Any, list[Domain]], Any], question: _Question) -> Any:
        try:
            return make(question.formula, question.domains())
        except LimitError as error:
            return copy(error)  # without the traceback, and all that it holds
