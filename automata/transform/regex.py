"""From a regular expression to states and transitions.

A pattern first becomes an automaton with empty moves, of a size linear in its own once repeats
are written out. That is determinised where the result stays small, and merged either way.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from ...base.limits import exceeded, limit
from ...runtime.core.domain import EVERYTHING, Domain
from ..automaton import Acceptance, Automaton, Transition
from .minimise import equivalent_states

Spans = tuple[tuple[int, int], ...]
Subset = tuple[int, ...]

_WORK_PER_STATE = 20  # arcs looked at, for each state that the limit allows
_ARCS_PER_STATE = 3


@dataclass(frozen=True)
class Symbols:
    """One of these values, or of the letters with these numbers."""

    values: Domain


@dataclass(frozen=True)
class Series:
    parts: tuple[Pattern, ...]


@dataclass(frozen=True)
class Choice:
    options: tuple[Pattern, ...]


@dataclass(frozen=True)
class Repeat:
    """`high` is None where there is no most."""

    part: Pattern
    low: int
    high: int | None


Pattern = Symbols | Series | Choice | Repeat


class _State(NamedTuple):
    accepts: bool
    arcs: list[tuple[Spans, int]]


def with_pattern(automaton: Automaton, pattern: Pattern) -> Automaton:
    """The automaton, which has one scan, with the pattern's states and transitions."""
    machine = _Machine(pattern)
    table = machine.table(determinise=True) or machine.table(determinise=False)
    if table is None:
        raise _too_large()
    table = _merged(table)
    (scan,) = automaton.scans
    labels: dict[Spans, tuple[str, ...] | Domain | None] = {EVERYTHING.intervals: None}
    states = tuple(f"q{number}" for number in range(len(table)))
    transitions = []
    for source, state in zip(states, table, strict=True):
        for spans, target in state.arcs:
            if spans not in labels:
                values = Domain.from_intervals(spans)
                letters = tuple(scan.letters[k].name for k in values) if scan.letters else ()
                labels[spans] = letters or values
            transitions.append(Transition(source, states[target], labels[spans]))
    accepting = tuple(name for name, state in zip(states, table, strict=True) if state.accepts)
    return replace(
        automaton,
        scans=(replace(scan, transitions=tuple(transitions)),),
        states=states,
        start=states[0],
        accepts=(Acceptance(accepting),),
        nondeterministic=any(map(_has_choice, table)),
    )


def deterministic(pattern: Pattern) -> list[tuple[bool, list[tuple[Spans, int]]]] | None:
    """For each state of the least automaton from 0 on, whether it accepts, and its arcs. None if
    it would be much larger than the pattern."""
    table = _Machine(pattern).table(determinise=True)
    return None if table is None else list(_merged(table))


def _too_large() -> Exception:
    return exceeded("states", "the automaton of this pattern, with its repeats written out,")


class _Machine:
    """An automaton with empty moves, from state 0 to state 1."""

    def __init__(self, pattern: Pattern) -> None:
        self.arcs: list[list[tuple[Spans, int]]] = [[], []]
        self.empty: list[list[int]] = [[], []]
        self._most = limit("states")
        self._work = _ARCS_PER_STATE * self._most
        self._connect(pattern, 0, 1)

    def _state(self) -> int:
        if len(self.arcs) >= self._most:
            raise _too_large()
        self.arcs.append([])
        self.empty.append([])
        return len(self.arcs) - 1

    def _connect(self, pattern: Pattern, source: int, target: int) -> None:
        """Adds no move into `source` or out of `target`, so alternatives can share both."""
        match pattern:
            case Symbols():
                self._read(pattern, source, target)
            case Choice(options):
                for option in options:
                    self._connect(option, source, target)
            case Series(parts):
                for part in parts[:-1]:
                    source = self._then(part, source)
                self._connect(parts[-1], source, target)
            case Repeat(part, low, None):
                for _ in range(low - 1):
                    source = self._then(part, source)
                again = self._state()
                self.empty[source] += [again] if low else [again, target]
                self.empty[self._then(part, again)] += [again, target]
            case Repeat(part, low, high):
                for done in range(high or 0):
                    if done >= low:
                        self.empty[source].append(target)
                    source = self._then(part, source)
                self._work -= 1
                self.empty[source].append(target)

    def _read(self, symbols: Symbols, source: int, target: int) -> None:
        values = symbols.values
        self._work -= len(values.intervals) or 1
        if self._work < 0:
            raise _too_large()
        if values:
            self.arcs[source].append((values.intervals, target))

    def _then(self, pattern: Pattern, source: int) -> int:
        target = self._state()
        self._connect(pattern, source, target)
        return target

    def table(self, determinise: bool) -> list[_State] | None:
        """An automaton without empty moves, or None once it has grown too large."""
        most = min(64 + 4 * len(self.arcs), self._most)
        work, room = _WORK_PER_STATE * self._most, _ARCS_PER_STATE * self._most
        numbers: dict[Subset, int] = {(0,): 0}
        subsets: list[Subset] = [(0,)]
        table = []
        for subset in subsets:
            closure = self._closure(subset)
            arcs = [arc for state in closure for arc in self.arcs[state]]
            work -= len(closure) + sum([len(spans) for spans, _ in arcs])
            moves = _split(arcs, work) if determinise else [(s, (target,)) for s, target in arcs]
            if moves is None or work < 0 or room < 0 or len(subsets) > most:
                return None
            for spans, reached in moves:
                work -= len(reached)
                room -= len(spans)
                if numbers.setdefault(reached, len(subsets)) == len(subsets):
                    subsets.append(reached)
            table.append(_State(1 in closure, [(spans, numbers[to]) for spans, to in moves]))
        return table

    def _closure(self, subset: Subset) -> set[int]:
        found, frontier = set(subset), list(subset)
        while frontier:
            for state in self.empty[frontier.pop()]:
                if state not in found:
                    found.add(state)
                    frontier.append(state)
        return found


def _split(arcs: list[tuple[Spans, int]], work: int) -> list[tuple[Spans, Subset]] | None:
    """Disjoint labels, each with the states that it leads to. None if that takes over `work`."""
    if not _overlap(spans for spans, _ in arcs):
        return [(spans, (target,)) for spans, target in arcs]
    changes: dict[int, list[tuple[int, int]]] = {}
    for spans, target in arcs:
        for low, high in spans:
            changes.setdefault(low, []).append((target, 1))
            changes.setdefault(high + 1, []).append((target, -1))
    active: dict[int, int] = {}
    labels: dict[Subset, list[tuple[int, int]]] = {}
    for low, end in pairwise(sorted(changes)):
        for target, change in changes[low]:
            active[target] = active.get(target, 0) + change
            if not active[target]:
                del active[target]
        work -= len(active)
        if work < 0:
            return None
        if active:
            labels.setdefault(tuple(sorted(active)), []).append((low, end - 1))
    return [(_joined(spans), reached) for reached, spans in labels.items()]


def _overlap(labels: Iterable[Spans]) -> bool:
    ordered = sorted([span for spans in labels for span in spans])
    return any(after[0] <= before[1] for before, after in pairwise(ordered))


def _has_choice(state: _State) -> bool:
    return _overlap(spans for spans, _ in state.arcs)


def _joined(spans: Sequence[tuple[int, int]]) -> Spans:
    return Domain.from_intervals(spans).intervals


def _merged(table: list[_State]) -> list[_State]:
    """Equivalent states made one, and numbered in the order in which a reader meets them."""

    def arcs(state: int, blocks: list[int]) -> dict[int, Spans]:
        labels: dict[int, Spans] = {}
        parallel: dict[int, list[tuple[int, int]]] = {}
        for spans, target in table[state].arcs:
            block = blocks[target]
            if block in labels:
                parallel.setdefault(block, []).extend(labels[block])
            labels[block] = spans
        for block, listed in parallel.items():
            labels[block] = _joined([*listed, *labels[block]])
        return labels

    def signature(state: int, blocks: list[int]) -> Hashable:
        return table[state].accepts, frozenset(arcs(state, blocks).items())

    blocks = equivalent_states([[to for _, to in state.arcs] for state in table], signature)
    member = {block: state for state, block in enumerate(blocks)}
    numbers, order = {blocks[0]: 0}, [blocks[0]]
    merged = []
    for block in order:
        leaving = sorted((spans, to) for to, spans in arcs(member[block], blocks).items())
        for _, to in leaving:
            if numbers.setdefault(to, len(order)) == len(order):
                order.append(to)
        moves = [(spans, numbers[to]) for spans, to in leaving]
        merged.append(_State(table[member[block]].accepts, moves))
    return merged
