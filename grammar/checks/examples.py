"""Checking a `holds` or `fails` line."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...automata.automaton import Argument, Example
from ...base.errors import SpecError
from ...base.wording import choices, quoted
from ...runtime.core.domain import Domain
from ..literals import value_of
from .expressions import Context

_WANTED = {
    "var": "one integer",
    "int": "one integer",
    "var[]": "a list of integers, such as [1, 2]",
    "int[]": "a list of integers, such as [1, 2]",
    "int[][]": "a list of rows, such as [[1, 2], [3]]",
    "set": "a set, such as {1, 2} or 1..5",
    "op": 'an operator in quotes, such as "<="',
}


def read_example(
    parts: list[Any], arguments: Sequence[Argument], context: Context, members: Mapping[str, int]
) -> Example:
    word, *given = parts
    kinds = {argument.name: argument.kind for argument in arguments}
    by_name = {argument.name: argument for argument in arguments}
    values: dict[str, Any] = {}
    for name, node in given:
        if name.text not in kinds:
            hint = choices(name.text, kinds, "arguments")
            raise SpecError(f"there is no argument {quoted(name.text)}", name.place, hint)
        if name.text in values:
            raise SpecError(f"{quoted(name.text)} is given twice", name.place)
        kind = kinds[name.text]
        values[name.text] = value_of(node, members, by_name[name.text])
        if kind in _WANTED and not _fits(values[name.text], kind):
            context.mistakes.add(f"in an example, {name.text} takes {_WANTED[kind]}", node.place)
        elif kind == "set":
            values[name.text] = Domain(values[name.text])
    if missing := [name for name in kinds if name not in values]:
        message = f"this example has no value for {', '.join(missing)}"
        raise SpecError(message, word.place, "An example gives every argument, results included.")
    return Example(word.text == "holds", values, place=word.place)


def _fits(value: Any, kind: str) -> bool:
    if kind.endswith("[]"):
        return isinstance(value, list) and all(_fits(item, kind[:-2]) for item in value)
    if kind == "set":
        return isinstance(value, Domain) or _fits(value, "int[]")
    return isinstance(value, str if kind == "op" else int)
