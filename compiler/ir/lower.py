"""A spec with its constants, as moves on numbered registers. The graph and the network share it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from ...automata import expressions as e
from ...automata.analysis.counters import gains, sums
from ...automata.automaton import Automaton, Scan, Update
from ...automata.evaluation import Undefined, evaluate
from ...automata.scans import Cursor, cursors
from ...base.errors import LimitError
from ...runtime.core.domain import Domain
from ...runtime.core.partition import classes_within, partition
from ...runtime.machine.move import Block
from ...runtime.machine.opcodes import Op
from ...runtime.machine.program import Program
from .code import Code, Node
from .expressions import CellArray, Scalar, Translator, Vector, and_operands
from .liveness import dead_registers
from .moves import LETTER, NONE, Assignment, Move, Rule


class Slot(NamedTuple):
    """A `var` argument, or one element of a `var[]` that an expression indexes."""

    argument: str
    position: int | None = None

    def __str__(self) -> str:
        return self.argument + ("" if self.position is None else f"[{self.position}]")


@dataclass(eq=False)  # so that it can be the argument of a memoised function
class Lowered:
    """`moves` are the start, one step of each scan, and the final `$` step.

    Registers 0 and 1 are STATE and LETTER. `counters`, `scalars` and `results` give those of the
    scalar counters, of the variables that expressions name, and of the `return` lines' values.
    Cells of arrays come last, so the other registers do not depend on their number.
    Unless `complete`, some arrays or loops were too large and stand as UNKNOWN.
    """

    automaton: Automaton
    code: Code = field(default_factory=Code)
    moves: list[Move] = field(default_factory=list)
    registers: int = 2
    counters: dict[str, int] = field(default_factory=dict)
    arrays: dict[str, CellArray] = field(default_factory=dict)
    scalars: dict[Slot, int] = field(default_factory=dict)
    results: list[tuple[str, int]] = field(default_factory=list)
    writes: list[tuple[str, Node]] = field(default_factory=list)  # (array, index) of each update
    complete: bool = True
    used_ranges: bool = False

    def allocate(self, count: int = 1) -> int:
        self.registers += count
        return self.registers - count

    @cached_property
    def program(self) -> Program:
        return self.code.program()

    @cached_property
    def memory(self) -> dict[int, str]:
        """The name of each register that holds a counter or a cell."""
        names = {register: name for name, register in self.counters.items()}
        for name, array in self.arrays.items():
            names |= {array.register + k: f"{name}[{v}]" for k, v in enumerate(array.keys or ())}
        return names

    @cached_property
    def sums(self) -> set[int]:
        """The registers of the counters that steps only add to, and never read."""
        return {self.counters[name] for name in sums(self.automaton)}

    @cached_property
    def dead(self) -> list[list[list[int]]]:
        """For each move and state, the registers that cannot matter after it."""
        watched = [*self.memory, *self.scalars.values()]
        return dead_registers(self.code, self.moves, len(self.automaton.states), watched)

    @cached_property
    def blocks(self) -> list[Block]:
        return [move.block(dead) for move, dead in zip(self.moves, self.dead, strict=True)]

    @cached_property
    def early_reads(self) -> int:
        """The registers that some move before the last one reads, as a bit set."""
        reads = 0
        for move in self.moves[:-1]:
            reads |= move.reads(self.code)
        return reads


def lower(
    automaton: Automaton,
    arguments: Mapping[str, Any],
    keys: Mapping[str, Sequence[int] | None] | None = None,
    ranges: Mapping[int, tuple[int, int]] | None = None,
) -> Lowered:
    """Of the variables in `arguments`, only the lengths matter. `keys` lists each array's cells."""
    lowered = Lowered(automaton)
    code = lowered.code
    translator = Translator(code, ranges or {})
    names = _argument_names(lowered, arguments)
    for counter in automaton.counters:
        if not counter.array:
            lowered.counters[counter.name] = register = lowered.allocate()
            names[counter.name] = Scalar(code.register(register))
    lowered.results = [(result.argument, lowered.allocate()) for result in automaton.returns]
    scanned = [_scanned_names(lowered, translator, scan, arguments) for scan in automaton.scans]

    opening = []
    for counter in automaton.counters:
        first = translator.scalar(counter.first, names)
        if counter.array:
            cells = (keys or {}).get(counter.name)
            register = lowered.allocate(len(cells or ()))
            names[counter.name] = lowered.arrays[counter.name] = CellArray(register, cells, first)
            opening += [Assignment(register + k, NONE, 0, first) for k in range(len(cells or ()))]
            # With no cell to set, an undefined first value must still end the run.
            opening.append(Assignment(register, code.constant(-1), 0, first, 0))
        else:
            opening.append(Assignment(lowered.counters[counter.name], NONE, 0, first))
    states = {state: number for number, state in enumerate(automaton.states)}
    only = code.constant(0)
    code.register(LETTER)
    lowered.moves.append(Move(only, [Rule(0, (0,), states[automaton.start], NONE, opening)]))

    for scan, (inputs, read) in zip(automaton.scans, scanned, strict=True):
        lowered.moves.append(_step(lowered, translator, scan, names | read, inputs, states))

    closing = [
        Assignment(register, NONE, 0, translator.scalar(result.value, names))
        for result, (_, register) in zip(automaton.returns, lowered.results, strict=True)
    ]
    rules = []
    for acceptance in automaton.accepts:
        guard = translator.condition(acceptance.condition, names) if acceptance.condition else NONE
        rules += [Rule(states[q], (0,), states[q], guard, closing) for q in acceptance.states]
    lowered.moves.append(Move(only, rules))
    lowered.complete, lowered.used_ranges = translator.complete, translator.used_ranges
    return lowered


def _argument_names(lowered: Lowered, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Constants stand for themselves; a variable that an expression reads gets a register."""
    automaton, code = lowered.automaton, lowered.code
    kinds = {argument.name: argument.kind for argument in automaton.arguments}
    names = {name: arguments[name] for name, kind in kinds.items() if not kind.startswith("var")}
    for slot in dict.fromkeys(slots(automaton, arguments)):
        lowered.scalars[slot] = lowered.allocate()
    for name, kind in kinds.items():
        if kind == "var[]":
            length = len(arguments[name])
            items = [Scalar(code.undefined())] * length if lowered.scalars else []
            names[name] = Vector(items, code.constant(length))
    for (name, index), register in lowered.scalars.items():
        if index is None:
            names[name] = Scalar(code.register(register))
        else:
            names[name].items[index] = Scalar(code.register(register))
    return names


def slots(automaton: Automaton, arguments: Mapping[str, Any]) -> Iterator[Slot]:
    """The variables that expressions read, some more than once."""
    kinds = {argument.name: argument.kind for argument in automaton.arguments}
    known = {name for name, kind in kinds.items() if not kind.startswith("var")}
    known |= {f"len({name})" for name in kinds}
    parts = (part for whole in automaton.expressions() for part in and_operands(whole))
    for expression in dict.fromkeys(parts):
        yield from _slots(expression, kinds, arguments, known)


def _slots(
    expression: e.Expression,
    kinds: Mapping[str, str],
    arguments: Mapping[str, Any],
    known: set[str],
) -> Iterator[Slot]:
    match expression:
        case e.Name(name) if kinds.get(name) == "var":
            yield Slot(name)
        case e.Name(name) if kinds.get(name) == "var[]":
            yield from (Slot(name, index) for index in range(len(arguments[name])))
        case e.Apply("len", (e.Name(),)):
            return
        case e.Index(e.Name(name), index) if kinds.get(name) == "var[]" and _is_fixed(index, known):
            try:
                if 0 <= (position := evaluate(index, arguments)) < len(arguments[name]):
                    yield Slot(name, position)
            except (Undefined, LimitError):
                pass
            return
    for child in e.children(expression):
        yield from _slots(child, kinds, arguments, known)


def _is_fixed(expression: e.Expression, constants: set[str]) -> bool:
    match expression:
        case e.Name(name):
            return name in constants
        case e.Apply("len", (e.Name(name),)):
            return f"len({name})" in constants
    return all(_is_fixed(child, constants) for child in e.children(expression))


def _scanned_names(
    lowered: Lowered, translator: Translator, scan: Scan, arguments: Mapping[str, Any]
) -> tuple[list[int], dict[str, Any]]:
    """A step's input registers (the position, then each reading's elements), and their names."""
    code, inputs = lowered.code, []

    def element(cursor: Cursor | None = None) -> Any:
        inputs.append(lowered.allocate())
        node = code.register(inputs[-1])
        if cursor and has_rows(cursor):
            return translator.element(translator.lift(cursor.items), node)
        return Scalar(node)

    names = {name: element() for name in scan.position}
    for cursor in cursors(scan, arguments):
        reading = cursor.reading
        # A window wider than its sequence makes no step, and so needs no register.
        items = [element(cursor) for _ in range(cursor.width if fits(cursor) else 0)]
        whole = [Vector(items, code.constant(len(items)))]
        names.update(zip(reading.names, whole if reading.whole else items, strict=True))
    return inputs, names


def fits(cursor: Cursor) -> bool:
    return not cursor.reading.whole or cursor.width <= 64 or len(cursor) > 0


def has_rows(cursor: Cursor) -> bool:
    """Whether a reading takes rows of a constant matrix. Its register then holds a row's index."""
    return isinstance(cursor.items, tuple) and any(isinstance(i, tuple) for i in cursor.items[:1])


def _step(
    lowered: Lowered,
    translator: Translator,
    scan: Scan,
    names: Mapping[str, Any],
    inputs: list[int],
    states: Mapping[str, int],
) -> Move:
    code = lowered.code
    letters_of: dict[Any, Sequence[int]] = {}
    if scan.letters:
        letter = code.constant(-1)
        for number, one in reversed(list(enumerate(scan.letters))):
            holds = translator.condition(one.condition or e.Number(1), names)
            letter = code.apply(Op.IF, holds, code.constant(number), letter)
        titles = [one.name for one in scan.letters]
        labels = {t.on for t in scan.transitions if isinstance(t.on, tuple)}
        letters_of = {on: sorted({titles.index(name) for name in on}) for on in labels}
    else:
        sets = list(dict.fromkeys(t.on for t in scan.transitions if isinstance(t.on, Domain)))
        alike = partition(sets, rest=True)
        classes = list(alike.values())
        letters_of.update(classes_within(sets, alike))
        titles = list(map(str, classes))
        letter = code.constant(0)
        if len(classes) > 1:
            value = names[scan.names[0]].node
            letter = code.classify(value, zip(classes, range(len(classes)), strict=True), -1)
    rules = []
    for transition in scan.transitions:
        guard = translator.condition(transition.guard, names) if transition.guard else NONE
        updates = [
            a for u in transition.updates for a in _assignments(lowered, translator, u, names)
        ]
        on = range(len(titles)) if transition.on is None else letters_of[transition.on]
        rules.append(Rule(states[transition.source], on, states[transition.target], guard, updates))
    return Move(letter, rules, inputs, titles, lowered.automaton.nondeterministic)


def _assignments(
    lowered: Lowered, translator: Translator, update: Update, names: Mapping[str, Any]
) -> list[Assignment]:
    changes = gains(update) or [(0, update.value)]
    nodes = [(sign, translator.scalar(value, names)) for sign, value in changes]
    if update.index is None:
        return [Assignment(lowered.counters[update.counter], NONE, *change) for change in nodes]
    array, index = lowered.arrays[update.counter], translator.scalar(update.index, names)
    lowered.writes.append((update.counter, index))
    translator.complete &= array.keys is not None
    cell, cells = translator.cell(array, index, -1), len(array.keys or ())
    return [Assignment(array.register, cell, sign, node, cells) for sign, node in nodes]
