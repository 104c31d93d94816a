"""A spec as a MiniZinc predicate, for sequences of any length."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial

from ....automata import expressions as e
from ....automata.analysis.expressions import folded
from ....automata.automaton import Argument, Scan
from ....automata.printing import show, show_argument
from ....automata.spelling import spelled
from ....automata.transform.tabulate import Tabulated
from . import values as v
from .arrays import Trail
from .expressions import Writer
from .extents import Extent, Extents, keys_of, range_of
from .helpers import Helpers
from .layout import comment, conjoined, fitted, indented, let
from .scans import ScanWriter
from .text import (
    AND,
    Code,
    Names,
    all_of,
    any_of,
    compared,
    domain_literal,
    predicate_name,
    quoted,
)

TYPES = {
    "var": "var int",
    "var[]": "array[int] of var int",
    "int": "int",
    "int[]": "array[int] of int",
    "int[][]": "array[int, int] of opt int",
    "set": "set of int",
    "op": "string",
}


class Predicate:
    """The state and each counter get an array with an entry for each moment of the run."""

    def __init__(self, tabulated: Tabulated) -> None:
        self.tabulated, self.automaton = tabulated, tabulated.automaton
        self.name = predicate_name(self.automaton.name)
        self.helpers, self._names = Helpers(self.name), Names()
        self._identifiers: dict[str, str] = {}
        self._constants: dict[object, tuple[str, str]] = {}
        self._items: list[str] = []
        own = [item.name for item in (*self.automaton.arguments, *self.automaton.counters)]
        for name in own + [n for s in self.automaton.scans for n in (*s.names, *s.position)]:
            self._identifier(name)
        read = {argument.name: self._argument(argument) for argument in self.automaton.arguments}
        bound = {name: value for name, (value, _) in read.items()}
        extent = partial(self._extent, None)
        self.writer = Writer(self.helpers, bound, self._identifier, self._constant, extent)
        self.trail, self.steps = Trail(self.automaton, self.writer), self._identifier("<steps>")
        known = {name: extent for name, (_, extent) in read.items()}
        self.extents = Extents(self.automaton, self.writer, known, self.steps)

    def _identifier(self, key: str) -> str:
        """For a name in the spec; or for "<word> role", a new name like that word."""
        if key not in self._identifiers:
            word = re.sub("[<>]", "", key[: key.rindex(">")]) if key.startswith("<") else key
            self._identifiers[key] = self._names.fresh(word)
        return self._identifiers[key]

    def _constant(self, node: e.Number | e.Ask) -> str:
        key = node.relation if isinstance(node, e.Ask) else node
        if key not in self._constants and isinstance(node, e.Number):
            name = self._names.fresh(str(node.name).strip('"'))
            self._constants[key] = name, f"int: {name} = {node.value};"
        elif key not in self._constants and isinstance(key, frozenset):
            name = self._names.fresh("relation")
            rows = " | ".join(", ".join(map(str, row)) for row in sorted(key))
            self._constants[key] = name, f"array[int, int] of int: {name} = [| {rows} |];"
        return self._constants[key][0]

    def _extent(self, scan: Scan | None, node: e.Expression, loops: tuple[e.Each, ...]) -> Code:
        known = self.extents.during(scan, self.extents.known)
        return self.extents.of(node, self.extents.within(loops, known)).values

    def _argument(self, argument: Argument) -> tuple[v.Value, Extent]:
        name, helpers = Code(self._identifier(argument.name)), self.helpers
        match argument.kind:
            case "var":
                return v.Integer(name, False), Extent(helpers("values", f"[{name}]"))
            case "var[]" | "int[]":
                array = v.whole_array(helpers, name, argument.kind == "int[]")
                return array, Extent(helpers("values", name), array.capacity)
            case "set":
                return v.fixed_set(name), Extent(name, Code(f"card({name})"))
            case "int[][]":
                parts = {
                    p: self._identifier(f"<{argument.name} {p}>") for p in ("entries", "lengths")
                }
                for part, array in parts.items():
                    self._items.append(f"array[int] of int: {array} = {helpers(part, name)};")
                count = Code(f"max(card(index_set_1of2({name})), card(index_set_2of2({name})))")
                extent = Extent(helpers("values", parts["entries"]), count)
                return v.table_argument(helpers, name.text, **parts), extent
        return v.Integer(name, True), Extent(Code(f"{{{name}}}"))

    def text(self) -> str:
        automaton = self.automaton
        self._requirements()
        scans: list[ScanWriter] = []
        for scan in automaton.scans:
            writer = replace(self.writer, extent=partial(self._extent, scan))
            scans.append(ScanWriter(self.trail, writer, scan, [s.steps for s in scans]))
            self._items += scans[-1].declarations
            scans[-1].declarations = []
        if len(scans) != 1:
            self._items.append(f"int: {self.steps} = {' + '.join(s.steps for s in scans) or 0};")
        self._trail()
        parts = [*self._limits(), self._start(), *(s.constraint() for s in scans), self._ending()]
        items = [declaration for _, declaration in self._constants.values()] + self._items
        items += [line for scan in scans for line in scan.declarations]
        parameters = (f"{TYPES[a.kind]}: {self._identifier(a.name)}" for a in automaton.arguments)
        lines = [
            f"predicate {self.name}({', '.join(parameters)}) =",
            *indented(let(items, conjoined(parts))),
        ]
        text = "\n".join([*self._comments(), *lines])
        helpers = self.helpers.definitions(text)
        includes = ['include "table.mzn";'] if any("= table(" in body for body in helpers) else []
        opening = "% Exported by treille. Do not edit: change the spec, and export it again."
        return fitted("\n\n".join([opening, *includes, f"{text};", *helpers]))

    def _comments(self) -> list[str]:
        automaton = self.automaton
        lines = comment(f"{automaton.name}({', '.join(map(show_argument, automaton.arguments))})")
        lines += comment(automaton.doc)
        for enum in dict.fromkeys(a.enum for a in automaton.arguments if a.enum):
            values = ", ".join(f"{spelled(name)} = {k}" for name, k in enum.numbers.items())
            lines += comment(f"A {enum.name} is an integer: {values}.")
        if self.name != automaton.name:
            lines += comment(f"It is called {self.name} here, as MiniZinc has taken its name.")
        return lines

    def _requirements(self) -> None:
        for requirement in self.automaton.requires:
            message = quoted(f"{self.automaton.name} requires {show(requirement)}")
            self._items.append(
                f"constraint assert({self.writer.condition(requirement)}, {message});"
            )
        values = domain_literal(self.tabulated.values)
        for name in self.tabulated.limited:
            value = self.writer.bound[name]
            array = self._identifier(name) if isinstance(value, v.Array) else f"[{value[0]}]"
            test = compared(self.helpers("values", array), "subset", values)
            message = quoted(f"{name} must keep to the values that its relation is tabulated for")
            self._items.append(f"constraint assert({test}, {message});")

    def _limits(self) -> list[list[str]]:
        found, value = [], self._identifier("<v>")
        for argument in self.automaton.arguments:
            if argument.enum:
                name, values = (
                    self._identifier(argument.name),
                    f"0..{len(argument.enum.members) - 1}",
                )
                each = f"forall({value} in {name})({value} in {values})"
                found.append([each if argument.kind == "var[]" else f"{name} in {values}"])
        return found

    def _trail(self) -> None:
        automaton, trail, items = self.automaton, self.trail, self._items
        times = f"0..{self.steps}"
        if trail.has_state:
            items += [f"int: {trail.state(s)} = {k};" for k, s in enumerate(automaton.states, 1)]
            items.append(
                f"array[{times}] of var 1..{len(automaton.states)}: {trail.array('<state>')};"
            )
        for name, bound in self.extents.declarations():
            items.append(f"set of int: {self._identifier(name)} = {bound};")
        for counter in automaton.counters:
            key, shape = range_of(counter.name), times
            domain = self._identifier(key)
            if key not in self.extents.plain:
                domain = "int" if key in self.extents.fast else self.helpers("range", domain)
            if counter.array:
                listed = self.helpers("listed", self._identifier(keys_of(counter.name)))
                items.append(f"array[int] of int: {trail.keys(counter.name)} = {listed};")
                shape += f", 1..length({trail.keys(counter.name)})"
            items.append(f"array[{shape}] of var {domain}: {trail.array(counter.name)};")

    def _start(self) -> list[str]:
        writer, trail, k = self.writer, self.trail, self._identifier("<k>")
        tests = [trail.is_among([self.automaton.start], "0")]
        for counter in self.automaton.counters:
            first, array = folded(counter.first), trail.array(counter.name)
            cell = Code(f"{array}[0, {k}]" if counter.array else f"{array}[0]")
            test = compared(cell, "==", writer.number(first))
            if counter.array:
                test = Code(f"forall({k} in index_set({trail.keys(counter.name)}))({test})")
            tests += [writer.defined(first), test]
        return [all_of(tests).text]

    def _ending(self) -> list[str]:
        declared, counters = self.trail.at(self.steps, named=False)
        writer = self.writer.knowing(counters)
        accepted = any_of(
            all_of([self.trail.is_among(line.states, self.steps), writer.condition(line.condition)])
            for line in self.automaton.accepts
        )
        returns = (
            e.Compare(("==",), (e.Name(r.argument), r.value)) for r in self.automaton.returns
        )
        test = all_of([accepted, *map(writer.condition, returns)])
        declared = [line for name, line in declared.items() if re.search(rf"\b{name}\b", test.text)]
        if declared:
            return ["(", *indented(let(declared, [test.text])), ")"]
        return [test.at(AND)]
