"""Interval arithmetic on compiled expressions, and the classes of values that it tells apart."""

from __future__ import annotations

from collections.abc import Sequence

import cython

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ABSOLUTE,
        ADD,
        AND,
        ASK,
        ATTEMPT,
        CHOICE,
        CONSTANT,
        DIVIDE,
        EQUAL,
        HIGHEST,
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
        SELECT,
        STEPWISE,
        SUBTRACT,
        UNDEFINED,
        UNEQUAL,
        UNKNOWN,
        add_overflows,
        check_signals,
        distance,
        flag,
        floor_divide,
        floor_modulo,
        i64,
        i64s,
        multiply_overflows,
        piece_of,
        saturated_difference,
        saturated_product,
        saturated_sum,
        subtract_overflows,
    )
    from .program import Program


class Bounder:
    """`bound(node)` leaves in `low..high` all values of the node on the box `lows..highs`.

    The interval is empty where the node never has a value. `partial` is set where it may have
    none, and `saturated` where it may overflow. Both flags stay set until the caller clears them.

    The values are those of runs that do not overflow. With `beyond` they are those that integers
    of any size would give: once `overflowed` is set, an end of 64 bits stands for all past it too.
    """

    program: Program
    nodes: i64s
    tables: i64s
    frame: Ints
    lows: i64s
    highs: i64s
    low: i64
    high: i64
    partial: flag
    saturated: flag
    beyond: flag
    overflowed: flag

    def __init__(
        self, program: Program, ranges: Sequence[tuple[int, int]], beyond: flag = False
    ) -> None:
        self.program = program
        self.beyond = beyond
        self.nodes = program.nodes.data
        self.tables = program.tables.data
        self.frame = Ints([low for low, _ in ranges] + [high for _, high in ranges])
        self.lows = self.frame.data
        self.highs = self.frame.data + len(ranges)

    def range_of(self, node: i64) -> tuple[int, int]:
        self.bound(node)
        return self.low, self.high

    def may_overflow(self, node: i64) -> bool:
        self.saturated = False
        self.bound(node)
        return self.saturated

    def is_constant(self) -> flag:
        return not self.saturated and (
            self.low > self.high or (self.low == self.high and not self.partial)
        )

    def _set(self, low: i64, high: i64) -> None:
        self.low = low
        self.high = high

    def _join(self, low: i64, high: i64) -> None:
        if self.low > self.high:
            self._set(low, high)
        elif low <= high:
            self._set(min(low, self.low), max(high, self.high))

    def bound(self, node: i64) -> None:
        code: i64s = self.nodes + 4 * node
        op: i64 = code[0]
        if op == CONSTANT:
            self._set(code[1], code[1])
        elif op == REGISTER:
            self._set(self.lows[code[1]], self.highs[code[1]])
        elif op == UNDEFINED:
            self._set(0, -1)
            self.partial = True
        elif op == UNKNOWN:
            self._set(LOWEST, HIGHEST)
            self.partial = True
        elif op == ASK:
            for operand in range(code[3] if self.beyond else 0):  # only to notice an overflow
                self.bound(self.tables[code[2] + operand])
            self._set(0, 1)
            self.partial = True
        elif op <= STEPWISE:
            self._unary(code)
        elif op >= AND:
            self._choice(code)
        else:
            self.bound(code[1])
            a: i64 = self.low
            b: i64 = self.high
            if a <= b:
                self.bound(code[2])
                if self.low <= self.high:
                    self._binary(op, a, b, self.low, self.high)

    def _unary(self, code: i64s) -> None:
        op: i64 = code[0]
        before: flag = self.partial
        if op == ATTEMPT:
            self.partial = False
        self.bound(code[1])
        a: i64 = self.low
        b: i64 = self.high
        if op == ATTEMPT:
            if self.partial:
                self._join(0, 0)
            self.partial = before
        elif a > b:
            pass
        elif op == NOT:
            self._set(a == 0 and b == 0, a <= 0 <= b)
        elif op == NEGATE or (op == ABSOLUTE and a < 0):
            self._binary(SUBTRACT, 0, 0, a, b)
            if op == ABSOLUTE and b > 0:
                self._set(0, max(b, self.high))
        elif op == STEPWISE:
            table: i64s = self.tables + code[2]
            self._set(0, -1)
            if self.overflowed:  # a piece that is just an end says nothing of what lies past it
                a, b = min(a, HIGHEST - 1), max(b, LOWEST + 1)
            for piece in range(piece_of(table, a), piece_of(table, b) + 1):
                self._join(table[1 + table[0] + piece], table[1 + table[0] + piece])

    def _choice(self, code: i64s) -> None:
        op: i64 = code[0]
        self.bound(code[1])
        a: i64 = self.low
        b: i64 = self.high
        if a > b:
            return
        self._set(0, -1)
        low: i64
        high: i64
        if op == SELECT:
            if a < 0 or b >= code[3]:
                self.partial = True
            for option in range(max(a, 0), min(b, code[3] - 1) + 1):
                low, high = self.low, self.high
                self.bound(self.tables[code[2] + option])
                self._join(low, high)
            return
        if a != 0 or b != 0:
            if op == OR:
                self._set(a + (a == 0), b - (b == 0))
            else:
                self.bound(code[2])
        if a <= 0 <= b:
            low, high = self.low, self.high
            if op == AND:
                self._set(0, 0)
            else:
                self.bound(code[3] if op == CHOICE else code[2])
            self._join(low, high)

    def _binary(self, op: i64, a: i64, b: i64, c: i64, d: i64) -> None:
        """The operation on a..b and c..d."""
        unbounded: flag = self.overflowed
        self._within_64_bits(op, a, b, c, d)
        if unbounded:
            self._widen(op, a, b, c, d)
        if self.beyond and (self.low == LOWEST or self.high == HIGHEST):
            self.overflowed = self.overflowed or _overflows(op, a, b, c, d)

    def _widen(self, op: i64, a: i64, b: i64, c: i64, d: i64) -> None:
        """Add to the result what the operands give past the ends that they touch."""
        if op == ADD:
            self.low = LOWEST if min(a, c) == LOWEST else self.low
            self.high = HIGHEST if max(b, d) == HIGHEST else self.high
        elif op == SUBTRACT:
            self.low = LOWEST if a == LOWEST or d == HIGHEST else self.low
            self.high = HIGHEST if b == HIGHEST or c == LOWEST else self.high
        elif op == MULTIPLY:
            self.low = LOWEST if self.low == -HIGHEST else self.low
        elif op in (DIVIDE, MODULO):
            if c == LOWEST or d == HIGHEST:
                self._set(LOWEST, HIGHEST)
            elif (a == LOWEST or b == HIGHEST) and op == MODULO:
                self._join(min(c + 1, 0), max(d - 1, 0))
            elif a == LOWEST or b == HIGHEST:
                if (a == LOWEST and d > 0) or (b == HIGHEST and c < 0):
                    self.low = LOWEST
                if (a == LOWEST and c < 0) or (b == HIGHEST and d > 0):
                    self.high = HIGHEST
        elif op >= EQUAL and (max(a, c) == LOWEST or min(b, d) == HIGHEST):
            self._set(0, 1)

    def _within_64_bits(self, op: i64, a: i64, b: i64, c: i64, d: i64) -> None:
        if op == EQUAL:
            self._set(a == d and b == c, a <= d and c <= b)
        elif op == UNEQUAL:
            self._set(a > d or c > b, a != d or b != c)
        elif op == LESS:
            self._set(b < c, a < d)
        elif op == LESS_EQUAL:
            self._set(b <= c, a <= d)
        elif op == MINIMUM:
            self._set(min(a, c), min(b, d))
        elif op == MAXIMUM:
            self._set(max(a, c), max(b, d))
        elif op in (ADD, SUBTRACT, MULTIPLY):
            self._saturating(op, a, b, c, d)
        else:
            self._division(op, a, b, c, d)

    def _saturating(self, op: i64, a: i64, b: i64, c: i64, d: i64) -> None:
        """A sum, difference or product, cut to 64 bits."""
        if op == ADD:
            self._set(saturated_sum(a, c), saturated_sum(b, d))
        elif op == SUBTRACT:
            self._set(saturated_difference(a, d), saturated_difference(b, c))
        else:
            p: i64 = saturated_product(a, c)
            q: i64 = saturated_product(a, d)
            r: i64 = saturated_product(b, c)
            s: i64 = saturated_product(b, d)
            self._set(min(p, q, r, s), max(p, q, r, s))
        if self.low == LOWEST or self.high == HIGHEST:
            self.saturated = True

    def _division(self, op: i64, a: i64, b: i64, c: i64, d: i64) -> None:
        """A quotient or remainder, over the divisors other than 0."""
        if c <= 0 <= d:
            self.partial = True
        self._set(0, -1)
        if op == DIVIDE:
            self._divide(a, b, c, min(d, -1))
            self._divide(a, b, max(c, 1), d)
        elif c == d and c != 0 and (c == -1 or floor_divide(a, c) == floor_divide(b, c)):
            self._set(floor_modulo(a, c), floor_modulo(b, c))
        elif c != 0 or d != 0:
            self._set(c + 1 if c < 0 else 0, d - 1 if d > 0 else 0)

    def _divide(self, a: i64, b: i64, c: i64, d: i64) -> None:
        """Join a..b // c..d, where the divisors have one sign: the corners are the extremes."""
        if c > d:
            return
        for corner in range(4):
            dividend: i64 = a if corner & 1 else b
            divisor: i64 = c if corner & 2 else d
            quotient: i64 = HIGHEST
            if dividend == LOWEST and divisor == -1:
                self.saturated = True
            else:
                quotient = floor_divide(dividend, divisor)
            self._join(quotient, quotient)

    def classes(
        self, roots: Sequence[int], register: i64, domain: Domain, most: i64
    ) -> dict[tuple[int, ...], list[tuple[int, int]]] | None:
        """Group the register's values by what the roots can see of them, on the rest of the box.

        Values of one group are interchangeable. The domain is halved until each piece is
        uniform, so the cost follows the number of pieces; None where there are over `most`.
        """
        readers: Ints = zeros(self.program.nodes.size // 4)
        for node in range(readers.size):
            code: i64s = self.nodes + 4 * node
            if code[0] == REGISTER:
                readers.data[node] = code[1] == register
            for operand in _operands(self, node):
                readers.data[node] |= readers.data[operand]
        relevant = [root for root in roots if readers.data[root]]
        own = (self.lows[register], self.highs[register])
        groups: dict = {}
        pending = list(reversed(domain.intervals))
        low: i64
        high: i64
        turn: i64 = 1
        while pending and most >= 0:
            check_signals()
            low, high = pending.pop()
            self.lows[register] = low
            self.highs[register] = high
            description: list = []
            turn += 1
            for root in relevant:
                if not self._describe(root, readers.data, turn, description):
                    middle: i64 = low + cython.cast(i64, distance(low, high) >> 1)
                    pending += [(middle + 1, high), (low, middle)]
                    break
            else:
                pieces = groups.setdefault(tuple(description), [])
                if pieces and pieces[len(pieces) - 1][1] + 1 == low:
                    low = pieces.pop()[0]
                most -= 1
                pieces.append((low, high))
        self.lows[register], self.highs[register] = own
        return groups if most >= 0 else None

    def _describe(self, node: i64, readers: i64s, turn: i64, description: list) -> flag:
        """List the topmost constant nodes above the register; false if it shows through.

        `readers` is 0 for a node that does not read it, and `turn` for one that has been listed.
        """
        if readers[node] == 0 or readers[node] == turn:
            return True
        readers[node] = turn
        self.partial = False
        self.saturated = False
        self.bound(node)
        if self.is_constant():
            description += [node, self.low if self.low == self.high else None]
            return True
        if self.nodes[4 * node] == REGISTER:
            return False
        for operand in _operands(self, node):
            if not self._describe(operand, readers, turn, description):
                return False
        return True


def _overflows(op: i64, a: i64, b: i64, c: i64, d: i64) -> flag:
    """Whether the operation overflows anywhere on a..b and c..d."""
    if op == DIVIDE:
        return a == LOWEST and c <= -1 <= d
    result: i64 = 0
    for corner in range(4):
        left: i64 = a if corner & 1 else b
        right: i64 = c if corner & 2 else d
        if (
            (op == ADD and add_overflows(left, right, cython.address(result)))
            or (op == SUBTRACT and subtract_overflows(left, right, cython.address(result)))
            or (op == MULTIPLY and multiply_overflows(left, right, cython.address(result)))
        ):
            return True
    return False


def _operands(bounder: Bounder, node: i64) -> list[int]:
    code: i64s = bounder.nodes + 4 * node
    op: i64 = code[0]
    if op <= UNKNOWN:
        return []
    if op >= SELECT:
        listed = [bounder.tables[code[2] + k] for k in range(code[3])]
        return listed if op == ASK else [code[1], *listed]
    return [code[k] for k in range(1, 2 if op <= STEPWISE else 4 if op == CHOICE else 3)]
