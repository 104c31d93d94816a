"""XCSP3's <regular> and <mdd> as constraints, and any call as an XCSP3 instance."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING

from ...base.errors import ArgumentError
from ...modeling.call import Call
from ...modeling.constraint import Constraint
from ...modeling.scope import Handle
from ...runtime.core.domain import Domain
from .automaton import read_automaton
from .variables import Variables
from .writer import to_xcsp3
from .xml import Element, parse_xml, read_xml, resolve_aliases

if TYPE_CHECKING:
    from ...modeling.solver.model import Model
    from ...modeling.solver.variable import Variable

__all__ = ["Problem", "Rule", "parse", "read", "to_xcsp3"]

_PARTS = {"regular": ("list", "transitions", "start", "final"), "mdd": ("list", "transitions")}
_WRAPPED = ("block", "group", *_PARTS)
_REMARKS = ("id", "note", "class")


@dataclass(frozen=True)
class _Named(Handle):
    """A variable of the file, so that two mentions of it are one variable."""

    name: str
    values: Domain

    @property
    def domain(self) -> Domain:
        return self.values


@dataclass(frozen=True)
class Rule:
    """One <regular> or <mdd>: a constraint on `x`, and the variables that the file gives it."""

    constraint: Constraint
    variables: tuple[str, ...]
    domains: tuple[Domain, ...]
    id: str | None = None

    @property
    def call(self) -> Call:
        """The constraint on its variables. The calls of one file combine with `&`."""
        return self.constraint(list(map(_Named, self.variables, self.domains)))


@dataclass(frozen=True)
class Problem:
    """`left_out` counts the constructs that were not read, by name."""

    file: str
    variables: Mapping[str, Domain]
    automata: Sequence[Rule]
    left_out: Mapping[str, int]

    def find(self, name: str | int | None = None) -> Rule:
        """The automaton with this id or number; with neither, the only one."""
        for number, rule in enumerate(self.automata):
            if str(name) in (rule.id, str(number)) or (name is None and len(self.automata) == 1):
                return rule
        if not self.automata:
            raise ArgumentError(f"{self.file} has no <regular> or <mdd>")
        raise ArgumentError(
            f"{self.file} has {len(self.automata)} automata"
            + ("" if name is None else f", but none named {name!r}")
            + f": name one by its id, or by its number from 0 as in {self.file}:0"
        )

    def model(self) -> tuple[Model, dict[str, Variable]]:
        """A model of the automata, and its variables by name."""
        from ...modeling.solver.model import Model

        model = Model()
        variables = {name: model.var(domain) for name, domain in self.variables.items()}
        for rule in self.automata:
            model.add(rule.constraint([variables[name] for name in rule.variables]))
        return model, variables


def read(path: str | PathLike[str], *, only_automata: bool = False) -> Problem:
    """An XCSP3 file, plain or LZMA. See `parse`."""
    return parse(read_xml(path), str(path), only_automata=only_automata)


def parse(text: str, file: str = "<xcsp3>", *, only_automata: bool = False) -> Problem:
    """Any other construct is refused or, with `only_automata`, counted in `left_out`."""
    root = parse_xml(text, file)
    if root.tag != "instance" or root.attributes.get("format") != "XCSP3":
        raise root.error('is not the root of an XCSP3 file, <instance format="XCSP3">')
    resolve_aliases(root)
    reader = _Reader()
    reader.instance(root)
    if reader.left_out and not only_automata:
        names = ", ".join(f"{name} ({count})" for name, count in reader.left_out.items())
        raise ArgumentError(
            f"{reader.first_left_out}: only <regular> and <mdd> are supported, not {names}. "
            "Pass only_automata=True to leave the rest out"
        )
    return Problem(file, reader.variables.domains, reader.rules, dict(reader.left_out))


class _Reader:
    def __init__(self) -> None:
        self.variables = Variables()
        self.rules: list[Rule] = []
        self.constraints: dict[tuple[str, ...], Constraint] = {}
        self.left_out: Counter[str] = Counter()
        self.first_left_out = ""

    def leave_out(self, element: Element, name: str, count: int = 1) -> None:
        self.first_left_out = self.first_left_out or element.where
        self.left_out[name] += count

    def instance(self, root: Element) -> None:
        kinds: dict[str, str] = {}
        for element in root.child("variables").children:
            borrowed = kinds.get(element.attributes.get("as", ""), "integer")
            kind = element.attributes.get("type", borrowed)
            if self.variables.borrows_several(element):
                kind = "several domains for one"
            kinds[element.attributes.get("id", "?")] = kind
            if element.tag not in ("var", "array"):
                self.leave_out(element, element.tag)
            elif kind != "integer":
                self.leave_out(element, f"{kind} {element.tag}")
            else:
                self.variables.declare(element)
        for section in root.children:
            if section.tag == "constraints":
                self.block(section)
            elif section.tag != "variables":
                self.leave_out(section, section.tag)

    def block(self, block: Element) -> None:
        for element in block.children:
            if element.tag == "block" and not _qualified(element):
                self.block(element)
            elif element.tag == "group" and not _qualified(element):
                if not element.children or any(c.tag != "args" for c in element.children[1:]):
                    raise element.error("must hold one constraint, then only <args>")
                self.constraint(element.children[0], element.children[1:], element)
            else:
                self.constraint(element, None, element)

    def constraint(self, element: Element, copies: list[Element] | None, owner: Element) -> None:
        qualified = _qualified(element)
        if element.tag not in _PARTS or qualified:
            name = element.tag + (f" with {qualified}" if element.tag in _WRAPPED else "")
            self.leave_out(element, name, 1 if copies is None else len(copies))
            return
        template, name = element.child("list"), owner.attributes.get("id")
        content = (element.tag, *(element.child(tag).text for tag in _PARTS[element.tag][1:]))
        if content not in self.constraints:
            self.constraints[content] = read_automaton(element)
        constraint = self.constraints[content]
        for number, arguments in enumerate([None] if copies is None else copies):
            variables = tuple(self.scope(template, arguments))
            domains = tuple(self.variables.domains[variable] for variable in variables)
            copy = f"{name}[{number}]" if name and arguments else name
            self.rules.append(Rule(constraint, variables, domains, copy))

    def scope(self, template: Element, arguments: Element | None) -> list[str]:
        expand = self.variables.expand
        words = arguments.text.split() if arguments else []
        given = [name for word in words for name in expand(word, arguments or template)]
        items = template.text.split()
        numbered = {item: int(item[1:]) for item in items if re.fullmatch("%[0-9]{1,9}", item)}
        needed = max(numbered.values(), default=-1) + 1
        if len(given) < needed or (len(given) > needed and "%..." not in items):
            raise (arguments or template).error(
                f"has {len(given)} arguments for {needed} parameters"
            )
        scope = []
        for item in items:
            if item in numbered or (item == "%..." and arguments):
                taken = [given[numbered[item]]] if item in numbered else given[needed:]
                self.variables.spend(len(taken), template)
                scope += taken
            else:
                scope += expand(item, template)
        return scope


def _qualified(element: Element) -> str:
    """What changes the meaning of a known element, such as reifiedBy; "" if nothing does."""
    found = [name for name in element.attributes if name not in _REMARKS]
    if element.tag in _PARTS:
        found += [child.tag for child in element.children if child.tag not in _PARTS[element.tag]]
    return found[0] if found else ""
