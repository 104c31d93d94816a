"""Whether a lowered spec raises wherever the ground checker does.

Lowering keeps every value, but not every error. It skips the members of a collection that it does
not need, regroups long sums, and reads `a > b` as `b < a`. So an overflow can get lost in those
places, and it must be ruled out by the ranges of the call.
"""

from __future__ import annotations

from collections.abc import Iterator

from ...automata import expressions as e
from ...automata.automaton import Automaton
from ...base.limits import limit
from ...runtime.machine.bounds import Bounder
from ...runtime.machine.opcodes import Op
from ..ir.ranges import Ranges

_ARITHMETIC = (Op.NEGATE, Op.ABSOLUTE, Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE)


class Hazards:
    """What lowering may skip or reorder in one spec."""

    def __init__(self, automaton: Automaton) -> None:
        loose = [one for root in automaton.expressions() for one in _loose(root)]
        self.may_lose_overflow = any(map(_may_overflow, loose))
        self._asks = any(isinstance(one, e.Ask) and callable(one.relation) for one in loose)
        self._sums = any(isinstance(one, e.Apply) and one.function == "sum" for one in loose)
        self._loops = any(map(_takes_collection, loose))

    @property
    def rule_out_lowering(self) -> bool:
        """A Python relation may raise anything. And a loop that is written out counts no turns,
        though it has fewer than twice `expression_size`."""
        return self._asks or (self._loops and limit("values") < 2 * limit("expression_size"))

    def cannot_overflow(self, ranges: Ranges) -> bool:
        """Whether all arithmetic stays so small that it fits in any order."""
        code = ranges.lowered.code
        watched = set()
        for node, (op, *_) in enumerate(code.nodes):
            # A sum of constants has been folded, and only its terms are left to see.
            if op in _ARITHMETIC or (op == Op.CONSTANT and self._sums):
                watched.update([node, *code.operands(node)])
        bounder = Bounder(ranges.lowered.program, ranges.bounds)
        most = 2**62 // (2 * limit("expression_size") + 1) if self._sums else 2**63 - 1
        spans = map(bounder.range_of, watched)
        return all(low > high or -most < low <= high < most for low, high in spans)


def _loose(expression: e.Expression) -> Iterator[e.Expression]:
    """The parts that lowering does not evaluate just as the checker does."""
    if _is_reordered(expression):
        yield from e.walk(expression)
    else:
        for child in e.children(expression):
            yield from _loose(child)


def _is_reordered(expression: e.Expression) -> bool:
    if isinstance(expression, e.Compare | e.Relate):
        # The order only decides which comes first, an overflow or an undefined value.
        return any(map(_may_be_undefined, e.walk(expression)))
    return isinstance(expression, e.Member | e.Index) or _takes_collection(expression)


def _takes_collection(expression: e.Expression) -> bool:
    return (
        isinstance(expression, e.Apply)
        and expression.builtin.takes != "integer"
        and len(expression.operands) == 1
    )


def _may_be_undefined(expression: e.Expression) -> bool:
    if isinstance(expression, e.Binary) and expression.op in ("//", "%"):
        return not isinstance(expression.right, e.Number) or expression.right.value == 0
    return isinstance(expression, e.Index) or (
        isinstance(expression, e.Apply) and expression.builtin.picks and not expression.operands[1:]
    )


def _may_overflow(expression: e.Expression) -> bool:
    match expression:
        case e.Unary("-", operand):
            return not isinstance(operand, e.Number)
        case e.Binary(op):
            return op != "%"
    return isinstance(expression, e.Apply) and expression.function in ("abs", "sum")
