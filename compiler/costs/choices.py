"""The bridge between costs, which are on values, and a graph, whose labels are classes of them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ...base.limits import exceeded, limit
from ...runtime.core.domain import Domain, single
from ...runtime.costs.paths import Paths
from ...runtime.graph.layered import LayeredGraph
from ..ir.outline import NO_VARIABLE, Legend
from .cells import Array, Costs, Layout, rows_of
from .meters import Meters

_NO_COLUMN = -1


class _Kind(NamedTuple):
    """What the layers that have equal choices share."""

    letters: tuple[Domain, ...]
    domain: Domain
    columns: Sequence[int]
    closed: bool


class Choices:
    """A choice is a value that has a cell of the costs, or all of a label's other values at once.

    Label k of layer i is the slot `i * stride + k`, and has the choices from `first[slot]` up to
    `first[slot + 1]`. Each has its slot, its cell, its number of values and one of them.
    """

    def __init__(
        self, legend: Legend, layout: Layout, closed: Sequence[int], meters: Meters | None
    ) -> None:
        self.legend, self._rows, self._closed = legend, rows_of(layout), closed
        self.layers = len(legend.variables)
        self.stride = legend.stride
        parts = [np.zeros((4, 0), np.int64)]
        for kind, members in self._kinds().items():
            labels, columns, values, sizes = _choices_of(kind)
            layers, starts = np.array(members, np.int64).T[:, :, None]
            cells = np.where(columns == _NO_COLUMN, -1, starts + columns)
            fields = np.broadcast_arrays(layers * self.stride + labels, cells, values, sizes)
            parts.append(np.stack(fields).reshape(4, -1))
        table = np.concatenate(parts, axis=1)
        table = np.ascontiguousarray(table[:, np.argsort(table[0], kind="stable")])
        self.slots, self.cells, self.values = table[:3]
        self.sizes = table[3].view(np.float64)
        if self.layers * self.stride > 10 * limit("values"):
            raise exceeded("values", "a tenth of the table of costs")
        self.first = np.searchsorted(self.slots, np.arange(self.layers * self.stride + 1))
        self._used = np.flatnonzero(np.diff(self.first))
        self._starts = self.first[self._used]
        self._row_starts = np.arange(self.layers) * self.stride
        variables = np.array(legend.variables, np.int64)
        self._layer_of = np.argsort(variables)[self.layers - len(legend.domains) :]
        self._summed = list(meters.variables) if meters else []
        amounts = meters.amounts.reshape(-1, len(self._summed)) if meters else None
        self._amounts = None if amounts is None else amounts[self.slots]

    def _kinds(self) -> dict[_Kind, list[tuple[int, int]]]:
        """The layers of each kind, each with the first cell of its row."""
        found: dict[_Kind, list[tuple[int, int]]] = {}
        known: dict[tuple[int, Domain, int, bool], list[tuple[int, int]]] = {}
        variables, all_letters, domains = self.legend
        for layer, (variable, letters) in enumerate(zip(variables, all_letters, strict=True)):
            columns, start = self._rows.get(variable, ((), 0))
            domain = single(0) if variable == NO_VARIABLE else domains[variable]
            key = id(letters), domain, id(columns), variable in self._closed
            if key not in known:
                own = (domain,) * (len(letters) or 1) if variable == NO_VARIABLE else tuple(letters)
                known[key] = found.setdefault(_Kind(own, domain, columns, key[3]), [])
            known[key].append((layer, start))
        return found

    def paid(self, costs: Costs) -> Array:
        """The cost of each choice. The rates must be those of the summed variables."""
        paid = costs.cells[self.cells]
        if self._amounts is not None:
            prices = np.array([rate.price for rate in costs.rates], paid.dtype)
            paid += self._amounts.astype(paid.dtype) @ prices
        return paid

    def prices(self, costs: Array) -> Array:
        """From the cost of each choice, the least of each label, as layers by labels."""
        if len(self._starts) < len(costs):
            costs = np.minimum.reduceat(costs, self._starts)
        if len(costs) < self.layers * self.stride:
            least, costs = costs, np.full(self.layers * self.stride, inf, costs.dtype)
            costs[self._used] = least
        return costs.reshape(self.layers, self.stride)

    def cheapest(self, labels: Sequence[int], costs: Array) -> Array:
        """For a label in each layer, its first choice of least cost."""
        slots = self._row_starts + np.fromiter(labels, np.int64, self.layers)
        starts = self.first[slots]
        if len(self._starts) == len(costs):
            return starts
        counts = self.first[slots + 1] - starts
        offsets = counts.cumsum() - counts
        offered = (starts - offsets).repeat(counts) + np.arange(counts.sum())
        least = np.minimum.reduceat(costs[offered], offsets).repeat(counts)
        return np.minimum.reduceat(np.where(costs[offered] == least, offered, len(costs)), offsets)

    def paths(self, graph: LayeredGraph, costs: Array, soft: bool) -> Paths:
        """The passes over a graph of all the layers, under a cost for each choice."""
        return Paths(graph, self.first, self.stride, costs, soft)

    def by_variable(self, chosen: Array) -> Array:
        """From an item for each layer, along the last axis, one for each variable."""
        return chosen[..., self._layer_of]

    def solution(self, chosen: Array) -> Array:
        """From a choice for each layer, a value for each variable."""
        values = self.values[chosen][self._layer_of]
        if self._amounts is not None:
            values[self._summed] = self._amounts[chosen].sum(axis=0)
        return values

    def values_of(self, choice: int) -> Domain:
        if self.sizes[choice] == 1:
            return single(self.values[choice])
        layer, label = divmod(int(self.slots[choice]), self.stride)
        variable = self.legend.variables[layer]
        columns, _ = self._rows.get(variable, ((), 0))
        some = self.legend.letters[layer][label] & self.legend.domains[variable]
        return some - Domain(columns)


def _choices_of(kind: _Kind) -> tuple[Array, Array, Array, Array]:
    """The label, column, value and size of each choice. A size is a float, in an integer's word."""
    letters, domain, columns, closed = kind
    listed = Domain(columns)
    found: list[tuple[int, int, int]] = []
    sizes: list[float] = []
    for label, letter in enumerate(letters):
        some = letter & domain
        for low, high in some.intervals:
            places = range(bisect_left(columns, low), bisect_right(columns, high))
            found += [(label, column, columns[column]) for column in places]
            sizes += [1.0] * len(places)
        if not closed and (rest := some - listed):
            found.append((label, _NO_COLUMN, nearest_to_zero(rest)))
            sizes.append(rest.size)
    labels, places, values = np.array(found, np.int64).reshape(-1, 3).T
    return labels, places, values, np.array(sizes, np.float64).view(np.int64)


def nearest_to_zero(values: Domain) -> int:
    """The value that stands for many, which may be unbounded."""
    return min((max(low, min(0, high)) for low, high in values.intervals), key=abs)
