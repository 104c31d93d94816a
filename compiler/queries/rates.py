"""A price on each unit of a variable. One that is no sum gets a cost for each of its values."""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from math import gcd, inf

import numpy as np

from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...runtime.core.domain import EMPTY, EVERYTHING, Domain, union
from ..costs.cells import EXACT_FLOATS, WIDE, Block, Costs, Rate, Rates, as_integers
from .priceable import Priceable


def settled(priceable: Priceable, costs: Costs, rates: Rates, only_cheapest: bool) -> Costs:
    """The costs with the rates: as they are for the summed variables, and in rows for the rest."""
    if not rates:
        return costs
    reaches = priceable.meters.reaches() if priceable.meters else {}
    kept = tuple(rate for rate in rates if rate.variable in reaches)
    listed = [rate for rate in rates if rate.price and rate not in kept]
    blocks = []
    for rate in listed:
        if only_cheapest:
            values = _values_for_cheapest(priceable, rate, Domain(list(costs.row(rate.variable))))
        else:
            values = values_to_price(priceable, rate)
        blocks.append(Block((rate.variable,), values))
    matrices = [matrix for _, matrix in costs.matrices()]
    matrices += [np.zeros((1, len(block.values)), costs.cells.dtype) for block in blocks]
    whole = costs.whole and all(type(rate.price) is int for rate in rates)
    repeats = any(rate.variable in costs.rows for rate in listed)
    table = (Costs.added if repeats else Costs.of)((*costs.layout, *blocks), matrices, whole)

    sizes = [abs(rate.price) * reaches[rate.variable] for rate in kept]
    sizes += [abs(r.price) * max(map(abs, table.rows[r.variable][0]), default=0) for r in listed]
    sizes += [len(m) * np.abs(m).max(where=m < inf, initial=0) for m in matrices]
    is_huge = whole and sum(sizes) > EXACT_FLOATS
    cells = as_integers(table.cells) if is_huge else table.cells.astype(np.float64)
    for rate in listed:
        values, start = table.rows[rate.variable]
        cells[start : start + len(values)] += np.array(values, cells.dtype) * rate.price
    return replace(table, cells=cells, rates=kept, closed=tuple(one.variable for one in listed))


def values_to_price(priceable: Priceable, rate: Rate) -> tuple[int, ...]:
    """All the values that the variable may take, and perhaps more."""
    if priceable.meters and rate.variable in priceable.meters.variables:
        least, most, unit = priceable.meters.extent(rate.variable)
        _check_count((most - least) // (unit or 1), rate)
        domain = priceable.domains[rate.variable]
        return tuple(value for value in range(least, most + 1, unit or 1) if value in domain)
    return _listed(priceable, rate, priceable.possible[rate.variable])


def extent(priceable: Priceable, rate: Rate) -> tuple[int, int, int]:
    """Bounds on the variable in any solution that may be the cheapest, and a divisor of it."""
    if priceable.meters and rate.variable in priceable.meters.variables:
        return priceable.meters.extent(rate.variable)
    values = _values_for_cheapest(priceable, rate, EMPTY) if rate.price else ()
    return min(values, default=0), max(values, default=0), gcd(*values)


def _values_for_cheapest(priceable: Priceable, rate: Rate, columns: Domain) -> tuple[int, ...]:
    """Of many values that the graph treats alike, a cheapest solution has the cheapest, or one of
    the `columns`, which have further costs."""
    if priceable.too_large:
        return values_to_price(priceable, rate)
    legend = priceable.outline.legend
    classes = legend.classes()[legend.variables.index(rate.variable)]
    values = union(classes)
    if values.size > WIDE:
        rests = [rest for one in classes if (rest := one - columns)]
        ends = [rest.min if rate.price > 0 else rest.max for rest in rests]
        values = Domain(ends) | (values & columns)
    return _listed(priceable, rate, values)


def _listed(priceable: Priceable, rate: Rate, values: Domain) -> tuple[int, ...]:
    if values and (values.min == EVERYTHING.low or values.max == EVERYTHING.high):
        raise copy(priceable.too_large) or ArgumentError(
            f"costs: {rate.name} has a price on each unit, and stays unbounded. Give it a domain"
        )
    _check_count(values.size, rate)
    return tuple(values)


def _check_count(values: int, rate: Rate) -> None:
    if values > limit("values") // 10:
        raise exceeded("values", f"a cost for each value of {rate.name}, counted ten times,")
