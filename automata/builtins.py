"""The built-in functions. A back end reads these records, or has a table with the same keys."""

from __future__ import annotations

from typing import Literal, NamedTuple


class Builtin(NamedTuple):
    """`takes` is one integer, the members of a collection or a loop, or a collection as a whole."""

    takes: Literal["integer", "members", "collection"]
    verdict: bool = False  # its value is 0 or 1
    # Its value is one of the members, so of none it is undefined, or else `default=`.
    # It also takes several integers in place of a collection.
    picks: bool = False
    stops_at: bool | None = None  # it evaluates no member after the first with this truth


FUNCTIONS = {
    "abs": Builtin("integer"),
    "min": Builtin("members", picks=True),
    "max": Builtin("members", picks=True),
    "len": Builtin("collection"),
    "sum": Builtin("members"),
    "any": Builtin("members", verdict=True, stops_at=True),
    "all": Builtin("members", verdict=True, stops_at=False),
    "distinct": Builtin("members", verdict=True),
}
