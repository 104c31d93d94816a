"""NumPy's arrays of one dimension. Their operators work element by element."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import arithmetic
from .. import operations as op
from .. import values as v
from ..values import Items, Native, Refusal, Stream, Value, View
from .matching import Matching
from .methods import applied
from .written import WRITTEN

_SIGNS = {"add": "+", "subtract": "-", "multiply": "*", "remainder": "%", "equal": "=="}
_SIGNS |= {"not_equal": "!=", "less": "<", "less_equal": "<=", "greater": ">"}
_SIGNS |= {"greater_equal": ">="}
_ALIASES = {"amax": "max", "amin": "min", "absolute": "abs", "asarray": "array", "astype": "array"}
_ON_TRUTHS = {"+": "|", "*": "&"}
_NOT_ARRAYS = ("", "str", "set", "dict", "iterator")


def _is_array(value: Value) -> bool:
    return v.type_of(value) == "ndarray"


class Arrays(Matching):
    def array(self, items: Value, dtype: Value = None) -> Value:
        if v.type_of(items) in _NOT_ARRAYS:
            if isinstance(items, Expression):
                raise op.not_a_collection(items)
            raise op.unfit(items, f"NumPy is given {v.described(items)}", "Give it list(...).")
        kind = getattr(getattr(dtype, "object", None), "__name__", dtype)
        casts: dict[Value, Callable[[Value], Value]] = {None: _scalar, "bool": self.truth}
        casts |= dict.fromkeys(("int", "int64"), lambda one: a.counted(op.integer(one)))
        casts |= dict.fromkeys(("float", "float64"), lambda one: v.Real(op.integer(one)))
        if kind not in casts:
            raise Refusal("this dtype may round or wrap", "Use int, bool or float.")
        if dtype is None and _is_array(items):
            return items
        view = items if isinstance(items, Stream) else self._sequence(items)
        cast = self.each(casts[kind], replace(view, type="ndarray"))
        return replace(cast, source=view.source or view.at) if isinstance(view, View) else cast

    def each(self, function: Callable[..., Value], *operands: Value) -> Value:
        """The function of the operands' elements, side by side. A scalar goes with them all."""
        given = [self.array(one) if v.type_of(one) not in _NOT_ARRAYS else one for one in operands]
        arrays = [one for one in given if _is_array(one)]
        if not arrays:
            return function(*given)
        if len(arrays) == 1 and isinstance(stream := arrays[0], Stream):

            def of(item: Value) -> Value:
                return function(*(item if one is stream else one for one in given))

            return self.written_stream("ndarray", "mapped", Native(of), stream)
        views = [op.as_view(self.path, one) for one in arrays]
        longest = self._broadcast(views)
        stretched = [one for one in views if not self.path.facts.prove(_as_long(one, longest))]

        def item(one: Value, index: Expression) -> Value:
            return one.at(a.ZERO if one in stretched else index) if _is_array(one) else one

        def at(index: Expression) -> Value:
            return function(*(item(one, index) for one in given))

        return View("ndarray", longest.count, at, is_measured=longest.is_measured)

    def _broadcast(self, views: list[View]) -> View:
        """The array whose length the answer has. One of a single element stretches to fit."""
        longest = views[0]
        for view in views[1:]:
            if not self.path.decide(_as_long(view, longest)):
                if self.path.decide(a.compare("==", longest.count, a.ONE)):
                    longest = view
                else:
                    self.path.ensure(a.compare("==", view.count, a.ONE), ValueError)
        return longest

    def _suspect_array(self, left: Value, right: Value) -> None:
        for one in (left, right):
            if isinstance(one, View):
                self.path.doubts.suspect(one.type, "ndarray")

    def binary(self, sign: str, left: Value, right: Value) -> Value:
        if _is_array(left) or _is_array(right):
            found = self.each(partial(self._of_elements, sign), left, right)
            if sign in ("/", "//", "%"):
                self.iterate(found, lambda _: None)  # any divisor may be 0
            return found
        if self.uses_numpy and sign in "+-*" and a.is_boolean(left) and a.is_boolean(right):
            raise Refusal(
                f"`{sign}` of two truth values differs between NumPy and Python",
                "Write int(...) around one of them.",
            )
        kinds = v.type_of(left), v.type_of(right)
        is_joining = sign == "+" and (all(kinds) or isinstance(right, e.Name))
        if sign not in ("*", "%") and not is_joining and "set" not in kinds:
            self._suspect_array(left, right)
        return super().binary(sign, left, right)

    def _of_elements(self, sign: str, left: Value, right: Value) -> Value:
        if a.is_boolean(left) and a.is_boolean(right):
            self.path.ensure(a.Truth(int(sign != "-")), TypeError)
            sign = _ON_TRUTHS.get(sign, sign)
        return arithmetic.binary(self.path, sign, left, right)

    def unary(self, sign: str, value: Value) -> Value:
        def of(item: Value) -> Value:
            if a.is_boolean(item) and self.uses_numpy:
                if not _is_array(value):
                    raise Refusal(f"NumPy and Python differ on `{sign}True`", "Write `not`.")
                self.path.ensure(a.Truth(int(sign == "~")), TypeError)
                return a.negate(item)
            first = e.Number(-1 if sign == "~" else 0)
            return self.binary("+" if sign == "+" else "-", first, item)

        return self.each(of, value) if _is_array(value) else of(value)

    def compare(self, sign: str, left: Value, right: Value) -> Value:
        if sign not in e.COMPARISONS:
            return super().compare(sign, left, right)
        if _is_array(left) or _is_array(right):
            return self.each(partial(self.compare, sign), left, right)
        is_scalar = any(isinstance(one, e.Number | float) for one in (left, right))
        if is_scalar or (sign not in ("==", "!=") and "str" not in map(v.type_of, (left, right))):
            self._suspect_array(left, right)
        return super().compare(sign, left, right)

    def truth(self, value: Value = a.FALSE) -> Expression:
        if _is_array(value):
            raise Refusal("an array has no truth value", "Write .all(), .any() or .size.")
        return super().truth(value)

    def element(self, container: Value, key: Value) -> Value:
        if not _is_array(container) or v.type_of(key) not in ("ndarray", "list"):
            self._suspect_array(container if _is_array(key) else None, None)
            return super().element(container, key)
        is_mask = self.holds_only(op.as_view(self.path, keys := self.array(key)), a.is_boolean)
        return self.own("masked" if is_mask else "chosen", container, keys)

    def attribute(self, subject: Value, name: str) -> Value:
        if name in ("size", "shape", "ndim"):
            self._expect_array(subject)
            if _is_array(subject):
                count = self.length(subject)
                return {"size": count, "shape": Items("tuple", (count,)), "ndim": a.ONE}[name]
        return super().attribute(subject, name)

    def _expect_array(self, subject: Value) -> None:
        if isinstance(subject, Expression):
            raise op.not_a_collection(subject)
        self._suspect_array(subject, None)

    def method(
        self, subject: Value, name: str, given: Sequence[Value], named: dict[str, Value]
    ) -> tuple[Value, Value]:
        if f"np_{name}" in WRITTEN or name in ("astype", "tolist"):
            self._expect_array(subject)
        if not _is_array(subject):
            return super().method(subject, name, given, named)
        if name in ("tolist", "copy"):
            return self.kept(subject, "list") if name == "tolist" else subject, subject
        if name == "sort" or not hasattr(import_module("numpy").ndarray, name):
            raise Refusal(
                f"`.{name}` is not among the methods of a NumPy array that derive follows",
                "Write it as a `for` loop, or with itertools.",
            )
        return self.of_numpy(name, [subject, *given], named), subject

    def of_numpy(self, name: str, given: Sequence[Value], named: dict[str, Value]) -> Value:
        name = _ALIASES.get(name, name)
        if name == "array":
            return applied(self.array, "`np.array`", given, named)
        if name in _SIGNS and len(given) == 2 and not named:
            act = self.compare if _SIGNS[name] in e.COMPARISONS else self._of_elements
            return self.each(partial(act, _SIGNS[name]), *given)
        if f"each_{name}" in WRITTEN and not named and (name, len(given)) != ("where", 1):
            return self.each(partial(self.own, f"each_{name}"), *given)
        if f"np_{name}" in WRITTEN and given:
            first = given[0] if name in ("concatenate", "ones") else self.array(given[0])
            return self.own(f"np_{name}", first, *given[1:], **named)
        raise Refusal(
            f"`np.{name}` cannot be followed",
            "Use np.diff, all, any, sum, min, max, count_nonzero and comparisons, or a loop.",
        )


def _as_long(one: View, other: View) -> Expression:
    return a.compare("==", op.size(one), op.size(other))


def _scalar(item: Value) -> Value:
    if v.type_of(item) not in ("", "str"):
        raise Refusal("only arrays of one dimension are followed", "Loop over the rows.")
    return item
