"""The SEQ_BIN kernel as layers, whose size is linear in the domains where the relations allow.

A node is the last value, and has the set of counts so far. In place of an arc for each pair of
values, links make the unions over prefixes, suffixes and aligned blocks of a column, and a value
takes one arc from each union that covers a run of neighbours of one weight.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

from ...base.limits import exceeded, limit
from ...runtime.core.domain import Domain, union
from ..formulas.instance import Instance
from ..interfaces import Formula
from ..kernel.seq_bin.filter import SeqBinKernel
from ..kernel.seq_bin.steps import Steps
from .tables import Arcs, Kind, Layers, restated

_FEW_VALUES = 12  # up to here, an arc for each pair is no more


def kernel_layers(formula: Formula, domains: Sequence[Domain]) -> Layers | None:
    """For a SEQ_BIN over neighbours with many values. Each value of `domains` has a solution."""
    if not isinstance(formula, Instance) or formula.has_repeats:
        return None
    kernel = formula.compiled.kernel
    if not isinstance(kernel, SeqBinKernel) or kernel.shape.independent:
        return None
    x, (count,) = (formula.variables_of(a.name) for a in (kernel.shape.x, kernel.shape.count))
    everywhere = union([domains[v] for v in x])
    line = kernel.line(formula.arguments)
    if len(x) < 2 or line is None or not _FEW_VALUES < everywhere.size <= limit("values") // 10:
        return None
    steps, values = kernel.steps_for(formula.arguments), list(everywhere)
    unions = _Unions(len(values))
    entries = [list(_entries(steps, values, unions, b)) for b in values]
    links = tuple(unions.links)

    @cache
    def kind(domain: Domain, is_first: bool, is_last: bool) -> Kind:
        found = []
        for node, value in enumerate(values):
            weight = steps.weigh_first(value) if is_first and value in domain else None
            sources = [(weight, [0])] if is_first else entries[node]
            found += [
                Arcs(Domain(value), (weight,), tuple((s, 0 if is_last else node) for s in some))
                for weight, some in sources
                if weight is not None and value in domain
            ]
        return Kind(1, tuple(found)) if is_last else Kind(unions.width, tuple(found), links)

    offset, scale = line
    results = [Arcs(Domain(c), ((offset - c) // scale,), ((0, 0),)) for c in domains[count]]
    listed = [kind(domains[v], k == 0, k == len(x) - 1) for k, v in enumerate(x)]
    distinct = {id(one): one for one in listed}
    numbers = {key: number for number, key in enumerate(distinct)}
    order = [*(numbers[id(one)] for one in listed), len(distinct)]
    kinds = [*distinct.values(), Kind(1, tuple(results))]
    layers = restated(Layers(kinds, order, [*x, count], ((0, 0),)))
    if layers.bounds:
        return layers
    # The count cannot bind, but links need sets of sums: a total to which nothing is added.
    idle = [k._replace(arcs=tuple(a._replace(gains=(0,)) for a in k.arcs)) for k in layers.kinds]
    return layers._replace(kinds=idle, bounds=((0, 0),))


def _entries(
    steps: Steps, values: Sequence[int], unions: _Unions, b: int
) -> Iterator[tuple[int, list[int]]]:
    """Each weight with which b can follow, and the nodes that hold those neighbours."""
    cuts: Sequence[int] = range(len(values) + 1)
    if steps.is_regular(values[0], values[-1]):
        starts = [start for start, _ in steps.segments] + [b - d + 1 for d in steps.differences]
        cuts = sorted({0, len(values), *(bisect_left(values, start) for start in starts)})
    elif len(values) ** 2 > limit("values"):
        raise exceeded("values", "the number of pairs of values that these relations tell apart")
    runs: dict[int | None, list[tuple[int, int]]] = {0: [], 1: [], None: []}
    for first, stop in pairwise(cuts):
        runs[steps.weigh(values[first], b)].append((first, stop - 1))
    for weight in (0, 1):
        if spans := Domain.from_intervals(runs[weight]).intervals:
            yield weight, [node for low, high in spans for node in unions.covering(low, high + 1)]


class _Unions:
    """Further nodes of a column, each of which stands for a run of the first `size`."""

    def __init__(self, size: int) -> None:
        self.size = self.width = size
        self.links: list[tuple[int, int]] = []
        self._prefixes, self._suffixes = [0], [size - 1]
        self._blocks: dict[tuple[int, int], int] = {}

    def covering(self, first: int, stop: int) -> list[int]:
        if first == 0:
            return [self._chained(self._prefixes, stop, 1)]
        if stop == self.size:
            return [self._chained(self._suffixes, stop - first, -1)]
        found = []
        while first < stop:
            length = min(first & -first, 1 << (stop - first).bit_length() - 1)
            found.append(self._block(first, length))
            first += length
        return found

    def _chained(self, chain: list[int], length: int, step: int) -> int:
        while len(chain) < length:
            chain.append(self._joined(chain[-1], chain[0] + step * len(chain)))
        return chain[length - 1]

    def _block(self, first: int, length: int) -> int:
        if length > 1 and (first, length) not in self._blocks:
            halves = (self._block(start, length // 2) for start in (first, first + length // 2))
            self._blocks[first, length] = self._joined(*halves)
        return self._blocks.get((first, length), first)

    def _joined(self, *nodes: int) -> int:
        self.links += [(node, self.width) for node in nodes]
        self.width += 1
        return self.width - 1
