"""Lists whose elements have no fixed positions, such as those that a filter leaves. They are
indexed, sliced and zipped by counting as they go."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ....automata import expressions as e
from .. import algebra as a
from .. import operations as op
from ..values import Body, Items, Refusal, Stream, Value, View, type_of
from .containers import Containers

_IN_TURN = "Loop over it, or over pairwise(...) or enumerate(...) of it."


class Streams(Containers):
    def written_stream(self, kind: str, name: str, *given: Value) -> Stream:
        """A list of what one of the library's generators yields, which must not raise."""
        return Stream(kind, lambda body: self.iterate(self.own(name, *given), body))

    def element(self, container: Value, key: Value) -> Value:
        if not isinstance(container, Stream) or container.type == "iterator":
            return super().element(container, key)
        if self.path.depth and any("@" in name for name in e.free_names(op.integer(key))):
            raise Refusal("this list has no fixed positions for a loop to index", _IN_TURN)
        if self.path.decide(a.compare(">=", op.integer(key), a.ZERO)):
            return self.own("element_of", container, key)
        if a.literal(key) != -1:
            key = a.add(self.length(container), key)
            return self.own("element_of", container, key)
        return self.own("last_of", container)

    def sliced(self, value: Value, start: Value, stop: Value, step: Value) -> Value:
        if not isinstance(value, Stream) or value.type == "iterator":
            return super().sliced(value, start, stop, step)
        first, end = (bound and a.literal(op.integer(bound)) for bound in (start, stop))
        bounds = [one for one in (start, None if end == -1 else stop) if one is not None]
        is_forward = all(self.path.facts.prove(a.compare(">=", one, a.ZERO)) for one in bounds)
        if step is not None or not is_forward:
            raise Refusal("this list has no fixed positions to slice from its end", _IN_TURN)
        part = self.written_stream(value.type, "all_but_last", value) if end == -1 else value
        if stop is not None and end != -1:
            part = self.written_stream(value.type, "taken", part, stop)
        if start is not None:
            part = self.written_stream(value.type, "skipped", part, start)
        runs_on = stop is None or end == -1
        is_neighbour = (start is None and runs_on) or (first == 1 and stop is None)
        return replace(part, part=(value, first or 0)) if is_neighbour and part != value else part

    def binary(self, sign: str, left: Value, right: Value) -> Value:
        if sign != "+" or not (isinstance(left, Stream) or isinstance(right, Stream)):
            return super().binary(sign, left, right)
        if type_of(left) not in op.SEQUENCES or not type_of(right):
            raise op.not_a_collection(right if type_of(left) in op.SEQUENCES else left)
        self.path.ensure(a.Truth(int(type_of(left) == type_of(right))), TypeError)
        if left in ("", Items("list", ()), Items("tuple", ())):
            return right
        return Stream(type_of(left), partial(self._chain, (left, right)))

    def _chain(self, parts: Sequence[Value], body: Body) -> None:
        for part in parts:
            self.iterate(self.characters(part), body)

    def chained(self, *parts: Value) -> Stream:
        return Stream("iterator", partial(self._chain, parts), self.path.fresh())

    def unpacked(self, value: Value, count: int) -> Sequence[Value]:
        value = self.kept(value, "list") if isinstance(value, Stream) else value
        if not isinstance(value, Stream):
            return super().unpacked(value, count)
        self.path.ensure(a.compare("==", self.length(value), e.Number(count)), ValueError)
        return [self.element(value, e.Number(k)) for k in range(count)]

    def zipped(self, first: Value, /, *others: Value, strict: Value = a.FALSE) -> Value:
        parts = (first, *others)
        is_strict = self.path.decide(self.truth(strict))
        if not is_strict and any(isinstance(one, Stream) for one in parts):
            return self._zipped_in_turn(parts)
        views = [self._sequence(one) for one in parts]
        if is_strict:
            unequal = (a.compare("!=", op.size(one), op.size(views[0])) for one in views)
            if not self.path.facts.prove(a.negate(a.either(*unequal))):
                raise Refusal("these lengths may differ", "Compare them first, and drop strict=.")
        count = self.path.simplify(a.extreme("min", *(view.count for view in views)))
        return self._iterator(
            View("", count, lambda k: Items("tuple", tuple(w.at(k) for w in views)))
        )

    def _zipped_in_turn(self, parts: Sequence[Value]) -> Value:
        match [(one.part or (one, 0)) if isinstance(one, Stream) else None for one in parts]:
            case [(whole, 0), (again, 1)] if whole is again:
                return self.own("neighbours", whole)
            case [(whole, _), None]:
                return self.own("beside", parts[0], replace(self._sequence(parts[1]), type="list"))
        raise Refusal("these lists have no fixed positions, so they cannot be zipped", _IN_TURN)

    def enumerated_from(self, items: Value, start: Value = a.ZERO) -> Value:
        if isinstance(items, Stream):
            return self.own("numbered", items, start)
        view, first = self._sequence(items), op.integer(start)
        numbered = View("", view.count, lambda k: Items("tuple", (a.add(k, first), view.at(k))))
        return self._iterator(numbered)

    def pairwise(self, items: Value) -> Value:
        if isinstance(items, Stream):
            return self.own("neighbours", items)
        view = self._sequence(items)

        def at(k: e.Expression) -> Value:
            return Items("tuple", (view.at(k), view.at(a.add(k, 1))))

        return self._iterator(View("", a.add(view.count, -1), at))
