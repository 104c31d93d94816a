"""The meaning of an expression on ground values. Each becomes a closure, once."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from ..base.errors import overflow
from ..base.limits import exceeded, limit
from ..runtime.core.domain import Domain
from . import expressions as e
from .printing import show

Names = Mapping[str, Any]
Evaluator = Callable[[Names], Any]

_ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "//": operator.floordiv,
    "%": operator.mod,
}

# Under this name, which no spec can use, nested loops share the count of turns that they have left.
_TURNS = " turns"


class Undefined(Exception):
    """A division by zero, an index out of range, or the least or greatest of nothing."""


class Cells:
    """The immutable value of an array of counters. `changed` never holds `first`."""

    __slots__ = ("changed", "first")

    def __init__(self, first: int, changed: dict[int, int]) -> None:
        self.first = first
        self.changed = changed

    def get(self, index: int) -> int:
        return self.changed.get(index, self.first)

    def set(self, index: int, value: int) -> Cells:
        changed = {**self.changed, index: value}
        if value == self.first:
            del changed[index]
        return Cells(self.first, changed)

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self.changed))

    def __contains__(self, index: int) -> bool:
        return index in self.changed

    def __len__(self) -> int:
        return len(self.changed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cells) and self.changed == other.changed

    def __hash__(self) -> int:
        return hash(frozenset(self.changed.items()))

    def __repr__(self) -> str:
        return repr(dict(sorted(self.changed.items())))


def evaluate(expression: e.Expression, names: Names) -> Any:
    """An int, a Domain for a set, or a sequence. Raises Undefined."""
    if type(expression) is e.Number:
        return expression.value
    return names[expression.name] if type(expression) is e.Name else evaluator(expression)(names)


def condition(expression: e.Expression | None) -> Callable[[Names], bool]:
    """The test for a condition: true where there is none, false where it is undefined."""
    if expression is None:
        return lambda names: True
    value = evaluator(expression)

    def test(names: Names) -> bool:
        try:
            return value(names) != 0
        except Undefined:
            return False

    return test


def checked(value: int, expression: e.Expression) -> int:
    if not -(2**63) <= value < 2**63:
        raise overflow(f"`{show(expression)}`")
    return value


def members(collection: Any) -> Iterable[Any]:
    """The collection, once it is known to be small enough to loop over."""
    if isinstance(collection, Domain) and collection.size > limit("values"):
        raise exceeded("values", f"a loop over {collection}")
    return collection


def evaluator(expression: e.Expression) -> Evaluator:
    match expression:
        case e.Number(value):
            return lambda names: value
        case e.Name(name):
            return operator.itemgetter(name)
        case e.Unary(op, operand):
            inner = evaluator(operand)
            if op == "not":
                return lambda names: int(not inner(names))
            return lambda names: checked(-inner(names), expression)
        case e.Binary():
            return _arithmetic(expression)
        case e.Logic():
            return _logic(expression)
        case e.Compare() | e.Member() | e.Relate() | e.Ask():
            return _verdict(expression)
        case e.Conditional(test, then, otherwise):
            choose, yes, no = map(evaluator, (test, then, otherwise))
            return lambda names: yes(names) if choose(names) else no(names)
        case e.Index(base, index):
            array, position = evaluator(base), evaluator(index)
            return lambda names: _element(array(names), position(names))
        case e.Apply(function, operands):
            operand = evaluator(operands[0] if len(operands) == 1 else e.ListOf(operands))
            return partial(_FUNCTIONS[function], expression, operand)
    return _collection(expression)


def _verdict(expression: e.Compare | e.Member | e.Relate | e.Ask) -> Evaluator:
    match expression:
        case e.Compare():
            return _chain(expression)
        case e.Member(item, collection, negated):
            value, values = evaluator(item), evaluator(collection)
            return lambda names: int((value(names) in values(names)) != negated)
        case e.Relate(argument, left, right):
            a, b = evaluator(left), evaluator(right)
            return lambda names: int(e.COMPARISONS[names[argument]](a(names), b(names)))
        case e.Ask(relation, operands):
            row = evaluator(e.ListOf(operands))
            if isinstance(relation, frozenset):
                return lambda names: int(row(names) in relation)
            return lambda names: int(bool(relation(*row(names))))


def _collection(expression: e.Expression) -> Evaluator:
    match expression:
        case e.Span(low, high):
            a, b = evaluator(low), evaluator(high)
            return lambda names: Domain.between(a(names), b(names))
        case e.SetOf():
            return _set(expression)
        case e.ListOf(items):
            parts = list(map(evaluator, items))
            return lambda names: tuple([part(names) for part in parts])
    assert isinstance(expression, e.Each)
    return _loop(expression)


def _arithmetic(expression: e.Binary) -> Evaluator:
    apply = _ARITHMETIC[expression.op]
    left, right = evaluator(expression.left), evaluator(expression.right)

    def compute(names: Names) -> int:
        a, b = left(names), right(names)
        if b == 0 and expression.op in ("//", "%"):
            raise Undefined
        return checked(apply(a, b), expression)

    return compute


def _logic(expression: e.Logic) -> Evaluator:
    operands = list(map(evaluator, expression.operands))
    stop = expression.op == "or"

    def compute(names: Names) -> int:
        value = 0
        for operand in operands:
            value = operand(names)
            if bool(value) == stop:
                break
        return value

    return compute


def _chain(expression: e.Compare) -> Evaluator:
    first, *rest = map(evaluator, expression.operands)
    links = [(e.COMPARISONS[op], right) for op, right in zip(expression.ops, rest, strict=True)]

    def compute(names: Names) -> int:
        left = first(names)
        for compare, operand in links:
            right = operand(names)
            if not compare(left, right):
                return 0
            left = right
        return 1

    return compute


def _element(array: Any, index: int) -> Any:
    if isinstance(array, Cells):
        return array.get(index)
    if not 0 <= index < len(array):
        raise Undefined
    return array[index]


def _set(expression: e.SetOf) -> Evaluator:
    ends = [
        (evaluator(item.low), evaluator(item.high))
        if isinstance(item, e.Span)
        else (evaluator(item),) * 2
        for item in expression.items
    ]

    def compute(names: Names) -> Domain:
        return Domain.from_intervals([(low(names), high(names)) for low, high in ends])

    if all(isinstance(item, e.Number) for item in expression.items):
        constant = compute({})
        return lambda names: constant
    return compute


def _loop(expression: e.Each) -> Evaluator:
    collection, element = evaluator(expression.collection), evaluator(expression.element)
    wanted = evaluator(expression.condition or e.Number(1))
    nested = isinstance(expression.element, e.Each)

    def compute(names: Names) -> Iterator[int]:
        inner = dict(names)
        inner[_TURNS] = turns = names.get(_TURNS) or [limit("values")]
        for inner[expression.name] in members(collection(names)):
            turns[0] -= 1
            if turns[0] < 0:
                raise exceeded("values", f"the number of turns of the loop `{show(expression)}`")
            if not wanted(inner):
                continue
            if nested:
                yield from element(inner)
            else:
                yield element(inner)

    return compute


def _extreme(choose: Callable[..., Any], call: e.Apply, operand: Evaluator, names: Names) -> int:
    values = operand(names)
    if isinstance(values, Domain) and values:
        return choose(values.min, values.max)
    best = choose(values, default=None)
    if best is not None:
        return best
    if call.default is None:
        raise Undefined
    return evaluate(call.default, names)


def _sum(call: e.Apply, operand: Evaluator, names: Names) -> int:
    result = 0
    for value in members(operand(names)):
        result = checked(result + value, call)
    return result


def _length(call: e.Apply, operand: Evaluator, names: Names) -> int:
    values = operand(names)
    return checked(values.size, call) if isinstance(values, Domain) else len(values)


def _distinct(_: e.Apply, operand: Evaluator, names: Names) -> int:
    values = list(members(operand(names)))
    return int(len(set(values)) == len(values))


_FUNCTIONS: dict[str, Callable[[e.Apply, Evaluator, Names], int]] = {
    "abs": lambda call, operand, names: checked(abs(operand(names)), call),
    "min": partial(_extreme, min),
    "max": partial(_extreme, max),
    "len": _length,
    "sum": _sum,
    "any": lambda _, operand, names: int(any(members(operand(names)))),
    "all": lambda _, operand, names: int(all(members(operand(names)))),
    "distinct": _distinct,
}
