"""Other solvers and file libraries are optional extras, imported only when they are needed."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from .errors import Error


class MissingExtra(Error, ImportError):
    """A feature was used without the package that it rests on."""


def optional(module: str, extra: str, user: str = "") -> Any:
    """`user` is what needs the module, if not the bridge that is named like the extra."""
    user = user or f"treille.bridges.{extra}"
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtra(
            f"{user} needs the package {module.partition('.')[0]} ({error}). "
            f'In a clone of treille, run: pip install ".[{extra}]"'
        ) from None
