"""Following a loop. Each turn is followed once, with counters in the place of the variables that
turns change. That gives a tree of steps, for a machine or a closed form."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from ..facts import Facts
from ..paths import Branch, Key, Path, Tree, grafted, leaves
from ..values import (
    MOST_UNROLLED,
    RAISE,
    Bag,
    Body,
    Escape,
    Jump,
    Refusal,
    Value,
    View,
    is_infinite,
)
from .closed import INNER, ClosedForm, Outcome, Turns, from_infinity
from .machine import TURN, Machine, Step, reads
from .slots import Counters, Slot


class Loops(Counters):
    def __init__(self, path: Path, sequences: set[str]) -> None:
        super().__init__(path.doubts)
        self.path, self.sequences = path, sequences
        self.machines: list[Machine] = []
        self.names: dict[Expression, str] = {}
        self.entered = 0  # how many loops were not written out
        self.began = 0  # the path's serial number when the innermost of them began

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

    def _outcome(self, source: View | Bag, body: Body) -> Outcome:
        if self.path.depth or isinstance(source, Bag):
            return self._closed(source, body)
        machine, outcome = self._machine(source, body)
        sizes = (a.length(e.Name(name)) for name in self.sequences)
        is_counted = any("@" in name for name in e.free_names(machine.count))
        fits = not is_counted or any(
            self.path.base.prove(a.compare("<=", machine.count, n)) for n in sizes
        )
        if not fits or not any(reads(machine.tree, self.sequences)):
            try:
                return self._closed(source, body)
            except Refusal:
                pass
        self.machines.append(machine)
        return outcome

    def _explored(
        self, turn: Callable[[], None], known: Expression, before: dict[Key, Value]
    ) -> Tree:
        """Each way through a turn, with the variables after it and its escape."""
        path = self.path

        def action() -> tuple[dict[Key, Value], Escape | None]:
            path.depth += 1
            try:
                turn()
            except Jump as jump:
                is_fatal = jump.escape.word == "raise" and not path.catching
                return path.store, RAISE if is_fatal else jump.escape
            return path.store, None

        facts = (path.facts if path.depth else path.base).given(known)
        return path.explore(action, facts, before, is_turn=True)

    def _held(self, slots: dict[Key, Slot]) -> dict[Key, Value]:
        return self.path.store | {key: slot.value() for key, slot in slots.items()}

    def _turns(
        self,
        turn: Callable[[], None],
        known: Expression,
        entry: Callable[[Value], Value],
        slots: dict[Key, Slot],
    ) -> Turns:
        """Follow a turn until every value that it leaves has a place in the counters."""
        path = self.path
        while True:
            before = self._held(slots)
            tree = self._explored(turn, known, before)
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

    def _machine(self, source: View, body: Body) -> tuple[Machine, Outcome]:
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
        return Machine(end, step, tree, firsts, stopped, self.names), Outcome(after, exits)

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
            for key, whole in slots.items()
            for slot in whole.integers()
            if not slot.is_flag
            if base.prove(natural(whole.counters(self.path.store[key], True)[slot.counter]))
            if stays(slot.counter, tree, base.given(known, natural(e.Name(slot.counter))))
        ]

    def _closed(self, source: View | Bag, body: Body) -> Outcome:
        turn = e.Name(f"inner@{self.path.depth}")
        self.doubts.sources.pop(turn.name, None)
        if isinstance(source, Bag):
            over, known, at = source.members, e.Member(turn, source.members), source.at
            self.doubts.carry(turn.name, source.members)
        else:
            end = _unclamped(self.path.simplify(source.count))
            over, known, at = e.Span(a.ZERO, a.add(end, -1)), a.within(a.ZERO, turn, end), source.at

        def once() -> None:
            body(at(turn) if at else turn)

        turns = self._turns(once, known, lambda v: a.FALSE if is_infinite(v) else v, {})
        outcome = ClosedForm(self.path, turns, turn, over, self.counter).outcome()
        self._check_infinities(once, known, turns)
        return outcome

    def _check_infinities(self, turn: Callable[[], None], known: Expression, turns: Turns) -> None:
        """A closed form takes an extreme that starts from infinity for an integer. So a turn must
        do the same while it is still infinite."""
        store, slots = self.path.store, turns.slots
        keys = [key for key in slots if is_infinite(store[key])]
        for some in (c for size in range(len(keys)) for c in combinations(keys, size + 1)):
            before = self._held(slots) | {key: store[key] for key in some}
            tree = self._explored(turn, known, before)
            fits = all(
                after[key] == old or (key in slots and slots[key].fits(after[key]))
                for after, _ in leaves(tree)
                for key, old in before.items()
            )
            expected = from_infinity(turns, [slots[key] for key in some])
            if not fits or _as_steps(tree, slots, before) != expected:
                raise Refusal(f"this inner loop reads `{some[0][1]}` while it is infinite", INNER)


def _unclamped(end: Expression) -> Expression:
    """A loop makes as many turns up to max(0, n) as up to n."""
    parts = [part for part in a.extreme_operands("max", end) if part != a.ZERO]
    return a.extreme("max", *parts) if parts else end


def _as_steps(tree: Tree, slots: dict[Key, Slot], before: dict[Key, Value]) -> Turns:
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

    return Turns(grafted(tree, step), slots, escapes)
