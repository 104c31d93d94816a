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
from ..effects import check_unshared
from ..library.functions import Library
from ..loops.running import Loops
from ..reading import is_generator, locals_of
from ..values import (
    Choice,
    Frame,
    Function,
    Growing,
    Items,
    Jump,
    KnownDict,
    Lost,
    Opaque,
    Refusal,
    Stream,
    Unbound,
    UsedAs,
    Value,
    View,
    Word,
    raising,
    type_of,
)

SIGNS = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.FloorDiv: "//", ast.Mod: "%", ast.Div: "/"},
    **{ast.Pow: "**", ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^", ast.MatMult: "@"},
    **{ast.LShift: "<<", ast.RShift: ">>", ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<"},
    **{ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.In: "in", ast.NotIn: "not in"},
    **{ast.Is: "is", ast.IsNot: "is not"},
}
REFUSED = {
    ast.With: ("`with` cannot be followed", "Do that outside the checker, and pass the values."),
    ast.Delete: ("`del` cannot be followed", "Set the count to 0, or use .pop() or .discard()."),
    ast.ClassDef: ("a class cannot be defined in a checker", "Define it in the module."),
    ast.Global: ("a checker may not change its module", "Keep the value in a local variable."),
    ast.NamedExpr: ("`:=` cannot be followed here", "Assign on a line of its own, in a loop."),
    ast.DictComp: ("a dict comprehension cannot be followed here", "Use Counter(), or a list."),
}
ANSWER = Opaque("the answer")  # in an escape, it says that the value is in the variable RETURNED
RETURNED = "answer "
_DEEPEST = 40


class Frames:
    """A subclass has a method for each class of `ast` that it knows, such as `_If` for `ast.If`."""

    def __init__(self, loops: Loops) -> None:
        self.loops, self.path = loops, loops.path
        self.library = Library(loops, self.call)
        self.has_raised = False  # whether the author's own `raise` or `assert` was met
        self.outermost: ast.AST | None = None  # the checker, whose answers `on_return` may refuse
        self.on_return: Callable[[Value], object] = lambda _: None
        self._calls: list[ast.AST] = []

    def follow(self, node: Any, frame: Frame, is_dropped: bool = False) -> Value:
        """The value of an expression, or None once a statement is done."""

        def value() -> Value:
            if not (method := getattr(self, f"_{type(node).__name__}", None)):
                raise refusal_of(node)
            if isinstance(found := method(node, frame), Lost) and not is_dropped:
                raise Refusal(found.cause, found.rewrite)
            return found

        return self.at(node, frame, value)

    def at(self, node: ast.AST, frame: Frame, action: Callable[[], Value]) -> Value:
        """What the action gives. What it refuses is refused at this place of the author's."""
        try:
            return action()
        except UsedAs as use:
            use.place = use.place or (frame.function.place(node) if frame.function.lines else None)
            raise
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
            return Stream("iterator", partial(self.enter, function, arguments), self.path.fresh())
        return self.enter(function, arguments)

    def _matched(
        self, function: Function, given: Sequence[Value], named: dict[str, Value]
    ) -> dict[str, Value]:
        declared = function.node.args
        ordered = [one.arg for one in declared.posonlyargs + declared.args]
        names = ordered + [one.arg for one in declared.kwonlyargs]
        ordered = [name for name in ordered if name not in function.fixed]
        found = dict(zip(ordered, given, strict=False)) | named
        others = () if not declared.vararg else tuple(given[len(ordered) :])
        fits = len(found) + len(others) == len(given) + len(named)
        for name, thing in {**function.defaults, **function.fixed}.items():
            if name not in found:
                found[name] = self.library.lift(thing, name)
        if not fits or set(found) != set(names) or declared.kwarg:
            raise Refusal(
                f"these arguments do not fit ({', '.join(names)})", "Give each parameter one value."
            )
        return found | ({declared.vararg.arg: Items("tuple", others)} if declared.vararg else {})

    def enter(self, function: Function, arguments: dict[str, Value], consumer: Any = None) -> Value:
        node, path = function.node, self.path
        is_open = any(isinstance(v, View) and e.free_names(v.count) for v in arguments.values())
        is_again = function.lines and is_open and self._calls.count(node) > 2
        if is_again or len(self._calls) > _DEEPEST:
            raise Refusal("recursion cannot be followed", "Write it as a `for` loop.")
        if isinstance(node, ast.AsyncFunctionDef):
            raise Refusal("an `async` function gives a coroutine", "Write it with a plain `def`.")
        frame = Frame(path.fresh(), function, locals_of(node), function.parent, consumer)
        path.declare(frame.number, frame.locals)
        path.store[frame.number, RETURNED] = Unbound()
        path.store.update({(frame.number, name): value for name, value in arguments.items()})
        self._calls.append(node)
        try:
            if isinstance(node, ast.Lambda):
                return self.follow(node.body, frame)
            return self.block(node.body, frame)
        except Jump as jump:
            if jump.escape[:2] != ("return", frame.number):
                raise
            if jump.escape.value is not ANSWER:
                return jump.escape.value
            return self._resolved(path.store[frame.number, RETURNED])
        finally:
            self._calls.pop()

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
                raise raising(UnboundLocalError)
            case Growing():
                raise Refusal(
                    "this reads a list while a loop is adding to it", "Read it after that loop."
                )
        return value

    def _held(self, name: str, frame: Frame | None) -> Value:
        while frame:
            if name in frame.locals:
                store, number = self.path.home(frame.number)
                return store[number, name]
            frame = frame.parent
        return NotImplemented

    def _set_outer(self, name: str, value: Value, frame: Frame) -> None:
        """Assign to a name that is `nonlocal`."""
        owner = frame.parent
        while owner and name not in owner.locals:
            owner = owner.parent
        store, number = self.path.home(owner.number) if owner else ({}, 0)
        if store is not self.path.store or is_changeable(value):
            raise Refusal(f"`{name}` cannot be set from here", "Return the new value instead.")
        store[number, name] = value

    def assign(self, target: ast.expr, value: Value, frame: Frame) -> None:
        match target:
            case ast.Name(name) if name not in frame.locals and frame.parent:
                self._set_outer(name, value, frame)
            case ast.Name(name):
                self.path.store[frame.number, name] = value
                read = value.index if isinstance(value, Word) else value
                if isinstance(read, e.Index | e.Name | e.Binary) and frame.function.lines:
                    self.loops.names.setdefault(read, name)
            case ast.Tuple([*parts, ast.Starred(rest)]) if _is_sequence(value):
                for k, part in enumerate(parts):
                    self.assign(part, self.library.element(value, e.Number(k)), frame)
                others = self.library.sliced(value, e.Number(len(parts)), None, None)
                self.assign(rest, replace(others, type="list"), frame)
            case ast.Tuple(parts) | ast.List(parts):
                for part, item in zip(parts, self.library.unpacked(value, len(parts)), strict=True):
                    self.assign(part, item, frame)
            case ast.Subscript(base, index) if not isinstance(index, ast.Slice):
                self._set_element(base, self.follow(index, frame), value, frame)
            case ast.Attribute():
                raise Refusal(
                    "a checker may not change an object", "Keep the value in a local variable."
                )
            case _:
                raise Refusal("this assignment cannot be followed", "Assign to plain names.")

    def _set_element(self, base: ast.expr, key: Value, value: Value, frame: Frame) -> None:
        old, key = self.follow(base, frame), self.library.as_key(key)
        self._change(base, op.with_element(self.path, old, key, value), frame)

    def _change(self, node: ast.expr, value: Value, frame: Frame) -> None:
        """Change a list, set or dict in place, which is faithful while it has only one name."""
        if not isinstance(node, ast.Name) or node.id not in frame.locals:
            raise Refusal(
                "only a list, set or dict in a variable of this function may change",
                "Copy it into one first, and keep it flat.",
            )
        if frame.function.lines:
            check_unshared(frame.function.node, node)
        self.path.store[frame.number, node.id] = value


def _is_sequence(value: Value) -> bool:
    return isinstance(value, Expression | View) or type_of(value) in ("list", "tuple")


def is_changeable(value: Value) -> bool:
    """Whether it is, or holds, a collection that can change in place."""
    if isinstance(value, Items) and value.type == "tuple":
        return any(map(is_changeable, value.items))
    return type_of(value) not in ("", "str", "tuple", "range")


def refusal_of(node: ast.AST) -> Refusal:
    text = ast.unparse(node).partition("\n")[0][:40]
    general = (
        f"`{text}` cannot be followed",
        "Use assignments, `if`, `for` and `return`, on integers.",
    )
    return Refusal(*REFUSED.get(type(node), general))
