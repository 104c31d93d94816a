"""A graph as its minimal forbidden words (Crochemore, Mignosi and Restivo, 1998), if it has few.

A word is forbidden at some place if no path reads it there, and minimal if a path reads it without
its first letter, and another without its last. The paths are the sequences that have no such word.
Limits on runs have a few at each place, and those are the clauses that one would write by hand.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ...base.memo import memoised
from .layers import Arc, Structure, structure_of

_STEPS = 8  # of the search, for each move of the graph
_LETTERS = 3  # in all the words, for each move. A flow has about as many terms


class Word(NamedTuple):
    """From layer `start`, the groups of `prefix` and then any of the groups in `last`."""

    start: int
    prefix: tuple[int, ...]
    last: tuple[int, ...]


@memoised(32)
def forbidden_words(layers: tuple[tuple[Arc, ...], ...]) -> list[Word] | None:
    """None where a flow is smaller, or where a total gains by more than the label."""
    structures = list(map(structure_of, layers))
    moves = [move for structure in structures for move in structure.moves]
    if any(any(move.gains) for move in moves):
        return None
    steps, letters = _STEPS * len(moves), _LETTERS * len(moves)
    columns = [frozenset(range(structure.width)) for structure in structures]
    words = []
    for start, first in enumerate(structures[:-1]):
        # Each word, the nodes that it leads to, and those that it does without its first letter.
        waiting = [
            ((group,), nodes, columns[start])
            for group, nodes in enumerate(_after(first, first.leaving))
        ]
        while waiting:
            prefix, nodes, wider = waiting.pop()
            layer = start + len(prefix)
            if nodes == wider or layer == len(structures):
                continue
            structure = structures[layer]
            both = zip(_after(structure, nodes), _after(structure, wider), strict=True)
            pairs = list(enumerate(both))
            waiting += [((*prefix, group), own, other) for group, (own, other) in pairs if own]
            if last := tuple(group for group, (own, other) in pairs if other and not own):
                words.append(Word(start, prefix, last))
                letters -= len(prefix) + 1
            steps -= len(pairs) + len(wider) // _STEPS
            if min(steps, letters) < 0:
                return None
    return words


def _after(structure: Structure, nodes: Iterable[int]) -> list[frozenset[int]]:
    """For each group, where it leads from the nodes."""
    heads: list[set[int]] = [set() for _ in structure.groups]
    for tail in nodes:
        for move in structure.leaving.get(tail, ()):
            heads[move.group].add(move.head)
    return list(map(frozenset, heads))
