"""What a checker asks about the types of its values, and how it writes them out."""

from __future__ import annotations

import collections
import enum
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from .. import values as v
from ..values import Foreign, Items, Refusal, Value, Word
from .arrays import Arrays

_CLASSES = {kind.__name__: kind for kind in (list, tuple, str, set, dict, range)}
_CLASSES |= {
    k.__name__: k for k in (collections.deque, collections.Counter, collections.defaultdict)
}
_CONTAINERS = ("list", "tuple", "str", "ndarray")
_DIGITS = tuple("0123456789")


def _class(name: str) -> Any:
    return import_module("numpy").ndarray if name == "ndarray" else _CLASSES.get(name)


def _classes(value: Value) -> Iterator[Any]:
    if isinstance(value, Items):
        for item in value.items:
            yield from _classes(item)
    elif isinstance(value, Foreign):
        yield value.object
    else:
        raise Refusal(f"{v.described(value)} is not a class", "Name a class, or a tuple of them.")


def _is_among(kind: type, classes: tuple[Any, ...]) -> bool:
    try:
        return issubclass(kind, classes)
    except TypeError as error:
        raise Refusal(f"these classes cannot be tested for: {error}", "Name plain ones.") from None


class Inspection(Arrays):
    int_enums: dict[str, type] = {}  # of the parameters that are annotated with one

    def class_of(self, value: Value) -> Foreign:
        is_open = isinstance(value, e.Name) and value.name in self.path.doubts.scalars
        if is_open and not self.loops.sequences:
            raise op.not_a_collection(value)
        first, *others = self._possible_classes(value)
        if others:
            raise Refusal("the exact type of this value is not known", "Test it with isinstance.")
        return Foreign(first)

    def _equal(self, left: Value, right: Value) -> Expression:
        """`type(x) == str` says what a sequence without an annotation is, as isinstance does."""
        if isinstance(left, Foreign) and isinstance(right, Foreign):
            self.path.doubts.suspect(
                *(getattr(one.object, "__name__", "") for one in (left, right))
            )
        return super()._equal(left, right)

    def _possible_classes(self, value: Value) -> list[type]:
        if isinstance(value, Expression):
            own = [kind for name, kind in self.int_enums.items() if name in e.free_names(value)]
            is_element = isinstance(value, e.Name | e.Index | e.Conditional)
            found: list[type] = [bool if a.is_boolean(value) else int]
            if self.uses_numpy and not isinstance(value, e.Number):
                numpy = import_module("numpy")
                found.append(numpy.bool_ if a.is_boolean(value) else numpy.int64)
            return own if own and is_element else found
        if isinstance(value, Word):
            return list(dict.fromkeys(map(type, value.options)))
        if isinstance(value, Foreign) or value is None or v.is_name(value):
            return [type(value.object if isinstance(value, Foreign) else value)]
        if isinstance(value, v.Real | float):
            return [float]
        if kind := _class(v.type_of(value)):
            return [kind]
        raise op.unfit(value, f"the type of {v.described(value)} is not known", "Drop this test.")

    def is_instance(self, value: Value, classes: Value) -> Expression:
        wanted = tuple(_classes(classes))
        verdicts = {_is_among(kind, wanted) for kind in self._possible_classes(value)}
        if len(verdicts) > 1:
            raise Refusal(
                "this may be NumPy's integer or Python's", "Test for (int, np.integer), or drop it."
            )
        if not (verdict := verdicts.pop()):
            self._learn_from(value, wanted)
        return a.Truth(int(verdict))

    def is_subclass(self, kind: type, classes: Value) -> bool:
        return _is_among(kind, tuple(_classes(classes)))

    def _learn_from(self, value: Value, wanted: tuple[Any, ...]) -> None:
        """A guard that fails on what was only assumed says what the parameter is instead."""
        fitting = [n for n in _CONTAINERS[: 3 + self.uses_numpy] if _is_among(_class(n), wanted)]
        is_open = isinstance(value, e.Name) and value.name in self.path.doubts.scalars
        if is_open and fitting and (fitting != ["str"] or not self.loops.sequences):
            raise op.not_a_collection(value)
        enums = [kind for kind in wanted if isinstance(kind, enum.EnumType)]
        if "str" in fitting or enums:
            self.path.doubts.expect_names(value, next(iter(enums[0]), None) if enums else None)
        if isinstance(value, v.View) and fitting:
            self.path.doubts.suspect(value.type, fitting[0])

    def written_out(self, value: Value) -> Value:
        """`str(value)`."""
        if v.type_of(value) == "str":
            return value
        if isinstance(value, e.Name) and not self.loops.sequences:
            raise op.not_a_collection(value)
        if isinstance(value, Expression) and not a.is_boolean(value):
            is_digit = a.within(a.ZERO, value, e.Number(len(_DIGITS)))
            if self.path.facts.prove(is_digit):
                return Word(self.path.guarded(is_digit, value), _DIGITS)
        if isinstance(value, v.Lost):
            raise op.unfit(value, "")
        return v.MESSAGE
