"""Constraints on one sequence `x`, from a table of transitions or a regular expression."""

from __future__ import annotations

import reprlib
from collections.abc import Collection, Hashable, Iterable
from dataclasses import replace

from ...automata.automaton import Acceptance, Argument, Automaton, Reading, Scan, Transition
from ...automata.expressions import Name
from ...automata.transform.regex import with_pattern
from ...base.errors import ArgumentError
from ...base.files import normalised
from ...grammar.patterns import parse_pattern
from ...grammar.syntax.reporting import check_size
from ...grammar.syntax.tokens import Source
from ...runtime.core.domain import Domain
from ..constraint import Constraint
from .transition_table import read_table

_SCAN = Scan((Reading(("a",), Name("x")),), (), ())
_BLANK = Automaton("regular", (Argument("x", "var[]"),), (_SCAN,), (), "", ())


def regex(text: str) -> Constraint:
    """The constraint that all of `x` matches a pattern such as "0* 1{3} [^1 4-6]?"."""
    if not isinstance(text, str):
        raise ArgumentError(f"regex takes a string, not {reprlib.repr(text)}")
    check_size(text, "the pattern")
    text = normalised(text)
    pattern = parse_pattern(Source(text, "<regex>"), 0, len(text), {})
    line = " ".join(text.split())
    source = f'constraint regex(x: var[]) {{\n  scan a in x\n  match "{line}"\n}}\n'
    blank = replace(_BLANK, name="regex", doc=f"x matches {line}", source=source)
    return Constraint(with_pattern(blank, pattern))


def regular(
    transitions: Iterable[tuple[Hashable, int | None, Hashable | Collection[Hashable]]],
    start: Hashable | Collection[Hashable],
    accept: Iterable[Hashable],
) -> Constraint:
    """The constraint that `x` leads from `start` to a state in `accept`.

    A transition is (from, value, to), and the value None makes it an empty move. States are any
    hashable values, and several transitions may leave a state on the same value. `to` and `start`
    may be sets or lists of states. A frozenset that a transition leaves, or that `accept` lists,
    is the name of one state.
    """
    states, arcs, first, final = read_table(transitions, start, accept)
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
            _BLANK,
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
