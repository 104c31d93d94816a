"""Changing each expression of an automaton."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import Any

from ..automaton import Automaton, Reading
from ..expressions import Expression


def map_expressions(automaton: Automaton, change: Callable[[Expression], Expression]) -> Automaton:
    """The automaton with `change` applied to each of its `expressions()`."""

    def changed(part: Any) -> Any:
        if isinstance(part, Expression):
            return change(part)
        if isinstance(part, tuple):
            return tuple(map(changed, part))
        if not is_dataclass(part) or isinstance(part, type | Reading):
            return part
        names = [field.name for field in fields(part) if field.name != "place"]
        return replace(part, **{name: changed(getattr(part, name)) for name in names})

    parts = ("counters", "scans", "accepts", "returns")
    return replace(automaton, **{name: changed(getattr(automaton, name)) for name in parts})
