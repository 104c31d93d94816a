"""A loop as a tree of steps, which a scan takes once in each turn."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ....automata import expressions as e
from ....automata.expressions import Expression
from ..paths import Tree, conditions, leaves

# Names that no Python name can be. The writer drops what follows the @.
TURN = e.Name("turn@")


class Step(NamedTuple):
    """New values in terms of the old ones. That of an array is a list of [index, value]."""

    updates: tuple[tuple[str, Expression], ...] = ()
    escape: int = 0  # counted from 1


@dataclass
class Machine:
    """A loop over the multiples of `step` below `count`. A leaf of None ends the run."""

    count: Expression
    step: Expression
    tree: Tree
    firsts: dict[str, Expression]
    stopped: str  # the counter that says by which escape the loop was left
    names: dict[Expression, str] = field(default_factory=dict)  # the author's, for what it reads


def expressions(tree: Tree) -> Iterator[Expression]:
    yield from conditions(tree)
    for step in filter(None, leaves(tree)):
        yield from (value for _, value in step.updates)


def reads(tree: Tree, sequences: set[str]) -> Iterator[tuple[str, Expression]]:
    """Each sequence of variables, and index, that is read at a place that moves with the turn."""
    for value in expressions(tree):
        for part in e.walk(value):
            match part:
                case e.Index(e.Name(name), index) if name in sequences:
                    if TURN.name in e.free_names(index):
                        yield name, index
