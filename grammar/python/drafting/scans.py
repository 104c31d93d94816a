"""Putting machines on scans. Those that do not wait for one another share one, since a second
pass over a sequence has to remember all of it. What they index becomes a window."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial, reduce

from ....automata import expressions as e
from ....automata.automaton import Reading
from ....automata.expressions import Expression
from .. import algebra as a
from ..facts import Facts
from ..loops.machine import TURN, Machine, Step, expressions, reads
from ..paths import Branch, Tree, branch, folded, grafted, leaves, where_set

AT = e.Name("i@")
MOST_TRANSITIONS = 16  # past this, conditional expressions read better than more transitions
_NEAR = 8  # how far from an end, or from the position, an element is still named by itself


@dataclass
class Scan:
    readings: list[Reading]
    tree: Tree
    names: dict[str, str] = field(default_factory=dict)  # the author's, for the scanned names


def mapped(tree: Tree, change: Callable[[Expression], Expression]) -> Tree:
    def step(leaf: Step | None) -> Step | None:
        return leaf and leaf._replace(updates=tuple((k, change(new)) for k, new in leaf.updates))

    return grafted(tree, step, change)


def refined(tree: Tree, facts: Facts, change: Callable[[Facts, Expression], Expression]) -> Tree:
    """The tree with each expression changed, given the tests above it."""
    if not isinstance(tree, Branch):
        return tree and mapped(tree, lambda value: change(facts, value))
    test = change(facts, tree.condition)
    if isinstance(test, e.Number):
        return refined(tree.yes if test.value else tree.no, facts, change)
    yes = refined(tree.yes, facts.given(tree.condition), change)
    return branch(test, yes, refined(tree.no, facts.given(a.negate(tree.condition)), change))


def _product(first: Tree, second: Tree, facts: Facts) -> Tree:
    def joined(one: Step | None) -> Tree:
        return one and grafted(second, lambda two: two and Step(one.updates + two.updates))

    return refined(grafted(first, joined), facts, Facts.simplify)


class Placement:
    """`cost` counts the reads of variables that no window covers, the turns past the end, and
    second passes."""

    def __init__(self, facts: Facts, sequences: list[str], constants: set[str]) -> None:
        self.facts, self.sequences, self.constants = facts, sequences, constants
        self.cost = 0

    def is_constant(self, value: Expression) -> bool:
        lengths = {a.length(e.Name(name)): a.ZERO for name in self.sequences}
        if isinstance(value, e.Name):
            return value.name in self.constants
        return value in lengths or all(map(self.is_constant, e.children(value)))

    def as_long(self, one: str, other: str) -> bool:
        return self.facts.prove(a.compare("==", a.length(e.Name(one)), a.length(e.Name(other))))

    def scans(self, machines: list[Machine]) -> Iterator[tuple[Scan, list[Machine]]]:
        """The scans for machines of which none reads another's counters."""
        groups: dict[str, list[Machine]] = {}
        for machine in map(self._by_position, machines):
            read = [name for name, _ in reads(machine.tree, set(self.sequences))]
            own = next(iter(read), None) or next(iter(self.sequences), "")
            key = next((name for name in self.sequences if own and self.as_long(name, own)), own)
            groups.setdefault(key, []).append(machine)
        for sequence, group in groups.items():
            for scan in self.along(sequence, group):
                yield scan, group

    def _by_position(self, machine: Machine) -> Machine:
        """A loop over w that reads x[7 * w + 5], as one over every seventh position."""
        indices = (index for _, index in reads(machine.tree, set(self.sequences)))
        strides = {a.linear(index)[0].get(TURN, 0) for index in indices}
        if len(strides) != 1 or min(strides) < 2:
            return machine
        stride = e.Number(strides.pop())
        turns = {a.arithmetic("*", stride, TURN): TURN, TURN: a.arithmetic("//", TURN, stride)}
        return replace(
            machine,
            count=a.add(a.arithmetic("*", stride, a.add(machine.count, -1)), 1),
            step=a.arithmetic("*", stride, machine.step),
            tree=mapped(machine.tree, lambda value: a.replaced(value, turns)),
            names={a.replaced(value, turns): name for value, name in machine.names.items()},
        )

    def _shift(self, machine: Machine, size: Expression) -> Expression:
        """At which position a machine makes its first turn: so that it ends with the sequence."""
        first = [a.subtract(index, TURN) for _, index in reads(machine.tree, set(self.sequences))]
        room = a.subtract(size, machine.count)
        last = a.add(machine.step, -1)
        whole = last != a.ZERO and self.facts.prove(a.compare("<=", last, room))
        # A loop over whole blocks makes each turn at its block's end, and so reads nothing ahead.
        for shift in [room, *([last] if whole else []), *first[:1]]:
            fixed = self.is_constant(shift) and self.facts.prove(a.compare(">=", shift, a.ZERO))
            if fixed and (size not in a.linear(shift)[0] or shift in first):
                return shift
        return a.ZERO

    def along(self, sequence: str, machines: list[Machine], pads: bool = False) -> Iterator[Scan]:
        """With `pads`, a scan makes a step at every position."""
        size = a.length(e.Name(sequence)) if sequence else a.ZERO
        shifts = [self._shift(machine, size) for machine in machines]
        step = machines[0].step
        if any((m.step, s) != (step, a.ZERO) for m, s in zip(machines, shifts, strict=True)):
            step = a.ONE
        step = step if self.is_constant(step) else a.ONE
        if sequence:
            facts = self.facts.given(a.within(a.ZERO, AT, size))
            tree = self._together(machines, shifts, facts, step)
            names = {
                a.substituted(value, {TURN.name: a.subtract(AT, shift)}): name
                for machine, shift in reversed(list(zip(machines, shifts, strict=True)))
                for value, name in machine.names.items()
            }
            start = a.ZERO if pads else self.facts.simplify(a.extreme("min", *shifts))
            yield _Windows(self, sequence, facts, tree).scan(start, step, names)
        ends = [a.add(m.count, shift) for m, shift in zip(machines, shifts, strict=True)]
        past = [end for end in ends if not self.facts.prove(a.compare("<=", end, size))]
        if past:
            self.cost += 1
            end = a.extreme("max", *past)
            facts = self.facts.given(a.within(size, AT, end))
            span = Reading((AT.name,), e.Span(size, a.add(end, -1)))
            yield Scan([span], self._together(machines, shifts, facts, a.ONE))

    def _together(
        self, machines: list[Machine], shifts: list[Expression], facts: Facts, step: Expression
    ) -> Tree:
        trees = []
        for machine, shift in zip(machines, shifts, strict=True):
            turn = a.subtract(AT, shift)
            due = a.within(a.ZERO, turn, machine.count)
            if machine.step != step:
                due = a.both(due, a.negate(a.arithmetic("%", turn, machine.step)))
            tree = mapped(machine.tree, lambda v, turn=turn: a.substituted(v, {TURN.name: turn}))
            trees.append(refined(branch(due, tree, Step()), facts, Facts.simplify))
        whole: Tree = Step()
        for k, tree in enumerate(trees):
            whole = _product(whole, tree, facts)
            if k and sum(map(bool, leaves(whole))) > MOST_TRANSITIONS:
                return reduce(partial(_product, facts=facts), map(_flattened, trees), Step())
        return whole


def _flattened(tree: Tree) -> Tree:
    """The same steps as one, with conditional updates. Their products do not multiply."""
    steps = [dict(step.updates) for step in leaves(tree) if step]
    if any(isinstance(new, e.ListOf) for updates in steps for new in updates.values()):
        return tree
    parts = (part for value in expressions(tree) for part in e.walk(value))
    as_read = {part.name: part for part in parts if isinstance(part, e.Name)}

    def update(name: str) -> Expression:
        old = as_read.get(name, e.Name(name))
        return where_set(grafted(tree, lambda step: step and dict(step.updates).get(name, old)))

    names = dict.fromkeys(name for updates in steps for name in updates)
    goes_on = folded(tree, lambda step: a.Truth(int(step is not None)))
    return branch(goes_on, Step(tuple((name, update(name)) for name in names)), None)


class _Windows:
    """Names for what one scan reads around its position."""

    def __init__(self, placement: Placement, sequence: str, facts: Facts, tree: Tree) -> None:
        self.placement, self.facts, self.tree = placement, facts, tree
        self.size = a.length(e.Name(sequence))
        self.main = sequence
        self.zipped = [name for name in placement.sequences if placement.as_long(name, sequence)]
        self.reach: dict[tuple[str, int], Expression] = {}  # by sequence and direction
        self.whole: set[str] = set()
        parts = [part for value in expressions(tree) for part in e.walk(value)]
        names = dict.fromkeys(p for p in parts if type(p) is e.Name and placement.is_constant(p))
        numbers = {abs(p.value) for p in parts if isinstance(p, e.Number)}
        near = {*range(_NEAR), *(k + d for k in numbers for d in (-1, 0, 1) if 0 < k < 1000)}
        self.reaches = [e.Number(k) for k in sorted(near)]
        self.reaches += [
            a.add(a.arithmetic("*", e.Number(k), n), d)
            for n in names
            for k in (1, 2)
            for d in (-1, 0)
        ]

    def _visit(self, found: Callable[[Facts, str, Expression], Expression | None]) -> Tree:
        def change(facts: Facts, value: Expression) -> Expression:
            if not e.free_names(value) & set(self.placement.sequences):
                return value
            match value:
                case e.Index(e.Name(name), index) if name in self.placement.sequences:
                    if not self.placement.is_constant(index) and (new := found(facts, name, index)):
                        return new
            return facts.mapped(value, change)

        return refined(self.tree, self.facts, change)

    def _measure(self, facts: Facts, name: str, index: Expression) -> Expression | None:
        offset = a.subtract(index, AT)
        if a.literal(offset) is None and (pinned := _at_an_end(facts, name, index)):
            return pinned
        sides = {
            sign: self._reach(facts, a.arithmetic("*", e.Number(sign), offset)) for sign in (-1, 1)
        }
        if name not in self.zipped or None in sides.values():
            self.placement.cost += 1
            return None
        for sign, reach in sides.items():
            both = a.extreme("max", self.reach.get((name, sign), a.ZERO), reach or a.ZERO)
            self.reach[name, sign] = self.placement.facts.simplify(both)
        if a.literal(offset) is None or abs(a.literal(offset) or 0) >= _NEAR:
            self.whole.add(name)
        return e.Index(e.Name(f"{name}@near"), offset)

    def _reach(self, facts: Facts, offset: Expression) -> Expression | None:
        if self.placement.is_constant(offset) and self.size not in a.linear(offset)[0]:
            return a.extreme("max", a.ZERO, offset)
        bounds = (one for one in self.reaches if facts.prove(a.compare("<=", offset, one)))
        return next(bounds, None)

    def scan(self, start: Expression, step: Expression, names: dict[Expression, str]) -> Scan:
        """No machine makes a turn before the position `start`."""
        tree = self._visit(self._measure)
        read = list(dict.fromkeys(name for name, _ in self.reach)) or [self.main]
        back, ahead = (
            self.placement.facts.simplify(
                a.extreme("max", *(self.reach.get((name, sign), a.ZERO) for name in read))
            )
            for sign in (-1, 1)
        )
        if ahead == a.ZERO and self.facts.prove(a.compare(">=", start, back)):
            back = start if a.literal(a.subtract(start, back)) == 0 else back
            sides, moved = [("window", a.subtract(a.ZERO, back), back)], a.add(AT, back)
        else:
            sides, moved = [("padded", a.subtract(a.ZERO, back), back)], AT
            sides = [*(sides if back != a.ZERO else []), ("circular", a.ZERO, ahead)][
                : 2 - (ahead == a.ZERO)
            ]
        scan = Scan(
            [], tree, {AT.name: names.get(moved, "i" if "i" not in names.values() else "k")}
        )
        for name in read:
            for shape, first, reach in sides:
                scan.readings.append(self._reading(scan, name, shape, first, reach, step, names))
        facts = self.placement.facts.given(
            a.within(a.ZERO, AT, self.size), a.compare("<", moved, self.size)
        )
        tree = mapped(tree, lambda v: self._named(a.substituted(v, {AT.name: moved}), sides))
        scan.tree = refined(tree, facts, Facts.simplify)
        return scan

    def _is_whole(self, name: str, reach: Expression) -> bool:
        return a.literal(reach) is None or (name in self.whole and reach != a.ZERO)

    def _reading(
        self,
        scan: Scan,
        name: str,
        shape: str,
        first: Expression,
        reach: Expression,
        step: Expression,
        names: dict[Expression, str],
    ) -> Reading:
        plain = Reading((), e.Name(name), shape, a.add(reach, 1), step)  # pyright: ignore[reportArgumentType]
        if self._is_whole(name, reach):
            word = "ahead" if shape == "circular" else "w"
            return replace(plain, names=(f"{word}@{name}",), whole=True)
        offsets = [(a.literal(first) or 0) + k for k in range((a.literal(reach) or 0) + 1)]
        own = tuple(f"a@{name} {shape} {offset}" for offset in offsets)
        for one, offset in zip(own, offsets, strict=True):
            if author := names.get(e.Index(e.Name(name), a.add(AT, offset))):
                scan.names[one] = author
        return replace(
            plain, names=own, shape="items" if (reach, step) == (a.ZERO, a.ONE) else shape
        )

    def _named(
        self, value: Expression, sides: list[tuple[str, Expression, Expression]]
    ) -> Expression:
        value = a.rebuilt(value, lambda child: self._named(child, sides))
        match value:
            case e.Index(e.Name(near), offset) if near.endswith("@near"):
                name = near.removesuffix("@near")
                if len(sides) == 1 or a.literal(offset) is not None:
                    return self._element(name, offset, *sides[-((a.literal(offset) or 0) > 0)])
                before, after = (self._element(name, offset, *side) for side in sides)
                return a.choose(a.compare("<=", offset, a.ZERO), before, after)
        return value

    def _element(
        self, name: str, offset: Expression, shape: str, first: Expression, reach: Expression
    ) -> Expression:
        if self._is_whole(name, reach):
            word = "ahead" if shape == "circular" else "w"
            return e.Index(e.Name(f"{word}@{name}"), a.subtract(offset, first))
        return e.Name(f"a@{name} {shape} {a.literal(offset) or 0}")


def _at_an_end(facts: Facts, name: str, index: Expression) -> Expression | None:
    """The element by fixed indices, if it is one of the first or the last few."""
    size = a.length(e.Name(name))
    for count in (1, 2, _NEAR // 2):
        firsts = [e.Number(k) for k in range(count)]
        lasts = [a.add(size, -1 - k) for k in range(count)]
        for op, places in (("<=", firsts), (">=", lasts)):
            if facts.prove(a.compare(op, index, places[-1])):
                found: Expression = e.Index(e.Name(name), places[0])
                for place in places[1:]:
                    here = e.Index(e.Name(name), place)
                    found = e.Conditional(a.compare("==", index, place), here, found)
                return found
    return None


def names_read(tree: Tree) -> set[str]:
    return {name for value in expressions(tree) for name in e.free_names(value)}


def names_written(tree: Tree) -> set[str]:
    return {name for step in leaves(tree) if step for name, _ in step.updates}
