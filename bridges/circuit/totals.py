"""A spec's small graph with its totals beside it, as a diagram on a circuit's terms."""

from __future__ import annotations

from collections.abc import Sequence

from ...compiler.formulas.instance import Instance
from ...compiler.ir.outline import NO_VARIABLE
from ...runtime.core.domain import Domain, union
from ...runtime.totals.compact import least_arcs
from .circuit import Circuit
from .layers import Arc
from .network import Item, domains_of
from .paths import TermDiagram, TermLayer
from .terms import FALSE, Term

_NOTHING = [Domain(0)]  # what a layer without a term reads


def with_totals(circuit: Circuit, instance: Instance, items: Sequence[Item]) -> TermDiagram | None:
    """None where the spec has no table or no path, or where a solution could have two paths."""
    domains = domains_of(circuit, items)
    results = {instance.variables_of(one.argument)[0] for one in instance.automaton.returns}
    hidden = {v for v, item in enumerate(items) if isinstance(item, Domain)}
    unrolled = instance.compiled.tables.unroll(instance, domains)
    if unrolled is None or not unrolled.deterministic:
        return None
    if (hidden - results).intersection(unrolled.variables):
        return None
    arcs = least_arcs(unrolled.problem)
    if arcs is None:
        return None
    layers = []
    for variable, classes, own in zip(unrolled.variables, unrolled.classes, arcs, strict=True):
        if variable != NO_VARIABLE and isinstance(term := items[variable], Term):
            layers.append(TermLayer(term, classes, own))
        else:
            layers.append(TermLayer(FALSE, _NOTHING, _unlabelled(own)))
    for variable in sorted(set(range(len(items))) - hidden - set(unrolled.variables)):
        # No step reads it, but an enum may still narrow it.
        term, arc = items[variable], (0, 0, 0, (0,) * len(unrolled.totals))
        assert isinstance(term, Term)
        layers.insert(0, TermLayer(term, [unrolled.domains[variable]], (arc,)))
    endings = [Domain.between(low, high) for low, high in unrolled.problem.bounds]
    return _without_slack(layers, endings)


def _unlabelled(arcs: Sequence[Arc]) -> tuple[Arc, ...]:
    return tuple(sorted({(tail, 0, head, gains) for tail, _, head, gains in arcs}))


def _without_slack(layers: Sequence[TermLayer], endings: list[Domain]) -> TermDiagram:
    """A layer that only chooses what to add to one total widens that total's ending instead."""
    kept = []
    for layer in layers:
        moved = {t for *_, gains in layer.arcs for t, gain in enumerate(gains) if gain}
        plain = layer.classes is _NOTHING and all(arc[:3] == (0, 0, 0) for arc in layer.arcs)
        if not plain or len(moved) != 1:
            kept.append(layer)
            continue
        (number,) = moved
        shifts = [gains[number] for *_, gains in layer.arcs]
        runs = endings[number].intervals
        endings[number] = union(
            [Domain.between(low - shift, high - shift) for low, high in runs for shift in shifts]
        )
    return TermDiagram(kept, endings)
