"""The parameters of one attempt: what annotations, `values=` and the uses so far say together."""

from __future__ import annotations

import enum
from collections.abc import Sequence
from typing import Any

from ...base.errors import ArgumentError
from ...base.wording import did_you_mean
from . import reading
from .parameters import ASCII, Parameter, annotated, check_kind
from .values import Doubts, Function, Items, KnownDict, Refusal, UsedAs, is_infinite

_KINDS = [None, "set", "int[]", "int[][]"]
_NAME_THEM = (
    'List them, as in derive(check, values=["off", "night"]) or --alphabet on the command line, or '
    "annotate them with an Enum or a Literal."
)


def _is_fixed(default: Any) -> bool:
    """Whether a default is of a type that no call could give."""
    is_float = isinstance(default, float) and not is_infinite(default)
    return is_float or callable(default) or isinstance(default, dict | KnownDict | Function)


class Signature:
    """`container` is the type that this attempt takes a sequence without an annotation for."""

    def __init__(
        self,
        function: Function,
        variables: Sequence[str] | None,
        values: tuple[Any, ...] | None,
        container: str | None,
    ) -> None:
        declared = function.node.args
        if declared.vararg or declared.kwarg:
            raise Refusal(
                "a constraint has no * or ** parameters",
                "Name each parameter. If a decorator put these here, derive the function itself.",
            )
        self.chosen, self.container = variables, container
        names = [one.arg for one in reading.parameters_of(function.node)]
        self.fixed = {
            k: one for k, one in function.defaults.items() if self._keeps(k, one, function)
        }
        self.fixed |= function.fixed
        if names[:1] in (["self"], ["cls"]) and names[0] not in self.fixed:
            raise Refusal(
                "this method is not bound", "Take it from an object: derive(Ward().check)."
            )
        self.declared = {
            name: annotated(name, function) for name in names if name not in self.fixed
        }
        for name in variables or ():
            if name not in self.declared:
                hint = did_you_mean(name, self.declared) or f"It has {', '.join(self.declared)}."
                raise ArgumentError(f"the function has no parameter {name!r}. {hint}")
        for name, parameter in self.declared.items():
            check_kind(name, parameter)
        self.given = Parameter("int", str, values) if values else None
        self.learnt = {name: self._first_guess(one) for name, one in self.declared.items()}

    def _keeps(self, name: str, default: Any, function: Function) -> bool:
        if name in (self.chosen or ()) or name in function.fixed:
            return False
        is_words = isinstance(default, Items) and default.type == "set" and default.is_unordered
        is_text = isinstance(default, str | enum.Enum) and not isinstance(default, int)
        is_words |= isinstance(default, list | tuple | set | frozenset) and any(
            isinstance(one, str) for one in default
        )
        is_words |= isinstance(default, Items) and any(
            isinstance(one, str) for one in default.items
        )
        return _is_fixed(default) or is_text or is_words

    def _first_guess(self, parameter: Parameter) -> Parameter:
        """`str` is a sequence of characters, unless the values are words."""
        if parameter != Parameter("int", str):
            return parameter
        lists = [one for one in self.declared.values() if one.kind == "int[]" and one.holds is str]
        if lists or (self.given and not are_characters(self.given.values)):
            return parameter
        return Parameter("int[]", str, (), "str")

    def learn(self, use: UsedAs) -> None:
        name, known = use.parameter, self.learnt.get(use.parameter)
        if known and use.kind == "names":
            members = tuple(type(use.example)) if isinstance(use.example, enum.Enum) else ()
            has_names = any(one.values for one in self.parameters().values())
            self.learnt[name] = known._replace(holds=str, values=() if has_names else members)
        elif (
            known
            and self.declared[name].kind not in ("int", "set")
            and _KINDS.index(use.kind) > _KINDS.index(known.kind)
        ):
            self.learnt[name] = known._replace(kind=use.kind)
        else:
            raise Refusal(
                f"`{name.partition('@')[0]}` is used as a sequence, but it is not one",
                "Annotate a sequence as list[int], and a table as list[list[int]].",
            )

    def kinds(self) -> dict[str, str]:
        kinds = {name: one.kind or "int" for name, one in self.learnt.items()}
        is_set = {name for name, one in self.declared.items() if one.kind == "set"}
        lists = [name for name, kind in kinds.items() if kind == "int[]"]
        lists += [name for name, kind in kinds.items() if kind == "set" and name not in is_set]
        for name in lists[:1] if self.chosen is None else self.chosen:
            if kinds[name] == "int[][]" or name in is_set:
                raise Refusal(
                    f"`{name}` is a table or a set, so it cannot hold the variables",
                    "Write the rule for one row, as a flat list, and call it for each row.",
                )
            kinds[name] = "var" if kinds[name] in ("int", "var") else "var[]"
        return kinds

    def parameters(self) -> dict[str, Parameter]:
        """Each with its values where they are names, and with its type where it is a sequence."""
        found, kinds = dict(self.learnt), self.kinds()
        sequences = [name for name, kind in kinds.items() if kind == "var[]"]
        for name in sequences or [name for name, kind in kinds.items() if kind == "var"]:
            one = found[name]
            is_first = name == (sequences or [name])[0]
            if self.given and (is_first or one.holds in (None, str)):
                found[name] = one._replace(holds=self.given.holds, values=self.given.values)
            elif self.container == "str" and one.holds is None and is_first:
                found[name] = one._replace(holds=str)
        named = (one.values for one in found.values() if one.holds is str and one.values)
        names = next(named, None)
        for name, one in found.items():
            if one.holds is str and not one.values:
                if not names and self.declared[name].holds is str and one.container != "str":
                    raise Refusal(f"nothing says which strings `{name}` may hold", _NAME_THEM)
                found[name] = one = one._replace(values=names or ASCII)
            if "[]" in kinds[name] and not one.container:
                found[name] = one._replace(container=self._tried(one))
            if found[name].container == "str" and not are_characters(found[name].values):
                raise Refusal(
                    f"`{name}` is a string, but the values are not characters", _AS_A_LIST
                )
        return found

    def _tried(self, parameter: Parameter) -> str:
        if self.container == "str":
            return "str" if parameter.holds is str else "list"
        return self.container or "list"

    def doubts(self, hints: set[str]) -> Doubts:
        parameters = self.parameters()
        is_open = any(
            "[]" in kind and not self.learnt[n].container for n, kind in self.kinds().items()
        )
        is_guessed = any(
            one.values is ASCII and self.declared[name].holds is None
            for name, one in parameters.items()
        )
        return Doubts(
            frozenset(name for name, one in parameters.items() if one.holds is None),
            frozenset(name for name, one in self.learnt.items() if one.kind is None),
            (self.container or "list") if is_open else None,
            is_guessed,
            hints,
            next((name for name, kind in self.kinds().items() if kind == "var[]"), None),
        )


_AS_A_LIST = "Annotate it as list[str]."


def are_characters(values: tuple[Any, ...]) -> bool:
    return all(isinstance(value, str) and len(value) == 1 for value in values)
