"""What the arcs of one layer have in common, which decides how little a solver needs of them."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from ...base.memo import memoised

Gains = tuple[int, ...]  # one for each total
Arc = tuple[int, int, int, Gains]  # tail, label, head, gains


class Move(NamedTuple):
    """The arcs from `tail` to `head` that read the labels of one group."""

    tail: int
    group: int
    head: int
    gains: Gains


class Structure(NamedTuple):
    """Labels that no node tells apart form a group.

    Where the label alone decides a total's gain, that gain is in `by_label`, and 0 in the `moves`.
    `heads` has the head of each group, if the label alone decides the head and every gain.
    The `exclusions` then say all the rest: none of these tails reads any of those groups.
    """

    groups: tuple[tuple[int, ...], ...]
    moves: tuple[Move, ...]
    leaving: dict[int, list[Move]]  # by tail
    by_label: dict[int, dict[int, list[int]]]  # for a total, the labels with each gain
    heads: tuple[int, ...] | None
    exclusions: list[tuple[list[int], list[int]]]
    width: int  # of the next column

    @property
    def chooses(self) -> bool:
        return len({move[:2] for move in self.moves}) < len(self.moves)

    @property
    def only_charge(self) -> Move | None:
        """The one move with a gain, in a layer that forbids nothing and leads to one node."""
        if self.width > 1 or len(self.moves) != len(self.leaving) * len(self.groups):
            return None
        charged = [move for move in self.moves if any(move.gains)]
        return charged[0] if len(charged) == 1 and not self.chooses else None

    @property
    def size(self) -> int:
        """The number of arcs that may need a Boolean."""
        return len(self.moves if self.heads is None else self.groups)


@memoised(256)
def structure_of(arcs: tuple[Arc, ...]) -> Structure:
    """Most layers of a graph are alike, so that this is seldom worked out."""
    totals = range(len(arcs[0][3]))
    rows = {(label, gains) for _, label, _, gains in arcs}
    by_label = {}
    for total in totals:
        pairs = {(label, gains[total]) for label, gains in rows}
        if len(dict(pairs)) == len(pairs):
            by_label[total] = {}
            for label, gain in sorted(pairs):
                by_label[total].setdefault(gain, []).append(label)
    rest = {gains: tuple(0 if t in by_label else gains[t] for t in totals) for _, gains in rows}
    ways: dict[int, set[tuple[int, int, Gains]]] = {}
    for tail, label, head, gains in arcs:
        ways.setdefault(label, set()).add((tail, head, rest[gains]))
    groups: dict[frozenset[tuple[int, int, Gains]], list[int]] = {}
    for label in sorted(ways):
        groups.setdefault(frozenset(ways[label]), []).append(label)
    moves = sorted(
        Move(tail, group, head, gains)
        for group, shared in enumerate(groups)
        for tail, head, gains in shared
    )
    leaving = {tail: list(own) for tail, own in groupby(moves, lambda move: move.tail)}
    outcomes = sorted({move[1:] for move in moves})
    decided = len(outcomes) == len(groups)
    return Structure(
        tuple(map(tuple, groups.values())),
        tuple(moves),
        leaving,
        {total: gains for total, gains in by_label.items() if any(gains)},
        tuple(head for _, head, _ in outcomes) if decided else None,
        _exclusions(leaving, len(groups)) if decided else [],
        1 + max(move.head for move in moves),
    )


def _exclusions(leaving: dict[int, list[Move]], groups: int) -> list[tuple[list[int], list[int]]]:
    """Each set of groups that some tail cannot read, with all the tails that cannot."""
    every = frozenset(range(groups))
    missing = {tail: every - {move.group for move in own} for tail, own in leaving.items()}
    return [
        ([tail for tail, own in missing.items() if banned <= own], sorted(banned))
        for banned in dict.fromkeys(filter(None, missing.values()))
    ]
