"""Compiled expressions, and their value on a frame of registers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import cython

from ...base.errors import overflow

if not cython.compiled:
    from ..core.ints import Ints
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
        FINE,
        LESS,
        LESS_EQUAL,
        LOWEST,
        MAXIMUM,
        MINIMUM,
        MODULO,
        MULTIPLY,
        NEGATE,
        NO_VALUE,
        NOT,
        OR,
        OVERFLOWED,
        RAISED,
        REGISTER,
        SELECT,
        STEPWISE,
        SUBTRACT,
        UNDEFINED,
        UNEQUAL,
        UNKNOWN,
        add_overflows,
        flag,
        floor_divide,
        floor_modulo,
        i64,
        i64s,
        multiply_overflows,
        piece_of,
        subtract_overflows,
    )


class Program:
    """An immutable table of nodes, four words each, as opcodes.Op describes them."""

    nodes: Ints
    tables: Ints
    relations: list

    def __init__(self, nodes: Iterable[int], tables: Iterable[int], relations: list[Any]) -> None:
        self.nodes = Ints(nodes)
        self.tables = Ints(tables)
        self.relations = relations


class Evaluator:
    """One thread's use of a program. The first trouble stays in `status` until `defined`."""

    program: Program
    nodes: i64s
    tables: i64s
    status: i64
    answers: dict
    error: Any

    def __init__(self, program: Program) -> None:
        self.program = program
        self.nodes = program.nodes.data
        self.tables = program.tables.data
        self.answers = {}

    def defined(self) -> flag:
        """Whether all since the last call had a value. Raises an overflow or a relation's error."""
        status: i64 = self.status
        self.status = FINE
        if status == OVERFLOWED:
            raise overflow()
        if status == RAISED:
            raise self.error
        return status == FINE

    def _stop(self, status: i64) -> i64:
        if self.status == FINE:
            self.status = status
        return 0

    def value(self, node: i64, frame: i64s) -> i64:
        code: i64s = self.nodes + 4 * node
        op: i64 = code[0]
        if op == CONSTANT:
            return code[1]
        if op == REGISTER:
            return frame[code[1]]
        if op in (UNDEFINED, UNKNOWN):
            return self._stop(NO_VALUE)
        if op == ASK:
            return self._ask(code, frame)
        if op == ATTEMPT:
            return self._attempt(code[1], frame)
        a: i64 = self.value(code[1], frame)
        if op == CHOICE:
            return self.value(code[2] if a else code[3], frame)
        if op == AND:
            return self.value(code[2], frame) if a else 0
        if op == OR:
            return a if a else self.value(code[2], frame)
        if op == SELECT:
            if 0 <= a < code[3]:
                return self.value(self.tables[code[2] + a], frame)
            return self._stop(NO_VALUE)
        if op in (NEGATE, ABSOLUTE, NOT, STEPWISE):
            return self._unary(code, a)
        return self._arithmetic(op, a, self.value(code[2], frame))

    def _attempt(self, node: i64, frame: i64s) -> i64:
        """The node's value, or 0 where it has none."""
        before: i64 = self.status
        a: i64 = self.value(node, frame)
        if self.status == NO_VALUE and before == FINE:
            self.status = FINE
            return 0
        return a

    def _unary(self, code: i64s, a: i64) -> i64:
        if code[0] == NOT:
            return a == 0
        if code[0] == STEPWISE:
            table: i64s = self.tables + code[2]
            return table[1 + table[0] + piece_of(table, a)]
        return a if code[0] == ABSOLUTE and a >= 0 else self._arithmetic(SUBTRACT, 0, a)

    def _arithmetic(self, op: i64, a: i64, b: i64) -> i64:
        result: i64 = 0
        overflowed: flag = False
        if op == EQUAL:
            result = a == b
        elif op == UNEQUAL:
            result = a != b
        elif op == LESS:
            result = a < b
        elif op == LESS_EQUAL:
            result = a <= b
        elif op == ADD:
            overflowed = add_overflows(a, b, cython.address(result))
        elif op == SUBTRACT:
            overflowed = subtract_overflows(a, b, cython.address(result))
        elif op == MULTIPLY:
            overflowed = multiply_overflows(a, b, cython.address(result))
        elif op == MINIMUM:
            result = min(a, b)
        elif op == MAXIMUM:
            result = max(a, b)
        elif op in (DIVIDE, MODULO):
            return self._division(op, a, b)
        return self._stop(OVERFLOWED) if overflowed else result

    def _division(self, op: i64, a: i64, b: i64) -> i64:
        if b == 0:
            return self._stop(NO_VALUE)
        if op == MODULO:
            return floor_modulo(a, b)
        return self._stop(OVERFLOWED) if a == LOWEST and b == -1 else floor_divide(a, b)

    def _ask(self, node: i64s, frame: i64s) -> i64:
        try:
            row = tuple([self.value(self.tables[node[2] + k], frame) for k in range(node[3])])
            if self.status != FINE:
                return 0
            relation = self.program.relations[node[1]]
            if type(relation) is frozenset:
                return row in relation
            key = (node[1], row)
            answer = self.answers.get(key)
            if answer is None:
                answer = self.answers[key] = bool(relation(*row))
            return answer is True
        except BaseException as error:
            self.error = error
            return self._stop(RAISED)
