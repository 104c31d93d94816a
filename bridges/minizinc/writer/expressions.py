"""Expressions in MiniZinc. Each has a total value, and a test of whether the spec gives it one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from ....automata import expressions as e
from ....automata.analysis.expressions import folded, is_boolean
from . import values as v
from .helpers import Helpers
from .text import (
    ATOM,
    FALSE,
    PRODUCT,
    SUM,
    TRUE,
    Code,
    all_of,
    any_of,
    choice,
    compared,
    implies,
    negation,
    number,
    span,
    union_of,
)

ZERO = Code("0")


@dataclass(frozen=True)
class Writer:
    """`constant` names an enum's member or a relation's table. `extent` bounds a collection."""

    helpers: Helpers
    bound: Mapping[str, v.Value]
    identifier: Callable[[str], str]
    constant: Callable[[e.Number | e.Ask], str]
    extent: Callable[[e.Expression, tuple[e.Each, ...]], Code]
    loops: tuple[e.Each, ...] = ()

    def knowing(self, bound: Mapping[str, v.Value]) -> Writer:
        return replace(self, bound={**self.bound, **bound})

    def condition(self, node: e.Expression | None) -> Code:
        """A test that is false where the expression has no value."""
        node = folded(e.Number(1) if node is None else node)
        match node:
            case e.Logic("and", operands):
                return all_of(map(self.condition, operands))
            case e.Compare(_, operands):
                return all_of([*map(self.defined, operands), self.test(node)])
            case e.Apply("all", (e.Each() as loop,)) if self.defined(node) != TRUE:
                return self._holds_for_all(loop)
        return all_of([self.defined(node), self.test(node)])

    def _holds_for_all(self, node: e.Expression) -> Code:
        if not isinstance(node, e.Each):
            return self.condition(node)
        loop, inner = self._enter(node)
        wanted = node.condition or e.Number(1)
        term = implies(inner.test(wanted), inner._holds_for_all(node.element))
        body = implies(loop.there, all_of([inner.defined(wanted), term]))
        return all_of([self.defined(node.collection), Code(f"forall({loop.generator})({body})")])

    def is_fixed(self, node: e.Expression) -> bool:
        """Whether MiniZinc knows the value while it flattens the model."""
        return all(_is_fixed(self.bound[name]) for name in e.free_names(self._measured(node)))

    def _measured(self, node: e.Expression) -> e.Expression:
        """The expression without its fixed lengths, which do not read the elements."""
        match node:
            case e.Apply("len", (e.Name(name),)):
                array = self.bound.get(name)
                return e.Number(0) if isinstance(array, v.Array) and array.length.fixed else node
        return e.map_children(node, self._measured)

    def _call(self, helper: str, node: e.Expression, *operands: Code | str) -> Code:
        return self.helpers(helper, *operands, fixed=self.is_fixed(node))

    def test(self, node: e.Expression) -> Code:
        match node:
            case e.Number(value):
                return TRUE if value else FALSE
            case e.Unary("not", operand):
                return negation(self.test(operand))
            case e.Logic(op, operands):
                return (all_of if op == "and" else any_of)(map(self.test, operands))
            case e.Compare():
                return all_of(self._links(node))
            case e.Member(item, e.SetOf((only,)), negated) if not isinstance(only, e.Span):
                return compared(self.number(item), "!=" if negated else "==", self.number(only))
            case e.Member(item, collection, negated):
                test = self._has(self.value(collection), self.number(item))
                return negation(test) if negated else test
            case e.Relate(argument, left, right):
                operands = (e.Name(argument), left, right)
                return self._call("compares", node, *map(self.number, operands))
            case e.Ask(relation, operands):
                row = f"[{', '.join(self.number(operand).text for operand in operands)}]"
                return self.helpers("row_of", row, self.constant(node)) if relation else FALSE
            case e.Apply(function) if node.builtin.verdict:
                return _FUNCTIONS[function](self, node)
        return compared(self.number(node), "!=", ZERO)

    def number(self, node: e.Expression) -> Code:
        if is_boolean(node):
            return Code(f"bool2int({self.test(node)})")
        match node:
            case e.Number(value, name):
                return Code(self.constant(node)) if name else number(value)
            case e.Unary(_, operand):
                return Code(f"-{self.number(operand).at(ATOM)}", SUM)
            case e.Binary("//" | "%" as op, left, right):
                helper = "div" if op == "//" else "mod"
                return self._call(helper, node, self.number(left), self.number(right))
            case e.Binary(op, left, right):
                level = PRODUCT if op == "*" else SUM
                a, b = self.number(left).at(level), self.number(right).at(level + 1)
                return Code(f"{a} {op} {b}", level)
            case e.Logic(op, (first, *rest)):
                others = self.number(e.Logic(op, tuple(rest)) if rest[1:] else rest[0])
                options = (others, ZERO) if op == "and" else (self.number(first), others)
                return choice(self.test(first), *options)
            case e.Conditional(test, then, otherwise):
                return choice(self.test(test), self.number(then), self.number(otherwise))
            case e.Apply(function):
                return _FUNCTIONS[function](self, node)
        value = self.value(node)
        assert isinstance(value, v.Integer)
        return value.code

    def integer(self, node: e.Expression) -> v.Integer:
        return v.Integer(self.number(node), self.is_fixed(node))

    def value(self, node: e.Expression) -> v.Value:
        match node:
            case e.Name(name):
                return self.bound[name]
            case e.Index(base, index):
                array = self.value(base)
                if isinstance(array, v.Cells):
                    return v.Integer(self.helpers("cell", *array, self.number(index)), False)
                assert isinstance(array, v.Array)
                return array.item(self.integer(index))
            case e.ListOf(items):
                rows = [row for row in map(self.value, items) if isinstance(row, v.Array)]
                if rows:
                    return v.table_literal(self.helpers, rows)
                listed = ", ".join(self.number(item).text for item in items)
                code = Code(f"[{listed}]" if items else "[0 | _ in 1..0]")
                return v.whole_array(self.helpers, code, self.is_fixed(node))
            case e.Span() | e.SetOf():
                return self._set(node, node.items if isinstance(node, e.SetOf) else (node,))
        return self.integer(node)

    def defined(self, node: e.Expression) -> Code:
        """Whether the expression has a value. What the spec would not evaluate does not count."""
        match node:
            case e.Logic(op, (first, *rest)):
                others = self.defined(e.Logic(op, tuple(rest)) if rest[1:] else rest[0])
                if op == "and":
                    return all_of([self.defined(first), implies(self.test(first), others)])
                return all_of([self.defined(first), any_of([self.test(first), others])])
            case e.Compare(_, operands):
                later = TRUE
                for link, operand in reversed(
                    [*zip(self._links(node), operands[2:], strict=False)]
                ):
                    later = implies(link, all_of([self.defined(operand), later]))
                return all_of([*map(self.defined, operands[:2]), later])
            case e.Conditional(test, then, otherwise):
                taken = implies(self.test(test), self.defined(then))
                left = any_of([self.test(test), self.defined(otherwise)])
                return all_of([self.defined(test), taken, left])
            case e.Apply(_, (operand,), default) if node.builtin.takes == "members":
                valued = self._each_defined(operand, node.builtin.stops_at)
                if not node.builtin.picks:
                    return valued
                generators, there, *_ = self._terms(operand)
                whole = self._whole(operand)
                some = Code(f"exists({generators})({there})")
                some = compared(Code(f"length({whole})"), ">", ZERO) if whole else some
                return all_of([valued, any_of([some, self.defined(default) if default else FALSE])])
        needs = list(map(self.defined, e.children(node)))
        match node:
            case e.Binary("//" | "%", _, right) if not (
                isinstance(right, e.Number) and right.value
            ):
                needs.append(compared(self.number(right), "!=", ZERO))
            case e.Index(base, index) if isinstance(array := self.value(base), v.Array):
                if not (isinstance(index, e.Number) and index.value >= 0):
                    needs.append(compared(ZERO, "<=", self.number(index)))
                needs.append(compared(self.number(index), "<", array.length.code))
        return all_of(needs)

    def _links(self, node: e.Compare) -> Iterator[Code]:
        operands = list(map(self.number, node.operands))
        return map(compared, operands, node.ops, operands[1:])

    def _set(self, node: e.Expression, items: tuple[e.Expression, ...]) -> v.Set:
        parts = [
            (self.number(item.low), self.number(item.high))
            if isinstance(item, e.Span)
            else (self.number(item),)
            for item in items
        ]
        if self.is_fixed(node):
            sets = (span(*part) if len(part) == 2 else Code(f"{{{part[0]}}}") for part in parts)
            return v.fixed_set(union_of(sets))

        def has(item: Code) -> Code:
            return any_of(
                v.between(part[0], item, part[1])
                if len(part) == 2
                else compared(item, "==", part[0])
                for part in parts
            )

        return v.Set(has, lambda: self.helpers("listed", self.extent(node, self.loops)), False)

    def _has(self, collection: v.Value, item: Code) -> Code:
        if isinstance(collection, v.Set):
            return collection.has(item)
        if isinstance(collection, v.Cells):
            return compared(self.helpers("cell", *collection, item), "!=", collection.first)
        assert isinstance(collection, v.Array)
        if collection.whole and collection.whole.fixed:
            return compared(item, "in", Code(f"array2set({collection.whole.code})"))
        loop = collection.loop(self.identifier("<member>"))
        assert isinstance(loop.item, v.Integer)
        found = all_of([loop.there, compared(loop.item.code, "==", item)])
        return Code(f"exists({loop.generator})({found})")

    def _whole(self, node: e.Expression) -> Code | None:
        """The MiniZinc array that holds just the collection's elements, if there is one."""
        array = None if isinstance(node, e.Each) else self.value(node)
        return array.whole.code if isinstance(array, v.Array) and array.whole else None

    def _enter(self, node: e.Each) -> tuple[v.Loop, Writer]:
        collection = self.value(node.collection)
        assert not isinstance(collection, v.Integer)
        shadows = node.name in self.bound
        loop = collection.loop(
            self.identifier(f"<{node.name}{len(self.loops)}>" if shadows else node.name)
        )
        return loop, replace(self.knowing({node.name: loop.item}), loops=(*self.loops, node))

    def _terms(self, operand: e.Expression) -> tuple[str, Code, Writer, e.Expression]:
        """A loop's generators, the test that a term is there, and the term with its writer."""
        node, writer = _as_loop(operand), self
        generators, tests = [], []
        while isinstance(node, e.Each):
            loop, writer = writer._enter(node)
            generators.append(loop.generator)
            tests.append(loop.there)
            if node.condition and writer.is_fixed(node.condition):
                generators[-1] += f" where {writer.test(node.condition)}"
            elif node.condition:
                tests.append(writer.test(node.condition))
            node = node.element
        return ", ".join(generators), all_of(tests), writer, node

    def _each_defined(self, node: e.Expression, settled_by: bool | None) -> Code:
        """`any` stops at its first true term, and `all` at its first false one."""
        if not isinstance(node, e.Each):
            return self.defined(node)
        loop, inner = self._enter(node)
        wanted = node.condition or e.Number(1)
        term = implies(inner.test(wanted), inner._each_defined(node.element, settled_by))
        valued = implies(loop.there, all_of([inner.defined(wanted), term]))
        if valued != TRUE and settled_by is None:
            valued = Code(f"forall({loop.generator})({valued})")
        elif valued != TRUE:
            rest = node.element
            if isinstance(rest, e.Each):
                rest = e.Apply("any" if settled_by else "all", (rest,))
            verdict = inner.test(rest if settled_by else e.Unary("not", rest))
            settles = all_of([loop.there, inner.test(wanted), verdict])
            lists = (f"[{test} | {loop.generator}]" for test in (valued, settles))
            valued = self._call("until", node, *lists)
        return all_of([self.defined(node.collection), valued])

    def _of_integers(self, call: e.Apply) -> Code:
        listed = ", ".join(self.number(item).text for item in call.operands)
        return Code(f"{call.function}({f'[{listed}]' if len(call.operands) > 2 else listed})")

    def _extreme(self, call: e.Apply, helper: str) -> Code:
        if call.operands[1:]:
            return self._of_integers(call)
        generators, there, writer, element = self._terms(call.operands[0])
        lists = [f"[{code} | {generators}]" for code in (writer.number(element), there)]
        return self._call(helper, call, *lists, self.number(call.default) if call.default else ZERO)

    def _length(self, call: e.Apply) -> Code:
        collection = self.value(call.operands[0])
        if isinstance(collection, v.Array):
            return collection.length.code
        if isinstance(collection, v.Set) and collection.fixed:
            return Code(f"card({collection.candidates()})")
        generators, there, *_ = self._terms(call.operands[0])
        return Code(f"sum({generators})(bool2int({there}))")

    def _sum(self, call: e.Apply) -> Code:
        generators, there, writer, element = self._terms(call.operands[0])
        term, whole = writer.number(element), self._whole(call.operands[0])
        return Code(f"sum({whole})" if whole else f"sum({generators})({choice(there, term, ZERO)})")

    def _any(self, call: e.Apply) -> Code:
        generators, there, writer, element = self._terms(call.operands[0])
        return Code(f"exists({generators})({all_of([there, writer.test(element)])})")

    def _all(self, call: e.Apply) -> Code:
        generators, there, writer, element = self._terms(call.operands[0])
        return Code(f"forall({generators})({implies(there, writer.test(element))})")

    def _distinct(self, call: e.Apply) -> Code:
        generators, there, writer, element = self._terms(call.operands[0])
        values = f"[{writer.number(element)} | {generators}]"
        if there != TRUE:
            return self._call("distinct", call, values, f"[{there} | {generators}]")
        whole = self._whole(call.operands[0])
        return self._call("differ", call, f"array1d({whole})" if whole else values)


# A verdict is written as a test, and any other function as a number.
_FUNCTIONS: dict[str, Callable[[Writer, e.Apply], Code]] = {
    "abs": Writer._of_integers,
    "min": lambda self, call: self._extreme(call, "least"),
    "max": lambda self, call: self._extreme(call, "most"),
    "len": Writer._length,
    "sum": Writer._sum,
    "any": Writer._any,
    "all": Writer._all,
    "distinct": Writer._distinct,
}


def _as_loop(operand: e.Expression) -> e.Expression:
    return operand if isinstance(operand, e.Each) else e.Each(e.Name("<v>"), "<v>", operand)


def _is_fixed(value: v.Value) -> bool:
    if isinstance(value, v.Array):
        return value.length.fixed and _is_fixed(value.item(v.Integer(ZERO, True)))
    return not isinstance(value, v.Cells) and value.fixed
