"""The shortcut for a spec whose steps are all alike: its tables, kept between calls."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...base.memo import memoised_method
from ...runtime.core.domain import EVERYTHING, Domain
from ...runtime.core.sequence import Domains
from ...runtime.propagators.arc_groups import GroupedGraph
from ...runtime.propagators.graph import GraphPropagator
from ...runtime.table.to_graph import repeated
from ..ir.binding import Binding
from ..ir.cache import REMEMBERED, Constants, Lowerings
from ..ir.lower import Lowered
from ..shortcut import Answer, Shortcut, Site
from .table import Passes, build, classes_of, is_stationary, scanned_sequence


class Tables(Shortcut):
    """`scanned` names the one sequence. It is "" for a spec of another shape, which has none."""

    method = "graph"

    def __init__(self, spec: Lowerings) -> None:
        self.spec = spec
        self.scanned = scanned_sequence(spec.automaton) or ""
        self._results = [result.argument for result in spec.automaton.returns]
        arguments = spec.automaton.arguments
        self._enums = {a.name: Domain(range(len(a.enum.members))) for a in arguments if a.enum}
        self._possible = self._enums.get(self.scanned, EVERYTHING)

    def filter(self, arguments: Mapping[str, Any]) -> Answer | None:
        sequence = arguments[self.scanned]
        passes = self.passes(arguments, sequence)
        if passes is None:
            return None
        allowed = [arguments[name] for name in self._results] if self._results else []
        if self._enums:
            limits = [self._enums.get(name, EVERYTHING) for name in self._results]
            allowed = [domain & values for domain, values in zip(allowed, limits, strict=True)]
        found = passes.filter(sequence, allowed)
        if found is None:
            return Answer(None, True, "graph", passes.path)
        filtered: dict[str, Any] = {self.scanned: found[0]}
        for position, name in enumerate(self._results):
            filtered[name] = found[1][position]
        return Answer(filtered, True, "graph", passes.path)

    def post(self, site: Site) -> bool:
        copied = None if self._results else site.planned(self._copied)
        if copied:
            graph, order = copied
            site.engine.post(GraphPropagator(graph, map(site.variables.__getitem__, order)))
        return bool(copied)

    def _copied(
        self, binding: Binding, domains: list[Domain]
    ) -> tuple[GroupedGraph, Sequence[int]] | None:
        """Where one table serves every step, copying it spares running the spec for each arc."""
        order = binding.variables_of(self.scanned)
        sequence = Domains([domains[v] for v in order])
        passes = self.passes(binding.arguments, sequence)
        if passes is None or passes.table.accumulator >= 0 or passes.alphabet.words > 1:
            return None
        graph, classes = repeated(passes.table, passes.alphabet, sequence)
        deterministic = not binding.automaton.nondeterministic
        return GroupedGraph(graph, [classes] * len(order), deterministic), order

    def passes(self, arguments: Mapping[str, Any], sequence: Domains) -> Passes | None:
        """The fast path for this sequence, if the spec has one."""
        constants = self.spec.constants_in(arguments)
        if word := sequence.every:  # most calls end here, without building a Domain
            return self._packed_passes(constants, sequence.count, sequence.base, word)
        length = sequence.count
        return self._universal_passes(constants, length) or self._passes_over(
            constants, length, sequence.union()
        )

    @memoised_method(4 * REMEMBERED)
    def _packed_passes(
        self, constants: Constants, length: int, base: int, word: int
    ) -> Passes | None:
        """For a sequence that has the value `base + k` for each bit k of `word`."""
        return self._universal_passes(constants, length) or self._passes_over(
            constants, length, Domain([base + k for k in range(word.bit_length()) if word >> k & 1])
        )

    def _universal_passes(self, constants: Constants, length: int) -> Passes | None:
        """A table over all the values that the spec allows is worth having only if it is closed."""
        draft = self.spec.draft_of(constants, (length,))
        return None if draft.arrays else self._table(draft, self._possible, None)

    def _passes_over(self, constants: Constants, length: int, values: Domain) -> Passes | None:
        lowered, values = self.spec.draft_of(constants, (length,)), values & self._possible
        if lowered.scalars:
            return None
        if lowered.arrays:
            named = dict.fromkeys(self.spec.variable_names, EVERYTHING) | {self.scanned: values}
            lowered = self.spec.ranges_of(constants, (length,), tuple(named.items())).lowered
        return self._table(lowered, values, None) or self._table(lowered, values, length)

    @memoised_method(REMEMBERED)
    def _table(self, lowered: Lowered, values: Domain, length: int | None) -> Passes | None:
        """The passes for sequences of that length. Without one, a closed table that serves all."""
        classes = self._classes(lowered, values)
        return None if classes is None else build(lowered, classes, length)

    @memoised_method(REMEMBERED)
    def _classes(self, lowered: Lowered, values: Domain) -> list[Domain] | None:
        return classes_of(lowered, values) if is_stationary(lowered) else None
