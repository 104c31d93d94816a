"""Operations on constants and names. Python itself does them, once for each name that an operand
may be, and the answers make a table."""

from __future__ import annotations

import collections
import math
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any

from ....automata import expressions as e
from .. import algebra as a
from .. import words
from ..values import Foreign, Items, KnownDict, Refusal, UsedAs, Value, View, Word, is_name
from .constants import Constants

_MOST_CASES = 4096
LONGEST = 10_000  # of a string or a list that folding makes
_BUILT = {"list": list, "tuple": tuple, "set": frozenset}
_RAISED = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


class NotConstant(Exception):
    """The value depends on an integer of the input."""


def constant(value: Value, places: Mapping[Any, int] | None = None) -> Any:
    """Python's own object, where each word is the option that `places` gives for its index."""
    match value:
        case e.Number(number):
            return bool(number) if a.is_boolean(value) else number
        case Word(index, options) if places or a.literal(index) is not None:
            return options[(places or {}).get((index, len(options)), a.literal(index) or 0)]
        case Items(kind, items) if kind in _BUILT:
            return _BUILT[kind](constant(item, places) for item in items)
        case KnownDict(keys, items, missing):
            pairs = zip(keys, items, strict=True)
            found = {constant(key, places): constant(item, places) for key, item in pairs}
            return found if missing is None else collections.Counter(found)
        case Foreign(re.Pattern() as pattern):
            return pattern
        case View("range", e.Number(count), at) if 0 <= count <= LONGEST:
            return [constant(at(e.Number(k))) for k in range(count)]
    if value is None or is_name(value) or isinstance(value, float):
        return value
    raise NotConstant


def is_constant(value: Value) -> bool:
    try:
        constant(value)
    except (NotConstant, TypeError):
        return False
    return True


def _words_in(value: Value) -> Iterator[Word]:
    if isinstance(value, Word) and a.literal(value.index) is None:
        yield value
    for item in value.items if isinstance(value, Items) else ():
        yield from _words_in(item)


def _shape(thing: Any) -> Any:
    """Answers of one shape can be one value of ours."""
    if type(thing) in (list, tuple):
        return type(thing), len(thing)
    if isinstance(thing, int):
        return bool if isinstance(thing, bool) else int
    return type(thing) if is_name(thing) or isinstance(thing, re.Match) else repr(thing)


class Folding(Constants):
    def fold(self, function: Callable[..., Any], /, *given: Value, **named: Value) -> Value:
        """What a pure function of Python's gives. NotImplemented if that takes more than names."""
        operands = Items("tuple", (*given, *named.values()))
        varying = {(w.index, len(w.options)): w for w in _words_in(operands)}
        if math.prod(size for _, size in varying) > _MOST_CASES:
            return NotImplemented
        answers: dict[int, Any] = {}
        errors: dict[type[BaseException], list[int]] = {}
        cases = list(product(*(range(size) for _, size in varying)))
        for k, case in enumerate(cases):
            try:
                things = constant(operands, dict(zip(varying, case, strict=True)))
                keywords = dict(zip(named, things[len(given) :], strict=True))
                answers[k] = function(*things[: len(given)], **keywords)
            except NotConstant:
                return NotImplemented
            except _RAISED as error:
                errors.setdefault(type(error), []).append(k)
        index = a.ZERO
        for own, size in varying:
            index = a.add(a.arithmetic("*", index, e.Number(size)), own)
        enums = [word.enum for word in varying.values()]
        whole = Word(index, tuple(cases), enums[0] if len(enums) == 1 else None)
        for kind, places in errors.items():
            self.path.ensure(a.negate(words.where(whole, places)), kind)
        return self._tabled(whole, answers or {0: None})

    def _tabled(self, word: Word, answers: dict[int, Any]) -> Value:
        shapes: dict[Any, dict[int, Any]] = {}
        for k, answer in answers.items():
            shapes.setdefault(_shape(answer), {})[k] = answer
        *others, last = shapes.values()
        answers = next((one for one in others if self.path.decide(words.where(word, one))), last)
        first = next(iter(answers.values()))
        if isinstance(first, str | list | tuple) and len(first) > LONGEST:
            raise Refusal("this string or list keeps growing", "Count its length instead.")
        if isinstance(first, re.Match) or len(set(map(repr, answers.values()))) == 1:
            return self.lift(first, "this")
        if isinstance(first, bool):
            return words.where(word, [k for k, answer in answers.items() if answer])
        if isinstance(first, int):
            return words.looked_up(word, {k: int(answer) for k, answer in answers.items()})
        if is_name(first):
            options = tuple(answers.get(k, first) for k in range(len(word.options)))
            return Word(word.index, options, word.enum)
        columns = ({k: one[n] for k, one in answers.items()} for n in range(len(first)))
        return Items(type(first).__name__, tuple(self._tabled(word, one) for one in columns))

    def attribute(self, subject: Value, name: str) -> Value:
        if not isinstance(subject, Word) and not is_name(subject):
            return super().attribute(subject, name)
        if isinstance(words.as_word(subject).options[0], str) and hasattr(str, name):
            return self.bound(subject, name)
        self.path.doubts.expect_characters(False, words.as_word(subject))
        return self.fold(getattr, subject, name)

    def expect_parts(self, value: Value) -> None:
        """The value is taken apart, which one character of a string never is."""
        if isinstance(value, Word):
            if isinstance(value.index, e.Name) and value.index.name in self.path.doubts.scalars:
                raise UsedAs(value.index.name, "int[]")
            self.path.doubts.expect_characters(False, value)

    def characters(self, text: Value) -> Value:
        """Something to loop over for the characters of a string."""
        return self.fold(tuple, text) if isinstance(text, Word | str) else text
