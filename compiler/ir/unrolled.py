"""The unrolled graph of a call: a layered graph, and what its layers and labels stand for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...runtime.core.domain import Domain, union
from ...runtime.graph.layered import LayeredGraph


class NodeLabel(NamedTuple):
    """What a node remembers. Counters that no longer matter are left out.

    `counters` has scalar arguments that are still needed too, and array cells as "seen[3]".
    `carried` has (variable, class) for each earlier value that a later step will read.
    """

    state: str
    counters: tuple[tuple[str, int], ...] = ()
    carried: tuple[tuple[int, Domain], ...] = ()


@dataclass(frozen=True)
class Unrolled:
    """Every variable has exactly one layer, and the solutions are the accepting paths.

    Layer i reads `variables[i]`, and its label k stands for any value of `classes[i][k]`.
    A layer's classes are disjoint, not empty and within the variable's domain; a value in none
    is on no arc. Unless the graph is `deterministic`, a solution may have several paths.
    `describe(column, node)` is there when labels were asked for and the nodes have a meaning.
    """

    graph: LayeredGraph
    variables: Sequence[int]
    classes: Sequence[Sequence[Domain]]
    deterministic: bool
    describe: Callable[[int, int], NodeLabel] | None = None

    def filtered(self) -> list[Domain] | None:
        """For each variable, the values that belong to a solution; None if there is none."""
        supported = self.graph.supported()
        return None if supported is None else self.domains_of(supported)

    def domains_of(self, supported: Sequence[tuple[int, ...]]) -> list[Domain]:
        """For each variable, the values behind the given labels of its layer."""
        known: dict[tuple[int, tuple[int, ...]], Domain] = {}
        by_variable = {}
        for variable, classes, labels in zip(self.variables, self.classes, supported, strict=True):
            key = (id(classes), labels)
            if key not in known:
                known[key] = union([classes[label] for label in labels])
            by_variable[variable] = known[key]
        return [by_variable[variable] for variable in range(len(by_variable))]


def nth_value(domain: Domain, nth: int) -> int:
    """The value of a class that has `nth` others below it."""
    for low, high in domain.intervals:
        if nth <= high - low:
            return low + nth
        nth -= high - low + 1
    raise IndexError(nth)
