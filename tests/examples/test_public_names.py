"""An example is a user's program, so it imports only what a user may."""

import ast
from pathlib import Path

import pytest
import treille

ROOT = Path(__file__).resolve().parents[2]
BRIDGES = ("cpmpy", "cpsat", "dzn", "minizinc", "sat", "xcsp3")


def names_used(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Attribute):
            yield ast.unparse(node).partition("(")[0]


def is_internal(name):
    match name.split("."):
        case ["treille", "bridges", bridge, *_]:
            return bridge not in BRIDGES
        case ["treille", first, *_]:
            return first not in treille.__all__
    return False


def internals(source):
    return sorted(filter(is_internal, names_used(source)))


@pytest.mark.parametrize("folder", ["examples", "docs"])
def test_only_public_names_are_used(folder):
    found = {p.name: internals(p.read_text(encoding="utf-8")) for p in (ROOT / folder).glob("*.py")}
    assert found
    assert {name: used for name, used in found.items() if used} == {}


def test_an_internal_name_is_noticed():
    source = "from treille.base.files import decode\nimport treille.bridges.circuit\ntreille.cli"
    assert len(internals(source)) == 3
