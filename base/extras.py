"""Other solvers and file libraries are optional extras, imported only when they are needed."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from .errors import Error

_TWO_LIBRARIES = (
    "highspy 1.15 and OR-Tools each bring a library called libhighs, and one process cannot hold "
    'both. Other versions of highspy do not: run pip install "highspy>=1.16"'
)


class MissingExtra(Error, ImportError):
    """A feature was used without the package that it rests on."""


def optional(module: str, extra: str, user: str = "") -> Any:
    """`user` is what needs the module, if not the bridge that is named like the extra."""
    user = user or f"treille.bridges.{extra}"
    try:
        return import_module(module)
    except ImportError as error:
        if "undefined symbol" in str(error) and "Highs" in str(error):
            raise MissingExtra(f"{user} cannot load {module}. {_TWO_LIBRARIES}") from error
        raise MissingExtra(
            f"{user} needs the package {module.partition('.')[0]} ({error}). "
            f'In a clone of treille, run: pip install ".[{extra}]"'
        ) from None
