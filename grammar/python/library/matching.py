"""The functions of `re`, and the methods of its compiled patterns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ....automata import expressions as e
from .. import algebra as a
from .. import values as v
from ..values import Foreign, Refusal, Value, Word
from . import patterns
from .methods import applied
from .strings import BY_HAND, Strings


class Matching(Strings):
    def method(
        self, subject: Value, name: str, given: Sequence[Value], named: dict[str, Value]
    ) -> tuple[Value, Value]:
        if isinstance(subject, Foreign) and isinstance(subject.object, re.Pattern):
            return self.of_re(name, [subject, *given], named), subject
        return super().method(subject, name, given, named)

    def of_re(self, name: str, given: Sequence[Value], named: dict[str, Value]) -> Value:
        """A function of `re`, or a method of a compiled pattern."""
        if name in ("match", "search", "fullmatch", "findall"):
            return applied(partial(self._re_find, name), f"`re.{name}`", given, named)
        if name == "sub":
            return applied(self._re_sub, "`re.sub`", given, named)
        if name in ("compile", "escape") and given:
            if name == "compile":
                patterns.parsed(*self._pattern(given[0], [*given[1:], *named.values(), a.ZERO][0]))
            if (folded := self.fold(getattr(re, name), *given, **named)) is not NotImplemented:
                return folded
        raise Refusal(f"`re.{name}` cannot be followed", "Use re.match, search or fullmatch.")

    def _pattern(self, pattern: Value, flags: Value) -> tuple[str, int]:
        if isinstance(pattern, Foreign) and isinstance(pattern.object, re.Pattern):
            if flags != a.ZERO:
                raise Refusal("a compiled pattern takes only the string here", "Slice the string.")
            pattern, flags = pattern.object.pattern, e.Number(pattern.object.flags)
        if not isinstance(pattern, str) or not isinstance(flags, e.Number):
            raise Refusal(
                "this pattern is not a constant",
                "Give the parameters that it is made of their values with functools.partial.",
            )
        return pattern, flags.value

    def _re_find(self, how: str, pattern: Value, string: Value, flags: Value = a.ZERO) -> Value:
        pattern, flags = self._pattern(pattern, flags)
        is_one = patterns.is_one_character(pattern, flags)
        if v.type_of(string) != "str":
            self._expect_text(string)
        found = re.compile(pattern, flags)
        if isinstance(string, Word | str):
            if not is_one:
                self.expect_parts(string)
            return self.fold(getattr(found, how), string)
        if how != "findall":
            return v.MATCH if self.path.decide(self._matches(string, pattern, flags, how)) else None
        if not is_one:
            raise Refusal(
                "`re.findall` is followed only for a pattern of one character",
                "Count a constant string with .count(), or test with re.search.",
            )
        return replace(self._changed(string, lambda c: "".join(found.findall(c))), type="list")

    def _re_sub(
        self, pattern: Value, repl: Value, string: Value, *, flags: Value = a.ZERO
    ) -> Value:
        pattern, flags = self._pattern(pattern, flags)
        if v.type_of(string) != "str":
            self._expect_text(string)
        if (
            not patterns.is_one_character(pattern, flags)
            or not isinstance(repl, str)
            or "\\" in repl
        ):
            raise Refusal("`re.sub` is followed only for a pattern of one character", BY_HAND)
        change = partial(re.compile(pattern, flags).sub, repl)
        is_word = isinstance(string, Word | str)
        return self.fold(change, string) if is_word else self._changed(string, change)
