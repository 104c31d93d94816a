"""The methods of lists, sets and dicts. `.add` of a set is `_set_add`, and so on."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import replace

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from .. import tallies
from .. import values as v
from ..values import Bag, Items, KnownDict, Refusal, Tally, Value, View
from .sorting import Sorting

_PLAINLY = "Leave out the optional ones, or write what it does as a `for` loop."
NO_DICTS = (
    "this takes a parameter or its element for a dict, and those hold only integers and names",
    "Give a table its value with functools.partial. Of records, pass the field that matters.",
)


class Methods(Sorting):
    def method(
        self, subject: Value, name: str, given: Sequence[Value], named: dict[str, Value]
    ) -> tuple[Value, Value]:
        kind = "dict" if is_dict(subject) else v.type_of(subject).replace("deque", "list")
        if isinstance(subject, Expression | Bag) and name in ("count", "index", "copy"):
            raise op.not_a_collection(subject)
        if isinstance(subject, Expression) and name in ("get", "items", "keys", "values"):
            raise Refusal(*NO_DICTS)
        if name in ("count", "index") and kind in ("list", "tuple", "range"):
            return self.searched(name, subject, given, named), subject
        if name == "copy" and kind in ("list", "set", "dict"):
            return self.kept(subject, kind) if isinstance(subject, View) else subject, subject
        if found := getattr(self, f"_{kind}_{name}", None):
            return applied(found, f"`.{name}`", [subject, *given], named)
        return super().method(subject, name, given, named)

    def searched(
        self, name: str, subject: Value, given: Sequence[Value], named: dict[str, Value]
    ) -> Value:
        # A test of each element of a window would double the paths through a turn.
        is_window = name == "count" and self.path.depth and self._is_short(subject)
        return self.own("count_among" if is_window else f"{name}_of", subject, *given, **named)

    def _is_short(self, subject: Value) -> bool:
        """Whether a loop over it is written out."""
        if not isinstance(subject, View):
            return isinstance(subject, Items)
        count = a.literal(self.path.simplify(subject.count))
        return count is not None and count <= v.MOST_UNROLLED

    def _list_append(self, subject: Value, item: Value) -> tuple[Value, Value]:
        if not isinstance(subject, Items):
            return None, self.binary("+", subject, Items("list", (item,)))
        items = (*subject.items, item)
        dropped = 0 if subject.maxlen is None else max(0, len(items) - subject.maxlen)
        return None, replace(subject, items=items[dropped:])

    def _list_extend(self, subject: Value, items: Value) -> tuple[Value, Value]:
        return None, self.binary("+", subject, self.kept(items, "list"))

    def _list_pop(self, subject: Value, index: Value = e.Number(-1)) -> tuple[Value, Value]:  # noqa: B008
        if isinstance(subject, View) and a.literal(index) in (0, -1):
            self.path.ensure(self.truth(subject), IndexError)
            rest = (a.ONE, None) if index == a.ZERO else (None, index)
            return self.element(subject, index), self.sliced(subject, *rest, None)
        if not isinstance(subject, Items):
            raise Refusal("this list has no fixed length", "Use a slice of it instead.")
        if (k := op.place_of(self.path, subject, index)) is None:
            raise v.raising(IndexError)
        return subject.items[k], replace(subject, items=subject.items[:k] + subject.items[k + 1 :])

    def _list_popleft(self, subject: Value) -> tuple[Value, Value]:
        self.path.ensure(a.Truth(int(subject.type == "deque")), AttributeError)
        return self._list_pop(subject, a.ZERO)

    def _list_insert(self, subject: Value, index: Value, item: Value) -> tuple[Value, Value]:
        before, after = (
            self.sliced(subject, *ends, None) for ends in ((None, index), (index, None))
        )
        return None, self.binary("+", self.binary("+", before, Items("list", (item,))), after)

    def _list_clear(self, subject: Value) -> tuple[Value, Value]:
        return None, replace(subject, items=()) if isinstance(subject, Items) else Items("list", ())

    def _list_sort(self, subject: Value, **named: Value) -> tuple[Value, Value]:
        return None, applied(self.sorted, "`.sort`", [subject], named)

    def _list_reverse(self, subject: Value) -> tuple[Value, Value]:
        return None, self.sliced(subject, None, None, e.Number(-1))

    def _set_add(self, subject: Value, item: Value, present: bool = True) -> tuple[Value, Value]:
        if not isinstance(subject, Tally):
            raise Refusal(
                "only a set that starts empty may change", "Start from set(), and add in the loop."
            )
        return None, tallies.write(self.path, subject, self.as_key(item), a.ZERO, present)

    def as_key(self, key: Value) -> Value:
        """A short slice of a string as one name, and anything else as it is."""
        if not isinstance(key, View) or key.type != "str":
            return key
        count = op.size(key)
        lengths = range(v.MOST_UNROLLED)
        if self.path.facts.prove(a.compare("<", count, e.Number(len(lengths)))):
            length = next(
                n for n in lengths if self.path.decide(a.compare("<=", count, e.Number(n)))
            )
            word = self.fold(
                "".join, Items("list", tuple(key.at(e.Number(k)) for k in range(length)))
            )
            if word is not NotImplemented:
                return word
        raise Refusal(
            "there are too many strings that this key may be",
            "Name fewer characters with values=, or compare the slice with each string.",
        )

    def _contains(self, container: Value, item: Value) -> Expression:
        is_keyed = isinstance(container, Tally) and container.type != "list"
        return super()._contains(container, self.as_key(item) if is_keyed else item)

    def _set_discard(self, subject: Value, item: Value) -> tuple[Value, Value]:
        return self._set_add(subject, item, False)

    def _set_remove(self, subject: Value, item: Value) -> tuple[Value, Value]:
        self.path.ensure(self.compare("in", item, subject), KeyError)
        return self._set_add(subject, item, False)

    def _dict_get(self, subject: Value, key: Value, default: Value = None) -> tuple[Value, Value]:
        key = self.as_key(key)
        if isinstance(subject, Tally) and default == subject.default:  # cells are never emptied
            return tallies.read(
                self.path, subject, tallies.key_in(self.path, subject, key)
            ), subject
        found = self.compare("in", key, subject)
        is_named = isinstance(key, v.Word)
        if (
            is_named
            and (folded := self.fold(dict.get, subject, key, default)) is not NotImplemented
        ):
            return folded, subject
        return self.element(subject, key) if self.path.decide(found) else default, subject

    def _entries(
        self, subject: Value, make: Callable[..., Value], kind: str = "view"
    ) -> tuple[Value, Value]:
        if isinstance(subject, KnownDict):
            return Items(kind, tuple(map(make, subject.keys, subject.items))), subject
        keys = tallies.keys_of(subject)
        if isinstance(keys, Items):
            entries = (make(key, op.element(self.path, subject, key)) for key in keys.items)
            return Items(kind, tuple(entries)), subject

        def at(key: Expression) -> Value:
            return make(keys.at(key) if keys.at else key, tallies.read(self.path, subject, key))

        return Bag(keys.members, at, kind), subject

    def _dict_keys(self, subject: Value) -> tuple[Value, Value]:
        return self._entries(subject, lambda key, _: key, "keys")

    def _dict_values(self, subject: Value) -> tuple[Value, Value]:
        return self._entries(subject, lambda _, value: value)

    def _dict_items(self, subject: Value) -> tuple[Value, Value]:
        return self._entries(subject, lambda *pair: Items("tuple", pair))


def applied(
    function: Callable[..., Value], name: str, given: Sequence[Value], named: dict[str, Value]
) -> Value:
    try:
        inspect.signature(function).bind(*given, **named)
    except TypeError:
        raise Refusal(f"{name} cannot be followed with these arguments", _PLAINLY) from None
    return function(*given, **named)


def is_dict(value: Value) -> bool:
    return v.type_of(value) in ("dict", "Counter", "defaultdict")
