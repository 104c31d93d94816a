"""What a writer of code needs to know about expressions and counters, in any target language."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Literal

from ...base.errors import LimitError
from ...runtime.core.domain import EVERYTHING, Domain
from .. import expressions as e
from ..automaton import Automaton, Enum, Reading, Scan, Update
from ..evaluation import Undefined, evaluate

Sort = Literal["int", "array", "table", "set", "cells", "op"]
Sorts = Mapping[str, Sort]

_SORTS: dict[str, Sort] = {
    "var": "int",
    "int": "int",
    "var[]": "array",
    "int[]": "array",
    "int[][]": "table",
    "set": "set",
    "op": "op",
}

# No machine holds a longer sequence, or makes more steps.
LONGEST = 2**32
# A counter that grows by at most this at a step never passes LONGEST times as much.
_SLOW = 2**24


def sorts_of(automaton: Automaton, scan: Scan | None = None) -> dict[str, Sort]:
    """The sort of each name that is in reach during `scan`, or outside all scans."""
    sorts: dict[str, Sort] = {item.name: _SORTS[item.kind] for item in automaton.arguments}
    for counter in automaton.counters:
        sorts[counter.name] = "cells" if counter.array else "int"
    if scan is not None:
        for reading in scan.readings:
            rows = element_sort(reading.of, sorts) == "array"
            whole: Sort = "table" if rows else "array"
            for name in reading.names:
                sorts[name] = whole if reading.whole else "array" if rows else "int"
        for name in scan.position:
            sorts[name] = "int"
    return sorts


def sort_of(node: e.Expression, sorts: Sorts) -> Sort:
    match node:
        case e.Name(name):
            return sorts.get(name, "int")
        case e.Span() | e.SetOf():
            return "set"
        case e.ListOf(items):
            return "table" if items and sort_of(items[0], sorts) == "array" else "array"
        case e.Index(base):
            return element_sort(base, sorts)
    return "int"


def element_sort(collection: e.Expression, sorts: Sorts) -> Sort:
    return "array" if sort_of(collection, sorts) == "table" else "int"


def inside(loop: e.Each, sorts: Sorts) -> Sorts:
    return {**sorts, loop.name: element_sort(loop.collection, sorts)}


def is_boolean(node: e.Expression) -> bool:
    """Whether the value is a verdict, so always 0 or 1."""
    match node:
        case e.Compare() | e.Member() | e.Relate() | e.Ask() | e.Unary("not"):
            return True
        case e.Logic(_, operands):
            return all(map(is_boolean, operands))
        case e.Apply(function):
            return function in ("any", "all", "distinct")
    return False


def is_total(node: e.Expression, sorts: Sorts) -> bool:
    """Whether the expression surely has a value: no division by zero, no index out of range."""
    match node:
        case e.Binary("//" | "%", _, right) if not (isinstance(right, e.Number) and right.value):
            return False
        case e.Index(base) if sort_of(base, sorts) != "cells":
            return False
        case e.Apply("min" | "max", (_,), None):
            return False
        case e.Each():
            sorts = inside(node, sorts)
    return all(is_total(child, sorts) for child in e.children(node))


def folded(node: e.Expression) -> e.Expression:
    """The expression, with arithmetic and verdicts on numbers worked out."""
    node = e.map_children(node, folded)
    operands = list(e.children(node))
    if isinstance(node, e.Logic):
        return _folded_logic(node)
    if isinstance(node, e.Conditional) and isinstance(node.condition, e.Number):
        return node.then if node.condition.value else node.otherwise
    plain = isinstance(node, e.Unary | e.Binary | e.Compare | e.Apply)
    if plain and all(isinstance(operand, e.Number) for operand in operands):
        try:
            return e.Number(evaluate(node, {}))
        except (Undefined, LimitError):
            pass
    return node


def _folded_logic(node: e.Logic) -> e.Expression:
    kept = []
    for operand in node.operands[:-1]:
        if not isinstance(operand, e.Number):
            kept.append(operand)
        elif bool(operand.value) == (node.op == "or"):
            kept.append(operand)
            break
    else:
        kept.append(node.operands[-1])
    return kept[0] if len(kept) == 1 else e.Logic(node.op, tuple(kept))


def magnitude(node: e.Expression, bounds: Mapping[str, float]) -> float:
    """No absolute value is greater. `bounds` has what is known about names."""
    if is_boolean(node):
        return 1
    match node:
        case e.Number(value):
            return abs(value)
        case e.Name(name):
            return bounds.get(name, math.inf)
        case e.Binary(op, left, right):
            a, b = magnitude(left, bounds), magnitude(right, bounds)
            return {"*": a * b if a and b else 0, "//": a, "%": b}.get(op, a + b)
        case e.Conditional(_, then, otherwise):
            return max(magnitude(then, bounds), magnitude(otherwise, bounds))
        case e.Apply("len", (operand,)) if isinstance(operand, e.Name):
            return bounds.get(f"len({operand.name})", math.inf)
        case e.Apply("len", (e.Index(),)):
            return LONGEST
        case e.Apply("sum", (e.Each(element),)) if is_boolean(element):
            return LONGEST
        case e.Unary() | e.Logic() | e.Apply("abs") | e.Apply("min" | "max", (_, _, *_)):
            return max(magnitude(child, bounds) for child in e.children(node))
        case e.Index(e.Name(name)):
            return bounds.get(f"{name}[]", math.inf)
    return math.inf


def updates_of(automaton: Automaton) -> Iterator[tuple[Scan, Update]]:
    for scan in automaton.scans:
        for transition in scan.transitions:
            yield from ((scan, update) for update in transition.updates)


def new_value(update: Update) -> e.Expression:
    """What the counter, or its cell, becomes."""
    target: e.Expression = e.Name(update.counter)
    if update.index is not None:
        target = e.Index(target, update.index)
    return update.value if update.op == "=" else e.Binary(update.op[0], target, update.value)


def known_bounds(automaton: Automaton, scan: Scan | None = None) -> dict[str, float]:
    """Bounds on lengths, positions, and counters that grow too slowly to overflow."""
    sorts = sorts_of(automaton, scan)
    bounds: dict[str, float] = {
        f"len({name})": LONGEST for name, sort in sorts.items() if sort != "set"
    }
    bounds |= dict.fromkeys(scan.position if scan else (), LONGEST)
    keys = {c.name: f"{c.name}[]" if c.array else c.name for c in automaton.counters}
    slow = {c.name for c in automaton.counters if magnitude(c.first, bounds) <= 2 * LONGEST}
    updates = [update for _, update in updates_of(automaton)]
    most = max((len(t.updates) for s in automaton.scans for t in s.transitions), default=0)
    ceiling = 2 * LONGEST * _SLOW
    while True:
        # Each update leaves a slow counter at most a little above the greatest of them.
        assumed = {keys[name]: ceiling for name in slow}
        fast = {
            update.counter
            for update in updates
            if magnitude(new_value(update), assumed) > ceiling + _SLOW // most
        }
        if not fast & slow:
            return bounds | assumed
        slow -= fast


def is_additive(automaton: Automaton) -> bool:
    """Whether the counters are only ever added to, by amounts that do not depend on them."""
    counters = {counter.name for counter in automaton.counters}
    if any(counter.array for counter in automaton.counters):
        return False
    read = [t.guard for scan in automaton.scans for t in scan.transitions]
    for _, update in updates_of(automaton):
        match new_value(update):
            case e.Binary("+" | "-", e.Name(update.counter), amount):
                read.append(amount)
            case e.Name(update.counter):
                pass
            case _:
                return False
    return not any(e.free_names(expression) & counters for expression in read)


def enum_of(automaton: Automaton, reading: Reading) -> Enum | None:
    return next((a.enum for a in automaton.arguments if e.Name(a.name) == reading.of), None)


def named(value: int, enum: Enum | None) -> e.Number:
    return e.Number(value, enum.members[value] if enum and 0 <= value < len(enum.members) else None)


def label_test(automaton: Automaton, scan: Scan, labels: Domain) -> e.Expression:
    """The condition that `on labels` stands for, in a scan without letters."""
    name, enum = e.Name(scan.names[0]), enum_of(automaton, scan.readings[0])
    if labels == EVERYTHING:
        return e.Number(1)
    negated = EVERYTHING.min in labels and EVERYTHING.max in labels
    items: list[e.Expression] = []
    for low, high in (EVERYTHING - labels if negated else labels).intervals:
        if high - low < 2 or (enum and 0 <= low <= high < len(enum.members)):
            items += [named(value, enum) for value in range(low, high + 1)]
        else:
            items.append(e.Span(named(low, enum), named(high, enum)))
    return e.Member(name, e.SetOf(tuple(items)), negated)
