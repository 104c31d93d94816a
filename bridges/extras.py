"""The solvers are optional extras, imported only when a bridge needs one."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ..base.errors import Error


class MissingExtra(Error, ImportError):
    """A bridge was used without the solver that it leads to."""


def optional(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtra(
            f"treille.bridges.{extra} needs the package {module.partition('.')[0]} ({error}). "
            f'In a clone of treille, run: pip install ".[{extra}]"'
        ) from None
