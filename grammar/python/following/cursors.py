"""Which index a `while` loop moves along a sequence, and which loops move the same one.

This only chooses a schedule. `whiles` is faithful under any choice, or refuses.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..effects import names_in

Terms = frozenset[tuple[str, int]]
Rank = Callable[[str], int]  # of a sequence by its name: the lowest is the one to walk along
_OTHER_LOOPS = (ast.For, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


class Cursor(NamedTuple):
    """A loop is at the position `terms`, a weighted sum of variables, of which it moves `name`."""

    name: str
    terms: Terms
    direction: int
    sequence: str | None  # which it indexes
    bound: ast.expr | None  # with which its test compares it


class Walk(NamedTuple):
    """Statements whose loops go along a sequence together. They read up to `lead` positions ahead
    of their cursors."""

    statements: Sequence[ast.stmt]
    cursors: dict[ast.While, Cursor]
    lead: int


def _linear(node: ast.AST | None, sign: int = 1) -> list[tuple[str | None, int]] | None:
    """Names with their weights, and constants under None."""
    match node:
        case ast.Name(name):
            return [(name, sign)]
        case ast.Constant(int(number)):
            return [(None, sign * number)]
        case ast.BinOp(left, ast.Add() | ast.Sub() as op, right):
            parts = _linear(left, sign), _linear(right, sign if isinstance(op, ast.Add) else -sign)
            return parts[0] + parts[1] if parts[0] and parts[1] else None
    return None


def _reads(*nodes: ast.AST) -> Iterator[tuple[str, Terms, int]]:
    """The sequence, the terms and the offset of each index. Of a slice, its first and its last."""
    for part in (part for node in nodes for part in ast.walk(node)):
        if isinstance(part, ast.Subscript) and isinstance(part.value, ast.Name):
            index = part.slice
            ends = (
                [(index.lower, 0), (index.upper, -1)]
                if isinstance(index, ast.Slice)
                else [(index, 0)]
            )
            for end, offset in ends:
                if parts := _linear(end):
                    terms = [(name, weight) for name, weight in parts if name]
                    if len(dict(terms)) == len(terms):
                        offset += sum(number for name, number in parts if not name)
                        yield part.value.id, frozenset(terms), offset


def _moves(loop: ast.While) -> dict[str, int]:
    """The variables that the loop sets, with -1 for those that it only lowers."""
    found: dict[str, int] = {}
    for part in (part for statement in loop.body for part in ast.walk(statement)):
        match part:
            case ast.AugAssign(ast.Name(name), op) | ast.Assign([ast.Name(name)], ast.BinOp(op=op)):
                direction = -1 if isinstance(op, ast.Sub) else int(isinstance(op, ast.Add))
                found[name] = max(found.get(name, -1), direction)
            case ast.Assign(targets, value):
                stored = (n.id for n in names_in(*targets) if isinstance(n.ctx, ast.Store))
                found |= dict.fromkeys(stored, 1) if any(names_in(value)) else {}
    return {name: direction for name, direction in found.items() if direction}


def _cursor(loop: ast.While, rank: Rank) -> Cursor | None:
    moves, tested = _moves(loop), {name.id for name in names_in(loop.test)}
    found = [
        (
            (name not in tested, rank(sequence), -direction),
            Cursor(name, terms, direction, sequence, None),
        )
        for sequence, terms, _ in _reads(loop)
        for name, direction in moves.items()
        if (name, 1) in terms and len(dict(terms).keys() & moves.keys()) == 1
    ]
    for test in ast.walk(loop.test):
        match test:
            case ast.Compare(left, [_], [right]):
                for side, bound in ((left, right), (right, left)):
                    for name in (name for name in moves if (name, 1) in (_linear(side) or ())):
                        if not {one.id for one in names_in(bound)} & moves.keys():
                            own = Cursor(name, frozenset([(name, 1)]), moves[name], None, bound)
                            found.append(((False, 9, -own.direction), own))
    return min(found, key=lambda pair: (pair[0], pair[1].name))[1] if found else None


class _Gathering:
    """`linked` has the variables whose values come from a cursor of the walk."""

    def __init__(self, rank: Rank) -> None:
        self.rank = rank
        self.cursors: dict[ast.While, Cursor] = {}
        self.linked: set[str] = set()

    def take(self, statement: ast.stmt, outer: ast.While | None = None) -> None:
        match statement:
            case ast.Assign(targets, value):
                stored = {n.id for n in names_in(*targets) if isinstance(n.ctx, ast.Store)}
                is_linked = any(name.id in self.linked for name in names_in(value))
                self.linked = self.linked | stored if is_linked else self.linked - stored
            case ast.If(_, then, otherwise):
                for inner in (*then, *otherwise):
                    self.take(inner, outer)
            case ast.While() if (cursor := _cursor(statement, self.rank)) and self._joins(
                cursor, outer
            ):
                self.cursors[statement] = cursor
                self.linked.add(cursor.name)
                for inner in statement.body:
                    self.take(inner, statement)

    def _joins(self, cursor: Cursor, outer: ast.While | None) -> bool:
        if not self.cursors:
            return True
        direction = next(iter(self.cursors.values())).direction
        if cursor.direction != direction or not dict(cursor.terms).keys() & self.linked:
            return False
        if outer is None or (name := self.cursors[outer].name) == cursor.name:
            return True
        return any(  # the outer loop goes on from where the inner one stops
            {name, cursor.name} <= {one.id for one in names_in(part)}
            and any(one.id == name and isinstance(one.ctx, ast.Store) for one in names_in(part))
            for part in ast.walk(outer)
            if isinstance(part, ast.Assign | ast.AugAssign)
        )


def walk_from(statements: Sequence[ast.stmt], rank: Rank) -> Walk | None:
    """The walk that begins with the first of these statements, if one does."""
    gathering, length = _Gathering(rank), 0
    for k, statement in enumerate(statements):
        known = len(gathering.cursors)
        gathering.take(statement)
        if len(gathering.cursors) > known:
            length = k + 1
        elif not known or any(
            isinstance(p, (ast.While, *_OTHER_LOOPS)) for p in ast.walk(statement)
        ):
            break
    if not length or (length == 1 and isinstance(statements[0], ast.If)):
        return None
    cursors, own = gathering.cursors, statements[:length]
    direction = next(iter(cursors.values())).direction
    places = {cursor.terms for cursor in cursors.values()}
    offsets = [direction * offset for _, terms, offset in _reads(*own) if terms in places]
    return Walk(own, cursors, direction * max(offsets, default=0))
