"""Other tools' models and files, in and out. Each bridge is imported when it is first used."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

_BRIDGES = ("cpmpy", "cpsat", "dzn", "minizinc", "sat", "xcsp3")


def __getattr__(name: str) -> ModuleType:
    if name in _BRIDGES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"there is no bridge named {name!r}. They are {', '.join(_BRIDGES)}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_BRIDGES})
