"""Fewer machines, with fewer counters: those that repeat another or that nothing reads go."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import permutations
from typing import Any

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from ..loops.machine import Machine, Step, expressions
from ..paths import Tree, branch, grafted, leaves
from .scans import mapped, names_read


def with_counters(tree: Tree, names: dict[str, Any]) -> Tree:
    def step(leaf: Step | None) -> Step | None:
        updates = leaf and tuple((names[k].name if k in names else k, v) for k, v in leaf.updates)
        return leaf and leaf._replace(updates=updates or ())

    return grafted(mapped(tree, lambda value: a.substituted(value, names)), step)


def _with_names(machine: Machine, names: dict[str, Any]) -> Machine:
    return replace(
        machine,
        count=a.substituted(machine.count, names),
        step=a.substituted(machine.step, names),
        tree=with_counters(machine.tree, names),
        firsts={k: a.substituted(first, names) for k, first in machine.firsts.items()},
    )


def distinct(machines: list[Machine]) -> tuple[list[Machine], dict[str, Any]]:
    """A loop is met again on each path that reaches it. Those that do the same are one."""
    found: dict[Any, Machine] = {}
    renamed: dict[str, Any] = {}
    for machine in machines:
        machine = _with_names(machine, renamed)
        plain = _with_names(machine, {k: e.Name(f"@{n}") for n, k in enumerate(machine.firsts)})
        first = found.setdefault(
            (plain.count, plain.step, plain.tree, *plain.firsts.values()), machine
        )
        if first is not machine:
            renamed |= zip(machine.firsts, map(e.Name, first.firsts), strict=True)
    return list(found.values()), renamed


def cut(machine: Machine, live: set[str]) -> Machine | None:
    """The machine with only the live counters, and with `stopped` among them if it needs that."""

    def bare(step: Step | None) -> Step | None:
        if step is None:
            return None
        updates = tuple(
            item for item in step.updates if item[0] in live and item[1] != e.ListOf(())
        )
        return Step(updates + ((machine.stopped, e.Number(step.escape)),) * bool(step.escape))

    tree = grafted(machine.tree, bare)
    if None not in leaves(tree) and not live & set(machine.firsts):
        return None
    firsts = {name: first for name, first in machine.firsts.items() if name in live}
    if any(step and step.escape for step in leaves(machine.tree)):
        tree = branch(a.truthy(e.Name(machine.stopped)), Step(), tree)
    return replace(machine, tree=tree, firsts=firsts)


def needs(machine: Machine) -> set[str]:
    values = [machine.count, machine.step, *machine.firsts.values()]
    return names_read(machine.tree).union(*map(e.free_names, values))


def without_keys(
    machines: list[Machine], ending: list[Expression], arrays: set[str]
) -> tuple[list[Machine], list[Expression]]:
    """A Counter that only counts up needs no array of keys: they are its cells that are not 0."""
    values = [*ending, *(value for machine in machines for value in expressions(machine.tree))]
    indexed = {part.base for value in values for part in e.walk(value) if isinstance(part, e.Index)}
    carried = {
        name for m in machines for first in m.firsts.values() for name in e.free_names(first)
    }
    same: dict[str, Expression] = {}
    for machine in machines:
        own = [
            k for k, first in machine.firsts.items() if k in arrays - carried and first == a.ZERO
        ]
        steps = [dict(step.updates) for step in leaves(machine.tree) if step]
        for counts, keys in permutations(own, 2):
            if e.Name(keys) not in indexed and all(_counts_up(s, counts, keys) for s in steps):
                same[keys] = e.Name(counts)
    rename = partial(a.substituted, names=same)
    return [replace(m, tree=mapped(m.tree, rename)) for m in machines], list(map(rename, ending))


def _cells(update: Expression) -> dict[Expression, Expression]:
    return {key: new for key, new in map(e.children, e.children(update))}  # noqa: C416


def _counts_up(updates: dict[str, Expression], counts: str, keys: str) -> bool:
    """Whether a step adds just the keys whose counts it raises, and changes no other count."""
    cells, marks = (_cells(updates.get(name, e.ListOf(()))) for name in (counts, keys))
    gains = (a.subtract(new, e.Index(e.Name(counts), key)) for key, new in cells.items())
    return marks == dict.fromkeys(cells, a.ONE) and all((a.literal(g) or 0) > 0 for g in gains)
