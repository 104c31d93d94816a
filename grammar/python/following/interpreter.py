"""The other expressions, which complete the interpreter."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from functools import partial, reduce

from .. import algebra as a
from .. import operations as op
from .. import tallies
from ..values import (
    MESSAGE,
    Frame,
    Items,
    KnownDict,
    Refusal,
    Tally,
    Value,
    type_of,
)
from .comprehensions import Comprehensions
from .frames import SIGNS
from .statements import Statements


class Interpreter(Statements, Comprehensions):
    def _Constant(self, node: ast.Constant, frame: Frame) -> Value:
        return self.library.lift(node.value, repr(node.value))

    def _Name(self, node: ast.Name, frame: Frame) -> Value:
        if (value := self._held(node.id, frame)) is NotImplemented:
            return self.library.named(node.id, frame.function)
        return self._resolved(value)

    def _listed(self, nodes: Sequence[ast.expr], frame: Frame) -> tuple[Value, ...]:
        values: list[Value] = []
        for node in nodes:
            if not isinstance(node, ast.Starred):
                values.append(self.follow(node, frame))
            elif isinstance(
                found := self.library.kept(self.follow(node.value, frame), "list"), Items
            ):
                values += found.items
            else:
                raise Refusal("`*` needs a sequence of a known length", "Join lists with +.")
        return tuple(values)

    def _JoinedStr(self, node: ast.JoinedStr, frame: Frame) -> Value:
        found = self.library.fold("".join, Items("list", self._listed(node.values, frame)))
        return MESSAGE if found is NotImplemented else found

    def _FormattedValue(self, node: ast.FormattedValue, frame: Frame) -> Value:
        value = self.follow(node.value, frame, is_dropped=True)
        is_plain = node.conversion < 0 and not node.format_spec and type_of(value) in ("", "str")
        found = self.library.fold(format, value) if is_plain else NotImplemented
        return MESSAGE if found is NotImplemented else found

    def _Tuple(self, node: ast.Tuple | ast.List | ast.Set, frame: Frame) -> Value:
        if not isinstance(node, ast.Set) and any(isinstance(p, ast.Starred) for p in node.elts):
            kind = type(node).__name__.lower()
            parts = [
                self.library.kept(self.follow(part.value, frame), kind)
                if isinstance(part, ast.Starred)
                else Items(kind, (self.follow(part, frame),))
                for part in node.elts
            ]
            return reduce(partial(self.library.binary, "+"), parts)
        items = self._listed(node.elts, frame)
        if isinstance(node, ast.Set):
            return self.library.set_of(items)
        return Items(type(node).__name__.lower(), items)

    _List = _Set = _Tuple

    def _Dict(self, node: ast.Dict, frame: Frame) -> Value:
        table: Value = KnownDict((), ()) if node.keys else Tally("dict", holds_truths=True)
        for key, value in zip(node.keys, node.values, strict=True):
            if key is None:
                raise Refusal("`**` cannot be followed", "Write the entries out.")
            table = op.with_element(self.path, table, *self._listed((key, value), frame))
        return table

    def _UnaryOp(self, node: ast.UnaryOp, frame: Frame) -> Value:
        if isinstance(node.op, ast.Not):
            return a.negate(self.test(node.operand, frame))
        sign = {ast.UAdd: "+", ast.USub: "-", ast.Invert: "~"}[type(node.op)]
        return self.library.unary(sign, self.follow(node.operand, frame))

    def _BinOp(self, node: ast.BinOp, frame: Frame) -> Value:
        left, right = self._listed((node.left, node.right), frame)
        return self.library.binary(SIGNS[type(node.op)], left, right)

    def _BoolOp(self, node: ast.BoolOp, frame: Frame) -> Value:
        operands = [lambda part=part: self.follow(part, frame) for part in node.values]
        return self._shortcut(isinstance(node.op, ast.And), operands)

    def _Compare(self, node: ast.Compare, frame: Frame) -> Value:
        def chain(left: Value, k: int) -> Value:
            right = self.follow(node.comparators[k], frame)
            link = self.library.compare(SIGNS[type(node.ops[k])], left, right)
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
            return self.library.sliced(base, *(one and self.follow(one, frame) for one in parts))
        key = self.follow(index, frame)
        value = self.library.element(base, key)
        is_adding = isinstance(base, Tally) and base.type == "defaultdict"  # as it is read
        if is_adding and not self.path.facts.prove(self.library.compare("in", key, base)):
            written = tallies.write(self.path, base, self.library.as_key(key), value)
            self._change(node.value, written, frame)
        return value

    def _Attribute(self, node: ast.Attribute, frame: Frame) -> Value:
        return self.library.attribute(self.follow(node.value, frame), node.attr)

    def _Call(self, node: ast.Call, frame: Frame) -> Value:
        method = node.func if isinstance(node.func, ast.Attribute) else None
        subject = self.follow(method.value if method else node.func, frame)
        if any(keyword.arg is None for keyword in node.keywords):
            raise Refusal("`**` cannot be followed", "Write the arguments out.")
        given = self._listed(node.args, frame)
        named = {str(keyword.arg): self.follow(keyword.value, frame) for keyword in node.keywords}
        if method is None:
            return self.call(subject, given, named)
        value, after = self.library.method(subject, method.attr, given, named)
        if after is not subject:
            self._change(method.value, after, frame)
        return value

    def _NamedExpr(self, node: ast.NamedExpr, frame: Frame) -> Value:
        value = self.follow(node.value, frame)
        self.assign(node.target, value, frame)
        return value
