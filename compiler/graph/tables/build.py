"""Splitting a run's memory: control goes in the nodes of a table, totals and records beside it.

Every counter that may be is first explored as a symbol. One that proves to be neither a total nor
a record joins the control, and the exploration starts again.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

from ....base.errors import LimitError
from ....runtime.core.domain import Domain
from ....runtime.machine.symbolic import Entangled, Symbolic
from ....runtime.table.alphabet import Alphabet
from ....runtime.table.explore import Explorer
from ....runtime.table.outcomes import Outcomes
from ....runtime.table.table import Effect, LayerTable
from ....runtime.table.wiring import Wiring
from ...ir.lower import Slot
from ...ir.moves import NONE
from ...ir.ranges import Ranges
from .layout import Layout, wide_scalars
from .symbols import candidates, varying

_MOST_RECORD_ENDINGS = 8  # each costs a pass
MOST_ENDINGS = 20_000  # of several totals, which get arcs for each in every call


class Budget(NamedTuple):
    """Work, in steps tried. Past the `trial`, a table must be on course to fit in the `whole`."""

    trial: int
    whole: int


@dataclass(frozen=True)
class Tabled:
    """`counters` are those of the table's that matter: any number of totals, or one record.
    `guarded` says that a step bounds one of them. `outputs` names the results, and then the
    variables that no layer reads."""

    table: LayerTable
    layout: Layout
    wiring: Wiring
    alphabets: list[Alphabet]
    counters: list[int]
    registers: list[int]  # of `counters`
    guarded: bool
    outputs: list[str]

    @property
    def keeps_record(self) -> bool:
        return any(map(self.table.keeps_record, self.counters))

    @property
    def width_with_totals(self) -> int:
        """About how many nodes a column would have if they held the totals too."""
        width = self.table.widest
        for counter in () if self.keeps_record else self.counters:
            base, unit, _ = self.table.lattice(counter)
            width *= max(0, self.table.last_values(counter)[1] - base) // unit + 1
        return width


def tabled(
    ranges: Ranges,
    arguments: Mapping[str, Any],
    values: Mapping[str, Domain],
    budget: Budget,
    totals: bool = True,
    others: bool = True,
) -> Tabled | None:
    """The table within a budget of work, or None. Without `totals`, all counters are control.
    Without `others`, there is no record, and every variable that is read has a layer.

    A table also takes steps that the call may never take, so an overflow or an exception of the
    user's relation is no error here. The general unfolding will meet it if it is real.
    """
    lowered = ranges.lowered
    symbols = candidates(lowered) if totals else []
    harmless = Exception if lowered.code.relations else LimitError
    try:
        hidden = lowered.code.asked()
        wide = wide_scalars(ranges) if others else []
        unread = [name for name in wide if not hidden >> lowered.scalars[Slot(name)] & 1]
        layout = Layout(ranges, arguments, values, unread)
        while layout.is_complete:
            try:
                return _tabled(layout, arguments, symbols, unread, budget, others)
            except Entangled as entangled:
                if entangled.symbol < len(symbols):
                    symbols = _without(symbols, symbols[entangled.symbol], layout)
                else:
                    del unread[entangled.symbol - len(symbols)]
                    layout = Layout(ranges, arguments, values, unread)
    except harmless:
        pass
    return None


def _without(symbols: list[int], register: int, layout: Layout) -> list[int]:
    """The cells of an array go together."""
    cells = (
        range(a.register, a.register + len(a.keys or ())) for a in layout.lowered.arrays.values()
    )
    together = next((array for array in cells if register in array), [register])
    return [symbol for symbol in symbols if symbol not in together]


def _tabled(
    layout: Layout,
    arguments: Mapping[str, Any],
    symbols: list[int],
    unread: list[str],
    budget: Budget,
    records: bool,
) -> Tabled:
    table = _explored(layout, symbols, budget)
    guarded = [_move_guards_to_the_end(table, counter) for counter in range(len(symbols))]
    counters = [counter for counter in range(len(symbols)) if table.matters(counter)]
    for counter in filter(table.keeps_record, counters):
        if not records or len(counters) > 1 or table.ending_count > _MOST_RECORD_ENDINGS:
            raise Entangled(counter)
    if len(counters) > 1 and table.ending_count > MOST_ENDINGS:
        raise Entangled(counters[-1])
    alphabets = {name: Alphabet(classes) for name, classes in layout.sources.items()}
    lengths = [len(arguments.get(name, [name])) for name in layout.sources]
    return Tabled(
        table,
        layout,
        Wiring(table, alphabets, lengths, layout.routes),
        list(alphabets.values()),
        counters,
        [symbols[counter] for counter in counters],
        any(guarded[counter] for counter in counters),
        [*(name for name, _ in layout.lowered.results), *unread],
    )


def _explored(layout: Layout, symbols: list[int], budget: Budget) -> LayerTable:
    lowered, clocks = layout.lowered, [stage.clock for stage in layout.stages]
    positions = list({clock.position for clock in clocks} - {NONE})
    fixed = {probe for clock in clocks for probe in clock.probes}
    unknown = [*symbols, *layout.unread]
    marks = varying(lowered.code, unknown, positions, fixed)
    machine = Symbolic(lowered.program, lowered.registers, marks, len(symbols), len(unknown))
    results = [register for _, register in lowered.results]
    outcomes = Outcomes(machine, layout.control(symbols), symbols, layout.unread, results)
    explorer = Explorer(outcomes, layout.layers, *budget)
    for stage in layout.stages:
        explorer.repeat(*stage)
    explorer.finish(layout.ending)
    return LayerTable(explorer)


def _move_guards_to_the_end(table: LayerTable, counter: int) -> bool:
    """Bound a counter's last value in place of the steps' guards, and say whether it had any.
    It is entangled where the two do not come to the same."""
    effects = table.effects_on(counter)
    if all(effect.least is None and effect.most is None for effect in effects):
        return False
    low, high = table.last_values(counter)
    mirrored = [
        Effect(_minus(e.most), _minus(e.least), e.begins, _minus(e.amount)) for e in effects
    ]
    top, bottom = _ceiling(effects, high), _ceiling(mirrored, -low)
    if top is None or bottom is None or table.keeps_record(counter):
        raise Entangled(counter)
    table.clip(counter, -bottom, top)
    return True


def _ceiling(effects: Sequence[Effect], high: int) -> int | None:
    """A bound on the last value, at most `high`, that holds just where the upper guards all do.

    A total that never falls ends no higher than its gaining arcs allow. Within that bound it was
    never higher, so guards that allow as much are implied. One that never rises stays at or below
    its first value.
    """
    guards = [effect for effect in effects if effect.most is not None and not effect.begins]
    first = max((effect.amount or 0 for effect in effects if effect.begins), default=0)
    gains = [effect for effect in effects if effect.amount and not effect.begins]
    falls = [(effect.amount or 0) < 0 for effect in gains]
    if all(falls) and all(effect.most is None or effect.most >= first for effect in guards):
        return high
    if any(falls):
        return None if guards else high
    top = int(min(high, max([first, *map(_most_after, gains)])))
    return top if all(_most_after(effect) >= top for effect in guards) else None


def _most_after(effect: Effect) -> float:
    return inf if effect.most is None else effect.most + (effect.amount or 0)


def _minus(value: int | None) -> int | None:
    return None if value is None else -value
