"""The errors of a generated module."""

from __future__ import annotations

LIMITS: dict[str, int] = {}


class Error(Exception):
    """The base of this module's errors."""


class ArgumentError(Error):
    """An argument is not well formed. The message names it."""


class LimitError(Error):
    """The work would pass one of LIMITS, or a value would not fit in 64 bits."""


def _exceeded(name: str, what: str) -> LimitError:
    passes = f"{what} passes the limit {name} = {LIMITS[name]:,}"
    return LimitError(f'{passes}. Raise it with {__name__}.LIMITS["{name}"] = ...')
