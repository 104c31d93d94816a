"""Going through sequences, sets and iterators, measuring them and comparing them."""

from __future__ import annotations

import enum
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from .. import values as v
from ..loops.running import Loops
from ..values import Bag, Foreign, Function, Items, KnownDict, Refusal, Stream, Tally, Value, View
from .constants import Constants
from .written import NAMES

_RANK = {Stream: 0, View: 1, Items: 2}  # of two sequences, which is looped over to compare them


class Containers(Constants):
    """`enumerated` says that the sequences hold members of an enum, which `is` can tell apart."""

    def __init__(self, loops: Loops, call: Callable[..., Value], enumerated: bool) -> None:
        super().__init__(loops)
        self._call, self._enumerated = call, enumerated
        self._rereading: list[int] = []

    def own(self, name: str, /, *given: Value, **named: Value) -> Value:
        return self._call(NAMES[name], given, named)

    def _used(self, value: Value) -> Value:
        """An iterator gives its values once, so a second reading is refused."""
        if getattr(value, "once", None) is None:
            return value
        if value.once <= max(self._rereading, default=0):  # for a list that was made of it
            return replace(value, once=None)
        key = (value.once, "read")
        if key in self.path.store or value.once <= self.loops.began:
            raise Refusal("this iterator may be read more than once", "Put it in list(...) first.")
        self.path.store[key] = None
        return replace(value, once=None)

    def _iterator(self, view: View) -> View:
        return replace(view, type="iterator", once=self.path.fresh(), array=None)

    def _sequence(self, value: Value) -> View:
        if isinstance(value, Foreign) and isinstance(value.object, enum.EnumType):
            value = self.lift(list(value.object), "")
        if isinstance(value, Items) and value.type == "set":
            raise Refusal("the order of a set is not known", "Use a list or a tuple.")
        return op.as_view(self.path, self._used(value))

    def iterate(self, value: Value, body: v.Body) -> None:
        if isinstance(value, Tally) and value.type != "list":
            value = op.keys_of(value)
        if isinstance(value, Items):
            for item in value.items:
                body(item)
        elif isinstance(value, Stream):
            self._used(value).push(body)
        else:
            self.loops.run(value if isinstance(value, Bag) else self._sequence(value), body)

    def kept(self, value: Value, kind: str, copy: bool = True) -> Value:
        """`list(value)`. Python computes every element at once, so any may raise here."""
        if isinstance(value, Items | Bag | Tally) and (not copy or value.type == kind):
            return value
        array = getattr(value, "array", None)
        if array and copy and kind == "list" and not e.free_names(array) & self.loops.sequences:
            return Tally("list", size=a.length(array), origin=array)
        if isinstance(value, Tally | Bag) and value.type != "list":
            return Stream(kind, partial(self.iterate, value))
        source = self._used(value) if isinstance(value, Stream | Items) else self._sequence(value)
        found, loops = [], self.loops.entered
        self.iterate(source, found.append)
        if loops == self.loops.entered:
            return Items(kind, tuple(found))
        return (
            replace(source, type=kind) if isinstance(source, View) else self._frozen(source, kind)
        )

    def _frozen(self, source: Any, kind: str) -> Stream:
        """A stream that gives the same values whenever it is read."""
        then, began = dict(self.path.store), self.path.serial

        def push(body: v.Body) -> None:
            store = self.path.store
            if any(store.get(key) != then[key] for key in source.reads if key in then):
                raise Refusal(
                    "a variable has changed since this list was made from it",
                    "Make the list with [... for ...].",
                )
            self._rereading.append(began)
            try:
                source.push(lambda item: self._outside(body, item))
            finally:
                self._rereading.pop()

        return Stream(kind, push)

    def _outside(self, body: v.Body, item: Value) -> None:
        began = self._rereading.pop()
        try:
            body(item)
        finally:
            self._rereading.append(began)

    def unpacked(self, value: Value, count: int) -> Sequence[Value]:
        view = self._sequence(self.kept(value, "list") if isinstance(value, Stream) else value)
        self.path.ensure(a.compare("==", op.size(view), e.Number(count)))
        return [view.at(e.Number(k)) for k in range(count)]

    def truth(self, value: Value = a.FALSE) -> Expression:
        if isinstance(value, Expression):
            return a.truthy(value)
        if value is None or isinstance(value, str | float | Function | Foreign):
            return a.Truth(int(bool(value)))
        return a.TRUE if getattr(value, "type", "") == "iterator" else a.truthy(self.length(value))

    def length(self, value: Value) -> Expression:
        if getattr(value, "type", "") == "iterator":
            raise Refusal("an iterator has no length", "Write len(list(...)).")
        match value:
            case Items(items=items) | KnownDict(items=items):
                return e.Number(len(items))
            case Tally(kind) if kind != "list":
                return op.key_count(value)
            case Bag(members):
                return a.length(members)
            case Stream():
                return self.own("length_of", value)
        return self.path.simplify(op.size(self._sequence(value)))

    def compare(self, sign: str, left: Value, right: Value) -> Expression:
        if sign in ("not in", "is not", "!="):
            plain = {"not in": "in", "is not": "is", "!=": "=="}[sign]
            return a.negate(self.compare(plain, left, right))
        if sign == "in":
            return self._contains(right, left)
        if sign == "is" and not self._is_by_value(left, right):
            raise Refusal("`is` on integers depends on how Python stores them", "Write ==.")
        if sign not in ("==", "is"):
            return op.ordered(sign, left, right)
        return self._equal(left, right)

    def _equal(self, left: Value, right: Value) -> Expression:
        left, right = sorted((left, right), key=lambda side: _RANK.get(type(side), len(_RANK)))
        if type(left) in _RANK and isinstance(right, e.Name) and "@" not in right.name:
            raise op.not_a_collection(right)
        sides = {getattr(side, "type", None) for side in (left, right)}
        if isinstance(left, Stream | View) and sides <= {"list", "tuple"}:
            function = "same" if isinstance(left, View) else "same_in_turn"
            return self.own(function, left, right) if len(sides) == 1 else a.FALSE
        return op.equal(self.path, left, right)

    def _is_by_value(self, left: Value, right: Value) -> bool:
        if left is None or right is None or (a.is_boolean(left) and a.is_boolean(right)):
            return True
        names = [side.name or "@" for side in (left, right) if isinstance(side, e.Number)]
        return self._enumerated and any("@" not in name for name in names)

    def _contains(self, container: Value, item: Value) -> Expression:
        match container:
            case Foreign(enum.EnumType() as kind):
                return self._contains(self.lift(list(kind), ""), item)
            case Items(items=items) | KnownDict(keys=items):
                return op.among(self.path, item, items)
            case Tally(kind) if kind != "list":
                return a.FALSE if item is None else op.has(self.path, container, op.integer(item))
            case Bag(members, None) | View(array=Expression() as members) if (
                isinstance(item, Expression) and not e.free_names(members) & self.loops.sequences
            ):
                return e.Member(item, members)
            case Expression():
                raise op.not_a_collection(container, "set")
            case View("range", count, at, None) if at(a.ONE) == a.add(at(a.ZERO), 1):
                return a.within(at(a.ZERO), op.integer(item), at(count))
        lazy = getattr(container, "type", "") == "iterator"
        return self.own("yields" if lazy else "holds", container, item)

    def set_of(self, items: Sequence[Value]) -> Items:
        kept: list[Value] = []
        for item in items:
            if not self.path.decide(op.among(self.path, item, tuple(kept))):
                kept.append(item)
        return Items("set", tuple(kept))
