"""Gathering the mistakes of one text, and the limits that every reader of text obeys."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ...base.errors import LimitError, Place, SpecError
from ...base.limits import exceeded, limit
from ...base.wording import quoted

MOST_MISTAKES = 20
_FRAMES_PER_LEVEL = 8  # the most that a recursive pass over an expression may use


class Mistakes:
    """Raised together, in the order of the text."""

    def __init__(self) -> None:
        self.found: list[SpecError] = []

    def add(self, message: str, place: Place | None, suggestion: str | None = None) -> None:
        if not any((known.message, known.place) == (message, place) for known in self.found):
            self.found.append(SpecError(message, place, suggestion or None))
        if len(self.found) >= MOST_MISTAKES:
            self.raise_any()

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Note a SpecError that the block raises, and go on after the block."""
        try:
            yield
        except SpecError as error:
            if len(self.found) >= MOST_MISTAKES:
                raise
            for each in (error, *error.others):
                self.add(each.message, each.place, each.suggestion)

    def raise_any(self) -> None:
        if self.found:
            first, *rest = sorted(self.found, key=lambda e: (e.line or 0, e.column or 0))
            raise SpecError(first.message, first.place, first.suggestion, rest) from None


def check_size(text: str, file: str) -> None:
    if len(text) > limit("spec_size"):
        raise exceeded("spec_size", f"{file}, with {len(text):,} characters,")


def check_depth(depth: int, place: Place | None) -> None:
    if depth > limit("nesting"):
        raise exceeded("nesting", f"{place}: the depth of brackets and operators")
    if depth * _FRAMES_PER_LEVEL > sys.getrecursionlimit():
        raise LimitError(
            f"{place}: brackets and operators nest too deeply for Python's stack. "
            "Raise sys.setrecursionlimit as well as the limit nesting",
            "nesting",
        )


def integer(digits: str, place: Place | None) -> int:
    """A literal. 2**63 passes, since a minus sign may yet bring it into range."""
    bare = digits.replace("_", "").lstrip("0") or "0"
    if len(bare) > 19 or int(bare) > 2**63:
        raise too_large(digits, place)
    return int(bare)


def too_large(digits: str, place: Place | None) -> SpecError:
    return SpecError(f"{quoted(digits)} does not fit in 64 bits", place)
