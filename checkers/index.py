"""Where each shipped spec is, found without parsing any. A family is one .aut file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

# Other names under which the literature knows a constraint.
ALIASES: Mapping[str, str] = MappingProxyType(
    {
        "between": "lex_between",
        "heighest_peak": "highest_peak",
        "in": "in_set",
        "top": "peak",
        "two_quad_are_in_contact": "two_orth_are_in_contact",
        "two_quad_do_not_overlap": "two_orth_do_not_overlap",
        "≤lex": "lex_lesseq",
    }
)

# In these files a spec's first and last lines start in the first column.
_SPEC = re.compile(r"^constraint (\w+)\(.*?^\}$", re.MULTILINE | re.DOTALL)


class Entry(NamedTuple):
    """`text` is one spec, which starts on the line `line` of the file `path`."""

    path: Path
    line: int
    text: str

    @property
    def family(self) -> str:
        return self.path.stem


@cache
def entries() -> Mapping[str, Entry]:
    """Every spec, in the order of their names."""
    found: dict[str, Entry] = {}
    for path in Path(__file__).parent.glob("*.aut"):
        text = path.read_text(encoding="utf-8")
        for spec in _SPEC.finditer(text):
            found[spec[1]] = Entry(path, text.count("\n", 0, spec.start()) + 1, spec[0])
    return MappingProxyType(dict(sorted(found.items())))
