"""How answers are written: as JSON, as literals and as tables."""

from __future__ import annotations

import io
import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from ..automata.automaton import Enum
from ..automata.printing import show_domain, show_literal
from ..base.errors import ArgumentError, LimitError, SpecError
from ..runtime.core.domain import EVERYTHING, Domain

_MOST_LISTED = 1000  # values of a domain that JSON lists one by one


def note(text: str) -> None:
    """Say something that is not the answer."""
    print(text, file=sys.stderr)


def print_document(text: str) -> None:
    """Write a sheet or a spec, which may be piped into a file, so no letter becomes an escape.

    Where the output's encoding lacks one, it is all UTF-8, with the mark that says so.
    """
    out = sys.stdout
    try:
        text.encode(out.encoding or "utf-8")
    except UnicodeError:
        if isinstance(out, io.TextIOWrapper) and not out.isatty():
            out.reconfigure(encoding="utf-8-sig", errors=out.errors)
    out.write(text)


@contextmanager
def at(place: str, line: int | None = None) -> Iterator[None]:
    """Put the place before the message of an error."""
    place += "" if line is None else f":{line}"
    try:
        yield
    except (ArgumentError, SpecError) as error:
        raise ArgumentError(f"{place}: {error}") from None
    except LimitError as error:
        raise LimitError(f"{place}: {error}", error.limit) from None


@contextmanager
def long_integers() -> Iterator[None]:
    """A count can have more digits than Python prints by default."""
    usual = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(usual)


def print_json(answer: Mapping[str, Any]) -> None:
    """An item that is an iterator is written as a list while it runs, so it is never held."""
    print("{", end="")
    for number, (key, item) in enumerate(answer.items()):
        print(f"{', ' if number else ''}{json.dumps(key)}: ", end="")
        _print_item(item)
    print("}")


def _print_item(item: Any) -> None:
    if isinstance(item, Iterator):
        print("[", end="")
        for number, element in enumerate(item):
            print(f"{', ' if number else ''}{json.dumps(element, default=list)}", end="")
        print("]", end="")
    else:
        print(json.dumps(item, default=list), end="")


def json_domain(domain: Domain, enum: Enum | None) -> list[int | str] | str:
    if domain.size > _MOST_LISTED:
        return str(domain)
    members = enum.members if enum else ()
    return [members[value] if 0 <= value < len(members) else value for value in domain]


def domain_text(domain: Domain, enum: Enum | None) -> str:
    """As a literal, but one value stands bare, and none is blank."""
    if domain.size <= 1:
        return show_literal(domain.min, enum) if domain else ""
    if EVERYTHING.min in domain and EVERYTHING.max in domain:
        missing = EVERYTHING - domain
        return f"all but {domain_text(missing, enum)}" if missing else "any"
    return show_domain(domain, enum)


def solution_text(solution: Mapping[str, Any]) -> str:
    return " ".join(f"{name}={value!r}" for name, value in solution.items())


def table(rows: Sequence[Sequence[str]]) -> Iterable[str]:
    """Aligned columns. One very long cell sticks out rather than widening its column."""
    widths = [
        max((len(c) for c in column if len(c) <= 60), default=0)
        for column in zip(*rows, strict=True)
    ]
    return ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
