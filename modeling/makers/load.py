"""Constraints from a spec file, or from its text."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Mapping

from ...base.errors import ArgumentError, SpecError
from ...base.files import read_text
from ...base.wording import choices, quoted
from ...grammar.parser import parse_specs
from ..constraint import Constraint
from .catalog import catalog
from .specs import Specs


def load(path: str | os.PathLike[str], name: str | None = None) -> Constraint:
    """The constraint in a spec file; `name` picks one where the file holds several."""
    return _one(load_all(path), name, os.fsdecode(path))


def parse(text: str, name: str | None = None) -> Constraint:
    """The constraint in the text of a spec; `name` picks one where the text holds several."""
    if isinstance(text, str) and text.endswith(".aut") and "constraint " not in text:
        raise ArgumentError("parse takes the text of a spec. For the path of a file, use load")
    return _one(parse_all(text), name, "the text")


def load_all(path: str | os.PathLike[str]) -> Mapping[str, Constraint]:
    """Every constraint in a spec file, by name and in order."""
    if isinstance(path, str) and "\n" in path:
        raise ArgumentError("load takes the path of a file. For the text of a spec, use parse")
    return parse_all(read_text(path), os.fsdecode(path))


def parse_all(text: str, file: str = "<text>") -> Mapping[str, Constraint]:
    """Every constraint in the text of a spec, by name and in order. Messages call it `file`."""
    if not isinstance(text, str):
        raise ArgumentError(f"parse takes the text of a spec, not {reprlib.repr(text)}")
    return Specs(parse_specs(text, file), catalog)


def _one(specs: Mapping[str, Constraint], name: str | None, where: str) -> Constraint:
    if not specs:
        hint = "A spec starts like this: constraint name(x: var[]) {"
        raise SpecError(f"{where} holds no constraint", suggestion=hint)
    if name is None and len(specs) > 1:
        raise ArgumentError(f"{where} holds several constraints, so name one: {', '.join(specs)}")
    if name is not None and (not isinstance(name, str) or name not in specs):
        hint = choices(str(name), specs, "constraints")
        raise ArgumentError(f"{where} has no constraint {quoted(str(name))}. {hint}")
    return specs[next(iter(specs)) if name is None else name]
