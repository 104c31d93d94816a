"""Going through sequences, sets and iterators, measuring them and comparing them."""

from __future__ import annotations

import enum
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import arithmetic, tallies, words
from .. import operations as op
from .. import values as v
from ..loops.running import Loops
from ..values import Bag, Foreign, Items, KnownDict, Refusal, Stream, Tally, Value, View, Word
from .folding import Folding
from .written import WRITTEN

_RANK = {Stream: 0, View: 1, Tally: 2, Items: 3}  # which of two is looped over to compare them
_UNORDERED = "Go through sorted(...) of it, or make it a tuple."


class Collector:
    """Takes the elements of a list as it is made, and tells whether they are all known."""

    def __init__(self, loops: Loops) -> None:
        self._loops, self._path = loops, loops.path
        self._began = loops.entered, loops.path.trying, loops.path.depth
        self._found: list[Value] | None = []

    def add(self, item: Value) -> None:
        if (self._path.trying, self._path.depth) == self._began[1:] and self._found is not None:
            self._found.append(item)
            return
        self._found = None
        if _is_live(item):
            raise Refusal(
                "this list keeps iterators or functions past their turn. A group of `groupby` is "
                "empty once the next is asked for",
                "Use each in its turn: [(key, len(list(group))) for key, group in groupby(x)].",
            )

    def items(self) -> tuple[Value, ...] | None:
        is_known = self._found is not None and self._loops.entered == self._began[0]
        return tuple(self._found or ()) if is_known else None


def _is_live(item: Value) -> bool:
    if isinstance(item, Items):
        return any(map(_is_live, item.items))
    return v.type_of(item) == "iterator" or isinstance(item, v.Function)


class Containers(Folding):
    enumerated = False  # whether the sequences hold members of an IntEnum, which `is` tells apart

    def own(self, name: str, /, *given: Value, **named: Value) -> Value:
        return self._call(WRITTEN[name], given, named)

    def _used(self, value: Value) -> Value:
        """An iterator gives its values once, so a second reading is refused."""
        if getattr(value, "once", None) is None:
            return value
        if self.path.past and value.once <= self.path.past.serial:  # for a list that was made of it
            return replace(value, once=None)
        key = (value.once, "read")
        if key in self.path.store or value.once <= self.loops.began:
            raise Refusal(
                "this iterator may be read more than once, or after its turn",
                "Put it in list(...) first.",
            )
        self.path.store[key] = None
        return replace(value, once=None)

    def _iterator(self, view: View) -> View:
        return replace(view, type="iterator", once=self.path.fresh(), array=None)

    def _listed(self, value: Value) -> Value:
        """The members of an Enum, or the characters of a name, where either is looped over."""
        if isinstance(value, Foreign) and isinstance(value.object, enum.EnumType):
            return self.lift(list(value.object), "")
        if isinstance(value, Word) and v.type_of(value):
            self.expect_parts(value)
            return self.text_view(value)
        return value

    def text_view(self, text: Value) -> Value:
        if isinstance(text, Word | str):
            return replace(op.as_view(self.path, self.characters(text)), type="str")
        return text

    def _sequence(self, value: Value) -> View:
        if isinstance(value := self._listed(value), Items) and value.is_unordered:
            raise Refusal("the order of a set is not known", _UNORDERED)
        return op.as_view(self.path, self._used(value))

    def iterate(self, value: Value, body: v.Body) -> None:
        """`path.takes_any_order` says what is known of the loop whose body this is."""
        if isinstance(value, Tally) and value.type != "list":
            value = tallies.keys_of(value)
        if isinstance(value, Items) and value.is_unordered:
            self._in_any_order(value.items, body)
        elif isinstance(value, Items | str):
            for item in value if isinstance(value, str) else value.items:
                body(item)
        elif isinstance(value, KnownDict | Foreign):
            self.iterate(Items("list", self._sequence_of_keys(value)), body)
        elif isinstance(value, Stream):
            self._used(value).push(body)
        else:
            self.loops.run(value if isinstance(value, Bag) else self._sequence(value), body)

    def _sequence_of_keys(self, value: KnownDict | Foreign) -> tuple[Value, ...]:
        if isinstance(listed := self._listed(value), Foreign):
            raise op.not_a_collection(listed)
        return listed.keys if isinstance(listed, KnownDict) else listed.items

    def _in_any_order(self, items: tuple[Value, ...], body: v.Body) -> None:
        cause = "the answer may depend on the order in which a set is gone through"
        if (loop := self.path.takes_any_order) is None:
            raise Refusal(cause, _UNORDERED)
        self.loops.entered += 1  # so that no list takes this order for its own
        try:
            for item in items:
                body(item)
        except v.Jump as jump:
            if jump.escape.word == "raise" and (loop == "leaving" or self.path.catching):
                raise Refusal(f"{cause}: a turn may raise, or leave first", _UNORDERED) from None
            raise

    def kept(self, value: Value, kind: str, copy: bool = True) -> Value:
        """`list(value)`. Python computes every element at once, so any may raise here."""
        if isinstance(value, Items | Bag | Tally) and (not copy or value.type == kind):
            return value
        array = getattr(value, "array", None)
        if array and copy and kind == "list" and not e.free_names(array) & self.loops.sequences:
            return Tally("list", size=a.length(array), origin=array, legend=())
        if isinstance(value, Tally | Bag) and value.type != "list":
            return Stream(kind, partial(self.iterate, value))
        if isinstance(value, Stream) and value.once is None:
            return replace(value, type=kind)
        if not isinstance(source := self._used(self._listed(value)), Stream | Items | str):
            source = self._sequence(source)
        past, collector = self.path.now(), Collector(self.loops)
        self.path.during(lambda: self.iterate(source, collector.add), takes_any_order="whole")
        if (items := collector.items()) is not None:
            return Items(kind, items)
        if isinstance(source, View):
            return replace(source, type=kind)
        return Stream(kind, partial(self.path.replay, past, partial(self.iterate, source)))

    def unpacked(self, value: Value, count: int) -> Sequence[Value]:
        view = self._sequence(self.kept(value, "list") if isinstance(value, Stream) else value)
        self.path.ensure(a.compare("==", op.size(view), e.Number(count)), ValueError)
        return [view.at(e.Number(k)) for k in range(count)]

    def truth(self, value: Value = a.FALSE) -> Expression:
        match value:
            case Expression():
                return a.truthy(value)
            case Word():
                return self.fold(bool, value)
            case v.Real():
                return a.negate(op.equal(self.path, value, a.ZERO))
            case Stream(kind) if kind != "iterator":
                return self.own("has_any", value)
            case Tally(made_of=Stream() | View() as members):
                return self.truth(members)
            case Items() | View() | Bag() | Tally() | KnownDict() | v.Lost():
                return a.TRUE if v.type_of(value) == "iterator" else a.truthy(self.length(value))
        return a.Truth(int(bool(value.object if isinstance(value, Foreign) else value)))

    def length(self, value: Value) -> Expression:
        if v.type_of(value) == "iterator":
            raise Refusal("an iterator has no length", "Write len(list(...)).")
        match value:
            case Items(items=items) | KnownDict(items=items):
                return e.Number(len(items))
            case Tally(kind) if kind != "list":
                return tallies.key_count(value)
            case Bag(members):
                return a.length(members)
            case Stream():
                return self.own("length_of", value)
            case Word():
                self.expect_parts(value)
                return self.fold(len, value)
        return self.path.simplify(op.size(self._sequence(value)))

    def element(self, container: Value, key: Value) -> Value:
        return op.element(self.path, container, key)

    def sliced(self, value: Value, start: Value, stop: Value, step: Value) -> Value:
        return op.sliced(self.path, value, start, stop, step)

    def binary(self, sign: str, left: Value, right: Value) -> Value:
        if sign == "+":
            self._suspect(left, right)
        return arithmetic.binary(self.path, sign, self.text_view(left), self.text_view(right))

    def _suspect(self, left: Value, right: Value) -> None:
        for one, other in ((left, right), (right, left)):
            if isinstance(one, View):
                self.path.doubts.suspect(one.type, v.type_of(other))

    def compare(self, sign: str, left: Value, right: Value) -> Value:
        if sign in ("not in", "is not", "!="):
            plain = {"not in": "in", "is not": "is", "!=": "=="}[sign]
            return a.negate(self.compare(plain, left, right))
        if sign == "in":
            return self._contains(right, left)
        if sign == "is":
            return self._is(left, right)
        if sign == "==":
            return self._equal(left, right)
        if isinstance(left, Expression) or isinstance(right, Expression):
            for one, other in ((left, right), (right, left)):
                self.path.doubts.expect_names(one if v.type_of(other) == "str" else None)
        return op.ordered(sign, left, right)

    def _is(self, left: Value, right: Value) -> Expression:
        sides = left, right
        if any(side is None or side is v.NOTHING for side in sides):
            if any(isinstance(side, v.Lost) for side in sides):
                return op.equal(self.path, left, right)
            return a.Truth(int(left is right))
        names = [side.name or "@" for side in sides if isinstance(side, e.Number)]
        members = [side.options[0] if isinstance(side, Word) else side for side in sides]
        if (
            (all(map(a.is_boolean, sides)) and not self.uses_numpy)
            or (self.enumerated and any("@" not in name for name in names))
            or any(isinstance(one, enum.Enum | Foreign) for one in members)
        ):
            return self._equal(left, right)
        are_integers = all(isinstance(side, Expression) for side in sides)
        if are_integers and self.path.facts.prove(a.compare("!=", left, right)):
            return a.FALSE
        raise Refusal("`is` on these values depends on how Python stores them", "Write ==.")

    def _equal(self, left: Value, right: Value) -> Expression:
        left, right = sorted((left, right), key=lambda side: _RANK.get(type(side), len(_RANK)))
        if type(left) not in _RANK:
            return op.equal(self.path, left, right)
        if isinstance(right, e.Name) and "@" not in right.name:
            raise op.not_a_collection(right)
        kinds = {left.type, v.type_of(right)}
        if not kinds <= {*op.SEQUENCES}:
            return op.equal(self.path, left, right)
        if len(kinds) > 1:
            self._suspect(left, right)
            return a.FALSE
        if isinstance(left, Stream):
            return self.own("same_in_turn", left, self.text_view(right))
        return self._same(op.as_view(self.path, left), self._sequence(self.text_view(right)))

    def _same(self, left: View, right: View) -> Expression:
        count = a.literal(op.size(right))
        if count is None or count > v.MOST_UNROLLED:
            return self.own("same", left, right)
        places = [e.Number(k) for k in range(count)]
        return self.path.either(
            a.compare("==", op.size(left), e.Number(count)),
            lambda: a.both(*(self.compare("==", left.at(k), right.at(k)) for k in places)),
            lambda: a.FALSE,
            merge=True,
        )

    def _contains(self, container: Value, item: Value) -> Expression:
        match container:
            case Foreign(enum.EnumType()):
                return self._contains(self._listed(container), item)
            case Items(items=items) | KnownDict(keys=items):
                return self._among(item, items)
            case Tally(made_of=Stream() | View() as members) if not self.path.depth:
                return self.own("holds", members, item)
            case Tally(kind) if kind != "list":
                return tallies.has(self.path, container, tallies.key_in(self.path, container, item))
            case Bag(members, None) | View(array=Expression() as members) if (
                isinstance(item, Expression) and not e.free_names(members) & self.loops.sequences
            ):
                return e.Member(item, members)
            case Expression():
                raise op.not_a_collection(container, "set")
            case View("range", count, at, None) if at(a.ONE) == a.add(at(a.ZERO), 1):
                return a.within(at(a.ZERO), op.integer(item), at(count))
        return self.own(
            "yields" if v.type_of(container) == "iterator" else "holds", container, item
        )

    def _among(self, item: Value, items: tuple[Value, ...]) -> Expression:
        if isinstance(item, Word) and all(map(v.is_name, items)):
            self.path.doubts.expect_characters(words.are_short(items), item)
            return self.fold(lambda name: name in items, item)
        if any(type(one) in _RANK for one in (item, *items)):
            return a.either(*(self.compare("==", item, one) for one in items))
        return op.among(self.path, item, items)
