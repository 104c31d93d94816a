"""Run benchmarks and print their tables as Markdown.

python benchmarks/run.py                    all of them
python benchmarks/run.py regular counters   only those
python benchmarks/run.py --survey           how many published instances each solver settles
"""

from __future__ import annotations

import argparse
import importlib

import gecode

BENCHMARKS = [
    "regular",
    "counters",
    "shapes",
    "catalogue",
    "checking",
    "seq_bin",
    "search",
    "designs",
    "slide",
    "generated",
    "derived",
    "scale",
    "costs",
    "page",
]
SURVEYS = [
    "series",
    "supports",
    "questions",
    "search",
    "rosters",
    "shifts",
    "wards",
    "bridge",
    "routes",
    "slide",
]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--survey", action="store_true")
    options = parser.parse_args()
    known = SURVEYS if options.survey else BENCHMARKS
    if not set(options.names) <= set(known):
        parser.error(f"choose among {', '.join(known)}")
    if not gecode.available():
        print(gecode.MISSING, end="\n\n")
    for name in options.names or known:
        module = importlib.import_module(name)
        for table in module.survey() if options.survey else module.run():
            print(table, end="\n\n", flush=True)


if __name__ == "__main__":
    main()
