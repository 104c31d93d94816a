"""A table of scalar integer operations, with equal nodes shared and constants folded."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any

from ...base.limits import exceeded, limit
from ...runtime.core.domain import EVERYTHING, Domain
from ...runtime.machine.opcodes import Op
from ...runtime.machine.program import Program

Node = int

_FOLDS: dict[Op, Callable[..., Any]] = {
    Op.NEGATE: operator.neg,
    Op.ABSOLUTE: abs,
    Op.NOT: operator.not_,
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MULTIPLY: operator.mul,
    Op.DIVIDE: operator.floordiv,
    Op.MODULO: operator.mod,
    Op.MINIMUM: min,
    Op.MAXIMUM: max,
    Op.EQUAL: operator.eq,
    Op.UNEQUAL: operator.ne,
    Op.LESS: operator.lt,
    Op.LESS_EQUAL: operator.le,
}
_DEEPEST = 5_000  # native evaluation recurses on the C stack


class Code:
    """`nodes[n]` is (op, a, b, c) as in opcodes.Op; operands come before their users.

    For each node, `reads` has the registers that it reads as a bit set, and `partial` says
    whether it can be undefined.
    """

    def __init__(self) -> None:
        self.nodes: list[tuple[Op, int, int, int]] = []
        self.tables: list[int] = []
        self.relations: list[Any] = []
        self.reads: list[int] = []
        self.partial: list[bool] = []
        self._costs: list[int] = []
        self._depths: list[int] = []
        self._numbers: dict[tuple[Op, int, int, int], Node] = {}
        self._offsets: dict[tuple[int, ...], int] = {}
        self._most = limit("expression_size")

    def program(self) -> Program:
        return Program(chain.from_iterable(self.nodes), self.tables, self.relations)

    def asked(self) -> int:
        """The registers that Python relations read, as a bit set."""
        reads = 0
        for node, (op, *_) in enumerate(self.nodes if self.relations else ()):
            if op == Op.ASK:
                reads |= self.reads[node]
        return reads

    def operands(self, node: Node) -> Sequence[Node]:
        """For SELECT, the index and then the options."""
        op, a, b, c = self.nodes[node]
        if op <= Op.UNKNOWN:
            return ()
        if op >= Op.SELECT:
            return [a][: op == Op.SELECT] + self.tables[b : b + c]
        return (a,) if op <= Op.STEPWISE else (a, b, c) if op == Op.IF else (a, b)

    def pieces(self, node: Node) -> list[tuple[int, int, int]]:
        """The (low, high, value) pieces of a STEPWISE node. They cover all 64-bit integers."""
        at = self.nodes[node][2]
        count = self.tables[at]
        starts = self.tables[at + 1 : at + 1 + count]
        ends = [start - 1 for start in starts[1:]] + [EVERYTHING.max]
        values = self.tables[at + 1 + count : at + 1 + 2 * count]
        return list(zip(starts, ends, values, strict=True))

    def value(self, node: Node) -> int | None:
        """The node's value, if it is a constant."""
        op, value, _, _ = self.nodes[node]
        return value if op == Op.CONSTANT else None

    def constant(self, value: int) -> Node:
        return self._add(Op.CONSTANT, value)

    def register(self, number: int) -> Node:
        return self._add(Op.REGISTER, number)

    def undefined(self) -> Node:
        return self._add(Op.UNDEFINED)

    def unknown(self) -> Node:
        return self._add(Op.UNKNOWN)

    def apply(self, op: Op, *operands: Node) -> Node:
        """Any operation from NEGATE to IF, but STEPWISE."""
        values = [self.value(operand) for operand in operands]
        first = values[0]
        if op == Op.ATTEMPT and not self.partial[operands[0]]:
            return operands[0]
        if first is not None and op == Op.IF:
            return operands[1 if first else 2]
        if first is not None and op in (Op.AND, Op.OR):
            return operands[bool(first) == (op == Op.AND)]
        if op in _FOLDS and None not in values:
            if op in (Op.DIVIDE, Op.MODULO) and values[1] == 0:
                return self.undefined()
            # An overflow stays in the code: it is an error only if a run computes it.
            folded = int(_FOLDS[op](*values))
            if folded in EVERYTHING:
                return self.constant(folded)
        return self._add(op, *operands)

    def fold(self, op: Op, nodes: Sequence[Node], empty: int) -> Node:
        """The nodes joined by an associative operation: from the left while they are few."""
        if len(nodes) <= 1:
            return nodes[0] if nodes else self.constant(empty)
        split = len(nodes) - 1 if len(nodes) <= 16 else len(nodes) // 2
        left, right = self.fold(op, nodes[:split], empty), self.fold(op, nodes[split:], empty)
        return self.apply(op, left, right)

    def truth(self, node: Node) -> Node:
        """1 where the node is not 0."""
        if self.nodes[node][0] in (Op.NOT, Op.EQUAL, Op.UNEQUAL, Op.LESS, Op.LESS_EQUAL):
            return node
        return self.apply(Op.UNEQUAL, node, self.constant(0))

    def classify(self, node: Node, classes: Iterable[tuple[Domain, int]], otherwise: int) -> Node:
        """The number that goes with the class of the node's value. Classes are disjoint."""
        runs = sorted((*run, number) for domain, number in classes for run in domain.intervals)
        value = self.value(node)
        if value is not None:
            found = (number for low, high, number in runs if low <= value <= high)
            return self.constant(next(found, otherwise))
        pieces = {EVERYTHING.min: otherwise}
        for low, high, number in runs:
            pieces[low] = number
            if high < EVERYTHING.max:
                pieces[high + 1] = otherwise
        return self._add(Op.STEPWISE, node, self._table((len(pieces), *pieces, *pieces.values())))

    def select(self, index: Node, options: Sequence[Node]) -> Node:
        value = self.value(index)
        if value is not None:
            return options[value] if 0 <= value < len(options) else self.undefined()
        return self._add(Op.SELECT, index, self._table(tuple(options)), len(options))

    def ask(self, relation: Any, operands: Sequence[Node]) -> Node:
        if not any(known is relation for known in self.relations):
            self.relations.append(relation)
        number = next(k for k, known in enumerate(self.relations) if known is relation)
        return self._add(Op.ASK, number, self._table(tuple(operands)), len(operands))

    def _table(self, words: tuple[int, ...]) -> int:
        if words not in self._offsets:
            self._offsets[words] = len(self.tables)
            self.tables += words
        return self._offsets[words]

    def _add(self, op: Op, a: int = 0, b: int = 0, c: int = 0) -> Node:
        key = (op, a, b, c)
        if key in self._numbers:
            return self._numbers[key]
        node = self._numbers[key] = len(self.nodes)
        self.nodes.append(key)
        reads = 1 << a if op == Op.REGISTER else 0
        partial = op in (Op.UNDEFINED, Op.UNKNOWN, Op.SELECT, Op.ASK)
        partial |= op in (Op.DIVIDE, Op.MODULO) and not self.value(b)
        cost = depth = 0
        for operand in self.operands(node):
            reads |= self.reads[operand]
            partial |= self.partial[operand]
            cost += self._costs[operand]
            depth = max(depth, self._depths[operand])
        self.reads.append(reads)
        self.partial.append(partial and op != Op.ATTEMPT)
        self._costs.append(cost + 1)
        self._depths.append(depth + 1)
        if node > self._most or cost > 10 * self._most or depth > _DEEPEST:
            raise exceeded("expression_size", "this spec, with its loops written out,")
        return node
