"""The phrases that messages share: quotations, plurals, and hints at what was meant."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import islice


def quoted(text: str) -> str:
    """An author's words for a message: short, and safe to print."""
    shown = "".join(c if c.isprintable() else f"\\u{ord(c):04x}" for c in text[:60])
    return f"'{shown}...'" if len(text) > 60 else f"'{shown}'"


def plural(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A question that offers the closest known word, or "" where none is close."""
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower_case, n=1)
    return f"Did you mean '{by_lower_case[close[0]]}'?" if close else ""


def meant_or_all(word: object, known: Collection[str], opening: str = "It has") -> str:
    """The closest of `known`, or else a sentence that lists them all after `opening`."""
    return did_you_mean(str(word), known) or f"{opening} {', '.join(known) or 'none'}."


def closest(word: str, known: Iterable[str]) -> str:
    """`did_you_mean`, at a bounded cost."""
    return did_you_mean(word[:60], (name for name in islice(known, 2000) if len(name) <= 60))


def choices(word: str, known: Iterable[str], what: str) -> str:
    """The closest of `known`, or else a sentence that lists them as "The <what> are ..."."""
    names = list(known)
    listed = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
    return closest(word, names) or (f"The {what} are: {listed}." if names else "")
