"""Constraints on one sequence `x`, from a table of transitions or a regular expression."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

from ...automata.automaton import Acceptance, Argument, Automaton, Enum, Reading, Scan, Transition
from ...automata.expressions import Name
from ...automata.printing import show_enum
from ...automata.transform.regex import with_pattern
from ...base.errors import ArgumentError
from ...base.files import normalised
from ...grammar.patterns import parse_pattern
from ...grammar.syntax.reporting import check_size
from ...grammar.syntax.tokens import Source
from ...runtime.core.domain import Domain
from ..constraint import Constraint
from ..names import ValueName, enum_from
from .transition_table import read_table

_SCAN = Scan((Reading(("a",), Name("x")),), (), ())
_SPEC = "constraint regex(x: {}[]) {{\n  scan a in x\n  match {}\n}}\n"


def regex(text: str, *, values: Iterable[ValueName] | None = None) -> Constraint:
    """The constraint that all of `x` matches a pattern such as "0* 1{3} [^1 4-6]?".

    With `values`, the pattern may use those names: "(off | night{2,3} off)*", or "AC*[GT]".
    """
    if not isinstance(text, str):
        raise ArgumentError(f"regex takes a string, not {reprlib.repr(text)}")
    check_size(text, "the pattern")
    text = normalised(text)
    enum = None if values is None else enum_from(values)
    pattern = parse_pattern(Source(text, "<regex>"), 0, len(text), enum.numbers if enum else {})
    line = " ".join(text.split())
    source = _spec(text, enum) if enum else _SPEC.format("var", f'"{line}"')
    blank = replace(_blank(enum), name="regex", doc=f"x matches {line}", source=source)
    return Constraint(with_pattern(blank, pattern))


def _spec(pattern: str, enum: Enum) -> str:
    """The spec that says the same, unless no string of the language can hold the pattern."""
    if '"""' in pattern:
        return ""
    string = f'""" {pattern} """' if re.search(r'["\n]', pattern) else f'"{pattern}"'
    return f"{show_enum(enum)}\n\n{_SPEC.format(enum.name, string)}"


def _blank(enum: Enum | None) -> Automaton:
    return Automaton("regular", (Argument("x", "var[]", enum),), (_SCAN,), (), "", ())


def from_transitions(
    transitions: Any, start: Any, accept: Any, enum: Enum | None = None
) -> Constraint:
    """What `treille.regular` makes of a table."""
    states, arcs, first, final, enum = read_table(transitions, start, accept, enum)
    names = dict(zip(states, _names(list(states.values())), strict=True))
    labels: dict[frozenset[int], Domain] = {}
    built = []
    for (source, target), values in arcs.items():
        key = frozenset(values)
        if key not in labels:
            labels[key] = Domain(values)
        built.append(Transition(names[source], names[target], labels[key]))
    choices = {(source, value) for (source, _), values in arcs.items() for value in values}
    return Constraint(
        replace(
            _blank(enum),
            scans=(replace(_SCAN, transitions=tuple(built)),),
            states=tuple(names.values()),
            start=names[first],
            accepts=(Acceptance(tuple(names[state] for state in sorted(final))),),
            nondeterministic=len(choices) < sum(map(len, arcs.values())),
        )
    )


def _names(states: list[Hashable]) -> list[str]:
    """A distinct name for each state: its str() where that is free, with a number where not."""
    texts = [str(state) or '""' for state in states]
    taken, copies = set(texts), dict.fromkeys(texts, 0)
    names = []
    for text in texts:
        name = text
        copies[text] += 1
        while copies[text] > 1 and (name := f"{text} ({copies[text]})") in taken:
            copies[text] += 1
        taken.add(name)
        names.append(name)
    return names
