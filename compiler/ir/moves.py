"""The moves of a lowered automaton. Nodes are those of its Code."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...runtime.machine.move import Block
from .code import Code, Node

NONE = -1  # no guard, or no cell
STATE = 0  # the register of the state
LETTER = 1  # the register in which the network passes the letter


class Assignment(NamedTuple):
    """Sign 0 assigns the value, 1 adds it and -1 subtracts it.

    With a `cell` node, it changes that one of `cells` registers from `register` on, and none
    where the node gives -1.
    """

    register: int
    cell: Node
    sign: int
    value: Node
    cells: int = 1

    @property
    def targets(self) -> range:
        return range(self.register, self.register + self.cells)

    @property
    def nodes(self) -> tuple[Node, ...]:
        return (self.value,) if self.cell == NONE else (self.cell, self.value)


class Rule(NamedTuple):
    """A transition. The guard is never undefined; an undefined update ends the run."""

    source: int
    letters: Sequence[int]
    target: int
    guard: Node
    updates: Sequence[Assignment]


@dataclass(frozen=True)
class Move:
    """`letter` gives the letter's number, or -1. The first rule that applies is taken, or any
    one if the move is nondeterministic. `inputs` are the registers that a step fills."""

    letter: Node
    rules: Sequence[Rule]
    inputs: Sequence[int] = ()
    letters: Sequence[str] = ("$",)
    nondeterministic: bool = False

    @cached_property
    def updates(self) -> list[Assignment]:
        return list(dict.fromkeys(update for rule in self.rules for update in rule.updates))

    @cached_property
    def rule_roots(self) -> list[Node]:
        """The nodes that guards and updates evaluate."""
        guards = {rule.guard for rule in self.rules} - {NONE}
        return sorted(guards | {node for update in self.updates for node in update.nodes})

    @property
    def roots(self) -> list[Node]:
        return [self.letter, *self.rule_roots]

    def reads(self, code: Code) -> int:
        """The registers that its expressions read, as a bit set."""
        reads = 0
        for root in self.roots:
            reads |= code.reads[root]
        return reads

    def block(self, dead: Sequence[Sequence[int]]) -> Block:
        rules = [(*rule[:4], [update[:4] for update in rule.updates]) for rule in self.rules]
        return Block(self.letter, rules, dead, self.nondeterministic)
