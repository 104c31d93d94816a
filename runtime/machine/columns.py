"""What a scan reads, and what follows from that, for many steps at once: a column per operation.

What reads no counter, such as the letter, can be worked out ahead of the run. A loop down a
column has no branch that the values decide, and decodes its operation only once.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ABSOLUTE,
        ADD,
        AND,
        ATTEMPT,
        CHOICE,
        CONSTANT,
        DIVIDE,
        EQUAL,
        LESS,
        LESS_EQUAL,
        LOWEST,
        MAXIMUM,
        MINIMUM,
        MODULO,
        MULTIPLY,
        NEGATE,
        NOT,
        OR,
        REGISTER,
        STEPWISE,
        SUBTRACT,
        UNEQUAL,
        add_overflows,
        flag,
        floor_divide,
        floor_modulo,
        i64,
        i64s,
        memcpy,
        multiply_overflows,
        subtract_overflows,
        trailing_zeros,
    )
    from ..core.sequence import Domains
    from .program import Program

_MOST_CELLS = 16_384  # so that the columns stay in the cache


class Feed:
    """What the register `target` holds, step after step: an element of `source`, or else its index.

    The index starts from `at` and grows by `stride`. Before the start of the sequence it counts
    as 0, and past the end it wraps around. With `side` 1 or 2, it is that member of each pair.
    The source must have answered True to `is_fixed`.
    """

    source: Domains
    target: i64
    length: i64
    at: i64
    stride: i64
    side: i64
    first: i64
    second: i64

    def __init__(
        self, target: i64, source: Domains | None, length: i64, at: i64, stride: i64, side: i64
    ) -> None:
        self.target = target
        self.source = source  # pyright: ignore[reportAttributeAccessIssue]
        self.length = length
        self.at = at
        self.stride = min(stride, length)  # no second step follows a longer one
        self.side = side

    def fill(self, column: i64s, count: i64) -> None:
        """Write the next `count` values."""
        source: Domains = self.source
        if source is None:
            for k in range(count):
                column[k] = self._next_index()
        elif source.words is None:
            self._gather(source.values.data, column, count)
        else:
            self._gather(source.words.data, column, count)
            base: i64 = source.base
            for k in range(count):
                column[k] = base + trailing_zeros(column[k])

    def _gather(self, data: i64s, column: i64s, count: i64) -> None:
        if self.stride == 1 and self.at >= 0 and self.at + count <= self.length:
            memcpy(column, data + self.at, 8 * count)
            self.at += count
        else:
            for k in range(count):
                column[k] = data[self._next_index()]

    def _next_index(self) -> i64:
        if self.side:
            self.second += 1
            if self.second == self.length:
                self.first += 1
                self.second = self.first + 1
            return self.first if self.side == 1 else self.second
        index: i64 = max(self.at, 0)
        self.at += self.stride
        return index if index < self.length else index % self.length


class Columns:
    """The first columns are those of the feeds. An operation is (node, its column, the columns of
    three operands).

    `roots` has where the columns of the letter, of some `guards`, and of some amounts start in
    `cells`. A step's key is its letter plus one, followed by a bit for each of those guards.
    """

    program: Program
    cells: Ints
    operations: Ints
    roots: Ints
    height: i64
    guards: i64
    keys: i64s

    def __init__(
        self,
        program: Program,
        nodes: Sequence[tuple[int, Sequence[int]]],
        roots: Sequence[int],
        guards: i64,
        fed: Sequence[int],
        scalars: Mapping[int, int],
        steps: i64,
    ) -> None:
        """`nodes` has all that the roots need, each with its operands and after them.

        They read the registers `fed`, and `scalars` by register.
        """
        width: i64 = len(fed) + len(nodes) + 1
        self.program = program
        self.height = max(1, min(steps, 256, _MOST_CELLS // width))
        self.cells = zeros(width * self.height)
        self.keys = self.column(width - 1)
        self.operations = Ints()
        self.guards = guards
        feed_of = {register: number for number, register in enumerate(fed)}
        column_of: dict = {}
        node: i64
        for node, operands in nodes:
            code: i64s = program.nodes.data + 4 * node
            own: i64 = len(fed) + len(column_of)
            if code[0] == REGISTER and code[1] in feed_of:
                own = feed_of[code[1]]
            elif code[0] in (CONSTANT, REGISTER):
                value: i64 = code[1] if code[0] == CONSTANT else scalars[code[1]]
                for k in range(self.height):
                    self.column(own)[k] = value
            else:
                self.operations.push(node)
                self.operations.push(own)
                for k in range(3):
                    self.operations.push(column_of[operands[k % len(operands)]])
            column_of[node] = own
        self.roots = Ints([column_of[root] * self.height for root in roots])

    def column(self, number: i64) -> i64s:
        return self.cells.data + number * self.height

    def evaluate(self, count: i64) -> flag:
        """Work out the first `count` keys. False without roots, or if an operation had no value.

        Every operand is computed, needed or not, so only a step by itself can tell what that means.
        """
        for at in range(0, self.operations.size, 5):
            if not self._operate(self.operations.data + at, count):
                return False
        if self.roots.size == 0:
            return False
        keys: i64s = self.keys
        root: i64s = self.cells.data + self.roots.data[0]
        for k in range(count):
            keys[k] = root[k] + 1
        for guard in range(1, self.guards + 1):
            root = self.cells.data + self.roots.data[guard]
            for k in range(count):
                keys[k] = 2 * keys[k] + (root[k] != 0)
        return True

    def _operate(self, operation: i64s, count: i64) -> flag:
        code: i64s = self.program.nodes.data + 4 * operation[0]
        op: i64 = code[0]
        out: i64s = self.column(operation[1])
        a: i64s = self.column(operation[2])
        b: i64s = self.column(operation[3])
        if op == STEPWISE:
            _classify(self.program.tables.data + code[2], out, a, count)
            return True
        if op == ATTEMPT:
            memcpy(out, a, 8 * count)
            return True
        if op in (EQUAL, UNEQUAL, LESS, LESS_EQUAL, NOT):
            return _compare(op, out, a, b, count)
        if op in (CHOICE, AND, OR, MINIMUM, MAXIMUM):
            return _choose(op, out, a, b, self.column(operation[4]), count)
        if op in (DIVIDE, MODULO):
            return _divide(op, out, a, b, count)
        return op in (ADD, SUBTRACT, MULTIPLY, NEGATE, ABSOLUTE) and _calculate(
            op, out, a, b, count
        )


# The C compiler moves the tests of `op` out of the loops below.
def _compare(op: i64, out: i64s, a: i64s, b: i64s, count: i64) -> flag:
    for k in range(count):
        if op == EQUAL:
            out[k] = a[k] == b[k]
        elif op == UNEQUAL:
            out[k] = a[k] != b[k]
        elif op == LESS:
            out[k] = a[k] < b[k]
        else:
            out[k] = a[k] == 0 if op == NOT else a[k] <= b[k]
    return True


def _choose(op: i64, out: i64s, a: i64s, b: i64s, c: i64s, count: i64) -> flag:
    if op in (MINIMUM, MAXIMUM):
        for k in range(count):
            out[k] = min(a[k], b[k]) if op == MINIMUM else max(a[k], b[k])
        return True
    yes: i64s = a if op == OR else b
    no: i64s = c if op == CHOICE else b if op == OR else a
    for k in range(count):
        taken: i64 = a[k] != 0
        out[k] = (yes[k] & -taken) | (no[k] & (taken - 1))
    return True


def _calculate(op: i64, out: i64s, a: i64s, b: i64s, count: i64) -> flag:
    overflowed: i64 = 0
    for k in range(count):
        if op == ADD:
            overflowed |= add_overflows(a[k], b[k], out + k)
        elif op == SUBTRACT:
            overflowed |= subtract_overflows(a[k], b[k], out + k)
        elif op == MULTIPLY:
            overflowed |= multiply_overflows(a[k], b[k], out + k)
        else:
            overflowed |= subtract_overflows(0, a[k], out + k)
            out[k] = max(out[k], a[k]) if op == ABSOLUTE else out[k]
    return overflowed == 0


def _divide(op: i64, out: i64s, a: i64s, b: i64s, count: i64) -> flag:
    for k in range(count):
        if b[k] == 0 or a[k] == LOWEST:
            return False
        out[k] = floor_divide(a[k], b[k]) if op == DIVIDE else floor_modulo(a[k], b[k])
    return True


def _classify(table: i64s, out: i64s, a: i64s, count: i64) -> None:
    """A binary search for each value's piece, a level at a time for all the values."""
    for k in range(count):
        out[k] = 0
    left: i64 = table[0]
    while left > 1:
        half: i64 = left >> 1
        for k in range(count):
            beyond: i64 = table[1 + out[k] + half] <= a[k]
            out[k] += half & -beyond
        left -= half
    for k in range(count):
        out[k] = table[1 + table[0] + out[k]]
