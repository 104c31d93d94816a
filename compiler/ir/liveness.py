"""Which registers can still matter in each state: nodes that differ only in the others are one."""

from __future__ import annotations

from collections.abc import Sequence

from .code import Code
from .moves import NONE, Move, Rule


def dead_registers(
    code: Code, moves: Sequence[Move], states: int, watched: Sequence[int]
) -> list[list[list[int]]]:
    """For each move and each state that it leads to, the dead ones among `watched`."""
    if not watched:
        return [[[]] * states for _ in moves]
    everything = sum(1 << register for register in watched)
    live = [~everything] * states  # after the last move, only the results matter
    after = []
    for number in reversed(range(len(moves))):
        move = moves[number]
        repeats = 0 < number < len(moves) - 1
        before = list(live) if repeats else [0] * states
        into: list[list[Rule]] = [[] for _ in range(states)]
        for rule in move.rules:
            into[rule.target].append(rule)
        # A scan may make any number of steps, so what it needs is a fixpoint.
        pending = set(range(states))
        while pending:
            target = pending.pop()
            for rule in into[target]:
                needs = _needs(code, rule, (before if repeats else live)[target])
                needs |= code.reads[move.letter]
                if needs & ~before[rule.source]:
                    before[rule.source] |= needs
                    if repeats:
                        pending.add(rule.source)
        after.append(before if repeats else live)
        live = before
    return [
        [[register for register in watched if not mask >> register & 1] for mask in masks]
        for masks in reversed(after)
    ]


def _needs(code: Code, rule: Rule, live: int) -> int:
    """The registers that a rule reads, given those that matter after it."""
    for update in reversed(rule.updates):
        targets = ((1 << update.cells) - 1) << update.register
        # An update that can be undefined decides whether the run goes on, even into a dead counter.
        if live & targets or any(code.partial[node] for node in update.nodes):
            if update.sign == 0 and update.cell == NONE:
                live &= ~targets
            for node in update.nodes:
                live |= code.reads[node]
    return live if rule.guard == NONE else live | code.reads[rule.guard]
