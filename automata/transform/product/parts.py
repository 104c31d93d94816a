"""The parts of a conjunction over its own arguments, with all their other names kept apart."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ....base.errors import SpecError
from ....runtime.core.domain import Domain
from ... import expressions as e
from ...automaton import (
    ONLY_STATE,
    Acceptance,
    Argument,
    Automaton,
    Conjunction,
    Part,
    Reading,
    Return,
    Scan,
    Transition,
)
from ..substitute import all_of, fresh, substitute_in_automaton, substitute_in_scan

Values = dict[str, e.Expression | str]


def bound_parts(conjunction: Conjunction, automata: Sequence[Automaton]) -> list[Automaton]:
    """Scanned names are marked "a#3" until `with_readable_names` sees which of them are left."""
    sets = {argument.name for argument in conjunction.arguments if argument.kind == "set"}
    given = [_values(part, a, sets) for part, a in zip(conjunction.parts, automata, strict=True)]
    arguments, limits = _with_enums(conjunction.arguments, automata, given)
    taken = {argument.name for argument in arguments}
    taken.update(name for a in arguments if a.enum for name in a.enum.members)
    counters = [counter.name for automaton in automata for counter in automaton.counters]
    bound = []
    for number, (automaton, values) in enumerate([*zip(automata, given, strict=True), *limits]):
        names = dict(values)
        for counter in automaton.counters:
            clashes = counter.name in taken or counters.count(counter.name) > 1
            name = fresh(f"{automaton.name}_{counter.name}" if clashes else counter.name, taken)
            taken.add(name)
            names[counter.name] = e.Name(name)
        scans = tuple(
            substitute_in_scan(
                scan, {name: e.Name(f"{name}#{number}") for name in (*scan.names, *scan.position)}
            )
            for scan in automaton.scans
        )
        part = substitute_in_automaton(replace(automaton, scans=scans), names)
        bound.append(_with_results(replace(part, arguments=arguments), values))
    return bound


def _values(part: Part, automaton: Automaton, sets: set[str]) -> Values:
    values = part.by_name(automaton.arguments)
    for name in (argument.name for argument in automaton.arguments if argument.kind == "set"):
        value = values[name]
        is_set = isinstance(value, e.Span | e.SetOf) or value in [*map(e.Name, sets)]
        if isinstance(value, e.ListOf):
            values[name] = e.SetOf(value.items)
        elif not is_set and not _only_asks_membership(automaton, name):
            raise SpecError(
                f"{part.name} counts or visits the values of {name}, so it needs a set there: "
                "an array may repeat them, or have them out of order",
                part.place,
                "Declare the argument as a set.",
            )
    return values


def _only_asks_membership(automaton: Automaton, name: str) -> bool:
    readings = [reading for scan in automaton.scans for reading in scan.readings]
    whole = [*automaton.expressions(), *automaton.requires]
    whole += [part for reading in readings for part in (reading.of, reading.width, reading.step)]
    nodes = [node for expression in whole for node in e.walk(expression)]
    asked = sum(isinstance(node, e.Member) and node.collection == e.Name(name) for node in nodes)
    return asked == nodes.count(e.Name(name))


def _with_results(part: Automaton, values: Values) -> Automaton:
    """A result that was given a constant becomes a condition of acceptance."""
    variables = {argument.name for argument in part.arguments if argument.kind == "var"}
    returns, conditions = [], []
    for line in part.returns:
        value = values[line.argument]
        assert not isinstance(value, str)
        if isinstance(value, e.Name) and value.name in variables:
            returns.append(replace(line, argument=value.name))
        else:
            conditions.append(e.Compare(("==",), (line.value, value)))
    return _also_if(replace(part, returns=tuple(returns)), conditions)


def _also_if(automaton: Automaton, conditions: Sequence[e.Expression]) -> Automaton:
    accepts = [replace(a, condition=all_of([a.condition, *conditions])) for a in automaton.accepts]
    return replace(automaton, accepts=tuple(accepts))


def _with_enums(
    arguments: Sequence[Argument], automata: Sequence[Automaton], given: Sequence[Values]
) -> tuple[tuple[Argument, ...], list[tuple[Automaton, Values]]]:
    """A plain variable takes the enum of the first part that has one for it. Where a part's enum
    is narrower still, or is given a constant, a further part keeps the values within it."""
    by_name = {argument.name: argument for argument in arguments}
    limits: list[tuple[Automaton, Values]] = []
    for automaton, values in zip(automata, given, strict=True):
        for argument in automaton.arguments:
            value = values[argument.name]
            if argument.enum is None:
                continue
            outer = by_name.get(value.name) if isinstance(value, e.Name) else None
            if outer and outer.is_variable and outer.enum is None:
                by_name[outer.name] = replace(outer, enum=argument.enum)
            elif not (
                outer and outer.enum and len(outer.enum.members) <= len(argument.enum.members)
            ):
                within = _within(argument, len(argument.enum.members))
                limits.append((within, {argument.name: value}))
    return tuple(by_name.values()), limits


def _within(argument: Argument, size: int) -> Automaton:
    value, scans = e.Name(argument.name), ()
    condition = e.Compare(("<=", "<"), (e.Number(0), value, e.Number(size)))
    if argument.kind == "var[]":
        stay = Transition(ONLY_STATE, ONLY_STATE, Domain(range(size)))
        reading = Reading((fresh("a", {argument.name}),), value)
        scans, condition = (Scan((reading,), (), (stay,)),), None
    accept = Acceptance((ONLY_STATE,), condition)
    return Automaton("within", (argument,), scans, (ONLY_STATE,), ONLY_STATE, (accept,))


def with_readable_names(product: Automaton) -> Automaton:
    """Scanned names lose their marks, and an argument that several parts return keeps one line."""
    outer = {item.name for item in (*product.arguments, *product.counters)}
    outer.update(name for a in product.arguments if a.enum for name in a.enum.members)
    scans = []
    for scan in product.scans:
        taken = outer | {letter.name for letter in scan.letters}
        names = {}
        for marked in (*scan.names, *scan.position):
            names[marked] = e.Name(fresh(marked.partition("#")[0], taken))
            taken.add(names[marked].name)
        scans.append(substitute_in_scan(scan, names))
    returns: dict[str, Return] = {}
    agreements = [
        e.Compare(("==",), (returns[line.argument].value, line.value))
        for line in product.returns
        if returns.setdefault(line.argument, line) is not line
    ]
    return _also_if(
        replace(product, scans=tuple(scans), returns=tuple(returns.values())), agreements
    )
