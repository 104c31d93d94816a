"""The kinds of scan, and what each step reads: values, or any stand-ins for them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from ..base.errors import ArgumentError
from ..base.limits import exceeded, limit
from .automaton import Automaton, Reading, Scan, Shape
from .evaluation import Names, Undefined, condition, evaluate, members
from .expressions import Expression, free_names
from .printing import show, show_scan


@dataclass(frozen=True)
class ScanKind:
    """One shape of reading. A back end reads this record, or has a table with the keys of SCANS."""

    count: Callable[[int, int, int], int]  # of steps, from the length, the width and the step
    indices: Callable[[int, int, range], Iterator[Sequence[int]]]  # from length, width, positions
    in_order: bool  # each step reads neighbours, and none returns to the start
    width: int | None = None  # None for a window, whose width and step the author gives
    at: tuple[int, ...] = (0,)  # which of a step's indices are its positions
    waits: bool = False  # it makes no step until a whole window fits
    descends: bool = False  # step t has the one position length - 1 - t * step

    @property
    def windowed(self) -> bool:
        return self.width is None

    @property
    def strides(self) -> bool:
        """Whether step t has the one position t * step."""
        return len(self.at) == 1 and not self.descends


def _every_start(length: int, _width: int, step: int) -> int:
    return -(-length // step)


def _neighbours(_length: int, width: int, starts: range) -> Iterator[Sequence[int]]:
    return (range(start, start + width) for start in starts)


def _ending_at(_length: int, width: int, ends: Iterable[int]) -> Iterator[Sequence[int]]:
    return ([max(0, end - k) for k in reversed(range(width))] for end in ends)


SCANS: dict[Shape, ScanKind] = {
    "items": ScanKind(_every_start, _neighbours, in_order=True, width=1),
    "window": ScanKind(
        lambda n, width, step: max(0, (n - width) // step + 1),
        _neighbours,
        in_order=True,
        waits=True,
    ),
    "circular": ScanKind(
        _every_start,
        lambda n, width, starts: ([(start + k) % n for k in range(width)] for start in starts),
        in_order=False,
    ),
    "padded": ScanKind(_every_start, _ending_at, in_order=True, at=(-1,)),
    "backward": ScanKind(
        _every_start,
        lambda n, width, steps: _ending_at(n, width, (n - 1 - step for step in steps)),
        in_order=False,
        at=(-1,),
        descends=True,
    ),
    "pairs": ScanKind(
        lambda n, *_: n * (n - 1) // 2,
        lambda n, *_: combinations(range(n), 2),
        in_order=False,
        width=2,
        at=(0, 1),
    ),
}


@dataclass(frozen=True)
class Cursor:
    """A reading with its sequence, width and step known."""

    reading: Reading
    items: Sequence[Any]
    width: int
    step: int

    def __len__(self) -> int:
        return SCANS[self.reading.shape].count(len(self.items), self.width, self.step)

    def indices(self) -> Iterator[Sequence[int]]:
        """For each step, the indices of the elements that it reads."""
        positions = range(0, len(self) * self.step, self.step)
        return SCANS[self.reading.shape].indices(len(self.items), self.width, positions)

    def position(self, indices: Sequence[int]) -> Sequence[int]:
        return tuple([indices[k] for k in SCANS[self.reading.shape].at])


def cursors(scan: Scan, arguments: Names) -> list[Cursor]:
    """The scan's readings for one call. Only the lengths of var[] arguments matter."""
    found = [_cursor(reading, arguments) for reading in scan.readings]
    if len(set(map(len, found))) > 1:
        lengths = ", ".join(
            f"{show(c.reading.of)} has {len(c.items)}"
            + ("" if len(c) == len(c.items) else f" (read in {len(c)} steps)")
            for c in found
        )
        raise ArgumentError(f"`scan {show_scan(scan)}` needs equal lengths, but {lengths}")
    if any(len(cursor) * cursor.width > limit("values") for cursor in found):
        raise exceeded("values", f"the number of values that `scan {show_scan(scan)}` reads")
    return found


def steps(scan: Scan, arguments: Names) -> Iterator[dict[str, Any]]:
    """For each step, what the scanned names and the position stand for."""
    found = cursors(scan, arguments)
    if len(found) == 1 and not scan.position and found[0].reading.shape == "items":
        (name,) = found[0].reading.names
        yield from ({name: item} for item in found[0].items)
        return
    for spans in zip(*(cursor.indices() for cursor in found), strict=True):
        names: dict[str, Any] = dict(zip(scan.position, found[0].position(spans[0]), strict=False))
        for cursor, indices in zip(found, spans, strict=True):
            values = [cursor.items[index] for index in indices]
            reading = cursor.reading
            names.update(zip(reading.names, [values] if reading.whole else values, strict=True))
        yield names


def check_call(automaton: Automaton, arguments: Names) -> None:
    """Raise ArgumentError unless the constants and the lengths suit the spec."""
    for requirement in automaton.requires:
        if not condition(requirement)(arguments):
            facts = ", ".join(_fact(automaton, name, arguments) for name in _read(requirement))
            raise ArgumentError(
                f"{automaton.name} requires {show(requirement)}" + (facts and f", but {facts}")
            )
    for scan in automaton.scans:
        cursors(scan, arguments)


def _read(expression: Expression) -> list[str]:
    return sorted(free_names(expression))


def _fact(automaton: Automaton, name: str, arguments: Names) -> str:
    import reprlib

    value = arguments[name]
    if any(item.name == name and item.kind == "var[]" for item in automaton.arguments):
        return f"len({name}) = {len(value)}"
    return f"{name} = {reprlib.repr(list(value) if isinstance(value, tuple) else value)}"


def _cursor(reading: Reading, arguments: Names) -> Cursor:
    items = _constant(reading.of, arguments)
    width, step = _constant(reading.width, arguments), _constant(reading.step, arguments)
    for what, expression, value in (("width", reading.width, width), ("step", reading.step, step)):
        if value < 1:
            raise ArgumentError(
                f"a window's {what} must be at least 1, but {show(expression)} is {value}"
            )
    width = SCANS[reading.shape].width or width
    if not reading.whole and width != len(reading.names):
        raise ArgumentError(
            f"the window names {len(reading.names)} values, but {show(reading.width)} is {width}"
        )
    indexable = hasattr(items, "__getitem__")
    return Cursor(reading, items if indexable else tuple(members(items)), width, step)


def _constant(expression: Expression, arguments: Names) -> Any:
    try:
        return evaluate(expression, arguments)
    except Undefined:
        raise ArgumentError(f"`{show(expression)}` in a scan has no value in this call") from None
