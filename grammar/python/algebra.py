"""Building the language's expressions in their simplest form."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

from ...automata import expressions as e
from ...automata.expressions import Expression

Terms = dict[Expression, int]


class Truth(e.Number):
    """What Python has as True or False."""


class Flag(e.Name):
    """A counter that holds only True or False."""


class Unused(e.Number):
    """What a counter holds while nothing reads it."""


class Table(e.ListOf):
    """Numbers or rows of them, which may be many, and in which nothing is ever replaced."""

    def __hash__(self) -> int:
        return hash((len(self.items), *self.items[:1]))


TRUE, FALSE, UNUSED = Truth(1), Truth(0), Unused(0)
ZERO, ONE = e.Number(0), e.Number(1)
_MIRRORED = {"==": "==", "!=": "!=", "<": ">", ">": "<", ">=": "<=", "<=": ">="}
# `a + k op b` is `a other b`.
_ABSORBING = {(">", 1): ">=", ("<=", 1): "<", (">=", -1): ">", ("<", -1): "<="}


def literal(value: object) -> int | None:
    return value.value if isinstance(value, e.Number) else None


def length(sequence: Expression) -> Expression:
    return e.Apply("len", (sequence,))


def is_boolean(value: object) -> bool:
    match value:
        case Truth() | Flag() | e.Compare() | e.Member() | e.Unary("not") | e.Apply("any" | "all"):
            return True
        case e.Logic(_, operands):
            return all(map(is_boolean, operands))
        case e.Apply("min" | "max", operands, default):
            parts = (part.element if isinstance(part, e.Each) else part for part in operands)
            return all(map(is_boolean, parts)) and (default is None or is_boolean(default))
    return False


def counted(value: Expression) -> Expression:
    """The value as an integer, and no longer as True or False."""
    return choose(value, ONE, ZERO) if is_boolean(value) else value


def runs_of(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """The first and the last of each run of consecutive integers."""
    runs: list[tuple[int, int]] = []
    for number in sorted(set(numbers)):
        runs.append((runs.pop()[0] if runs and runs[-1][1] == number - 1 else number, number))
    return runs


@lru_cache(maxsize=4096)
def linear(value: Expression) -> tuple[Terms, int]:
    """The value as a weighted sum of other expressions, and a constant. Do not change the dict."""
    match value:
        case e.Number(number):
            return {}, number
        case e.Unary("-", operand):
            return _combined((-1, operand))
        case e.Binary("+" | "-" as op, left, right):
            return _combined((1, left), (1 if op == "+" else -1, right))
        case e.Binary("*", e.Number(factor), other) | e.Binary("*", other, e.Number(factor)):
            return _combined((factor, other))
    return {value: 1}, 0


def _combined(*parts: tuple[int, Expression]) -> tuple[Terms, int]:
    terms: Terms = {}
    constant = 0
    for factor, part in parts:
        own, number = linear(part)
        constant += factor * number
        for term, weight in own.items():
            terms[term] = terms.get(term, 0) + factor * weight
    return {term: weight for term, weight in terms.items() if weight}, constant


def _written(terms: Terms, constant: int) -> Expression:
    parts = [
        (weight, term if abs(weight) == 1 else e.Binary("*", e.Number(abs(weight)), term))
        for term, weight in terms.items()
    ]
    parts += [(constant, e.Number(abs(constant)))] if constant else []
    if not terms:
        return e.Number(constant)
    (sign, total), *rest = sorted(parts, key=lambda part: part[0] < 0)
    total = total if sign > 0 else e.Unary("-", total)
    for sign, part in rest:
        total = e.Binary("+" if sign > 0 else "-", total, part)
    return total


def add(left: Expression, right: Expression | int) -> Expression:
    right = e.Number(right) if isinstance(right, int) else right
    return _written(*_combined((1, left), (1, right)))


def subtract(left: Expression, right: Expression) -> Expression:
    return _written(*_combined((1, left), (-1, right)))


def arithmetic(op: str, left: Expression, right: Expression) -> Expression:
    a, b = literal(left), literal(right)
    if op in ("+", "-") or (op == "*" and (a is not None or b is not None)):
        return _written(*linear(e.Binary(op, left, right)))
    if a is not None and b:
        return e.Number(a // b if op == "//" else a % b)
    if b == 1:
        return left if op == "//" else ZERO
    return e.Binary(op, left, right)


def compare(op: str, left: Expression, right: Expression) -> Expression:
    terms, constant = _combined((1, left), (-1, right))
    if not terms:
        return Truth(int(e.COMPARISONS[op](constant, 0)))
    if isinstance(left, e.Number):
        return compare(_MIRRORED[op], right, left)
    if is_boolean(left) and isinstance(right, e.Number):
        no, yes = (Truth(int(e.COMPARISONS[op](value, right.value))) for value in (0, 1))
        return choose(left, yes, no)
    (own, offset), (other, _) = linear(left), linear(right)
    if len(terms) < len(own) + len(other) or all(weight < 0 for weight in own.values()):
        return _rearranged(op, terms, constant)
    if (op, offset) in _ABSORBING:
        return e.Compare((_ABSORBING[op, offset],), (_written(own, 0), right))
    if offset and not other:
        return _rearranged(op, terms, constant)
    return e.Compare((op,), (left, right))


def _rearranged(op: str, terms: Terms, constant: int) -> Expression:
    """`terms + constant op 0`, with no minus sign before a term."""
    gains = {term: weight for term, weight in terms.items() if weight > 0}
    losses = {term: -weight for term, weight in terms.items() if weight < 0}
    if not gains:
        return e.Compare((_MIRRORED[op],), (_written(losses, 0), e.Number(constant)))
    return e.Compare((op,), (_written(gains, 0), _written(losses, -constant)))


def within(low: Expression, value: Expression, end: Expression) -> Expression:
    return both(compare(">=", value, low), compare("<", value, end))


def truthy(value: Expression) -> Expression:
    return value if is_boolean(value) else compare("!=", value, ZERO)


def negate(value: Expression) -> Expression:
    match truthy(value):
        case e.Number(number):
            return Truth(int(not number))
        case e.Unary("not", operand):
            return truthy(operand)
        case e.Compare((op,), operands):
            return e.Compare((e.OPPOSITES[op],), operands)
        case e.Member(item, collection, negated):
            return e.Member(item, collection, not negated)
        case e.Logic(op, operands):
            return _joined("or" if op == "and" else "and", tuple(map(negate, operands)))
    return e.Unary("not", value)


def both(*conditions: Expression) -> Expression:
    return _joined("and", conditions)


def either(*conditions: Expression) -> Expression:
    return _joined("or", conditions)


def operands_of(op: str, condition: Expression) -> tuple[Expression, ...]:
    """The conditions that `op` joins in this one."""
    if isinstance(condition, e.Logic) and condition.op == op:
        return condition.operands
    return () if literal(condition) == (op == "and") else (condition,)


def _joined(op: str, conditions: tuple[Expression, ...]) -> Expression:
    parts = dict.fromkeys(part for one in conditions for part in operands_of(op, truthy(one)))
    if any(isinstance(part, e.Number) for part in parts):
        return Truth(int(op == "or"))
    if len(parts) > 1:
        return e.Logic(op, tuple(parts))
    return next(iter(parts), Truth(int(op == "and")))


def extreme(function: str, *values: Expression) -> Expression:
    """`min` or `max`, without the operands that differ from a better one by a constant."""
    kept: dict[frozenset[tuple[Expression, int]], Expression] = {}
    sign = 1 if function == "max" else -1
    for value in values:
        for part in extreme_operands(function, value):
            terms, constant = linear(part)
            key = frozenset(terms.items())
            if key not in kept or sign * constant > sign * linear(kept[key])[1]:
                kept[key] = part
    parts = tuple(kept.values())
    return e.Apply(function, parts) if len(parts) > 1 else next(iter(parts))


def extreme_operands(function: str, value: Expression) -> tuple[Expression, ...]:
    if isinstance(value, e.Apply) and value.function == function and len(value.operands) > 1:
        return value.operands
    return (value,)


def choose(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    if isinstance(condition, e.Number):
        return then if condition.value else otherwise
    if then == otherwise:
        return then
    if is_boolean(then) and is_boolean(otherwise):
        return _choose_truth(condition, then, otherwise)
    if isinstance(condition, e.Unary):
        return choose(negate(condition), otherwise, then)
    if function := _chooses_extreme(condition, then, otherwise):
        return extreme(function, otherwise, then)
    shared = {
        term: weight
        for term, weight in linear(then)[0].items()
        if linear(otherwise)[0].get(term) == weight
    }
    if shared:  # so that a total stays a total
        common = _written(shared, 0)
        return add(common, choose(condition, subtract(then, common), subtract(otherwise, common)))
    return e.Conditional(condition, then, otherwise)


def _choose_truth(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    if isinstance(then, e.Number):
        return either(condition, otherwise) if then.value else both(negate(condition), otherwise)
    if isinstance(otherwise, e.Number):
        return either(negate(condition), then) if otherwise.value else both(condition, then)
    return either(both(condition, then), both(negate(condition), otherwise))


def _chooses_extreme(condition: Expression, then: Expression, otherwise: Expression) -> str | None:
    if not isinstance(condition, e.Compare) or condition.ops[0] in ("==", "!="):
        return None
    op, (left, right) = condition.ops[0], condition.operands
    if op in ("<", "<="):
        left, right = right, left
    terms, constant = _combined((1, left), (-1, right))
    least = constant - (op in ("<", ">"))  # the condition is `terms + least >= 0`
    for function, sign in (("max", 1), ("min", -1)):
        if _combined((sign, then), (-sign, otherwise)) in ((terms, least), (terms, least + 1)):
            return function
    return None


def rebuilt(value: Expression, change: Callable[[Expression], Expression]) -> Expression:
    """The value with each of its children changed, in its simplest form."""
    if isinstance(value, e.Number | e.Name | Table):
        return value
    match changed := e.map_children(value, change):
        case e.Binary(op, left, right):
            return arithmetic(op, left, right)
        case e.Unary(op, operand):
            return negate(operand) if op == "not" else subtract(ZERO, operand)
        case e.Compare((op,), (left, right)):
            return compare(op, left, right)
        case e.Logic(op, operands):
            return _joined(op, operands)
        case e.Conditional(condition, then, otherwise):
            return choose(truthy(condition), then, otherwise)
        case e.Apply("min" | "max" as function, operands) if len(operands) > 1:
            return extreme(function, *operands)
        case e.Index(e.ListOf(items), e.Number(index)):
            return items[index] if 0 <= index < len(items) else ZERO
    return changed


def replaced(value: Expression, changes: Mapping[Expression, Expression]) -> Expression:
    if value in changes:
        return changes[value]
    return rebuilt(value, lambda child: replaced(child, changes))


def substituted(value: Expression, names: Mapping[str, Expression]) -> Expression:
    """The value with expressions in the place of names. A flag that is renamed stays a flag."""
    if not isinstance(value, e.Name):
        return rebuilt(value, lambda child: substituted(child, names))
    new = names.get(value.name, value)
    return type(value)(new.name) if type(new) is e.Name else new
