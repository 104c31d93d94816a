"""A spec's scalar code, evaluated on a circuit's terms rather than on integers."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from itertools import product
from math import prod
from typing import Any, NamedTuple

from ...base.errors import LimitError
from ...base.limits import exceeded, limit
from ...compiler.ir.code import Code, Node
from ...runtime.core.domain import EVERYTHING, Domain
from ...runtime.machine.opcodes import Op
from .circuit import Circuit
from .terms import FALSE, TRUE, Term, constant


class Value(NamedTuple):
    """Where the literal `defined` is false, `term` has some fixed value that means nothing."""

    term: Term
    defined: Term = TRUE


_UNDEFINED = Value(FALSE, FALSE)
_NEUTRAL = {Op.MINIMUM: EVERYTHING.max, Op.MAXIMUM: EVERYTHING.min}

# A computation yields the nodes that it needs and is sent their values, so that code as deep as
# the compiler allows does not use up Python's stack.
Computation = Generator[Node, Any, Value]


class Frame:
    """The values of the nodes for one content of the registers."""

    def __init__(self, circuit: Circuit, code: Code, registers: Sequence[Term]) -> None:
        self.circuit = circuit
        self.code = code
        self.registers = registers
        self._values: dict[Node, Value] = {}

    def value(self, node: Node) -> Value:
        stack = [] if node in self._values else [(node, self._compute(node))]
        sent = None
        while stack:
            try:
                needed = stack[-1][1].send(sent)
            except StopIteration as finished:
                sent = self._values[stack.pop()[0]] = finished.value
                continue
            sent = self._values.get(needed)
            if sent is None:
                stack.append((needed, self._compute(needed)))
        return self._values[node]

    def holds(self, node: Node) -> Term:
        """The literal of a condition: false where it is 0 or undefined."""
        term, defined = self.value(node)
        return self.circuit.all([defined, self._truth(term)])

    def _truth(self, term: Term) -> Term:
        return ~self.circuit.equal(term, 0)

    def _compute(self, node: Node) -> Computation:
        op, a, b, c = self.code.nodes[node]
        match op:
            case Op.CONSTANT:
                return Value(constant(a))
            case Op.REGISTER:
                return Value(self.registers[a])
            case Op.UNDEFINED:
                return _UNDEFINED
            case Op.UNKNOWN:
                raise LimitError(
                    "this spec loops over, or indexes its counters by, too many values to write "
                    "them out for a solver. Narrow the domains"
                )
            case Op.IF if (extreme := self._extreme_of_loop(a, b)) is not None:
                return (yield from self._loop(a, c, *extreme))
            case Op.IF | Op.AND | Op.OR:
                branches = {Op.IF: (b, c), Op.AND: (b, a), Op.OR: (a, b)}[op]
                return (yield from self._branch(op, a, *branches))
            case Op.SELECT:
                return (yield from self._select(a, self.code.tables[b : b + c]))
        return (yield from self._strict(node))

    def _strict(self, node: Node) -> Computation:
        """An operation that evaluates all its operands."""
        op, a, _, _ = self.code.nodes[node]
        operands = []
        for operand in self.code.operands(node):
            operands.append((yield operand))
        terms = [operand.term for operand in operands]
        defined = self.circuit.all(operand.defined for operand in operands)
        if defined == FALSE:
            return Value(FALSE) if op == Op.ATTEMPT else _UNDEFINED
        if op == Op.ATTEMPT:
            return Value(self.circuit.choose(defined, terms[0], FALSE))
        if op in (Op.DIVIDE, Op.MODULO):
            defined = self.circuit.all([defined, self._truth(terms[1])])
        if op == Op.STEPWISE:
            return Value(self._stepwise(node, terms[0]), defined)
        if op == Op.ASK:
            return Value(self._ask(self.code.relations[a], terms), defined)
        return Value(self.circuit.short(self._arithmetic(op, terms[0], terms[-1])), defined)

    def _arithmetic(self, op: Op, a: Term, b: Term) -> Term:
        circuit = self.circuit
        match op:
            case Op.NEGATE:
                return a * -1
            case Op.ABSOLUTE:
                return circuit.maximum(a, a * -1)
            case Op.NOT:
                return circuit.equal(a, 0)
            case Op.ADD | Op.SUBTRACT:
                return a + b if op == Op.ADD else a - b
            case Op.MULTIPLY:
                return circuit.multiply(a, b)
            case Op.DIVIDE | Op.MODULO:
                return circuit.divide(a, b)[op == Op.MODULO]
            case Op.MINIMUM:
                return circuit.minimum(a, b)
            case Op.MAXIMUM:
                return circuit.maximum(a, b)
            case Op.EQUAL | Op.UNEQUAL:
                return circuit.equal(a, b) if op == Op.EQUAL else ~circuit.equal(a, b)
        return circuit.less(a, b) if op == Op.LESS else ~circuit.less(b, a)

    def _branch(self, op: Op, condition: Node, then: Node, otherwise: Node) -> Computation:
        test = yield condition
        literal = self._truth(test.term)
        yes = _UNDEFINED if literal == FALSE else (yield then)
        no = _UNDEFINED if literal == TRUE else Value(FALSE) if op == Op.AND else (yield otherwise)
        return self._among([(literal, yes), (~literal, no)], test.defined)

    def _select(self, index: Node, options: Sequence[Node]) -> Computation:
        which = yield index
        places: dict[Node, list[int]] = {}
        inside = self.circuit.values(which.term) & Domain.between(0, len(options) - 1)
        for place in inside:
            places.setdefault(options[place], []).append(place)
        found = [(~self.circuit.member(which.term, inside), _UNDEFINED)]
        for option, group in places.items():
            found.append((self.circuit.member(which.term, Domain(group)), (yield option)))
        return self._among(found, which.defined)

    def _among(self, options: list[tuple[Term, Value]], defined: Term) -> Value:
        circuit = self.circuit
        useful = [v.term for literal, v in options if FALSE not in (literal, v.defined)]
        if not useful:
            return _UNDEFINED
        term = circuit.pick((on, useful[0] if v.defined == FALSE else v.term) for on, v in options)
        failures = [circuit.all([literal, ~value.defined]) for literal, value in options]
        return Value(term, circuit.all([defined, ~circuit.any(failures)]))

    def _stepwise(self, node: Node, term: Term) -> Term:
        runs: dict[int, list[tuple[int, int]]] = {}
        for low, high, value in self.code.pieces(node):
            if low <= term.high and high >= term.low:
                runs.setdefault(value, []).append((low, high))
        return self.circuit.pick(
            (self.circuit.member(term, Domain.from_intervals(pairs)), constant(value))
            for value, pairs in runs.items()
        )

    def _ask(self, relation: Any, terms: Sequence[Term]) -> Term:
        circuit = self.circuit
        if isinstance(relation, frozenset):
            rows = sorted(row for row in relation if len(row) == len(terms))
            return circuit.any(circuit.all(map(circuit.equal, terms, row)) for row in rows)
        domains = list(map(circuit.values, terms))
        if prod(domain.size for domain in domains) > limit("network_size"):
            raise exceeded("network_size", "the table of a Python relation over these domains")
        answers = [(*row, int(bool(relation(*row)))) for row in product(*domains)]
        if len({row[-1] for row in answers}) == 1:
            return constant(answers[0][-1])
        answer = circuit.boolean()
        circuit.table([*terms, answer], answers)
        return answer

    def _leaves(self, node: Node, op: Op) -> list[Node]:
        """The operands of a tree of one operation."""
        found, waiting = [], [node]
        while waiting:
            kind, a, b, _ = self.code.nodes[waiting[-1]]
            top = waiting.pop()
            if kind == op:
                waiting += [b, a]
            else:
                found.append(top)
        return found

    def _extreme_of_loop(self, anything: Node, fold: Node) -> tuple[Op, list[Any]] | None:
        """The (is there, value) members, if `fold` is the min or max of a loop.

        The code puts an end of the 64-bit integers for an absent member, which no solver holds.
        It is never the answer where `anything` says that some member is there.
        """
        code = self.code
        for op, neutral in _NEUTRAL.items():
            members: list[tuple[Node | None, Node]] = []
            leaves = self._leaves(fold, op)
            for leaf in leaves:
                kind, there, value, otherwise = code.nodes[leaf]
                if kind == Op.IF and code.value(otherwise) == neutral:
                    members.append((there, value))
                elif code.value(leaf) != neutral:
                    members.append((None, leaf))
            tests = {t for on, _ in members if on is not None for t in self._leaves(on, Op.OR)}
            sure = any(there is None for there, _ in members)
            reasons = {test for test in self._leaves(anything, Op.OR) if code.value(test) != 0}
            if tests and (sure or reasons <= tests):
                return op, members
        return None

    def _loop(self, anything: Node, default: Node, op: Op, members: list[Any]) -> Computation:
        circuit = self.circuit
        test = yield anything
        best, seen, defined = FALSE, FALSE, TRUE
        for there, member in members:
            on = Value(TRUE) if there is None else (yield there)
            present, value = self._truth(on.term), (yield member)
            defined = circuit.all([defined, on.defined, circuit.any([~present, value.defined])])
            better = circuit.choose(seen, self._arithmetic(op, best, value.term), value.term)
            best, seen = circuit.choose(present, better, best), circuit.any([seen, present])
        literal = self._truth(test.term)
        options = [(literal, Value(best, defined)), (~literal, (yield default))]
        return self._among(options, test.defined)
