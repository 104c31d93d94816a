"""Constraints on one sequence `x`, from a table of transitions or a regular expression."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Mapping, Set
from dataclasses import replace
from itertools import islice
from typing import Any

from ..automata.automaton import Acceptance, Argument, Automaton, Reading, Scan, Transition
from ..automata.expressions import Name
from ..automata.regex import with_pattern
from ..grammar.decoding import normalised
from ..grammar.patterns import parse_pattern
from ..grammar.reporting import check_size, closest
from ..grammar.tokens import Source
from ..runtime.domain import Domain, as_integer
from ..runtime.errors import ArgumentError
from ..runtime.limits import exceeded, limit
from .constraint import Constraint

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
    transitions: Iterable[tuple[Hashable, int, Hashable]],
    start: Hashable,
    accept: Iterable[Hashable],
) -> Constraint:
    """The constraint that `x` leads from `start` to a state in `accept`.

    A transition is (from, value, to). States are any hashable values, and several transitions may
    leave a state on the same value.
    """
    numbers, arcs = _read_table(transitions)
    if not numbers:
        numbers[_hashable(start, "the start state")] = 0
    first = _number(start, numbers, "the start state")
    if isinstance(accept, str | bytes) or not isinstance(accept, Iterable):
        raise ArgumentError(f"accept is a collection of states: write [{reprlib.repr(accept)}]")
    final = {_number(state, numbers, "the accepting state") for state in _listed(accept, "accept")}
    names = _names(list(numbers))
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
            states=tuple(names),
            start=names[first],
            accepts=(Acceptance(tuple(names[state] for state in sorted(final))),),
            nondeterministic=len(choices) < sum(map(len, arcs.values())),
        )
    )


def _listed(items: Any, what: str) -> list[Any]:
    if hasattr(items, "tolist"):
        items = items.tolist()
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise ArgumentError(f"{what} must be a collection, not {reprlib.repr(items)}")
    listed = list(islice(items, limit("values") + 1))
    if len(listed) > limit("values"):
        raise exceeded("values", f"the length of {what}")
    return listed


def _read_table(transitions: Any) -> tuple[dict[Hashable, int], dict[tuple[int, int], set[int]]]:
    """The number of each state, and the values that lead from one to another."""
    if isinstance(transitions, Mapping):
        raise ArgumentError("transitions are (from, value, to) triples, not a mapping")
    numbers: dict[Hashable, int] = {}
    arcs: dict[tuple[int, int], set[int]] = {}
    for position, row in enumerate(_listed(transitions, "transitions")):
        try:
            if type(row) is not tuple and isinstance(row, str | bytes | Set | Mapping):
                raise ValueError
            source, value, target = row
        except (TypeError, ValueError):
            raise _bad_row(position, row, "it is not a (from, value, to) triple") from None
        try:
            if type(value) is not int or not -(2**63) <= value < 2**63:
                value = as_integer(value)
            ends = (
                numbers.setdefault(source, len(numbers)),
                numbers.setdefault(target, len(numbers)),
            )
        except ArgumentError as error:
            raise _bad_row(position, row, str(error)) from None
        except TypeError:
            raise _bad_row(position, row, "a state must be hashable, as a tuple is") from None
        arcs.setdefault(ends, set()).add(value)
    if len(numbers) > limit("states"):
        raise exceeded("states", "the number of states in this table")
    return numbers, arcs


def _bad_row(position: int, row: Any, fault: str) -> ArgumentError:
    try:
        shown = reprlib.repr(row)
    except ValueError:  # an integer with too many digits to print
        shown = "(...)"
    return ArgumentError(f"transitions[{position}] is {shown}, but {fault}")


def _hashable(state: Any, what: str) -> Hashable:
    try:
        hash(state)
    except TypeError:
        raise ArgumentError(
            f"{what} must be one hashable value, not {reprlib.repr(state)}"
        ) from None
    return state


def _number(state: Any, numbers: dict[Hashable, int], what: str) -> int:
    if _hashable(state, what) not in numbers:
        alike = [known for known in numbers if str(known) == str(state)]
        hint = f"Did you mean {alike[0]!r}?" if alike else ""
        hint = hint or closest(str(state), (name for name in numbers if isinstance(name, str)))
        raise ArgumentError(f"{what} {reprlib.repr(state)} is in no transition. {hint}".strip())
    return numbers[state]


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
