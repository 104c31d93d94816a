"""Turn a constraint checker into an exact propagator."""

from importlib import import_module

__version__ = "0.1.0"

_HOMES = {
    "runtime.domain": "Domain",
    "runtime.errors": "ArgumentError Error LimitError SpecError",
    "runtime.limits": "limits",
    "modeling.call": "Call",
    "modeling.constraint": "Constraint",
    "modeling.result": "Result",
    "modeling.loading": "load parse",
    "modeling.regular": "regex regular",
    "modeling.catalog": "catalog",
    "modeling.sliding": "cardpath seq_bin slide",
    "modeling.model": "Model",
    "modeling.posted": "Posted",
    "modeling.solution": "Statistics",
    "modeling.variable": "Variable",
    "modeling.search": "Solution TimeLimitError",
    "modeling.primitives": "channel distinct element linear",
    "modeling.custom": "Propagator",
    "modeling.linting": "lint",
    "modeling.comparing": "compare",
    "modeling.explanations": "Explanation Repair",
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names.split():
            globals()[name] = getattr(import_module(f"treille.{home}"), name)
            return globals()[name]
    if name == "bridges":
        return import_module("treille.bridges")
    raise AttributeError(name)
