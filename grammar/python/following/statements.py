"""Assignments, branches, loops and the ways out of them."""

from __future__ import annotations

import ast
from dataclasses import replace

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from ..values import (
    RAISE,
    Escape,
    Frame,
    Function,
    Items,
    Jump,
    Refusal,
    Value,
)
from .frames import ANSWER, SIGNS, Frames


class Statements(Frames):
    def _Assign(self, node: ast.Assign, frame: Frame) -> None:
        value = self.follow(node.value, frame)
        for target in node.targets:
            self.assign(target, value, frame)

    def _AnnAssign(self, node: ast.AnnAssign, frame: Frame) -> None:
        if node.value:
            self.assign(node.target, self.follow(node.value, frame), frame)

    def _AugAssign(self, node: ast.AugAssign, frame: Frame) -> None:
        old, operand = self.follow(node.target, frame), self.follow(node.value, frame)
        new = op.binary(self.path, SIGNS[type(node.op)], old, operand)
        in_place = getattr(old, "type", "") == "list"
        (self._change if in_place else self.assign)(node.target, new, frame)

    def _Expr(self, node: ast.Expr, frame: Frame) -> None:
        self.follow(node.value, frame)

    def _Pass(self, node: ast.Pass, frame: Frame) -> None:
        pass

    def _If(self, node: ast.If, frame: Frame) -> None:
        self.path.either(
            self.test(node.test, frame),
            lambda: self.block(node.body, frame),
            lambda: self.block(node.orelse, frame),
        )

    def _Match(self, node: ast.Match, frame: Frame) -> None:
        subject = self.follow(node.subject, frame)
        for case in node.cases:
            fits = self.path.decide(self._fits(case.pattern, subject, frame))
            if fits and (not case.guard or self.path.decide(self.test(case.guard, frame))):
                self.block(case.body, frame)
                return

    def _fits(self, pattern: ast.pattern, subject: Value, frame: Frame) -> Expression:
        match pattern:
            case ast.MatchValue(value):
                return self.library.compare("==", subject, self.follow(value, frame))
            case ast.MatchSingleton(value):
                return self.library.compare("is", subject, self.library.lift(value, ""))
            case ast.MatchOr(patterns):
                return a.either(*(self._fits(one, subject, frame) for one in patterns))
            case ast.MatchAs(None, None):
                return a.TRUE
            case ast.MatchSequence(parts) if isinstance(subject, Items) and subject.type != "set":
                pairs = zip(parts, subject.items, strict=False)
                tests = [self._fits(part, item, frame) for part, item in pairs]
                if len(parts) == len(subject.items):
                    return a.both(*tests)
        raise Refusal("this pattern cannot be followed", "Match values or _, or write `if`.")

    def _For(self, node: ast.For, frame: Frame) -> None:
        def body(item: Value) -> None:
            self.assign(node.target, item, frame)
            try:
                self.block(node.body, frame)
            except Jump as jump:
                if jump.escape != Escape("continue", frame.number):
                    raise

        source = self.follow(node.iter, frame)
        try:
            self.library.iterate(source, body)
        except Jump as jump:
            if jump.escape != Escape("break", frame.number):
                raise
        else:
            self.block(node.orelse, frame)

    def _Break(self, node: ast.Break, frame: Frame) -> None:
        raise Jump(Escape("break", frame.number))

    def _Continue(self, node: ast.Continue, frame: Frame) -> None:
        raise Jump(Escape("continue", frame.number))

    def _Return(self, node: ast.Return, frame: Frame) -> None:
        value = self.follow(node.value, frame) if node.value else None
        if self.path.depth and value and a.is_boolean(value):
            value = a.Truth(int(self.path.decide(value)))
        if value is not None and not isinstance(value, e.Number):
            self.path.store[frame.number, f"{ANSWER} "], value = value, ANSWER
        raise Jump(Escape("return", frame.number, value))

    def _Raise(self, node: ast.Raise, frame: Frame) -> None:
        raise Jump(RAISE)

    def _Assert(self, node: ast.Assert, frame: Frame) -> None:
        self.path.ensure(self.test(node.test, frame))

    def _FunctionDef(self, node: ast.FunctionDef, frame: Frame) -> None:
        if node.decorator_list:
            raise Refusal("a decorator cannot be followed", "Remove it.")
        self.path.store[frame.number, node.name] = self.function(node, frame)

    def function(self, node: ast.Lambda | ast.FunctionDef, frame: Frame) -> Function:
        declared = node.args
        ordered = reversed(declared.posonlyargs + declared.args)
        pairs = [*zip(ordered, reversed(declared.defaults), strict=False)]
        pairs = [*pairs, *zip(declared.kwonlyargs, declared.kw_defaults, strict=True)]
        defaults = {one.arg: self.follow(value, frame) for one, value in pairs if value}
        return replace(frame.function, node=node, defaults=defaults, parent=frame)

    _Lambda = function

    def _Import(self, node: ast.Import | ast.ImportFrom, frame: Frame) -> None:
        for name, value in self.library.imported(node).items():
            self.path.store[frame.number, name] = self.library.lift(value, name)

    _ImportFrom = _Import

    def _Yield(self, node: ast.Yield, frame: Frame) -> None:
        assert frame.consumer
        frame.consumer(self.follow(node.value, frame) if node.value else None)
