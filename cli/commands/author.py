"""The commands about specs themselves. Each returns whether all is well."""

from __future__ import annotations

import os
import shutil
import sys
import textwrap
from argparse import Namespace
from itertools import groupby
from typing import Any

from ...automata.printing import show_argument
from ...base.errors import ArgumentError
from ...base.wording import did_you_mean
from ...modeling.authoring.compare import compare
from ...modeling.authoring.lint import lint
from ...modeling.constraint import Constraint
from ...modeling.makers.catalog import catalog
from ..data.values import Signature
from ..output import note, print_document, print_json
from ..specs import find, find_all, python_checker, split


def run_lint(options: Namespace) -> bool:
    constraints = [
        found for spec in options.specs for found in find_all(spec, options.variables).values()
    ]
    reports = list(map(lint, constraints))
    passed = not any(report.failures or (options.strict and report.warnings) for report in reports)
    if options.json:
        print_json({"passed": passed, "constraints": [report.to_json() for report in reports]})
    else:
        print(*reports, sep="\n")
    return passed


def run_compare(options: Namespace) -> bool:
    constraint = find(options.spec, options.variables)
    signature = Signature(constraint, options.spec)
    path, _, name = options.other.rpartition(":")
    if options.other.endswith(".py"):
        path, name = options.other, constraint.name
    comparison = compare(
        constraint,
        python_checker(path, name) if path.endswith(".py") else find(options.other),
        length=options.length,
        values=signature.values_option(options.values),
        arguments=signature.assignments(options.arguments),
    )
    print_json(comparison.to_json()) if options.json else print(comparison)
    return comparison.same


def run_list(options: Namespace) -> bool:
    what = options.what or ""
    if what and split(what)[0] is not None:
        entries = [_entry(constraint, shipped=False) for constraint in find_all(what).values()]
    else:
        entries = [_entry(constraint, shipped=True) for constraint in catalog.values()]
        entries = [entry for entry in entries if _matches(entry, what)]
    if options.json:
        print_json({"constraints": entries})
    elif entries:
        _print_entries(entries)
    else:
        note(f"The catalogue has nothing on {what!r}. {did_you_mean(what, catalog)}".strip())
    return bool(entries)


def _matches(entry: dict[str, Any], word: str) -> bool:
    texts = [entry["name"], entry["family"], entry["doc"], *entry["aliases"]]
    return any(word.casefold() in text.casefold() for text in texts)


def _print_entries(entries: list[dict[str, Any]]) -> None:
    columns = shutil.get_terminal_size().columns if sys.stdout.isatty() else 100
    entries.sort(key=lambda entry: entry["family"] or "")
    for family, members in groupby(entries, key=lambda entry: entry["family"]):
        indent = "  " if family else ""
        if family:
            print(family)
        for entry in members:
            arguments = ", ".join(f"{name}: {kind}" for name, kind in entry["arguments"].items())
            aliases = f", also {', '.join(entry['aliases'])}" if entry["aliases"] else ""
            print(f"{indent}{entry['name']}({arguments}){aliases}")
            for line in textwrap.wrap(entry["doc"], max(30, columns - 7)):
                print(f"{indent}    {line}")


def _entry(constraint: Constraint, shipped: bool) -> dict[str, Any]:
    declared = map(show_argument, constraint.declaration.arguments)
    return {
        "name": constraint.name,
        "family": catalog.family(constraint.name) if shipped else None,
        "aliases": catalog.aliases(constraint.name) if shipped else (),
        "arguments": dict(argument.split(": ") for argument in declared),
        "doc": constraint.doc,
    }


def run_show(options: Namespace) -> bool:
    constraint = find(options.spec, options.variables)
    source = constraint.declaration.source
    if not source:
        raise ArgumentError(
            f"{options.spec} is imported, so it has no spec to show. `treille render` draws it"
        )
    if options.json:
        print_json({**_entry(constraint, split(options.spec)[0] is None), "source": source})
    elif sys.stdout.isatty() and not os.getenv("NO_COLOR") and os.getenv("TERM") != "dumb":
        from ...render.lexer import for_terminal

        print(for_terminal(source))
    else:
        print_document(source.strip("\n") + "\n")
    return True
