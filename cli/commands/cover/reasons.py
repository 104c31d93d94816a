"""Why a ward has no roster, in the sheet's own names."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from ....base.errors import LimitError
from ....base.wording import plural
from ....covering import explain_cover
from ....modeling.solver.solution import TimeLimitError
from ....runtime.core.domain import Domain
from ...data.rows import Row
from .ward import Ward

_MOST_LISTED = 12


def why_row_fails(ward: Ward, number: int) -> Iterator[str]:
    """Costs of inf count as cells that cannot have those values."""
    row, costs = ward.rows[number], ward.bill.of(number).get(ward.name)
    yield f"no roster, as {row.title} has no solution under the rules, whatever the demand"
    if isinstance(costs, list) and all(isinstance(cell, dict) for cell in costs):
        barred = [Domain([v for v, cost in cell.items() if cost == math.inf]) for cell in costs]
        cells = [cell - out for cell, out in zip(row.arguments[ward.name], barred, strict=True)]
        if empty := [ward.axes.days.name(k) for k, cell in enumerate(cells) if not cell]:
            yield f"  on {empty[0]}, a hard wish or a cost of inf forbids all that the cell allows"
            return
        row = ward.with_cells(row, cells)
    yield from (f"  {line}" for line in _explained(row))


def _explained(row: Row) -> list[str]:
    try:
        return row.with_headings(row.call.explain().text).splitlines()
    except LimitError:
        return [f"`treille explain` with --row {row.line} and a higher --limit says more"]


def why_demands_fail(ward: Ward, seconds: float, seed: int) -> Iterator[str]:
    pairs = ward.demands()
    try:
        conflict = explain_cover(
            demands=[demand for demand, _ in pairs], time_limit=seconds, seed=seed, **ward.problem()
        )
    except TimeLimitError:
        conflict = None
    if conflict is None:
        yield "no roster meets the hard demands. A longer --time-limit finds those at fault"
        return
    several = len(conflict.indices) > 1
    yield f"no roster, as {'these demands cannot all' if several else 'this demand cannot'} be met:"
    for index, able in zip(conflict.indices, conflict.able, strict=True):
        demand, need = pairs[index]
        line = (
            f"  {ward.title(need)} needs {need.amount} ({need.source.grid.place(need.source.row)})"
        )
        if demand.under == math.inf and len(able) <= demand.wanted + 2:
            line += f", and only {_people(ward, able)} can" if able else ", and nobody can"
        yield line
    if conflict.rows:
        yield f"under the rules and the fixed cells of {_people(ward, conflict.rows)}"
    elif several:
        able = sorted({number for rows in conflict.able for number in rows})
        yield f"by the {plural(len(able), 'row')} that can count: {_people(ward, able)}"
    yield "To get the nearest roster, give these demands a price, as with --under 100 --over 100"


def _people(ward: Ward, numbers: Sequence[int]) -> str:
    if len(numbers) == len(ward.rows) > _MOST_LISTED:
        return f"all {len(numbers)} people"
    *names, last = [ward.rows[number].label for number in numbers] or ["nobody"]
    if names[_MOST_LISTED:]:
        names, last = names[:_MOST_LISTED], plural(len(numbers) - _MOST_LISTED, "other")
    return f"{', '.join(names)} and {last}" if names else last
