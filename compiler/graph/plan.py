"""The plan of an unrolled graph: which variable each layer reads, and when each move runs.

A layer reads one variable. Each move runs as soon as all its variables have been read, and a
value is carried in the nodes from its own layer to the last move that needs it. Windows, several
sequences and repeated variables are all this one case.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ...base import shares
from ...base.limits import exceeded
from ...runtime.core.domain import Domain, single, union
from ..ir.binding import Binding
from ..ir.expressions import WIDEST
from ..ir.ranges import Ranges, refined
from ..ir.schedule import actions


class Returned(NamedTuple):
    """The final move leaves in `register` the value that `variable` must take."""

    register: int
    variable: int


class Guess(NamedTuple):
    """The final move finds in the counter `register` the value of `variable`, an added one."""

    register: int
    variable: int


class Options(NamedTuple):
    """The classes of a variable's values, and the value that stands for each."""

    classes: list[Domain]
    values: list[int]

    @staticmethod
    def of(classes: list[Domain]) -> Options:
        return Options(classes, [one.low for one in classes])


class LayerPlan:
    """Layer i reads `order[i]`, and action k can run once `needs[k]` layers have been read.

    An action runs at the end of the last layer that it needs, or at the start of the first layer
    if it needs none. The final one waits for the start of the next layer if it can, so that a
    column shows the counters' last values: only the first `prompt` actions do not wait.

    A result that is read before the final move is `expected`: the move must agree with it. One
    that comes later is `computed`: its layer takes the value from these registers.
    """

    def __init__(
        self,
        instance: Binding,
        domains: Sequence[Domain],
        ranges: Ranges,
        order: Sequence[int] | None,
        guess: Guess | None = None,
    ) -> None:
        self.domains, self.ranges, self.guess = domains, ranges, guess
        self.lowered = lowered = ranges.lowered
        self.actions = list(actions(instance, lowered))
        if guess:
            final = self.actions[-1]
            self.actions[-1] = final._replace(variables=[guess, *final.variables])
        self.results = [Returned(r, instance.variables_of(name)[0]) for name, r in lowered.results]
        self.order = list(order) if order is not None else self._natural_order(instance)
        self._layer_of = layer_of = {variable: layer for layer, variable in enumerate(self.order)}

        own_needs = [
            max([layer_of[variable] for _, variable in action.variables], default=-1) + 1
            for action in self.actions
        ]
        self.needs = list(accumulate(own_needs, max))
        final_waits = own_needs[-1] < self.needs[-1]
        self.prompt = len(self.actions) - final_waits
        self._runs_in = [layers - 1 if layers else 0 for layers in self.needs]
        self._runs_in[-1] += final_waits

        self.expected: list[Returned] = []
        self.computed: dict[int, list[int]] = {}
        for result in self.results:
            if layer_of[result.variable] < self.needs[-1]:
                self.expected.append(result)
            else:
                self.computed.setdefault(result.variable, []).append(result.register)

        self._last_use: dict[int, int] = {}  # a layer, for each variable
        self._roles: dict[int, set[int]] = defaultdict(set)  # the registers it is loaded into
        for action, layer in zip(self.actions, self._runs_in, strict=True):
            for register, variable in action.variables:
                self._last_use[variable] = layer
                self._roles[variable].add(register)
        self._last_use.update({result.variable: self._runs_in[-1] for result in self.expected})

        self._partitions: dict[frozenset[int], list[Domain]] = {}  # by roles
        self._options: dict[frozenset[int], dict[object, Options]] = defaultdict(dict)

    def _natural_order(self, instance: Binding) -> list[int]:
        """Variables as the moves need them, results last. An unread one follows its neighbour."""
        read = dict.fromkeys(v for action in self.actions for _, v in action.variables)
        results = dict.fromkeys(r.variable for r in self.results if r.variable not in read)
        followers: dict[int | None, list[int]] = defaultdict(list)
        placed = {*read, *results}
        for argument in instance.automaton.arguments:
            previous = None
            for variable in instance.variables_of(argument.name) if argument.is_variable else ():
                if variable in read:
                    previous = variable
                elif variable not in placed:
                    placed.add(variable)
                    followers[previous].append(variable)
        body = [v for leader in read for v in (leader, *followers.get(leader, ()))]
        return [*followers[None], *body, *results]

    def is_carried(self, variable: int, layer: int) -> bool:
        """Whether the nodes after this layer hold a variable that has been read."""
        domain = self.domains[variable]
        return self._last_use.get(variable, -1) > layer and domain.low != domain.high

    def most_carried(self) -> int:
        """The most carried variables that any one layer has to do with."""
        changes = [0] * (len(self.order) + 2)
        for variable, last in self._last_use.items():
            if self.is_carried(variable, self._layer_of[variable]):
                changes[self._layer_of[variable]] += 1
                changes[last + 1] -= 1
        return max(accumulate(changes))

    def options(self, variable: int) -> Options:
        """What the variable's layer branches on: values that no move tells apart are one class."""
        domain = self.domains[variable]
        if domain.low == domain.high:
            return Options([domain], [domain.low])
        if self.guess and variable == self.guess.variable:
            return Options([domain] * domain.size, list(domain))
        if self.expected and any(result.variable == variable for result in self.expected):
            return Options.of(self.returned_values(variable))
        roles = frozenset(self._roles.get(variable, ()))
        known, intervals = self._options[roles], domain.intervals
        if intervals not in known:
            known[intervals] = Options.of(refined(self._partition(roles), [domain]))
        return known[intervals]

    def returned_values(self, variable: int) -> list[Domain]:
        """One class for each value that a `return` may give the variable."""
        register = next(result.register for result in self.results if result.variable == variable)
        values = self.domains[variable] & Domain.between(*self.ranges.bounds[register])
        if values.size > shares.RESULT_VALUES.room():
            raise exceeded("graph_size", f"the graph that tells the values {values} apart")
        return list(map(single, values))

    def _partition(self, roles: frozenset[int]) -> list[Domain]:
        if roles not in self._partitions:
            values = union([self.ranges.inputs[register] for register in roles])
            whole = [Domain.between(*WIDEST)]
            self._partitions[roles] = self.ranges.classes(sorted(roles), values) if roles else whole
        return self._partitions[roles]
