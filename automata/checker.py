"""The ground run: the definition of what a spec accepts, and the oracle of every propagator."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..base.errors import LimitError
from ..base.limits import exceeded, limit
from ..runtime.core.domain import Domain
from .automaton import Automaton, Scan, Transition, Update
from .evaluation import Cells, Names, Undefined, condition, evaluator
from .expressions import Binary, Index, Name
from .scans import steps


class Configuration(NamedTuple):
    """A state, and the counters' values (an int or Cells) in the order of their declaration."""

    state: str
    counters: tuple[Any, ...]


class Move(NamedTuple):
    """`after` is None where an update was undefined, which ends the run."""

    before: Configuration
    transition: Transition
    after: Configuration | None


class Step(NamedTuple):
    """One step of all the runs at once.

    `read` holds the scanned names and the position. `letter` is None where the scan has no
    letters, or none holds. `after` is empty once every run has died.
    """

    scan: Scan
    read: dict[str, Any]
    letter: str | None
    before: tuple[Configuration, ...]
    moves: tuple[Move, ...]
    after: tuple[Configuration, ...]


class _Rule(NamedTuple):
    transition: Transition
    guard: Callable[[Names], bool]
    updates: list[Callable[[dict[str, Any]], None]]


class Checker:
    """Runs an automaton. Arguments are by name: ints, sequences, Domains for sets, operators."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self._counters = [counter.name for counter in automaton.counters]
        self._firsts = [evaluator(counter.first) for counter in automaton.counters]
        self._accepts = [(set(a.states), condition(a.condition)) for a in automaton.accepts]
        self._returns = [(r.argument, evaluator(r.value)) for r in automaton.returns]
        self._letters = [
            [(letter.name, condition(letter.condition)) for letter in scan.letters]
            for scan in automaton.scans
        ]
        self._rules: list[dict[str, list[_Rule]]] = []
        for scan in automaton.scans:
            by_source: dict[str, list[_Rule]] = {}
            for transition in scan.transitions:
                updates = list(map(_assigner, transition.updates))
                rule = _Rule(transition, condition(transition.guard), updates)
                by_source.setdefault(transition.source, []).append(rule)
            self._rules.append(by_source)

    def holds(self, arguments: Names) -> bool:
        for argument in self.automaton.arguments:
            if argument.enum:
                value = arguments[argument.name]
                values = value if argument.kind == "var[]" else [value]
                if not all(0 <= item < len(argument.enum.members) for item in values):
                    return False
        return any(
            all(arguments[name] == value for name, value in results)
            for results in self.outcomes(arguments)
        )

    def outcomes(self, arguments: Names) -> Iterator[list[tuple[str, int]]]:
        """The (argument, value) results of each accepting run."""
        alive = self.start(arguments)
        for step in self.run(arguments):
            alive = step.after
        for configuration in alive:
            if self.accepts(configuration, arguments):
                results = self.results(configuration, arguments)
                if results is not None:
                    yield results

    def start(self, arguments: Names) -> tuple[Configuration, ...]:
        """The first configuration; none where a counter's first value is undefined."""
        try:
            values = tuple(
                Cells(first(arguments), {}) if counter.array else first(arguments)
                for counter, first in zip(self.automaton.counters, self._firsts, strict=True)
            )
        except Undefined:
            return ()
        return (Configuration(self.automaton.start, values),)

    def run(self, arguments: Names) -> Iterator[Step]:
        """The steps, up to and including the one at which the last run dies."""
        alive = self.start(arguments)
        for number, scan in enumerate(self.automaton.scans):
            for read in steps(scan, arguments):
                if not alive:
                    return
                step = self.step(number, alive, read, arguments)
                alive = step.after
                yield step

    def step(
        self, scan: int, alive: tuple[Configuration, ...], read: dict[str, Any], arguments: Names
    ) -> Step:
        definition = self.automaton.scans[scan]
        names = {**arguments, **read}
        letter = None
        for name, test in self._letters[scan]:
            if test(names):
                letter = name
                break
        moves: list[Move] = []
        if letter is not None or not definition.letters:
            symbol = letter or read[definition.readings[0].names[0]]
            for before in alive:
                moves += self._moves(scan, before, symbol, names)
        after = [move.after for move in moves if move.after is not None]
        if len(after) > 1:
            after = list(dict.fromkeys(after))
            if len(after) > limit("states"):
                raise too_many_runs()
        return Step(definition, read, letter, alive, tuple(moves), tuple(after))

    def accepts(self, configuration: Configuration, arguments: Names) -> bool:
        names = self._with_counters(arguments, configuration)
        return any(configuration.state in states and test(names) for states, test in self._accepts)

    def results(
        self, configuration: Configuration, arguments: Names
    ) -> list[tuple[str, int]] | None:
        """What the `return` lines compute; None where one is undefined."""
        names = self._with_counters(arguments, configuration)
        try:
            return [(argument, value(names)) for argument, value in self._returns]
        except Undefined:
            return None

    def _with_counters(self, names: Names, configuration: Configuration) -> dict[str, Any]:
        extended = dict(names)
        if self._counters:
            extended.update(zip(self._counters, configuration.counters, strict=True))
        return extended

    def _moves(self, scan: int, before: Configuration, symbol: Any, read: Names) -> Iterator[Move]:
        names = self._with_counters(read, before)
        for transition, guard, updates in self._rules[scan].get(before.state, ()):
            on: tuple[str, ...] | Domain | None = transition.on
            if (on is not None and symbol not in on) or not guard(names):
                continue
            changed = dict(names) if updates else names
            try:
                for update in updates:
                    update(changed)
                counters = tuple([changed[name] for name in self._counters])
                yield Move(before, transition, Configuration(transition.target, counters))
            except Undefined:
                yield Move(before, transition, None)
            if not self.automaton.nondeterministic:
                return


def too_many_runs() -> LimitError:
    return exceeded("states", "the number of runs alive in this check")


def _assigner(update: Update) -> Callable[[dict[str, Any]], None]:
    counter = update.counter
    target = Name(counter) if update.index is None else Index(Name(counter), update.index)
    whole = update.value if update.op == "=" else Binary(update.op[0], target, update.value)
    value = evaluator(whole)
    index = None if update.index is None else evaluator(update.index)

    def assign(names: dict[str, Any]) -> None:
        if index is None:
            names[counter] = value(names)
        else:
            names[counter] = names[counter].set(index(names), value(names))

    return assign
