"""What is legal in an automaton, but probably not what its author meant."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...base.errors import Place
from ...base.wording import did_you_mean
from ...runtime.core.domain import Domain, union
from ..automaton import ONLY_STATE, Automaton, Transition
from ..expressions import Name, free_names
from ..printing import show_literal
from ..trace import show_arguments
from .coverage import Exploration, Goal, Sighting

_MOST_STATES_SEARCHED = 2_000


@dataclass(frozen=True)
class Flaw:
    """`kind` is a short fixed name. `witness` has arguments that show the flaw, where some do."""

    kind: str
    message: str
    place: Place | None = None
    witness: Mapping[str, Any] | None = None

    def __str__(self) -> str:
        text = f"warning: {self.message} [{self.kind}]"
        return f"{self.place}: {text}\n{self.place.excerpt()}" if self.place else text


def flaws(automaton: Automaton) -> list[Flaw]:
    found = [*_Runs(automaton).flaws(), *unused_counters(automaton), *unused_arguments(automaton)]
    found += unread_values(automaton)
    return sorted(found, key=lambda flaw: flaw.place.line if flaw.place else 0)


def unused_arguments(automaton: Automaton) -> Iterator[Flaw]:
    readings = [reading for scan in automaton.scans for reading in scan.readings]
    sizing = [part for reading in readings for part in (reading.of, reading.width, reading.step)]
    used = set().union(*map(free_names, [*automaton.expressions(), *automaton.requires, *sizing]))
    used |= {result.argument for result in automaton.returns}
    for argument in automaton.arguments:
        if argument.name not in used:
            hint = f". Is `return {argument.name} = ...` missing?" if argument.kind == "var" else ""
            message = f"the argument '{argument.name}' is never used{hint}"
            yield Flaw("unused-argument", message, argument.place)


def unused_counters(automaton: Automaton) -> Iterator[Flaw]:
    """A counter matters if a guard, `accept` or `return` reads it, or one that matters does."""
    transitions = [transition for scan in automaton.scans for transition in scan.transitions]
    deciding = [t.guard for t in transitions] + [line.condition for line in automaton.accepts]
    deciding += [result.value for result in automaton.returns]
    feeds = [
        (update.counter, name)
        for transition in transitions
        for update in transition.updates
        for name in free_names(update.value) | free_names(update.index)
    ]
    used = _closure(set().union(*map(free_names, deciding)), feeds)
    for counter in automaton.counters:
        if counter.name not in used:
            what = "counter" if counter.place else "parameter"
            message = f"no guard, `accept` or `return` depends on the {what} '{counter.name}'"
            yield Flaw("unused-counter", message, counter.place or automaton.place)


def unread_values(automaton: Automaton) -> Iterator[Flaw]:
    """An enum's values that no transition reads, as when a last `on any` is forgotten."""
    enums: dict[Any, Any] = {Name(a.name): a.enum for a in automaton.arguments}
    for scan in automaton.scans:
        enum, labels = enums.get(scan.readings[0].of), [t.on for t in scan.transitions]
        read = [label for label in labels if isinstance(label, Domain)]
        if enum and len(read) == len(labels) and any(t.place for t in scan.transitions):
            names = [show_literal(v, enum) for v in range(len(enum.members)) - union(read)]
            if names:
                message = f"no transition reads {' or '.join(names)}. Is a last `on any` missing?"
                yield Flaw("unread-value", message, scan.place)


def _closure(seeds: Iterable[str], arcs: Iterable[tuple[str, str]]) -> set[str]:
    targets: dict[str, list[str]] = {}
    for source, target in arcs:
        targets.setdefault(source, []).append(target)
    found = set(seeds)
    frontier = list(found)
    while frontier:
        fresh = set(targets.get(frontier.pop(), ())) - found
        found |= fresh
        frontier += fresh
    return found


def accepts_nothing(automaton: Automaton) -> Iterator[Flaw]:
    arcs = [(t.source, t.target) for scan in automaton.scans for t in scan.transitions]
    accepting = {state for line in automaton.accepts for state in line.states}
    if not accepting & _closure([automaton.start], arcs):
        yield Flaw("never-accepts", "no sequence is accepted", automaton.place)


class _Runs:
    """What the arcs alone settle is stated as a fact; the rest, as the outcome of a search."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.transitions: dict[Goal, Transition] = {
            ("transition", number, index): transition
            for number, scan in enumerate(automaton.scans)
            for index, transition in enumerate(scan.transitions)
        }
        arcs = [(t.source, t.target) for t in self.transitions.values()]
        self.reachable = _closure([automaton.start], arcs)
        accepting = {state for line in automaton.accepts for state in line.states}
        self.hopeful = _closure(accepting, [(target, source) for source, target in arcs])
        # Only what an author wrote line by line is searched for: not a table's or a pattern's.
        self.written = any(t.place for t in self.transitions.values()) or not arcs
        self.search = Exploration(automaton, self._goals())

    def _goals(self) -> set[Goal]:
        automaton = self.automaton
        goals: set[Goal] = {
            ("letter", number, letter.name)
            for number, scan in enumerate(automaton.scans)
            for letter in scan.letters
        }
        if len(automaton.states) <= _MOST_STATES_SEARCHED:
            goals |= {("state", state) for state in self.reachable - self.hopeful}
        if self.written:
            goals |= {goal for goal, t in self.transitions.items() if t.source in self.reachable}
            for number, line in enumerate(automaton.accepts):
                goals |= {("accept", number, s) for s in line.states if s in self.reachable}
        return goals

    def flaws(self) -> Iterator[Flaw]:
        searched = self.search.longest >= 0
        if not searched:
            message = "no arguments that were tried suit this spec. A `holds` line would give some"
            yield Flaw("not-searched", message, self.automaton.place)
        overflows = list(self._overflows())
        yield from overflows
        searched &= not overflows  # what lies behind an overflow is unknown, not dead
        yield from self._states(searched and self.written)
        if searched:
            yield from self._letters()
        if searched and self.written:
            yield from self._transitions()
            yield from self._accepts()

    def _overflows(self) -> Iterator[Flaw]:
        """The lines that runs get to, but never past without an overflow."""
        for goal, sighting in self.search.overflowed.items():
            if goal in self.search.open:
                kind, number, name = goal
                if kind == "letter":
                    letters = self.automaton.scans[number].letters
                    line = next(letter for letter in letters if letter.name == name)
                else:
                    line = self.transitions.get(goal) or self.automaton.accepts[number]
                message = self._none_of("gets past this line without overflowing 64 bits")
                message += f". {self._with(sighting)} overflows"
                yield Flaw("overflow", message, line.place, sighting.arguments)

    def _none_of(self, what: str) -> str:
        if not any(argument.kind == "var[]" for argument in self.automaton.arguments):
            return f"no run that was tried {what}"
        return f"no run that was tried, up to length {self.search.longest}, {what}"

    def _with(self, sighting: Sighting) -> str:
        return show_arguments(self.automaton, sighting.arguments, 40)

    def _entered(self, state: str) -> bool:
        return ("state", state) in self.search.reached

    def _states(self, searched: bool) -> Iterator[Flaw]:
        automaton, reached = self.automaton, self.search.reached
        places = {t.target: t.place for t in reversed(self.transitions.values())}
        places |= {t.source: t.place for t in reversed(self.transitions.values())}
        taken = [(t.target, t.source) for goal, t in self.transitions.items() if goal in reached]
        accepted = {goal[2] for goal in reached if goal[0] == "accept"}
        useful = _closure(accepted, taken)
        for state in automaton.states:
            name, place = f"the state '{state}'", places.get(state)
            sighting = reached.get(("state", state))
            if state == ONLY_STATE:
                continue
            if state not in self.reachable:
                message = f"{name} cannot be reached from '{automaton.start}'"
                yield Flaw("unreachable-state", message + self._meant(state, place), place)
            elif searched and not sighting:
                yield Flaw("unreachable-state", self._none_of(f"reaches {name}"), place)
            elif state not in self.hopeful or (searched and accepted and state not in useful):
                message = self._none_of(f"is accepted after {name}")
                if state not in self.hopeful:
                    message = f"{name} is dead: no accepting state follows it"
                if sighting:
                    message += f". {self._with(sighting)} gets there"
                witness = sighting.arguments if sighting else None
                yield Flaw("dead-state", message + self._meant(state, place), place, witness)

    def _meant(self, state: str, place: Place | None) -> str:
        if not place or len(state) < 4 or state[-1].isdigit() or len(self.automaton.states) > 100:
            return ""
        hint = did_you_mean(state, sorted(self.reachable & self.hopeful - {state}))
        return hint and f". {hint}"

    def _letters(self) -> Iterator[Flaw]:
        for number, scan in enumerate(self.automaton.scans):
            missed = [it for it in scan.letters if ("letter", number, it.name) in self.search.open]
            for letter in missed:
                message = self._none_of(f"reads the letter '{letter.name}'")
                sighting = self.search.beaten.get(("letter", number, letter.name))
                if sighting and letter.condition:
                    message += f". It holds for {self._with(sighting)}, but '{sighting.rival}' wins"
                elif sighting:
                    message += ". The letters above leave nothing for it"
                witness = sighting.arguments if sighting and letter.condition else None
                yield Flaw("unread-letter", message, letter.place, witness)

    def _transitions(self) -> Iterator[Flaw]:
        for goal, transition in self.transitions.items():
            on = transition.on
            unread = isinstance(on, tuple) and all(
                ("letter", goal[1], letter) in self.search.open for letter in on
            )
            if goal not in self.search.open or not self._entered(transition.source) or unread:
                continue
            message = self._none_of("takes this transition")
            sighting = self.search.beaten.get(goal)
            if sighting and isinstance(sighting.rival, Transition) and sighting.rival.place:
                line = sighting.rival.place.line
                message += f". It applies for {self._with(sighting)}, but that of line {line} wins"
            witness = sighting.arguments if sighting else None
            yield Flaw("untaken-transition", message, transition.place, witness)

    def _accepts(self) -> Iterator[Flaw]:
        for number, line in enumerate(self.automaton.accepts):
            entered = [state for state in line.states if self._entered(state)]
            if entered and all(("accept", number, state) in self.search.open for state in entered):
                what = "meets this `accept`" if line.place else "is accepted"
                yield Flaw("never-accepts", self._none_of(what), line.place or self.automaton.place)
