"""Two ways to spare a second pass over a sequence, which would have to remember all of it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from ..loops.machine import TURN, Machine, Step, expressions, reads
from ..loops.running import Loops
from ..paths import Tree, branch, grafted, leaves
from .pruning import needs
from .scans import Placement, mapped, names_read
from .turning import direction


def remembering(
    machines: list[Machine], ending: list[Expression], loops: Loops, placement: Placement
) -> None:
    """Where a counter holds an earlier position, as in x[start], another holds the value there."""
    for machine in machines:
        values = [*ending, *(value for other in machines for value in expressions(other.tree))]
        parts = dict.fromkeys(part for value in values for part in e.walk(value))
        for read in (part for part in parts if isinstance(part, e.Index)):
            if (name := _position_in(read, machine, placement)) is None or name in loops.arrays:
                continue
            held = e.Name(loops.counter(f"at_{name.partition('@')[0]}"))
            change = partial(a.replaced, changes={read: held})
            for other in machines:
                other.tree = mapped(other.tree, change)
            ending[:] = map(change, ending)
            _hold(machine, read, name, held.name)


def _position_in(read: e.Index, machine: Machine, placement: Placement) -> str | None:
    """The counter that says where this reads, if the machine sets it only by the turn."""
    counters = e.free_names(read.index) & set(machine.firsts)
    if len(counters) != 1 or getattr(read.base, "name", None) not in placement.sequences:
        return None
    name = counters.pop()
    news = [dict(step.updates).get(name, a.ZERO) for step in leaves(machine.tree) if step]
    places = [a.substituted(new, {TURN.name: a.ZERO}) for new in (machine.firsts[name], *news)]
    is_fixed = placement.is_constant(a.substituted(read.index, {name: a.ZERO}))
    return name if is_fixed and all(map(placement.is_constant, places)) else None


def _hold(machine: Machine, read: e.Index, name: str, held: str) -> None:
    def value_at(place: Expression) -> Expression:
        index = a.substituted(read.index, {name: place})
        inside = a.within(a.ZERO, index, a.length(read.base))
        return place if place == a.UNUSED else a.choose(inside, e.Index(read.base, index), a.ZERO)

    def kept_up(step: Step | None) -> Step | None:
        if not step or name not in (updates := dict(step.updates)):
            return step
        return step._replace(updates=(*step.updates, (held, value_at(updates[name]))))

    machine.tree = grafted(machine.tree, kept_up)
    machine.firsts[held] = value_at(machine.firsts[name])


def in_sequence(
    machines: list[Machine], ending: list[Expression], arrays: set[str], placement: Placement
) -> list[Machine]:
    """A loop that takes up where an earlier one has ended, as a running window does after its
    first sum, is joined to it."""
    joined: list[Machine] = []
    for k, second in enumerate(machines):
        firsts = [one for one in joined if needs(second) & set(one.firsts)]
        start = next(_starts(firsts[0], second, placement), None) if len(firsts) == 1 else None
        if start is None or needs(second) & set(firsts[0].firsts) & arrays:
            joined.append(second)
            continue
        first, later = firsts[0], machines[k + 1 :]
        others = [one for one in (*joined, *later) if one is not first]
        read = names_read(second.tree).union(*map(needs, others), *map(e.free_names, ending))
        spent = [name for name in first.firsts if name not in read | arrays]
        joined[joined.index(first)] = _joined(first, second, start, spent, placement)
    return joined


def _starts(first: Machine, second: Machine, placement: Placement) -> Iterator[Expression]:
    """The turns at which the second can begin, reading near there, once the first has ended."""
    sequences = set(placement.sequences)
    both = first, second
    if any(one.step != a.ONE or direction(one, sequences) != 1 for one in both):
        return
    offsets = [(name, a.subtract(index, TURN)) for name, index in reads(second.tree, sequences)]
    size = a.length(e.Name(offsets[0][0]))
    if not all(placement.is_constant(one.count) for one in both):
        return
    for start in (a.subtract(size, second.count), *(offset for _, offset in offsets)):
        is_after = a.both(a.compare(">=", start, first.count), a.compare(">=", start, a.ZERO))
        is_fixed = placement.is_constant(start) and size not in a.linear(start)[0]
        if is_fixed and placement.facts.prove(is_after):
            yield start


def _joined(
    first: Machine, second: Machine, start: Expression, spent: list[str], placement: Placement
) -> Machine:
    """`spent` has the counters of the first that nothing reads once the second has begun."""

    def kept_up(step: Step | None) -> Step | None:
        updates = dict(step.updates) if step else {}
        stale = {
            k: value for k, value in second.firsts.items() if e.free_names(value) & set(updates)
        }
        news = ((name, a.substituted(value, updates)) for name, value in stale.items())
        return step and Step((*step.updates, *news))

    def cleared(step: Step | None) -> Step | None:
        return step and Step((*step.updates, *((name, a.UNUSED) for name in spent)))

    turn = a.subtract(TURN, start)
    later: Tree = mapped(second.tree, lambda value: a.substituted(value, {TURN.name: turn}))
    later = branch(a.within(a.ZERO, turn, second.count), grafted(later, cleared), Step())
    tree = branch(a.compare("<", TURN, first.count), grafted(first.tree, kept_up), later)
    count = placement.facts.simplify(a.extreme("max", a.add(start, second.count), first.count))
    firsts = {name: a.substituted(value, first.firsts) for name, value in second.firsts.items()}
    return replace(first, count=count, tree=tree, firsts=first.firsts | firsts)
