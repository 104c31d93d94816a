"""Summed results as amounts on labels, where a price on each unit becomes a cost like any other."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from ...runtime.core.domain import EVERYTHING, Domain, union
from ...runtime.costs.twins import twin_labels
from ..graph.tables.sums import Summed
from ..ir.outline import NO_VARIABLE, Gains, Item, Legend, Outline, items_of, with_items
from .cells import Array


class Meters(NamedTuple):
    """Label k of layer i adds `amounts[i, k, m]` to the variable `variables[m]`."""

    variables: tuple[int, ...]
    amounts: Array

    def reaches(self) -> dict[int, int]:
        """For each variable, a size that no part of its sum exceeds."""
        sizes = np.abs(self.amounts).max(axis=1).sum(axis=0)
        return dict(zip(self.variables, sizes.tolist(), strict=True))

    def extent(self, variable: int) -> tuple[int, int, int]:
        """Bounds on a variable, and a unit of which they and all its values are multiples."""
        amounts = self.amounts[:, :, self.variables.index(variable)]
        least, most = amounts.min(axis=1).sum(), amounts.max(axis=1).sum()
        return int(least), int(most), int(np.gcd.reduce(amounts, axis=None))


def metered(summed: Summed) -> tuple[Outline, Meters]:
    """The outline with a label for each class of values that it treats alike, and each amounts
    that they may add. Two labels may so have the same values."""
    old, variables = summed.outline, tuple(sorted(summed.totals))
    places = [summed.totals[variable] for variable in variables]

    @cache
    def split(
        items: tuple[Item, ...], twins: tuple[int, ...]
    ) -> tuple[tuple[Item, ...], tuple[tuple[Item, ...], ...]]:
        labels: dict[Item, int] = {}

        def number(label: int, gains: Gains) -> int:
            return labels.setdefault((label, tuple([gains[k] for k in places])), len(labels))

        changed = [((number(k, gains), gains),) if twins[k] == k else () for k, gains in items]
        return tuple(labels), tuple(changed)

    @cache
    def letters_of(
        labels: tuple[Item, ...], twins: tuple[int, ...], classes: tuple[Domain, ...]
    ) -> tuple[Domain, ...]:
        alike: dict[int, list[Domain]] = {}
        for twin, values in zip(twins, classes, strict=False):
            alike.setdefault(twin, []).append(values)
        joined = {twin: union(some) for twin, some in alike.items()}
        return tuple([joined[label] for label, _ in labels])

    graph, items = items_of(old.problem)
    all_twins = twin_labels(old.problem)
    layers = list(map(split, items, all_twins))
    letters = [
        letters_of(labels, twins, (EVERYTHING,) if variable == NO_VARIABLE else tuple(own))
        for (labels, _), twins, variable, own in zip(
            layers, all_twins, *old.legend[:2], strict=True
        )
    ]
    legend = Legend(old.legend.variables, letters, old.legend.domains)
    amounts = np.zeros((len(layers), legend.stride, len(variables)), np.int64)
    for row, (labels, _) in zip(amounts, layers, strict=True):
        row[: len(labels)] = np.reshape([gains for _, gains in labels], (-1, len(variables)))
    problem = with_items(graph, [changed for _, changed in layers], old.problem.bounds)
    return Outline(problem, legend, old.unambiguous), Meters(variables, amounts)
