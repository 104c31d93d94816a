"""Preparing a table with one total for the passes over bit sets of its values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile

from ....runtime.table.counter_sets import CounterSets, Links
from .build import Tabled

_FEWEST_USES = 8  # of a kind of layer that is worth looking for unions in


def counter_sets(tabled: Tabled) -> CounterSets:
    table, (counter,) = tabled.table, tabled.counters
    base, unit, leasts = table.lattice(counter)
    kinds = []
    for kind, least in enumerate(leasts):
        sources = defaultdict(list)
        for source, letter, target, amount in table.weighed_arcs(kind, counter):
            sources[(amount - least) // unit, letter, target].append(source)
        unions = _Unions(table.source_rows(kind) if table.use_count(kind) >= _FEWEST_USES else [])
        links = [
            (shift, entry, letter, target)
            for (shift, letter, target), nodes in sources.items()
            for entry in unions.cover(nodes)
        ]
        kinds.append(Links(table, kind, unions.pairs, sorted(links)))
    return CounterSets(table, counter, base, unit, kinds)


class _Unions:
    """Prefix and suffix unions over the nodes that differ only in the first thing they remember.

    That is the oldest value of a window. A letter such as `a < b` takes a prefix of those nodes,
    so d links replace d² arcs.
    """

    def __init__(self, rows: Sequence[tuple[int, ...]]) -> None:
        self.pairs: list[tuple[int, int]] = []
        self._count = len(rows)
        self._entries: dict[tuple[int, int], int] = {}
        families = defaultdict(list)
        for node in sorted(range(len(rows)), key=lambda node: rows[node][1:2]):
            state, *remembered = rows[node]
            families[state, *remembered[1:]].append(node)
        self._family = {node: family for family in families.values() for node in family}

    def cover(self, nodes: Sequence[int]) -> Sequence[int]:
        """Entries whose union is exactly these nodes."""
        if not self._count or len(nodes) == 1:
            return nodes
        left, entries = set(nodes), []
        for family in {id(self._family[node]): self._family[node] for node in nodes}.values():
            for ordered in (family, reversed(family)):
                entry = None
                for node in takewhile(left.__contains__, ordered):
                    left.remove(node)
                    entry = node if entry is None else self._union(entry, node)
                entries += [] if entry is None else [entry]
        return entries + sorted(left)

    def _union(self, entry: int, node: int) -> int:
        if (entry, node) not in self._entries:
            self._entries[entry, node] = self._count + len(self.pairs)
            self.pairs.append((entry, node))
        return self._entries[entry, node]
