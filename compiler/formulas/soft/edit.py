"""The edit distance: insertions, deletions and changes that lead to an accepted sequence."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from ....base import shares
from ....base.errors import LimitError
from ....base.limits import exceeded
from ....base.memo import memoised_method
from ....runtime.core.domain import EVERYTHING, Domain, union
from ....runtime.graph.layered import LayeredGraph
from ....runtime.graph.paths import NEVER
from ...ir.outline import NO_VARIABLE, without_totals
from ..instance import Instance
from .edit_targets import Targets, by_length, finite
from .formula import Distance
from .mendings import LeastPrices, Mendings, Offers

# The values that an arc takes (None for any), its price, and where it leads.
Option = tuple[Domain | None, int, int]


class EditDistance(Distance):
    """Over the one sequence `name`, whose variables all differ. New values come from `values`."""

    def __init__(self, instance: Instance, name: str, values: Domain) -> None:
        self.formula = self._instance = instance
        self._name = name
        self._sequence = instance.variables_of(name)
        self._values = values

    def _alphabet(self, domains: Sequence[Domain]) -> Domain:
        return union([self._values, *(domains[v] for v in self._sequence)])

    @memoised_method(4)
    def _finite(self, alphabet: Domain) -> Targets | None:
        return finite(self._instance, self._name, alphabet)

    def _ceiling(self, domains: Sequence[Domain], most: int) -> int:
        """A distance that no assignment passes unless it has none; NEVER if none by `most`."""
        length, alphabet = len(self._sequence), self._alphabet(domains)
        if targets := self._finite(alphabet):
            # No run of insertions needs to visit a node twice.
            return (length + 1) * len(targets.arcs) + length
        fixed = (d.size == 1 for v, d in enumerate(domains) if v not in self._sequence)
        if not all(fixed) or alphabet != self._values:
            return NEVER
        # With one accepted sequence in hand, any other can be overwritten with it.
        bound = 1
        while bound < most:
            least, _ = self._mendings(domains, bound).least(range(NEVER))
            if least < NEVER:
                return length + least
            bound *= 2
        return NEVER

    def least(self, domains: Sequence[Domain], prices: range) -> tuple[int, list[LeastPrices]]:
        """A small bound makes a small graph, so it doubles until every value has its answer."""
        most = prices.stop - 1
        bound = min(most, 2)
        while True:
            least, tables = self._mendings(domains, bound).least(range(NEVER))
            answered = [union([v for v, price in table if price <= bound]) for table in tables]
            if bound >= most or (least <= bound and answered == list(domains)):
                return least, tables
            if bound >= len(self._sequence) and self._ceiling(domains, bound) <= bound:
                return least, tables
            bound = min(most, 2 * bound)

    def mendings(
        self, domains: Sequence[Domain], most: int, order: Sequence[int] | None
    ) -> Mendings:
        ceiling = self._ceiling(domains, most) if most > len(self._sequence) else NEVER
        found = self._mendings(domains, min(most, ceiling))
        if order is not None and list(order) != found.variables[:-1]:
            raise LimitError(
                "an edit distance reads its sequence in order, and the other part of this "
                "conjunction does not. Add the parts to a model one by one",
                "graph_size",
            )
        return found

    def _mendings(self, domains: Sequence[Domain], most: int) -> Mendings:
        alphabet = self._alphabet(domains)
        targets = self._finite(alphabet) or by_length(
            self._instance, self._name, domains, alphabet, most
        )
        return _Editing(targets, self._values, most).mendings(self._sequence, domains)


class _Editing:
    """A column's nodes are those of the targets that the values read so far can be edited into."""

    def __init__(self, targets: Targets, values: Domain, most: int) -> None:
        self.targets = targets
        self.most = most
        self.room = shares.EDITS.room()
        self.writable = cache(lambda some: bool(some & values))
        self.insertions = cache(self._insertions)
        self.edits = cache(self._edits)

    def mendings(self, sequence: Sequence[int], domains: Sequence[Domain]) -> Mendings:
        targets = self.targets
        variables = [*targets.leading, *sequence, *targets.trailing]
        graph, offers = LayeredGraph(), []
        column = dict.fromkeys(targets.starts, (0, 0))  # each node's number, and its least price
        for layer, variable in enumerate(variables):
            left = len(targets.leading) + len(sequence) - layer
            options = self.edits if 0 < left <= len(sequence) else self._reads
            domain = domains[variable]
            allowed = cache(lambda some, domain=domain: domain if some is None else some & domain)
            labels: dict[tuple[Domain | None, int], int] = {}
            arcs, reached = set(), {}
            for node, (source, spent) in column.items():
                choices = options(node)
                self._spend(len(choices))
                for some, price, target in choices:
                    if allowed(some) and spent + price + self._gap(target, left - 1) <= self.most:
                        number, least = reached.get(target, (len(reached), NEVER))
                        reached[target] = number, min(least, spent + price)
                        arcs.add((source, labels.setdefault((some, price), len(labels)), number))
            graph.add_layer(arcs, len(reached))
            layer_offers: list[Offers] = [((allowed(some), price),) for some, price in labels]
            offers.append(tuple(layer_offers))
            column = reached
        # A last layer charges for the insertions after the sequence.
        ends = [
            (number, price)
            for node, (number, _) in column.items()
            for end, price in self.insertions(node)
            if end in targets.accepting
        ]
        last = {price: k for k, price in enumerate(sorted({price for _, price in ends}))}
        graph.add_layer({(number, last[price], 0) for number, price in ends}, min(1, len(ends)))
        graph.accept([0] if ends else [])
        offers.append(tuple(((EVERYTHING, price),) for price in last))
        return Mendings(without_totals(graph), [*variables, NO_VARIABLE], offers)

    def _spend(self, work: int) -> None:
        self.room -= work
        if self.room < 0:
            raise exceeded("graph_size", f"the graph of the sequences within {self.most} edits")

    def _in_sequence(self, node: int) -> bool:
        return self.targets.left is None or 0 < self.targets.left[node] < NEVER

    def _gap(self, node: int, left: int) -> int:
        """The insertions or deletions that it takes to even out what is left of the sequences."""
        lefts = self.targets.left
        return abs(lefts[node] - left) if lefts and 0 <= lefts[node] < NEVER else 0

    def _writes(self, node: int) -> list[int]:
        arcs = self.targets.arcs[node] if self._in_sequence(node) else ()
        return [target for some, target in arcs if self.writable(some)]

    def _insertions(self, start: int) -> list[tuple[int, int]]:
        """The nodes that insertions alone lead to, with the least number of them."""
        found, seen = [(start, 0)], {start}
        for node, count in found:  # breadth first, as it grows
            targets = self._writes(node) if count < self.most else ()
            self._spend(len(targets))
            for target in targets:
                if target not in seen:
                    seen.add(target)
                    found.append((target, count + 1))
        return found

    def _edits(self, node: int) -> list[Option]:
        """Delete the value, change it, or keep it after some insertions."""
        options: list[Option] = [(None, 1, target) for target in {node, *self._writes(node)}]
        for middle, count in self.insertions(node):
            if self._in_sequence(middle):
                options += [(some, count, target) for some, target in self.targets.arcs[middle]]
        return options

    def _reads(self, node: int) -> list[Option]:
        """A variable outside the sequence is kept, once insertions have finished the sequence."""
        return [
            (some, count, target)
            for middle, count in self.insertions(node)
            if not self._in_sequence(middle)
            for some, target in self.targets.arcs[middle]
        ]
