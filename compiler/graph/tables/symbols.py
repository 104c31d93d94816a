"""Which registers a table may leave out of its nodes, and which expressions then read them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import or_

from ....runtime.machine.opcodes import Op
from ...ir.code import Code, Node
from ...ir.lower import Lowered
from ...ir.moves import NONE, Move

_MOST_SYMBOLS = 128  # each costs words in every box


def candidates(lowered: Lowered) -> list[int]:
    """The counters that may turn out to be totals or records. Exploring settles it: this only
    spares it those that are plainly neither, or never read. The likely records come first."""
    code = lowered.code
    added, assigned, reset = set(), set(), set()
    rules = [rule for move in lowered.moves[1:-1] for rule in move.rules]
    guards = [code.reads[rule.guard] if rule.guard != NONE else 0 for rule in rules]
    any_guard, feeding = reduce(or_, guards, 0), 0
    for rule, own_guard in zip(rules, guards, strict=True):
        for update in rule.updates:
            cells = ((1 << update.cells) - 1) << update.register
            reads = code.reads[update.value]
            feeding |= reads & ~cells
            looks_back = (reads | any_guard if reads else own_guard) & cells
            (added if update.sign else assigned if looks_back else reset).update(update.targets)
    hidden = code.asked()
    reset |= set.intersection(*(set(dead) for move in lowered.dead[:-1] for dead in move))
    found = [*sorted(assigned - reset), *sorted(added - assigned - reset)]
    # Of two symbols that meet, the later is given up. That should be the one that feeds the other.
    found.sort(key=lambda register: feeding >> register & 1)
    return [register for register in found if not hidden >> register & 1][:_MOST_SYMBOLS]


def probes(code: Code, move: Move, position: int, fed: Sequence[int]) -> list[Node]:
    """The largest expressions of a step that read only its position and its constants, like
    `i % 7 == 5`. One that is just the position, shifted or scaled, is left to be a symbol."""
    clock = sum(1 << register for register in (position, *fed) if register != NONE)
    found, seen = [], set()
    waiting = [root for root in move.roots if code.reads[root] & clock]
    while waiting:
        node = waiting.pop()
        if node in seen:
            continue
        seen.add(node)
        if code.reads[node] & ~clock:
            waiting += [one for one in code.operands(node) if code.reads[one] & clock]
        elif position == NONE or not _is_affine(code, node, position):
            found.append(node)
    return sorted(found)


def varying(code: Code, symbols: Sequence[int], positions: Sequence[int], fixed: set[Node]) -> list:
    """For each node, whether it reads a symbol or a position, other than in a `fixed` probe."""
    mask = sum(1 << register for register in symbols)
    clocks = sum(1 << register for register in positions)
    marks: list[bool] = []
    for node, reads in enumerate(code.reads):
        if reads & mask or not reads & clocks:
            marks.append(bool(reads & mask))
        elif code.nodes[node][0] == Op.REGISTER:
            marks.append(True)
        else:
            marks.append(node not in fixed and any(marks[one] for one in code.operands(node)))
    return marks


def _is_affine(code: Code, node: Node, position: int) -> bool:
    op, a, b, _ = code.nodes[node]
    if op in (Op.CONSTANT, Op.REGISTER):
        return op == Op.CONSTANT or a == position
    scaled = op == Op.MULTIPLY and (code.value(a) is not None or code.value(b) is not None)
    linear = scaled or op in (Op.ADD, Op.SUBTRACT, Op.NEGATE)
    return linear and all(_is_affine(code, one, position) for one in code.operands(node))
