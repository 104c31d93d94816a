"""The built-in functions and those of the standard library, on top of the other layers."""

from __future__ import annotations

import builtins
import collections
import enum
import functools
import itertools
import logging
import math
import operator
import warnings
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import floats, reading
from .. import operations as op
from .. import values as v
from ..loops.running import Loops
from ..values import Foreign, Items, KnownDict, Native, Real, Refusal, Tally, Value, View, Word
from .constants import Call, is_numpy
from .folding import LONGEST
from .inspection import Inspection
from .methods import NO_DICTS, applied, is_dict

_SIGNS = {operator.lt: "<", operator.le: "<=", operator.gt: ">", operator.ge: ">="}
_SIGNS |= {operator.eq: "==", operator.ne: "!="}
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_ARITHMETIC |= {"//": operator.floordiv, "%": operator.mod, "|": operator.or_, "&": operator.and_}
_ARITHMETIC |= {"^": operator.xor, "**": operator.pow}
_WRITTEN = {sum: "sum_of", any: "any_of", all: "all_of", filter: "filtered", divmod: "divided"}
_WRITTEN |= {itertools.groupby: "groups", functools.reduce: "reduced", math.prod: "product_of"}
_WRITTEN |= {itertools.takewhile: "taken_while", itertools.dropwhile: "dropped_while"}
_WRITTEN |= {itertools.combinations: "pairs_of", math.copysign: "with_sign"}
_WRITTEN |= {itertools.zip_longest: "zipped_longest"}
_FOLDED = {ord, chr, int, float, str, repr, round, abs, str.maketrans, math.floor, math.ceil}
_FOLDED |= {math.sqrt, math.log, math.log2, math.isinf, math.isnan}
_LOGGING = {"debug", "info", "warning", "warn", "error", "critical", "exception", "log"}


class Library(Inspection):
    def __init__(self, loops: Loops, call: Call) -> None:
        super().__init__(loops, call)
        self._functions: dict[Any, Callable[..., Value]] = {
            **{f: partial(self.compare, sign) for f, sign in _SIGNS.items()},
            **{f: partial(self.binary, sign) for sign, f in _ARITHMETIC.items()},
            **{f: partial(self.own, name) for f, name in _WRITTEN.items()},
            **{f: partial(self._rounded, f.__name__) for f in (int, math.floor, math.ceil)},
            **{len: self.length, range: self._range, zip: self.zipped, bool: self.truth},
            **{min: partial(self._extreme, "min"), max: partial(self._extreme, "max")},
            **{enumerate: self.enumerated_from, itertools.pairwise: self.pairwise},
            **{set: self.made_a_set, frozenset: self.made_a_set, dict: self._dict},
            **{collections.Counter: self._counter, collections.defaultdict: _defaultdict},
            **{itertools.accumulate: self._accumulate, itertools.chain: self.chained},
            **{next: self._next, abs: self._absolute, sorted: self.sorted, map: self._map},
            **{isinstance: self.is_instance, type: self.class_of, str: self.written_out},
            **{float: self._float, round: _round, collections.deque: self._deque},
            **{itertools.islice: self._islice, iter: self._iter, ord: self._expect_text},
            list: lambda items=Items("list", ()): self.kept(items, "list"),  # noqa: B008
            tuple: lambda items=Items("list", ()): self.kept(items, "tuple"),  # noqa: B008
            reversed: lambda items: self._iterator(op.backwards(self._sequence(items))),
            # These are for the functions that are written in Python.
            **{"or_default": _or_default, "group": self._group, "expire": self._expire},
            **{"text_of": self.text_of, "members": self.members, "array": self.array},
            dict.fromkeys: self._from_keys,
            "refuse": _refuse,
            "one_if": lambda test: a.choose(test, a.ONE, a.ZERO),
            "is_truth": lambda value: a.Truth(int(a.is_boolean(value))),
        }

    def call(self, function: Value, given: Sequence[Value], named: dict[str, Value]) -> Value:
        if isinstance(function, Native):
            return applied(function.call, "this function", given, named)
        thing: Any = function.object if isinstance(function, Foreign) else None
        name = getattr(thing, "__name__", "")
        is_known = issubclass(type(thing), Hashable)
        if _only_reports(thing):
            return None
        if isinstance(thing, enum.EnumType) and len(given) == 1:
            return self._member_of(function, given[0])
        if is_numpy(thing) or str(getattr(thing, "__module__", "")).startswith("numpy"):
            return self.of_numpy(name, given, named)
        if getattr(thing, "__module__", None) == "re":
            return self.of_re(name, given, named)
        is_pure = is_known and thing in _FOLDED and "set" not in map(v.type_of, given)
        if is_pure and (folded := self.fold(thing, *given, **named)) is not NotImplemented:
            return folded
        if not is_known or thing not in self._functions:
            if (own := reading.checker_of(thing)) is None:
                raise _no_call(function)
            return self._call(own, given, named)
        return applied(self._functions[thing], v.described(function), given, named)

    def lift(self, thing: Any, name: str) -> Value:
        """The functions that are known here are not read from their source."""
        is_known = getattr(thing, "__module__", None) in ("re", "logging", "warnings")
        if callable(thing) and (is_known or _only_reports(thing)):
            return Foreign(thing)
        if callable(thing) and str(getattr(thing, "__module__", "")).startswith("numpy"):
            return self._of_numpy(thing, name)
        return super().lift(thing, name)

    def binary(self, sign: str, left: Value, right: Value) -> Value:
        sides = left, right
        if sign in ("+", "%") and (v.MESSAGE in sides or (sign == "%" and isinstance(left, str))):
            folded = self.fold(_ARITHMETIC[sign], left, right)
            return v.MESSAGE if folded is NotImplemented else folded
        for one, other in (sides, sides[::-1]):
            if sign == "+" and v.type_of(other) == "str" and not isinstance(one, e.Name):
                self.path.doubts.expect_names(one)
        is_small = sign not in ("*", "**") or all(abs(a.literal(n) or 0) <= LONGEST for n in sides)
        is_other = any(isinstance(n, Word | float) or v.is_name(n) for n in sides) or sign == "/"
        function = _ARITHMETIC.get(sign) if is_other and is_small else None
        if function and (folded := self.fold(function, left, right)) is not NotImplemented:
            return folded
        return super().binary(sign, left, right)

    def element(self, container: Value, key: Value) -> Value:
        key = self.as_key(key)
        self.expect_parts(container)
        if isinstance(container, KnownDict) and isinstance(key, Word):
            self.compare("in", key, container)  # for what that learns of the names
        if isinstance(key, str) and not is_dict(container) and not isinstance(container, Foreign):
            raise Refusal(*NO_DICTS)
        if isinstance(container, Expression) and v.type_of(key) == "str":
            raise Refusal(*NO_DICTS)
        is_named = isinstance(container, Word | str) or isinstance(key, Word)
        if (
            is_named
            and (found := self.fold(operator.getitem, container, key)) is not NotImplemented
        ):
            return found
        if isinstance(container, Foreign) and isinstance(container.object, enum.EnumType):
            return self.element(self.lift(dict(container.object.__members__), ""), key)
        return super().element(self.text_view(container), key)

    def sliced(self, value: Value, start: Value, stop: Value, step: Value) -> Value:
        if isinstance(value, Word | str):
            self.expect_parts(value)
            found = self.fold(lambda text, *ends: text[slice(*ends)], value, start, stop, step)
            if found is not NotImplemented:
                return found
        return super().sliced(self.text_view(value), start, stop, step)

    def _member_of(self, kind: Foreign, value: Value) -> Value:
        if issubclass(kind.object, int):
            self.path.ensure(self.compare("in", value, kind), ValueError)
            return value
        if (folded := self.fold(kind.object, value)) is not NotImplemented:
            return folded
        return self.own("member_of", kind, value)

    def _dict(self, table: Value = None) -> Value:
        if table is not None and not isinstance(table, KnownDict):
            raise Refusal(f"a dict cannot be made of {v.described(table)}", "Write it with { }.")
        return replace(table, missing=None) if table else Tally("dict", holds_truths=True)

    def _from_keys(self, keys: Value, value: Value = None) -> Value:
        if not isinstance(listed := self.kept(keys, "tuple"), Items) or v.type_of(value):
            raise Refusal("these keys are not known beforehand", "Use Counter(), or set(...).")
        table: Value = KnownDict((), ())
        for key in listed.items:
            table = op.with_element(self.path, table, key, value)
        return table

    def _counter(self, items: Value = None) -> Value:
        if is_dict(items):
            raise Refusal("a Counter cannot be made of a dict", "Start from Counter(), and add.")
        return Tally("Counter") if items is None else self.own("counter_of", items)

    def _deque(self, items: Value = Items("list", ()), maxlen: Value = None) -> Value:  # noqa: B008
        listed, most = self.kept(items, "list"), a.literal(maxlen)
        if not isinstance(listed, Items) or (maxlen is not None and (most or 0) < 1):
            raise Refusal(
                "a deque is followed only from a few known elements, and with a fixed maxlen",
                "Slice the sequence instead: x[max(0, i - k + 1) : i + 1].",
            )
        return Items("deque", listed.items[-most:] if most else listed.items, most)

    def _map(self, function: Value, first: Value, /, *others: Value) -> Value:
        if others:
            return self.own("starred", function, self.zipped(first, *others))
        return self.own("mapped", function, first)

    def _iter(self, items: Value) -> Value:
        return items if v.type_of(items) == "iterator" else self.chained(items)

    def _islice(self, items: Value, first: Value, /, *others: Value) -> Value:
        start, stop, step = (*((first, *others) if others else (None, first)), None)[:3]
        for bound in filter(None, (start, stop)):
            self.path.ensure(a.compare(">=", op.integer(bound), a.ZERO), ValueError)
        if v.type_of(items) == "iterator":
            raise Refusal("`islice` is followed only on a sequence", "Slice list(...) of it.")
        part = self.sliced(items, start, stop, step)
        return self._iterator(part) if isinstance(part, View) else self.chained(part)

    def _next(self, items: Value, /, *default: Value) -> Value:
        self.path.ensure(a.Truth(int(v.type_of(items) == "iterator")), TypeError)
        return self.own("first_of", items, Items("tuple", default))

    def _accumulate(self, items: Value, *given: Value, **named: Value) -> Value:
        return self.own("running" if given or named else "totals", items, *given, **named)

    def _extreme(self, function: str, first: Value, /, *others: Value, **named: Value) -> Value:
        if "key" in named:
            items = Items("tuple", (first, *others)) if others else first
            return self.own("best_of", items, self.relation("<>"[function == "max"]), **named)
        self.path.ensure(a.Truth(int(not (others and named))), TypeError)
        if not others and not named and getattr(first, "array", None) and not self.path.depth:
            return self.own("extreme_of", first, Foreign(getattr(builtins, function)))
        if not others:
            return self.own(f"{function}_of", self.members(first), **named)
        if isinstance(first, float) and v.is_infinite(first) and v.type_of(others[0]):
            raise Refusal(
                f"`{function}` is followed on numbers, not on names or lists",
                f"Give it a key that is a number, as in {function}(words, key=len).",
            )
        return reduce(partial(op.extreme, self.path, function), others, first)

    def _group(self, value: Value, run: Expression, key: Value) -> View:
        lost = v.Lost("with key=, only the length of a group is known", "Write len(list(group)).")
        return self._iterator(
            View("", run, lambda _: value if key is None else lost, is_measured=True)
        )

    def _expire(self, iterator: View) -> None:
        self.path.store[iterator.once or 0, "read"] = None

    def _absolute(self, value: Value) -> Value:
        if v.type_of(value) == "ndarray":
            return self.each(self._absolute, value)
        if isinstance(value, Real):
            is_plain = self.path.decide(op.ordered(">=", value, a.ZERO))
            return value if is_plain else self.unary("-", value)
        return e.Apply("abs", (op.integer(value),))

    def _rounded(self, how: str, value: Value) -> Value:
        if isinstance(value, Real):
            return floats.rounded(self.path, how, value)
        if v.type_of(value) == "str":
            raise Refusal(
                "`int` of a whole string cannot be followed",
                "Add up its digits as you go: value = 10 * value + int(digit).",
            )
        return a.counted(op.integer(value))

    def _float(self, value: Value) -> Value:
        return value if isinstance(value, Real) else Real(op.integer(value))


def _only_reports(thing: Any) -> bool:
    """Printing and logging change no answer."""
    if getattr(thing, "__module__", None) == logging.__name__:
        return getattr(thing, "__name__", "") in _LOGGING
    return thing is print or thing is warnings.warn


def _no_call(function: Value) -> Refusal:
    if isinstance(function, Expression):
        return Refusal(
            "a parameter cannot be a function", "Give it its value with functools.partial."
        )
    return op.unfit(
        function,
        f"derive does not know what {v.described(function)} does, and has no source to read",
        "Write it as a function of your own, with `for`, `if` and arithmetic.",
    )


def _round(value: Value, digits: Value = None) -> Value:
    if isinstance(value, Expression) and digits is None:
        return a.counted(value)
    if not isinstance(value, Real) or not isinstance(digits, e.Number):
        raise Refusal("this rounding cannot be followed", "Compare the ratio itself, or use //.")
    return replace(value, steps=(*value.steps, floats.Step("round", digits.value)))


def _defaultdict(factory: Value) -> Tally:
    if not isinstance(factory, Foreign) or factory.object not in (int, bool):
        raise Refusal("a defaultdict may hold only integers", "Write defaultdict(int).")
    return Tally("defaultdict", holds_truths=factory.object is bool)


def _refuse(cause: str, rewrite: str) -> None:
    raise Refusal(cause, rewrite)


def _or_default(best: Value, default: Value) -> Value:
    if v.is_infinite(best) and default is v.NOTHING:
        raise v.raising(ValueError)
    return default if v.is_infinite(best) else best
