"""Choosing the distance of a soft constraint, and saying why where it has no meaning."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ..automata.automaton import Enum
from ..automata.expressions import Name
from ..automata.scans import cursors
from ..base.errors import ArgumentError
from ..base.wording import meant_or_all
from ..compiler.formulas.conjunction import as_one_automaton
from ..compiler.formulas.instance import Instance
from ..compiler.formulas.soft.edit import EditDistance
from ..compiler.formulas.soft.formula import Distance, Hamming
from ..compiler.formulas.soft.letters import LetterDistance
from ..runtime.core.domain import EVERYTHING, Domain
from .arguments import read_constants
from .scope import Scope

DISTANCES = ("hamming", "letters", "edit")


def distance_of(scope: Scope, distance: str, values: Iterable[int] | None) -> Distance:
    if str(distance) not in DISTANCES:
        hint = meant_or_all(distance, DISTANCES, "There are")
        raise ArgumentError(f"there is no distance {distance!r}. {hint}")
    if distance != "hamming":
        scope = replace(scope, formula=as_one_automaton(scope.formula))
    if distance == "letters":
        if values is not None:
            raise ArgumentError('distance="letters" changes letters, so it takes no values=')
        return LetterDistance(_one_spec(scope, distance))
    if values is None and not reads_one_at_a_time(scope):
        raise ArgumentError(
            "a step of this call reads several variables, so what one may change to matters: give "
            'values=, the values to change to, or count wrong steps with distance="letters"'
        )
    allowed = new_values(scope, values)
    if distance == "hamming":
        return Hamming(scope.formula, changeable(scope), allowed)
    instance = _one_spec(scope, distance)
    return EditDistance(instance, _one_sequence(instance), allowed)


def changeable(scope: Scope) -> set[int]:
    """The positions of the sequences. Only in a call that has no sequence do others change."""
    sequences = [where for where in scope.names.values() if not isinstance(where, int)]
    return set().union(*sequences) if sequences else set(range(len(scope.sources)))


def _common_enum(scope: Scope) -> Enum | None:
    enums = scope.variable_enums()
    found = {enums[variable] for variable in changeable(scope)}
    return found.pop() if len(found) == 1 else None


def new_values(scope: Scope, values: Iterable[int] | None) -> Domain:
    """What a variable may change to: by default any integer, or any value of its enum."""
    enum = _common_enum(scope)
    if values is None:
        return Domain(range(len(enum.members))) if enum else EVERYTHING
    return read_constants(values, enum)


def reads_one_at_a_time(scope: Scope) -> bool:
    """False for a spec with a step that reads several variables, unless an enum bounds them.

    Other formulas have no steps to look at: if all the integers are too many for them, the graph
    meets its limit.
    """
    instance = scope.formula
    if not isinstance(instance, Instance) or _common_enum(scope):
        return True
    sequences = {Name(a.name) for a in instance.automaton.arguments if a.kind == "var[]"}
    return all(
        sum(c.width for c in cursors(scan, instance.arguments) if c.reading.of in sequences) <= 1
        for scan in instance.automaton.scans
    )


def _one_spec(scope: Scope, distance: str) -> Instance:
    if not isinstance(scope.formula, Instance):
        raise ArgumentError(
            f'distance="{distance}" has no meaning here: it follows the steps of one automaton, '
            'and this call is not one. Use distance="hamming"'
        )
    return scope.formula


def _one_sequence(instance: Instance) -> str:
    automaton = instance.automaton
    sequences = [a.name for a in automaton.arguments if a.kind == "var[]"]
    refusal = f'distance="edit" has no meaning for this call of {automaton.name}'
    if len(sequences) != 1:
        raise ArgumentError(
            f"{refusal}: it inserts into one sequence, and there are {len(sequences)}. "
            'Use distance="hamming"'
        )
    scalars = {instance.arguments[a.name] for a in automaton.arguments if a.kind == "var"}
    if len(instance.arguments[sequences[0]]) + len(scalars) > instance.size:
        raise ArgumentError(
            f"{refusal}: a variable of {sequences[0]} occurs twice, and an edit would have to "
            'insert or delete both at once. Use distance="hamming"'
        )
    return sequences[0]
