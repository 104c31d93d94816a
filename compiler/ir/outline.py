"""The outline of a call: its graph, with as many totals as can be kept beside the nodes.

Every question that needs no count stands on it. The unrolled graph is the outline without totals.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

from ...base import shares
from ...runtime.core.domain import EVERYTHING, Domain, union
from ...runtime.core.ints import Ints
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import minimised
from ...runtime.totals.fold import folded
from ...runtime.totals.graph import TotalsGraph
from ...runtime.totals.itemise import itemised, replaced
from ...runtime.totals.solving.supports import supports
from .unrolled import Unrolled

NO_VARIABLE = -1  # in the place of a variable, for a layer that only chooses or charges

Gains = tuple[int, ...]  # one for each total
Item = tuple[int, Gains]  # a label, and what an arc with it adds to the totals
Charges = tuple[tuple[tuple[int, int], ...], ...]  # for each label, some (new label, amount)s
Bounds = Sequence[tuple[int, int]]

_ANY = (EVERYTHING,)


class Legend(NamedTuple):
    """Layer i reads `variables[i]`, or NO_VARIABLE. Its label k stands for those of
    `letters[i][k]` that are in the variable's domain. Every variable has one layer."""

    variables: Sequence[int]
    letters: Sequence[Sequence[Domain]]
    domains: Sequence[Domain]

    @property
    def stride(self) -> int:
        """The slots that each layer has in a flat array of costs: one for each label."""
        return max(map(len, self.letters), default=1) or 1

    def classes(self) -> list[tuple[Domain, ...]]:
        """The values behind each label of each layer. A label without any is on no arc."""
        known: dict[tuple[int, Domain], tuple[Domain, ...]] = {}
        found = []
        for variable, letters in zip(self.variables, self.letters, strict=True):
            if variable == NO_VARIABLE:
                found.append(_ANY)
                continue
            key = id(letters), self.domains[variable]
            if key not in known:
                known[key] = tuple([letter & key[1] for letter in letters])
            found.append(known[key])
        return found


class Outline:
    """A solution is an accepting path of `problem` on which every total ends within its bounds.

    A variable that `problem` does not read gets a last layer of one label. Unless `unambiguous`, a
    solution may have several paths.
    """

    def __init__(self, problem: TotalsGraph, legend: Legend, unambiguous: bool) -> None:
        variables, letters, domains = legend
        unread = sorted(set(range(len(domains))).difference(variables))
        self.problem = lengthened(problem, len(unread)) if unread else problem
        self.unambiguous = unambiguous
        self.legend = Legend([*variables, *unread], [*letters, *[_ANY] * len(unread)], domains)

    @staticmethod
    def of(unrolled: Unrolled, domains: Sequence[Domain]) -> Outline:
        legend = Legend(unrolled.variables, unrolled.classes, domains)
        return Outline(without_totals(unrolled.graph), legend, unrolled.deterministic)

    @staticmethod
    def of_no_rule(domains: Sequence[Domain]) -> Outline:
        """Every assignment within the domains is a solution."""
        anything = LayeredGraph()
        anything.accept([0])
        return Outline(without_totals(anything), Legend([], [], domains), True)

    @cached_property
    def relaxed(self) -> LayeredGraph:
        """The graph in which the totals are ignored."""
        return self.problem.graph.trimmed()

    @cached_property
    def exact(self) -> LayeredGraph:
        """The graph whose paths are the solutions, or a LimitError."""
        return folded(self.problem) if self.problem.totals else self.relaxed

    def folded_within(self, share: shares.Share) -> Outline:
        """The same solutions with equal nodes merged, and with no totals if that fits the share."""
        graph = self.problem.graph
        if self.problem.totals:
            fold = shares.within(share, partial(folded, self.problem))
            graph = shares.first_that_fits(fold, last=lambda: None)
        if graph is None:
            return self
        return Outline(without_totals(minimised(graph)), self.legend, self.unambiguous)

    def filtered(self) -> tuple[list[Domain] | None, bool]:
        """The values left to each variable, or None; and whether each is proved to be needed."""
        labels, exact = supports(self.problem)
        if labels is None:
            return None, True
        values = cache(lambda classes, some: union([classes[label] for label in some]))
        kept, legend = list(self.legend.domains), self.legend
        for variable, classes, some in zip(legend.variables, legend.classes(), labels, strict=True):
            if variable != NO_VARIABLE:
                kept[variable] = values(classes, some)
        return (kept, exact) if all(kept) else (None, True)


def without_totals(graph: LayeredGraph) -> TotalsGraph:
    return TotalsGraph(graph, Ints(bytes(graph.arc_count)), [], [])


def items_of(problem: TotalsGraph) -> tuple[LayeredGraph, list[tuple[Item, ...]]]:
    """The plain graph whose label k in layer i stands for the item `[i][k]`."""
    graph, layers = itemised(problem)
    gains = cache(problem.gains_of)

    @cache
    def spelt(layer: tuple[tuple[int, int], ...]) -> tuple[Item, ...]:
        return tuple([(label, gains(effect)) for label, effect in layer])

    return graph, list(map(spelt, layers))


def with_items(
    graph: LayeredGraph, items: Sequence[tuple[tuple[Item, ...], ...]], bounds: Bounds
) -> TotalsGraph:
    """The graph in which each arc gives way to one for every item of `items[layer][its label]`."""
    effects: dict[Gains, int] = {}

    @cache
    def numbered(layer: tuple[tuple[Item, ...], ...]) -> list[list[tuple[int, int]]]:
        return [[(k, effects.setdefault(gains, len(effects))) for k, gains in own] for own in layer]

    changed, of_arcs = replaced(graph, list(map(numbered, items)))
    return TotalsGraph(changed, of_arcs, list(effects), bounds)


def charged(
    problem: TotalsGraph, charges: Sequence[Charges], bounds: tuple[int, int]
) -> TotalsGraph:
    """With one more total. An arc of label k in layer i gives way to one for each (new label,
    amount) of `charges[i][k]`, which adds that amount to the total."""

    @cache
    def offered(items: tuple[Item, ...], layer: Charges) -> tuple[tuple[Item, ...], ...]:
        return tuple(
            tuple((label, (*gains, amount)) for label, amount in layer[old]) for old, gains in items
        )

    graph, items = items_of(problem)
    return with_items(graph, list(map(offered, items, charges)), [*problem.bounds, bounds])


def lengthened(problem: TotalsGraph, layers: int) -> TotalsGraph:
    """With more layers at the end, each of which has the label 0 and adds nothing."""
    graph, items = items_of(problem)
    for _ in range(layers):
        ends = graph.accepted()
        graph.add_layer([(node, 0, 0) for node in ends], min(1, len(ends)))
        graph.accept([0] if ends else [])
        items.append(((0, (0,) * problem.totals),))
    return with_items(graph, [tuple((item,) for item in own) for own in items], problem.bounds)
