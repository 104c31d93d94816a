"""An automaton in another tool's file or object: the one place that picks its reader."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from ..base.errors import ArgumentError
from ..modeling.constraint import Constraint
from ..modeling.makers.regular import from_transitions
from ..modeling.names import ValueName, enum_from

Path = str | os.PathLike[str]

_XCSP3 = (".xml", ".xml.lzma", ".xml.xz")
SUFFIXES = (".dzn", *_XCSP3, ".jff", ".att", ".fst", ".fst.txt")
# What may follow a file's name on the command line, with an example.
_DZN = "table=d,start=q0,accept=F,cost=c,symbols=S"
_JFLAP = "values=off,day,night"
_ATT = "values=off,day,night,symbols=ward.syms,epsilon=0,weights=ignore"


def regular(
    transitions: Any,
    start: Any = None,
    accept: Iterable[Any] | None = None,
    *,
    values: Iterable[ValueName] | None = None,
    symbols: Path | None = None,
    epsilon: str | None = None,
    weights: str | None = None,
) -> Constraint:
    """The constraint that `x` leads from `start` to a state in `accept`.

    A transition is (from, value, to). A value is an integer or a name, and None makes an empty
    move. States are any hashable values, and several transitions may leave a state on the same
    value. `to` and `start` may be sets or lists of states. A frozenset that a transition leaves,
    or that `accept` lists, is the name of one state. `values` lists the names in their order.

    In place of all three may stand automata-lib's DFA or NFA, or the path of a JFLAP file or of
    AT&T text. That text alone takes `symbols`, the path of its symbol table; `epsilon`, the label
    of its empty moves or "none"; and `weights="ignore"`.
    """
    is_path = isinstance(transitions, str | os.PathLike)
    of_att = {"symbols": symbols, "epsilon": epsilon, "weights": weights}
    if is_path and start is None and accept is None:
        return _from_machine_file(os.fsdecode(transitions), values, **of_att)
    _refuse_options(of_att)
    enum = None if values is None else enum_from(values)
    if not isinstance(transitions, list | tuple):
        from .machines import automata_lib

        if automata_lib.kinds_of(transitions):
            if start is not None or accept is not None:
                raise ArgumentError("an automaton has its own start and accept, so omit them")
            return automata_lib.read_automaton(transitions, enum)
    if accept is None:
        raise ArgumentError("a table of transitions needs start and accept too")
    return from_transitions(transitions, start, accept, enum)


def load_imported(path: Path, name: str | None = None) -> Constraint:
    """For XCSP3, `name` is a number or an id. For the others it holds options, as `start=1`."""
    path = os.fsdecode(path)
    if path.lower().endswith(_XCSP3):
        return _from_xcsp3(path, name)
    if path.lower().endswith(".dzn"):
        from . import minizinc

        return minizinc.load(path, **_options(path, name, _DZN))
    options = _options(path, name, _JFLAP if path.lower().endswith(".jff") else _ATT)
    values = options.pop("values", None)
    return _from_machine_file(path, None if values is None else _listed(values), **options)


def _options(path: str, text: str | None, example: str) -> dict[str, str]:
    # A comma inside a value is not followed by `option=`.
    pairs = [part.partition("=") for part in re.split(r",(?=\s*\w+\s*=)", text)] if text else []
    options = {option.strip(): value.strip() for option, _, value in pairs}
    known = re.findall(r"(\w+)=", example)
    if len(options) < len(pairs) or not all(key in known and options[key] for key in options):
        raise ArgumentError(
            f"{path}: cannot read {text!r}. Give those that you need of these, once each: {example}"
        )
    return options


def _listed(values: str) -> Sequence[str]:
    """Names between commas, or else characters."""
    return [value.strip() for value in values.split(",")] if "," in values else values


def _refuse_options(of_att: dict[str, Any]) -> None:
    for option, value in of_att.items():
        if value is not None:
            raise ArgumentError(f"{option} is an option for AT&T text only")


def _from_machine_file(path: str, values: Iterable[ValueName] | None, **of_att: Any) -> Constraint:
    from .machines import att, jflap

    if path.lower().endswith((".aut", ".dzn", *_XCSP3)):
        raise ArgumentError(
            f"regular reads JFLAP files and AT&T text. For {path}, use treille.load, "
            "bridges.minizinc.load or bridges.xcsp3.read"
        )
    enum = None if values is None else enum_from(values)
    if path.lower().endswith(".jff"):
        _refuse_options(of_att)
        return jflap.read_jflap(path, enum)
    return att.read_att(path, enum, **of_att)


def _from_xcsp3(path: str, name: str | None) -> Constraint:
    from . import xcsp3

    problem = xcsp3.read(path, only_automata=True)
    rule = problem.find(name)
    if problem.left_out:
        names = ", ".join(f"{name} ({count})" for name, count in problem.left_out.items())
        print(f"{path}: left out {names}", file=sys.stderr)
    return rule.constraint
