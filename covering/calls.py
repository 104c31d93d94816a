"""One call of `cover`: which of its variables are the row, and what they cost."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from numbers import Number
from typing import Any

import numpy as np

from ..automata.automaton import Enum
from ..base.errors import ArgumentError, Overflow
from ..base.wording import plural
from ..compiler.costs.cells import Rate, Rates
from ..compiler.formulas.conjunction import Conjoined
from ..modeling.costs import WIDE, CostReader
from ..modeling.labels.frames import by_labels
from ..modeling.scope import Scope
from ..modeling.solver.variable import Variable
from ..runtime.core.domain import EVERYTHING, Domain
from .problem.incidence import Flags, Reals
from .problem.rules import Rule

_ROW = "the row"  # no argument has this name


class RowCall:
    """`key` is its place among the calls, as messages write it: 3, or 'Ada'."""

    def __init__(self, scope: Scope, key: str) -> None:
        self.scope, self.key = scope, key
        self.sequence = self._find_sequence()
        enums = scope.variable_enums()
        self.enum: Enum | None = next(filter(None, (enums[v] for v in self.sequence)), None)
        named = {_ROW: self.enum} if self.enum else {}
        names, enums = {**scope.names, _ROW: self.sequence}, {**scope.enums, **named}
        self._reader = CostReader(scope, scope.domains())
        self._row_reader = CostReader(replace(scope, names=names, enums=enums), scope.domains())

    def _find_sequence(self) -> tuple[int, ...]:
        """The sequence of which all others are slices. Where rules are on slices alone, it is all
        their variables, in the order in which the model made them."""
        scope = self.scope
        found = dict.fromkeys(tuple(v) for v in scope.names.values() if not isinstance(v, int))
        variables = set().union(*found)
        for sequence in found:
            if len(set(sequence)) == len(variables):
                return sequence
        sources: Any = scope.sources
        if not found or not isinstance(scope.formula, Conjoined):
            hint = ""
        elif all(isinstance(sources[v], Variable) for v in variables):
            return tuple(sorted(variables, key=lambda v: sources[v]._number))
        else:
            hint = ". Give the rules of one row the same variables: x = treille.Model().vars(...)"
        raise ArgumentError(
            f"calls[{self.key}] has {plural(len(found), 'sequence')}, and needs just one{hint}"
        )

    @cached_property
    def domains(self) -> Sequence[Domain]:
        """Those of the row. Only where one is wide is the call filtered for them."""
        domains = self._reader.domains
        if any(domains[variable].size > WIDE for variable in self.sequence):
            domains = self._reader.possible()
        return [domains[variable] for variable in self.sequence]

    def allowed(self, width: int, rule: str) -> Flags:
        """Positions by values. `rule` says why no other value will do."""
        columns, masks = Domain(range(width)), {}
        for variable, domain in zip(self.sequence, self.domains, strict=True):
            if domain in masks:
                continue
            if not domain <= columns:
                raise ArgumentError(
                    f"{rule}, and so none for {self.scope.labels()[variable]} in "
                    f"{domain - columns} of calls[{self.key}]. Column j is value j"
                )
            masks[domain] = [value in domain for value in range(width)]
        return np.array([masks[domain] for domain in self.domains], bool).reshape(-1, width)

    def rule(self, rates: Rates) -> Rule:
        """A free result without a price gets the price 0, which keeps it out of the graph too."""
        domains, priced = list(self._reader.domains), {rate.variable: rate for rate in rates}
        for name, position, variable in self.scope.occurrences():
            if position is None and domains[variable] == EVERYTHING:
                priced.setdefault(variable, Rate(variable, 0, name))
        rates = tuple(sorted(priced.values()))
        for variable, domain in zip(self.sequence, self.domains, strict=True):
            domains[variable] = domain
        return Rule(self.scope.formula, tuple(domains), self.sequence, rates)

    def costs(
        self, costs: Any, place: str, days: Sequence[str], width: int
    ) -> tuple[Reals, Rates, int]:
        """The table of the row, the prices on results, and the most columns that were given."""
        table, columns = np.zeros((len(self.sequence), width)), 0
        if costs is None:
            return table, (), columns
        reader = self._row_reader
        by_name = self._by_name(costs, place, days)
        try:
            given, rates = reader.given(by_name), reader.rates(by_name)
            reader.joined(given)  # refuses NaN and -inf
        except (ArgumentError, Overflow) as error:
            text = str(error).replace(f"[{_ROW!r}]", "").replace(f", {_ROW}", "")
            raise type(error)(text.replace("costs", place, 1)) from None
        first = {variable: i for i, variable in reversed(list(enumerate(self.sequence)))}
        for one in given:
            variables = tuple(one.block.variables)
            if not first.keys() >= set(variables):
                raise ArgumentError(
                    f"{place}: only the sequence can have a table of costs, not {one.name}. "
                    "Give that one number, the price of each unit"
                )
            positions = (
                range(len(table)) if variables == self.sequence else map(first.get, variables)
            )
            values = np.array(one.block.values, np.int64)
            known = (values >= 0) & (values < width)
            cells = np.ix_(np.fromiter(positions, np.int64), values[known])
            np.add.at(table, cells, one.matrix[:, known].astype(np.float64))
            columns = max(columns, *one.widths)
        return table, rates, columns

    def _by_name(self, costs: Any, place: str, days: Sequence[str]) -> dict[str, Any]:
        """A table without a name is the row's, and so is one whose name the row shares with its
        slices."""
        found = {}
        for name, one in (costs if isinstance(costs, Mapping) else {_ROW: costs}).items():
            where = self._row_reader.scope.names.get(name)
            if name in self.scope.ambiguous and not isinstance(one, Number):
                meanings = [v for n, v in self.scope.names.items() if n.endswith(f".{name}")]
                if not any(isinstance(meaning, int) for meaning in meanings):
                    name, where = _ROW, self.sequence
            is_row = isinstance(where, Sequence) and tuple(where) == self.sequence
            found[name] = by_labels(one, place, self.enum, days) if is_row else one
        return found
