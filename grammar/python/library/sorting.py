"""`sorted`. A sequence equals its own sorting if its neighbours are in order. Any other question
is answered from a tally: the k-th element is the least value with over k elements up to it."""

from __future__ import annotations

from itertools import accumulate

from ....automata.expressions import Expression
from .. import algebra as a
from .. import tallies
from ..values import Native, Order, Refusal, Stream, Value, View, Word, type_of
from .sets import Sets

_MOST_NAMES = 32  # the rank of a name is a sum over all pairs of them


def _source(value: Value) -> object:
    if isinstance(value, View):
        return value.source or value.at
    return value.push if isinstance(value, Stream) else None


class Sorting(Sets):
    def sorted(self, items: Value, /, *, key: Value = None, reverse: Value = a.FALSE) -> Value:
        order = Order(self.path.decide(self.truth(reverse)), type_of(items) == "set", key)
        listed = items if order.strict else self.kept(items, "tuple")
        folded = self.fold(sorted, listed, reverse=reverse) if key is None else NotImplemented
        if folded is not NotImplemented:
            return folded
        if key is not None:
            self.own("length_of", self.own("mapped", key, listed))  # each key may raise
        count = self.length(listed)
        last = a.add(count, -1)
        members = self.members(listed)
        is_tallied = not self.path.depth and key is None
        times = self._times(listed, order) if is_tallied else None

        def at(k: Expression) -> Value:
            if key is not None:
                raise Refusal(
                    "a list that is sorted by a key can only be compared with the list itself",
                    "Sort the keys instead: sorted(f(v) for v in x).",
                )
            rank = a.subtract(last, k) if order.descending else k
            if self.path.simplify(rank) in (a.ZERO, last) and not getattr(times, "legend", None):
                return self.own("min_of" if rank != last else "max_of", members)
            return self._ranked(times or self._times(listed, order), rank, order.strict)

        source = _source(members) or _source(items)
        return View("list", count, at, is_measured=True, source=source, order=order)

    def _times(self, items: Value, order: Order) -> Value:
        members = self.members(items)
        return members if order.strict and members is items else self.own("counter_of", members)

    def _ranked(self, times: Value, rank: Expression, strict: bool) -> Value:
        if not getattr(times, "legend", None):
            return self.own("ranked_apart" if strict else "ranked", times, rank)
        names = tuple(sorted(times.legend))
        if len(names) > _MOST_NAMES:
            raise Refusal("there are too many names to sort", "Name fewer with values=.")
        read = tallies.has if strict else tallies.read
        counts = (
            read(self.path, times, tallies.key_in(self.path, times, name)) for name in names[:-1]
        )
        passed = [a.compare("<=", total, rank) for total in accumulate(counts, a.add)]
        return Word(a.counted([a.ZERO, *accumulate(passed, a.add)][-1]), names)

    def _equal(self, left: Value, right: Value) -> Expression:
        for one, other in ((left, right), (right, left)):
            if isinstance(one, View) and one.order and one.source and one.source is _source(other):
                if one.type != other.type or getattr(other, "order", None):
                    break
                if one.order.key is not None and getattr(other, "source", None):
                    break  # sorting is stable, so the order in which it met them matters
                descending, strict, key = one.order
                sign = (">" if descending else "<") + "=" * (not strict)
                keys = other if key is None else self.own("mapped", key, other)
                return self.own("in_order", self.pairwise(keys), self.relation(sign))
        return super()._equal(left, right)

    def relation(self, sign: str) -> Value:
        return Native(lambda left, right: self.compare(sign, left, right))
