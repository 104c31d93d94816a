"""What the steps of a SEQ_BIN spec weigh, once its constants are known."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ....automata.automaton import Argument, Counter, Scan
from ....automata.evaluation import Undefined, condition, evaluator
from ....automata.expressions import Expression
from ....base.limits import exceeded, limit
from ....runtime.core.domain import Domain
from ....runtime.seq_bin.input import Weights
from .cuts import HIGHEST, LOWEST, Cuts, Irregular


@dataclass(frozen=True)
class Shape:
    """A recognised spec. Transition k adds `gains[k]`, which is one of the two `amounts`.

    A step weighs 0 where it adds the smaller, and 1 where it adds the greater. `tests` are the
    letters' conditions and the guards, and `read` names the arguments that a step reads.
    """

    count: Argument
    x: Argument
    counter: Counter
    result: Expression
    scan: Scan
    tests: tuple[Expression, ...]
    gains: tuple[Expression, ...]
    amounts: tuple[int, int]
    read: tuple[str, ...]

    @property
    def independent(self) -> bool:
        """Whether a step reads one element alone."""
        return len(self.scan.names) == 1

    @property
    def weighs_first(self) -> bool:
        """Whether x[0] has a step of its own."""
        return self.independent or self.scan.readings[0].shape == "padded"


class Steps:
    """The weights for one choice of constants. Calls with the same constants share them."""

    def __init__(self, shape: Shape, constants: Mapping[str, Any]) -> None:
        self._shape = shape
        self._constants = constants
        self._names = shape.scan.names
        self._letters = [(item.name, condition(item.condition)) for item in shape.scan.letters]
        self._rules = [
            (transition.on, condition(transition.guard), evaluator(gain))
            for transition, gain in zip(shape.scan.transitions, shape.gains, strict=True)
        ]
        self._cuts = self._find_cuts()
        self._table: tuple[Domain, Weights] | None = None

    def weigh(self, a: int, b: int) -> int | None:
        """0 or 1, or None where the run dies. A step that reads one element reads b."""
        names = {**self._constants, self._names[0]: a, self._names[-1]: b}
        symbol: Any = names[self._names[0]]
        if self._letters:
            symbol = next((name for name, test in self._letters if test(names)), None)
            if symbol is None:
                return None
        for on, guard, gain in self._rules:
            if (on is None or symbol in on) and guard(names):
                try:
                    return int(gain(names) == self._shape.amounts[1])
                except Undefined:
                    return None
        return None

    def weigh_first(self, value: int) -> int | None:
        return self.weigh(value, value) if self._shape.weighs_first else 0

    def is_regular(self, low: int, high: int) -> bool:
        """Whether a few cuts describe the steps over low..high."""
        return self._cuts is not None and max(-low, high) <= self._cuts.safe

    @cached_property
    def segments(self) -> list[tuple[int, int]]:
        """Of regular steps: (least value, kind)."""
        assert self._cuts is not None
        return self._cuts.segments()

    @cached_property
    def differences(self) -> list[int]:
        """Of regular steps: the values of b - a at which the weight may change."""
        assert self._cuts is not None
        cuts = sorted(self._cuts.differences)
        if self._cuts.sets or any(abs(cut) >= self._cuts.safe for cut in cuts):
            return cuts
        return [cut for cut in cuts if self.weigh(0, cut - 1) != self.weigh(0, cut)]

    @cached_property
    def regular_weights(self) -> Weights:
        return self._weights(self.segments, self.differences)

    def tabulated_weights(self, values: Domain) -> Weights:
        """Weights in which each of `values` is a kind of its own.

        A table weighs a pair only when it is met, so one over more values gives the same answers.
        """
        table = self._table
        if table is None or not values <= table[0]:
            self._check_cells(values.size, 1)
            starts = [LOWEST, *list(values)[1:]]
            segments = list(zip(starts, range(len(starts)), strict=True))
            self._table = table = (values, self._weights(segments, []))
        return table[1]

    def sides(self, values: Domain) -> tuple[Domain, Domain]:
        """Of independent steps: those of `values` that weigh 0, and those that weigh 1."""
        if self.is_regular(values.min, values.max):
            starts = [start for start, _ in self.segments]
            ends = [start - 1 for start in starts[1:]] + [HIGHEST]
            spans = [
                (max(start, values.min), min(end, values.max))
                for start, end in zip(starts, ends, strict=True)
            ]
        elif values.size > limit("values"):
            raise exceeded("values", "the number of values to ask this condition about")
        else:
            spans = [(value, value) for value in values]
        by_weight: dict[int | None, list[tuple[int, int]]] = {0: [], 1: [], None: []}
        for low, high in spans:
            if low <= high:
                by_weight[self.weigh(low, low)].append((low, high))
        return Domain.from_intervals(by_weight[0]), Domain.from_intervals(by_weight[1])

    def _weights(self, segments: list[tuple[int, int]], differences: list[int]) -> Weights:
        self._check_cells(1 + max(kind for _, kind in segments), 1 + len(differences))
        return Weights(self.weigh, self.weigh_first, segments, differences, self._shape.independent)

    @staticmethod
    def _check_cells(kinds: int, zones: int) -> None:
        if kinds * kinds * zones > limit("values"):
            raise exceeded(
                "values", "the number of pairs of values that these relations tell apart"
            )

    def _find_cuts(self) -> Cuts | None:
        cuts = Cuts(self._names, self._constants)
        cuts.sets.update(on for on, _, _ in self._rules if isinstance(on, Domain))
        try:
            for expression in self._shape.tests + self._shape.gains:
                cuts.add_condition(expression)
        except Irregular:
            return None
        return cuts
