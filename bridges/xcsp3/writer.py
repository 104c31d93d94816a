"""A call as an XCSP3 instance: its variables, and its least deterministic graph as an <mdd>."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...compiler.graph.diagram import least_graph
from ...compiler.ir.unrolled import Unrolled
from ...modeling.call import Call
from ...modeling.given_calls import scope_of
from ...modeling.questions.count import is_unbounded
from ...modeling.scope import Foreign, Scope
from ...runtime.core.domain import Domain

# XCSP3's keywords, which cannot be ids.
_KEYWORDS = re.compile(
    "neg|abs|add|sub|mul|div|mod|sqr|pow|min|max|dist|lt|le|ge|gt|ne|eq|set|in|notin|not|and|or|"
    "xor|iff|imp|if|card|union|inter|diff|sdiff|hull|djoint|subset|subseq|supseq|supset|convex|"
    "PI|E|fdiv|fmod|sqrt|nroot|exp|ln|log|a?(sin|cos|tan)h?|others"
)
_VERDICT = "has_solution"


def to_xcsp3(call: Call) -> str:
    """The text of an instance with exactly the call's solutions, for these lengths and domains."""
    scope = scope_of(call)
    if any(isinstance(source, Foreign) for source in scope.sources):
        raise ArgumentError("an export needs domains or treille's variables, not another solver's")
    given = scope.domains()
    diagram = least_graph(scope.formula, given)
    supported = diagram.filtered()
    domains = []
    for variable, (label, domain) in enumerate(zip(scope.labels(), given, strict=True)):
        if is_unbounded(domain) or not domain:
            domain = supported[variable] if supported else Domain(0)
        if is_unbounded(domain):
            raise ArgumentError(f"XCSP3 needs bounded variables, but {label} stays unbounded")
        domains.append(domain)
    ids, declarations = _declarations(scope, domains)
    if supported:
        constraints = _mdd([ids[variable] for variable in diagram.variables], _layers(diagram))
    else:
        # Solvers take no <mdd> without a path or without a variable, so one more variable says it.
        declarations.append(f'<var id="{_VERDICT}"> 0 1 </var>')
        constraints = _mdd([_VERDICT], ["(n0,1,n1)"])
        if supported is None:
            constraints += _mdd([_VERDICT], ["(n0,0,n1)"])
    lines = ['<instance format="XCSP3" type="CSP">', "  <variables>"]
    lines += [f"    {line}" for line in declarations]
    lines += ["  </variables>", "  <constraints>", *constraints, "  </constraints>"]
    return "\n".join([*lines, "</instance>", ""])


def _mdd(ids: Sequence[str], layers: Iterable[str]) -> list[str]:
    return [
        "    <mdd>",
        f"      <list> {' '.join(ids)} </list>",
        "      <transitions>",
        *(f"        {layer}" for layer in layers),
        "      </transitions>",
        "    </mdd>",
    ]


def _layers(diagram: Unrolled) -> Iterator[str]:
    """A line for each layer. Solvers expect the root's transitions first."""
    written = 0
    for layer, classes in enumerate(diagram.classes):
        arcs = diagram.graph.layer(layer)
        written += sum(classes[label].size for _, label, _ in arcs)
        if written > limit("values"):
            raise exceeded("values", "the number of transitions in the <mdd>")
        yield "".join(
            f"(n{layer}_{source},{value},n{layer + 1}_{target})"
            for source, label, target in arcs
            for value in classes[label]
        )


def _declarations(scope: Scope, domains: Sequence[Domain]) -> tuple[list[str], list[str]]:
    """Each variable's id, and the lines that declare them. A repeated one is declared once."""
    ids: dict[int, str] = {}
    taken = {_VERDICT}
    lines = []

    def fresh(name: str) -> str:
        name = re.sub(r"\W", "_", name, flags=re.ASCII)
        name = name if name[0].isalpha() else f"v{name}"
        while name in taken or _KEYWORDS.fullmatch(name):
            name += "_"
        taken.add(name)
        return name

    for name, where in scope.names.items():
        if not isinstance(where, int) and 0 < len(where) == len(set(where).difference(ids)):
            array = fresh(name)
            ids.update((variable, f"{array}[{k}]") for k, variable in enumerate(where))
            lines += _array(array, [domains[variable] for variable in where])
            continue
        for k, variable in enumerate([where] if isinstance(where, int) else where):
            if variable not in ids:
                ids[variable] = fresh(name if isinstance(where, int) else f"{name}_{k}")
                lines.append(f'<var id="{ids[variable]}"> {_values(domains[variable])} </var>')
    return [ids[variable] for variable in range(len(domains))], lines


def _array(name: str, domains: Sequence[Domain]) -> list[str]:
    cells: dict[Domain, list[str]] = {}
    for k, domain in enumerate(domains):
        cells.setdefault(domain, []).append(f"{name}[{k}]")
    opening = f'<array id="{name}" size="[{len(domains)}]">'
    if len(cells) == 1:
        return [f"{opening} {_values(domains[0])} </array>"]
    mixed = [f'  <domain for="{" ".join(ids)}"> {_values(d)} </domain>' for d, ids in cells.items()]
    return [opening, *mixed, "</array>"]


def _values(domain: Domain) -> str:
    return " ".join(f"{low}..{high}" if low < high else str(low) for low, high in domain.intervals)
