"""Following Python's statements and expressions along one path, on symbolic values."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ...automata import expressions as e
from ...automata.expressions import Expression
from ...base.errors import SpecError
from . import algebra as a
from . import operations as op
from .library import Library
from .loops import Loops
from .reading import check_unshared, is_generator, locals_of
from .values import (
    RAISE,
    Body,
    Choice,
    Escape,
    Frame,
    Function,
    Items,
    Jump,
    Lost,
    Refusal,
    Stream,
    Table,
    Tally,
    Unbound,
    Value,
    View,
)

_SIGNS = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.FloorDiv: "//", ast.Mod: "%", ast.Div: "/"},
    **{ast.Pow: "**", ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^", ast.MatMult: "@"},
    **{ast.LShift: "<<", ast.RShift: ">>", ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<"},
    **{ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.In: "in", ast.NotIn: "not in"},
    **{ast.Is: "is", ast.IsNot: "is not"},
}
_REFUSED = {
    ast.While: ("a `while` loop may never end", "Write `for i in range(len(x))`, with `break`."),
    ast.Try: ("`try` cannot be followed", "Test for the case with `if` instead."),
    ast.Global: ("a checker may not change its module", "Keep the value in a local variable."),
    ast.Nonlocal: ("`nonlocal` cannot be followed", "Return the new value instead."),
    ast.NamedExpr: ("`:=` cannot be followed here", "Assign on a line of its own, in a loop."),
    ast.DictComp: ("a dict comprehension cannot be followed here", "Use Counter(), or a list."),
}
_ANSWER = "answer"
_DEEPEST = 12


class Interpreter:
    """It has a method for each class of `ast` that it knows, such as `_If` for `ast.If`."""

    def __init__(self, loops: Loops, enumerated: bool = False) -> None:
        self.loops, self.path = loops, loops.path
        self.library = Library(loops, self.call, enumerated)
        self._calls = 0

    def follow(self, node: Any, frame: Frame) -> Value:
        """The value of an expression, or None once a statement is done."""
        try:
            if method := getattr(self, f"_{type(node).__name__}", None):
                return method(node, frame)
            raise _refusal(node)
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
        path.store[frame.number, f"{_ANSWER} "] = a.ZERO
        path.store.update({(frame.number, name): value for name, value in arguments.items()})
        self._calls += 1
        try:
            if isinstance(node, ast.Lambda):
                return self.follow(node.body, frame)
            return self.block(node.body, frame)
        except Jump as jump:
            if jump.escape[:2] != ("return", frame.number):
                raise
            if jump.escape.value != _ANSWER:
                return jump.escape.value
            return self._resolved(path.store[frame.number, f"{_ANSWER} "])
        finally:
            self._calls -= 1

    def _resolved(self, value: Value) -> Value:
        match value:
            case Choice(tag, (*others, last)):
                tried = (one for one in others if self.path.decide(a.compare("==", tag, one[0])))
                return self._resolved(next(tried, last)[1])
            case Items(items=items) | Table(items=items):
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

    def _Assign(self, node: ast.Assign, frame: Frame) -> None:
        value = self.follow(node.value, frame)
        for target in node.targets:
            self.assign(target, value, frame)

    def _AnnAssign(self, node: ast.AnnAssign, frame: Frame) -> None:
        if node.value:
            self.assign(node.target, self.follow(node.value, frame), frame)

    def _AugAssign(self, node: ast.AugAssign, frame: Frame) -> None:
        old, operand = self.follow(node.target, frame), self.follow(node.value, frame)
        new = op.binary(self.path, _SIGNS[type(node.op)], old, operand)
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
            self.path.store[frame.number, f"{_ANSWER} "], value = value, _ANSWER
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

    def _Constant(self, node: ast.Constant, frame: Frame) -> Value:
        return self.library.lift(node.value, repr(node.value))

    def _Name(self, node: ast.Name, frame: Frame) -> Value:
        if (value := self._held(node.id, frame)) is NotImplemented:
            return self.library.named(node.id, frame.function)
        return self._resolved(value)

    def _listed(self, nodes: Sequence[ast.expr], frame: Frame) -> tuple[Value, ...]:
        return tuple(self.follow(node, frame) for node in nodes)

    def _Tuple(self, node: ast.Tuple | ast.List | ast.Set, frame: Frame) -> Value:
        items = self._listed(node.elts, frame)
        if isinstance(node, ast.Set):
            return self.library.set_of(items)
        return Items(type(node).__name__.lower(), items)

    _List = _Set = _Tuple

    def _Dict(self, node: ast.Dict, frame: Frame) -> Value:
        table: Value = Table((), ()) if node.keys else Tally("dict")
        for key, value in zip(node.keys, node.values, strict=True):
            if key is None:
                raise Refusal("`**` cannot be followed", "Write the entries out.")
            table = op.with_element(self.path, table, *self._listed((key, value), frame))
        return table

    def _DictComp(self, node: ast.DictComp, frame: Frame) -> Value:
        pair = ast.copy_location(ast.Tuple([node.key, node.value]), node)
        entries = self._ListComp(ast.ListComp(pair, node.generators), frame)
        if not isinstance(entries, Items):
            raise _refusal(node)
        table: Value = Table((), ())
        for entry in entries.items:
            table = op.with_element(self.path, table, *entry.items)
        return table

    def _UnaryOp(self, node: ast.UnaryOp, frame: Frame) -> Value:
        if isinstance(node.op, ast.Not):
            return a.negate(self.test(node.operand, frame))
        first = e.Number(-1 if isinstance(node.op, ast.Invert) else 0)
        sign = "+" if isinstance(node.op, ast.UAdd) else "-"
        return op.binary(self.path, sign, first, self.follow(node.operand, frame))

    def _BinOp(self, node: ast.BinOp, frame: Frame) -> Value:
        left, right = self._listed((node.left, node.right), frame)
        return op.binary(self.path, _SIGNS[type(node.op)], left, right)

    def _BoolOp(self, node: ast.BoolOp, frame: Frame) -> Value:
        operands = [lambda part=part: self.follow(part, frame) for part in node.values]
        return self._shortcut(isinstance(node.op, ast.And), operands)

    def _Compare(self, node: ast.Compare, frame: Frame) -> Value:
        def chain(left: Value, k: int) -> Value:
            right = self.follow(node.comparators[k], frame)
            link = self.library.compare(_SIGNS[type(node.ops[k])], left, right)
            if k + 1 == len(node.ops):
                return link
            return self._shortcut(True, [lambda: link, lambda: chain(right, k + 1)])

        return chain(self.follow(node.left, frame), 0)

    def _IfExp(self, node: ast.IfExp, frame: Frame) -> Value:
        return self.path.either(
            self.test(node.test, frame),
            lambda: self.follow(node.body, frame),
            lambda: self.follow(node.orelse, frame),
        )

    def _Subscript(self, node: ast.Subscript, frame: Frame) -> Value:
        base, index = self.follow(node.value, frame), node.slice
        if isinstance(index, ast.Slice):
            parts = (index.lower, index.upper, index.step)
            return op.sliced(self.path, base, *(one and self.follow(one, frame) for one in parts))
        key = self.follow(index, frame)
        value = op.element(self.path, base, key)
        is_default = isinstance(base, Tally) and base.type == "defaultdict"
        if is_default and not self.path.facts.prove(op.has(self.path, base, key)):
            self._change(node.value, op.write(self.path, base, key, value), frame)  # reading adds
        return value

    def _Attribute(self, node: ast.Attribute, frame: Frame) -> Value:
        return self.library.attribute(self.follow(node.value, frame), node.attr)

    def _Call(self, node: ast.Call, frame: Frame) -> Value:
        method = node.func if isinstance(node.func, ast.Attribute) else None
        subject = self.follow(method.value if method else node.func, frame)
        if any(keyword.arg is None for keyword in node.keywords):
            raise Refusal("`**` cannot be followed", "Write the arguments out.")
        if self.library.is_print(subject):
            raise Refusal("a constraint cannot print", "Remove this call.")
        given = self._listed(node.args, frame)
        named = {str(keyword.arg): self.follow(keyword.value, frame) for keyword in node.keywords}
        if method is None:
            return self.call(subject, given, named)
        value, after = self.library.method(subject, method.attr, given, named)
        if after is not subject:
            self._change(method.value, after, frame)
        return value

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
            raise Refusal(*_REFUSED[ast.NamedExpr])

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

    def _NamedExpr(self, node: ast.NamedExpr, frame: Frame) -> Value:
        value = self.follow(node.value, frame)
        self.assign(node.target, value, frame)
        return value


def _is_sequence(value: Value) -> bool:
    return isinstance(value, Expression) or getattr(value, "type", "") in ("list", "tuple")


def _names(node: ast.AST) -> Iterator[str]:
    return (part.id for part in ast.walk(node) if isinstance(part, ast.Name))


def _refusal(node: ast.AST) -> Refusal:
    text = ast.unparse(node).partition("\n")[0][:40]
    general = (
        f"`{text}` cannot be followed",
        "Use assignments, `if`, `for` and `return`, on integers.",
    )
    return Refusal(*_REFUSED.get(type(node), general))
