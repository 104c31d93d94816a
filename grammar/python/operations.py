"""Indexing, slicing and comparing values, with Python's meaning at the edges."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ...automata import expressions as e
from ...automata.expressions import Expression
from . import algebra as a
from . import floats, tallies, words
from .paths import Path
from .values import (
    Bag,
    Foreign,
    Items,
    KnownDict,
    Lost,
    Opaque,
    Real,
    Refusal,
    Stream,
    Tally,
    UsedAs,
    Value,
    View,
    Word,
    described,
    is_infinite,
    is_name,
    raising,
    type_of,
)

SEQUENCES = ("list", "tuple", "str")
AS_A_LOOP = "Write it as a loop that keeps integers."


def integer(value: Value) -> Expression:
    if isinstance(value, Expression):
        return value
    if value is None:
        raise raising(TypeError)
    if isinstance(value, Word) and all(isinstance(one, int) for one in value.options):
        return words.looked_up(value, dict(enumerate(map(int, value.options))))
    raise unfit(value, f"an integer is needed here, not {described(value)}")


def unfit(value: Value, cause: str, rewrite: str = AS_A_LOOP) -> Refusal:
    """The refusal of a value, unless the value itself knows a better cause."""
    if isinstance(value, Opaque):
        return Refusal(f"what {value.what} holds is not known", value.rewrite)
    return Refusal(*((value.cause, value.rewrite) if isinstance(value, Lost) else (cause, rewrite)))


def not_a_collection(value: Value, kind: str = "int[]") -> Exception:
    """What to raise where a collection is needed. A parameter may yet turn out to be one."""
    while isinstance(value, e.Conditional | e.Compare | e.Binary | e.Logic | e.Unary):
        value = value.then if isinstance(value, e.Conditional) else next(e.children(value))
    match value:
        case e.Name(name):
            return UsedAs(name, kind)
        case e.Index(e.Name(name)):
            return UsedAs(name, "int[][]")
        case Bag(e.Name(name), None):
            return UsedAs(name, "int[]")
        case None:
            return raising(TypeError)
        case Stream():
            return Refusal(
                "these values have no fixed positions, so they cannot be indexed, sliced or zipped",
                "Loop over them, or over pairwise(...) or enumerate(...) of them.",
            )
    return unfit(value, f"{described(value)} cannot be used as a sequence here")


def size(view: View) -> Expression:
    is_length = isinstance(view.count, e.Apply) and view.count.function == "len"
    return view.count if is_length or view.is_measured else a.extreme("max", a.ZERO, view.count)


def array_view(
    path: Path, array: Expression, type: str, meaning: Callable[[Expression], Value] | None
) -> View:
    """An argument. `meaning` makes a name or a truth value of each of its integers."""

    def at(index: Expression) -> Value:
        held = path.guarded(a.within(a.ZERO, index, a.length(array)), e.Index(array, index))
        return meaning(held) if meaning else held

    return View(type, a.length(array), at, array=None if meaning else array)


def rows_view(
    path: Path, table: Expression, type: str, meaning: Callable[[Expression], Value] | None
) -> View:
    def at(index: Expression) -> Value:
        row = array_view(path, e.Index(table, index), "list", meaning)
        if path.depth:
            return row
        count = path.guarded(a.within(a.ZERO, index, a.length(table)), row.count)

        def cell(k: Expression) -> Value:
            held = path.guarded(a.within(a.ZERO, k, count), e.Index(e.Index(table, index), k))
            return meaning(held) if meaning else held

        return View("list", count, cell)

    return View(type, a.length(table), at)


def as_view(path: Path, value: Value) -> View:
    match value:
        case View():
            return value
        case Items(kind, items):
            return View(kind, e.Number(len(items)), lambda index: _pick(path, items, index))
        case KnownDict(keys):
            return as_view(path, Items("list", keys))
        case Tally("list", size=Expression() as count):
            return View("list", count, lambda index: tallies.read(path, value, index))
        case str():
            return replace(as_view(path, Items("list", tuple(value))), type="str")
    raise not_a_collection(value)


def _pick(path: Path, items: tuple[Value, ...], index: Expression) -> Value:
    if len(items) > 1 and a.literal(index) is None:
        inside = a.within(a.ZERO, index, e.Number(len(items)))
        if all(type(item) is e.Number for item in items):
            return path.guarded(inside, e.Index(e.ListOf(items), index))
        if all(map(is_name, items)):
            return Word(path.guarded(inside, index), items)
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
        path.ensure(a.compare("<", index, count), IndexError)
        return index
    path.ensure(a.compare(">=", a.add(count, index), a.ZERO), IndexError)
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
        held = tallies.key_in(path, container, key)
        if container.type == "dict":
            path.ensure(tallies.has(path, container, held), KeyError)
        return tallies.read(path, container, held)
    if type_of(container) in ("set", "iterator", "view") and not isinstance(container, Bag):
        raise raising(TypeError)
    if isinstance(container, KnownDict) or (
        isinstance(container, Items) and any(type(one) is not e.Number for one in container.items)
    ):
        if (k := place_of(path, container, key)) is not None:
            return container.items[k]
        if isinstance(container, Items) or container.missing is None:
            raise raising(IndexError if isinstance(container, Items) else KeyError)
        return container.missing
    view = as_view(path, container)
    return view.at(position(path, integer(key), size(view)))


def with_element(path: Path, container: Value, key: Value, value: Value) -> Value:
    match container:
        case Tally("list", size=Expression() as count):
            place = position(path, integer(key), count)
            return tallies.write(path, container, place, integer(value))
        case Tally(kind) if kind != "set":
            return tallies.write(path, container, key, integer(value))
        case Items("list" | "deque", items) | KnownDict(_, items):
            if (k := place_of(path, container, key)) is not None:
                return replace(container, items=(*items[:k], value, *items[k + 1 :]))
            if isinstance(container, Items):
                raise raising(IndexError)
            return replace(container, keys=(*container.keys, key), items=(*items, value))
    raise Refusal(
        f"an element of {described(container)} cannot be set here",
        "Keep the new value in a variable for the next turn. For tallies, use [0] * n, Counter(), "
        "or list(...) of a constant.",
    )


def sliced(path: Path, value: Value, start: Value, stop: Value, step: Value) -> Value:
    bounds = [None if bound is None else integer(bound) for bound in (start, stop, step)]
    if type_of(value) not in ("", "range", "ndarray", *SEQUENCES) and type(value) is not Bag:
        raise raising(TypeError)
    if isinstance(value, Items) and all(b is None or isinstance(b, e.Number) for b in bounds):
        path.ensure(a.Truth(int(a.literal(step) != 0)), ValueError)
        return Items(value.type, value.items[slice(*map(a.literal, bounds))])
    view = as_view(path, value)
    count = size(view)
    if (a.literal(step) or 0) < 0:  # the same slice of the reversed sequence
        start, stop = (bound and a.subtract(e.Number(-1), bound) for bound in bounds[:2])
        return sliced(path, backwards(view), start, stop, a.subtract(a.ZERO, step))
    first, end = a.ZERO, count
    if start is not None:
        from_end = a.extreme("max", a.ZERO, a.add(count, start))
        first = _by_sign(path, start, start, from_end)
    if stop is not None:
        end = _by_sign(path, stop, a.extreme("min", stop, count), a.add(count, stop))
    part = replace(view, array=None)
    if start is not None or stop is not None:
        count = path.simplify(a.subtract(end, first))
        part = View(view.type, count, lambda k: view.at(a.add(first, k)))
    return part if step is None else strided(path, part, step)


def _by_sign(path: Path, bound: Expression, plain: Expression, negative: Expression) -> Expression:
    is_plain = a.compare(">=", bound, a.ZERO)
    if path.depth:
        return path.simplify(plain if path.decide(is_plain) else negative)
    return path.simplify(a.choose(is_plain, plain, negative))


def backwards(view: View) -> View:
    last = a.add(view.count, -1)
    order = view.order if view.order and view.order.key is None else None  # sorting is stable
    return View(
        view.type,
        view.count,
        lambda k: view.at(a.subtract(last, k)),
        source=view.source or view.at,
        order=order and order._replace(descending=not order.descending),
    )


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
    if isinstance(left, Lost) or isinstance(right, Lost):
        raise unfit(left if isinstance(left, Lost) else right, "")
    if any(value is None or is_infinite(value) for value in (left, right)):
        return a.Truth(int(left == right))
    if all(isinstance(value, Expression | Real | float) for value in (left, right)):
        return ordered("==", left, right)
    if isinstance(left, Foreign) and isinstance(right, Foreign) and callable(left.object):
        return a.Truth(int(left.object is right.object))
    if isinstance(left, Items) and isinstance(right, Items) and left.type not in ("set", "view"):
        if (left.type, len(left.items)) != (right.type, len(right.items)):
            return a.FALSE
        return a.both(*(equal(path, p, q) for p, q in zip(left.items, right.items, strict=True)))
    for one, other in ((left, right), (right, left)):
        if (isinstance(one, Word) or is_name(one)) and (found := _is_word(path, one, other)):
            return found
    raise unfit(
        left if isinstance(left, Opaque) else right,
        f"{described(left)} is compared with {described(right)}",
        'Annotate the sequence with what it holds, or list its names: values=["off", "day"].',
    )


def _is_word(path: Path, word: Value, other: Value) -> Expression | None:
    word = words.as_word(word)
    if isinstance(other, Word) or is_name(other):
        both = word, words.as_word(other)
        for one, fixed in (both, both[::-1]):
            if len(one.options) > 1 == len(fixed.options):
                path.doubts.expect_characters(words.are_short(fixed.options), one)
        return words.same(*both)
    if not isinstance(other, Expression):
        return None
    if isinstance(word.options[0], int):
        return a.compare("==", integer(word), other)
    path.doubts.expect_names(other, word.options[0])
    if not isinstance(other, e.Number):
        path.doubts.expect_some_names(word.options[0])
    is_argument = any("@" not in name for name in e.free_names(other))
    return None if is_argument else a.FALSE  # such as a 0 that stands for no name yet


def ordered(op: str, left: Value, right: Value) -> Expression:
    if type_of(left) == type_of(right) == "str":
        if not all(isinstance(side, Word | str) for side in (left, right)):
            raise Refusal("whole strings cannot be ordered", "Compare them character by character.")
        return words.ordered(op, words.as_word(left), words.as_word(right))
    if is_infinite(left) or is_infinite(right) or type(left) is type(right) is float:
        p, q = (v if isinstance(v, float) else finite(v) for v in (left, right))
        return a.Truth(int(e.COMPARISONS[op](p, q)))
    if isinstance(left, Real | float) or isinstance(right, Real | float):
        return floats.compare(op, *(number(side) for side in (left, right)))
    return a.compare(op, integer(left), integer(right))


def number(value: Value) -> Value:
    return value if isinstance(value, Real | float) else integer(value)


def finite(value: Value) -> int:
    """A stand-in for a number beside an infinity."""
    return number(value) and 0


def extreme(path: Path, function: str, left: Value, right: Value) -> Value:
    if isinstance(left, Expression) and isinstance(right, Expression):
        return a.extreme(function, left, right)
    match left, right:
        case Real(p, bottom, ()), Real(q, other, ()) if bottom == other:
            return Real(a.extreme(function, p, q), bottom)
    is_better = ordered(">" if function == "max" else "<", right, left)
    return right if path.decide(is_better) else left


def among(path: Path, item: Value, items: tuple[Value, ...]) -> Expression:
    numbers = all(isinstance(one, e.Number) for one in items)
    if numbers and len(items) > 1 and isinstance(item, Expression) and a.literal(item) is None:
        return e.Member(item, e.SetOf(items))
    return a.either(*(equal(path, one, item) for one in items))
