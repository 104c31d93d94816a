"""A spec with its shortcuts, and its call as a formula. Here the back ends meet."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from ...automata.analysis.shape import sequences_in_order
from ...automata.automaton import Automaton
from ...automata.expressions import Number, free_names
from ...automata.scans import check_call
from ...automata.trace import why_rejected
from ...base.errors import LimitError
from ...base.memo import memoised_method
from ...runtime.core.domain import Domain
from ...runtime.core.sequence import read_integers
from ...runtime.engine.engine import Engine
from ..checking.judge import Judge
from ..graph.path_sums import summing
from ..graph.tables.results import respelt_tables, tables_of
from ..graph.unroll import unroll
from ..interfaces import Formula, PostedNetwork, Rejection
from ..ir.binding import Binding
from ..ir.cache import REMEMBERED, Constants, Lengths, Lowerings
from ..ir.outline import Outline
from ..ir.unrolled import Unrolled
from ..kernel.seq_bin.shape import recognise
from ..kernel.tally import TallyKernel, counted_sequences
from ..network.build import Network, reformulate
from ..network.post import post_network
from ..shortcut import Shortcut
from ..strategy import Posting

_MOST_KEPT_WORDS = 16_384


class Precedent:
    """How the strategy posted a call, so that a like one needs only a propagator of its own."""

    posting: Posting | None = None

    def keep(self, posting: Posting) -> None:
        """A large graph is left to its model, with which it is freed."""
        if posting.blueprint is not None and posting.blueprint.words <= _MOST_KEPT_WORDS:
            self.posting = posting


class Compiled(Lowerings):
    """All that is worked out once for a spec. `kernel` is one that its maker vouches for."""

    def __init__(self, automaton: Automaton, kernel: Shortcut | None = None) -> None:
        super().__init__(automaton)
        self._kernel = kernel
        self.tables = tables_of(self)
        readings = [reading for scan in automaton.scans for reading in scan.readings]
        simple = all(isinstance(r.width, Number) and not r.whole for r in readings)
        alone = len(sequences_in_order(automaton)) == 1
        self._always_well_formed = alone and simple and not automaton.requires

    def __reduce__(self) -> tuple[Any, ...]:
        return Compiled, (self.automaton, self._kernel)

    @cached_property
    def judge(self) -> Judge:
        return Judge(self)

    @cached_property
    def kernel(self) -> Shortcut | None:
        return self._kernel or recognise(self.automaton)

    @cached_property
    def shortcuts(self) -> Sequence[Shortcut]:
        """Those that the spec's shape allows, in the order in which the strategy tries them."""
        tally = TallyKernel() if counted_sequences(self.automaton) else None
        tables = [one for one in (self.tables, respelt_tables(self)) if one and one.applies]
        return [shortcut for shortcut in (tally, self.kernel, *tables) if shortcut]

    @memoised_method(REMEMBERED)
    def precedent(self, method: str, constants: Constants, variables: bytes) -> Precedent:
        """That of the calls on distinct variables whose lengths and domains `variables` gives.

        These and the limits are all that the strategy decides by.
        """
        return Precedent()

    def check_call(self, arguments: Mapping[str, Any]) -> None:
        if not self._always_well_formed:
            self._check(self.constants_in(arguments), self.lengths_in(arguments))

    @memoised_method(4 * REMEMBERED)
    def _check(self, constants: Constants, lengths: Lengths) -> None:
        check_call(self.automaton, self.stand_ins(constants, lengths))


class Instance(Binding, Formula):
    """The call of one spec."""

    compiled: Compiled  # pyright: ignore[reportIncompatibleVariableOverride]

    graph_path = "unfolding"

    @property
    def title(self) -> str:
        return self.automaton.name

    @property
    def meaning(self) -> Hashable:
        return self.compiled, tuple(self.arguments.items())

    def shortcuts(self) -> Sequence[Shortcut]:
        return self.compiled.shortcuts

    def holds(self, values: Sequence[int]) -> bool:
        arguments = self.with_items(list(map(int, values)))
        sequences = {n: read_integers(v) for n, v in arguments.items() if type(v) is list}
        return self.compiled.judge.holds(arguments | sequences)

    def why_rejected(self, values: Sequence[int]) -> Rejection | None:
        arguments = self.with_items(values)
        steps = enumerate(self.compiled.checker.run(arguments))
        died = next((number for number, step in steps if not step.after), None)
        return Rejection(why_rejected(self.automaton, arguments), died)

    def dead_run(self, domains: Sequence[Domain]) -> Rejection | None:
        automaton = self.automaton
        read = set().union(*map(free_names, automaton.expressions()))
        results = {self.arguments[r.argument] for r in automaton.returns if r.argument not in read}
        fixed = (d.size == 1 or (d and v in results) for v, d in enumerate(domains))
        if self.has_repeats or not all(fixed):
            return None
        values = [domain.min for domain in domains]
        steps = self.compiled.checker.run(self.with_items(values))
        return None if all(step.after for step in steps) else self.why_rejected(values)

    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        if (
            order is None
            and not labelled
            and self.automaton.counters
            and not self.automaton.returns
        ):
            # A table folds its totals into fewer nodes, or knows at once that they do not fit.
            copied = self.compiled.tables.unroll(self, domains)
            if copied and copied.totals and copied.is_plain:
                return copied.plain()
        return unroll(self, self.restricted(domains), order, labelled)

    def outline(self, domains: Sequence[Domain]) -> Outline:
        return self.tabled(domains) or super().outline(domains)

    def rough_outline(self, domains: Sequence[Domain]) -> Outline | None:
        return self.compiled.tables.banded(self, domains)

    def tabled(self, domains: Sequence[Domain]) -> Outline | None:
        """The outline from the spec's table, where the call has one."""
        with suppress(LimitError):  # even an overflow, as a table has values that the call has not
            copied = self.compiled.tables.unroll(self, domains)
            return copied and copied.outline()
        return None

    def filtered(self, domains: Sequence[Domain]) -> list[Domain] | None:
        """The table is among the shortcuts, which the strategy has tried by now."""
        if by_sums := summing(self, self.restricted(domains)):
            with suppress(LimitError):  # sparse sums may fit as nodes where their bits do not
                return by_sums.filtered()
        return self.unroll(domains).filtered()

    def network(self, domains: Sequence[Domain]) -> Network:
        return reformulate(self, self.restricted(domains))

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        return post_network(self, engine, variables, self.holds)
