"""From the text of a spec file to its automata and conjunctions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from inspect import cleandoc
from typing import Any, get_args

from ..automata import expressions as e
from ..automata.automaton import ONLY_STATE, Argument, Automaton, Conjunction, Enum, Kind, Part
from ..base.errors import SpecError
from ..base.files import normalised
from ..base.wording import choices, quoted
from .checks.body import Body
from .checks.enums import Enums
from .checks.examples import read_example
from .checks.expressions import COLLECTIONS, CONSTANT, VARIABLE, Context, Meaning, Sort
from .literals import operator
from .syntax.driver import parse_tree
from .syntax.reporting import Mistakes, check_depth, check_size
from .syntax.tokens import Source, Token, unquoted
from .syntax.tree import Invoke, Keyword, Text

KINDS: tuple[Kind, ...] = get_args(Kind)
SORTS: dict[Kind, Sort] = {
    "var": "int",
    "var[]": "array",
    "int": "int",
    "int[]": "array",
    "int[][]": "table",
    "set": "set",
    "op": "op",
}


def parse_specs(text: str, file: str = "<text>") -> dict[str, Automaton | Conjunction]:
    """Each constraint of the text, by name and in order. Raises SpecError or LimitError."""
    check_size(text, file)
    return _File(Source(normalised(text), file)).specs()


def parse_enums(text: str, file: str = "<text>") -> tuple[Enum, ...]:
    """The enums that the text of a spec file declares."""
    check_size(text, file)
    read = _File(Source(normalised(text), file))
    read.mistakes.raise_any()
    return tuple(read.enums.by_name.values())


def is_conjunction(source: str) -> bool:
    """Whether the `source` of an automaton is that of a conjunction."""
    kinds = [token.type for token in Source(source, "").tokens() if token.type != "_NEWLINE"]
    return "RPAR" in kinds and kinds[kinds.index("RPAR") + 1] == "ASSIGN"


class _File:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.mistakes = Mistakes()
        self.enums = Enums(source, self.mistakes)
        self.declarations = parse_tree(source, "file").children
        for tree in self.declarations:
            if tree.data == "enum":
                self._enum(*tree.children)

    def specs(self) -> dict[str, Automaton | Conjunction]:
        declarations = self.declarations
        ends = [tree.children[0].offset for tree in declarations[1:]] + [len(self.source.text)]
        found: dict[str, Automaton | Conjunction] = {}
        for tree, end in zip(declarations, ends, strict=False):
            if tree.data == "enum":
                continue
            name = tree.children[1]
            if name.text in found:
                message = f"there is already a constraint named {quoted(name.text)}"
                self.mistakes.add(message, name.place, "Choose another name.")
            with self.mistakes.noting():
                found[name.text] = self._constraint(tree, end)
        self.mistakes.raise_any()
        return found

    def _enum(self, word: Token, name: Token, *rest: Token) -> None:
        if name.text in self.enums.by_name or name.text in KINDS:
            self.mistakes.add(f"{quoted(name.text)} is already a kind", name.place)
        self.enums.declare(word, name, *rest)

    def _constraint(self, tree: Any, end: int) -> Automaton | Conjunction:
        word, name, declared, *_, body = tree.children
        statements = body.children[:-1] if body else []
        arguments, context = self._arguments(declared.children)
        sizes = {enum.name: len(enum.members) for enum in self.enums.by_name.values()}
        context = replace(context, enums=sizes)
        requiring = context.constant("`require`")
        docs = [_prose(s.children[0]) for s in statements if s.data == "doc"]
        examples = []
        for statement in statements:
            if statement.data == "example":
                with self.mistakes.noting():
                    examples.append(
                        read_example(statement.children, arguments, context, self.enums.values)
                    )
        shared: dict[str, Any] = {
            "name": name.text,
            "arguments": arguments,
            "requires": tuple(
                requiring.integer(s.children[1]) for s in statements if s.data == "require"
            ),
            "doc": " ".join(docs),
            "examples": tuple(examples),
            "source": self._text(word.offset, body.children[-1].offset + 1 if body else end),
            "place": name.place,
        }
        if tree.data == "constraint":
            header = Automaton(scans=(), states=(), start=ONLY_STATE, accepts=(), **shared)
            return Body(header, statements, context, self.source, self.enums.values).automaton()
        for statement in statements:
            if statement.data not in ("doc", "require", "example"):
                raise SpecError(
                    "the block of a conjunction holds only a docstring, require, holds and fails",
                    next(part for part in statement.children if isinstance(part, Token)).place,
                    "Make the rest a constraint of its own, and add it with `and`.",
                )
        parts = [_part(call, context) for call in _conjuncts(tree.children[3], 0)]
        return Conjunction(parts=tuple(parts), **shared)

    def _text(self, first: int, end: int) -> str:
        """A constraint's text, after that of the enums that it uses."""
        lines = self.source.text[first:end].split("\n")
        while not lines[-1].partition("#")[0].strip():
            lines.pop()
        text = "\n".join(lines)
        return "\n\n".join([*self.enums.texts_for(text), text]) + "\n"

    def _arguments(self, trees: list[Any]) -> tuple[tuple[Argument, ...], Context]:
        names: dict[str, Meaning] = {}
        arguments = []
        context = Context(self.enums.meanings, self.mistakes, {})
        for tree in trees:
            name, base, *brackets = tree.children
            enum = self.enums.by_name.get(base.text)
            kind: Any = ("var" if enum else base.text) + "[]" * len(brackets)
            if kind not in KINDS:
                written = base.text + "[]" * len(brackets)
                known = [*KINDS, *(n + end for end in ("", "[]") for n in self.enums.by_name)]
                hint = choices(written, known, "kinds")
                self.mistakes.add(f"{quoted(written)} is not a kind of argument", base.place, hint)
            argument = Argument(name.text, kind, enum, place=name.place)
            role = VARIABLE if argument.is_variable else CONSTANT
            if name.text in names:
                self.mistakes.add(f"{quoted(name.text)} is already an argument", name.place)
            else:
                context.is_free(name.text, name.place)
                names[name.text] = Meaning(SORTS.get(kind, "unknown"), role)
                arguments.append(argument)
        return tuple(arguments), context.knowing(names)


def _prose(token: Token) -> str:
    return cleandoc(re.sub(r'\\(["\\])', r"\1", unquoted(token))).strip()


def _conjuncts(node: e.Expression, depth: int) -> Iterator[Invoke]:
    check_depth(depth, node.place)
    if isinstance(node, Invoke):
        yield node
    elif isinstance(node, e.Logic) and node.op == "and":
        for operand in node.operands:
            yield from _conjuncts(operand, depth + 1)
    else:
        message = "after `=` come calls of constraints, joined by `and`"
        raise SpecError(message, node.place, "Write `= p(x) and q(x, 3)`.")


def _part(call: Invoke, context: Context) -> Part:
    def value(node: e.Expression) -> e.Expression | str:
        if isinstance(node, Text) and (node.text in e.COMPARISONS or not context.enums):
            return operator(node)
        if isinstance(node, e.Name):
            return context.check(node, 0)[0]
        reason = "a part takes a variable only as it stands"
        return context.barring(reason, VARIABLE).expect(node, ("int", *COLLECTIONS))[0]

    for before, after in zip(call.given, call.given[1:], strict=False):
        if isinstance(before, Keyword) and not isinstance(after, Keyword):
            raise SpecError("arguments by position come before those by name", after.place)
    keywords = tuple((name.text, value(node)) for name, node in call.keywords)
    return Part(call.name, tuple(map(value, call.operands)), keywords, place=call.place)
