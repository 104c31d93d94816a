"""What `Model.add` returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

from ...base.errors import ArgumentError
from ...compiler.strategy import Posting
from ...runtime.engine.engine import Propagator
from ..call import Call
from .variable import Variable
from .workspace import Workspace


class Posted:
    """A constraint in a model. `posted["count"]` is the model's variable for that argument.

    `method` is "kernel", "graph", "network", or "python" for a propagator of one's own.
    """

    _network = None
    _signature: Sequence[Variable] = ()
    _states: Sequence[Variable] = ()
    _counters: Mapping[str, Sequence[Variable]] = MappingProxyType({})

    def __init__(
        self,
        workspace: Workspace,
        call: Call | None,
        variables: Sequence[Variable] | None,
        posting: Posting,
        propagators: Sequence[Propagator],
    ) -> None:
        """`variables` are those of the call's scope, or None where its sources are just those."""
        self.method = posting.method
        self._workspace = workspace
        self._call = call
        self._posting = posting
        self._variables = variables
        self._propagators = propagators
        if network := posting.network:
            self._network = network
            variable = workspace.variable
            self._signature = list(map(variable, network.signature))
            self._states = list(map(variable, network.states))
            self._counters = {n: list(map(variable, row)) for n, row in network.counters.items()}

    @property
    def exact(self) -> bool:
        """Whether, after `propagate`, every value left belongs to a solution of this constraint."""
        if self._network is None:
            return self.method != "python"
        self._check_present()
        return self._network.is_exact()

    @property
    def subsumed(self) -> bool:
        """Whether propagation has found that every assignment left satisfies the constraint."""
        self._check_present()
        failed = self._workspace.engine.failed
        return not failed and all(propagator.subsumed for propagator in self._propagators)

    @property
    def signature(self) -> list[Variable]:
        """The letter of each step, numbered in the order of the spec."""
        self._check_network("signature")
        return list(self._signature)

    @property
    def states(self) -> list[Variable]:
        """The state before the first step and after each step."""
        self._check_network("states")
        return list(self._states)

    @property
    def counters(self) -> dict[str, list[Variable]]:
        """By name, each counter before the first step and after each step."""
        self._check_network("counters")
        return {name: list(row) for name, row in self._counters.items()}

    def __getitem__(self, name: str) -> Any:
        if self._call is None or not isinstance(name, str):
            raise ArgumentError(f"{name!r} is not the name of an argument of this constraint")
        scope = self._call.scope
        where, variables = scope.lookup(name), self._variables or scope.sources
        return variables[where] if isinstance(where, int) else [variables[v] for v in where]

    def _check_network(self, wanted: str) -> None:
        if not self._states:
            raise ArgumentError(
                f'only the network of one spec has {wanted}: add its call with method="network"'
            )

    def _check_present(self) -> None:
        engine = self._workspace.to_read()
        if self._propagators and not engine.has(self._propagators[0]):
            raise ArgumentError("this constraint was added in a branch that has been left")

    def __repr__(self) -> str:
        return f"<constraint posted by {self.method}>"
