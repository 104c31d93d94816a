"""The reformulation of Beldiceanu, Carlsson and Petit: signature and transition constraints.

Step i has a signature variable S_i, tied to what the step reads by Ψ_i, and a transition
constraint Φ_i from (Q_i, K_i, S_i) to (Q_i+1, K_i+1). A last Φ on the letter `$` accepts.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ...base.limits import exceeded, limit
from ...runtime.core.domain import Domain, single
from ...runtime.machine.bounds import Bounder
from ..ir.binding import Binding
from ..ir.expressions import WIDEST
from ..ir.lower import Lowered
from ..ir.moves import LETTER, STATE
from ..ir.ranges import Ranges
from ..ir.schedule import Action, actions, prepare

Pairs = Sequence[tuple[int, int]]


class NetworkVariable(NamedTuple):
    name: str
    role: Literal["argument", "signature", "state", "counter"]
    domain: Domain
    step: int | None = None


class NetworkConstraint(NamedTuple):
    """A signature constraint computes the letter of `lowered.moves[move]`; the others take one of
    its rules. `loads` and `stores` are the (register, variable) pairs before and after, and
    `constants` are (register, value)."""

    name: str
    role: Literal["start", "signature", "transition", "final"]
    step: int
    move: int
    loads: Pairs
    constants: Pairs
    stores: Pairs

    @property
    def inputs(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(variable for _, variable in self.loads))

    @property
    def outputs(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(variable for _, variable in self.stores))


@dataclass
class Network:
    """The formula's own variables come first. States and letters go by their numbers.

    Unless `lowered.complete`, the constraints are only a relaxation. Where `may_spill`, a counter
    may leave 64 bits, and the counters' domains cover only the runs in which none does.
    """

    lowered: Lowered
    variables: list[NetworkVariable]
    constraints: list[NetworkConstraint] = field(default_factory=list)
    signature: list[int] = field(default_factory=list)
    states: list[int] = field(default_factory=list)
    counters: dict[str, list[int]] = field(default_factory=dict)
    may_spill: bool = False

    @property
    def is_berge_acyclic(self) -> bool:
        """Whether no cycle alternates variables and constraints. A fixed variable is a constant."""
        return self.is_acyclic_within([variable.domain for variable in self.variables])

    def is_acyclic_within(self, domains: Sequence[Domain]) -> bool:
        leaders = list(range(len(self.variables)))

        def leader(variable: int) -> int:
            while leaders[variable] != variable:
                leaders[variable] = leaders[leaders[variable]]
                variable = leaders[variable]
            return variable

        for constraint in self.constraints:
            scope = {*constraint.inputs, *constraint.outputs}
            joined = [leader(v) for v in scope if domains[v].low < domains[v].high]
            if len(set(joined)) < len(joined):
                return False
            for other in joined:
                leaders[other] = joined[0]
        return True

    def add(self, variable: NetworkVariable) -> int:
        self.variables.append(variable)
        return len(self.variables) - 1


def reformulate(binding: Binding, domains: Sequence[Domain]) -> Network:
    ranges = _affordable(binding, prepare(binding, domains))
    lowered = ranges.lowered
    code, automaton = lowered.code, lowered.automaton
    network = Network(
        lowered, [NetworkVariable(f"V{v}", "argument", d) for v, d in enumerate(domains)]
    )
    network.counters = {name: [] for name in lowered.memory.values()}
    network.may_spill = _may_spill(ranges)
    spans = {register: Domain.between(*ranges.bounds[register]) for register in lowered.memory}
    every_state = Domain(range(len(automaton.states)))

    def column(states: Domain, values: dict[int, Domain]) -> list[tuple[int, int]]:
        step = len(network.states)
        network.states.append(network.add(NetworkVariable(f"Q{step}", "state", states, step)))
        pairs = [(STATE, network.states[-1])]
        for register, name in lowered.memory.items():
            variable = NetworkVariable(f"{name}_{step}", "counter", values[register], step)
            network.counters[name].append(network.add(variable))
            pairs.append((register, network.counters[name][-1]))
        return pairs

    start, *steps, final = actions(binding, lowered)
    scalars = [*start.variables, *final.variables]

    def read(action: Action, roots: Iterable[int]) -> tuple[Pairs, Pairs]:
        reads = 0
        for root in roots:
            reads |= code.reads[root]
        pairs = dict([*scalars, *action.variables]).items()
        constants = [pair for pair in action.constants if reads >> pair[0] & 1]
        return [pair for pair in pairs if reads >> pair[0] & 1], constants

    opening = lowered.moves[0]
    firsts = [(update, code.value(update.value)) for update in opening.updates]
    known = {u.register: single(value) for u, value in firsts if value is not None and u.cells}
    before = column(single(opening.rules[0].target), spans | known)
    if any(value is None for _, value in firsts):
        inputs = read(start, opening.rule_roots)
        network.constraints.append(NetworkConstraint("start", "start", 0, 0, *inputs, before[1:]))
    letters = [Domain(range(len(move.letters))) for move in lowered.moves]
    for step, action in enumerate(steps):
        move = lowered.moves[action.move]
        letter = network.add(NetworkVariable(f"S{step}", "signature", letters[action.move], step))
        network.signature.append(letter)
        after, label = column(every_state, spans), [(LETTER, letter)]
        loads, constants = read(action, move.rule_roots)
        place = (step, action.move)
        network.constraints += [
            NetworkConstraint(f"Ψ{step}", "signature", *place, *read(action, [move.letter]), label),
            NetworkConstraint(
                f"Φ{step}", "transition", *place, [*before, *label, *loads], constants, after
            ),
        ]
        before = after
    results = [(register, binding.variables_of(name)[0]) for name, register in lowered.results]
    loads, _ = read(final, lowered.moves[-1].rule_roots)
    needed = lowered.moves[-1].reads(code) | 1 << STATE
    last = [pair for pair in before if needed >> pair[0] & 1]
    network.constraints.append(
        NetworkConstraint("Φ$", "final", len(steps), final.move, [*last, *loads], (), results)
    )
    return network


def _may_spill(ranges: Ranges) -> bool:
    lowered = ranges.lowered
    if any(end in WIDEST for register in lowered.memory for end in ranges.bounds[register]):
        return True
    bounder = Bounder(lowered.program, ranges.bounds)
    return any(bounder.may_overflow(u.value) for move in lowered.moves for u in move.updates)


def _affordable(binding: Binding, ranges: Ranges) -> Ranges:
    """Leave the arrays out where their cells would make the network too large or too slow."""
    steps, most = sum(ranges.steps), limit("network_size")
    width = len(ranges.lowered.memory) + 2
    if ranges.lowered.arrays and (steps * width > most or steps * width**2 > 10 * most):
        ranges = ranges.of(binding.compiled.draft(binding.arguments))
    if steps * (len(ranges.lowered.memory) + 2) > most:
        raise exceeded("network_size", "the signature/transition network")
    return ranges
