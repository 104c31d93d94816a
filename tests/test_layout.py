"""The package's shape: what it exports, what it loads, and which way its imports point."""

import ast
import subprocess
import sys
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import treille

ROOT = Path(__file__).resolve().parents[1]
MOST_MODULES = 14

# A module belongs to the longest of these that begins its name, and imports from no earlier one.
ORDER = """
    cli cli.commands cli.commands.cover cli.data.tables cli.data cli.data.layout
    cli.data.grid cli.data.xlsx cli.data.csv
    cli.data.cells cli.specs cli.options cli.output
    bridges.machines
    bridges.xcsp3 bridges.minizinc bridges.minizinc.writer bridges.dzn bridges.cpmpy bridges.cpsat
    bridges.sat bridges.circuit bridges
    covering covering.solving covering.problem
    modeling.authoring modeling.pictures modeling.questions modeling.solver modeling.makers modeling
    modeling.labels
    render.page render.networkx render.trellis render checkers.series checkers
    compiler.generation.any_length compiler.generation compiler.generation.kit
    compiler.generation.twin
    compiler.queries compiler.formulas.soft compiler.formulas
    compiler.costs
    compiler.checking compiler.strategy compiler.network compiler.graph.tables compiler.graph
    compiler.kernel compiler.kernel.seq_bin
    compiler compiler.ir
    grammar.python.translation grammar.python.drafting grammar.python.following
    grammar.python.library grammar.python.loops
    grammar.python grammar grammar.checks grammar.literals grammar.patterns grammar.syntax
    automata.lint automata.transform.product automata.transform automata.trace automata.analysis
    automata
    runtime.propagators runtime.engine runtime.seq_bin runtime.table runtime.costs
    runtime.totals.solving runtime.totals runtime.graph runtime.machine
    runtime.core runtime
    base
"""
TOP_DOWN = ORDER.split()
FOLDERS = {room.partition(".")[0] for room in TOP_DOWN}

# The imports inside functions. They keep the first call light, and only they may point up.
LAZY = {
    "bridges.cpmpy": "bridges.cpmpy.wrapper",
    "bridges.imported": """bridges.machines.att bridges.machines.automata_lib bridges.machines.jflap
        bridges.minizinc bridges.xcsp3""",
    "bridges.xcsp3": "modeling.solver.model",
    "cli.commands.author": "render.lexer",
    "cli.commands.export": "bridges.minizinc bridges.sat bridges.xcsp3",
    "cli.data.rows": "bridges.dzn",
    "cli.specs": "modeling.makers.python_files",
    "covering": "covering.explaining covering.planning",
    "modeling.call": """modeling.combinations modeling.pictures.network modeling.pictures.unrolled
        modeling.questions.count modeling.questions.costs modeling.questions.explain
        modeling.questions.diagram modeling.questions.generate modeling.questions.repair""",
    "modeling.constraint": "compiler.generation.any_length.module modeling.pictures.automaton",
    "modeling.makers.derive": "grammar.python.reading grammar.python.translation",
    "modeling.pictures.unrolled": "modeling.pictures.page render.page.document",
    "modeling.result": "modeling.pictures.results",
}

# A variable names the type of its workspace.
BACK_REFERENCES = {("modeling.solver.variable", "modeling.solver.workspace", "typing")}


class Import(NamedTuple):
    module: str
    target: str
    when: str  # "loading", "lazily" or "typing"


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


MODULES = {name_of(path): path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")}


def imports_in(node, module, when="loading"):
    if isinstance(node, ast.Import):
        assert not any(alias.name.startswith("treille") for alias in node.names), module
    elif isinstance(node, ast.ImportFrom) and not node.level:
        assert not node.module.startswith("treille"), f"{module} should import it relatively"
    elif isinstance(node, ast.ImportFrom):
        package = MODULES[module].relative_to(ROOT).parts[: -node.level]
        source = [*package, *filter(None, [node.module])]
        for alias in node.names:
            inner = ".".join([*source, alias.name])
            yield Import(module, inner if inner in MODULES else ".".join(source), when)
    elif isinstance(node, ast.FunctionDef):
        when = "lazily"
    elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        when = "typing"
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from imports_in(child, module, when)


@cache
def tree_of(module):
    return ast.parse(MODULES[module].read_text(encoding="utf-8"))


@cache
def imports():
    return sorted({one for module in MODULES for one in imports_in(tree_of(module), module)})


def eager_imports():
    """All but the lazy ones, and those that name the types of what a lazy one gives."""
    lazy = {(one.module, room_of(one.target)) for one in imports() if one.when == "lazily"}
    for one in imports():
        if one.when == "loading" or (one.module, room_of(one.target)) not in lazy:
            yield one


def room_of(module):
    return max((room for room in TOP_DOWN if f"{module}.".startswith(f"{room}.")), key=len)


def test_every_package_has_its_place_in_the_order():
    packages = {name for name, path in MODULES.items() if path.name == "__init__.py"}
    assert packages <= set(TOP_DOWN) <= set(MODULES)


def test_imports_point_down():
    def rank(module):
        return TOP_DOWN.index(room_of(module))

    assert [one for one in eager_imports() if rank(one.target) < rank(one.module)] == []


def test_imports_make_no_circle():
    graph = TopologicalSorter()
    for one in set(imports()) - BACK_REFERENCES:
        graph.add(one.module, one.target)
    assert len(list(graph.static_order())) > 100  # a CycleError names the circle


def test_the_lazy_imports_are_those_listed():
    found = {(one.module, one.target) for one in imports() if one.when == "lazily"}
    assert found == {(module, one) for module, targets in LAZY.items() for one in targets.split()}


def test_every_folder_states_its_job_and_stays_small():
    for folder, count in Counter(path.parent for path in MODULES.values()).items():
        assert (folder / "__init__.py").exists(), folder
        assert ast.get_docstring(tree_of(name_of(folder))), folder
        assert count - 1 <= MOST_MODULES, folder


def test_every_public_name_is_there():
    public = {name for name in vars(treille) if not name.startswith("_")}
    assert public - FOLDERS == set(treille.__all__) - {"bridges"}


def test_the_runtime_is_native():
    native = [name for name in MODULES if MODULES[name].with_suffix(".pxd").exists()]
    native = [name for name in native if MODULES[name].name != "__init__.py"]
    assert {"runtime.core.domain", "runtime.engine.engine"} <= set(native)
    for name in native:
        assert not import_module(f"treille.{name}").__file__.endswith(".py"), name


def test_a_first_check_and_propagation_load_nothing_heavy():
    script = """
import sys, treille
inflexion = treille.catalog["inflexion"]
assert inflexion(1, [1, 2, 1]).check() and inflexion(1, [range(3)] * 3).propagate()
print(*{"networkx", "graphviz", "pygraphviz", "numpy", "ortools", "cpmpy"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr
