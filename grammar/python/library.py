"""Python's built-in functions and methods. Those that loop are written in Python, and followed."""

from __future__ import annotations

import ast
import builtins
import collections
import enum
import inspect
import itertools
import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from numbers import Integral
from types import FunctionType, ModuleType
from typing import Any

from ...automata import expressions as e
from ...automata.expressions import Expression
from ...base.wording import did_you_mean
from . import algebra as a
from . import operations as op
from . import reading
from . import values as v
from .loops import Loops
from .values import Bag, Foreign, Function, Items, Refusal, Stream, Table, Tally, Value, View

_OWN = ast.parse("""
def sum_of(items, start=0):
    total = start
    for item in items: total = total + item
    return total
def count_of(items, wanted):
    count = 0
    for item in items:
        if item == wanted: count += 1
    return count
def count_among(items, wanted):
    return sum(one_if(item == wanted) for item in items)
def length_of(items):
    count = 0
    for item in items: count += 1
    return count
def index_of(items, wanted):
    for index, item in enumerate(items):
        if item == wanted: return index
    raise ValueError
def any_of(items):
    for item in items:
        if item: return True
    return False
def all_of(items):
    for item in items:
        if not item: return False
    return True
def holds(items, wanted):
    found = False
    for item in items:
        if item == wanted: found = True
    return found
def yields(items, wanted):
    return any(item == wanted for item in items)
def same(left, right):
    if len(left) != len(right): return False
    return all(left[k] == right[k] for k in range(len(right)))
def same_in_turn(items, other):
    matched = 0
    for item in items:
        if matched >= len(other) or item != other[matched]: return False
        matched += 1
    return matched == len(other)
def max_of(items, default="none"):
    most = -float("inf")
    for item in items: most = max(most, item)
    return or_default(most, default)
def min_of(items, default="none"):
    least = float("inf")
    for item in items: least = min(least, item)
    return or_default(least, default)
def extreme_of(items, function):
    best = items[0]
    for item in items: best = function(best, item)
    return best
def first_of(items, default):
    for item in items: return item
    for value in default: return value
    raise StopIteration
def divided(a, b):
    return a // b, a % b
def set_of_all(items):
    seen = set()
    for item in items: seen.add(item)
    return seen
def counter_of(items):
    times = Counter()
    for item in items: times[item] += 1
    return times
def numbered(items, start):
    index = start
    for item in items:
        yield index, item
        index += 1
def neighbours(items):
    previous, started = 0, False
    for item in items:
        if started: yield previous, item
        previous, started = item, True
def mapped(function, items):
    return (function(item) for item in items)
def filtered(function, items):
    return (item for item in items if (item if function is None else function(item)))
def running(items, func=None, *, initial=None):
    total = initial
    if total is not None: yield total
    for item in items:
        total = item if total is None else total + item if func is None else func(total, item)
        yield total
def totals(items):
    total = 0
    for item in items:
        total += item
        yield total
def groups(items, key=None):
    current, run, started = False, 0, False
    for item in items:
        value = item if key is None else key(item)
        if started and value != current:
            yield current, group(current, run, key)
            run = 0
        current, run, started = value, run + 1, True
    if started: yield current, group(current, run, key)
""")
_SIGNS = {operator.lt: "<", operator.le: "<=", operator.gt: ">", operator.ge: ">="}
_SIGNS |= {operator.eq: "==", operator.ne: "!="}
_ARITHMETIC = {operator.add: "+", operator.sub: "-", operator.mul: "*"}
_WRITTEN = {sum: "sum_of", any: "any_of", all: "all_of", map: "mapped", filter: "filtered"}
_WRITTEN |= {itertools.groupby: "groups", divmod: "divided"}
_RANK = {Stream: 0, View: 1, Items: 2}  # of two sequences, which is looped over to compare them
_KNOWN = "See the manual's page on deriving for what a checker may use."
_NAMES: dict[str, Any] = {"Counter": collections.Counter, "or_default": Foreign("or_default")}
_NAMES |= {name: Foreign(name) for name in ("group", "one_if")}
_NAMES |= {node.name: Function(node, "", None, _NAMES) for node in _OWN.body}  # pyright: ignore
for _name, _defaults in {
    "sum_of": {"start": 0},
    "max_of": {"default": "none"},
    "min_of": {"default": "none"},
    "running": {"func": None, "initial": None},
    "groups": {"key": None},
}.items():
    _NAMES[_name] = replace(_NAMES[_name], defaults=_defaults)


class Library:
    """`enumerated` says that the sequences hold members of an enum, which `is` can tell apart."""

    def __init__(self, loops: Loops, call: Callable[..., Value], enumerated: bool) -> None:
        self.loops, self.path, self._call, self._enumerated = loops, loops.path, call, enumerated
        self._rereading: list[int] = []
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

    def own(self, name: str, /, *given: Value, **named: Value) -> Value:
        return self._call(_NAMES[name], given, named)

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
        if thing is None or isinstance(thing, Expression | Items | Table | Foreign | Function):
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
        return Table(items, tuple(self.lift(item, name) for item in thing.values()), missing)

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
        raise Refusal(f"`.{name}` of {v.described(subject)} cannot be followed", _KNOWN)

    def call(self, function: Value, given: Sequence[Value], named: dict[str, Value]) -> Value:
        thing = function.object if isinstance(function, Foreign) else None
        if isinstance(thing, enum.EnumType) and len(given) == 1:
            self.path.ensure(self.compare("in", given[0], function))
            return given[0]
        if thing not in self._functions:
            raise Refusal(f"a call of {v.described(function)} cannot be followed", _KNOWN)
        return _applied(self._functions[thing], v.described(function), given, named)

    def method(
        self, subject: Value, name: str, given: Sequence[Value], named: dict[str, Value]
    ) -> tuple[Value, Value]:
        """What the method returns, and its subject afterwards."""
        if isinstance(subject, Foreign):
            return self._call(self.attribute(subject, name), given, named), subject
        kind = "dict" if _is_dict(subject) else getattr(subject, "type", "")
        if isinstance(subject, Expression | Bag) and name in ("count", "index"):
            raise op.not_a_collection(subject)
        if name in ("count", "index") and kind in ("list", "tuple", "range"):
            # A test of each element of a window would double the paths through a turn.
            is_window = name == "count" and self.path.depth and self._is_short(subject)
            return self.own(
                "count_among" if is_window else f"{name}_of", subject, *given, **named
            ), subject
        if name == "copy" and kind in ("list", "set", "dict"):
            return self.kept(subject, kind) if isinstance(subject, View) else subject, subject
        if found := getattr(self, f"_{kind}_{name}", None):
            return _applied(found, f"`.{name}`", [subject, *given], named)
        raise Refusal(f"`.{name}` of {v.described(subject)} cannot be followed", _KNOWN)

    def _is_short(self, subject: Value) -> bool:
        """Whether a loop over it is written out."""
        if not isinstance(subject, View):
            return isinstance(subject, Items)
        count = a.literal(self.path.simplify(subject.count))
        return count is not None and count <= v.MOST_UNROLLED

    def _list_append(self, subject: Value, item: Value) -> tuple[Value, Value]:
        return None, op.binary(self.path, "+", subject, Items("list", (item,)))

    def _list_pop(self, subject: Value, index: Value = e.Number(-1)) -> tuple[Value, Value]:  # noqa: B008
        if not isinstance(subject, Items):
            raise Refusal("this list has no fixed length", "Use a slice of it instead.")
        if (k := op.place_of(self.path, subject, index)) is None:
            raise v.Jump(v.RAISE)
        return subject.items[k], Items("list", subject.items[:k] + subject.items[k + 1 :])

    def _set_add(self, subject: Value, item: Value, present: bool = True) -> tuple[Value, Value]:
        if not isinstance(subject, Tally):
            raise Refusal("only a set that starts empty may change", "Start from set().")
        return None, op.write(self.path, subject, op.integer(item), a.ZERO, present)

    def _set_discard(self, subject: Value, item: Value) -> tuple[Value, Value]:
        return self._set_add(subject, item, False)

    def _set_remove(self, subject: Value, item: Value) -> tuple[Value, Value]:
        self.path.ensure(self.compare("in", item, subject))
        return self._set_add(subject, item, False)

    def _dict_get(self, subject: Value, key: Value, default: Value = None) -> tuple[Value, Value]:
        if isinstance(subject, Tally) and default == subject.default:  # cells are never emptied
            return op.read(self.path, subject, op.integer(key)), subject
        found = self.path.decide(self.compare("in", key, subject))
        return op.element(self.path, subject, key) if found else default, subject

    def _entries(self, subject: Value, make: Callable[..., Value]) -> tuple[Value, Value]:
        if isinstance(subject, Table):
            return Items("view", tuple(map(make, subject.keys, subject.items))), subject
        keys = op.keys_of(subject)

        def at(key: Expression) -> Value:
            return make(key, op.read(self.path, subject, key))

        if isinstance(keys, Items):
            return Items("view", tuple(map(at, keys.items))), subject
        return Bag(keys.members, at, "view"), subject

    def _dict_keys(self, subject: Value) -> tuple[Value, Value]:
        return self._entries(subject, lambda key, _: key)

    def _dict_values(self, subject: Value) -> tuple[Value, Value]:
        return self._entries(subject, lambda _, value: value)

    def _dict_items(self, subject: Value) -> tuple[Value, Value]:
        return self._entries(subject, lambda *pair: Items("tuple", pair))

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
            case Items(items=items) | Table(items=items):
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
            case Items(items=items) | Table(keys=items):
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

    def _set(self, items: Value = None) -> Value:
        if isinstance(items, Bag) and items.at is None:
            return items
        if isinstance(items, Items) and all(isinstance(one, e.Number) for one in items.items):
            return self.set_of(items.items) if items.items else Tally("set")
        return Tally("set") if items is None else self.own("set_of_all", items)

    def _dict(self, table: Value = None) -> Value:
        if table is not None and not isinstance(table, Table):
            raise Refusal(f"a dict cannot be made of {v.described(table)}", "Write it with { }.")
        return replace(table, missing=None) if table else Tally("dict")

    def _counter(self, items: Value = None) -> Value:
        if _is_dict(items):
            raise Refusal("a Counter cannot be made of a dict", "Start from Counter(), and add.")
        return Tally("Counter") if items is None else self.own("counter_of", items)

    def _range(self, first: Value, stop: Value = a.FALSE, step: Value = a.ONE, /) -> View:
        start, stop = (a.ZERO, first) if stop is a.FALSE else (first, stop)
        start, stop, step = map(op.integer, (start, stop, step))
        if (a.literal(step) or 0) < 0:
            down = View("range", a.subtract(start, stop), lambda k: a.subtract(start, k))
            return op.strided(self.path, down, a.subtract(a.ZERO, step))
        up = View("range", a.subtract(stop, start), lambda k: a.add(k, start))
        return op.strided(self.path, up, step)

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


def _applied(
    function: Callable[..., Value], name: str, given: Sequence[Value], named: dict[str, Value]
) -> Value:
    try:
        inspect.signature(function).bind(*given, **named)
    except TypeError:
        raise Refusal(f"{name} cannot be followed with these arguments", _KNOWN) from None
    return function(*given, **named)


def _is_dict(value: Value) -> bool:
    return isinstance(value, Table | Tally) and getattr(value, "type", "") not in ("list", "set")


def _scalar(thing: Any, name: str) -> Value:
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
