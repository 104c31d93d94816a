"""Simpler forms for what is decided once every loop has run."""

from __future__ import annotations

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from ..facts import Facts
from ..loops.closed import is_order
from ..loops.machine import TURN, Machine, Step
from ..loops.running import Loops


def without_order(accept: Expression, facts: Facts) -> Expression:
    """Drop each test of which way out of a loop comes first, where the answer is the same.

    A loop that may both raise and return False rejects the input in either order.
    """
    for test in dict.fromkeys(filter(is_order, e.walk(accept))):
        yes, no = (
            a.replaced(accept, {test: truth, a.negate(test): a.negate(truth)})
            for truth in (a.TRUE, a.FALSE)
        )
        if facts.given(yes).prove(no) and facts.given(no).prove(yes):
            accept = min(yes, no, key=lambda value: len(list(e.walk(value))))
    return accept


class Tallies:
    """Reads `x.count(v)` and `v in x` of an inner loop from an array, which one scan fills.

    To count at the end instead, the graph would have to remember the whole sequence.
    """

    def __init__(self, loops: Loops) -> None:
        self._loops = loops
        self._arrays: dict[str, e.Name] = {}  # by sequence
        self.machines: list[Machine] = []

    def applied(self, value: Expression) -> Expression:
        match value := a.rebuilt(value, self.applied):
            case e.Apply("sum" | "any" as function, (e.Each() as loop,)):
                if (times := self._occurrences(loop)) is not None:
                    return times if function == "sum" else a.compare(">", times, a.ZERO)
        return value

    def _occurrences(self, loop: e.Each) -> Expression | None:
        """The cell that says how often the loop gives 1, if it looks for one value everywhere."""
        tests = [part for part in (loop.element, loop.condition) if part and a.literal(part) != 1]
        match tests:
            case [e.Conditional(test, e.Number(1), e.Number(0))]:
                tests = [test]
        match tests:
            case [e.Compare(("==",), sides)]:
                for name in sorted(self._loops.sequences):
                    read = e.Index(e.Name(name), e.Name(loop.name))
                    whole = e.Span(a.ZERO, a.add(a.length(e.Name(name)), -1))
                    wanted = [side for side in sides if loop.name not in e.free_names(side)]
                    if loop.collection == whole and read in sides and wanted:
                        return e.Index(self._array(name), wanted[0])
        return None

    def _array(self, sequence: str) -> e.Name:
        if sequence not in self._arrays:
            times, stopped = self._loops.counter("times"), self._loops.counter("stopped")
            array = self._arrays[sequence] = e.Name(times)
            self._loops.arrays.add(times)
            value = e.Index(e.Name(sequence), TURN)
            cell = e.ListOf((value, a.add(e.Index(array, value), 1)))
            step = Step(((times, e.ListOf((cell,))),))
            firsts: dict[str, Expression] = {stopped: a.ZERO, times: a.ZERO}
            self.machines.append(Machine(a.length(e.Name(sequence)), a.ONE, step, firsts, stopped))
        return self._arrays[sequence]
