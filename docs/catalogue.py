"""Write docs/catalogue.md from the shipped specs: python docs/catalogue.py"""

import re
from pathlib import Path

from treille import catalog

PAGE = Path(__file__).with_suffix(".md")
CHECKERS = PAGE.resolve().parents[1] / "checkers"
SPEC = re.compile(r"^constraint (\w+)(.*?)^\}$", re.MULTILINE | re.DOTALL)
FACTS = {"require": "Requires", "holds": "Holds for", "fails": "Fails for"}

INTRODUCTION = """\
# The catalogue

<!-- Written by docs/catalogue.py from the specs in checkers/. -->

treille ships {count} constraints, each a spec in the language and a starting point for your own.
`treille.catalog` maps names and aliases to constraints, and parses one when it is first asked for.

```python
import treille

peak = treille.catalog["peak"]
assert peak(count=1, x=[0, 3, 3, 1]).check()
assert list(peak(count=1, x=[1, range(4), 2]).propagate()["x"][1]) == [3]
assert treille.catalog["top"] is peak
assert (treille.catalog.family("peak"), treille.catalog.aliases("peak")) == ("peaks", ("top",))
```

`treille list` names them, and `treille show NAME` prints a spec. A name also serves as `SPEC` in
any command, and as a part of a conjunction.

- A position that is passed as a value counts from 1, as in `element`. `x[k]` counts from 0.
- `rel` is one of `"==" "!=" "<" "<=" ">" ">="`, with the element or the count on its left, and of
  two neighbours the earlier.
- A call that breaks a requirement is an error. A sequence may be empty unless one forbids it.
- Propagation is exact while the unrolled graph fits the budget, and sound past it: see
  `result.exact`. The graph of a spec with an array of counters, such as `alldifferent`, can grow
  exponentially with the number of values. In a model, `treille.distinct`, `treille.channel` and
  `treille.element` have algorithms of their own.

The names, arguments and definitions are those of the *Global Constraint Catalog* by Nicolas
Beldiceanu, Mats Carlsson and Jean-Xavier Rampon, in Sophie Demassey's online edition of 2014, with
records flattened into parallel arrays. The tests use its examples and solution counts.
`increasing_among` is an addition.
"""


def page() -> str:
    families = {
        path: dict(SPEC.findall(path.read_text(encoding="utf-8")))
        for path in sorted(CHECKERS.glob("*.aut"))
    }
    lines = [INTRODUCTION.format(count=len(catalog)), "| Family | Constraints |", "| --- | --- |"]
    for path, names in families.items():
        links = ", ".join(f"[{name}](#{name})" for name in names)
        lines.append(f"| [{path.stem}](../checkers/{path.name}) | {links} |")
    for path, names in families.items():
        subject = path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        lines += ["", f"## {path.stem.capitalize()}", "", subject]
        for name, source in names.items():
            lines += ["", *section(name, source)]
    return "\n".join(lines) + "\n"


def section(name: str, source: str) -> list[str]:
    spec = catalog[name]
    signature = f"{name}({', '.join(map(': '.join, spec.arguments.items()))})"
    statements = (line.strip().partition(" ") for line in source.split("\n"))
    facts = [f"- {FACTS[word]} `{rest}`" for word, _, rest in statements if word in FACTS]
    facts += [f"- Also named `{alias}`" for alias in catalog.aliases(name)]
    return [f"### {name}", "", f"`{signature}`", "", spec.doc, "", *facts]


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
