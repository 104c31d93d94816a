"""Counters for the variables that a loop changes, whatever sorts of value they hold."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from ..values import (
    Choice,
    Items,
    KnownDict,
    Lost,
    Refusal,
    Tally,
    Unbound,
    Value,
)

_MOST_SORTS = 12


class Counters:
    """The names of all counters, and the arrays and enums that the spec must declare."""

    def __init__(self) -> None:
        self.arrays: set[str] = set()
        self.enums: dict[str, tuple[str, ...]] = {}
        self._numbers = count()

    def counter(self, name: str) -> str:
        return f"{name}@{next(self._numbers)}"

    def enum(self, name: str, members: list[str]) -> list[Expression]:
        key = f"{name}@{'/'.join(members)}"
        self.enums[key] = tuple(members)
        return [e.Number(k, key) for k in range(len(members))]


class Slot:
    """The counters that hold one variable from turn to turn."""

    def __init__(self, name: str, names: Counters) -> None:
        self.name, self._names = name, names
        self.counter, self.tag = names.counter(name), names.counter(name)
        self.sorts: dict[Any, list[Slot]] = {}
        self.is_flag = True
        self._arrays = e.Name(names.counter(name)), e.Name(names.counter(f"{name}_keys"))

    def _sort(self, value: Value, entering: bool) -> Any:
        match value:
            case Expression():
                return int
            case Items(kind, items):
                return Items(kind, (None,) * len(items))
            case KnownDict(keys) if not any(
                isinstance(k, Expression) and e.free_names(k) for k in keys
            ):
                return replace(value, items=(None,) * len(keys))
            case Tally() if not value.writes if entering else value.arrays == self._arrays:
                return replace(value, arrays=None, writes=())
            case None | str() | float() | Unbound() | Lost():
                return value
        return Lost(
            f"no counter can carry `{self.name}` from one turn of the loop to the next, or past it",
            "Keep integers, or a set, dict or Counter that starts empty before the loop.",
        )

    def admit(self, value: Value, entering: bool = False) -> bool:
        """Make room for the value. Whether there was none."""
        if isinstance(value, Choice):
            return sum(self.admit(option, entering) for _, option in value.options) > 0
        sort = self._sort(value, entering)
        grown = sort not in self.sorts
        if grown:
            self._add(sort)
        if sort is int and self.is_flag and not a.is_boolean(value):
            self.is_flag, grown = False, True
        parts = zip(self.sorts[sort], getattr(value, "items", ()), strict=False)
        return sum(slot.admit(item, entering) for slot, item in parts) > 0 or grown

    def _add(self, sort: Any) -> None:
        if sum(isinstance(known, Items | KnownDict) for known in self.sorts) >= _MOST_SORTS:
            raise Refusal(
                f"`{self.name}` keeps growing in this loop",
                "Keep what you need of it as the loop goes: a count, a total or a maximum.",
            )
        parts = range(len(sort.items)) if isinstance(sort, Items | KnownDict) else ()
        self.sorts[sort] = [Slot(f"{self.name}_{k}", self._names) for k in parts]
        if isinstance(sort, Tally) and sort.type == "set" and len(self.sorts) == 1:
            self._arrays = self._arrays[::-1]  # a set has only keys, and they take its name
        if isinstance(sort, Tally):
            self._names.arrays.update(array.name for array in self._arrays)

    def _tags(self) -> tuple[Expression, dict[Any, Expression]]:
        """The counter that tells the sorts apart, and its value for each."""
        if len(self.sorts) == 2 and int in self.sorts:
            tags = {sort: a.TRUE if sort is int else a.FALSE for sort in self.sorts}
            return a.Flag(f"has_{self.tag}"), dict(tags)
        if not any(isinstance(sort, str) for sort in self.sorts):
            return e.Name(f"sort_of_{self.tag}"), {s: e.Number(k) for k, s in enumerate(self.sorts)}
        words = [sort if isinstance(sort, str) else "other" for sort in self.sorts]
        return e.Name(self.tag), dict(
            zip(self.sorts, self._names.enum(f"{self.name}_kind", words), strict=True)
        )

    def value(self) -> Value:
        options = {sort: self._holding(sort) for sort in self.sorts}
        if len(options) == 1:
            return next(iter(options.values()))
        tag, tags = self._tags()
        return Choice(tag, tuple((tags[sort], option) for sort, option in options.items()))

    def _holding(self, sort: Any) -> Value:
        if sort is int:
            return (a.Flag if self.is_flag else e.Name)(self.counter)
        if isinstance(sort, Items | KnownDict):
            return replace(sort, items=tuple(slot.value() for slot in self.sorts[sort]))
        return replace(sort, arrays=self._arrays) if isinstance(sort, Tally) else sort

    def counters(self, value: Value, entering: bool = False) -> dict[str, Expression]:
        """What the counters are when they hold the value. Those that it does not use are 0."""
        if isinstance(value, Choice):
            *others, (_, last) = value.options
            found = self.counters(last, entering)
            for tag, option in others:
                own, test = self.counters(option, entering), a.compare("==", value.tag, tag)
                found = {
                    k: a.choose(test, own.get(k, v), found.get(k, v))
                    for k, v in (found | own).items()
                }
            return found
        sort = self._sort(value, entering)
        found: dict[str, Expression] = dict.fromkeys(self._integers(), a.ZERO)
        if len(self.sorts) > 1:
            tag, tags = self._tags()
            found[min(e.free_names(tag))] = tags[sort]
        if sort is int:
            found[self.counter] = value
        elif isinstance(sort, Tally):
            found |= self._cells(value, entering)
        for slot, item in zip(self.sorts[sort], getattr(value, "items", ()), strict=False):
            found |= slot.counters(item, entering)
        return found

    def _integers(self) -> Iterator[str]:
        yield from [self.counter] if int in self.sorts else []
        yield from e.free_names(self._tags()[0]) if len(self.sorts) > 1 else []
        for slots in self.sorts.values():
            for slot in slots:
                yield from slot._integers()

    def _cells(self, tally: Tally, entering: bool) -> dict[str, Expression]:
        values, keys = (array.name for array in self._arrays)
        if entering:
            return dict(zip((values, keys), tally.arrays or (tally.default, a.ZERO), strict=True))
        return {
            values: e.ListOf(tuple(e.ListOf((w.key, w.value)) for w in tally.writes)),
            keys: e.ListOf(
                tuple(e.ListOf((w.key, e.Number(int(w.present)))) for w in tally.writes)
            ),
        }
