"""The package's shape: what it exports, what it loads, and which way its imports point."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest
import treille

ROOT = Path(__file__).resolve().parents[1]
TOP_DOWN = [
    "cli",
    "bridges",
    "modeling",
    "render",
    "checkers",
    "compiler",
    "grammar",
    "automata",
    "runtime",
    "base",
]


def imported_folders(path):
    package = ["treille", *path.relative_to(ROOT).parts[:-1]]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("treille") for alias in node.names), path
        elif isinstance(node, ast.ImportFrom):
            assert node.level or not node.module.startswith("treille"), path
            if node.level:
                base = package[: len(package) - node.level + 1]
                yield [*base, *(node.module or node.names[0].name).split(".")][1]


@pytest.mark.parametrize("folder", TOP_DOWN)
def test_imports_are_relative_and_point_down(folder):
    allowed = set(TOP_DOWN[TOP_DOWN.index(folder) :])
    for path in (ROOT / folder).rglob("*.py"):
        assert set(imported_folders(path)) <= allowed, path


def test_every_public_name_is_there():
    public = {name for name in vars(treille) if not name.startswith("_")}
    assert public - set(TOP_DOWN) == set(treille.__all__) - {"bridges"}


def test_the_runtime_is_native():
    for header in (ROOT / "runtime").rglob("*.pxd"):
        if header.with_suffix(".py").exists():
            name = ".".join(["treille", *header.relative_to(ROOT).with_suffix("").parts])
            module = __import__(name, fromlist=["__file__"])
            assert not module.__file__.endswith(".py")


def test_a_first_check_and_propagation_load_nothing_heavy():
    script = """
import sys, treille
inflexion = treille.catalog["inflexion"]
assert inflexion(1, [1, 2, 1]).check() and inflexion(1, [range(3)] * 3).propagate()
print(*{"networkx", "graphviz", "pygraphviz", "numpy", "ortools", "cpmpy"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr
