"""Calls and their variables, on which statements and expressions both stand."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ....automata import expressions as e
from ....automata.expressions import Expression
from ....base.errors import SpecError
from .. import algebra as a
from .. import operations as op
from ..library.functions import Library
from ..loops.running import Loops
from ..reading import check_unshared, is_generator, locals_of
from ..values import (
    RAISE,
    Choice,
    Frame,
    Function,
    Items,
    Jump,
    KnownDict,
    Lost,
    Refusal,
    Stream,
    Unbound,
    Value,
)

SIGNS = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.FloorDiv: "//", ast.Mod: "%", ast.Div: "/"},
    **{ast.Pow: "**", ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^", ast.MatMult: "@"},
    **{ast.LShift: "<<", ast.RShift: ">>", ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<"},
    **{ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.In: "in", ast.NotIn: "not in"},
    **{ast.Is: "is", ast.IsNot: "is not"},
}
REFUSED = {
    ast.While: ("a `while` loop may never end", "Write `for i in range(len(x))`, with `break`."),
    ast.Try: ("`try` cannot be followed", "Test for the case with `if` instead."),
    ast.Global: ("a checker may not change its module", "Keep the value in a local variable."),
    ast.Nonlocal: ("`nonlocal` cannot be followed", "Return the new value instead."),
    ast.NamedExpr: ("`:=` cannot be followed here", "Assign on a line of its own, in a loop."),
    ast.DictComp: ("a dict comprehension cannot be followed here", "Use Counter(), or a list."),
}
ANSWER = "answer"
_DEEPEST = 12


class Frames:
    """A subclass has a method for each class of `ast` that it knows, such as `_If` for `ast.If`."""

    def __init__(self, loops: Loops, enumerated: bool = False) -> None:
        self.loops, self.path = loops, loops.path
        self.library = Library(loops, self.call, enumerated)
        self._calls = 0

    def follow(self, node: Any, frame: Frame) -> Value:
        """The value of an expression, or None once a statement is done."""
        try:
            if method := getattr(self, f"_{type(node).__name__}", None):
                return method(node, frame)
            raise refusal_of(node)
        except Refusal as refusal:
            if frame.function.lines is None:
                raise
            raise SpecError(refusal.cause, frame.function.place(node), refusal.rewrite) from None

    def block(self, statements: Sequence[ast.stmt], frame: Frame) -> None:
        for statement in statements:
            self.follow(statement, frame)

    def test(self, node: ast.expr, frame: Frame) -> Expression:
        """Whether the expression is true, which asks less than its value does."""
        if isinstance(node, ast.BoolOp):
            tests = [lambda part=part: self.test(part, frame) for part in node.values]
            return self._shortcut(isinstance(node.op, ast.And), tests)
        return self.library.truth(self.follow(node, frame))

    def _shortcut(self, is_and: bool, operands: Sequence[Callable[[], Value]]) -> Value:
        first = operands[0]()
        if len(operands) == 1:
            return first
        sides = [lambda: self._shortcut(is_and, operands[1:]), lambda: first]
        if a.is_boolean(first):
            sides[1] = lambda: a.Truth(int(not is_and))
        then, otherwise = sides if is_and else reversed(sides)
        return self.path.either(self.library.truth(first), then, otherwise, merge=True)

    def call(self, function: Value, given: Sequence[Value], named: dict[str, Value]) -> Value:
        if not isinstance(function, Function):
            return self.library.call(function, given, named)
        arguments = self._matched(function, given, named)
        if is_generator(function.node):
            reads = frozenset(key for one in given for key in getattr(one, "reads", ()))
            push = partial(self.enter, function, arguments)
            return Stream("iterator", push, self.path.fresh(), reads)
        return self.enter(function, arguments)

    def _matched(
        self, function: Function, given: Sequence[Value], named: dict[str, Value]
    ) -> dict[str, Value]:
        declared = function.node.args
        ordered = [one.arg for one in declared.posonlyargs + declared.args]
        names = ordered + [one.arg for one in declared.kwonlyargs]
        found = dict(zip(ordered, given, strict=False)) | named
        fits = len(found) == len(given) + len(named)
        for name in function.defaults.keys() - found.keys():
            found[name] = self.library.lift(function.defaults[name], name)
        if not fits or set(found) != set(names) or declared.vararg or declared.kwarg:
            raise Refusal(
                f"these arguments do not fit ({', '.join(names)})", "Give each parameter one value."
            )
        return found

    def enter(self, function: Function, arguments: dict[str, Value], consumer: Any = None) -> Value:
        node, path = function.node, self.path
        if self._calls > _DEEPEST * 2:
            raise Refusal("recursion cannot be followed", "Write it as a `for` loop.")
        frame = Frame(path.fresh(), function, locals_of(node), function.parent, consumer)
        path.declare(frame.number, frame.locals)
        path.store[frame.number, f"{ANSWER} "] = a.ZERO
        path.store.update({(frame.number, name): value for name, value in arguments.items()})
        self._calls += 1
        try:
            if isinstance(node, ast.Lambda):
                return self.follow(node.body, frame)
            return self.block(node.body, frame)
        except Jump as jump:
            if jump.escape[:2] != ("return", frame.number):
                raise
            if jump.escape.value != ANSWER:
                return jump.escape.value
            return self._resolved(path.store[frame.number, f"{ANSWER} "])
        finally:
            self._calls -= 1

    def _resolved(self, value: Value) -> Value:
        match value:
            case Choice(tag, (*others, last)):
                tried = (one for one in others if self.path.decide(a.compare("==", tag, one[0])))
                return self._resolved(next(tried, last)[1])
            case Items(items=items) | KnownDict(items=items):
                return replace(value, items=tuple(map(self._resolved, items)))
            case Lost(cause, rewrite):
                raise Refusal(cause, rewrite)
            case Unbound():
                raise Jump(RAISE)
        return value

    def _held(self, name: str, frame: Frame | None) -> Value:
        while frame:
            if name in frame.locals:
                return self.path.store[frame.number, name]
            if name in frame.frozen:
                return frame.frozen[name]
            frame = frame.parent
        return NotImplemented

    def assign(self, target: ast.expr, value: Value, frame: Frame) -> None:
        match target:
            case ast.Name(name):
                self.path.store[frame.number, name] = value
                if isinstance(value, e.Index | e.Name | e.Binary) and frame.function.lines:
                    self.loops.names.setdefault(value, name)
            case ast.Tuple([*parts, ast.Starred(rest)]) if _is_sequence(value):
                for k, part in enumerate(parts):
                    self.assign(part, op.element(self.path, value, e.Number(k)), frame)
                others = op.sliced(self.path, value, e.Number(len(parts)), None, None)
                self.assign(rest, replace(others, type="list"), frame)
            case ast.Tuple(parts) | ast.List(parts):
                for part, item in zip(parts, self.library.unpacked(value, len(parts)), strict=True):
                    self.assign(part, item, frame)
            case ast.Subscript(base, index) if not isinstance(index, ast.Slice):
                old, key = self.follow(base, frame), self.follow(index, frame)
                self._change(base, op.with_element(self.path, old, key, value), frame)
            case _:
                raise Refusal("this assignment cannot be followed", "Assign to plain names.")

    def _change(self, node: ast.expr, value: Value, frame: Frame) -> None:
        """Change a list, set or dict in place, which is faithful while it has only one name."""
        if not isinstance(node, ast.Name) or node.id not in frame.locals:
            raise Refusal(
                "only a list, set or dict in a variable of this function may change",
                "Copy it into one first, and keep it flat.",
            )
        if frame.function.lines:
            check_unshared(frame.function.node, node.id)
        self.path.store[frame.number, node.id] = value


def _is_sequence(value: Value) -> bool:
    return isinstance(value, Expression) or getattr(value, "type", "") in ("list", "tuple")


def refusal_of(node: ast.AST) -> Refusal:
    text = ast.unparse(node).partition("\n")[0][:40]
    general = (
        f"`{text}` cannot be followed",
        "Use assignments, `if`, `for` and `return`, on integers.",
    )
    return Refusal(*REFUSED.get(type(node), general))
