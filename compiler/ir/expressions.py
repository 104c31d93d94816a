"""From the language's expressions to scalar code: constants go in, and loops are written out."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations
from typing import Any

from ...automata import expressions as e
from ...automata.evaluation import Undefined, evaluate
from ...base import shares
from ...base.errors import LimitError
from ...base.limits import exceeded, limit
from ...runtime.core.domain import Domain, single
from ...runtime.machine.bounds import Bounder
from ...runtime.machine.opcodes import Op
from .code import Code, Node

_ARITHMETIC = {"+": Op.ADD, "-": Op.SUBTRACT, "*": Op.MULTIPLY, "//": Op.DIVIDE, "%": Op.MODULO}
_COMPARISONS = {"==": Op.EQUAL, "!=": Op.UNEQUAL, "<": Op.LESS, "<=": Op.LESS_EQUAL}
WIDEST: tuple[int, int] = (-(2**63), 2**63 - 1)


@dataclass(frozen=True)
class Scalar:
    node: Node


@dataclass(frozen=True)
class Vector:
    """An array of scalars or of rows, of which the first `length` exist."""

    items: Sequence[Scalar | Vector]
    length: Node


@dataclass(frozen=True)
class Spans:
    """A set: the union of (low, high) pairs."""

    ends: Sequence[tuple[Node, Node]]


@dataclass(frozen=True)
class CellArray:
    """An array of counters: `keys[k]` has register `register + k`, and other cells never change.

    Without `keys` there were too many, and nothing is known of the cells.
    """

    register: int
    keys: Sequence[int] | None
    first: Node

    @cached_property
    def registers(self) -> dict[int, int]:
        return {key: self.register + k for k, key in enumerate(self.keys or ())}


Symbolic = Scalar | Vector | Spans | CellArray
# A name stands for something symbolic, or for a constant as the checker has it.
Names = Mapping[str, Any]
# The members of a collection: (whether it is there, the member).
Members = list[tuple[Node, Any]]


def and_operands(expression: e.Expression) -> Sequence[e.Expression]:
    match expression:
        case e.Logic("and", operands):
            return operands
    return (expression,)


class Unbounded(Exception):
    """A loop whose members cannot be listed."""


class Translator:
    """`ranges` bounds the registers, so that a loop such as `for k in 0..i` can be written out."""

    def __init__(self, code: Code, ranges: Mapping[int, tuple[int, int]]) -> None:
        self.code = code
        self.ranges = ranges
        self.used_ranges = False
        self.complete = True  # whether no part was left unknown
        self._budget = 2 * limit("expression_size")
        # A product repeats its parts' conditions. Each entry keeps alive what its key identifies.
        self._conditions: dict[tuple[e.Expression, int], tuple[Node, Names]] = {}
        self._lifted: dict[int, tuple[Vector, Any]] = {}

    def condition(self, expression: e.Expression, names: Names) -> Node:
        parts = [self._once(part, names) for part in and_operands(expression)]
        return self.code.apply(Op.ATTEMPT, self.code.fold(Op.AND, parts, 0))

    def scalar(self, expression: e.Expression, names: Names) -> Node:
        value = self.symbolic(expression, names)
        assert isinstance(value, Scalar)
        return value.node

    def _once(self, expression: e.Expression, names: Names) -> Node:
        key = expression, id(names)
        known = self._conditions.get(key)
        if known is None:
            known = self._conditions[key] = self.scalar(expression, names), names
        return known[0]

    def symbolic(self, expression: e.Expression, names: Names) -> Symbolic:
        self._require(1)
        self._budget -= 1
        match expression:
            case e.Name(name):
                return self.lift(names[name])
            case e.Index(base, index):
                return self.element(self.symbolic(base, names), self.scalar(index, names))
            case e.Span():
                return self.symbolic(e.SetOf((expression,)), names)
            case e.SetOf(items):
                pairs = [(i.low, i.high) if isinstance(i, e.Span) else (i, i) for i in items]
                return Spans([(self.scalar(a, names), self.scalar(b, names)) for a, b in pairs])
            case e.ListOf(items):
                listed: list[Any] = [self.symbolic(item, names) for item in items]
                return Vector(listed, self._strictly(listed, self.code.constant(len(listed))))
        try:
            return Scalar(self._scalar(expression, names))
        except Unbounded:
            self.complete = False
            return Scalar(self.code.unknown())

    def _require(self, work: int) -> None:
        if work > self._budget:
            raise exceeded("expression_size", "this spec, with its loops written out,")

    def lift(self, value: Any) -> Symbolic:
        constant = self.code.constant
        if isinstance(value, Symbolic):
            return value
        if isinstance(value, int):
            return Scalar(constant(value))
        if isinstance(value, Domain):
            return Spans([(constant(low), constant(high)) for low, high in value.intervals])
        if id(value) not in self._lifted:
            items: list[Any] = [self.lift(item) for item in value]
            self._lifted[id(value)] = Vector(items, constant(len(items))), value
        return self._lifted[id(value)][0]

    def compare(self, op: str, left: Node, right: Node) -> Node:
        if op in (">", ">="):
            op, left, right = op.replace(">", "<"), right, left
        return self.code.apply(_COMPARISONS[op], left, right)

    def cell(self, array: CellArray, index: Node, otherwise: int) -> Node:
        """Which of the array's registers holds a cell."""
        keys = [(single(key), number) for number, key in enumerate(array.keys or ())]
        return self.code.classify(index, keys, otherwise)

    def element(self, base: Symbolic, index: Node) -> Scalar | Vector:
        code = self.code
        if isinstance(base, CellArray):
            if base.keys is None:
                self.complete = False
                return Scalar(code.unknown())
            if (key := code.value(index)) is not None:  # as in a loop over all the cells
                register = base.registers.get(key)
                return Scalar(base.first if register is None else code.register(register))
            cells = [code.register(base.register + k) for k in range(len(base.keys))]
            return Scalar(code.select(self.cell(base, index, len(cells)), [*cells, base.first]))
        if not isinstance(base, Vector) or not base.items:
            # No element: as a collection or as a base, an undefined scalar stays undefined.
            return Scalar(code.undefined())
        if code.value(base.length) is None:
            inside = code.apply(Op.LESS, index, base.length)
            index = code.apply(Op.IF, inside, index, code.constant(-1))
        rows = [item for item in base.items if isinstance(item, Vector)]
        if not rows:
            scalars = [item.node for item in base.items if isinstance(item, Scalar)]
            return Scalar(code.select(index, scalars))
        missing = Scalar(code.undefined())
        columns = [
            Vector([row.items[k] if k < len(row.items) else missing for row in rows], base.length)
            for k in range(max(len(row.items) for row in rows))
        ]
        length = code.select(index, [row.length for row in rows])
        return Vector([self.element(column, index) for column in columns], length)

    def _scalar(self, expression: e.Expression, names: Names) -> Node:
        code = self.code

        def of(operand: e.Expression) -> Node:
            return self.scalar(operand, names)

        match expression:
            case e.Number(value):
                return code.constant(value)
            case e.Unary(op, operand):
                return code.apply(Op.NOT if op == "not" else Op.NEGATE, of(operand))
            case e.Binary(op, left, right):
                return code.apply(_ARITHMETIC[op], of(left), of(right))
            case e.Logic(op, operands):
                return code.fold(Op.AND if op == "and" else Op.OR, list(map(of, operands)), 0)
            case e.Compare(ops, operands):
                nodes = list(map(of, operands))
                return code.fold(Op.AND, list(map(self.compare, ops, nodes, nodes[1:])), 1)
            case e.Relate(argument, left, right):
                return self.compare(names[argument], of(left), of(right))
            case e.Conditional(condition, then, otherwise):
                return code.apply(Op.IF, of(condition), of(then), of(otherwise))
            case e.Ask(relation, operands):
                return code.ask(relation, list(map(of, operands)))
            case e.Member(item, collection, negated):
                found = self._contains(self.symbolic(collection, names), of(item))
                return code.apply(Op.NOT, found) if negated else found
        assert isinstance(expression, e.Apply)
        return self._apply(expression, names)

    def _contains(self, collection: Symbolic, item: Node) -> Node:
        code = self.code
        if isinstance(collection, CellArray):
            cell = self.element(collection, item)
            assert isinstance(cell, Scalar)
            return code.apply(Op.UNEQUAL, cell.node, collection.first)
        if isinstance(collection, Spans):
            if (values := self._constant_set(collection)) is not None:
                return code.classify(item, [(values, 1)], 0)
            tests = [self._within(item, low, high) for low, high in collection.ends]
        else:
            tests = [
                code.apply(Op.AND, present, code.apply(Op.EQUAL, item, member.node))
                for present, member in self._members(collection)
            ]
        return self._strictly([Scalar(item), collection], code.fold(Op.OR, tests, 0))

    def _within(self, item: Node, low: Node, high: Node) -> Node:
        if low == high:
            return self.compare("==", item, low)
        return self.code.apply(
            Op.AND, self.compare("<=", low, item), self.compare(">=", high, item)
        )

    def _constant_set(self, spans: Spans) -> Domain | None:
        ends: list[Any] = [tuple(map(self.code.value, pair)) for pair in spans.ends]
        return None if any(None in pair for pair in ends) else Domain.from_intervals(ends)

    def _strictly(self, parts: Sequence[Symbolic], result: Node) -> Node:
        """`result`, but undefined where a part is: the checker builds a collection whole."""
        nodes = []
        for part in parts:
            if isinstance(part, Spans):
                nodes += [end for pair in part.ends for end in pair]
            elif not isinstance(part, CellArray):
                nodes.append(part.node if isinstance(part, Scalar) else part.length)
        code = self.code
        tests = [code.apply(Op.EQUAL, n, n) for n in dict.fromkeys(nodes) if code.partial[n]]
        return code.apply(Op.AND, code.fold(Op.AND, tests, 1), result)

    def _members(self, collection: Symbolic) -> Members:
        code = self.code
        if isinstance(collection, Scalar):
            return []
        if isinstance(collection, Vector):
            return [
                (code.apply(Op.LESS, code.constant(k), collection.length), item)
                for k, item in enumerate(collection.items)
            ]
        if isinstance(collection, CellArray):
            candidates = collection.keys
        else:
            candidates = self._constant_set(collection)
            if candidates is None:
                self.used_ranges = True
                hulls = [(self._range(a)[0], self._range(b)[1]) for a, b in collection.ends]
                candidates = Domain.from_intervals(hulls)
            if candidates.size > shares.CHOSEN_CELLS.room():
                candidates = None
        if candidates is None:
            raise Unbounded
        return [(self._contains(collection, code.constant(value)), value) for value in candidates]

    def _range(self, node: Node) -> tuple[int, int]:
        ranges = [self.ranges.get(r, WIDEST) for r in range(self.code.reads[node].bit_length())]
        return Bounder(self.code.program(), ranges).range_of(node)

    def _terms(self, operand: e.Expression, names: Names) -> Iterator[tuple[Node, Node]]:
        """For each member of a loop or a collection, whether it is there and its value."""
        code = self.code
        loop = operand if isinstance(operand, e.Each) else None
        if loop and isinstance(loop.element, e.Each):
            self._require(_least_turns(loop, names))
        collection = self.symbolic(loop.collection if loop else operand, names)
        never = self._strictly([collection], code.constant(0))
        if code.value(never) is None:
            yield never, code.constant(0)
        for present, member in self._members(collection):
            if loop is None:
                yield present, member.node if isinstance(member, Scalar) else code.constant(member)
                continue
            inner = {**names, loop.name: member}
            if loop.condition:
                present = code.apply(Op.AND, present, self.scalar(loop.condition, inner))
            if code.value(present) == 0:
                continue
            if isinstance(loop.element, e.Each):
                for also, value in self._terms(loop.element, inner):
                    yield code.apply(Op.AND, present, also), value
            else:
                yield present, self.scalar(loop.element, inner)

    def _apply(self, call: e.Apply, names: Names) -> Node:
        if not any(isinstance(names[name], Symbolic) for name in e.free_names(call)):
            try:
                return self.code.constant(evaluate(call, names))
            except Undefined:
                return self.code.undefined()
            except LimitError:
                pass
        return _FUNCTIONS[call.function](self, call, names)

    def _absolute(self, call: e.Apply, names: Names) -> Node:
        return self.code.apply(Op.ABSOLUTE, self.scalar(call.operands[0], names))

    def _length(self, call: e.Apply, names: Names) -> Node:
        if isinstance(vector := self.symbolic(call.operands[0], names), Vector):
            return vector.length
        terms = list(self._terms(call.operands[0], names))
        return self.code.fold(Op.ADD, [self.code.truth(there) for there, _ in terms], 0)

    def _fold(self, call: e.Apply, names: Names, op: Op) -> Node:
        """For an operation to which a missing member is as good as 0."""
        terms = list(self._terms(call.operands[0], names))
        return self.code.fold(op, [self.code.apply(Op.AND, *term) for term in terms], 0)

    def _all(self, call: e.Apply, names: Names) -> Node:
        code, terms = self.code, list(self._terms(call.operands[0], names))
        parts = [code.apply(Op.OR, code.apply(Op.NOT, there), value) for there, value in terms]
        return code.truth(code.fold(Op.AND, parts, 1))

    def _distinct(self, call: e.Apply, names: Names) -> Node:
        code, terms = self.code, list(self._terms(call.operands[0], names))
        if len(terms) ** 2 > limit("expression_size"):
            raise Unbounded
        clashes = [
            code.fold(Op.AND, [p, q, code.apply(Op.EQUAL, a, b)], 0)
            for (p, a), (q, b) in combinations(terms, 2)
        ]
        whole = [Scalar(code.apply(Op.IF, *term, code.constant(0))) for term in terms]
        return self._strictly(whole, code.apply(Op.NOT, code.fold(Op.OR, clashes, 0)))

    def _extreme(self, call: e.Apply, names: Names, op: Op, worst: Callable[..., int]) -> Node:
        code = self.code
        if call.operands[1:]:
            return code.fold(op, [self.scalar(item, names) for item in call.operands], 0)
        terms = list(self._terms(call.operands[0], names))
        # The nearest neutral value keeps the result's range small, which a loop up to it needs.
        known = [code.value(value) for _, value in terms]
        neutral = worst(known if known and None not in known else WIDEST)
        parts = [code.apply(Op.IF, there, value, code.constant(neutral)) for there, value in terms]
        default = code.undefined() if call.default is None else self.scalar(call.default, names)
        anything = code.fold(Op.OR, [there for there, _ in terms], 0)
        return code.apply(Op.IF, anything, code.fold(op, parts, neutral), default)


def _least_turns(loop: e.Each, names: Names) -> int:
    """How many turns nested loops over constants are sure to be written out for."""
    turns, bound, inner = 1, set(), loop
    while isinstance(inner, e.Each):
        read = e.free_names(inner.collection)
        if read & bound or any(isinstance(names[name], Symbolic) for name in read):
            break
        try:
            members = evaluate(inner.collection, names)
        except (Undefined, LimitError):
            break
        size = members.size if isinstance(members, Domain) else len(members)
        if size > shares.CHOSEN_CELLS.room():  # it is left unknown, at no cost
            break
        turns *= size
        bound.add(inner.name)
        inner = None if inner.condition else inner.element
    return turns


_FUNCTIONS: dict[str, Callable[[Translator, e.Apply, Names], Node]] = {
    "abs": Translator._absolute,
    "min": partial(Translator._extreme, op=Op.MINIMUM, worst=max),
    "max": partial(Translator._extreme, op=Op.MAXIMUM, worst=min),
    "len": Translator._length,
    "sum": partial(Translator._fold, op=Op.ADD),
    "any": lambda self, call, names: self.code.truth(self._fold(call, names, Op.OR)),
    "all": Translator._all,
    "distinct": Translator._distinct,
}
