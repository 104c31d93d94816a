"""Sets and their algebra. A set remembers what it was made of, so that most questions about it are
asked of each element in turn, and need no tally."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ....automata import expressions as e
from .. import algebra as a
from .. import operations as op
from ..values import Bag, Items, Stream, Tally, Value, View, type_of
from .folding import constant, is_constant
from .streams import Streams

_OPERATIONS = {"-": "difference", "&": "intersection", "|": "union", "^": "symmetric_difference"}
_QUESTIONS = ("issubset", "issuperset", "isdisjoint")


def _members(value: Value) -> Value:
    return value.made_of if isinstance(value, Tally) and value.made_of is not None else value


class Sets(Streams):
    def set_of(self, items: Sequence[Value]) -> Items:
        kept: list[Value] = []
        for item in items:
            if not self.path.decide(self._among(item, tuple(kept))):
                kept.append(item)
        if all(a.literal(item) in range(8) for item in kept):  # each has its own place in the table
            return Items("set", tuple(sorted(kept, key=lambda item: item.value)))
        return Items("set", tuple(kept), is_unordered=len(kept) > 1)

    def made_a_set(self, items: Value = Items("list", ())) -> Value:  # noqa: B008
        if type_of(items) == "set" and not isinstance(items, Items):
            return items
        if not isinstance(items, View | Items) or type_of(items) in ("iterator", "range"):
            items = self.kept(items, "tuple", False)
        if isinstance(items, Items) and is_constant(Items("list", items.items)):
            distinct = {repr(constant(item)): item for item in items.items}
            return self.set_of(list(distinct.values())) if distinct else Tally("set")
        is_sequence = isinstance(items, View | Stream)
        return replace(self.own("set_of_all", items), made_of=items if is_sequence else None)

    def _is_set(self, value: Value) -> bool:
        return type_of(value) in ("set", "keys")

    def compare(self, sign: str, left: Value, right: Value) -> Value:
        if sign not in ("<=", ">=", "<", ">", "==") or not any(map(self._is_set, (left, right))):
            return super().compare(sign, left, right)
        for side in (left, right):
            if isinstance(side, e.Name):
                raise op.not_a_collection(side, "set")
        if not all(map(self._is_set, (left, right))):
            self.path.ensure(a.Truth(int(sign == "==")), TypeError)
            return a.FALSE
        left, right = (right, left) if ">" in sign else (left, right)
        inside = self.own("set_issubset", _members(left), right)
        if sign in ("<=", ">="):
            return inside
        around = self.own("set_issubset", _members(right), left)
        return a.both(inside, around if sign == "==" else a.negate(around))

    def binary(self, sign: str, left: Value, right: Value) -> Value:
        if sign in _OPERATIONS and self._is_set(left) and self._is_set(right):
            return self._of_two(_OPERATIONS[sign], left, right)
        if sign in _OPERATIONS and self._is_set(left) and isinstance(right, e.Name):
            raise op.not_a_collection(right, "set")
        return super().binary(sign, left, right)

    def _of_two(self, name: str, left: Value, right: Value) -> Value:
        if is_constant(left) and is_constant(right):
            return self.fold(getattr(frozenset, name), left, right)
        if name in ("intersection", "isdisjoint") and isinstance(left, Items | Bag):
            left, right = right, left  # to ask the constant about each element
        return self.own(f"set_{name}", left, right)

    def method(
        self, subject: Value, name: str, given: Sequence[Value], named: dict[str, Value]
    ) -> tuple[Value, Value]:
        if name not in (*_OPERATIONS.values(), *_QUESTIONS) or len(given) != 1 or named:
            return super().method(subject, name, given, named)
        if not self._is_set(subject):
            raise op.not_a_collection(subject, "set")
        other = self.made_a_set(given[0])
        if name in ("issubset", "issuperset"):
            return self.compare("<=" if name == "issubset" else ">=", subject, other), subject
        return self._of_two(name, subject, other), subject

    members = staticmethod(_members)
