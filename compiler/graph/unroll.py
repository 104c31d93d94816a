"""The unrolled graph of any call: which variable each layer reads, and what happens then.

A layer reads one variable. Each move runs as soon as all its variables have been read, and a
value stays in the nodes from its own layer to the last move that needs it. Windows, several
sequences and repeated variables are all this one case.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

from ...base.limits import exceeded, limit
from ...runtime.core.domain import Domain, single, union
from ...runtime.core.ints import Ints
from ...runtime.graph.unfold import Unfolder
from ...runtime.machine.opcodes import Event, Op
from ..ir.expressions import WIDEST
from ..ir.moves import NONE, STATE
from ..ir.ranges import Ranges, refined
from ..ir.schedule import Action, actions, prepare
from ..ir.unrolled import NodeLabel, Unrolled

if TYPE_CHECKING:
    from ..formulas.instance import Instance


class _Column(NamedTuple):
    """What a picture needs of a column: `rows` holds the `saved` registers of each node."""

    saved: list[int]
    rows: list[int]
    move: int
    carried: dict[int, int]


class Layer(NamedTuple):
    """`values` has one of each of `classes`. A variable that the run computes has neither."""

    variable: int
    events: list[int]
    classes: list[Domain] | None
    values: list[int]
    saved: list[int]


def unroll(
    instance: Instance, domains: Sequence[Domain], order: Sequence[int] | None, labelled: bool
) -> Unrolled:
    return unrolling_of(instance, domains, order, labelled).run()


def unrolling_of(
    instance: Instance, domains: Sequence[Domain], order: Sequence[int] | None, labelled: bool
) -> Unrolling:
    ranges = prepare(instance, domains)
    if not ranges.lowered.complete:
        raise exceeded("expression_size", "an array of counters or a loop over these domains")
    return Unrolling(instance, domains, ranges, order, labelled)


class Unrolling:
    """The nodes forget the counter `summed`: what each arc adds to it goes to `weights`."""

    def __init__(
        self,
        instance: Instance,
        domains: Sequence[Domain],
        ranges: Ranges,
        order: Sequence[int] | None,
        labelled: bool,
        summed: int = NONE,
    ) -> None:
        self.instance, self.domains, self.ranges = instance, domains, ranges
        self.labelled, self.summed, self.weights = labelled, summed, Ints()
        self.lowered = lowered = ranges.lowered
        self.actions = list(actions(instance, lowered))
        self.results = [(r, instance.variables_of(name)[0]) for name, r in lowered.results]
        self.order = list(order) if order is not None else self._natural_order()
        self.layer_of = {variable: layer for layer, variable in enumerate(self.order)}

        # A move is due at the end of the layer that reads the last of its variables. The final
        # one waits for the next layer if it can, so that a column shows the counters' last values.
        self.due: list[float] = []
        due: float = -0.5
        self.last_use: dict[int, float] = {}
        self.roles: dict[int, set[int]] = defaultdict(set)
        for action in self.actions:
            needed = max([self.layer_of[variable] for _, variable in action.variables], default=-1)
            final = action is self.actions[-1]
            due = needed if needed >= due else int(due + 1) - 0.5 if final else due
            self.due.append(due)
            for register, variable in action.variables:
                self.last_use[variable] = due
                self.roles[variable].add(register)
        self.expected = [pair for pair in self.results if self.layer_of[pair[1]] <= due]
        self.last_use.update({variable: due for _, variable in self.expected})
        self.computed: dict[int, list[int]] = defaultdict(list)
        for register, variable in self.results:
            if self.layer_of[variable] > due:
                self.computed[variable].append(register)

        self.slots: dict[int, int] = {}  # the register that carries each variable
        self.done = 0  # actions
        self.columns: list[_Column] = []
        self._partitions: dict[frozenset[int], list[Domain]] = {}
        self._classes: dict[tuple[object, ...], tuple[list[Domain], list[int]]] = {}

    def _natural_order(self) -> list[int]:
        """Variables as the moves need them, results last. An unread one follows its neighbour."""
        read = dict.fromkeys(v for action in self.actions for _, v in action.variables)
        results = dict.fromkeys(v for _, v in self.results if v not in read)
        followers: dict[int | None, list[int]] = defaultdict(list)
        placed = {*read, *results}
        for argument in self.instance.automaton.arguments:
            previous = None
            for variable in (
                self.instance.variables_of(argument.name) if argument.is_variable else ()
            ):
                if variable in read:
                    previous = variable
                elif variable not in placed:
                    placed.add(variable)
                    followers[previous].append(variable)
        body = [v for leader in read for v in (leader, *followers.get(leader, ()))]
        return [*followers[None], *body, *results]

    def run(self) -> Unrolled:
        unfolder = self.unfolder()
        unfolder.weigh(self.summed, self.weights)
        classes = []
        for variable, events, options, values, saved in self.layers():
            found = unfolder.add_layer(events, values, self.domains[variable], saved)
            classes.append(list(map(single, found)) if options is None else options)
            if self.labelled:
                move = self.actions[self.done - 1].move if self.done else -1
                self.columns.append(_Column(saved, unfolder.rows(), move, dict(self.slots)))
        unfolder.finish(self.ending())
        describe = self._describe if self.labelled else None
        deterministic = not self.lowered.automaton.nondeterministic
        return Unrolled(unfolder.graph, self.order, classes, deterministic, describe)

    def unfolder(self) -> Unfolder:
        return Unfolder(self.lowered.program, self.lowered.blocks, self._spare_registers.stop)

    @cached_property
    def _spare_registers(self) -> range:
        return range(self.lowered.registers, self.lowered.registers + self._most_carried() + 1)

    def layers(self) -> Iterator[Layer]:
        """What each layer does. They can be gone through once, and `ending` comes after."""
        free = list(self._spare_registers)
        for layer, variable in enumerate(self.order):
            events = self._events(layer - 0.5)
            slot = free.pop()
            if variable in self.computed:
                first, *others = self.computed.pop(variable)
                events += (Event.COMPUTE, first, slot, 0)
                events += [word for other in others for word in (Event.EXPECT, other, slot, 0)]
                options, values = None, []
            else:
                options, values = self._options(variable)
                events += (Event.BRANCH, slot, 0, 0)
            self.slots[variable] = slot
            events += self._events(layer)
            for spent in [v for v in self.slots if not self._is_carried(v, layer)]:
                free.append(self.slots.pop(spent))
            yield Layer(variable, events, options, values, self._saved())

    def ending(self) -> list[int]:
        return self._events(len(self.order))

    def returned_values(self, variable: int) -> list[Domain]:
        """One class for each value that a `return` may give the variable."""
        register = next(register for register, v in self.results if v == variable)
        values = self.domains[variable] & Domain.between(*self.ranges.bounds[register])
        if values.size > limit("graph_size") // 100:
            raise exceeded("graph_size", f"the graph that tells the values {values} apart")
        return list(map(single, values))

    def only_returns(self, variable: int) -> bool:
        """Whether one `return` alone gives the variable, in a layer after all the steps."""
        apart = ceil(self.due[-1]) > ceil(self.due[-2])
        return apart and len(self.computed.get(variable, ())) == 1

    def _is_carried(self, variable: int, layer: int) -> bool:
        domain = self.domains[variable]
        return self.last_use.get(variable, -1) > layer and domain.low != domain.high

    def _most_carried(self) -> int:
        changes = [0] * (len(self.order) + 2)
        for variable, due in self.last_use.items():
            if self._is_carried(variable, self.layer_of[variable]):
                changes[self.layer_of[variable]] += 1
                changes[int(due + 0.5) + 1] -= 1
        most = now = 0
        for change in changes:
            now += change
            most = max(most, now)
        return most

    def _saved(self) -> list[int]:
        if self.done == len(self.actions):
            pending = [register for registers in self.computed.values() for register in registers]
            return [STATE, *pending] if self.labelled else pending
        return [*(self._memory if self.done else ()), *self.slots.values()]

    @cached_property
    def _memory(self) -> list[int]:
        early = [register for register, _ in self.actions[0].variables]
        return [STATE, *(r for r in self.lowered.memory if r != self.summed), *early]

    def _events(self, now: float) -> list[int]:
        """The events of the moves that have become due."""
        events: list[int] = []
        while self.done < len(self.actions) and self.due[self.done] <= now:
            action = self.actions[self.done]
            self.done += 1
            for register, variable in action.variables:
                if variable in self.slots:
                    events += (Event.COPY, register, self.slots[variable], 0)
                else:
                    events += (Event.SET, register, self.domains[variable].low, 0)
            for register, constant in action.constants:
                events += (Event.SET, register, constant, 0)
            events += (Event.RUN, action.move, 0, 0)
            if self.done < len(self.actions):
                events += self._clips(action)
                continue
            for register, variable in self.expected:
                if variable in self.slots:
                    events += (Event.EXPECT, register, self.slots[variable], 0)
                else:
                    value = self.domains[variable].low
                    events += (Event.CLIP, register, value, value)
        return events

    @cached_property
    def _targets(self) -> list[tuple[int, Domain, float, float]]:
        """Counters that are returned as they are, with their result's domain and their drift."""
        lowered, targets = self.lowered, []
        closing = lowered.moves[-1].updates
        for update, (_, variable) in zip(closing, self.results, strict=False):
            op, register, _, _ = lowered.code.nodes[update.value]
            domain = self.domains[variable]
            if op != Op.REGISTER or register not in lowered.counters.values() or not domain:
                continue
            # Where the counter may overflow, dropping its nodes would hide the error.
            if register != self.summed and set(self.ranges.bounds[register]).isdisjoint(WIDEST):
                drift = self.ranges.drift(register, len(lowered.moves) - 2)
                targets.append((register, domain, *drift))
        return targets

    def _clips(self, action: Action) -> list[int]:
        """In the last scan, drop the nodes whose counter can no longer reach its result."""
        if self.labelled or action.move != len(self.lowered.moves) - 2 or action.move == 0:
            return []
        events: list[int] = []
        for register, domain, down, up in self._targets:
            low = domain.low - (up * action.left if action.left else 0)
            high = domain.high - (down * action.left if action.left else 0)
            low, high = (int(min(max(end, WIDEST[0]), WIDEST[1])) for end in (low, high))
            events += (Event.CLIP, register, low, high)
        return events

    def _options(self, variable: int) -> tuple[list[Domain], list[int]]:
        """The classes of a variable's values, and the value that stands for each."""
        domain, roles = self.domains[variable], frozenset(self.roles.get(variable, ()))
        if domain.low == domain.high:
            return [domain], [domain.low]
        if any(v == variable for _, v in self.expected):
            classes = self.returned_values(variable)
            return classes, [one.low for one in classes]
        key = (roles, domain.intervals)
        if key not in self._classes:
            classes = refined(self._partition(roles), [domain])
            self._classes[key] = classes, [one.low for one in classes]
        return self._classes[key]

    def _partition(self, roles: frozenset[int]) -> list[Domain]:
        if roles not in self._partitions:
            values = union([self.ranges.inputs[register] for register in roles])
            whole = [Domain.between(*WIDEST)]
            self._partitions[roles] = self.ranges.classes(sorted(roles), values) if roles else whole
        return self._partitions[roles]

    def _describe(self, column: int, node: int) -> NodeLabel:
        lowered = self.lowered
        automaton = lowered.automaton
        if column == 0:
            firsts = [(u.register, lowered.code.value(u.value)) for u in lowered.moves[0].updates]
            known = [(r, value) for r, value in firsts if value is not None]
            shown = [(n, v) for r, v in known for n, at in lowered.counters.items() if at == r]
            return NodeLabel(automaton.start, tuple(shown))
        saved, rows, move, carried = self.columns[column - 1]
        frame = dict(zip(saved, rows[node * len(saved) : (node + 1) * len(saved)], strict=True))
        names = lowered.memory | {r: str(slot) for slot, r in lowered.scalars.items()}
        if move < 0:
            state, dead = automaton.start, []
        else:
            state, dead = automaton.states[frame[STATE]], lowered.dead[move][frame[STATE]]
        untouched = {
            array.register + k: lowered.code.value(array.first)
            for array in lowered.arrays.values()
            for k in range(len(array.keys or ()))
        }
        counters = [
            (names[register], value)
            for register, value in frame.items()
            if register in names and register not in dead and untouched.get(register) != value
        ]
        values = [
            (variable, next(one for one in self._options(variable)[0] if frame[slot] in one))
            for variable, slot in carried.items()
        ]
        return NodeLabel(state, tuple(counters), tuple(values))
