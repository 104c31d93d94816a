"""Putting a signature/transition network into an engine."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...runtime.core.domain import Domain
from ...runtime.engine.engine import Engine
from ...runtime.machine.bounds import Bounder
from ...runtime.machine.move import Block
from ...runtime.machine.program import Evaluator
from ...runtime.propagators.move import MoveRelation, Workspace
from ...runtime.propagators.overflow import OverflowWatch
from ..interfaces import PostedNetwork
from ..ir.binding import Binding
from ..ir.expressions import WIDEST
from ..ir.lower import Lowered
from ..ir.moves import LETTER, NONE, Assignment, Move, Rule
from .build import Network, reformulate
from .fallback import Refiltering


class _Posted(PostedNetwork):
    def __init__(self, network: Network, engine: Engine, numbers: Sequence[int]) -> None:
        self._network, self._engine, self._numbers = network, engine, numbers
        self.relations: list[MoveRelation] = []
        self.signature = [numbers[variable] for variable in network.signature]
        self.states = [numbers[variable] for variable in network.states]
        self.counters = {name: [numbers[v] for v in vs] for name, vs in network.counters.items()}

    def is_exact(self) -> bool:
        # Janssen and Vilarem: arc consistency on a Berge-acyclic network is global consistency.
        if not all(relation.is_exact(self._engine) for relation in self.relations):
            return False
        return self._network.is_acyclic_within(list(map(self._engine.domain, self._numbers)))


def post_network(
    binding: Binding,
    engine: Engine,
    variables: Sequence[int],
    holds: Callable[[Sequence[int]], bool],
) -> PostedNetwork:
    """`holds` gives the verdict where the network alone cannot."""
    network = reformulate(binding, binding.restricted(engine.domains(variables)))
    lowered = network.lowered
    if not all(variable.domain for variable in network.variables):
        engine.fail()
        return PostedNetwork()
    numbers = list(variables)
    for number, variable in zip(variables, network.variables, strict=False):
        engine.restrict(number, variable.domain)
    numbers += [engine.new_variable(d, True) for d in _domains(network)[len(variables) :]]
    posted = _Posted(network, engine, numbers)
    bounder = Bounder(lowered.program, [(0, 0)] * lowered.registers, beyond=True)
    space = Workspace(Evaluator(lowered.program), bounder, lowered.complete)
    blocks: dict[tuple[str, int], Block] = {}
    earlier = None
    for constraint in network.constraints:
        key = (constraint.role, constraint.move)
        if key not in blocks:
            blocks[key] = _block(lowered, *key)
        loads, stores = (
            [(register, numbers[variable]) for register, variable in pairs]
            for pairs in (constraint.loads, constraint.stores)
        )
        signature = constraint.role == "signature"
        relation = MoveRelation(space, blocks[key], loads, constraint.constants, stores, signature)
        posted.relations.append(relation)
        engine.post(relation)
        if not signature:
            if earlier is not None:
                relation.follow(earlier)
            earlier = relation
    read = [variables[v] for v in _read_variables(binding, lowered)]
    engine.post(OverflowWatch(posted.relations, variables, read, holds))
    # With one run and nothing left out, fixed arguments fix every other variable in turn.
    if lowered.automaton.nondeterministic or not lowered.complete:
        engine.post(Refiltering(holds, variables))
    return posted


def _domains(network: Network) -> list[Domain]:
    """A counter that is computed from one that spills can be anything."""
    domains = [variable.domain for variable in network.variables]
    for constraint in network.constraints if network.may_spill else ():
        for output in constraint.outputs:
            if network.variables[output].role == "counter":
                domains[output] = Domain.between(*WIDEST)
    return domains


def _read_variables(binding: Binding, lowered: Lowered) -> list[int]:
    """The variables that a run depends on: all but those that only take a result."""
    results = {name for name, _ in lowered.results}
    names = binding.compiled.variable_names
    return [v for name in names if name not in results for v in binding.variables_of(name)]


def _block(lowered: Lowered, role: str, number: int) -> Block:
    move, code = lowered.moves[number], lowered.code
    if role == "signature":
        naming = Rule(0, (0,), 0, NONE, [Assignment(LETTER, NONE, 0, move.letter)])
        move = Move(code.constant(0), [naming])
    elif role == "transition":
        move = Move(code.register(LETTER), move.rules, nondeterministic=move.nondeterministic)
    # No register is dead here: other constraints may look at the counters.
    return move.block([()] * len(lowered.automaton.states))
