"""Strings that depend on the input: their methods, and searching them with automata."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from .. import values as v
from .. import words
from ..paths import leaves
from ..values import Items, Native, Refusal, Stream, Value, View, Word
from . import patterns
from .folding import constant, is_constant
from .methods import Methods, applied
from .written import WRITTEN

_OF_EACH = {"isalpha", "isalnum", "isdigit", "isdecimal", "isnumeric", "isspace"}
_FOR_EACH = {"upper", "lower", "swapcase", "casefold", "translate"}
_OF_A_CHARACTER = {*_OF_EACH, *_FOR_EACH, "isupper", "islower", "isascii", "isprintable", "strip"}
_PADDING = {"center", "ljust", "rjust", "zfill", "expandtabs", "encode"}
BY_HAND = "Write it as a `for` loop over the characters."


class Strings(Methods):
    names: tuple[Any, ...] = ()  # those that the input may hold
    literals = ""  # the characters that the checker itself may put into a string

    @property
    def alphabet(self) -> str:
        return "".join(name for name in self.names if isinstance(name, str))

    def method(
        self, subject: Value, name: str, given: Sequence[Value], named: dict[str, Value]
    ) -> tuple[Value, Value]:
        if not hasattr(str, name) or name.startswith("_"):
            return super().method(subject, name, given, named)
        if v.type_of(subject) == "str":
            return self._str_method(subject, name, given, named), subject
        if isinstance(subject, v.Opaque) and name in ("format", "strip"):
            return v.MESSAGE, subject
        if not hasattr(list, name) and isinstance(subject, Expression | View):
            self._expect_text(subject)
        return super().method(subject, name, given, named)

    def _expect_text(self, value: Value) -> None:
        if isinstance(value, e.Name) and not self.loops.sequences:
            raise op.not_a_collection(value)
        self.path.doubts.expect_names(value)
        self.path.doubts.suspect(v.type_of(value), "str")
        if value is None:
            raise v.raising(TypeError)
        raise op.unfit(
            value,
            f"a string is needed here, not {v.described(value)}",
            "Annotate the parameter with str, or give derive its names with values=.",
        )

    def _str_method(
        self, text: Value, name: str, given: Sequence[Value], named: dict[str, Value]
    ) -> Value:
        if name not in _OF_A_CHARACTER and not (
            name in ("join", "format") and isinstance(text, str)
        ):
            self.expect_parts(text)
        if name == "join":
            return applied(self.joined, "`.join`", [text, *given], named)
        if name not in _PADDING:
            folded = self.fold(getattr(str, name), text, *given, **named)
            if folded is not NotImplemented:
                return folded
        text = self.text_view(text)
        if name == "format":
            return v.MESSAGE
        if name in _OF_EACH:
            return self.own("is_each", text, self.lift(getattr(str, name), name))
        if name in _FOR_EACH and all(map(is_constant, given)):
            return self._changed(text, lambda c: getattr(c, name)(*map(constant, given)))
        if found := getattr(self, f"_text_{name}", None):
            return applied(found, f"`.{name}`", [text, *given], named)
        if f"str_{name}" in WRITTEN:
            return self.own(f"str_{name}", text, *given, **named)
        raise Refusal(f"`.{name}` of a whole string cannot be followed", BY_HAND)

    def joined(self, separator: Value, parts: Value) -> Value:
        listed = self.kept(parts, "tuple")
        if (folded := self.fold(str.join, separator, listed)) is not NotImplemented:
            return folded
        is_plain = separator == "" and isinstance(listed, View)
        if is_plain and self.holds_only(listed, self._is_character):
            return replace(listed, type="str", array=None)
        return self.written_stream("str", "joined", separator, listed)

    def holds_only(self, view: View, test: Callable[[Value], bool]) -> bool:
        """Whether every element is of a sort that passes the test, wherever it stands."""

        def is_one() -> bool:
            try:
                return test(view.at(probe))
            except v.Jump:
                return True

        probe = e.Name("probe@")
        facts = self.path.facts.given(a.within(a.ZERO, probe, view.count))
        tree = self.path.during(
            lambda: self.path.explore(is_one, facts, self.path.store),
            depth=self.path.depth + 1,
            trying=0,
        )
        return all(leaves(tree))

    def text_of(self, value: Value) -> Value:
        """The characters of what must be a string."""
        if v.type_of(value) != "str":
            self._expect_text(value)
        return self.characters(value)

    def _changed(self, text: Value, change: Callable[[str], str]) -> Value:
        """The text with each character replaced by any number of others."""
        if "Σ" in self.alphabet:
            raise Refusal("the case of Σ depends on its neighbours", BY_HAND)
        each = partial(self.fold, change)
        if not isinstance(text, View) or any(len(change(c)) != 1 for c in self.alphabet or "ß"):
            return self.written_stream("str", "flattened", text, Native(each))

        def at(index: Expression) -> Value:
            word = each(text.at(index))
            if any(len(name) != 1 for name in words.as_word(word).options):
                raise Refusal("this may change the string's length", BY_HAND)
            return word

        return View("str", text.count, at, is_measured=text.is_measured)

    def _text_replace(self, text: Value, old: Value, new: Value) -> Value:
        if not isinstance(old, str) or len(old) != 1 or not isinstance(new, str):
            raise Refusal(
                "only a single character can be replaced in a whole string",
                "Test for the substring with `in`, or count it with .count().",
            )
        return self._changed(text, lambda character: character.replace(old, new))

    def _is_character(self, value: Value) -> bool:
        if isinstance(value, Expression):
            self.path.doubts.expect_names(value)
        if v.type_of(value) != "str":
            self._expect_text(value)
        is_word = isinstance(value, Word | str)
        return is_word and all(len(name) == 1 for name in words.as_word(value).options)

    def _text_count(self, text: Value, part: Value) -> Value:
        if self._is_character(part):
            return self.searched("count", text, [part], {})
        return self._reading("occurrences", text, part)

    def _text_find(self, text: Value, part: Value) -> Value:
        if self._is_character(part):
            return self.own("first_place", text, part)
        return self._reading("first_occurrence", text, part, self.length(part))

    def _reading(self, name: str, text: Value, part: Value, *more: Value) -> Value:
        """One of the library's loops, with an automaton that accepts where the part has ended."""
        if not isinstance(part, str) or not part:
            raise Refusal(
                "only a constant string can be searched for in this way",
                "Compare slices: sum(s[i : i + len(t)] == t for i in range(len(s))).",
            )
        return self._with_readers(
            f"(?s:.*){re.escape(part)}",
            0,
            "fullmatch",
            lambda reader: self.own(name, text, *self._natives(reader), *more),
        )

    def _text_startswith(self, text: Value, ends: Value) -> Value:
        return self._at_an_end(text, ends, "(?:{})", "match", "starts_with")

    def _text_endswith(self, text: Value, ends: Value) -> Value:
        return self._at_an_end(text, ends, r"(?:{})\Z", "search", "ends_with")

    def _at_an_end(self, text: Value, ends: Value, form: str, how: str, name: str) -> Value:
        ends = ends if v.type_of(ends) == "tuple" else Items("tuple", (ends,))
        parts = ends.items if isinstance(ends, Items) else ()
        if not parts or self.path.depth or not all(isinstance(part, str) for part in parts):
            return self.own(name, text, ends)
        return self._matches(text, form.format("|".join(map(re.escape, parts))), 0, how)

    def _text_split(self, text: Value, sep: Value = None, maxsplit: Value = None) -> Value:
        if sep is not None and maxsplit == a.ONE:
            return self.own("split_once", text, sep)
        if maxsplit is not None:
            raise Refusal("a whole string is split once, or everywhere", "Leave out maxsplit.")
        if sep is not None and not self._is_character(sep):
            raise Refusal("a whole string can be split only at a single character", BY_HAND)

        def piece(start: Expression, length: Expression) -> View:
            return View("str", length, lambda k: text.at(a.add(start, k)), is_measured=True)

        if isinstance(text, Stream):
            unknown = v.Lost(
                "only the lengths of these pieces are known", "Split the string itself."
            )
            source, text = text, View("str", a.ZERO, lambda _: unknown)
            return self.written_stream("list", "pieces", source, sep, Native(piece))
        return self.written_stream("list", "pieces", text, sep, Native(piece))

    def _contains(self, container: Value, item: Value) -> Expression:
        if v.type_of(container) != "str":
            if isinstance(item, str) and len(item) > 1 and not self._may_be(item):
                self.path.doubts.suspect(v.type_of(container) * isinstance(container, View), "str")
            return super()._contains(container, item)
        is_character = self._is_character(item)
        if isinstance(container, Word):
            self.expect_parts(container)
        if (folded := self.fold(str.__contains__, container, item)) is not NotImplemented:
            return folded
        text = self.text_view(container)
        if is_character:
            return self.own("holds", text, item)
        if isinstance(item, str) and (isinstance(text, Stream) or not self.path.depth):
            return self._matches(text, re.escape(item), 0, "search")
        return self.own("has_part", text, self.text_view(item))

    def _may_be(self, name: str) -> bool:
        """Whether an element of a list may be this name, and not only its characters in a row."""
        return not set(name) <= set(self.names) or name in self.names

    def searched(
        self, name: str, subject: Value, given: Sequence[Value], named: dict[str, Value]
    ) -> Value:
        for wanted in given[:1] if isinstance(subject, View) else ():
            if isinstance(wanted, str) and len(wanted) > 1 and not self._may_be(wanted):
                self.path.doubts.suspect(subject.type, "str")
        return super().searched(name, subject, given, named)

    def _equal(self, left: Value, right: Value) -> Expression:
        for text, other in ((left, right), (right, left)):
            is_whole = isinstance(text, View | Stream) and text.type == "str"
            is_long = is_whole and not self.path.depth and not self._is_short(text)
            if is_long and isinstance(other, str) and len(other) > 1:
                return self._matches(text, re.escape(other), 0, "fullmatch")
        return super()._equal(left, right)

    def _matches(self, text: Value, pattern: str, flags: int, how: str) -> Expression:
        return self._with_readers(
            pattern, flags, how, lambda reader: self.own("is_read", text, *self._natives(reader))
        )

    def _with_readers(
        self, pattern: str, flags: int, how: str, read: Callable[[patterns.Reader], Any]
    ) -> Any:
        known = self.alphabet + self.alphabet.upper() + self.alphabet.lower() + self.literals
        found = patterns.readers(pattern, flags, how, "".join(sorted(set(known))) or " ")
        if len(found) == 1:
            return read(found[0][0])
        return a.both(*(read(one) if wanted else a.negate(read(one)) for one, wanted in found))

    def _natives(self, reader: patterns.Reader) -> tuple[Native, Native]:
        """The automaton's step, and its test of a state."""
        rows = [e.ListOf(tuple(map(e.Number, row))) for row in reader.table]
        table = a.Table(tuple(rows))

        def step(state: Expression, character: Value) -> Expression:
            word = words.as_word(character)
            if not all(name in reader.classes for name in word.options):
                raise op.unfit(character, "this string has characters from elsewhere", BY_HAND)
            columns = {k: reader.classes[name] for k, name in enumerate(word.options)}
            row = rows[state.value] if isinstance(state, e.Number) else e.Index(table, state)
            return a.rebuilt(e.Index(row, words.looked_up(word, columns)), lambda part: part)

        def accepts(state: Expression) -> Expression:
            return words.where(Word(state, reader.table), reader.accepting)

        return Native(step), Native(accepts)
