"""Assignments, branches, loops and the ways out of them."""

from __future__ import annotations

import ast
from dataclasses import replace
from functools import partial

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from ..effects import changed_in, names_in, only_added_to, takes_any_order
from ..values import (
    Escape,
    Foreign,
    Frame,
    Function,
    Growing,
    Items,
    Jump,
    Opaque,
    Refusal,
    Value,
    raising,
    type_of,
)
from .frames import ANSWER, RETURNED, SIGNS, is_changeable
from .whiles import Whiles

_ERROR = Opaque("an exception")


class Statements(Whiles):
    def _Assign(self, node: ast.Assign, frame: Frame) -> None:
        value = self.follow(node.value, frame)
        for target in node.targets:
            self.assign(target, value, frame)

    def _AnnAssign(self, node: ast.AnnAssign, frame: Frame) -> None:
        if node.value:
            self.assign(node.target, self.follow(node.value, frame), frame)

    def _AugAssign(self, node: ast.AugAssign, frame: Frame) -> None:
        target, sign = node.target, SIGNS[type(node.op)]
        if self.added(target, frame, node.value, is_one=False):
            return
        if isinstance(target, ast.Subscript) and not isinstance(target.slice, ast.Slice):
            base, key = self.follow(target.value, frame), self.follow(target.slice, frame)
            old = self.library.element(base, key)
            new = self.library.binary(sign, old, self.follow(node.value, frame))
            if is_changeable(old):
                raise Refusal("a list inside another may not change", "Keep it flat.")
            self._set_element(target.value, key, new, frame)
            return
        old, operand = self.follow(target, frame), self.follow(node.value, frame)
        is_nested = isinstance(operand, Items) and any(map(is_changeable, operand.items))
        if is_nested and {one.id for one in names_in(node.value)} & changed_in(frame.function.node):
            raise Refusal("this keeps a list that may change", "Copy it with list(...).")
        if type_of(old) == "ndarray":
            raise Refusal("other arrays may share this one's memory", "Write a = a + b.")
        if type_of(old) == "list" and sign == "+" and type_of(operand) != "ndarray":
            operand = self.library.kept(operand, "list")
        new = self.library.binary(sign, old, operand)
        (self._change if is_changeable(old) else self.assign)(target, new, frame)

    def _Expr(self, node: ast.Expr, frame: Frame) -> None:
        match node.value:
            case ast.Call(ast.Attribute(target, "append" | "extend" as method), [new]):
                if self.added(target, frame, new, is_one=method == "append"):
                    return
        self.follow(node.value, frame, is_dropped=True)

    def _Pass(self, node: ast.Pass, frame: Frame) -> None:
        pass

    _Nonlocal = _Pass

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
        path, source = self.path, self.follow(node.iter, frame)

        def body(own: Frame, item: Value) -> None:
            self.assign(node.target, item, own)
            turn = partial(self.turn, partial(self.block, node.body, own), own)
            if not path.during(turn, takes_any_order=None):
                raise Jump(Escape("break", own.number))

        def loop(own: Frame) -> None:
            lists = [path.store.get((own.number, name)) for name in only_added_to(code)]
            is_building = any(isinstance(one, Growing) for one in lists)
            order = None if is_building else takes_any_order(own.function.node, node)
            path.during(
                partial(self.library.iterate, source, partial(body, own)), takes_any_order=order
            )

        code = (*node.body, node.target)
        try:
            self.building(code, frame, loop)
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
        if frame.function.node is self.outermost:
            self.at(node, frame, partial(self.on_return, value))
        if self.path.depth and value and a.is_boolean(value):
            value = a.Truth(int(self.path.decide(value)))
        if value is not None and not isinstance(value, e.Number):
            self.path.store[frame.number, RETURNED], value = value, ANSWER
        raise Jump(Escape("return", frame.number, value))

    def _Raise(self, node: ast.Raise, frame: Frame) -> None:
        """What the exception is given makes no difference, and its class only to a `try`."""
        self.has_raised |= frame.function.lines is not None
        named = node.exc.func if isinstance(node.exc, ast.Call) else node.exc
        kind = self.follow(named, frame) if named and self.path.catching else None
        is_class = isinstance(kind, Foreign) and isinstance(kind.object, type)
        raise raising(kind.object if is_class else None)  # pyright: ignore

    def _Assert(self, node: ast.Assert, frame: Frame) -> None:
        self.has_raised = True
        self.path.ensure(self.test(node.test, frame), AssertionError)

    def _Try(self, node: ast.Try, frame: Frame) -> None:
        if node.finalbody or any(isinstance(p, ast.Yield | ast.YieldFrom) for p in ast.walk(node)):
            raise Refusal(
                "`try` cannot be followed with `finally` or `yield`", "Test for the case with `if`."
            )
        try:
            self.path.during(partial(self.block, node.body, frame), catching=True)
        except Jump as jump:
            if jump.escape.word != "raise":
                raise
            self._handle(node, jump, frame)
        else:
            self.block(node.orelse, frame)

    def _handle(self, node: ast.Try, jump: Jump, frame: Frame) -> None:
        if (kind := jump.escape.value) is None:
            raise Refusal("what this `try` may catch is not known", "Raise a class by its name.")
        for handler in node.handlers:
            caught = self.follow(handler.type, frame) if handler.type else Foreign(BaseException)
            if self.library.is_subclass(kind, caught):
                if handler.name:
                    self.path.store[frame.number, handler.name] = _ERROR
                return self.block(handler.body, frame)
        raise jump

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
        function = replace(frame.function, node=node, defaults=defaults, parent=frame)
        return replace(function, annotations=None, fixed={})

    _Lambda = function

    def _Import(self, node: ast.Import | ast.ImportFrom, frame: Frame) -> None:
        for name, value in self.library.imported(node).items():
            self.path.store[frame.number, name] = self.library.lift(value, name)

    _ImportFrom = _Import

    def _Yield(self, node: ast.Yield, frame: Frame) -> None:
        assert frame.consumer
        frame.consumer(self.follow(node.value, frame) if node.value else None)

    def _YieldFrom(self, node: ast.YieldFrom, frame: Frame) -> None:
        assert frame.consumer
        source = self.follow(node.value, frame)
        self.path.during(
            partial(self.library.iterate, source, frame.consumer), takes_any_order=None
        )
