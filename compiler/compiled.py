"""All that is worked out once for a spec and kept between calls.

The caches only ever gain immutable values, or are replaced whole, so threads can share them.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property
from typing import Any, TypeVar

from ..automata import expressions as e
from ..automata.automaton import Automaton
from ..automata.checker import Checker
from ..automata.scanning import check_call
from ..runtime.domain import EVERYTHING, Domain
from ..runtime.domains import Domains
from ..runtime.errors import LimitError
from ..runtime.limits import limit
from . import stationary
from .kernel import Kernel
from .lowering import Lowered, lower
from .ranges import Ranges
from .seq_bin import recognise

Value = TypeVar("Value")

# The filtered arguments (None without a solution), whether exact, the method, and the path.
Direct = tuple[dict[str, Any] | None, bool, str, str]

_REMEMBERED = 1024


class Compiled:
    def __init__(self, automaton: Automaton, kernel: Kernel | None = None) -> None:
        self.automaton = automaton
        self._kernel = kernel
        self._cache: dict[Hashable, Any] = {}
        arguments = automaton.arguments
        self._constants = [a.name for a in arguments if not a.is_variable]
        self._sequences = [a.name for a in arguments if a.kind == "var[]"]
        self._variables = [a.name for a in arguments if a.is_variable]
        self._results = [result.argument for result in automaton.returns]
        self._scanned = stationary.scanned_sequence(automaton)
        self._enums = {a.name: Domain(range(len(a.enum.members))) for a in arguments if a.enum}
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
    def _measured(self) -> list[str]:
        """The sequences whose length the lowered spec depends on."""
        read = set().union(*map(e.free_names, self.automaton.expressions()))
        for reading in (reading for scan in self.automaton.scans for reading in scan.readings):
            read |= e.free_names(reading.width)
            if reading.whole or not isinstance(reading.of, e.Name):
                read |= e.free_names(reading.of)
        return [name for name in self._sequences if name in read]

    def _remember(self, key: Hashable, make: Callable[[], Value]) -> Value:
        cache = self._cache
        if key not in cache:
            if len(cache) >= _REMEMBERED:
                cache = self._cache = {}
            cache[key] = make()
        return cache[key]

    def _key(self, arguments: Mapping[str, Any]) -> tuple[Any, ...]:
        if not self._constants and not self._measured:
            return ()
        constants = [arguments[name] for name in self._constants]
        return (*constants, *[len(arguments[name]) for name in self._measured])

    def check_call(self, arguments: Mapping[str, Any]) -> None:
        if not self._always_well_formed:
            lengths = [len(arguments[name]) for name in self._sequences]
            key = ("checked", self._key(arguments), *lengths)
            self._remember(key, lambda: check_call(self.automaton, self._sized(arguments)))

    def _sized(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        return {**arguments, **{name: range(len(arguments[name])) for name in self._sequences}}

    def draft(self, arguments: Mapping[str, Any]) -> Lowered:
        """The lowered spec, as far as it does not depend on the domains."""
        key = ("draft", self._key(arguments))
        return self._remember(key, lambda: lower(self.automaton, self._sized(arguments)))

    def ranges(self, arguments: Mapping[str, Any], values: Mapping[str, Domain]) -> Ranges:
        """The ranges of one call, on the spec lowered as fully as its limits allow."""
        sized = self._sized(arguments)

        def make() -> Ranges:
            draft = Ranges(self.draft(arguments), sized, values)
            if not draft.lowered.arrays and not draft.lowered.used_ranges:
                return draft
            try:
                lowered = lower(self.automaton, sized, draft.keys(), dict(enumerate(draft.bounds)))
            except LimitError:
                return draft
            return draft.of(lowered)

        lengths = [len(arguments[name]) for name in self._sequences]
        domains = [domain.intervals for domain in values.values()]
        key = ("ranges", self._key(arguments), *lengths, *domains, limit("expression_size"))
        return self._remember(key, make)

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
        key = self._key(arguments)
        # Most calls end here, without building a Domain.
        recent = self._cache.get((key, sequence.base, sequence.every))
        if recent is not None and sequence.every and recent.serves(sequence.count):
            return recent
        draft = self.draft(arguments)
        possible = self._enums.get(self._scanned or "", EVERYTHING)
        passes = None
        if not draft.arrays and stationary.is_stationary(draft):
            passes = self._table(key, draft, possible, len(sequence), universal=True)
        if passes is None and not draft.scalars:
            values = sequence.union() & possible
            named = dict.fromkeys(self._variables, EVERYTHING) | {self._scanned or "": values}
            lowered = self.ranges(arguments, named).lowered if draft.arrays else draft
            if stationary.is_stationary(lowered):
                passes = self._table(key, lowered, values, len(sequence), universal=False)
        if passes and sequence.every:
            self._remember((key, sequence.base, sequence.every), lambda: None)
            self._cache[key, sequence.base, sequence.every] = passes
        return passes

    def _table(
        self, key: Hashable, lowered: Lowered, values: Domain, length: int, universal: bool
    ) -> stationary.Passes | None:
        """A table over all the values that the spec allows is worth having only if it is closed."""
        own = (key, values.intervals, length if lowered.arrays else None)
        classes = self._remember(("classes", own), lambda: stationary.classes_of(lowered, values))
        if classes is None:
            return None
        closed = self._remember(("closed", own), lambda: stationary.build(lowered, classes, None))
        if closed or universal:
            return closed
        return self._remember(
            ("open", own, length), lambda: stationary.build(lowered, classes, length)
        )
