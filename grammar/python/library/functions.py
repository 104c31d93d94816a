"""The built-in functions, and those of `itertools`, `operator` and `collections`."""

from __future__ import annotations

import builtins
import collections
import enum
import itertools
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from .. import values as v
from ..loops.running import Loops
from ..values import Bag, Foreign, Items, KnownDict, Refusal, Stream, Tally, Value, View
from .constants import KNOWN
from .methods import Methods, applied, is_dict

_SIGNS = {operator.lt: "<", operator.le: "<=", operator.gt: ">", operator.ge: ">="}
_SIGNS |= {operator.eq: "==", operator.ne: "!="}
_ARITHMETIC = {operator.add: "+", operator.sub: "-", operator.mul: "*"}
_WRITTEN = {sum: "sum_of", any: "any_of", all: "all_of", map: "mapped", filter: "filtered"}
_WRITTEN |= {itertools.groupby: "groups", divmod: "divided"}


class Library(Methods):
    def __init__(self, loops: Loops, call: Callable[..., Value], enumerated: bool) -> None:
        super().__init__(loops, call, enumerated)
        self._functions: dict[Any, Callable[..., Value]] = {
            **{f: partial(self.compare, sign) for f, sign in _SIGNS.items()},
            **{f: partial(op.binary, self.path, sign) for f, sign in _ARITHMETIC.items()},
            **{f: partial(self.own, name) for f, name in _WRITTEN.items()},
            **{len: self.length, range: self._range, zip: self._zip, bool: self.truth},
            **{min: partial(self._extreme, "min"), max: partial(self._extreme, "max")},
            **{enumerate: self._enumerate, itertools.pairwise: self._pairwise, abs: _absolute},
            **{set: self._set, frozenset: self._set, float: _infinity, dict: self._dict},
            **{collections.Counter: self._counter, collections.defaultdict: _defaultdict},
            **{itertools.accumulate: self._accumulate, "or_default": _or_default, next: self._next},
            **{"group": self._group, int: lambda value: a.add(op.integer(value), 0)},
            "one_if": lambda test: a.choose(test, a.ONE, a.ZERO),
            list: lambda items=Items("list", ()): self.kept(items, "list"),  # noqa: B008
            tuple: lambda items=Items("list", ()): self.kept(items, "tuple"),  # noqa: B008
            reversed: lambda items: self._iterator(op.backwards(self._sequence(items))),
        }

    def call(self, function: Value, given: Sequence[Value], named: dict[str, Value]) -> Value:
        thing = function.object if isinstance(function, Foreign) else None
        if isinstance(thing, enum.EnumType) and len(given) == 1:
            self.path.ensure(self.compare("in", given[0], function))
            return given[0]
        if thing not in self._functions:
            raise Refusal(f"a call of {v.described(function)} cannot be followed", KNOWN)
        return applied(self._functions[thing], v.described(function), given, named)

    def _set(self, items: Value = None) -> Value:
        if isinstance(items, Bag) and items.at is None:
            return items
        if isinstance(items, Items) and all(isinstance(one, e.Number) for one in items.items):
            return self.set_of(items.items) if items.items else Tally("set")
        return Tally("set") if items is None else self.own("set_of_all", items)

    def _dict(self, table: Value = None) -> Value:
        if table is not None and not isinstance(table, KnownDict):
            raise Refusal(f"a dict cannot be made of {v.described(table)}", "Write it with { }.")
        return replace(table, missing=None) if table else Tally("dict")

    def _counter(self, items: Value = None) -> Value:
        if is_dict(items):
            raise Refusal("a Counter cannot be made of a dict", "Start from Counter(), and add.")
        return Tally("Counter") if items is None else self.own("counter_of", items)

    def _zip(self, first: Value, /, *others: Value, strict: Value = a.FALSE) -> View:
        views = [self._sequence(one) for one in (first, *others)]
        if self.path.decide(self.truth(strict)):
            unequal = (a.compare("!=", op.size(one), op.size(views[0])) for one in views)
            if not self.path.base.prove(a.negate(a.either(*unequal))):
                raise Refusal("these lengths may differ", "Compare them first, and drop strict=.")
        count = self.path.simplify(a.extreme("min", *(view.count for view in views)))
        return self._iterator(
            View("", count, lambda k: Items("tuple", tuple(w.at(k) for w in views)))
        )

    def _enumerate(self, items: Value, start: Value = a.ZERO) -> Value:
        if isinstance(items, Stream):
            return self.own("numbered", items, start)
        view, first = self._sequence(items), op.integer(start)
        numbered = View("", view.count, lambda k: Items("tuple", (a.add(k, first), view.at(k))))
        return self._iterator(numbered)

    def _pairwise(self, items: Value) -> Value:
        if isinstance(items, Stream):
            return self.own("neighbours", items)
        view = self._sequence(items)

        def at(k: Expression) -> Value:
            return Items("tuple", (view.at(k), view.at(a.add(k, 1))))

        return self._iterator(View("", a.add(view.count, -1), at))

    def _next(self, items: Value, /, *default: Value) -> Value:
        self.path.ensure(a.Truth(int(getattr(items, "type", "") == "iterator")))
        return self.own("first_of", items, Items("tuple", default))

    def _accumulate(self, items: Value, *given: Value, **named: Value) -> Value:
        return self.own("running" if given or named else "totals", items, *given, **named)

    def _extreme(self, function: str, first: Value, /, *others: Value, **named: Value) -> Value:
        if set(named) - ({"default"} if not others else set()):
            raise Refusal(f"{function} takes no key= here", f"Write {function}(f(v) for v in ...).")
        if not others and not named and getattr(first, "array", None) and not self.path.depth:
            return self.own("extreme_of", first, Foreign(getattr(builtins, function)))
        if not others:
            return self.own(f"{function}_of", first, **named)
        return reduce(partial(op.extreme, function), others, first)

    def _group(self, value: Value, run: Expression, key: Value) -> View:
        lost = v.Lost("with key=, only the length of a group is known", "Write len(list(group)).")
        return self._iterator(
            View("", run, lambda _: value if key is None else lost, is_group=True)
        )


def _absolute(value: Value) -> Expression:
    number = a.literal(op.integer(value))
    return e.Apply("abs", (value,)) if number is None else e.Number(abs(number))


def _infinity(text: Value) -> float:
    if text not in ("inf", "-inf", "+inf"):
        raise Refusal("a spec has no floats", 'Keep to integers, and float("inf").')
    return float(text)


def _defaultdict(factory: Value) -> Tally:
    if not isinstance(factory, Foreign) or factory.object is not int:
        raise Refusal("a defaultdict may hold only integers", "Write defaultdict(int).")
    return Tally("defaultdict")


def _or_default(best: Value, default: Value) -> Value:
    if isinstance(best, float) and default == "none":
        raise v.Jump(v.RAISE)
    return default if isinstance(best, float) else best
