"""Why a ward has no roster, in the sheet's own names."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ....base.errors import LimitError
from ....covering import explain_cover
from ....modeling.solver.solution import TimeLimitError
from ....runtime.core.domain import Domain
from ...data.rows import Row
from ...data.tables.demands import Need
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
    # One row of a table stands for many days, and gets one line.
    by_source: dict[str, list[tuple[Need, Sequence[int]]]] = defaultdict(list)
    for index, able in zip(conflict.indices, conflict.able, strict=True):
        need = pairs[index][1]
        by_source[f"{need.source.place} {need.who.label}"].append((need, able))
    yield from (f"  {_demand_line(ward, found)}" for found in by_source.values())
    if conflict.rows:
        yield f"under the rules and the fixed cells of {_people(ward, conflict.rows)}"
    if not conflict.minimal:
        yield "Some of these may play no part. A longer --time-limit narrows them down"
    yield "To get the nearest roster, give one of them a price, under Under or Over or with --under"


def _demand_line(ward: Ward, found: Sequence[tuple[Need, Sequence[int]]]) -> str:
    need, able = found[0]
    positions = sorted({one.position for one, _ in found})
    days = _listed([ward.axes.days.name(position) for position in positions], 4)
    place = need.source.grid.place(need.source.row)
    line = f"{days}: {ward.what(need)} needs {need.amount} ({place})"
    if len(positions) > 1 or not need.least or len(able) > need.least + 2:
        return line
    return f"{line}, and {f'only {_people(ward, able)}' if able else 'nobody'} can"


def _people(ward: Ward, numbers: Sequence[int]) -> str:
    if len(numbers) == len(ward.rows) > 3:
        return f"all {len(numbers)} people"
    return _listed([ward.rows[number].label for number in numbers], 12)


def _listed(names: Sequence[str], most: int) -> str:
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]
