"""How large a value can be in any call, which tells where no overflow needs a test."""

from __future__ import annotations

import math
from collections.abc import Mapping

from .. import expressions as e
from ..automaton import Automaton, Scan
from .counters import new_value, updates_of
from .expressions import is_boolean
from .sorts import sorts_of

# No machine holds a longer sequence, or makes more steps.
LONGEST = 2**32
# A counter that grows by at most this at a step never passes LONGEST times as much.
_SLOW = 2**24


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
