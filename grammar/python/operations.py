"""Python's operators on values, with Python's meaning at the edges."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from ...automata import expressions as e
from ...automata.expressions import Expression
from . import algebra as a
from .paths import Path
from .values import (
    MOST_UNROLLED,
    RAISE,
    Bag,
    Items,
    Jump,
    KnownDict,
    Refusal,
    Stream,
    Tally,
    UsedAs,
    Value,
    View,
    Write,
    described,
)

_AS_A_LOOP = "Write it as a loop that keeps integers."


def integer(value: Value) -> Expression:
    if isinstance(value, Expression):
        return value
    if value is None:
        raise Jump(RAISE)
    raise Refusal(f"an integer is needed here, not {described(value)}", _AS_A_LOOP)


def not_a_collection(value: Value, kind: str = "int[]") -> Exception:
    """What to raise where a collection is needed. A parameter may yet turn out to be one."""
    while isinstance(value, e.Conditional):
        value = value.then
    match value:
        case e.Name(name):
            return UsedAs(name, kind)
        case e.Index(e.Name(name)):
            return UsedAs(name, "int[][]")
        case Bag(e.Name(name), None):
            return UsedAs(name, "int[]")
        case None:
            return Jump(RAISE)
        case Stream():
            return Refusal(
                "these values have no fixed positions, so they cannot be indexed, sliced or zipped",
                "Loop over them, or over pairwise(...) or enumerate(...) of them.",
            )
    return Refusal(f"{described(value)} cannot be used as a sequence here", _AS_A_LOOP)


def size(view: View) -> Expression:
    is_length = isinstance(view.count, e.Apply) and view.count.function == "len"
    return view.count if is_length or view.is_group else a.extreme("max", a.ZERO, view.count)


def array_view(path: Path, array: Expression, rows: bool = False, type: str = "list") -> View:
    def at(index: Expression) -> Value:
        inside = a.within(a.ZERO, index, a.length(array))
        if not rows:
            return path.guarded(inside, e.Index(array, index))
        row = array_view(path, e.Index(array, index))
        if path.depth:
            return row
        count = path.guarded(inside, row.count)
        return View(
            "list",
            count,
            lambda k: path.guarded(a.within(a.ZERO, k, count), e.Index(e.Index(array, index), k)),
        )

    return View(type, a.length(array), at, array=None if rows else array)


def as_view(path: Path, value: Value) -> View:
    match value:
        case View():
            return value
        case Items(kind, items):
            return View(kind, e.Number(len(items)), lambda index: _pick(path, items, index))
        case KnownDict(keys):
            return as_view(path, Items("list", keys))
        case Tally("list", size=Expression() as count):
            return View("list", count, lambda index: read(path, value, index))
    raise not_a_collection(value)


def _pick(path: Path, items: tuple[Value, ...], index: Expression) -> Value:
    if (
        len(items) > 1
        and a.literal(index) is None
        and all(type(item) is e.Number for item in items)
    ):
        inside = a.within(a.ZERO, index, e.Number(len(items)))
        return path.guarded(inside, e.Index(e.ListOf(items), index))
    for k, item in enumerate(items[:-1]):
        if path.decide(a.compare("==", index, e.Number(k))):
            return item
    return items[-1] if items else a.ZERO


def position(path: Path, index: Expression, count: Expression) -> Expression:
    """Where an index points: a negative one counts from the end."""
    index = path.simplify(index)
    if isinstance(index, e.Binary) and index.op == "%" and index.right == count:
        for turns in (0, 1, -1):  # so that a neighbour around the circle is still a neighbour
            unwound = a.subtract(index.left, a.arithmetic("*", e.Number(turns), count))
            if path.depth and path.decide(a.within(a.ZERO, unwound, count)):
                return unwound
    if path.decide(a.compare(">=", index, a.ZERO)):
        path.ensure(a.compare("<", index, count))
        return index
    path.ensure(a.compare(">=", a.add(count, index), a.ZERO))
    return a.add(count, index)


def place_of(path: Path, container: Items | KnownDict, key: Value) -> int | None:
    """Which item the key or index means, if any."""
    for k in range(len(container.items)):
        if isinstance(container, KnownDict):
            found = equal(path, key, container.keys[k])
        else:
            ways = (k, k - len(container.items))
            found = a.either(*(a.compare("==", integer(key), e.Number(way)) for way in ways))
        if path.decide(path.simplify(found)):
            return k
    return None


def element(path: Path, container: Value, key: Value) -> Value:
    if isinstance(container, Tally) and container.type not in ("list", "set"):
        if container.type == "dict":
            path.ensure(has(path, container, integer(key)))
        return read(path, container, integer(key))
    if getattr(container, "type", "") in ("set", "iterator") and not isinstance(container, Bag):
        raise Jump(RAISE)
    if isinstance(container, KnownDict) or (
        isinstance(container, Items) and any(type(one) is not e.Number for one in container.items)
    ):
        if (k := place_of(path, container, key)) is not None:
            return container.items[k]
        return integer(getattr(container, "missing", None))
    view = as_view(path, container)
    return view.at(position(path, integer(key), size(view)))


def with_element(path: Path, container: Value, key: Value, value: Value) -> Value:
    match container:
        case Tally("list", size=Expression() as count):
            return write(path, container, position(path, integer(key), count), integer(value))
        case Tally(kind) if kind != "set":
            return write(path, container, integer(key), integer(value))
        case Items("list", items) | KnownDict(_, items):
            if (k := place_of(path, container, key)) is not None:
                return replace(container, items=(*items[:k], value, *items[k + 1 :]))
            if isinstance(container, Items):
                raise Jump(RAISE)
            return replace(container, keys=(*container.keys, key), items=(*items, value))
    raise Refusal(
        f"an element of {described(container)} cannot be set here",
        "For tallies, use [0] * n, Counter(), or list(...) of a constant.",
    )


def _written_at(path: Path, tally: Tally, key: Expression) -> Write | None:
    return next((one for one in tally.writes if path.decide(a.compare("==", key, one.key))), None)


def read(path: Path, tally: Tally, key: Expression) -> Expression:
    if found := _written_at(path, tally, key):
        return a.add(_original(path, tally, key), found.value)
    cell = e.Index(tally.arrays[0], key) if tally.arrays else tally.default
    return a.add(_original(path, tally, key), cell)


def _original(path: Path, tally: Tally, key: Expression) -> Expression:
    return array_view(path, tally.origin).at(key) if tally.origin else a.ZERO


def has(path: Path, tally: Tally, key: Expression) -> Expression:
    if found := _written_at(path, tally, key):
        return a.Truth(int(found.present))
    return e.Member(key, tally.arrays[1]) if tally.arrays else a.FALSE


def write(
    path: Path, tally: Tally, key: Expression, value: Expression, present: bool = True
) -> Tally:
    old = _written_at(path, tally, key)
    others = (one for one in tally.writes if one is not old)
    return replace(
        tally, writes=(*others, Write(key, a.subtract(value, _original(path, tally, key)), present))
    )


def key_count(tally: Tally) -> Expression:
    total = a.length(tally.arrays[1]) if tally.arrays else a.ZERO
    for key, _, present in tally.writes:
        before = e.Member(key, tally.arrays[1]) if tally.arrays else a.FALSE
        total = a.add(total, a.negate(before)) if present else a.subtract(total, before)
    return total


def keys_of(tally: Tally) -> Value:
    if tally.arrays and tally.writes:
        raise Refusal(
            f"this goes through {described(tally)} that has just changed",
            "Test only the cell that changed, or go through it after the loop.",
        )
    if tally.arrays:
        return Bag(tally.arrays[1])
    return Items("set", tuple(one.key for one in tally.writes if one.present))


def sliced(path: Path, value: Value, start: Value, stop: Value, step: Value) -> Value:
    bounds = [None if bound is None else integer(bound) for bound in (start, stop, step)]
    if getattr(value, "type", "list") not in ("list", "tuple", "range") and type(value) is not Bag:
        raise Jump(RAISE)
    if isinstance(value, Items) and all(b is None or isinstance(b, e.Number) for b in bounds):
        path.ensure(a.Truth(int(a.literal(step) != 0)))
        return Items(value.type, value.items[slice(*map(a.literal, bounds))])
    view = as_view(path, value)
    count = size(view)
    if a.literal(step) == -1 and start is None and stop is None:
        return backwards(view)
    first, end = a.ZERO, count
    if start is not None:
        from_end = a.extreme("max", a.ZERO, a.add(count, start))
        first = _by_sign(path, start, start, from_end)
    if stop is not None:
        end = _by_sign(path, stop, a.extreme("min", stop, count), a.add(count, stop))
    part = View(
        view.type, path.simplify(a.subtract(end, first)), lambda k: view.at(a.add(first, k))
    )
    return part if step is None else strided(path, part, step)


def _by_sign(path: Path, bound: Expression, plain: Expression, negative: Expression) -> Expression:
    is_plain = a.compare(">=", bound, a.ZERO)
    if path.depth:
        return path.simplify(plain if path.decide(is_plain) else negative)
    return path.simplify(a.choose(is_plain, plain, negative))


def backwards(view: View) -> View:
    last = a.add(view.count, -1)
    return View(view.type, view.count, lambda k: view.at(a.subtract(last, k)))


def strided(path: Path, view: View, step: Expression) -> View:
    if a.literal(step) == 1:
        return view
    if not (path.facts if path.depth else path.base).prove(a.compare(">", step, a.ZERO)):
        raise Refusal("this step may not be positive", "Use a positive constant, or reversed(...).")
    count = a.arithmetic("//", a.add(a.add(view.count, step), -1), step)
    return View(view.type, count, lambda k: view.at(a.arithmetic("*", step, k)), (view, step))


def equal(path: Path, left: Value, right: Value) -> Expression:
    if isinstance(left, Expression) and isinstance(right, Expression):
        return a.compare("==", left, right)
    if any(value is None or isinstance(value, float) for value in (left, right)):
        return a.Truth(int(left == right))
    if isinstance(left, str) and isinstance(right, str):
        return a.Truth(int(left == right))
    if isinstance(left, Items) and isinstance(right, Items) and left.type != "set":
        if (left.type, len(left.items)) != (right.type, len(right.items)):
            return a.FALSE
        return a.both(*(equal(path, p, q) for p, q in zip(left.items, right.items, strict=True)))
    raise Refusal(
        f"{described(left)} is compared with {described(right)}",
        "A sequence holds integers. Give them names with constants or an IntEnum.",
    )


def ordered(op: str, left: Value, right: Value) -> Expression:
    if isinstance(left, float) or isinstance(right, float):
        p, q = (v if isinstance(v, float) else integer(v) and 0 for v in (left, right))
        return a.Truth(int(e.COMPARISONS[op](p, q)))
    return a.compare(op, integer(left), integer(right))


def extreme(function: str, left: Value, right: Value) -> Value:
    if isinstance(left, float) or isinstance(right, float):
        return right if ordered(">" if function == "max" else "<", right, left) == a.TRUE else left
    return a.extreme(function, integer(left), integer(right))


def among(path: Path, item: Value, items: tuple[Value, ...]) -> Expression:
    numbers = all(isinstance(one, e.Number) for one in items)
    if numbers and len(items) > 1 and isinstance(item, Expression) and a.literal(item) is None:
        return e.Member(item, e.SetOf(items))
    return a.either(*(equal(path, one, item) for one in items))


def binary(path: Path, op: str, left: Value, right: Value) -> Value:
    if any(isinstance(value, Items | View | Stream) for value in (left, right)):
        return _on_sequences(path, op, left, right)
    if op in ("+", "-") and isinstance(left, float) != isinstance(right, float):
        p, q = (v if isinstance(v, float) else integer(v) and 0 for v in (left, right))
        return math.copysign(math.inf, p + q if op == "+" else p - q)
    left, right = integer(left), integer(right)
    if op in ("//", "%"):
        path.ensure(a.truthy(right))
        return path.guarded(a.truthy(right), a.arithmetic(op, left, right))
    return a.arithmetic(op, left, right) if op in ("+", "-", "*") else _on_bits(op, left, right)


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
        return a.arithmetic("*" if op == "<<" else "//", left, e.Number(2**known))
    if op == "**" and known is not None and 0 <= known < 64:
        power = a.ONE
        for _ in range(known):
            power = a.arithmetic("*", power, left)
        return power
    if op == "/":
        raise Refusal("`/` gives a float", "Use //, or multiply the other side: total <= 2 * n.")
    raise Refusal(f"a spec has no `{op}` for these operands", "Use +, -, *, // and %.")


def _on_sequences(path: Path, op: str, left: Value, right: Value) -> Value:
    if op == "*":
        return _repeated(*((right, left) if isinstance(left, Expression) else (left, right)))
    if op != "+" or {getattr(side, "type", "list") for side in (left, right)} - {"list", "tuple"}:
        raise Refusal(f"`{op}` cannot join {described(left)} and {described(right)}", _AS_A_LOOP)
    first, second = as_view(path, left), as_view(path, right)
    path.ensure(a.Truth(int(first.type == second.type)))
    if isinstance(left, Items) and isinstance(right, Items):
        return Items(left.type, left.items + right.items)
    count = size(first)

    def at(k: Expression) -> Value:
        in_first = path.decide(a.compare("<", k, count))
        return first.at(k) if in_first else second.at(a.subtract(k, count))

    return View(first.type, path.simplify(a.add(count, size(second))), at)


def _repeated(sequence: Value, times: Value) -> Value:
    count = a.literal(integer(times))
    if isinstance(sequence, Items) and sequence.type != "set":
        match sequence:
            case Items("list", (e.Number() as first,)) if count is None or count > MOST_UNROLLED:
                return Tally("list", first, a.extreme("max", a.ZERO, times))
        if count is not None and count * len(sequence.items) <= 10_000:
            return Items(sequence.type, sequence.items * count)
    raise Refusal("this repetition has no fixed length", "For tallies, write [0] * n.")
