"""Values for the objects that a checker finds in its module or its closure."""

from __future__ import annotations

import builtins
import collections
import enum
import math
import re
from collections.abc import Callable, Mapping, Sequence
from numbers import Integral
from types import BuiltinMethodType, MethodDescriptorType, ModuleType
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
from ..values import Foreign, Function, Items, KnownDict, Native, Refusal, Value, View

_VALUES = Expression | Items | KnownDict | Foreign | Function | Native | View | v.Word | v.Opaque
Call = Callable[[Value, Sequence[Value], dict[str, Value]], Value]


class Constants:
    def __init__(self, loops: Loops, call: Call) -> None:
        self.loops, self.path, self._call = loops, loops.path, call
        self.uses_numpy = False

    def method(
        self, subject: Value, name: str, given: Sequence[Value], named: dict[str, Value]
    ) -> tuple[Value, Value]:
        """What the method returns, and its subject afterwards."""
        return self._call(self.attribute(subject, name), given, named), subject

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
        if thing is None or isinstance(thing, _VALUES):
            return thing
        if isinstance(thing, enum.Enum):
            return self._member(thing)
        if type(thing) in (list, tuple, set, frozenset) or isinstance(thing, Mapping):
            return self._collection(thing, name)
        if isinstance(thing, range):
            return self._range(*map(e.Number, (thing.start, thing.stop, thing.step)))
        if is_numpy(thing) and not isinstance(plain(thing), int | float | str):
            return self._of_numpy(thing, name)
        function = reading.checker_of(thing) if isinstance(thing, reading.FUNCTIONS) else None
        return function or self._method(thing) or _scalar(thing, name)

    def _of_numpy(self, thing: Any, name: str) -> Value:
        self.uses_numpy = True
        self.path.doubts.hints.add("ndarray")
        if type(thing).__name__ != "ndarray":
            return Foreign(thing)
        if thing.ndim != 1:
            raise Refusal(f"`{name}` has {thing.ndim} dimensions", "Use its .tolist().")
        return op.as_view(self.path, Items("ndarray", self.lift(thing.tolist(), name).items))

    def _method(self, thing: Any) -> Native | None:
        """One of Python's own, such as `str.isdigit` or `"ACGT".count`."""
        owner = getattr(thing, "__self__", None) if type(thing) is BuiltinMethodType else None
        if isinstance(thing, MethodDescriptorType):
            return Native(lambda own, *rest, **n: self._pure(own, thing.__name__, rest, n))
        if owner is not None and not isinstance(owner, ModuleType | type):
            return self.bound(self.lift(owner, thing.__name__), thing.__name__)
        return None

    def bound(self, subject: Value, name: str) -> Native:
        return Native(lambda *given, **named: self._pure(subject, name, given, named))

    def _pure(
        self, subject: Value, name: str, given: Sequence[Value], named: dict[str, Value]
    ) -> Value:
        value, after = self.method(subject, name, given, named)
        if after is not subject:
            raise Refusal(f"`.{name}` changes an object by another name", "Call it in place.")
        return value

    def _collection(self, thing: Any, name: str) -> Value:
        if isinstance(thing, set | frozenset) and not all(map(_has_a_fixed_hash, thing)):
            items = tuple(self.lift(item, name) for item in sorted(thing, key=repr))
            return Items("set", items, is_unordered=len(items) > 1)
        items = tuple(self.lift(item, name) for item in thing)
        if not isinstance(thing, Mapping):
            return Items(type(thing).__name__.removeprefix("frozen"), items)
        if hasattr(thing, "__missing__") and type(thing) is not collections.Counter:
            raise Refusal(f"reading `{name}` may change it", "Make it a dict, and use .get().")
        missing = a.ZERO if type(thing) is collections.Counter else None
        return KnownDict(items, tuple(self.lift(item, name) for item in thing.values()), missing)

    def _member(self, member: enum.Enum) -> Value:
        kind = type(member)
        if not isinstance(member, int):
            return member
        if isinstance(member, enum.Flag) or not (names := reading.members(kind)):
            return e.Number(int(member))
        self.loops.enums[kind.__name__] = names
        return e.Number(int(member), kind.__name__)

    imported = staticmethod(reading.imported)

    def attribute(self, subject: Value, name: str) -> Value:
        if subject is None:
            raise v.raising(AttributeError)
        if isinstance(subject, Foreign):
            try:
                found = getattr(subject.object, name)
            except Exception as error:
                cause = f"`.{name}` of {v.described(subject)} cannot be read: {error}"
                raise Refusal(cause, "Set it before the checker is derived.") from None
            return self.lift(found, name)
        if name == "value" and isinstance(subject, Expression):
            return subject
        if isinstance(subject, Expression):
            raise Refusal(
                f"`.{name}` is asked of what derive takes for an integer",
                "A sequence holds integers or names, and not records. Pass the field that "
                "matters as a sequence of its own, and dates as a 0 or 1 for each day. If the "
                "values are members of an Enum, annotate them.",
            )
        raise op.unfit(
            subject,
            f"`.{name}` of {v.described(subject)} cannot be followed",
            "Write what it does as a `for` loop over the elements.",
        )

    def _range(self, first: Value, stop: Value = a.FALSE, step: Value = a.ONE, /) -> View:
        start, stop = (a.ZERO, first) if stop is a.FALSE else (first, stop)
        start, stop, step = map(op.integer, (start, stop, step))
        if (a.literal(step) or 0) < 0:
            down = View("range", a.subtract(start, stop), lambda k: a.subtract(start, k))
            return op.strided(self.path, down, a.subtract(a.ZERO, step))
        up = View("range", a.subtract(stop, start), lambda k: a.add(k, start))
        return op.strided(self.path, up, step)


def is_numpy(thing: Any) -> bool:
    owner = thing if isinstance(thing, type) else type(thing)
    home = thing.__name__ if isinstance(thing, ModuleType) else owner.__module__
    return str(home).partition(".")[0] == "numpy"


def _has_a_fixed_hash(thing: Any) -> bool:
    """Whether a set of such things has the same order in every run of Python."""
    return all(map(_has_a_fixed_hash, thing)) if type(thing) is tuple else type(thing) is int


def _scalar(thing: Any, name: str) -> Value:
    thing = plain(thing)
    if isinstance(thing, bool):
        return a.Truth(int(thing))
    if isinstance(thing, str):
        return thing
    if isinstance(thing, float) and not math.isnan(thing):
        return float(thing)
    if isinstance(thing, Integral) and abs(int(thing)) < 2**63:
        return e.Number(int(thing))
    if isinstance(thing, Integral | float | complex | bytes):
        raise Refusal(
            f"`{name[:40]}` is neither a 64-bit integer, a finite float nor a string",
            "Use one of those. For a bound that nothing reaches, write math.inf.",
        )
    return v.MATCH if isinstance(thing, re.Match) else Foreign(thing)
