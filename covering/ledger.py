"""The demands in arrays, from a list of them or from a table that is short for one a cell."""

from __future__ import annotations

import math
import reprlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..base.errors import ArgumentError, Overflow
from ..base.limits import exceeded, limit
from ..base.wording import plural, quoted
from ..compiler.costs.cells import EXACT_FLOATS
from .axes import Axes, Weights, price, whole
from .demand import Demand
from .plan import Gap
from .problem.incidence import Incidence, Reals, Whole
from .problem.penalties import Penalties

_MOST_KINKS = 4  # of one total, since every total gets room for as many


@dataclass(frozen=True)
class Ledger:
    """Demand k is on the total `totals[k]`, and `incidences` has what each row adds to those.

    `given` are the user's own demands. A table has none, and they are made as they are needed.
    """

    axes: Axes
    totals: Whole
    wanted: Reals
    under: Reals
    over: Reals
    incidences: Sequence[Incidence]
    given: Sequence[Demand] = ()
    _described: dict[int, tuple[Demand, str]] = field(default_factory=dict, init=False)

    def penalties(self) -> Penalties:
        size = int(self.totals.max(initial=-1)) + 1
        return Penalties.gathered(self.totals, size, self.wanted, self.under, self.over)

    def described(self, index: int) -> tuple[Demand, str]:
        """A demand, and its name or else what it counts. Every plan on the way asks for these."""
        if index not in self._described:
            demand = self.given[index] if self.given else self._of_cell(index)
            name = (
                self.axes.words(*_weights(demand, self.axes))
                if demand.name is None
                else demand.name
            )
            self._described[index] = demand, str(name)
        return self._described[index]

    def _of_cell(self, index: int) -> Demand:
        position, value = divmod(index, self.axes.values.size)
        under, over = float(self.under[index]), float(self.over[index])
        return Demand(int(self.wanted[index]), [value], [position], None, under, over)

    def gaps(self, got: Reals, are_whole: bool) -> list[Gap]:
        """From what each demand got in a plan, which breaks no hard one."""
        excess = got - self.wanted
        costs = np.where(excess < 0, self.under, np.where(excess > 0, self.over, 0)) * abs(excess)
        number = round if are_whole else float
        gaps = []
        for k in np.flatnonzero(costs).tolist():
            demand, label = self.described(k)
            gaps.append(Gap(demand, int(got[k]), number(costs[k]), k, label))
        return gaps


def from_demands(demands: Sequence[Any], axes: Axes) -> Ledger:
    """Demands that count the same cells share a total."""
    numbers: dict[tuple[tuple[Weights, Weights, Weights], int], int] = {}
    seen: Counter[tuple[Weights, Weights, Weights]] = Counter()
    totals, prices = [], []
    for index, demand in enumerate(demands):
        place = f"wanted[{index}]"
        if not isinstance(demand, Demand):
            raise ArgumentError(f"{place}: expected a Demand, not {reprlib.repr(demand)}")
        try:
            weights = _weights(demand, axes)
            under, over = price(demand.under, "under"), price(demand.over, "over")
            prices.append((whole(demand.wanted, "wanted"), under, over))
            _check_size(prices[-1][0], weights)
        except (ArgumentError, Overflow) as error:
            name = "" if demand.name is None else f" ({quoted(str(demand.name))})"
            raise type(error)(f"{place}{name}: {error}") from None
        totals.append(numbers.setdefault((weights, seen[weights] // _MOST_KINKS), len(numbers)))
        seen[weights] += 1
    wanted, under, over = np.array(prices, np.float64).reshape(-1, 3).T
    incidences = _incidences([weights for weights, _ in numbers], axes)
    return Ledger(axes, np.array(totals, np.int64), wanted, under, over, incidences, demands)


def _weights(demand: Demand, axes: Axes) -> tuple[Weights, Weights, Weights]:
    values, at = axes.values.weights(demand.values), axes.positions.weights(demand.at)
    return values, at, axes.rows.weights(demand.rows)


def _check_size(wanted: int, weights: Sequence[Weights]) -> None:
    if wanted < 0 and all(weight > 0 for axis in weights for _, weight in axis):
        raise ArgumentError(
            f"wanted is {wanted}, but without a negative weight no total is below 0"
        )
    if math.prod(sum(abs(weight) for _, weight in axis) for axis in weights) > EXACT_FLOATS:
        raise Overflow("its weights are too large to add up exactly")


def _incidences(totals: Sequence[tuple[Weights, Weights, Weights]], axes: Axes) -> list[Incidence]:
    """One for each row. Rows that have equal weights in every total share theirs."""
    groups: dict[Weights, int] = {}
    group_of = np.array([groups.setdefault(rows, len(groups)) for _, _, rows in totals], np.int64)
    by_row = np.zeros((axes.rows.size, len(groups)))
    for group, rows in enumerate(groups):
        by_row[[row for row, _ in rows], group] = [weight for _, weight in rows]
    kinds = {weights.tobytes(): weights for weights in by_row}
    sizes = np.array([len(values) * len(at) for values, at, _ in totals])
    entries = sizes.sum() + sum(sizes @ (weights[group_of] != 0) for weights in kinds.values())
    if entries > 10 * limit("values"):
        raise exceeded("values", "a tenth of the cells that the demands count")
    width = axes.values.size
    cells = [i * width + v for values, at, _ in totals for i, _ in at for v, _ in values]
    amounts = [a * b for values, at, _ in totals for _, a in at for _, b in values]
    numbers = np.arange(len(totals)).repeat(sizes.astype(np.int64))
    plain_row = Incidence(
        numbers, np.array(cells, np.int64), np.array(amounts, np.float64), len(totals), axes.shape
    )
    shared = {key: plain_row.scaled(weights[group_of]) for key, weights in kinds.items()}
    return [shared[weights.tobytes()] for weights in by_row]


def from_table(wanted: Reals, under: Any, over: Any, axes: Axes) -> Ledger:
    under, over = _prices("under", under, wanted), _prices("over", over, wanted)
    each = np.arange(wanted.size)
    incidences = [Incidence(each, each, np.ones(wanted.size), wanted.size, axes.shape)]
    return Ledger(axes, each, wanted.ravel(), under, over, incidences * axes.rows.size)


def read_table(wanted: Any, length: int | None) -> Reals:
    table = _numbers("wanted", wanted)
    if table.ndim != 2 or not table.size or length not in (None, len(table)):
        positions = "positions" if length is None else plural(length, "position")
        raise ArgumentError(f"wanted has the shape {table.shape}, and needs {positions} × values")
    is_whole = np.isfinite(table) & (table >= 0) & (table == table.round())
    _require("wanted", table, is_whole, "a whole number from 0")
    return table


def _prices(name: str, value: Any, wanted: Reals) -> Reals:
    array = _numbers(name, value)
    if array.shape not in ((), wanted.shape):
        raise ArgumentError(
            f"{name} has the shape {array.shape}. It is one number, or has the shape of wanted, "
            f"{wanted.shape}"
        )
    _require(name, array, array >= 0, "a number from 0, or inf")
    return np.broadcast_to(array, wanted.shape).ravel()


def _numbers(name: str, value: Any) -> Reals:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biufO" and not any(
            item is None or isinstance(item, str) for item in array.flat
        ):
            return array.astype(np.float64)
    except (ValueError, TypeError, OverflowError):
        pass
    raise ArgumentError(
        f"{name}: expected numbers, in rows of one length, not {reprlib.repr(value)}"
    )


def _require(name: str, array: Reals, good: Any, what: str) -> None:
    if not good.all():
        place = tuple(np.argwhere(~good)[0])
        label = name + "".join(f"[{index}]" for index in place)
        raise ArgumentError(f"{label} is {array[place]:g}, and must be {what}")
