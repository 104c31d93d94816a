"""Conditions appear as their author phrased them, even where a linter would say them otherwise."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from itertools import pairwise


def exemptions(tree: ast.AST) -> str:
    """A line that sets aside the rules of ruff that the spec's own phrasing may break."""
    rules = sorted({rule for node in ast.walk(tree) for rule in _rules(node)})
    if not rules:
        return ""
    return f"# Conditions keep the spec's phrasing.\n# ruff: noqa: {', '.join(rules)}, RUF100\n"


def _is_number(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) or (
        isinstance(node, ast.UnaryOp) and _is_number(node.operand)
    )


def _rules(node: ast.AST) -> Iterator[str]:
    same = ast.dump
    match node:
        case ast.Compare(first, _, rest):
            for left, right in pairwise([first, *rest]):
                if isinstance(left, ast.Name | ast.Call) and same(left) == same(right):
                    yield "PLR0124"  # a == a
                if _is_number(left) and _is_number(right):
                    yield "PLR0133"  # 1 < 2 < a
        case ast.IfExp(test, then, otherwise):
            if same(then) == same(otherwise):
                yield "RUF034"  # a if b else a
            match test:
                case ast.Compare(a, _, [b]) if {same(a), same(b)} == {same(then), same(otherwise)}:
                    yield "FURB136"  # a if a > b else b
                case ast.UnaryOp(ast.Not(), operand) if same(operand) == same(otherwise):
                    yield "SIM212"  # b if not a else a
        case ast.BoolOp(op, operands):
            yield from _logic_rules(isinstance(op, ast.Or), operands)


def _logic_rules(is_or: bool, operands: list[ast.expr]) -> Iterator[str]:
    if any(map(_is_number, operands)):
        yield "SIM222" if is_or else "SIM223"  # a or 1
    texts = set(map(ast.dump, operands))
    if any(isinstance(o, ast.UnaryOp) and ast.dump(o.operand) in texts for o in operands):
        yield "SIM221" if is_or else "SIM220"  # a or not a
    comparisons = [operand for operand in operands if isinstance(operand, ast.Compare)]
    equated = [ast.dump(c.left) for c in comparisons if isinstance(c.ops[0], ast.Eq)]
    if is_or and len(set(equated)) < len(equated):
        yield "SIM109"  # a == 1 or a == 2
    for first, second in pairwise(() if is_or else comparisons):
        ordered = all(
            isinstance(c.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE) for c in (first, second)
        )
        ends = [(first.comparators[-1], second.left), (first.left, second.comparators[-1])]
        if ordered and any(ast.dump(a) == ast.dump(b) for a, b in ends):
            yield "PLR1716"  # a < b and b < c
