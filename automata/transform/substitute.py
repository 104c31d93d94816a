"""Putting expressions in the place of names, in an expression or a whole automaton."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from itertools import count

from .. import expressions as e
from ..automaton import Automaton, Scan, Update

# A string stands for an argument of kind `op`, and is the operator itself.
Bindings = Mapping[str, e.Expression | str]


def fresh(wanted: str, taken: Container[str]) -> str:
    """`wanted`, with a number after it if it is taken."""
    if wanted not in taken:
        return wanted
    return next(name for k in count(2) if (name := f"{wanted}_{k}") not in taken)


def all_of(conditions: Iterable[e.Expression | None]) -> e.Expression | None:
    """Their conjunction, where None is true. Like any of them, it is false where undefined."""
    operands: list[e.Expression] = []
    for condition in conditions:
        if isinstance(condition, e.Logic) and condition.op == "and":
            operands += condition.operands
        elif condition is not None:
            operands.append(condition)
    operands = list(dict.fromkeys(operands))
    return e.Logic("and", tuple(operands)) if len(operands) > 1 else next(iter(operands), None)


def names_in(automaton: Automaton) -> set[str]:
    """The names that a new argument or counter must keep clear of."""
    names = {item.name for item in (*automaton.arguments, *automaton.counters)}
    for argument in automaton.arguments:
        names.update(argument.enum.members if argument.enum else ())
    for scan in automaton.scans:
        names.update(scan.names, scan.position)
    return names


def substitute(expression: e.Expression, bindings: Bindings) -> e.Expression:
    """All names are replaced at once. A loop's name changes where it would capture another."""

    def inside(child: e.Expression) -> e.Expression:
        return substitute(child, bindings)

    match expression:
        case e.Name(name):
            value = bindings.get(name, expression)
            assert not isinstance(value, str)
            return value
        case e.Relate(argument, left, right) if argument in bindings:
            relation = bindings[argument]
            if isinstance(relation, str):
                return e.Compare((relation,), (inside(left), inside(right)))
            assert isinstance(relation, e.Name)
            return e.Relate(relation.name, inside(left), inside(right))
        case e.Each(element, name, collection, condition):
            outer = (e.free_names(element) | e.free_names(condition)) - {name}
            values = [bindings.get(other, e.Name(other)) for other in outer]
            seen = {
                n for value in values if not isinstance(value, str) for n in e.free_names(value)
            }
            own = fresh(name, seen)
            inner = {**bindings, name: e.Name(own)}
            return e.Each(
                substitute(element, inner), own, inside(collection), _optional(condition, inner)
            )
    return e.map_children(expression, inside)


def _optional(expression: e.Expression | None, bindings: Bindings) -> e.Expression | None:
    return None if expression is None else substitute(expression, bindings)


def _declared(name: str, bindings: Bindings) -> str:
    value = bindings.get(name)
    return value.name if isinstance(value, e.Name) else name


def substitute_in_scan(scan: Scan, bindings: Bindings) -> Scan:
    """A scanned name, position or counter that is bound to a Name is declared by that name."""

    def update(old: Update) -> Update:
        value, index = substitute(old.value, bindings), _optional(old.index, bindings)
        return replace(old, counter=_declared(old.counter, bindings), value=value, index=index)

    return replace(
        scan,
        readings=tuple(
            replace(
                reading,
                names=tuple(_declared(name, bindings) for name in reading.names),
                of=substitute(reading.of, bindings),
                width=substitute(reading.width, bindings),
                step=substitute(reading.step, bindings),
            )
            for reading in scan.readings
        ),
        letters=tuple(
            replace(letter, condition=_optional(letter.condition, bindings))
            for letter in scan.letters
        ),
        transitions=tuple(
            replace(t, guard=_optional(t.guard, bindings), updates=tuple(map(update, t.updates)))
            if t.guard or t.updates
            else t
            for t in scan.transitions
        ),
        position=tuple(_declared(name, bindings) for name in scan.position),
    )


def substitute_in_automaton(automaton: Automaton, bindings: Bindings) -> Automaton:
    """The list of arguments, and the arguments that `return` lines name, are left as they are."""
    return replace(
        automaton,
        scans=tuple(substitute_in_scan(scan, bindings) for scan in automaton.scans),
        accepts=tuple(
            replace(line, condition=_optional(line.condition, bindings))
            for line in automaton.accepts
        ),
        counters=tuple(
            replace(c, name=_declared(c.name, bindings), first=substitute(c.first, bindings))
            for c in automaton.counters
        ),
        returns=tuple(
            replace(line, value=substitute(line.value, bindings)) for line in automaton.returns
        ),
        requires=tuple(substitute(condition, bindings) for condition in automaton.requires),
        parameters={
            state: tuple(_declared(name, bindings) for name in names)
            for state, names in automaton.parameters.items()
        },
    )
