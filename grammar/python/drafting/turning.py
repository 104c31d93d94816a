"""A loop as one that goes the other way, so that all the loops can share a scan.

That can be done where no test reads a counter, and each counter gathers in a way that commutes.
If the loop leaves early, its way out is the last one that the other way meets. So there the
counters start afresh.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from ..loops.machine import TURN, Machine, Step, reads
from ..paths import branch, conditions, grafted, leaves
from .scans import Placement, Scan, mapped


def direction(machine: Machine, sequences: set[str]) -> int:
    """1 if it reads only forwards, -1 if only backwards, and otherwise 0."""
    weights = (a.linear(index)[0].get(TURN, 0) for _, index in reads(machine.tree, sequences))
    signs = {(weight > 0) - (weight < 0) for weight in weights}
    return signs.pop() if len(signs) == 1 else 0


def _way(old: Expression, new: Expression, own: set[str]) -> object:
    """How an update gathers, or None if it does not. Updates of one way commute."""

    def is_free(*values: Expression) -> bool:
        return not any(e.free_names(value) & own for value in values)

    if isinstance(new, e.Number):
        return new.value
    if isinstance(new, e.ListOf):  # the cells of an array
        cells = [tuple(e.children(cell)) for cell in new.items]
        ways = {_way(e.Index(old, k), v, own) if is_free(k) else None for k, v in cells}
        return ways.pop() if len(ways) == 1 else None
    if is_free(a.subtract(new, old)):
        return "+"
    match new:
        case e.Apply("min" | "max" as way, parts) | e.Logic(way, parts) if old in parts:
            return way if is_free(*(part for part in parts if part != old)) else None
    return None


def turned(machine: Machine, live: set[str], ending: list[Expression]) -> Machine | None:
    """The machine with its turns in the other order, or None. Only the ending may read what it
    leaves, and takes over those updates of a way out that read other counters."""
    own = set(machine.firsts) & live - {machine.stopped}

    idle = e.ListOf(()), a.UNUSED

    def kept(step: Step) -> dict[str, Expression]:
        return {k: new for k, new in step.updates if k in own and new not in idle}

    steps = [step for step in leaves(machine.tree) if step]
    exits = [step for step in steps if step.escape]
    if any(e.free_names(test) & own for test in conditions(machine.tree)):
        return None
    ways: dict[str, object] = {}
    for name, new in (item for step in steps if not step.escape for item in kept(step).items()):
        way = _way(_as_read(name, new), new, own)
        if (
            way is None
            or ways.setdefault(name, way) != way
            or (exits and isinstance(new, e.ListOf))
        ):
            return None
    late = [_put_off(kept(step), ways, own) for step in exits]
    by_escape = {step.escape: put_off for step, put_off in zip(exits, late, strict=True)}
    is_one_each = all(by_escape[step.escape] == one for step, one in zip(exits, late, strict=True))
    if None in late or not is_one_each or (exits and None in leaves(machine.tree)):
        return None

    def afresh(step: Step | None) -> Step | None:
        if not step or not step.escape:
            return step and Step(tuple(kept(step).items()))
        firsts = {name: machine.firsts[name] for name in sorted(own)}
        now = {k: new for k, new in kept(step).items() if k not in (by_escape[step.escape] or ())}
        updates = firsts | {name: a.substituted(new, firsts) for name, new in now.items()}
        return Step((*updates.items(), (machine.stopped, e.Number(step.escape))))

    ending[:] = [a.substituted(value, _finally(machine, by_escape)) for value in ending]
    return mirrored(replace(machine, tree=grafted(machine.tree, afresh)))


def mirrored(machine: Machine) -> Machine:
    """With its turns counted from the last. It is the same machine if they are taken downwards."""
    due = a.negate(a.arithmetic("%", TURN, machine.step))
    mirror = partial(a.substituted, names={TURN.name: a.subtract(a.add(machine.count, -1), TURN)})
    tree = mapped(branch(due, machine.tree, Step()), mirror)
    names = {mirror(value): name for value, name in machine.names.items()}
    return replace(machine, tree=tree, step=a.ONE, names=names)


def one_way(
    machines: list[Machine],
    free: list[bool],
    live: set[str],
    ending: list[Expression],
    sequences: set[str],
) -> list[Machine]:
    """The machines going forwards if they all can, and else backwards if they all can.

    `free` says of each that it matters, and that no other reads what it leaves.
    """
    for wanted in (1, -1):
        own = list(ending)
        found = [
            turned(one, live, own) if is_free and direction(one, sequences) == -wanted else one
            for one, is_free in zip(machines, free, strict=True)
        ]
        if None not in found:
            ending[:] = own
            return [one for one in found if one]
    return machines


def backward_scan(placement: Placement, machines: list[Machine]) -> Scan | None:
    """One scan from the end for machines that all read that way, if padded windows will do."""
    sequences = set(placement.sequences)
    read = {name for one in machines for name, _ in reads(one.tree, sequences)}
    if len(read) != 1 or any(direction(one, sequences) > 0 for one in machines):
        return None
    if not any(direction(one, sequences) for one in machines):
        return None
    cost = placement.cost
    scan, *others = placement.along(read.pop(), list(map(mirrored, machines)), pads=True)
    if others or any(r.shape == "circular" or r.step != a.ONE for r in scan.readings):
        placement.cost = cost
        return None
    return replace(scan, readings=[replace(one, shape="backward") for one in scan.readings])


def _as_read(name: str, new: Expression) -> Expression:
    """The counter as its update reads it, which may be as a flag."""
    return next((p for p in e.walk(new) if isinstance(p, e.Name) and p.name == name), e.Name(name))


def _put_off(
    updates: dict[str, Expression], ways: dict[str, object], own: set[str]
) -> dict[str, Expression] | None:
    """The updates of a way out that must wait for the end, or None if one of them cannot."""
    late = {}
    for name, new in updates.items():
        if isinstance(new, e.ListOf):
            return None
        commutes = name in ways and _way(_as_read(name, new), new, own) == ways[name]
        if not commutes and (name in ways or e.free_names(new) & own):
            late[name] = new
    needed = {name for new in late.values() for name in e.free_names(new)}
    is_plain = not any(isinstance(p, e.Index) for new in late.values() for p in e.walk(new))
    return late if is_plain and not needed & {TURN.name, *updates.keys() - late.keys()} else None


def _finally(
    machine: Machine, by_escape: dict[int, dict[str, Expression] | None]
) -> dict[str, Expression]:
    found: dict[str, Expression] = {}
    for escape, late in by_escape.items():
        left = a.compare("==", e.Name(machine.stopped), e.Number(escape))
        for name, new in (late or {}).items():
            found[name] = e.Conditional(left, new, found.get(name, e.Name(name)))
    return found
