"""The shortcut for a spec whose scans go along their sequences: its tables, kept between calls."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from ....automata.analysis.shape import reads_each_once
from ....base import shares
from ....base.errors import LimitError
from ....base.memo import memoised_method
from ....runtime.core.domain import EVERYTHING, Domain
from ....runtime.core.ints import Ints
from ....runtime.core.sequence import Domains
from ....runtime.propagators.arc_groups import GroupedGraph
from ....runtime.table.endings import Endings
from ....runtime.table.wiring import extents, has_few_assignments, spelt_out
from ...ir.binding import Binding
from ...ir.cache import REMEMBERED, Constants, Lowerings
from ...ir.outline import Outline
from ...shortcut import Answer, GraphBlueprint, Shortcut, Site
from .bands import banded_outline
from .build import Budget
from .passes import Passes, Shape
from .unrolled import UnrolledTotals, unrolled_totals

_LEAST_WORK = 20_000  # is all that a table gets where the unfolding is sure to be small


class Tables(Shortcut):
    """A table depends on the domains only by all the values that each argument can take."""

    method = "graph"

    def __init__(self, spec: Lowerings) -> None:
        self.spec = spec
        arguments = spec.automaton.arguments
        results = {result.argument for result in spec.automaton.returns}
        self.applies = reads_each_once(spec.automaton)
        self._sequences = [a.name for a in arguments if a.kind == "var[]"]
        self._inputs = [name for name in spec.variable_names if name not in results]
        scans = spec.automaton.scans
        self._is_stationary = len(self._inputs) == len(scans) == 1 and not scans[0].position
        self._enums = {a.name: Domain(range(len(a.enum.members))) for a in arguments if a.enum}

    def filter(self, arguments: Mapping[str, Any]) -> Answer | None:
        shape = self.shape_of(arguments)
        passes = shape and shape.best
        while shape and passes:
            try:
                answer = self.filter_by(passes, arguments)
                return answer if answer.exact else self._proved(shape, arguments) or answer
            except LimitError as error:
                passes = shape.after(passes, error)
        return None

    def _proved(self, shape: Shape, arguments: Mapping[str, Any]) -> Answer | None:
        """Where the search runs out of work, the totals may yet fit in the nodes."""
        with suppress(LimitError):
            if self._is_stationary and shape.all_control:
                return self.filter_by(shape.all_control, arguments)
        return None

    def filter_by(self, passes: Passes, arguments: Any) -> Answer:
        path, tabled, native = passes
        outputs = tabled.outputs
        allowed = [self._within_enum(name, arguments[name]) for name in outputs] if outputs else []
        endings = Endings(tabled.table, allowed)
        filtered = tabled.wiring.filter(native, arguments, endings)
        if filtered is None:
            return Answer(None, True, "graph", path)
        if outputs:
            filtered.update(zip(outputs, endings.supported(), strict=True))
        return Answer(filtered, endings.proved, "graph", path)

    def unroll(self, binding: Binding, domains: Sequence[Domain]) -> UnrolledTotals | None:
        """The graph of a call with its totals beside it, where the call has a table."""
        domains = binding.restricted(domains) if self._enums else domains
        shape = self._shape_within(binding, domains)
        passes = shape and shape.with_layers
        try:
            return unrolled_totals(passes, binding, domains) if passes and all(domains) else None
        except LimitError:  # the unfolding may be smaller, as where a variable bounds a total
            return None

    def banded(self, binding: Binding, domains: Sequence[Domain]) -> Outline | None:
        """An outline that is exact but for the results, where the call's table keeps a record."""
        domains = binding.restricted(domains)
        shape = self._shape_within(binding, domains)
        split = shape and shape.split
        if split and split.keeps_record and not split.layout.unread and all(domains):
            with suppress(LimitError):
                return banded_outline(split, binding, domains)
        return None

    def _shape_within(self, binding: Binding, domains: Sequence[Domain]) -> Shape | None:
        if not self.applies or binding.has_repeats:
            return None
        arguments = binding.with_items(domains)
        arguments.update({name: Domains(arguments[name]) for name in self._sequences})
        return self.shape_of(arguments)

    def post(self, site: Site) -> bool:
        return not self.spec.automaton.returns and site.post_planned(self._grouped)

    def _grouped(self, binding: Binding, domains: list[Domain]) -> GraphBlueprint | None:
        """Copying a table spares running the spec for each arc."""
        unrolled = self.unroll(binding, domains)
        if unrolled is None or not unrolled.is_plain:
            return None
        graph = GroupedGraph(unrolled.exact_graph(), unrolled.letters, unrolled.deterministic)
        return GraphBlueprint(graph, Ints(unrolled.variables))

    def _within_enum(self, name: str, domain: Domain) -> Domain:
        return domain & self._enums[name] if name in self._enums else domain

    def shape_of(self, arguments: Any) -> Shape | None:
        constants, names = self.spec.constants_in(arguments), self._inputs
        few = has_few_assignments(arguments, names)
        return self._shape(constants, extents(arguments, names), few)

    @memoised_method(REMEMBERED)
    def _shape(self, constants: Constants, inputs: tuple[Any, ...], few: bool) -> Shape | None:
        known = dict(zip(self._inputs, map(spelt_out, inputs), strict=True))
        lengths = tuple(one.length for one in known.values() if one.length is not None)
        given = dict.fromkeys(self.spec.variable_names, EVERYTHING)
        given.update({name: one.values for name, one in known.items()})
        values = {name: self._within_enum(name, domain) for name, domain in given.items()}
        try:
            ranges = self.spec.ranges_of(constants, lengths, tuple(values.items()))
        except LimitError:
            return None
        arguments = self.spec.stand_ins(constants, lengths)
        is_open = all(one.looks_open for one in known.values())
        share = shares.OPEN_TABLE if is_open else shares.TABLE_TRIAL
        trial = (shares.STATIONARY_TABLE if self._is_stationary else shares.TABLE_TRIAL).room()
        budget = Budget(trial, max(trial, share.room()))
        if few and shares.TABLE_TRIAL.room() >= _LEAST_WORK:
            budget = Budget(*(min(work, _LEAST_WORK) for work in budget))
        return Shape(ranges, arguments, values, budget) if ranges.lowered.complete else None
