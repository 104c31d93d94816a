"""A call's graph as the tables that a generated file holds, with equal layers stored once."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from ...base import shares
from ...base.limits import exceeded
from ...runtime.core.domain import Domain
from ...runtime.graph.minimise import minimised
from ..ir.outline import NO_VARIABLE, Gains, Item, Outline, items_of

Pairs = tuple[tuple[int, int], ...]

_LONGEST_PATTERN = 64


class Arcs(NamedTuple):
    """(source, target) `pairs` that read the same values and add the same. No source repeats."""

    values: Domain
    gains: Gains
    pairs: Pairs


class Kind(NamedTuple):
    """A kind of layer, which leads to `width` nodes. Its classes of values are equal or disjoint.

    Each (from, to) of `links`, in turn, gives one of those nodes the sums of another.
    """

    width: int
    arcs: tuple[Arcs, ...]
    links: Pairs = ()

    @property
    def size(self) -> int:
        return len(self.links) + sum(len(arcs.pairs) for arcs in self.arcs)


class Layers(NamedTuple):
    """Layer i is `kinds[order[i]]`, and reads `variables[i]`. With NO_VARIABLE, it reads a 0.

    A solution is a path from node 0 to node 0, on which each total ends within its `bounds`.
    """

    kinds: Sequence[Kind]
    order: Sequence[int]
    variables: Sequence[int]
    bounds: Pairs = ()

    @property
    def size(self) -> int:
        """The arcs that a file stores."""
        return sum(kind.size for kind in self.kinds)

    @property
    def nodes(self) -> int:
        return 1 + sum(self.kinds[k].width for k in self.order)

    def gain_ranges(self) -> list[list[tuple[int, int]]]:
        """For each kind, the least and the greatest gain of each total."""
        rows = [zip(*(arcs.gains for arcs in kind.arcs), strict=True) for kind in self.kinds]
        return [[(min(gains), max(gains)) for gains in own] for own in rows]


def check_stored(arcs: int) -> None:
    if arcs > shares.STORED_ARCS.room():
        raise exceeded("graph_size", f"{shares.STORED_ARCS.parts} times the arcs of the file")


def unsolvable(variables: int) -> Layers:
    return Layers([Kind(1, ())], [0] * (variables + 1), [*range(variables), NO_VARIABLE])


def layers_of(outline: Outline) -> Layers:
    """Its graph, with equal nodes merged, or a LimitError if a file would be too large."""
    graph, items = items_of(outline.problem)
    graph = minimised(graph)
    if not graph.accepted():
        return unsolvable(len(outline.legend.domains))
    variables, kinds, order = list(outline.legend.variables), {}, []
    kind_of, stored = cache(_kind), 0
    for layer, classes in enumerate(outline.legend.classes()):
        classes = (Domain(0),) if variables[layer] == NO_VARIABLE else classes
        kind = kind_of(tuple(graph.layer(layer)), graph.width(layer + 1), items[layer], classes)
        if id(kind) not in kinds:
            check_stored(stored := stored + kind.size)
        order.append(kinds.setdefault(id(kind), (len(kinds), kind))[0])
    listed = [kind for _, kind in kinds.values()]
    if not order:  # the kits want a layer
        nothing = Arcs(Domain(0), (0,) * outline.problem.totals, ((0, 0),))
        listed, order, variables = [Kind(1, (nothing,))], [0], [NO_VARIABLE]
    return restated(Layers(listed, order, variables, tuple(outline.problem.bounds)))


def _kind(
    arcs: Iterable[tuple[int, int, int]],
    width: int,
    items: Sequence[Item],
    classes: Sequence[Domain],
) -> Kind:
    """Where a node has a choice, each further arc goes in a further group."""
    groups: dict[tuple[Item, int], list[tuple[int, int]]] = {}
    last, rank = None, 0
    for source, item, target in arcs:
        rank, last = rank + 1 if last == (source, item) else 0, (source, item)
        groups.setdefault((items[item], rank), []).append((source, target))
    found = [
        Arcs(classes[label], gains, tuple(pairs))
        for ((label, gains), _), pairs in sorted(groups.items())
    ]
    return Kind(width, tuple(arcs for arcs in found if arcs.values))


def restated(layers: Layers) -> Layers:
    """The same paths, where each total can bind, counts in its own unit, and never falls."""
    if not all(kind.arcs for kind in layers.kinds):
        return unsolvable(sum(v != NO_VARIABLE for v in layers.variables))
    ranges, uses = layers.gain_ranges(), Counter(layers.order)
    units, bounds = {}, []
    for total, (low, high) in enumerate(layers.bounds):
        least, most = (sum(ranges[k][total][end] * n for k, n in uses.items()) for end in (0, 1))
        if low <= least and most <= high:
            continue
        pairs = zip(layers.kinds, ranges, strict=True)
        unit = math.gcd(*(a.gains[total] - r[total][0] for kind, r in pairs for a in kind.arcs))
        units[total] = unit = unit or 1
        bounds.append((max(0, -((least - low) // unit)), (min(high, most) - least) // unit))

    def within_bounds(kind: Kind, own: Sequence[tuple[int, int]]) -> Kind:
        changed = [
            arcs._replace(gains=tuple((arcs.gains[t] - own[t][0]) // units[t] for t in units))
            for arcs in kind.arcs
        ]
        fits = [a for a in changed if all(g <= b[1] for g, b in zip(a.gains, bounds, strict=True))]
        return kind._replace(arcs=tuple(fits))

    distinct: dict[Kind, int] = {}
    kinds = map(within_bounds, layers.kinds, ranges)
    numbers = [distinct.setdefault(kind, len(distinct)) for kind in kinds]
    if any(low > high for low, high in bounds) or not all(kind.arcs for kind in distinct):
        return unsolvable(sum(v != NO_VARIABLE for v in layers.variables))
    order = [numbers[k] for k in layers.order]
    return Layers(list(distinct), order, layers.variables, tuple(bounds))


def capped(layers: Layers) -> Layers:
    """With upper bounds alone: a lower bound is an upper one on what is forgone."""
    floors = [total for total, (low, _) in enumerate(layers.bounds) if low]

    def doubled(arcs: Arcs) -> Arcs:
        return arcs._replace(gains=(*arcs.gains, *(-arcs.gains[total] for total in floors)))

    highs = [high for _, high in layers.bounds] + [-layers.bounds[total][0] for total in floors]
    kinds = [kind._replace(arcs=tuple(map(doubled, kind.arcs))) for kind in layers.kinds]
    return restated(layers._replace(kinds=kinds, bounds=tuple((-(2**63), h) for h in highs)))


def stretches(order: Sequence[int]) -> list[tuple[list[int], int]]:
    """The sequence as (pattern, repeats), so that its length does not show in a file."""
    found: list[tuple[list[int], int]] = []
    at = 0
    while at < len(order):
        period, repeats = 1, 1
        for trial in range(1, _LONGEST_PATTERN + 1):
            end = at + trial
            while end < len(order) and order[end] == order[end - trial]:
                end += 1
            times = (end - at) // trial
            if times > 1 and trial * times > max(period * repeats, 3):
                period, repeats = trial, times
        if repeats == 1 and found and found[-1][1] == 1:
            found[-1][0].append(order[at])
        else:
            found.append((list(order[at : at + period]), repeats))
        at += period * repeats
    return found


def progressions(numbers: Iterable[int]) -> list[range]:
    """The numbers in turn, as a few ranges."""
    found: list[range] = []
    for number in numbers:
        last = found[-1] if found else range(0)
        step = number - last[0] if len(last) == 1 else last.step
        if last and step and number == last[-1] + step:
            found[-1] = range(last[0], number + (1 if step > 0 else -1), step)
        else:
            found.append(range(number, number + 1))
    return found
