"""A path through a layered graph as clauses, and its totals as counters.

Each node and arc has a literal. An arc needs its two nodes and one of its values, a node needs an
arc on each side, and a value needs an arc. Unit propagation so makes the two passes of the
propagator, and removes the same values.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from ...runtime.core.domain import Domain, union
from ..circuit.layers import Move, structure_of
from ..circuit.paths import TermDiagram
from ..circuit.terms import Term
from .clauses import YES, Cnf
from .sums import Addend, sum_lies_in

Key = TypeVar("Key", bound=Hashable)


def require_path(cnf: Cnf, diagram: TermDiagram, within: Callable[[Term, Domain], int]) -> None:
    """`within` gives the literal for whether a term lies in a set."""
    nodes = [YES]
    addends: list[list[Addend]] = [[] for _ in diagram.endings]
    for term, classes, arcs in diagram.layers:
        structure = structure_of(arcs)
        groups = [union([classes[label] for label in group]) for group in structure.groups]
        cnf.add(within(term, union(groups)))
        read = [within(term, values) for values in groups]
        heads = [cnf.variable() for _ in range(structure.width)] if structure.width > 1 else [YES]
        taken = _cross(cnf, structure.moves, nodes, read, heads, bool(addends))
        for total, own in enumerate(addends):
            if by_gain := structure.by_label.get(total):
                sets = {g: union([classes[k] for k in labels]) for g, labels in by_gain.items()}
                own.append({gain: within(term, values) for gain, values in sets.items()})
            elif any(gains := [move.gains[total] for move in structure.moves]):
                own.append({gain: cnf.any(some) for gain, some in _by(gains, taken).items()})
        nodes = heads
    for own, values in zip(addends, diagram.endings, strict=True):
        cnf.add(sum_lies_in(cnf, own, values, []))


def _cross(
    cnf: Cnf,
    moves: Sequence[Move],
    tails: Sequence[int],
    read: Sequence[int],
    heads: Sequence[int],
    one_path: bool,
) -> list[int]:
    """The literal of each move. Where the graph chooses, several may hold unless `one_path`."""
    ends = [(tails[move.tail], read[move.group], heads[move.head]) for move in moves]
    keys = list(zip(*(move[:3] for move in moves), strict=True))
    counts = list(map(Counter, keys))
    taken = []
    for move, own in zip(moves, ends, strict=True):
        # The only move of a node or of a group needs no literal of its own.
        alone = [end for end, key, count in zip(own, move, counts, strict=False) if count[key] == 1]
        taken.append(alone[0] if alone else cnf.variable())
        for end in own:
            cnf.imply(taken[-1], [end])
    for literals, its_keys in zip((tails, read, heads), keys, strict=True):
        for key, options in _by(its_keys, taken).items():
            cnf.imply(literals[key], options)
    for (tail, group), options in _by([move[:2] for move in moves], taken).items():
        if tails[tail] not in options and read[group] not in options:
            cnf.add(-tails[tail], -read[group], *options)  # implied, but it shortens proofs
        if one_path:
            cnf.at_most_one(options)
    return taken


def _by(keys: Iterable[Key], literals: Iterable[int]) -> dict[Key, list[int]]:
    found: dict[Key, list[int]] = {}
    for key, literal in zip(keys, literals, strict=True):
        found.setdefault(key, []).append(literal)
    return found
