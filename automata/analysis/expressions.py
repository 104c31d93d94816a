"""What an expression's form tells: that it is a verdict, has a value, or is a number."""

from __future__ import annotations

from ...base.errors import LimitError
from .. import expressions as e
from ..evaluation import Undefined, evaluate
from .sorts import Sorts, inside, sort_of


def is_boolean(node: e.Expression) -> bool:
    """Whether the value is a verdict, so always 0 or 1."""
    match node:
        case e.Compare() | e.Member() | e.Relate() | e.Ask() | e.Unary("not"):
            return True
        case e.Logic(_, operands):
            return all(map(is_boolean, operands))
        case e.Apply():
            return node.builtin.verdict
    return False


def is_total(node: e.Expression, sorts: Sorts) -> bool:
    """Whether the expression surely has a value: no division by zero, no index out of range."""
    match node:
        case e.Binary("//" | "%", _, right) if not (isinstance(right, e.Number) and right.value):
            return False
        case e.Index(base) if sort_of(base, sorts) != "cells":
            return False
        case e.Apply(_, (e.ListOf((_, *_)),)):
            pass
        case e.Apply(_, (_,), None) if node.builtin.picks:
            return False
        case e.Each():
            sorts = inside(node, sorts)
    return all(is_total(child, sorts) for child in e.children(node))


def folded(node: e.Expression) -> e.Expression:
    """The expression, with arithmetic and verdicts on numbers worked out."""
    node = e.map_children(node, folded)
    operands = list(e.children(node))
    if isinstance(node, e.Logic):
        return _folded_logic(node)
    if isinstance(node, e.Conditional) and isinstance(node.condition, e.Number):
        return node.then if node.condition.value else node.otherwise
    plain = isinstance(node, e.Unary | e.Binary | e.Compare | e.Apply)
    if plain and all(isinstance(operand, e.Number) for operand in operands):
        try:
            return e.Number(evaluate(node, {}))
        except (Undefined, LimitError):
            pass
    return node


def _folded_logic(node: e.Logic) -> e.Expression:
    kept = []
    for operand in node.operands[:-1]:
        if not isinstance(operand, e.Number):
            kept.append(operand)
        elif bool(operand.value) == (node.op == "or"):
            kept.append(operand)
            break
    else:
        kept.append(node.operands[-1])
    return kept[0] if len(kept) == 1 else e.Logic(node.op, tuple(kept))
