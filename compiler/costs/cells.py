"""What each value of each variable costs, in a form that needs no Python per position."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ...base.limits import exceeded, limit
from ...runtime.core.domain import EMPTY, Domain, union

Array = np.ndarray[Any, Any]

EXACT_FLOATS = 2**52  # whole numbers up to here, and the sum of two, are exact as floats
WIDE = 10_000  # values of a domain, or columns of an answer


class Block(NamedTuple):
    """The rows and columns of a matrix. The values increase. Both are ranges or tuples."""

    variables: Sequence[int]
    values: Sequence[int]


Layout = tuple[Block, ...]


class Rate(NamedTuple):
    """The price of each unit of a variable, which errors call by its `name`."""

    variable: int
    price: Any
    name: str


Rates = tuple[Rate, ...]  # in the order of their variables, which differ


@dataclass(frozen=True, eq=False)
class Costs:
    """`cells` has the matrix of each block, row by row, and last a 0 for all other values.

    No variable has two rows. The cells are floats, in which inf forbids, except that integers too
    large to add up as floats stay Python's own. `whole` says that they were given as integers.
    `rates` are paid on top. A `closed` variable takes no value that has no cell.
    """

    layout: Layout
    cells: Array
    whole: bool = False
    rates: Rates = ()
    closed: tuple[int, ...] = ()

    @staticmethod
    def of(layout: Layout, matrices: Sequence[Array], whole: bool = False) -> Costs:
        zero = np.zeros(1, int if matrices else float)
        return Costs(layout, np.concatenate([*(m.ravel() for m in matrices), zero]), whole)

    @staticmethod
    def added(layout: Layout, matrices: Sequence[Array], whole: bool) -> Costs:
        """As `of`, where a variable may have several rows. It pays for each."""
        variables = sorted({variable for block in layout for variable in block.variables})
        values = sorted({value for block in layout for value in block.values})
        total = np.zeros(checked_shape(variables, values), np.result_type(*matrices))
        for block, matrix in zip(layout, matrices, strict=True):
            rows = np.searchsorted(variables, block.variables)
            np.add.at(total, np.ix_(rows, np.searchsorted(values, block.values)), matrix)
        return Costs.of((Block(tuple(variables), tuple(values)),), [total], whole)

    @property
    def is_huge(self) -> bool:
        return self.cells.dtype == object

    def matrices(self) -> Iterator[tuple[Block, Array]]:
        start = 0
        for block in self.layout:
            shape = len(block.variables), len(block.values)
            yield block, self.cells[start : start + shape[0] * shape[1]].reshape(shape)
            start += shape[0] * shape[1]

    @cached_property
    def rows(self) -> dict[int, tuple[Sequence[int], int]]:
        return rows_of(self.layout)

    def row(self, variable: int) -> dict[int, Any]:
        """The cost of each value that has a column."""
        values, start = self.rows.get(variable, ((), 0))
        return dict(zip(values, self.cells[start : start + len(values)].tolist(), strict=True))

    def table(self, wanted: Block, default: float = 0) -> Array:
        """The matrix of any variables and values, with `default` where no block has the cell."""
        found = np.full(checked_shape(*wanted), default, self.cells.dtype)
        for block, matrix in self.matrices():
            if block == wanted:
                return matrix.copy()
            rows, own_rows = _matched(wanted.variables, block.variables)
            columns, own_columns = _matched(wanted.values, block.values)
            found[np.ix_(rows, columns)] = matrix[np.ix_(own_rows, own_columns)]
        return found

    def completed(self, domains: Sequence[Domain]) -> Costs:
        """The same costs, with a cell for every value of every variable that has no rate."""
        known = {rate.variable for rate in self.rates}.union(self.rows)
        rest = [variable for variable in range(len(domains)) if variable not in known]
        by_domain: dict[Domain, list[int]] = {}
        for variable in rest:
            by_domain.setdefault(domains[variable], []).append(variable)
        layout = []
        for variables, values in [*self.layout, *((v, ()) for v in by_domain.values())]:
            more = union({domains[variable] for variable in variables}) - Domain(values)
            if len(variables) * more.size > limit("values"):
                raise exceeded("values", "the number of values that each get a cost")
            every = tuple(sorted([*values, *more])) if more else values
            layout.append(Block(tuple(variables) if type(variables) is list else variables, every))
        matrices = [self.table(block) for block in layout[: len(self.layout)]]
        matrices += [np.zeros(checked_shape(*b), self.cells.dtype) for b in layout[len(matrices) :]]
        return replace(Costs.of(tuple(layout), matrices, self.whole), rates=self.rates)

    def cells_of(self, values: Array) -> list[int]:
        """In complete costs, the cell of each variable's value: the last if it has a rate."""
        rows = (self.rows.get(variable, ((), -1)) for variable in range(len(values)))
        pairs = zip(rows, values.tolist(), strict=True)
        return [start + bisect_left(columns, value) for (columns, start), value in pairs]

    def only(self, variable: int, cell: int) -> Costs:
        """The costs in which a variable's other cells are forbidden."""
        (values, start), cells = self.rows[variable], self.cells.copy()
        cells[start : start + len(values)] = inf
        cells[cell] = self.cells[cell]
        return self.with_cells(cells)

    def as_floats(self) -> Costs:
        return replace(self, cells=self.cells.astype(np.float64, copy=False), whole=False)

    def with_cells(self, cells: Array) -> Costs:
        return Costs(self.layout, cells, self.whole, self.rates, self.closed)

    def number(self, cost: Any) -> Any:
        """A sum of cells, as the user should see it."""
        return int(cost) if self.whole and -inf < cost < inf else float(cost)


def rows_of(layout: Layout) -> dict[int, tuple[Sequence[int], int]]:
    """For each variable that has a row, the values of its columns and its first cell."""
    found, start = {}, 0
    for variables, values in layout:
        for variable in variables:
            found[variable] = values, start
            start += len(values)
    return found


def narrowed_to(domains: Sequence[Domain], kept: Sequence[Domain] | None) -> list[Domain]:
    """The domains, in which the wide ones give way to what filtering has kept of them."""
    pairs = zip(domains, kept or [EMPTY] * len(domains), strict=True)
    return [left if domain.size > WIDE else domain for domain, left in pairs]


def as_integers(cells: Array) -> Array:
    """Whole floats as Python's integers. inf stays."""
    exact = [cost if cost == inf else int(cost) for cost in cells.ravel().tolist()]
    return np.array(exact, object).reshape(cells.shape)


def checked_shape(variables: Sequence[int], values: Sequence[int]) -> tuple[int, int]:
    if len(variables) * len(values) > 10 * limit("values"):
        raise exceeded("values", "a tenth of the table of costs")
    return len(variables), len(values)


def _matched(wanted: Sequence[int], own: Sequence[int]) -> tuple[Array, Array]:
    """The places in `wanted` of the items that `own` has, and their places there."""
    items, known = np.asarray(wanted, np.int64), np.asarray(own, np.int64)
    places = np.flatnonzero(np.isin(items, known))
    order = np.argsort(known)
    return places, order[np.searchsorted(known, items[places], sorter=order)]
