"""All that is worked out once for a spec and kept between calls.

What depends on a call is a memoised method. It is handed only the part of the call that it needs,
so calls that agree on that part share its value.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from ...automata import expressions as e
from ...automata.automaton import Automaton
from ...automata.checker import Checker
from ...automata.scans import check_call
from ...base.errors import LimitError
from ...base.memo import memoised_method
from ...runtime.core.domain import EVERYTHING, Domain
from ...runtime.core.sequence import Domains
from ..graph import table as stationary
from ..kernel.seq_bin.shape import recognise
from ..shortcut import Kernel
from .lower import Lowered, lower
from .ranges import Ranges

# The filtered arguments (None without a solution), whether exact, the method, and the path.
Direct = tuple[dict[str, Any] | None, bool, str, str]

# The value of each constant, and the length of each `var[]`, in the order of their declaration.
Constants = tuple[Any, ...]
Lengths = tuple[int, ...]

_REMEMBERED = 256


class Compiled:
    def __init__(self, automaton: Automaton, kernel: Kernel | None = None) -> None:
        self.automaton = automaton
        self._kernel = kernel
        arguments = automaton.arguments
        self._constants = [a.name for a in arguments if not a.is_variable]
        self._sequences = [a.name for a in arguments if a.kind == "var[]"]
        self._variables = [a.name for a in arguments if a.is_variable]
        self._results = [result.argument for result in automaton.returns]
        self._scanned = stationary.scanned_sequence(automaton)
        self._enums = {a.name: Domain(range(len(a.enum.members))) for a in arguments if a.enum}
        self._possible = self._enums.get(self._scanned or "", EVERYTHING)
        readings = [reading for scan in automaton.scans for reading in scan.readings]
        simple = all(isinstance(r.width, e.Number) and not r.whole for r in readings)
        self._always_well_formed = bool(self._scanned) and simple and not automaton.requires

    def __reduce__(self) -> tuple[Any, ...]:
        return Compiled, (self.automaton, self._kernel)

    @cached_property
    def checker(self) -> Checker:
        return Checker(self.automaton)

    @cached_property
    def kernel(self) -> Kernel | None:
        return self._kernel or recognise(self.automaton)

    @cached_property
    def _measured(self) -> set[str]:
        """The names whose length the draft is told. It takes the other sequences for empty."""
        read = set().union(*map(e.free_names, self.automaton.expressions()))
        for scan in self.automaton.scans:
            for reading in scan.readings:
                read |= e.free_names(reading.width) | e.free_names(reading.step)
                if reading.whole or len(scan.readings) > 1 or not isinstance(reading.of, e.Name):
                    read |= e.free_names(reading.of)
        return read

    def _constants_in(self, arguments: Mapping[str, Any]) -> Constants:
        return tuple([arguments[name] for name in self._constants])

    def _lengths_in(self, arguments: Mapping[str, Any]) -> Lengths:
        return tuple([len(arguments[name]) for name in self._sequences])

    def _sized(self, constants: Constants, lengths: Lengths) -> dict[str, Any]:
        """The arguments by name, with a range that stands for each sequence."""
        names = self._constants + self._sequences
        return dict(zip(names, (*constants, *map(range, lengths)), strict=True))

    def check_call(self, arguments: Mapping[str, Any]) -> None:
        if not self._always_well_formed:
            self._check(self._constants_in(arguments), self._lengths_in(arguments))

    @memoised_method(4 * _REMEMBERED)
    def _check(self, constants: Constants, lengths: Lengths) -> None:
        check_call(self.automaton, self._sized(constants, lengths))

    def draft(self, arguments: Mapping[str, Any]) -> Lowered:
        """The lowered spec, as far as it does not depend on the domains."""
        return self._draft(self._constants_in(arguments), self._lengths_in(arguments))

    def _draft(self, constants: Constants, lengths: Lengths) -> Lowered:
        named = zip(self._sequences, lengths, strict=True)
        told = [length if name in self._measured else 0 for name, length in named]
        return self._lowered(constants, tuple(told))

    @memoised_method(_REMEMBERED)
    def _lowered(self, constants: Constants, lengths: Lengths) -> Lowered:
        return lower(self.automaton, self._sized(constants, lengths))

    def ranges(self, arguments: Mapping[str, Any], values: Mapping[str, Domain]) -> Ranges:
        """The ranges of one call, on the spec lowered as fully as its limits allow."""
        constants, lengths = self._constants_in(arguments), self._lengths_in(arguments)
        return self._ranges(constants, lengths, tuple(values.items()))

    @memoised_method(_REMEMBERED)
    def _ranges(
        self, constants: Constants, lengths: Lengths, values: tuple[tuple[str, Domain], ...]
    ) -> Ranges:
        sized = self._sized(constants, lengths)
        draft = Ranges(self._draft(constants, lengths), sized, dict(values))
        return draft.completed()

    def filter_directly(self, arguments: Mapping[str, Any], method: str) -> Direct | None:
        """Filter by the kernel or a fast path. None where neither applies, or fits its budget."""
        for name in self._variables:
            if type(arguments[name]) not in (Domain, Domains):
                return None
        if method in ("auto", "kernel") and self.kernel:
            try:
                return self.kernel.filter(arguments), True, "kernel", "kernel"
            except LimitError:
                if method == "kernel":
                    raise
        if self._scanned is None or method not in ("auto", "graph"):
            return None
        sequence = arguments[self._scanned]
        passes = self.passes(arguments, sequence)
        if passes is None:
            return None
        allowed = [arguments[name] for name in self._results]
        if self._enums:
            limits = [self._enums.get(name, EVERYTHING) for name in self._results]
            allowed = [domain & values for domain, values in zip(allowed, limits, strict=True)]
        try:
            answer = passes.filter(sequence, allowed)
        except LimitError:
            return None
        if answer is None:
            return None, True, "graph", passes.path
        filtered: dict[str, Any] = {self._scanned: answer[0]}
        if allowed:
            filtered.update(zip(self._results, answer[1], strict=True))
        return filtered, True, "graph", passes.path

    def passes(self, arguments: Mapping[str, Any], sequence: Domains) -> stationary.Passes | None:
        """The fast path for this sequence, if the spec has one."""
        constants = self._constants_in(arguments) if self._constants else ()
        if word := sequence.every:  # most calls end here, without building a Domain
            return self._packed_passes(constants, sequence.count, sequence.base, word)
        length = sequence.count
        return self._universal_passes(constants, length) or self._passes_over(
            constants, length, sequence.union()
        )

    @memoised_method(4 * _REMEMBERED)
    def _packed_passes(
        self, constants: Constants, length: int, base: int, word: int
    ) -> stationary.Passes | None:
        """For a sequence that has the value `base + k` for each bit k of `word`."""
        return self._universal_passes(constants, length) or self._passes_over(
            constants, length, Domain([base + k for k in range(word.bit_length()) if word >> k & 1])
        )

    def _universal_passes(self, constants: Constants, length: int) -> stationary.Passes | None:
        """A table over all the values that the spec allows is worth having only if it is closed."""
        draft = self._draft(constants, (length,))
        return None if draft.arrays else self._table(draft, self._possible, None)

    def _passes_over(
        self, constants: Constants, length: int, values: Domain
    ) -> stationary.Passes | None:
        lowered, values = self._draft(constants, (length,)), values & self._possible
        if lowered.scalars:
            return None
        if lowered.arrays:
            named = dict.fromkeys(self._variables, EVERYTHING) | {self._scanned or "": values}
            lowered = self._ranges(constants, (length,), tuple(named.items())).lowered
        return self._table(lowered, values, None) or self._table(lowered, values, length)

    @memoised_method(_REMEMBERED)
    def _table(
        self, lowered: Lowered, values: Domain, length: int | None
    ) -> stationary.Passes | None:
        """The passes for sequences of that length. Without one, a closed table that serves all."""
        classes = self._classes(lowered, values)
        return None if classes is None else stationary.build(lowered, classes, length)

    @memoised_method(_REMEMBERED)
    def _classes(self, lowered: Lowered, values: Domain) -> list[Domain] | None:
        return stationary.classes_of(lowered, values) if stationary.is_stationary(lowered) else None
