"""One spec on its way to a module: its names, and what each generated function reads."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ....automata import expressions as e
from ....automata.analysis.bounds import known_bounds
from ....automata.analysis.sorts import sorts_of
from ....automata.automaton import Argument, Automaton, Scan
from ....automata.transform.rewrite import map_expressions
from ..names import Naming
from .expressions import Writer

ANNOTATIONS = {
    "int": "int",
    "array": "Sequence[int]",
    "table": "Sequence[Sequence[int]]",
    "set": "_Set",
    "cells": "_Cells",
    "op": "_Operator",
}


def names_read(expressions: Iterable[e.Expression | None]) -> set[str]:
    return set().union(*map(e.free_names, expressions))


def letter_expressions(scan: Scan) -> list[e.Expression | None]:
    return [letter.condition for letter in scan.letters]


def step_expressions(scan: Scan) -> list[e.Expression | None]:
    found: list[e.Expression | None] = []
    for transition in scan.transitions:
        found.append(transition.guard)
        found += [part for update in transition.updates for part in (update.index, update.value)]
        if transition.on is not None and not scan.letters:
            found.append(e.Name(scan.names[0]))
    return found


def _names_in(automaton: Automaton) -> list[str]:
    names = [item.name for item in (*automaton.arguments, *automaton.counters)]
    expressions = [*automaton.expressions(), *automaton.requires]
    for scan in automaton.scans:
        names += [*scan.names, *scan.position]
        expressions += [part for r in scan.readings for part in (r.of, r.width, r.step)]
    for expression in expressions:
        names += [node.name for node in e.walk(expression) if isinstance(node, e.Each)]
    return names


class Spec:
    """In `automaton`, the length of a var[] x is the constant named "len(x)".

    Of the `var` arguments that only the ending reads, `results` are those that it works out,
    and `tried` those for which it must be given each value in turn.
    """

    def __init__(self, source: Automaton) -> None:
        self.source = source
        self.naming = Naming(_names_in(source))
        self.scalars = [a.name for a in source.arguments if a.kind == "var"]
        self.sequences = [a.name for a in source.arguments if a.kind == "var[]"]
        self.lengths = {f"len({name})": f"len({self.naming(name)})" for name in self.sequences}
        self.automaton = automaton = map_expressions(source, self._with_lengths)
        self.counters = [counter.name for counter in automaton.counters]
        self.has_state = len(automaton.states) > 1 or not self.counters
        self.firsts: list[e.Expression | None] = [c.first for c in automaton.counters]
        early = names_read(self.firsts)
        for scan in automaton.scans:
            early |= names_read([*letter_expressions(scan), *step_expressions(scan)])
        self.ending = [a.condition for a in automaton.accepts]
        self.ending += [result.value for result in automaton.returns]
        needed = early | names_read(self.ending)
        returned = dict.fromkeys(result.argument for result in automaton.returns)
        self.results = [name for name in returned if name not in needed]
        self.ending += [e.Name(name) for name in returned if name in needed]
        late = names_read(self.ending) - early
        self.tried = [name for name in self.scalars if name in late]
        self._writers: dict[int, Writer] = {}

    def _with_lengths(self, node: e.Expression) -> e.Expression:
        match node:
            case e.Apply("len", (e.Name(name),)) if name in self.sequences:
                return e.Name(f"len({name})")
        return e.map_children(node, self._with_lengths)

    def enum_constant(self, argument: Argument) -> str:
        """The module's name for the tuple of an enum's members."""
        assert argument.enum is not None
        return self.naming.own(f"{argument.enum.name} names".upper())

    def writer(self, scan: Scan | None = None) -> Writer:
        if id(scan) not in self._writers:
            sorts, bounds = sorts_of(self.automaton, scan), known_bounds(self.automaton, scan)
            self._writers[id(scan)] = Writer(self.naming, sorts, bounds, {})
        return self._writers[id(scan)]

    def reads(
        self, expressions: Iterable[e.Expression | None], scan: Scan | None = None
    ) -> list[str]:
        """The names that the expressions read, but for counters, in the order of declaration."""
        read = names_read(expressions)
        scanned = [*scan.names, *scan.position] if scan else []
        known = [*scanned, *(a.name for a in self.automaton.arguments), *self.lengths]
        return [name for name in known if name in read]

    def parameters(self, names: Sequence[str], scan: Scan | None = None) -> list[str]:
        sorts = self.writer(scan).sorts
        return [f"{self.naming(name)}: {ANNOTATIONS[sorts.get(name, 'int')]}" for name in names]

    def run_parameters(self) -> list[str]:
        state = [f"{self.naming.own('state')}: str"] if self.has_state else []
        return state + self.parameters(self.counters)

    def spread(self, run: str) -> str:
        """A run as the first arguments of a call. Without counters it is a bare state."""
        return f"*{run}" if self.counters else run

    def suffix(self, scan: Scan) -> str:
        """What tells the functions of one scan from those of the others."""
        scans = self.automaton.scans
        return "" if len(scans) == 1 else f"_{[s is scan for s in scans].index(True) + 1}"

    def varying(self, scan: Scan | None = None) -> dict[str, bool]:
        """The names that stand for variables: true for several, false for one."""
        found = dict.fromkeys(self.scalars, False) | dict.fromkeys(self.sequences, True)
        for reading in scan.readings if scan else ():
            if isinstance(reading.of, e.Name) and reading.of.name in self.sequences:
                found |= dict.fromkeys(reading.names, reading.whole)
        return found
