"""Checking a part of a conjunction against the arguments of the constraint that it names."""

from __future__ import annotations

from collections.abc import Sequence

from ...automata import expressions as e
from ...automata.automaton import Argument, Part
from ...automata.printing import show, show_argument
from ...base.errors import SpecError
from ...base.wording import closest, plural, quoted

# A fixed value can stand for a variable, and an array for a set.
_TAKES = {"var": ("var", "int"), "var[]": ("var[]", "int[]"), "set": ("set", "int[]")}


def check_part(part: Part, wanted: Sequence[Argument], own: Sequence[Argument]) -> None:
    """`wanted` are the arguments of the part's constraint, and `own` those of the conjunction."""
    usage = f"It is {part.name}({', '.join(map(show_argument, wanted))})."
    names = [argument.name for argument in wanted]
    if len(part.values) > len(wanted):
        message = f"{part.name} takes {plural(len(wanted), 'argument')}, not {len(part.values)}"
        raise SpecError(message, part.place, usage)
    given = dict(zip(names, part.values, strict=False))
    for name, value in part.keywords:
        if name not in names:
            hint = closest(name, names) or usage
            raise SpecError(f"{part.name} has no argument {quoted(name)}", part.place, hint)
        if name in given:
            raise SpecError(f"{part.name} is given {name} twice", part.place, usage)
        given[name] = value
    if missing := [name for name in names if name not in given]:
        raise SpecError(f"{part.name} also needs {', '.join(missing)}", part.place, usage)
    kinds = {argument.name: argument.kind for argument in own}
    for argument in wanted:
        value = given[argument.name]
        kind = "op" if isinstance(value, str) else _kind(value, kinds)
        empty_table = argument.kind == "int[][]" and value == e.ListOf(())
        if kind not in _TAKES.get(argument.kind, (argument.kind,)) and not empty_table:
            shown, place = (
                (f'"{value}"', None) if isinstance(value, str) else (show(value), value.place)
            )
            message = (
                f"{part.name} takes {show_argument(argument)}, but {shown[:60]} is of kind {kind}"
            )
            raise SpecError(message, place or part.place, usage)


def _kind(value: e.Expression, kinds: dict[str, str]) -> str:
    match value:
        case e.Name(name):
            return kinds[name]
        case e.Span() | e.SetOf():
            return "set"
        case e.ListOf(items):
            return _kind(items[0], kinds) + "[]" if items else "int[]"
        case e.Index(base):
            return _kind(base, kinds).removesuffix("[]")
    return "int"
