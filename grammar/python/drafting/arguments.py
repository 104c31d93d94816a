"""The function's arguments as values, and as the spec declares them."""

from __future__ import annotations

import ast
import enum
from collections.abc import Callable
from functools import partial
from typing import Any

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from .. import reading
from ..library.functions import Library
from ..parameters import Parameter
from ..values import Bag, Function, Value, Word
from .writing import Draft


class Arguments:
    def __init__(self, parameters: dict[str, Parameter], kinds: dict[str, str]) -> None:
        self.parameters, self.kinds = parameters, kinds
        self.sequences = [name for name, kind in kinds.items() if kind == "var[]"]
        self.variables = [name for name, kind in kinds.items() if kind.startswith("var")]
        self.named = {name: one.values for name, one in parameters.items() if one.holds is str}
        lists = dict.fromkeys(self.named.values())
        self._keys = {names: f"{_title(names)}@names {k}" for k, names in enumerate(lists)}
        own = {name: parameters[name].int_enum for name in self.variables}
        self.int_enums = {name: kind for name, kind in own.items() if kind}

    def sizes(self) -> dict[str, int]:
        """The number of values of each argument that counts from 0."""
        counted = {
            name: len(kind) for name, kind in self.int_enums.items() if reading.members(kind)
        }
        return {name: len(names) for name, names in self.named.items()} | counted

    def _limited(self) -> list[str]:
        """The variables that take a few integers, to which no enum of the spec limits them."""
        return [
            name
            for name in self.variables
            if self.parameters[name].values and name not in self.named
            if not (name in self.int_enums and reading.members(self.int_enums[name]))
        ]

    def introduce(self, library: Library, function: Function) -> None:
        library.enumerated, library.int_enums = bool(self.int_enums), dict(self.int_enums)
        library.enumerated |= any(isinstance(names[0], int) for names in self._keys)
        library.uses_numpy = any(one.container == "ndarray" for one in self.parameters.values())
        library.names = tuple(name for names in self._keys for name in names)
        texts = [part.value for part in ast.walk(function.node) if isinstance(part, ast.Constant)]
        library.literals = "".join(t for t in texts if isinstance(t, str) and len(t) <= 3)
        library.literals += "" if library.names else "0123456789"

    def values(self, library: Library) -> dict[str, Value]:
        found = {name: self._value(name, library) for name in self.kinds}
        for name in self._limited():
            allowed = library.lift([int(value) for value in self.parameters[name].values], name)

            def check(value: Expression, allowed: Value = allowed) -> None:
                library.path.ensure(library.compare("in", value, allowed), ValueError)

            if name in self.sequences:
                library.iterate(op.array_view(library.path, e.Name(name), "list", None), check)
            else:
                check(e.Name(name))
        return found

    def _value(self, name: str, library: Library) -> Value:
        parameter, kind, value = self.parameters[name], self.kinds[name], e.Name(name)
        meaning: Callable[[Expression], Value] | None = None
        if name in self.named:
            meaning = partial(_named, parameter.values, self._keys[parameter.values])
        elif parameter.holds is bool:
            meaning = a.truthy
        if "[]" in kind:
            view = op.rows_view if kind == "int[][]" else op.array_view
            return view(library.path, value, parameter.container or "list", meaning)
        if kind == "set":
            return Bag(value, meaning if name in self.named else None)
        return meaning(value) if meaning else value

    def declare(self, draft: Draft) -> None:
        draft.names |= {key: names for names, key in self._keys.items()}
        for name, kind in self.int_enums.items():
            if members := reading.members(kind):
                draft.enums[kind.__name__] = members
                draft.typed[name] = kind.__name__
        for name, names in self.named.items():
            if name in self.variables:
                draft.typed[name] = self._keys[names]
            else:
                draft.requires.append(_is_a_name(e.Name(name), self.kinds[name], len(names)))


def _named(names: tuple[Any, ...], key: str, index: Expression) -> Value:
    """The member of an IntEnum is its integer, as it is among the function's constants."""
    word = Word(index, names, key)
    return op.integer(word) if all(isinstance(name, int) for name in names) else word


def _title(names: tuple[Any, ...]) -> str:
    if isinstance(names[0], enum.Enum):
        return type(names[0]).__name__
    return "character" if all(len(name) == 1 for name in names) else "value"


def _is_a_name(value: Expression, kind: str, count: int) -> Expression:
    if kind == "int":
        return a.within(a.ZERO, value, e.Number(count))
    name = f"v@{kind}"
    inner = _is_a_name(e.Name(name), "int[]" if kind == "int[][]" else "int", count)
    return e.Apply("all", (e.Each(inner, name, value),))
