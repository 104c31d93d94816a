"""The values that examples, the command line and data files write in the language's syntax."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeGuard

from ..automata import expressions as e
from ..automata.automaton import Argument, Enum
from ..automata.spelling import is_word, spelled
from ..base.errors import SpecError
from ..base.files import normalised
from ..base.limits import exceeded, limit
from ..base.wording import choices, quoted
from ..runtime.core.domain import EVERYTHING, Domain
from .syntax.driver import parse_tree
from .syntax.reporting import check_depth, check_size, too_large
from .syntax.tokens import Source
from .syntax.tree import Text

_SMALL_INTEGER = re.compile(r"-?[0-9]{1,18}")


def parse_literal(
    text: str, enums: Iterable[Enum] = (), file: str = "<value>", argument: Argument | None = None
) -> Any:
    """An int, a Domain (`1..3`, `{1, 3..5}`), an operator (`"<="`), or a list of such values.

    Lists can be repeated and joined: `[0..2] * 28 + [off]`. A shell strips quotes, so an operator,
    one name, and the characters of a whole sequence need none. `argument` is what the text is for,
    if it is not just a part. Raises SpecError, which calls the text `file`, or LimitError.
    """
    check_size(text, file)
    names = {name: value for enum in enums for name, value in enum.numbers.items()}
    reader = _Literal({"any": EVERYTHING} | names, argument)
    if text[:1] not in ("[", '"') and reader.spells(text) and set(text) <= reader.own.keys():
        return [reader.own[character] for character in text]
    text = normalised(text)
    word = text.strip()
    if _SMALL_INTEGER.fullmatch(word) and word not in reader.own:
        return int(word)
    if word in reader.members or word in e.COMPARISONS:
        return reader.members.get(word, word)
    return reader.whole(parse_tree(Source(text, file), "literal").children[0])


def value_of(node: e.Expression, members: Mapping[str, int], argument: Argument) -> Any:
    return _Literal(members, argument).whole(node)


def operator(node: Text) -> str:
    if node.text not in e.COMPARISONS:
        options = " ".join(f'"{sign}"' for sign in e.COMPARISONS)
        hint = f"A string is an enum's name, or one of {options}."
        raise SpecError(f"{quoted(node.text)} is not an operator", node.place, hint)
    return node.text


class _Literal:
    """`own` has the names of the argument's own enum, which win over the other `members`."""

    def __init__(self, members: Mapping[str, Any], argument: Argument | None) -> None:
        self.kind, self.enum = (argument.kind, argument.enum) if argument else (None, None)
        self.own = self.enum.numbers if self.enum else {}
        self.members = {} if self.kind == "op" else {**members, **self.own}
        self.size = 0  # the items so far, counting each repetition of a list within a list

    def spells(self, text: str) -> bool:
        return self.kind == "var[]" and self.enum is not None and self.enum.spells(text)

    def whole(self, node: e.Expression) -> Any:
        if isinstance(node, Text) and self.spells(node.text):
            return [self._named(character, node) for character in node.text]
        return self.value(node, 0)

    def value(self, node: e.Expression, depth: int) -> Any:
        check_depth(depth, node.place)
        match node:
            case e.Number(value):
                return self._number(value, node)
            case e.Name(name):
                return self._named(name, node)
            case Text():
                return self._quoted(node)
            case e.Span():
                return Domain.between(*self._ends(node, depth))
            case e.SetOf(items):
                return Domain.from_intervals([self._ends(item, depth) for item in items])
            case e.ListOf(items):
                self._grow(len(items), node)
                return [self.value(item, depth + 1) for item in items]
            case e.Binary("+"):
                return self._joined(node, depth)
            case e.Binary("*"):
                return self._repeated(node, depth)
        hint = "Write an integer, a span 1..3, a set {1, 3} or a list [1, 2]."
        if not all(map(is_word, self.members)):
            hint += ' A name that is not one word needs quotes, as in "B-PER".'
        raise SpecError("this is not a plain value", node.place, hint)

    def _number(self, value: int, node: e.Expression) -> int:
        if value >= 2**63:
            raise too_large(str(value), node.place)
        if self.own.get(str(value), value) != value:
            message = (
                f"{value} is ambiguous, as it is also the name of value {self.own[str(value)]}"
            )
            raise SpecError(message, node.place, f'Write names in quotes, as in "{value}".')
        return value

    def _quoted(self, node: Text) -> int | str:
        has_names = any(member != "any" for member in self.members)
        if node.text in self.members or (has_names and node.text not in e.COMPARISONS):
            return self._named(node.text, node)
        return operator(node)

    def _named(self, name: str, node: e.Expression) -> int:
        if name not in self.members:
            known = [spelled(member) for member in self.members if member != "any"]
            hint = choices(name, known, "names") or "Values are integers."
            raise SpecError(f"{quoted(name)} is not a value", node.place, hint)
        return self.members[name]

    def _grow(self, items: int, node: e.Expression) -> None:
        self.size += items
        if self.size > limit("values"):
            raise exceeded("values", f"{node.place}: the length of this list")

    def _ends(self, node: e.Expression, depth: int) -> tuple[int, int]:
        ends = (node.low, node.high) if isinstance(node, e.Span) else (node,)
        values = [self.value(end, depth + 1) for end in ends]
        for end, value in zip(ends, values, strict=True):
            if not isinstance(value, int):
                raise SpecError("an integer is needed here", end.place)
        return values[0], values[-1]

    def _joined(self, node: e.Expression, depth: int) -> list[Any]:
        terms = []
        while isinstance(node, e.Binary) and node.op == "+":
            terms.append(node.right)
            node = node.left
        joined = []
        for term in [node, *reversed(terms)]:
            value = self.value(term, depth + 1)
            if not isinstance(value, list):
                raise SpecError("in a value, + joins lists", term.place, "Write [1] + [2, 3].")
            joined += value
        return joined

    def _repeated(self, node: e.Binary, depth: int) -> list[Any]:
        before = self.size
        items, times = (
            side.value if _is_count(side) else self.value(side, depth + 1)
            for side in (node.left, node.right)
        )
        if isinstance(items, int):
            items, times = times, items
        if not isinstance(items, list) or not isinstance(times, int) or times < 0:
            message = "in a value, * repeats a list a number of times"
            raise SpecError(message, node.place, "Write [0..2] * 28.")
        self._grow((self.size - before) * max(times - 1, 0), node)
        return items * times


def _is_count(node: e.Expression) -> TypeGuard[e.Number]:
    return isinstance(node, e.Number) and node.value < 2**63
