"""`accept if r == c` says what `return r = c` does, where nothing else reads r."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from .. import expressions as e
from ..automaton import Automaton, Return


def with_results_returned(automaton: Automaton) -> Automaton | None:
    """The same rule with a `return` for each such variable, or None if there is none."""
    lines = [list(_conjuncts(line.condition)) for line in automaton.accepts]
    wholes = [part for whole in automaton.expressions() for part in _conjuncts(whole)]
    readers = Counter(name for part in wholes for name in e.free_names(part))
    free = {a.name for a in automaton.arguments if a.kind == "var"}
    free -= {result.argument for result in automaton.returns}
    found: dict[e.Expression, Return] = {}
    for part in lines[0] if lines else ():
        for side, value in _equations(part):
            name = side.name if isinstance(side, e.Name) else ""
            once = readers[name] == len(lines) and name not in e.free_names(value)
            if name in free and once and all(part in line for line in lines):
                found.setdefault(part, Return(name, value))
    if not found:
        return None
    rests = [tuple(part for part in line if part not in found) for line in lines]
    accepts = [
        replace(line, condition=e.Logic("and", (*rest, e.Number(1))) if rest else None)
        for line, rest in zip(automaton.accepts, rests, strict=True)
    ]
    return replace(automaton, accepts=tuple(accepts), returns=(*automaton.returns, *found.values()))


def _conjuncts(condition: e.Expression | None) -> Iterator[e.Expression]:
    if isinstance(condition, e.Logic) and condition.op == "and":
        for operand in condition.operands:
            yield from _conjuncts(operand)
    elif condition is not None:
        yield condition


def _equations(test: e.Expression, holds: bool = True) -> list[tuple[e.Expression, e.Expression]]:
    """Where the test says that two things are equal, those two in each order."""
    op = "==" if holds else "!="
    match test:
        case e.Unary("not", operand):
            return _equations(operand, not holds)
        case e.Compare(ops, (e.Binary("-", a, b), e.Number(0)) | (a, b)) if ops == (op,):
            return [(a, b), (b, a)]
        case e.Member(a, e.SetOf((b,)), negated) if negated != holds and not isinstance(b, e.Span):
            return [(a, b), (b, a)]
    return []
