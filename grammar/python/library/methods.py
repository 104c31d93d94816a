"""The methods of lists, sets and dicts. `.add` of a set is `_set_add`, and so on."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from .. import values as v
from ..values import Bag, Foreign, Items, KnownDict, Refusal, Tally, Value, View
from .constants import KNOWN
from .containers import Containers


class Methods(Containers):
    def method(
        self, subject: Value, name: str, given: Sequence[Value], named: dict[str, Value]
    ) -> tuple[Value, Value]:
        """What the method returns, and its subject afterwards."""
        if isinstance(subject, Foreign):
            return self._call(self.attribute(subject, name), given, named), subject
        kind = "dict" if is_dict(subject) else getattr(subject, "type", "")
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
            return applied(found, f"`.{name}`", [subject, *given], named)
        raise Refusal(f"`.{name}` of {v.described(subject)} cannot be followed", KNOWN)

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
        if isinstance(subject, KnownDict):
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


def applied(
    function: Callable[..., Value], name: str, given: Sequence[Value], named: dict[str, Value]
) -> Value:
    try:
        inspect.signature(function).bind(*given, **named)
    except TypeError:
        raise Refusal(f"{name} cannot be followed with these arguments", KNOWN) from None
    return function(*given, **named)


def is_dict(value: Value) -> bool:
    return isinstance(value, KnownDict | Tally) and getattr(value, "type", "") not in (
        "list",
        "set",
    )
