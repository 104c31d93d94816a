"""What updates do to counters, however they are spelled. Every back end asks here."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import zip_longest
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


_NOTHING = Gain(1, e.Number(0))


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


def sums(automaton: Automaton) -> frozenset[str]:
    """The counters that steps only add to and never read: their values matter only at the end."""
    read = [t.guard for scan in automaton.scans for t in scan.transitions]
    for _, update in updates_of(automaton):
        added = gains(update)
        read += [update.index, *(gain.amount for gain in added or ())]
        read += [] if added else [update.value, e.Name(update.counter)]
    names = frozenset(counter.name for counter in automaton.counters if not counter.array)
    return names.difference(*map(e.free_names, read))


def gains(update: Update) -> list[Gain] | None:
    """What the update adds to its counter or cell, one gain after another, if it only adds.

    A lone amount may read any counter. Several never read this one, which changes between them.
    """
    target = _target(update)
    found = gains_over(new_value(update), lambda part: part == target)
    if found is None or len(found) <= 1:
        return [_NOTHING] if found == [] else found
    read = set().union(*map(e.free_names, [update.index, *(gain.amount for gain in found)]))
    return None if update.counter in read else found


def gains_over(value: e.Expression, is_base: Callable[[e.Expression], bool]) -> list[Gain] | None:
    """What `value` adds to a base. Sums are not regrouped: that would move an overflow."""
    if is_base(value):
        return []
    match value:
        case e.Binary("+" | "-" as op, left, right):
            if (inner := gains_over(left, is_base)) is not None:
                return [*inner, Gain(1 if op == "+" else -1, right)]
            if op == "+" and (inner := gains_over(right, is_base)) is not None:
                return [*inner, Gain(1, left)]
        case e.Binary("*", e.Number(1), rest) | e.Binary("*" | "//", rest, e.Number(1)):
            return gains_over(rest, is_base)
        case e.Conditional(condition, then, otherwise):
            return _either(condition, gains_over(then, is_base), gains_over(otherwise, is_base))
        case e.Apply("min" | "max" as function, (a, b) | (e.ListOf((a, b)),), None):
            return _extreme(function, gains_over(a, is_base), gains_over(b, is_base))
    return None


def _either(
    condition: e.Expression, then: list[Gain] | None, otherwise: list[Gain] | None
) -> list[Gain] | None:
    """The gains of a choice: those of its two sides, in pairs where their signs agree."""
    if then is None or otherwise is None:
        return None
    found = []
    for pair in zip_longest(then or [_NOTHING], otherwise, fillvalue=_NOTHING):
        first, second = pair
        apart = [(first, _NOTHING), (_NOTHING, second)]
        for a, b in [pair] if _common_sign(*pair) else apart:
            found.append(Gain(_common_sign(a, b), e.Conditional(condition, a.amount, b.amount)))
    return found


def _extreme(function: str, a: list[Gain] | None, b: list[Gain] | None) -> list[Gain] | None:
    """The greater of two sums on one base is the base plus the greater gain."""
    if a is None or b is None or len(a) > 1 or len(b) > 1:
        return None
    (first,), (second,) = a or [_NOTHING], b or [_NOTHING]
    if not (sign := _common_sign(first, second)):
        return None
    function = function if sign > 0 else "min" if function == "max" else "max"
    return [Gain(sign, e.Apply(function, (first.amount, second.amount)))]


def _common_sign(first: Gain, second: Gain) -> int:
    """0 where one adds and the other subtracts."""
    if first == _NOTHING or second == _NOTHING:
        return min(first.sign, second.sign)
    return first.sign if first.sign == second.sign else 0
