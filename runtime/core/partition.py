"""Which values are alike: those that belong to the same ones of some sets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from .domain import EVERYTHING, Domain

Owners = tuple[int, ...]  # the numbers of the sets that have a value, in increasing order


def segments(sets: Iterable[Domain]) -> Iterator[tuple[int, int, Owners]]:
    """All the integers in order, as (low, high, owners), cut wherever a set starts or stops."""
    edges: dict[int, list[int]] = {EVERYTHING.min: [], EVERYTHING.max + 1: []}
    for number, values in enumerate(sets):
        for low, high in values.intervals:
            edges.setdefault(low, []).append(number)
            edges.setdefault(high + 1, []).append(number)
    inside: set[int] = set()
    for point, following in pairwise(sorted(edges)):
        inside.symmetric_difference_update(edges[point])
        yield point, following - 1, tuple(sorted(inside))


def partition(sets: Iterable[Domain], *, rest: bool = False) -> dict[Owners, Domain]:
    """The values of the sets in classes, ordered by their least values.

    With `rest`, the values that no set has, if any, are a last class. Users see this order, as
    that of a scan's letters.
    """
    runs: dict[Owners, list[tuple[int, int]]] = {}
    for low, high, owners in segments(sets):
        runs.setdefault(owners, []).append((low, high))
    if (unowned := runs.pop((), None)) and rest:
        runs[()] = unowned
    return {owners: Domain.from_intervals(intervals) for owners, intervals in runs.items()}


def classes_within(sets: Sequence[Domain], classes: Iterable[Owners]) -> dict[Domain, list[int]]:
    """For each of some distinct sets, the numbers of the classes that make it up."""
    within: list[list[int]] = [[] for _ in sets]
    for number, owners in enumerate(classes):
        for owner in owners:
            within[owner].append(number)
    return dict(zip(sets, within, strict=True))
