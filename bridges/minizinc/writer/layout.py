"""Lines of MiniZinc: blocks, comments, and where a long line breaks."""

from __future__ import annotations

import math
import re
import textwrap
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

from .text import AND, FALSE, TRUE, Code, all_of

_WIDTH = 100
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[][(){} ]')
_BEFORE = re.compile(r" (/\\|\\/|->|\||union|then|else|elseif|where) ")


def indented(lines: Sequence[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def let(items: Sequence[str], body: Sequence[str]) -> list[str]:
    return ["let {", *indented(items), "} in", *body] if items else list(body)


def conjoined(parts: Iterable[list[str]]) -> list[str]:
    """Blocks that must all hold, each on lines of its own."""
    kept = [part for part in parts if part != [TRUE.text]] or [[TRUE.text]]
    return [line for k, p in enumerate(kept) for line in ("/\\ " * bool(k) + p[0], *p[1:])]


def chain(cases: Sequence[tuple[Code, Code]], otherwise: Code) -> list[str]:
    """The value of the first case whose test holds."""
    if len(cases) == 1 and otherwise == FALSE:
        return [all_of(cases[0]).at(AND)]
    lines = []
    for test, then in cases:
        if test == TRUE:
            otherwise = then
            break
        opening = f"{'elseif' if lines else 'if'} {test} then"
        short = len(opening) + len(then.text) < 80
        lines += [f"{opening} {then}"] if short else [opening, f"  {then}"]
    return [*lines, f"else {otherwise} endif"] if lines else [otherwise.at(AND)]


def comment(text: str) -> list[str]:
    plain = "".join(c if c.isprintable() else " " for c in text)
    return [f"% {line}" for line in textwrap.wrap(" ".join(plain.split()), 96)]


def fitted(text: str) -> str:
    """The text, with each long line broken where its structure suggests."""
    return "".join(f"{part}\n" for line in text.splitlines() for part in _wrapped(line))


def _wrapped(line: str) -> Iterator[str]:
    margin = " " * (len(line) - len(line.lstrip()) + 4)
    breaks = [] if len(line) <= _WIDTH or line.lstrip().startswith("%") else list(_breaks(line))
    start, lead, taken = 0, "", 0
    while len(lead) + len(line) - start > _WIDTH and taken < len(breaks):
        end = start + _WIDTH - len(lead)
        fitting = range(taken, max(bisect_right(breaks, (end, math.inf)), taken + 1))
        best = min(fitting, key=lambda k: breaks[k][1] + (end - breaks[k][0]) / 25)
        yield lead + line[start : breaks[best][0]]
        start, lead, taken = breaks[best][0], margin, best + 1
        start += line[start] == " "
    yield lead + line[start:]


def _breaks(line: str) -> Iterator[tuple[int, float]]:
    """Each place outside strings where a line may end, and how badly it would read."""
    depth = 0
    for token in _TOKEN.finditer(line, len(line) - len(line.lstrip())):
        text, place = token[0], token.start()
        depth += (text in ("(", "[", "{")) - (text in (")", "]", "}"))
        if text == "(" and line[place - 1] == ")":  # the body of a loop
            yield place + 1, depth - 1
        elif text == " " and _BEFORE.match(line, place):
            yield place, depth
        elif text == " ":
            yield place, depth + (0.5 if line.endswith((",", ";", " =", "} in"), 0, place) else 5)
