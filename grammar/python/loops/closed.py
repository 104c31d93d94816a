"""A loop as a formula. One inside another has no scan of its own, so its tree of steps must
amount to sums, extremes and searches."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from ..paths import Key, Path, Tree, conditions, folded, grafted, leaves, where_set
from ..values import (
    Choice,
    Escape,
    Lost,
    Refusal,
    Value,
    is_infinite,
)
from .machine import Step
from .slots import Slot

UNKNOWN_ORDER = "order@?"  # begins the name of a flag that says which member of a set comes first
INNER = (
    "An inner loop may add, take an extreme, set a flag or leave, on tests that do not read what "
    "it changes. Otherwise give it a fixed number of turns, or make it part of the outer loop."
)


class Turns(NamedTuple):
    tree: Tree
    slots: dict[Key, Slot]
    escapes: list[Escape]


class Outcome(NamedTuple):
    """The variables after the loop, and each way to leave it early, with its own variables."""

    after: dict[Key, Value]
    exits: list[tuple[Expression, Escape, dict[Key, Value]]]


def is_order(test: Expression) -> bool:
    """Whether this is a test of which of two ways out of a loop comes first."""
    match test:
        case e.Compare(_, (e.Apply("min", (e.Each(),)), e.Apply("min", (e.Each(),)))):
            return True
    return isinstance(test, e.Name) and test.name.startswith(UNKNOWN_ORDER)


def from_infinity(turns: Turns, slots: list[Slot]) -> Turns:
    """The same turns, where the extremes in these slots have no earlier value to beat."""
    olds = {slot.counter: slot.value() for slot in slots}

    def first(name: str, new: Expression) -> Expression:
        match new:
            case e.Apply("min" | "max" as function, parts) if olds.get(name) in parts:
                return a.extreme(function, *(part for part in parts if part != olds[name]))
        return new

    def changed(step: Step) -> Step:
        return step._replace(updates=tuple((k, first(k, new)) for k, new in step.updates))

    return turns._replace(tree=grafted(turns.tree, changed))


class ClosedForm:
    def __init__(
        self, path: Path, turns: Turns, turn: e.Name, over: Expression, fresh: Callable[[str], str]
    ) -> None:
        self.path, self.turn, self.over, self._fresh = path, turn, over, fresh
        self.tree, self.slots, self.escapes = turns
        self.carried = {
            name
            for key, slot in self.slots.items()
            for name in slot.counters(self._entry(key), entering=True)
        }

    def _entry(self, key: Key) -> Value:
        value = self.path.store[key]
        return a.FALSE if is_infinite(value) else value

    def _is_free(self, value: Expression) -> bool:
        return not e.free_names(value) & self.carried

    def outcome(self) -> Outcome:
        if not all(map(self._is_free, conditions(self.tree))):
            raise Refusal("this inner loop tests a variable that it changes", INNER)
        numbers = range(1, len(self.escapes) + 1)
        exits = [
            (self._leaves_by(k), self.escapes[k - 1], {key: self._at(key, k) for key in self.slots})
            for k in numbers
        ]
        return Outcome({key: self._after(key) for key in self.slots}, exits)

    def _each(
        self, function: str, element: Expression, test: Expression, **more: Any
    ) -> Expression:
        parts = (part for value in (element, test, self.over) for part in e.walk(value))
        inside = [part.name for part in parts if isinstance(part, e.Each)]
        name = "k@" + "+" * max(map(len, inside), default=1)  # none inside it has this name
        element, test = (a.substituted(v, {self.turn.name: e.Name(name)}) for v in (element, test))
        loop = e.Each(element, name, self.over, None if test == a.TRUE else test)
        return e.Apply(function, (loop,), **more)

    def _where(self, wanted: Callable[[Step], bool]) -> Expression:
        return folded(self.tree, lambda step: a.Truth(int(wanted(step))))

    def _any(self, test: Expression) -> Expression:
        if self.turn.name in e.free_names(test):
            return self._each("any", test, a.TRUE)
        return a.both(a.compare(">", self._count(), a.ZERO), test)

    def _count(self) -> Expression:
        if isinstance(self.over, e.Span):
            return self.path.simplify(a.extreme("max", a.ZERO, a.add(self.over.high, 1)))
        return a.length(self.over)

    def _leaves_by(self, number: int) -> Expression:
        """Whether the loop is left by this escape, given that it is by no earlier one."""
        own = self._where(lambda step: step.escape == number)
        later = self._where(lambda step: step.escape > number)
        if later == a.FALSE:
            return self._any(own)
        sooner: Expression = a.Flag(self._fresh(UNKNOWN_ORDER))
        if isinstance(self.over, e.Span):
            tests = own, self._where(lambda step: step.escape not in (0, number))
            end = a.add(self.over.high, 1)
            first, other = (self._each("min", self.turn, test, default=end) for test in tests)
            sooner = a.compare("<", first, other)
            if self.path.depth:
                return sooner
        # In this form, the ending can do without the order if both ways out reject the input.
        return a.both(self._any(own), a.either(a.negate(self._any(later)), sooner))

    def _new(self, slot: Slot, step: Step) -> Expression | None:
        return dict(step.updates).get(slot.counter)

    def _lost(self, slot: Slot) -> Lost:
        return Lost(f"the value that an inner loop leaves in `{slot.name}` has no formula", INNER)

    def _at(self, key: Key, number: int) -> Value:
        """The variable where the loop is left by an escape."""
        slot = self.slots[key]
        last = {self._new(slot, step) for step in leaves(self.tree) if step.escape == number}
        earlier = {self._new(slot, step) for step in leaves(self.tree) if not step.escape}
        if list(slot.sorts) == [int] and last | earlier == {None}:
            return self.path.store[key]
        if list(slot.sorts) == [int] and len(last) == 1 and isinstance(new := last.pop(), e.Number):
            return new
        if int not in slot.sorts or not isinstance(self.over, e.Span):
            return self._lost(slot)
        return self._at_the_first_exit(slot, number)

    def _at_the_first_exit(self, slot: Slot, number: int) -> Value:
        """What the turn that leaves makes of what the turns before it have left."""
        assert isinstance(self.over, e.Span)
        steps = grafted(self.tree, lambda s: s if s.escape == number else None)
        if not all(slot.holds_integer(dict(step.updates)) for step in leaves(steps) if step):
            return self._lost(slot)
        old = (a.Flag if slot.is_flag else e.Name)(slot.counter)
        new = where_set(grafted(steps, lambda s: s and (self._new(slot, s) or old)))
        leaving = self._where(lambda step: step.escape != 0)
        first = self._each("min", self.turn, leaving, default=a.add(self.over.high, 1))
        turns = Turns(self.tree, self.slots, self.escapes)
        sooner = ClosedForm(
            self.path, turns, self.turn, e.Span(a.ZERO, a.add(first, -1)), self._fresh
        )
        reads = e.free_names(new)
        values = {s.counter: sooner._after(k) for k, s in self.slots.items() if s.counter in reads}
        is_plain = all(isinstance(value, Expression) for value in values.values())
        has_loop = any(isinstance(part, e.Each) for part in e.walk(new))
        if has_loop or not is_plain or reads & self.carried - set(values):
            return self._lost(slot)
        value = a.substituted(new, {self.turn.name: first, **values})
        if self.path.depth:
            return value
        leaves_so = self._leaves_by(number)
        for earlier in range(1, number):
            leaves_so = a.both(a.negate(self._leaves_by(earlier)), leaves_so)
        return _only_if(leaves_so, value)

    def _after(self, key: Key) -> Value:
        """The variable where the loop has run to its end."""
        slot, entry = self.slots[key], self.path.store[key]
        if list(slot.sorts) != [int]:
            return self._lost(slot)
        old = slot.value()
        tree = grafted(self.tree, lambda step: None if step.escape else self._new(slot, step))
        news = {new for new in leaves(tree) if new is not None}
        if not news:
            return entry
        changes = folded(tree, lambda new: a.Truth(int(new is not None)))
        for function in ("min", "max"):
            if (found := self._extreme(function, tree, old, entry, changes)) is not None:
                return found
        if not isinstance(entry, Expression):
            return self._lost(slot)
        if len(news) == 1 and isinstance(only := news.pop(), e.Number):
            return a.choose(self._any(changes), only, entry)
        if slot.is_flag and (flag := self._flag(tree, old, entry, changes)):
            return flag
        gain = where_set(tree, lambda new: a.subtract(new, old))
        if not self._is_free(gain):
            return self._lost(slot)
        if self.turn.name in e.free_names(gain) | e.free_names(changes) or changes != a.TRUE:
            return a.add(entry, self._each("sum", gain, changes))
        total = a.arithmetic("*", gain, self._count())
        if any(map(_may_be_undefined, e.walk(gain))):  # a loop of no turns computes nothing
            total = _only_if(a.compare(">", self._count(), a.ZERO), total)
        return a.add(entry, total)

    def _flag(
        self, tree: Tree, old: Expression, entry: Expression, changes: Expression
    ) -> Expression | None:
        """A flag that turns can only set, as `found or test` does, or can only clear."""
        new = where_set(tree)
        kept, cleared = (a.replaced(new, {old: truth}) for truth in (a.TRUE, a.FALSE))
        if kept == a.TRUE and self._is_free(cleared):
            return a.either(entry, self._any(a.both(changes, cleared)))
        if cleared == a.FALSE and self._is_free(kept):
            return a.both(entry, a.negate(self._any(a.both(changes, a.negate(kept)))))
        return None

    def _extreme(
        self, function: str, tree: Tree, old: Expression, entry: Value, changes: Expression
    ) -> Value:
        def others(new: Expression) -> Expression:
            parts = a.extreme_operands(function, new)
            rest = [part for part in parts if part != old]
            return a.extreme(function, *rest) if old in parts and rest else old

        element = where_set(tree, others)
        if not self._is_free(element):
            return None
        if isinstance(entry, Expression):
            return a.extreme(function, entry, self._each(function, element, changes, default=entry))
        if not is_infinite(entry) or (entry < 0) != (function == "max"):
            return None
        some = self._any(changes)
        found = self._each(function, element, changes)
        if not self.path.depth:
            found = _only_if(some, found)
        return Choice(some, ((a.TRUE, found), (a.FALSE, entry)))


def _only_if(condition: Expression, value: Expression) -> Expression:
    """A value that is defined everywhere, though it is computed only under the condition."""
    if a.is_boolean(value):
        return a.both(condition, value)
    return value if condition == a.TRUE else e.Conditional(condition, value, a.ZERO)


def _may_be_undefined(value: Expression) -> bool:
    return isinstance(value, e.Index | e.Each) or getattr(value, "op", "") in ("//", "%")
