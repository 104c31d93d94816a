"""The values that a propagation kept and removed, as strips and as a table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...render.result_table import result_table
from ...render.value_map import Strip
from ...runtime.core.domain import EMPTY, Domain
from ..scope import Scope
from .captions import verdict


def result_html(
    scope: Scope, named: Mapping[str, Any], stands: bool, exact: bool, method: str
) -> str:
    """A table of what was removed, and of what was kept, which is `named`."""
    kept = [EMPTY] * len(scope.sources)
    for name, position, variable in scope.occurrences():
        kept[variable] = named[name] if position is None else named[name][position]
    return result_table(strips_of(scope, kept, None, {}), verdict(stands, exact, method))


def strips_of(
    scope: Scope,
    kept: Sequence[Domain] | None,
    positions: range | None,
    marks: Mapping[int, Domain],
) -> list[Strip]:
    given, strips = scope.domains(), []
    for name, where in scope.names.items():
        if isinstance(where, int):
            shown, variables = None, [where]
        else:
            part = slice(None) if positions is None else slice(positions.start, positions.stop)
            shown, variables = range(len(where))[part], where[part]
        after = [EMPTY if kept is None else kept[variable] for variable in variables]
        before = [given[variable] for variable in variables]
        pairs = zip(shown or [0], variables, strict=False) if marks else ()
        marked = {position: marks[variable] for position, variable in pairs if variable in marks}
        strips.append(Strip(name, scope.enums.get(name), shown, before, after, marked))
    return strips
