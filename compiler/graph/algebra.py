"""Combining unrolled graphs, whose layers read different variables and classes of values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from ...runtime.core.domain import Domain, union
from ...runtime.core.partition import partition
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.product import ABSENT, product, projected
from ..ir.unrolled import Unrolled

_ECHO = -1  # a second layer for a variable that has one already


def without_solutions(order: Sequence[int]) -> Unrolled:
    graph = LayeredGraph()
    for _ in order:
        graph.add_layer([], 0)
    return Unrolled(graph, order, [[] for _ in order], True)


def joined(first: Unrolled, second: Unrolled, order: Sequence[int]) -> Unrolled:
    """The solutions of both. `order` has all their variables, each graph's in its own order."""

    @cache
    def meet(
        ones: tuple[Domain, ...] | None, others: tuple[Domain, ...] | None
    ) -> tuple[list[tuple[int, int]], Sequence[Domain]]:
        if ones is None:
            return [(ABSENT, k) for k in range(len(others or ()))], others or ()
        if others is None:
            return [(k, ABSENT) for k in range(len(ones))], ones
        common = {k: values for k, values in partition([*ones, *others]).items() if len(k) == 2}
        return [(i, j - len(ones)) for i, j in common], list(common.values())

    a, b = (dict(zip(u.variables, map(tuple, u.classes), strict=True)) for u in (first, second))
    layers = [meet(a.get(variable), b.get(variable)) for variable in order]
    if not all(labels for labels, _ in layers):
        return without_solutions(order)
    graph = product(first.graph, second.graph, [labels for labels, _ in layers])
    deterministic = first.deterministic and second.deterministic
    return Unrolled(graph, order, [classes for _, classes in layers], deterministic)


def within(unrolled: Unrolled, domains: Sequence[Domain]) -> Unrolled:
    """The solutions that lie in the domains, with no class left that has a value outside them."""
    box = LayeredGraph()
    for _ in unrolled.variables:
        box.add_layer([(0, 0, 0)], 1)
    box.accept([0])
    order = unrolled.variables
    return joined(unrolled, Unrolled(box, order, [[domains[v]] for v in order], True), order)


def extended(
    unrolled: Unrolled, variable: int, classes: Sequence[Domain], arcs: Iterable[tuple[int, int]]
) -> Unrolled:
    """The graph with a last layer of (node, label) arcs, all accepting. It uses `unrolled` up."""
    graph = unrolled.graph
    ending = [(node, label, 0) for node, label in arcs]
    graph.add_layer(ending, min(1, len(ending)))
    graph.accept([0] if ending else [])
    variables = [*unrolled.variables, variable]
    return Unrolled(graph, variables, [*unrolled.classes, classes], unrolled.deterministic)


def shortened(unrolled: Unrolled) -> Unrolled:
    """The graph without its last variable, which may take any value that fits."""
    graph = projected(unrolled.graph, {unrolled.graph.layers - 1})
    return Unrolled(graph, unrolled.variables[:-1], unrolled.classes[:-1], unrolled.deterministic)


def with_last_in_place(unrolled: Unrolled, order: Sequence[int] | None) -> Unrolled:
    """The last layer's variable moved to its place in `order`, or to its earlier layer if any.

    The nodes from there on remember its class, and the old last layer checks it.
    """
    *others, last = unrolled.variables
    if last not in others and (order is None or order[-1] == last):
        return unrolled
    classes = unrolled.classes[-1]
    memory = LayeredGraph()
    memory.add_layer([(0, k, k) for k in range(len(classes))], len(classes))
    memory.add_layer([(k, k, 0) for k in range(len(classes))], min(1, len(classes)))
    memory.accept([0] if classes else [])
    echo = Unrolled(memory, [last, _ECHO], [classes, classes], True)
    renamed = replace(unrolled, variables=[*others, _ECHO])
    return shortened(joined(renamed, echo, [*(others if order is None else order), _ECHO]))


def covering(unrolled: Unrolled, domains: Sequence[Domain]) -> list[Sequence[Domain]]:
    """Each layer's classes, and one more for the values of its domain that none has."""

    @cache
    def cover(classes: tuple[Domain, ...], domain: Domain) -> Sequence[Domain]:
        rest = domain - union(classes)
        return (*classes, rest) if rest else classes

    layers = zip(unrolled.variables, unrolled.classes, strict=True)
    return [cover(tuple(classes), domains[variable]) for variable, classes in layers]
