"""The text of a call's specs, and the command line that makes the same call.

A page gets passed on, and files get moved or edited. So the command names no file: unless treille
ships the spec, the command carries its text.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ...automata.automaton import Automaton
from ...automata.printing import show, show_argument, show_scan, show_update
from ...automata.spelling import in_quotes
from ...base.errors import Error
from ...base.limits import DEFAULTS, limit
from ...checkers.index import entries
from ...checkers.series.names import is_name
from ...compiler.formulas.conjunction import Conjoined
from ...compiler.formulas.instance import Instance
from ...compiler.interfaces import Formula
from ...grammar.parser import parse_specs
from ...runtime.core.domain import Domain
from ..scope import Scope
from .captions import declared_call

_MOST_TRANSITIONS = 2000  # of a table that is written out as a spec


def source_of(formula: Formula) -> str:
    """Each spec that the call is made of, once."""
    return _joined(_texts(formula))


def command_of(scope: Scope) -> dict[str, Any] | None:
    """The `words` before the variables, and the `spec` for standard input or None.

    None where no command line makes this call.
    """
    formula, call = scope.formula, declared_call(scope.formula)
    is_nameless = isinstance(formula, Conjoined) and not formula.name
    if call is None or is_nameless or len(list(scope.occurrences())) > len(scope.sources):
        return None
    automaton = call.automaton
    constants = {a.name: call.arguments[a.name] for a in automaton.arguments if not a.is_variable}
    if not all(isinstance(value, int | str | tuple | Domain) for value in constants.values()):
        return None
    name, spec = automaton.name, None
    if not _is_shipped(automaton):
        shipped = {entry.text for entry in entries().values()}
        own = (text for text in _texts(formula) if text.strip() not in shipped)
        spec = _joined(own) or _table_text(automaton)
        if not _declares(spec, name):
            return None
    raised = [f"--limit={key}={limit(key)}" for key in DEFAULTS if limit(key) > DEFAULTS[key]]
    words = ["treille", "propagate", name if spec is None else f"/dev/stdin:{name}", *raised]
    words += [f"{key}={_literal(value)}" for key, value in constants.items()]
    return {"words": words, "spec": spec}


def _is_shipped(automaton: Automaton) -> bool:
    name, place = automaton.name, automaton.place
    if name in entries():
        return entries()[name].text == automaton.source.strip()
    return is_name(name) and place is not None and place.file == f"<series {name}>"


def _declares(spec: str, name: str) -> bool:
    try:
        return name in parse_specs(spec)
    except Error:
        return False


def _literal(constant: Any) -> str:
    is_list = isinstance(constant, tuple)
    return f"[{', '.join(map(_literal, constant))}]" if is_list else str(constant)


def _texts(formula: Formula) -> Iterator[str]:
    """A conjunction's comes before its parts'."""
    if isinstance(formula, Instance):
        yield formula.automaton.source
    if isinstance(formula, Conjoined):
        yield from formula.texts
        for part in formula.parts:
            yield from _texts(part.formula)


def _joined(texts: Iterable[str]) -> str:
    """A spec's text begins with the enums that it uses, which others may share."""
    pieces = (piece for text in texts for piece in re.split(r"(?m)^(?=(?:enum|constraint) )", text))
    return "\n\n".join(dict.fromkeys(piece.strip() for piece in pieces if piece.strip()))


def _table_text(automaton: Automaton) -> str:
    """The spec of a table of transitions, such as `regular` makes. "" for any other automaton."""
    transitions = [t for scan in automaton.scans for t in scan.transitions]
    is_table = all(isinstance(t.on, Domain) and t.guard is None for t in transitions)
    if not (is_table and 0 < len(transitions) <= _MOST_TRANSITIONS and automaton.accepts):
        return ""
    (scan,), (acceptance,) = automaton.scans, automaton.accepts
    states = {state: f"q{number}" for number, state in enumerate(automaton.states)}
    lines = [f"scan {show_scan(scan)}", *["nondeterministic"] * automaton.nondeterministic]
    lines += [f"counter {counter.name} = {show(counter.first)}" for counter in automaton.counters]
    lines += [f"start {states[automaton.start]}"]
    lines += [f"accept {', '.join(states[state] for state in acceptance.states)}"]
    for t in transitions:
        updates = f" {{ {'; '.join(map(show_update, t.updates))} }}" if t.updates else ""
        lines.append(
            f"{states[t.source]} -> {states[t.target]} on {str(t.on).strip('{}')}{updates}"
        )
    lines += [f"return {result.argument} = {show(result.value)}" for result in automaton.returns]
    enums = [  # in quotes, a member cannot clash with another name
        f"enum {e.name} {{ {', '.join(map(in_quotes, e.members))} }}\n\n"
        for e in {argument.enum for argument in automaton.arguments if argument.enum}
    ]
    head = f"constraint {automaton.name}({', '.join(map(show_argument, automaton.arguments))}) {{"
    return "".join(enums) + "\n  ".join([head, *lines]) + "\n}"
