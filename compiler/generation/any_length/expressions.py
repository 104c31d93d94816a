"""Expressions as Python, with the checker's meaning for overflow and for missing values."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from ....automata import expressions as e
from ....automata.analysis.bounds import LONGEST, magnitude
from ....automata.analysis.expressions import folded, is_boolean, is_total
from ....automata.analysis.sorts import Sorts, inside, sort_of
from ..format import tupled
from ..names import Naming

CHOICE, OR, AND, NOT, COMPARE, SUM, PRODUCT, SIGN, ATOM = range(9)

Text = tuple[str, int]  # Python, and how tightly it binds

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def bracketed(text: Text, level: int) -> str:
    return f"({text[0]})" if text[1] < level else text[0]


def joined(word: str, parts: Iterable[Text]) -> Text:
    """The parts with `and` or `or` between them. No part at all gives an empty text."""
    listed = [part for part in parts if part[0]]
    if len(listed) == 1:
        return listed[0]
    level = AND if word == "and" else OR
    texts = (part[0] if part[1] == level else bracketed(part, NOT) for part in listed)
    return f" {word} ".join(texts), level


def negated(node: e.Expression) -> e.Expression:
    match node:
        case e.Compare((op,), operands):
            return e.Compare((e.OPPOSITES[op],), operands)
        case e.Member():
            return replace(node, negated=not node.negated)
        case e.Unary("not", operand):
            return operand if is_boolean(operand) else e.Compare(("!=",), (operand, e.Number(0)))
    return e.Unary("not", node)


@dataclass(frozen=True)
class Writer:
    """`spelled` overrides the identifier of some names."""

    naming: Naming
    sorts: Sorts
    bounds: Mapping[str, float]
    spelled: Mapping[str, str]

    def condition(self, node: e.Expression | None) -> Text:
        """A test that is false where the expression has no value; empty if it always holds."""
        node = e.Number(1) if node is None else folded(node)
        if isinstance(node, e.Number):
            return ("" if node.value else "False"), ATOM
        if is_total(node, self.sorts):
            return self.text(node)
        return f"_holds(lambda: {self.text(node)[0]})", ATOM

    def value(self, node: e.Expression) -> str:
        return self.operand(folded(node))

    def sequence(self, node: e.Expression) -> str:
        """A collection as something that can be sliced."""
        text = self._loop_over(folded(node))
        plain = sort_of(node, self.sorts) != "set" or text.startswith("range(")
        return text if plain else f"list({text})"

    def operand(self, node: e.Expression, level: int = CHOICE) -> str:
        """A value. Verdicts become 0 and 1, so that no result is ever a bool."""
        if is_boolean(node):
            return f"int({self.text(node)[0]})"
        if isinstance(node, e.Logic):
            parts = ((self.operand(operand, NOT), ATOM) for operand in node.operands)
            return bracketed(joined(node.op, parts), level)
        return bracketed(self.text(node), level)

    def text(self, node: e.Expression) -> Text:
        match node:
            case e.Number(value, name):
                text = str(value) if name is None else self.naming.member(name, value)
                return text, SIGN if text.startswith("-") else ATOM
            case e.Name(name):
                return self.spelled.get(name) or self.naming(name), ATOM
            case e.Unary("-", operand):
                return self._checked(node, (f"-{self.operand(operand, ATOM)}", SIGN))
            case e.Binary():
                return self._arithmetic(node)
            case e.Conditional(test, then, otherwise):
                test = bracketed(self.text(test), OR)
                return f"{self.operand(then, OR)} if {test} else {self.operand(otherwise)}", CHOICE
            case e.Index():
                return self._element(node), ATOM
            case e.Apply(function):
                return _FUNCTIONS[function](self, node), ATOM
            case e.Span() | e.SetOf() | e.ListOf():
                return self._collection(node), ATOM
        return self._test(node)

    def _test(self, node: e.Expression) -> Text:
        match node:
            case e.Unary("not", operand):
                if (simpler := negated(operand)) != node:
                    return self.text(simpler)
                return f"not {bracketed(self.text(operand), NOT)}", NOT
            case e.Logic(op, operands):
                return joined(op, map(self.text, operands))
            case e.Compare((op,), (left, right)) if self._fixity(left) > self._fixity(right):
                return self.text(e.Compare((_MIRRORED.get(op, op),), (right, left)))
            case e.Compare(ops, operands):
                first, *rest = (self.operand(operand, SUM) for operand in operands)
                links = (f"{op} {item}" for op, item in zip(ops, rest, strict=True))
                return " ".join([first, *links]), COMPARE
            case e.Member():
                return self._member(node)
            case e.Relate(argument, left, right):
                return f"{self.naming(argument)}({self._listed((left, right))})", ATOM
            case e.Ask(frozenset() as rows, operands):
                row = tupled([self.operand(operand) for operand in operands])
                return f"{row} in {self.naming.relation(rows)}", COMPARE
        raise AssertionError(f"{node} has no value by itself")

    def _arithmetic(self, node: e.Binary) -> Text:
        op, right = node.op, node.right
        level = SUM if op in "+-" else PRODUCT
        text = f"{self.operand(node.left, level)} {op} {self.operand(right, level + 1)}", level
        safe = op == "//" and isinstance(right, e.Number) and right.value != -1
        return text if safe or op == "%" else self._checked(node, text)

    def _element(self, node: e.Index) -> str:
        base, index = node.base, node.index
        natural = isinstance(index, e.Number) and index.value >= 0
        if (natural and not isinstance(base, e.ListOf)) or sort_of(base, self.sorts) == "cells":
            return f"{self.operand(base, ATOM)}[{self.operand(index)}]"
        return f"_at({self._listed((base, index))})"

    def _collection(self, node: e.Span | e.SetOf | e.ListOf) -> str:
        if isinstance(node, e.ListOf):
            item = self._row if sort_of(node, self.sorts) == "table" else self.operand
            return f"[{', '.join(map(item, node.items))}]"
        parts = (
            f"({self._listed(e.children(item))})"
            if isinstance(item, e.Span)
            else self.operand(item)
            for item in (node.items if isinstance(node, e.SetOf) else (node,))
        )
        return f"_Set({', '.join(parts)})"

    def _row(self, node: e.Expression) -> str:
        """A scanned row is part of a symbol, so it must be hashable."""
        if isinstance(node, e.ListOf) and node.items:
            return tupled([self.operand(item) for item in node.items])
        return f"tuple({self.operand(node)})" if node != e.ListOf(()) else "range(0)"

    def _listed(self, nodes: Iterable[e.Expression]) -> str:
        return ", ".join(map(self.operand, nodes))

    def _checked(self, node: e.Expression, text: Text) -> Text:
        return text if magnitude(node, self.bounds) < 2**63 else (f"_int64({text[0]})", ATOM)

    def _fixity(self, node: e.Expression) -> int:
        """How much the expression looks like a constant, which goes on a comparison's right."""
        match node:
            case e.Number(_, None):
                return 2
            case e.Number() | e.Name():
                return int(self.text(node)[0].isupper())
            case e.Binary() | e.Unary("-") if not self.text(node)[0].startswith("_int64("):
                return min(map(self._fixity, e.children(node)))
        return 0

    def _member(self, node: e.Member) -> Text:
        item, collection = node.item, node.collection
        items = collection.items if isinstance(collection, e.SetOf) else (collection,)
        items = tuple(dict.fromkeys(items))
        spans = [part for part in items if isinstance(part, e.Span)]
        word = "not in" if node.negated else "in"
        if isinstance(collection, e.SetOf) and items and not spans:
            if len(items) == 1:
                return self.text(e.Compare(("!=" if node.negated else "==",), (item, items[0])))
            return f"{self.operand(item, SUM)} {word} {{{self._listed(items)}}}", COMPARE
        if spans and all(map(self._never_fails, spans)):
            others = tuple(part for part in items if part not in spans)
            tests: list[e.Expression] = [e.Member(item, e.SetOf(others))] if others else []
            tests += [e.Compare(("<=", "<="), (span.low, item, span.high)) for span in spans]
            short = isinstance(item, e.Name | e.Number)  # It is written once for each test.
            if len(tests) == 1 or (len(tests) < 5 and short and self._never_fails(node)):
                test = tests[0] if len(tests) == 1 else e.Logic("or", tuple(tests))
                return self.text(e.Unary("not", test) if node.negated else test)
        return f"{self.operand(item, SUM)} {word} {self.operand(collection, ATOM)}", COMPARE

    def _never_fails(self, node: e.Expression) -> bool:
        """Whether leaving the expression unevaluated changes nothing."""
        text = "".join(self.text(child)[0] for child in e.children(node))
        return is_total(node, self.sorts) and "_int64(" not in text and "_sum(" not in text

    def _loop_over(self, node: e.Expression) -> str:
        """A span that is no longer than the arguments needs no guard."""
        if isinstance(node, e.Span):
            numbers = [abs(part.value) for part in e.walk(node) if isinstance(part, e.Number)]
            size = magnitude(node.low, self.bounds) + magnitude(node.high, self.bounds)
            if size < 4 * LONGEST and max(numbers, default=0) < 1000:
                match node.high:
                    case e.Binary("-", stop, e.Number(1)):
                        pass
                    case high:
                        stop = folded(e.Binary("+", high, e.Number(1)))
                ends = (stop,) if node.low == e.Number(0) else (node.low, stop)
                return f"range({self._listed(ends)})"
        return self.operand(node, OR)

    def _members(self, call: e.Apply, tested: bool = False) -> str:
        """The collection or the loop that a function takes. If `tested`, bools may stay bools."""
        node = call.operands[0]
        if not isinstance(node, e.Each):
            return self.operand(node)
        writer, clauses = self, ""
        while isinstance(node, e.Each):
            clauses += f" for {self.naming(node.name)} in {writer._loop_over(node.collection)}"
            unbound = {name: b for name, b in writer.bounds.items() if name != node.name}
            if isinstance(node.collection, e.Span):
                ends = e.children(node.collection)
                unbound[node.name] = max(magnitude(end, writer.bounds) for end in ends)
            spelled = {name: text for name, text in writer.spelled.items() if name != node.name}
            writer = Writer(self.naming, inside(node, writer.sorts), unbound, spelled)
            if node.condition is not None:
                clauses += f" if {bracketed(writer.text(node.condition), OR)}"
            node = node.element
        return (writer.text(node)[0] if tested else writer.operand(node)) + clauses

    def _sum(self, call: e.Apply) -> str:
        counts = magnitude(call, self.bounds) <= LONGEST
        return f"{'sum' if counts else '_sum'}({self._members(call, tested=counts)})"

    def _length(self, call: e.Apply) -> str:
        text, is_set = self._members(call), sort_of(call.operands[0], self.sorts) == "set"
        return f"_int64({text}.size)" if is_set else f"len({text})"

    def _extreme(self, call: e.Apply) -> str:
        function, operand = call.function, call.operands[0]
        if len(call.operands) > 1:
            return f"{function}({self._listed(call.operands)})"
        text = self._members(call) + (".ends" if sort_of(operand, self.sorts) == "set" else "")
        if call.default is None or (isinstance(operand, e.ListOf) and operand.items):
            return f"{function}({text})"
        default, looped = self.operand(call.default), isinstance(operand, e.Each)
        if self._never_fails(e.ListOf((call.default,))):
            return f"{function}({f'({text})' if looped else text}, default={default})"
        return f"{function}({f'[{text}]' if looped else f'[*{text}]'} or [{default}])"


_FUNCTIONS: dict[str, Callable[[Writer, e.Apply], str]] = {
    "abs": lambda self, call: self._checked(call, (f"abs({self._listed(call.operands)})", ATOM))[0],
    "min": Writer._extreme,
    "max": Writer._extreme,
    "len": Writer._length,
    "sum": Writer._sum,
    "any": lambda self, call: f"any({self._members(call, tested=True)})",
    "all": lambda self, call: f"all({self._members(call, tested=True)})",
    "distinct": lambda self, call: f"_distinct({self._members(call)})",
}
