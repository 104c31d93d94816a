"""Time-series constraints, by name or from a pattern."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Iterable
from typing import Any

from ...base.errors import ArgumentError, SpecError
from ...base.memo import memoised
from ...base.wording import did_you_mean, meant_or_all
from ...checkers.series import names
from ...checkers.series.names import PATTERNS, Pattern
from ...checkers.series.spec import spec_text
from ...checkers.series.synthesis import LETTERS, Guesser, synthesised
from ...runtime.core.domain import as_integer
from ..constraint import Constraint
from .load import parse_all
from .regular import regex

_REPEAT_OR_SIGN = re.compile(r"\{[\d,\s]*\}|\S")


def series(
    name: str | None = None,
    *,
    pattern: str | None = None,
    feature: str | None = None,
    aggregator: str | None = None,
    before: int | None = None,
    after: int | None = None,
    default: int | None = None,
) -> Constraint:
    """The constraint that `result` aggregates a feature over a pattern's occurrences in `x`.

    Give a name such as "max_width_peak", or a `pattern`: one of the 22 names, or a regular
    expression over <, = and >, whose occurrences lose `before` and `after` values at their ends.
    `default` is the result where the pattern does not occur.
    """
    if name is not None:
        if any(part is not None for part in (pattern, feature, aggregator, before, after)):
            raise ArgumentError("series takes a name or a pattern with its options, but not both")
        aggregator, feature, pattern = _parts(name)
    if not isinstance(pattern, str):
        raise ArgumentError('series takes a name, as in "max_width_peak", or pattern= as a string')
    word = _among("feature", feature or "one", [*names.FEATURES, *names.SYNONYMS])
    aggregator = _among("aggregator", aggregator or "sum", names.AGGREGATORS)
    if word == "one" and aggregator != "sum":
        raise ArgumentError(
            f'the feature "one" goes only with the aggregator "sum", not "{aggregator}"'
        )
    trimmed = _trimmed(pattern, before, after)
    title = pattern if PATTERNS.get(pattern) == trimmed else "pattern"
    name = f"nb_{title}" if word == "one" else f"{aggregator}_{word}_{title}"
    value = None if default is None else _integer("default", default)
    feature = names.SYNONYMS.get(word, word)
    text = spec_text(name, _guesser(trimmed), trimmed, feature, aggregator, value)
    # The page's command gives only the name of a series whose text is called by that name.
    is_named = default is None and title != "pattern"
    return parse_all(text, f"<series {name}>" if is_named else f"<{name}>")[name]


def _parts(name: Any) -> tuple[str, str, str]:
    if isinstance(name, str) and (parts := names.parts_of(name)):
        return parts
    hint = did_you_mean(name, names.listed_names()) if isinstance(name, str) else ""
    raise ArgumentError(
        f"there is no time-series constraint {reprlib.repr(name)}. "
        + (
            hint
            or "A name is nb_PATTERN or AGGREGATOR_FEATURE_PATTERN, and a pattern goes in pattern=."
        )
    )


def _among(what: str, word: Any, known: Iterable[str]) -> str:
    known = list(known)
    if word not in known:
        hint = meant_or_all(word, known, f"The {what}s are")
        raise ArgumentError(f"there is no {what} {reprlib.repr(word)}. {hint}")
    return word


def _integer(what: str, value: Any) -> int:
    try:
        return as_integer(value)
    except ArgumentError as error:
        raise ArgumentError(f"{what}: {error}") from None


def _trimmed(pattern: str, before: int | None, after: int | None) -> Pattern:
    if re.fullmatch(r"\w+", pattern):
        found = PATTERNS[_among("pattern", pattern, PATTERNS)]
    else:
        found = Pattern("".join(pattern.split()))
    for what, value in (("before", before), ("after", after)):
        if value is not None:
            if _integer(what, value) < 0:
                raise ArgumentError(f"{what} counts values to leave out, so it cannot be {value}")
            found = found._replace(**{what: int(value)})
    return found


@memoised(64)
def _guesser(pattern: Pattern) -> Guesser:
    """The language's own patterns read it, once each letter is written as its number."""
    pieces = []
    for piece in _REPEAT_OR_SIGN.finditer(pattern.regex):
        if len(piece[0]) == 1 and piece[0] not in f"{LETTERS}()[]^|*+?.":
            raise ArgumentError(
                f"the pattern {reprlib.repr(pattern.regex)} has {piece[0]!r} at place "
                f"{piece.start() + 1}, but its letters are <, = and >"
            )
        pieces.append(f" {LETTERS.index(piece[0])} " if piece[0] in LETTERS else piece[0])
    try:
        automaton = regex("".join(pieces)).definition
    except SpecError as error:
        raise ArgumentError(f"the pattern {pattern.regex}: {error.message}") from None
    return synthesised(automaton, pattern.before, pattern.after, pattern.regex)
