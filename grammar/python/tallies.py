"""Reading and writing a set, a dict or a long list whose keys depend on the input."""

from __future__ import annotations

from dataclasses import replace

from ...automata import expressions as e
from ...automata.expressions import Expression
from . import algebra as a
from . import words
from .paths import Path
from .values import Bag, Items, Refusal, Tally, Value, Word, Write, described, is_name

MIXED_KEYS = ("these keys are both integers and names", "Keep two dicts, one for each.")


def key_in(path: Path, tally: Tally, key: Value) -> Expression | None:
    """The integer under which the key is kept. None if it is of another sort than the keys."""
    if is_name(key):
        path.doubts.expect_characters(len(str(key)) <= 1 or key in (tally.legend or (key,)))
    if isinstance(key, Word) or is_name(key):
        if tally.legend == ():
            path.doubts.expect_some_names(words.as_word(key).options[0])
        return words.numbered(words.as_word(key), tally.legend) if tally.legend else None
    if isinstance(key, Expression) or key is None:
        if tally.legend:
            path.doubts.expect_names(key, tally.legend[0])
        return None if tally.legend else key
    raise Refusal(
        f"a key of this {tally.type} would be {described(key)}",
        "Use integers or names as keys. A pair of small integers can be one: 10 * a + b.",
    )


def admitting(path: Path, tally: Tally, key: Value) -> tuple[Tally, Expression]:
    """The tally with room for the key in its legend, and the key's integer."""
    names = words.as_word(key).options if isinstance(key, Word) or is_name(key) else ()
    if key is None or (tally.legend is not None and bool(tally.legend) != bool(names)):
        key_in(path, tally, key)  # for what that learns
        raise Refusal(*MIXED_KEYS)
    tally = replace(tally, legend=words.extended(tally.legend or (), names))
    number = key_in(path, tally, key)
    assert number is not None
    return tally, number


def _written_at(path: Path, tally: Tally, key: Expression) -> Write | None:
    return next((one for one in tally.writes if path.decide(a.compare("==", key, one.key))), None)


def read(path: Path, tally: Tally, key: Expression | None) -> Expression:
    if key is None:
        return tally.default
    if found := _written_at(path, tally, key):
        cell = found.value
    else:
        cell = e.Index(tally.arrays[0], key) if tally.arrays else tally.default
    value = a.add(_original(path, tally, key), cell)
    return a.truthy(value) if tally.holds_truths else value


def _original(path: Path, tally: Tally, key: Expression) -> Expression:
    if not tally.origin:
        return a.ZERO
    inside = a.within(a.ZERO, key, a.length(tally.origin))
    return path.guarded(inside, e.Index(tally.origin, key))


def has(path: Path, tally: Tally, key: Expression | None) -> Expression:
    if key is None:
        return a.FALSE
    if found := _written_at(path, tally, key):
        return a.Truth(int(found.present))
    return e.Member(key, tally.arrays[1]) if tally.arrays else a.FALSE


def write(path: Path, tally: Tally, key: Value, value: Expression, present: bool = True) -> Tally:
    """A key keeps the place of its first writing, as in a dict."""
    tally, key = admitting(path, tally, key)
    old = _written_at(path, tally, key)
    new = Write(key, a.subtract(value, _original(path, tally, key)), present)
    writes = [new if one is old else one for one in tally.writes] if old else [*tally.writes, new]
    truths = tally.holds_truths and a.is_boolean(value)
    return replace(tally, writes=tuple(writes), holds_truths=truths, made_of=None)


def key_count(tally: Tally) -> Expression:
    total = a.length(tally.arrays[1]) if tally.arrays else a.ZERO
    for key, _, present in tally.writes:
        before = e.Member(key, tally.arrays[1]) if tally.arrays else a.FALSE
        total = a.add(total, a.negate(before)) if present else a.subtract(total, before)
    return a.counted(total)


def keys_of(tally: Tally) -> Value:
    if tally.arrays and tally.writes:
        raise Refusal(
            f"this goes through {described(tally)} that has just changed",
            "Test only the cell that changed, or go through it after the loop.",
        )

    def named(key: Expression) -> Value:
        return Word(key, tally.legend) if tally.legend else key

    if tally.arrays:
        return Bag(tally.arrays[1], named if tally.legend else None)
    keys = tuple(named(one.key) for one in tally.writes if one.present)
    return Items("set", keys, is_unordered=tally.type == "set" and len(keys) > 1)
