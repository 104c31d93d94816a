"""Dropping the states that no run reaches, and merging those that behave alike."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from ...runtime.core.domain import Domain
from ..automaton import Automaton, Transition

Labels = tuple[str, ...] | Domain | None


def equivalent_states(
    successors: Sequence[Iterable[int]], signature: Callable[[int, list[int]], Hashable]
) -> list[int]:
    """The block of each state, in the coarsest partition where a block shares one signature.

    `signature(state, blocks)` must tell which blocks the state's successors are in. As in
    Hopcroft's algorithm, the largest part of a split keeps its number, so a state moves
    O(log n) times, and only then are its predecessors looked at again.
    """
    predecessors: list[list[int]] = [[] for _ in successors]
    for state, targets in enumerate(successors):
        for target in targets:
            predecessors[target].append(state)
    blocks = [0] * len(successors)
    members = [set(range(len(successors)))]
    stale = set(members[0])
    while stale:
        splits: dict[int, dict[Hashable, set[int]]] = {}
        for state in stale:
            parts = splits.setdefault(blocks[state], {})
            parts.setdefault(signature(state, blocks), set()).add(state)
        stale = set()
        for block, parts in splits.items():
            rest = members[block]
            for part in parts.values():
                rest -= part
            members[block], *moved = sorted([rest, *parts.values()], key=len, reverse=True)
            for part in filter(None, moved):
                for state in part:
                    blocks[state] = len(members)
                    stale.update(predecessors[state])
                members.append(part)
    return blocks


def minimised(automaton: Automaton) -> Automaton:
    """The same constraint with fewer states. A merged state keeps the first of its names."""
    leaving: dict[str, list[tuple[int, Transition]]] = {state: [] for state in automaton.states}
    for number, scan in enumerate(automaton.scans):
        for transition in scan.transitions:
            leaving[transition.source].append((number, transition))
    reached, frontier = {automaton.start}, [automaton.start]
    while frontier:
        fresh = {transition.target for _, transition in leaving[frontier.pop()]} - reached
        reached |= fresh
        frontier += fresh
    states = [state for state in automaton.states if state in reached]
    index = {state: number for number, state in enumerate(states)}

    # Expressions are slow to hash, so each distinct action gets a number once.
    actions: dict[Hashable, int] = {}
    arcs = [
        [
            (actions.setdefault((scan, t.guard, t.updates), len(actions)), t.on, index[t.target])
            for scan, t in leaving[state]
        ]
        for state in states
    ]
    endings: list[set[int]] = [set() for _ in states]
    for acceptance in automaton.accepts:
        ending = actions.setdefault(acceptance.condition, len(actions))
        for state in reached.intersection(acceptance.states):
            endings[index[state]].add(ending)
    ordered = [_order_matters(automaton, leaving[state]) for state in states]

    def signature(state: int, blocks: list[int]) -> Hashable:
        moves = [(action, on, blocks[target]) for action, on, target in arcs[state]]
        return (
            tuple(moves) if ordered[state] else _pooled(moves),
            frozenset(endings[state]),
            automaton.parameters.get(states[state]),
        )

    blocks = equivalent_states([[target for *_, target in row] for row in arcs], signature)
    first: dict[int, str] = {}
    names = {state: first.setdefault(blocks[index[state]], state) for state in states}
    return automaton if len(first) == len(automaton.states) else _renamed(automaton, names)


def _pooled(moves: list[tuple[int, Labels, int]]) -> Hashable:
    """Each action and target with all its labels, however they are spread over transitions."""
    pools: dict[tuple[int, int], frozenset[str] | Domain | None] = {}
    for action, on, target in moves:
        labels: Any = frozenset(on) if isinstance(on, tuple) else on
        known = pools.setdefault((action, target), labels)
        if known is not labels:
            pools[action, target] = None if known is None or labels is None else labels | known
    return frozenset(pools.items())


def _order_matters(automaton: Automaton, leaving: list[tuple[int, Transition]]) -> bool:
    """False where no two transitions can compete, or all that apply are taken."""
    if automaton.nondeterministic:
        return False
    labels: list[tuple[int, str]] = []
    spans: list[tuple[int, int, int]] = []
    for scan, transition in leaving:
        if transition.on is None:
            return True
        if isinstance(transition.on, tuple):
            labels += [(scan, letter) for letter in transition.on]
        else:
            spans += [(scan, low, high) for low, high in transition.on.intervals]
    spans.sort()
    overlap = any(a[0] == b[0] and b[1] <= a[2] for a, b in zip(spans, spans[1:], strict=False))
    return overlap or len(set(labels)) < len(labels)


def _renamed(automaton: Automaton, names: dict[str, str]) -> Automaton:
    kept = dict.fromkeys(names.values())
    scans = []
    for scan in automaton.scans:
        moved = (replace(t, target=names[t.target]) for t in scan.transitions if t.source in kept)
        scans.append(replace(scan, transitions=tuple(dict.fromkeys(moved))))
    accepts = [
        replace(a, states=tuple(s for s in a.states if s in kept)) for a in automaton.accepts
    ]
    return replace(
        automaton,
        scans=tuple(scans),
        states=tuple(kept),
        start=names[automaton.start],
        accepts=tuple(acceptance for acceptance in accepts if acceptance.states),
        parameters={s: counters for s, counters in automaton.parameters.items() if s in kept},
    )
