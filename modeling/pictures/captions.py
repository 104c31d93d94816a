"""The words that the pictures of a call share: titles, verdicts and advice."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...compiler.formulas.instance import Instance
from ...compiler.interfaces import Formula
from ...render import style
from ...render.style import Text
from ..scope import Scope

ADVICE_RANGE = "a range of positions with positions=range(0, 10) (--positions 0..9)"


def verdict(possible: bool, exact: bool, method: str) -> str:
    return f"{'no solution' if not possible else 'exact' if exact else 'not exact'}, by {method}"


def declared_call(formula: Formula) -> Instance | None:
    """What has the spec's name and arguments. A conjunction without a product keeps that apart."""
    return formula if isinstance(formula, Instance) else getattr(formula, "declared", None)


def called(scope: Scope) -> str:
    formula, words = declared_call(scope.formula), ", ".join(scope.names)
    if formula:
        arguments = [
            item.name if item.is_variable else f"{item.name}={_brief(formula.arguments[item.name])}"
            for item in formula.automaton.arguments
        ]
        words = f"{formula.automaton.name}({', '.join(arguments)})"
    return words


def title_of(
    scope: Scope, notes: Sequence[str], highlighted: Sequence[str] = (), title: str | None = None
) -> list[Text]:
    """Under a `title` of the user's, the call becomes the first note."""
    lines = [Text(note, style.MUTED) for note in ([called(scope), *notes] if title else notes)]
    lines += [Text(note, style.ORANGE) for note in highlighted]
    return style.heading(title or called(scope), lines)


def _brief(constant: Any) -> str:
    if isinstance(constant, tuple):
        return f"[{', '.join([*map(_brief, constant[:6]), *['…'][: len(constant) > 6]])}]"
    return f'"{constant}"' if isinstance(constant, str) else str(constant)
