"""The lowered moves of a spec, set up to run over sequences of given lengths."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from ...automata.checker import too_many_runs
from ...automata.scans import SCANS, Cursor
from ...base.limits import exceeded, limit
from ...runtime.core.sequence import Domains, read_integers
from ...runtime.machine.columns import Columns, Feed
from ...runtime.machine.opcodes import Op
from ...runtime.machine.runs import Runs, Stepper
from ..ir.code import Code, Node
from ..ir.lower import Lowered, has_rows
from ..ir.moves import NONE, Move

_MOST_ENTRIES = 1 << 18  # in the table of a Stepper
_MOST_GUARDS = 6
_MOST_AMOUNTS = 16
_MOST_COLUMNS = 500  # past these, a step that skips what it does not need is the faster
_ONE_BY_ONE = (Op.UNDEFINED, Op.UNKNOWN, Op.SELECT, Op.ASK)


class _Ahead(NamedTuple):
    """What Columns works out for a scan: `roots` are the letter, so many `guards`, and amounts."""

    nodes: list[tuple[Node, Sequence[Node]]]
    roots: list[Node]
    guards: int


class Machine:
    """Unlike the blocks of a graph, these forget no counter: a dead one can still overflow."""

    def __init__(self, lowered: Lowered) -> None:
        self.lowered = lowered
        nothing = [()] * len(lowered.automaton.states)
        self.start, *blocks, self.end = (move.block(nothing) for move in lowered.moves)
        moves = lowered.moves[1:-1]
        self.reads = [move.reads(lowered.code) for move in moves]
        self.ahead = [_ahead(lowered, move) for move in moves]
        self.steppers = [
            Stepper(block, len(move.letters), ahead.roots, ahead.guards)
            for block, move, ahead in zip(blocks, moves, self.ahead, strict=True)
        ]


class _Input(NamedTuple):
    """The arguments of a Feed, with a name for a sequence of variables."""

    register: int
    source: str | Domains | None
    shape: tuple[int, int, int, int]


class CheckPlan:
    """`scans` has the cursors of each scan."""

    def __init__(self, machine: Machine, scans: Sequence[Sequence[Cursor]]) -> None:
        self._machine = machine
        lowered = machine.lowered
        sequences = {a.name for a in lowered.automaton.arguments if a.kind == "var[]"}
        self._scans = []
        for number, found in enumerate(scans):
            if steps := len(found[0]):
                positions = len(lowered.automaton.scans[number].position)
                read = _inputs(found, positions, sequences)
                inputs = [
                    _Input(register, *one)
                    for register, one in zip(lowered.moves[number + 1].inputs, read, strict=True)
                    if machine.reads[number] >> register & 1
                ]
                self._scans.append((number, steps, inputs, [one.register for one in inputs]))

    def holds(self, arguments: Mapping[str, Any]) -> bool:
        """`arguments` has an int for each `var`, and fixed Domains for each `var[]`."""
        machine = self._machine
        lowered = machine.lowered
        scalars = {
            register: arguments[name] if position is None else arguments[name].value(position)
            for (name, position), register in lowered.scalars.items()
        }
        most = max(min(limit("states"), limit("graph_size") // lowered.registers), 1)
        runs = Runs(lowered.program, lowered.registers, scalars, most)
        runs.start(machine.start)
        for number, steps, inputs, registers in self._scans:
            feeds = [
                Feed(register, arguments[source] if type(source) is str else source, *shape)
                for register, source, shape in inputs
            ]
            nodes, roots, guards = machine.ahead[number]
            columns = Columns(lowered.program, nodes, roots, guards, registers, scalars, steps)
            runs.scan(machine.steppers[number], feeds, columns, steps)
        if runs.alive > most:
            wide = most < limit("states")
            raise exceeded("graph_size", "the runs' memory") if wide else too_many_runs()
        ends = runs.ends(machine.end, [register for _, register in lowered.results])
        return [arguments[name] for name, _ in lowered.results] in ends


def _inputs(
    found: Sequence[Cursor], positions: int, sequences: set[str]
) -> Iterator[tuple[str | Domains | None, tuple[int, int, int, int]]]:
    """In the order of a move's inputs: the position, then each reading's elements."""
    shapes = _shapes(found[0])
    for k in SCANS[found[0].reading.shape].at[:positions]:
        yield None, shapes[k]
    for cursor in found:
        source: Any = getattr(cursor.reading.of, "name", None)
        if source not in sequences:
            source = None if has_rows(cursor) else read_integers(list(cursor.items))
        yield from ((source, shape) for shape in _shapes(cursor))


def _shapes(cursor: Cursor) -> list[tuple[int, int, int, int]]:
    """For each element of a step: the length, the first index, the stride, and the pair's side."""
    kind, length = SCANS[cursor.reading.shape], len(cursor.items)
    if kind.descends:
        back = min(cursor.step, length)
        return [(length, length - cursor.width + k, -back, 0) for k in range(cursor.width)]
    if not kind.strides:
        return [(length, 0, 0, side) for side in (1, 2)]
    before = kind.at[0] % cursor.width  # how many elements come before the step's position
    return [(length, k - before, cursor.step, 0) for k in range(cursor.width)]


def _ahead(lowered: Lowered, move: Move) -> _Ahead:
    code, entries = lowered.code, len(lowered.automaton.states) * (len(move.letters) + 1)
    counters = sum(1 << register for register in lowered.memory)
    needed: dict[Node, Sequence[Node]] = {}

    def taken(nodes: Iterable[Node], most: int) -> list[Node]:
        free = (n for n in dict.fromkeys(nodes) if n != NONE and not code.reads[n] & counters)
        return list(islice((node for node in free if _gather(code, node, needed)), most))

    if move.nondeterministic or entries > _MOST_ENTRIES or not taken([move.letter], 1):
        return _Ahead([], [], 0)
    room = min((_MOST_ENTRIES // 16 // entries).bit_length(), _MOST_GUARDS)
    guards = taken((rule.guard for rule in move.rules), room)
    alone = (rule.updates[0] for rule in move.rules if len(rule.updates) == 1)
    amounts = taken((update.value for update in alone), _MOST_AMOUNTS)
    return _Ahead(sorted(needed.items()), [move.letter, *guards, *amounts], len(guards))


def _gather(code: Code, root: Node, needed: dict[Node, Sequence[Node]]) -> bool:
    """Add the nodes below a root, with their operands, unless columns do not suit them."""
    found: dict[Node, Sequence[Node]] = {}
    pending = [root]
    while pending:
        node = pending.pop()
        if code.nodes[node][0] in _ONE_BY_ONE or len(needed) + len(found) > _MOST_COLUMNS:
            return False
        if node not in found and node not in needed:
            found[node] = code.operands(node)
            pending += found[node]
    needed.update(found)
    return True
