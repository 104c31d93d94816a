"""The value of an argument, from a literal on the command line or from a data file."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from ...automata.automaton import Argument, Enum, Kind
from ...base.errors import ArgumentError, SpecError
from ...base.files import read_text
from ...base.wording import did_you_mean
from ...grammar.literals import parse_literal
from ...grammar.parser import parse_enums
from ...modeling.constraint import Constraint
from ...runtime.core.domain import Domain, union
from ..specs import split
from .cells import read_cell


class Signature:
    """Reads values for one constraint's arguments. `spec` is how the user named it."""

    def __init__(self, constraint: Constraint, spec: str) -> None:
        self._path, self._source = split(spec)[0], constraint.declaration.source
        self.name = constraint.name
        self.arguments = {argument.name: argument for argument in constraint.declaration.arguments}

    @cached_property
    def enums(self) -> Sequence[Enum]:
        """Those of the spec's file. Their names serve for arguments of plain kinds too."""
        if not self._source:
            return list(dict.fromkeys(a.enum for a in self.arguments.values() if a.enum))
        path = self._path or ""
        is_spec_file = os.path.isfile(path) and not path.lower().endswith(".py")
        text = read_text(path) if is_spec_file else self._source
        return parse_enums(text) if "enum" in text else ()

    def argument(self, name: str) -> Argument:
        if name not in self.arguments:
            takes = ", ".join(self.arguments) or "no arguments"
            hint = did_you_mean(name, self.arguments)
            raise ArgumentError(
                f"{self.name} takes {takes}, but not {reprlib.repr(name)}. {hint}".strip(". ")
            )
        return self.arguments[name]

    def assignments(self, words: Iterable[str]) -> dict[str, Any]:
        """From `name=value` words."""
        values = {}
        for word in words:
            name, equals, text = (part.strip() for part in word.partition("="))
            if not equals and os.path.isfile(word):
                raise ArgumentError(f"{word} is a file. To read it, write --data {word}")
            if not equals or not name:
                raise ArgumentError(
                    f"expected name=value, not {reprlib.repr(word)}. Put quotes round an argument "
                    "that holds spaces or brackets: 'x=[1, 2, 3]'"
                )
            if name in values:
                hint = f"A shell splits {name}={{1,2}} in two unless it is in quotes"
                raise ArgumentError(f"{name} is given twice. {hint}")
            if not text:
                raise ArgumentError(f"{name}= has no value after it")
            if text == "=":
                raise ArgumentError(f"{name}== gives {name} the value =. For ==, write {name}===")
            values[name] = text
        return {name: self.value(name, text) for name, text in values.items()}

    def value(self, name: str, given: Any) -> Any:
        """As the Python API takes it. A string, at any depth, is a literal."""
        argument = self.argument(name)
        value = self._parsed(given, argument, name, depth=0)
        if argument.kind == "var[]" and isinstance(value, list):
            return [_domain(item, argument, f"{name}[{k}]") for k, item in enumerate(value)]
        if argument.kind == "var[]" and isinstance(value, Domain):
            raise ArgumentError(f"{name} is a sequence, so it needs a list, as in [{value}] * 5")
        return _domain(value, argument, name) if argument.kind in ("var", "set") else value

    def literal(self, text: str, where: str, enum: Enum | None = None, kind: Kind = "var") -> Any:
        enums = [enum] if enum else self.enums
        try:
            return parse_literal(text, enums, where, Argument(where, kind, enum))
        except SpecError:
            if enum and text.strip().casefold() in map(str.casefold, enum.members):
                return read_cell(text, enum)
            raise

    def values_option(self, text: str | None) -> Domain | None:
        """What `--values` says."""
        if text is None:
            return None
        return Domain(_domain(self.literal(text, "--values"), Argument("", "set"), "--values"))

    def _parsed(self, given: Any, argument: Argument, where: str, depth: int) -> Any:
        """From a .dzn file, a tuple is a set of names and `...` is an open cell."""
        if isinstance(given, str):
            kind = "var" if depth and argument.is_variable else argument.kind
            if argument.enum and kind == "var" and given in argument.enum.numbers:
                return argument.enum.numbers[given]
            return self.literal(given, where, argument.enum, kind)
        if isinstance(given, tuple):
            members = [self._parsed(member, argument, where, depth + 1) for member in given]
            return _domain(members, argument, where)
        if given is ... and argument.is_variable:
            return None
        if isinstance(given, list) and depth < 3:
            return [
                item
                if type(item) is int
                else self._parsed(item, argument, f"{where}[{k}]", depth + 1)
                for k, item in enumerate(given)
            ]
        if given is None or type(given) is int or isinstance(given, Domain):
            return given
        shown = str(given).lower() if isinstance(given, bool) else reprlib.repr(given)
        shown = "_" if given is ... else shown
        raise ArgumentError(f"{where}: {shown} is not an integer")


def _domain(value: Any, argument: Argument, where: str) -> Any:
    """JSON's null allows anything, and a list may hold spans."""
    if value is None and argument.is_variable:
        return read_cell("", argument.enum)
    if not isinstance(value, list):
        return value
    try:
        spans = [item for item in value if isinstance(item, Domain)]
        return union([*spans, Domain([item for item in value if not isinstance(item, Domain)])])
    except ArgumentError as error:
        raise ArgumentError(f"{where}: {error}") from None
