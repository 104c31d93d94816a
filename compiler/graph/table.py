"""The fast paths. Where every step is the same, one table serves all the layers.

That is so for a spec that scans one sequence, in order, without looking at the position or at
other variables. What its counters do then picks the passes.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from math import gcd
from typing import Any

from ...automata.automaton import Automaton
from ...automata.expressions import Name, Number
from ...base.errors import LimitError
from ...runtime.core.domain import EVERYTHING, Domain
from ...runtime.core.sequence import Domains
from ...runtime.machine.opcodes import Op
from ...runtime.table.alphabet import Alphabet
from ...runtime.table.counter_sets import CounterSets
from ...runtime.table.extremes import Extremes
from ...runtime.table.state_sets import StateSets
from ...runtime.table.table import Ending, Table
from ..ir.expressions import WIDEST
from ..ir.lower import Lowered
from ..ir.moves import NONE, STATE
from ..ir.ranges import value_classes

_FEW_PIECES = 2048  # classes of all the integers, which then serve every call
_MOST_PIECES = 100_000
_MOST_ARCS = 600_000  # past this the general unfolding, which sees the domains, does better

# The filtered sequence, and the filtered domain of each result.
Answer = tuple[Domains, list[Domain]] | None


def scanned_sequence(automaton: Automaton) -> str | None:
    """The name of the one sequence, if the spec has the shape that these paths need."""
    if len(automaton.scans) != 1 or len(automaton.scans[0].readings) != 1:
        return None
    reading = automaton.scans[0].readings[0]
    if reading.shape not in ("items", "window", "padded") or reading.step != Number(1):
        return None
    name = reading.of.name if isinstance(reading.of, Name) else None
    expected = sorted([(name, "var[]"), *((r.argument, "var") for r in automaton.returns)], key=str)
    variables = sorted([(a.name, a.kind) for a in automaton.arguments if a.is_variable], key=str)
    return name if variables == expected else None


def is_stationary(lowered: Lowered) -> bool:
    step = lowered.moves[1]
    position = step.inputs[: len(lowered.automaton.scans[0].position)]
    reads = step.reads(lowered.code)
    usable = lowered.complete and not lowered.used_ranges and len(step.inputs) > len(position)
    return usable and not lowered.scalars and not any(reads >> r & 1 for r in position)


@dataclass(frozen=True)
class Passes:
    """The table of a spec over some values, with the native passes that suit it."""

    path: str
    alphabet: Alphabet
    table: Table
    native: Any
    results: Sequence[int]

    def filter(self, sequence: Domains, allowed: list[Domain]) -> Answer:
        letters = self.alphabet.encode(sequence)
        ending = Ending(self.table, self.results, allowed) if allowed else None
        if not self.native.filter(letters, sequence.count, ending):
            return None
        found = list(map(Domain, ending.found)) if ending else allowed
        return self.alphabet.decode(sequence, letters), found


@dataclass(frozen=True)
class _Sums(Passes):
    least: int
    unit: int
    widest: int
    returned: int | None  # which result is the counter itself

    def filter(self, sequence: Domains, allowed: list[Domain]) -> Answer:
        count = sequence.count
        base, low, high = self.table.first + count * self.least, 0, count * self.widest
        if abs(self.table.first) + count * abs(self.least) + high * self.unit >= 2**62:
            raise LimitError("the counter may overflow")
        if self.returned is not None:
            wanted = allowed[self.returned]
            low = max(low, -((base - wanted.low) // self.unit))
            high = min(high, (wanted.high - base) // self.unit)
        letters, ending = self.alphabet.encode(sequence), Ending(self.table, self.results, allowed)
        if low > high or not self.native.filter(letters, count, low, high, ending):
            return None
        return self.alphabet.decode(sequence, letters), list(map(Domain, ending.found))


class _Records(Passes):
    def filter(self, sequence: Domains, allowed: list[Domain]) -> Answer:
        ranks = [rank for rank, value in enumerate(self.native.values, 1) if value in allowed[0]]
        letters = self.alphabet.encode(sequence)
        ends = self.native.filter(letters, sequence.count, list(Domain(ranks).intervals))
        return (self.alphabet.decode(sequence, letters), [Domain(ends)]) if ends else None


def classes_of(lowered: Lowered, values: Domain) -> list[Domain] | None:
    """The letters of the table. Over all the integers, only where they are few."""
    window, step = _window(lowered), lowered.moves[1]
    ranges = [WIDEST] * lowered.registers
    for register in window if values else ():
        ranges[register] = (values.min, values.max)
    by_labels = not lowered.automaton.scans[0].letters and not step.rule_roots
    most = _FEW_PIECES if values == EVERYTHING and not by_labels else _MOST_PIECES
    return value_classes(lowered, ranges, window, values, most)


def build(lowered: Lowered, classes: list[Domain], length: int | None) -> Passes | None:
    """The passes for sequences up to a length, or of any. None where no table is small enough.

    A table also takes steps that the call may never take, so an overflow or an exception of the
    user's relation is no error here. The general unfolding will meet it if it is real.
    """
    harmless = Exception if lowered.code.relations else LimitError
    try:
        return _build(lowered, classes, length)
    except harmless:
        return None


def _build(lowered: Lowered, classes: list[Domain], length: int | None) -> Passes | None:
    def explore(accumulator: int, neutral: int, budget: int) -> tuple[Alphabet, Table] | None:
        start, step, final = lowered.blocks
        saved = [STATE, *(register for register in lowered.memory if register != accumulator)]
        padded = lowered.automaton.scans[0].readings[0].shape == "padded"
        values = [one.min for one in classes]
        table = Table(lowered.program, final, lowered.registers, saved, accumulator)
        steps = WIDEST[1] if length is None else length
        if length is None and lowered.memory:
            budget //= 10  # counters may grow for ever
        if not table.explore(start, step, _window(lowered), padded, values, neutral, steps, budget):
            return None
        return Alphabet([classes[old] for old in table.drop_unused_letters()]), table

    results = [register for _, register in lowered.results]
    for register in lowered.counters.values():
        if _only_added_to(lowered, register):
            explored = explore(register, 0, _MOST_ARCS)
            return explored and _sums(lowered, *explored)
    record = _record_keeper(lowered)
    if explored := explore(NONE, 0, _MOST_ARCS if record is None else _MOST_ARCS // 200):
        alphabet, table = explored
        sets = StateSets(table, None if results else Ending(table, [], []))
        return Passes("state sets", alphabet, table, sets, results)
    if record and (explored := explore(record[0], WIDEST[not record[1]], _MOST_ARCS)):
        alphabet, table = explored
        extremes = Extremes(table, record[1], Ending(table, [], []))
        return _Records("extremes", alphabet, table, extremes, results)
    return None


def _window(lowered: Lowered) -> Sequence[int]:
    return lowered.moves[1].inputs[len(lowered.automaton.scans[0].position) :]


def _only_added_to(lowered: Lowered, register: int) -> bool:
    step = lowered.moves[1]
    own = [update for update in step.updates if update.register == register and update.cells]
    unread = not step.reads(lowered.code) >> register & 1
    return bool(own) and unread and all(update.sign for update in own)


def _record_keeper(lowered: Lowered) -> tuple[int, bool] | None:
    """The counter that is the one result and only ever becomes `max(itself, ...)`, or `min`."""
    code, (_, step, final) = lowered.code, lowered.moves
    if len(lowered.results) != 1 or not final.rules:
        return None
    own = final.updates[0].value
    op, register, _, _ = code.nodes[own]
    if op != Op.REGISTER:
        return None
    others = [step.letter, *(r.guard for r in (*step.rules, *final.rules) if r.guard != NONE)]
    kinds = set()
    for update in step.updates:
        op, a, b, _ = code.nodes[update.value]
        if update.register != register or update.cell != NONE:
            others += update.nodes
        elif update.sign or op not in (Op.MINIMUM, Op.MAXIMUM) or own not in (a, b):
            return None
        else:
            kinds.add(op)
            others.append(b if a == own else a)
    if len(kinds) != 1 or any(code.reads[node] >> register & 1 for node in others):
        return None
    return register, Op.MAXIMUM in kinds


def _sums(lowered: Lowered, alphabet: Alphabet, table: Table) -> Passes:
    transitions = table.transitions()
    weights = {weight for _, _, _, weight in transitions}
    least = min(weights, default=0)
    unit = gcd(*(weight - least for weight in weights)) or 1
    widest = (max(weights, default=0) - least) // unit
    if widest * unit >= 2**62:
        raise LimitError("the counter may overflow")
    sources = defaultdict(list)
    for source, letter, target, weight in transitions:
        sources[(weight - least) // unit, letter, target].append(source)
    unions = _Unions(table) if len(_window(lowered)) > 1 else None
    links = [
        (shift, entry, letter, target)
        for (shift, letter, target), nodes in sources.items()
        for entry in (unions.cover(nodes) if unions else nodes)
    ]
    native = CounterSets(table, least, unit, unions.pairs if unions else [], sorted(links))
    values = [lowered.code.nodes[update.value][:2] for update in lowered.moves[2].updates]
    itself = (Op.REGISTER, table.accumulator)
    returned = values.index(itself) if itself in values else None
    results = [register for _, register in lowered.results]
    return _Sums("counter sets", alphabet, table, native, results, least, unit, widest, returned)


class _Unions:
    """Prefix and suffix unions over the nodes that differ only in the oldest value they carry.

    A letter such as `a < b` takes a prefix of those nodes, so d links replace d² arcs.
    """

    def __init__(self, table: Table) -> None:
        self.pairs: list[tuple[int, int]] = []
        self._count = table.count
        self._entries: dict[tuple[int, int], int] = {}
        rows = [table.row(node) for node in range(table.count)]
        families = defaultdict(list)
        for node in sorted(range(table.count), key=lambda node: rows[node][table.oldest]):
            families[rows[node][: table.oldest] + rows[node][table.oldest + 1 :]].append(node)
        self._family = {node: family for family in families.values() for node in family}

    def cover(self, nodes: Sequence[int]) -> list[int]:
        """Entries whose union is exactly these nodes."""
        left, entries = set(nodes), []
        for family in {id(self._family[node]): self._family[node] for node in nodes}.values():
            for ordered in (family, reversed(family)):
                entry = None
                for node in takewhile(left.__contains__, ordered):
                    left.remove(node)
                    entry = node if entry is None else self._union(entry, node)
                entries += [] if entry is None else [entry]
        return entries + sorted(left)

    def _union(self, entry: int, node: int) -> int:
        if (entry, node) not in self._entries:
            self._entries[entry, node] = self._count + len(self.pairs)
            self.pairs.append((entry, node))
        return self._entries[entry, node]
