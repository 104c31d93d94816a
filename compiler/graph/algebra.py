"""Combining unrolled graphs or outlines, whose layers may read different variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from typing import NamedTuple

from ...base.limits import exceeded
from ...base.shares import RESULT_VALUES
from ...runtime.core.domain import Domain, union
from ...runtime.core.partition import partition
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import minimised
from ...runtime.graph.product import ABSENT, product, projected
from ..ir.outline import NO_VARIABLE, Item, Legend, Outline, items_of, with_items
from ..ir.unrolled import Unrolled

_ECHO = -1  # a second layer for a variable that has one already


def without_solutions(order: Sequence[int]) -> Unrolled:
    graph = LayeredGraph()
    for _ in order:
        graph.add_layer([], 0)
    return Unrolled(graph, order, [[] for _ in order], True)


Classes = tuple[Domain, ...]


def _meet(ones: Classes | None, others: Classes | None) -> tuple[list[tuple[int, int]], Classes]:
    """The classes that two layers have in common, each with its label in both. None is no layer."""
    if ones is None:
        return [(ABSENT, k) for k in range(len(others or ()))], others or ()
    if others is None:
        return [(k, ABSENT) for k in range(len(ones))], ones
    common = {k: values for k, values in partition([*ones, *others]).items() if len(k) == 2}
    return [(i, j - len(ones)) for i, j in common], tuple(common.values())


def joined(first: Unrolled, second: Unrolled, order: Sequence[int]) -> Unrolled:
    """The solutions of both. `order` has all their variables, each graph's in its own order."""
    meet = cache(_meet)
    a, b = (dict(zip(u.variables, map(tuple, u.classes), strict=True)) for u in (first, second))
    layers = [meet(a.get(variable), b.get(variable)) for variable in order]
    if not all(labels for labels, _ in layers):
        return without_solutions(order)
    graph = product(first.graph, second.graph, [labels for labels, _ in layers])
    deterministic = first.deterministic and second.deterministic
    return Unrolled(graph, order, [classes for _, classes in layers], deterministic)


class _Itemised(NamedTuple):
    """An outline whose labels are its items. Layers without a variable have numbers of their own,
    below 0, and `layers` has the classes and the items of each in the graph's order."""

    graph: LayeredGraph
    layers: dict[int, tuple[Classes, tuple[Item, ...]]]
    totals: int


def joined_outlines(
    parts: Sequence[tuple[Outline, Sequence[int]]], domains: Sequence[Domain]
) -> Outline | None:
    """The solutions of all, where each has its variables' numbers in the whole. The totals stand
    side by side. None where two parts read their variables in different orders."""
    unused, whole = count(NO_VARIABLE, -1), None
    for outline, own in parts:
        graph, items = items_of(outline.problem)
        variables = [next(unused) if v == NO_VARIABLE else own[v] for v in outline.legend.variables]
        layers = dict(
            zip(variables, zip(outline.legend.classes(), items, strict=True), strict=True)
        )
        part = _Itemised(minimised(graph), layers, outline.problem.totals)
        whole = part if whole is None else _joined_items(whole, part)
        if whole is None:
            return None
    assert whole is not None
    bounds = [bound for outline, _ in parts for bound in outline.problem.bounds]
    items = [tuple((item,) for item in own) for _, own in whole.layers.values()]
    variables = [max(variable, NO_VARIABLE) for variable in whole.layers]
    legend = Legend(variables, [classes for classes, _ in whole.layers.values()], domains)
    unambiguous = all(outline.unambiguous for outline, _ in parts)
    return Outline(with_items(whole.graph, items, bounds), legend, unambiguous)


def _joined_items(first: _Itemised, second: _Itemised) -> _Itemised | None:
    order = interleaved(list(first.layers), list(second.layers))
    if [variable for variable in order if variable in second.layers] != list(second.layers):
        return None
    absent = None, ((ABSENT, (0,) * first.totals),), None, ((ABSENT, (0,) * second.totals),)

    @cache
    def meet(
        ones: Classes | None, mine: Sequence[Item], others: Classes | None, theirs: Sequence[Item]
    ) -> tuple[Classes, tuple[Item, ...], list[tuple[int, int]]]:
        labels, classes = _meet(ones, others)
        by_label = [defaultdict(list), defaultdict(list)]
        for grouped, items in zip(by_label, (mine, theirs), strict=True):
            for number, (label, gains) in enumerate(items):
                grouped[label].append((ABSENT if label == ABSENT else number, gains))
        found = [
            ((label, gains + more), (number, other))
            for label, (i, j) in enumerate(labels)
            for number, gains in by_label[0][i]
            for other, more in by_label[1][j]
        ]
        if len(found) > RESULT_VALUES.room():
            raise exceeded("graph_size", "the product of the parts' graphs")
        return classes, tuple(item for item, _ in found), [pair for _, pair in found]

    met = [meet(*first.layers.get(v, absent[:2]), *second.layers.get(v, absent[2:])) for v in order]
    if all(pairs for _, _, pairs in met):
        graph = minimised(product(first.graph, second.graph, [pairs for _, _, pairs in met]))
    else:
        graph = without_solutions(order).graph
    layers = {variable: one[:2] for variable, one in zip(order, met, strict=True)}
    return _Itemised(graph, layers, first.totals + second.totals)


def interleaved(first: Sequence[int], second: Sequence[int]) -> list[int]:
    """The first order, with each other variable just before the next that both have."""
    shared = set(first)
    before: dict[int, list[int]] = {}
    waiting: list[int] = []
    for variable in second:
        if variable in shared:
            before[variable], waiting = waiting, []
        else:
            waiting.append(variable)
    return [v for leader in first for v in (*before.get(leader, ()), leader)] + waiting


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
