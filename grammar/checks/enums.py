"""Checking the enums of a file, and gathering what their names mean."""

from __future__ import annotations

import re

from ...automata import expressions as e
from ...automata.automaton import Enum
from ...automata.spelling import in_quotes
from ...base.wording import quoted
from ..syntax.reporting import Mistakes
from ..syntax.tokens import Source, Token, name_in
from .expressions import AMBIGUOUS, MEMBER, Context, Meaning


class Enums:
    """A bare name belongs to one enum, and to nothing else in the file. A quoted one is apart
    from all bare words, so "x" can be a value where x is an argument.

    `meanings` is by spelling, with the quotes. `values` is by name, for places that hold only
    values, and leaves out a name that has two.
    """

    def __init__(self, source: Source, mistakes: Mistakes) -> None:
        self._source, self._mistakes = source, mistakes
        self._texts: dict[str, str] = {}
        self._clashing: set[str] = set()
        self.by_name: dict[str, Enum] = {}
        self.meanings: dict[str, Meaning] = {}
        self.values: dict[str, int] = {}

    def declare(self, word: Token, name: Token, *rest: Token) -> None:
        *tokens, closing = rest
        if not tokens:
            self._mistakes.add("an enum needs a name for at least one value", name.place)
        members: dict[str, None] = {}
        for value, token in enumerate(tokens):
            member = name_in(token.text, token.place)
            if member in members:
                message = f"{quoted(member)} is already {MEMBER}"
                self._mistakes.add(message, token.place, "Choose another name.")
            else:
                self._add(member, value, token)
            members[member] = None
        strings = (name_in(t.text, t.place) for t in tokens if t.type == "STRING")
        enum = Enum(name.text, tuple(members), quoted=frozenset(strings), place=name.place)
        self.by_name[name.text] = enum
        self._texts[name.text] = self._source.text[word.offset : closing.offset + 1]

    def _add(self, member: str, value: int, token: Token) -> None:
        spelling = in_quotes(member) if token.type == "STRING" else member
        meaning = Meaning("int", MEMBER, e.Number(value, spelling))
        if token.type == "STRING":
            if self.meanings.setdefault(spelling, meaning) != meaning:
                self.meanings[spelling] = Meaning("int", AMBIGUOUS)
        elif Context(self.meanings, self._mistakes, {}).is_free(member, token.place):
            self.meanings[member] = meaning
        if member in self._clashing or self.values.setdefault(member, value) != value:
            self._clashing.add(member)
            self.values.pop(member, None)

    def texts_for(self, constraint: str) -> list[str]:
        """The declarations that the text of a constraint may need."""
        if not self.by_name:
            return []
        owners = {w: n for n, enum in self.by_name.items() for w in (*enum.members, n)}
        used = [owners[word] for word in re.findall(r"\w+", constraint) if word in owners]
        used += [name for name, enum in self.by_name.items() if enum.quoted]
        return [self._texts[name] for name in dict.fromkeys(used)]
