"""What updates do to counters, however they are spelled."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from .. import expressions as e
from ..automaton import Automaton, Scan, Update


class Gain(NamedTuple):
    """`amount` is added if the sign is 1, and subtracted if it is -1.

    They are kept apart because negating the least integer overflows, and subtracting it may not.
    """

    sign: int
    amount: e.Expression

    @property
    def signed(self) -> e.Expression:
        return self.amount if self.sign > 0 else e.Unary("-", self.amount)


def updates_of(automaton: Automaton) -> Iterator[tuple[Scan, Update]]:
    for scan in automaton.scans:
        for transition in scan.transitions:
            yield from ((scan, update) for update in transition.updates)


def new_value(update: Update) -> e.Expression:
    """What the counter, or its cell, becomes."""
    target = _target(update)
    return update.value if update.op == "=" else e.Binary(update.op[0], target, update.value)


def _target(update: Update) -> e.Expression:
    counter = e.Name(update.counter)
    return counter if update.index is None else e.Index(counter, update.index)


def gain(update: Update) -> Gain | None:
    """What the update adds to its counter or cell, if it adds. The amount may read any counter."""
    target, value = _target(update), new_value(update)
    return Gain(1, e.Number(0)) if value == target else gain_over(value, lambda x: x == target)


def gain_over(value: e.Expression, is_base: Callable[[e.Expression], bool]) -> Gain | None:
    """What `value` adds to a base. Longer sums are not regrouped: that would move an overflow."""
    match value:
        case e.Binary("+" | "-" as op, base, amount) if is_base(base):
            return Gain(1 if op == "+" else -1, amount)
        case e.Binary("+", amount, base) if is_base(base):
            return Gain(1, amount)
    return None


def is_additive(automaton: Automaton) -> bool:
    """Whether the counters are only ever added to, by amounts that do not depend on them."""
    gains = [gain(update) for _, update in updates_of(automaton)]
    if None in gains or any(counter.array for counter in automaton.counters):
        return False
    read = [t.guard for scan in automaton.scans for t in scan.transitions]
    read += [added.amount for added in gains if added]
    counters = {counter.name for counter in automaton.counters}
    return not any(e.free_names(expression) & counters for expression in read)
