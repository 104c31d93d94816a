"""Comprehensions and generator expressions, as streams that push their values into a loop."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any

from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from ..effects import names_in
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
        return self._generator(node, self.follow(node.generators[0].iter, frame), frame)

    def _generator(self, node: Any, source: Value, frame: Frame) -> Stream:
        return Stream("iterator", self._pushing(node, source, frame), self.path.fresh())

    def _SetComp(self, node: ast.SetComp, frame: Frame) -> Value:
        return self.library.made_a_set(self._GeneratorExp(node, frame))  # pyright: ignore[reportArgumentType]

    def _ListComp(self, node: ast.ListComp, frame: Frame) -> Value:
        """It is computed again at each reading, from what the variables held when it was made."""
        if isinstance(source := self.follow(node.generators[0].iter, frame), View):
            source = self.library.kept(source, "list", False)
        (clause, *further), past = node.generators, self.path.now()
        listed = self.library.kept(self._generator(node, source, frame), "list")
        if further or clause.ifs or not isinstance(source, View) or isinstance(listed, Items):
            return listed

        def element(item: Value) -> Value:
            inner = self._scope(node, frame)
            self.assign(clause.target, item, inner)
            return self.follow(node.elt, inner)

        def at(index: Expression) -> Value:
            return self.path.during(lambda: element(source.at(index)), past=past)

        return View("list", source.count, at, is_measured=source.is_measured)

    def _scope(self, node: Any, frame: Frame) -> Frame:
        names = frozenset(name.id for one in node.generators for name in names_in(one.target))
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
