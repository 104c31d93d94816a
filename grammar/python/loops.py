"""What a loop becomes: written out, a machine that steps along a scan, or a closed form.

Each turn is followed once, with counters in the place of the variables that turns change. That
gives a tree of steps. A machine keeps the tree for the scan. A loop inside another has no scan of
its own, so its tree must amount to sums, extremes and searches.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

from ...automata import expressions as e
from ...automata.expressions import Expression
from . import algebra as a
from .facts import Facts
from .paths import Branch, Key, Path, Tree, conditions, folded, grafted, leaves
from .values import (
    MOST_UNROLLED,
    RAISE,
    Bag,
    Body,
    Choice,
    Escape,
    Items,
    Jump,
    Lost,
    Refusal,
    Table,
    Tally,
    Unbound,
    Value,
    View,
)

# Names that no Python name can be. The writer drops what follows the @.
TURN = e.Name("turn@")
UNKNOWN_ORDER = "order@?"  # begins the name of a flag that says which member of a set comes first
_MOST_SORTS = 12
_INNER = (
    "An inner loop may add, take an extreme, set a flag or leave, on tests that do not read what "
    "it changes. Otherwise give it a fixed number of turns, or make it part of the outer loop."
)


class Step(NamedTuple):
    """New values in terms of the old ones. That of an array is a list of [index, value]."""

    updates: tuple[tuple[str, Expression], ...] = ()
    escape: int = 0  # counted from 1


@dataclass
class Machine:
    """A loop over the multiples of `step` below `count`. A leaf of None ends the run."""

    count: Expression
    step: Expression
    tree: Tree
    firsts: dict[str, Expression]
    stopped: str  # the counter that says by which escape the loop was left
    names: dict[Expression, str] = field(default_factory=dict)  # the author's, for what it reads


class Slot:
    """The counters that hold one variable from turn to turn."""

    def __init__(self, name: str, loops: Loops) -> None:
        self.name, self._loops = name, loops
        self.counter, self.tag = loops.counter(name), loops.counter(name)
        self.sorts: dict[Any, list[Slot]] = {}
        self.is_flag = True
        self._arrays = e.Name(loops.counter(name)), e.Name(loops.counter(f"{name}_keys"))

    def _sort(self, value: Value, entering: bool) -> Any:
        match value:
            case Expression():
                return int
            case Items(kind, items):
                return Items(kind, (None,) * len(items))
            case Table(keys) if not any(
                isinstance(k, Expression) and e.free_names(k) for k in keys
            ):
                return replace(value, items=(None,) * len(keys))
            case Tally() if not value.writes if entering else value.arrays == self._arrays:
                return replace(value, arrays=None, writes=())
            case None | str() | float() | Unbound() | Lost():
                return value
        return Lost(
            f"no counter can carry `{self.name}` from one turn of the loop to the next, or past it",
            "Keep integers, or a set, dict or Counter that starts empty before the loop.",
        )

    def admit(self, value: Value, entering: bool = False) -> bool:
        """Make room for the value. Whether there was none."""
        if isinstance(value, Choice):
            return sum(self.admit(option, entering) for _, option in value.options) > 0
        sort = self._sort(value, entering)
        grown = sort not in self.sorts
        if grown:
            self._add(sort)
        if sort is int and self.is_flag and not a.is_boolean(value):
            self.is_flag, grown = False, True
        parts = zip(self.sorts[sort], getattr(value, "items", ()), strict=False)
        return sum(slot.admit(item, entering) for slot, item in parts) > 0 or grown

    def _add(self, sort: Any) -> None:
        if sum(isinstance(known, Items | Table) for known in self.sorts) >= _MOST_SORTS:
            raise Refusal(
                f"`{self.name}` keeps growing in this loop",
                "Keep what you need of it as the loop goes: a count, a total or a maximum.",
            )
        parts = range(len(sort.items)) if isinstance(sort, Items | Table) else ()
        self.sorts[sort] = [Slot(f"{self.name}_{k}", self._loops) for k in parts]
        if isinstance(sort, Tally) and sort.type == "set" and len(self.sorts) == 1:
            self._arrays = self._arrays[::-1]  # a set has only keys, and they take its name
        if isinstance(sort, Tally):
            self._loops.arrays.update(array.name for array in self._arrays)

    def _tags(self) -> tuple[Expression, dict[Any, Expression]]:
        """The counter that tells the sorts apart, and its value for each."""
        if len(self.sorts) == 2 and int in self.sorts:
            tags = {sort: a.TRUE if sort is int else a.FALSE for sort in self.sorts}
            return a.Flag(f"has_{self.tag}"), dict(tags)
        if not any(isinstance(sort, str) for sort in self.sorts):
            return e.Name(f"sort_of_{self.tag}"), {s: e.Number(k) for k, s in enumerate(self.sorts)}
        words = [sort if isinstance(sort, str) else "other" for sort in self.sorts]
        return e.Name(self.tag), dict(
            zip(self.sorts, self._loops.enum(f"{self.name}_kind", words), strict=True)
        )

    def value(self) -> Value:
        options = {sort: self._holding(sort) for sort in self.sorts}
        if len(options) == 1:
            return next(iter(options.values()))
        tag, tags = self._tags()
        return Choice(tag, tuple((tags[sort], option) for sort, option in options.items()))

    def _holding(self, sort: Any) -> Value:
        if sort is int:
            return (a.Flag if self.is_flag else e.Name)(self.counter)
        if isinstance(sort, Items | Table):
            return replace(sort, items=tuple(slot.value() for slot in self.sorts[sort]))
        return replace(sort, arrays=self._arrays) if isinstance(sort, Tally) else sort

    def counters(self, value: Value, entering: bool = False) -> dict[str, Expression]:
        """What the counters are when they hold the value. Those that it does not use are 0."""
        if isinstance(value, Choice):
            *others, (_, last) = value.options
            found = self.counters(last, entering)
            for tag, option in others:
                own, test = self.counters(option, entering), a.compare("==", value.tag, tag)
                found = {
                    k: a.choose(test, own.get(k, v), found.get(k, v))
                    for k, v in (found | own).items()
                }
            return found
        sort = self._sort(value, entering)
        found: dict[str, Expression] = dict.fromkeys(self._integers(), a.ZERO)
        if len(self.sorts) > 1:
            tag, tags = self._tags()
            found[min(e.free_names(tag))] = tags[sort]
        if sort is int:
            found[self.counter] = value
        elif isinstance(sort, Tally):
            found |= self._cells(value, entering)
        for slot, item in zip(self.sorts[sort], getattr(value, "items", ()), strict=False):
            found |= slot.counters(item, entering)
        return found

    def _integers(self) -> Iterator[str]:
        yield from [self.counter] if int in self.sorts else []
        yield from e.free_names(self._tags()[0]) if len(self.sorts) > 1 else []
        for slots in self.sorts.values():
            for slot in slots:
                yield from slot._integers()

    def _cells(self, tally: Tally, entering: bool) -> dict[str, Expression]:
        values, keys = (array.name for array in self._arrays)
        if entering:
            return dict(zip((values, keys), tally.arrays or (tally.default, a.ZERO), strict=True))
        return {
            values: e.ListOf(tuple(e.ListOf((w.key, w.value)) for w in tally.writes)),
            keys: e.ListOf(
                tuple(e.ListOf((w.key, e.Number(int(w.present)))) for w in tally.writes)
            ),
        }


class _Turns(NamedTuple):
    tree: Tree
    slots: dict[Key, Slot]
    escapes: list[Escape]


class _Outcome(NamedTuple):
    """The variables after the loop, and each way to leave it early, with its own variables."""

    after: dict[Key, Value]
    exits: list[tuple[Expression, Escape, dict[Key, Value]]]


class Loops:
    def __init__(self, path: Path, sequences: set[str]) -> None:
        self.path, self.sequences = path, sequences
        self.machines: list[Machine] = []
        self.arrays: set[str] = set()
        self.enums: dict[str, tuple[str, ...]] = {}
        self.names: dict[Expression, str] = {}
        self.entered = 0  # how many loops were not written out
        self.began = 0  # the path's serial number when the innermost of them began
        self._numbers = count()

    def counter(self, name: str) -> str:
        return f"{name}@{next(self._numbers)}"

    def enum(self, name: str, members: list[str]) -> list[Expression]:
        key = f"{name}@{'/'.join(members)}"
        self.enums[key] = tuple(members)
        return [e.Number(k, key) for k in range(len(members))]

    def run(self, source: View | Bag, body: Body) -> None:
        path = self.path
        turns = a.literal(path.simplify(source.count)) if isinstance(source, View) else None
        if isinstance(source, View) and turns is not None and turns <= MOST_UNROLLED:
            for turn in range(turns):
                body(source.at(e.Number(turn)))
            return
        outer, self.began = self.began, path.serial
        try:
            outcome = path.once(lambda: self._outcome(source, body))
        finally:
            self.began = outer
        self.entered += 1
        for condition, escape, after in outcome.exits:
            if path.decide(condition):
                path.store.update(after)
                raise Jump(escape)
        path.store.update(outcome.after)

    def _outcome(self, source: View | Bag, body: Body) -> _Outcome:
        if self.path.depth or isinstance(source, Bag):
            return self._closed(source, body)
        machine, outcome = self._machine(source, body)
        if not any(reads(machine.tree, self.sequences)):
            try:
                return self._closed(source, body)
            except Refusal:
                pass
        self.machines.append(machine)
        return outcome

    def _turns(
        self,
        turn: Callable[[], None],
        known: Expression,
        entry: Callable[[Value], Value],
        slots: dict[Key, Slot],
    ) -> _Turns:
        """Follow a turn until every value that it leaves has a place in the counters."""
        path = self.path
        facts = (path.facts if path.depth else path.base).given(known)

        def action() -> tuple[dict[Key, Value], Escape | None]:
            path.depth += 1
            try:
                turn()
            except Jump as jump:
                return path.store, jump.escape
            return path.store, None

        while True:
            before = path.store | {key: slot.value() for key, slot in slots.items()}
            tree = path.explore(action, facts, before)
            changes = [
                (key, store[key])
                for store, escape in leaves(tree)
                for key, old in before.items()
                if escape != RAISE and store[key] is not old and store[key] != old
            ]
            grown = sum(slots[key].admit(value) for key, value in changes if key in slots)
            for key in dict.fromkeys(key for key, _ in changes if key not in slots):
                slots[key], grown = Slot(key[1], self), True
                slots[key].admit(entry(path.store[key]), entering=True)
            if not grown:
                return _as_steps(tree, slots, before)

    def _machine(self, source: View, body: Body) -> tuple[Machine, _Outcome]:
        view, step = source.stride or (source, a.ONE)
        end = _unclamped(self.path.simplify(view.count))
        self.names = {}
        turn, known = lambda: body(view.at(TURN)), a.within(a.ZERO, TURN, end)
        tree, slots, escapes = self._turns(turn, known, lambda value: value, {})
        if naturals := self._naturals(tree, slots, known):
            for slot in naturals:  # under a new name, of which the prover has no older opinion
                slot.counter = self.counter(slot.name)
                self.path.base.prover.naturals.add(slot.counter)
            tree, slots, escapes = self._turns(turn, known, lambda value: value, slots)
        stopped = self.counter("stopped")
        firsts: dict[str, Expression] = {stopped: a.ZERO}
        for key, slot in slots.items():
            firsts |= slot.counters(self.path.store[key], entering=True)
        after = {key: slot.value() for key, slot in slots.items()}
        exits = [
            (a.compare("==", e.Name(stopped), e.Number(k)), escape, after)
            for k, escape in enumerate(escapes, 1)
        ]
        return Machine(end, step, tree, firsts, stopped, self.names), _Outcome(after, exits)

    def _naturals(self, tree: Tree, slots: dict[Key, Slot], known: Expression) -> list[Slot]:
        """The integers that start from 0 or more and stay there, and so need fewer tests."""

        def stays(name: str, tree: Tree, facts: Facts) -> bool:
            if isinstance(tree, Branch):
                sides = (tree.yes, tree.condition), (tree.no, a.negate(tree.condition))
                return all(stays(name, side, facts.given(test)) for side, test in sides)
            return facts.prove(natural(dict(tree.updates).get(name, a.ZERO)))

        def natural(value: Expression) -> Expression:
            return a.compare(">=", value, a.ZERO)

        base = self.path.base
        return [
            slot
            for key, slot in slots.items()
            if list(slot.sorts) == [int] and not slot.is_flag
            if base.prove(natural(slot.counters(self.path.store[key], True)[slot.counter]))
            if stays(slot.counter, tree, base.given(known, natural(e.Name(slot.counter))))
        ]

    def _closed(self, source: View | Bag, body: Body) -> _Outcome:
        turn = e.Name(f"inner@{self.path.depth}")
        if isinstance(source, Bag):
            over, known, at = source.members, e.Member(turn, source.members), source.at
        else:
            end = _unclamped(self.path.simplify(source.count))
            over, known, at = e.Span(a.ZERO, a.add(end, -1)), a.within(a.ZERO, turn, end), source.at
        turns = self._turns(
            lambda: body(at(turn) if at else turn),
            known,
            lambda value: a.ZERO if isinstance(value, float) else value,
            {},
        )
        return _ClosedForm(self.path, turns, turn, over, self.counter).outcome()


def _unclamped(end: Expression) -> Expression:
    """A loop makes as many turns up to max(0, n) as up to n."""
    parts = [part for part in a.extreme_operands("max", end) if part != a.ZERO]
    return a.extreme("max", *parts) if parts else end


def _as_steps(tree: Tree, slots: dict[Key, Slot], before: dict[Key, Value]) -> _Turns:
    escapes = list(dict.fromkeys(escape for _, escape in leaves(tree) if escape))
    escapes.sort(key=lambda escape: escape == RAISE)

    def step(leaf: tuple[dict[Key, Value], Escape | None]) -> Step:
        store, escape = leaf
        updates: dict[str, Expression] = {}
        for key, slot in slots.items():
            if escape != RAISE and store[key] != before[key]:
                updates |= slot.counters(store[key])
        changed = [(k, new) for k, new in updates.items() if getattr(new, "name", None) != k]
        return Step(tuple(changed), escapes.index(escape) + 1 if escape else 0)

    return _Turns(grafted(tree, step), slots, escapes)


def expressions(tree: Tree) -> Iterator[Expression]:
    yield from conditions(tree)
    for step in filter(None, leaves(tree)):
        yield from (value for _, value in step.updates)


def reads(tree: Tree, sequences: set[str]) -> Iterator[tuple[str, Expression]]:
    """Each sequence of variables, and index, that is read at a place that moves with the turn."""
    for value in expressions(tree):
        for part in e.walk(value):
            match part:
                case e.Index(e.Name(name), index) if name in sequences:
                    if TURN.name in e.free_names(index):
                        yield name, index


def is_order(test: Expression) -> bool:
    """Whether this is a test of which of two ways out of a loop comes first."""
    match test:
        case e.Compare(_, (e.Apply("min", (e.Each(),)), e.Apply("min", (e.Each(),)))):
            return True
    return isinstance(test, e.Name) and test.name.startswith(UNKNOWN_ORDER)


class _ClosedForm:
    def __init__(
        self, path: Path, turns: _Turns, turn: e.Name, over: Expression, fresh: Callable[[str], str]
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

    def outcome(self) -> _Outcome:
        if not all(map(self._is_free, conditions(self.tree))):
            raise Refusal("this inner loop tests a variable that it changes", _INNER)
        numbers = range(1, len(self.escapes) + 1)
        exits = [
            (self._leaves_by(k), self.escapes[k - 1], {key: self._at(key, k) for key in self.slots})
            for k in numbers
        ]
        return _Outcome({key: self._after(key) for key in self.slots}, exits)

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
