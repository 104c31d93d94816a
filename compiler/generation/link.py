"""Picking from the kit the definitions and the imports that a module's own code needs."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from . import kit
from .format import WIDTH, indented

_FILES = """errors arithmetic inputs graph search tables witnesses call
    readings runs unrolled chains layers counts"""
_GIVEN = {"LIMITS", "EXACT"}  # by the writer of a module
# What only a spec's own code imports. Each name's module; None for `import name`.
_IMPORTS: dict[str, str | None] = {"suppress": "contextlib"}


class _Definition(NamedTuple):
    text: str
    uses: frozenset[str]


@cache
def _kit() -> tuple[dict[str, _Definition], dict[str, str | None]]:
    definitions, imports = {}, dict(_IMPORTS)
    for file in _FILES.split():
        source = (files(kit) / f"{file}.py").read_text(encoding="utf-8")
        lines, start = source.splitlines(), 0
        for node in ast.parse(source).body:
            text, start = "\n".join(lines[start : node.end_lineno]).strip(), node.end_lineno
            match node:
                case ast.Import(names):
                    imports |= {alias.name: None for alias in names}
                case ast.ImportFrom(module, names, 0) if module != "__future__":
                    imports |= {alias.name: module for alias in names}
                case (
                    ast.FunctionDef(name)
                    | ast.ClassDef(name)
                    | ast.Assign([ast.Name(name)])
                    | ast.AnnAssign(ast.Name(name))
                ):
                    definitions[name] = _Definition(text, frozenset(names_in(node)))
    return definitions, imports


def names_in(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def kit_names() -> set[str]:
    definitions, imports = _kit()
    return {*definitions, *imports}


def needed(used: Iterable[str]) -> tuple[str, str]:
    """The imports, and the definitions in the kit's order."""
    definitions, imports = _kit()
    reached, waiting = set(), list(used)
    while waiting:
        name = waiting.pop()
        if name not in reached:
            reached.add(name)
            waiting += definitions[name].uses if name in definitions else ()
    by_module: dict[str, list[str]] = {}
    lines = []
    for name in sorted(reached & imports.keys()):
        if module := imports[name]:
            by_module.setdefault(module, []).append(name)
        else:
            lines.append(f"import {name}")
    for module, names in sorted(by_module.items()):
        line = f"from {module} import {', '.join(names)}"
        opened = [f"from {module} import (", *indented(f"{name}," for name in names), ")"]
        lines += [line] if len(line) <= WIDTH else opened
    reached -= _GIVEN
    texts = [found.text for name, found in definitions.items() if name in reached]
    return "\n".join(lines), _spaced(texts)


def _spaced(definitions: list[str]) -> str:
    """Two blank lines round a function or a class, and one between constants."""
    text, was_block = "", True
    for definition in definitions:
        is_block = re.search(r"^(def|class) ", definition, re.MULTILINE) is not None
        text += ("\n\n\n" if is_block or was_block else "\n\n") + definition
        was_block = is_block
    return text.lstrip()
