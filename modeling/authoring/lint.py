"""Running a spec's examples, and telling its author what looks wrong and how it will propagate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...automata.analysis.counters import gains, updates_of
from ...automata.automaton import Automaton, Example
from ...automata.expressions import Apply, Expression, Index, Name, Number, children, free_names
from ...automata.lint.flaws import Flaw, accepts_nothing, flaws, unused_arguments
from ...automata.trace import plain_arguments, trace
from ...base.errors import ArgumentError, Error, LimitError, Place
from ...base.limits import limit
from ...base.wording import plural
from ...compiler.formulas.instance import Compiled
from ...compiler.strategy import forecast
from ...grammar.parser import is_conjunction
from ..call import Call
from ..constraint import Constraint

_MOST_LINES = 60  # of a run, or warnings, in the text of a report


@dataclass(frozen=True)
class Failure:
    """A `holds` or `fails` line that is not so, with its run step by step."""

    message: str
    place: Place | None
    arguments: Mapping[str, Any]
    run: tuple[str, ...] = ()

    def __str__(self) -> str:
        run = list(self.run)
        if len(run) > _MOST_LINES:
            run[10 : 10 - _MOST_LINES] = [f"... {len(run) - _MOST_LINES:,} more steps"]
        head = f"error: {self.message}"
        head = f"{self.place}: {head}\n{self.place.excerpt()}" if self.place else head
        return "\n".join([head, *(f"    {line}" for line in run)])


@dataclass(frozen=True)
class LintReport:
    """True when there are neither failures nor warnings.

    `exact` is None where it depends on the size of the call, and `outlook` says how.
    """

    name: str
    examples: int
    failures: tuple[Failure, ...]
    warnings: tuple[Flaw, ...]
    method: str
    exact: bool | None
    outlook: str

    def __bool__(self) -> bool:
        return not self.failures and not self.warnings

    def __str__(self) -> str:
        passed = f"{self.examples - len(self.failures)} of {plural(self.examples, 'example')} right"
        warned = plural(len(self.warnings), "warning") if self.warnings else "no warnings"
        summary = f"{self.name}: {passed if self.examples else 'no examples'}, {warned}"
        findings = [*self.failures, *self.warnings[:_MOST_LINES]]
        return "\n".join([*map(str, findings), summary, f"  {self.outlook}"])

    def __repr__(self) -> str:
        return str(self)

    def to_json(self) -> dict[str, Any]:
        """The report as plain values that `json.dumps` takes."""
        return {
            "name": self.name,
            "examples": self.examples,
            "failures": [
                _located(it.message, it.place)
                | {"arguments": plain_arguments(it.arguments), "run": list(it.run)}
                for it in self.failures
            ],
            "warnings": [
                _located(it.message, it.place)
                | {"kind": it.kind, "witness": it.witness and plain_arguments(it.witness)}
                for it in self.warnings
            ],
            "method": self.method,
            "exact": self.exact,
            "outlook": self.outlook,
        }


def lint(constraint: Constraint, arguments: Mapping[str, Any] | None = None) -> LintReport:
    """Run the examples of a spec and look for flaws in it.

    With the `arguments` of a typical call, the method and exactness are those of that call.
    """
    if not isinstance(constraint, Constraint):
        kind = type(constraint).__name__
        raise ArgumentError(f"lint takes a constraint, as treille.load gives, and not a {kind}")
    automaton = constraint.definition
    if is_conjunction(automaton.source):  # its states are not its author's, and its parts are
        warnings = [*accepts_nothing(automaton), *unused_arguments(automaton)]
    else:
        warnings = flaws(automaton)
    failures = [it for example in automaton.examples for it in _failures(constraint, example)]
    if arguments is None:
        method, exact, outlook = _forecast(Compiled(automaton, constraint._kernel))
    else:
        method, exact, outlook = _outcome(constraint(**arguments))
    count = len(automaton.examples)
    return LintReport(automaton.name, count, (*failures,), (*warnings,), method, exact, outlook)


def _located(message: str, place: Place | None) -> dict[str, Any]:
    where = {name: getattr(place, name, None) for name in ("file", "line", "column")}
    return {"message": message, **where}


def _failures(constraint: Constraint, example: Example) -> Iterator[Failure]:
    try:
        holds = constraint(**example.arguments).check()
    except Error as error:
        yield Failure(f"this example cannot run: {error}", example.place, example.arguments)
        return
    if holds != example.holds:
        message = "this should hold, but fails" if example.holds else "this should fail, but holds"
        run = trace(constraint.definition, example.arguments)
        yield Failure(message, example.place, example.arguments, tuple(run))


def _outcome(call: Call) -> tuple[str, bool, str]:
    result = call.propagate()
    verdict = "exact" if result.exact else "sound, not exact"
    outlook = f"method {result.method} for the given call: {verdict}"
    if result.method == "network":
        try:
            call.propagate("graph")
        except LimitError as error:
            outlook += f"\n  That is because {error}."
    return result.method, result.exact, outlook


def _forecast(compiled: Compiled) -> tuple[str, bool | None, str]:
    if shortcut := forecast(compiled.shortcuts):
        return shortcut.method, True, f"method {shortcut.method}: exact, as {shortcut.reason}"
    automaton = compiled.automaton
    steady, steep = _growth(automaton)
    if not steady and not steep:
        nodes = plural(len(automaton.states), "node")
        return "graph", True, f"method graph: exact, with at most {nodes} per position"
    outlook = (
        f"method graph: exact within graph_size = {limit('graph_size'):,}, then network: sound."
    )
    if steep:
        outlook += f"\n  The graph can grow exponentially, with {' and '.join(steep)}."
    else:
        outlook += f"\n  The graph grows with the values of {', '.join(steady)}."
    if compiled.tables.applies and (totals := _only_added_to(automaton)):
        outlook += f"\n  Where it is only bounded or returned, a total stays out of it: {totals}."
    return "graph", None, outlook


def _only_added_to(automaton: Automaton) -> str:
    updates = [update for _, update in updates_of(automaton)]
    others = {update.counter for update in updates if gains(update) is None}
    return ", ".join(dict.fromkeys(u.counter for u in updates if u.counter not in others))


def _growth(automaton: Automaton) -> tuple[list[str], list[str]]:
    """What a node must remember: single values, and things whose size grows with the call."""
    steady = [counter.name for counter in automaton.counters if not counter.array]
    steep = [f"the array {counter.name}" for counter in automaton.counters if counter.array]
    read = set().union(*map(free_names, automaton.expressions()))
    steady += [a.name for a in automaton.arguments if a.kind == "var" and a.name in read]
    sequences = {Name(a.name): a.name for a in automaton.arguments if a.kind == "var[]"}
    scanned: set[str] = set()
    for scan in automaton.scans:
        readings = [(sequences.get(r.of), r) for r in scan.readings]  # pyright: ignore[reportArgumentType]
        for name, reading in readings:
            if name and (reading.shape == "pairs" or name in scanned):
                steep.append(f"all of {name}, which is read more than once")
            elif name and not isinstance(reading.width, Number):
                steep.append("the width of the window")
            elif name and reading.width != Number(1):
                steady.append("the window")
        scanned |= {name for name, _ in readings if name}
    indexed = set().union(*map(_read_freely, automaton.expressions()))
    steep += [
        f"all of {name}, which is indexed. A window reads neighbours without that cost"
        for name in sequences.values()
        if name in scanned & indexed
    ]
    steep += [f"all of {name}" for name in sequences.values() if name not in scanned]
    return list(dict.fromkeys(steady)), list(dict.fromkeys(steep))


def _read_freely(node: Expression) -> set[str]:
    """The names that it reads other than by their length, or at an index that is a number."""
    match node:
        case Name(name):
            return {name}
        case Apply("len", (Name(),)) | Index(Name(), Number()):
            return set()
    return set().union(*map(_read_freely, children(node)))
