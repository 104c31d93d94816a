"""Expressions and the parts of an automaton, written back in the language's own syntax."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..runtime.core.domain import Domain
from . import expressions as e
from .automaton import Argument, Enum, Reading, Scan, Update
from .spelling import literal

_CHOICE, _OR, _AND, _NOT, _COMPARE, _SPAN, _SUM, _PRODUCT, _SIGN, _ATOM = range(10)
_SCANS = {
    "items": "{of}",
    "pairs": "pairs({of})",
    **dict.fromkeys(["window", "circular", "padded", "backward"], "{shape}({of}, {width}{step})"),
}


def show(expression: e.Expression, level: int = _CHOICE) -> str:
    """The expression, bracketed if it binds more loosely than `level`."""
    text, binds = _text(expression)
    return f"({text})" if binds < level else text


def _listed(items: Iterable[e.Expression]) -> str:
    return ", ".join(map(show, items))


def _text(expression: e.Expression) -> tuple[str, int]:
    match expression:
        case e.Number(value, name):
            return name or str(value), _SIGN if value < 0 else _ATOM
        case e.Unary("not", operand):
            return f"not {show(operand, _NOT)}", _NOT
        case e.Unary(op, operand):
            return op + show(operand, _ATOM), _SIGN
        case e.Binary(op, left, right):
            level = _SUM if op in "+-" else _PRODUCT
            return f"{show(left, level)} {op} {show(right, level + 1)}", level
        case e.Logic(op, operands):
            level = _AND if op == "and" else _OR
            return f" {op} ".join(show(operand, level + 1) for operand in operands), level
        case e.Compare(ops, (first, *rest)):
            links = (f" {op} {show(item, _SPAN)}" for op, item in zip(ops, rest, strict=True))
            return show(first, _SPAN) + "".join(links), _COMPARE
        case e.Member(item, collection, negated):
            word = "not in" if negated else "in"
            return f"{show(item, _SPAN)} {word} {show(collection, _SPAN)}", _COMPARE
        case e.Conditional(condition, then, otherwise):
            return f"{show(then, _OR)} if {show(condition, _OR)} else {show(otherwise)}", _CHOICE
        case e.Span(low, high):
            return f"{show(low, _SUM)}..{show(high, _SUM)}", _SPAN
        case e.Each():
            return _loop(expression), _CHOICE
    return _atom(expression), _ATOM


def _atom(expression: e.Expression) -> str:
    match expression:
        case e.Name(name):
            return name
        case e.Index(base, index):
            return f"{show(base, _ATOM)}[{show(index)}]"
        case e.Apply(function, operands, default):
            rest = "" if default is None else f", default={show(default)}"
            return f"{function}({_listed(operands)}{rest})"
        case e.Relate(argument, left, right):
            return f"{argument}({_listed((left, right))})"
        case e.Ask(relation, operands):
            name = getattr(relation, "__name__", "")
            return f"{name if name.isidentifier() else 'relation'}({_listed(operands)})"
        case e.SetOf(items):
            return "{" + _listed(items) + "}"
    assert isinstance(expression, e.ListOf)
    return f"[{_listed(expression.items)}]"


def _loop(element: e.Expression) -> str:
    clauses = ""
    while isinstance(element, e.Each):
        clauses += f" for {element.name} in {show(element.collection, _OR)}"
        clauses += "" if element.condition is None else f" if {show(element.condition, _OR)}"
        element = element.element
    return show(element) + clauses


def show_update(update: Update) -> str:
    index = "" if update.index is None else f"[{show(update.index)}]"
    return f"{update.counter}{index} {update.op} {show(update.value)}"


def show_argument(argument: Argument) -> str:
    kind = argument.kind.replace("var", argument.enum.name) if argument.enum else argument.kind
    return f"{argument.name}: {kind}"


def show_enum(enum: Enum) -> str:
    """Its declaration."""
    return f"enum {enum.name} {{ {', '.join(map(enum.spelling, range(len(enum.members))))} }}"


def show_value(value: int, enum: Enum | None = None) -> str:
    """A value that stands alone, as in a cell or a label: its name as it is, or its number."""
    return enum.members[value] if enum and 0 <= value < len(enum.members) else str(value)


def show_literal(value: int, enum: Enum | None = None) -> str:
    """A value among other text: a name that is not one word gets quotes."""
    if enum and 0 <= value < len(enum.members):
        return literal(value, enum.members[value])
    return repr(value) if isinstance(value, int) else str(value)  # an answer may know its name


def show_domain(domain: Domain, enum: Enum | None = None) -> str:
    """A domain as a literal, with an enum's names where it has them."""
    if enum and domain <= Domain(range(len(enum.members))):
        return "{" + ", ".join(show_literal(value, enum) for value in domain) + "}"
    return str(domain)


def show_scan(scan: Scan) -> str:
    """What follows the word `scan`."""
    several = len(scan.readings) > 1

    def names(reading: Reading) -> str:
        listed = ", ".join(reading.names)
        return f"({listed})" if several and len(reading.names) > 1 else listed

    def joined(part: Callable[[Reading], str]) -> str:
        return ", ".join(map(part, scan.readings))

    sources = f"zip({joined(_source)})" if several else joined(_source)
    position = f" at {', '.join(scan.position)}" if scan.position else ""
    return f"{joined(names)} in {sources}{position}"


def _source(reading: Reading) -> str:
    step = "" if reading.step == e.Number(1) else f", step={show(reading.step)}"
    return _SCANS[reading.shape].format(
        shape=reading.shape, of=show(reading.of), width=show(reading.width), step=step
    )
