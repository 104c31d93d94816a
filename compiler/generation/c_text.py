"""Lines of C. Whatever a spec says stays inside its comment or its string."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Sequence

from ...base.errors import ArgumentError

WIDTH = 100

_LONGEST_STRING = 4000  # C99 promises 4,095 bytes


def comment(paragraphs: Iterable[str]) -> list[str]:
    """Prose is filled. A paragraph that starts with a space keeps its lines."""
    lines = ["/*"]
    for paragraph in paragraphs:
        own = paragraph.split("\n") if paragraph[:1] == " " else textwrap.wrap(paragraph, WIDTH - 3)
        lines += [*(f" * {_harmless(line)}".rstrip() for line in own), " *"]
    return [*lines[:-1], " */"]


def _harmless(line: str) -> str:
    """Without what opens or closes a comment, makes a trigraph, or joins two lines."""
    line = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line.rstrip())
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", line) + "." * line.endswith("\\")


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")


def string(text: str) -> str:
    """Octal escapes end by themselves, and an escaped question mark starts no trigraph."""
    if len(data := encoded(text)) > _LONGEST_STRING:
        raise ArgumentError(f"the name {text[:20]!r}... is too long for a string of C")
    spelt = (chr(b) if 32 <= b < 127 else f"\\{b:03o}" for b in data)
    return '"' + "".join("\\" + c if c in ('"', "\\", "?") else c for c in spelt) + '"'


def integer(value: int) -> str:
    return "INT64_MIN" if value == -(2**63) else str(value)


def braced(*fields: object) -> str:
    return f"{{{', '.join(map(str, fields))}}}"


def array(declared: str, items: Sequence[object], nothing: str = "0") -> list[str]:
    """C has no empty array, so `nothing` stands in one."""
    words = [f"{item}," for item in items or [nothing]]
    head = f"static const {declared}[] = {{"
    if len(words) < WIDTH and len(line := f"{head}{' '.join(words)[:-1]}}};") <= WIDTH:
        return [line]
    each = max(1, (WIDTH - 3) // (1 + max(map(len, words))))
    each -= each % 2 if each > 1 else 0  # pairs stay together
    rows = ["    " + " ".join(words[k : k + each]) for k in range(0, len(words), each)]
    return [head, *rows, "};"]


def unsigned(most: int) -> str:
    """The least type for the numbers up to `most`."""
    return next(f"uint{bits}_t" for bits in (8, 16, 32, 64) if most >> bits == 0)
