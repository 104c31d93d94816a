"""The ways to filter the calls of one shape, the quickest first. Each is built when needed."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from ....base import shares
from ....base.errors import LimitError
from ....base.memo import memoised_method
from ....runtime.core.domain import Domain
from ....runtime.table.extremes import Extremes
from ....runtime.table.state_sets import StateSets
from ...ir.ranges import Ranges
from .build import MOST_ENDINGS, Budget, Tabled, tabled
from .links import counter_sets
from .totals import TotalsPasses

_SMALL_WORK, _SMALL_WIDTH = 3_000, 128  # a table this small is quickest with all in its nodes


class Passes(NamedTuple):
    """`native.filter(letters, endings)` filters on the table, or raises LimitError."""

    path: str
    tabled: Tabled
    native: Any


class Shape:
    """The calls that have the same constants, lengths, and values over all their positions."""

    def __init__(
        self,
        ranges: Ranges,
        arguments: Mapping[str, Any],
        values: Mapping[str, Domain],
        budget: Budget,
    ) -> None:
        self._call = (ranges, arguments, values)
        self._budget = budget

    @cached_property
    def best(self) -> Passes | None:
        split = self.split
        bounded = split and (split.guarded or split.keeps_record or len(split.counters) > 1)
        if split and bounded and split.width_with_totals <= 8 * _SMALL_WIDTH and self.small:
            return self.small
        return self.with_counters_apart

    @cached_property
    def small(self) -> Passes | None:
        work = min(self._budget.trial, _SMALL_WORK)
        whole = tabled(*self._call, Budget(work, work), totals=False)
        return _state_sets(whole) if whole and whole.table.widest <= _SMALL_WIDTH else None

    @cached_property
    def with_counters_apart(self) -> Passes | None:
        split = self.split
        if split is None or not split.counters:
            return split and _state_sets(split)
        if split.keeps_record:
            return Passes("extremes", split, Extremes(split.table, split.counters[0]))
        if len(split.counters) == 1:
            return Passes("counter sets", split, counter_sets(split))
        return self._search

    def after(self, failed: Passes, error: LimitError) -> Passes | None:
        """The passes to try where some passed a limit. Raises that error if none are left."""
        if failed.path == "counter sets":
            return self._search
        following = None if failed.path == "state sets" else self.all_control
        if following is None:
            raise error
        return following

    @property
    @memoised_method(1)  # it may come long after the shape was kept, and the memos must notice
    def with_layers(self) -> Passes | None:
        """A table with only totals beside it, and a layer for every variable that is read."""
        split = self.split
        if split and (split.keeps_record or split.layout.unread):
            split = tabled(*self._call, self._budget, others=False)
            return split and self._search_on(split)
        return split and self._search

    @cached_property
    def split(self) -> Tabled | None:
        return tabled(*self._call, self._budget)

    @cached_property
    def _search(self) -> Passes | None:
        return self.split and self._search_on(self.split)

    def _search_on(self, split: Tabled) -> Passes | None:
        """Each ending costs Python's time in every call. Very many come of a total that is tried
        value by value, as in `c % 7`, and few of its values may be real."""
        chosen, endings = split, split.table.ending_count
        if split.counters and endings > MOST_ENDINGS:
            whole = tabled(*self._call, self._budget, totals=False, others=False)
            chosen = whole or (split if endings <= shares.RESULT_VALUES.room() else None)
        return chosen and Passes("search", chosen, TotalsPasses(chosen))

    @cached_property
    def all_control(self) -> Passes | None:
        whole = tabled(*self._call, self._budget, totals=False)
        return whole and _state_sets(whole)


def _state_sets(whole: Tabled) -> Passes:
    return Passes("state sets", whole, StateSets(whole.table))
