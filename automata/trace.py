"""A ground run told in the spec's own words: step by step, and why it was rejected."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

from ..runtime.core.domain import Domain
from . import expressions as e
from .analysis.labels import enum_of
from .automaton import ONLY_STATE, Automaton, Enum, Transition
from .checker import Checker, Configuration, Move, Step
from .evaluation import Cells, Names, Undefined, evaluate
from .printing import show, show_domain, show_literal, show_update
from .scans import steps

_MOST_RUNS = 4  # of a nondeterministic spec, told one by one
_MOST_ITEMS = 12  # of an array
_UNDEFINED = "it divides by zero, indexes out of range, or takes the min or max of nothing"


def trace(automaton: Automaton, arguments: Names) -> list[str]:
    """A line for the start, one for each step, and one for the verdict.

    `arguments` are ground, and as the checker takes them.
    """
    teller = _Teller(automaton, arguments)
    rows = [("start", "", teller.runs(teller.checker.start(arguments)))]
    for step, where in teller.steps():
        moves = (teller.move(move) for move in step.moves[:_MOST_RUNS])
        outcome = " | ".join(moves) + (" | ..." if step.moves[_MOST_RUNS:] else "")
        rows.append((teller.read(step, where), step.letter or "", outcome or "the run dies"))
    widths = [max(len(row[column]) for row in rows) for column in (0, 1)]
    lines = [
        "  ".join(filter(None, [read.ljust(widths[0]), letter.ljust(widths[1]), outcome])).rstrip()
        for read, letter, outcome in rows
    ]
    reason = teller.reason()
    return [*lines, f"rejected: {reason}" if reason else "accepted"]


def why_rejected(automaton: Automaton, arguments: Names) -> str:
    """The step where the run died, or the `accept` or `return` that failed; "" if none did."""
    return _Teller(automaton, arguments).reason()


def show_ground(value: Any, enum: Enum | None = None, most: int | None = None) -> str:
    """A ground argument as a literal, cut after `most` items."""
    if isinstance(value, Domain):
        return show_domain(value, enum)
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, Cells):
        cells = [f"{index}: {value.get(index)}" for index in value]
        return "{" + ", ".join(cells[:most]) + (", ...}" if most and cells[most:] else "}")
    if isinstance(value, Sequence):
        items = [show_ground(item, enum, most) for item in value[:most]]
        return "[" + ", ".join(items) + (", ...]" if len(items) < len(value) else "]")
    return show_literal(value, enum)


def show_arguments(automaton: Automaton, arguments: Names, most: int | None = None) -> str:
    """Ground arguments as a `holds` line writes them."""
    shown = (
        f"{a.name} = {show_ground(arguments[a.name], a.enum, most)}" for a in automaton.arguments
    )
    return ", ".join(shown)


def plain_arguments(arguments: Names) -> dict[str, Any]:
    """Ground arguments as a JSON data file holds them."""

    def plain(value: Any) -> Any:
        if isinstance(value, Domain):
            return list(value) if value.size <= 1000 else str(value)
        return list(map(plain, value)) if isinstance(value, list | tuple) else value

    return {name: plain(value) for name, value in arguments.items()}


class _Teller:
    def __init__(self, automaton: Automaton, arguments: Names) -> None:
        self.automaton = automaton
        self.arguments = arguments
        self.checker = Checker(automaton)
        self.enums = {a.name: a.enum for a in automaton.arguments if a.enum}
        self.counters = [counter.name for counter in automaton.counters]
        # The counters behind a state's parameters have no place, and show with the state.
        self.declared = [c.name for c in automaton.counters if c.place or not automaton.parameters]

    def steps(self) -> Iterator[tuple[Step, dict[str, Any]]]:
        """Each step, with the element behind each scanned name: "x[3]", or None for a constant."""
        labels = dict(self.arguments)
        for argument in self.automaton.arguments:
            if argument.kind == "var[]":
                labels[argument.name] = _Labels(argument.name, len(labels[argument.name]))
        places = (read for scan in self.automaton.scans for read in steps(scan, labels))
        return zip(self.checker.run(self.arguments), places, strict=False)

    def read(self, step: Step, where: dict[str, Any]) -> str:
        parts = []
        for reading in step.scan.readings:
            enum = self.enums.get(reading.of.name) if isinstance(reading.of, e.Name) else None
            for name in reading.names:
                label = where[name]
                if isinstance(label, list) and label and isinstance(label[0], str):
                    label = f"{label[0]}..{label[-1]}" if label[1:] else f"[{label[0]}]"
                value = show_ground(step.read[name], enum, _MOST_ITEMS)
                parts.append(f"{label if isinstance(label, str) else name} = {value}")
        return ", ".join(parts)

    def state(self, configuration: Configuration) -> str:
        values = dict(zip(self.counters, configuration.counters, strict=True))
        own = [str(values[n]) for n in self.automaton.parameters.get(configuration.state, ())]
        return configuration.state + (f"({', '.join(own)})" if own else "")

    def run(self, configuration: Configuration) -> str:
        values = dict(zip(self.counters, configuration.counters, strict=True))
        counters = (f"{n} = {show_ground(values[n], None, _MOST_ITEMS)}" for n in self.declared)
        return "  ".join(filter(None, [self.state(configuration), ", ".join(counters)]))

    def runs(self, alive: Sequence[Configuration]) -> str:
        return " | ".join(map(self.run, alive))

    def move(self, move: Move) -> str:
        if move.after is None:
            return "the run dies"
        source = self.state(move.before)
        return (f"{source} -> " if source else "") + self.run(move.after)

    def reason(self) -> str:
        if outside := self._outside_enum():
            return outside
        alive = self.checker.start(self.arguments)
        if not alive:
            return f"a counter has no first value: {_UNDEFINED}"
        for step, where in deque(self.steps(), maxlen=1):
            alive = step.after
            if not alive:
                return f"at {self.read(step, where)}, {self._death(step)}"
        endings = [self._ending(configuration) for configuration in alive]
        return "" if "" in endings else "at the end, " + _several(endings)

    def _outside_enum(self) -> str:
        for name, enum in self.enums.items():
            given = self.arguments[name]
            for k, value in enumerate(given if isinstance(given, Sequence) else [given]):
                if not 0 <= value < len(enum.members):
                    label = f"{name}[{k}]" if isinstance(given, Sequence) else name
                    return f"{label} = {value} is not a {enum.name} ({_all_names(enum)})"
        return ""

    def _death(self, step: Step) -> str:
        if step.scan.letters and step.letter is None:
            return f"no letter holds ({', '.join(letter.name for letter in step.scan.letters)})"
        return _several([self._dead_end(step, before) for before in step.before])

    def _dead_end(self, step: Step, before: Configuration) -> str:
        for move in step.moves:
            if move.before == before:
                updates = "; ".join(map(show_update, move.transition.updates))
                return f"`{updates}` has no value: {_UNDEFINED}"
        symbol = step.letter or step.read[step.scan.names[0]]
        enum = enum_of(self.automaton, step.scan.readings[0])
        leaving = [t for t in step.scan.transitions if t.source == before.state]
        guards = [t.guard for t in leaving if t.guard and (t.on is None or symbol in t.on)]
        owner = "there is" if before.state == ONLY_STATE else f"state {self.state(before)} has"
        if not guards:
            if not leaving:
                return f"{owner} no transition"
            shown = step.letter or show_ground(symbol, enum)
            return f"{owner} no transition on {shown}, only on {_labels(leaving, enum)}"
        where = "" if before.state == ONLY_STATE else f"in state {self.state(before)}, "
        what = f"the letter {step.letter}" if step.letter else "the step"
        return f"{where}{what} needs {self._unmet(guards, before, step)}"

    def _ending(self, last: Configuration) -> str:
        """Why a run that read everything is not a solution, or "" if it is."""
        if not self.checker.accepts(last, self.arguments):
            lines = [line for line in self.automaton.accepts if last.state in line.states]
            conditions = [line.condition for line in lines if line.condition]
            if not conditions:
                named = last.state != ONLY_STATE
                return f"state {self.state(last)} does not accept" if named else "nothing accepts"
            where = "" if last.state == ONLY_STATE else f" in state {self.state(last)}"
            return f"accepting{where} needs {self._unmet(conditions, last, None)}"
        names = self._names(last, None)
        for result in self.automaton.returns:
            line = f"`return {result.argument} = {show(result.value)}`"
            try:
                value = evaluate(result.value, names)
            except Undefined:
                return f"{line} has no value: {_UNDEFINED}"
            given, enum = self.arguments[result.argument], self.enums.get(result.argument)
            if value != given:
                found, given = show_literal(value, enum), show_literal(given, enum)
                return f"{line} gives {found}, but {result.argument} = {given}"
        return ""

    def _names(self, configuration: Configuration, step: Step | None) -> dict[str, Any]:
        counters = zip(self.counters, configuration.counters, strict=True)
        return {**self.arguments, **(step.read if step else {}), **dict(counters)}

    def _unmet(
        self, conditions: list[e.Expression], configuration: Configuration, step: Step | None
    ) -> str:
        names = self._names(configuration, step)
        enums = dict(self.enums)
        for reading in step.scan.readings if step else ():
            if isinstance(reading.of, e.Name) and reading.of.name in self.enums:
                enums |= dict.fromkeys(reading.names, self.enums[reading.of.name])
        distinct = list(dict.fromkeys(_culprit(condition, names) for condition in conditions))
        culprits = distinct[:_MOST_RUNS]
        facts = {
            show(term): _fact(term, names, enums) for part in culprits for term in _terms(part)
        }
        needs = " or ".join(f"`{show(part)}`" for part in culprits)
        needs += " or ..." if distinct[_MOST_RUNS:] else ""
        return needs + (f", but {', '.join(facts.values())}" if facts else "")


class _Labels(Sequence[str]):
    """Stands in for a var[], so that a scan reads "x[0]", "x[1]" and so on."""

    def __init__(self, name: str, length: int) -> None:
        self._name = name
        self._length = length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: Any) -> Any:
        return f"{self._name}[{range(self._length)[index]}]"


def _several(reasons: list[str]) -> str:
    distinct = list(dict.fromkeys(reasons))
    if len(distinct) == 1:
        return distinct[0]
    more = "; ..." if distinct[_MOST_RUNS:] else ""
    return f"every run fails: {'; '.join(distinct[:_MOST_RUNS])}{more}"


def _all_names(enum: Enum) -> str:
    return show_domain(Domain(range(len(enum.members))), enum)[1:-1]


def _labels(transitions: list[Transition], enum: Enum | None) -> str:
    labels = [transition.on for transition in transitions if transition.on is not None]
    words = dict.fromkeys(word for on in labels if isinstance(on, tuple) for word in on)
    spans = [span for on in labels if isinstance(on, Domain) for span in on.intervals]
    shown = ", ".join(words) or show_domain(Domain.from_intervals(spans), enum).removeprefix(
        "{"
    ).removesuffix("}")
    return shown if len(shown) <= 100 else shown[:100].rpartition(",")[0] + ", ..."


def _culprit(condition: e.Expression, names: Names) -> e.Expression:
    """The first false operand of an `and`."""
    if isinstance(condition, e.Logic) and condition.op == "and":
        for operand in condition.operands:
            try:
                if evaluate(operand, names):
                    continue
            except Undefined:
                pass
            return _culprit(operand, names)
    return condition


def _terms(node: e.Expression) -> Iterator[e.Expression]:
    """The parts of a condition whose values a reader wants to see."""
    if isinstance(node, e.Apply) and node.builtin.verdict:
        yield from map(e.Name, sorted(e.free_names(node)))
    elif isinstance(node, e.Name | e.Index | e.Apply):
        yield node
    else:
        if isinstance(node, e.Relate):
            yield e.Name(node.argument)
        for child in e.children(node):
            yield from _terms(child)


def _fact(term: e.Expression, names: Names, enums: dict[str, Enum]) -> str:
    base = term.base if isinstance(term, e.Index) else term
    enum = enums.get(base.name) if isinstance(base, e.Name) else None
    try:
        return f"{show(term)} = {show_ground(evaluate(term, names), enum, _MOST_ITEMS)}"
    except Undefined:
        return f"{show(term)} has no value"
