"""Counters for the variables that a loop changes, whatever sorts of value they hold."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import floats, words
from .. import operations as op
from ..tallies import MIXED_KEYS
from ..values import (
    Choice,
    Doubts,
    Items,
    KnownDict,
    Lost,
    Opaque,
    Real,
    Refusal,
    Tally,
    Unbound,
    Value,
    View,
    Word,
    is_name,
    type_of,
)

_MOST_SORTS = 12
_MOST_CONSTANTS = 60


class Measured(NamedTuple):
    """The sort of a list or a string of which only the length is kept."""

    type: str


class Counters:
    """The names of all counters, and the arrays and enums that the spec must declare."""

    def __init__(self, doubts: Doubts) -> None:
        self.doubts = doubts
        self.arrays: set[str] = set()
        self.enums: dict[str, tuple[str, ...]] = {}
        self._numbers = count()

    def counter(self, name: str) -> str:
        return f"{name}@={next(self._numbers)}"  # no other name of ours has the =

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
        self._measured: set[str] = set()  # the types of which it has seen too many sorts
        self._legend: tuple[Any, ...] | None = None  # of its tallies
        self._holds_truths = True

    def _sort(self, value: Value, entering: bool) -> Any:
        kind = type_of(value)
        if isinstance(value, View) and kind in op.SEQUENCES:
            return Measured(kind)
        if isinstance(value, Items | str) and kind in self._measured:
            return Measured(kind)
        match value := (floats.as_real(value) or value) if isinstance(value, float) else value:
            case Expression():
                return int
            case Real(_, e.Number(), ()) as real:
                return replace(real, top=a.UNUSED)
            case Word():
                return replace(value, index=a.UNUSED)
            case Items(items=items):
                return replace(value, items=(None,) * len(items))
            case KnownDict(keys) if all(map(_is_constant, keys)):
                return replace(value, items=(None,) * len(keys))
            case Tally() if not value.writes if entering else value.arrays == self._arrays:
                blank = replace(value, legend=None, holds_truths=False, made_of=None)
                return replace(blank, arrays=None, writes=())
        if value is None or is_name(value) or isinstance(value, float | Unbound | Lost | Opaque):
            return value
        return self._lost(value)

    def _lost(self, value: Value) -> Lost:
        if isinstance(value, Real | float):
            return Lost(
                f"`{self.name}` carries a float from turn to turn, and counters hold integers",
                "Scale it, so that it counts halves or hundredths, and divide after the loop.",
            )
        return Lost(
            f"no counter can carry `{self.name}` from one turn of the loop to the next, or past it",
            "Keep integers, names, or a set, dict or Counter that starts empty before the loop.",
        )

    def admit(self, value: Value, entering: bool = False) -> bool:
        """Make room for the value. Whether there was none."""
        if isinstance(value, Choice):
            return sum(self.admit(option, entering) for _, option in value.options) > 0
        grown = self._sort(value, entering) not in self.sorts
        if grown:
            self._make_room(value)
            self._add(self._sort(value, entering))
        sort = self._sort(value, entering)
        self._names.doubts.carry(self.counter, value)
        if sort is int and self.is_flag and not a.is_boolean(value):
            self.is_flag, grown = False, True
        if isinstance(sort, Tally):
            grown |= self._admit_keys(value)
        parts = zip(self.sorts[sort], _parts(sort, value), strict=True)
        return sum(slot.admit(item, entering) for slot, item in parts) > 0 or grown

    def fits(self, value: Value) -> bool:
        options = [one for _, one in value.options] if isinstance(value, Choice) else [value]
        return all(self._sort(one, False) in self.sorts for one in options)

    def holds_integer(self, updates: dict[str, Expression]) -> bool:
        """Whether it is certain to, after a step with these updates."""
        if len(self.sorts) == 1:
            return int in self.sorts
        tag, tags = self._tags()
        return updates.get(min(e.free_names(tag))) == tags.get(int, a.UNUSED)

    def _admit_keys(self, tally: Tally) -> bool:
        before = self._legend, self._holds_truths
        if tally.legend is not None:
            if self._legend is not None and bool(self._legend) != bool(tally.legend):
                raise Refusal(*MIXED_KEYS)
            self._legend = words.extended(self._legend or (), tally.legend)
        self._holds_truths &= tally.holds_truths
        return before != (self._legend, self._holds_truths)

    def _make_room(self, value: Value) -> None:
        """A list or string that keeps growing is only measured from here on."""
        shaped = sum(isinstance(sort, Items | KnownDict | Word) for sort in self.sorts)
        if shaped < _MOST_SORTS and len(self.sorts) < _MOST_CONSTANTS:
            return
        kind = type_of(value)
        if isinstance(value, float):
            lost = self._lost(value)
            raise Refusal(lost.cause, lost.rewrite)
        if kind not in op.SEQUENCES or kind in self._measured:
            raise Refusal(
                f"`{self.name}` keeps growing in this loop",
                "Keep what you need of it as the loop goes: a count, a total or a maximum.",
            )
        self._measured.add(kind)
        for sort in [one for one in self.sorts if type_of(one) == kind]:
            if isinstance(sort, Items | str):
                del self.sorts[sort]
        self._add(Measured(kind))

    def _add(self, sort: Any) -> None:
        if isinstance(sort, Items | KnownDict):
            names = [f"{self.name}_{k}" for k in range(len(sort.items))]
        else:
            names = [self.name] if isinstance(sort, Word | Real | Measured) else []
        self.sorts.setdefault(sort, [Slot(name, self._names) for name in names])
        if isinstance(sort, Tally) and sort.type == "set" and len(self.sorts) == 1:
            self._arrays = self._arrays[::-1]  # a set has only keys, and they take its name
        if isinstance(sort, Tally):
            self._names.arrays.update(array.name for array in self._arrays)

    def integers(self) -> Iterator[Slot]:
        """This slot and those of its parts, where they have a counter for an integer."""
        yield from [self] if int in self.sorts else []
        for slots in self.sorts.values():
            for slot in slots:
                yield from slot.integers()

    def _tags(self) -> tuple[Expression, dict[Any, Expression]]:
        """The counter that tells the sorts apart, and its value for each."""
        holding = [sort for sort in self.sorts if sort is int or isinstance(sort, Word)]
        if len(self.sorts) == 2 and len(holding) == 1:
            tags = {sort: a.Truth(int(sort in holding)) for sort in self.sorts}
            return a.Flag(f"has_{self.tag}"), dict(tags)
        if not any(map(is_name, self.sorts)):
            return e.Name(f"sort_of_{self.tag}"), {s: e.Number(k) for k, s in enumerate(self.sorts)}
        members = [getattr(s, "name", s) if is_name(s) else "other" for s in self.sorts]
        return e.Name(self.tag), dict(
            zip(self.sorts, self._names.enum(f"{self.name}_kind", members), strict=True)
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
        parts = tuple(slot.value() for slot in self.sorts[sort])
        match sort:
            case Items() | KnownDict():
                return replace(sort, items=parts)
            case Word():
                return replace(sort, index=parts[0])
            case Real():
                return replace(sort, top=parts[0])
            case Measured(kind):
                return View(kind, parts[0], self._forgotten, is_measured=True)
            case Tally():
                keyed = replace(sort, legend=self._legend, holds_truths=self._holds_truths)
                return replace(keyed, arrays=self._arrays)
        return sort

    def _forgotten(self, _index: Expression) -> Lost:
        if not self._measured:
            return Lost(
                "this reads a slice that a loop has kept, and only its length is remembered",
                "Test the slice in the turn that makes it, or write the rule with re.fullmatch.",
            )
        return Lost(
            f"this reads what is in `{self.name}`, which the loop fills without a bound. No "
            "finite automaton can remember it all, as a stack of several kinds of bracket needs",
            "If its length or its last element will do, keep that in a variable. For the last "
            "few values, slice the sequence: x[max(0, i - k) : i].",
        )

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
        found: dict[str, Expression] = dict.fromkeys(self._integers(), a.UNUSED)
        if len(self.sorts) > 1:
            tag, tags = self._tags()
            found[min(e.free_names(tag))] = tags[sort]
        if sort is int:
            found[self.counter] = value
        elif isinstance(sort, Tally):
            found |= self._cells(value, entering)
        for slot, item in zip(self.sorts[sort], _parts(sort, value), strict=True):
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


def _is_constant(value: Value) -> bool:
    if isinstance(value, Items):
        return all(map(_is_constant, value.items))
    return isinstance(value, e.Number) or value is None or is_name(value)


def _parts(sort: Any, value: Value) -> tuple[Value, ...]:
    """What the slots inside one hold of a value."""
    match sort:
        case Items() | KnownDict():
            return value.items
        case Word():
            return (a.counted(value.index),)
        case Real():
            return (a.counted((floats.as_real(value) or sort).top),)
        case Measured():
            if isinstance(value, View):
                return (op.size(value),)
            return (e.Number(len(value if isinstance(value, str) else value.items)),)
    return ()
