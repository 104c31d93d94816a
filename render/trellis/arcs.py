"""The course of a layer's arcs, with each label on its own arc and clear of all others.

Arcs are straight if that leaves every label a place. Otherwise each arc runs level for a while, in
a lane of its own, and carries its label there. A layer stays clear when it is stretched either way.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..style import Text

Point = tuple[float, float]
Ends = Sequence[tuple[float, float]]  # the heights at which each arc starts and ends

_LANE = 16  # points: the height of a label
_AMPLE = 10.0  # points around a label, past which more room makes it no clearer
_LEAST_WIDTH = 84
_MOST_STRAIGHT = 120  # arcs. The search for places is quadratic, and finds none in such a layer
_ALONG = sorted((k / 40 for k in range(3, 38)), key=lambda along: abs(along - 0.5))


class LayerRoom(NamedTuple):
    """The least room for a layer. `along` has each label's place on a straight arc, from 0 to 1."""

    width: float
    height: float
    along: Sequence[float] | None


class Course(NamedTuple):
    """A Bézier spline from x = 0, and the middle of its label."""

    spline: list[Point]
    label: Point


def plan(ends: Ends, texts: Sequence[Text]) -> LayerRoom:
    steepest = max((abs(start - end) for start, end in ends), default=0)
    widest = max((text.width for text in texts), default=0)
    least = max(_LEAST_WIDTH, widest * 1.7 + 30, min(steepest * 0.55, 340))
    for stretch in (1, 1.25, 1.6, 2) if len(ends) <= _MOST_STRAIGHT else ():
        if (along := _places(ends, texts, least * stretch)) is not None:
            return LayerRoom(least * stretch, 0, along)
    height = len(ends) * _LANE
    return LayerRoom(widest + 8 + min(max(110, steepest * 0.7, height * 0.4), 600), height, None)


def _places(ends: Ends, texts: Sequence[Text], width: float) -> list[float] | None:
    """For each arc, the roomiest place nearest to its middle. Those with fewest choose first."""
    halves = [text.width / 2 + 1 for text in texts]

    def room(arc: int, along: float) -> float:
        """The points between a label and the nearest other arc, or less than 0 if they touch."""
        (start, end), half = ends[arc], halves[arc]
        if not half + 4 <= width * along <= width - half - 4:
            return -1
        y, least = start + (end - start) * along, _AMPLE
        for other, (a, b) in enumerate(ends):
            if other != arc:
                reach = _LANE / 2 + abs(b - a) / width * half
                if (least := min(least, abs(a + (b - a) * along - y) - reach)) < 0:
                    break
        return least

    clear = []
    for arc in range(len(ends)):
        rooms = {along: found for along in _ALONG if (found := room(arc, along)) >= 0}
        clear.append(sorted(rooms, key=rooms.__getitem__, reverse=True))
        if not clear[-1]:
            return None
    chosen = [0.0] * len(ends)
    placed: list[tuple[float, float, float]] = []
    for arc in sorted(range(len(ends)), key=lambda arc: len(clear[arc])):
        (start, end), half = ends[arc], halves[arc]
        for along in clear[arc]:
            x, y = width * along, start + (end - start) * along
            if all(abs(x - a) >= half + h + 3 or abs(y - b) >= _LANE for a, b, h in placed):
                chosen[arc] = along
                placed.append((x, y, half))
                break
        else:
            return None
    return chosen


def courses(
    ends: Ends, texts: Sequence[Text], planned: LayerRoom, width: float, top: float, bottom: float
) -> list[Course]:
    """The arcs in a room that is at least as large as planned."""
    if planned.along is not None:
        return [
            Course(
                [(width * k / 3, start + (end - start) * k / 3) for k in range(4)],
                (width * along, start + (end - start) * along),
            )
            for (start, end), along in zip(ends, planned.along, strict=True)
        ]
    level = max(text.width for text in texts) + 8
    left = (width - level) * 0.35
    return [
        Course(
            _smooth([(0, start), (left, lane), (left + level, lane), (width, end)]),
            (left + level / 2, lane),
        )
        for (start, end), lane in zip(ends, _lanes(ends, top, bottom), strict=True)
    ]


def _lanes(ends: Ends, top: float, bottom: float) -> list[float]:
    """A height for each arc, as near to its start as the others allow, and in their order."""
    order = sorted(range(len(ends)), key=ends.__getitem__)
    # Less its rank's share of the height, a lane never lies above the one before. So neighbours
    # that wish otherwise are pooled, and share the mean of their wishes.
    pools: list[tuple[float, int]] = []
    for rank, arc in enumerate(order):
        start, end = ends[arc]
        total, count = start + (end - start) * 0.2 - rank * _LANE, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            before = pools.pop()
            total, count = total + before[0], count + before[1]
        pools.append((total, count))
    means = [total / count for total, count in pools for _ in range(count)]
    least, most = top + _LANE / 2, bottom + _LANE / 2 - len(ends) * _LANE
    lanes = [0.0] * len(ends)
    for rank, (arc, mean) in enumerate(zip(order, means, strict=True)):
        lanes[arc] = max(least, min(most, mean)) + rank * _LANE
    return lanes


def _smooth(corners: Sequence[Point]) -> list[Point]:
    """A spline that is level at each corner."""
    spline = [corners[0]]
    for (x0, y0), (x1, y1) in pairwise(corners):
        bend = (x1 - x0) * 0.35
        spline += [(x0 + bend, y0), (x1 - bend, y1), (x1, y1)]
    return spline
