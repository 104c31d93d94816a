"""What each step of a scan reads. The items may be values or variables."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from itertools import combinations

from .arithmetic import _Item
from .errors import LIMITS, ArgumentError, _exceeded


def _starts(stop: int, width: int, step: int) -> range:
    for what, value in (("width", width), ("step", step)):
        if value < 1:
            raise ArgumentError(f"a window's {what} must be at least 1, not {value}")
    starts = range(0, stop, step)
    if len(starts) * width > LIMITS["values"]:
        raise _exceeded("values", "the number of values that a scan reads")
    return starts


def _window(x: Sequence[_Item], width: int, step: int = 1) -> list[Sequence[_Item]]:
    starts = _starts(len(x) - width + 1, width, step)
    return [tuple(x[start : start + width]) for start in starts]


def _circular(x: Sequence[_Item], width: int, step: int = 1) -> list[Sequence[_Item]]:
    starts = _starts(len(x), width, step)
    return [tuple(x[k % len(x)] for k in range(s, s + width)) for s in starts]


def _padded(x: Sequence[_Item], width: int, step: int = 1) -> list[Sequence[_Item]]:
    """The window that ends at each position. The first item fills the gap before it."""
    ends = _starts(len(x), width, step)
    return [tuple(x[max(0, e + k)] for k in range(1 - width, 1)) for e in ends]


def _backward(x: Sequence[_Item], width: int, step: int = 1) -> list[Sequence[_Item]]:
    """The padded windows, from the last to the first."""
    ends = (len(x) - 1 - start for start in _starts(len(x), width, step))
    return [tuple(x[max(0, e + k)] for k in range(1 - width, 1)) for e in ends]


def _pairs(x: Sequence[_Item]) -> list[Sequence[_Item]]:
    _starts(len(x) * (len(x) - 1) // 2, 2, 1)
    return list(combinations(x, 2))


def _in_step(scan: str, *readings: Sized) -> None:
    steps = [len(reading) for reading in readings]
    if len(set(steps)) > 1:
        raise ArgumentError(f"`scan {scan}` needs equal lengths, not {steps} steps")
