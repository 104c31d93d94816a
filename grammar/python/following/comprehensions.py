"""Comprehensions and generator expressions, as streams that push their values into a loop."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator
from typing import Any

from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from ..values import (
    Body,
    Frame,
    Items,
    KnownDict,
    Refusal,
    Stream,
    Value,
    View,
)
from .frames import REFUSED, Frames, refusal_of


class Comprehensions(Frames):
    def _GeneratorExp(self, node: ast.GeneratorExp, frame: Frame) -> Value:
        source = self.follow(node.generators[0].iter, frame)
        keys = {key for key in self.path.store if key[1] in set(_names(node))}
        reads = frozenset(keys) | getattr(source, "reads", frozenset())
        return Stream("iterator", self._pushing(node, source, frame), self.path.fresh(), reads)

    def _SetComp(self, node: ast.SetComp, frame: Frame) -> Value:
        return self.library.own("set_of_all", self._GeneratorExp(node, frame))  # pyright: ignore[reportArgumentType]

    def _ListComp(self, node: ast.ListComp, frame: Frame) -> Value:
        """It is computed again at each reading, from what the variables hold now."""
        source = self.library.kept(self.follow(node.generators[0].iter, frame), "list", False)
        held = {name: self._held(name, frame) for name in _names(node)}
        frozen = {name: value for name, value in held.items() if value is not NotImplemented}
        then = Frame(0, frame.function, frozenset(), frozen=frozen)
        (clause, *further), push = node.generators, self._pushing(node, source, then)
        listed = self.library.kept(Stream("iterator", push), "list")
        if further or clause.ifs or not isinstance(source, View) or isinstance(listed, Items):
            return listed

        def at(index: Expression) -> Value:
            inner = self._scope(node, then)
            self.assign(clause.target, source.at(index), inner)
            return self.follow(node.elt, inner)

        return View("list", source.count, at)

    def _scope(self, node: Any, frame: Frame) -> Frame:
        names = frozenset(name for clause in node.generators for name in _names(clause.target))
        inner = Frame(self.path.fresh(), frame.function, names, frame)
        self.path.declare(inner.number, names)
        return inner

    def _pushing(self, node: Any, source: Value, frame: Frame) -> Callable[[Body], None]:
        if any(isinstance(part, ast.NamedExpr) for part in ast.walk(node)):
            raise Refusal(*REFUSED[ast.NamedExpr])

        def loop(k: int, over: Value, inner: Frame, consumer: Body) -> None:
            def selected() -> None:
                if k + 1 == len(node.generators):
                    return consumer(self.follow(node.elt, inner))
                return loop(k + 1, self.follow(node.generators[k + 1].iter, inner), inner, consumer)

            def body(item: Value) -> None:
                self.assign(node.generators[k].target, item, inner)
                wanted = self.test(ast.BoolOp(ast.And(), tests), inner) if tests else a.TRUE
                self.path.either(wanted, selected, lambda: None)

            tests = node.generators[k].ifs
            self.library.iterate(over, body)

        return lambda consumer: loop(0, source, self._scope(node, frame), consumer)

    def _DictComp(self, node: ast.DictComp, frame: Frame) -> Value:
        pair = ast.copy_location(ast.Tuple([node.key, node.value]), node)
        entries = self._ListComp(ast.ListComp(pair, node.generators), frame)
        if not isinstance(entries, Items):
            raise refusal_of(node)
        table: Value = KnownDict((), ())
        for entry in entries.items:
            table = op.with_element(self.path, table, *entry.items)
        return table


def _names(node: ast.AST) -> Iterator[str]:
    return (part.id for part in ast.walk(node) if isinstance(part, ast.Name))
