"""The parts of a conjunction in the language, each as an automaton that can be called alone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ... import expressions as e
from ...automaton import ONLY_STATE, Acceptance, Automaton, Conjunction, Part
from .conjoin import conjoin


class Factors(NamedTuple):
    """A conjunction, without its product.

    `declaration` has its arguments, and all that it and its parts require. It has no scan.

    Each of `parts` takes those arguments of the conjunction that it uses, under the conjunction's
    names, and has any other value written in. Between them they take every variable. A part that
    is itself a conjunction is replaced by its own parts, which are named "outer.inner".
    """

    declaration: Automaton
    parts: tuple[Automaton, ...]


def factors(conjunction: Conjunction, callees: Sequence[Automaton | Factors]) -> Factors:
    """`callees` has what each of the conjunction's parts names."""
    given: list[tuple[Part, Automaton]] = []
    requires = list(conjunction.requires)
    for part, callee in zip(conjunction.parts, callees, strict=True):
        if isinstance(callee, Factors):
            given += [(_inner_part(part, callee, inner), inner) for inner in callee.parts]
            requires += _bound(conjunction, part, callee.declaration, _uses(part)).requires
        else:
            given.append((part, callee))
    used = [_uses(part) for part, _ in given]
    variables = {argument.name for argument in conjunction.arguments if argument.is_variable}
    used[0] |= variables.difference(*used)
    parts = tuple(
        _bound(conjunction, part, automaton, names)
        for (part, automaton), names in zip(given, used, strict=True)
    )
    requires += [condition for part in parts for condition in part.requires]
    # As in the product, a plain variable takes the enum of the first part that has one for it.
    with_enum = {a.name: a for part in reversed(parts) for a in part.arguments if a.enum}
    declaration = Automaton(
        conjunction.name,
        tuple(with_enum.get(argument.name, argument) for argument in conjunction.arguments),
        scans=(),
        states=(ONLY_STATE,),
        start=ONLY_STATE,
        accepts=(Acceptance((ONLY_STATE,)),),
        requires=tuple(dict.fromkeys(requires)),
        doc=conjunction.doc,
        examples=conjunction.examples,
        source=conjunction.source,
        place=conjunction.place,
    )
    return Factors(declaration, parts)


def _inner_part(outer: Part, callee: Factors, inner: Automaton) -> Part:
    values = outer.by_name(callee.declaration.arguments)
    own = tuple(values[argument.name] for argument in inner.arguments)
    return Part(f"{outer.name}.{inner.name}", own, place=outer.place)


def _uses(part: Part) -> set[str]:
    values = [*part.values, *(value for _, value in part.keywords)]
    return {name for value in values if not isinstance(value, str) for name in e.free_names(value)}


def _bound(conjunction: Conjunction, part: Part, callee: Automaton, names: set[str]) -> Automaton:
    """The conjunction of this one part, over the arguments with these names."""
    arguments = tuple(argument for argument in conjunction.arguments if argument.name in names)
    return conjoin(Conjunction(part.name, arguments, (part,)), [callee])
