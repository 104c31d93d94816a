"""Checking an expression: every name is known, may be read there, and has the right kind."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from ...automata import expressions as e
from ...automata.builtins import FUNCTIONS
from ...automata.printing import show
from ...automata.scans import SCANS
from ...automata.spelling import RESERVED, in_quotes
from ...base.errors import Place
from ...base.wording import choices, closest, quoted
from ..syntax.reporting import Mistakes, check_depth, too_large
from ..syntax.tree import Invoke, Text

# "unknown" is the kind of a mistake already reported: it fits anywhere.
Sort = Literal["int", "array", "table", "set", "cells", "op", "letter", "unknown"]
Checked = tuple[e.Expression, Sort]

FLAT: tuple[Sort, ...] = ("array", "set", "cells")
COLLECTIONS: tuple[Sort, ...] = (*FLAT, "table")
SOURCES = (*(shape for shape in SCANS if shape != "items"), "zip")

_WORDS = {
    "int": "an integer",
    "array": "an array",
    "table": "an array of rows",
    "set": "a set",
    "cells": "an array of counters",
    "op": "an operator",
    "letter": "a letter",
}
_HABITS = {
    **dict.fromkeys(["true", "True"], "Write 1 for true."),
    **dict.fromkeys(["false", "False"], "Write 0 for false."),
    "range": "Write a span, with both ends included: 0..n - 1.",
    "enumerate": "Name the position with `at`: scan a in x at i.",
    "count": "Count with a sum: sum(v == 1 for v in values).",
    **dict.fromkeys(SOURCES, "It belongs directly after `in` on a scan line."),
}


class Meaning(NamedTuple):
    """What a name stands for. `role` is a noun with its article, for messages."""

    sort: Sort
    role: str
    value: e.Expression | None = None  # what replaces the name
    lone: bool = False  # an integer that is a whole window, so also an array of one


CONSTANT, VARIABLE, COUNTER = "a constant argument", "a variable", "a counter"
SCANNED, MEMBER, LETTER = "a scanned name", "an enum's name", "a letter"
PARAMETER, LOOP = "a state's parameter", "a loop's name"
AMBIGUOUS = "a name for different values in two enums"


@dataclass(frozen=True)
class Context:
    """The names in reach. `barred` gives, for each role that may not be read here, the reason."""

    names: Mapping[str, Meaning]
    mistakes: Mistakes
    barred: Mapping[str, str]
    renamed: frozenset[str] = frozenset()  # the counters that parameters stand for
    enums: Mapping[str, int] = field(default_factory=dict)  # how many values each has

    def barring(self, reason: str, *roles: str) -> Context:
        return replace(self, barred={**self.barred, **dict.fromkeys(roles, reason)})

    def constant(self, what: str) -> Context:
        reason = f"{what} reads only constants and lengths"
        return self.barring(reason, VARIABLE, COUNTER, SCANNED)

    def knowing(self, names: Mapping[str, Meaning]) -> Context:
        return replace(self, names=ChainMap(dict(names), self.names))  # pyright: ignore[reportArgumentType]

    def is_free(self, name: str, place: Place | None) -> bool:
        """Whether `name` can be given a meaning. If not, that is noted as a mistake."""
        if name in RESERVED:
            self.mistakes.add(f"'{name}' cannot be a name", place, "Choose another.")
        elif name in self.names:
            message = f"{quoted(name)} is already {self.names[name].role}"
            self.mistakes.add(message, place, "Choose another name.")
        else:
            return True
        return False

    def integer(self, expression: e.Expression, depth: int = 0) -> e.Expression:
        return self.expect(expression, ("int",), depth)[0]

    def optional(self, expression: e.Expression | None, depth: int = 0) -> e.Expression | None:
        return None if expression is None else self.integer(expression, depth)

    def expect(self, expression: e.Expression, sorts: tuple[Sort, ...], depth: int = 0) -> Checked:
        check = self._as_array if "array" in sorts else self.check
        checked, sort = check(expression, depth + 1)
        if sort in sorts or sort == "unknown":
            return checked, sort
        shown = show(checked)[:60]
        wanted = "a set or an array" if len(sorts) > 2 else " or ".join(_WORDS[s] for s in sorts)
        message = f"`{shown}` is {_WORDS[sort]}, but {wanted} is needed here"
        return self._wrong(message, expression.place, _advice(shown, sort, sorts))

    def check(self, node: e.Expression, depth: int) -> Checked:
        """The expression with its names resolved, and its kind."""
        check_depth(depth, node.place)
        match node:
            case e.Number(value):
                if value >= 2**63:
                    raise too_large(str(value), node.place)
                return node, "int"
            case e.Name():
                return self._name(node)
            case Text():
                return self._quoted(node)
            case Invoke():
                return self._invoke(node, depth)
            case e.Member(item, collection):
                values = self.expect(collection, FLAT, depth)[0]
                return replace(node, item=self.integer(item, depth), collection=values), "int"
            case e.Index():
                return self._index(node, depth)
            case e.SetOf(items):
                parts = [
                    self.check(item, depth + 1)[0]
                    if isinstance(item, e.Span)
                    else self.integer(item, depth)
                    for item in items
                ]
                return replace(node, items=tuple(parts)), "set"
            case e.ListOf(items):
                rows = bool(items) and isinstance(items[0], e.ListOf)
                parts = [self.expect(item, ("array" if rows else "int",), depth) for item in items]
                listed = replace(node, items=tuple(part for part, _ in parts))
                return listed, "table" if rows else "array"
            case e.Each():
                hint = "Put it in sum, min, max, any, all or distinct, as the only operand."
                return self._wrong("a `for` has no value by itself", node.place, hint)
        checked = e.map_children(node, lambda child: self.integer(child, depth))
        return checked, "set" if isinstance(node, e.Span) else "int"

    def _as_array(self, node: e.Expression, depth: int) -> Checked:
        """`check`, for a place that takes an array."""
        checked, sort = self.check(node, depth)
        meaning = self.names.get(node.name) if isinstance(node, e.Name) else None
        if sort == "int" and meaning and meaning.lone:
            return e.ListOf((checked,), place=node.place), "array"
        return checked, sort

    def _wrong(self, message: str, place: Place | None, suggestion: str = "") -> Checked:
        self.mistakes.add(message, place, suggestion)
        return e.Number(0, "...", place=place), "unknown"

    def _name(self, node: e.Name) -> Checked:
        meaning = self.names.get(node.name)
        if meaning is None and node.name in self.enums:
            return e.Span(e.Number(0), e.Number(self.enums[node.name] - 1), place=node.place), "set"
        if meaning is None and in_quotes(node.name) in self.names:
            hint = f"Its enum has it in quotes, so write {in_quotes(node.name)}."
            return self._wrong(f"{quoted(node.name)} is not defined", node.place, hint)
        if meaning is None:
            hint = closest(node.name, self.names) or _HABITS.get(node.name, "")
            if not hint and COUNTER in self.barred:
                usable = (name for name, it in self.names.items() if it.role != COUNTER)
                hint = choices(node.name, usable, "names here")
            hint = hint or f"For a counter, add the line `counter {node.name[:60]} = 0`."
            return self._wrong(f"{quoted(node.name)} is not defined", node.place, hint)
        if meaning.role in self.barred:
            message = f"{quoted(node.name)} is {meaning.role}, and {self.barred[meaning.role]}"
            return self._wrong(message, node.place, _INSTEAD.get(meaning.role, ""))
        return replace(meaning.value or node, place=node.place), meaning.sort

    def _quoted(self, node: Text) -> Checked:
        name = node.text
        meaning = self.names.get(in_quotes(name)) or self.names.get(name)
        if meaning and meaning.role == MEMBER and meaning.value:
            return replace(meaning.value, place=node.place), "int"
        if meaning and meaning.role == AMBIGUOUS:
            hint = "Rename it in one of them, or write its number."
            return self._wrong(f"{quoted(name)} is {AMBIGUOUS}", node.place, hint)
        members = [known for known, it in self.names.items() if it.role == MEMBER]
        hint = choices(in_quotes(name), members, "names")
        hint = (
            hint or f"Values are integers. To name them: enum value {{ {node.written[:60]}, ... }}"
        )
        return self._wrong(f"no enum has the name {quoted(name)}", node.place, hint)

    def _index(self, node: e.Index, depth: int) -> Checked:
        base, sort = self._as_array(node.base, depth + 1)
        index = self.integer(node.index, depth)
        if sort not in ("array", "table", "cells", "unknown"):
            message = f"`{show(base)[:60]}` is {_WORDS[sort]}, which cannot be indexed"
            return self._wrong(message, node.place, "Only arrays can." if sort == "set" else "")
        if sort in ("array", "table") and isinstance(index, e.Number) and index.value < 0:
            hint = f"Write {show(base)[:60]}[len({show(base)[:60]}) - {-index.value}]."
            return self._wrong("an index counts from 0, never from the end", index.place, hint)
        return replace(node, base=base, index=index), element_of(sort)

    def _invoke(self, node: Invoke, depth: int) -> Checked:
        name, operands, place = node.name, node.operands, node.place
        meaning = self.names.get(name)
        relation = meaning is not None and meaning.sort == "op"
        if not relation and name not in FUNCTIONS:
            hint = _HABITS.get(name) or closest(name, FUNCTIONS)
            if meaning and meaning.sort in ("array", "table", "cells"):
                hint = f"Index an array with square brackets: {name}[k]."
            hint = hint or f"The functions are {', '.join(FUNCTIONS)}."
            return self._wrong(f"{quoted(name)} is not a function", place, hint)
        picks = not relation and FUNCTIONS[name].picks
        default = None
        for keyword, value in node.keywords:
            if keyword.text == "default" and picks and len(operands) == 1 and default is None:
                default = self.integer(value, depth)
            else:
                hint = "To compare, write ==. Only min and max of one collection take default=."
                return self._wrong(f"{name} takes no {quoted(keyword.text)}", keyword.place, hint)
        if relation:
            if len(operands) != 2:
                return self._wrong(f"{name} compares two integers", place, f"Write {name}(a, b).")
            left, right = (self.integer(operand, depth) for operand in operands)
            return e.Relate(name, left, right, place=place), "int"
        scalar = FUNCTIONS[name].takes == "integer"
        if (picks and len(operands) > 1) or (scalar and len(operands) == 1):
            checked = [self.integer(operand, depth) for operand in operands]
        elif len(operands) == 1:
            checked = [self._collection(name, operands[0], depth)]
        else:
            wanted = "one integer" if scalar else "one collection"
            hint = f"Write {name}([a, b])." if operands and not scalar else ""
            return self._wrong(f"{name} takes {wanted}, not {len(operands)} operands", place, hint)
        return e.Apply(name, tuple(checked), default, place=place), "int"

    def _collection(self, function: str, operand: e.Expression, depth: int) -> e.Expression:
        if FUNCTIONS[function].takes == "members":
            if isinstance(operand, e.Each):
                return self._loop(operand, depth + 1)
            checked, sort = self.expect(operand, FLAT, depth)
            if sort == "cells":  # one would expect its values, where `for` and `in` see its indices
                name = show(checked)
                hint = f"Write {function}({name}[v] for v in {name}), or (v for v in {name})."
                message = f"{function} of an array of counters may mean its values or its indices"
                return self._wrong(message, operand.place, hint)[0]
            return checked
        return self.with_lengths(operand).expect(operand, COLLECTIONS, depth)[0]

    def with_lengths(self, operand: e.Expression) -> Context:
        """The context for a place where only the length of a var[] is read."""
        if not isinstance(operand, e.Name):
            return self
        meaning = self.names.get(operand.name)
        if meaning is None or meaning.sort != "array":
            return self
        return replace(self, barred={k: why for k, why in self.barred.items() if k != VARIABLE})

    def _loop(self, node: e.Each, depth: int) -> e.Expression:
        check_depth(depth, node.place)
        collection, sort = self.expect(node.collection, COLLECTIONS, depth)
        self.is_free(node.name, node.place)
        name = node.name
        while name in self.renamed or (name != node.name and name in self.names):
            name += "_"
        inner = self.knowing({node.name: Meaning(element_of(sort), LOOP, e.Name(name))})
        inner = replace(inner, renamed=self.renamed | {name})
        if isinstance(node.element, e.Each):
            element = inner._loop(node.element, depth + 1)
        else:
            element = inner.integer(node.element, depth)
        condition = inner.optional(node.condition, depth)
        return e.Each(element, name, collection, condition, place=node.place)


_INSTEAD = {
    VARIABLE: "Test a variable in a guard, or in `accept if`.",
    COUNTER: "Test a counter in a transition's guard, or in `accept if`.",
    SCANNED: "Keep the value in a counter, and read that.",
}


def element_of(sort: Sort) -> Sort:
    return "unknown" if sort == "unknown" else "array" if sort == "table" else "int"


def _advice(shown: str, sort: Sort, wanted: tuple[Sort, ...]) -> str:
    if sort == "op":
        return f"Apply it to two integers: {shown}(a, b)."
    if sort == "letter":
        return f"A letter goes after `on`: on {shown}."
    if sort == "int":
        return f"A set of one value is written {{{shown}}}."
    if wanted != ("int",):
        return f"Take one row: {shown}[k]." if sort == "table" else ""
    if sort == "set":
        return f"To test for a member, write `a in {shown}`."
    return f"Take an element, {shown}[k], or use len, sum, min or max."
