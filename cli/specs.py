"""What SPEC names: a file, a constraint or a Python checker in one, or a shipped constraint."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping

from ..base.errors import ArgumentError
from ..bridges.imported import SUFFIXES, load_imported
from ..checkers.series.names import is_name
from ..modeling.constraint import Constraint
from ..modeling.makers.catalog import catalog
from ..modeling.makers.load import load, load_all
from ..modeling.makers.series import series
from .options import Deriving

_ENDING = "|".join(re.escape(suffix) for suffix in (".aut", ".py", *SUFFIXES))


def split(spec: str) -> tuple[str | None, str | None]:
    """(file, name). The file is None for the catalogue, whose names win over a folder's."""
    if os.path.isfile(spec):
        return spec, None
    if named := re.fullmatch(rf"(.*?(?:{_ENDING})):(.*)", spec, re.IGNORECASE | re.DOTALL):
        return named[1], named[2]
    path, _, name = spec.rpartition(":")
    if os.path.exists(path) and not os.path.isdir(path):  # a pipe too, as /dev/stdin
        return path, name
    return (spec, None) if re.search(r"[./\\]", spec) else (None, spec)


def python_checker(path: str, name: str) -> Callable[..., object]:
    from ..modeling.makers.python_files import run_for_function

    return run_for_function(path, name)


def find(spec: str, deriving: Deriving | None = None) -> Constraint:
    path, name = split(spec)
    if path is not None and path.lower().endswith(".py"):
        from ..modeling.makers.python_files import derive_from_file

        return derive_from_file(path, name, *(deriving or Deriving()))
    if deriving:
        flag = "--variables" if deriving.variables else "--alphabet"
        raise ArgumentError(f"{flag} is for a Python checker, and {spec} declares its own")
    if path is None:
        if spec not in catalog and os.path.isfile(f"{spec}.aut"):
            raise ArgumentError(
                f"the catalogue has no constraint {spec!r}. Did you mean {spec}.aut?"
            )
        return series(spec) if spec not in catalog and is_name(spec) else catalog[spec]
    if path.lower().endswith(SUFFIXES):
        return load_imported(path, name)
    if name is not None:
        return load(path, name)
    held = load_all(path)
    if len(held) > 1:
        raise ArgumentError(
            f"{path} holds several constraints, so name one as in {path}:{next(iter(held))}. "
            f"It has {', '.join(held)}"
        )
    return next(iter(held.values())) if held else load(path)


def find_all(spec: str, deriving: Deriving | None = None) -> Mapping[str, Constraint]:
    """Like `find`, but a spec file alone stands for all that it holds."""
    path, name = split(spec)
    is_whole_file = (
        path is not None and name is None and not path.lower().endswith((".py", *SUFFIXES))
    )
    if is_whole_file and not deriving and (held := load_all(spec)):
        return held
    constraint = find(spec, deriving)
    return {constraint.name: constraint}
