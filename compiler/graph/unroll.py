"""The unrolled graph of any call: its plan, written as events that the native unfolder runs.

An event is four words, as opcodes.Event describes them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ...base.errors import LimitError
from ...base.limits import exceeded
from ...runtime.core.domain import Domain, single
from ...runtime.core.ints import Ints
from ...runtime.graph.unfold import Unfolder
from ...runtime.machine.opcodes import Event, Op
from ...runtime.table.to_graph import extend
from ..ir.binding import Binding
from ..ir.expressions import WIDEST
from ..ir.moves import NONE, STATE
from ..ir.ranges import Ranges
from ..ir.schedule import Action, prepare
from ..ir.unrolled import Unrolled
from .node_labels import Column, describer
from .plan import Guess, LayerPlan
from .size import Gauge


class _Target(NamedTuple):
    """A counter that is returned as it is, into `domain`. One step adds from `down` to `up`."""

    register: int
    domain: Domain
    down: float  # either may be infinite
    up: float


class LayerRecipe(NamedTuple):
    """`values` has one of each of `classes`. A variable that the run computes has neither.

    The nodes after the layer are told apart by the `saved` registers.
    """

    variable: int
    events: list[int]
    classes: list[Domain] | None
    values: list[int]
    saved: list[int]


def unroll(
    instance: Binding, domains: Sequence[Domain], order: Sequence[int] | None, labelled: bool
) -> Unrolled:
    return unrolling_of(instance, domains, order, labelled).run()


def unrolling_of(
    instance: Binding, domains: Sequence[Domain], order: Sequence[int] | None, labelled: bool
) -> Unrolling:
    ranges = prepare(instance, domains)
    if not ranges.lowered.complete:
        raise exceeded("expression_size", "an array of counters or a loop over these domains")
    return Unrolling(instance, domains, ranges, order, labelled)


class Unrolling:
    """With a `guess`, the nodes forget its counter, `summed`. What each arc adds to that goes to
    `weights`, and the arcs of the guess take their values off."""

    def __init__(
        self,
        instance: Binding,
        domains: Sequence[Domain],
        ranges: Ranges,
        order: Sequence[int] | None,
        labelled: bool,
        guess: Guess | None = None,
    ) -> None:
        self.plan = LayerPlan(instance, domains, ranges, order, guess)
        self.labelled, self.weights, self.has_guessed = labelled, Ints(), False
        self.summed, self._guessed = guess or (NONE, NONE)
        self._done = 0  # how many of the plan's actions have been written
        self._slots: dict[int, int] = {}  # the spare register that carries each variable
        self._pending = dict(self.plan.computed)  # those whose layer is still to come

    def run(self) -> Unrolled:
        plan, unfolder = self.plan, self.unfolder()
        classes, columns, gauge = [], [], Gauge(plan, unfolder)
        for layer in self.layers():
            domain = plan.domains[layer.variable]
            guesses = layer.variable == self._guessed
            self.has_guessed |= guesses
            unfolder.weigh(NONE if guesses else self.summed, self.weights)
            try:
                found = unfolder.add_layer(layer.events, layer.values, domain, layer.saved)
            except LimitError as error:
                raise gauge.explained(error) from None
            if guesses:
                arcs = unfolder.graph.layer(len(classes))
                extend(self.weights, [-layer.values[label] for _, label, _ in arcs])
            gauge.check(layer.saved, self._done)
            classes.append(list(map(single, found)) if layer.classes is None else layer.classes)
            if self.labelled:
                move = plan.actions[self._done - 1].move if self._done else None
                columns.append(Column(layer.saved, unfolder.rows(), move, dict(self._slots)))
        unfolder.finish(self.ending())
        describe = describer(plan, columns) if self.labelled else None
        deterministic = not plan.lowered.automaton.nondeterministic
        return Unrolled(unfolder.graph, plan.order, classes, deterministic, describe)

    def unfolder(self) -> Unfolder:
        lowered = self.plan.lowered
        return Unfolder(lowered.program, lowered.blocks, self._spare_registers.stop)

    def layers(self) -> Iterator[LayerRecipe]:
        """What each layer does. They can be gone through once, and `ending` comes after."""
        plan, free = self.plan, list(self._spare_registers)
        for layer, variable in enumerate(plan.order):
            events = self._due(layer, len(plan.actions))
            slot = free.pop()
            if variable in self._pending:
                first, *others = self._pending.pop(variable)
                events += (Event.COMPUTE, first, slot, 0)
                events += [word for other in others for word in (Event.EXPECT, other, slot, 0)]
                classes, values = None, []
            else:
                classes, values = plan.options(variable)
                events += (Event.BRANCH, slot, 0, 0)
            self._slots[variable] = slot
            events += self._due(layer + 1, plan.prompt)
            for spent in [v for v in self._slots if not plan.is_carried(v, layer)]:
                free.append(self._slots.pop(spent))
            yield LayerRecipe(variable, events, classes, values, self._saved())

    def ending(self) -> list[int]:
        """The events after the last layer."""
        return self._due(len(self.plan.order), len(self.plan.actions))

    @cached_property
    def _spare_registers(self) -> range:
        """One for each carried variable, and one for the variable being read."""
        first = self.plan.lowered.registers
        return range(first, first + self.plan.most_carried() + 1)

    def _saved(self) -> list[int]:
        if self._done == len(self.plan.actions):
            pending = [register for registers in self._pending.values() for register in registers]
            return [STATE, *pending] if self.labelled else pending
        return [*(self._memory if self._done else ()), *self._slots.values()]

    @cached_property
    def _memory(self) -> list[int]:
        """The registers that last from the first move to the final one."""
        early = [register for register, _ in self.plan.actions[0].variables]
        return [STATE, *(r for r in self.plan.lowered.memory if r != self.summed), *early]

    def _due(self, layers_read: int, most: int) -> list[int]:
        """The events of the actions that can now run, among the plan's first `most`."""
        plan = self.plan
        events: list[int] = []
        while self._done < most and plan.needs[self._done] <= layers_read:
            action = plan.actions[self._done]
            self._done += 1
            for register, variable in action.variables:
                if variable in self._slots:
                    events += (Event.COPY, register, self._slots[variable], 0)
                else:  # a fixed variable is not carried
                    events += (Event.SET, register, plan.domains[variable].low, 0)
            for register, constant in action.constants:
                events += (Event.SET, register, constant, 0)
            events += (Event.RUN, action.move, 0, 0)
            final = self._done == len(plan.actions)
            events += self._expectations() if final else self._clips(action)
        return events

    def _expectations(self) -> list[int]:
        """After the final move, drop the nodes that disagree with a result already read."""
        events: list[int] = [] if self.summed == NONE else [Event.SET, self.summed, 0, 0]
        for register, variable in self.plan.expected:
            if variable in self._slots:
                events += (Event.EXPECT, register, self._slots[variable], 0)
            else:
                value = self.plan.domains[variable].low
                events += (Event.CLIP, register, value, value)
        return events

    def _clips(self, action: Action) -> list[int]:
        """In the last scan, drop the nodes whose counter can no longer reach its result."""
        if self.labelled or action.move != self._last_scan or action.move == 0:
            return []
        events: list[int] = []
        for target in self._targets:
            low = target.domain.low - (target.up * action.left if action.left else 0)
            high = target.domain.high - (target.down * action.left if action.left else 0)
            low, high = (int(min(max(end, WIDEST[0]), WIDEST[1])) for end in (low, high))
            events += (Event.CLIP, target.register, low, high)
        return events

    @cached_property
    def _last_scan(self) -> int:
        """The move before the final one. Without a scan it is move 0, the start."""
        return len(self.plan.lowered.moves) - 2

    @cached_property
    def _targets(self) -> list[_Target]:
        plan, lowered, targets = self.plan, self.plan.lowered, []
        for update, result in zip(lowered.moves[-1].updates, plan.results, strict=False):
            op, register, _, _ = lowered.code.nodes[update.value]
            domain = plan.domains[result.variable]
            if op != Op.REGISTER or register not in lowered.counters.values() or not domain:
                continue
            # Where the counter may overflow, dropping its nodes would hide the error.
            if register != self.summed and set(plan.ranges.bounds[register]).isdisjoint(WIDEST):
                down, up = plan.ranges.drift(register, self._last_scan)
                targets.append(_Target(register, domain, down, up))
        return targets
