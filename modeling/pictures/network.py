"""The picture of a call's signature/transition network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import Any

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...compiler.formulas.conjunction import as_one_automaton
from ...compiler.formulas.instance import Instance
from ...render import style
from ...render.network import NetworkConstraint, NetworkVariable, network_dot
from ...render.networkx import network_graph
from ...render.picture import Picture
from ..scope import Scope
from .captions import ADVICE_RANGE, title_of


class NetworkPicture(Picture):
    """A call's signature/transition network. Option: `positions`, a range of its steps."""

    OPTIONS = {"positions": None}

    def __init__(self, scope: Scope) -> None:
        scope = replace(scope, formula=as_one_automaton(scope.formula))
        if not isinstance(scope.formula, Instance):
            raise ArgumentError(
                "only the call of one spec has a network to show, and this call combines or "
                "changes others. Ask each part for its network, or draw this call's graph()"
            )
        self._scope = scope
        self._automaton = scope.formula.automaton
        self._network = scope.formula.network(scope.domains())

    @property
    def is_berge_acyclic(self) -> bool:
        """Whether no cycle runs through its constraints, which lets their filtering be exact."""
        return self._network.is_berge_acyclic

    @cached_property
    def variables(self) -> Mapping[str, NetworkVariable]:
        """By name, the call's own first. Each has a `role`, a `domain` and a `step`."""
        own, enums = self._scope.labels(), self._scope.variable_enums()
        named = self._value_names()
        found: dict[str, NetworkVariable] = {}
        for number, item in enumerate(self._network.variables):
            name, enum = (own[number], enums[number]) if number < len(own) else (item.name, None)
            while name in found:
                name += "'"
            enum = named.get(number, enum)
            found[name] = NetworkVariable(item.role, item.domain, item.step, enum)
        return MappingProxyType(found)

    def _value_names(self) -> dict[int, Enum]:
        """By variable, the names of its states, or of its letters where the spec declares them."""
        network, automaton = self._network, self._automaton
        declared = {letter.name for scan in automaton.scans for letter in scan.letters}
        letters = [Enum("letter", tuple(move.letters)) for move in network.lowered.moves]
        named = dict.fromkeys(network.states, Enum("state", automaton.states))
        for item in network.constraints:
            if item.role == "signature" and declared.issuperset(letters[item.move].members):
                named[item.outputs[0]] = letters[item.move]
        return named

    @cached_property
    def constraints(self) -> Mapping[str, NetworkConstraint]:
        """By name. Each has a `role`, a `step`, and the names of its `inputs` and `outputs`."""
        name = list(self.variables).__getitem__
        return MappingProxyType(
            {
                item.name: NetworkConstraint(
                    item.role,
                    item.step,
                    tuple(map(name, item.inputs)),
                    tuple(map(name, item.outputs)),
                )
                for item in self._network.constraints
            }
        )

    def _part(self) -> tuple[Mapping[str, NetworkVariable], Mapping[str, NetworkConstraint]]:
        positions = self._option("positions")
        if positions is None:
            return self.variables, self.constraints
        steps = sum(item.role == "transition" for item in self.constraints.values())
        if not 0 <= positions.start < min(positions.stop, steps):
            raise ArgumentError(
                f"positions {positions.start}..{positions.stop - 1} are not a range within the "
                f"{steps:,} steps of this network, which count from 0"
            )
        ends = {"start": 0, "final": steps - 1}
        constraints = {
            name: item
            for name, item in self.constraints.items()
            if ends.get(item.role, item.step) in positions
        }
        used = {name for item in constraints.values() for name in item.inputs + item.outputs}
        return {name: v for name, v in self.variables.items() if name in used}, constraints

    def _dot(self) -> str:
        variables, constraints = self._part()
        size = len(variables) + sum(1 + len(c.inputs + c.outputs) for c in constraints.values())
        style.check_size(size, "this network", f"Or draw {ADVICE_RANGE}")
        shape = "Berge-acyclic" if self.is_berge_acyclic else "not Berge-acyclic"
        return network_dot(variables, constraints, title_of(self._scope, [shape]))

    def _networkx(self) -> Any:
        return network_graph(*self._part())

    def __repr__(self) -> str:
        sizes = len(self._network.variables), len(self._network.constraints)
        return f"<network of {self._automaton.name}: {sizes[0]} variables, {sizes[1]} constraints>"
