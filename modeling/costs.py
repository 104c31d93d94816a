"""Reading the argument `costs`, with errors that name the place."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache
from itertools import cycle
from math import inf
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from ..automata.printing import show_literal
from ..base.errors import ArgumentError, Overflow, overflow
from ..base.memo import memoised_method
from ..base.wording import plural
from ..compiler.costs.cells import (
    EXACT_FLOATS,
    WIDE,
    Array,
    Block,
    Costs,
    Rate,
    Rates,
    narrowed_to,
)
from ..compiler.costs.choices import nearest_to_zero
from ..compiler.formulas.priced import Tariff
from ..compiler.strategy import filter_formula
from ..runtime.core.domain import EVERYTHING, Domain
from ..runtime.graph.paths import NEVER
from .answers import is_unbounded
from .cost_rows import items_in, read_rows, refusal
from .labels.frames import by_labels, is_frame
from .scope import Foreign, Scope

_LARGEST = 1e280  # so that no sum of costs is infinite


class Given(NamedTuple):
    """The costs of one argument. `widths` has each row's length, or -1 for a mapping; where all
    are alike it has only one."""

    name: str
    place: str
    block: Block
    matrix: Array
    whole: bool
    widths: tuple[int, ...]

    def cell(self, row: int, column: int) -> str:
        return f"{self.place.format(row)}[{self.block.values[column]}]"


class CostReader:
    """Reads costs for a call whose variables have these domains."""

    def __init__(self, scope: Scope, domains: Sequence[Domain]) -> None:
        self.scope, self.domains = scope, domains

    def given(self, costs: Any) -> list[Given]:
        """The tables among the costs. A number is for `rates`."""
        if not isinstance(costs, Mapping):
            return [self._argument(self._only_sequence(), costs, "costs")]
        tables = [(name, one) for name, one in costs.items() if not _is_number(one)]
        return [self._argument(name, one, f"costs[{name!r}]") for name, one in tables]

    def rates(self, costs: Any) -> Rates:
        """The numbers among the costs. A variable with two names pays under both."""
        found: dict[int, Rate] = {}
        for name, one in costs.items() if isinstance(costs, Mapping) else ():
            if _is_number(one):
                rate = self._rate(name, one[()] if isinstance(one, np.ndarray) else one)
                paid = found[rate.variable].price if rate.variable in found else 0
                found[rate.variable] = rate._replace(price=paid + rate.price)
        return tuple(sorted(found.values()))

    def _rate(self, name: str, number: Any) -> Rate:
        place, variables = f"costs[{name!r}]", self._variables_of_costs(name)
        if not isinstance(self.scope.names[name], int):
            raise ArgumentError(
                f"{place} is one number, which is the price of each unit of a var or a result. "
                f"{name} is a sequence, and needs an array of positions × values"
            )
        price = int(number) if isinstance(number, Integral | np.bool_) else float(number)
        if not -inf < price < inf:
            raise ArgumentError(
                f"{place} is {price}, but the price of each unit must be finite. To forbid values "
                f"of {name}, give it a domain"
            )
        if abs(price) > _LARGEST / 2**63:
            raise Overflow(f"{place} is too large to add up")
        return Rate(variables[0], price, name)

    def joined(self, given: Sequence[Given]) -> Costs:
        whole = all(one.whole for one in given)
        reach = sum(_reach(one) * len(one.matrix) for one in given)
        if whole and reach > EXACT_FLOATS:
            matrices = [one.matrix.astype(object) for one in given]
        else:
            matrices = [np.asarray(one.matrix, np.float64) for one in given]
        repeats = self._repeats(tuple(one.name for one in given))
        layout = tuple(one.block for one in given)
        return (Costs.added if repeats else Costs.of)(layout, matrices, whole)

    def tariffs(self, given: Sequence[Given]) -> dict[int, Tariff]:
        """Each variable's values by their cost, which must be whole. Values that cost inf, or
        have no column, are left out."""
        for one in given:
            _reach(one)
        table = self.joined([_as_integers(one) for one in given])
        tariff = cache(_tariff)
        listed = dict.fromkeys(table.rows, EVERYTHING)
        for one in given:
            for variable, width in zip(one.block.variables, cycle(one.widths)):
                listed[variable] &= Domain(range(width)) if width >= 0 else EVERYTHING
        found = {v: tariff(values, *table.row(v).items()) for v, values in listed.items()}
        if sum(max((abs(cost) for _, cost in one), default=0) for one in found.values()) >= NEVER:
            raise overflow("the sum of the costs")
        return found

    @memoised_method(1)
    def possible(self) -> list[Domain]:
        """The domains, of which the wide ones, such as that of a free result, are filtered."""
        if all(domain.size <= WIDE for domain in self.domains):
            return list(self.domains)
        kept = filter_formula(self.scope.formula, self.domains, "auto").domains
        return narrowed_to(self.domains, kept)

    @memoised_method(1)
    def _only_sequence(self) -> str:
        names = self.scope.names
        found = {tuple(v): name for name, v in names.items() if not isinstance(v, int)}
        if len(found) != 1:
            raise ArgumentError(
                f"costs: this call has {plural(len(found), 'sequence')}, so give a dict by "
                f"argument name. The names are {', '.join(names)}"
            )
        return next(iter(found.values()))

    @memoised_method(16)
    def variables(self, name: str) -> Sequence[int]:
        where = self.scope.lookup(name)
        if isinstance(where, int):
            return (where,)
        return where if isinstance(where, range) else tuple(where)

    @memoised_method(16)
    def _repeats(self, names: tuple[str, ...]) -> bool:
        variables = [variable for name in names for variable in self.variables(name)]
        return len(set(variables)) < len(variables)

    def _variables_of_costs(self, name: str) -> Sequence[int]:
        try:
            return self.variables(name)
        except ArgumentError as error:
            raise ArgumentError(f"costs: {error}") from None

    def _argument(self, name: str, costs: Any, place: str) -> Given:
        variables = self._variables_of_costs(name)
        alone = isinstance(self.scope.names[name], int)
        if getattr(costs, "mask", None) is not None and isinstance(costs, np.ndarray):
            raise ArgumentError(
                f"{place} is a masked array. Say what that means, with .filled(inf)"
            )
        if is_frame(costs) and costs.ndim == 2 - alone:
            costs = by_labels(costs, place, self.scope.enums.get(name), [""] * len(variables))
        if hasattr(costs, "__array__"):
            costs = np.asarray(costs)
        if isinstance(costs, np.ndarray) and costs.dtype.kind in "biuf" and costs.size:
            if costs.shape[:-1] != (() if alone else (len(variables),)) or not costs.ndim:
                wanted = "one row" if alone else f"{len(variables)} positions × values"
                raise ArgumentError(
                    f"{place} has the shape {costs.shape}, but {name} needs {wanted}"
                )
            matrix = costs.reshape(len(variables), -1)
            read = range(matrix.shape[1]), matrix, costs.dtype.kind != "f", (matrix.shape[1],)
        else:
            rows = [costs] if alone else items_in(costs, place, "an array of positions × values")
            if len(rows) != len(variables):
                raise ArgumentError(
                    f"{place} has {plural(len(rows), 'row')}, "
                    f"but {name} has {plural(len(variables), 'position')}"
                )
            read = read_rows(rows, place if alone else place + "[{}]", self.scope.enums.get(name))
        values, *_, widths = read
        self._check_columns(name, place, widths)
        return Given(name, place + "[{}]" * (not alone), Block(variables, values), *read[1:])

    @memoised_method(16)
    def _check_columns(self, name: str, place: str, widths: tuple[int, ...]) -> None:
        enum = self.scope.enums.get(name)
        for position, variable in enumerate(self.variables(name)):
            width, domain = widths[position % len(widths)], self.domains[variable]
            if width < 0 or (domain.low >= 0 and domain.high < width):
                continue
            if isinstance(source := self.scope.sources[variable], Foreign):
                domain = source.known_values()
            elif is_unbounded(domain):
                domain = self.possible()[variable]
            if missing := domain - Domain(range(width)):
                value = nearest_to_zero(missing)
                raise ArgumentError(
                    f"{place} has {plural(width, 'column')}, and so none for the value "
                    f"{show_literal(value, enum)} of {self.scope.labels()[variable]}. Column j is "
                    "value j; a row may also be a mapping from value to cost"
                )


def _is_number(costs: Any) -> bool:
    if isinstance(costs, np.ndarray):
        return costs.ndim == 0 and costs.dtype.kind in "biuf"
    return isinstance(costs, Real | Decimal | np.bool_)


def _reach(given: Given) -> float:
    """The greatest size of a cost that is not inf. Any that cannot be a cost is an error."""
    matrix = given.matrix
    if not matrix.size:
        return 0
    low, high = matrix.min(), matrix.max()
    if high == inf:
        high = matrix.max(where=matrix != inf, initial=0)
    if matrix.dtype != object:
        low, high = low.item(), np.asarray(high).item()
    if not (low >= -_LARGEST and high <= _LARGEST):
        for (row, column), cost in np.ndenumerate(matrix.astype(object)):
            if cost != inf and not abs(cost) <= _LARGEST:
                raise refusal(given.cell(row, column), cost)
    return max(-low, high)


def _as_integers(given: Given) -> Given:
    """Floats will do where they are whole, since an array that has inf can hold no others."""
    if given.whole:
        return given
    matrix = given.matrix.astype(object)
    for (row, column), cost in np.ndenumerate(matrix):
        if cost != inf and cost != int(cost):
            raise ArgumentError(
                f"priced needs integer costs, but {given.cell(row, column)} is {cost}. "
                "Scale the costs, and round them"
            )
        matrix[row, column] = cost if cost == inf else int(cost)
    return given._replace(matrix=matrix, whole=True)


def _tariff(listed: Domain, *row: tuple[int, Any]) -> Tariff:
    by_cost: dict[Any, list[int]] = {}
    for value, cost in row:
        if cost and value in listed:
            by_cost.setdefault(cost, []).append(value)
    free = listed - Domain([value for values in by_cost.values() for value in values])
    return (free, 0), *((Domain(v), int(cost)) for cost, v in by_cost.items() if cost < inf)
