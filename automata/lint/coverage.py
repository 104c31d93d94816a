"""A bounded search for runs that read each letter, take each transition and meet each `accept`.

Every run that it finds is real. It goes breadth first over one trial's sequences at a time, and
where a layer grows too wide it keeps the nodes with states or counter values not seen before.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from math import prod
from random import Random
from typing import Any, NamedTuple

from ...base.errors import Error, Overflow
from ...base.limits import limit, limits
from ...runtime.core.domain import Domain
from ..automaton import Automaton, Transition
from ..checker import Checker, Configuration, Step
from ..evaluation import condition
from ..expressions import free_names
from ..scans import check_call, steps
from .trials import Trial, trials

# ("letter", scan, name), ("transition", scan, index), ("accept", line, state), ("state", name)
Goal = tuple[Any, ...]

_STEPS = 40_000
_SECONDS = 5.0  # for specs whose single steps are slow
_BRANCHES = 40


class Cell(NamedTuple):
    name: str
    position: int


class _Path(NamedTuple):
    before: _Path | None
    values: Mapping[Cell, int]


class _Node(NamedTuple):
    configuration: Configuration
    carried: tuple[tuple[Cell, int], ...]  # the values that later steps read again


class Sighting(NamedTuple):
    """Arguments whose run gets somewhere after `depth` steps, and what wins there instead."""

    depth: int
    arguments: dict[str, Any]
    rival: str | Transition | None = None


class Exploration:
    """`reached` has the shortest sighting of each goal met; `beaten`, of each lost by priority;
    and `overflowed`, of each at which a run overflowed."""

    def __init__(self, automaton: Automaton, goals: set[Goal]) -> None:
        self.automaton = automaton
        self.open = set(goals)
        self.reached: dict[Goal, Sighting] = {}
        self.beaten: dict[Goal, Sighting] = {}
        self.overflowed: dict[Goal, Sighting] = {}
        self.longest = -1  # of the trials, or -1 if none was well formed
        self._checker = Checker(automaton)
        self._random = Random(0)
        self._read_whole = set().union(*map(free_names, automaton.expressions()))
        self._letters = [[condition(it.condition) for it in s.letters] for s in automaton.scans]
        self._accepts = [condition(line.condition) for line in automaton.accepts]
        self._leaving: dict[tuple[int, str], list[tuple[int, Transition, Any]]] = {}
        for number, scan in enumerate(automaton.scans):
            for index, transition in enumerate(scan.transitions):
                rule = index, transition, condition(transition.guard)
                self._leaving.setdefault((number, transition.source), []).append(rule)
        self._budget = _STEPS + 20 * len(goals)
        self._deadline = time.thread_time() + _SECONDS
        with limits(values=min(limit("values"), 50_000)):
            self._search()

    def _search(self) -> None:
        for example in self.automaton.examples:
            with suppress(Error):
                check_call(self.automaton, example.arguments)
                self._sweep(Trial(dict(example.arguments)))
        # A first round always runs, to better the examples' sightings with shorter ones.
        for number, trial in enumerate(trials(self.automaton)):
            self._budget -= 20
            if self._spent() or (not self.open and number > 6):
                return
            if trial:
                with suppress(Error):
                    self._sweep(trial)

    def _spent(self) -> bool:
        return self._budget < 0 or time.thread_time() > self._deadline

    def _sweep(self, trial: Trial) -> None:
        """A var[] that only scans read is searched over; the other arguments stay as given."""
        arguments = self._arguments = trial.arguments
        self._rare = trial.rare
        sequences = [a for a in self.automaton.arguments if a.kind == "var[]"]
        options = {
            a.name: range(len(a.enum.members)) if a.enum else trial.values
            for a in sequences
            if trial.values and a.name not in self._read_whole
        }
        cells = {name: [Cell(name, k) for k in range(len(arguments[name]))] for name in options}
        scans = enumerate(self.automaton.scans)
        reads = [(k, read) for k, scan in scans for read in steps(scan, arguments | cells)]
        last_use = {cell: depth for depth, (_, read) in enumerate(reads) for cell in _cells(read)}
        self._budget -= len(reads)
        width = len(self.automaton.states) + (24 if len(reads) < 12 else 5)
        layer = {_Node(start, ()): _Path(None, {}) for start in self._checker.start(arguments)}
        for path in layer.values():
            self._note(self.reached, ("state", self.automaton.start), 0, path)
        seen: set[Any] = set()
        for depth, (scan, read) in enumerate(reads):
            following: dict[_Node, _Path] = {}
            for node, before in layer.items():
                for fresh in self._branches(scan, node, read, options):
                    if self._spent():
                        return
                    path, known = _Path(before, fresh), dict(node.carried) | fresh
                    carried = tuple(item for item in known.items() if last_use[item[0]] > depth)
                    for after in self._step(scan, node, _filled(read, known), depth + 1, path):
                        following.setdefault(_Node(after, carried), path)
            layer = self._narrowed(following, width, seen)
        self.longest = max(self.longest, *(len(arguments[a.name]) for a in sequences), 0)
        for node, path in layer.items():
            self._end(node.configuration, len(reads), path)

    def _branches(
        self, scan: int, node: _Node, read: dict[str, Any], options: Mapping[str, Sequence[int]]
    ) -> list[dict[Cell, int]]:
        """Ways to fill the cells that this step is the first to read."""
        known = dict(node.carried)
        fresh = [cell for cell in dict.fromkeys(_cells(read)) if cell not in known]
        pools = [options[cell.name] for cell in fresh]
        if len(fresh) == 1:
            leaving = self._leaving.get((scan, node.configuration.state), ())
            labels = [t.on.min for _, t, _ in leaving if isinstance(t.on, Domain)]
            labels += self._random.choices(self._rare, k=2) if self._rare else []
            if isinstance(pools[0], range):
                labels = [label for label in labels if label in pools[0]]
            return [{fresh[0]: value} for value in dict.fromkeys([*pools[0], *labels])]
        rows = product(*pools)
        if prod(map(len, pools)) > _BRANCHES:
            # Few distinct values at a time, so that equal neighbours are common.
            few = ([p[: self._random.randint(1, len(p))] for p in pools] for _ in range(_BRANCHES))
            rows = (map(self._random.choice, narrow) for narrow in few)
        return [dict(zip(fresh, row, strict=True)) for row in rows]

    def _step(
        self, scan: int, node: _Node, read: dict[str, Any], depth: int, path: _Path
    ) -> Sequence[Configuration]:
        self._budget -= 1
        try:
            step = self._checker.step(scan, (node.configuration,), read, self._arguments)
            self._note_step(scan, step, depth, path)
        except Overflow:
            names = self._names(node.configuration) | read
            for goal in self._overflowing(scan, node.configuration.state, names):
                self._note(self.overflowed, goal, depth, path)
            return ()
        except Error:
            return ()
        return step.after

    def _overflowing(self, scan: int, state: str, names: dict[str, Any]) -> list[Goal]:
        """The letter or the transitions at which a step may have overflowed."""
        written, goal = self.automaton.scans[scan], ()
        symbol, applying = names[written.names[0]], []
        with suppress(Overflow):
            for letter, holds in zip(written.letters, self._letters[scan], strict=True):
                goal, symbol = ("letter", scan, letter.name), letter.name
                if holds(names):
                    self.open.discard(goal)
                    break
            for index, transition, guard in self._leaving.get((scan, state), ()):
                goal = ("transition", scan, index)
                if (transition.on is None or symbol in transition.on) and guard(names):
                    applying.append(goal)
            goal = ()
        found = [*applying, goal] if goal else applying
        return found if self.automaton.nondeterministic else found[:1]

    def _note_step(self, scan: int, step: Step, depth: int, path: _Path) -> None:
        names = self._names(step.before[0]) | step.read
        for letter, holds in zip(step.scan.letters, self._letters[scan], strict=True):
            goal = ("letter", scan, letter.name)
            if letter.name == step.letter:
                self._note(self.reached, goal, depth, path)
            elif goal in self.open and holds(names):
                self._note(self.beaten, goal, depth, path, step.letter)
        if not step.moves:
            return
        symbol = step.letter or step.read[step.scan.names[0]]
        for index, transition, guard in self._leaving[scan, step.before[0].state]:
            goal, on = ("transition", scan, index), transition.on
            if any(move.transition is transition for move in step.moves):
                self._note(self.reached, goal, depth, path)
            elif goal in self.open and (on is None or symbol in on) and guard(names):
                self._note(self.beaten, goal, depth, path, step.moves[0].transition)
        for after in step.after:
            self._note(self.reached, ("state", after.state), depth, path)

    def _end(self, last: Configuration, depth: int, path: _Path) -> None:
        for number, line in enumerate(self.automaton.accepts):
            goal = ("accept", number, last.state)
            try:
                if last.state in line.states and self._accepts[number](self._names(last)):
                    self._note(self.reached, goal, depth, path)
            except Overflow:
                self._note(self.overflowed, goal, depth, path)

    def _names(self, configuration: Configuration) -> dict[str, Any]:
        counters = (counter.name for counter in self.automaton.counters)
        return self._arguments | dict(zip(counters, configuration.counters, strict=True))

    def _note(
        self,
        book: dict[Goal, Sighting],
        goal: Goal,
        depth: int,
        path: _Path,
        rival: str | Transition | None = None,
    ) -> None:
        if goal not in book or depth < book[goal].depth:
            book[goal] = Sighting(depth, self._witness(path), rival)
        if book is self.reached:
            self.open.discard(goal)

    def _witness(self, last: _Path) -> dict[str, Any]:
        """The trial's arguments with the path's values, cut after the last where that is safe."""
        chosen: dict[str, dict[int, int]] = {}
        path: _Path | None = last
        while path:
            for (name, index), value in path.values.items():
                chosen.setdefault(name, {})[index] = value
            path = path.before
        whole = dict(self._arguments)
        cut = dict(whole)
        for name, values in chosen.items():
            whole[name] = [values.get(k, old) for k, old in enumerate(whole[name])]
            cut[name] = whole[name][: max(values) + 1]
        try:
            check_call(self.automaton, cut)
        except Error:
            return whole
        return cut if len(self.automaton.scans) == 1 else whole

    def _narrowed(
        self, layer: dict[_Node, _Path], width: int, seen: set[Any]
    ) -> dict[_Node, _Path]:
        nodes = list(layer)
        if len(nodes) > width:
            self._random.shuffle(nodes)
        novel, unseen, rest = [], [], []
        for node in nodes:
            state, counters = node.configuration
            features = {(state,), *((state, *cell) for cell in enumerate(counters))}
            (novel if features - seen else rest if node in seen else unseen).append(node)
            if len(novel) <= width:
                seen |= features
        kept = (novel + unseen + rest)[:width]
        seen.update(kept)
        return {node: layer[node] for node in kept}


def _cells(read: Mapping[str, Any]) -> Iterator[Cell]:
    for value in read.values():
        items = value if isinstance(value, list) else [value]
        yield from (item for item in items if isinstance(item, Cell))


def _filled(read: Mapping[str, Any], known: Mapping[Cell, int]) -> dict[str, Any]:
    def fill(value: Any) -> Any:
        if isinstance(value, Cell):
            return known[value]
        return list(map(fill, value)) if isinstance(value, list) else value

    return {name: fill(value) for name, value in read.items()}
