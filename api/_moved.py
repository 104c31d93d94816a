"""The modules of earlier releases that pickles or programs name, and where each is now."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "automata.flaws": "automata.lint.flaws",
    "bridges.calls": "modeling.given_calls",
    "bridges.cover": "covering",
    "bridges.extras": "base.extras",
    "compiler.compiled": "compiler.formulas.instance",
    "compiler.conjunction": "compiler.formulas.conjunction",
    "compiler.instance": "compiler.formulas.instance",
    "compiler.monotone": "compiler.kernel.monotone",
    "compiler.negation": "compiler.formulas.negation",
    "compiler.primitives": "compiler.formulas.primitives",
    "compiler.soft": "compiler.formulas.soft.formula",
    "grammar.decoding": "base.files",
    "modeling.catalog": "modeling.makers.catalog",
    "modeling.comparing": "modeling.authoring.compare",
    "modeling.findings": "modeling.questions.reports",
    "modeling.linting": "modeling.authoring.lint",
    "modeling.primitives": "modeling.makers.primitives",
    "modeling.relations": "modeling.makers.relations",
    "modeling.solution": "modeling.solver.solution",
    "runtime.domain": "runtime.core.domain",
    "runtime.domains": "runtime.core.sequence",
    "runtime.errors": "base.errors",
}


class _Forwarder:
    """Python asks it first: it would else load a moved package's modules a second time."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, inner = name.partition(".")
        for old, new in MOVED.items() if package == __package__ else ():
            if f"{inner}.".startswith(f"{old}."):
                origin = f"{package}.{new}{inner.removeprefix(old)}"
                return ModuleSpec(name, self, origin=origin)  # pyright: ignore
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ and module.__spec__.origin
        sys.modules[module.__name__] = import_module(module.__spec__.origin)


def forward_moved_modules() -> None:
    sys.meta_path.insert(0, _Forwarder())
    import_module(f"{__package__}.bridges.cover")  # programs reached it without an import
