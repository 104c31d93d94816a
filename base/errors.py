"""The errors that treille raises. They live in the lowest folder so that every other can."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


class Error(Exception):
    """The base of every error that treille raises."""


class ArgumentError(Error):
    """A call, or the data for it, is not well formed. The message names the argument."""


class LimitError(Error):
    """The work would pass a limit. `limit` is its name in `treille.limits`, if it has one."""

    def __init__(self, message: str, limit: str | None = None) -> None:
        super().__init__(message)
        self.limit = limit


class Overflow(LimitError):
    """A value does not fit in 64 bits. Unlike other limits, no setting raises this one."""


@dataclass(frozen=True, slots=True)
class Place:
    """A point in a text. Lines and columns count from 1; `text` is the whole line."""

    file: str
    line: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The line, cut to what fits a screen, with a caret under the column."""
        start = max(0, self.column - 80)
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : start + 160])
        return f"    {shown.rstrip()}\n    {' ' * (self.column - 1 - start)}^"


class SpecError(Error):
    """A mistake in a spec. `others` holds the further mistakes found in the same text."""

    def __init__(
        self,
        message: str,
        place: Place | None = None,
        suggestion: str | None = None,
        others: Sequence[SpecError] = (),
    ) -> None:
        super().__init__(message)
        self.message = message
        self.place = place
        self.file = place.file if place else None
        self.line = place.line if place else None
        self.column = place.column if place else None
        self.suggestion = suggestion
        self.others = tuple(others)

    def __str__(self) -> str:
        text = self.message
        if self.place:
            text = f"{self.place}: {text}\n{self.place.excerpt()}"
        if self.suggestion:
            text += f"\n{self.suggestion}"
        return "\n\n".join([text, *map(str, self.others)])


def overflow(where: str = "an expression") -> Overflow:
    return Overflow(f"overflow in {where}: values are 64-bit integers, and never wrap")
