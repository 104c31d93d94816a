"""A loop as a formula. One inside another has no scan of its own, so its tree of steps must
amount to sums, extremes and searches."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from ..paths import Branch, Key, Path, Tree, conditions, folded, grafted, leaves
from ..values import (
    Choice,
    Escape,
    Lost,
    Refusal,
    Value,
)
from .machine import Step
from .slots import Slot

UNKNOWN_ORDER = "order@?"  # begins the name of a flag that says which member of a set comes first
_INNER = (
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
        return a.ZERO if isinstance(value, float) else value

    def _is_free(self, value: Expression) -> bool:
        return not e.free_names(value) & self.carried

    def outcome(self) -> Outcome:
        if not all(map(self._is_free, conditions(self.tree))):
            raise Refusal("this inner loop tests a variable that it changes", _INNER)
        numbers = range(1, len(self.escapes) + 1)
        exits = [
            (self._leaves_by(k), self.escapes[k - 1], {key: self._at(key, k) for key in self.slots})
            for k in numbers
        ]
        return Outcome({key: self._after(key) for key in self.slots}, exits)

    def _each(
        self, function: str, element: Expression, test: Expression, **more: Any
    ) -> Expression:
        inside = [p.name for v in (element, test) for p in e.walk(v) if isinstance(p, e.Each)]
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
        return Lost(f"the value that an inner loop leaves in `{slot.name}` has no formula", _INNER)

    def _at(self, key: Key, number: int) -> Value:
        """The variable where the loop is left by an escape."""
        slot = self.slots[key]
        last = {self._new(slot, step) for step in leaves(self.tree) if step.escape == number}
        earlier = {self._new(slot, step) for step in leaves(self.tree) if not step.escape}
        if list(slot.sorts) == [int] and last | earlier == {None}:
            return self.path.store[key]
        if list(slot.sorts) == [int] and len(last) == 1 and isinstance(new := last.pop(), e.Number):
            return new
        return self._lost(slot)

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
        gain = _where_set(tree, lambda new: a.subtract(new, old))
        if not self._is_free(gain):
            return self._lost(slot)
        if self.turn.name in e.free_names(gain) | e.free_names(changes) or changes != a.TRUE:
            return a.add(entry, self._each("sum", gain, changes))
        return a.add(entry, a.arithmetic("*", gain, self._count()))

    def _extreme(
        self, function: str, tree: Tree, old: Expression, entry: Value, changes: Expression
    ) -> Value:
        def others(new: Expression) -> Expression:
            parts = a.extreme_operands(function, new)
            rest = [part for part in parts if part != old]
            return a.extreme(function, *rest) if old in parts and rest else old

        element = _where_set(tree, others)
        if not self._is_free(element):
            return None
        if isinstance(entry, Expression):
            return a.extreme(function, entry, self._each(function, element, changes, default=entry))
        if not isinstance(entry, float) or (entry < 0) != (function == "max"):
            return None
        some = self._any(changes)
        found = self._each(function, element, changes)
        if not self.path.depth:
            found = e.Conditional(some, found, a.ZERO)
        return Choice(some, ((a.TRUE, found), (a.FALSE, entry)))


def _where_set(tree: Tree, change: Callable[[Expression], Expression]) -> Expression:
    """An expression for the tree's leaves that are not None, each changed."""
    if not isinstance(tree, Branch):
        return change(tree)
    sides = [_where_set(side, change) for side in (tree.yes, tree.no) if side is not None]
    return a.choose(tree.condition, *sides) if len(sides) == 2 else sides[0]
