"""Which calls only count their steps, and so need no graph in a model.

The shape is one state, one counter and one scan of one or two sequences, element by element. A
step never rejects and adds one of two amounts, and the numbers of hits that accept form a range.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...automata.analysis.counters import sums
from ...automata.analysis.shape import only_returns_others, sequences_in_order
from ...automata.automaton import Automaton
from ...base.errors import LimitError
from ...base.memo import memoised
from ...runtime.core.domain import EVERYTHING, Domain, union
from ...runtime.core.ints import Ints
from ...runtime.graph.unfold import Unfolder
from ...runtime.machine.bounds import Bounder
from ...runtime.machine.opcodes import Event
from ...runtime.propagators.tally import Tally
from ..ir.binding import Binding
from ..ir.expressions import WIDEST
from ..ir.lower import Lowered
from ..shortcut import Shortcut, Site

_SAFE = 2**62


class TallyKernel(Shortcut):
    """Its gain is between the removals of a search, so it has no filter of its own."""

    def post(self, site: Site) -> bool:
        return site.post_planned(plan_tally)


class TallyPlan(NamedTuple):
    """A Tally's arguments, over the call's variables. `totals` has the result, if there is one."""

    order: Ints
    totals: Sequence[int]
    bases: Sequence[int]
    hits: Ints
    least: int
    most: int
    offset: int

    @property
    def words(self) -> int:
        return len(self.order) + len(self.hits)

    def propagator(self, variables: Ints) -> Tally:
        order, totals, bases, hits, least, most, offset = self
        total = variables[totals[0]] if totals else -1
        return Tally(variables.picked(order), bases, hits, least, most, total, offset)


@memoised(64)
def counted_sequences(spec: Automaton) -> Sequence[str]:
    """The sequences that the steps read, or none where a glance shows that this is no tally."""
    parts = (spec.states, spec.counters, spec.scans)
    if spec.nondeterministic or any(len(part) != 1 for part in parts) or not sums(spec):
        return []
    names, (scan,) = sequences_in_order(spec), spec.scans
    small = len(names) <= 2 and len(spec.returns) <= 1
    simple = not scan.position and all(reading.shape == "items" for reading in scan.readings)
    return names if small and simple and only_returns_others(spec, names) else []


def plan_tally(instance: Binding, domains: Sequence[Domain]) -> TallyPlan | None:
    sequences = [instance.variables_of(name) for name in counted_sequences(instance.automaton)]
    if not sequences or not sequences[0]:
        return None
    if instance.restricted(domains) != list(domains):
        return None
    values = [union([domains[v] for v in sequence]) for sequence in sequences]
    lowered = instance.compiled.draft(instance.arguments)
    if any(one.high - one.low >= 64 for one in values) or not _is_plain(lowered):
        return None
    steps = len(sequences[0])
    try:
        start, gains = _gains(lowered, values)
        amounts = sorted(set(gains.values()))
        if len(amounts) != 2 or abs(start) + steps * max(map(abs, amounts)) >= _SAFE:
            return None
        if _swing(lowered, values) >= _SAFE:
            return None
        endings = [
            (
                hit,
                _ending(lowered, [start + k * hit + (steps - k) * miss for k in range(steps + 1)]),
            )
            for miss, hit in (amounts, amounts[::-1])
        ]
    except LimitError:  # an overflow, which the call itself may never meet
        return None
    for hit, ending in endings:
        if ending is not None:
            hits = [0] * 64
            for (first, last), gain in gains.items():
                hits[first] |= (gain == hit) * (1 << last if last < 63 else -(1 << 63))
            order = [variable for step in zip(*sequences, strict=True) for variable in step]
            totals = [instance.arguments[name] for name, _ in lowered.results]
            return TallyPlan(Ints(order), totals, [one.low for one in values], Ints(hits), *ending)
    return None


def _is_plain(lowered: Lowered) -> bool:
    """Whether a step depends on its elements alone, whatever the domains."""
    return lowered.complete and not (
        lowered.used_ranges or lowered.code.relations or lowered.scalars
    )


def _swing(lowered: Lowered, values: Sequence[Domain]) -> int:
    """How far a step may move the counter between two of its updates, where it could overflow."""
    step, box = lowered.moves[1], [WIDEST] * lowered.registers
    for register, domain in zip(step.inputs, values, strict=True):
        box[register] = domain.low, domain.high
    bounder = Bounder(lowered.program, box)
    return max(
        sum(max(map(abs, bounder.range_of(update.value))) for update in rule.updates[:-1])
        for rule in step.rules
    )


def _gains(lowered: Lowered, values: Sequence[Domain]) -> tuple[int, dict[tuple[int, int], int]]:
    """The counter's first value, and what a step adds, by the places of its values over their
    bases. No gains at all if some step rejects."""
    (counter,), inputs = lowered.counters.values(), lowered.moves[1].inputs
    firsts, lasts = list(values[0]) if len(values) == 2 else [0], list(values[-1])
    unfolder = Unfolder(lowered.program, lowered.blocks, lowered.registers)
    opening = [Event.RUN, 0, 0, 0, Event.BRANCH, inputs[0], 0, 0]
    unfolder.add_layer(opening, firsts, EVERYTHING, [counter, inputs[0]])
    start = next(iter(unfolder.rows()), 0)
    step = [Event.BRANCH, inputs[-1], 0, 0, Event.RUN, 1, 0, 0]
    unfolder.add_layer(step, lasts, EVERYTHING, [counter])
    sums, arcs = unfolder.rows(), unfolder.graph.layer(1)
    if len(arcs) < len(firsts) * len(lasts):
        return start, {}
    return start, {
        (firsts[a] - firsts[0], lasts[b] - lasts[0]): sums[target] - start for a, b, target in arcs
    }


def _ending(lowered: Lowered, sums: Sequence[int]) -> tuple[int, int, int] | None:
    """The least and most hits that accept, and the result less the hits, where those say it all.

    `sums[k]` is the counter after k hits.
    """
    (counter,) = lowered.counters.values()
    unfolder = Unfolder(lowered.program, lowered.blocks, lowered.registers)
    events = [Event.BRANCH, counter, 0, 0, Event.RUN, 2, 0, 0]
    unfolder.add_layer(events, sums, EVERYTHING, [register for _, register in lowered.results])
    results, arcs = unfolder.rows(), unfolder.graph.layer(0)
    accepted = [hits for _, hits, _ in arcs]
    offsets = {results[node] - hits if results else 0 for _, hits, node in arcs}
    if len(offsets) != 1 or accepted[-1] - accepted[0] >= len(accepted):
        return None
    (offset,) = offsets
    return (accepted[0], accepted[-1], offset) if abs(offset) < _SAFE else None
