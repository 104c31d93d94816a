"""The two exports: a predicate alone, and a whole model round a predicate or an `mdd`."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Sequence
from typing import Any

from ....automata.transform.tabulate import asked_about, tabulate
from ....base.errors import ArgumentError, LimitError
from ....base.limits import exceeded, limit
from ....compiler.formulas.instance import Instance
from ....compiler.graph.diagram import least_graph
from ....compiler.ir.unrolled import Unrolled
from ....compiler.strategy import filter_formula
from ....modeling.call import Call
from ....modeling.constraint import Constraint
from ....modeling.given_calls import scope_of
from ....modeling.questions.count import is_unbounded
from ....modeling.scope import Scope
from ....runtime.core.domain import EVERYTHING, Domain, union
from .layout import fitted
from .predicate import Predicate
from .text import Names, domain_literal, number, quoted


def to_minizinc(constraint: Constraint, values: Iterable[int] | None = None) -> str:
    """A predicate with the spec's arguments and exactly its solutions, for any length.

    A relation that is a Python function is first tabulated over `values`.
    """
    if not isinstance(constraint, Constraint):
        hint = ". For a call, use to_minizinc_model" if isinstance(constraint, Call) else ""
        raise ArgumentError(f"expected a constraint, not {reprlib.repr(constraint)}{hint}")
    return Predicate(tabulate(constraint.definition, values)).text()


def to_minizinc_model(call: Call) -> str:
    """A model with exactly the call's solutions: a spec's predicate, or else an `mdd`."""
    scope = scope_of(call)
    domains, formula = scope.domains(), scope.formula
    if isinstance(formula, Instance):
        read = [v for name in asked_about(formula.automaton) for v in formula.variables_of(name)]
        predicate = Predicate(tabulate(formula.automaton, union(domains[v] for v in read)))
        lines, names, _ = _variables(scope, _closed(scope, domains))
        operands = (
            names.get(argument.name) or _constant(formula.arguments[argument.name], argument.kind)
            for argument in formula.automaton.arguments
        )
        opening = predicate.text()
        lines.append(f"constraint {predicate.name}({', '.join(operands)});")
    else:
        diagram = least_graph(formula, domains)
        lines, _, cells = _variables(scope, _bounded(scope, domains, diagram))
        opening = '% Exported by treille, for these lengths and domains.\n\ninclude "mdd.mzn";\n'
        lines += _mdd(diagram, cells)
    lines.append("solve satisfy;")
    return fitted("\n".join([opening, *lines]))


def _closed(scope: Scope, domains: Sequence[Domain]) -> Sequence[Domain]:
    """MIP solvers need bounds, so a variable without any gets those that propagation finds."""
    if not any(map(is_unbounded, domains)):
        return domains
    try:
        kept = filter_formula(scope.formula, list(domains), "auto").domains
    except LimitError:
        return domains
    closed = list(domains)
    for variable, domain in enumerate(domains):
        if is_unbounded(domain) and kept is not None:
            closed[variable] = domain & Domain.between(kept[variable].min, kept[variable].max)
        elif is_unbounded(domain):  # there is no solution, so any one of its values will do
            ends = [end for interval in domain.intervals for end in interval]
            closed[variable] = Domain(0 if 0 in domain else min(ends, key=abs))
    return closed


def _bounded(scope: Scope, domains: Sequence[Domain], diagram: Unrolled) -> list[Domain]:
    """An `mdd` lists its variables' values, so it is given only those that it supports."""
    supported = diagram.filtered()
    if supported is None:
        return [Domain(0) if is_unbounded(domain) else domain for domain in domains]
    for label, domain in zip(scope.labels(), supported, strict=True):
        if is_unbounded(domain):
            raise ArgumentError(f"an mdd needs bounded variables, but {label} stays unbounded")
        if domain.size > limit("values"):
            raise exceeded("values", f"the domain of {label} in an mdd")
    return supported


def _variables(
    scope: Scope, domains: Sequence[Domain]
) -> tuple[list[str], dict[str, str], dict[int, str]]:
    """The declarations, each name's identifier, and how to write each variable."""
    taken, lines = Names(), []
    names = {name: taken.fresh(name) for name in scope.names}
    for name, where in scope.names.items():
        own = [domains[v] for v in ([where] if isinstance(where, int) else where)]
        every = union(own) or Domain(0)
        kind = (
            "int" if EVERYTHING.min in every or EVERYTHING.max in every else domain_literal(every)
        )
        shape = "" if isinstance(where, int) else f"array[1..{len(own)}] of "
        lines.append(f"{shape}var {kind}: {names[name]};")
    cells: dict[int, str] = {}
    declared = {
        name: union(domains[v] for v in where)
        for name, where in scope.names.items()
        if not isinstance(where, int)
    }
    for name, position, variable in scope.occurrences():
        cell = names[name] if position is None else f"{names[name]}[{position + 1}]"
        domain = domains[variable]
        implied = domain and domain == declared.get(name, domain) and not is_unbounded(domain)
        if cells.setdefault(variable, cell) != cell:
            lines.append(f"constraint {cell} = {cells[variable]};")
        elif not implied and domain != EVERYTHING:
            lines.append(f"constraint {cell} in {domain_literal(domain)};")
    return lines, names, cells


def _listed(items: Iterable[object]) -> str:
    return f"[{', '.join(map(str, items))}]"


def _constant(value: Any, kind: str) -> str:
    match kind:
        case "op":
            return quoted(value)
        case "set":
            return domain_literal(value).text
        case "int[]":
            return _listed(map(number, value))
        case "int[][]":
            width = max(map(len, value), default=0)
            entries = [
                x for row in value for x in [*map(number, row), *["<>"] * (width - len(row))]
            ]
            return f"array2d(1..{len(value)}, 1..{width}, {_listed(entries)})"
    return number(value).text


def _mdd(diagram: Unrolled, cells: dict[int, str]) -> list[str]:
    """Nodes count from 1 at the root, and the one accepting node is 0."""
    graph, depth = diagram.graph, len(diagram.variables)
    if not depth or graph.supported() is None:
        return [f"constraint {'false' if graph.supported() is None else 'true'};"]
    levels: list[int] = []
    edges: dict[tuple[int, int], list[Domain]] = {}
    for layer, classes in enumerate(diagram.classes):
        first = len(levels) + 1
        levels += [layer + 1] * graph.width(layer)
        for source, label, target in graph.layer(layer):
            head = 0 if layer == depth - 1 else len(levels) + 1 + target
            edges.setdefault((first + source, head), []).append(classes[label])
    operands = [
        _listed(cells[variable] for variable in diagram.variables),
        f"{len(levels)}, {_listed(levels)}",
        f"{len(edges)}, {_listed(source for source, _ in edges)}",
        _listed(domain_literal(union(labels)) for labels in edges.values()),
        _listed(target for _, target in edges),
    ]
    return ["constraint mdd(", *(f"  {item}," for item in operands[:-1]), f"  {operands[-1]});"]
