"""A standalone propagator for one call, in Python or in C."""

from __future__ import annotations

import keyword
import re
import textwrap
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from ...automata.printing import show_domain
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...base.wording import meant_or_all
from ...compiler.formulas.conjunction import Conjoined
from ...compiler.formulas.instance import Instance
from ...compiler.formulas.negation import Negation, Reified
from ...compiler.formulas.priced import CostSum
from ...compiler.formulas.soft.formula import Soft
from ...compiler.generation.c_file import c_file
from ...compiler.generation.forms import Form, form_of
from ...compiler.generation.python_file import python_module
from ...compiler.generation.request import Parameter, Request
from ...compiler.generation.tables import unsolvable
from ...compiler.interfaces import Formula
from ...compiler.strategy import filter_formula
from ...runtime.core.domain import EMPTY, EVERYTHING, Domain, union
from ..answers import refuse_unbounded
from ..scope import Scope

_WRITERS = {"python": python_module, "c": c_file}
_MOST_SHOWN = 2000  # characters of one argument


def generate(scope: Scope, language: str, name: str | None, exact: bool) -> str:
    if not isinstance(language, str) or language not in _WRITERS:
        hint = meant_or_all(language, _WRITERS, "The languages are")
        raise ArgumentError(f"there is no language {language!r} to generate. {hint}")
    if not isinstance(exact, bool):
        raise ArgumentError(f"exact is True or False, not {exact!r}")
    if name is None:
        name = _own_name(scope.formula)
    elif not is_name(name):
        raise ArgumentError(
            f"the name {name!r} is no identifier: it needs ASCII letters, digits and underscores, "
            "a letter first, and must be no keyword of Python"
        )
    given = scope.domains()
    kept = _kept(scope, given)
    form = form_of(scope.formula, kept, exact) if kept is not None else _unsolvable(len(given))
    parameters = _parameters(scope, form, given, kept or [EMPTY] * len(given))
    specs: list[str] = []
    statement = _statement(scope, _spelled(scope.formula, specs), given)
    specs = list(dict.fromkeys(filter(None, specs)))
    request = Request(name, statement, specs, parameters, form, *_mask(scope, parameters))
    return _WRITERS[language](request)


def is_name(name: object) -> bool:
    """Whether both C and Python can call a module so."""
    spelt = isinstance(name, str) and re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)
    return bool(spelt) and not keyword.iskeyword(str(name))


def _own_name(formula: Formula) -> str:
    if isinstance(formula, Instance):
        name = formula.automaton.name
    else:
        name = formula.name if isinstance(formula, Conjoined) else ""
    return name if is_name(name) else "rule"


def _unsolvable(variables: int) -> Form:
    return Form("nodes", unsolvable(variables))


def _kept(scope: Scope, given: Sequence[Domain]) -> list[Domain] | None:
    """What propagation leaves, which a module must be able to list."""
    kept = filter_formula(scope.formula, given, "auto").domains
    for variable, values in enumerate(kept or ()):
        refuse_unbounded(scope, variable, values, "a generated propagator")
    if sum(values.size for values in kept or ()) > limit("values"):
        raise exceeded("values", "the number of values that a generated propagator lists")
    return kept


def _parameters(
    scope: Scope, form: Form, given: Sequence[Domain], kept: Sequence[Domain]
) -> list[Parameter]:
    layer_of = {variable: layer for layer, variable in enumerate(form.layers.variables)}
    found = []
    for name, where in scope.names.items():
        variables = [where] if isinstance(where, int) else where
        names = scope.enums[name].members if name in scope.enums else ()
        values, offered = (union([own[v] for v in variables]) for own in (kept, given))
        offered &= Domain(range(len(names))) if names else EVERYTHING
        if not isinstance(where, int) and offered.size * len(variables) <= limit("values"):
            values |= offered
        layers = layer_of[where] if isinstance(where, int) else [layer_of[v] for v in where]
        found.append(Parameter(name, layers, names, values))
    return found


def _mask(scope: Scope, parameters: Sequence[Parameter]) -> tuple[Parameter | None, int, str]:
    """The parameter that a mask is for and the mask's width, or else why there is none."""
    sequences = [one for one in parameters if not isinstance(one.layers, int)]
    if len(sequences) != 1:
        return None, 0, f"a mask is for a call with one sequence, not {len(sequences)}"
    (x,) = sequences
    width = max(x.values.max + 1 if x.values else 0, scope.columns.get(x.name, 0))
    if (x.values and x.values.min < 0) or width * len(x.rows) > limit("values"):
        return None, 0, f"the values of {x.name} do not fit a mask from 0"
    return x, width, ""


def _statement(scope: Scope, rule: str, given: Sequence[Domain]) -> str:
    lines = [rule]
    for name, domains in scope.by_name(given).items():
        enum = scope.enums.get(name)
        if isinstance(domains, Domain):
            text = "any" if domains == EVERYTHING else show_domain(domains, enum)
        else:
            runs = [(show_domain(one, enum), len(list(run))) for one, run in groupby(domains)]
            text = " + ".join(f"[{one}]" + f" * {n}" * (n > 1) for one, n in runs) or "[]"
        lines.append(f"{name} in {_brief(text)}")
    return "\n".join(textwrap.fill(line, 84, subsequent_indent="    ") for line in lines)


def _spelled(formula: Formula, specs: list[str]) -> str:
    """How the call was made, with its constants. The text of each spec goes into `specs`."""
    specs += formula.texts if isinstance(formula, Conjoined) else ()
    if isinstance(formula, Instance):
        automaton, given = formula.automaton, formula.arguments
        own = automaton.source or automaton.doc
        specs += [own] * (not any(own in text for text in specs))
        shown = [
            a.name if a.is_variable else f"{a.name}={_brief(_constant(given[a.name]))}"
            for a in automaton.arguments
        ]
        return f"{automaton.name}({', '.join(shown)})"
    match formula:
        case Conjoined():
            return f"({' & '.join(_spelled(part, specs) for part, _ in formula.parts)})"
        case Negation():
            return f"~{_spelled(formula.inner, specs)}"
        case Reified():
            return f"{_spelled(formula.inner, specs)}.reified()"
        case CostSum():
            return f"{_spelled(formula.inner, specs)}.priced(...)"
        case Soft():
            kind = type(formula.distance).__name__.removesuffix("Distance").lower()
            return f"{_spelled(formula.distance.formula, specs)}.soft(by {kind} distance)"
    return f"{type(formula).__name__.lower()}(...)"


def _constant(value: Any) -> str:
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_constant, value))}]"
    return str(value)


def _brief(text: str) -> str:
    return text if len(text) <= _MOST_SHOWN else f"{text[:_MOST_SHOWN]}..."
