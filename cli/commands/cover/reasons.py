"""Why a ward has no roster, in the sheet's own names."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

from ....base.errors import LimitError
from ....covering import cover
from ....modeling.solver.solution import TimeLimitError
from ....runtime.core.domain import Domain
from ...data.rows import Row
from .ward import Ward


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
    """Where a plan breaks the hard demand, if it breaks it as seldom as it can."""
    yield "no roster meets this demand. To get the nearest, give --under and --over a price"
    tables = ward.tables()
    hard = {side: tables[side] == math.inf for side in ("under", "over")}
    with suppress(TimeLimitError):
        plan = cover(
            ward.problem()["calls"], tables["wanted"], **hard, time_limit=seconds, seed=seed
        )
        for need in ward.needs if plan else ():
            filled = plan.counts[need.position][need.values.min]
            if (
                filled < need.least
                and need.under == math.inf
                or filled > need.most
                and need.over == math.inf
            ):
                yield f"  {ward.title(need)} has {filled} of {need.amount}"
