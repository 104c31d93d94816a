"""A spec with several results, whose nodes need hold only the results that are constrained.

A result is free if its domain has every value that it can take. It then removes nothing, so the
others are filtered without it, and its own values take one more pass, with the constrained ones.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ....automata.analysis.expressions import is_total
from ....automata.analysis.results import with_results_returned
from ....automata.analysis.sorts import sorts_of
from ....base.errors import LimitError
from ....base.memo import memoised_method
from ....runtime.core.domain import EVERYTHING
from ...ir.cache import REMEMBERED, Lowerings
from ...shortcut import Answer
from .shortcut import Tables


def tables_of(spec: Lowerings) -> Tables:
    return (ResultsApart if len(spec.automaton.returns) > 1 else Tables)(spec)


def respelt_tables(spec: Lowerings) -> Tables | None:
    """Where `accept` lines hide results: the tables of the same rule with `return` lines."""
    respelt = with_results_returned(spec.automaton)
    return respelt and tables_of(Lowerings(respelt))


class ResultsApart(Tables):
    """`_removable` are the results that always have a value, and so end no run by themselves."""

    def __init__(self, spec: Lowerings) -> None:
        super().__init__(spec)
        returns, sorts = spec.automaton.returns, sorts_of(spec.automaton)
        self._removable = [one.argument for one in returns if is_total(one.value, sorts)]

    def filter(self, arguments: Mapping[str, Any]) -> Answer | None:
        shape = self.shape_of(arguments)
        if shape and shape.small:
            return self.filter_by(shape.small, arguments)
        try:
            answer = self._apart(arguments) if shape else None
        except LimitError:
            answer = None
        return answer or super().filter(arguments)

    def _apart(self, arguments: Mapping[str, Any]) -> Answer | None:
        """None unless two results are free: one alone needs the whole table anyway."""
        free = [name for name in self._removable if self._is_free(name, arguments)]
        answer = self._without(free, arguments) if len(free) > 1 else None
        if answer is None or answer.domains is None:
            return answer
        for name in free:
            own = self._without([other for other in free if other != name], arguments)
            if own is None or own.domains is None:
                return own
            answer.domains[name] = own.domains[name]
            answer.exact &= own.exact
        return answer

    def _is_free(self, name: str, arguments: Mapping[str, Any]) -> bool:
        if self._within_enum(name, arguments[name]) == EVERYTHING:
            return True
        others = [other for other in self._removable if other != name]
        unbounded = name if name in self._enums else ""
        alone = self._without(others, {**arguments, name: EVERYTHING}, unbounded)
        if alone is None or alone.domains is None:
            return alone is not None
        values = alone.domains[name]
        return values & self._within_enum(name, arguments[name]) == values

    def _without(
        self, results: list[str], arguments: Mapping[str, Any], unbounded: str = ""
    ) -> Answer | None:
        return self._slice(tuple(results), unbounded).filter(arguments)

    @memoised_method(REMEMBERED)
    def _slice(self, dropped: tuple[str, ...], unbounded: str) -> Tables:
        """The spec without some results, and without the enum of one. The counters that only the
        dropped ones read are then dead, and lowering forgets them."""
        whole = self.spec.automaton
        arguments = [
            replace(argument, enum=None) if argument.name == unbounded else argument
            for argument in whole.arguments
            if argument.name not in dropped
        ]
        returns = [one for one in whole.returns if one.argument not in dropped]
        sliced = replace(whole, arguments=tuple(arguments), returns=tuple(returns))
        return Tables(Lowerings(sliced))
