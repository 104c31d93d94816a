"""Values for the objects that a checker finds in its module or its closure."""

from __future__ import annotations

import builtins
import collections
import enum
import inspect
import math
from numbers import Integral
from types import FunctionType, ModuleType
from typing import Any

from ....automata import expressions as e
from ....automata.expressions import Expression
from ....base.scalars import plain
from ....base.wording import did_you_mean
from .. import algebra as a
from .. import operations as op
from .. import reading
from .. import values as v
from ..loops.running import Loops
from ..values import Foreign, Function, Items, KnownDict, Refusal, Value, View

KNOWN = "See the manual's page on deriving for what a checker may use."


class Constants:
    def __init__(self, loops: Loops) -> None:
        self.loops, self.path = loops, loops.path

    def named(self, name: str, function: Function) -> Value:
        """A constant of the module or the closure, or a built-in."""
        if name not in function.names and not hasattr(builtins, name):
            hint = did_you_mean(name, function.names) or "Define it before the checker is derived."
            raise Refusal(f"`{name}` is not defined", hint)
        value = self.lift(function.names.get(name, getattr(builtins, name, None)), name)
        if type(value) is e.Number and (members := reading.numbering(name, function.names)):
            return self.loops.enum("value", members)[value.value]
        return value

    def lift(self, thing: Any, name: str) -> Value:
        """The value for an object of Python's."""
        if isinstance(thing, reading.Unread):
            raise reading.MustRun(name)
        if thing is None or isinstance(thing, Expression | Items | KnownDict | Foreign | Function):
            return thing
        if isinstance(thing, enum.Enum):
            return self._member(thing)
        if type(thing) in (list, tuple, set, frozenset, dict, collections.Counter):
            return self._collection(thing, name)
        if isinstance(thing, range):
            return self._range(*map(e.Number, (thing.start, thing.stop, thing.step)))
        if isinstance(thing, FunctionType):
            return reading.function_of(thing)
        return _scalar(thing, name)

    def _collection(self, thing: Any, name: str) -> Value:
        items = tuple(self.lift(item, name) for item in thing)
        if not isinstance(thing, dict):
            return Items(type(thing).__name__.removeprefix("frozen"), items)
        missing = None if type(thing) is dict else a.ZERO
        return KnownDict(items, tuple(self.lift(item, name) for item in thing.values()), missing)

    def _member(self, member: enum.Enum) -> Expression:
        kind = type(member)
        if not isinstance(member, enum.IntEnum):
            raise Refusal(f"{kind.__name__} is not an IntEnum", "Make it one: values are integers.")
        if not (names := reading.members(kind)):
            return e.Number(int(member))
        self.loops.enums[kind.__name__] = names
        return e.Number(int(member), kind.__name__)

    imported = staticmethod(reading.imported)

    def is_print(self, value: Value) -> bool:
        return isinstance(value, Foreign) and value.object is print

    def attribute(self, subject: Value, name: str) -> Value:
        if isinstance(subject, Foreign) and hasattr(subject.object, name):
            return self.lift(getattr(subject.object, name), name)
        if name == "value" and isinstance(subject, Expression):
            return subject
        raise Refusal(f"`.{name}` of {v.described(subject)} cannot be followed", KNOWN)

    def _range(self, first: Value, stop: Value = a.FALSE, step: Value = a.ONE, /) -> View:
        start, stop = (a.ZERO, first) if stop is a.FALSE else (first, stop)
        start, stop, step = map(op.integer, (start, stop, step))
        if (a.literal(step) or 0) < 0:
            down = View("range", a.subtract(start, stop), lambda k: a.subtract(start, k))
            return op.strided(self.path, down, a.subtract(a.ZERO, step))
        up = View("range", a.subtract(stop, start), lambda k: a.add(k, start))
        return op.strided(self.path, up, step)


def _scalar(thing: Any, name: str) -> Value:
    thing = plain(thing)
    if isinstance(thing, bool):
        return a.Truth(int(thing))
    if isinstance(thing, str) or (isinstance(thing, float) and math.isinf(thing)):
        return thing
    if isinstance(thing, ModuleType | type) or inspect.isbuiltin(thing):
        return Foreign(thing)
    if isinstance(thing, Integral) and abs(int(thing)) < 2**63:
        return e.Number(int(thing))
    raise Refusal(
        f"`{name}` is of type {type(thing).__name__}, and a spec has only 64-bit integers",
        "Use integers, and lists, tuples, sets and dicts of them. An array has .tolist().",
    )
