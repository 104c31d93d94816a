"""The choice between the native run and the ground checker. Both give the same answers.

Lowering has a price, counted here in steps of the ground checker. A long call pays it at once.
Short calls of one shape go to the checker until they have spent as much there, so that neither
a single call nor a million of them costs over about twice what the better choice would have.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from itertools import islice
from typing import Any

from ...automata import expressions as e
from ...automata.scans import cursors
from ...base.errors import LimitError
from ...base.memo import memoised_method
from ...runtime.core.domain import Domain
from ...runtime.core.sequence import Domains
from ..ir.cache import REMEMBERED, Constants, Lengths, Lowerings, Values
from ..ir.lower import Lowered, slots
from .faithful import Hazards
from .plan import CheckPlan, Machine

_LOWERING = 100  # the price of lowering a small spec
_TRANSITION = 8  # and of each transition, on top of that
_ELEMENT = 2  # and of each constant or variable that an expression may index
_MOST_SLOTS = 10_000  # lowering takes memory in the square of their number
_MOST_CELLS = 2_000  # about what lowering gives one array
_NEAR = 256  # the width within which an array gets a cell for every value, taken or not


class _Account:
    """What the ground checker may still spend before a native plan is worth making."""

    def __init__(self, price: float) -> None:
        self._left = price

    def affords(self, steps: int) -> bool:
        self._left -= steps
        return self._left <= 0


class Judge:
    """The verdicts of one spec."""

    def __init__(self, spec: Lowerings) -> None:
        self._spec = spec
        self._sequences = [a for a in spec.automaton.arguments if a.kind == "var[]"]
        self._with_enums = [a for a in spec.automaton.arguments if a.enum]

    def holds(self, arguments: Mapping[str, Any]) -> bool:
        """`arguments` has the constants, an int for each `var`, and fixed Domains for `var[]`."""
        verdict = self.natively(arguments)
        if verdict is not None:
            return verdict
        lists = {a.name: arguments[a.name].fixed() for a in self._sequences}
        return self._spec.checker.holds({**arguments, **lists})

    def natively(self, arguments: Mapping[str, Any], at_any_price: bool = False) -> bool | None:
        """The verdict, or None where the ground checker is to answer.

        It also takes over after an overflow, as only it can name the expression.
        """
        spec = self._spec
        try:
            shape = self._shape(spec.constants_in(arguments), spec.lengths_in(arguments))
            plan = shape.plan(arguments, at_any_price)
            if plan is None:
                return None
            return self._within_enums(arguments) and plan.holds(arguments)
        except LimitError as error:
            if error.limit == "states":
                raise
            return None

    def _within_enums(self, arguments: Mapping[str, Any]) -> bool:
        for argument in self._with_enums:
            low, high = _hull(arguments[argument.name])
            if low < 0 or high >= len(argument.enum.members if argument.enum else ()):
                return False
        return True

    @memoised_method(REMEMBERED)
    def _shape(self, constants: Constants, lengths: Lengths) -> _Shape:
        return _Shape(self, self._spec, constants, lengths)

    @memoised_method(REMEMBERED)
    def machine(self, lowered: Lowered) -> Machine:
        return Machine(lowered)

    @cached_property
    def hazards(self) -> Hazards:
        return Hazards(self._spec.automaton)

    @cached_property
    def named(self) -> set[str]:
        return set().union(*map(e.free_names, self._spec.automaton.expressions()))


class _Shape:
    """The calls of a spec that have the same constants and lengths."""

    def __init__(
        self, judge: Judge, spec: Lowerings, constants: Constants, lengths: Lengths
    ) -> None:
        self._judge, self._spec, self._key = judge, spec, (constants, lengths)
        self._stand_ins = spec.stand_ins(constants, lengths)
        scans = spec.automaton.scans
        self._scans = [cursors(scan, self._stand_ins) for scan in scans]
        self._steps = sum(len(found[0]) for found in self._scans)
        self._base_price = _LOWERING + _TRANSITION * sum(len(scan.transitions) for scan in scans)
        self._base = _Account(self._base_price)

    def plan(self, arguments: Mapping[str, Any], at_any_price: bool) -> CheckPlan | None:
        """Each account is opened only once the one before has paid, since that takes work too."""
        steps = self._steps
        if not (at_any_price or (self._base.affords(steps) and self._elements.affords(steps))):
            return None
        if self._any_values is not None or self._judge.hazards.rule_out_lowering:
            return self._any_values
        arrays = bool(self._draft.arrays)
        values = tuple([(n, _cover(arguments[n], arrays)) for n in self._spec.variable_names])
        if at_any_price or self._ranges(values).affords(steps):
            return self._within(values)
        return None

    @cached_property
    def _elements(self) -> _Account:
        read = len(list(islice(slots(self._spec.automaton, self._stand_ins), _MOST_SLOTS + 1)))
        named = [value for name, value in self._stand_ins.items() if name in self._judge.named]
        size = read + sum(map(_size, named))
        return _Account(float("inf") if read > _MOST_SLOTS else _ELEMENT * size)

    @cached_property
    def _draft(self) -> Lowered:
        return self._spec.draft_of(*self._key)

    @cached_property
    def _any_values(self) -> CheckPlan | None:
        """The plan, where it needs no knowledge of the values."""
        hazards = self._judge.hazards
        if hazards.rule_out_lowering or hazards.may_lose_overflow:
            return None
        draft = self._draft
        if draft.arrays or not draft.complete:
            return None
        return CheckPlan(self._judge.machine(draft), self._scans)

    @memoised_method(16)
    def _ranges(self, values: Values) -> _Account:
        cells = min(max((d.size for _, d in values), default=0), _MOST_CELLS)
        return _Account(2 * self._base_price + _TRANSITION * cells * len(self._draft.arrays))

    @memoised_method(16)
    def _within(self, values: Values) -> CheckPlan | None:
        ranges, hazards = self._spec.ranges_of(*self._key, values), self._judge.hazards
        if not ranges.lowered.complete or any(
            a.keys is None for a in ranges.lowered.arrays.values()
        ):
            return None
        if hazards.may_lose_overflow and not hazards.cannot_overflow(ranges):
            return None
        return CheckPlan(self._judge.machine(ranges.lowered), self._scans)


def _hull(value: int | Domains) -> tuple[int, int]:
    return value.hull() if isinstance(value, Domains) else (value, value)


def _cover(value: int | Domains, arrays: bool) -> Domain:
    """A set with all the values, rounded up so that many calls share it."""
    low, high = _hull(value)
    low, high = -(1 << (~low).bit_length()) if low < 0 else 0, (1 << max(high, 0).bit_length()) - 1
    if arrays and high - low >= _NEAR:
        taken = set(value.fixed() or ()) if isinstance(value, Domains) else {value}
        if len(taken) <= _MOST_CELLS:
            return Domain(taken)
    return Domain.between(low, high)


def _size(constant: Any) -> int:
    if not isinstance(constant, tuple):
        return 0
    return sum(map(len, constant)) if constant and type(constant[0]) is tuple else len(constant)
