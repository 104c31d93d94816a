"""An automaton in another tool's file, named as the command line names a spec."""

from __future__ import annotations

import re
import sys
from os import PathLike

from ..base.errors import ArgumentError
from ..modeling.constraint import Constraint

SUFFIXES = (".dzn", ".xml", ".xml.lzma", ".xml.xz")
_ROLES = ("table", "start", "accept", "cost", "symbols")


def load_imported(path: str | PathLike[str], name: str | None = None) -> Constraint:
    """For XCSP3, `name` is a number or an id. For .dzn it is like `table=t,start=1,accept=F`."""
    if not str(path).lower().endswith(".dzn"):
        return _from_xcsp3(path, name)
    from . import minizinc

    # A comma inside a set literal is not followed by `role=`.
    pairs = [part.partition("=") for part in re.split(r",(?=\s*\w+\s*=)", name)] if name else []
    roles = {role.strip(): value.strip() for role, _, value in pairs}
    if not all(role in _ROLES and value for role, value in roles.items()):
        raise ArgumentError(
            f"{path}: cannot read {name!r}. Name the items as in table=d,start=q0,accept=F, "
            "and if need be cost=c,symbols=S"
        )
    return minizinc.load(path, **roles)


def _from_xcsp3(path: str | PathLike[str], name: str | None) -> Constraint:
    from . import xcsp3

    problem = xcsp3.read(path, only_automata=True)
    rule = problem.find(name)
    if problem.left_out:
        names = ", ".join(f"{name} ({count})" for name, count in problem.left_out.items())
        print(f"{path}: left out {names}", file=sys.stderr)
    return rule.constraint
