"""An instance is a spec with its constants, and with a number for each variable."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ...automata.automaton import Automaton
from ...base.errors import LimitError
from ...runtime.core.domain import Domain
from ..interfaces import Formula, PostedNetwork
from ..ir.cache import Compiled
from ..ir.unrolled import Unrolled

if TYPE_CHECKING:
    from ...runtime.engine.engine import Engine
    from ..network.build import Network


class Instance(Formula):
    """`arguments` has each constant, a number for each `var`, and numbers for each `var[]`.

    The numbers are 0..size - 1. One may occur any number of times.
    """

    def __init__(self, spec: Compiled, arguments: Mapping[str, Any], size: int) -> None:
        self.compiled = spec
        self.automaton: Automaton = spec.automaton
        self.arguments = arguments
        self.size = size

    def with_items(self, items: Sequence[Any]) -> dict[str, Any]:
        """The arguments, with `items[v]` in the place of each variable v."""
        arguments = dict(self.arguments)
        for argument in self.automaton.arguments:
            if argument.kind == "var":
                arguments[argument.name] = items[arguments[argument.name]]
            elif argument.kind == "var[]":
                arguments[argument.name] = [items[v] for v in arguments[argument.name]]
        return arguments

    def variables_of(self, name: str) -> Sequence[int]:
        where = self.arguments[name]
        return (where,) if isinstance(where, int) else where

    @property
    def has_repeats(self) -> bool:
        names = [argument.name for argument in self.automaton.arguments if argument.is_variable]
        return sum(len(self.variables_of(name)) for name in names) > self.size

    def restricted(self, domains: Sequence[Domain]) -> list[Domain]:
        """The domains, less the values that an argument's enum does not have."""
        kept = list(domains)
        for argument in self.automaton.arguments:
            if argument.enum:
                values = Domain(range(len(argument.enum.members)))
                for variable in self.variables_of(argument.name):
                    kept[variable] &= values
        return kept

    def holds(self, values: Sequence[int]) -> bool:
        return self.compiled.checker.holds(self.with_items(values))

    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        from ..graph.unroll import unroll

        return unroll(self, self.restricted(domains), order, labelled)

    def filtered(self, domains: Sequence[Domain]) -> list[Domain] | None:
        from ..graph.path_sums import summing

        if by_sums := summing(self, self.restricted(domains)):
            with suppress(LimitError):  # sparse sums may fit as nodes where their bits do not
                return by_sums.filtered()
        return super().filtered(domains)

    def network(self, domains: Sequence[Domain]) -> Network:
        from ..network.build import reformulate

        return reformulate(self, self.restricted(domains))

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        from ..network.post import post_network

        return post_network(self, engine, variables)

    def post_kernel(self, engine: Engine, variables: Sequence[int]) -> bool:
        kernel = self.compiled.kernel
        if kernel is None or self.has_repeats:
            return False
        kernel.post(engine, self.with_items(variables))
        return True
