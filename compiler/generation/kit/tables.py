"""The graph of one call, as tables that were worked out when the module was written."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import compress

from .graph import _Graph


def _pairs_in(text: str) -> Iterable[tuple[int, int]]:
    numbers = map(int, text.replace(">", " ").split())
    return zip(numbers, numbers, strict=True)


class _Arcs:
    """Arcs that read any of `values` and add `gains` to the totals.

    In `text`, "3>5" is the one that leaves node 3, for node 5 of the next column.
    """

    __slots__ = ("gains", "targets", "values")

    def __init__(self, values: Iterable[int], gains: Sequence[int], text: str) -> None:
        self.values = tuple(values)
        self.gains = gains
        self.targets = dict(_pairs_in(text))


class _Kind:
    """A kind of layer, which leads to `width` nodes.

    Each of its `links`, in turn, lets one of those nodes stand for another as well.
    """

    def __init__(self, width: int, *arcs: _Arcs, links: str = "") -> None:
        self.width = width
        self.links = list(_pairs_in(links))
        self.reading: dict[int, tuple[_Arcs, ...]] = {}
        for some in arcs:
            for value in some.values:
                self.reading[value] = (*self.reading.get(value, ()), some)
        self.values = tuple(sorted(self.reading))
        self.is_small = len(self.values) + sum(len(a.targets) for a in arcs) < 1000

    def within(self, domain: Sequence[int]) -> tuple[int, ...]:
        if isinstance(domain, range):
            return tuple([value for value in self.values if value in domain])
        return tuple([value for value in domain if value in self.reading])

    def arcs(self, values: Iterable[int]) -> Iterable[_Arcs]:
        return {some: None for value in values for some in self.reading[value]}

    def read_by(self, arcs: set[_Arcs], values: Iterable[int]) -> tuple[int, ...]:
        return tuple([v for v in values if not arcs.isdisjoint(self.reading[v])])


class _Tabled(_Graph):
    """Layer i is of the kind `layers[i]`. Each total must end within its `bounds`."""

    def __init__(
        self,
        layers: Sequence[_Kind],
        bounds: Sequence[tuple[int, int]],
        domains: list[Sequence[int]],
    ) -> None:
        super().__init__(domains, len(layers))
        self.layers = layers
        self.bounds = bounds

    def start(self) -> bool:
        """Filter from scratch. False if there is no solution."""
        raise NotImplementedError


_Nodes = frozenset[int]


def _reached(kind: _Kind, values: Sequence[int], nodes: _Nodes) -> _Nodes:
    after = set()
    for arcs in kind.arcs(values):
        after.update(map(arcs.targets.get, nodes))
    after.discard(None)
    return frozenset(after)


def _leading(
    kind: _Kind,
    values: Sequence[int],
    nodes: _Nodes,
    after: _Nodes,
) -> tuple[_Nodes, tuple[int, ...]]:
    useful, stuck = set(), list(nodes)
    for arcs in kind.arcs(values):
        target = arcs.targets.get
        if not after.isdisjoint(map(target, nodes)):
            useful.add(arcs)
            leads = map(after.__contains__, map(target, stuck))
            stuck = list(compress(stuck, map(operator.not_, leads)))
    return nodes.difference(stuck) if stuck else nodes, kind.read_by(useful, values)


# In small layers the same sets of nodes come round again and again.
_reached_before = lru_cache(maxsize=4096)(_reached)

_leading_before = lru_cache(maxsize=4096)(_leading)


class _NodeSets(_Tabled):
    """Without totals, a column is a set of nodes."""

    def start(self) -> bool:
        return self.passes(frozenset([0]))

    def forward(self, layer: int) -> _Nodes:
        kind = self.layers[layer]
        step = _reached_before if kind.is_small else _reached
        return step(kind, self.domains[layer], self.columns[layer])

    def backward(self, layer: int) -> tuple[_Nodes, tuple[int, ...]]:
        kind, columns = self.layers[layer], self.columns
        step = _leading_before if kind.is_small else _leading
        return step(kind, self.domains[layer], columns[layer], columns[layer + 1])


class _SumSets(_Tabled):
    """With one total, each node has an integer with a bit for each sum so far."""

    def start(self) -> bool:
        return self.passes([1])

    def forward(self, layer: int) -> list[int]:
        kind, before = self.layers[layer], self.columns[layer]
        after = [0] * kind.width
        for arcs in kind.arcs(self.domains[layer]) if before else ():
            (gain,) = arcs.gains
            for source, target in arcs.targets.items():
                after[target] |= before[source] << gain
        for source, target in kind.links:
            after[target] |= after[source]
        return self.meet(after, [(2 << self.bounds[0][1]) - 1] * kind.width)

    def backward(self, layer: int) -> tuple[list[int], tuple[int, ...]]:
        kind, values = self.layers[layer], self.domains[layer]
        before, after = self.columns[layer], list(self.columns[layer + 1])
        for source, target in reversed(kind.links):
            after[source] |= after[target]
        useful, kept = set(), [0] * len(before)
        for arcs in kind.arcs(values):
            (gain,) = arcs.gains
            for source, target in arcs.targets.items():
                if sums := before[source] & after[target] >> gain:
                    kept[source] |= sums
                    useful.add(arcs)
        return kept if useful else [], kind.read_by(useful, values)

    def accept(self) -> list[int]:
        return self.meet(self.columns[-1], [-1 << self.bounds[0][0]])

    def meet(self, first: list[int], second: list[int]) -> list[int]:
        common = list(map(operator.and_, first, second))
        return common if any(common) else []
