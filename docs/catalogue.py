"""Write docs/catalogue.md from the shipped specs: python docs/catalogue.py"""

import re
from pathlib import Path

from treille import catalog

PAGE = Path(__file__).with_suffix(".md")
CHECKERS = PAGE.resolve().parents[1] / "checkers"
SPEC = re.compile(r"^constraint (\w+)", re.MULTILINE)

INTRODUCTION = """\
# The catalogue

<!-- Written by docs/catalogue.py from the specs in checkers/. -->

treille ships {count} constraints, each a spec in the language and a starting point for your own.

```python
import treille

peak = treille.catalog["peak"]
assert list(peak(count=1, x=[1, range(4), 2]).propagate()["x"][1]) == [3]
assert (treille.catalog.family("peak"), treille.catalog.aliases("peak")) == ("peaks", ("top",))
```

`treille show NAME` prints a spec, with what it requires of its arguments, and examples.
A name also serves as `SPEC` in any command, and as a part of a conjunction.

- A position that is passed as a value counts from 1, as in `element`. `x[k]` counts from 0.
- `rel` is one of `"==" "!=" "<" "<=" ">" ">="`, with the element or the count on its left, and of
  two neighbours the earlier.
- A call that breaks a requirement is an error. A sequence may be empty unless one forbids it.
- The graph of a spec with an array of counters, such as `alldifferent`, can grow exponentially with
  the number of values. A model has [primitives](models.md#primitives) for the commonest.

The names, arguments and definitions are those of the *Global Constraint Catalog* by Nicolas
Beldiceanu, Mats Carlsson and Jean-Xavier Rampon, in Sophie Demassey's online edition of 2014, with
records flattened into parallel arrays. The tests use its examples and solution counts.
`increasing_among` is an addition.
"""


def page() -> str:
    lines = [INTRODUCTION.format(count=len(catalog)).rstrip()]
    for path in sorted(CHECKERS.glob("*.aut")):
        lines += ["", f"## [{path.stem.capitalize()}](../checkers/{path.name})", ""]
        lines += map(entry, SPEC.findall(path.read_text(encoding="utf-8")))
    return "\n".join(lines) + "\n"


def entry(name: str) -> str:
    spec = catalog[name]
    aliases = "".join(f" Also named `{alias}`." for alias in catalog.aliases(name))
    arguments = ", ".join(map(": ".join, spec.arguments.items()))
    return f"- `{name}({arguments})`: {' '.join(spec.doc.split())}{aliases}"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
