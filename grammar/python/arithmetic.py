"""Python's binary operators, on numbers and on sequences."""

from __future__ import annotations

import math
from collections.abc import Callable

from ...automata import expressions as e
from ...automata.expressions import Expression
from . import algebra as a
from . import floats
from .operations import AS_A_LOOP, SEQUENCES, as_view, finite, integer, number, size
from .paths import Path
from .values import (
    MOST_UNROLLED,
    Items,
    Refusal,
    Tally,
    Value,
    View,
    described,
    is_infinite,
    type_of,
)


def binary(path: Path, op: str, left: Value, right: Value) -> Value:
    if type_of(left) or type_of(right):
        return _on_sequences(path, op, left, right)
    if op in ("+", "-") and is_infinite(left) != is_infinite(right):
        p, q = (v if isinstance(v, float) else finite(v) for v in (left, right))
        return math.copysign(math.inf, p + q if op == "+" else p - q)
    left, right = number(left), number(right)
    if op == "/" or not (isinstance(left, Expression) and isinstance(right, Expression)):
        return floats.arithmetic(path, op, left, right)
    if op in ("//", "%"):
        path.ensure(a.truthy(right), ZeroDivisionError)
        return a.counted(path.guarded(a.truthy(right), a.arithmetic(op, left, right)))
    if op in ("+", "-", "*"):
        return a.counted(a.arithmetic(op, left, right))
    return _on_bits(op, left, right)


def _on_bits(op: str, left: Expression, right: Expression) -> Expression:
    logic: dict[str, Callable[[Expression, Expression], Expression]] = {
        "&": a.both,
        "|": a.either,
        "^": lambda p, q: a.compare("!=", p, q),
    }
    if op in logic and a.is_boolean(left) and a.is_boolean(right):
        return logic[op](left, right)
    known = a.literal(right)
    if op == "&" and known is not None and known >= 0 and known & (known + 1) == 0:
        return a.arithmetic("%", left, e.Number(known + 1))
    if op in ("<<", ">>") and known is not None and 0 <= known < 63:
        return a.counted(a.arithmetic("*" if op == "<<" else "//", left, e.Number(2**known)))
    if op == "**" and known is not None and 0 <= known < 64:
        power = a.ONE
        for _ in range(known):
            power = a.arithmetic("*", power, left)
        return a.counted(power)
    raise Refusal(f"a spec has no `{op}` for these operands", "Use +, -, *, // and %.")


def _on_sequences(path: Path, op: str, left: Value, right: Value) -> Value:
    if op == "*":
        return _repeated(path, *((left, right) if type_of(left) else (right, left)))
    if op != "+" or {type_of(left), type_of(right)} - {"", *SEQUENCES}:
        raise Refusal(f"`{op}` cannot join {described(left)} and {described(right)}", AS_A_LOOP)
    first, second = as_view(path, left), as_view(path, right)
    path.ensure(a.Truth(int(first.type == second.type)), TypeError)
    if isinstance(left, Items) and isinstance(right, Items):
        return Items(left.type, left.items + right.items)
    count = size(first)

    def at(k: Expression) -> Value:
        in_first = path.decide(a.compare("<", k, count))
        return first.at(k) if in_first else second.at(a.subtract(k, count))

    return View(first.type, path.simplify(a.add(count, size(second))), at)


def _repeated(path: Path, sequence: Value, times: Value) -> Value:
    count = a.literal(times := integer(times))
    if isinstance(sequence, Items) and sequence.type in SEQUENCES:
        match sequence:
            case Items("list", (e.Number() as first,)) if count is None or count > MOST_UNROLLED:
                size = a.extreme("max", a.ZERO, times)
                return Tally("list", first, size, legend=(), holds_truths=a.is_boolean(first))
        if count is not None and count * len(sequence.items) <= 10_000:
            return Items(sequence.type, sequence.items * count)
    view = as_view(path, sequence)
    if not (length := a.literal(view.count)) or length < 0 or view.type not in SEQUENCES:
        raise Refusal("what is repeated here has no fixed length", "Repeat a short constant.")
    return View(
        view.type,
        a.arithmetic("*", view.count, times),
        lambda k: view.at(a.arithmetic("%", k, view.count)),
    )
